"""A beam's level anywhere, from its contours or points, as its satellite sees them."""

from functools import partial
from typing import Any

import numpy as np
import shapely
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, KDTree, QhullError

from geoprop.errors import InputError
from geoprop.geometry.contours import SLACK, Contour, contours_of, holds, rim
from geoprop.geometry.frames import wrap
from geoprop.geometry.levels import ROUNDING
from geoprop.geometry.polygons import valid_area
from geoprop.geometry.view import EARTH, NEARNESS, in_view, place_name, to_ground, to_view
from geoprop.numerics import Array, Mask

JUMP = 10  # how many times longer than usual the steps to and from a mistyped point are


class UnseenError(InputError):
    """A beam has nothing that spans an area in its satellite's view."""


class Pattern:
    """`shapes` are in longitude and latitude. `peak` is the highest level, if that is known.

    A point whose level is NaN is a gap in a table. `faults` says what is not physically possible.
    """

    def __init__(
        self, shapes: list[tuple[float, Any]], satellite: float, peak: float | None
    ) -> None:
        self.satellite, self.peak = satellite, peak
        self.faults: list[str] = []
        levels, geometries = (np.array(column) for column in zip(*shapes, strict=True))
        is_point = shapely.get_dimensions(geometries) == 0
        places, owners = shapely.get_coordinates(geometries[is_point], return_index=True)
        angles, hidden = to_view(places[:, 0], places[:, 1], satellite)
        self.points = np.column_stack([angles, levels[is_point][owners]])[~hidden]
        seen = [
            (level, in_view(shapely.transform(shape, partial(self.sound, level)), satellite))
            for level, shape in zip(levels[~is_point], geometries[~is_point], strict=True)
        ]
        self.contours = contours_of(seen, self.points, self.say)
        if self.contours:
            self.place_peaks()
            self.bands = self.with_inner_edges()
            outline = np.vstack([rim(valid_area(one.area & EARTH)) for one in self.contours])
        else:
            self.between_points = self.triangulated()
            outline = rim(shapely.multipoints(self.points[:, :2]).convex_hull)
        if not len(outline):
            raise UnseenError
        ground = to_ground(outline)
        margin = 0.1 + 0.1 * np.ptp(ground, axis=0)
        self.bounds = np.append(ground.min(axis=0) - margin, ground.max(axis=0) + margin)

    def say(self, fault: str, angles: Array) -> None:
        self.faults.append(f"{fault} (near {place_name(angles, self.satellite)})")

    def sound(self, level: float, points: Array) -> Array:
        """Return a contour's longitudes and latitudes without any lone jump."""
        angles, hidden = to_view(points[:, 0], points[:, 1], self.satellite)
        if hidden.mean() > 0.5:
            self.say(f"the contour of {level:g} lies beyond the satellite's horizon", angles)
        if len(points) < 12:
            return points
        steps, skips = (np.linalg.norm(wrap(points[n:] - points[:-n]), axis=-1) for n in (1, 2))
        usual = np.maximum(skips / 2, np.median(steps))
        jumps = 1 + np.flatnonzero(np.minimum(steps[1:], steps[:-1]) > JUMP * usual)
        if len(jumps):
            self.say(f"a stray point of the contour of {level:g} is left out", angles[jumps - 1])
            points[jumps] = points[jumps - 1]
        return points

    def place_peaks(self) -> None:
        """Keep the points that agree with the contours, and find the peak's level and place."""
        top, levels = self.contours[0], self.points[:, 2]
        astray = np.zeros(len(levels), bool)
        for contour in self.contours if len(levels) else ():
            outside = ~holds(contour.area, self.points, SLACK) & contour.is_whole
            astray |= outside & (levels > contour.level + ROUNDING)
            astray |= holds(contour.area, self.points, -SLACK) & (levels < contour.level - ROUNDING)
        is_label = np.isin(levels, [contour.level for contour in self.contours])
        if len(wrong := self.points[astray & ~is_label]):
            level = wrong[len(wrong) // 2, 2]
            self.say(f"the point of {level:g} contradicts the contours, and is left out", wrong)
        self.points = self.points[~astray & ~np.isnan(levels)]
        if (self.points[:, 2] > top.level).any():
            self.peak = self.points[:, 2].max()
        elif self.peak is not None and (core := self.core).area:
            middle = core.centroid if core.contains(core.centroid) else core.representative_point()
            self.points = np.vstack([self.points, [middle.x, middle.y, self.peak]])

    @property
    def core(self) -> Any:
        """The largest part of the highest contour that encloses anything."""
        areas = (valid_area(contour.area & EARTH) for contour in self.contours)
        parts = shapely.get_parts(next((area for area in areas if area.area), None))
        return max(parts, key=lambda part: part.area, default=shapely.Polygon())

    def with_inner_edges(self) -> list[tuple[Contour, Array]]:
        """Return each contour with the higher lines and points that its band may border."""
        bands, above = [], np.empty((0, 3))
        for contour in self.contours:
            level, area, edge = contour[:3]
            bands.append((contour, np.vstack([above, self.points[self.points[:, 2] > level]])))
            if contour.is_whole:  # it screens the lines within it
                above = above[~holds(area, above, 1e-5)]
            above = np.vstack([above, edge[edge[:, 2] == level]])
        return bands

    def triangulated(self) -> Any:
        """Return the interpolation between the points, with one level for each place."""
        points = self.points[np.argsort(-self.points[:, 2])]
        _, first, place = np.unique(points[:, :2].round(7), True, True, axis=0)
        if len(lower := points[points[first][place.ravel(), 2] - points[:, 2] > ROUNDING]):
            self.say("there are several levels at the same place, and the highest is used", lower)
        points = points[first]
        is_gap = np.isnan(points[:, 2])
        try:
            if is_gap.any():  # a lone gap is bridged, but several together are a lack of coverage
                corners = Delaunay(points[:, :2]).simplices
                together = corners[is_gap[corners].sum(axis=1) > 1]
                points = points[~is_gap | np.isin(np.arange(len(points)), together)]
            self.points = points
            return LinearNDInterpolator(points[:, :2], points[:, 2])
        except (QhullError, ValueError):
            raise UnseenError from None

    def reaches(self, lat: Array, lon: Array) -> tuple[Mask, Mask]:
        """Return which latitudes and longitudes may have a level."""
        south, west, north, east = self.bounds
        offset = wrap(lon - self.satellite)
        return (lat >= south) & (lat <= north), (offset >= west) & (offset <= east)

    @property
    def width(self) -> float:
        """That of its narrowest feature, roughly, in degrees on the ground."""
        if not self.contours:
            gaps = KDTree(self.points[:, :2]).query(self.points[:, :2], 2)[0][:, 1]
            return 10 * float(np.median(gaps)) * (1 / NEARNESS - 1)
        west, south, east, north = self.core.bounds
        return min(east - west, north - south) * (1 / NEARNESS - 1)

    def __call__(self, lon: Array, lat: Array) -> Array:
        """Return the levels, which are NaN beyond the last contour and beyond the horizon."""
        angles, hidden = to_view(lon, lat, self.satellite)
        levels, left = np.full(hidden.size, np.nan), np.flatnonzero(~hidden)
        angles = angles.reshape(-1, 2).take(left, axis=0)
        if not self.contours:
            levels[left] = self.between_points(angles)
            return levels.reshape(hidden.shape)
        for contour, higher in self.bands:
            if (band := holds(contour.area, angles)).any():
                levels[left[band]] = self.between(angles.compress(band, axis=0), higher, contour)
                left, angles = left[~band], angles.compress(~band, axis=0)
        return levels.reshape(hidden.shape)

    def between(self, angles: Array, higher: Array, contour: Contour) -> Array:
        """Return the levels in a band, by the distances to both its sides."""
        if not len(higher):  # it is flat, unless a lower contour cuts it
            higher = contour.edge[contour.edge[:, 2] == contour.level]
        (inward, nearest), (outward, next_out) = (
            KDTree(side[:, :2]).query(angles) for side in (higher, contour.edge)
        )
        share = inward / np.maximum(inward + outward, 1e-12)
        inner, outer = higher[nearest, 2], contour.edge[next_out, 2]
        if self.peak is None:
            return inner + share * (outer - inner)
        # Near its peak, a beam is a parabola in dB.
        root = (1 - share) * np.sqrt(self.peak - inner) + share * np.sqrt(self.peak - outer)
        return self.peak - root**2
