"""Where the command starts. Nothing heavy is imported until a subcommand needs it."""

import atexit
import gc
import importlib
import io
import re
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any

from geoprop.cli.parser import build_parser
from geoprop.cli.terminal import complain, silence
from geoprop.errors import GeopropError, InputError, MissingExtraError


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # the process is ours, and most of its objects are the libraries' own code
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    words = list(sys.argv[1:] if argv is None else argv)
    # A leading space keeps argparse from taking "-33.9,151.2" for an option.
    words = [f" {word}" if re.match(r"-\.?\d", word) else word for word in words]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(
            errors="replace"
        )  # a site's name may not fit the terminal's encoding
    if threading.current_thread() is threading.main_thread():
        signal.signal(
            signal.SIGTERM, lambda *_: sys.exit(143)
        )  # so that unfinished files are removed
    try:
        with warnings.catch_warnings():
            warnings.showwarning = show_warning
            run(words)
            sys.stdout.flush()
    except GeopropError as error:
        complain(error)
        return 2 if isinstance(error, InputError | MissingExtraError) else 1
    except KeyboardInterrupt:
        complain("interrupted")
        return 130
    except BrokenPipeError:  # as in `geoprop methods | head`, where printing is all the work
        silence(sys.stdout)
    except OSError as error:
        complain(error)
        return 1
    return 0


def run(words: list[str]) -> None:
    if not words:
        build_parser().print_help()
        return
    if words[:1] == ["compute"] and words[1:] and not words[1].startswith("-"):
        from geoprop.cli.methods import compute

        compute(words[1], words[2:])  # its options depend on the method
        return
    arguments = build_parser().parse_strictly(words)
    module, function = arguments.handler.split(":")
    getattr(importlib.import_module(f"geoprop.cli.{module}"), function)(arguments)


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    complain(f"warning: {message}")
