"""The bands of a GeoTIFF."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import numpy as np
import xarray as xr

from geoprop.errors import InputError
from geoprop.marks import decoded_marks, is_marks, marks_variable
from geoprop.meaning import Meaning
from geoprop.readers.links import check_beside_tiff, linked
from geoprop.readers.own_results import band_attrs, band_labels, is_own
from geoprop.readers.text import FilePath, existing
from geoprop.units import stated_units

UNKNOWN_UNITS = "unknown"
BAND = "band_index"  # in the encoding of an opened band: its position in the file
DECODED_CELLS = 2**24  # GDAL keeps the blocks that it has decoded until their file is closed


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


def main_bands(path: FilePath) -> list[str]:
    """The names of the bands, without those that only mark or qualify another."""
    with opened(path) as file:
        tags = {name: file.tags(number) for number, name in enumerate(band_names(path), 1)}
        names = band_names(path)
    return [name for name in names if not (is_marks(tags[name]) or Meaning.of(tags[name]).role)]


def read_window(path: FilePath, index: int, rows: slice, columns: slice) -> np.ndarray:
    """Return a part of a band that `open_band` has accepted, with NaN where it has no data."""
    import rasterio

    values = np.empty((rows.stop - rows.start, columns.stop - columns.start), np.float32)
    done = 0
    try:
        while done < len(values):
            with rasterio.open(path, driver="GTiff") as file:
                tall, wide = file.block_shapes[index]  # a strip is as wide as the raster
                part = values[done : done + max(DECODED_CELLS // max(wide, values.shape[1]), tall)]
                window = (columns.start, rows.start + done, *part.shape[::-1])
                stored = file.read(index + 1, window=rasterio.windows.Window(*window), masked=True)
                np.multiply(stored.data, file.scales[index], out=part)
                part += file.offsets[index]
                part[np.ma.getmaskarray(stored)] = np.nan
            done += len(part)
    except rasterio.errors.RasterioError as error:
        raise InputError(f"{path} is not a readable GeoTIFF: {error}") from None
    return values


def open_band(path: FilePath, index: int) -> xr.DataArray:
    """A band, not yet loaded. One that geoprop wrote has its meaning and its marks."""
    import rioxarray

    with opened(path) as file:
        if file.crs is None or not file.transform.is_rectilinear:
            raise InputError(
                f"{path} has no coordinate reference system, or its pixels are rotated."
            )
        units = file.units[index] or stated_units(file.tags(index + 1)) or stated_units(file.tags())
        attrs = {"long_name": file.descriptions[index] or str(index + 1)}
        own = band_attrs(file.tags(index + 1), file.tags(), attrs["long_name"])
        is_result = is_own(file.tags())
        raster = rioxarray.open_rasterio(
            file.name, mask_and_scale=True, cache=False, driver="GTiff"
        )
        band = cast(xr.DataArray, raster).isel(band=index, drop=True)
        band.attrs = attrs | {"units": units or UNKNOWN_UNITS}
        band.encoding[BAND] = index
        if not is_result:
            return band
        band.name, labels = band_labels(attrs["long_name"])
        band.attrs |= own
        key = own.get("bound_marks") or own.get("bound_flag")
        for number, description in enumerate(file.descriptions):
            name, slice_labels = band_labels(description or "")
            if name in Meaning.of(own).companions and slice_labels == labels:
                values = cast(xr.DataArray, raster).variable[number].chunk()
                values.attrs = Meaning.of(file.tags(number + 1)).attrs
                band = band.assign_coords({name: values})
            if key and band_labels(description or "") == (key, labels):
                flag = cast(xr.DataArray, raster).variable[number]
                flag.attrs = file.tags(number + 1)
                marks = marks_variable(decoded_marks(flag.chunk()), band.name)
                band = band.assign_coords({key: marks}).assign_attrs(bound_marks=key)
    return band
