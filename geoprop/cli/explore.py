"""`geoprop explore`."""

import argparse
import asyncio
import threading
import webbrowser
from contextlib import suppress

from geoprop.cli.terminal import complain, say
from geoprop.explorer.study import Study
from geoprop.recipe.document import read_recipe
from geoprop.web.page import require_bokeh


def explore(arguments: argparse.Namespace) -> None:
    require_bokeh()
    from geoprop.explorer.server import serve

    def announce(address: str) -> None:
        say(address)
        complain("the map is at that address, for this machine only. Press Ctrl+C to stop.")
        if not arguments.no_browser:  # a browser in the terminal would hold the server up
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    study = Study(read_recipe(arguments.recipe) if arguments.recipe else None)
    with suppress(KeyboardInterrupt):
        asyncio.run(serve(study, arguments.port, announce))
