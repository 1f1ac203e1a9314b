"""GeoJSON and GeoPackage: sites as points, a track with its line too, grids as filled contours."""

import errno
import itertools
import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import dask
import numpy as np
import pandas as pd
import pyogrio
import shapely
import xarray as xr

from geoprop.errors import InputError
from geoprop.geometry.frames import Frame, require_frame, wrap
from geoprop.geometry.tracks import route_line, track_dim
from geoprop.marks import marks_of
from geoprop.meaning import AT_LEAST, AT_MOST, Meaning
from geoprop.plotting.colours import is_availability, round_levels
from geoprop.results.labels import main_variable, rising_numbers, slices
from geoprop.results.preview import Preview
from geoprop.results.rows import WORDS, date_format, row_batches
from geoprop.results.scenes import SCENE, is_scene
from geoprop.results.streaming import lazily, load_if_small
from geoprop.writers.atomic import replacing
from geoprop.writers.cf import provenance
from geoprop.writers.contours import filled_contours

Batch = tuple[np.ndarray, pd.DataFrame]

MOST_SLICES = 1000


def prepare(data: xr.Dataset, levels: Any = None) -> Callable[[Path], None]:
    frame = require_frame(data, "The result")
    if not frame.is_grid:
        if levels is not None and is_scene(data):
            raise InputError(
                f"levels are for the contours of a grid, but this is {SCENE}. Leave them out for "
                "a point at each pixel, or write .kmz or .png."
            )
        if levels is not None:
            raise InputError("levels are for the contours of a grid, but these are sites.")
        return lambda path: write_features(
            points(data, frame), "Unknown" if track_dim(data) else "Point", data, path
        )
    values = main_variable(data)
    count = values.size // np.prod([values.sizes[dim] for dim in frame.dims])
    if count > MOST_SLICES:
        raise InputError(
            f"That would be contours of {count:,} maps. Use select to pick at most {MOST_SLICES}."
        )
    bands = partial(
        contour_bands, values, frame, None if levels is None else rising_numbers("levels", levels)
    )
    return lambda path: write_features(bands(), "MultiPolygon", data, path)


def points(data: xr.Dataset, frame: Frame) -> Iterator[Batch]:
    for batch in row_batches(data):
        rows = batch.dropna(subset=[frame.y, frame.x])
        yield (
            np.asarray(shapely.points(wrap(rows[frame.x].to_numpy()), rows[frame.y].to_numpy())),
            rows,
        )
    if track_dim(data):  # and then the route itself, with no values
        blank = rows.head(0).reindex([0])
        yield np.array([route_line(data)]), blank


def contour_bands(
    values: xr.DataArray, frame: Frame, levels: list[float] | None
) -> Iterator[Batch]:
    values = load_if_small(values)
    if levels is None and "flag_values" in values.attrs:
        levels = list(values.attrs["flag_values"][1:] - 0.5)
    if levels is None:
        levels = round_levels(
            Preview.of(values, frame, 200).data.to_numpy(), is_availability(values)
        )
    for indexer in slices(values, frame.dims):
        bands = list(filled_contours(values.isel(indexer), frame, levels))
        ends = np.array([band[:2] for band in bands]).reshape(-1, 2)
        ends[np.isinf(ends)] = np.nan
        rows = pd.DataFrame({"lower": ends[:, 0], "upper": ends[:, 1]})
        rows = rows.assign(variable=str(values.name), units=values.attrs.get("units", ""))
        rows = rows.assign(**{dim: values[dim].to_numpy()[at] for dim, at in indexer.items()})
        if Meaning.of(values).has_bounds:
            rows["bound"] = bounds_in_bands(values.isel(indexer), [band[:2] for band in bands])
        yield np.array([band[2] for band in bands], dtype=object), rows


def bounds_in_bands(layer: xr.DataArray, bands: list[tuple[float, float]]) -> np.ndarray:
    """For each band, the kind of bound among its cells whose truth may lie outside the band."""
    layer = layer.copy(deep=False, data=lazily(layer.variable))
    marks = marks_of(layer).data
    values = Meaning.of(layer).past_bounds(layer.data.astype(float), marks)
    found = [
        sum(
            side * ((marks & side > 0) & (values >= lower) & (values <= upper)).any()
            for side, end in ((AT_LEAST, upper), (AT_MOST, lower))
            if np.isfinite(end)
        )
        for lower, upper in bands
    ]
    return WORDS[np.array(dask.compute(*found), int)]


def field_values(column: pd.Series, dates: str) -> np.ndarray:
    if column.dtype.kind == "M":
        return column.dt.strftime(dates).to_numpy(dtype=object, na_value=None)
    return (
        column.map(str, "ignore").where(column.notna(), None).to_numpy(dtype=object)
        if column.dtype.kind == "O"
        else column.to_numpy()
    )


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """SQLite and GDAL take no notice of case."""
    seen, found = {name.casefold() for name in taken}, []
    for name in names:
        options = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
        found.append(next(option for option in options if option.casefold() not in seen))
        seen.add(found[-1].casefold())
    return found


def driver_options(data: xr.Dataset, path: Path, fields: list[str]) -> dict[str, Any]:
    if path.suffix.lower() != ".gpkg":
        return {"driver": "GeoJSON", "layer": path.stem, "layer_options": {"RFC7946": "YES"}}
    key, geometry = distinct(["feature_id", "geom"], fields)
    is_allowed = re.match(r"(?i)(?!gpkg|sqlite_|rtree_|ogr_)[^\W_]", path.stem)
    return {
        "driver": "GPKG",
        "layer": path.stem if is_allowed else "layer_" + re.sub(r"\W+", "_", path.stem).strip("_"),
        "dataset_options": {"VERSION": "1.2"},  # older GIS tools complain of newer versions
        "layer_options": {"FID": key, "GEOMETRY_NAME": geometry},
        "layer_metadata": {name: str(value) for name, value in provenance(data).items()},
    }


def write_features(
    batches: Iterable[Batch], geometry_type: str, data: xr.Dataset, path: Path
) -> None:
    # pyogrio reads "!" and the like in a path as an archive's, so it gets a plain one.
    with tempfile.TemporaryDirectory(prefix="geoprop-") as folder:
        dates = date_format(data)
        file, written = Path(folder, f"features{path.suffix.lower()}"), 0
        for shapes, rows in batches:
            if written and not len(rows):
                continue
            if not written:
                file.unlink(missing_ok=True)
            fields = distinct(rows)
            pyogrio.raw.write(
                str(file),
                shapely.to_wkb(shapes),
                [field_values(rows[name], dates) for name in rows],
                fields,
                geometry_type=geometry_type,
                crs="EPSG:4326",
                append=written > 0,
                **driver_options(data, path, fields),  # afresh, since computing can add warnings
            )
            written += len(rows)
        # GDAL does not report every failed write.
        if pyogrio.read_info(file, force_feature_count=True)["features"] != written:
            raise OSError(errno.ENOSPC, "not every feature reached the disk")
        with replacing(path) as unfinished:
            shutil.copyfile(file, unfinished)
