"""Reading a user's own profiles and tables: values along a level, in a file or in memory."""

import os
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError, listed
from geoprop.geometry.frames import find_frame, with_fixed_places
from geoprop.numerics.columns import pick
from geoprop.parameters.kinds import CAUTION, GAPS, LEVEL, Interval, Quantity, Reading, above
from geoprop.parameters.vocabulary import (
    DEW_POINT,
    PRESSURE,
    RELATIVE_HUMIDITY,
    TEMPERATURE,
    VAPOUR_DENSITY,
    VAPOUR_PRESSURE,
)
from geoprop.readers import kinds
from geoprop.readers.gridded import holds_dataset, open_dataset
from geoprop.readers.soundings import Ascent, read_listing
from geoprop.readers.table_files import read_table, table_text, text_table
from geoprop.readers.tables import Heading, Table
from geoprop.readers.text import FilePath, existing, split_part
from geoprop.tables.recognition import FILLERS, words_of
from geoprop.tables.soundings import check_one_ascent, split_by_time
from geoprop.times import is_time
from geoprop.units import normalise, without_units

# Each column's parameter, and the other names that it goes by (ERA5's and radiosondes')
Columns = Mapping[Quantity, tuple[str, ...]]

HEIGHT = Quantity("height", "km", "Above mean sea level.", Interval(-1.5, 120), ("m",))
GEOPOTENTIAL = ("hght", "geopotential_height", "geopotential", "gh", "zg", "gph")
AIR: Columns = {
    HEIGHT: ("altitude", *GEOPOTENTIAL[:3], "z", *GEOPOTENTIAL[3:]),
    PRESSURE.but(possible=above(0, 1200)): (
        *("air_pressure", "pressure_level", "pres", "plev", "isobaricinhpa", "p", "level", "lev"),
    ),
    TEMPERATURE.but(possible=Interval(100, 400)): ("air_temperature", "temp", "t", "ta"),
}
SPECIFIC_HUMIDITY = Quantity(
    "specific_humidity", "1", "", Interval(0, 0.1), ("g kg-1",), slack=2e-4
)
HUMIDITY: Columns = {
    VAPOUR_DENSITY: (),
    VAPOUR_PRESSURE: (),
    SPECIFIC_HUMIDITY: ("q", "hus", "qv"),
    DEW_POINT.but(possible=Interval(100, 325)): ("dewpoint", "dwpt", "td", "dew_point_temperature"),
    RELATIVE_HUMIDITY.but(possible=Interval(0, 200), slack=10): (
        "relh",
        "rh",
        "r",
        "hur",
        "humidity",
    ),
    SPECIFIC_HUMIDITY.but(name="mixing_ratio"): ("mixr",),
}
BESIDE_LEVELS = ("expver", "number", "step", "member", "realization", "Time")


def heading_for(quantity: Quantity, others: tuple[str, ...], keys: Collection[str]) -> str | None:
    """One of its names, or else a heading with the same words."""
    names = (quantity.name, *others)
    spare = FILLERS | ({"sea_level"} if quantity is HEIGHT else set())
    alike = (key for name in names for key in keys if words_of(key) - spare == words_of(name))
    return next((name for name in names if name in keys), None) or next(alike, None)


def as_dataset(name: str, value: Any, columns: Columns) -> xr.Dataset:
    """From a Dataset, a DataFrame, a dict of lists, or a file of a grid, a table or soundings."""
    if isinstance(value, Mapping) and not isinstance(value, xr.Dataset) and set(value) == {"file"}:
        value = value["file"]
    if isinstance(value, xr.Dataset):
        return value
    if isinstance(value, str | os.PathLike):
        return from_file(value, columns)
    if isinstance(value, pd.DataFrame):
        return from_ascents(ascents_in(Table.of_frame(value), columns), columns)
    try:
        bare = {key: without_units(entry) for key, entry in value.items()}
        table = Table.of(name, [(key, np.asarray(v).tolist()) for key, (v, _) in bare.items()])
    except (AttributeError, ValueError, TypeError, OverflowError):
        raise InputError(
            f"{name} must be a single name, Dataset, file, or table whose columns are equally long."
        ) from None
    return from_table(table.with_units({key: units for key, (_, units) in bare.items()}), columns)


