"""Sharing a raster, such as one of population, among regions and the cells of a result."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import shapely
import xarray as xr
from scipy import ndimage

from geoprop.errors import InputError, warn
from geoprop.geometry.frames import Frame, ascending, eastward_order
from geoprop.geometry.polygons import cut_at_antimeridian, polygons_of
from geoprop.geometry.scanlines import enclosed, rings_of
from geoprop.numerics import Array, Index, sin_degrees
from geoprop.readers.rasters import UNKNOWN_UNITS
from geoprop.results.cells import OFF_GRID, Cells, position_among
from geoprop.results.streaming import load
from geoprop.units import normalise, without_units

PIECES_AT_ONCE = 2**22
CACHE_BYTES = 2**27  # GDAL would otherwise take a share of all the machine's memory
PIECES_TO_A_CELL = 4  # along each side, at least, where the two grids have different projections
COARSE = 4  # cells to a pixel, from which a piece goes where its cell's centre is, as area does
STRAIGHT = 0.005  # degrees; an edge of this length is straight in any projection
PER_AREA = re.compile(
    r"(\bper|/) ?(sq|k?m|kilom|met|ha\b|hect|acre|mi)|(m|mi|ft)-2|(ha|acre|m2)-1|densit"
)
# The area [km2] that a density is of, by a word of its units after `normalise`
AREAS = {"km": 1, "sqkm": 1, "ha": 0.01, "hectare": 0.01, "acre": 0.00404685642, "m": 1e-6}
AREAS |= {"mi": 2.58998811, "mile": 2.58998811, "ft": 9.290304e-8}


class Shares(NamedTuple):
    """What a region holds in each cell of a result. One of the cells may be OFF_GRID."""

    cells: Index
    weights: Array

    @classmethod
    def summed(cls, cells: Index, weights: Array) -> "Shares":
        """Return them with each cell once, and with none that holds nothing."""
        off = cells == OFF_GRID
        first = cells[~off].min() if not off.all() else 0
        sums = np.bincount(np.where(off, 0, cells - first + 1), weights)
        held = np.flatnonzero(sums)
        return cls(np.where(held > 0, held + first - 1, OFF_GRID), sums[held].astype(float))


class Pieces(NamedTuple):
    """Along one axis, the parts that a raster's pixels are cut into."""

    centres: Array
    pixels: Index
    shares: Array  # of their pixel
    anchors: Array  # the positions that settle their region

    @classmethod
    def of(cls, edges: Array, cuts: Array, is_latitude: bool = False) -> "Pieces":
        cuts = cuts[(cuts > edges[0]) & (cuts < edges[-1])]
        # A cut that misses an edge only by rounding would leave a sliver.
        steps = np.interp(cuts, edges, np.arange(edges.size))
        cuts = np.union1d(edges, cuts[np.abs(steps - np.rint(steps)) > 1e-6])
        pixels = np.searchsorted(edges, cuts[:-1], side="right") - 1
        sizes = np.diff(sin_degrees(cuts.clip(-90, 90)) if is_latitude else cuts).clip(1e-300)
        centres = (cuts[1:] + cuts[:-1]) / 2
        return cls(centres, pixels, sizes / np.bincount(pixels, sizes)[pixels], centres)

    def at_cells(self, edges: Array, centres: Array, positions: Array) -> "Pieces":
        """Return them anchored at their cells' centres. `positions` are theirs among the cells."""
        cell = position_among(edges, positions)
        moves = np.where(cell < 0, 0, centres[cell] - positions)
        return self._replace(anchors=np.maximum.accumulate(self.centres + moves))

    def between(self, low: float, high: float) -> slice:
        """Return the pieces of every pixel that may reach from `low` to `high`."""
        first, last = np.searchsorted(self.anchors, [low, high])
        ends = self.pixels[[max(first - 1, 0), min(last, self.pixels.size - 1)]]
        return slice(*np.searchsorted(self.pixels, [ends[0], ends[1] + 1]).tolist())


