"""A beam's level anywhere, from its contours or points, as its satellite sees them.

The view's plane has the two angles, in degrees, from the direction of the Earth's centre.
"""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree, QhullError

from geoprop.errors import InputError, warn
from geoprop.geometry.earth import EQUATORIAL_RADIUS, GEOSTATIONARY_RADIUS
from geoprop.geometry.frames import wrap
from geoprop.geometry.polygons import valid_area
from geoprop.numerics import Array, Mask, cos_degrees, sin_degrees

NEARNESS = EQUATORIAL_RADIUS / GEOSTATIONARY_RADIUS
LIMB = math.degrees(math.asin(NEARNESS))
AT_THE_HORIZON = 0.96 * LIMB  # below 16 degrees of elevation, where filings cut their contours
SAMPLES = 600  # along a contour, to measure distances to


def to_view(lon: Array, lat: Array, satellite: float) -> tuple[Array, Mask]:
    """The two angles along a last axis, and what is hidden. That is put just outside the disc."""
    toward = cos_degrees(lat) * cos_degrees(lon - satellite)
    x, y = 1 / NEARNESS - toward, cos_degrees(lat) * sin_degrees(lon - satellite)
    angles = np.degrees(
        np.stack([np.arctan2(y, x), np.arctan2(sin_degrees(lat), np.hypot(x, y))], axis=-1)
    )
    hidden = toward < NEARNESS
    angles[hidden] *= (
        1.01 * LIMB / np.maximum(np.linalg.norm(angles[hidden], axis=-1, keepdims=True), 1e-9)
    )
    return angles, hidden


def in_view(shape: Any, satellite: float) -> Any:
    if shapely.get_dimensions(shape) == 2 and shape.length < 1e4:
        steps = np.abs(np.diff(shapely.get_coordinates(shape)[:, 0]))
        shape = shapely.segmentize(shape, 1) if steps.max(initial=0) <= 180 else shape
    seen = shapely.transform(shape, lambda xy: to_view(xy[:, 0], xy[:, 1], satellite)[0])
    return shapely.transform(seen, lambda uv: uv.round(9))  # so that 180 E meets 180 W


def closed(line: Array) -> tuple[Any, Array]:
    """An area on one side of a contour, and the part of its edge that is real."""
    ends, steps = line[[0, -1]], np.linalg.norm(np.diff(line, axis=0), axis=-1)
    gap, radii = np.linalg.norm(ends[0] - ends[1]), np.linalg.norm(ends, axis=-1)
    ring = line
    if gap > 0 and radii.min() > AT_THE_HORIZON:
        first, last = np.arctan2(ends[:, 1], ends[:, 0])
        turn = last + np.linspace(0, (first - last + np.pi) % (2 * np.pi) - np.pi, 30)
        ring = np.vstack([line, 2 * LIMB * np.column_stack([np.cos(turn), np.sin(turn)])])
    elif gap <= 3 * steps.max():  # it only lacks the repeat of its first point
        line = np.vstack([line, line[:1]])
    else:
        warn("A contour ends short of the horizon. It is closed by a straight line.")
    return valid_area(shapely.Polygon(ring)) if len(ring) > 2 else shapely.Polygon(), line


def along(lines: list[Array]) -> Array:
    dense = (
        shapely.segmentize(line, max(line.length, 1e-6) / SAMPLES)
        for line in map(shapely.LineString, lines)
    )
    return np.vstack([np.empty((0, 2)), *map(shapely.get_coordinates, dense)])


class Contour(NamedTuple):
    level: float
    area: Any  # at or above the level
    edge: Array


def contours_of(shapes: list[tuple[float, Any]], peaks: Array) -> list[Contour]:
    """From the highest down. `peaks` has the two angles and the level of each boresight."""
    found: list[Contour] = []
    filled, disc = shapely.Polygon(), shapely.Point(0, 0).buffer(1.5 * LIMB)
    for level in sorted({level for level, _ in shapes}, reverse=True):
        parts = shapely.get_parts(
            shapely.get_parts([shape for own, shape in shapes if own == level])
        )
        areas, lines = (parts[shapely.get_dimensions(parts) == rank] for rank in (2, 1))
        if len(
            areas
        ):  # they may be bands, or be cut at the antimeridian, so join them to those above
            filled = valid_area(
                shapely.union_all([filled, *map(valid_area, areas)]).buffer(1e-6).buffer(-1e-6)
            )
            edge = along(
                list(map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(filled))))
            )
            inland = edge[np.linalg.norm(edge, axis=-1) < 0.998 * LIMB]
            found.append(Contour(level, filled, inland if len(inland) else edge))
            continue
        joined = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
        sides = [closed(shapely.get_coordinates(line)) for line in joined]
        area, cross = shapely.Polygon(), False
        for side in sorted((side for side, _ in sides), key=lambda side: -side.area):
            share = (area & side).area / (side.area or 1)  # one that lies within another is a hole
            area, cross = (
                area - side if share > 0.99 else area | side,
                cross or 0.01 < share <= 0.99,
            )
        edge = along([line for _, line in sides])
        if cross:
            warn(
                f"Contours of {level:g} cross, and are joined. If they are of several beams, name "
                f"each in a field `beam`."
            )
            edge = edge[~shapely.contains_xy(area.buffer(-1e-6), *edge.T)]
        # Which side is the higher one is known from whatever lies above this level.
        higher = found[-1].edge if found else peaks[peaks[:, 2] > level, :2]
        if len(higher) and shapely.contains_xy(area, *higher.T).mean() < 0.5:
            area = disc - area
        found.append(Contour(level, area, edge))
    return [contour for contour in found if len(contour.edge)]


