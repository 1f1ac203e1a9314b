"""A scene, whose pixels each have their own latitude and longitude, as a picture and as an area."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
import xarray as xr

from geoprop.geometry.curved import CurvedGrid
from geoprop.geometry.frames import (
    LAT_ATTRS,
    LON_ATTRS,
    Frame,
    Gridded,
    eastward_order,
    find_frame,
    require_frame,
    wrap,
)
from geoprop.geometry.polygons import cut_at_antimeridian
from geoprop.numerics import Array, cos_degrees
from geoprop.results.cells import EARTH_RADIUS
from geoprop.results.preview import Pixels, Preview
from geoprop.results.thinning import Sample
from geoprop.times import is_time

REDRAWN = "redrawn"  # the attribute that says how a scene was put on a grid
GRID_SIDE = 700  # cells


def is_scene(data: Gridded) -> bool:
    """Return whether the places are rows and columns of pixels. Paths in time are not."""
    frame = find_frame(data)
    if frame is None or not frame.is_scene:
        return False
    is_full = data[frame.y].ndim == data[frame.x].ndim == 2
    return is_full and all(data.sizes[dim] > 1 and not is_time(data[dim]) for dim in frame.dims)


def pixel_positions(data: Gridded, frame: Frame) -> tuple[Array, Array]:
    """Return the latitude and the longitude of each pixel, by row and column."""
    lat, lon = (data[name].variable.transpose(*frame.dims).values for name in (frame.y, frame.x))
    return np.asarray(lat, float), np.asarray(lon, float)


def steps(values: Array, axis: int) -> Array:
    """Return the change in degrees across each pixel, from whichever neighbours have a place."""
    changes = wrap(np.diff(values, axis=axis, prepend=np.nan, append=np.nan))
    before, after = np.delete(changes, -1, axis), np.delete(changes, 0, axis)
    return (np.fmin(before, after) + np.fmax(before, after)) / 2


def pixel_areas(lat: Array, lon: Array) -> Array:
    """Return the area of each pixel on the sphere [km2]."""
    square_degrees = np.abs(steps(lat, 0) * steps(lon, 1) - steps(lat, 1) * steps(lon, 0))
    return np.nan_to_num(square_degrees * np.radians(EARTH_RADIUS) ** 2 * cos_degrees(lat))


def outline_of(lat: Array, lon: Array) -> shapely.Geometry:
    """Return the smallest convex area in longitude and latitude that holds a scene's pixels."""
    lat, lon = (
        values[:: max(len(lat) // 200, 1), :: max(lat.shape[1] // 200, 1)] for values in (lat, lon)
    )
    known = np.isfinite(lat + lon)
    east = wrap(lon[known], eastward_order(lon[known])[1][0] - 1e-6)
    return cut_at_antimeridian(shapely.multipoints(np.column_stack([east, lat[known]])).convex_hull)


@dataclass(frozen=True)
class ScenePreview(Preview):
    """A thinned scene. Its edges are the ends of the latitudes and longitudes that it spans."""

    grid: CurvedGrid

    @classmethod
    def of(cls, data: xr.DataArray, frame: Frame, most: int) -> "ScenePreview":
        thinned = Preview.thinned(data, frame, most)[0]
        grid = CurvedGrid(*pixel_positions(thinned, frame))
        return cls(thinned, frame, *span_of(grid), grid)

    def outline(self, count: int = 61) -> tuple[Array, Array]:
        return corners(self.grid, count)

    def locate(self, lon: Array, lat: Array) -> Pixels:
        row, column = self.grid.nearest(lat, lon)
        return Pixels(self, np.nan_to_num(row) + 0.5, np.nan_to_num(column) + 0.5, ~np.isnan(row))


def corners(grid: CurvedGrid, count: int = 61) -> tuple[Array, Array]:
    """Return the longitudes and latitudes of the corners of some pixels, the outermost included."""
    known = np.isfinite(grid.lat + grid.lon)
    inner = np.pad(known, 1)
    picked = known & ~(inner[2:, 1:-1] & inner[:-2, 1:-1] & inner[1:-1, 2:] & inner[1:-1, :-2])
    picked[:: len(known) // count + 1, :: known.shape[1] // count + 1] = True

    def around(values: Array) -> Array:
        down, across = (np.nan_to_num(steps(values, axis))[picked & known] / 2 for axis in (0, 1))
        centres = values[picked & known]
        return np.concatenate([centres + i * down + j * across for i in (-1, 1) for j in (-1, 1)])

    return around(grid.lon), np.clip(around(grid.lat), -90, 90)


def span_of(grid: CurvedGrid) -> tuple[Array, Array]:
    """Return a scene's southern and northern ends, and its western and eastern ones."""
    lon, lat = corners(grid)
    return np.array([lat.min(), lat.max()]), eastward_order(lon)[1][[0, -1]]


def preview_of(data: xr.DataArray, frame: Frame, most: int) -> Preview:
    """Return the preview of a grid or a scene, with at most `most` cells along each axis."""
    return (Preview if frame.is_grid else ScenePreview).of(data, frame, most)


def on_a_grid(data: xr.Dataset, most_values: int) -> xr.Dataset:
    """Return a scene on a grid of latitude and longitude, each cell with the pixel under it."""
    frame = require_frame(data, "The result")
    layers = sum(one.size for one in data.values()) / math.prod(data.sizes[d] for d in frame.dims)
    side = int(np.clip(math.sqrt(most_values / max(layers, 1)), 2, GRID_SIDE))
    sample = Sample.of(data).thinned(frame.dims, side).loaded()
    data = sample.data
    grid = CurvedGrid(*pixel_positions(data, frame))
    lat, lon = (np.linspace(low, high, 2 * side + 1)[1::2] for low, high in span_of(grid))
    row, column = grid.nearest(*np.meshgrid(lat, lon, indexing="ij"))
    dims = ("lat", "lon")
    picks = zip(frame.dims, np.nan_to_num([row + 0.5, column + 0.5]), strict=True)
    data = data.drop_vars([frame.y, frame.x, *frame.dims], errors="ignore")
    data = data.isel({dim: xr.Variable(dims, at.astype(np.intp)) for dim, at in picks})
    covered = xr.Variable(dims, ~np.isnan(row))
    data = data.assign({n: v.where(covered) for n, v in data.items() if "lat" in v.dims})
    data = data.assign_coords(lat=("lat", lat, LAT_ATTRS), lon=("lon", lon, LON_ATTRS))
    note = f"Each cell of this map shows the scene's nearest pixel. {sample.note}"
    return data.assign_attrs({REDRAWN: note.strip()})
