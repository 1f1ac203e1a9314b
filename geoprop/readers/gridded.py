"""Gridded inputs: NetCDF, Zarr and GeoTIFF."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

import xarray as xr

from geoprop.errors import InputError, check_keys, import_extra, suggestion
from geoprop.readers.text import FilePath, existing

RASTER_SUFFIXES = (".tif", ".tiff")
DATASET_SUFFIXES = (".nc", ".nc4", ".netcdf", ".cdf", ".zarr")
UNKNOWN_UNITS = "unknown"
FIELD_KEYS = ("file", "variable", "units")


def open_dataset(path: FilePath) -> xr.Dataset:
    """A NetCDF file or Zarr store, without loading its values."""
    file = existing(path)
    is_zarr = file.suffix.lower() == ".zarr"
    if is_zarr:
        import_extra("zarr", "zarr", "Reading a Zarr store")
    try:
        if is_zarr:
            dataset = xr.open_zarr(file, chunks=None, consolidated=False, decode_timedelta=False)
        else:
            dataset = xr.open_dataset(file, engine="netcdf4", decode_timedelta=False)
    except (OSError, ValueError, RuntimeError, KeyError) as error:
        raise InputError(f"{path} is not a readable NetCDF file or Zarr store: {error}") from None
    for variable in (dataset, *dataset.variables.values()):
        variable.encoding["source"] = str(file.resolve())
    return dataset


def open_field(
    path: FilePath, variable: str | int | None = None, units: str | None = None
) -> xr.DataArray:
    """Open a variable of a NetCDF file or Zarr store, or a band of a GeoTIFF, without loading it.

    The result can be any input of a method, or its `where`. `variable` may be left out when the
    file has only one; a band goes by its description or number. `units` replaces the file's.
    """
    if Path(path).suffix.lower() in RASTER_SUFFIXES:
        field = open_band(path, variable)
    else:
        dataset = open_dataset(path)
        names = [str(name) for name, values in dataset.data_vars.items() if values.ndim]
        field = dataset[choose(path, variable, names)]
        field = field.assign_coords({k: v for k, v in dataset.data_vars.items() if not v.ndim})
    field.encoding["source"] = str(Path(path).resolve())
    return field if units is None else field.assign_attrs(units=units)


def choose(path: FilePath, wanted: object, names: list[str]) -> str:
    if wanted is None and len(names) == 1:
        return names[0]
    if wanted is None:
        raise InputError(f"{path} holds {', '.join(names) or 'nothing'}. Name the variable to use.")
    if wanted not in names:
        raise InputError(f"{path} has no variable {wanted!r}. {suggestion(wanted, names)}")
    return str(wanted)


def open_band(path: FilePath, band: str | int | None) -> xr.DataArray:
    import rasterio
    import rioxarray

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(existing(path)) as file:
                crs, transform, units = file.crs, file.transform, file.units
                names = [text or str(number) for number, text in enumerate(file.descriptions, 1)]
    except rasterio.errors.RasterioError as error:
        raise InputError(f"{path} is not a readable GeoTIFF: {error}") from None
    if crs is None or not transform.is_rectilinear:
        raise InputError(f"{path} has no coordinate reference system, or its pixels are rotated.")
    numbers = [str(number + 1) for number in range(len(names))]
    index = int(str(band)) - 1 if str(band) in numbers else names.index(choose(path, band, names))
    raster = cast(xr.DataArray, rioxarray.open_rasterio(path, mask_and_scale=True, cache=False))
    raster = raster.isel(band=index, drop=True)
    raster.attrs = {"long_name": names[index], "units": units[index] or UNKNOWN_UNITS}
    return raster


def is_field_file(value: Any) -> bool:
    suffixes = (*DATASET_SUFFIXES, *RASTER_SUFFIXES)
    return isinstance(value, str | os.PathLike) and os.fspath(value).lower().endswith(suffixes)


def open_described_field(name: str, value: Any) -> xr.DataArray:
    spec = dict(value) if isinstance(value, Mapping) else {"file": value}
    check_keys(name, spec, FIELD_KEYS)
    if not isinstance(spec.get("file"), str | os.PathLike):
        raise InputError(f'{name} needs a file, as in {{file = "era5.nc", variable = "t2m"}}.')
    return open_field(spec["file"], spec.get("variable"), spec.get("units"))
