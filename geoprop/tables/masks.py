"""A station's horizon mask from a table, as surveyors, PVGIS and geoprop itself write them."""

import os
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError, listed
from geoprop.marks import MARKS_SUFFIX
from geoprop.numerics import Array
from geoprop.readers import kinds
from geoprop.readers.angles import parse_degrees
from geoprop.readers.geojson import parse_json
from geoprop.readers.headings import Term, columns_for
from geoprop.readers.table_files import read_table, table_text, text_table
from geoprop.readers.tables import (
    BLANKS,
    PLAIN_NUMBER,
    Cell,
    Heading,
    Row,
    Table,
    cell_text,
    decimal_mark,
    is_no_data,
)
from geoprop.readers.text import FilePath, existing, split_part
from geoprop.remarks import Remark
from geoprop.tables.sites import NAMES

AZIMUTH = Term(
    "azimuth",
    "degree",
    headings=("az", "azi", "azim", "azimut", "bearing", "a"),
    spare_words="horizon true north from clockwise",
)
ELEVATION = Term(
    "horizon",
    "degree",
    headings=("horizon elevation", "h hor", "mask", "elevation", "horizon height", "height"),
    spare_words="horizon mask min obstruction terrain skyline angles",
)
ZENITH = Term("zenith", "degree", headings=("zenith distance",))
WANTED = "azimuth and elevation"
PVGIS = ("a", "h_hor")  # its headings, under which 0 is south and 90 is west
PVGIS_PLACE = r"(?i)latitude{0}\W+longitude{0}".format(r'(?: \(deg.\)|"):\s*(-?\d+\.\d+)')
WALL = 1e-6  # degrees of azimuth between the foot and the top of a vertical edge
NO_HEADER = "{} has no header, so its columns are taken as azimuth from north and elevation."


class Mask(NamedTuple):
    horizon: xr.DataArray  # along azimuth; several stations make the dimension `site`
    rise: xr.DataArray  # by how much that may be too low
    remarks: list[Remark]
    place: tuple[float, ...]  # latitude and longitude, if it is of one station and says where


def is_header(headings: list[Heading]) -> bool:
    own = [heading.reworded() for heading in headings]
    return all(
        any(columns_for(term, own) for term in terms) for terms in ([AZIMUTH], [ELEVATION, ZENITH])
    )


def bare_table(path: FilePath, text: str) -> Table | None:
    """Return the table in two columns of numbers with no header, as planetariums keep a horizon."""
    lines = [line.strip() for line in text.split("\n")]
    for gap in (r"\s*[;\t]\s*", r"\s*,\s*", r"\s+"):
        rows: list[Row] = [
            (number, [*re.split(gap, line)])
            for number, line in enumerate(lines, 1)
            if line and not line.startswith("#")
        ]
        if rows and all(len(cells) == 2 and all(map(is_number, cells)) for _, cells in rows):
            headings = [Heading.parse("azimuth"), Heading.parse("elevation")]
            return Table(str(path), headings, rows, decimal_mark(rows, None))
    return None


def is_number(cell: Cell) -> bool:
    return bool(PLAIN_NUMBER.fullmatch(cell_text(cell)))


def table_in(spec: FilePath) -> tuple[Table, list[str], tuple[float, ...]]:
    """Return a file's table, what had to be assumed about it, and any place that PVGIS names."""
    path = split_part(spec)[0]
    if (kind := kinds.kind_of(path)) == kinds.WORKBOOK:
        return read_table(spec, is_header, WANTED), [], ()
    text = table_text(path, also=kinds.JSON)
    found = re.search(PVGIS_PLACE, text[:2000])
    place = tuple(map(float, found.groups())) if found else ()
    if kind == kinds.JSON:
        try:
            points = pd.DataFrame(parse_json(text, path)["outputs"]["horizon_profile"])
        except (LookupError, TypeError, ValueError, RecursionError):
            raise InputError(f"{path} is JSON, but holds no horizon from PVGIS.") from None
        return replace(Table.of_frame(points), source=str(path)), [], place
    if table := bare_table(path, text):
        return table, [NO_HEADER.format(path)], ()
    try:
        return text_table(path, text, is_header, WANTED), [], place
    except InputError:
        with suppress(InputError):  # its columns may be lined up with spaces
            tabbed = re.sub(r"(?<=\S) +(?=[^\s(\[])", "\t", text)
            return text_table(path, tabbed, is_header, WANTED), [], place
        raise


