"""Reading `horizon=`: a mask over azimuth, or the horizon toward the satellite, with its bounds."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.companions import UNCERTAINTY, UNSEEN, companion, companions_in
from geoprop.errors import InputError
from geoprop.marks import has_lost_bounds, marks_of, with_own_marks
from geoprop.meaning import Meaning
from geoprop.parameters.kinds import LEVEL, Interval, Quantity, Reading
from geoprop.parameters.vocabulary import QUANTITIES
from geoprop.readers import kinds
from geoprop.readers.gridded import holds_dataset, open_dataset, open_described_field
from geoprop.readers.headings import columns_for
from geoprop.readers.rasters import band_names
from geoprop.readers.tables import Heading
from geoprop.readers.text import split_part
from geoprop.remarks import Remark
from geoprop.tables.masks import AZIMUTH, read_mask

# What a kernel gets besides `horizon`
AZIMUTHS = "horizon_azimuths"  # a setting; the ascending azimuths of a mask's levels
UNSEEN_RISE = "horizon_uncertainty"  # degrees; above 0 just where the horizon is a bound
# The direction that it was computed for, if it is no mask
TOWARD = {name: f"horizon_{name}" for name in ("satellite_longitude", "azimuth")}
STATION = ("horizon_lat", "horizon_lon")  # of the one station that a table says it is for

RISE = Quantity(UNSEEN_RISE, "degree", "", Interval(0, 180))
LEAST_RISE = 1e-9  # degrees; it keeps a bound one where no ground could in fact be higher
NO_UNCERTAINTY = (
    "horizon has bounds, but has lost its horizon_uncertainty, so unseen ground is taken as able "
    "to hide any satellite there."
)
LOST_BOUNDS = (
    "horizon was worked out from one that may hold bounds, which can no longer be told, and are "
    "taken as values."
)


class Horizon(Quantity):
    """A number or a field as for any quantity, or else a mask."""

    def read(self, value: Any) -> Reading:
        if isinstance(value, Mapping) and set(value) == {"file"}:
            value = value["file"]
        if is_table(value):
            mask = read_mask(value)
            reading = self.of_field(mask.horizon, mask.rise, mask.remarks)
            reading.values |= dict(zip(STATION, map(xr.DataArray, mask.place), strict=False))
            return reading
        if isinstance(value, str | os.PathLike):
            value = field_in(value)
        if isinstance(value := self.opened(value), xr.DataArray):
            return self.of_field(value, *uncertainty_of(value))
        return super().read(value)

    def of_field(
        self, field: xr.DataArray, rise: xr.DataArray | None, remarks: list[Remark]
    ) -> Reading:
        arrays = {self.name: self.as_array(field)}
        if rise is not None and (rise.chunks or rise.any()):
            arrays[UNSEEN_RISE] = RISE.as_array(rise)
        for name, array in arrays.items():
            arrays[name] = array.drop_vars(companions_in(array))
        if "azimuth" not in field.dims:
            scalars = [name for name, coord in field.coords.items() if not coord.ndim]
            # A site may have a column of the one, and its horizon be computed for the other.
            for name, key in TOWARD.items():
                if name in Meaning.of(field).parameters or name in scalars:
                    angle = computed_toward(field, name)
                    arrays |= {} if angle is None else {key: angle}
            return Reading(dict(arrays), remarks)
        azimuths, order = azimuths_of(field)
        for name, array in arrays.items():
            own = array.isel(azimuth=order)
            labels = [key for key, coord in own.coords.items() if "azimuth" in coord.dims]
            arrays[name] = own.drop_vars(labels).rename(azimuth=LEVEL)
        return Reading({**arrays, AZIMUTHS: tuple(azimuths.tolist())}, remarks)


def is_table(value: Any) -> bool:
    if isinstance(value, str | os.PathLike):
        path = split_part(value)[0]
        return kinds.kind_of(path) != kinds.TIFF and not holds_dataset(path)
    if isinstance(value, pd.Series):  # as pvlib gives one
        return bool(columns_for(AZIMUTH, [Heading.parse(str(value.index.name))]))
    is_mapping = isinstance(value, Mapping) and not isinstance(value, xr.Dataset)
    return isinstance(value, pd.DataFrame) or (is_mapping and not {"file", "start"} & set(value))


def field_in(spec: Any) -> xr.DataArray:
    """Return the field in a gridded file: the one that is named, or else that called horizon."""
    path, variable = split_part(spec)
    if variable is None:
        is_raster = kinds.kind_of(path) == kinds.TIFF
        if "horizon" in (band_names(path) if is_raster else open_dataset(path)):
            variable = "horizon"
    return open_described_field("horizon", {"file": path, "variable": variable})


def uncertainty_of(field: xr.DataArray) -> tuple[xr.DataArray | None, list[Remark]]:
    """Return by how much a horizon may be too low, if it has bounds, and any remark on those."""
    flags, rise, remarks = companion(field, UNSEEN), companion(field, UNCERTAINTY), []
    if flags is None:
        if not Meaning.of(field).has_bounds:
            return None, []
        if has_lost_bounds(with_own_marks(field)):
            return None, [Remark(LOST_BOUNDS, ("horizon",))]
        flags = marks_of(field)
    if rise is None:
        rise = xr.Variable((), 180.0)
        remarks = [Remark(NO_UNCERTAINTY, ("horizon",))] * bool(flags.chunks or flags.any())
    values = xr.where(flags > 0, rise.fillna(180).clip(LEAST_RISE), 0.0).transpose(*field.dims)
    return xr.DataArray(values.data, field.coords, field.dims), remarks


def computed_toward(field: xr.DataArray, name: str) -> xr.DataArray | None:
    """Return the angle of that name which a horizon was computed for, unless it is a dimension."""
    if name in field.coords and name not in field.dims:
        return field[name].drop_vars([name, *companions_in(field[name])]).astype(float)
    value, _, units = Meaning.of(field).parameters.get(name, "").partition(" ")
    return xr.DataArray(float(value)) if units == "degree" else None


def azimuths_of(field: xr.DataArray) -> tuple[np.ndarray, np.ndarray]:
    """Return a mask's different azimuths in order from north, and the position of each."""
    if "azimuth" not in field.coords or field.sizes["azimuth"] < 2:
        raise InputError(
            "horizon has a dimension azimuth, which needs at least two labels in degrees. For the "
            "horizon toward the satellite, pick one with .isel(azimuth=0)."
        )
    own = QUANTITIES["azimuth"]
    labels = xr.DataArray(field["azimuth"].to_numpy(), attrs=field["azimuth"].attrs)
    azimuths = own.checked(own.as_array(labels).to_numpy())
    if np.isnan(azimuths).any():
        raise InputError("horizon has an azimuth that is NaN.")
    return np.unique(azimuths % 360, return_index=True)


HORIZON = Horizon(
    **{one.name: getattr(QUANTITIES["horizon"], one.name) for one in dataclasses.fields(Quantity)}
)
