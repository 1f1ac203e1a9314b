"""Knowing a file again: a checksum of its content, and dask names that last between runs."""

import hashlib
import io
import os
import pickle
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import xarray as xr
from dask.base import tokenize
from xarray.backends import FileManager
from xarray.backends.locks import CombinedLock, SerializableLock

from geoprop.compat import backing_array, is_in_memory
from geoprop.readers.text import FilePath

READ_WHOLE = 2**26  # bytes; a larger file is known by its size and by pieces spread over it
PIECES = 256
PARTS_OF_SHAPEFILE = (".shp", ".dbf", ".prj")


def states(path: FilePath) -> tuple[tuple[Path, int, int], ...]:
    """Each file that makes up an input, with its size and the time of its last change."""
    file = Path(path)
    files = sorted(file.rglob("*")) if file.is_dir() else [file]
    if file.suffix.lower() == ".shp":
        files = [
            file.with_suffix(s.upper() if file.suffix.isupper() else s) for s in PARTS_OF_SHAPEFILE
        ]
    return tuple(
        (one, one.stat().st_size, one.stat().st_mtime_ns) for one in files if one.is_file()
    )


def checksum(path: FilePath) -> str | None:
    """The same for a copy of the file. None if it cannot be read."""
    try:
        found = states(path)
        return checksum_of(found) if found else None
    except OSError:
        return None


@lru_cache(maxsize=64)
def checksum_of(files: tuple[tuple[Path, int, int], ...]) -> str:
    digest = hashlib.sha256(str([size for _, size, _ in files]).encode())
    whole = sum(size for _, size, _ in files)
    stride, start = max(whole, READ_WHOLE) // PIECES, 0
    for file, size, _ in files:
        for offset in range(0 if whole <= READ_WHOLE else -start % stride, size, stride):
            with file.open("rb") as stream:
                stream.seek(offset)
                digest.update(stream.read(READ_WHOLE // PIECES))
        start += size
    return digest.hexdigest()[:32]


class WithoutHandles(pickle.Pickler):
    """Leaves out what differs each time that the same file is opened."""

    def persistent_id(self, thing: Any) -> str | None:
        if isinstance(thing, FileManager | SerializableLock | CombinedLock):
            return "handle"
        if isinstance(thing, str) and (
            unpacked := re.search(rf"geoprop-\w+{re.escape(os.sep)}(\d+)$", thing)
        ):
            return unpacked[1]
        return None


def in_chunks(
    variable: xr.Variable, chunks: Mapping[Any, Any], sources: Iterable[Any]
) -> xr.Variable:
    """A variable that is still in its file, as a dask array that is named for its values."""
    variable, files = variable.to_base_variable(), [source for source in sources if source]
    if is_in_memory(variable) or not files:
        return variable.chunk(chunks)
    description = io.BytesIO()
    try:
        pickler = WithoutHandles(description)
        pickler.fast = True  # no references between equal objects, which vary from run to run
        pickler.dump(backing_array(variable))
    except (pickle.PicklingError, TypeError, AttributeError, ValueError, RecursionError):
        return variable.chunk(chunks)
    token = tokenize(description.getvalue(), str(chunks), [(str(f), states(f)) for f in files])
    return variable.chunk(chunks, name=f"read-{token}")
