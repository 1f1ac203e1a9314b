"""The gain contours of ITU's GIMS, as .gxt files. The grammar is inferred from public filings."""

import math
import re
from collections.abc import Iterator

import shapely

from geoprop import limits
from geoprop.errors import InputError
from geoprop.readers.beams import Beam
from geoprop.readers.text import FilePath, existing, read_text

Section = dict[str, str]


def is_gxt(path: FilePath) -> bool:
    if not (file := existing(path)).is_file():
        return False
    with file.open("rb") as stream:
        start = stream.read(2000).replace(b"\0", b"")
    return bool(re.search(rb"(?im)^\W*\[(FormatInfo|GeoMain|COHeader)\]", start))


def sections(text: str) -> Iterator[tuple[str, Section]]:
    """Their names repeat for each diagram, so this is no INI file."""
    _, *parts = re.split(r"(?m)^[ \t]*\[ *(\w+) *\]", text)
    for name, body in zip(parts[::2], parts[1::2], strict=True):
        pairs = (line.partition("=") for line in body.splitlines())
        yield name.lower(), {key.strip().lower(): value.strip() for key, _, value in pairs if value}


def number(text: str) -> float:
    if not re.fullmatch(r"[+-]?(\d{1,9}([.,]\d*)?|[.,]\d+)([eE][+-]?\d)?", text := text.strip()):
        raise ValueError(f"{text[:40]!r} is not a number")
    return float(text.replace(",", "."))


def points_of(section: Section) -> list[tuple[float, float]]:
    keys = sorted(
        (key for key in section if re.fullmatch(r"p[0-9]{0,9}", key)),
        key=lambda key: int(key[1:] or 0),
    )
    pairs = (section[key].partition(";") for key in keys)
    points = [(number(lon), number(lat)) for lon, _, lat in pairs]
    check_count(section, "n_point", len(points))
    if not points or any(abs(lat) > 90 or abs(lon) > 360 for lon, lat in points):
        raise ValueError("its points must be LONGITUDE;LATITUDE")
    return points


def check_count(section: Section, key: str, count: int) -> None:
    if key in section and number(section[key]) != count:
        raise ValueError(f"{key} is {section[key]}, but there are {count}. Is the file cut off")


def read_gxt(path: FilePath) -> list[Beam]:
    beams: list[Beam] = []
    headers: list[Section] = []
    longitude, place, main, diagrams = None, "", {}, 0
    try:
        for name, section in sections(read_text(path, limit=limits.INPUT_BYTES)):
            place, diagrams = f", [{name.upper()}]", diagrams + name.endswith("header")
            if name == "geomain":
                longitude = number(section["long_nom"]) if "long_nom" in section else None
                main, diagrams = section, 0
            elif name == "coheader":
                headers.append(section)
                units = "dB K-1" if section.get("emi_rcp", "").upper() == "R" else "dBW"
                is_cross_polar = section.get("polar_disc", "").upper() == "X"
                beams.append(
                    Beam(section.get("beam_id", ""), [], units, longitude, is_cross_polar, True)
                )
            elif re.fullmatch(r"[bc]\d+", name):
                if not beams:
                    raise ValueError("there is no [COHeader] before it")
                points, gain = points_of(section), section.get("gain", "")
                is_line = name[0] == "c" and len(points) > 1
                level = number(gain) if gain or name[0] == "c" else math.nan
                shape = shapely.LineString(points) if is_line else shapely.Point(points[0])
                beams[-1].shapes.append((level, shape))
        for beam, header in zip(beams, headers, strict=True):
            place = f", beam {beam.name}"
            lines = sum(shape.geom_type != "Point" for _, shape in beam.shapes)
            if "n_cont" in header and len(beam.shapes) < number(header["n_cont"]) + number(
                header.get("n_bore", "0")
            ):
                check_count(header, "n_cont", lines)
        place = ""
        if diagrams < number(main.get("n_diag", "0")):
            check_count(main, "n_diag", diagrams)
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}{place}: {error}.") from None
    if not (beams := [beam for beam in beams if beam.shapes]):
        raise InputError(f"{path} has no gain contours. A service area alone has no levels.")
    return beams