def table_of(value: Any) -> tuple[Table, list[str], tuple[float, ...]]:
    """Return what `table_in` does, for a file or a table in memory, without the notes under it."""
    if isinstance(value, str | os.PathLike):
        table, notes, place = table_in(value)
    else:
        try:
            table = replace(Table.of_frame(pd.DataFrame(value)), source="horizon")
        except (ValueError, TypeError):
            raise InputError(f"horizon needs equally long columns of {WANTED}.") from None
        notes, place = [], ()
    table.headings = [heading.reworded() for heading in table.headings]
    if not is_header(table.headings):
        holds = listed([heading.text for heading in table.headings]) or "nothing"
        raise InputError(f"{table.source} needs columns of {WANTED}. It holds {holds}.")
    while table.rows and not any(re.match(r"[-+]?\d", cell_text(c)) for c in table.rows[-1][1]):
        table.rows.pop()  # PVGIS ends with a key to its columns
    if not table.rows:
        raise InputError(f"{table.source} has no rows of numbers.")
    return table, notes, place


def angles(table: Table, column: int) -> Array:
    """Return a column in degrees. Its cells may have minutes and seconds."""

    def sexagesimal(cell: Cell) -> float:
        return np.nan if cell_text(cell).casefold() in BLANKS else parse_degrees(cell, "")

    if any(re.search(r"\d ?[°º:] ?\d", cell_text(cell)) for cell in table.cells(column)):
        return table.convert(column, sexagesimal)
    return table.in_units(column, "degree")


