"""GeoJSON, read here so that no feature is passed over and no link is followed."""

import json
import re
from typing import Any

import pyproj
import shapely
import shapely.geometry

from geoprop import limits
from geoprop.errors import InputError
from geoprop.readers.features import Features
from geoprop.readers.projections import WGS84
from geoprop.readers.text import FilePath


def parse_json(text: str, path: FilePath) -> Any:
    try:
        try:
            return json.loads(text, strict=False)
        except json.JSONDecodeError:  # people who edit by hand leave a comma after the last entry
            spare = r'("(?:[^"\\]|\\.)*+"?)|,(?=\s*[\]}])'
            return json.loads(re.sub(spare, lambda match: match[1] or " ", text), strict=False)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}.") from None


def read_geojson(text: str, path: FilePath) -> Features:
    # Every position opens a bracket, so a huge file is refused before it is parsed.
    limits.VERTICES.check(text.count("[") / 1.25, f"{path}, by a low estimate,")
    content = parse_json(text, path)
    kind = content.get("type") if isinstance(content, dict) else None
    if kind == "Topology":
        raise InputError(f"{path} is TopoJSON, which is not read. Convert it to GeoJSON.")
    keys = {"features", "geometry", "temporalGeometry", "coordinates", "geometries"}
    if not isinstance(kind, str) or not keys & set(content):
        raise InputError(f"{path} is JSON, but is not GeoJSON.")
    features = content.get("features", [content])
    if not isinstance(features, list):
        raise InputError(f"{path} is not GeoJSON: its features are not a list.")
    records = []
    for number, feature in enumerate(features, 1):
        try:
            records.append(read_feature(feature))
        except Exception:  # shapely's errors for a wrong structure are of every kind
            raise InputError(f"{path}, feature {number} is not a valid GeoJSON feature.") from None
    return Features.of(records, named_crs(content.get("crs"), path))


def read_feature(feature: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    if "coordinates" in feature or "geometries" in feature:
        return geometry_of(feature), {}
    if feature["type"].casefold() != "feature":
        raise ValueError
    named = {"id": feature["id"]} if isinstance(feature.get("id"), str) else {}
    if (moving := feature.get("temporalGeometry") or {}).get("type") == "MovingPoint":  # OGC's
        own = dict(feature.get("properties") or {}) | {"datetimes": moving["datetimes"]}
        return shapely.LineString(moving["coordinates"]), named | own
    geometry = feature["geometry"] and geometry_of(feature["geometry"])
    return geometry or None, named | dict(feature.get("properties") or {})


def geometry_of(entry: dict[str, Any]) -> shapely.Geometry:
    if entry["type"] == "Point":  # some programs add a time or a measure
        return shapely.Point(entry["coordinates"][:3])
    return shapely.geometry.shape(entry)


def named_crs(entry: Any, path: FilePath) -> pyproj.CRS:
    """Files from before RFC 7946 may name theirs."""
    text = json.dumps(entry)
    if entry is None or "CRS84" in text.upper():
        return WGS84
    code = re.search(r"(?i)(EPSG|ESRI)(?:[:/]+[\d.]+[:/]|\D*)(\d{4,6})\b", text)
    try:
        return pyproj.CRS.from_authority(code[1].upper(), code[2]) if code else pyproj.CRS("")
    except pyproj.exceptions.CRSError:
        raise InputError(f"{path} must name its crs by a known EPSG code.") from None
