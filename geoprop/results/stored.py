"""Opening a result that was stored as NetCDF or Zarr."""

import numpy as np
import xarray as xr

from geoprop.errors import InputError
from geoprop.marks import with_marks_apart
from geoprop.readers.gridded import open_dataset
from geoprop.readers.text import FilePath
from geoprop.results.districts import FIELD, PACKED, SHAPES, unpacked

OUTPUT_FORMAT = 1


def open_result(path: FilePath) -> xr.Dataset:
    """Open a NetCDF file or Zarr store that `write` made, without loading it.

    `xarray.open_dataset` opens them too; this also turns CF's spelling of decibels back into "dB",
    gives each variable its region, makes the names of sites an index again, and gives back
    longitudes that wrap as they were.

    Examples
    --------
    >>> path = gp.write(gp.rain_height(gp.sites(41.9, 12.49, "Rome")), "rome.nc")
    >>> gp.open_result(path)["site"].values.tolist()
    ['Rome']
    """
    data = open_dataset(path)
    version = data.attrs.get("geoprop_format", 1)
    if not isinstance(version, int | np.integer) or version > OUTPUT_FORMAT:
        raise InputError(
            f"{path} has format {version}, but this geoprop reads up to {OUTPUT_FORMAT}. "
            "Upgrade it."
        )
    for name in str(data.attrs.pop("variable_order", "")).split():
        if name in data.data_vars:
            variable = data[name].variable
            del data[name]
            data[name] = variable
    for key, labels in list(data.coords.items()):
        if isinstance(dim := labels.attrs.pop("labels_of", None), str):
            data.coords[dim] = labels.variable
            if key != "name":
                del data.coords[key]
    if SHAPES in data.coords and PACKED in data[SHAPES].attrs:
        data.coords[SHAPES] = unpacked(data.variables[SHAPES])
    fields = {
        key: c.attrs[FIELD] for key, c in data.coords.items() if c.attrs.get(FIELD, key) != key
    }
    for key, name in fields.items():  # which CF's rules for names have changed
        data.coords[name] = data.variables[key]
        del data.coords[key]
    located = data.set_coords([name for name in ("crs",) if name in data])
    return with_marks_apart(with_given_longitudes(located, data))


def with_given_longitudes(data: xr.Dataset, opened: xr.Dataset) -> xr.Dataset:
    for name, axis in data.coords.items():
        if {"given_order", "given_values"} <= set(axis.attrs):
            attrs = dict(axis.attrs)
            order, values = attrs.pop("given_order"), attrs.pop("given_values")
            # Since it was written, another tool may have cut, reordered or relabelled it.
            whole = (
                sorted(np.ravel(order)) == list(range(axis.size)) and np.size(values) == axis.size
            )
            if whole and np.allclose((axis.to_numpy()[order] - values + 180) % 360, 180, 0, 1e-3):
                data = data.isel({axis.dims[0]: order}).assign_coords(
                    {name: (axis.dims, values, attrs)}
                )
    data.set_close(opened.close)
    return data
