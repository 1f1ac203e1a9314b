"""The types of arrays, and small operations on them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
Real: TypeAlias = Array | float

AT_ONCE = 2**20  # values of an array that may be too long to copy


def sin_degrees(angle: Real) -> Array:
    return np.sin(np.radians(angle))


def cos_degrees(angle: Real) -> Array:
    return np.cos(np.radians(angle))


def collapse(values: Array) -> Array:
    """Shrink an array of equal values to one, so that what follows from it is computed once."""
    first = values[(slice(1),) * values.ndim]
    return first if (values == first).all() else values


def first_uneven(values: np.ndarray) -> int | None:
    """The position of the first value that the step between the first two does not lead to."""
    for start in range(0, len(values), AT_ONCE):
        changed = np.diff(values[start : start + AT_ONCE + 1]) != values[1] - values[0]
        if changed.any():
            return start + 1 + int(changed.argmax())
    return None
