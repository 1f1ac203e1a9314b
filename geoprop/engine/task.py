"""The function that runs on each chunk, and the graph of its tasks."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial, reduce
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph

from geoprop.chunks import blocks, is_lazy
from geoprop.engine.declaration import LEFT_OUT, Context, Inputs, Kernel
from geoprop.engine.layout import Layout, aligned
from geoprop.engine.run_checks import TaskChecks
from geoprop.numerics import Array, Mask
from geoprop.parameters.kinds import LEVEL, SMALL_FIELD


@dataclass(frozen=True)
class Task:
    """Samples the maps and runs a kernel on one chunk. It holds no map, so graphs stay small."""

    kernel: Kernel
    inputs: type[Inputs]
    context: Context
    constants: Mapping[str, float]
    names: tuple[str, ...]
    with_levels: tuple[str, ...]
    left_out: tuple[str, ...]
    outputs: tuple[str, ...]
    place_axes: int
    weight: int
    checks: TaskChecks | None

    @property
    def __name__(self) -> str:
        """Return the name for dask's tasks, which would otherwise be an address in memory."""
        return getattr(self.kernel, "__name__", "kernel").strip("_")

    def __call__(self, wanted: Mask, *arrays: Array) -> Any:
        shape = (1, *wanted.shape)  # kernels never meet a 0-d array
        given = {name: np.full((1,) * len(shape), value) for name, value in self.constants.items()}
        for name, array in zip(self.names, arrays, strict=True):
            rank = len(shape) + (name in self.with_levels)
            given[name] = array[(None,) * (rank - array.ndim)]
        keep_freed_memory()
        wanted, parts = compact(wanted[None]), list(blocks(shape, self.place_axes, self.weight))
        if len(parts) == 1:  # nothing to copy, and what does not vary along an axis stays small
            results = [np.broadcast_to(values, shape) for values in self.run(given, wanted)]
        else:
            results = [np.empty(shape) for _ in self.outputs]
            for block in parts:
                inputs = {name: cut(values, block) for name, values in given.items()}
                for result, values in zip(
                    results, self.run(inputs, cut(wanted, block)), strict=True
                ):
                    result[block] = values
        return results[0][0] if len(results) == 1 else tuple(result[0] for result in results)

    def run(self, given: dict[str, Array], wanted: Mask) -> list[Array]:
        if not wanted.any():
            return [np.array(np.nan)] * len(self.outputs)
        absent = dict.fromkeys(self.left_out, LEFT_OUT)
        inputs = self.inputs(given | absent, self.context)
        # Both sides of a branch are evaluated, and the unused one may well divide by zero.
        with np.errstate(all="ignore"):
            if self.checks:
                self.checks.run(self.inputs(absent | given, self.context, wanted=wanted))
            produced = self.kernel(inputs)
        results = [np.asarray(produced[name], dtype=float) for name in self.outputs]
        gaps = [
            np.isnan(array).any(axis=-1) if name in self.with_levels else np.isnan(array)
            for name, array in given.items()
            if name not in (*self.context.with_gaps, *absent)
        ]
        masks = [mask for mask in (~wanted, *gaps, inputs.undefined()) if np.any(mask)]
        if not masks:
            return results
        undefined = reduce(np.logical_or, masks)
        return [np.where(undefined, np.nan, values) for values in results]


@cache
def keep_freed_memory() -> None:
    """Stop glibc from handing each block's arrays back to the system, only to fault them in again.

    It keeps up to twice the size of the largest array freed so far, if that was under 32 MiB.
    """
    np.empty(31 * 2**20, dtype=np.uint8)


def cut(values: np.ndarray, block: tuple[slice, ...]) -> np.ndarray:
    return values[
        tuple(part if n > 1 else slice(None) for part, n in zip(block, values.shape, strict=False))
    ]


def compact(values: np.ndarray) -> np.ndarray:
    """Return the array with each axis that was only broadcast back at length 1."""
    return values[tuple(slice(None) if stride else slice(1) for stride in values.strides)]


