"""A result with fewer steps along its longest dimensions, for a page or a picture."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from geoprop.geometry.frames import Frame, ascending, cell_edges, find_frame
from geoprop.numerics import Array
from geoprop.results.districts import REGION, has_shapes
from geoprop.results.labels import validity
from geoprop.results.streaming import load


@dataclass(frozen=True)
class Sample:
    data: xr.Dataset
    frame: Frame | None
    edges: dict[str, Array]  # of a grid's cells, each of which stands for those left out beside it
    strides: dict[str, int]

    @classmethod
    def of(cls, data: xr.Dataset) -> "Sample":
        frame, edges = find_frame(data), {}
        if frame and frame.is_grid:
            data = ascending(data, frame)
            axes = zip(frame.dims, (frame.y, frame.x), strict=True)
            edges = {dim: cell_edges(data[axis]) for dim, axis in axes}
            if frame.crs is None:
                edges[frame.dims[0]] = np.clip(edges[frame.dims[0]], -90, 90)
        return cls(data, frame, edges, {})

    @property
    def thinnable(self) -> list[Hashable]:
        """Return the dimensions that may be thinned. No region of a summary is left out."""
        return [dim for dim in self.data.dims if dim != REGION or not has_shapes(self.data)]

    def count(self, longest: float = math.inf) -> int:
        """Return how many values there would be if no dimension were longer than `longest`."""
        sizes = dict(self.data.sizes)
        sizes |= {
            d: math.ceil(sizes[d] / max(math.ceil(sizes[d] / longest), 1)) for d in self.thinnable
        }
        return sum(math.prod(sizes[dim] for dim in one.dims) for one in self.data.values())

    def within(self, most: float) -> "Sample":
        longest = max((self.data.sizes[dim] for dim in self.thinnable), default=1)
        while self.count(longest) > most and longest > 1:
            longest = int(0.95 * longest)
        return self.thinned(self.thinnable, longest)

    def thinned(self, dims: Iterable[Hashable], longest: int) -> "Sample":
        """Return the middle one of each run of steps, so that none of `dims` is over `longest`."""
        picks, edges, strides = {}, dict(self.edges), dict(self.strides)
        for dim in (str(dim) for dim in dims if self.data.sizes[dim] > longest):
            size = self.data.sizes[dim]
            stride = math.ceil(size / longest)
            picks[dim] = slice(stride // 2, None, stride)
            strides[dim] = strides.get(dim, 1) * stride
            if dim in edges:
                starts = np.arange(size)[picks[dim]] - stride // 2
                edges[dim] = edges[dim][np.append(starts, size)]
        return Sample(self.data.isel(picks), self.frame, edges, strides)

    def loaded(self) -> "Sample":
        data = load(self.data)
        return replace(self, data=data.assign_attrs(validity(self.data)))

    @property
    def note(self) -> str:
        parts = [f"1 in {stride} along {dim}" for dim, stride in self.strides.items()]
        if not parts:
            return ""
        return (
            f"To keep this page small, it is thinned to {' and '.join(parts)}. The values shown "
            "are the result's own, but its extremes may lie between them."
        )
