"""Dates, in the forms that people give them."""

import datetime as dt
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import cftime
import numpy as np
import pandas as pd
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError, check_keys

TIME_ATTRS = {"standard_name": "time", "long_name": "time"}
TIME_NAMES = (
    *("valid_time", "time", "times", "xtime", "datetime", "date_time", "timestamp", "time_stamp"),
    *("utc", "time_utc", "utc_time", "datetime_utc", "date"),
)
RANGE_KEYS = ("start", "end", "periods", "step")
# Either the year comes first, or the month is a word: 01/02/2025 could be two different days.
UNAMBIGUOUS = re.compile(r"\d{4}([-/.]\d|\d{4}($|T))|(?=.*\b\d{4}\b).*[A-Za-z]{3}")
ONE_TIME = r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?Z?)?"
MONTHS = re.compile("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.IGNORECASE)


def is_time(values: xr.DataArray | xr.Variable) -> bool:
    if values.dtype.kind == "O" and values.size:
        return hasattr(values.to_numpy().flat[0], "calendar")  # cftime
    return values.dtype.kind == "M"


def to_instant(value: Any) -> Any:
    """One moment in UTC, without a time zone. A cftime date is kept as it is."""
    if hasattr(value, "calendar"):
        return value
    if isinstance(value, str):
        text = str(value).strip()
        if not UNAMBIGUOUS.match(text) or not (text[:4].isdigit() or MONTHS.search(text)):
            raise InputError(
                f"time {text[:60]!r} is not a date that can be read in one way only. "
                "Write it like 2025-01-31 or 2025-01-31T12:00Z."
            )
        if set(re.findall(r"\b[A-Z]{2,5}$", text)) - {"UTC", "GMT", "AM", "PM"}:
            raise InputError(f"time {text!r} has an ambiguous time zone. Use an offset: +01:00.")
        value = text
    elif not isinstance(value, dt.date | np.datetime64):
        raise InputError(
            f"time is {repr(value)[:60]}, but must be dates. For a day's number, use day_of_year."
        )
    try:
        stamp = pd.Timestamp(value)
        if pd.isna(stamp):
            raise ValueError("it is missing")
        return (stamp.tz_convert(None) if stamp.tz else stamp).as_unit("us").to_datetime64()
    except (ValueError, OverflowError) as error:
        raise InputError(f"time {value!r} is not a valid date: {error}.") from None


def range_parts(spec: Mapping[str, Any]) -> tuple[Any, Any, pd.DateOffset]:
    """The start, any end, and the step."""
    check_keys("time", spec, RANGE_KEYS)
    if "start" not in spec or ("end" in spec) == ("periods" in spec):
        raise InputError(
            'A range of time needs start, and end or periods; step is "1D" by default.'
        )
    if isinstance(step := spec.get("step"), int | float):
        raise InputError(f'The time step {step!r} needs a unit, as in "{step:g}s" or "{step:g}h".')
    start, end = to_instant(spec["start"]), to_instant(spec["end"]) if "end" in spec else None
    if unclear := re.fullmatch(
        r"(\d*) ?(m|mo|months?|y|years?)", str(spec.get("step")).strip(), re.IGNORECASE
    ):
        n = unclear[1] or "1"
        raise InputError(
            f"The time step {spec['step']!r} is not clear. Write {n}MS for the start of each "
            f"month, {n}YS for that of each year, or {n}min for minutes."
        )
    try:
        return start, end, pd.tseries.frequencies.to_offset(spec.get("step", "1D"))
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"time is not a valid range: {error}") from None


def date_range(spec: Mapping[str, Any]) -> pd.DatetimeIndex:
    start, end, step = range_parts(spec)
    try:
        first, second = pd.date_range(start, periods=2, freq=step)
        count = spec["periods"] if end is None else (end - first) / (second - first)
        limits.AXIS_LENGTH.check(count, "time")
        return pd.date_range(start, end, spec.get("periods"), step)
    except (ValueError, TypeError, OverflowError, ZeroDivisionError) as error:
        raise InputError(f"time is not a valid range: {error}") from None


