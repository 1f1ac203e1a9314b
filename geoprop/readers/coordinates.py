"""The columns of a table that place its sites."""

import re
from typing import NamedTuple

import numpy as np
import pyproj

from geoprop.errors import InputError, warn
from geoprop.numerics import Array
from geoprop.readers.angles import parse_degrees
from geoprop.readers.tables import Cell, Heading, Table

FILLERS = (
    "site|station|stn|sta|gps|gateway|terminal|geodetic|decimal|dec|dd|degrees?|deg|wgs_?84|84"
)


class Axis(NamedTuple):
    stem: str  # a pattern for its name in a heading
    hemispheres: str
    words: tuple[str, str]  # the positive hemisphere, and the negative

    def heads(self, heading: Heading) -> bool:
        return bool(re.fullmatch(f"(decimal_|site_)?({self.stem})(_dd)?", heading.key))

    def loosely_heads(self, heading: Heading) -> bool:
        """As in "lat_N" or "Station latitude WGS84"."""
        sides = "|".join([*self.words, *self.hemispheres.lower()])
        return bool(
            re.fullmatch(
                f"(({FILLERS})_)*({self.stem})(_({FILLERS}|(deg)?({sides})))*", heading.key
            )
        )

    def columns(self, headings: list[Heading]) -> list[int]:
        found = [index for index, heading in enumerate(headings) if self.heads(heading)]
        return found or [n for n, heading in enumerate(headings) if self.loosely_heads(heading)]


LATITUDE = Axis("lat|latitude", "NS", ("north", "south"))
LONGITUDE = Axis("lon|lng|long|longitude", "EW", ("east", "west"))


def has_coordinates(headings: list[Heading]) -> bool:
    return all(axis.columns(headings) for axis in (LATITUDE, LONGITUDE))


def read_coordinate(table: Table, axis: Axis) -> tuple[Array, list[int]]:
    """Degrees north or east, and the columns that they came from."""
    found = axis.columns(table.headings)
    if len(found) > 1:
        first, second = (table.headings[index].text for index in found[:2])
        raise InputError(
            f"{table.source} has both {first!r} and {second!r}. "
            "Ignore one with columns= or --column."
        )
    [column] = found
    for heading in table.headings:
        if re.fullmatch(f"({axis.stem})_?(m|min|mins|minutes)", heading.key + (heading.unit or "")):
            raise InputError(
                f"{table.source}: {heading.text!r} splits an angle over several columns. "
                "Write it in one, as 51.5 or 51°30'N."
            )
    note_decimal_mark(table, column)
    sign = heading_sign(table, table.headings[column], axis)

    def parse(cell: Cell) -> float:
        lettered = isinstance(cell, str) and bool(re.search("^[NSEW]|[NSEW]$", cell.upper()))
        return parse_degrees(cell, axis.hemispheres) * (1 if lettered else sign)

    values = table.convert(column, parse)
    if sign < 0 and all(str(cell).startswith(("-", "−")) for cell in table.cells(column)):
        warn(
            f"{table.source}: every value under {table.headings[column].text!r} is negative, and "
            f"so is taken as {axis.words[0]}. If they are {axis.words[1]}, "
            "take the side out of the heading."
        )
    letters = hemisphere_column(table, column, axis)
    if letters is None:
        return values, [column]
    signs = table.convert(letters, lambda cell: hemisphere_sign(cell, axis))
    if (wrong := (values < 0) & (signs > 0)).any():
        index = int(wrong.argmax())
        raise InputError(
            f"{table.source}, row {table.rows[index][0]}: the sign of "
            f"{table.headings[column].text} contradicts the hemisphere beside it."
        )
    return np.abs(values) * signs, [column, letters]


def note_decimal_mark(table: Table, column: int) -> None:
    """A mark in a coordinate is a decimal mark, whatever follows it."""
    texts = [cell for cell in table.cells(column)[:1000] if isinstance(cell, str)]
    marks = {mark for mark in ".," for text in texts if mark in text}
    if table.decimal_mark is None and len(marks) == 1:
        table.decimal_mark = marks.pop()


def heading_sign(table: Table, heading: Heading, axis: Axis) -> float:
    """-1 for a heading such as "Longitude (°W)"."""
    beside = (
        re.sub(f"^.*?(longitude|latitude|long|{axis.stem})", "", heading.key)
        + (heading.unit or "").lower()
    )
    unit = re.sub(f"degrees|decimal|dms|wgs ?84|{FILLERS}|[^a-z0-9]", "", beside)
    try:
        return hemisphere_sign(unit, axis) if unit else 1
    except InputError:
        raise InputError(f"{table.source}: {heading.text!r} must be in degrees.") from None


def hemisphere_sign(cell: Cell, axis: Axis) -> float:
    for sign, word in zip((1, -1), axis.words, strict=True):
        if str(cell).lower() in (word, word[0]):
            return sign
    raise InputError(f"{cell!r} is not {' or '.join(axis.hemispheres)}.")


def hemisphere_column(table: Table, column: int, axis: Axis) -> int | None:
    """One that is headed as such, or that follows the coordinate and can be nothing else.

    Letters alone do not tell: a column of "S" may be the frequency band.
    """
    first, second = (word[0] for word in axis.words)
    pattern = f"{first}_?{second}|({axis.stem})_?(hem\\w*|dir\\w*|ref|{first}_?{second})"
    for index, heading in enumerate(table.headings):
        if re.fullmatch(pattern, heading.key):
            return index
    if not letters_follow(table, column, axis):
        return None
    heading = table.headings[column + 1]
    both = all(
        letters_follow(table, own.columns(table.headings)[0], own) for own in (LATITUDE, LONGITUDE)
    )
    if both or re.fullmatch(r"|unnamed_\d+|hem\w*|dir|direction", heading.key):
        return column + 1
    if "band" not in heading.key and axis.hemispheres[1] in table.cells(column + 1):
        name = f"{axis.stem.split('|')[0]}_hemisphere"
        warn(
            f"{table.source}: the column {heading.text!r} is not taken as a hemisphere. If it is "
            f"one, say so with columns={{{heading.text!r}: {name!r}}} or "
            f"--column '{heading.text}={name}'."
        )
    return None


def letters_follow(table: Table, column: int, axis: Axis) -> bool:
    return column + 1 < len(table.headings) and set(table.cells(column + 1)) <= set(
        axis.hemispheres
    )


def cartesian_columns(headings: list[Heading]) -> list[int]:
    """Those of Earth-centred X, Y and Z, if it has all three."""
    keys = [re.sub(r"_?(ecef|itrf\d*|sta|pos)_?", "", heading.key) for heading in headings]
    return [keys.index(axis) for axis in "xyz"] if set("xyz") <= set(keys) else []


def read_cartesian(table: Table, columns: list[int]) -> tuple[Array, Array, Array]:
    """Latitude, longitude and the height above the ellipsoid in m."""
    points = np.array([table.in_units(column, "m") for column in columns])
    with np.errstate(over="ignore"):
        radius = np.linalg.norm(points, axis=0)
    if (wrong := ~((radius > 6.35e6) & (radius < 6.42e6))).any():
        index = int(wrong.argmax())
        raise InputError(
            f"{table.source}, row {table.rows[index][0]}: X, Y and Z are not a place on the "
            "Earth in Earth-centred metres. Give their unit, as in 'X (km)', or columns of "
            "latitude and longitude."
        )
    to_geodetic = pyproj.Transformer.from_crs(4978, 4979, always_xy=True)
    lon, lat, height = np.array(to_geodetic.transform(*points.tolist()))
    return lat, lon, height
