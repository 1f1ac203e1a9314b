"""Where points fall among a field's nodes, along one axis or on a curved grid."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from geoprop.engine.parameters import Interval
from geoprop.geometry.frames import eastward_order, wrap
from geoprop.numerics import Array, Index, Mask, cos_degrees, sin_degrees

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
    """An impossible value, such as an unmarked -9999, comes through whole so that it is seen."""
    mixed = first + fraction * (second - first)
    if possible is None:
        return mixed
    return np.select([possible.excludes(first), possible.excludes(second)], [first, second], mixed)


def unit_vectors(lat: Array, lon: Array) -> Array:
    across = cos_degrees(lat)
    parts = (across * cos_degrees(lon), across * sin_degrees(lon), sin_degrees(lat))
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


@dataclass(frozen=True)
class CurvedGrid:
    """Nodes whose latitude and longitude both vary along rows and columns, as a model's do."""

    lat: Array
    lon: Array

    def __reduce__(self) -> tuple[Any, ...]:
        return CurvedGrid, (self.lat, self.lon)  # without what is cached

    @cached_property
    def search(self) -> tuple[Array, Index, Any]:
        from scipy.spatial import KDTree

        nodes = unit_vectors(self.lat, self.lon)
        known = np.flatnonzero(np.isfinite(nodes).all(axis=-1))
        return nodes, known, KDTree(nodes.reshape(-1, 3)[known])

    def position(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        """The fractional row and column, by Newton's method. -9 is outside."""
        nodes, known, tree = self.search
        targets = unit_vectors(lat, lon)
        distance, nearest = tree.query(np.nan_to_num(targets))
        row, column = (1.0 * index for index in np.divmod(known[nearest], self.lat.shape[1]))

        def dot(a: Array, b: Array) -> Array:
            return (a * b).sum(axis=-1)

        for _ in range(6):
            i, j = (
                np.clip(np.nan_to_num(at), 0, size - 2).astype(np.intp)
                for at, size in zip((row, column), self.lat.shape, strict=True)
            )
            u, v = (row - i)[..., None], (column - j)[..., None]
            corner, below, beside = nodes[i, j], nodes[i + 1, j], nodes[i, j + 1]
            twist = nodes[i + 1, j + 1] - below - beside + corner
            down, across = below - corner + v * twist, beside - corner + u * twist
            point = corner + u * down + v * (beside - corner)
            miss = targets * dot(point, targets)[..., None] - point
            dd, da, aa = dot(down, down), dot(down, across), dot(across, across)
            with np.errstate(all="ignore"):
                row = row + (aa * dot(down, miss) - da * dot(across, miss)) / (dd * aa - da**2)
                column = column + (dd * dot(across, miss) - da * dot(down, miss)) / (
                    dd * aa - da**2
                )
        found = (distance**2 <= dd + aa) | np.isnan(targets[..., 0])
        return np.where(found, row, -9), np.where(found, column, -9)