def as_times(value: Any) -> xr.DataArray:
    if isinstance(value, Mapping):
        value = date_range(value)
    if isinstance(value, pd.PeriodIndex):
        value = value.to_timestamp()
    if isinstance(value, xr.DataArray) and getattr(value.dtype, "tz", None):
        value = xr.DataArray(instants(value), in_utc(value).coords, value.dims, value.name)
    if isinstance(value, xr.DataArray) and is_time(value) and isinstance(value.dtype, np.dtype):
        # xarray labels a dimension with the very dates that an index put along it.
        return (
            value.drop_vars("site") if "site" in value.coords and is_time(value["site"]) else value
        )
    if isinstance(value, pd.Series | pd.DatetimeIndex) and value.dtype.kind == "M":
        index = pd.DatetimeIndex(value)
        moments = (index.tz_convert(None) if index.tz else index).to_numpy()
    else:
        given = value.to_numpy() if isinstance(value, xr.DataArray) else value
        many = isinstance(given, list | tuple | pd.Index | pd.Series) or np.ndim(given) == 1
        once = cache(to_instant) if many and all(isinstance(v, str) for v in given) else to_instant
        moments = np.array([once(one) for one in given] if many else to_instant(given))
    if not moments.size:
        raise InputError("time is empty.")
    if moments.ndim == 0:
        return xr.DataArray(moments, {"time": moments})
    if isinstance(value, xr.DataArray) and value.dims != (value.name,):
        return value.copy(data=moments)
    return xr.DataArray(moments, {"time": ("time", moments, TIME_ATTRS)}, "time")


def read_time(value: Any) -> dict[str, xr.DataArray]:
    """The dates, and their days of the year, which are 1 at the start of 1 January."""
    times = as_times(value)
    if not is_time(times) or times.isnull().any():
        raise InputError("time has missing values, or mixes calendars.")
    clock = times.dt
    elapsed = clock.dayofyear - 1 + (clock.hour + (clock.minute + clock.second / 60) / 60) / 24
    if clock.calendar == "360_day":  # stretch its year over the real seasons
        elapsed = elapsed * (365.25 / 360)
    return {"day_of_year": (1 + elapsed).drop_attrs(deep=False), "time": times}


def time_coordinate(data: xr.Dataset | xr.DataArray) -> xr.DataArray | None:
    """The moments that some weather is for. A forecast's `time` is only when it was started."""
    names = [*TIME_NAMES, *(str(dim).casefold() for dim in data.dims)]
    found = [c for name, c in data.coords.items() if str(name).casefold() in names and is_time(c)]
    found.sort(key=lambda c: (not c.ndim, c.name != "valid_time", c.name not in data.dims))
    return found[0] if found else None


def instants(times: xr.DataArray | xr.Variable) -> np.ndarray:
    """As datetime64 in UTC, or as cftime dates."""
    values = times.to_numpy()
    if times.dtype.kind == "M" and values.dtype.kind == "O":  # they have a time zone
        return pd.DatetimeIndex(values.ravel()).tz_convert(None).to_numpy().reshape(values.shape)
    return values


def in_utc(data: Any) -> Any:
    """Without time zones on its coordinates."""
    zoned = [name for name, coord in data.coords.items() if getattr(coord.dtype, "tz", None)]
    return data.assign_coords({name: (data[name].dims, instants(data[name])) for name in zoned})


def is_dated(index: pd.Index) -> bool:
    """As after `groupby(index.date)`, or `read_csv(index_col=0)`."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return True
    return bool(len(index)) and all(
        isinstance(v, dt.date) or re.match(r"\d{4}-\d\d-\d\d", str(v)) for v in index
    )


def seconds_since(start: Any, moments: np.ndarray) -> np.ndarray:
    """In the calendar of `start`. A date that this lacks counts as the last day of its month."""
    if not hasattr(start, "calendar") and moments.dtype.kind == "M":
        return (moments - start) / np.timedelta64(1, "s")

    def elapsed(moment: Any) -> float:
        date = pd.Timestamp(moment) if isinstance(moment, np.datetime64) else moment
        if date is pd.NaT:
            return np.nan
        first = cftime.datetime(date.year, date.month, 1, calendar=origin.calendar)
        day = min(date.day, first.daysinmonth) - 1
        clock = dt.timedelta(day, date.second, date.microsecond, 0, date.minute, date.hour)
        return (first + clock - origin).total_seconds()

    origin = start
    if not hasattr(start, "calendar"):
        origin = cftime.DatetimeProlepticGregorian(*pd.Timestamp(start).timetuple()[:6])
    return np.reshape([elapsed(moment) for moment in moments.ravel()], moments.shape)
