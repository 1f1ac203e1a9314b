"""How a result is stored in NetCDF and Zarr."""

import datetime as dt
import math
import re
import unicodedata
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr

from geoprop.geometry.frames import crs_variable, eastward_order, find_crs, find_frame, spacing_of
from geoprop.marks import is_marks, with_marks_apart
from geoprop.meaning import Meaning
from geoprop.numerics.arrays import AT_ONCE, first_uneven
from geoprop.results.districts import packed
from geoprop.results.labels import validity
from geoprop.results.rows import checked_switch
from geoprop.results.stored import OUTPUT_FORMAT
from geoprop.results.streaming import lazily
from geoprop.times import is_time
from geoprop.version import __version__

NO_FLAG = np.int8(-1)
TIME_UNITS = {
    f"{prefix}seconds": np.timedelta64(10**digits, "ns")
    for prefix, digits in (("", 9), ("milli", 6), ("micro", 3), ("nano", 0))
}
# CF allows only what UDUNITS can parse, and that has no "dB".
CF_UNITS = {
    "dB": "0.1 lg(re 1)",
    "dB km-1": "km-1",
    "dB m2 kg-1": "m2 kg-1",
    "dB s-1": "s-1",
    "s dB-1": "s",
    "dBi": "0.1 lg(re 1)",
    "dBW": "0.1 lg(re 1 W)",
    "dBW m-2": "0.1 lg(re 1 W m-2)",
    "dB K-1": "0.1 lg(re 1 K-1)",
    "dB Hz": "0.1 lg(re 1 Hz)",
}


