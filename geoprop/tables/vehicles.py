"""One vehicle's journey, out of a file that holds several or holds one in parts."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError, listed, suggestion, warn
from geoprop.geometry.motion import LONGEST_BURST, SCATTER, apart, motion, time_order
from geoprop.geometry.tracks import MOST_STRAYS, SECOND, legs
from geoprop.numerics import Array, Mask
from geoprop.parameters.vocabulary import QUANTITIES
from geoprop.readers import kinds
from geoprop.readers.routes import Point, Routes
from geoprop.readers.tables import Table, as_cell, cell_text
from geoprop.times import as_times, dates_of_numbers

VEHICLES = ("mmsi", "icao24", "hex", "imo", "flight_id", "track_id", "vehicle", "vehicle_id")
LONGEST_PAUSE = 3600.0  # s between two parts of a journey that differ in name


def note_others(names: Sequence[str], source: object, file: str = "FILE") -> None:
    """Warn that only the first of several tracks is read."""
    if len(names) > 1:
        warn(
            f"Only the track {names[0]!r} of {source} is read, and not {listed(names[1:])}. Name "
            f"the one to read, as in {file}:{names[1]}."
        )


def keep_one_vehicle(table: Table, wanted: str | None) -> None:
    """Keep the rows of the vehicle that is named, or of the first under a heading of VEHICLES."""

    def labels_in(column: int | None) -> list[str]:
        return [] if column is None else list(map(cell_text, table.cells(column)))

    labels = labels_in(table.column_of(VEHICLES))
    names = list(dict.fromkeys(filter(None, labels)))
    if wanted is None:
        note_others(names, table.source)
    elif wanted not in names:
        columns = map(labels_in, range(len(table.headings)))
        if not (labels := max(columns, key=lambda own: own.count(wanted))).count(wanted):
            raise InputError(f"{table.source} has no track {wanted!r}. {suggestion(wanted, names)}")
    if len(names) > 1 or wanted not in (None, *names):
        chosen = wanted or names[0]
        table.rows = [row for row, own in zip(table.rows, labels, strict=True) if own == chosen]


def is_several(lat: Array, lon: Array, seconds: Array | None) -> bool:
    """Return whether some points go to and fro, in time or in place, as no one vehicle does."""
    if seconds is not None:
        if (order := time_order(seconds)).size < (1 - MOST_STRAYS) * seconds.size:
            return True
        lat, lon, seconds = lat[order], lon[order], seconds[order]
    found = motion(lat, lon, seconds)
    return found.is_mixed or found.breaks.sum() > 1 or found.jumps.sum() > LONGEST_BURST


def first_vehicle(points: xr.Dataset, times: np.ndarray | None, source: str) -> Mask:
    """Return which points are the first vehicle's, if any column at all tells several apart."""
    lat, lon, everything = points.lat.values, points.lon.values, np.ones(points.lat.size, bool)
    if times is not None and (times.dtype.kind != "M" or pd.isna(times).any()):
        return everything  # which is refused as a track
    seconds = None if times is None else (times - times[0]) / SECOND

    def mixes(own: Mask) -> bool:
        return is_several(lat[own], lon[own], None if seconds is None else seconds[own])

    columns = []
    for name, column in points.coords.items():
        codes, names = pd.factorize(column.values)
        is_label = name not in ("lat", "lon", *QUANTITIES) and codes.min() >= 0
        is_label &= column.dtype.kind != "f" or not np.mod(names, 1).any()
        if is_label and 1 < len(names) <= lat.size / 2:
            columns.append((codes, [cell_text(as_cell(label)) for label in names]))
    if not columns or not mixes(everything):
        return everything
    order = np.arange(lat.size) if seconds is None else np.argsort(seconds, kind="stable")
    whole = apart(lat, lon, order[:-1], order[1:]).sum()
    for codes, labels in sorted(columns, key=lambda column: len(column[1])):
        # Apart, the vehicles' ways are far shorter than the way that visits them in turn.
        grouped = order[np.argsort(codes[order], kind="stable")]
        own = apart(lat, lon, grouped[:-1], grouped[1:])[np.diff(codes[grouped]) == 0].sum()
        takes_turns = np.count_nonzero(np.diff(codes[order])) >= max(len(labels), 3)
        if takes_turns and 2 * own < whole and all(labels) and not mixes(codes == 0):
            note_others(labels, source)
            return np.asarray(codes == 0)
    return everything


