"""Dates and times: what heads a column of them, how they are read, and where data has them."""

import datetime as dt
import re
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import Any

import cftime
import numpy as np
import pandas as pd
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError, check_keys, listed

TIME_ATTRS = {"standard_name": "time", "long_name": "time"}
TIME_NAMES = (
    *("valid_time", "time", "times", "xtime", "datetime", "date_time", "timestamp", "time_stamp"),
    *("utc", "time_utc", "utc_time", "datetime_utc", "date"),
)
# A heading with one of these words names a time too, if dates stand under it.
TIME_WORDS = {"time", "datetime", "timestamp", "epoch", "juld", "t", "utc", "validutc", "unixtime"}
# A step is a gap in a record when it is more than so many usual ones. Interpolation only warns, and
# does so from two missing samples on. A statistic leaves the gap out, and so needs a third.
GAP_TO_WARN_OF, GAP_TO_LEAVE_OUT = 2.5, 3
YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})(?!\d)(.*)")
RANGE_KEYS = ("start", "end", "periods", "step")
# Either the year comes first, or the month is a word: 01/02/2025 could be two different days.
UNAMBIGUOUS = re.compile(r"\d{4}([-/.]\d|\d{4}($|T))|(?=.*\b\d{4}\b).*[A-Za-z]{3}")
ONE_TIME = r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?Z?)?"
MONTHS = re.compile("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", re.IGNORECASE)


def is_time(values: xr.DataArray | xr.Variable) -> bool:
    if values.dtype.kind == "O" and values.size:
        return hasattr(values.to_numpy().flat[0], "calendar")  # cftime
    return values.dtype.kind == "M"


def time_rank(key: str) -> int | None:
    """Return how surely a heading's key names a time, with 0 the surest, or None if not."""
    if key in TIME_NAMES:
        return TIME_NAMES.index(key)
    return len(TIME_NAMES) if TIME_WORDS & set(key.split("_")) else None


def without_zone(moments: Any) -> Any:
    """Return a pandas Timestamp or DatetimeIndex in UTC, with no time zone."""
    return moments.tz_convert(None) if moments.tz else moments


def year_first(cells: Iterable[Any]) -> list[Any]:
    """Return a column with dates such as 18/03/2023 as 2023-03-18, if a cell settles the order.

    Otherwise they stay as they are, and `to_instant` refuses them.
    """
    cells = list(cells)
    dates = {c: m for c in cells if isinstance(c, str) and (m := YEAR_LAST.fullmatch(c.strip()))}
    day_first, month_first = ([c for c, m in dates.items() if int(m[n]) > 12] for n in (1, 3))
    if day_first and month_first and day_first[0] != month_first[0]:
        raise InputError(
            f"time {day_first[0]!r} has the day first, but {month_first[0]!r} has the month first."
        )
    if not (day_first or month_first or all(int(m[1]) == int(m[3]) for m in dates.values())):
        return cells
    day, month = (1, 3) if day_first else (3, 1)
    written = {c: f"{m[4]}-{m[month]:0>2}-{m[day]:0>2}{m[5]}" for c, m in dates.items()}
    return [written.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]


def clock_times(numbers: Any, digits: int) -> np.ndarray:
    """Return the times of day of numbers such as 1230 or 123000, with NaT for an impossible one."""
    rest, seconds = np.divmod(np.asarray(numbers, float) * 10 ** (6 - digits), 100)
    hours, minutes = np.divmod(rest, 100)
    elapsed = 3600 * hours + 60 * minutes + seconds
    is_possible = (minutes < 60) & (seconds < 61) & (elapsed >= 0) & (elapsed <= 86400)
    return np.where(is_possible, np.rint(1e6 * elapsed), np.nan).astype("m8[us]")


def dates_of_numbers(cells: Iterable[Any]) -> np.ndarray | None:
    """Return the dates that numbers stand for, with NaT for a blank, or None if they are none.

    They are compact, as 202507010600 is, or else count seconds or their parts since 1970.
    """
    try:
        numbers = pd.Series([np.nan if cell == "" else cell for cell in cells]).astype(float)
    except (ValueError, TypeError):
        return None
    numbers = numbers.where(numbers > 0)  # such as -999
    if (known := numbers.dropna()).empty:
        return None
    digits = known.map("{:.15g}".format)
    if digits.str.fullmatch(r"(19[5-9]|20\d)\d(\d\d){2,5}").all():
        days = pd.to_datetime(digits.str[:8], format="%Y%m%d", errors="coerce")
        dates = days + clock_times(digits.str[8:].str.ljust(6, "0").astype(int), 6)
        if days.notna().all():
            return (
                dates.reindex(numbers.index).to_numpy().astype("M8[us]")
                if dates.notna().all()
                else None
            )
    if (
        known.min() > 1.9e9
        and pd.to_datetime(digits, format="%y%m%d%H%M", errors="coerce").notna().all()
    ):
        return None  # as seconds they would be after 2030, and they read as dates with a short year
    for per_second in (1, 1e3, 1e6, 1e9):
        if (known / per_second).between(3e8, 4e9).all():  # from 1979 to 2096
            return (
                (numbers * (1e3 / per_second)).round().to_numpy().astype("M8[ms]").astype("M8[us]")
            )
    return None


