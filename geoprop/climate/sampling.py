"""Interpolation on the maps' regular grids, as ITU-R P.1144 prescribes it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from geoprop.climate.catalogue import LEVELS
from geoprop.numerics import Array, Index

LOG_LEVELS = np.log(LEVELS)


class Axes(NamedTuple):
    """A map's nodes, ascending from its south-west corner. Every map repeats its seam."""

    south: float
    west: float
    step: float
    rows: int
    columns: int

    @property
    def lat(self) -> Array:
        return self.south + self.step * np.arange(self.rows)[:, None]

    @property
    def lon(self) -> Array:
        return self.west + self.step * np.arange(self.columns)[None, :]


def linear_weights(t: Array) -> list[Array]:
    return [1 - t, t]


def cubic_weights(t: Array) -> list[Array]:
    s = 1 - t
    return [
        -0.5 * t * s * s,
        (1.5 * t - 2.5) * t * t + 1,
        (1.5 * s - 2.5) * s * s + 1,
        -0.5 * s * t * t,
    ]


def weighted_sum(weights: Sequence[Array], term: Callable[[int], Array]) -> Array:
    total = weights[0] * term(0)
    for number in range(1, len(weights)):
        total += weights[number] * term(number)
    return total


class Stencil:
    """The nodes around some places, and their weights.

    On a rectilinear grid the work is done once per row and column. The arithmetic runs in the
    same order for scattered places, so a cell and a site agree to the last bit.
    """

    def __init__(self, axes: Axes, lat: Array, lon: Array, *, cubic: bool = False) -> None:
        seam = 0 if axes.west > -90 else -180
        lon = lon - 360 * np.floor((lon - seam) / 360)
        self.axes = axes
        self.row, self.row_weights = self._bracket((lat - axes.south) / axes.step, axes.rows, cubic)
        self.column, self.column_weights = self._bracket(
            (lon - axes.west) / axes.step, axes.columns, cubic
        )
        self.separable = (
            lat.ndim > 1 and lat.shape[-2:] == (lat.size, 1) and lon.shape[-2:] == (1, lon.size)
        )
        self.shape = np.broadcast_shapes(lat.shape, lon.shape)
        if not self.separable:
            self.first_node = self.row * axes.columns + self.column

    @staticmethod
    def _bracket(position: Array, count: int, cubic: bool) -> tuple[Index, list[Array]]:
        """The first node of each stencil along one axis, and the weights of all its nodes."""
        reach = int(cubic)
        below = np.fmin(np.fmax(np.floor(position), reach), count - 2 - reach)
        weights = (cubic_weights if cubic else linear_weights)(position - below)
        return below.astype(np.intp) - reach, weights

    def _gather(self, values: Array, down: int, across: int) -> Array:
        return values.ravel()[down * self.axes.columns + across :].take(self.first_node)

    def interpolate(self, values: Array) -> Array:
        if not self.separable:
            return weighted_sum(
                self.column_weights,
                lambda j: weighted_sum(self.row_weights, lambda i: self._gather(values, i, j)),
            )
        row, column = self.row.ravel(), self.column.ravel()
        window = values[:, column.min() : column.max() + len(self.column_weights)]
        strip = weighted_sum(self.row_weights, lambda i: window[row + i])
        column = column - column.min()
        return weighted_sum(self.column_weights, lambda j: strip.take(column + j, axis=-1))

    def blend(
        self,
        maps: Sequence[Array],
        at_place: Callable[[Sequence[Array]], Array],
        at_node: Callable[[Sequence[Array]], Sequence[Array]] = lambda values: values,
    ) -> Array:
        """Interpolate bilinearly what `at_place(at_node(maps))` gives at the four corners.

        `at_node` may not depend on the place, and so runs only once for each node of a grid.
        """
        if self.separable:
            rows, row = np.unique([self.row.ravel(), self.row.ravel() + 1], return_inverse=True)
            columns, column = np.unique(
                [self.column.ravel(), self.column.ravel() + 1], return_inverse=True
            )
            nodes = at_node([values[rows][:, columns] for values in maps])
            sides = [[values.take(side, axis=-1) for values in nodes] for side in column]

            def corner(i: int, j: int) -> Array:
                return at_place([values.take(row[i], axis=-2) for values in sides[j]])
        else:

            def corner(i: int, j: int) -> Array:
                return at_place(at_node([self._gather(values, i, j) for values in maps]))

        return weighted_sum(
            self.column_weights, lambda j: weighted_sum(self.row_weights, lambda i: corner(i, j))
        )


def between_levels(at_level: Callable[[int], Array], exceedance: Array) -> Array:
    """Interpolate in log p between the maps' levels, and hold the end levels beyond them."""
    position = np.interp(np.log(exceedance), LOG_LEVELS, np.arange(len(LEVELS)))
    known = np.nan_to_num(position)
    lower, upper = np.floor(known).astype(np.intp), np.ceil(known).astype(np.intp)
    needed = np.flatnonzero(np.bincount(np.concatenate([lower.ravel(), upper.ravel()])))
    if len(needed) == 1:
        return at_level(int(needed[0])) + 0 * position

    stack = np.stack([at_level(int(level)) for level in needed])

    def pick(level: Index) -> Array:
        return np.choose(np.searchsorted(needed, level), stack)

    below = pick(lower)
    return below + (position - lower) * (pick(upper) - below)
