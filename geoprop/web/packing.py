"""Arrays as short text for a page. `unpack` and `decimal` in view.js undo these."""

import base64
import zlib
from typing import Any

import numpy as np

from geoprop.numerics import Array

BLANK, ZERO, INFINITE = range(3)
EXPONENT_OFFSET = 400  # keeps every other code above those three


def packed(integers: np.ndarray) -> dict[str, Any]:
    """Steps from one to the next, with their signs folded in, in planes of bytes and deflated."""
    steps = np.diff(integers.ravel().astype(np.int64), prepend=0).view(np.int64)
    folded = ((steps << 1) ^ (steps >> 63)).astype("<u8")
    planes = max((int(folded.max(initial=0)).bit_length() + 7) // 8, 1)
    deflater = zlib.compressobj(strategy=zlib.Z_RLE)
    deflated = deflater.compress(folded.view(np.uint8).reshape(-1, 8).T[:planes].tobytes())
    return {"planes": planes, "data": base64.b64encode(deflated + deflater.flush()).decode()}


def decimals(values: Array, digits: int) -> dict[str, Any]:
    """Rounded here to the digits that the page shows, so that none is rounded twice."""
    size = np.abs(values).astype(float).ravel()
    usual = (size > 1e-290) & (size < np.inf)
    exponent = np.floor(np.log10(size, out=np.zeros(size.shape), where=usual)) - (digits - 1)
    least = int(exponent.min(initial=0))
    units = 10.0 ** np.arange(least, exponent.max(initial=0) + 1)
    mantissa = np.rint(size / units.take(exponent.astype(int) - least))
    codes = (exponent + EXPONENT_OFFSET) * (10**digits + 1) + mantissa
    others = np.select([np.isnan(size), np.isinf(size)], [BLANK, INFINITE], ZERO)
    signed = np.where(usual, codes, others) * np.where(values.ravel() < 0, -1, 1)
    return packed(signed) | {"digits": digits}