def to_instant(value: Any) -> Any:
    """Return one moment in UTC, without a time zone. A cftime date is kept as it is."""
    if hasattr(value, "calendar"):
        return value
    if isinstance(value, str):
        [text] = year_first([str(value).strip()])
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
        return without_zone(stamp).as_unit("us").to_datetime64()
    except (ValueError, OverflowError) as error:
        raise InputError(f"time {value!r} is not a valid date: {error}.") from None


def range_parts(spec: Mapping[str, Any]) -> tuple[Any, Any, pd.DateOffset]:
    """Return the start, any end, and the step."""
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
    """Return a date, a list or a range of dates as a DataArray in UTC."""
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
        moments = without_zone(pd.DatetimeIndex(value)).to_numpy()
    else:
        given = value.to_numpy() if isinstance(value, xr.DataArray) else value
        many = isinstance(given, list | tuple | pd.Index | pd.Series) or np.ndim(given) == 1
        once = cache(to_instant) if many and all(isinstance(v, str) for v in given) else to_instant
        moments = np.array([once(one) for one in year_first(given)] if many else to_instant(given))
    if not moments.size:
        raise InputError("time is empty.")
    if moments.ndim == 0:
        return xr.DataArray(moments, {"time": moments})
    if isinstance(value, xr.DataArray) and value.dims != (value.name,):
        return value.copy(data=moments)
    return xr.DataArray(moments, {"time": ("time", moments, TIME_ATTRS)}, "time")


def read_time(value: Any) -> dict[str, xr.DataArray]:
    """Return the dates, and their days of the year, which are 1 at the start of 1 January."""
    times = as_times(value)
    if not is_time(times) or times.isnull().any():
        raise InputError("time has missing values, or mixes calendars.")
    clock = times.dt
    elapsed = clock.dayofyear - 1 + (clock.hour + (clock.minute + clock.second / 60) / 60) / 24
    if clock.calendar == "360_day":  # stretch its year over the real seasons
        elapsed = elapsed * (365.25 / 360)
    return {"day_of_year": (1 + elapsed).drop_attrs(deep=False), "time": times}


def dated_coordinates(data: xr.Dataset | xr.DataArray) -> list[xr.DataArray]:
    """Return the coordinates that hold dates, with the likeliest to be the data's own time first.

    A forecast's `time` is only when it was started.
    """
    found = [coordinate for coordinate in data.coords.values() if is_time(coordinate)]
    return sorted(
        found, key=lambda c: (not c.ndim, c.name != "valid_time", c.name not in data.dims)
    )


def time_coordinate(data: xr.Dataset | xr.DataArray) -> xr.DataArray | None:
    """Return the moments that some weather is for."""
    names = [*TIME_NAMES, *(str(dim).casefold() for dim in data.dims)]
    return next((c for c in dated_coordinates(data) if str(c.name).casefold() in names), None)


def time_axis(data: xr.Dataset, place_dims: Collection[str]) -> xr.DataArray:
    """Return the times that a result runs along: a dimension's, or those beside it, as in WRF."""
    dated = [times for times in dated_coordinates(data) if times.ndim == 1]
    found = [times for times in dated if times.name in times.dims]
    found = found or [times for times in dated if times.dims[0] not in place_dims]
    if not found:
        raise InputError(
            f"The result has no dimension of dates and times; it has {listed(data.dims) or 'none'}."
        )
    if len(found) > 1:
        names = listed(times.name for times in found)
        raise InputError(f"The result has several axes of time: {names}. Keep only one.")
    return found[0]


def instants(times: xr.DataArray | xr.Variable) -> np.ndarray:
    """Return the values of some times, as datetime64 in UTC or as cftime dates."""
    values = times.to_numpy()
    if times.dtype.kind == "M" and values.dtype.kind == "O":  # they have a time zone
        return without_zone(pd.DatetimeIndex(values.ravel())).to_numpy().reshape(values.shape)
    return values


def in_utc(data: Any) -> Any:
    """Return `data` with its coordinates in UTC, and without their time zones."""
    zoned = [name for name, coord in data.coords.items() if getattr(coord.dtype, "tz", None)]
    return data.assign_coords({name: (data[name].dims, instants(data[name])) for name in zoned})


def is_dated(index: pd.Index) -> bool:
    """Return whether an index holds dates, which may be text, as after `read_csv(index_col=0)`."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return True
    return bool(len(index)) and all(
        isinstance(v, dt.date) or re.match(r"\d{4}-\d\d-\d\d", str(v)) for v in index
    )


def seconds_since(start: Any, moments: np.ndarray) -> np.ndarray:
    """Return the seconds from `start` to each moment, in the calendar of `start`.

    A date that this calendar lacks counts as the last day of its month.
    """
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
