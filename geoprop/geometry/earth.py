"""Geometry on the WGS84 ellipsoid. Lengths are in km, angles in degrees."""

from typing import NamedTuple

import numpy as np
import pyproj

from geoprop.numerics import Array, Real, cos_degrees, sin_degrees

EQUATORIAL_RADIUS = 6378.137
ECCENTRICITY_SQUARED = 6.69437999014e-3
ROTATION = 7.292115e-5  # rad s-1
GEOSTATIONARY_RADIUS = 42164.17
GEOD = pyproj.Geod(ellps="WGS84")


def meridian_position(lat: Real, height: Real) -> tuple[Array, Array]:
    """A station's distance from the Earth's axis, and from the plane of the equator."""
    sine = sin_degrees(lat)
    normal = EQUATORIAL_RADIUS / np.sqrt(1 - ECCENTRICITY_SQUARED * sine**2)
    return (normal + height) * cos_degrees(lat), (
        normal * (1 - ECCENTRICITY_SQUARED) + height
    ) * sine


class LineOfSight(NamedTuple):
    """The vector from a station to a satellite."""

    east: Array
    north: Array
    up: Array
    outward: Array  # away from the Earth's axis, in the station's meridian

    @property
    def elevation(self) -> Array:
        return np.degrees(np.arctan2(self.up, np.sqrt(self.east**2 + self.north**2)))

    @property
    def azimuth(self) -> Array:
        """Clockwise from north, from 0 up to 360."""
        return (np.degrees(np.arctan2(self.east, self.north)) + 360) % 360

    @property
    def range(self) -> Array:
        return np.sqrt(self.east**2 + self.north**2 + self.up**2)

    @property
    def relative_speed(self) -> Array:
        """Of a satellite that turns with the Earth [m s-1]; all of it is across the line."""
        return 1000 * ROTATION * np.hypot(self.east, self.outward)


def to_geostationary(
    lat: Array, lon: Array, height: Array, satellite_longitude: Array
) -> LineOfSight:
    from_axis, from_equator = meridian_position(lat, height)
    offset = (satellite_longitude - lon) % 360
    outward = GEOSTATIONARY_RADIUS * cos_degrees(offset) - from_axis
    sine, cosine = sin_degrees(lat), cos_degrees(lat)
    return LineOfSight(
        east=GEOSTATIONARY_RADIUS * sin_degrees(offset),
        north=-sine * outward - cosine * from_equator,
        up=cosine * outward - sine * from_equator,
        outward=outward,
    )


def geodesic_distance(lat: Array, lon: Array, other_lat: Array, other_lon: Array) -> Array:
    ends = np.broadcast_arrays(lon, lat, other_lon, other_lat)
    # A second pair keeps pyproj from taking a single one for scalars.
    x1, y1, x2, y2 = (np.append(end, 0) for end in ends)
    metres = GEOD.inv(x1, y1, x2, y2)[2]
    return metres[:-1].reshape(ends[0].shape) / 1000


def polarization_skew(line: LineOfSight, lat: Array) -> Array:
    """The turn of a beam's polarization from the station's own horizontal, from -90 to 90.

    It is clockwise as seen from behind the dish, for a beam that is aligned with the Earth's axis.
    """
    east, north, up = (part / line.range for part in line[:3])
    sine, cosine = sin_degrees(lat), cos_degrees(lat)
    turn = np.degrees(np.arctan2(-cosine * east, sine - up * (cosine * north + sine * up)))
    return (turn + 90) % 180 - 90
