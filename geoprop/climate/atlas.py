"""Reading the maps into memory, one layer at a time and once per process."""

from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, NamedTuple, TypeVar

import netCDF4
import numpy as np

from geoprop.climate.catalogue import map_path, unreadable
from geoprop.climate.sampling import Axes
from geoprop.editions import EditionData
from geoprop.numerics import Array
from geoprop.readers.locks import NETCDF_LOCK

T = TypeVar("T")

LARGE_LAYER = 1_000_000  # nodes; from here on a layer stays in the file's float32


class Layer(NamedTuple):
    axes: Axes
    values: Array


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
        return self.keep((name, variable, index), lambda: self._read(name, variable or name, index))

    def _read(self, name: str, variable: str, index: int | None) -> Layer:
        path = map_path(self.edition.maps[name])
        try:
            with NETCDF_LOCK, netCDF4.Dataset(path) as file:
                file.set_auto_mask(False)
                lat, lon = file["lat"][:], file["lon"][:]
                values = file[variable][... if index is None else index]
        except (OSError, RuntimeError, LookupError) as error:
            raise unreadable(path, f"damaged ({error})") from error
        axes = Axes(lat[0], lon[0], (lat[-1] - lat[0]) / (len(lat) - 1), len(lat), len(lon))
        values = values if values.size > LARGE_LAYER else values.astype(float)
        values.flags.writeable = False
        return Layer(axes, values)


class BlankAtlas(Atlas):
    """Reads nothing, and notes the Recommendations whose maps a calculation asks for."""

    def __init__(self, edition: EditionData, note: Callable[[str], None]) -> None:
        super().__init__(edition)
        self.note = note

    def _read(self, name: str, variable: str, index: int | None) -> Layer:
        map_path(self.edition.maps[name])
        self.note(self.edition.maps[name].recommendation)
        return Layer(Axes(-270, -180, 180, 4, 5), np.full((4, 5), np.nan))


@cache
def atlas(edition: EditionData) -> Atlas:
    return Atlas(edition)
