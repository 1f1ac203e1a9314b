"""The columns of a table that place its sites."""

import re
from typing import NamedTuple

import numpy as np

from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.readers.angles import parse_degrees
from geoprop.readers.tables import Cell, Heading, Table


class Axis(NamedTuple):
    stem: str  # a pattern for its name in a heading
    hemispheres: str
    words: tuple[str, str]  # the positive hemisphere, and the negative

    def heads(self, heading: Heading) -> bool:
        return bool(re.fullmatch(f"(decimal_|site_)?({self.stem})(_dd)?", heading.key))


LATITUDE = Axis("lat|latitude", "NS", ("north", "south"))
LONGITUDE = Axis("lon|lng|long|longitude", "EW", ("east", "west"))


def has_coordinates(headings: list[Heading]) -> bool:
    return all(any(map(axis.heads, headings)) for axis in (LATITUDE, LONGITUDE))


def read_coordinate(table: Table, axis: Axis) -> tuple[Array, list[int]]:
    """Degrees north or east, and the columns that they came from."""
    found = [index for index, heading in enumerate(table.headings) if axis.heads(heading)]
    if len(found) > 1:
        first, second = (table.headings[index].text for index in found[:2])
        raise InputError(
            f"{table.source} has both {first!r} and {second!r}. Rename the one not to use."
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
    letters = hemisphere_column(table, column, axis)
    if letters is None:
        return values, [column]
    signs = table.convert(letters, lambda cell: hemisphere_sign(cell, axis))
    for index in np.flatnonzero((values < 0) & (signs > 0)):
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
    unit = re.sub(
        r"[^a-z0-9]|degrees?|deg|decimal|dd|dms|wgs ?84", "", (heading.unit or "").lower()
    )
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
    """One that is headed as such, or that follows the coordinate and holds only its letters."""
    first, second = (word[0] for word in axis.words)
    pattern = f"{first}_?{second}|({axis.stem})_?(hem\\w*|dir\\w*|ref|{first}_?{second})"
    for index, heading in enumerate(table.headings):
        if re.fullmatch(pattern, heading.key):
            return index
    following = set(table.cells(column + 1)) if column + 1 < len(table.headings) else {""}
    return column + 1 if following <= set(axis.hemispheres) else None
