"""The types of arrays, and small operations on them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
Real: TypeAlias = Array | float


def sin_degrees(angle: Real) -> Array:
    return np.sin(np.radians(angle))


def cos_degrees(angle: Real) -> Array:
    return np.cos(np.radians(angle))


def collapse(values: Array) -> Array:
    """Shrink an array of equal values to one, so that what follows from it is computed once."""
    first = values[(slice(1),) * values.ndim]
    return first if (values == first).all() else values