class Part(NamedTuple):
    """A line of a file, with what it takes to see whether another follows on from it."""

    number: int
    name: str
    points: list[Point]
    ends: Array  # the longitude and latitude of its first fix and its last
    stride: float  # its usual leg [km]
    span: Array | None  # the seconds of its first time and its last

    @classmethod
    def of(cls, number: int, name: str, points: list[Point]) -> "Part":
        lon, lat = (pd.to_numeric([p[n] for p in points], errors="coerce") * 1.0 for n in (0, 1))
        placed = np.column_stack([lon, lat])[(np.abs(lat) <= 90) & np.isfinite(lon)]
        if not len(placed):
            return cls(number, name, [], placed, 0, None)
        steps = np.diff(legs(placed[:, 1], placed[:, 0])[1]) if len(placed) > 1 else [0.0]
        span, stamps = None, [p[3] for p in points if p[3]]
        with suppress(
            InputError, IndexError, TypeError
        ):  # the chosen track's faults are named later
            counted = dates_of_numbers(ends := [stamps[0], stamps[-1]])
            moments = as_times(ends).values if counted is None else counted
            span = (moments - np.datetime64(0, "s")) / SECOND
        return cls(number, name, points, placed[[0, -1]], float(np.median(steps)), span)

    def leads_to(self, other: "Part") -> bool:
        """Return whether `other` is the next part of the same journey."""
        lon, lat = np.transpose([self.ends[1], other.ends[0]])
        [gap] = apart(lat, lon, np.array([0]), np.array([1]))
        is_near = gap <= SCATTER + 2 * max(self.stride, other.stride)
        is_namesake = bool(self.name) and self.name == other.name
        if self.span is None or other.span is None:
            is_joined = (is_namesake and is_near) or (self.name == other.name and gap == 0)
            return self.span is other.span and is_joined
        pause = other.span[0] - self.span[1]
        return pause >= 0 and (is_namesake or (is_near and pause <= LONGEST_PAUSE))


def journeys_of(parts: list[Part]) -> list[list[Part]]:
    """Return the parts in journeys, which are in the order of the file."""
    journeys: list[list[Part]] = []
    by_name: dict[str, list[Part]] = {}
    for part in sorted(parts, key=lambda part: -np.inf if part.span is None else part.span[0]):
        earlier = filter(None, [by_name.get(part.name), *journeys[-1:]])
        if (journey := next((one for one in earlier if one[-1].leads_to(part)), None)) is None:
            journeys.append(journey := [])
        journey.append(part)
        by_name[part.name] = journey
    return sorted(journeys, key=lambda journey: min(part.number for part in journey))


def one_journey(routes: Routes, path: Path, wanted: str | None) -> list[Point]:
    """Return the points of a file's first journey, or of the one with a name or a number."""
    parts = [Part.of(number, *route) for number, route in enumerate(routes, 1)]
    named = [part for part in parts if part.name == wanted]
    journeys = journeys_of([part for part in named or parts if part.points])
    if wanted is not None and not named:
        if counted := [one for one in journeys if wanted in [str(part.number) for part in one]]:
            journeys = counted
        elif kinds.kind_of(path) in (kinds.GPX, kinds.KML, kinds.JSON):  # else it names a layer
            names = [part.name or str(part.number) for part in parts]
            raise InputError(f"{path} has no track {wanted!r}. {suggestion(wanted, names)}")
    # A lone point, as a receiver logs when it is switched on, is no journey.
    journeys = [one for one in journeys if len(one) > 1 or len(one[0].points) > 1] or journeys
    if not journeys:
        raise InputError(f"{path} has a track with no points.")
    labels: dict[str, None] = {}
    for first, *_ in journeys:  # a name that is taken would pick the wrong one
        labels[first.name if first.name and first.name not in labels else str(first.number)] = None
    note_others(list(labels), path, path.name)
    points: list[Point] = []
    for part in journeys[0]:  # one part may start with the very point that ended the last
        is_shared = bool(points) and all(points[-1][n] == part.points[0][n] for n in (0, 1, 3))
        points += part.points[is_shared:]
    return points
