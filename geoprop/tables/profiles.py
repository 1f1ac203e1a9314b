"""Reading a user's own profiles and tables: values along a level, in a file or in memory."""

import itertools
import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError, listed
from geoprop.geometry.frames import find_frame, with_fixed_places
from geoprop.numerics.columns import pick
from geoprop.parameters.kinds import LEVEL, Interval, Quantity, Reading, above
from geoprop.parameters.vocabulary import (
    DEW_POINT,
    PRESSURE,
    RELATIVE_HUMIDITY,
    TEMPERATURE,
    VAPOUR_DENSITY,
    VAPOUR_PRESSURE,
)
from geoprop.readers import kinds
from geoprop.readers.grib import LEVEL_COUNT, by_kind_of_level
from geoprop.readers.gridded import from_source, holds_dataset, merged, open_parts
from geoprop.readers.headings import columns_for
from geoprop.readers.soundings import Sounding, read_listing
from geoprop.readers.table_files import read_table, table_text, text_table
from geoprop.readers.tables import Heading, Table, is_no_data
from geoprop.readers.text import FilePath, existing, split_part
from geoprop.remarks import Remark
from geoprop.tables.soundings import check_one_sounding, split_by_time
from geoprop.times import is_time
from geoprop.units import Conversion, conversion, normalise, without_units

Columns = Sequence[Quantity]  # what a table may hold, with the headings of ERA5 and radiosondes
Arrays = dict[str, xr.DataArray]

GEOPOTENTIAL = ("hght", "geopotential_height", "geopotential", "gh", "zg", "gph")
HEIGHT = Quantity("height", "km", "", Interval(-1.5, 120), ("m",), spare_words="sea_level")
HEIGHT = HEIGHT.also_headed("altitude", *GEOPOTENTIAL[:3], "z", *GEOPOTENTIAL[3:])
LEVELS = ("air_pressure", "pressure_level", "pres", "plev", "isobaricinhpa", "p", "level", "lev")
AIR = (
    HEIGHT,
    PRESSURE.also_headed(*LEVELS, possible=above(0, 1200)),
    TEMPERATURE.also_headed("air_temperature", "temp", "t", "ta", possible=Interval(100, 400)),
)
BY_MASS = Quantity("specific_humidity", "1", "", Interval(0, 0.1), ("g kg-1",), slack=2e-4)
HUMIDITY = (
    VAPOUR_DENSITY,
    VAPOUR_PRESSURE,
    BY_MASS.also_headed("q", "hus", "qv"),
    DEW_POINT.also_headed("dewpoint", "dwpt", "dpt", "td", possible=Interval(100, 325)),
    RELATIVE_HUMIDITY.also_headed("relh", "rh", "r", "hur", possible=Interval(0, 200), slack=10),
    BY_MASS.but(name="mixing_ratio", headings=("mixr",)),
)
BESIDE_LEVELS = ("expver", "number", "step", "member", "realization", "Time")
NO_DATA = "no_data"  # the attribute of a table's Dataset that names the cells taken as blank


def as_dataset(name: str, value: Any, columns: Columns) -> xr.Dataset:
    """Return a Dataset from a Dataset, a DataFrame, a dict of lists, or a file of any such kind."""
    if isinstance(value, Mapping) and not isinstance(value, xr.Dataset) and set(value) == {"file"}:
        value = value["file"]
    if isinstance(value, xr.Dataset):
        return value
    if isinstance(value, str | os.PathLike):
        return from_file(value, columns)
    if isinstance(value, pd.DataFrame):
        return from_soundings(soundings_in(Table.of_frame(value), columns), columns)
    try:
        bare = {key: without_units(entry) for key, entry in value.items()}
        table = Table.of(name, [(key, np.asarray(v).tolist()) for key, (v, _) in bare.items()])
    except (AttributeError, ValueError, TypeError, OverflowError):
        raise InputError(
            f"{name} must be a single name, Dataset, file, or table whose columns are equally long."
        ) from None
    return from_table(table.with_units({key: units for key, (_, units) in bare.items()}), columns)


