"""Rows and columns that follow no meridian or parallel, as those of a model or a radar scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geoprop.numerics import Array, Index, cos_degrees, sin_degrees


def unit_vectors(lat: Array, lon: Array) -> Array:
    across = cos_degrees(lat)
    parts = (across * cos_degrees(lon), across * sin_degrees(lon), sin_degrees(lat))
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def dot(a: Array, b: Array) -> Array:
    return (a * b).sum(axis=-1)


def step_towards(down: Array, across: Array, miss: Array) -> tuple[Array, Array]:
    """Return the multiples of two vectors whose sum comes closest to a third."""
    dd, da, aa = dot(down, down), dot(down, across), dot(across, across)
    dm, am = dot(down, miss), dot(across, miss)
    with np.errstate(all="ignore"):
        return (aa * dm - da * am) / (dd * aa - da**2), (dd * am - da * dm) / (dd * aa - da**2)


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
        """Return the fractional row and column, by Newton's method. -9 is outside."""
        nodes, known, tree = self.search
        targets = unit_vectors(lat, lon)
        distance, nearest = tree.query(np.nan_to_num(targets))
        row, column = (1.0 * index for index in np.divmod(known[nearest], self.lat.shape[1]))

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
            rows, columns = step_towards(down, across, miss)
            row, column = row + rows, column + columns
        found = (distance**2 <= dot(down, down) + dot(across, across)) | np.isnan(targets[..., 0])
        return np.where(found, row, -9), np.where(found, column, -9)

    def nearest(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        """Return the fractional row and column of each place, or NaN beyond the outer pixels.

        Mountains fold a radar's rows, and gaps break them, so this takes one step from the nearest
        pixel and stays within it. `position` would iterate, and fail there.
        """
        nodes, known, tree = self.search
        sides = []
        for axis in (0, 1):  # the longer step to a neighbour, so that no crack opens between pixels
            changes = np.nan_to_num(np.diff(nodes, axis=axis, prepend=np.nan, append=np.nan))
            before, after = np.delete(changes, -1, axis), np.delete(changes, 0, axis)
            is_longer = (dot(before, before) > dot(after, after))[..., None]
            sides.append(np.where(is_longer, before, after).reshape(-1, 3))
        reach = np.sqrt(np.square(sides).sum(axis=(0, 2)).max())
        targets = np.nan_to_num(unit_vectors(lat, lon))
        distance, found = tree.query(targets, distance_upper_bound=reach)
        pixel = known[np.minimum(found, known.size - 1)]
        down, across, miss = sides[0][pixel], sides[1][pixel], targets - nodes.reshape(-1, 3)[pixel]
        offsets = step_towards(down, across, miss)
        covered = distance**2 <= 0.5 * (dot(down, down) + dot(across, across))
        positions = np.divmod(pixel, self.lat.shape[1])
        for at, offset, size in zip(positions, offsets, self.lat.shape, strict=True):
            covered &= ~((at == 0) & (offset < -0.5)) & ~((at == size - 1) & (offset > 0.5))
        row, column = (
            np.where(covered, at + np.clip(np.nan_to_num(offset), -0.499, 0.499), np.nan)
            for at, offset in zip(positions, offsets, strict=True)
        )
        return row, column
