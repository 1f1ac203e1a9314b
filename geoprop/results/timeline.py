"""How much time each sample of a record stands for."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.results.labels import value_text
from geoprop.times import GAP_TO_LEAVE_OUT

REACH = 5  # steps on each side, from which the usual one is found
AT_ONCE = 2**18  # samples
DAY = 2 * 86_400e6  # in half microseconds: weights are whole numbers, so their sums are exact


class Timeline(NamedTuple):
    """Runs of samples that have the same weight and month. A year of seconds is twelve runs."""

    edges: np.ndarray
    weights: Array
    months: np.ndarray  # 0 where there is no time

    @property
    def size(self) -> int:
        return int(self.edges[-1])

    @property
    def days(self) -> float:
        return float(np.diff(self.edges) @ self.weights / DAY)

    @property
    def samples(self) -> int:
        return int(np.diff(self.edges)[self.weights > 0].sum())

    def during(self, month: int) -> "Timeline":
        return self._replace(weights=np.where(self.months == month, self.weights, 0))

    def between(self, start: int, stop: int) -> Array:
        """The weight of each of those samples."""
        first, last = np.searchsorted(self.edges, [start + 1, min(stop, self.size)])
        lengths = np.diff(self.edges[first - 1 : last + 1].clip(start, stop))
        return np.repeat(self.weights[first - 1 : last], lengths)


def read_timeline(axis: xr.DataArray) -> tuple[Timeline, str]:
    """Of times in any order; and the record in words."""
    times, order = axis.data, None  # a very long axis is lazy, and stays so if it is in order
    if not is_rising(times):
        times = np.asarray(times)
        known = pd.notna(times)
        order = np.flatnonzero(known)[np.argsort(times[known])]
        times = times[order]
        if (repeated := times[1:][times[1:] == times[:-1]]).size:
            raise InputError(
                f"{axis.name} holds {value_text(repeated[0])} more than once. Do two files "
                f"overlap? Keep one of each with .drop_duplicates({axis.dims[0]!r})."
            )
    if len(times) < 2:
        raise InputError(f"{axis.name} needs at least two times for a statistic over time.")
    parts = weighed(times)
    if order is not None:
        weights, months = np.zeros(axis.size), np.zeros(axis.size, np.int8)
        weights[order], months[order] = map(np.concatenate, zip(*parts, strict=True))
        parts = iter([(weights, months)])
    lengths, weights, months = map(np.concatenate, zip(*(runs(*p) for p in parts), strict=True))
    first, last = map(value_text, np.asarray(times[[0, -1]]))
    timeline = Timeline(np.append(0, lengths.cumsum()), weights, months)
    return timeline, f"{len(times):,} times from {first} to {last}"


def is_rising(times: np.ndarray) -> bool:
    parts = (np.asarray(times[at : at + AT_ONCE + 1]) for at in range(0, len(times), AT_ONCE))
    return all(pd.notna(part).all() and (part[1:] > part[:-1]).all() for part in parts)


def runs(weights: Array, months: np.ndarray) -> tuple[np.ndarray, Array, np.ndarray]:
    starts = np.flatnonzero(np.append(True, (np.diff(weights) != 0) | (np.diff(months) != 0)))
    return np.diff(starts, append=len(weights)), weights[starts], months[starts]


def weighed(times: np.ndarray) -> Iterator[tuple[Array, np.ndarray]]:
    """The weights and months of rising times. Each has half of the step on either side."""
    for start in range(0, len(times), AT_ONCE):
        first = max(start - REACH - 1, 0)
        near = np.asarray(times[first : start + AT_ONCE + REACH + 1])
        own, steps = near[start - first :][:AT_ONCE], np.diff(near).astype("m8[us]").astype(float)
        steps = np.pad(without_gaps(steps.clip(1)), 1, mode="edge")
        months = (
            own.astype("M8[M]").astype(int) % 12 + 1
            if own.dtype.kind == "M"
            else np.array([date.month for date in own])
        )
        yield (steps[:-1] + steps[1:])[start - first :][: len(own)], months.astype(np.int8)


def without_gaps(steps: Array) -> Array:
    """A gap counts as one usual step. That is a median, which follows a lasting change at once."""
    long = np.flatnonzero(steps > GAP_TO_LEAVE_OUT * steps.min())
    around = sliding_window_view(np.pad(steps, REACH, mode="reflect"), 2 * REACH + 1)
    usual = steps.copy()
    usual[long] = np.median(around[long], axis=1)
    return np.where(steps > GAP_TO_LEAVE_OUT * usual, usual, steps)
