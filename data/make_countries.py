"""Make geoprop/geometry/countries.json.gz from two npm packages.

npm pack world-atlas@2.0.2 i18n-iso-countries@7.14.0
python data/make_countries.py world-atlas-2.0.2.tgz i18n-iso-countries-7.14.0.tgz
"""

import gzip
import json
import sys
import tarfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from geoprop.geometry import countries
from geoprop.geometry.polygons import polygons_of, spherical_polygon
from geoprop.numerics import Array

CREDIT = (
    "Shapes: Natural Earth 1:50m (public domain), as packaged in world-atlas by Mike Bostock. "
    "Names and codes: ISO 3166-1, as listed in i18n-iso-countries."
)
EXTRA_NAMES = {
    "Kosovo": ["XK", "XKX"],
    "N. Cyprus": ["Northern Cyprus"],
    "Dem. Rep. Congo": ["DR Congo", "DRC"],
    "Cabo Verde": ["Cape Verde"],
    "Myanmar": ["Burma"],
    "Vietnam": ["Viet Nam"],
}
RENAMED = {"Macedonia": "North Macedonia", "eSwatini": "Eswatini"}


def member(archive: str, name: str) -> Any:
    with tarfile.open(archive) as tar:
        file = tar.extractfile(f"package/{name}")
        assert file is not None
        return json.load(file)


def encode(points: Array) -> list[int]:
    return np.diff(np.round(points * 1000).astype(int), axis=0, prepend=0).ravel().tolist()


def main(world_atlas: str, iso_countries: str) -> None:
    topology = member(world_atlas, "countries-50m.json")
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.round(np.cumsum(arc, axis=0) * scale + origin, 3) for arc in topology["arcs"]]
    codes = {row[2]: row[:2] for row in member(iso_countries, "codes.json")}
    english = member(iso_countries, "langs/en.json")["countries"]

    uses: Counter[int] = Counter()
    entries: dict[str, dict[str, Any]] = {}
    for feature in topology["objects"]["countries"]["geometries"]:
        name = RENAMED.get(feature["properties"]["name"], feature["properties"]["name"])
        iso = codes.get(feature.get("id"), [])
        official = np.atleast_1d(english[iso[0]]).tolist() if iso else []
        # Natural Earth's name comes first, unless it is an abbreviation.
        names = sorted([name, *official, *EXTRA_NAMES.get(name, [])], key=lambda text: "." in text)
        names = [text for text in names if text != "Congo" or name == "Congo"]
        entry = entries.setdefault(feature.get("id") or name, {"names": names + iso, "parts": []})
        for polygon in feature["arcs"] if feature["type"] == "MultiPolygon" else [feature["arcs"]]:
            uses.update(index if index >= 0 else ~index for ring in polygon for index in ring)
            rings = [
                np.concatenate(
                    [arcs[index] if index >= 0 else arcs[~index][::-1] for index in ring]
                )
                for ring in polygon
            ]
            # Antarctica comes as a ring round the pole with its coast as a hole.
            entry["parts"].append(spherical_polygon([r for r in rings if r[:, 1].max() > -89.9]))

    for entry in entries.values():
        area = shapely.set_precision(shapely.union_all(entry.pop("parts")), 0.001)
        entry["names"] = list(dict.fromkeys(entry["names"]))
        entry["polygons"] = [
            [encode(shapely.get_coordinates(ring)) for ring in shapely.get_rings(polygon)]
            for polygon in polygons_of(area)
        ]
    drawn = [index for index in uses if arcs[index][:, 1].max() > -89.9]
    content = {
        "credit": CREDIT,
        "countries": sorted(entries.values(), key=lambda entry: entry["names"][0]),
        "coasts": [encode(arcs[index]) for index in drawn if uses[index] == 1],
        "borders": [encode(arcs[index]) for index in drawn if uses[index] > 1],
    }
    text = json.dumps(content, separators=(",", ":"))
    target = Path(countries.__file__).with_name("countries.json.gz")
    target.write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
