"""Work that is done once for each column of a profile, and not once for each place.

A scene has thousands of pixels between two nodes of a weather model. So its profile is not
interpolated to the places. The nodes around them are checked and prepared, and the kernel
interpolates only what it takes from each.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from geoprop.chunks import CHUNK_VALUES, blocks, is_lazy, tile
from geoprop.engine.align import shown
from geoprop.engine.call import Call
from geoprop.engine.declaration import Check, Context, Inputs
from geoprop.engine.dry_run import PLACES
from geoprop.engine.layout import Layout
from geoprop.engine.places import Places
from geoprop.engine.regrid import Bracket, Source, blend, plain, source_frame, source_of
from geoprop.engine.run_checks import CheckRunner, TaskChecks
from geoprop.geometry.frames import wrap
from geoprop.numerics import Array, Index
from geoprop.numerics.arrays import once_for_each
from geoprop.parameters.kinds import LEVEL, SMALL_FIELD, Preparation
from geoprop.remarks import Remark
from geoprop.times import instants, time_coordinate

NODE = "node_"
OLDEST = 6  # hours, which is half the time between two soundings
GRID, MOMENT = "nodes_grid", "nodes_moment_{}"  # a setting, and the places' own inputs


def corners_of(brackets: list[Bracket], shape: tuple[int, ...]) -> list[Index]:
    """Return each corner around some places, as positions in the flattened field."""
    corners = list(brackets[0][:2])
    for bracket, size in zip(brackets[1:], shape[1:], strict=True):
        starts = [corner * size for corner in corners]
        corners = [start + side for start in starts for side in bracket[:2]]
    return corners


def across_box(source: Source, lat: Array, lon: Array) -> list[Bracket] | None:
    """Return the brackets of a few points that span many close places, if the field covers them."""
    if source.curved or source.frame.crs is not None:
        return None
    (south, north), (west, east) = ((float(v.min()), float(v.max())) for v in (lat, lon))
    rows, columns = source.axes[0].nodes, wrap(source.axes[1].nodes, west)
    rows = np.append(rows[(rows > south) & (rows < north)], [south, north])
    columns = np.append(columns[columns < east], [west, east])
    brackets = source.locate(rows[:, None], columns, False)
    is_dense = 100 * rows.size * columns.size < np.broadcast(lat, lon).size
    covered = all(bracket.covered.all() for bracket in brackets)
    # Both ends may be covered while the way between them goes round through what the field lacks.
    is_unbroken = wrap(west, source.axes[1].low) + east - west <= source.axes[1].high
    return brackets if is_dense and covered and is_unbroken else None


@dataclass(frozen=True)
class Grid:
    """The nodes of a field that some place needs."""

    source: Source
    shape: tuple[int, ...]  # of the whole field, along the source's axes
    held: Index  # ascending positions in the flattened field

    @classmethod
    def around(
        cls, source: Source, shape: tuple[int, ...], targets: list[xr.Variable], places: Places
    ) -> "Grid":
        """Return the nodes around the places, all of which the field must cover."""
        dims, found = list(places.sizes), []
        for block in blocks(list(places.sizes.values()), len(dims), 1):
            part = dict(zip(dims, block, strict=True))
            lat, lon, wanted, *along = plain(
                [target.isel(part, missing_dims="ignore") for target in targets], dims
            )
            box = None if along or not wanted.all() else across_box(source, lat, lon)
            for flat in corners_of(box or source.locate(lat, lon, wanted, *along), shape):
                flat = flat.ravel() if wanted.all() else flat[np.broadcast_to(wanted, flat.shape)]
                found.append(np.unique(flat[np.diff(flat, prepend=-1) != 0]))  # most are in runs
        held = np.unique(np.concatenate(found))
        return cls(source, shape, held if held.size else np.zeros(1, np.intp))

    def number(self, flat: Index) -> Index:
        """Return where nodes are among those held. Only a place that is not wanted lacks one."""
        return np.minimum(np.searchsorted(self.held, flat), self.held.size - 1)

    def gather(self, field: xr.Variable, dims: list[str]) -> xr.Variable:
        """Return a field at the held nodes, along NODE in place of `dims`."""
        window, picks = {}, {}
        for dim, at in zip(dims, np.unravel_index(self.held, self.shape), strict=True):
            window[dim], picks[dim] = (
                slice(at.min(), at.max() + 1),
                xr.Variable(NODE, at - at.min()),
            )
        field = field.isel(window, missing_dims="ignore")
        if field.size <= SMALL_FIELD:
            field = field.compute(scheduler="synchronous")
        return field.isel(picks, missing_dims="ignore")


class Columns:
    """A profile's prepared columns, as a kernel or a check sees them for a block of cells."""

    def __init__(self, x: Inputs, preparation: Preparation) -> None:
        self.x, self.grid = x, x.context.settings.get(GRID)
        x.note(preparation.name)
        table = x.given[preparation.name] if x.has(preparation.name) else prepared(x, preparation)
        self.count = self.grid.held.size if self.grid else 1
        cells = table.shape[:-1]
        self.first = self.count * np.arange(math.prod(cells)).reshape(cells)
        # A row for each column, then its levels, then the terms that were prepared
        self.table = table.reshape(self.first.size * self.count, -1, preparation.terms)

    def interpolate(self, of_rows: Callable[[Index], Array]) -> Array:
        """Return the blend of what a function gives for the rows of `table` around each cell."""
        x, grid = self.x, self.grid
        if grid is None:
            return of_rows(self.first)
        along = [x.own(MOMENT.format(n)) for n in range(len(grid.shape) - 2)]
        brackets = grid.source.locate(x.lat, x.lon, False, *along)
        corners = [
            of_rows(self.first + once_for_each(grid.number, flat))
            for flat in corners_of(brackets, grid.shape)
        ]
        for bracket in reversed(brackets):
            pairs = zip(corners[::2], corners[1::2], strict=True)
            corners = [blend(before, after, bracket.fraction, None) for before, after in pairs]
        return corners[0]


