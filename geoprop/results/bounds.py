"""Which values of a result are only bounds, because its method's range ends there."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from geoprop.numerics import Mask
from geoprop.results.labels import higher_is_better


class Bound(NamedTuple):
    name: str  # "at_least" or "at_most"
    limit: float
    is_best: bool
    rounding: float
    flag: str = ""  # the coordinate that it is told by, if not by the values themselves

    def witness(self, data: xr.DataArray) -> xr.DataArray:
        """What `holds` is to be asked about."""
        return data[self.flag].reset_coords(self.flag, drop=True) if self.flag else data

    def holds(self, values: Any) -> Mask:
        """Past the best end there is only the exact case of no attenuation at all."""
        with np.errstate(invalid="ignore"):
            at_limit = np.abs(values - self.limit) <= self.rounding * abs(self.limit)
        beyond = values > self.limit if self.name == "at_least" else values < self.limit
        return at_limit if self.is_best else at_limit | beyond


def bounds_of(data: xr.DataArray) -> list[Bound]:
    if (flag := data.attrs.get("bound_flag", "")) in data.coords:
        meanings = enumerate(data[flag].attrs["flag_meanings"].split())
        return [Bound(name, number, True, 0, flag) for number, name in meanings if number]
    if not {"best_bound", "worst_bound"} <= set(data.attrs):
        return []
    best, worst = ("at_least", "at_most") if higher_is_better(data) else ("at_most", "at_least")
    rounding = 1e-12 if "precision" in data.attrs and data.dtype == float else 2e-7  # as in float32
    return [
        Bound(best, float(data.attrs["best_bound"]), True, rounding),
        Bound(worst, float(data.attrs["worst_bound"]), False, rounding),
    ]
