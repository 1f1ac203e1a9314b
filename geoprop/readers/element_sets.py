"""Satellites' orbital elements, as two-line sets or as OMM in JSON, CSV, XML or KVN."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from geoprop import limits
from geoprop.errors import InputError, import_extra, warn
from geoprop.readers import kinds
from geoprop.readers.geojson import parse_json
from geoprop.readers.markup import parse_xml
from geoprop.readers.table_files import text_table
from geoprop.readers.tables import parse_number
from geoprop.readers.text import FilePath, existing, read_text

# A satellite's two lines, or its catalogue number and the arguments of SGP4
Elements = tuple[Any, ...]

ANGLES = ("ARG_OF_PERICENTER", "INCLINATION", "MEAN_ANOMALY")
OF_SGP4 = {"MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "TLE"), "REF_FRAME": ("TEME",)}
SGP4_EPOCH = pd.Timestamp("1949-12-31", tz="UTC")


def satellite(elements: Elements) -> Any:
    api = import_extra("sgp4.api", "orbits", "Reading orbital elements")
    if len(elements) == 2:
        return api.Satrec.twoline2rv(*elements)
    orbit = api.Satrec()
    orbit.sgp4init(api.WGS72, "i", 0, *elements[1:])
    return orbit


def read_element_sets(path: FilePath) -> tuple[Elements, ...]:
    return tuple(read_satellites(path).values())


def read_satellites(path: FilePath) -> dict[str, Elements]:
    """By name. One that is missing or shared is made of the catalogue number."""
    found = list(all_elements(path))
    if not found:
        raise InputError(f"{path} holds no two-line element set, and no OMM.")
    limits.SATELLITES.check(len(found), str(path))
    dated = []
    for place, name, elements in found:
        orbit = satellite(elements)
        if orbit.error or not orbit.no_kozai > 0:
            raise InputError(f"{path}, {place}: these elements do not describe an orbit.")
        number = elements[0][2:7] if len(elements) == 2 else elements[0] or place
        dated.append((orbit.jdsatepoch + orbit.jdsatepochF, number, name, elements))
    # One satellite's history would otherwise fly as a constellation.
    latest = {number: epoch for epoch, number, *_ in sorted(dated, key=lambda entry: entry[0])}
    kept = [entry[1:] for entry in dated if entry[0] == latest[entry[1]]]
    if len(kept) < len(found):
        warn(f"{path} has {len(found) - len(kept)} older sets of its satellites, left out here.")
    counts = Counter(name for _, name, _ in kept)
    satellites: dict[str, Elements] = {}
    for number, name, elements in kept:
        label = (
            number.strip()
            if not name
            else name
            if counts[name] == 1
            else f"{name} ({number.strip()})"
        )
        satellites[f"{label} #{len(satellites) + 1}" if label in satellites else label] = elements
    return satellites


def all_elements(path: FilePath) -> Iterator[tuple[str, str, Elements]]:
    """Each with the words that locate it, and its name."""
    kind = kinds.kind_of(existing(path, limits.INPUT_BYTES))
    records: list[Any]
    if kind == kinds.XML:
        segments = parse_xml(existing(path).read_bytes(), path).iter("segment")
        records = [{entry.tag: entry.text for entry in segment.iter()} for segment in segments]
    elif kind == kinds.JSON:
        content = parse_json(read_text(path), path)
        records = content if isinstance(content, list) else [content]
    elif kind != kinds.TEXT:
        raise kinds.wrong_kind(path, kind, "file of TLE or OMM")
    elif "MEAN_MOTION" not in (text := read_text(path)).upper():
        yield from two_line_sets(text, path)
        return
    elif "CCSDS_OMM_VERS" in text and "=" in text.partition("MEAN_MOTION")[2][:40]:
        messages = text.split("CCSDS_OMM_VERS")[1:]
        records = [
            dict(re.findall(r"(?m)^ *(\w+) *= *([^\[\n]*)", message)) for message in messages
        ]
    else:
        table = text_table(
            path, text, lambda row: any(h.key == "mean_motion" for h in row), "MEAN_MOTION"
        )
        records = [
            {h.key.upper(): v for h, v in zip(table.headings, row, strict=True)}
            for _, row in table.rows
        ]
    for number, record in enumerate(records, 1):
        try:
            elements = from_omm(record)
            yield f"satellite {number}", str(record.get("OBJECT_NAME") or "").strip(), elements
        except KeyError as error:
            raise InputError(f"{path}, satellite {number} has no {error.args[0]}.") from None
        except (ValueError, TypeError, AttributeError, OverflowError) as error:
            raise InputError(f"{path}, satellite {number}: {str(error)[:200]}") from None


def from_omm(record: Mapping[str, Any]) -> Elements:
    def number(key: str) -> float:
        if not np.isfinite(
            value := parse_number(str(record[key]).strip(), "." if "." in str(record[key]) else ",")
        ):
            raise KeyError(key)
        return value

    for key, allowed in OF_SGP4.items():
        if (value := str(record.get(key) or allowed[0]).strip()).upper() not in allowed:
            raise ValueError(f"its {key} is {value[:40]!r}, but only {allowed[0]} can be flown.")
    if not re.match(r"\d{4}-", epoch := str(record["EPOCH"]).strip()):
        raise ValueError(f"its EPOCH is {epoch[:40]!r}, but must be like 2025-01-31T12:00:00.")
    if ordinal := re.match(r"\d{4}-\d{3}(?!\d)", epoch):  # the day of the year
        epoch = f"{pd.to_datetime(ordinal[0], format='%Y-%j'):%F}{epoch[8:]}"
    return (
        str(record.get("NORAD_CAT_ID") or "").strip(),
        (pd.to_datetime(epoch, utc=True) - SGP4_EPOCH) / pd.Timedelta(days=1),
        number("BSTAR"),
        0.0,  # SGP4 does not use the derivatives of the mean motion
        0.0,
        number("ECCENTRICITY"),
        *(float(np.radians(number(key))) for key in ANGLES),
        number("MEAN_MOTION") * 2 * np.pi / 1440,  # from turns a day to radians a minute
        float(np.radians(number("RA_OF_ASC_NODE"))),
    )


def two_line_sets(text: str, path: FilePath) -> Iterator[tuple[str, str, Elements]]:
    rows = [row.strip() for row in text.split("\n")]
    found = [(number, row) for number, row in enumerate(rows, 1) if re.match(r"[12] .{30}", row)]
    for position, (number, row) in enumerate(found):
        digits = sum(int(c) if c in "0123456789" else c == "-" for c in row[:68])
        in_turn = row[0] == "12"[position % 2]
        if not in_turn or len(row) != 69 or str(digits % 10) != row[68] or not row.isascii():
            raise InputError(
                f"{path}, row {number}: a TLE has a line 1 and then a line 2, "
                "each of 69 characters and ending in its checksum."
            )
    if len(found) % 2:
        raise InputError(f"{path} ends within a two-line element set.")
    for (number, first), (_, second) in zip(found[::2], found[1::2], strict=True):
        if first[2:7] != second[2:7]:
            raise InputError(f"{path}, row {number}: the two lines are of different satellites.")
        above = rows[number - 2] if number > 1 else ""
        name = "" if re.match(r"2 .{30}|#", above) else above.removeprefix("0 ").strip()
        yield f"row {number}", name, (first, second)
