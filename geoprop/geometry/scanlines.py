"""Which points of a lattice lie within some rings, found a row at a time."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from geoprop.numerics import Array, Mask


def joined(lines: Iterable[Array]) -> Array:
    """Return the points of several lines as one array, with a row of NaN after each."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap[:0], *(part for line in lines for part in (line, gap))])


def rings_of(areas: Any) -> Array:
    """Return the rings of polygons, `joined`."""
    return joined(map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(areas))))


def enclosed(rings: Array, y: Array, x: Array) -> Mask:
    """Return which points of the lattice of rising `y` and `x` lie within `joined` rings.

    A point on an edge belongs to the area to its east or north, so neighbours never share one.
    """
    start, end = rings[:-1], rings[1:]
    # Taking each edge upwards gives both of its neighbours the same crossings, to the last digit.
    is_upward = (start[:, 1] < end[:, 1])[:, None]
    known = np.isfinite(start + end).all(axis=1)
    low, high = np.where(is_upward, start, end)[known], np.where(is_upward, end, start)[known]
    first, last = np.searchsorted(y, low[:, 1]), np.searchsorted(y, high[:, 1])
    counts = last - first
    edge = np.repeat(np.arange(counts.size), counts)
    row = first[edge] + np.arange(edge.size) - (counts.cumsum() - counts)[edge]
    (x0, y0), (x1, y1) = low[edge].T, high[edge].T
    column = np.searchsorted(x, x0 + (x1 - x0) * (y[row] - y0) / (y1 - y0))
    crossings = np.zeros((y.size, x.size + 1), dtype=bool)
    np.logical_xor.at(crossings, (row, column), True)
    return np.logical_xor.accumulate(crossings, axis=1)[:, :-1]
