"""The Earth as a geostationary satellite sees it.

The view's plane has the two angles, in degrees, from the direction of the Earth's centre.
"""

import math
from typing import Any

import numpy as np
import shapely

from geoprop.geometry.earth import EQUATORIAL_RADIUS, GEOSTATIONARY_RADIUS
from geoprop.geometry.frames import wrap
from geoprop.numerics import Array, Mask, cos_degrees, sin_degrees

NEARNESS = EQUATORIAL_RADIUS / GEOSTATIONARY_RADIUS
LIMB = math.degrees(math.asin(NEARNESS))
EARTH = shapely.Point(0, 0).buffer(1.005 * LIMB)  # its disc is not quite a circle in this plane


def to_view(lon: Array, lat: Array, satellite: float) -> tuple[Array, Mask]:
    """Return the two angles along a last axis, and what is hidden, which is put beyond the limb."""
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


def to_ground(angles: Array) -> Array:
    """Return the latitude, and the longitude from the satellite's, of each row of angles."""
    u, v = angles[:, 0], angles[:, 1]
    down = cos_degrees(u) * cos_degrees(v)
    reach = down / NEARNESS - np.sqrt(np.maximum(1 - (1 - down**2) / NEARNESS**2, 0))
    x, y = 1 / NEARNESS - reach * down, reach * sin_degrees(u) * cos_degrees(v)
    lat = np.arctan2(reach * sin_degrees(v), np.hypot(x, y))
    return np.degrees(np.column_stack([lat, np.arctan2(y, x)]))


def in_view(shape: Any, satellite: float) -> Any:
    """Return a shape in longitude and latitude as the satellite sees it."""
    if shapely.get_dimensions(shape) == 2 and shape.length < 1e4:
        steps = np.abs(np.diff(shapely.get_coordinates(shape)[:, 0]))
        shape = shapely.segmentize(shape, 1) if steps.max(initial=0) <= 180 else shape
    seen = shapely.transform(shape, lambda xy: to_view(xy[:, 0], xy[:, 1], satellite)[0])
    return shapely.transform(seen, lambda uv: uv.round(9))  # so that 180 E meets 180 W


def place_name(angles: Array, satellite: float) -> str:
    """Return where the middle one of some rows of angles is, as in "4.5 S 31.0 E"."""
    lat, lon = to_ground(angles)[len(angles) // 2].round(3)
    lon = float(wrap(lon + satellite))
    return f"{abs(lat):.1f} {'S' if lat < 0 else 'N'} {abs(lon):.1f} {'W' if lon < 0 else 'E'}"
