"""A raster of the ground's heights: where a place lies on it, and its values a window at a time."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from geoprop.errors import InputError
from geoprop.geometry.earth import geodesic_distance
from geoprop.geometry.frames import Frame, require_frame, spacing_of, wrap
from geoprop.numerics import Array
from geoprop.readers import kinds
from geoprop.readers.gridded import open_described_field
from geoprop.readers.identity import states
from geoprop.readers.rasters import BAND, UNKNOWN_UNITS, read_window
from geoprop.readers.tables import is_no_data
from geoprop.readers.text import split_part
from geoprop.units import Conversion, conversion, without_units

LOWEST_GROUND, HIGHEST_GROUND = -500.0, 9000.0  # m; no land lies beyond these


@dataclass(frozen=True)
class FileHeights:
    """Heights that stay in their file, so that a task holds only its name."""

    spec: Mapping[str, Any]  # as `open_described_field` takes it
    dims: tuple[str, ...]
    band: int | None  # of a GeoTIFF
    state: Any  # of the file, so that the tasks of a changed one have other names

    def __reduce__(self) -> tuple[Any, ...]:
        return FileHeights, (self.spec, self.dims, self.band, self.state)  # without what is cached

    @cached_property
    def variable(self) -> xr.Variable:
        return on_grid(open_described_field("terrain", self.spec), self.dims)

    def __getitem__(self, window: tuple[slice, slice]) -> Any:
        if self.band is None:
            return self.variable[window]
        return read_window(self.spec["file"], self.band, *window)


@dataclass(frozen=True)
class Terrain:
    heights: FileHeights | xr.Variable
    to_metres: Conversion
    no_data: tuple[float, ...]
    frame: Frame
    shape: tuple[int, int]
    first: tuple[float, float]  # y and x of the first cell's centre
    steps: tuple[float, float]  # of y and x, from one cell to the next

    @cached_property
    def cell_sides(self) -> Array:
        """Return the lengths [m] of the middle cell along the columns and along the rows."""
        offsets = np.array([[0, 1, 0], [0, 0, 1]]) + np.array(self.shape)[:, None] / 2 - 1
        y, x = np.array(self.first)[:, None] + np.array(self.steps)[:, None] * offsets
        lon, lat = self.frame.to_lon_lat(x, y)
        return 1000 * geodesic_distance(lat[:1], lon[:1], lat[1:], lon[1:])

    def position(self, lat: Array, lon: Array) -> Array:
        """Return the rows and columns of paths, which are whole at the cells' centres.

        The first axis of `lat` and `lon` runs along each path, which is not broken at 180 degrees.
        """
        x, y = self.frame.from_lon_lat(lon, lat)
        if self.frame.crs is None:
            middle = self.first[1] + self.steps[1] * (self.shape[1] - 1) / 2
            x = wrap(x, wrap(x[0], middle - 180) - 180)
        return np.stack([(y - self.first[0]) / self.steps[0], (x - self.first[1]) / self.steps[1]])

    def read(self, rows: slice, columns: slice) -> np.ndarray:
        """Return the heights [m] in a window, with NaN for a void."""
        window = self.heights[rows, columns]
        if isinstance(window, xr.Variable):
            window = window.compute(scheduler="synchronous").values.astype(np.float32)
        for marker in self.no_data:
            window[window == np.float32(marker)] = np.nan
        heights = self.to_metres(window)
        # The bed of the sea is not the surface that a path has to clear, so that is unknown.
        if (odd := (heights < LOWEST_GROUND) | (heights > HIGHEST_GROUND)).any():
            values = heights[odd]
            is_marker = is_no_data(window[odd].astype(float), True) | np.isinf(values)
            if (too_high := (values > 0) & ~is_marker).any():
                raise InputError(
                    f"terrain has a height of {values[too_high][0]:g} m, but no ground is above "
                    f"{HIGHEST_GROUND:g} m. If it is not in metres, give its units, as in "
                    '{file = "dem.tif", units = "ft"}.'
                )
            heights[odd] = np.nan
        return heights


def on_grid(field: xr.DataArray, dims: tuple[str, ...]) -> xr.Variable:
    """Return a field's values by row and column, without its other dimensions of length 1."""
    others = [dim for dim in field.dims if dim not in dims]
    if long := [dim for dim in others if field.sizes[dim] > 1]:
        raise InputError(f"terrain varies along {long[0]!r}, but must be a single raster.")
    return field.variable.isel(dict.fromkeys(others, 0)).transpose(*dims)


def open_terrain(value: Any) -> Terrain:
    """Return the terrain in a gridded file or a DataArray, without reading its heights."""
    if isinstance(value, xr.Dataset) and len(value) == 1:
        [value] = value.values()
    if isinstance(value, xr.Dataset) or not isinstance(
        value, xr.DataArray | str | os.PathLike | Mapping
    ):
        raise InputError(
            f"terrain is a {type(value).__name__}, but must be a raster's file or a DataArray."
        )
    if isinstance(value, str | os.PathLike):
        value = dict(zip(("file", "variable"), split_part(value), strict=True))
    in_file = not isinstance(value, xr.DataArray)
    field, units = without_units(open_described_field("terrain", value) if in_file else value)
    frame = require_frame(field, "terrain")
    is_raster = frame.is_grid and min(field.sizes[dim] for dim in frame.dims) > 1
    dy, dx = (spacing_of(field[axis]) if is_raster else None for axis in (frame.y, frame.x))
    if not dy or not dx or field.dtype.kind not in "iuf":
        raise InputError("terrain must hold numbers in evenly spaced rows and columns.")
    convert = conversion("m" if units in (None, "", UNKNOWN_UNITS) else str(units), "m")
    if convert is None:
        raise InputError(f"terrain has the units {units!r}, which cannot be converted to m.")

    heights: Any = on_grid(field, frame.dims)
    shape, attrs = heights.shape, field.attrs
    if in_file:
        file = Path(field.encoding["source"])
        spec = {**value, "file": str(file)}
        band = field.encoding[BAND] if kinds.kind_of(file) == kinds.TIFF else None
        heights = FileHeights(spec, frame.dims, band, states(file))
    # These are left in the attributes if xarray has not applied them.
    markers = [np.ravel(attrs[key]) for key in ("_FillValue", "missing_value") if key in attrs]
    scale, offset = float(attrs.get("scale_factor", 1)), float(attrs.get("add_offset", 0))
    terrain = Terrain(
        heights,
        Conversion(convert(scale), convert(offset)),
        tuple(float(marker) for own in markers for marker in own),
        frame,
        shape,
        (float(field[frame.y][0]), float(field[frame.x][0])),
        (dy, dx),
    )
    if not (terrain.cell_sides > 0).all():
        raise InputError("terrain's coordinates are not on the Earth. Check its reference system.")
    return terrain
