"""Interpolation along the last axis, where every cell has a column of its own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from geoprop.numerics.arrays import Array, Index


def pick(columns: NDArray[Any], index: Index) -> NDArray[Any]:
    """`columns[..., index]` cell by cell, broadcasting over the other axes."""
    rank = max(columns.ndim, index.ndim)
    return np.take_along_axis(
        columns[(None,) * (rank - columns.ndim)], index[(None,) * (rank - index.ndim)], axis=-1
    )


class Segments:
    """Where `points` fall among ascending `levels`. The end segments extend outwards."""

    def __init__(self, levels: Array, points: Array) -> None:
        last = levels.shape[-1] - 2
        index = np.zeros(points.shape, dtype=np.intp)
        for power in reversed(range(last.bit_length())):  # binary search
            trial = np.minimum(index + 2**power, last)
            index = np.where(pick(levels, trial) <= points, trial, index)
        below = pick(levels, index)
        self.index = index
        self.fraction = (points - below) / (pick(levels, index + 1) - below)

    def linear(self, values: Array) -> Array:
        below = pick(values, self.index)
        return below + self.fraction * (pick(values, self.index + 1) - below)

    def logarithmic(self, values: Array) -> Array:
        """Linear in the logarithm; linear in the value on a segment that touches zero."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            logarithm = self.linear(np.log(values))
        linear = np.maximum(self.linear(values), 0.0)
        return np.where(np.isfinite(logarithm), np.exp(logarithm), linear)
