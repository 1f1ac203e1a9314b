"""Finding each place's own time among what it comes with."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError
from geoprop.readers.tables import Heading
from geoprop.tables.columns import how_to_map
from geoprop.times import TIME_NAMES, as_times, is_time

TIME_WORDS = {"time", "datetime", "timestamp", "epoch", "juld", "t", "utc", "validutc"}
OFFSET = re.compile(r"(?:utc|gmt) ?([+-]\d\d?)(?::?(\d\d))?\b")


def holds_dates(column: xr.Variable) -> bool:
    if is_time(column) or " since " in str(column.attrs.get("units")):
        return True
    first = str(column.values.flat[0]) if column.dtype.kind in "OU" else ""
    return bool(re.match(r"\d{4}[-/]\d\d?[-/]\d|\d\d?/\d\d?/\d{4}", first))


def time_column(columns: Mapping[str, xr.Variable]) -> str | None:
    keys = {Heading.parse(name).key: name for name in columns}
    names = [
        keys[key] for key in TIME_NAMES if key in keys and columns[keys[key]].dtype.kind in "OUM"
    ]
    names += [
        name
        for key, name in keys.items()
        if (TIME_WORDS & set(key.split("_")) or columns[name].attrs.get("standard_name") == "time")
        and columns[name].dtype.kind in "OUM"
        and holds_dates(columns[name])
    ]
    return next(iter(names), None)


def times_in_columns(columns: Mapping[str, xr.Variable]) -> xr.DataArray | None:
    """From the one that is headed as a time, with the clock or the hour beside a date."""
    if (name := time_column(columns)) is None:
        return None
    keys = {Heading.parse(name).key: name for name in columns}
    dates = xr.DataArray(columns[name].to_base_variable())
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
    if found := OFFSET.search(name.casefold()):
        sign = -1 if found[1].startswith("-") else 1
        return np.timedelta64(60 * int(found[1]) + sign * int(found[2] or 0), "m")
    if re.search(r"(?i:local)|[ (\[_](?!GMT|LAT)[A-Z]{2,3}T\b", name):
        raise InputError("its time zone is ambiguous. Give the offset, as in 'time (UTC+2)'.")
    return None