def in_views(values: np.ndarray, steps: tuple[int, ...]) -> da.Array:
    """Return a dask array that shares its memory with `values`, which dask would first copy."""
    chunks = da.core.normalize_chunks(steps, values.shape)
    name = f"array-{tokenize(values, chunks)}"
    parts = zip(np.ndindex(*map(len, chunks)), da.core.slices_from_chunks(chunks), strict=True)
    return da.Array({(name, *at): values[part] for at, part in parts}, name, chunks, meta=values)


def on_chunks(task: Task, wanted: da.Array, *arrays: da.Array) -> Any:
    """Return a task's lazy outputs, from arrays whose last axes match those of `wanted`.

    `apply_gufunc` gives the same, but adds a task to each chunk of each output, to transpose it.
    """
    axes, meta = tuple(range(wanted.ndim)), np.empty((0,) * wanted.ndim)
    inputs: list[Any] = [wanted, axes]
    for name, array in zip(task.names, arrays, strict=True):
        own = (*axes, len(axes)) if name in task.with_levels else axes
        inputs += [array, own[len(own) - array.ndim :]]
    together = da.blockwise(task, axes, *inputs, concatenate=True, align_arrays=False, meta=meta)
    if len(task.outputs) == 1:
        return together

    def output(number: int) -> da.Array:
        name = f"output_{number}-{together.name.rpartition('-')[2]}"
        layer: dict[Any, Any] = {
            (name, *at): (operator.getitem, (together.name, *at), number)
            for at in np.ndindex(together.numblocks)
        }
        graph = HighLevelGraph.from_collections(name, layer, [together])
        return da.Array(graph, name, together.chunks, meta=meta)

    return tuple(map(output, range(len(task.outputs))))


def apply(
    kernel: Kernel,
    inputs: type[Inputs],
    context: Context,
    layout: Layout,
    mask: xr.Variable | None,
    outputs: tuple[str, ...],
    weight: int = 1,
    checks: TaskChecks | None = None,
    at_once: bool = False,
) -> list[xr.Variable]:
    """Return a kernel's lazy results. `at_once` allows those of one chunk to be computed now."""
    constants = {
        name: float(v.values)
        for name, v in layout.variables.items()
        if not v.ndim and not is_lazy(v)
    }
    arrays = {name: v for name, v in layout.variables.items() if name not in constants}
    with_levels = tuple(name for name, variable in arrays.items() if LEVEL in variable.dims)
    task = Task(
        kernel,
        inputs,
        context,
        constants,
        tuple(arrays),
        with_levels,
        layout.left_out,
        outputs,
        len(layout.place_dims),
        weight,
        checks,
    )

    shape, steps = tuple(layout.sizes.values()), tuple(layout.chunks[dim] for dim in layout.sizes)
    if at_once and layout.chunk_count == 1 and not any(map(is_lazy, arrays.values())):
        found = task(
            np.broadcast_to(True, shape), *(aligned(v, layout.sizes) for v in arrays.values())
        )
        found = found if len(outputs) > 1 else [found]
        return [xr.Variable(tuple(layout.sizes), np.array(one), fastpath=True) for one in found]

    def chunked(variable: xr.Variable) -> xr.Variable:
        own = {dim: layout.chunks.get(str(dim), -1) for dim in variable.dims}
        if is_lazy(variable) or variable.size <= SMALL_FIELD:
            return variable.chunk(own)
        return xr.Variable(variable.dims, in_views(variable.values, tuple(own.values())))

    # Coming first and having every dimension, this also fixes their order.
    if mask is None:
        # Left to name it, dask would search every loaded module, which takes longer than a site.
        name = f"everywhere-{tokenize(shape, steps)}"
        wanted = da.ones(shape, chunks=steps, dtype=bool, name=name)
    else:
        inside = chunked(mask.set_dims(layout.place_dims)).data
        wanted = da.broadcast_to(inside, shape, chunks=steps)
    results = xr.apply_ufunc(
        partial(on_chunks, task),
        xr.Variable(tuple(layout.sizes), wanted),
        *map(chunked, arrays.values()),
        input_core_dims=[[], *([LEVEL] if name in with_levels else [] for name in arrays)],
        output_core_dims=[[] for _ in outputs],
        dask="allowed",
        keep_attrs=False,
    )
    return list(results) if len(outputs) > 1 else [results]