def from_file(spec: FilePath, columns: Columns) -> xr.Dataset:
    """Return the Dataset in a gridded file, a table or a listing of soundings."""
    path = split_part(spec)[0]
    if holds_dataset(path):
        return from_gridded(path, columns)
    is_workbook = kinds.kind_of(path) == kinds.WORKBOOK
    text = "" if is_workbook else table_text(path, also=kinds.WEB_PAGE)

    def table(is_enough: Callable[[list[bool]], bool]) -> Table:
        def is_header(headings: list[Heading]) -> bool:
            reworded = [heading.reworded() for heading in headings]
            return is_enough([bool(columns_for(quantity, reworded)) for quantity in columns])

        wanted = f"{columns[0].name} and {columns[1].name}"
        if is_workbook:
            return read_table(spec, is_header, wanted)
        return text_table(path, text, is_header, wanted)

    try:
        soundings = read_listing(text, path) or soundings_in(
            table(lambda found: found[0] and sum(found) > 1), columns
        )
    except InputError as error:
        try:  # with one known heading, `required` can name the column that is missing
            partial = from_table(table(any), columns)
        except InputError:
            raise error from None
        required(str(path), partial, columns[:2])
        raise
    dataset = from_soundings(soundings, columns)
    dataset.encoding["source"] = str(existing(path))
    return dataset


def from_gridded(path: FilePath, columns: Columns) -> xr.Dataset:
    """Return the variables of a gridded file, or those of a forecast's best kind of level.

    That is the kind with the most levels, among those that describe the air in full if any does.
    """

    def is_full(dataset: xr.Dataset) -> bool:
        found = present(dataset, columns)
        # A level that is itself a height is no help, since it may be measured from the ground.
        return set(AIR) < set(found) and found[HEIGHT].name in dataset.data_vars

    parts = open_parts(path)
    fields = [
        field
        for level, part in parts
        for name, field in part.items()
        if field.attrs.get("GRIB_typeOfLevel") == level
        and level in part.coords
        and any(column.name == name for column in present(part[[name]], columns).values())
    ]
    if not fields:
        return merged(path, parts, beside=(TEMPERATURE.name, "t", "ta"))
    by_level = by_kind_of_level(fields, existing(path).resolve())
    first = next(by_level)
    return from_source(first if is_full(first) else next(filter(is_full, by_level), first), path)


def from_table(table: Table, columns: Columns) -> xr.Dataset:
    """Return those of `columns` that a table has, along LEVEL, with no-data cells blank."""
    table.headings = [heading.reworded() for heading in table.headings]
    keys, dataset, blanked = [heading.key for heading in table.headings], xr.Dataset(), []
    for quantity in columns:
        for column in columns_for(quantity, table.headings)[:1]:
            if keys.count(keys[column]) > 1:
                raise InputError(f"{table.source} has two columns for {keys[column]}.")
            units = table.unit(column)
            values = table.in_units(column, units) if units else table.numbers(column)
            convert = conversion(units or quantity.units, quantity.units) or Conversion()
            blank = is_no_data(values, quantity.possible.excludes(convert(values)))
            if blank.any():
                blanked.append(f"{values[blank][0]:g} under {table.headings[column].text!r}")
            attrs = {"units": units} if units else {}
            dataset[keys[column]] = (LEVEL, np.where(blank, np.nan, values), attrs)
    return dataset.assign_attrs({"headings": [h.text for h in table.headings], NO_DATA: blanked})


def no_data_remarks(name: str, dataset: xr.Dataset) -> list[Remark]:
    """Return the remark on the cells of a table that were taken as blank."""
    cells = listed(dataset.attrs.get(NO_DATA, ()))
    return [Remark(f"In {name}, {cells} marks no data, and is taken as a blank.")] if cells else []


def soundings_in(table: Table, columns: Columns) -> list[Sounding]:
    """Return the table's rows, parted into one sounding for each launch."""
    heights = list(from_table(table, columns[:1]).values())
    return split_by_time(table, heights[0].to_numpy()) if heights else [Sounding(None, table)]


def from_soundings(soundings: list[Sounding], columns: Columns) -> xr.Dataset:
    """Return one Dataset, with several soundings along time and the shorter padded with NaN."""
    datasets = [from_table(sounding.table, columns) for sounding in soundings]
    if len(datasets) == 1:
        return datasets[0]
    times, source = pd.DatetimeIndex([one.time for one in soundings]), soundings[0].table.source
    if times.hasnans:
        raise InputError(f"{source} has several soundings, but not the time of each.")
    longest = max(len(sounding.table.rows) for sounding in soundings)
    limits.TABLE_CELLS.check(longest * len(soundings), source)
    blanked = dict.fromkeys(cell for dataset in datasets for cell in dataset.attrs[NO_DATA])
    whole = xr.Dataset(coords={"time": times}, attrs={NO_DATA: list(blanked)})
    for key, column in datasets[0].items():
        values = np.full((len(datasets), longest), np.nan)
        for row, dataset in zip(values, datasets, strict=True):
            own = dataset.variables[key].values if key in dataset else ()
            row[: len(own)] = own
        whole[key] = (("time", LEVEL), values, column.attrs)
    return whole


