"""From words on the command line to the values that a recipe would hold."""

import re
from typing import Any

from geoprop.errors import InputError
from geoprop.geometry.footprints import LEVEL_UNITS
from geoprop.parameters.kinds import Choice, Parameter, Quantity
from geoprop.readers.angles import parse_degrees, parse_point
from geoprop.readers.gridded import FIELD_KEYS, FIELD_SUFFIXES

SUFFIXES = "|".join(map(re.escape, FIELD_SUFFIXES))
FIELD = re.compile(
    rf"(.+?(?:{SUFFIXES})|.*wrfout[^/:]*(?::\d\d:\d\d)?)(?::([^:]*))?(?::(.+))?", re.IGNORECASE
)
FOOTPRINT = re.compile(r"(.+\.[a-z][a-z]\w*)(?::([+-]?[0-9]+(?:\.[0-9]*)?))?", re.IGNORECASE)


def numbers(option: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(
            f"{option} is {text.strip()!r}, but must be numbers, such as 20 or 20,30."
        ) from None


def points(options: list[list[str]]) -> list[tuple[float, float]]:
    """Each --at is LAT,LON, with or without spaces; or several of those."""
    texts = []
    for words in options:
        several = all(re.fullmatch(".+[,;].+", word.strip()) for word in words)
        joiner = "," if len(words) == 2 and not re.search("[,;]", "".join(words)) else " "
        texts += words if several else [joiner.join(words)]
    return [parse_point(text) for text in texts]


def single_or_list(values: list[Any]) -> Any:
    return values[0] if len(values) == 1 else values


def field_table(field: re.Match[str]) -> dict[str, str]:
    """Return FILE:VARIABLE:UNITS as a recipe would hold it."""
    return {key: text for key, text in zip(FIELD_KEYS, field.groups(), strict=True) if text}


def parameter_value(parameter: Parameter, words: list[str]) -> Any:
    words = [word.strip() for word in words]
    option, text = f"--{parameter.name.replace('_', '-')}", " ".join(words)
    if isinstance(parameter, Quantity):
        if parameter.units in LEVEL_UNITS and (beam := FOOTPRINT.fullmatch(text)):
            return {"file": beam[1]} | ({"peak": float(beam[2])} if beam[2] else {})
        if field := FIELD.fullmatch(text):
            return field_table(field)
        if parameter.names_file and re.search("(?i)[a-df-z/]", text):
            return text
        if parameter.name.endswith("longitude") and text.upper().endswith(("E", "W")):
            return single_or_list(
                [parse_degrees(part, "EW") for part in re.split("(?<=[EWew])[ ,]+", text)]
            )
        if text.count(":") == 2:
            return dict(
                zip(
                    ("start", "stop", "step"), numbers(option, text.replace(":", " ")), strict=False
                )
            )
        return single_or_list(numbers(option, text))
    if isinstance(parameter, Choice):
        return {"": True, "true": True, "false": False}.get(text.lower(), text)
    if parameter.names_file and (field := FIELD.fullmatch(text)) and field[3]:  # with its units
        return field_table(field)
    if parameter.name == "time":
        if ".." in text:
            return dict(zip(("start", "end", "step"), text.split(".."), strict=False))
        return single_or_list([date for word in words for date in re.split(r",(?=\d{4}-)", word)])
    return text
