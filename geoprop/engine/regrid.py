"""Bringing a field from its own grid to the places of a calculation, linearly and lazily."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from geoprop.engine.places import Places
from geoprop.errors import InputError
from geoprop.geometry.curved import CurvedGrid
from geoprop.geometry.frames import Frame, eastward_order, find_frame, wrap
from geoprop.numerics import Array, Index, Mask
from geoprop.parameters.kinds import LEVEL, Interval
from geoprop.times import is_time

SAME = 2e-5  # coordinates this close are equal: float32 holds a longitude no better


class Bracket(NamedTuple):
    before: Index
    after: Index
    fraction: Array
    covered: Mask


@dataclass(frozen=True)
class Axis:
    nodes: Array  # ascending
    order: Index  # where each node is in the field
    low: float  # the outer edges of the end cells
    high: float
    is_longitude: bool

    @classmethod
    def of(cls, values: Array, kind: str) -> "Axis":
        if kind == "longitude":
            order, nodes = eastward_order(values)
        else:
            nodes, order = np.unique(values, return_index=True)
        if nodes.size == 1:
            nodes, order = nodes + np.array([-SAME, SAME]), np.repeat(order, 2)
        first, last = nodes[1] - nodes[0], nodes[-1] - nodes[-2]
        low, high = nodes[0] - first / 2 - SAME, nodes[-1] + last / 2 + SAME
        if kind == "time":  # nothing is known of the hours beyond the record
            low, high = nodes[0] - 1e-3, nodes[-1] + 1e-3
        if kind == "longitude" and nodes[0] + 360 - nodes[-1] < 1.5 * last:  # it goes right round
            nodes, order = np.append(nodes, nodes[0] + 360), np.append(order, order[0])
            low, high = nodes[0], nodes[-1]
        if kind == "latitude":  # a Gaussian grid stops a little short of the poles
            low, high = (
                -90 if low - first / 2 <= -90 else low,
                90 if high + last / 2 >= 90 else high,
            )
        return cls(nodes, order, low, high, kind == "longitude")

    def bracket(self, points: Array) -> Bracket:
        points = wrap(points, self.low) if self.is_longitude else points
        index = np.clip(np.searchsorted(self.nodes, points) - 1, 0, self.nodes.size - 2)
        fraction = np.clip((points - self.nodes[index]) / np.diff(self.nodes)[index], 0, 1)
        # On a node, a neighbour that is NaN must not count.
        before, after = index + (fraction > 1 - 1e-9), index + (fraction >= 1e-9)
        covered = ~((points < self.low) | (points > self.high))
        return Bracket(self.order[before], self.order[after], fraction, covered)


def blend(first: Array, second: Array, fraction: Array, possible: Interval | None) -> Array:
    """Return the linear blend of two values. An impossible one is kept, for a check to see."""
    mixed = first + fraction * (second - first)
    if possible is None:
        return mixed
    return np.select([possible.excludes(first), possible.excludes(second)], [first, second], mixed)


WINDOW = 2**23  # the most source cells that one task reads
SURVEY = 200  # places along each axis at which coverage is checked before computing


# A further dimension of a field, its nodes, and where along it each place is
Pointwise = tuple[str, Axis, xr.Variable]


@dataclass(frozen=True)
class Source:
    name: str
    frame: Frame
    axes: tuple[Axis, ...]  # the pointwise ones, then the rows and the columns
    curved: CurvedGrid | None
    possible: Interval | None

    def locate(self, lat: Array, lon: Array, wanted: Mask | bool, *along: Array) -> list[Bracket]:
        lat, lon = np.asarray(lat, float), np.asarray(lon, float)
        y, x = (
            self.curved.position(lat, lon)
            if self.curved
            else self.frame.from_lon_lat(lon, lat)[::-1]
        )
        brackets = [axis.bracket(at) for axis, at in zip(self.axes, (*along, y, x), strict=True)]
        missed = ~(brackets[-2].covered & brackets[-1].covered) & wanted
        if missed.any():
            place = [np.broadcast_to(v, missed.shape)[missed][0] for v in (lat, lon)]
            raise InputError(
                f"The field for {self.name} does not cover latitude {place[0]:g}, longitude "
                f"{place[1]:g}. It spans {self.span()}."
            )
        return brackets

    def span(self) -> str:
        names = ("latitude", "longitude") if self.frame.crs is None else ("y", "x")
        ends = [(axis.low, axis.high) for axis in self.axes[-2:]]
        if self.curved:
            ends = [(np.nanmin(v), np.nanmax(v)) for v in (self.curved.lat, self.curved.lon)]
        spans = zip(names, ends, strict=True)
        return " and ".join(f"{name} {low:.6g} to {high:.6g}" for name, (low, high) in spans)

    def interpolate(self, held: list[Index], values: Array, *targets: Any) -> Array:
        """Return the field at the targets. `values` has only the `held` nodes, on its last axes."""
        brackets = self.locate(*targets)
        place_axes = max(target.ndim for target in targets)
        values = values.reshape(*values.shape[: max(values.ndim - len(held) - place_axes, 0)], -1)
        suspect = self.possible is not None and self.possible.excludes(values).any()

        def between(axis: int, start: Any) -> Array:
            if axis == len(held):
                return values.take(start, axis=-1)
            first, second = (
                between(axis + 1, start * held[axis].size + np.searchsorted(held[axis], side))
                for side in brackets[axis][:2]
            )
            return blend(first, second, brackets[axis].fraction, self.possible if suspect else None)

        return between(0, np.zeros((1,) * place_axes, np.intp))


def source_frame(field: xr.DataArray, places: Places) -> Frame | None:
    """Return the grid that a field is to be interpolated from, if it is on one."""
    frame = find_frame(field)
    if frame is None or frame.is_grid:
        return frame
    curved = field[frame.y].ndim == field[frame.x].ndim == len(frame.dims) == 2
    if not curved or any(field.sizes[dim] < 2 or is_time(field[dim]) for dim in frame.dims):
        return None
    return None if at_same_places(field, frame, places) else frame


def at_same_places(field: xr.DataArray, frame: Frame, places: Places) -> bool:
    if {dim: field.sizes[dim] for dim in frame.dims} != places.sizes:
        return False
    pairs = ((field[frame.y].variable, places.lat), (field[frame.x].variable, places.lon))
    if all(own.dims == other.dims and np.array_equal(own, other) for own, other in pairs):
        return True  # as they mostly are, which is far quicker to see
    north, east = (own - other.astype(float) for own, other in pairs)
    return not (abs(north) > SAME).any() and not (abs(wrap(east)) > SAME).any()


def on_same_grid(field: xr.DataArray, frame: Frame, places: Places) -> bool:
    if not places.frame.is_grid or frame.crs != places.frame.crs:
        return False
    pairs = ((frame.y, places.frame.y), (frame.x, places.frame.x))
    axes = [(field[own].to_numpy(), places.coords[target].values) for own, target in pairs]
    tolerance = [SAME if np.float32 in (a.dtype, b.dtype) else 1e-9 for a, b in axes]
    return all(
        a.shape == b.shape and np.abs(a - b).max() <= limit
        for (a, b), limit in zip(axes, tolerance, strict=True)
    )


def on_same_nodes(field: xr.DataArray, frame: Frame, places: Places) -> bool:
    """Return whether the places are a grid of the field's own nodes, in any order or part."""
    if not places.frame.is_grid or frame.crs != places.frame.crs:
        return False
    for own, target in ((frame.y, places.frame.y), (frame.x, places.frame.x)):
        nodes, wanted = field[own].to_numpy().astype(float), places.coords[target].values
        sides = Axis.of(nodes, "y").bracket(wanted.astype(float))[:2]
        if np.abs(nodes[np.array(sides)] - wanted).min(axis=0).max() > SAME:
            return False
    return True


