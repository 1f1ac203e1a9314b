"""Routes: places in order, with the distance along them and perhaps their times."""

from collections.abc import Collection, Hashable
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError, warn
from geoprop.geometry.earth import GEOD
from geoprop.geometry.frames import Gridded, require_frame, wrap
from geoprop.geometry.motion import motion, time_order
from geoprop.marks import MARKS, MARKS_SUFFIX, decoded_marks, is_marks
from geoprop.numerics import Array, Mask
from geoprop.times import is_time

DISTANCE_ATTRS = {"long_name": "distance along the track", "units": "km"}
SECOND = np.timedelta64(1, "s")
MOST_STRAYS = 0.2  # the share of points that may be out of order, and be left out for it
LONGEST_STROKE = 50.0  # km of a drawn line, which is straight on a map


def track_dim(data: Gridded) -> str | None:
    """The dimension that a track runs along, if `data` is on one."""
    distance = data.coords.get("distance")
    is_track = (
        distance is not None and distance.attrs.get("long_name") == DISTANCE_ATTRS["long_name"]
    )
    return (
        str(distance.dims[0]) if is_track and distance is not None and distance.ndim == 1 else None
    )


def legs(lat: Array, lon: Array) -> tuple[Array, Array]:
    """The azimuth from each point to the next, and the distance [km] to each from the first."""
    # A leg back to the start keeps pyproj from taking a single one for a scalar.
    azimuth, _, metres = GEOD.inv(lon, lat, np.roll(lon, -1), np.roll(lat, -1))
    return azimuth, np.append(0, np.cumsum(metres[:-1])) / 1000


def between(lat: Array, lon: Array, position: Array) -> tuple[Array, Array]:
    """The places on the geodesics, at positions that count the points from 0."""
    azimuth, distance = legs(lat, lon)
    start = position.astype(int)
    onward = 1000 * (np.interp(position, np.arange(lat.size), distance) - distance[start])
    x, y, _ = GEOD.fwd(lon[start], lat[start], azimuth[start], onward)
    return np.where(onward > 0, y, lat[start]), np.where(onward > 0, x, lon[start])


def note_left_out(bad: Mask, reason: str, numbers: np.ndarray, word: str = "point") -> None:
    """Warn that some points are left out, and name the first of them by its number."""
    if bad.any():
        warn(
            f"{bad.sum()} of the track's points {reason}, and are left out. The first is "
            f"{word} {numbers[bad].min()}."
        )


def without(points: xr.Dataset, bad: Mask, reason: str) -> xr.Dataset:
    """Return the points less the bad ones, with a warning if there are any."""
    note_left_out(bad, reason, points.site.values, points.site.attrs["counts"])
    return points.isel(site=~bad)


def seconds_of(points: xr.Dataset) -> Array:
    """Return the seconds from the first point's time to each point's."""
    return (points.time.values - points.time.values[0]) / SECOND


def in_order(points: xr.Dataset) -> xr.Dataset:
    """Return the points with the earliest first, less any few whose times are out of order."""
    if points.time.dtype.kind != "M" or points.time.isnull().any():
        raise InputError(
            "Each point of a track needs a time in the ordinary calendar, or none must have one."
        )
    seconds = seconds_of(points)
    if (order := time_order(seconds)).size < (1 - MOST_STRAYS) * seconds.size:
        raise InputError(
            f"The track goes back in time at {points.site.attrs['counts']} "
            f"{points.site.values[np.argmax(np.diff(seconds) < 0) + 1]}. Sort it by time, and keep "
            "one vehicle's points."
        )
    strays = ~np.isin(np.arange(seconds.size), order)
    points = without(points, strays, "are out of order in time")
    return points if order[0] <= order[-1] else points.isel(site=slice(None, None, -1))


def of_one_vehicle(points: xr.Dataset, is_timed: bool) -> xr.Dataset:
    """Return the points less those that are jumps, with a warning if the rest is still no way."""
    found = motion(points.lat.values, points.lon.values, seconds_of(points) if is_timed else None)
    if found.breaks.any():
        warn(
            f"The track jumps farther than its vehicle can go at {found.breaks.sum()} of its "
            f"points, first at {points.site.attrs['counts']} "
            f"{points.site.values[found.breaks].min()}. Does it mix the points of several vehicles?"
        )
    return without(points, found.jumps, "are lost fixes, such as 0, 0, or jumps off its way")


def checked_route(points: xr.Dataset, times: np.ndarray | None) -> xr.Dataset:
    """Return a list of sites with their distances, once it is checked to be one vehicle's.

    The coordinate `site` numbers the points for messages, and its attribute `counts` says as what.
    """
    points = points.drop_vars("distance", errors="ignore")
    if times is not None:
        points = of_one_vehicle(in_order(points.assign_coords(time=("site", times))), True)
        repeats = np.append(False, np.diff(seconds_of(points)) == 0)
        points = without(points, repeats, "repeat the time of the one before")
    else:
        points = of_one_vehicle(points, False)
        if "time" in points.coords:  # it holds no dates
            points = points.rename(time="input_time")
    points = points.drop_vars("site")
    distance = legs(points.lat.values, points.lon.values)[1] if points.lat.size > 1 else np.zeros(1)
    points = points.assign_coords(distance=("site", distance, DISTANCE_ATTRS))
    if times is None:
        points = points.isel(site=np.append(True, np.diff(distance) > 0))
    if points.lat.size < 2:
        raise InputError("A track needs at least two different points.")
    if "flight_height" in points.coords:
        points = with_every_height(points)
    return points


