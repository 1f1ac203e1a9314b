"""The values that a result exceeds for percentages of its time."""

from __future__ import annotations  # keeps the signature in `help` short

import calendar
import tomllib
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
import tomli_w
import xarray as xr

from geoprop.compat import is_in_memory
from geoprop.errors import InputError, listed, warn
from geoprop.geometry.frames import find_frame
from geoprop.marks import marked, marks_of, marks_of_statistic, with_marks_apart
from geoprop.meaning import REGION_ATTRS, Meaning
from geoprop.results import labels
from geoprop.results.columns import over_time
from geoprop.results.ranking import ranked
from geoprop.results.streaming import Data, lazily
from geoprop.results.timeline import Timeline, read_timeline
from geoprop.times import time_axis

MONTHS = range(1, 13)
SHORTEST_YEAR = 360  # days, in a model's calendar
TRACES = ("source", "sources", "remarks")  # the rest of an encoding is about the former shape
AXIS_ATTRS = {
    "exceedance": {"long_name": "percentage of time exceeded", "units": "%"},
    "month": {"long_name": "month of the year", "units": "1"},
}


def exceeded(
    data: Data,
    exceedance: float | Sequence[float],
    *,
    by: Literal["year", "month"] = "year",
    better: Literal["lower", "higher"] | None = None,
) -> Data:
    """The value that a result exceeds for a percentage of time, in place of its time axis.

    It is exact: the least sample that is exceeded for no more than that share of the time. A
    sample stands for half of the step to each neighbour. Gaps in the record and NaN samples are
    no part of the time. A large lazy result is computed once, and waits in temporary files.

    Parameters
    ----------
    data
        A result, or any Dataset or DataArray with times. Variables without time are kept.
    exceedance
        Percentage of time, above 0 and at most 99. A list makes a dimension.
    by
        "year" pools the whole record. "month" pools each calendar month, along "month".
    better
        Where higher is better, as for C/N, the value is reached for all but `exceedance` of the
        time. Results know this themselves.

    Examples
    --------
    >>> days = {"start": "2025-01-01", "end": "2025-12-31", "step": "1D"}
    >>> delay = gp.tropospheric_delay(gp.sites(41.9, 12.49), time=days)
    >>> dict(gp.exceeded(delay, exceedance=[5, 50], by="month").sizes)
    {'exceedance': 2, 'month': 12, 'site': 1}

    See Also
    --------
    summarize
    """
    dataset, percents = labels.as_dataset(data), read_percents(exceedance)
    if by not in ("year", "month"):
        raise InputError(f'by is {by!r}, but must be "year" or "month".')
    if better not in (None, "lower", "higher"):
        raise InputError(f'better is {better!r}, but must be "lower" or "higher".')
    frame = find_frame(dataset)
    axis = time_axis(dataset, frame.dims if frame else ())
    [dim] = axis.dims
    series, unranked = split_series(dataset, axis, by)
    timeline, record = read_timeline(axis)
    periods = [timeline.during(month) for month in MONTHS] if by == "month" else [timeline]
    remarks = remarks_on_record(timeline, periods, percents.min())
    if unranked:
        remarks.append(f"Left out, as flags or text: {listed(unranked)}.")
    if remarks:
        warn(" ".join(remarks))

    coords: dict[str, np.ndarray] = {"exceedance": percents} if percents.ndim else {}
    coords |= {"month": np.array(MONTHS, np.int32)} if by == "month" else {}
    table = {"exceedance": percents.tolist(), "by": by} | ({"better": better} if better else {})
    result = dataset.drop_dims([dim])
    for name, values in series.items():
        values.attrs |= {"better": better} if better else {}
        found = statistics(values, dim, periods, percents.ravel())
        found.attrs = noted(values.attrs, table, remarks) | described(values, record)
        for stale in ("bound_flag", "independent_of", "percentile"):
            found.attrs.pop(stale, None)
        found.encoding = {k: v for k, v in values.encoding.items() if k in TRACES}
        order = [new for old in values.dims for new in (coords if old == dim else [old])]
        result[name] = found.squeeze(set(AXIS_ATTRS) - set(coords)).transpose(*order)
        if Meaning.of(values).bound_marks:
            marks = marks_of_ranks(values, found, dim, periods, percents.ravel())
            marks = marks.squeeze(set(AXIS_ATTRS) - set(coords))
            result = marked(result, name, marks.transpose(*order))
    result = result[[name for name in dataset.data_vars if name in result]]
    result = result.assign_coords({k: (k, v, AXIS_ATTRS[k]) for k, v in coords.items()})
    result.attrs = noted(dataset.attrs, table, remarks)
    result.encoding = {k: v for k, v in dataset.encoding.items() if k in TRACES}
    # A variable that is taken out must carry the recipe, so that it can be rerun.
    traced = {k: v for k, v in noted(data.attrs, table, []).items() if k.startswith("recipe")}
    traced |= {key: dataset.attrs[key] for key in REGION_ATTRS if key in dataset.attrs}
    for name in series:
        result[name].attrs |= traced
    result = with_marks_apart(result)
    return result if isinstance(data, xr.Dataset) else result[next(iter(series))].rename(data.name)


