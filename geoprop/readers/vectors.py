"""Features in GeoJSON, Shapefile and GeoPackage files."""

import os
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj
import shapely

from geoprop import limits
from geoprop.errors import GeopropError, InputError
from geoprop.readers.text import FilePath, existing, read_text

GEOJSON_SUFFIXES = (".geojson", ".json")
VECTOR_SUFFIXES = (*GEOJSON_SUFFIXES, ".shp", ".gpkg", ".zip")


class Features(NamedTuple):
    geometries: np.ndarray
    properties: dict[str, np.ndarray]
    crs: pyproj.CRS


def read_features(
    path: FilePath, layer: str | None = None, encoding: str | None = None
) -> Features:
    import pyogrio

    file = existing(path, limits.INPUT_BYTES)
    source: Path | bytes = file
    if file.suffix.lower() in GEOJSON_SUFFIXES:
        source = read_text(file, encoding).lstrip().encode()
        if not source.startswith(b"{"):
            raise InputError(f"{path} is not GeoJSON.")
        # Every position opens a bracket, so a huge file is refused before it is parsed.
        limits.VERTICES.check(source.count(b"[") / 1.25, f"{path}, by a low estimate,")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on what it has mended
            meta, _, shapes, columns = pyogrio.raw.read(
                source,
                layer=layer_index(file, pyogrio.list_layers(source), layer),
                force_2d=True,
                datetime_as_string=True,
            )
            geometries = shapely.from_wkb(shapes, on_invalid="fix")
        if meta["crs"] is None:
            raise InputError(f"{path} has no coordinate reference system (a Shapefile's .prj).")
        crs = pyproj.CRS.from_user_input(meta["crs"])
    except GeopropError:
        raise
    except Exception as error:  # GDAL, GEOS and PROJ each have errors of their own
        raise InputError(f"{path} is not a readable vector file: {error}") from None
    limits.VERTICES.check(int(shapely.get_num_coordinates(geometries).sum()), str(path))
    return Features(geometries, dict(zip(meta["fields"], columns, strict=True)), crs)


def layer_index(path: Path, layers: np.ndarray, wanted: str | None) -> int:
    spatial = {name: index for index, (name, geometry) in enumerate(layers) if geometry}
    if wanted is None and len(spatial) == 1:
        return spatial.popitem()[1]
    if wanted not in spatial:
        raise InputError(
            f"{path} has the layers {', '.join(spatial) or '(none)'}. "
            f"Name one, as in {path.name}:LAYER."
        )
    return spatial[wanted]


def split_layer(spec: str | os.PathLike[str]) -> tuple[Path, str | None] | None:
    """The file and layer that `spec` names, or None if it is not a file's name."""
    text = os.fspath(spec)
    stem, _, layer = text.rpartition(":")
    if stem.lower().endswith(VECTOR_SUFFIXES):
        return Path(stem), layer
    is_file = not isinstance(spec, str) or text.lower().endswith(VECTOR_SUFFIXES)
    return (Path(text), None) if is_file else None