def present(dataset: xr.Dataset, columns: Columns) -> dict[Quantity, xr.DataArray]:
    """Return a Dataset's variable for each of `columns`, by its name or its standard name."""
    folded = {
        str(variable.attrs["standard_name"]): key
        for key, variable in dataset.variables.items()
        if "standard_name" in variable.attrs
    } | {str(key).casefold(): key for key in dataset.variables}
    # The number of a model level is no pressure, and "2 m" beside the levels is not their height.
    usable = [
        key
        for key, name in folded.items()
        if "GRIB_typeOfLevel" in dataset[name].attrs
        or not re.search("model.level|hybrid", str(dataset[name].attrs))
    ]
    usable = [key for key in usable if dataset[folded[key]].ndim] or usable
    own = [key for key in usable if key == str(folded[key]).casefold()]
    found: dict[Quantity, xr.DataArray] = {}
    for quantity, keys in itertools.product(columns, (own, usable)):
        for best in columns_for(quantity, [Heading(key, key, None) for key in keys])[:1]:
            found.setdefault(quantity, dataset[folded[keys[best]]])
    return found


def required(name: str, dataset: xr.Dataset, columns: Columns) -> dict[Quantity, xr.DataArray]:
    """Return what `present` does, but refuse a table that lacks one of the columns."""
    found = present(dataset, columns)
    if missing := [quantity.name for quantity in columns if quantity not in found]:
        holds = listed(dataset.attrs.get("headings", dataset.variables), 30) or "nothing"
        hint = " Model levels need a variable of pressure; ERA5's pressure levels have one."
        is_hybrid = re.search("model.level|hybrid", str([c.attrs for c in dataset.coords.values()]))
        raise InputError(
            f"{name} has no {missing[0]}. It holds {holds}.{hint if is_hybrid else ''}"
        )
    return found


def along_levels(name: str, dataset: xr.Dataset, found: Mapping[Quantity, xr.DataArray]) -> Arrays:
    """Return the checked columns as `name_column`, along the dimension of their levels."""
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


def without_gaps(name: str, reading: Arrays) -> Reading:
    """Return the columns, less a single profile's levels that are incomplete or repeated."""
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
    text = f"{name} lacks values at {lacking} of its levels, which are left out."
    return Reading(reading, [Remark(text, (name,))] if lacking else [])


def read_air_profile(value: Any) -> Reading:
    dataset = with_fixed_places(as_dataset("profile", value, AIR + HUMIDITY))
    found, humidities = required("profile", dataset, AIR), present(dataset, HUMIDITY)
    if not humidities:
        names = ", ".join(quantity.name for quantity in HUMIDITY)
        raise InputError(f"profile has no humidity. It needs one of {names}.")
    is_table = LEVEL in dataset.dims
    counts = {
        quantity: int(column.count()) if is_table else column.attrs.get(LEVEL_COUNT, 0)
        for quantity, column in humidities.items()
    }
    best = max(counts, key=counts.__getitem__)
    found[best] = humidities[best]
    if is_table:  # a level with only a wind holds nothing to use
        empty = np.all([column.isnull() for column in list(found.values())[2:]], axis=0)
        found = {
            q: column.copy(data=np.where(empty, np.nan, column)) for q, column in found.items()
        }
    reading = along_levels("profile", dataset, found)
    if all(column.ndim == 1 for column in reading.values()):
        _, pressure, *air = (column.to_numpy() for column in reading.values())
        check_one_sounding("profile", pressure, np.array(air))
    without_gaps("profile", reading)  # only to refuse a single profile that is too short
    name, units = str(found[HEIGHT].name).lower(), normalise(without_units(found[HEIGHT])[1] or "")
    settings = {
        "profile_is_geopotential": name.startswith(GEOPOTENTIAL) or units in ("m2 s-2", "gpm"),
        "profile_is_ecmwf": found[best].name == "r" and name in ("z", *GEOPOTENTIAL[1:]),
    }
    return Reading(reading | settings, no_data_remarks("profile", dataset), handles_gaps=True)


def ascending(heights: np.ndarray, *columns: np.ndarray) -> list[np.ndarray]:
    """Return a kernel's columns, each cell's ordered by its heights."""
    order = np.argsort(heights, axis=-1)
    return [pick(values, order) for values in (heights, *columns)]
