"""The placemarks of a KML file."""

import re
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from geoprop.errors import InputError, listed, warn
from geoprop.numerics import Array
from geoprop.readers.features import Features
from geoprop.readers.projections import WGS84
from geoprop.readers.text import FilePath


def read_kml(documents: list[Element], path: FilePath, folder: str | None) -> Features:
    """Those of every folder, unless one is named."""
    if folder is not None:
        folders = [
            one for root in documents for one in root.iter() if one.tag in ("Folder", "Document")
        ]
        documents = [one for one in folders if text_of(one, "name") == folder]
        if not documents:
            names = listed(text_of(one, "name") for one in folders)
            raise InputError(f"{path} has no folder {folder!r}, only {names or '(none)'}.")
    marks = dict.fromkeys(mark for root in documents for mark in root.iter("Placemark"))
    if any(True for root in documents for _ in root.iter("NetworkLink")):
        if not marks:
            raise InputError(f"{path} only links to other files. Links are never followed.")
        warn(f"{path} links to other files. Links are never followed; its own placemarks are read.")
    records = []
    for number, mark in enumerate(marks, 1):
        try:
            records.append(read_placemark(mark))
        except (ValueError, TypeError, IndexError, shapely.errors.ShapelyError):
            raise InputError(f"{path}, feature {number}: its coordinates cannot be read.") from None
    return Features.of(records, WGS84)


def text_of(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def positions(element: Element) -> Array:
    """Longitude, latitude and height."""
    groups = re.sub(r" ?, ?", ",", " ".join(text_of(element, ".//coordinates").split())).split()
    return np.array([[*map(float, group.split(",")), np.nan][:3] for group in groups]).reshape(
        -1, 3
    )


def read_placemark(mark: Element) -> tuple[Any, dict[str, Any]]:
    properties: dict[str, Any] = {"name": text_of(mark, "name")} if text_of(mark, "name") else {}
    for data in mark.iter("Data"):
        properties[data.get("name", "")] = text_of(data, "value")
    for data in mark.iter("SimpleData"):
        properties[data.get("name", "")] = text_of(data, ".")
    parts: list[Any] = [shapely.LineString(positions(line)) for line in mark.iter("LineString")]
    for polygon in mark.iter("Polygon"):
        [shell], holes = (
            [positions(ring)[:, :2] for ring in polygon.findall(f"{side}BoundaryIs/LinearRing")]
            for side in ("outer", "inner")
        )
        parts.append(shapely.Polygon(shell, holes))
    for point in mark.iter("Point"):
        [(lon, lat, height)], mode = positions(point), text_of(point, "altitudeMode")
        if mode == "absolute":
            properties["height above sea level (m)"] = height
        # In the other modes the point is on the ground, or the height is a mast's.
        parts.append(shapely.Point(lon, lat, 0 if mode or np.isnan(height) else height))
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts), properties
