"""Reading a user's own profiles and tables: values along a level, in a file or in memory."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.engine.parameters import CAUTION, LEVEL, Interval, Quantity, Reading, above
from geoprop.engine.units import normalise
from geoprop.engine.vocabulary import (
    DEW_POINT,
    PRESSURE,
    RELATIVE_HUMIDITY,
    TEMPERATURE,
    VAPOUR_DENSITY,
    VAPOUR_PRESSURE,
)
from geoprop.errors import InputError
from geoprop.geometry.frames import find_frame, is_time
from geoprop.numerics.columns import pick
from geoprop.readers.gridded import DATASET_SUFFIXES, open_dataset
from geoprop.readers.tables import Heading, read_table

# Each column's parameter, and the other names that it goes by (ERA5's and radiosondes')
Columns = Mapping[Quantity, tuple[str, ...]]

HEIGHT = Quantity("height", "km", "Above mean sea level.", Interval(-1.5, 120), ("m",))
AIR: Columns = {
    HEIGHT: ("altitude", "hght", "geopotential_height", "geopotential", "z", "gh"),
    PRESSURE.but(possible=above(0, 1200)): (
        "air_pressure",
        "pressure_level",
        "pres",
        "plev",
        "isobaricinhpa",
        "p",
        "level",
    ),
    TEMPERATURE.but(possible=Interval(100, 400)): ("air_temperature", "temp", "t", "ta"),
}
HUMIDITY: Columns = {
    VAPOUR_DENSITY: (),
    VAPOUR_PRESSURE: (),
    Quantity("specific_humidity", "1", "", Interval(0, 0.1), ("g kg-1",)): ("q", "hus"),
    DEW_POINT.but(possible=Interval(100, 325)): ("dewpoint", "dwpt", "td"),
    RELATIVE_HUMIDITY.but(possible=Interval(0, 200)): ("relh", "rh", "r"),
}


def as_dataset(name: str, value: Any, columns: Columns) -> xr.Dataset:
    """From a Dataset, a DataFrame, a dict of lists, or a NetCDF, CSV or xlsx file."""
    if isinstance(value, Mapping) and not isinstance(value, xr.Dataset) and set(value) == {"file"}:
        value = value["file"]
    if isinstance(value, str | os.PathLike):
        if Path(value).suffix.lower() in DATASET_SUFFIXES:
            return open_dataset(value)
        return read_columns(value, columns)
    if isinstance(value, xr.Dataset):
        return value
    if isinstance(value, pd.DataFrame):
        value = value.reset_index().to_dict("list")
    try:
        return xr.Dataset({key: (LEVEL, np.asarray(entry)) for key, entry in value.items()})
    except (AttributeError, ValueError, TypeError, OverflowError):
        raise InputError(
            f"{name} must be a single name, Dataset, file, or table whose columns are equally long."
        ) from None


def read_columns(path: str | os.PathLike[str], columns: Columns) -> xr.Dataset:
    first = next(iter(columns))
    known = {key for quantity, others in columns.items() for key in (quantity.name, *others)}

    def is_header(headings: list[Heading]) -> bool:
        keys = {heading.key for heading in headings}
        return bool(keys & {first.name, *columns[first]}) and len(keys & known) > 1

    table = read_table(path, is_header, f"{first.name} and the other columns")
    dataset = xr.Dataset()
    for index, heading in enumerate(table.headings):
        if heading.key in dataset:
            raise InputError(f"{path} has two columns for {heading.key}.")
        if heading.key in known:
            attrs = {"units": heading.unit} if heading.unit else {}
            dataset[heading.key] = (LEVEL, table.numbers(index), attrs)
    dataset.encoding["source"] = str(path)
    return dataset


def present(dataset: xr.Dataset, columns: Columns) -> dict[Quantity, xr.DataArray]:
    folded = {str(key).casefold(): key for key in dataset.variables}
    return {
        quantity: dataset[next(folded[key] for key in (quantity.name, *others) if key in folded)]
        for quantity, others in columns.items()
        if folded.keys() & {quantity.name, *others}
    }


def required(name: str, dataset: xr.Dataset, columns: Columns) -> dict[Quantity, xr.DataArray]:
    found = present(dataset, columns)
    for quantity in (quantity for quantity in columns if quantity not in found):
        holds = ", ".join(map(str, dataset.variables)) or "nothing"
        raise InputError(f"{name} has no {quantity.name}. It holds {holds}.")
    return found


def along_levels(name: str, dataset: xr.Dataset, found: Mapping[Quantity, xr.DataArray]) -> Reading:
    """Checked columns named `name_column`, along the dimension that is neither place nor time."""
    frame = find_frame(dataset)
    shared = set.intersection(*(set(column.dims) for column in found.values()))
    candidates = [
        dim
        for dim in shared - set(frame.dims if frame and frame.is_grid else ())
        if dataset.sizes[dim] > 1 and not is_time(dataset[dim])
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
    """Drop the levels of a single sounding that lack a value, or repeat a height."""
    heights, gaps = reading[f"{name}_height"], 0
    if all(column.ndim == 1 for column in reading.values()):
        complete = np.flatnonzero(np.all([column.notnull() for column in reading.values()], axis=0))
        kept = complete[np.unique(heights.to_numpy()[complete], return_index=True)[1]]
        reading = {key: column.isel({LEVEL: kept}) for key, column in reading.items()}
        gaps = heights.size - complete.size
    if reading[f"{name}_height"].sizes[LEVEL] < 2:
        raise InputError(f"{name} needs at least two complete levels.")
    return reading | (
        {CAUTION: f"{name} lacks values at {gaps} of its levels, which are left out."}
        if gaps
        else {}
    )


def read_air_profile(value: Any) -> Reading:
    dataset = as_dataset("profile", value, {**AIR, **HUMIDITY})
    found, humidities = required("profile", dataset, AIR), present(dataset, HUMIDITY)
    if not humidities:
        names = ", ".join(quantity.name for quantity in HUMIDITY)
        raise InputError(f"profile has no humidity. It needs one of {names}.")
    best = next(iter(humidities))
    reading = along_levels("profile", dataset, found | {best: humidities[best]})
    name, units = str(found[HEIGHT].name).lower(), normalise(str(found[HEIGHT].attrs.get("units")))
    geopotential = name.startswith(("geopotential", "gh", "hght")) or units in ("m2 s-2", "gpm")
    return without_gaps("profile", reading) | {"profile_is_geopotential": geopotential}


def ascending(heights: np.ndarray, *columns: np.ndarray) -> list[np.ndarray]:
    """A kernel's columns, each cell's ordered by its heights."""
    order = np.argsort(heights, axis=-1)
    return [pick(values, order) for values in (heights, *columns)]
