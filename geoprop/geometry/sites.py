"""Lists of places."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from geoprop import limits
from geoprop.errors import InputError
from geoprop.geometry.frames import LAT_ATTRS, LON_ATTRS
from geoprop.numerics import Array
from geoprop.readers.angles import check_coordinates, parse_degrees
from geoprop.times import without_zone
from geoprop.units import without_units


def sites(
    lat: ArrayLike, lon: ArrayLike, name: str | Sequence[str] | None = None, **columns: Any
) -> xr.Dataset:
    """Places along the dimension "site", for a method's `where`.

    `lat` and `lon` are in degrees. With names, `result.sel(site="Rome")` picks one. Other columns
    are carried into the results, and one named for a parameter gives each site its own value:
    `sites(lat, lon, antenna_diameter=[0.6, 1.2])`.

    Examples
    --------
    >>> towns = gp.sites([51.5, 41.9], [-0.14, 12.49], ["London", "Rome"])
    >>> gp.rain_height(towns)["rain_height"].sel(site="Rome").values.round(2).item()
    3.05
    """
    latitudes, longitudes = degrees("lat", lat, "NS"), degrees("lon", lon, "EW")
    limits.SITE_ROWS.check(latitudes.size, "The list of sites")
    coords = {
        "lat": xr.Variable("site", latitudes, LAT_ATTRS),
        "lon": column("lon", longitudes, latitudes.size, LON_ATTRS),
    }
    check_coordinates(latitudes, longitudes, lambda index: f"Site {index + 1}: ")
    if name is not None:
        names = np.atleast_1d(np.asarray(name, dtype=object))
        names = np.array([str(entry) for entry in names], dtype=object)
        coords["site"] = coords["name"] = column(
            "name", names, latitudes.size, {"long_name": "site"}
        )
    if isinstance(index := getattr(lat, "index", None), pd.DatetimeIndex):  # the columns of a track
        columns = {"time": without_zone(index)} | columns
    for key, values in columns.items():
        values, units = without_units(values)
        repeated = (
            [values] * latitudes.size
            if np.isscalar(values) or getattr(values, "ndim", 1) == 0
            else values
        )
        attrs = values.attrs if isinstance(values, xr.DataArray) else {}
        attrs = attrs | ({"units": units} if units else {})
        coords[key] = column(key, repeated, latitudes.size, attrs)
    return xr.Dataset(coords=coords)


def degrees(key: str, values: ArrayLike, hemispheres: str) -> Array:
    values, units = without_units(values)
    if units and not units.startswith("degree"):
        raise InputError(f"{key} is in {units}, but must be in degrees.")
    try:
        array = np.atleast_1d(values)
        if array.dtype.kind in "UO":
            array = np.array([parse_degrees(value, hemispheres) for value in array.tolist()])
        if array.dtype.kind not in "iuf" or array.ndim != 1 or not array.size:
            raise ValueError("it must be a number, or a list of numbers.")
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    return array.astype(float)


def column(key: str, values: Any, count: int, attrs: dict[str, Any]) -> xr.Variable:
    array = np.array(values, dtype=object if np.asarray(values, dtype=object).ndim != 1 else None)
    if array.shape != (count,):
        raise InputError(f"{key} has {array.size} values, but lat has {count}.")
    return xr.Variable("site", array, attrs)
