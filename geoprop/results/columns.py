"""Reading each cell's whole record from an array that is computed a few times at a time.

Rechunking would hold every chunk in memory until the last was computed, so they wait on disk.
"""

import math
import os
import tempfile
import weakref
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import dask
import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph

from geoprop.errors import OutputError
from geoprop.numerics import Array

HELD_BYTES = 2**25  # an array up to this size waits in memory


class Parked:
    """Cells by times, in a scratch file that lasts as long as this object."""

    def __init__(self, values: np.ndarray) -> None:
        self.shape, self.dtype = values.shape, values.dtype
        folder = dask.config.get("temporary-directory", None) or tempfile.gettempdir()
        try:
            handle, self.path = tempfile.mkstemp(prefix="geoprop-", dir=folder)
            weakref.finalize(self, Path(self.path).unlink, missing_ok=True)
            with os.fdopen(handle, "wb") as file:
                file.write(np.ascontiguousarray(values).data)
        except OSError as error:
            raise OutputError(
                f"Statistics over time keep the record in {folder}, which failed ({error}). "
                "Set the environment variable DASK_TEMPORARY_DIRECTORY to a folder with room."
            ) from error

    def __getitem__(self, cells: slice) -> np.ndarray:
        start, stop, _ = cells.indices(self.shape[0])
        values = np.empty((stop - start, self.shape[1]), self.dtype)
        with open(self.path, "rb", buffering=0) as file:  # noqa: PTH123
            file.seek(start * self.shape[1] * self.dtype.itemsize)
            file.readinto(values.data)
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        """The values travel, so that the workers of a cluster need no disk in common."""
        return Parked, (self[:],)

    def __sizeof__(self) -> int:
        """By this, a cluster limits how many are on their way at once."""
        return math.prod(self.shape) * self.dtype.itemsize


class Columns:
    """Blocks of cells by times, which follow each other in time."""

    def __init__(self, blocks: Sequence[np.ndarray | Parked]) -> None:
        self.blocks = blocks
        self.edges = np.cumsum([0, *(block.shape[1] for block in blocks)]).tolist()
        self.cells, self.times = blocks[0].shape[0], self.edges[-1]

    def read(self, cells: slice, start: int, stop: int) -> Array:
        parts = [
            block[cells][:, max(start - first, 0) : stop - first]
            for block, first, end in zip(self.blocks, self.edges, self.edges[1:], strict=False)
            if max(first, start) < min(end, stop)
        ]
        return np.concatenate(parts, axis=1, dtype=float)


Reducer = Callable[[Columns], Array]


def flattened(values: np.ndarray, park: bool = False) -> np.ndarray | Parked:
    values = values.reshape(math.prod(values.shape[:-1]), values.shape[-1])
    return Parked(values) if park and values.size else values


def finished(reduce: Reducer, shape: tuple[int, ...], blocks: list[Any]) -> Array:
    return reduce(Columns(blocks)).reshape(shape)


def over_time(array: Any, reduce: Reducer, gained: tuple[int, ...]) -> Any:
    """Reduce the last axis. `reduce` returns axes of the sizes `gained`, and then the cells."""
    if not isinstance(array, da.Array):
        return finished(reduce, (*gained, *array.shape[:-1]), [flattened(array)])
    token, (*across, along) = tokenize(array.name, reduce), array.numblocks
    name, waiting = f"over-time-{token}", f"waiting-{token}"
    wait = partial(flattened, park=along > 1 and array.nbytes > HELD_BYTES)
    tasks: dict[Any, Any] = {
        (waiting, *at): (wait, (array.name, *at)) for at in np.ndindex(array.numblocks)
    }
    for at in np.ndindex(*across):
        shape = (*gained, *(sizes[i] for sizes, i in zip(array.chunks, at, strict=False)))
        blocks = [(waiting, *at, number) for number in range(along)]
        tasks[(name, *[0] * len(gained), *at)] = (partial(finished, reduce, shape), blocks)
    graph = HighLevelGraph.from_collections(name, tasks, [array])  # type: ignore[list-item]
    return da.Array(graph, name, (*((size,) for size in gained), *array.chunks[:-1]), float)
