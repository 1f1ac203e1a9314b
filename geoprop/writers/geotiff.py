"""Cloud-Optimized GeoTIFF."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr
from rasterio.windows import Window

from geoprop.companions import companions_in
from geoprop.errors import InputError, warn
from geoprop.geometry.frames import Frame, ascending, evened, require_frame, spacing_of
from geoprop.marks import marks_in, with_own_marks
from geoprop.meaning import Meaning
from geoprop.numerics import Array
from geoprop.plotting.colours import choose_scale
from geoprop.plotting.style import COLOURING, Style
from geoprop.plotting.titles import shown_units
from geoprop.readers.projections import WGS84
from geoprop.results.districts import has_shapes
from geoprop.results.labels import picked_slices, slice_text, slices, validity
from geoprop.results.rows import checked_switch
from geoprop.results.scenes import is_scene
from geoprop.results.streaming import Block, lazily, stream
from geoprop.writers import qgis
from geoprop.writers.atomic import replacing
from geoprop.writers.cf import float_type, provenance

MOST_BANDS = 65_535
CACHE_BYTES = 2**27  # GDAL would otherwise take a share of all the machine's memory
OPTIONS = (*COLOURING, "style")


def prepare(data: xr.Dataset, style: bool = True, **colouring: Any) -> Callable[[Path], None]:
    if has_shapes(data):
        raise InputError("GeoTIFF holds grids only. For a summary, write .gpkg, .geojson or .kmz.")
    look = Style(**colouring) if checked_switch("style", style) else None
    frame = require_frame(data, "The result")
    names = [name for name, values in data.data_vars.items() if set(frame.dims) <= set(values.dims)]
    if is_scene(data):
        raise InputError(
            "GeoTIFF holds evenly spaced grids only, but this is a scene, whose pixels each have "
            "their own latitude and longitude. Write .nc or .zarr, which hold it, or .png or .kmz "
            "for a picture."
        )
    if not frame.is_grid or not names:
        raise InputError("GeoTIFF holds grids only. For sites, write .csv, .geojson or .gpkg.")
    data = with_own_marks(data[names])
    marks = [*marks_in(data), *companions_in(data)]  # their bands come last
    data = data.reset_coords(marks)[names + marks].transpose(..., *frame.dims)
    for name in data.data_vars:
        data[name] = data[name].copy(deep=False, data=lazily(data[name].variable))
    data = evened(ascending(data, frame), frame)
    dy, dx = spacing_of(data[frame.y]), spacing_of(data[frame.x])
    if dy is None or dx is None:
        raise InputError("GeoTIFF needs evenly spaced rows and columns.")
    bands = sum(math.prod(values.shape[:-2]) for values in data.values())
    if bands > MOST_BANDS:
        raise InputError(
            f"That would be {bands:,} bands, but GeoTIFF holds at most {MOST_BANDS:,}."
        )
    west, north = float(data[frame.x][0]) - dx / 2, float(data[frame.y][-1]) + dy / 2
    transform = rasterio.Affine(dx, 0, west, 0, -dy, north)

    def write(path: Path) -> None:
        main = next(iter(data.values()))
        sample = write_geotiff(data, frame, transform, bands, path)
        values, text = xr.DataArray(sample, name=main.name, attrs=main.attrs), None
        if look:
            text = qgis.raster_style(choose_scale(values, look), shown_units(main))
        is_written = qgis.write_beside(path, text) and style
        if not is_written and (idle := [name for name, v in colouring.items() if v is not None]):
            reason = (
                f"{path.with_suffix('.qml')} is your own, and is kept" if style else "style is off"
            )
            warn(f"{', '.join(idle)} has no effect, since {reason}.")

    return write


def write_geotiff(
    data: xr.Dataset, frame: Frame, transform: rasterio.Affine, bands: int, path: Path
) -> Array:
    """Write the raster, and return the values of the first variable that a picture would show.

    A COG can only be made by copying, so the chunks are gathered in a plain GeoTIFF first.
    """
    main, sample = next(iter(data.values())), []
    most = Style().most_cells(math.prod(main.shape[:-2]))
    strides = [math.ceil(size / most) for size in main.shape[-2:]]
    kind = np.result_type(*map(float_type, data.values()))
    height, width = (data.sizes[dim] for dim in frame.dims)
    tile = 512 if bands <= 16 else 128  # a COG's tile holds every band
    with (
        replacing(path) as unfinished,
        rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES, GDAL_PAM_ENABLED="NO"),
    ):
        plain = unfinished.with_name("plain")
        with rasterio.open(
            plain,
            "w",
            driver="GTiff",
            width=width,
            height=height,
            count=bands,
            dtype=kind,
            crs=(frame.crs or WGS84).to_wkt(),
            transform=transform,
            nodata=np.nan,
            tiled=True,
            blockxsize=min(tile, 256),
            blockysize=min(tile, 256),
            interleave="band",
            BIGTIFF="YES",
        ) as file:
            numbers = describe_bands(file, data, frame)

            def receive(block: Block, values: np.ndarray) -> None:
                *leading, rows, columns = block.slices
                if block.name == main.name:
                    down, across = (
                        slice((n // 2 - at.start) % n, None, n)
                        for n, at in zip(strides, (rows, columns), strict=True)
                    )
                    sample.append(values[..., down, across].flatten())
                window = Window.from_slices(slice(height - rows.stop, height - rows.start), columns)
                north_up = values[..., ::-1, :].reshape(-1, *values.shape[-2:])
                file.write(
                    north_up, numbers[block.name][tuple(leading)].ravel().tolist(), window=window
                )

            stream({str(name): values.data.astype(kind) for name, values in data.items()}, receive)
            file.update_tags(**validity(data))
        has_flags = any("flag_values" in values.attrs for values in data.values())
        rasterio.shutil.copy(
            plain,
            unfinished,
            driver="COG",
            COMPRESS="DEFLATE",
            LEVEL=1,
            PREDICTOR="YES",
            BLOCKSIZE=tile,
            BIGTIFF="IF_SAFER",
            NUM_THREADS="ALL_CPUS",
            RESAMPLING="NEAREST" if has_flags else "AVERAGE",
        )
        # GDAL may not report a disk that fills as a file is closed. The last tile is written last.
        with rasterio.open(unfinished) as file:
            file.read(bands, window=Window(width - 1, height - 1, 1, 1))
    return np.concatenate(sample).astype(float)


def describe_bands(
    file: rasterio.io.DatasetWriter, data: xr.Dataset, frame: Frame
) -> dict[str, np.ndarray]:
    """Name a band for each variable and slice, and return their numbers."""
    file.update_tags(**provenance(data))
    numbers, band = {}, 0
    for name, values in data.items():
        leading = values.shape[:-2]
        tags = {key: value for key, value in values.attrs.items() if key != "grid_mapping"}
        tags |= Meaning(parameters={**picked_slices(values), **Meaning.of(values).parameters}).attrs
        numbers[str(name)] = band + 1 + np.arange(math.prod(leading)).reshape(leading)
        for indexer in slices(values, frame.dims):
            band += 1
            where = slice_text(values, indexer)
            file.set_band_description(band, f"{name} ({where})" if where else str(name))
            file.set_band_unit(band, values.attrs.get("units", ""))
            file.update_tags(band, **tags)
    return numbers
