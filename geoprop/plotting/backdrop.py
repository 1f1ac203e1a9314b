"""Land and sea, where a map has nothing else to show."""

import numpy as np
import xarray as xr
from matplotlib import colors

from geoprop.geometry.countries import land_rings
from geoprop.geometry.frames import Frame, wrap
from geoprop.geometry.regions import region_of
from geoprop.geometry.scanlines import enclosed
from geoprop.meaning import Meaning
from geoprop.numerics import Array, Mask

LAND, SEA = "#efece6", "#d7e7f2"
STEPS = 1500  # along each axis of the lattice that the land is looked up in


def is_land(lon: Array, lat: Array) -> Mask:
    """Return which of the points of a picture are on land."""
    west = -180 if np.ptp(wrap(lon)) <= np.ptp(wrap(lon, 0)) else 0
    lon = wrap(lon, west)
    y, x = (np.linspace(at.min(), at.max() + 1e-9, STEPS) for at in (lat, lon))
    land = enclosed(land_rings(), y, x)
    if west == 0:
        land |= enclosed(land_rings(), y, x - 360)
    row, column = (
        np.rint((at - own[0]) / (own[1] - own[0])).astype(int) for at, own in ((lat, y), (lon, x))
    )
    return land[row, column]


def backdrop(lon: Array, lat: Array, wanted: Mask | bool = True) -> np.ndarray:
    """Return the colours, as bytes, of the wanted pixels. Others are transparent."""
    painted = np.zeros((*lon.shape, 4), np.uint8)
    if (wanted := wanted & np.isfinite(lon + lat)).any():
        shades = np.rint(255 * colors.to_rgba_array([SEA, LAND])).astype(np.uint8)
        painted[wanted] = shades[1 * is_land(lon[wanted], lat[wanted])]
    return painted


def beyond_region(data: xr.DataArray, frame: Frame) -> Mask:
    """Return the cells of a grid that are outside its region, as opposed to lacking a value."""
    meaning, shape = Meaning.of(data), tuple(data.sizes[dim] for dim in frame.dims)
    if not meaning.region:
        return np.zeros(shape, dtype=bool)
    blank = data.isnull().all(set(data.dims) - set(frame.dims)).transpose(*frame.dims).to_numpy()
    if region := region_of(meaning):
        row, column = np.nonzero(blank)
        lon, lat = frame.to_lon_lat(data[frame.x].values[column], data[frame.y].values[row])
        blank[row, column] = ~region.contains(lat, lon)
    return blank
