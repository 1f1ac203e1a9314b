"""A method's `where`."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from geoprop.companions import is_companion
from geoprop.errors import InputError
from geoprop.geometry.frames import (
    FINEST,
    LAT_ATTRS,
    LON_ATTRS,
    Frame,
    Gridded,
    crs_variable,
    require_frame,
    unstacked,
    variables,
    with_fixed_places,
)
from geoprop.geometry.grid import REGION_MASK, region_mask
from geoprop.geometry.regions import region_of
from geoprop.marks import is_marks, own_variables
from geoprop.meaning import Meaning
from geoprop.readers.angles import check_coordinates
from geoprop.tables.own_times import times_in_columns
from geoprop.times import in_utc, time_coordinate

Where: TypeAlias = xr.Dataset | xr.DataArray | tuple[float, float] | None

PROJECTION_CHUNK = 512


@dataclass(frozen=True)
class Places:
    source: Gridded
    frame: Frame
    lat: xr.Variable
    lon: xr.Variable
    coords: dict[str, xr.Variable]  # what the results carry
    mask: xr.Variable | None
    chunks: dict[str, int]  # the largest that the caller wants
    region: dict[str, str]  # the attributes that describe it in the results
    is_pair: bool = False  # it was given as a latitude and a longitude, for a result at once

    @property
    def sizes(self) -> dict[str, int]:
        return {dim: self.source.sizes[dim] for dim in self.frame.dims}

    @property
    def columns(self) -> dict[str, xr.Variable]:
        """Return the columns of a list of sites. A grid has none."""
        listed = len(self.frame.dims) == 1
        return {name: v for name, v in self.coords.items() if listed and v.dims == self.frame.dims}

    @cached_property
    def times(self) -> xr.DataArray | None:
        """Return each place's own time, as on a track or in a list of observations."""
        found = time_coordinate(self.source)
        if found is not None and set(found.dims) <= set(self.frame.dims):
            # A grid's single time says only where the grid was taken from.
            return found if found.ndim or not self.frame.is_grid else None
        return times_in_columns(self.attached)

    @property
    def attached(self) -> dict[str, xr.Variable]:
        """Return the coordinates and variables that run along the places alone."""
        found = variables(self.source).items()
        return {name: v for name, v in found if v.ndim and set(v.dims) <= set(self.frame.dims)}

    def label(self, index: int) -> str:
        names = self.coords.get("name")
        return f"Site {index + 1}" + ("" if names is None else f" ({names.values[index]})")


def one_place(lat: Any, lon: Any) -> Places:
    y, x = (np.array(value, float) for value in (lat, lon))
    check_coordinates(y, x, lambda _: "where: ")
    coords = {"lat": xr.Variable((), y, LAT_ATTRS), "lon": xr.Variable((), x, LON_ATTRS)}
    source = xr.Dataset(coords=xr.Coordinates(coords, indexes={}))
    return Places(
        source,
        Frame("lat", "lon", (), False),
        coords["lat"],
        coords["lon"],
        coords,
        None,
        {},
        {},
        True,
    )


def is_pair(where: Any) -> bool:
    is_list = isinstance(where, tuple | list) or (isinstance(where, np.ndarray) and where.ndim == 1)
    return (
        is_list
        and len(where) == 2
        and all(isinstance(v, Real) and not isinstance(v, bool) for v in where)
    )


