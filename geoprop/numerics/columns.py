"""Interpolation along the last axis, where every cell has a column of its own."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from geoprop.numerics.arrays import Array, Index

LONG_ROW = 256  # points, from which it pays to look for the levels among them


def starts(columns: NDArray[Any]) -> Index:
    """Of each column, in the flattened array."""
    *cells, length = columns.shape
    return np.arange(0, math.prod(cells) * length, length).reshape(*cells, 1)


def pick(columns: NDArray[Any], index: Index) -> NDArray[Any]:
    """`columns[..., index]` cell by cell, broadcasting over the other axes."""
    return columns.take(starts(columns) + index)


def distinct(columns: Array) -> Array:
    """Each column's different values, ascending. The shorter ones repeat their last."""
    columns = np.sort(columns)
    repeated = np.diff(columns, prepend=-np.inf) <= 0
    longest = max((~repeated).sum(axis=-1).max(), 2)
    return np.sort(np.where(repeated, columns[..., -1:], columns))[..., :longest]


def count_below(columns: Array, points: Array, below: np.ufunc) -> Index:
    """How many values of its own ascending column are `below` each point, by a binary search."""
    columns, length = np.ascontiguousarray(columns), columns.shape[-1]
    if not length:
        return np.zeros(np.broadcast_shapes((*columns.shape[:-1], 1), points.shape), np.intp)
    return count_from(starts(columns), length, lambda flat: below(columns.take(flat), points))


def count_from(first: Index, length: int, holds: Callable[[Index], NDArray[np.bool_]]) -> Index:
    """Return for how many of `length` positions, from each `first` on, something still holds."""
    flat = before = first - 1
    for power in reversed(range(length.bit_length())):
        trial = np.minimum(flat + 2**power, before + length)
        flat = np.where(holds(trial), trial, flat)
    return flat - before


def is_long_and_ascending(points: Array) -> bool:
    """A row that is all NaN passes."""
    if points.shape[-1] < LONG_ROW:
        return False
    rising = (points[..., 1:] >= points[..., :-1]).all(axis=-1)
    return bool(np.isnan(points[~rising]).all())


class Segments:
    """Where `points` fall among ascending `levels`. The end segments extend outwards.

    Of equal levels, the first ends a segment, so a column may be padded by repeating its last.
    """

    def __init__(self, levels: Array, points: Array) -> None:
        first, inner = starts(levels), levels[..., 1:-1]
        if first.size == 1:
            flat = first + np.searchsorted(inner.ravel(), points)
        elif points.shape[:-1] == levels.shape[:-1] and is_long_and_ascending(points):
            ends = count_below(points, inner, np.less_equal)  # so look for the few among the many
            counts = np.diff(ends, prepend=0, append=points.shape[-1])
            flat = (
                (first + np.arange(counts.shape[-1])).repeat(counts.ravel()).reshape(points.shape)
            )
        else:
            flat = first + count_below(inner, points, np.less)
        below = levels.take(flat)
        self.index = flat - first
        self.fraction = (points - below) / (levels.take(flat + 1) - below)

    def linear(self, values: Array) -> Array:
        flat = starts(values) + self.index
        below = values.take(flat)
        return below + self.fraction * (values.take(flat + 1) - below)

    def logarithmic(self, values: Array) -> Array:
        """Linear in the logarithm; linear in the value on a segment that touches zero."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            logarithm = self.linear(np.log(values))
        if (finite := np.isfinite(logarithm)).all():
            return np.exp(logarithm)
        return np.where(finite, np.exp(logarithm), np.maximum(self.linear(values), 0.0))


@cache
def gauss_shares(order: int) -> Array:
    return (leggauss(order)[0] + 1) / 2


def newton_form(at_nodes: Iterable[Array]) -> list[Array]:
    """The divided differences of values at the `gauss_shares`."""
    terms = list(at_nodes)
    shares = gauss_shares(len(terms))
    for span in range(1, len(terms)):
        for n in reversed(range(span, len(terms))):
            terms[n] = (terms[n] - terms[n - 1]) / (shares[n] - shares[n - span])
    return terms


class Pieces:
    """Polynomials between ascending edges, each through its values at `order` Gauss nodes."""

    def __init__(self, edges: Array, order: int) -> None:
        self.edges, self.shares = edges, gauss_shares(order)
        nodes = edges[..., :-1, None] + np.diff(edges)[..., None] * self.shares
        self.nodes = nodes.reshape(*edges.shape[:-1], -1)

    def locate(self, points: Array) -> Segments:
        return Segments(self.edges, points)

    def interpolate(self, segments: Segments, *at_nodes: Array) -> Iterator[Array]:
        order = len(self.shares)
        offsets = [segments.fraction - share for share in self.shares[:-1]]
        for values in at_nodes:
            terms = newton_form(values[..., n::order] for n in range(order))
            flat = starts(terms[-1]) + segments.index
            total = terms[-1].take(flat)
            for term, offset in zip(terms[-2::-1], offsets[::-1], strict=True):
                total *= offset
                total += term.take(flat)
            yield total
