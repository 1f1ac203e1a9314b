"""What each cell of a grid counts for: its area, or its share of a raster such as population."""

import re

import numpy as np
import xarray as xr
from scipy import sparse

from geoprop.errors import InputError
from geoprop.geometry.frames import Frame, ascending, cell_edges, require_frame
from geoprop.numerics import Array, cos_degrees, sin_degrees
from geoprop.readers.projections import WGS84
from geoprop.results.streaming import lazily, load
from geoprop.units import normalise, without_units

EARTH_RADIUS = 6371.0072  # km, of the sphere with the Earth's area
PIXELS_AT_ONCE = 2**23
PER_AREA = re.compile(
    r"(\bper|/) ?(sq|k?m|kilom|met|ha\b|hect|acre|mi)|(m|mi|ft)-2|(ha|acre|m2)-1|densit"
)


def cell_areas(frame: Frame, y_edges: Array, x_edges: Array) -> Array:
    """In km2, on the sphere."""
    if frame.crs is None:
        bands = np.diff(sin_degrees(np.clip(y_edges, -90, 90)))
        return EARTH_RADIUS**2 * np.outer(bands, np.radians(np.diff(x_edges)))
    lon, lat = frame.to_lon_lat(*np.meshgrid(x_edges, y_edges))
    across = cos_degrees(lat)
    corners = np.stack([across * cos_degrees(lon), across * sin_degrees(lon), sin_degrees(lat)], -1)
    diagonals = np.cross(corners[1:, 1:] - corners[:-1, :-1], corners[1:, :-1] - corners[:-1, 1:])
    return np.nan_to_num(EARTH_RADIUS**2 * np.linalg.norm(diagonals, axis=-1) / 2)


def overlaps(cells: Array, pixels: Array) -> sparse.csr_array:
    """The share of each pixel that lies in each cell, from the edges of both along one axis."""
    cuts = np.union1d(cells, pixels)
    cuts = cuts[(cuts >= max(cells[0], pixels[0])) & (cuts <= min(cells[-1], pixels[-1]))]
    cell, pixel = (np.searchsorted(edges, cuts[:-1], side="right") - 1 for edges in (cells, pixels))
    shares = np.diff(cuts) / np.diff(pixels)[pixel]
    return sparse.csr_array((shares, (cell, pixel)), shape=(len(cells) - 1, len(pixels) - 1))


class Weights:
    """A raster of amounts per pixel, or per area if its units say so. Its gaps count as zero."""

    def __init__(self, raster: xr.DataArray) -> None:
        self.frame = require_frame(raster, "weights")
        raster = raster.squeeze(
            [d for d in raster.dims if d not in self.frame.dims and raster.sizes[d] == 1]
        )
        if not self.frame.is_grid or raster.ndim != 2:
            raise InputError("weights must be a single raster.")
        self.fill = raster.attrs.get("_FillValue", np.nan)
        raster, units = without_units(raster)
        self.is_density = any(
            PER_AREA.search(text) for text in (str(units).lower(), normalise(str(units)))
        )
        raster = raster.copy(deep=False, data=lazily(raster.variable))
        self.raster = ascending(raster, self.frame).transpose(*self.frame.dims)
        self.y_edges, self.x_edges = (
            cell_edges(self.raster[axis]) for axis in (self.frame.y, self.frame.x)
        )

    def amounts(self, rows: slice, columns: slice) -> Array:
        values = load(self.raster[rows, columns].reset_coords(drop=True)).to_numpy().astype(float)
        values[np.isnan(values) | (values == self.fill)] = 0
        if (values < 0).any():
            raise InputError(
                f"weights holds {values.min():g}, but cannot be negative. Is nodata set?"
            )
        if self.is_density:
            edges = (
                self.y_edges[rows.start : rows.stop + 1],
                self.x_edges[columns.start : columns.stop + 1],
            )
            values *= cell_areas(self.frame, *edges)
        return values

    def in_cells(self, frame: Frame, y_edges: Array, x_edges: Array) -> Array:
        """The amount in each cell. Pixels are shared out by overlap, so that none is lost."""
        if frame.crs is not None or self.frame.crs is not None:
            return self._warped(frame, y_edges, x_edges)
        down = overlaps(
            *(sin_degrees(np.clip(edges, -90, 90)) for edges in (y_edges, self.y_edges))
        )
        west, same, east = (overlaps(x_edges, self.x_edges + turn) for turn in (-360, 0, 360))
        across = west + same + east
        total = np.zeros((len(y_edges) - 1, len(x_edges) - 1))
        if down.nnz and across.nnz:
            columns = slice(across.indices.min(), across.indices.max() + 1)
            for rows in self._bands(slice(down.indices.min(), down.indices.max() + 1), columns):
                total += down[:, rows] @ self.amounts(rows, columns) @ across[:, columns].T
        return total

    @staticmethod
    def _bands(rows: slice, columns: slice) -> list[slice]:
        step = max(PIXELS_AT_ONCE // (columns.stop - columns.start), 1)
        return [
            slice(start, min(start + step, rows.stop))
            for start in range(rows.start, rows.stop, step)
        ]

    def _warped(self, frame: Frame, y_edges: Array, x_edges: Array) -> Array:
        from rasterio import Affine, warp

        def placing(y: Array, x: Array) -> Affine:
            return Affine(np.diff(x).mean(), 0, x[0], 0, -np.diff(y).mean(), y[-1])

        def reached(edges: Array, points: Array) -> slice:
            first, last = np.searchsorted(edges, [np.nanmin(points), np.nanmax(points)])
            return slice(max(first - 3, 0), min(last + 3, len(edges) - 1))

        mesh = np.meshgrid(*(np.linspace(edges[0], edges[-1], 200) for edges in (x_edges, y_edges)))
        x, y = self.frame.from_lon_lat(*frame.to_lon_lat(*mesh))
        columns = reached(self.x_edges, x)
        total = np.zeros((len(y_edges) - 1, len(x_edges) - 1))
        for rows in self._bands(reached(self.y_edges, y), columns):
            part = np.zeros_like(total)
            warp.reproject(
                self.amounts(rows, columns)[::-1].copy(),
                part,
                src_transform=placing(
                    self.y_edges[rows.start : rows.stop + 1],
                    self.x_edges[columns.start : columns.stop + 1],
                ),
                src_crs=(self.frame.crs or WGS84).to_wkt(),
                dst_transform=placing(y_edges, x_edges),
                dst_crs=(frame.crs or WGS84).to_wkt(),
                resampling=warp.Resampling.sum,
            )
            total += part[::-1]
        return total
