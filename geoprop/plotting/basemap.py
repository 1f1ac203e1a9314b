"""The projection of a map, and the lines drawn over it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import cartopy.crs as ccrs
import numpy as np
from matplotlib import patheffects
from numpy.polynomial import chebyshev

from geoprop.geometry.countries import outlines
from geoprop.geometry.frames import eastward_order, wrap
from geoprop.numerics import Array, cos_degrees, sin_degrees

CASING = "#ffffff90"
DEGREE = 20  # of the polynomial that places a region's pixels
WIDEST_AZIMUTHAL = 65  # degrees from the centre
NAMED = {
    "equal_earth": ccrs.EqualEarth,
    "robinson": ccrs.Robinson,
    "plate_carree": ccrs.PlateCarree,
}


def choose_projection(lon: Array, lat: Array, wish: Any, focus: float) -> ccrs.Projection:
    """Equal-area where possible: azimuthal for a region or a pole, Equal Earth for the globe."""
    if isinstance(wish, ccrs.Projection):
        return wish
    run = eastward_order(lon)[1]
    width, south, north = run[-1] - run[0], lat.min(), lat.max()
    centre_lon = focus if width > 340 else float(wrap((run[0] + run[-1]) / 2))
    centre_lat = float(
        np.sign(north) * 90 if width > 270 and south * north > 0 else (south + north) / 2
    )
    nearness = sin_degrees(lat) * sin_degrees(centre_lat)
    nearness += cos_degrees(lat) * cos_degrees(centre_lat) * cos_degrees(lon - centre_lon)
    if wish == "azimuthal" or (wish is None and nearness.min() > cos_degrees(WIDEST_AZIMUTHAL)):
        return ccrs.LambertAzimuthalEqualArea(centre_lon, centre_lat)
    whole = width > 300 and north - south > 100
    return NAMED[wish or ("equal_earth" if whole else "plate_carree")](central_longitude=centre_lon)


def round_meridians(lon: Array) -> Array:
    """cartopy's own choice goes wrong on a map that crosses the antimeridian."""
    west, east = eastward_order(lon)[1][[0, -1]]
    steps = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60)
    span = east - west or 5
    step = next(step for step in steps if span / step <= 7)
    return np.unique(
        wrap(step * np.arange((west - span) // step, (east + span) // step + 2)).round(6)
    )


@dataclass(frozen=True)
class Basemap:
    projection: ccrs.Projection
    extent: tuple[float, float, float, float]  # left, right, bottom, top
    is_global: bool
    meridians: Array

    @classmethod
    def around(
        cls, lon: Array, lat: Array, wish: Any, margin: float = 0.0, focus: float = 0.0
    ) -> "Basemap":
        """A map of the whole globe is centred on the longitude `focus`."""
        projection, meridians = choose_projection(lon, lat, wish, focus), round_meridians(lon)
        (left, right), (bottom, top) = projection.x_limits, projection.y_limits
        x, y, _ = projection.transform_points(ccrs.PlateCarree(), lon, lat).T
        x, y = x[np.isfinite(x)], y[np.isfinite(y)]
        if not x.size:
            return cls(projection, (left, right, bottom, top), True, meridians)
        if np.ptp(x) > 0.9 * (right - left):
            x = np.array([left, right])
            if np.ptp(y) > 0.8 * (top - bottom):
                return cls(projection, (left, right, bottom, top), True, meridians)
        pad = margin * max(np.ptp(x), np.ptp(y), (right - left) / 50)
        extent = (
            max(x.min() - pad, left),
            min(x.max() + pad, right),
            max(y.min() - pad, bottom),
            min(y.max() + pad, top),
        )
        return cls(projection, extent, False, meridians)

    @property
    def aspect(self) -> float:
        left, right, bottom, top = self.extent
        return (top - bottom) / (right - left)

    def project(self, lon: Array, lat: Array) -> Array:
        return self.projection.transform_points(ccrs.PlateCarree(), lon, lat)[..., :2]

    def pixels(self, width: int) -> tuple[Array, Array, Array, Array]:
        """The centres of an image's columns and rows, and each pixel's longitude and latitude."""
        left, right, bottom, top = self.extent
        height = max(round(width * self.aspect), 2)
        x = left + (right - left) * (np.arange(width) + 0.5) / width
        y = bottom + (top - bottom) * (np.arange(height) + 0.5) / height
        if type(self.projection) not in NAMED.values():
            return x, y, *(self.fitted(x, y) or self.unproject(*np.meshgrid(x, y)))
        # Their parallels are level and evenly divided, so two points give a whole row.
        probe = np.ptp(self.projection.x_limits) / 100
        (centre, beside), (lat, _) = self.unproject(*np.meshgrid([0, probe], y, indexing="ij"))
        east = (wrap(beside - centre) / probe)[:, None] * x
        outside = np.where(np.abs(east) <= 180, 0, np.nan)
        return x, y, wrap(centre[:, None] + east) + outside, lat[:, None] + outside

    def fitted(self, x: Array, y: Array) -> tuple[Array, Array] | None:
        """Return the pixels' places by a polynomial, which is several times faster than PROJ.

        Return None if it strays, as it does around a pole and at the rim of the projection.
        """
        nodes = chebyshev.chebpts2(3 * DEGREE)
        points = np.meshgrid(*(np.interp(nodes, [-1, 1], axis[[0, -1]]) for axis in (x, y)))
        lon, lat = self.unproject(*points)
        places = np.array([wrap(lon, lon[DEGREE, DEGREE] - 180), lat])
        fit = np.linalg.pinv(at_nodes := chebyshev.chebvander(nodes, DEGREE))
        terms = fit @ places @ fit.T
        miss = self.project(*at_nodes @ terms @ at_nodes.T) - np.dstack(points)
        if not np.abs(miss).max() < 1e-3 * (x[1] - x[0]):
            return None
        across, up = (chebyshev.chebvander(np.linspace(-1, 1, len(at)), DEGREE) for at in (x, y))
        lon, lat = up @ terms @ across.T
        return wrap(lon), lat

    def unproject(self, x: Array, y: Array) -> tuple[Array, Array]:
        points = ccrs.PlateCarree().transform_points(self.projection, x, y)
        points[~np.isfinite(points)] = np.nan
        return points[..., 0], points[..., 1]

    def graticule(self) -> Array:
        """Of the globe, as `outlines` gives its lines."""
        along = np.append(np.linspace(-1, 1, 361), np.nan)
        lines = [np.broadcast_arrays(lon, 90 * along) for lon in self.meridians]
        lines += [np.broadcast_arrays(180 * along, lat) for lat in range(-60, 61, 30)]
        return np.concatenate(lines, axis=1).T

    def line(self, points: Array) -> Array:
        """Return lines on the map. Projecting them in one step is far faster than cartopy's way."""
        left, right, bottom, top = self.extent
        size, reach = max(right - left, top - bottom), np.ptp(self.projection.x_limits)
        points, middle = self.project(*points.T), [(left + right) / 2, (bottom + top) / 2]
        far = np.abs(points - middle).max(axis=1) > size + reach / 50
        points[far | ~np.isfinite(points).all(axis=1)] = np.nan
        jumps = np.flatnonzero(np.abs(np.diff(points, axis=0)).max(axis=1) > reach / 8)
        return np.insert(points, jumps + 1, np.nan, axis=0)

    @cached_property
    def lines(self) -> dict[str, Array]:
        found = {kind: self.line(outlines(kind)) for kind in ("borders", "coasts")}
        return found | {"graticule": self.line(self.graticule())}

    def draw(self, axes: Any, labelled: bool, boundaries: Array | None = None) -> None:
        """Draw the coasts, the grid, and the countries' borders or else the user's own."""
        weight = 0.35 if self.is_global else 0.6
        borders = self.lines["borders"] if boundaries is None else self.line(boundaries)
        above = 3 if boundaries is None else 3.5  # the regions of a summary
        for points, width, zorder in (
            (borders, 0.7 * weight, above),
            (self.lines["coasts"], weight, 3),
        ):
            # The pale edge is what shows on the darkest colours.
            casing = patheffects.withStroke(linewidth=width + 1.6 * weight, foreground=CASING)
            axes.plot(
                *points.T, color="#111111", linewidth=width, zorder=zorder, path_effects=[casing]
            )
        axes.set_xlim(self.extent[:2])
        axes.set_ylim(self.extent[2:])
        axes.spines["geo"].set_linewidth(0.6)
        faint = {"linewidth": 0.3, "color": "#808080", "alpha": 0.5}
        if self.is_global:  # it has no labels, which is all that cartopy's slow grid would add
            axes.plot(*self.lines["graticule"].T, **faint)
            return
        font = {"size": 8, "color": "#4d4d4d"}
        axes.gridlines(
            draw_labels=["left", "bottom"] if labelled else False,
            xlocs=self.meridians,
            **faint,
            x_inline=False,
            y_inline=False,
            rotate_labels=False,
            xlabel_style=font,
            ylabel_style=font,
        )
