"""Several soundings in one table: telling them apart, and interpolating between them."""

import dataclasses
import re
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.parameters.kinds import LEVEL
from geoprop.readers.soundings import Sounding
from geoprop.readers.tables import Table
from geoprop.tables.own_times import times_in_columns
from geoprop.times import time_rank

LONGEST_PAUSE = pd.Timedelta(hours=2.5)  # between two rows of one sounding
# Besides a time, these may tell one sounding from another.
IDENTIFYING = r"time|date|hour|day|launch|valid|station|stn|site|wmo|name|^id$|_id$|^lat|^lon"
MOST_COMMON_LEVELS = 1000


def each_has_a_column(labels: object, heights: Array) -> bool:
    """Return whether there are several groups of rows, and some height is within every one."""
    spans = pd.Series(heights).groupby(np.asarray(labels)).agg(["min", "max"]).dropna()
    return len(spans) > 1 and spans["min"].max() < spans["max"].min()


def split_by_time(table: Table, heights: Array) -> list[Sounding]:
    """Return a table's soundings. Its times may follow one balloon up, or tell several apart."""
    columns = {
        heading.text: xr.Variable(LEVEL, np.array(table.cells(column), dtype=object))
        for column, heading in enumerate(table.headings)
        if (time_rank(heading.key) is not None and heading.key != "t")
        or re.search(IDENTIFYING, heading.key)
    }
    try:
        found = times_in_columns(columns)
    except InputError:  # one sounding needs no time, and several are refused below
        found = None
    starts: Any = [None]
    number = np.zeros(len(heights), dtype=int)
    if found is not None:
        times = pd.DatetimeIndex(found.to_numpy())
        distinct = times.unique().sort_values()
        apart = each_has_a_column(times, heights) | (np.diff(distinct) > LONGEST_PAUSE)
        starts = distinct[np.append(True, apart)]
        number = np.searchsorted(starts, times, side="right") - 1
    groups = pd.Series(number).groupby(number).indices
    for rows in groups.values():
        for name, labels in columns.items():
            if each_has_a_column(labels.values[rows].astype(str), heights[rows]):
                raise InputError(
                    f"{table.source} holds several soundings, which differ in {name!r}. Give one, "
                    "or those of one station with a column `time` such as 2025-01-31 12:00."
                )
    return [
        Sounding(starts[n], dataclasses.replace(table, rows=[table.rows[row] for row in rows]))
        for n, rows in groups.items()
    ]


def check_one_sounding(name: str, pressure: Array, values: Array) -> None:
    """Refuse a table of several unlabelled soundings, which repeat their standard levels."""
    levels = pd.DataFrame(values.T).groupby(np.where(pressure >= 100, pressure, np.nan)).nunique()
    is_coarse = len(levels) < 300  # a sonde that reports each second repeats its rounded pressures
    repeated = (levels > 1).any(axis=1)
    if repeated.sum() >= max(2, len(levels) / 4) and is_coarse:
        raise InputError(
            f"{name} has different values for the same pressure, as if it held several soundings. "
            "Give one, or add a column `time` such as 2025-01-31 12:00."
        )


def on_common_levels(columns: dict[str, xr.DataArray], pressure: str) -> dict[str, xr.DataArray]:
    """Return each sounding at the pressures of all, so that two can be blended level by level."""
    table = np.array([column.transpose(..., LEVEL).to_numpy() for column in columns.values()])
    log_p = np.log(table[list(columns).index(pressure)])
    levels = np.unique(log_p[np.isfinite(log_p)])
    levels = levels[np.unique(np.linspace(0, levels.size - 1, MOST_COMMON_LEVELS).astype(int))]
    limits.TABLE_CELLS.check(len(log_p) * levels.size, "Between its soundings, profile")
    common = np.full((*table.shape[:2], levels.size), np.nan)
    for sounding, own in enumerate(log_p):
        rows = np.lexsort([*table[:, sounding], own])
        rows = rows[np.isfinite(table[:, sounding, rows]).all(axis=0)]
        for values, target in (
            zip(table[:, sounding], common[:, sounding], strict=True) if rows.size else ()
        ):
            target[:] = np.interp(levels, own[rows], values[rows], np.nan, np.nan)
    common[list(columns).index(pressure)] = np.where(np.isnan(common[0]), np.nan, np.exp(levels))
    return {
        name: xr.DataArray(values, column.coords, column.transpose(..., LEVEL).dims)
        for (name, column), values in zip(columns.items(), common, strict=True)
    }
