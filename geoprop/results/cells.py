"""The cells of a grid or the pixels of a raster, as areas on the Earth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
import xarray as xr

from geoprop.geometry.frames import Frame, cell_edges, wrap
from geoprop.geometry.polygons import area_in_lon_lat, cut_at_antimeridian
from geoprop.numerics import Array, Index, cos_degrees, sin_degrees

EARTH_RADIUS = 6371.0072  # km, of the sphere with the Earth's area
OFF_GRID = -1


def position_among(edges: Array, points: Array) -> Index:
    """Return the step of `edges` that holds each point, or OFF_GRID. Both ends belong to it."""
    steps = np.minimum(np.searchsorted(edges, points, side="right"), edges.size - 1) - 1
    return np.where(points <= edges[-1], steps, OFF_GRID)


@dataclass(frozen=True)
class Cells:
    """Both axes rise. A cell's number counts along the rows."""

    frame: Frame
    y: Array
    x: Array
    y_edges: Array
    x_edges: Array

    @classmethod
    def of(cls, data: xr.DataArray, frame: Frame) -> "Cells":
        y, x = data[frame.y], data[frame.x]
        return cls(frame, y.to_numpy(), x.to_numpy(), cell_edges(y), cell_edges(x))

    @cached_property
    def extent(self) -> shapely.MultiPolygon:
        """Return the area that they cover, in longitude and latitude."""
        box = shapely.box(self.x_edges[0], self.y_edges[0], self.x_edges[-1], self.y_edges[-1])
        if self.frame.crs is None:
            return cut_at_antimeridian(box)
        return area_in_lon_lat(box, self.frame.crs, "The grid")

    def own_x(self, x: Array) -> Array:
        """Return positions across the grid, with longitudes brought into its own run."""
        return x if self.frame.crs else wrap(x, self.x_edges[0])

    def holding(self, y: Array, x: Array) -> Index:
        """Return the number of the cell that holds each point of its own frame, or OFF_GRID."""
        row, column = position_among(self.y_edges, y), position_among(self.x_edges, self.own_x(x))
        return np.where((row < 0) | (column < 0), OFF_GRID, row * self.x.size + column)

    def holding_places(self, lon: Array, lat: Array) -> Index:
        with np.errstate(invalid="ignore"):  # a place may be beyond the edge of a projection
            x, y = self.frame.from_lon_lat(wrap(lon), lat)
            return self.holding(y, x)

    def places(self, rows: slice | Index, columns: slice | Index) -> tuple[Array, Array]:
        """Return the latitudes and longitudes of the centres of a window's cells."""
        lon, lat = self.frame.to_lon_lat(*np.meshgrid(self.x[columns], self.y[rows]))
        return lat, wrap(lon)

    def areas(self, rows: slice, columns: slice) -> Array:
        """Return the areas [km2] of a window's cells, on the sphere."""
        y = self.y_edges[rows.start : rows.stop + 1]
        x = self.x_edges[columns.start : columns.stop + 1]
        if self.frame.crs is None:
            bands = np.diff(sin_degrees(np.clip(y, -90, 90)))
            return EARTH_RADIUS**2 * np.outer(bands, np.radians(np.diff(x)))
        lon, lat = self.frame.to_lon_lat(*np.meshgrid(x, y))
        across = cos_degrees(lat)
        at = np.stack([across * cos_degrees(lon), across * sin_degrees(lon), sin_degrees(lat)], -1)
        diagonals = np.cross(at[1:, 1:] - at[:-1, :-1], at[1:, :-1] - at[:-1, 1:])
        return np.nan_to_num(EARTH_RADIUS**2 * np.linalg.norm(diagonals, axis=-1) / 2)

    @cached_property
    def spacing(self) -> float:
        """Return the size [km] of the middle cell."""
        middle = (slice(axis.size // 2, axis.size // 2 + 1) for axis in (self.y, self.x))
        return float(np.sqrt(self.areas(*middle).item()))

    def around(self, area: shapely.MultiPolygon) -> tuple[slice, slice]:
        """Return a window with every cell whose centre may be in an area. It may be empty."""
        if self.frame.crs is None:
            west, south, east, north = area.bounds
            x = wrap(self.x)
        else:
            outline = shapely.segmentize(area & self.extent, 0.05)
            own = self.frame.from_lon_lat(*shapely.get_coordinates(outline).T)
            if not own[0].size or not np.isfinite(own).all():
                return slice(0, self.y.size), slice(0, self.x.size)
            margin = max(np.diff(self.y_edges).max(), np.diff(self.x_edges).max())
            (west, south), (east, north) = (
                np.min(own, axis=1) - margin,
                np.max(own, axis=1) + margin,
            )
            x = self.x
        is_near = (self.y >= south) & (self.y <= north), (x >= west) & (x <= east)
        if self.frame.crs is None and east == 180:  # where `wrap` gives -180
            is_near[1][x == -180] = True
        rows, columns = (
            slice(int(at[0]), int(at[-1]) + 1) if at.size else slice(0, 0)
            for at in map(np.flatnonzero, is_near)
        )
        return rows, columns
