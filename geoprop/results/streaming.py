"""Computing lazy arrays a chunk at a time, on threads or on the active dask.distributed client."""

import itertools
import sys
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, NamedTuple, TypeVar

import dask
import dask.array as da
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph

from geoprop.readers.identity import in_chunks
from geoprop.results.progress import Progress

Data = TypeVar("Data", xr.Dataset, xr.DataArray)

IN_FLIGHT_BYTES = 2**27  # of one batch on its way from a cluster; two are under way at a time
FITS_IN_MEMORY = 2**29  # bytes


class Block(NamedTuple):
    name: str
    position: tuple[int, ...]
    slices: tuple[slice, ...]


Receiver = Callable[[Block, Any], None]


_filled: ContextVar[dict[str, bool] | None] = ContextVar("filled", default=None)


@contextmanager
def noting_values() -> Iterator[dict[str, bool]]:
    """Whether each array that is streamed inside has a value anywhere, by its name."""
    filled: dict[str, bool] = {}
    token = _filled.set(filled)
    try:
        yield filled
    finally:
        _filled.reset(token)


def note_values(name: str, has_any: bool) -> None:
    if (filled := _filled.get()) is not None:
        filled[name] = has_any


def chosen_scheduler() -> Callable[..., Any] | None:
    """Asking dask would import distributed, only to find that it has no client."""
    is_possible = "distributed" in sys.modules or dask.config.get("scheduler", None)
    return dask.base.get_scheduler() if is_possible else None


def active_client() -> Any:
    """The dask.distributed client that dask would compute with, if any."""
    owner = getattr(chosen_scheduler(), "__self__", None)
    return owner if hasattr(owner, "gather") else None


def chunk_slices(sizes: tuple[int, ...]) -> list[slice]:
    ends = list(itertools.accumulate(sizes))
    return [slice(end - size, end) for end, size in zip(ends, sizes, strict=True)]


def blocks_of(arrays: Mapping[str, da.Array]) -> list[Block]:
    """Ordered so that the variables which one task computes together come together."""
    found = [
        Block(name, position, slices)
        for name, array in arrays.items()
        for position, slices in zip(
            np.ndindex(array.numblocks),
            itertools.product(*map(chunk_slices, array.chunks)),
            strict=True,
        )
    ]
    return sorted(found, key=lambda block: block.position[::-1])


def stream(
    arrays: Mapping[str, da.Array],
    receive: Receiver,
    blocks: list[Block] | None = None,
    pack: Callable[[Block, np.ndarray], Any] | None = None,
) -> None:
    """Hand each block to `receive` in this process, one at a time and in any order.

    `pack` first turns it into what `receive` gets, and may run in several threads at once.
    """
    blocks = blocks_of(arrays) if blocks is None else blocks
    if not blocks:
        return
    graph = HighLevelGraph.merge(*(array.dask for array in arrays.values()))
    keys = [(arrays[block.name].name, *block.position) for block in blocks]
    progress, lock, finished = Progress(len(blocks)), threading.Lock(), False
    filled = _filled.get()

    def deliver(block: Block, values: np.ndarray) -> None:
        packed = pack(block, np.asarray(values)) if pack else np.asarray(values)
        with lock:
            if not finished:  # after an error, other threads may still be at work
                receive(block, packed)
                if filled is not None and values.dtype.kind == "f" and not filled.get(block.name):
                    filled[block.name] = not np.isnan(values).all()
                progress.advance()

    try:
        if client := active_client():
            size = max(np.prod(array.chunksize) * array.dtype.itemsize for array in arrays.values())
            count = len(arrays) * int(np.clip(IN_FLIGHT_BYTES // (size * len(arrays)), 2, 4096))
            for position, values in from_cluster(client, graph, keys, count):
                deliver(blocks[position], values)
        else:
            token = f"deliver-{uuid.uuid4().hex}"
            deliveries = {
                (token, number): (partial(deliver, block), key)
                for number, (block, key) in enumerate(zip(blocks, keys, strict=True))
            }
            local_scheduler()(dict(graph.cull(set(keys))) | deliveries, list(deliveries))
    finally:
        with lock:
            finished = True


def local_scheduler() -> Callable[..., Any]:
    """The configured one, unless it would run `deliver` in another process."""
    elsewhere = dask.config.get("scheduler", None) in ("processes", "multiprocessing")
    return (None if elsewhere else chosen_scheduler()) or dask.threaded.get


def from_cluster(
    client: Any, graph: HighLevelGraph, keys: list[Any], count: int
) -> Iterator[tuple[int, np.ndarray]]:
    """Submit batches as earlier ones are taken, so that results never pile up on the workers."""
    from distributed import as_completed

    def take(start: int, futures: list[Any]) -> Iterator[tuple[int, np.ndarray]]:
        positions: dict[Any, list[int]] = {}
        for position, future in enumerate(futures, start):
            positions.setdefault(future.key, []).append(position)
        for ready in as_completed({future.key: future for future in futures}.values()).batches():
            for future, values in zip(ready, client.gather(ready), strict=True):
                yield from ((position, values) for position in positions[future.key])

    pending: deque[tuple[int, list[Any]]] = deque()
    for start in range(0, len(keys), count):
        batch = keys[start : start + count]
        pending.append((start, client.get(graph.cull(set(batch)), batch, sync=False)))
        if len(pending) == 2:
            yield from take(*pending.popleft())
    while pending:
        yield from take(*pending.popleft())


def load(data: Data) -> Data:
    """`data.compute()`, with progress."""
    variables = dict(data.variables if isinstance(data, xr.Dataset) else data.coords.variables)
    own = None
    if isinstance(data, xr.DataArray):
        own = str(data.name) if str(data.name) not in variables else ""
        variables[own] = data.variable
    arrays = {
        str(name): variable.data
        for name, variable in variables.items()
        if variable.chunks is not None
    }
    loaded = {name: np.empty(array.shape, array.dtype) for name, array in arrays.items()}
    stream(arrays, lambda block, values: loaded[block.name].__setitem__(block.slices, values))
    result = data.copy(deep=False)
    for name, values in loaded.items():
        (result if name == own else result[name]).variable.data = values
    return result.load()


def load_if_small(data: Data) -> Data:
    """Compute once what would otherwise be computed for each use, if memory allows."""
    return load(data) if data.nbytes <= FITS_IN_MEMORY else data


def lazily(variable: xr.Variable) -> da.Array:
    """A variable's values in even chunks, of a size that is safe to load."""
    if variable.chunks is None:
        chunks = da.core.normalize_chunks("auto", variable.shape, limit=2**24, dtype=variable.dtype)
        steps = dict(zip(variable.dims, chunks, strict=True))
        variable = in_chunks(variable, steps, [variable.encoding.get("source")])
    array = variable.data
    return array.rechunk(array.chunksize)
