"""How work is cut into dask chunks, and each chunk into blocks of bounded memory."""

import itertools
import math
from collections.abc import Iterator, Sequence

import xarray as xr

BLOCK_CELLS = 2**18  # smaller blocks suit the cache, but keep threads waiting for the GIL
BLOCK_VALUES = 2**20
WEIGHTED_BLOCK_VALUES = 2**19  # where nearly every array has all the axes
LEAST_CELLS = 2**14  # with fewer, Python's overhead outweighs NumPy's work
LEAST_CHUNK_CELLS = 2**16
CHUNK_VALUES = 2**20
# Not set by the number of cores, so that a run can be resumed on another machine
LEAST_CHUNKS = 8
MOST_CHUNKS = 600  # beyond which they grow, up to CHUNK_VALUES
SOURCE_VALUES = 2**22


def even(size: int, step: int) -> int:
    """Return the step that cuts `size` into as many parts as `step` does, but equal ones."""
    return math.ceil(size / math.ceil(size / max(step, 1)))


def is_lazy(values: xr.DataArray | xr.Variable) -> bool:
    """Return whether values are a dask array. Asking for their `chunks` is slow for one site."""
    variable = values.variable if isinstance(values, xr.DataArray) else values
    return variable.__dask_graph__() is not None


def tile(
    shape: Sequence[int], place_axes: int, cells: int, values: int, least_cells: int
) -> list[int]:
    """Return the steps along each axis, for tiles of at most so many `cells` and `values`."""
    others, places = shape[: len(shape) - place_axes], shape[len(shape) - place_axes :]
    cells = max(min(cells, values, max(values // math.prod(others), least_cells)), 1)
    steps = []
    for number, size in enumerate(reversed(places)):
        # Twice as wide as high, unless there are too few rows to fill such a tile
        wanted = cells
        if number == 0 and place_axes > 1:
            wanted = max(math.isqrt(2 * cells), cells // math.prod(places[:-1]))
            wanted = size if size <= 3 * wanted else wanted  # whole rows are faster to join
        steps.append(even(size, min(wanted, cells)))
        cells //= steps[-1]
    room = values // math.prod(steps)
    for size in reversed(others):
        steps.append(even(size, room))
        room //= steps[-1]
    return steps[::-1]


def chunk_steps(shape: Sequence[int], place_axes: int, weight: int, streamed: bool) -> list[int]:
    """Return chunk sizes that keep every thread busy, and the graph small."""
    total = math.prod(shape[len(shape) - place_axes :])
    for_threads = min(math.ceil(1.02 * total / LEAST_CHUNKS), BLOCK_CELLS)
    cells = max(for_threads, LEAST_CHUNK_CELLS, total // MOST_CHUNKS)
    values = max(CHUNK_VALUES // weight, 1)
    if weight > 1:  # even a few cells are then worth sharing out
        share = math.ceil(1.02 * math.prod(shape) / LEAST_CHUNKS)
        values = min(values, max(share, values // 2, 1))
    if streamed:
        return tile(shape, place_axes, values, values, values)
    return tile(shape, place_axes, cells, values, LEAST_CELLS)


def blocks(shape: Sequence[int], place_axes: int, weight: int) -> Iterator[tuple[slice, ...]]:
    values = BLOCK_VALUES if weight == 1 else max(WEIGHTED_BLOCK_VALUES // weight, 1)
    steps = tile(shape, place_axes, BLOCK_CELLS, values, LEAST_CELLS)
    starts = [range(0, size, step) for size, step in zip(shape, steps, strict=True)]
    for corner in itertools.product(*starts):
        yield tuple(slice(start, start + step) for start, step in zip(corner, steps, strict=True))


def source_chunks(field: xr.DataArray) -> dict[str, int]:
    """Return chunks for reading a field from its file. Its last two axes are usually the places."""
    steps = tile(field.shape, min(field.ndim, 2), SOURCE_VALUES, SOURCE_VALUES, SOURCE_VALUES)
    return dict(zip(map(str, field.dims), steps, strict=True))
