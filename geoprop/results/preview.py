"""A grid thinned to what a picture can show, so that a huge one is never loaded whole."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from geoprop.companions import HIDDEN, companion, companions_in
from geoprop.compat import is_in_memory
from geoprop.geometry.frames import Frame, wrap
from geoprop.marks import marks_of
from geoprop.meaning import Meaning
from geoprop.numerics import Array, Mask
from geoprop.results.streaming import lazily, load
from geoprop.results.thinning import Sample


@dataclass(frozen=True)
class Preview:
    data: xr.DataArray  # thinned, with the places last
    frame: Frame
    y_edges: Array  # of the thinned cells, which together cover what the whole grid does
    x_edges: Array

    @classmethod
    def of(cls, data: xr.DataArray, frame: Frame, most: int) -> "Preview":
        """With at most `most` cells along each axis."""
        thinned, edges = cls.thinned(data, frame, most)
        return cls(thinned, frame, *(edges[dim] for dim in frame.dims))

    @staticmethod
    def thinned(
        data: xr.DataArray, frame: Frame, most: int
    ) -> tuple[xr.DataArray, dict[str, Array]]:
        """Return the values that are shown, and the edges of their cells if they are on a grid."""
        axes = (frame.y, frame.x)
        kept = (*axes, Meaning.of(data).bound_marks, *companions_in(data))
        data = data.drop_vars([n for n, c in data.coords.items() if c.ndim > 1 and n not in kept])
        if not is_in_memory(data.variable):
            data = data.copy(deep=False, data=lazily(data.variable))
        sample = Sample.of(data.to_dataset(name="values")).thinned(frame.dims, most)
        thinned = sample.data["values"].rename(data.name).transpose(..., *frame.dims)
        return load(thinned.astype(float)), sample.edges

    def outline(self, count: int = 61) -> tuple[Array, Array]:
        """Longitudes and latitudes of a mesh that spans the grid, edges included."""
        x, y = (np.linspace(edges[0], edges[-1], count) for edges in (self.x_edges, self.y_edges))
        lon, lat = self.frame.to_lon_lat(*np.meshgrid(x, y))
        return lon[np.isfinite(lon)], lat[np.isfinite(lon)]

    def locate(self, lon: Array, lat: Array) -> "Pixels":
        x, y = self.frame.from_lon_lat(lon, lat)
        if self.frame.crs is None:
            x = wrap(x, self.x_edges[0])
        row, column = (
            position(points, edges) for points, edges in ((y, self.y_edges), (x, self.x_edges))
        )
        covered = np.isfinite(row + column)
        return Pixels(self, np.where(covered, row, 0.5), np.where(covered, column, 0.5), covered)


def position(points: Array, edges: Array) -> Array:
    """Counted in cells from the first edge, and NaN outside them all."""
    steps = np.diff(edges)
    if np.ptp(steps) > 1e-9 * steps[0]:
        return np.interp(points, edges, np.arange(len(edges)), left=np.nan, right=np.nan)
    counted = (points - edges[0]) / steps.mean()
    counted[(points < edges[0]) | (points > edges[-1])] = np.nan
    return counted


@dataclass(frozen=True)
class Pixels:
    """Where some points fall in a preview."""

    preview: Preview
    row: Array  # counted in cells from the first edge
    column: Array
    covered: Mask

    def values(self, indexer: Mapping[str, int]) -> Array:
        return self.of(self.preview.data.isel(indexer))

    def hidden(self, indexer: Mapping[str, int]) -> Mask:
        """Return which points lie in a cell whose path is hidden."""
        flags = companion(self.preview.data.isel(indexer), HIDDEN)
        return np.zeros(self.covered.shape, bool) if flags is None else self.of(flags) == 1

    def marks(self, indexer: Mapping[str, int]) -> np.ndarray:
        """Which kind of bound each point's value is, as in `marks_of`."""
        data = self.preview.data.isel(indexer)
        if not Meaning.of(data).has_bounds:
            return np.zeros(self.covered.shape, np.int8)
        return np.nan_to_num(self.of(marks_of(data))).astype(np.int8)

    def of(self, data: xr.DataArray | xr.Variable, smooth: bool = False) -> Array:
        layer = data.to_numpy()
        if smooth:
            from scipy import ndimage

            centred = [self.row - 0.5, self.column - 0.5]
            sampled = ndimage.map_coordinates(layer, centred, order=1, mode="nearest")
        else:
            row, column = (
                np.minimum(at.astype(np.intp), size - 1)
                for at, size in zip((self.row, self.column), layer.shape, strict=True)
            )
            sampled = layer.take(row * layer.shape[1] + column)
        return np.where(self.covered, sampled, np.nan)