def prepared(x: Inputs, preparation: Preparation) -> np.ndarray:
    """Return the terms of each level in turn. Single precision halves a global model's."""
    terms = np.stack(preparation.function(x), axis=-1, dtype=np.float32)
    return terms.reshape(*terms.shape[:-2], -1)


def checked_and_prepared(
    preparation: Preparation,
    inputs: type[Inputs],
    context: Context,
    checks: TaskChecks | None,
    names: tuple[str, ...],
    *arrays: Array,
) -> np.ndarray:
    """Return the prepared terms of a chunk of columns, after the checks that were left for it."""
    columns = [array[None] for array in np.broadcast_arrays(*arrays)]
    x = inputs(dict(zip(names, columns, strict=True)), context)
    with np.errstate(all="ignore"):
        if checks:
            checks.run(x)
        return prepared(x, preparation)[0]


@dataclass(frozen=True)
class Stage:
    """What is left for the places, once a call's columns have been dealt with."""

    layout: Layout
    needs: Mapping[Check, set[str]]
    read: frozenset[str] = frozenset()  # further inputs of the kernel
    remarks: tuple[Remark, ...] = ()
    checks: TaskChecks | None = None  # that the columns' own tasks make


def at_nodes(call: Call, names: list[str]) -> tuple[dict[str, xr.Variable], dict[str, xr.Variable]]:
    """Return the columns that the places need, and what else locates each place among them."""
    columns = {name: call.arrays[name].variable.to_base_variable() for name in names}
    widest = max(names, key=lambda name: columns[name].ndim)
    field, places = call.arrays[widest], call.places
    if not (places and (frame := source_frame(field, places))):
        return columns, {}
    pointwise = [call.moments[widest]] if widest in call.moments else []
    source, dims, targets = source_of(widest, field, frame, places, pointwise, None)
    shape = tuple(field.sizes[dim] for dim in dims)
    grid = call.settings[GRID] = Grid.around(source, shape, targets, places)
    moments = {MOMENT.format(n): at for n, at in enumerate(targets[3:])}
    return {name: grid.gather(one, dims) for name, one in columns.items()}, moments


