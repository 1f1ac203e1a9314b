"""Polygons in longitude and latitude, cut at the antimeridian."""

import math
from typing import Any

import numpy as np
import pyproj
import shapely

from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.readers.projections import is_lon_lat, to_lon_lat


def polygons_of(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    if isinstance(geometry, shapely.Polygon):
        return [] if geometry.is_empty else [geometry]
    return [polygon for part in getattr(geometry, "geoms", []) for polygon in polygons_of(part)]


def valid_area(geometry: shapely.Geometry) -> shapely.MultiPolygon:
    """Mend crossings, and drop whatever has no area."""
    if not geometry.is_valid:
        geometry = shapely.make_valid(geometry, method="structure")
    return shapely.MultiPolygon(polygons_of(geometry))


def cut_at_antimeridian(geometry: shapely.Geometry) -> shapely.MultiPolygon:
    """Move whatever lies beyond 180 degrees east or west back onto the map."""
    area = valid_area(geometry)
    west, _, east, _ = area.bounds
    if area.is_empty or -180 <= west <= east <= 180:
        return area
    pieces = [
        shapely.transform(
            area & shapely.box(shift - 180, -90, shift + 180, 90), lambda xy, s=shift: xy - (s, 0)
        )
        for shift in range(360 * math.floor((west + 180) / 360), math.ceil(east) + 180, 360)
    ]
    return valid_area(shapely.union_all([valid_area(piece) for piece in pieces]))


def enclosed_by(ring: Array) -> shapely.MultiPolygon:
    """The area in a ring on the sphere. Edges take the short way, and a ring may circle a pole."""
    lon, lat = np.unwrap(ring[:, 0], period=360), ring[:, 1]
    if abs(lon[-1] - lon[0]) > 180:
        pole = math.copysign(90, lat.mean())
        lon, lat = np.append(lon, lon[[-1, 0]]), np.append(lat, [pole, pole])
    if len(lon) < 4:
        return shapely.MultiPolygon()
    return cut_at_antimeridian(shapely.Polygon(np.column_stack([lon, lat])))


def spherical_polygon(rings: list[Array]) -> shapely.MultiPolygon:
    """The area inside the first ring and outside the others."""
    shell, *holes = list(map(enclosed_by, rings)) or [shapely.MultiPolygon()]
    return valid_area(shell - shapely.union_all(holes)) if holes else shell


def tight_bbox(area: shapely.MultiPolygon) -> tuple[float, float, float, float]:
    """West, south, east, north; west above east if the narrowest box crosses the seam."""
    west, south, east, north = area.bounds
    spans = shapely.bounds(np.array(area.geoms))[:, [0, 2]]
    spans = spans[np.argsort(spans[:, 0])]
    reached = np.maximum.accumulate(spans[:, 1])
    gaps = spans[1:, 0] - reached[:-1]
    if gaps.size and gaps.max() > west + 360 - east:
        widest = int(np.argmax(gaps))
        west, east = float(spans[widest + 1, 0]), float(reached[widest])
    return west, south, east, north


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
        # An edge of 500 m is as good as straight in longitude and latitude too.
        unit = crs.axis_info[0].unit_conversion_factor * (6.4e6 if crs.is_geographic else 1)
        parts, shortest = [], 500 / unit
        for polygon in polygons:
            checked(to_lon_lat(shapely.get_coordinates(polygon), crs))
            dense = shapely.segmentize(polygon, max(polygon.length / 2000, shortest))
            rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(dense)]
            parts.append(spherical_polygon([checked(to_lon_lat(ring, crs)) for ring in rings]))
    return valid_area(shapely.union_all(parts))


def goes_the_long_way(geometry: Any) -> bool:
    """Whether an edge spans over 180 degrees, as where the antimeridian is not cut."""
    for ring in shapely.get_rings(polygons_of(geometry)):
        lon, lat = shapely.get_coordinates(ring).T
        on_border = (np.abs(lat) > 89.99) | (np.abs(np.abs(lon) - 180) < 0.01)
        if ((np.abs(np.abs(np.diff(lon)) - 270) < 90) & ~(on_border[1:] & on_border[:-1])).any():
            return True
    return False