def from_file(spec: FilePath, columns: Columns) -> xr.Dataset:
    def is_header(headings: list[Heading]) -> bool:
        keys = [heading.reworded().key for heading in headings]
        found = [heading_for(quantity, others, keys) for quantity, others in columns.items()]
        return found[0] is not None and sum(key is not None for key in found) > 1

    path = split_part(spec)[0]
    if holds_dataset(path):
        return open_dataset(path, beside=(TEMPERATURE.name, "t", "ta"))
    wanted = f"{next(iter(columns)).name} and the other columns"
    if kinds.kind_of(path) == kinds.WORKBOOK:
        ascents = ascents_in(read_table(spec, is_header, wanted), columns)
    else:
        text = table_text(path, also=kinds.WEB_PAGE)
        ascents = read_listing(text, path) or ascents_in(
            text_table(path, text, is_header, wanted), columns
        )
    dataset = from_ascents(ascents, columns)
    dataset.encoding["source"] = str(existing(path))
    return dataset


def from_table(table: Table, columns: Columns) -> xr.Dataset:
    table.headings = [heading.reworded() for heading in table.headings]
    keys, dataset = [heading.key for heading in table.headings], xr.Dataset()
    for key in filter(None, (heading_for(*entry, keys) for entry in columns.items())):
        if keys.count(key) > 1:
            raise InputError(f"{table.source} has two columns for {key}.")
        units = table.unit(keys.index(key))
        values = table.in_units(keys.index(key), units) if units else table.numbers(keys.index(key))
        dataset[key] = (LEVEL, values, {"units": units} if units else {})
    dataset.attrs["headings"] = [heading.text for heading in table.headings]
    return dataset


def ascents_in(table: Table, columns: Columns) -> list[Ascent]:
    first = dict([next(iter(columns.items()))])
    heights = list(from_table(table, first).values())
    return split_by_time(table, heights[0].to_numpy()) if heights else [Ascent(None, table)]


def from_ascents(ascents: list[Ascent], columns: Columns) -> xr.Dataset:
    """Several are put along time, and the shorter ones filled out with NaN."""
    datasets = [from_table(ascent.table, columns) for ascent in ascents]
    if len(datasets) == 1:
        return datasets[0]
    times = pd.DatetimeIndex([ascent.time for ascent in ascents])
    if times.hasnans:
        raise InputError(
            f"{ascents[0].table.source} has several soundings, but not the time of each."
        )
    longest = max(len(ascent.table.rows) for ascent in ascents)
    limits.TABLE_CELLS.check(longest * len(ascents), ascents[0].table.source)
    whole = xr.Dataset(coords={"time": times})
    for key, column in datasets[0].items():
        values = np.full((len(datasets), longest), np.nan)
        for row, dataset in zip(values, datasets, strict=True):
            own = dataset.variables[key].values if key in dataset else ()
            row[: len(own)] = own
        whole[key] = (("time", LEVEL), values, column.attrs)
    return whole


def present(dataset: xr.Dataset, columns: Columns) -> dict[Quantity, xr.DataArray]:
    folded = {
        str(variable.attrs["standard_name"]): key
        for key, variable in dataset.variables.items()
        if "standard_name" in variable.attrs
    } | {str(key).casefold(): key for key in dataset.variables}
    # The number of a model level is no pressure, and "2 m" beside the levels is not their height.
    usable = [
        key
        for key, name in folded.items()
        if not re.search("model.level|hybrid", str(dataset[name].attrs))
    ]
    usable = [key for key in usable if dataset[folded[key]].ndim] or usable
    own = [key for key in usable if key == str(folded[key]).casefold()]
    found = {
        q: heading_for(q, others, own) or heading_for(q, others, usable)
        for q, others in columns.items()
    }
    return {quantity: dataset[folded[key]] for quantity, key in found.items() if key}


def required(name: str, dataset: xr.Dataset, columns: Columns) -> dict[Quantity, xr.DataArray]:
    found = present(dataset, columns)
    for quantity in (quantity for quantity in columns if quantity not in found):
        holds = listed(dataset.attrs.get("headings", dataset.variables), 30) or "nothing"
        hint = " Model levels need a variable of pressure; ERA5's pressure levels have one."
        is_hybrid = re.search("model.level|hybrid", str([c.attrs for c in dataset.coords.values()]))
        raise InputError(
            f"{name} has no {quantity.name}. It holds {holds}.{hint if is_hybrid else ''}"
        )
    return found


