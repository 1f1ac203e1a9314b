"""Interpolation on the maps' regular grids, as ITU-R P.1144 prescribes it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array, Index
from geoprop.numerics.arrays import shaped_like

COARSE = 0.6  # degrees between a map's nodes
LEAST_SEA = 0.2  # the share of cells at sea level from which it pays to treat them apart

AtNode = Callable[[Sequence[Array]], Sequence[Array]]
AtHeight = Callable[[Sequence[Array], Array], Array]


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
    """Each term must be a new array, since it is scaled in place where its shape allows."""

    def scaled(number: int) -> Array:
        values, weight = term(number), weights[number]
        values = values.astype(float, copy=False)  # faster than a product of mixed types
        fits = values.shape == np.broadcast(values, weight).shape
        return np.multiply(values, weight, out=values if fits else None)

    total = scaled(0)
    for number in range(1, len(weights)):
        total += scaled(number)
    return total


def over_nodes(
    down: Sequence[Array], across: Sequence[Array], node: Callable[[int, int], Array]
) -> Array:
    return weighted_sum(across, lambda j: weighted_sum(down, lambda i: node(i, j)))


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
        """A coarse map goes along its few rows first, and a fine one down its columns."""
        is_coarse, gather = self.axes.step > COARSE, partial(self._gather, values)
        if not self.separable and is_coarse:
            return over_nodes(self.column_weights, self.row_weights, lambda j, i: gather(i, j))
        if not self.separable:
            return over_nodes(self.row_weights, self.column_weights, gather)
        row, column = self.row.ravel(), self.column.ravel()
        if is_coarse:
            rows = values[row.min() : row.max() + len(self.row_weights)]
            strip = weighted_sum(self.column_weights, lambda j: rows.take(column + j, axis=-1))
            return weighted_sum(
                self.row_weights, lambda i: strip.take(row - row.min() + i, axis=-2)
            )
        window = values[:, column.min() : column.max() + len(self.column_weights)]
        strip = weighted_sum(self.row_weights, lambda i: window[row + i])
        column = column - column.min()
        return weighted_sum(self.column_weights, lambda j: strip.take(column + j, axis=-1))

    def blend(
        self,
        maps: Sequence[Array],
        at_height: AtHeight,
        height: Array,
        at_node: AtNode = lambda values: values,
        *,
        by_height_alone: bool = True,
    ) -> Array:
        """Interpolate bilinearly what `at_height(at_node(maps), height)` gives at the corners.

        On a grid `at_node` runs once for each node. So does `at_height` for all the cells at sea
        level, unless it depends on the cell through more than its height. Any other value that
        belongs to the cell, such as a day, can stand in for the height.
        """
        if not self.separable:

            def corner(i: int, j: int) -> Array:
                return at_height(at_node([self._gather(values, i, j) for values in maps]), height)

            return over_nodes(self.row_weights, self.column_weights, corner)

        nodes = Nodes(self, maps, at_node)
        if by_height_alone and height.shape[-2:] == (1, 1):
            return nodes.interpolate(at_height(nodes.values, height))
        if by_height_alone and height.shape == self.shape and (height == 0).mean() > LEAST_SEA:
            blended = nodes.interpolate(at_height(nodes.values, np.zeros((1,) * height.ndim)))
            land = np.flatnonzero(height)
            flatten(blended)[..., land] = nodes.at_cells(land, at_height, height)
            return blended
        return nodes.at_every_cell(at_height, height)


class Scaled:
    """Bilinear interpolation of maps whose nodes are first multiplied by `factor(node, height)`.

    That is 1 at a height of 0, and `node` is the value of the map `scale`. The weights are worked
    out once for all the maps, and only where there is a height.
    """

    def __init__(
        self, stencil: Stencil, scale: Array, height: Array, factor: Callable[[Array, Array], Array]
    ) -> None:
        self.stencil, self.shape = stencil, np.broadcast_shapes(stencil.shape, height.shape)
        self.raised = np.broadcast_to(height != 0, self.shape)

        def own(values: np.ndarray) -> np.ndarray:
            return np.broadcast_to(values, self.shape)[self.raised]

        columns, height = stencil.axes.columns, own(height)
        first = own(stencil.row * columns + stencil.column)
        down, across = (
            list(map(own, weights)) for weights in (stencil.row_weights, stencil.column_weights)
        )
        self.nodes = [first + (i * columns + j) for i in (0, 1) for j in (0, 1)]
        plain = (row * column for row in down for column in across)
        self.weights = [
            weight * factor(scale.take(node), height)
            for weight, node in zip(plain, self.nodes, strict=True)
        ]

    def interpolate(self, values: Array) -> Array:
        result = self.stencil.interpolate(values)
        if result.shape != self.shape:
            result = np.broadcast_to(result, self.shape).copy()
        result[self.raised] = weighted_sum(self.weights, lambda n: values.take(self.nodes[n]))
        return result


def flatten(grid: Array) -> Array:
    return grid.reshape(*grid.shape[:-2], -1)


class Nodes:
    """The nodes that a rectilinear grid needs, with what has been worked out at them."""

    def __init__(self, stencil: Stencil, maps: Sequence[Array], at_node: AtNode) -> None:
        self.weights = stencil.row_weights, stencil.column_weights
        (rows, self.row), (columns, self.column) = (
            np.unique([first.ravel(), first.ravel() + 1], return_inverse=True)
            for first in (stencil.row, stencil.column)
        )
        self.width = len(columns)
        self.values = at_node([values[rows].take(columns, axis=1) for values in maps])

    def interpolate(self, values: Array) -> Array:
        strip = weighted_sum(self.weights[0], lambda i: values.take(self.row[i], axis=-2))
        return weighted_sum(self.weights[1], lambda j: strip.take(self.column[j], axis=-1))

    def at_every_cell(self, at_height: AtHeight, height: Array) -> Array:
        sides = [[values.take(side, axis=-1) for values in self.values] for side in self.column]

        def corner(i: int, j: int) -> Array:
            return at_height([values.take(self.row[i], axis=-2) for values in sides[j]], height)

        return over_nodes(*self.weights, corner)

    def at_cells(self, cells: Index, at_height: AtHeight, height: Array) -> Array:
        y, x = np.divmod(cells, height.shape[-1])
        heights = flatten(height).take(cells, axis=-1)

        def corner(i: int, j: int) -> Array:
            node = self.row[i][y] * self.width + self.column[j][x]
            return at_height([flatten(v).take(node, axis=-1) for v in self.values], heights)

        down, across = self.weights
        return over_nodes([w.take(y) for w in down], [w.take(x) for w in across], corner)


def between_levels(
    at_level: Callable[[int], Array], levels: Sequence[float], exceedance: Array
) -> Array:
    """Interpolate in log p between the maps' levels, and hold the end levels beyond them."""
    if exceedance.size == 1 and exceedance.item() in levels:
        return at_level(levels.index(exceedance.item()))
    position = np.interp(np.log(exceedance), np.log(levels), np.arange(len(levels)))
    known = np.nan_to_num(position, nan=np.nan_to_num(np.fmin.reduce(position, axis=None)))
    lower, upper = np.floor(known).astype(np.intp), np.ceil(known).astype(np.intp)
    needed = np.flatnonzero(np.bincount(np.concatenate([lower.ravel(), upper.ravel()])))
    if len(needed) == 1:
        values = at_level(int(needed[0]))
        return values if position.size == 1 and position == known else shaped_like(values, position)

    stack = np.stack([at_level(int(level)) for level in needed])
    cell = np.arange(stack[0].size).reshape(stack.shape[1:])
    start = np.zeros(len(levels), dtype=np.intp)
    start[needed] = np.arange(len(needed)) * cell.size

    def pick(level: Index) -> Array:
        return stack.take(start.take(level) + cell)

    below = pick(lower)
    return below + (position - lower) * (pick(upper) - below)
