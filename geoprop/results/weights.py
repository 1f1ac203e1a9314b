"""Reading the weights of a summary: a raster, or amounts at points."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from geoprop.errors import InputError, check_keys, listed, suggestion, warn
from geoprop.geometry.frames import require_frame, wrap
from geoprop.numerics import Array
from geoprop.readers import kinds
from geoprop.readers.gridded import holds_dataset, open_described_field
from geoprop.readers.tables import Table
from geoprop.readers.text import split_part
from geoprop.tables.sites import read_sites


class Points(NamedTuple):
    lat: Array
    lon: Array
    weights: Array

    @classmethod
    def of(cls, amounts: xr.DataArray) -> "Points":
        """Return a flat list of places with their amounts, of which a blank counts as zero."""
        frame = require_frame(amounts, "weights")
        amounts = amounts.squeeze(
            [d for d, n in amounts.sizes.items() if n == 1 and d not in frame.dims]
        )
        if amounts.dtype.kind in "OU" and amounts.ndim == 1:  # such as "4,397,073"
            cells = [(str(amounts.name), amounts.values.tolist())]
            amounts = amounts.copy(data=Table.of("weights", cells).numbers(0))
        if amounts.dtype.kind not in "iufb" or set(amounts.dims) != set(frame.dims):
            raise InputError(
                f"weights must hold one number for each place, and {amounts.name} does not."
            )
        lat, lon, weights = (
            one.variable.to_base_variable().set_dims(amounts.sizes).values.astype(float).ravel()
            for one in (amounts[frame.y], amounts[frame.x], amounts)
        )
        if (wrong := (weights < 0) | np.isinf(weights)).any():
            raise InputError(
                f"weights holds {weights[wrong][0]:g} at place {wrong.argmax() + 1}, but cannot "
                "be negative."
            )
        if blank := np.isnan(weights).sum():
            warn(f"weights is blank at {blank} of its places, which count as zero.")
        return cls(lat, wrap(lon), np.nan_to_num(weights))


def column_of(places: xr.Dataset | xr.DataArray, name: object) -> xr.DataArray:
    """Return a column of a list of sites, with their places."""
    columns = places.variables if isinstance(places, xr.Dataset) else places.coords
    if not isinstance(name, str) or name not in columns:
        hint = suggestion(name, map(str, columns))
        raise InputError(f"weights is {name!r}, but the sites have no such column. {hint}".strip())
    return places[name]


def one_each(places: xr.Dataset | xr.DataArray) -> xr.DataArray:
    """Return a weight of 1 for each place."""
    frame = require_frame(places, "weights")
    ones = xr.ones_like(places[frame.y] + places[frame.x]).drop_attrs(deep=False).rename("sites")
    ones.encoding["source"] = places.encoding.get("source")
    return ones


def read_weights(weights: Any) -> xr.DataArray:
    """Return the weights from an array, a list of sites, or a file of a raster or of points."""
    spec: Any = {"file": weights} if isinstance(weights, str | os.PathLike) else weights
    if isinstance(spec, Mapping) and not isinstance(spec, xr.Dataset):
        file = (
            split_part(spec["file"])[0] if isinstance(spec.get("file"), str | os.PathLike) else None
        )
        if file is None or kinds.kind_of(file) == kinds.TIFF or holds_dataset(file):
            return open_described_field("weights", spec)
        check_keys("weights", spec, ("file", "variable", "encoding", "columns"))
        weights = read_sites(
            spec["file"], encoding=spec.get("encoding"), columns=spec.get("columns")
        )
        if "variable" in spec:
            column = column_of(weights, spec["variable"])
            column.encoding["source"] = weights.encoding["source"]
            return column
    if isinstance(weights, xr.Dataset) and len(weights.data_vars) == 1:
        return next(iter(weights.values()))
    if isinstance(weights, xr.Dataset) and not (frame := require_frame(weights, "weights")).is_grid:
        numeric = [
            name for name, v in weights.variables.items() if v.ndim and v.dtype.kind in "iuf"
        ]
        if unused := [name for name in numeric if name not in (frame.y, frame.x, *frame.dims)]:
            warn(f"Each place of weights counts as 1. To count {listed(unused)}, name it.")
        return one_each(weights)
    if not isinstance(weights, xr.DataArray):
        raise InputError("weights must be one raster, a column of some sites, or a file of either.")
    return weights