def remarks_on_age(call: Call, name: str) -> list[Remark]:
    """Return the remark on a time that is far from all of a profile's, as a slip of the date is.

    A file of two passes has no usual step to judge a gap by, and a single time holds at any other.
    """
    own = time_coordinate(call.origins[name])
    wanted = call.places.times if call.times is None and call.places else call.times
    if own is None or wanted is None or not own.dtype.kind == wanted.dtype.kind == "M":
        return []
    dates, times = np.unique(instants(own)), instants(wanted).ravel()
    after = np.searchsorted(dates, times)
    sides = dates.take([after - 1, after], mode="clip")
    hours = np.abs(sides - times).min(axis=0) / np.timedelta64(1, "h")
    if not hours.max() > OLDEST:
        return []
    text = (
        f"{shown(times[hours.argmax()])} is {hours.max():.0f} hours from the profile's nearest time"
    )
    return [Remark(f"{text}, so the weather may be quite another.")]


def with_columns_prepared(
    call: Call, layout: Layout, needs: Mapping[Check, set[str]], read: set[str]
) -> Stage:
    """Return the stage that follows the checks and the preparation of a call's profile, if any."""
    if call.preparation is None or call.preparation[0].name not in read:
        return Stage(layout, needs)
    preparation, names = call.preparation
    context = call.context
    columns, moments = at_nodes(call, names)
    found = {str(dim): size for one in columns.values() for dim, size in one.sizes.items()}
    sizes = {dim: found[dim] for dim in (*layout.sizes, NODE) if dim in found}
    room = max(CHUNK_VALUES // found[LEVEL], 1)
    steps = dict(
        zip(sizes, tile(list(sizes.values()), min(len(sizes), 1), *[room] * 3), strict=True)
    )

    alone = {check: own for check, own in needs.items() if own <= set(names)}
    arrays = {name: xr.DataArray(one) for name, one in columns.items()}
    runner = CheckRunner(
        replace(call, arrays=arrays, places=None),
        Layout(sizes, steps, (), columns, {}),
        alone,
    )
    remarks, checks = runner.now(), runner.for_tasks()

    if math.prod(sizes.values()) > room or any(map(is_lazy, columns.values())):
        chunks = steps | {LEVEL: -1}
        columns = {n: v.chunk({d: chunks[str(d)] for d in v.dims}) for n, v in columns.items()}
    work = partial(
        checked_and_prepared, preparation, call.method.inputs, context, checks, (*names,)
    )
    table = xr.apply_ufunc(
        work,
        *columns.values(),
        input_core_dims=[[LEVEL]] * len(names),
        output_core_dims=[["terms_"]],
        dask="parallelized",
        output_dtypes=[np.float32],
        dask_gufunc_kwargs={"output_sizes": {"terms_": found[LEVEL] * preparation.terms}},
    ).transpose(*sizes, ...)
    # A kernel gets one axis whole, so the nodes are laid end to end along it.
    dims = [dim for dim in sizes if dim != NODE]
    data = table.chunk({NODE: -1}).data if NODE in sizes and is_lazy(table) else table.data
    table = xr.Variable((*dims, LEVEL), data.reshape(*(sizes[dim] for dim in dims), -1))

    added = {preparation.name: table, **moments}
    call.arrays |= {name: xr.DataArray(one) for name, one in added.items()}
    variables = {name: v for name, v in layout.variables.items() if name not in names} | added
    call.with_gaps.append(preparation.name)
    chunks = {dim: min(step, steps.get(dim, step)) for dim, step in layout.chunks.items()}
    others = {
        check: own - set(names) | {*added, *PLACES} if own & set(names) else own
        for check, own in needs.items()
        if check not in alone
    }
    layout = replace(layout, variables=variables, chunks=chunks)
    return Stage(
        layout,
        others,
        frozenset({*added, *PLACES}),
        (*remarks, *remarks_on_age(call, names[0])),
        checks,
    )