def read_places(where: Any) -> Places:
    if is_pair(where):
        return one_place(*where)
    if not isinstance(where, Gridded):
        raise InputError(
            f"where is a {type(where).__name__}, but must come from gp.grid or gp.sites, or be one "
            "place such as (51.5, -0.14), or an xarray object with latitude and longitude."
        )
    where = in_utc(with_fixed_places(unstacked(where)))
    frame = require_frame(where, "where")
    if frame.crs is None and frame.dims == ("y", "x") == (frame.y, frame.x):  # a raster in degrees
        where = where.drop_vars(["lat", "lon"], errors="ignore").rename(y="lat", x="lon")
        frame = Frame("lat", "lon", ("lat", "lon"), is_grid=True)
    found = variables(where)
    if not all(where.sizes[dim] for dim in frame.dims):
        raise InputError("where holds no places.")
    if any(found[name].dtype.kind not in "iuf" for name in (frame.y, frame.x)):
        raise InputError(f"where's {frame.y} and {frame.x} must be numbers.")

    coords = {
        name: variable.to_base_variable()
        for name, variable in found.items()
        if name in where.coords
        and variable.dims
        and set(variable.dims) <= set(frame.dims)
        and not (is_marks(variable) or is_companion(variable))
    }
    y, x = (as_floats(found[name], frame.is_scene) for name in (frame.y, frame.x))
    if frame.crs is None:
        lat, lon = y.load(), x.load()
        check_coordinates(lat.values, lon.values, lambda _: "where: ", not frame.is_grid)
        for name, attrs in ((frame.y, LAT_ATTRS), (frame.x, LON_ATTRS)):
            kept = {k: v for k, v in found[name].attrs.items() if k in ("spacing", FINEST)}
            coords[name] = xr.Variable(found[name].dims, found[name].values, kept | attrs)
    else:
        lat, lon = unproject(frame, y, x)
        coords |= {"lat": lat, "lon": lon, "crs": crs_variable(frame.crs)}
        for name, attrs in zip(("x", "y"), projected_attrs(frame), strict=True):
            coords[name] = xr.Variable(name, found[name].values, attrs)

    mask, region = found.get(REGION_MASK), {}
    if frame.is_grid and frame.crs is None:
        meaning = Meaning.of(where.attrs)
        if mask is None and meaning.region and (own := region_of(meaning)):  # it is a result
            mask = region_mask(own, lat.values, lon.values)
            mask.dims = frame.dims
            for values in own_variables(where):
                # An argument, or a field that has been changed, may be filled beyond its region.
                is_open = not values.encoding or "quantity" in values.encoding
                if is_open and set(frame.dims) <= set(values.dims):
                    valued = values.notnull().any([d for d in values.dims if d not in frame.dims])
                    mask = mask.copy(data=(mask | valued).data)
        if mask is not None:
            region = mask.encoding.get("region", {"region": "a mask"})
    if not frame.is_grid and np.isnan(lat.values.sum() + lon.values.sum()):
        known = lat.notnull() & lon.notnull()
        if not known.any():
            raise InputError("where holds no places: every latitude or longitude is NaN.")
        mask = known if mask is None else mask & known
    arrays = (
        [where.variable] if isinstance(where, xr.DataArray) else where.data_vars.variables.values()
    )
    chunks = {
        str(dim): max(sizes)
        for array in arrays
        if array is not found.get(REGION_MASK)
        for dim, sizes in array.chunksizes.items()
        if dim in frame.dims
    }
    wishes = where.encoding.get("chunks")  # a tuple there is how a Zarr store is laid out
    chunks |= wishes if isinstance(wishes, dict) else {}
    return Places(where, frame, lat, lon, coords, mask, chunks, region)


def as_floats(axis: xr.Variable, is_scene: bool) -> xr.Variable:
    """Return a coordinate as float64. A scene's float32 is widened only a block at a time."""
    values = axis.data if is_scene and axis.dtype.kind == "f" else axis.data.astype(float)
    return xr.Variable(axis.dims, values, axis.attrs)


def projected_attrs(frame: Frame) -> list[dict[str, str]]:
    assert frame.crs is not None
    by_axis = {attrs["axis"]: attrs for attrs in frame.crs.cs_to_cf()}
    return [by_axis.get("X", {}), by_axis.get("Y", {})]


def unproject(frame: Frame, y: xr.Variable, x: xr.Variable) -> tuple[xr.Variable, xr.Variable]:
    def lat_and_lon(y: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return frame.to_lon_lat(x, y)[::-1]

    lat, lon = xr.apply_ufunc(
        lat_and_lon,
        y.chunk(PROJECTION_CHUNK),
        x.chunk(PROJECTION_CHUNK),
        dask="parallelized",
        output_core_dims=[(), ()],
        output_dtypes=[float, float],
    )
    lat.attrs, lon.attrs = LAT_ATTRS, LON_ATTRS
    return lat, lon
