"""Bringing a field from its own grid to the places of a calculation, bilinearly and lazily."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr

from geoprop.engine.parameters import LEVEL
from geoprop.engine.places import Places
from geoprop.errors import InputError
from geoprop.geometry.frames import Frame, eastward_order, wrap
from geoprop.numerics import Array, Index, Mask

WINDOW = 2**23  # the most source cells that one task reads
SURVEY = 200  # places along each axis at which coverage is checked before computing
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


@dataclass(frozen=True)
class Source:
    name: str
    frame: Frame
    rows: Axis
    columns: Axis

    def locate(self, lat: Array, lon: Array, wanted: Mask | bool) -> tuple[Bracket, Bracket]:
        x, y = self.frame.from_lon_lat(lon, lat)
        row, column = self.rows.bracket(y), self.columns.bracket(x)
        missed = ~(row.covered & column.covered) & wanted
        if missed.any():
            place = [np.broadcast_to(v, missed.shape)[missed][0] for v in (lat, lon)]
            names = ("latitude", "longitude") if self.frame.crs is None else ("y", "x")
            raise InputError(
                f"The field for {self.name} does not cover latitude {place[0]:g}, longitude "
                f"{place[1]:g}. It spans {names[0]} {self.rows.low:.6g} to {self.rows.high:.6g} "
                f"and {names[1]} {self.columns.low:.6g} to {self.columns.high:.6g}."
            )
        return row, column

    def interpolate(
        self, rows: Index, columns: Index, values: Array, lat: Array, lon: Array, wanted: Mask
    ) -> Array:
        """`values` holds only the source's `rows` and `columns`, on its last two axes."""
        row, column = self.locate(lat, lon, wanted)
        place_axes = max(lat.ndim, lon.ndim)
        values = values.reshape(*values.shape[: max(values.ndim - 2 - place_axes, 0)], -1)

        def along(node: Index) -> Array:
            start = np.searchsorted(rows, node) * columns.size
            left, right = (
                values.take(start + np.searchsorted(columns, side), axis=-1) for side in column[:2]
            )
            return left + column.fraction * (right - left)

        first = along(row.before)
        return first + row.fraction * (along(row.after) - first)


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


def resample(
    name: str, field: xr.DataArray, frame: Frame, places: Places, chunks: Mapping[str, int]
) -> xr.Variable:
    others = [str(dim) for dim in field.dims if dim not in frame.dims]
    values = field.variable.transpose(*others, *frame.dims)
    if on_same_grid(field, frame, places):
        return xr.Variable((*others, *places.frame.dims), values.data)

    y, x = (field[axis].to_numpy().astype(float) for axis in (frame.y, frame.x))
    if not np.isfinite(y).all() or not np.isfinite(x).all():
        raise InputError(f"The field for {name} has coordinates that are not numbers.")
    kinds = ("latitude", "longitude") if frame.crs is None else ("y", "x")
    source = Source(name, frame, Axis.of(y, kinds[0]), Axis.of(x, kinds[1]))
    wanted = xr.Variable((), True) if places.mask is None else places.mask
    targets = [places.lat, places.lon, wanted]
    survey(source, targets, places.sizes)

    own = {dim: max(sizes) for dim, sizes in values.chunksizes.items()}
    steps = {dim: min(chunks[dim], own.get(dim, chunks[dim])) for dim in others if dim != LEVEL}
    values = xr.Variable((*others, "source_y", "source_x"), values.data)
    return resample_part(source, values, targets, places.sizes, {**chunks, **steps})


def plain(variables: list[xr.Variable], dims: list[str]) -> list[np.ndarray]:
    """NumPy arrays with an axis for each of `dims`."""
    loaded = [variable.compute(scheduler="synchronous") for variable in variables]
    return [variable.set_dims(dims).values for variable in loaded]


def survey(source: Source, targets: list[xr.Variable], sizes: Mapping[str, int]) -> None:
    """Refuse at once a field that misses some places. Each task checks its own places in full."""
    most = SURVEY if len(sizes) > 1 else None
    picks = {dim: np.linspace(0, n - 1, min(n, most or n)).astype(int) for dim, n in sizes.items()}
    lat, lon, wanted = (target.isel(picks, missing_dims="ignore") for target in targets)
    lat_lon = plain([lat, lon], list(sizes))
    try:
        source.locate(lat_lon[0], lat_lon[1], True)
    except InputError:  # only now is a region's mask worth computing
        source.locate(lat_lon[0], lat_lon[1], plain([wanted], list(sizes))[0])


def resample_part(
    source: Source,
    values: xr.Variable,
    targets: list[xr.Variable],
    sizes: Mapping[str, int],
    chunks: Mapping[str, int],
) -> xr.Variable:
    """Read only the rows and columns that are needed, and halve the places until those are few."""
    rows, columns = (np.arange(size) for size in values.shape[-2:])
    separable = source.frame.crs is None and targets[0].ndim == 1
    if separable or np.prod(list(sizes.values())) <= 2**20:
        lat, lon = plain(targets[:2], list(sizes))
        rows, columns = (np.union1d(*bracket[:2]) for bracket in source.locate(lat, lon, False))
    if rows.size * columns.size > WINDOW:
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

    for dim, needed in (("source_y", rows), ("source_x", columns)):
        unbroken = needed[-1] - needed[0] + 1 == needed.size
        values = values.isel({dim: slice(needed[0], needed[-1] + 1) if unbroken else needed})
    whole = {"source_y": -1, "source_x": -1}
    lazy = [
        v.chunk({d: whole.get(str(d)) or chunks.get(str(d), -1) for d in v.dims})
        for v in (values, *targets)
    ]
    return xr.apply_ufunc(
        partial(source.interpolate, rows, columns),
        *lazy,
        input_core_dims=[list(whole), [], [], []],
        dask="parallelized",
        output_dtypes=[float],
    )