def provenance(data: xr.Dataset) -> dict[str, Any]:
    now = dt.datetime.now(dt.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    history = [data.attrs.get("history"), f"{now} written by geoprop {__version__}"]
    return {
        "title": "geoprop result",
        **data.attrs,
        **validity(data),
        "Conventions": "CF-1.11",
        "history": "\n".join(filter(None, history)),
        "geoprop_format": np.int32(OUTPUT_FORMAT),
    }


def float_type(variable: xr.Variable | xr.DataArray) -> type[np.floating]:
    return np.float64 if Meaning.of(variable).precise else np.float32


def stored_array(variable: xr.Variable, is_coordinate: bool) -> tuple[da.Array, Any]:
    """The values as a file holds them, and their fill value."""
    array = lazily(variable)
    if is_marks(variable):  # with no fill value, xarray opens them as integers
        return array.astype(np.int8), None
    if "flag_values" in variable.attrs:
        return da.where(da.isnan(array), NO_FLAG, array).astype(np.int8), NO_FLAG
    kind = np.float64 if is_coordinate else float_type(variable)
    return array.astype(kind), kind(np.nan)


def cf_names(data: xr.Dataset) -> dict[str, str]:
    """New names for the columns of a site list that CF would not allow."""
    renamed: dict[str, str] = {}
    for name in map(str, data.variables):
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        safe = re.sub(r"^(?![A-Za-z])", "column_", re.sub(r"\W+", "_", plain).strip("_"))
        while safe != name and (safe in data.variables or safe in renamed.values()):
            safe += "_"
        if safe != name:
            renamed[name] = safe
    return renamed


def without_text_indexes(data: xr.Dataset) -> xr.Dataset:
    """CF wants a dimension's own coordinate to be numbers, so labels are stored beside it."""
    for dim in [
        str(dim) for dim in data.indexes if data[dim].dtype.kind in "OU" and not is_time(data[dim])
    ]:
        name = "name" if dim == "site" and "name" in data.coords else f"{dim}_name"
        labels = xr.Variable(dim, data[dim].to_numpy(), data[dim].attrs | {"labels_of": dim})
        data = data.drop_vars(dim).assign_coords({name: labels})
    return data


def in_order(data: xr.Dataset, time_first: Any) -> xr.Dataset:
    checked_switch("time_first", time_first)
    times = [dim for dim in data.dims if is_time(data[dim])] if time_first else []
    return data.transpose(*times, ...) if times else data


def with_even_longitudes(data: xr.Dataset) -> xr.Dataset:
    """GDAL takes longitudes to be evenly spaced, so those that wrap are stored as one run."""
    frame = find_frame(data)
    if frame is None or not frame.is_grid or frame.crs is not None:
        return data
    given = data[frame.x]
    if given.size < 2 or given.dtype.kind not in "iuf":
        return data
    order, values = eastward_order(given.to_numpy().astype(float))
    step, even = spacing_of(given), spacing_of(xr.DataArray(values))
    if (
        even is None
        or order.size < given.size
        or (step and math.isclose(abs(step), even, rel_tol=5e-3))
    ):
        return data
    attrs = given.attrs | {
        "given_values": given.to_numpy(),
        "given_order": np.argsort(order).astype(np.int32),
    }
    lazy = {
        name: lazily(v)
        for name, v in data.data_vars.variables.items()
        if v.dtype.kind == "f" and v.ndim
    }
    data = data.assign(
        {name: data[name].copy(deep=False, data=array) for name, array in lazy.items()}
    )
    return data.isel({frame.dims[1]: order}).assign_coords(
        {frame.x: (frame.dims[1], values, attrs)}
    )


def long_time_axis(times: xr.Variable) -> xr.Variable | None:
    """As lazy numbers, since xarray would make several copies of a long series' dates."""
    if times.dtype.kind != "M" or times.ndim != 1 or times.size <= AT_ONCE:
        return None
    first, second = times[:2].to_numpy()
    start, step = first.astype("M8[s]"), second - first
    if times.chunks:
        moments = lazily(times)
    elif first_uneven(times.to_numpy()) is None:
        moments = first + da.arange(times.size, chunks=AT_ONCE) * step
    else:
        return None
    name, unit = next(
        (name, unit)
        for name, unit in TIME_UNITS.items()
        if not (step % unit or (first - start) % unit)
    )
    attrs = times.attrs | {"units": f"{name} since {start}", "calendar": "proleptic_gregorian"}
    attrs["units_metadata"] = "leap_seconds: none"
    return xr.Variable(times.dims, (moments - start) / unit, attrs)


def as_cf(data: xr.Dataset, path: Path) -> tuple[xr.Dataset, dict[str, tuple[da.Array, Any]]]:
    """`data` with CF's attributes, and the arrays of it that are to be streamed."""
    attrs, data = provenance(data), packed(with_marks_apart(data)).copy(deep=False)
    for name, variable in data.variables.items():
        variable.attrs = dict(variable.attrs)
        variable.encoding = {
            key: variable.encoding[key] for key in ("source",) if key in variable.encoding
        }
        if variable.attrs.get("bound_marks") in data.data_vars:
            variable.attrs["ancillary_variables"] = variable.attrs["bound_marks"]
        if variable.ndim and "standard_name" not in variable.attrs:
            variable.attrs.setdefault("long_name", str(name))
    data = without_text_indexes(data.rename(cf_names(data)))
    if "recipe_inputs" in attrs:  # so that a rerun can tell that they have moved together
        attrs["recipe_output_folder"] = str(path.absolute().parent)
    data.attrs = attrs

    frame = find_frame(data)
    if frame:
        for name in (
            name for name in ("crs", "spatial_ref") if name in data.variables and data[name].ndim
        ):
            data = data.rename({name: f"input_{name}"})  # a site's own column
        crs = frame.crs or (find_crs(data) if frame.dims == ("y", "x") else None)
        data = data.drop_vars(["crs", "spatial_ref"], errors="ignore").assign_coords(
            crs=crs_variable(crs)
        )
    long_axes = {
        dim: elapsed
        for dim in data.dims
        if dim in data.coords and (elapsed := long_time_axis(data.variables[dim])) is not None
    }
    if long_axes:
        data = data.drop_vars(long_axes).assign_coords(xr.Coordinates(long_axes, indexes={}))
    streamed: dict[str, tuple[da.Array, Any]] = {}
    for name, variable in data.variables.items():
        is_coordinate = name in data.coords
        if variable.attrs.get("units") in CF_UNITS:
            variable.attrs["display_units"] = shown = variable.attrs["units"]
            variable.attrs["units"] = CF_UNITS[shown]
            variable.attrs["long_name"] = f"{variable.attrs.get('long_name', name)} ({shown})"
        if frame and not is_coordinate:
            variable.attrs["grid_mapping"] = "crs"
        if name in long_axes:
            streamed[str(name)] = variable.data, None
        elif variable.ndim and (
            is_marks(variable) or (variable.dtype.kind == "f" and variable.ndim > is_coordinate)
        ):
            streamed[str(name)] = stored_array(variable, is_coordinate)
        elif variable.dtype.kind == "M":
            variable.encoding = {"dtype": "float64", "_FillValue": None}
            variable.attrs["units_metadata"] = "leap_seconds: none"
        elif is_coordinate:
            variable.encoding = {"_FillValue": None}
        if variable.attrs.get("units") == "K":
            variable.attrs.setdefault("units_metadata", "temperature: on_scale")
    if (order := list(data)) != sorted(order, key=streamed.__contains__):  # as they are written
        data.attrs["variable_order"] = " ".join(map(str, order))
    return data, streamed