def points_in(table: Table) -> tuple[Array, Array, list[str]]:
    """Return each row's azimuth from north and elevation, and any remark. A bad row has NaN."""
    along = columns_for(AZIMUTH, table.headings)[0]
    heights = columns_for(ELEVATION, table.headings)
    if not heights or table.headings[heights[0]].key != ELEVATION.name:
        heights = columns_for(ZENITH, table.headings)[:1] or heights  # the height is a target's
    up, keys = heights[0], [heading.key for heading in table.headings]
    for column in (along, up):
        if keys.count(keys[column]) > 1:
            raise InputError(f"{table.source} has two columns for {keys[column]}.")
    azimuth, elevation = angles(table, along), angles(table, up)
    azimuth[is_no_data(azimuth, np.abs(azimuth) > 360)] = np.nan
    if up in columns_for(ZENITH, table.headings):
        elevation = 90 - elevation
    if (keys[along], keys[up]) == PVGIS:
        azimuth = azimuth + 180
    elif keys[along] == PVGIS[0] or (azimuth < 0).any():
        raise InputError(
            f"{table.source} may count its azimuths from south, as solar tools do. Head them "
            "azimuth, and give them from 0 to 360, clockwise from north: add 180 to those from "
            "south, or 360 to a negative one from north."
        )
    bad = ~((azimuth >= 0) & (azimuth <= 360) & (np.abs(elevation) <= 90))
    is_impossible = bad & ~np.isnan(azimuth + elevation) & ~is_no_data(elevation, True)
    if not bad.any():
        return azimuth, elevation, []
    row = table.rows[int((is_impossible if is_impossible.any() else bad).argmax())][0]
    problem = f"{table.source}, row {row} has no azimuth from 0 to 360 with an elevation within 90"
    if is_impossible.sum() > max(1, bad.size // 20) or bad.all():
        raise InputError(f"{problem} degrees. Are its columns swapped, or in other units?")
    more = f", as are {bad.sum() - 1} more" * int(bad.sum() > 1)
    return azimuth, np.where(bad, np.nan, elevation), [f"{problem} degrees, and is left out{more}."]


def around_the_sky(source: str, azimuth: Array, *columns: Array) -> list[Array]:
    """Return one station's points in order from north. Two in a row on one azimuth make a wall."""
    turns = np.sign((np.diff(azimuth) + 180) % 360 - 180)
    onward = -WALL if turns.sum() < 0 else WALL
    is_foot = np.append(turns == 0, azimuth[-1] % 360 == azimuth[0] % 360 and azimuth.size > 2)
    azimuth = (azimuth - onward * is_foot) % 360
    points = np.unique(np.stack([azimuth, *columns]), axis=1)
    if (repeated := np.diff(points[0]) == 0).any():
        raise InputError(
            f"{source} has several elevations at the azimuth {points[0, repeated.argmax()]:.6g}. "
            "If it holds several stations, give it a column of their names."
        )
    if points.shape[1] < 2:
        raise InputError(f"{source} needs at least two azimuths. For one, give a single number.")
    return list(points)


def stations_in(table: Table) -> pd.DataFrame:
    """Return the name and place on each row, as far as the table has them."""
    found: dict[str, Any] = {}
    if (column := table.column_of(NAMES[:5])) is not None:
        found["name"] = list(map(cell_text, table.cells(column)))
    lat, lon = table.column_of(("lat", "latitude")), table.column_of(("lon", "longitude"))
    if lat is not None and lon is not None:
        found |= {"lat": table.numbers(lat), "lon": table.numbers(lon)}
    stations = pd.DataFrame(found, range(len(table.rows))).replace("", np.nan).ffill()
    # Where most rows differ, these describe the points of the skyline, and not its stations.
    return stations if 2 * len(stations.drop_duplicates()) <= len(stations) else stations[[]]


def unseen_rise(table: Table) -> Array:
    """Return by how much each row's horizon may be too low, if geoprop wrote it as a bound."""
    rise = np.zeros(len(table.rows))
    if (marks := table.column_of(["horizon" + MARKS_SUFFIX])) is None:
        return rise
    if (column := table.column_of(["horizon_uncertainty"])) is not None:
        rise = np.maximum(table.numbers(column), WALL)
    is_bound = np.array(table.cells(marks), object) != ""
    return np.where(is_bound, np.where(rise > 0, rise, 180), 0)


def read_mask(value: Any) -> Mask:
    """Return the mask in a table. Several stations share all their azimuths."""
    table, notes, place = table_of(value)
    azimuth, elevation, left_out = points_in(table)
    rise, stations = unseen_rise(table), stations_in(table)
    numbers = np.zeros(len(stations), int)
    if not stations.empty:
        numbers = stations.groupby(list(stations), sort=False, dropna=False).ngroup().to_numpy()
    usable = [(numbers == n) & ~np.isnan(elevation) for n in range(numbers.max() + 1)]
    masks = [
        around_the_sky(table.source, azimuth[rows], elevation[rows], rise[rows])
        if rows.any()
        else [azimuth[~np.isnan(elevation)][:1] % 360, np.array([np.nan]), np.zeros(1)]
        for rows in usable
    ]
    shared = np.unique(np.concatenate([own for own, _, _ in masks]))
    values = [[np.interp(shared, own, one, period=360) for one in rest] for own, *rest in masks]
    both = xr.DataArray(values, {"azimuth": shared}, ("site", "part", "azimuth"))
    if len(masks) == 1:
        both = both[0]
        place = (
            tuple(stations[["lat", "lon"]].dropna()[:1].values.flat) if "lat" in stations else place
        )
    else:
        both.coords.update(
            {k: ("site", v.to_numpy()) for k, v in stations.drop_duplicates().items()}
        )
    horizon = both.isel(part=0)
    if isinstance(value, str | os.PathLike):
        horizon.encoding["source"] = str(existing(split_part(value)[0]).absolute())
    remarks = [Remark(text, ("horizon",)) for text in notes + left_out]
    return Mask(horizon, both.isel(part=1), remarks, place)