def source_of(
    name: str,
    field: xr.DataArray,
    frame: Frame,
    places: Places,
    pointwise: list[Pointwise],
    possible: Interval | None,
) -> tuple[Source, list[str], list[xr.Variable]]:
    """Return a field's `Source`, the dimensions of its axes, and what `locate` needs of places."""
    # Along a dimension that the places have too, each place takes its own slice.
    pointwise = pointwise + [
        (
            dim,
            Axis.of(np.arange(size, dtype=float), "time"),
            xr.Variable(dim, np.arange(size, dtype=float)),
        )
        for dim, size in places.sizes.items()
        if dim in field.dims and dim not in frame.dims
    ]
    y, x = (
        field[axis].transpose(*frame.dims, missing_dims="ignore").to_numpy().astype(float)
        for axis in (frame.y, frame.x)
    )
    if not (np.all if frame.is_grid else np.any)(np.isfinite(np.append(y, x))):
        raise InputError(f"The field for {name} has coordinates that are not numbers.")
    kinds = ("latitude", "longitude") if frame.crs is None and frame.is_grid else ("y", "x")
    nodes = (y, x) if frame.is_grid else [np.arange(size, dtype=float) for size in y.shape]
    axes = (*(axis for _, axis, _ in pointwise), *map(Axis.of, nodes, kinds))
    source = Source(name, frame, axes, None if frame.is_grid else CurvedGrid(y, x), possible)
    wanted = xr.Variable((), True) if places.mask is None else places.mask
    targets = [places.lat, places.lon, wanted, *(at for _, _, at in pointwise)]
    return source, [*(dim for dim, _, _ in pointwise), *frame.dims], targets


