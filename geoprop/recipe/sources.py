"""The files and places that a recipe names."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.places import Where, is_pair, read_places
from geoprop.errors import InputError, check_keys
from geoprop.geometry.frames import find_frame, require_frame
from geoprop.geometry.grid import REGION_MASK, grid
from geoprop.geometry.sites import sites
from geoprop.marks import with_own_marks
from geoprop.meaning import REGION_ATTRS
from geoprop.parameters.kinds import Parameter, Quantity, Special
from geoprop.readers import kinds
from geoprop.readers.gridded import FIELD_SUFFIXES, open_dataset, open_field
from geoprop.readers.text import expanded, split_part
from geoprop.readers.vectors import split_layer
from geoprop.recipe.document import Recipe
from geoprop.results.labels import chosen, main_variable, selected
from geoprop.results.schedules import is_schedule, stations_of
from geoprop.results.stored import open_result
from geoprop.tables.sites import read_sites
from geoprop.tables.tracks import read_track
from geoprop.times import is_time

FILE_SUFFIXES = (*FIELD_SUFFIXES, ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".gxt", ".xml", ".html")
# The keys of each way to give [where]
WAYS = {
    "grid": ("bbox", "spacing", "region"),
    "place": ("place",),
    "list": ("lat", "lon", "name"),
    "sites": ("sites", "encoding", "columns"),
    "track": ("track", "step"),
    "file": ("file", "variable"),
    "stored": ("stored", "masked"),
}


class Files:
    """Resolves a recipe's input paths, and remembers them."""

    def __init__(self, recipe: Recipe) -> None:
        self.folder, self.moved = recipe.folder, recipe.moved
        self.found: dict[str, str] = {}  # by the path that the recipe names

    @property
    def paths(self) -> list[Path]:
        return [Path(path) for path in self.found.values()]

    def path(self, name: Any) -> str:
        if not isinstance(name, str) or "\0" in name or len(name) > 4000:
            raise InputError(f"{repr(name)[:80]} is not the name of a file.")
        named, part = split_part(self.folder / expanded(name))
        key = next(
            (key for key in self.moved if os.path.realpath(key) == os.path.realpath(named)), None
        )
        file = self.found[str(named)] = str(named if key is None else self.moved[key])
        return file if part is None else f"{file}:{part}"

    def resolved(self, value: Any, is_file: bool = False) -> Any:
        """`value` with every file's name in it made absolute. `is_file` says that it is one."""
        if isinstance(value, str):
            has_suffix = split_part(value)[0].suffix.lower() in FILE_SUFFIXES
            return self.path(value) if is_file or has_suffix or split_layer(value) else value
        if isinstance(value, list):
            return [self.resolved(item) if isinstance(item, str) else item for item in value]
        if isinstance(value, dict):
            return {name: self.resolved(item, name == "file") for name, item in value.items()}
        return value

    def argument(self, parameter: Parameter | None, value: Any) -> Any:
        """An argument of a method, `resolved` as its parameter says."""
        if isinstance(parameter, Quantity):
            return self.resolved(value, parameter.names_file)
        if not (isinstance(parameter, Special) and parameter.names_file and isinstance(value, str)):
            return self.resolved(value)
        # One that is missing or has moved is still known for a file by its folder or its suffix.
        is_file = parameter.file_in(value, self.folder) or re.search(r"/|\.\d?[A-Za-z]", value)
        return self.resolved(value, bool(is_file))


def read_where(recipe: Recipe, files: Files, own: Any = None) -> Where:
    """Return the places of a step's `own` table, or else those of the recipe's [where]."""
    table = recipe.content.get("where") if own is None else own
    if table is None:
        return None
    if not isinstance(table, dict):
        raise InputError("it must be a table.")
    check_keys("it", table, [key for keys in WAYS.values() for key in keys])
    ways = {way: key for way, keys in WAYS.items() for key in keys if key in table}
    if "track" in table and "sites" not in table:  # it takes columns and an encoding too
        ways.pop("sites", None)
    if len(ways) > 1:
        raise InputError(f"{' and '.join(ways.values())} do not go together.")
    if "place" in ways:
        if not is_pair(table["place"]):
            raise InputError("place must be a latitude and a longitude, as in [51.5, -0.14].")
        return tuple(table["place"])
    if "list" in ways:
        return listed_sites(table)
    if "track" in ways:
        options = {key: table[key] for key in ("step", "columns") if key in table}
        encoding = table.get("encoding")
        return read_track(
            files.path(table.get("track")), encoding=encoding and str(encoding), **options
        )
    if "sites" in ways:
        encoding = table.get("encoding")
        path = files.path(table.get("sites"))
        return read_sites(path, encoding=encoding and str(encoding), columns=table.get("columns"))
    if "file" in ways:
        path = files.path(table.get("file"))
        is_raster = kinds.kind_of(path) == kinds.TIFF
        if is_raster or "variable" in table:
            return open_field(path, table.get("variable", 1))
        return open_dataset(path)
    if "stored" in ways:
        return stored_places(recipe, bool(table.get("masked")))
    return grid(**files.resolved(table))


def listed_sites(table: Mapping[str, Any]) -> xr.Dataset:
    check_keys("A list of sites", table, WAYS["list"])
    if not {"lat", "lon"} <= set(table):
        raise InputError("A list of sites needs both lat and lon.")
    return sites(**table)


def stored_places(recipe: Recipe, masked: bool) -> xr.Dataset:
    """The places of the output that a recipe was found in."""
    if not recipe.is_result or recipe.file is None:
        raise InputError("stored = true works only in the output that this recipe came from.")
    result = open_result(recipe.file)
    if is_schedule(result):  # its rows are no list of the stations
        return stations_of(result)
    places = xr.Dataset(coords=read_places(result).coords)
    if masked and "region_outline" in result.attrs:
        places.attrs = {key: result.attrs[key] for key in REGION_ATTRS}
    elif masked:
        values, dims = main_variable(result), require_frame(result, "The result").dims
        places[REGION_MASK] = values.notnull().any(set(values.dims) - set(dims)).variable
    return places


def as_stored(result: xr.Dataset, path: Path, has_new_inputs: bool) -> xr.Dataset:
    """The variables and slices of a result that a file holds.

    Other places are no slice if an input has changed: the region may be another one now.
    """
    stored, frame = with_own_marks(open_result(path)), find_frame(result)
    result = chosen(result, list(map(str, stored.data_vars)))
    own, was = (next(iter(data.values())).attrs.get("record") for data in (result, stored))
    if own != was and not has_new_inputs:
        raise InputError(f"it cannot be rerun: it was made from {was}, but its recipe gives {own}.")
    whole = frame.dims if frame and has_new_inputs else ()
    for dim in set(result.dims) - set(result.indexes) - set(frame.dims if frame else ()):
        if stored.sizes.get(dim) != result.sizes[dim] and dim in result.coords:
            raise InputError(f"it cannot be rerun: it holds only a part of a very long {dim}.")
    for dim in (str(dim) for dim in result.indexes if dim in stored.coords and dim not in whole):
        labels = stored[dim].to_numpy()
        if labels.ndim == 1 and is_time(stored[dim]) and result.indexes[dim].is_unique:
            positions = result.indexes[dim].get_indexer(labels)  # there may be millions
            result = result if (positions < 0).any() else result.isel({dim: positions})
        if labels.ndim < 2 and not np.array_equal(labels, result[dim]):
            result = selected(result, {dim: list(labels) if labels.ndim else labels[()]})
    return result


def has_time_first(path: Path) -> bool:
    values = main_variable(open_result(path))
    return bool(values.dims) and is_time(values[values.dims[0]])
