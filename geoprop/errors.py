"""What geoprop raises and warns."""

import difflib
import importlib
import itertools
import os
import sys
import traceback
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path
from types import ModuleType

PACKAGE = str(Path(__file__).parent) + os.sep


class GeopropError(Exception):
    """Base of every error that geoprop raises on purpose."""

    def _render_traceback_(self) -> list[str]:
        """Return what IPython shows: the caller's own lines and the message, without our frames."""
        frames = traceback.extract_tb(self.__traceback__)[1:]  # the first is IPython's
        own = itertools.takewhile(lambda frame: not frame.filename.startswith(PACKAGE), frames)
        lines = [
            f"Line {frame.lineno} of {frame.name.replace('<module>', 'the cell')}: {frame.line}"
            for frame in own
        ]
        return [*lines, f"\033[31m{type(self).__name__}\033[0m: {self}"]


class InputError(GeopropError, ValueError):
    """An input is impossible, missing, ambiguous or unreadable."""


class ClimateError(GeopropError, OSError):
    """One of the installed climate files is missing or damaged."""


class OutputError(GeopropError, OSError):
    """A result could not be written."""


class ClusterError(GeopropError, ConnectionError):
    """The dask scheduler cannot be reached."""


class MissingExtraError(GeopropError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class ValidityWarning(UserWarning):
    """An input is outside its stated range, is doubtful, or is not used."""


def warn(message: str) -> None:
    """A ValidityWarning that points to the caller's own line, however deep we are."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ValidityWarning, stacklevel=level)


def listed(names: Iterable[object], most: int = 12) -> str:
    """For a message, which must stay short and printable whatever a file holds."""
    texts = ["".join(filter(str.isprintable, str(name)[:60])) for name in names]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def suggestion(name: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or lists them all if none is near."""
    names = sorted(known)
    folded = {option.casefold(): option for option in names}
    nearest = difflib.get_close_matches(str(name)[:100].casefold(), folded, n=1)
    if nearest:
        return f"Did you mean {folded[nearest[0]]!r}?"
    return f"Choose from: {', '.join(names)}." if 0 < len(names) <= 60 else ""


def check_keys(subject: str, keys: Iterable[str], known: Collection[str]) -> None:
    for key in keys:
        if key not in known:
            raise InputError(
                f"{subject} has the unknown key {key!r}. {suggestion(key, known)}".strip()
            )


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs the {module} package. "
            f'In a clone of geoprop, run: pip install ".[{extra}]"'
        ) from error
