"""The bands of a GeoTIFF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import xarray as xr

from geoprop.errors import InputError
from geoprop.readers.links import check_beside_tiff, linked
from geoprop.readers.text import FilePath, existing
from geoprop.readers.units import stated_units

UNKNOWN_UNITS = "unknown"


@contextmanager
def opened(path: FilePath) -> Iterator[Any]:
    import rasterio

    check_beside_tiff(path, existing(path).resolve())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(existing(path).resolve(), driver="GTiff") as file:
                if "OVERVIEW_FILE" in map(str.upper, file.tags(ns="OVERVIEWS")):
                    raise linked(path, "for its overviews")
                yield file
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError) as error:
        raise InputError(f"{path} is not a readable GeoTIFF: {error}") from None


def band_names(path: FilePath) -> list[str]:
    with opened(path) as file:
        return [text or str(number) for number, text in enumerate(file.descriptions, 1)]


def open_band(path: FilePath, index: int) -> xr.DataArray:
    import rioxarray

    with opened(path) as file:
        if file.crs is None or not file.transform.is_rectilinear:
            raise InputError(
                f"{path} has no coordinate reference system, or its pixels are rotated."
            )
        units = file.units[index] or stated_units(file.tags(index + 1)) or stated_units(file.tags())
        attrs = {"long_name": file.descriptions[index] or str(index + 1)}
        raster = rioxarray.open_rasterio(
            file.name, mask_and_scale=True, cache=False, driver="GTiff"
        )
    band = cast(xr.DataArray, raster).isel(band=index, drop=True)
    band.attrs = attrs | {"units": units or UNKNOWN_UNITS}
    return band
