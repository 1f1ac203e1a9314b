"""Filled contours of a grid, as valid polygons in longitude and latitude."""

import itertools
from collections.abc import Iterator

import contourpy
import numpy as np
import shapely
import xarray as xr

from geoprop.geometry.frames import Frame, ascending, cell_edges
from geoprop.geometry.polygons import area_in_lon_lat, cut_at_antimeridian, valid_area
from geoprop.marks import marks_of
from geoprop.meaning import Meaning
from geoprop.numerics import Array
from geoprop.results.streaming import lazily, load

CELLS_AT_ONCE = 2**22
PRECISION = 1e-6  # degrees; coarser than GeoJSON's digits, so that polygons stay valid there


def strips(layer: xr.DataArray, frame: Frame) -> Iterator[tuple[Array, Array, Array]]:
    """Overlapping bands of rows, padded out to the edges of the outer cells."""
    layer = ascending(layer.copy(deep=False, data=lazily(layer.variable)), frame).transpose(
        *frame.dims
    )
    y, x = (
        np.insert(cell_edges(layer[axis])[[0, -1]], 1, layer[axis].to_numpy())
        for axis in (frame.y, frame.x)
    )
    if frame.crs is None:
        y = np.clip(y, -90, 90)
    wraps = frame.crs is None and abs(x[-1] - x[0] - 360) < 1e-6
    rows = np.clip(np.arange(len(y)) - 1, 0, len(y) - 3)
    step = max(CELLS_AT_ONCE // len(x), 1)
    for start in range(0, len(y) - 1, step):
        wanted = rows[start : start + step + 1]
        strip = (
            load(layer.reset_coords(drop=True)[wanted[0] : wanted[-1] + 1]).to_numpy().astype(float)
        )
        values = np.pad(strip[wanted - wanted[0]], ((0, 0), (1, 1)), mode="edge")
        if wraps:
            values[:, 0] = values[:, -1] = (values[:, 1] + values[:, -2]) / 2
        yield x, y[start : start + step + 1], values


def filled_contours(
    layer: xr.DataArray, frame: Frame, levels: list[float]
) -> Iterator[tuple[float, float, shapely.MultiPolygon]]:
    """The lower and upper level of each band that occurs, with infinity at the ends, and its area.

    A value on a level falls in the better band, and a bound on the side of its truth.
    """
    meaning = Meaning.of(layer)
    if meaning.has_bounds:
        layer = layer.copy(deep=False, data=lazily(layer.variable))
        layer.data = meaning.past_bounds(layer.data.astype(float), marks_of(layer).data)
    bands = list(itertools.pairwise([-np.inf, *levels, np.inf]))
    pieces: list[list[shapely.Geometry]] = [[] for _ in bands]
    sign = -1 if meaning.higher_is_better else 1
    for x, y, values in strips(layer, frame):
        tracer = contourpy.contour_generator(x, y, sign * values, fill_type="OuterOffset")
        for found, band in zip(pieces, bands, strict=True):
            lower, upper = sorted(np.clip(np.multiply(sign, band), -1e300, 1e300))
            for points, offsets in zip(*tracer.filled(lower, upper), strict=True):
                shell, *holes = np.split(points, offsets[1:-1])
                found.append(valid_area(shapely.Polygon(shell, holes)))
    for (lower, upper), found in zip(bands, pieces, strict=True):
        area = shapely.union_all(found)
        area = (
            cut_at_antimeridian(area)
            if frame.crs is None
            else area_in_lon_lat(area, frame.crs, "The grid")
        )
        area = valid_area(shapely.set_precision(area, PRECISION))
        if not area.is_empty:
            yield lower, upper, area
