"""How an xarray object is tied to the Earth."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyproj
import xarray as xr

from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.readers.gridded import LATITUDE_NAMES, LONGITUDE_NAMES
from geoprop.readers.projections import WGS84, is_lon_lat, transform

Gridded = xr.Dataset | xr.DataArray

FINEST = "finest_spacing"  # the attribute of an axis that is coarser only where nothing is lost
LAT_ATTRS = {"standard_name": "latitude", "long_name": "latitude", "units": "degrees_north"}
LON_ATTRS = {"standard_name": "longitude", "long_name": "longitude", "units": "degrees_east"}


@dataclass(frozen=True)
class Frame:
    """The coordinates that locate an object: latitude and longitude, unless there is a `crs`."""

    y: str
    x: str
    dims: tuple[str, ...]
    is_grid: bool  # y and x each have a dimension of their own
    crs: pyproj.CRS | None = None

    @property
    def is_scene(self) -> bool:
        """Return whether latitude and longitude vary along rows and columns, as a radar's do."""
        return not self.is_grid and len(self.dims) == 2

    def to_lon_lat(self, x: Array, y: Array) -> tuple[Array, Array]:
        return (x, y) if self.crs is None else transform(self.crs, WGS84, x, y)

    def from_lon_lat(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        return (lon, lat) if self.crs is None else transform(WGS84, self.crs, lon, lat)


def variables(data: Gridded) -> dict[str, xr.Variable]:
    found = data.variables if isinstance(data, xr.Dataset) else data.coords.variables
    return {str(name): variable for name, variable in found.items()}


def find_crs(data: Gridded) -> pyproj.CRS | None:
    for name, variable in variables(data).items():
        if variable.ndim == 0 and {"crs_wkt", "spatial_ref", "grid_mapping_name"} & set(
            variable.attrs
        ):
            try:
                return pyproj.CRS.from_cf(variable.attrs)
            except (pyproj.exceptions.CRSError, KeyError) as error:
                raise InputError(f"The grid mapping {name!r} cannot be read: {error}") from None
    return None


def find_name(data: Gridded, names: tuple[str, ...], attrs: dict[str, str]) -> str | None:
    found, side = variables(data), attrs["units"].removeprefix("degrees_")
    by_name = (name for known in names for name in found if name.casefold() == known)
    by_attribute = (
        name
        for name, variable in found.items()
        if name in data.coords
        and (
            variable.attrs.get("standard_name") == attrs["standard_name"]
            or re.fullmatch(
                f"degrees?[_ ]?({side}|{side[0]})", str(variable.attrs.get("units")).lower()
            )
        )
    )
    return next(by_name, None) or next(by_attribute, None)


def find_frame(data: Gridded) -> Frame | None:
    if not (found := variables(data)):
        return None
    crs = find_crs(data)
    has_axes = all(name in found and name in data.dims for name in ("y", "x"))
    if crs is not None and has_axes:
        return Frame("y", "x", ("y", "x"), True, None if is_lon_lat(crs) else crs)
    lat = find_name(data, LATITUDE_NAMES, LAT_ATTRS)
    lon = find_name(data, LONGITUDE_NAMES, LON_ATTRS)
    if lat is None or lon is None:
        return None
    dims = tuple(dict.fromkeys(map(str, found[lat].dims + found[lon].dims)))
    return Frame(lat, lon, dims, found[lat].ndim == found[lon].ndim == 1 and len(dims) == 2)


def require_frame(data: Gridded, subject: str) -> Frame:
    frame = find_frame(data)
    if frame is None:
        raise InputError(
            f"{subject} has no latitude and longitude coordinates, "
            "nor x and y with a coordinate reference system."
        )
    return frame


def dataset_of(
    variables: Mapping[Any, xr.Variable],
    coords: Mapping[Any, xr.Variable],
    attrs: Mapping[Any, Any],
) -> xr.Dataset:
    """A lazy coordinate stays lazy, where xarray would load it to make it an index."""
    lazy = {name: coord for name, coord in coords.items() if coord.dims == (name,) and coord.chunks}
    dataset = xr.Dataset(variables, {n: c for n, c in coords.items() if n not in lazy}, attrs)
    return dataset.assign_coords(xr.Coordinates(lazy, indexes={})) if lazy else dataset


def unstacked(data: Any) -> Any:
    """With the levels of any stacked dimension as plain coordinates along it."""
    stacked = [dim for dim in data.dims if dim in data.indexes and data.indexes[dim].nlevels > 1]
    return data.reset_index(stacked) if stacked else data


def with_fixed_places(data: Any) -> Any:
    """WRF repeats its latitudes and longitudes at every time, although they do not move."""
    frame = find_frame(data)
    if frame is None or len(frame.dims) != 3 or frame.dims[0].casefold() != "time":
        return data
    own = {name: data[name].variable for name in (frame.y, frame.x)}
    if not all(v.ndim == 3 and v[0].compute().equals(v[-1].compute()) for v in own.values()):
        return data
    return data.assign_coords({name: variable[0] for name, variable in own.items()})


def crs_variable(crs: pyproj.CRS | None) -> xr.Variable:
    return xr.Variable((), np.int32(0), (crs or WGS84).to_cf())


def wrap(lon: Any, west: float = -180.0) -> Any:
    """Longitudes in the 360 degrees from `west`. Those already there keep every digit."""
    return lon - 360 * np.floor((lon - west) / 360)


def spacing_of(axis: xr.DataArray) -> float | None:
    """The signed step of an evenly spaced axis."""
    values = axis.to_numpy().astype(float)
    if values.size == 1:
        return axis.attrs.get("spacing")
    step = (values[-1] - values[0]) / (values.size - 1)
    return float(step) if step and np.allclose(np.diff(values), step, rtol=5e-3, atol=0) else None


def evened(data: Any, frame: Frame) -> Any:
    """Return an ascending grid with each axis that was refined in parts at its finest all over."""
    for name in (frame.y, frame.x):
        axis = data[name]
        if FINEST in axis.attrs and spacing_of(axis) is None:
            first, last = axis.values[[0, -1]]
            even = np.linspace(first, last, round((last - first) / axis.attrs[FINEST]) + 1)
            data = data.sel({name: even}, method="nearest").assign_coords({name: even})
    return data


def cell_edges(axis: xr.DataArray) -> Array:
    """The boundaries of the cells along an ordered axis."""
    centres = axis.to_numpy().astype(float)
    if centres.size == 1:
        return centres + np.array([-0.5, 0.5]) * axis.attrs.get("spacing", 1e-3)
    padded = np.concatenate([2 * centres[:1] - centres[1], centres, 2 * centres[-1:] - centres[-2]])
    return (padded[1:] + padded[:-1]) / 2


def eastward_order(lon: Array) -> tuple[np.ndarray, Array]:
    """Indices that put longitudes in one unbroken eastward run, and their values along it.

    The run starts after the widest gap, or at 180 W if there is none. A repeated seam is dropped.
    """
    _, order = np.unique(np.round(wrap(lon), 9), return_index=True)
    values = wrap(lon[order])
    gaps = np.diff(values, prepend=values[-1] - 360)
    start = int(np.argmax(gaps)) if gaps.max() > 1.5 * gaps[0] else 0
    values[:start] += 360
    return np.roll(order, -start), np.roll(values, -start)


def ascending(data: Any, frame: Frame) -> Any:
    """A grid with both axes ascending, and its longitudes in one run as GIS tools expect them."""
    y, x = (data[name].to_numpy().astype(float) for name in (frame.y, frame.x))
    rows = np.argsort(y)
    columns, values = eastward_order(x) if frame.crs is None else (np.argsort(x), np.sort(x))
    for dim, order in zip(frame.dims, (rows, columns), strict=True):
        straight = np.arange(data.sizes[dim])
        if np.array_equal(order, straight[::-1]):
            data = data.isel({dim: slice(None, None, -1)})
        elif not np.array_equal(order, straight):
            data = data.isel({dim: order})
    return data.assign_coords({frame.x: (frame.dims[1], values, data[frame.x].attrs)})
