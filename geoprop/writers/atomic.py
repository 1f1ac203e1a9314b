"""Outputs appear whole or not at all."""

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from geoprop.errors import InputError
from geoprop.readers.kinds import is_zarr_store
from geoprop.readers.text import FilePath


def check_target(path: Path, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse a path whose writing would destroy something that is not an earlier output."""
    blocker = next(folder for folder in path.absolute().parents if folder.exists())
    if not blocker.is_dir():
        raise InputError(f"{path} cannot be written: {blocker} is not a folder.")
    if not os.access(blocker, os.W_OK):
        raise InputError(f"{path} cannot be written: there is no permission to write in {blocker}.")
    if not path.exists():
        return
    if path.is_dir() and not (path.suffix.lower() == ".zarr" and is_zarr_store(path)):
        raise InputError(
            f"{path} is a folder, and not a Zarr store that this output could replace."
        )
    for source in map(Path, inputs):
        if source.exists() and (
            path.samefile(source) or path.resolve() in source.resolve().parents
        ):
            raise InputError(
                f"{path} is one of this run's inputs. Choose another name or folder (--out-dir)."
            )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A name to write to, which becomes `path` if the block ends well.

    Its folder is private, so it can hold scratch files too.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    folder = tempfile.mkdtemp(prefix=f".{path.name[:100]}.", suffix=".partial", dir=path.parent)
    try:
        unfinished = Path(folder) / "unfinished"
        yield unfinished
        with unfinished.open("r+b") as file:
            os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def replace_folder(finished: Path, path: Path) -> None:
    """Move a folder into place. Whatever was there is left beside `finished`, to be removed."""
    if not path.exists():
        finished.rename(path)
    elif not exchange(finished, path):
        earlier = path.rename(finished.with_name("earlier"))
        try:
            finished.rename(path)
        except BaseException:
            earlier.rename(path)
            raise


def exchange(first: Path, second: Path) -> bool:
    """Swap two names in one step, where the system can."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    here, swap = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    return rename is not None and rename(here, bytes(first), here, bytes(second), swap) == 0
