"""Reading the maps into memory, one layer at a time and once per process."""

import os
from collections.abc import Callable, Hashable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import netCDF4
import numpy as np

from geoprop.climate.archives import at_level
from geoprop.climate.catalogue import (
    FOLDER_VARIABLE,
    layer_path,
    map_path,
    not_installed,
    unreadable,
)
from geoprop.climate.sampling import Axes
from geoprop.editions import ClimateMap, EditionData
from geoprop.numerics import Array
from geoprop.readers.locks import NETCDF_LOCK

T = TypeVar("T")

LARGE_LAYER = 1_000_000  # nodes; from here on a layer stays in the file's float32


class Layer(NamedTuple):
    axes: Axes
    values: Array


def read_arrays(path: Path, **parts: Any) -> list[Array]:
    try:
        with NETCDF_LOCK, netCDF4.Dataset(path) as file:
            file.set_auto_mask(False)
            return [file[variable][part] for variable, part in parts.items()]
    except (OSError, RuntimeError, LookupError) as error:
        raise unreadable(path, f"damaged ({error})") from error


def read_layer(path: Path, variable: str, index: int | None) -> Layer:
    lat, lon, values = read_arrays(
        path, lat=..., lon=..., **{variable: ... if index is None else index}
    )
    axes = Axes(lat[0], lon[0], (lat[-1] - lat[0]) / (len(lat) - 1), len(lat), len(lon))
    values = values if values.size > LARGE_LAYER else values.astype(float)
    values.flags.writeable = False
    return Layer(axes, values)


bundled = cache(read_layer)  # editions share these maps, and no install changes them


class Atlas:
    """The maps of one edition."""

    def __init__(self, edition: EditionData) -> None:
        self.edition = edition
        self._kept: dict[Hashable, Any] = {}

    def keep(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._kept:
            with NETCDF_LOCK:  # so that two threads never read one layer twice
                if key not in self._kept:
                    self._kept[key] = make()
        return self._kept[key]

    def layer(self, name: str, variable: str | None = None, index: int | None = None) -> Layer:
        """A variable of a map, at one `index` of its month or exceedance axis."""
        return self.keep((name, variable, index), lambda: self.read(name, variable or name, index))

    def read(self, name: str, variable: str, index: int | None = None) -> Layer:
        """As `layer`, but one of the user's maps is not kept."""
        own = self.edition.maps[name]
        return (read_layer if own.from_user else bundled)(map_path(own, variable), variable, index)

    def table(self, name: str) -> Array:
        """One of P.676's tables of coefficients."""
        coefficients = self.edition.maps["gas_coefficients"]
        return self.keep(name, lambda: read_arrays(map_path(coefficients, name), **{name: ...})[0])

    def any_level(self, name: str, symbol: str) -> float:
        """A percentage that the user has installed a layer for."""
        levels = self.edition.maps[name].levels
        for level in (level for level in levels if layer_path(at_level(symbol, level)).is_file()):
            return level
        raise not_installed(at_level(symbol, levels[0]), symbol)


class BlankAtlas(Atlas):
    """Reads nothing, and notes the maps that a calculation asks for."""

    def __init__(self, edition: EditionData, note: Callable[[ClimateMap], None]) -> None:
        super().__init__(edition)
        self.note = note

    def read(self, name: str, variable: str, index: int | None = None) -> Layer:
        map_path(self.edition.maps[name], variable)
        self.note(self.edition.maps[name])
        return Layer(Axes(-270, -180, 180, 4, 5), np.full((4, 5), np.nan))

    def table(self, name: str) -> Array:
        self.note(self.edition.maps["gas_coefficients"])
        return atlas(self.edition).table(name)


def atlas(edition: EditionData) -> Atlas:
    """A new one whenever the folder of the user's maps is changed."""
    return kept_atlas(edition, os.environ.get(FOLDER_VARIABLE))


@lru_cache(maxsize=8)
def kept_atlas(edition: EditionData, folder: str | None) -> Atlas:
    return Atlas(edition)
