"""Piecewise linear functions, and their exact means between two points."""

from typing import NamedTuple

import numpy as np

from geoprop.numerics.arrays import Array
from geoprop.numerics.columns import Segments, pick

CLOSE = 1e-7  # two points this near, for their size, count as one


class Point(NamedTuple):
    at: Array
    value: Array
    integral: Array


class Ramp:
    """It passes through `values` at ascending `knots`, and is level beyond them.

    Both run along their last axis, so each cell may have its own. A repeated knot makes a step.
    """

    def __init__(self, knots: Array, values: Array) -> None:
        knots, values = np.broadcast_arrays(knots, values)
        self.knots = np.concatenate([knots[..., :1] - 1, knots, knots[..., -1:] + 1], axis=-1)
        self.values = np.concatenate([values[..., :1], values, values[..., -1:]], axis=-1)
        widths = np.diff(self.knots)
        self.half_slopes = np.diff(self.values) / np.where(widths > 0, 2 * widths, np.inf)
        areas = widths * (self.values[..., 1:] + self.values[..., :-1]) / 2
        self.integrals = np.cumsum(areas, axis=-1) - areas

    def __call__(self, at: Array) -> Point:
        tables = (self.knots, self.values, self.half_slopes, self.integrals)
        if self.knots.size == self.knots.shape[-1]:
            index = np.searchsorted(self.knots.ravel()[1:-1], at, side="right")
            knot, value, half_slope, integral = (table.take(index) for table in tables)
        else:
            with np.errstate(divide="ignore", invalid="ignore"):
                index = Segments(self.knots, at[..., None]).index
            knot, value, half_slope, integral = (pick(table, index)[..., 0] for table in tables)
        beyond = at - knot
        rise = half_slope * beyond
        return Point(at, value + 2 * rise, integral + (value + rise) * beyond)


def mean_between(first: Point, second: Point) -> Array:
    width = second.at - first.at
    apart = np.abs(width) > CLOSE * (1 + np.abs(first.at))
    return np.where(
        apart, (second.integral - first.integral) / np.where(apart, width, 1), second.value
    )