def along_levels(name: str, dataset: xr.Dataset, found: Mapping[Quantity, xr.DataArray]) -> Reading:
    """Checked columns named `name_column`, along the dimension that is neither place nor time."""
    frame = find_frame(dataset)
    shared = set.intersection(*(set(column.dims) for column in found.values()))
    candidates = [
        dim
        for dim in shared - set(frame.dims if frame and frame.is_grid else ())
        if dataset.sizes[dim] > 1 and not is_time(dataset[dim]) and dim not in BESIDE_LEVELS
    ]
    if not candidates and len(shared) == 1:
        candidates = list(shared)
    if len(candidates) > 1:
        candidates = [dim for dim in candidates if not frame or dim not in frame.dims]
    if len(candidates) != 1:
        raise InputError(f"{name} must vary along one dimension besides place and time.")
    [dim] = candidates
    reading = {}
    for quantity, column in found.items():
        key = f"{name}_{quantity.name}"
        # Coordinates along the levels are dropped, such as those of a drifting balloon.
        labels = [label for label, coord in column.coords.items() if dim in coord.dims]
        column = xr.DataArray(column.variable.to_base_variable(), column.drop_vars(labels).coords)
        column.encoding["source"] = dataset.encoding.get("source")
        reading[key] = quantity.but(name=key).as_array(column.rename({dim: LEVEL}))
    return reading


def without_gaps(name: str, reading: Reading) -> Reading:
    """Drop the levels of a single profile that lack a value, or repeat a height."""
    count = reading[f"{name}_height"].sizes[LEVEL]
    lacking = 0
    if all(column.ndim == 1 for column in reading.values()):
        table = np.array([column.to_numpy() for column in reading.values()])
        order = np.lexsort(table[::-1])
        complete = order[~np.isnan(table[:, order]).any(axis=0)]
        kept = complete[np.unique(table[0, complete], return_index=True)[1]]
        reading = {key: column.isel({LEVEL: kept}) for key, column in reading.items()}
        count, lacking = kept.size, count - complete.size
    if count < 2:
        raise InputError(f"{name} needs at least two complete levels.")
    caution = f"{name} lacks values at {lacking} of its levels, which are left out."
    return reading | {CAUTION: caution if lacking else ""}


def read_air_profile(value: Any) -> Reading:
    dataset = with_fixed_places(as_dataset("profile", value, {**AIR, **HUMIDITY}))
    found, humidities = required("profile", dataset, AIR), present(dataset, HUMIDITY)
    if not humidities:
        names = ", ".join(quantity.name for quantity in HUMIDITY)
        raise InputError(f"profile has no humidity. It needs one of {names}.")
    is_table = LEVEL in dataset.dims
    best = max(humidities, key=lambda one: int(humidities[one].count()) if is_table else 0)
    found[best] = humidities[best]
    if is_table:  # a level with only a wind holds nothing to use
        empty = np.all([column.isnull() for column in list(found.values())[2:]], axis=0)
        found = {
            q: column.copy(data=np.where(empty, np.nan, column)) for q, column in found.items()
        }
    reading = along_levels("profile", dataset, found)
    if all(column.ndim == 1 for column in reading.values()):
        _, pressure, *air = (column.to_numpy() for column in reading.values())
        check_one_ascent("profile", pressure, np.array(air))
    without_gaps("profile", reading)  # only to refuse a single profile that is too short
    name, units = str(found[HEIGHT].name).lower(), normalise(without_units(found[HEIGHT])[1] or "")
    return reading | {
        GAPS: list(reading),
        "profile_is_geopotential": name.startswith(GEOPOTENTIAL) or units in ("m2 s-2", "gpm"),
        "profile_is_ecmwf": found[best].name == "r" and name in ("z", *GEOPOTENTIAL[1:]),
    }


def ascending(heights: np.ndarray, *columns: np.ndarray) -> list[np.ndarray]:
    """A kernel's columns, each cell's ordered by its heights."""
    order = np.argsort(heights, axis=-1)
    return [pick(values, order) for values in (heights, *columns)]
