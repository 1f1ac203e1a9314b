"""The types of arrays, and small operations on them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
Real: TypeAlias = Array | float

AT_ONCE = 2**20  # values of an array that may be too long to copy


def sin_degrees(angle: Real) -> Array:
    return np.sin(np.multiply(angle, np.pi / 180))  # the same as np.radians, but faster


def cos_degrees(angle: Real) -> Array:
    return np.cos(np.multiply(angle, np.pi / 180))


def power(base: Real, exponent: Real) -> Array:
    """For a positive exponent. Without AVX-512, `**` takes half as long again."""
    with np.errstate(divide="ignore"):
        return np.exp(exponent * np.log(base))


def sparing_zeros(function: Callable[[Array], Array], values: Array) -> Array:
    """An elementwise function of heights, which is worked out just once for all the sea."""
    others = np.flatnonzero(values)
    found = function(np.append(0, values.take(others)))
    result = np.full(values.shape, found[0])
    result.put(others, found[1:])
    return result


def once_for_each(function: Callable[[Index], np.ndarray], keys: Index) -> np.ndarray:
    """Return an elementwise function of integers, from a table if they must repeat.

    The function may add leading axes, and must accept any integer between two of the keys.
    """
    low, high = keys.min(), keys.max()
    if high - low >= keys.size:
        return function(keys)
    return function(np.arange(low, high + 1)).take(keys - low, axis=-1)


def collapse(values: Array) -> Array:
    """Shrink an array of equal values to one, so that what follows from it is computed once."""
    values = np.asarray(values)
    first = values[(slice(1),) * values.ndim]
    return first if (values == first).all() else values


def first_uneven(values: np.ndarray) -> int | None:
    """The position of the first value that the step between the first two does not lead to."""
    for start in range(0, len(values), AT_ONCE):
        changed = np.diff(values[start : start + AT_ONCE + 1]) != values[1] - values[0]
        if changed.any():
            return start + 1 + int(changed.argmax())
    return None


def shaped_like(values: Array, other: Array) -> Array:
    """Return `values` broadcast against `other`, and NaN wherever that is not finite."""
    return values + 0 * other