def read_percents(exceedance: Any) -> np.ndarray:
    given = np.array(exceedance, dtype=object)
    if given.ndim > 1 or not 0 < given.size <= 250:
        raise InputError("exceedance must be a number, or a list of up to 250 numbers.")
    percents = list(dict.fromkeys(labels.number("exceedance", value) for value in given.flat))
    if wrong := [value for value in percents if not 0 < value <= 99]:
        value = wrong[0]
        hint = f" If you meant an availability of {value:g} %, write exceedance = {100 - value:g}."
        raise InputError(
            f"exceedance is {value:g} %, but must be above 0 and at most 99."
            + hint * (99 < value < 100)
        )
    return np.array(percents if given.ndim else percents[0])


def split_series(
    data: xr.Dataset, axis: xr.DataArray, by: str
) -> tuple[dict[str, xr.DataArray], list[str]]:
    """Of the variables that vary with time, those that can be ranked, and the others' names."""
    timed = {str(name): v for name, v in data.data_vars.items() if axis.dims[0] in v.dims}
    series = {
        name: values
        for name, values in timed.items()
        if values.dtype.kind in "iuf" and not Meaning.of(values).flags
    }
    if not series:
        raise InputError(f"No variable with numbers in it varies along {axis.name}, flags aside.")
    for name, values in series.items():
        if "exceedance" in (*values.dims, *values.coords, *Meaning.of(values).parameters):
            raise InputError(
                f"{name} has an exceedance of its own, so it is a statistic over time already. "
                "Give a result that holds at each time, such as gas_attenuation from weather."
            )
    others = data.drop_dims(axis.dims)
    if taken := {"exceedance", by} & set(AXIS_ATTRS) & {*others.variables, *others.dims, *series}:
        raise InputError(f"The result has {taken.pop()!r} already. Rename it or leave it out.")
    return series, [name for name in timed if name not in series]


def statistics(
    values: xr.DataArray, dim: Hashable, periods: Sequence[Timeline], percents: np.ndarray
) -> xr.Variable:
    is_in_file = values.chunks is None and not is_in_memory(values.variable)
    array: Any = lazily(values.variable) if is_in_file else values.data
    sign = -1 if Meaning.of(values).higher_is_better else 1
    found = over_time(
        np.moveaxis(array, values.dims.index(dim), -1),
        partial(ranked, periods=periods, percents=percents, sign=sign),
        (len(percents), len(periods)),
    )
    return xr.Variable([*AXIS_ATTRS, *(other for other in values.dims if other != dim)], found)


def marks_of_ranks(
    values: xr.DataArray,
    found: xr.Variable,
    dim: Hashable,
    periods: Sequence[Timeline],
    percents: np.ndarray,
) -> xr.Variable:
    """Which of the `statistics` that were `found` are bounds, since some of the samples are."""

    def ranking(samples: Any) -> xr.Variable:
        return statistics(values.copy(deep=False, data=samples), dim, periods, percents)

    return marks_of_statistic(ranking, values.data, marks_of(values).data, found)


def remarks_on_record(timeline: Timeline, periods: Sequence[Timeline], least: float) -> list[str]:
    found = []
    if undated := timeline.size - timeline.samples:
        found.append(f"Samples without a time are left out: {undated:,} of {timeline.size:,}.")
    fewest, needed = min(filter(None, (one.samples for one in periods))), np.ceil(100 / least)
    if fewest < needed:
        found.append(
            f"The record is too short for an exceedance of {least:g} %, which takes {needed:,.0f} "
            f"samples: {'a month' if len(periods) > 1 else 'it'} has only {fewest:,}, so the value "
            "is merely the worst one."
        )
    if timeline.days < SHORTEST_YEAR:
        found.append(f"The record covers {timeline.days:.3g} days, which is less than a year.")
    if absent := [calendar.month_name[month] for month in MONTHS if month not in timeline.months]:
        found.append(f"The record has no time in {listed(absent)}.")
    return found


def described(values: xr.DataArray, record: str) -> dict[str, str]:
    kind = "reached for all but" if Meaning.of(values).higher_is_better else "exceeded for"
    comment = f"The value {kind} a percentage of the time that has a value, in {record}."
    return {"comment": f"{values.attrs.get('comment', '')} {comment}".strip(), "record": record}


def noted(attrs: Mapping[str, Any], table: dict[str, Any], remarks: list[str]) -> dict[str, Any]:
    """`attrs`, with this step among the parameters, the warnings and the recipe."""
    found = dict(attrs)
    if not isinstance(table["exceedance"], list):
        own = f"exceedance = {table['exceedance']:g} %"
        found["parameters"] = "; ".join(filter(None, [attrs.get("parameters"), own]))
    if remarks:
        found["validity_warning"] = " ".join([attrs.get("validity_warning", ""), *remarks]).strip()
    if "recipe" in attrs:
        found["recipe"] = extended(attrs["recipe"], table)
    return found


def extended(recipe: str, table: dict[str, Any]) -> str:
    """Steps that may build on each other cannot each take the table, so their rerun is refused."""
    try:
        content = tomllib.loads(recipe)
        steps = content["compute"] if isinstance(content["compute"], list) else [content["compute"]]
        steps[-1]["exceeded"] = table if len(steps) == 1 else {"not_stored": True}
    except (ValueError, TypeError, LookupError, RecursionError):  # it is not one of ours
        return recipe
    return tomli_w.dumps({k: v for k, v in content.items() if k not in ("output", "summary")})
