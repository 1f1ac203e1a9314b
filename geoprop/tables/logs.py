"""A vehicle's log, as ADS-B, AIS and GPS recorders write it, made into the table of one track."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError, warn
from geoprop.geometry.motion import has_fix
from geoprop.geometry.tracks import note_left_out
from geoprop.numerics import Array
from geoprop.parameters.vocabulary import FLIGHT_HEIGHT
from geoprop.readers import kinds
from geoprop.readers.angles import parse_degrees
from geoprop.readers.coordinates import LATITUDE, LONGITUDE, Axis, note_decimal_mark
from geoprop.readers.headings import columns_for
from geoprop.readers.routes import read_routes, route_table
from geoprop.readers.site_tables import Renaming, read_site_table, rename
from geoprop.readers.table_files import read_table
from geoprop.readers.tables import NO_DATA, Cell, Heading, Table, cell_text
from geoprop.readers.text import FilePath, split_part
from geoprop.tables.columns import how_to_map, other_values, parameter_values
from geoprop.tables.own_times import counted_dates, holds_dates, time_column
from geoprop.tables.vehicles import keep_one_vehicle, one_journey
from geoprop.times import TIME_NAMES, time_rank, year_first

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
ON_GROUND = re.compile(r"(?i)(on[ _]?)?(ground|gr?nd|surface|sfc)")
NO_TIME = {str(number) for number in (0, -1, *NO_DATA)}


def read_log(source: FilePath | pd.DataFrame, encoding: str | None, renaming: Renaming) -> Table:
    """Return the rows of one vehicle that have a place, with their best heights."""
    part = None
    if not isinstance(source, pd.DataFrame) and (routes := read_routes(*split_part(source))):
        path, name = split_part(source)
        table = (
            routes
            if isinstance(routes, Table)
            else route_table(one_journey(routes, path, name), path)
        )
        rename(table, renaming)
    else:
        if (
            not isinstance(source, pd.DataFrame)
            and kinds.kind_of(split_part(source)[0]) == kinds.TEXT
        ):
            source, part = split_part(source)
        try:
            table = read_site_table(source, encoding, renaming, with_gaps=True)
        except InputError as error:
            table = with_split_positions(source, encoding, error)
            rename(table, renaming)
    clock = settle_times(table)  # first, since another vehicle's dates may settle their order
    keep_one_vehicle(table, part)
    drop_incomplete(table, clock)
    merge_heights(table)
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


def has_digit(cell: Cell) -> bool:
    return bool(re.search(r"\d", cell_text(cell)))


def degrees_or_nan(table: Table, axis: Axis) -> Array:
    """Return a coordinate of each row, with NaN where it is no angle."""

    def parse(cell: Cell) -> float:
        with suppress(InputError):
            return parse_degrees(cell, axis.hemispheres)
        return np.nan

    column = axis.columns(table.headings)[0]
    note_decimal_mark(table, column)  # the heights need it before the places are read
    return table.convert(column, parse)


def drop_incomplete(table: Table, clock: int | None) -> None:
    """Leave out the rows that have no fix, or no time where others have one."""
    if not (LATITUDE.columns(table.headings) and LONGITUDE.columns(table.headings)):
        raise InputError(f"{table.source} has no columns with latitude and longitude.")
    whole = has_fix(degrees_or_nan(table, LATITUDE), degrees_or_nan(table, LONGITUDE))
    if clock is not None and any(dated := [cell != "" for cell in table.cells(clock)]):
        whole &= dated
    if whole.any():
        numbers = np.array([number for number, _ in table.rows])
        note_left_out(~whole, "lack a place or a time", numbers, f"in {table.source}, row")
        table.rows = [row for row, is_whole in zip(table.rows, whole, strict=True) if is_whole]


def settle_times(table: Table) -> int | None:
    """Return the position of the column of times.

    Its dates, and any beside it, are put year first, and marks for no time become blanks.
    """
    named = {h.text: n for n, h in enumerate(table.headings) if time_rank(h.key) is not None}
    for name, column in named.items():
        dates = year_first(table.cells(column))
        known = [
            date if has_digit(date) and cell_text(date) not in NO_TIME else "" for date in dates
        ]
        trial = xr.Variable("site", np.array(known, object))
        is_dated = holds_dates(trial) or counted_dates(name, trial) is not None
        for (_, cells), date in zip(table.rows, known if is_dated else dates, strict=True):
            cells[column] = date
    columns = {name: xr.Variable("site", other_values(table, n)) for name, n in named.items()}
    if (clock := time_column(columns)) is not None:
        return named[clock]
    # In geoprop's own results, a column such as "delay_time" is a quantity.
    is_result = {"lat", "lon", "distance"} <= {heading.text for heading in table.headings}
    doubted = [n for n in named if n.casefold() != "t" and (n in TIME_NAMES or not is_result)]
    for name in doubted[:1]:
        warn(
            f"The column {name!r} of {table.source} holds no dates, so it is not the track's time."
        )
    return None


def heights_in(table: Table, column: int) -> Array:
    """Return a column's heights [km], which are 0 on the ground and NaN where there is none."""
    text, key, stated = table.headings[column].reworded()
    cells = table.cells(column)
    is_level = key in ("flight_level", "fl")
    rows = [
        (number, [re.sub(r"(?i)^FL ?", "", cell) if is_level and isinstance(cell, str) else cell])
        for (number, _), cell in zip(table.rows, cells, strict=True)
    ]
    own = Table(table.source, [Heading(text, key, stated)], rows, table.decimal_mark)
    for _, row in rows:
        row[0] = row[0] if has_digit(row[0]) else ""
    heights = np.full(len(cells), np.nan)
    if any(row != [""] for _, row in rows):
        if is_level:
            for (_, row), level in zip(rows, own.numbers(0), strict=True):
                row[0] = 100 * level
        unit = "ft" if is_level else stated or UNITS_BY_CUSTOM.get(key) or own.unit(0)
        if unit is None:
            raise InputError(
                f"{table.source}: the column {text!r} could be in metres or in feet. Say which "
                f"with columns={{{text!r}: 'flight_height:ft'}} or "
                f"--column '{text}=flight_height:m'."
            )
        own.headings = [Heading(text, key, unit)]
        try:
            heights = parameter_values(own, 0, FLIGHT_HEIGHT).values
        except InputError as error:
            raise InputError(f"{error} {how_to_map(text)}") from None
    return np.where([bool(ON_GROUND.fullmatch(str(cell))) for cell in cells], 0, heights)


def merge_heights(table: Table) -> None:
    """Give each row the best height that it has as flight_height, which is the vehicle's."""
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
    best = heights_in(table, found[0])
    for column in found[1:]:
        has_some = np.nan_to_num(best).any()  # some loggers fill an idle column with zeros
        if not has_some or np.isnan(best).any():
            try:
                other = heights_in(table, column)
            except InputError:
                if np.isnan(best).all():
                    raise
                continue
            best = np.where(np.isnan(best) | (~has_some & ~np.isnan(other)), other, best)
    for (_, cells), height in zip(table.rows, best.tolist(), strict=True):
        cells[found[0]] = "" if np.isnan(height) else height
    table.headings[found[0]] = Heading("flight_height", "flight_height", "km")
    for other_column in found[1:]:  # or it would pass for the ground's
        text = f"input_{headings[other_column].text}"
        table.headings[other_column] = Heading(text, "input", None)
