"""Latitudes and longitudes: as people write them, and which are possible."""

import re
from collections.abc import Callable

import numpy as np

from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.readers.tables import PLAIN_NUMBER, plain_digits

LARGEST_LONGITUDE = 720.0
NUMBER = r"\d{1,3}(?:[.,]\d+)?"
SEXAGESIMAL = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[+-])? ?(?P<degrees>{NUMBER})"
    rf"(?: ?(?:[°º˚:D ]|DEG) ?(?:(?P<minutes>{NUMBER})"
    rf"(?: ?[':′’ ] ?(?:(?P<seconds>{NUMBER}) ?(?:[\"″”]|''|′′|’’)?)?)?)?)? ?(?P<after>[NSEW])?",
    re.ASCII,
)


def parse_degrees(cell: str | float, hemispheres: str) -> float:
    """Read 51.5, "51,5", "51.5 N" or "51°30'N". `hemispheres` is "NS" or "EW"."""
    if not isinstance(cell, str):
        return cell
    text = " ".join(plain_digits(cell.strip()).upper().split())
    if PLAIN_NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    if not text:
        raise InputError("it is blank.")
    match = SEXAGESIMAL.fullmatch(re.sub(r"(?<=\d)-(?=[\d.-]+[NSEW]$)", ":", text))  # as 39-44-24N
    if not match:
        raise InputError(f"{cell[:60]!r} is not an angle. Write it like 51.5, 51.5 N or 51°30'N.")
    letter = match["before"] or match["after"]
    if sum(bool(match[name]) for name in ("before", "after", "sign")) > 1:
        raise InputError(f"{cell!r} gives its direction twice. Keep the sign or one letter.")
    if letter and letter not in hemispheres:
        raise InputError(
            f"{cell!r} has {letter} where {' or '.join(hemispheres)} belongs. "
            "Are latitude and longitude swapped?"
        )
    texts = [match[name] for name in ("degrees", "minutes", "seconds") if match[name]]
    parts = [float(part.replace(",", ".")) for part in texts]
    if any(part >= 60 for part in parts[1:]) or not all(part.isdigit() for part in texts[:-1]):
        raise InputError(f"{cell!r} needs minutes and seconds below 60, and a fraction only last.")
    size = sum(part / 60**power for power, part in enumerate(parts))
    return -size if match["sign"] == "-" or letter in ("S", "W") else size


def parse_point(text: str) -> tuple[float, float]:
    """Read "LAT,LON", or "LAT;LON" where the numbers have decimal commas."""
    parts = text.split(";" if ";" in text else ",")
    if len(parts) != 2:
        raise InputError(f"{text[:80]!r} is not a place. Write LAT,LON, such as 51.5,-0.14.")
    lat, lon = parse_degrees(parts[0], "NS"), parse_degrees(parts[1], "EW")
    check_coordinates(np.array(lat), np.array(lon))
    return lat, lon


def check_coordinates(
    lat: Array, lon: Array, label: Callable[[int], str] = lambda _: "", with_gaps: bool = False
) -> None:
    """`label` introduces the message for the place with a given index."""
    for name, values, limit in (("latitude", lat, 90.0), ("longitude", lon, LARGEST_LONGITUDE)):
        wrong = np.flatnonzero(np.abs(values) > limit if with_gaps else ~(np.abs(values) <= limit))
        if wrong.size:
            index = int(wrong[0])
            value = values.flat[index]
            swapped = name == "latitude" and abs(value) <= 360 and (np.abs(lon) <= 90).all()
            raise InputError(
                f"{label(index)}{name} is {value:g}, but must be from {-limit:g} to {limit:g} "
                "degrees." + (" Are latitude and longitude swapped?" if swapped else "")
            )
