"""Coordinate reference systems, and points moved between them."""

from functools import lru_cache

import numpy as np
import pyproj

from geoprop.errors import InputError
from geoprop.numerics import Array

WGS84 = pyproj.CRS.from_epsg(4326)


@lru_cache(maxsize=32)
def transformer(source: str, target: str) -> pyproj.Transformer:
    """Building one takes far longer than moving a polygon with it."""
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


def transform(source: pyproj.CRS, target: pyproj.CRS, x: Array, y: Array) -> tuple[Array, Array]:
    """Points in another CRS, with NaN for those that have no place in it."""
    x, y = np.broadcast_arrays(x, y)
    # A second point keeps pyproj from taking a single one for a scalar.
    moved = transformer(source.srs, target.srs).transform(np.append(x, 0), np.append(y, 0))
    x, y = (np.where(np.isfinite(v), v, np.nan)[:-1].reshape(x.shape) for v in moved)
    return x, y


def is_lon_lat(crs: pyproj.CRS) -> bool:
    """Whether coordinates in `crs` can pass for WGS84's; datums differ by a few hundred metres."""
    return (
        crs.is_geographic
        and not crs.is_derived
        and crs.axis_info[0].unit_name.lower().startswith("degree")
        and (crs.prime_meridian is None or crs.prime_meridian.longitude == 0)
    )


def to_lon_lat(points: Array, crs: pyproj.CRS) -> Array:
    if crs.equals(WGS84, ignore_axis_order=True):
        return points
    try:
        return np.column_stack(transform(crs, WGS84, points[:, 0], points[:, 1]))
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{crs.name} cannot be related to WGS84: {error}") from None
