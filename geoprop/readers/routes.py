"""The points of a route in GPX, KML or another vector file, in order."""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from geoprop import limits
from geoprop.errors import InputError, warn
from geoprop.readers import kinds
from geoprop.readers.archives import unpacked
from geoprop.readers.features import Features
from geoprop.readers.kml import positions, read_kml, text_of
from geoprop.readers.markup import parse_xml
from geoprop.readers.projections import to_lon_lat
from geoprop.readers.site_tables import feature_table
from geoprop.readers.tables import Table, as_cell
from geoprop.readers.text import FilePath, existing
from geoprop.readers.vectors import holds_features, read_features

Point = tuple[Any, Any, Any, Any]  # longitude, latitude, height in metres, and time; "" if unknown
Routes = list[tuple[str, list[Point]]]
GROUND = "ground"  # the height of a point that is on it


def of_gpx(root: Element) -> Routes:
    """Recorded tracks come before planned routes. A track's segments are joined."""

    def points(parent: Element, tag: str) -> list[Point]:
        return [
            (p.get("lon", ""), p.get("lat", ""), text_of(p, "ele"), text_of(p, "time"))
            for p in parent.iter(tag)
        ]

    found = [
        (text_of(one, "name"), points(one, f"{tag}pt"))
        for tag in ("trk", "rte")
        for one in root.iter(tag)
    ]
    return found if any(own for _, own in found) else [("", points(root, "wpt"))]


def of_kml(root: Element, path: FilePath) -> Routes:
    """Points with times come first, since a flight's log draws its trail beside them."""

    def placed(shape: Element, coordinates: Any, times: list[str]) -> list[Point]:
        mode = text_of(shape, "altitudeMode") or text_of(mark, ".//altitudeMode")
        if mode.startswith("relative") and np.nan_to_num(coordinates[:, 2]).any():
            raise InputError(
                f"{path} has heights above the ground, but a track needs them above sea level."
            )
        times = times or [""] * len(coordinates)
        return [
            (x, y, z if mode == "absolute" else GROUND, time)
            for (x, y, z), time in zip(coordinates, times, strict=True)
        ]

    routes: Routes = []
    dated: list[Point] = []
    for mark in root.iter("Placemark"):
        own: list[Point] = []
        for shape in mark.iter("Track"):
            rows = [
                [*map(float, (row.text or "").split()), *[np.nan] * 3][:3]
                for row in shape.iter("coord")
            ]
            own += placed(
                shape,
                np.reshape(rows, (-1, 3)),
                [(when.text or "").strip() for when in shape.findall("when")],
            )
        for shape in mark.iter("LineString"):
            own += placed(shape, positions(shape), [])
        routes += [(text_of(mark, "name"), own)] if own else []
        for shape in mark.iter("Point") if (when := text_of(mark, "TimeStamp/when")) else ():
            dated += placed(shape, positions(shape), [when])
    return (
        [("", dated)]
        if len(dated) > 1 and not any(points[0][3] for _, points in routes)
        else routes
    )


def own_result(features: Features, path: Path) -> Table | None:
    """Return the table of a result that geoprop wrote: its rows as points, and then a line."""
    geometries, properties, crs = features
    marks = shapely.get_dimensions(geometries) == 0
    if not {"lat", "lon", "distance"} <= set(properties) or not 1 < marks.sum() == marks.size - 1:
        return None
    columns = {  # KML spells a missing number out
        name: np.where(values[marks].astype(str) == "nan", "", values[marks].astype(object))
        for name, values in properties.items()
        if name != "name" or any(values[marks])  # it may be only the line's
    }
    return feature_table(path, Features(geometries[marks], columns, crs))


def times_of(properties: dict[str, Any], count: int, path: Path) -> list[Any]:
    """Return the times of a line's points, from a list among its properties that is named so."""
    nested = properties.get("coordinateProperties")
    lists = {
        key: [time for part in value for time in (part if isinstance(part, list) else [part])]
        for key, value in (properties | (nested if isinstance(nested, dict) else {})).items()
        if isinstance(value, list) and value and re.search("(?i)time|date", key)
    }
    for key in sorted(lists, key=lambda key: not key.casefold().endswith("times")):
        if len(lists[key]) == count:
            return lists[key]
        warn(f"{path} has {len(lists[key])} {key[:60]!r} for {count} points, so they are not used.")
    return [""] * count


def of_features(features: Features, path: Path) -> Routes:
    """Return the lines among some features."""
    geometries, properties, crs = features
    routes: Routes = []
    for number in np.flatnonzero(shapely.get_dimensions(geometries) == 1):
        own = {key: values[number] for key, values in properties.items()}
        xyz = shapely.get_coordinates(geometries[number], include_z=True)
        lon, lat = to_lon_lat(xyz[:, :2], crs).T
        points = zip(lon, lat, xyz[:, 2], times_of(own, len(lon), path), strict=True)
        routes.append((str(own.get("name") or ""), list(points)))
    return routes


def routes_in(path: Path, layer: str | None) -> Routes | Table:
    kind, documents = kinds.kind_of(path), []
    if kind == kinds.ZIP:
        with unpacked(path) as members:
            files = [file for file in members.values() if kinds.kind_of(file) == kinds.KML]
            documents = [parse_xml(file.read_bytes(), path) for file in files]
    elif kind in (kinds.GPX, kinds.KML):
        documents = [parse_xml(existing(path, limits.INPUT_BYTES).read_bytes(), path)]
    if kind == kinds.GPX:
        return of_gpx(documents[0])
    if documents:
        has_distance = documents[0].find(".//Data[@name='distance']") is not None
        written = own_result(read_kml(documents, path, None), path) if has_distance else None
        return written or [route for root in documents for route in of_kml(root, path)]
    if not holds_features(path):
        return []
    features = read_features(path, layer if kind != kinds.JSON else None)
    return own_result(features, path) or of_features(features, path)


def read_routes(path: Path, layer: str | None) -> Routes | Table:
    """Return a file's lines with their names, or the table of a result that geoprop wrote.

    A file with no line gives none, and its points or rows are then the route.
    """
    try:
        return routes_in(path, layer)
    except (ValueError, TypeError, IndexError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{path} has a line whose coordinates or times cannot be read, or differ in number."
        ) from None


def route_table(points: list[Point], path: Path) -> Table:
    """Return a route's points as a table, with heights and times only if it has some."""
    headings = ("lon", "lat", "flight_height (m)", "time")
    columns = zip(headings, zip(*points, strict=True), strict=True)
    return Table.of(
        str(path),
        [
            (heading, cells)
            for heading, cells in columns
            if heading in headings[:2] or not {*map(as_cell, cells)} <= {"", 0, GROUND}
        ],
    )
