"""Writing features through GDAL, as GeoJSON or GeoPackage."""

import errno
import itertools
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import shapely
import xarray as xr

from geoprop.plotting.titles import shown_units
from geoprop.results.rows import date_format
from geoprop.writers import qgis
from geoprop.writers.atomic import replacing
from geoprop.writers.cf import provenance
from geoprop.writers.layers import Layer, Points, distinct


def field_values(column: pd.Series, dates: str) -> np.ndarray:
    if column.dtype == "Int64":  # its gaps go in a mask
        return column.to_numpy(np.int64, na_value=0)
    if column.dtype.kind == "M":
        return column.dt.strftime(dates).to_numpy(dtype=object, na_value=None)
    return (
        column.map(str, "ignore").where(column.notna(), None).to_numpy(dtype=object)
        if column.dtype.kind == "O"
        else column.to_numpy()
    )


def driver_options(data: xr.Dataset, path: Path, fields: list[str]) -> dict[str, Any]:
    if path.suffix.lower() != ".gpkg":
        return {"driver": "GeoJSON", "layer": path.stem, "layer_options": {"RFC7946": "YES"}}
    key, geometry = distinct(["feature_id", "geom"], fields)
    is_allowed = re.match(r"(?i)(?!gpkg|sqlite_|rtree_|ogr_|layer_styles$)[^\W_]", path.stem)
    return {
        "driver": "GPKG",
        "layer": path.stem if is_allowed else "layer_" + re.sub(r"\W+", "_", path.stem).strip("_"),
        "dataset_options": {"VERSION": "1.2"},  # older GIS tools complain of newer versions
        "layer_options": {"FID": key, "GEOMETRY_NAME": geometry},
        "layer_metadata": {name: str(value) for name, value in provenance(data).items()},
    }


def style_of(layer: Layer, scale: Any, names: dict[str, str]) -> str:
    """Return a layer's style, given the field that each of its columns has become."""
    dates = date_format(layer.data)
    parts = (
        part._replace(
            column=names.get(part.column, part.column),
            bounds=names.get(part.bounds, ""),
            labels=tuple(
                (names[dim], field_values(pd.Series([at]), dates)[0])
                for dim, at in part.labels
                if dim in names
            ),
        )
        for part in itertools.islice(layer.slices(), qgis.MOST_SLICES)
    )
    units = shown_units(layer.values)
    return qgis.vector_style(scale, units, parts, isinstance(layer, Points), layer.levels)


def write_features(layer: Layer, is_styled: bool, path: Path) -> None:
    data = layer.data
    has_numbers = any(one.dtype.kind in "iufb" for one in list(data.values())[:1])
    scale = layer.scale() if is_styled and has_numbers else None
    # pyogrio reads "!" and the like in a path as an archive's, so it gets a plain one.
    with tempfile.TemporaryDirectory(prefix="geoprop-") as folder:
        dates = date_format(data)
        file, written = Path(folder, f"features{path.suffix.lower()}"), 0
        for shapes, rows in layer.batches():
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
                field_mask=[
                    rows[n].isna().to_numpy() if rows[n].dtype == "Int64" else None for n in rows
                ],
                geometry_type=layer.geometry_type,
                crs="EPSG:4326",
                append=written > 0,
                **driver_options(data, path, fields),  # afresh, since computing can add warnings
            )
            written += len(rows)
        # GDAL does not report every failed write.
        if pyogrio.read_info(file, force_feature_count=True)["features"] != written:
            raise OSError(errno.ENOSPC, "not every feature reached the disk")
        if scale:
            qgis.store_style(file, style_of(layer, scale, dict(zip(rows, fields, strict=True))))
        with replacing(path) as unfinished:
            shutil.copyfile(file, unfinished)
