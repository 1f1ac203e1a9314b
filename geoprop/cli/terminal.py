"""Printing that can fail without stopping the work."""

import os
import sys
from typing import TextIO


def say(text: object, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:  # as in `geoprop run study.toml | head -1`
        silence(stream)


def silence(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def complain(text: object) -> None:
    say(f"geoprop: {text}", sys.stderr)