def area_of_density(units: str | None, label: str) -> float | None:
    """Return the area [km2] that the units are per, or None if they are of amounts."""
    if units in (None, UNKNOWN_UNITS) and "densit" in label.casefold():
        warn(
            f"weights is {label}, but has no units, so it is taken as amounts per pixel. "
            "If it is per km2, give it the units 'km-2'."
        )
    if not any(PER_AREA.search(text) for text in (str(units).lower(), normalise(str(units)))):
        return None
    words = re.findall("[a-z]+", normalise(str(units)))
    if area := next((AREAS[w] for word in words if (w := word.removesuffix("s")) in AREAS), None):
        return area
    warn(f"weights has the units {units!r}, which are taken as per km2. Give units to say.")
    return 1.0


class RasterWeights:
    """A raster of amounts per pixel, or per area if its units say so. Its gaps count as zero.

    Its pixels are cut along the edges of the result's cells. Each piece then lies in one cell, and
    goes to the region that holds its centre, so that nothing is lost or counted twice.
    """

    def __init__(self, raster: xr.DataArray, frame: Frame) -> None:
        raster = raster.squeeze(
            [d for d, n in raster.sizes.items() if n == 1 and d not in frame.dims]
        )
        if raster.ndim != 2:
            raise InputError("weights must be a single raster.")
        label = Path(str(raster.encoding.get("source") or raster.name)).name
        self.fill = raster.attrs.get("_FillValue", np.nan)
        raster, units = without_units(raster)
        self.per_area = area_of_density(units, label)
        self.raster = ascending(raster, frame)
        self.frame, self.pixels = frame, Cells.of(self.raster, frame)

    def amounts(self, rows: slice, columns: slice) -> Array:
        """Return the amount in each pixel of a window, with NaN in its gaps."""
        window = self.raster.reset_coords(drop=True).isel(
            dict(zip(self.frame.dims, (rows, columns), strict=True))
        )
        values = load(window).transpose(*self.frame.dims).to_numpy().astype(float)
        values[values == self.fill] = np.nan
        if (values < 0).any() or np.isinf(values).any():
            wrong = np.nanmin(values) if np.nanmin(values) < 0 else np.inf
            raise InputError(f"weights holds {wrong:g}, but cannot be negative. Is nodata set?")
        return (
            values * self.pixels.areas(rows, columns) / self.per_area if self.per_area else values
        )

    def pieces(self, cells: Cells) -> tuple[Pieces, Pieces]:
        """Return the pieces along y and x. In another projection, pixels are divided evenly."""
        own, is_geographic = self.pixels, self.frame.crs is None
        if cells.frame.crs == self.frame.crs:
            y, x = cells.y_edges, own.own_x(cells.x_edges)
        else:
            count = (
                min(math.ceil(PIECES_TO_A_CELL * own.spacing / (cells.spacing or np.inf)), 256) or 1
            )
            y, x = (
                np.interp(np.arange(count * (edges.size - 1)) / count, np.arange(edges.size), edges)
                for edges in (own.y_edges, own.x_edges)
            )
        down, across = Pieces.of(own.y_edges, y, is_geographic), Pieces.of(own.x_edges, x)
        if not self.is_coarse(cells):
            return down, across
        return (
            down.at_cells(cells.y_edges, cells.y, down.centres),
            across.at_cells(cells.x_edges, cells.x, cells.own_x(across.centres)),
        )

    def is_coarse(self, cells: Cells) -> bool:
        ratio = np.diff(self.pixels.y_edges).min() / np.diff(cells.y_edges).max()
        return cells.frame.crs == self.frame.crs and ratio >= COARSE

    def polygons(self, areas: Sequence[shapely.MultiPolygon]) -> Iterator[tuple[int, Array]]:
        """Yield the number of each area with the rings of its polygons, in the raster's frame."""
        own = self.pixels
        if self.frame.crs is None:  # its longitudes may run past 180 degrees
            turns = range(
                int((own.x_edges[0] + 180) // 360), int((own.x_edges[-1] + 180) // 360) + 1
            )
            for number, area in enumerate(areas):
                for rings in map(rings_of, area.geoms):
                    yield from ((number, np.add(rings, (360 * turn, 0))) for turn in turns)
            return
        # Far from the raster, its projection may be undefined.
        mesh = (np.linspace(edges[0], edges[-1], 200) for edges in (own.x_edges, own.y_edges))
        lon, lat = self.frame.to_lon_lat(*np.meshgrid(*mesh))
        lon, lat = eastward_order(lon[np.isfinite(lon)])[1], lat[np.isfinite(lat)]
        near = shapely.box(lon[0], lat.min(), lon[-1], lat.max()).buffer(3, join_style="mitre")
        near = cut_at_antimeridian(near) & shapely.box(-180, -90, 180, 90)
        for number, area in enumerate(areas):
            for polygon in polygons_of(area if near.covers(area) else area & near):
                rings = rings_of(shapely.segmentize(polygon, STRAIGHT))
                rings = np.column_stack(self.frame.from_lon_lat(*rings.T))
                yield number, np.where(np.isfinite(rings), rings, np.nan)

    def shares(self, areas: Sequence[shapely.MultiPolygon], cells: Cells) -> list[Shares]:
        """Return what each area holds in each cell. The raster is read once, in bands of rows."""
        down, across = self.pieces(cells)
        windows = []
        for number, rings in self.polygons(areas):
            (west, south), (east, north) = np.fmin.reduce(rings), np.fmax.reduce(rings)
            y, x = self.pixels.y_edges, self.pixels.x_edges
            if south < y[-1] and north > y[0] and west < x[-1] and east > x[0]:
                windows.append(
                    (number, rings, down.between(south, north), across.between(west, east))
                )
        found = [[Shares(np.zeros(0, int), np.zeros(0))] for _ in areas]
        width = max((w[3].stop for w in windows), default=1) - min(
            (w[3].start for w in windows), default=0
        )
        step = max(PIECES_AT_ONCE // width, 1)
        with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES):
            for start in range(0, down.centres.size, step):
                band = [
                    (
                        number,
                        rings,
                        slice(max(rows.start, start), min(rows.stop, start + step)),
                        columns,
                    )
                    for number, rings, rows, columns in windows
                    if rows.start < start + step and rows.stop > start
                ]
                for number, shares in (
                    self.shares_in_band(band, down, across, cells) if band else ()
                ):
                    found[number].append(shares)
        return [Shares.summed(*map(np.concatenate, zip(*parts, strict=True))) for parts in found]

    def shares_in_band(
        self,
        band: list[tuple[int, Array, slice, slice]],
        down: Pieces,
        across: Pieces,
        cells: Cells,
    ) -> Iterator[tuple[int, Shares]]:
        """Yield what each polygon holds, given its area's number, its rings and its pieces."""
        read = [
            slice(
                max(axis.pixels[min(one.start for one in spans)] - 1, 0),
                min(axis.pixels[max(one.stop for one in spans) - 1] + 2, axis.pixels[-1] + 1),
            )
            for axis, spans in ((down, [w[2] for w in band]), (across, [w[3] for w in band]))
        ]
        amounts = self.amounts(*read)
        # A pixel beside a gap is on a coast or a border. Its people are all on one side of that.
        is_rim = ndimage.maximum_filter(np.isnan(amounts), 3) & (not self.is_coarse(cells))
        for number, rings, rows, columns in band:
            pixels = down.pixels[rows], across.pixels[columns]
            local = np.ix_(pixels[0] - read[0].start, pixels[1] - read[1].start)
            own, counted = (
                amounts[local],
                enclosed(rings, down.anchors[rows], across.anchors[columns]),
            )
            y, x = np.broadcast_arrays(down.centres[rows, None], across.centres[columns])
            if (rim := is_rim[local] & (own > 0)).any():
                middles = self.pixels.y[pixels[0]], self.pixels.x[pixels[1]]
                y, x = (
                    np.where(rim & ~counted, middles[0][:, None], y),
                    np.where(rim & ~counted, middles[1], x),
                )
                counted = np.where(rim, enclosed(rings, *middles), counted)
            counted &= own > 0
            if cells.frame.crs == self.frame.crs:
                holding = (
                    cells.holding(y[counted], x[counted])
                    if rim.any()
                    else cells.holding(y[:, :1], x[:1])[counted]
                )
            else:
                holding = cells.holding_places(*self.frame.to_lon_lat(x[counted], y[counted]))
            own *= np.outer(down.shares[rows], across.shares[columns])
            yield number, Shares.summed(holding, own[counted])
