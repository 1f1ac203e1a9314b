"""Each row's own time, from the columns of a list of sites, a log or a sounding."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError
from geoprop.readers.tables import Heading
from geoprop.tables.columns import how_to_map
from geoprop.times import TIME_NAMES, YEAR_LAST, as_times, dates_of_numbers, is_time, time_rank

# Their numbers count from another origin than 1970, which would pass unnoticed.
OTHER_EPOCHS = re.compile(r"gps|gnss|tai\b|j2000|since (?!1970)", re.IGNORECASE)
OFFSET = re.compile(r"(?:utc|gmt) ?([+-]\d\d?)(?::?(\d\d))?\b")


def holds_dates(column: xr.Variable) -> bool:
    """Return whether a column's first cell that is not blank looks like a date."""
    if is_time(column) or " since " in str(column.attrs.get("units")):
        return True
    cells = map(str, column.values.flat if column.dtype.kind in "OU" else ())
    first = next(filter(None, cells), "")
    return bool(re.match(r"\d{4}[-/]\d\d?[-/]\d", first) or YEAR_LAST.match(first))


def counted_dates(name: str, column: xr.Variable) -> np.ndarray | None:
    """Return the dates that a column's numbers stand for, unless their origin is unknown."""
    is_other = OTHER_EPOCHS.search(f"{name} {column.attrs.get('units', '')}")
    return (
        None
        if is_other or is_time(column) or column.ndim != 1
        else dates_of_numbers(column.values.flat)
    )


def time_column(columns: Mapping[str, xr.Variable]) -> str | None:
    """Return the name of the column that holds the rows' times, if one does."""
    ranks = {
        name: len(TIME_NAMES)
        for name, c in columns.items()
        if c.attrs.get("standard_name") == "time"
    }
    ranks |= {n: r for n in columns if (r := time_rank(Heading.parse(n).key)) is not None}
    for name in sorted(ranks, key=ranks.__getitem__):
        column = columns[name]
        is_dated = column.dtype.kind in "OUM" and (
            ranks[name] < len(TIME_NAMES) or holds_dates(column)
        )
        if is_dated or counted_dates(name, column) is not None:
            return name
    return None


def times_in_columns(columns: Mapping[str, xr.Variable]) -> xr.DataArray | None:
    """Return the times of `time_column` in UTC, joined to a clock or an hour beside it."""
    if (name := time_column(columns)) is None:
        return None
    keys = {Heading.parse(name).key: name for name in columns}
    dates = xr.DataArray(columns[name].to_base_variable())
    if (counted := counted_dates(name, columns[name])) is not None:
        dates = xr.DataArray(counted, dims=dates.dims)
    try:
        if "date" in keys and re.fullmatch(r"\d\d?:[\d:.]+Z?", str(dates.values.flat[0])):
            days = (str(day).removesuffix(" 00:00:00") for day in columns[keys["date"]].values)
            dates = dates.copy(data=[f"{d} {t}" for d, t in zip(days, dates.values, strict=True)])
        times = as_times(dates)
        for key, unit in (("hour", "h"), ("minute", "min")):
            if name == keys.get("date") and key in keys:
                times = (
                    times
                    + pd.to_timedelta(pd.to_numeric(columns[keys[key]].values), unit).to_numpy()
                )
        return times - offset if (offset := zone_in_heading(name)) else times
    except ValueError as error:
        raise InputError(f"The sites' column {name!r}: {error} {how_to_map(name)}") from None


def zone_in_heading(name: str) -> np.timedelta64 | None:
    """Return the offset from UTC that a heading such as "time (UTC+2)" states."""
    if found := OFFSET.search(name.casefold()):
        sign = -1 if found[1].startswith("-") else 1
        return np.timedelta64(60 * int(found[1]) + sign * int(found[2] or 0), "m")
    if re.search(r"(?i:local)|[ (\[_](?!GMT|LAT)[A-Z]{2,3}T\b", name):
        raise InputError("its time zone is ambiguous. Give the offset, as in 'time (UTC+2)'.")
    return None
