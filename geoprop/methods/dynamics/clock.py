"""Evenly spaced times, which may be too many to hold in memory."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import dask.array as da
import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError
from geoprop.numerics.arrays import AT_ONCE, first_uneven
from geoprop.parameters.kinds import Reading
from geoprop.times import TIME_ATTRS, as_times, range_parts, without_zone

LONGEST_INDEX = 366 * 86400 + 1  # a year of seconds, which takes 253 MB
SHORTEST_STEP = np.timedelta64(1, "ms")


@dataclass(frozen=True)
class Clock:
    start: np.datetime64
    step: np.timedelta64
    count: int

    @property
    def seconds(self) -> float:
        return float(self.step / np.timedelta64(1, "s"))

    def at(self, numbers: np.ndarray) -> np.ndarray:
        return self.start + numbers * self.step

    def coordinate(self, given: Any) -> xr.Variable:
        """Return the index that was given, or else a new one.

        A very long one is lazy, and no index.
        """
        if isinstance(given, pd.DatetimeIndex) and not given.tz:
            return xr.IndexVariable("time", given, TIME_ATTRS)
        if self.count > LONGEST_INDEX:
            numbers = da.arange(self.count, chunks=AT_ONCE)
            times = numbers.map_blocks(self.at, meta=self.at(np.arange(0)))
            return xr.Variable("time", times, TIME_ATTRS)
        moments = np.arange(self.start, self.start + self.count * self.step, self.step)
        return xr.IndexVariable("time", pd.DatetimeIndex(moments, copy=False), TIME_ATTRS)


def read_clock(value: Any) -> Reading:
    clock = of_range(value) if isinstance(value, Mapping) else of_dates(value)
    if clock.step < SHORTEST_STEP:
        raise InputError(f"time must rise by at least 1 ms a step, not by {clock.seconds:g} s.")
    if clock.count < 1:
        raise InputError("time is empty.")
    stored = {
        "start": pd.Timestamp(clock.start).isoformat(),
        "periods": clock.count,
        "step": pd.tseries.frequencies.to_offset(pd.Timedelta(clock.step)).freqstr,
    }
    return Reading({"clock": clock}, stored=stored)


def uneven(reason: str) -> InputError:
    return InputError(
        f"A series needs one list of evenly spaced times, but {reason}. Give time like "
        '{"start": "2026-01-01", "end": "2026-01-02", "step": "1s"}.'
    )


def of_range(spec: Mapping[str, Any]) -> Clock:
    if "step" not in spec:
        raise uneven("its range has no step")
    start, end, step = range_parts(spec)
    try:
        length = np.timedelta64(step.nanos // 1000, "us")
    except ValueError:
        raise uneven(f"the step {spec['step']!r} has no fixed length") from None
    count = spec.get("periods") if end is None else int((end - start) // (length or 1)) + 1
    if isinstance(count, bool) or not isinstance(count, int | np.integer):
        raise InputError(f"time has periods = {count!r}, but needs a whole number.")
    return Clock(start, length, int(count))


def of_dates(value: Any) -> Clock:
    if not isinstance(value, pd.DatetimeIndex):  # which may be too long to copy
        times = as_times(value)
        if times.dtype.kind != "M" or times.ndim != 1 or times.size < 2:
            raise uneven("it is not two or more dates of the usual calendar")
        value = pd.DatetimeIndex(times.to_numpy())
    moments = without_zone(value).to_numpy()
    if moments.size < 2:
        raise uneven("it has fewer than two")
    if (position := first_uneven(moments)) is not None:
        raise uneven(f"the step changes at {pd.Timestamp(moments[position])}")
    return Clock(moments[0], moments[1] - moments[0], moments.size)
