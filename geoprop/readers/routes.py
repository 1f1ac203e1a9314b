"""The points of a route in GPX, KML or another vector file, in order, as a table."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from geoprop import limits
from geoprop.errors import InputError, listed, suggestion, warn
from geoprop.readers import kinds
from geoprop.readers.archives import unpacked
from geoprop.readers.features import Features
from geoprop.readers.kml import positions, read_kml, text_of
from geoprop.readers.markup import parse_xml
from geoprop.readers.projections import to_lon_lat
from geoprop.readers.tables import Table
from geoprop.readers.text import FilePath, existing, split_part
from geoprop.readers.vectors import holds_features, read_features

Point = tuple[Any, Any, Any, Any]  # longitude, latitude, height in metres, and time; "" if unknown
Routes = list[tuple[str, list[Point]]]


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
    return found or [("", points(root, "wpt"))]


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
            (x, y, z if mode == "absolute" else "", time)
            for (x, y, z), time in zip(coordinates, times, strict=True)
        ]

    if root.find(".//Data[@name='distance']") is not None and (
        written := of_own_result(read_kml([root], path, None))
    ):
        return written
    routes: Routes = []
    dated: list[Point] = []
    for mark in root.iter("Placemark"):
        own: list[Point] = []
        for shape in mark.iter("Track"):
            rows = [
                [*map(float, (row.text or "").split()), np.nan][:3] for row in shape.iter("coord")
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


def of_own_result(features: Features) -> Routes:
    """The route in a result that geoprop wrote: a point for each slice of each place, then a line.

    A place that is passed twice differs in its distance along the track.
    """
    geometries, properties, crs = features
    marks = np.flatnonzero(shapely.get_dimensions(geometries) == 0)
    if "distance" not in properties or not 1 < len(marks) == len(geometries) - 1:
        return []
    blank = np.full(len(geometries), None)
    heights, times, distances = (
        properties.get(name, blank)[marks] for name in ("flight_height", "time", "distance")
    )
    heights = np.nan_to_num(1000 * heights.astype(float))
    lon, lat = to_lon_lat(shapely.get_coordinates(geometries[marks]), crs).T
    points = dict.fromkeys(zip(lon, lat, heights, times, distances, strict=True))
    return [("", [point[:4] for point in points])]


def of_features(path: Path, layer: str | None) -> Routes:
    geometries, properties, crs = read_features(
        path, layer if kinds.kind_of(path) != kinds.JSON else None
    )
    if written := of_own_result(Features(geometries, properties, crs)):
        return written
    routes: Routes = []
    for number in np.flatnonzero(shapely.get_dimensions(geometries) == 1):
        own = {key: values[number] for key, values in properties.items()}
        nested = own.get("coordinateProperties")
        times = (
            own.get("coordTimes")
            or own.get("times")
            or (nested.get("times") if isinstance(nested, dict) else None)
            or []
        )
        times = [time for part in times for time in (part if isinstance(part, list) else [part])]
        xyz = shapely.get_coordinates(geometries[number], include_z=True)
        lon, lat = to_lon_lat(xyz[:, :2], crs).T
        routes.append(
            (
                str(own.get("name") or ""),
                list(zip(lon, lat, xyz[:, 2], times or [""] * len(lon), strict=True)),
            )
        )
    return routes


def routes_in(path: Path, part: str | None) -> Routes:
    kind = kinds.kind_of(path)
    if kind == kinds.ZIP:
        with unpacked(path) as members:
            documents = [
                parse_xml(file.read_bytes(), path)
                for file in members.values()
                if kinds.kind_of(file) == kinds.KML
            ]
        if documents:
            return [route for root in documents for route in of_kml(root, path)]
    if kind in (kinds.GPX, kinds.KML):
        root = parse_xml(existing(path, limits.INPUT_BYTES).read_bytes(), path)
        return of_gpx(root) if kind == kinds.GPX else of_kml(root, path)
    return of_features(path, part) if holds_features(path) else []


def read_route(spec: FilePath) -> Table | None:
    """None if the file has no line, so that its points or rows are the route."""
    path, part = split_part(spec)
    try:
        routes = routes_in(path, part)
    except (ValueError, TypeError, IndexError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{path} has a line whose coordinates or times cannot be read, or differ in number."
        ) from None
    if not routes:
        return None
    names = [name or str(number) for number, (name, _) in enumerate(routes, 1)]
    if (
        part is not None
        and part not in names
        and kinds.kind_of(path) in (kinds.GPX, kinds.KML, kinds.JSON)
    ):
        raise InputError(f"{path} has no track {part!r}. {suggestion(part, names)}")
    if part not in names and len(routes) > 1:
        warn(
            f"Only the track {names[0]!r} of {path} is read, and not {listed(names[1:])}. Name "
            f"the one to read, as in {path.name}:{names[1]}."
        )
    if not (points := routes[names.index(part) if part in names else 0][1]):
        raise InputError(f"{path} has a track with no points.")
    columns = zip(
        ("lon", "lat", "flight_height (m)", "time"), zip(*points, strict=True), strict=True
    )
    table = Table.of(str(path), list(columns))
    for column in (3, 2):  # the times and the heights are optional
        if all(cell in ("", 0) for cell in table.cells(column)):
            del table.headings[column]
            for _, cells in table.rows:
                del cells[column]
    return table