class Pattern:
    """`shapes` are in longitude and latitude. `peak` is the highest level, if that is known."""

    def __init__(
        self, shapes: list[tuple[float, Any]], satellite: float, peak: float | None
    ) -> None:
        self.satellite, self.peak = satellite, peak
        levels, geometries = (
            np.array([level for level, _ in shapes]),
            np.array([shape for _, shape in shapes]),
        )
        is_point = shapely.get_dimensions(geometries) == 0
        places, owners = shapely.get_coordinates(geometries[is_point], return_index=True)
        angles, hidden = to_view(places[:, 0], places[:, 1], satellite)
        self.points = np.column_stack([angles, levels[is_point][owners]])[~hidden]
        seen = [
            (level, in_view(shape, satellite))
            for level, shape in zip(levels[~is_point], geometries[~is_point], strict=True)
        ]
        self.contours = contours_of(seen, self.points)
        self.bounds = np.array([-82, -82, 82, 82])
        outline = shapely.get_coordinates([contour.area for contour in self.contours])
        if len(outline) and np.linalg.norm(outline, axis=-1).max() < 0.9 * LIMB:  # a spot beam
            lon, lat = shapely.get_coordinates(geometries).T
            own = np.column_stack([lat, wrap(lon - satellite)])
            self.bounds = (
                np.append(own.min(axis=0), own.max(axis=0))
                + np.outer([-0.2, 0.2], np.ptp(own, axis=0)).ravel()
            )
        if not self.contours:
            self.between_points = self.triangulated()
        elif len(self.points):
            self.peak = max(self.points[:, 2].max(), self.contours[0].level)
        elif (
            peak is not None
            and not (top := self.contours[0].area & shapely.Point(0, 0).buffer(LIMB)).is_empty
        ):
            top = max(shapely.get_parts(top), key=lambda part: part.area)
            middle = top.centroid if top.contains(top.centroid) else top.representative_point()
            self.points = np.array([[middle.x, middle.y, peak]])

    def reaches(self, lat: Array, lon: Array) -> tuple[Mask, Mask]:
        """The latitudes and longitudes that may have a level."""
        south, west, north, east = self.bounds
        offset = wrap(lon - self.satellite)
        return (lat >= south) & (lat <= north), (offset >= west) & (offset <= east)

    def triangulated(self) -> Any:
        try:
            return LinearNDInterpolator(self.points[:, :2], self.points[:, 2])
        except (QhullError, ValueError):
            raise InputError(
                "A footprint needs a contour, or points that span an area, that its satellite can "
                "see."
            ) from None

    @property
    def width(self) -> float:
        """Of its narrowest feature, roughly, in degrees on the ground."""
        if not self.contours:
            gaps = KDTree(self.points[:, :2]).query(self.points[:, :2], 2)[0][:, 1]
            return 10 * float(np.median(gaps)) * (1 / NEARNESS - 1)
        return float(np.ptp(self.contours[0].edge, axis=0).min()) * (1 / NEARNESS - 1)

    def __call__(self, lon: Array, lat: Array) -> Array:
        """NaN beyond the last contour, and beyond the horizon."""
        angles, hidden = to_view(lon, lat, self.satellite)
        levels, left = np.full(hidden.shape, np.nan), ~hidden
        if not self.contours:
            levels[left] = self.between_points(angles[left])
        above = np.empty((0, 3))
        for level, area, edge in self.contours:
            shapely.prepare(area)
            band = left.copy()
            band[left] = shapely.intersects_xy(area, *angles[left].T)
            higher = np.vstack([above, self.points[self.points[:, 2] > level]])
            if band.any():
                levels[band] = (
                    self.between(angles[band], higher, edge, level) if len(higher) else level
                )
            above, left = np.column_stack([edge, np.full(len(edge), level)]), left & ~band
        return levels

    def between(self, angles: Array, higher: Array, edge: Array, level: float) -> Array:
        """By the distances to both sides. Near its peak, a beam is a parabola in dB."""
        (inward, nearest), (outward, _) = (
            KDTree(side[:, :2]).query(angles) for side in (higher, edge)
        )
        share, inner = inward / np.maximum(inward + outward, 1e-12), higher[nearest, 2]
        if self.peak is None:
            return inner + share * (level - inner)
        return (
            self.peak
            - ((1 - share) * np.sqrt(self.peak - inner) + share * np.sqrt(self.peak - level)) ** 2
        )
