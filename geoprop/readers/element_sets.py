"""Satellites' orbital elements."""

import re
from typing import Any

from geoprop import limits
from geoprop.errors import InputError, import_extra
from geoprop.readers.text import FilePath, read_text

Lines = tuple[str, str]


def satellite(lines: Lines) -> Any:
    return import_extra("sgp4.api", "orbits", "Reading a TLE file").Satrec.twoline2rv(*lines)


def read_element_sets(path: FilePath) -> tuple[Lines, ...]:
    rows = [row.strip() for row in read_text(path).split("\n")]
    found = [(number, row) for number, row in enumerate(rows, 1) if re.match(r"[12] .{30}", row)]
    for position, (number, row) in enumerate(found):
        digits = sum(int(c) if c in "0123456789" else c == "-" for c in row[:68])
        if row[0] != "12"[position % 2] or len(row) != 69 or str(digits % 10) != row[68]:
            raise InputError(
                f"{path}, row {number}: a TLE has a line 1 and then a line 2, "
                "each of 69 characters and ending in its checksum."
            )
    if not found or len(found) % 2:
        raise InputError(f"{path} holds no two-line element set, or ends within one.")
    limits.SATELLITES.check(len(found) // 2, str(path))
    texts = [row for _, row in found]
    pairs = tuple(zip(texts[::2], texts[1::2], strict=True))
    for (number, _), orbit in zip(found[::2], map(satellite, pairs), strict=True):
        if orbit.error or not orbit.no_kozai > 0:
            raise InputError(f"{path}, row {number}: these elements do not describe an orbit.")
    return pairs
