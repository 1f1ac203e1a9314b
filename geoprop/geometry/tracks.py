"""Routes: places in order, with the distance along them and perhaps their times."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError, warn
from geoprop.geometry.earth import GEOD
from geoprop.geometry.frames import Gridded, require_frame, wrap
from geoprop.numerics import Array
from geoprop.times import is_time

DISTANCE_ATTRS = {"long_name": "distance along the track", "units": "km"}
SECOND = np.timedelta64(1, "s")
FASTEST = 20.0  # km s-1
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


def in_order(points: xr.Dataset, times: np.ndarray) -> xr.Dataset:
    if pd.isna(times).any() or times.dtype.kind != "M":
        raise InputError(
            "Each point of a track needs a time in the ordinary calendar, or none must have one."
        )
    points = points.assign_coords(time=("site", times))
    steps = np.diff(times) / SECOND
    if (steps <= 0).all() and steps.any():  # a log with its latest entry first
        return in_order(points.isel(site=slice(None, None, -1)), times[::-1])
    if (steps < 0).any():
        raise InputError(
            f"The track goes back in time at point {np.argmax(steps < 0) + 2}. Sort it by time, "
            f"and keep one vehicle's points."
        )
    if repeats := (steps == 0).sum():
        warn(
            f"{repeats} of the track's points repeat the time of the one before, and are left out."
        )
    return points.isel(site=np.append(True, steps > 0))


def as_track(points: xr.Dataset, times: np.ndarray | None, step: Any) -> xr.Dataset:
    """From a list of sites."""
    points = points.drop_vars(["site", "distance"], errors="ignore")
    if times is not None:
        points = in_order(points, times)
    elif "time" in points.coords:  # it holds no dates
        points = points.rename(time="input_time")
    distance = legs(points.lat.values, points.lon.values)[1] if points.lat.size > 1 else np.zeros(1)
    points = points.assign_coords(distance=("site", distance, DISTANCE_ATTRS))
    if times is None:
        points = points.isel(site=np.append(True, np.diff(distance) > 0))
    if points.lat.size < 2:
        raise InputError("A track needs at least two different points.")
    if times is not None and (np.diff(distance) > FASTEST * np.diff(points.time) / SECOND).any():
        warn(
            f"The track jumps at over {FASTEST:g} km/s. Does it mix the points of several vehicles?"
        )
    if "flight_height" in points.coords:
        points = with_every_height(points)
    if step is not None:
        points = resampled(points, step)
    return points.swap_dims(site="distance" if times is None else "time")


def with_every_height(points: xr.Dataset) -> xr.Dataset:
    """A blank would otherwise put a cruising aircraft on the ground."""
    heights = points.flight_height.to_numpy().astype(float)
    if (blank := np.isnan(heights)).any() and not blank.all():
        warn(
            f"{blank.sum()} of the track's points have no height, and take it from their "
            f"neighbours."
        )
        along = (
            (points.time - points.time[0]).values / SECOND
            if "time" in points.coords
            else points.distance.values
        )
        filled = np.interp(along, along[~blank], heights[~blank])
        return points.assign_coords(flight_height=points.flight_height.variable.copy(data=filled))
    return points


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
        along = (points.time.values - points.time.values[0]) / SECOND if size > 0 else np.zeros(1)
    if not 0 < size < np.inf:
        raise InputError(
            f'step is {repr(step)[:80]}, but must be a distance in km, or a time such as "5min".'
        )
    return along, size


def resampled(points: xr.Dataset, step: Any) -> xr.Dataset:
    """At every step from the start, and at the end. Numbers are linear between the given points."""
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
        else:
            values = (
                np.interp(position, count, values)
                if values.dtype.kind == "f"
                else values[position.astype(int)]
            )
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
