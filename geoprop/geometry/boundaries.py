"""The user's own borders, as lines to draw."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from geoprop.errors import InputError
from geoprop.geometry.frames import wrap
from geoprop.geometry.polygons import area_in_lon_lat
from geoprop.geometry.regions import read_regions
from geoprop.geometry.scanlines import joined, rings_of
from geoprop.numerics import Array
from geoprop.readers.projections import WGS84, is_lon_lat, to_lon_lat
from geoprop.readers.text import existing
from geoprop.readers.vectors import read_features, split_layer

LONGEST_STROKE = 0.5  # degrees, so that an edge follows its parallel on any map


class Boundaries(NamedTuple):
    points: Array  # longitudes and latitudes, with a row of NaN after each line
    sources: tuple[str, ...]


def borders_of(areas: Any) -> Array:
    """Return the outlines of polygons, without the edges that only cut them at the antimeridian."""
    points = rings_of(shapely.segmentize(areas, LONGEST_STROKE))
    is_on_seam = (np.abs(points[:, 0]) > 180 - 1e-9) | (np.abs(points[:, 1]) > 90 - 1e-9)
    return np.insert(points, np.flatnonzero(is_on_seam[1:] & is_on_seam[:-1]) + 1, np.nan, axis=0)


def lines_in(geometries: Any, crs: Any, source: str) -> Array:
    """Return the lines and the polygons' outlines among some geometries."""
    parts = shapely.get_parts(shapely.get_parts(geometries))
    lines = parts[shapely.get_dimensions(parts) == 1]
    if is_lon_lat(crs):
        points = joined(map(shapely.get_coordinates, shapely.segmentize(lines, LONGEST_STROKE)))
    else:
        dense = (shapely.segmentize(line, line.length / 100 or 1) for line in lines)
        points = joined(to_lon_lat(shapely.get_coordinates(line), crs) for line in dense)
    points[:, 0] = wrap(points[:, 0], -180 + 1e-9)
    jumps = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180)
    areas = [area_in_lon_lat(one, crs, source) for one in parts[shapely.get_dimensions(parts) == 2]]
    found = np.concatenate([np.insert(points, jumps + 1, np.nan, axis=0), borders_of(areas)])
    if not np.isfinite(found).any():
        raise InputError(f"{source} holds no lines or polygons to draw as boundaries.")
    return found


def read_boundaries(spec: Any) -> Boundaries:
    """Return the borders in a vector file, of a country or of a shape, or in a list of those."""
    if isinstance(spec, Boundaries):
        return spec
    if isinstance(spec, str | os.PathLike) and (file := split_layer(spec)):
        geometries, _, crs = read_features(*file)
        return Boundaries(
            lines_in(geometries, crs, str(file[0])), (str(existing(file[0]).absolute()),)
        )
    if isinstance(spec, shapely.Geometry):
        return Boundaries(lines_in([spec], WGS84, "boundaries"), ())
    if isinstance(spec, str):
        return Boundaries(borders_of([region.area for region in read_regions(spec)]), ())
    if not isinstance(spec, Sequence | Mapping) or not spec or isinstance(spec, bytes):
        raise InputError(
            f"boundaries is {spec!r:.80}, but must be a vector file, a country, a shape or a list "
            "of those."
        )
    parts = [read_boundaries(one) for one in (spec.values() if isinstance(spec, Mapping) else spec)]
    sources = tuple(path for part in parts for path in part.sources)
    return Boundaries(np.concatenate([part.points for part in parts]), sources)