def resample(
    name: str,
    field: xr.DataArray,
    frame: Frame,
    places: Places,
    chunks: Mapping[str, int],
    pointwise: list[Pointwise],
    possible: Interval | None,
) -> xr.Variable:
    source, own, targets = source_of(name, field, frame, places, pointwise, possible)
    others = [str(dim) for dim in field.dims if dim not in own]
    values = field.variable.transpose(*others, *own)
    if frame.is_grid and len(own) == 2 and on_same_grid(field, frame, places):
        return xr.Variable((*others, *places.frame.dims), values.data)
    survey(source, targets, places.sizes)

    sizes = {dim: max(sizes) for dim, sizes in values.chunksizes.items()}
    steps = {dim: min(chunks[dim], sizes.get(dim, chunks[dim])) for dim in others if dim != LEVEL}
    values = xr.Variable((*others, *(f"source_{n}" for n in range(len(own)))), values.data)
    return resample_part(source, values, targets, places.sizes, {**chunks, **steps})


def plain(variables: list[xr.Variable], dims: list[str]) -> list[np.ndarray]:
    """Return the variables as NumPy arrays, with an axis for each of `dims`."""
    loaded = [variable.compute(scheduler="synchronous") for variable in variables]
    return [variable.set_dims(dims).values for variable in loaded]


def survey(source: Source, targets: list[xr.Variable], sizes: Mapping[str, int]) -> None:
    """Refuse at once a field that misses some places. Each task checks its own places in full."""
    most = SURVEY if len(sizes) > 1 else None
    picks = {dim: np.linspace(0, n - 1, min(n, most or n)).astype(int) for dim, n in sizes.items()}
    lat, lon, wanted, *along = (target.isel(picks, missing_dims="ignore") for target in targets)
    y, x, *others = plain([lat, lon, *along], list(sizes))
    try:
        source.locate(y, x, True, *others)
    except InputError:  # only now is a region's mask worth computing
        source.locate(y, x, plain([wanted], list(sizes))[0], *others)


def resample_part(
    source: Source,
    values: xr.Variable,
    targets: list[xr.Variable],
    sizes: Mapping[str, int],
    chunks: Mapping[str, int],
) -> xr.Variable:
    """Read only the nodes that are needed, and halve the places until those are few."""
    own = list(map(str, values.dims[-len(source.axes) :]))
    held = [np.arange(values.sizes[dim]) for dim in own]
    separable = source.frame.crs is None and not source.curved and targets[0].ndim == 1
    if separable or np.prod(list(sizes.values())) <= 2**20:
        lat, lon, *along = plain([*targets[:2], *targets[3:]], list(sizes))
        held = [np.union1d(*bracket[:2]) for bracket in source.locate(lat, lon, False, *along)]
    if math.prod(nodes.size for nodes in held) > WINDOW:
        dim = max(sizes, key=lambda dim: sizes[dim])
        middle = sizes[dim] // 2
        halves = [
            resample_part(
                source,
                values,
                [target.isel({dim: part}, missing_dims="ignore") for target in targets],
                {**sizes, dim: part.stop - part.start},
                chunks,
            )
            for part in (slice(0, middle), slice(middle, sizes[dim]))
        ]
        return xr.Variable.concat(halves, dim)

    for dim, needed in zip(own, held, strict=True):
        unbroken = needed[-1] - needed[0] + 1 == needed.size
        values = values.isel({dim: slice(needed[0], needed[-1] + 1) if unbroken else needed})
    whole = dict.fromkeys(own, -1)
    lazy = [
        v.chunk({d: whole.get(str(d)) or chunks.get(str(d), -1) for d in v.dims})
        for v in (values, *targets)
    ]
    return xr.apply_ufunc(
        partial(source.interpolate, held),
        *lazy,
        input_core_dims=[own, *([] for _ in targets)],
        dask="parallelized",
        output_dtypes=[float],
    )
