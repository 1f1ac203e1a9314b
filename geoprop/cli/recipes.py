"""`geoprop recipes`."""

import argparse
import re
import tomllib

from geoprop.errors import InputError, suggestion
from geoprop.recipe.bundled import bundled_recipes


def recipes(arguments: argparse.Namespace) -> None:
    bundled = bundled_recipes()
    if arguments.name is None:
        width = max(map(len, bundled))
        for name, path in bundled.items():
            print(f"{name:<{width}}  {tomllib.loads(path.read_text('utf-8'))['title']}")
        return
    if arguments.name not in bundled:
        raise InputError(
            f"There is no recipe {arguments.name!r}. {suggestion(arguments.name, bundled)}"
        )
    path = bundled[arguments.name]
    # The copy may be saved anywhere, so it names its sample inputs in full.
    print(
        re.sub(r'"\.\./', lambda _: f'"{path.parent.parent.as_posix()}/', path.read_text("utf-8")),
        end="",
    )
