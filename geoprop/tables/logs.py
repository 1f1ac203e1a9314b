"""A vehicle's log, as ADS-B, AIS and GPS recorders write it, made into the table of one track."""

import re

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError, listed, suggestion, warn
from geoprop.parameters.vocabulary import FLIGHT_HEIGHT
from geoprop.readers import kinds
from geoprop.readers.coordinates import LATITUDE, LONGITUDE
from geoprop.readers.headings import columns_for
from geoprop.readers.routes import read_route
from geoprop.readers.site_tables import Renaming, read_site_table, rename
from geoprop.readers.table_files import read_table
from geoprop.readers.tables import Heading, Table, cell_text
from geoprop.readers.text import FilePath, split_part
from geoprop.tables.columns import other_values
from geoprop.tables.own_times import time_column
from geoprop.times import time_rank, year_first

ALTITUDES = ("altitude", "alt", "height")
# The headings of a vehicle's height, with the best first: above sea level, by GNSS, and by pressure
FORMS = (
    *("{}_msl", "{}_amsl", "{}msl", "{}amsl", "flight_{}"),
    *(
        form
        for by in ("gps", "gnss", "geo", "geom")
        for form in (by + "_{}", by + "{}", "{}_" + by, "{}" + by)
    ),
    *("{}", "ele", "point_z", "baro_{}", "baro{}", "pressure_{}", "pressure{}"),
    *("{}_baro", "{}baro", "{}_b", "{}b", "flight_level", "fl"),
)
HEIGHT = FLIGHT_HEIGHT.also_headed(*(form.format(word) for form in FORMS for word in ALTITUDES))
UNITS_BY_CUSTOM = {"flight_height": "km", "ele": "m", "point_z": "m"}
VEHICLES = ("mmsi", "icao24", "hex", "imo", "flight_id", "track_id", "vehicle", "vehicle_id")


def read_log(source: FilePath | pd.DataFrame, encoding: str | None, renaming: Renaming) -> Table:
    part = None
    if not isinstance(source, pd.DataFrame) and (table := read_route(source)) is not None:
        rename(table, renaming)
    else:
        if (
            not isinstance(source, pd.DataFrame)
            and kinds.kind_of(split_part(source)[0]) == kinds.TEXT
        ):
            source, part = split_part(source)
        try:
            table = read_site_table(source, encoding, renaming)
        except InputError as error:
            table = with_split_positions(source, encoding, error)
            rename(table, renaming)
    clock = settle_times(table)  # first, since another vehicle's dates may settle their order
    keep_one_vehicle(table, part)
    drop_incomplete(table, clock)
    name_flight_heights(table)
    return table


def with_split_positions(
    source: FilePath | pd.DataFrame, encoding: str | None, error: InputError
) -> Table:
    """Return the table of a Flightradar24 log, which has "lat,lon" in one column."""
    if isinstance(source, pd.DataFrame):
        raise error
    try:
        table = read_table(
            source, lambda row: {"position", "callsign"} <= {h.key for h in row}, "", encoding
        )
    except InputError:
        raise error from None
    column = table.column_of(("position",)) or 0
    table.headings[column : column + 1] = map(Heading.parse, ("lat", "lon"))
    for _, cells in table.rows:
        cells[column : column + 1] = cell_text(cells[column]).partition(",")[::2]
    return table.with_units({"Altitude": "ft"})


def keep_one_vehicle(table: Table, wanted: str | None) -> None:
    column = table.column_of(VEHICLES)
    labels = [] if column is None else list(map(cell_text, table.cells(column)))
    names = list(dict.fromkeys(filter(None, labels)))
    if wanted is not None and wanted not in names:
        raise InputError(f"{table.source} has no track {wanted!r}. {suggestion(wanted, names)}")
    if len(names) > 1:
        if wanted is None:
            warn(
                f"Only the track {names[0]!r} of {table.source} is read, and not "
                f"{listed(names[1:])}. Name the one to read, as in FILE:{names[1]}."
            )
        table.rows = [
            row
            for row, label in zip(table.rows, labels, strict=True)
            if label == (wanted or names[0])
        ]


def drop_incomplete(table: Table, clock: int | None) -> None:
    needed = [n for n, h in enumerate(table.headings) if LATITUDE.heads(h) or LONGITUDE.heads(h)][
        :2
    ]
    if clock is not None and any(cell != "" for cell in table.cells(clock)):
        needed.append(clock)
    whole = [row for row in table.rows if all(row[1][column] != "" for column in needed)]
    if 0 < len(whole) < len(table.rows):
        warn(
            f"{len(table.rows) - len(whole)} points of {table.source} lack a place or a time, and "
            f"are left out."
        )
        table.rows = whole


def settle_times(table: Table) -> int | None:
    """Return the position of the column of times.

    Its dates, and any beside it, are put year first.
    """
    named = {h.text: n for n, h in enumerate(table.headings) if time_rank(h.key) is not None}
    for column in named.values():
        for (_, cells), date in zip(table.rows, year_first(table.cells(column)), strict=True):
            cells[column] = date
    columns = {name: xr.Variable("site", other_values(table, n)) for name, n in named.items()}
    if (name := time_column(columns)) is not None:
        return named[name]
    for name in [name for name in named if name.casefold() != "t"][:1]:
        warn(
            f"The column {name!r} of {table.source} holds no dates, so it is not the track's time."
        )
    return None


def name_flight_heights(table: Table) -> None:
    """Head the best column of heights as flight_height. On a route, a height is the vehicle's."""
    headings = [heading.reworded() for heading in table.headings]
    found = [
        column
        for column in columns_for(HEIGHT, headings, fillers=())
        if table.unit(column)
        or headings[column].unit
        or headings[column].key in (HEIGHT.name, *HEIGHT.headings)
    ]
    if not found:
        return
    column, *others = found
    text, key, _ = headings[column]
    unit = headings[column].unit or UNITS_BY_CUSTOM.get(key)
    if key in ("flight_level", "fl"):
        for _, cells in table.rows:
            cells[column] = re.sub(r"(?i)^FL ?", "", cell_text(cells[column]))
        for (_, cells), level in zip(table.rows, table.numbers(column), strict=True):
            cells[column], unit = "" if np.isnan(level) else 100 * level, "ft"
    if (unit := unit or table.unit(column)) is None:
        raise InputError(
            f"{table.source}: the column {text!r} could be in metres or in feet. Say which with "
            f"columns={{{text!r}: 'flight_height:ft'}} or --column '{text}=flight_height:m'."
        )
    table.headings[column] = Heading("flight_height", "flight_height", unit)
    for other in others:  # or it would pass for the ground's
        table.headings[other] = Heading(f"input_{headings[other].text}", "input", None)
