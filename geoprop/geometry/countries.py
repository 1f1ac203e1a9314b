"""Natural Earth's 1:50m countries, coasts and borders."""

import gzip
import json
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from geoprop.errors import InputError, suggestion
from geoprop.geometry.scanlines import joined
from geoprop.numerics import Array


@cache
def natural_earth() -> dict[str, Any]:
    return json.loads(gzip.decompress(Path(__file__).with_name("countries.json.gz").read_bytes()))


def decode(steps: list[int]) -> Array:
    """Lines are stored as steps in thousandths of a degree."""
    return np.cumsum(np.reshape(steps, (-1, 2)), axis=0) / 1000


@cache
def outlines(kind: str) -> Array:
    """The "coasts" or the "borders" as one line of longitudes and latitudes, broken by NaN."""
    return joined(map(decode, natural_earth()[kind]))


@cache
def land_rings() -> Array:
    """Return the rings of all the countries, `joined`."""
    polygons = (rings for entry in natural_earth()["countries"] for rings in entry["polygons"])
    return joined(decode(ring) for rings in polygons for ring in rings)


def fold(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name.replace("&", "and")).casefold()
    return re.sub(r"[\W_]", "", plain.removeprefix("the "))


@cache
def by_name() -> dict[str, dict[str, Any]]:
    countries = natural_earth()["countries"]
    return {fold(name): country for country in countries for name in country["names"]}


def is_country(name: str) -> bool:
    return fold(name) in by_name()


def country(name: str) -> tuple[str, shapely.MultiPolygon]:
    """A country's usual name and its shape, from any of its names or ISO 3166 codes."""
    if not is_country(name):
        names = [text for entry in natural_earth()["countries"] for text in entry["names"]]
        hint = suggestion(name, [text for text in names if len(text) > 3 or len(name) <= 3])
        raise InputError(f"{name[:80]!r} is not a country's name or ISO code. {hint}".strip())
    entry = by_name()[fold(name)]
    parts = [[decode(ring) for ring in rings] for rings in entry["polygons"]]
    return entry["names"][0], shapely.MultiPolygon([(rings[0], rings[1:]) for rings in parts])
