"""Features in GeoJSON, Shapefile and GeoPackage files, brought to longitude and latitude."""

import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely

from geoprop import limits
from geoprop.errors import GeopropError, InputError
from geoprop.files.text import FilePath, existing, read_text
from geoprop.geometry.frames import WGS84, is_lon_lat, transform
from geoprop.geometry.polygons import (
    cut_at_antimeridian,
    polygons_of,
    spherical_polygon,
    valid_area,
)
from geoprop.numerics import Array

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


def to_lon_lat(points: Array, crs: pyproj.CRS) -> Array:
    if crs.equals(WGS84, ignore_axis_order=True):
        return points
    try:
        return np.column_stack(transform(crs, WGS84, points[:, 0], points[:, 1]))
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{crs.name} cannot be related to WGS84: {error}") from None


def area_in_lon_lat(geometry: Any, crs: pyproj.CRS, source: str) -> shapely.MultiPolygon:
    """A feature's polygons. Their edges stay where they are straight in their own CRS."""

    def checked(points: Array) -> Array:
        if not (np.abs(points) <= (720, 90.000001)).all():
            raise InputError(
                f"{source} has coordinates that are not on the Earth in {crs.name}. Its coordinate "
                "reference system may be wrong, or latitude and longitude swapped."
            )
        return points

    polygons = polygons_of(geometry)
    if is_lon_lat(crs):
        checked(shapely.get_coordinates(polygons))
        parts = [cut_at_antimeridian(polygon) for polygon in polygons]
    else:
        parts = []
        for polygon in polygons:
            checked(to_lon_lat(shapely.get_coordinates(polygon), crs))
            dense = shapely.segmentize(polygon, polygon.length / 2000 or 1.0)
            rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(dense)]
            parts.append(spherical_polygon([checked(to_lon_lat(ring, crs)) for ring in rings]))
    return valid_area(shapely.union_all(parts))
