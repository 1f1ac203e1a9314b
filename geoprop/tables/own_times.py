"""Each row's own time, from the columns of a list of sites, a log or a sounding."""

import itertools
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError
from geoprop.readers.tables import Heading
from geoprop.tables.columns import how_to_map
from geoprop.times import (
    TIME_NAMES,
    TIME_WORDS,
    YEAR_LAST,
    as_times,
    clock_times,
    dates_of_numbers,
    is_time,
    time_rank,
)

# Numbers are dates only under a heading of such words. "gps_time" counts from another origin, and
# "created_time" or "AT&T ID" is something else.
PLAIN_WORDS = {*TIME_WORDS, "date", "stamp", "unix", "posix", "base", "valid", "obs", "position"}
PLAIN_WORDS |= {"s", "sec", "secs", "seconds", "ms", "millis", "milliseconds", "us", "ns", "gmt"}
OTHER_EPOCHS = re.compile(r"gps|gnss|tai\b|j2000|since (?!1970)", re.IGNORECASE)
OFFSET = re.compile(r"(?:utc|gmt) ?([+-])(\d\d?)(?::?(\d\d)|([.,]\d+))?\b")
ZONED = re.compile(r"\d:\d\d(:[\d.]+)? ?(Z|UTC|GMT|[+-]\d\d:?(\d\d)?)$")


def holds_dates(column: xr.Variable) -> bool:
    """Return whether a column's first cell that is not blank looks like a date."""
    if is_time(column) or " since " in str(column.attrs.get("units")):
        return True
    cells = map(str, column.values.flat if column.dtype.kind in "OU" else ())
    first = next(filter(None, cells), "")
    return bool(re.match(r"\d{4}[-/]\d\d?[-/]\d", first) or YEAR_LAST.match(first))


def counted_dates(name: str, column: xr.Variable) -> np.ndarray | None:
    """Return the dates that a column's numbers stand for, unless their origin is unknown."""
    key, units = Heading.parse(name).key, column.attrs.get("units", "")
    is_plain = key in TIME_NAMES or set(key.split("_")) <= PLAIN_WORDS
    if (
        not is_plain
        or OTHER_EPOCHS.search(f"{name} {units}")
        or is_time(column)
        or column.ndim != 1
    ):
        return None
    return dates_of_numbers(column.values.flat)


def time_column(columns: Mapping[str, xr.Variable]) -> str | None:
    """Return the name of the column that holds the rows' times, if one does."""
    ranks = {
        name: len(TIME_NAMES)
        for name, c in columns.items()
        if c.attrs.get("standard_name") == "time"
    }
    ranks |= {n: r for n in columns if (r := time_rank(Heading.parse(n).key)) is not None}
    names = sorted(ranks, key=ranks.__getitem__)
    sure = [name for name in names if ranks[name] < len(TIME_NAMES)]
    written = (
        n
        for n in names
        if columns[n].dtype.kind in "OUM" and (n in sure or holds_dates(columns[n]))
    )
    counted = (name for name in names if counted_dates(name, columns[name]) is not None)
    return next(itertools.chain(written, counted), None)


def dates_in(name: str, column: xr.Variable) -> np.ndarray:
    """Return the dates of one column, whether they are written out or are numbers."""
    counted = counted_dates(name, column)
    dates = (
        as_times(xr.DataArray(column.to_base_variable())).to_numpy() if counted is None else counted
    )
    if pd.isna(dates).any():
        raise InputError(f"it has no time in row {pd.isna(dates).argmax() + 1}.")
    return dates


def times_of_day(column: xr.Variable) -> np.ndarray:
    """Return the times of a clock beside a date, which has numbers such as 0630 or 063000."""
    numbers = pd.to_numeric(column.values).astype(float)
    longest = max(len(str(cell).partition(".")[0]) for cell in column.values)
    times = clock_times(numbers, 4 if longest <= 4 else 6)
    if longest < 3 or np.isnat(times).any():
        raise InputError("the time of day beside it is not clear. Write that like 06:30.")
    return times


def times_in_columns(columns: Mapping[str, xr.Variable]) -> xr.DataArray | None:
    """Return the times of `time_column` in UTC, joined to a clock or an hour beside it."""
    if (name := time_column(columns)) is None:
        return None
    keys = {Heading.parse(name).key: name for name in columns}
    clocks = [keys[key] for key in TIME_NAMES if key in keys and key != "date"]
    column, first = columns[name], str(columns[name].values.flat[0])
    date = keys.get("date", "")
    try:
        if date and re.fullmatch(r"\d\d?:[\d:.]+Z?", first):
            days = np.datetime_as_string(dates_in(date, columns[date]), "D")
            joined = [f"{day} {time}" for day, time in zip(days, column.values, strict=True)]
            column = xr.Variable(column.dims, joined)
        elif date and re.fullmatch(r"\d{1,6}(\.\d*)?", first):
            name, column = date, columns[date]
        times = dates_in(name, column)
        if (
            name == date
            and clocks
            and times.dtype.kind == "M"
            and (times == times.astype("M8[D]")).all()
        ):
            times, name = times + times_of_day(columns[clocks[0]]), clocks[0]
        for key, unit in (("hour", "h"), ("minute", "min")):
            if name == date and key in keys:
                times = (
                    times
                    + pd.to_timedelta(pd.to_numeric(columns[keys[key]].values), unit).to_numpy()
                )
        # A count since 1970 and a time with a zone of its own are in UTC already.
        is_count = re.fullmatch(r"[\d.e+]{9,}", first) and not first.startswith(
            str(times.flat[0])[:4]
        )
        if not (is_count or ZONED.search(first)) and (offset := zone_in_heading(name)):
            times = times - offset
    except ValueError as error:
        raise InputError(f"The sites' column {name!r}: {error} {how_to_map(name)}") from None
    return xr.DataArray(times, dims=column.dims)


def zone_in_heading(name: str) -> np.timedelta64 | None:
    """Return the offset from UTC that a heading such as "time (UTC+2)" states."""
    if found := OFFSET.search(name.casefold().replace("−", "-")):
        hours = float(found[2] + (found[4] or "").replace(",", "."))
        return np.timedelta64(int(f"{found[1]}{round(60 * hours) + int(found[3] or 0)}"), "m")
    if re.search(r"(?i:local)|[ (\[_](?!GMT|LAT)[A-Z]{2,3}T\b", name):
        raise InputError("its time zone is ambiguous. Give the offset, as in 'time (UTC+2)'.")
    return None