def with_every_height(points: xr.Dataset) -> xr.Dataset:
    """Return the points with no blank height, which would put a cruising aircraft on the ground."""
    heights = points.flight_height.to_numpy().astype(float)
    if (blank := np.isnan(heights)).all():
        warn("The track's column of heights is empty, so it is taken to be on the ground.")
        return points.drop_vars("flight_height")
    if not blank.any():
        return points
    warn(f"{blank.sum()} of the track's points have no height, and take it from their neighbours.")
    along = seconds_of(points) if "time" in points.coords else points.distance.values
    filled = np.interp(along, along[~blank], heights[~blank])
    return points.assign_coords(flight_height=points.flight_height.variable.copy(data=filled))


def step_size(points: xr.Dataset, step: Any) -> tuple[Array, float]:
    """What is stepped along, at each point, and the step in the same unit."""
    try:
        if isinstance(step, bool):
            raise ValueError
        along, size = points.distance.values, float(str(step).removesuffix("km"))
    except ValueError:
        try:
            size = (
                pd.Timedelta(step).total_seconds()
                if not str(step).strip().lower().endswith("m")
                else np.nan
            )
        except (ValueError, TypeError):
            size = np.nan
        if size > 0 and "time" not in points.coords:
            raise InputError(
                f"step is {step!r}, but the track has no times. Give it in km."
            ) from None
        along = seconds_of(points) if size > 0 else np.zeros(1)
    if not 0 < size < np.inf:
        raise InputError(
            f'step is {repr(step)[:80]}, but must be a distance in km, or a time such as "5min".'
        )
    return along, size


def turned(angles: Array, position: Array) -> Array:
    """Return directions [degrees] at positions that count them from 0, turning the shorter way."""
    angles, start = angles.astype(float), position.astype(int)
    turn, share = np.diff(angles, append=angles[-1])[start], position - start
    around = wrap(angles[start] + share * wrap(turn), -180 if (angles < 0).any() else 0)
    straight = np.interp(position, np.arange(angles.size), angles)
    return np.where((np.abs(turn) > 180) & (share > 0), around, straight)


def resampled(
    points: xr.Dataset, step: Any, held: Collection[Hashable], circular: Collection[Hashable]
) -> xr.Dataset:
    """Return the track at every step from its start, and at its end.

    Numbers are linear between the given points. Text and the columns `held` keep their last value,
    and the columns `circular` turn the shorter way.
    """
    along, size = step_size(points, step)
    limits.SITE_ROWS.check(along[-1] / size, "The track")
    count, inner = (
        np.arange(along.size, dtype=float),
        np.arange(size, along[-1] - 1e-6 * size, size),
    )
    position = np.concatenate([[0], np.interp(inner, along, count), count[-1:]])
    columns: dict[Hashable, Any] = {}
    for name, column in points.coords.items():
        values = column.to_numpy()
        if is_time(column):
            seconds = np.interp(position, count, (values - values[0]) / SECOND)
            values = values[0] + np.rint(1e6 * seconds).astype("timedelta64[us]")
        elif is_marks(column) or (str(name).endswith(MARKS_SUFFIX) and {*values} <= {"", *MARKS}):
            marks = decoded_marks(column.variable).values  # a value next to a bound is one
            marks = (
                marks[(position + 1e-9).astype(int)] | marks[np.ceil(position - 1e-9).astype(int)]
            )
            values = marks if is_marks(column) else np.array(["", *MARKS[1:]], dtype=object)[marks]
        elif values.dtype.kind in "iuf" and name not in held:
            is_angle = name in circular
            values = turned(values, position) if is_angle else np.interp(position, count, values)
        else:
            values = values[(position + 1e-9).astype(int)]  # rounding must not delay a change
        columns[name] = xr.Variable("site", values, column.attrs)
    columns["lat"].data, columns["lon"].data = between(
        points.lat.values, points.lon.values, position
    )
    return xr.Dataset(coords=columns)


def route_line(data: Gridded) -> Any:
    """In longitude and latitude, along its geodesics and cut at the antimeridian."""
    frame = require_frame(data, "The result")
    lat, lon = (data[name].to_numpy().astype(float) for name in (frame.y, frame.x))
    if lat.size < 2:
        return shapely.LineString()
    strokes = np.ceil(np.diff(legs(lat, lon)[1]) / LONGEST_STROKE).clip(1).astype(int)
    position = np.interp(
        np.arange(strokes.sum() + 1), np.append(0, strokes.cumsum()), np.arange(lat.size)
    )
    lat, lon = between(lat, lon, position)
    points = np.column_stack([wrap(lon), lat])
    parts: list[Array] = []
    ends = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180)
    for part in np.split(points, ends + 1):
        if parts:
            (x, y), edge = parts[-1][-1], np.copysign(180, parts[-1][-1][0])
            crossing = y + (part[0, 1] - y) * (edge - x) / ((part[0, 0] + 2 * edge - x) or 1)
            parts[-1], part = (
                np.vstack([parts[-1], [edge, crossing]]),
                np.vstack([[-edge, crossing], part]),
            )
        parts.append(part)
    return shapely.MultiLineString(parts) if len(parts) > 1 else shapely.LineString(points)
