"""The part of the globe that a page shows, as a grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from geoprop.errors import InputError
from geoprop.geometry.frames import wrap

ROUND_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
FINEST, COARSEST = 1e-4, 10.0  # degrees


@dataclass(frozen=True)
class Window:
    west: float
    south: float
    east: float  # above west, so it may run on past 180
    north: float

    @property
    def area(self) -> float:
        return (self.east - self.west) * (self.north - self.south)

    def within(self, other: "Window") -> "Window":
        south, north = max(self.south, other.south), min(self.north, other.north)
        if other.east - other.west >= 360:
            west, east = (
                (self.west, self.east) if self.east - self.west < 360 else (other.west, other.east)
            )
        else:  # of the other's turns round the globe, the one that is most in view
            turn = 360 * round((self.west + self.east - other.west - other.east) / 720)
            west, east = max(self.west - turn, other.west), min(self.east - turn, other.east)
        if west >= east or south >= north:
            raise InputError("There is nothing to compute in this window. Press ⌂ to go back.")
        return Window(west, south, east, north)

    def grid(self, cells: float, inwards: bool) -> dict[str, Any]:
        """A recipe's [where], with at most so many cells, of a round size that panning keeps.

        It covers the window, or stays `inwards` of it.
        """
        power = math.floor(math.log10(max(math.sqrt(self.area / cells), FINEST)))
        for spacing in (round(s * 10.0**p, 9) for p in range(power, 3) for s in ROUND_STEPS):
            rows = snapped(self.south, self.north, -90, spacing, inwards)
            columns = snapped(self.west, self.east, -180, spacing, inwards)
            rows = range(rows.start, min(rows.stop, math.floor(180 / spacing + 1e-9)))
            columns = columns[: math.floor(360 / spacing + 1e-9)]
            if len(rows) * len(columns) <= cells or spacing >= COARSEST:
                break
        if not rows or not columns:
            raise InputError("There is nothing to compute in this window. Press ⌂ to go back.")
        west = wrap(-180 + spacing * columns.start)
        east = west + spacing * len(columns)
        box = (
            west,
            -90 + spacing * rows.start,
            east - 360 * (east > 360),
            -90 + spacing * rows.stop,
        )
        return {"bbox": [round(float(edge), 9) for edge in box], "spacing": spacing}


def snapped(low: float, high: float, origin: float, spacing: float, inwards: bool) -> range:
    first, last = ((edge - origin) / spacing for edge in (low, high))
    if inwards:
        return range(math.ceil(first - 1e-9), math.floor(last + 1e-9))
    return range(math.floor(first + 1e-9), math.ceil(last - 1e-9))


def numbers(value: Any, count: int, subject: str) -> Sequence[float]:
    if not isinstance(value, list) or len(value) != count or not all(map(is_number, value)):
        raise InputError(f"{subject} must be {count} numbers.")
    return value


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


GLOBE = Window(-180, -90, 180, 90)
