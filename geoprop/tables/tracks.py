"""Tracks, from numbers or from a file, as a method's `where`."""

import os
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from geoprop.errors import InputError, warn
from geoprop.geometry.motion import has_fix
from geoprop.geometry.sites import degrees, sites
from geoprop.geometry.tracks import checked_route, legs, resampled, without
from geoprop.parameters.vocabulary import FLIGHT_HEIGHT, QUANTITIES
from geoprop.readers.headings import resembles, words_of
from geoprop.readers.tables import Heading
from geoprop.readers.text import FilePath, existing
from geoprop.tables.columns import CODE_WORDS, NOTE, parameter_of
from geoprop.tables.logs import read_log
from geoprop.tables.own_times import time_column, times_in_columns
from geoprop.tables.sites import checked_columns, from_table, mapped_names, note_bare_elevation
from geoprop.tables.vehicles import VEHICLES, first_vehicle
from geoprop.times import as_times
from geoprop.units import Conversion, conversion

# A column with one of these words in its heading holds labels, even if they are numbers.
LABEL_WORDS = {
    *CODE_WORDS,
    *VEHICLES,
    *("status", "state", "type", "class", "category", "mode", "flag", "bound", "index"),
    *("squawk", "cargo", "beam", "channel", "norad", "prn", "modcod"),
}

# With one of these, it holds degrees that come round at 360.
CIRCULAR_WORDS = words_of("azimuth az bearing course cog heading hdg direction dir longitude lon")


def held_columns(points: xr.Dataset) -> set[Hashable]:
    """Return the names of the columns that are choices or labels, and have no values between."""

    def is_held(name: str) -> bool:
        heading = Heading.parse(name).reworded()
        if known := QUANTITIES.get(name) or QUANTITIES.get(parameter_of(heading) or ""):
            return known.is_chosen
        words = words_of(heading.key)
        # As in "Downlink (GHz)", which no method takes unasked
        alike = [one.is_chosen for one in QUANTITIES.values() if resembles(heading, one)]
        return bool(words & LABEL_WORDS and not heading.unit) or (bool(alike) and all(alike))

    return {name for name in points.coords if is_held(str(name))}


def circular_columns(points: xr.Dataset) -> set[Hashable]:
    """Return the names of the columns that are directions or longitudes, in degrees."""

    def is_circular(name: str) -> bool:
        heading = Heading.parse(name).reworded()
        unit = heading.unit or points[name].attrs.get("units") or "degree"
        return (
            bool(words_of(heading.key) & CIRCULAR_WORDS)
            and conversion(unit, "degree") == Conversion()
        )

    return {name for name in points.coords if is_circular(str(name))}


def route_through(points: xr.Dataset, times: np.ndarray | None, step: Any) -> xr.Dataset:
    """Return the points as a track. With a `step`, each column is resampled as its heading asks."""
    route = checked_route(points, times)
    if step is not None:
        route = resampled(route, step, held_columns(points), circular_columns(points))
    return route.swap_dims(site="distance" if times is None else "time")


def numbered(points: xr.Dataset, numbers: ArrayLike, word: str) -> xr.Dataset:
    """Return the points with the numbers that messages know them by."""
    return points.assign_coords(site=("site", np.asarray(numbers), {"counts": word}))


def is_own_result(points: xr.Dataset) -> bool:
    """Return whether a column `distance` is geoprop's own, along the geodesics and in km."""
    if "distance" not in points.coords or points.distance.dtype.kind != "f" or points.lat.size < 2:
        return False
    steps = np.diff(legs(points.lat.values, points.lon.values)[1])
    agrees = np.isclose(np.diff(points.distance.values), steps, rtol=1e-4, atol=0)
    return 2 * agrees[steps > 0].sum() > (steps > 0).sum()


def track(
    lat: ArrayLike,
    lon: ArrayLike,
    time: Any = None,
    flight_height: Any = None,
    *,
    step: float | str | None = None,
    **columns: Any,
) -> xr.Dataset:
    """A route along the dimension "time", or "distance" (km) if it has no times.

    Parameters
    ----------
    lat, lon, time
        The points in order, in degrees and in UTC. Each gets the weather of its own time. One
        with no fix, or that the vehicle cannot have reached, is left out with a warning.
    flight_height
        In km above sea level, for each point or for all.
    step
        Resample along the geodesics, every so many km or at a time step such as "5min". A choice,
        such as a frequency or a satellite's longitude, is held and not interpolated.
    **columns
        As in `sites`.

    Examples
    --------
    >>> route = gp.track([51.47, 40.64], [-0.46, -73.78], flight_height=11, step=1000)
    >>> route["lat"].values.round(1)
    array([51.5, 53.4, 53.5, 51.7, 48.3, 43.6, 40.6])

    See Also
    --------
    read_track : A route from a file.
    sites : Places in no order.
    """
    if flight_height is not None:
        if isinstance(flight_height, list | np.ndarray | pd.Series) and np.any(
            pd.isna(flight_height)
        ):
            flight_height = xr.DataArray(flight_height)  # only a field may have gaps
        heights = FLIGHT_HEIGHT.as_array(flight_height).to_numpy()
        columns["flight_height"] = xr.DataArray(heights, attrs=FLIGHT_HEIGHT.attrs)
    north, east = degrees("lat", lat, "NS"), degrees("lon", lon, "EW")
    whole = has_fix(north, east) if north.shape == east.shape else np.ones(north.size, bool)
    if not whole.all():  # they stand at 0, 0 until every column has been checked beside them
        index = lat.index if isinstance(lat, pd.Series) else None
        lat, lon = pd.Series(np.where(whole, north, 0), index), np.where(whole, east, 0)
    points = sites(lat, lon, **columns)
    time = points.coords.get("time") if time is None else time
    times = None if time is None else np.ravel(as_times(time))
    if times is not None and times.size != points.lat.size:
        raise InputError(f"time has {times.size} values, but lat has {points.lat.size}.")
    if times is not None and (whole & pd.notna(times)).any():
        whole &= pd.notna(times)
    points = without(
        numbered(points, 1 + np.arange(whole.size), "point"), ~whole, "lack a place or a time"
    )
    return route_through(points, None if times is None else times[whole], step)


def read_track(
    path: FilePath | pd.DataFrame,
    *,
    step: float | str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str | None] | None = None,
) -> xr.Dataset:
    """Read a route from GPX, KML, a line or points in another vector file, or a table.

    Its times and its heights above sea level are taken if it has them, the heights as
    `flight_height`. "trips.gpx:Return" picks one of several. `step` is that of `track`, and
    `encoding` and `columns` are those of `read_sites`.

    Examples
    --------
    >>> import pandas as pd
    >>> log = pd.DataFrame({"lat": [0, 0], "lon": [179, -179], "Altitude (ft)": [35000, 37000]})
    >>> gp.read_track(log, step=100)["flight_height"].values.round(2)
    array([10.67, 10.94, 11.22, 11.28])

    See Also
    --------
    track : A route from numbers.
    """
    if not isinstance(path, str | os.PathLike | pd.DataFrame):
        raise InputError(f"Expected a track's file or a DataFrame, but got {repr(path)[:80]}.")
    renaming = checked_columns({} if columns is None else columns)
    table = read_log(path, encoding, renaming)
    points = from_table(table, {"flight_height", *mapped_names(renaming)})
    points = numbered(points, [number for number, _ in table.rows], "row")
    own = {str(name): column for name, column in points.coords.variables.items()}
    dates = times_in_columns(own)
    if is_own_result(points):
        if dates is None:  # with times, the repeats are found by those
            repeats = np.append(False, np.diff(points.distance.values) == 0)
            points = without(
                points, repeats, "repeat the one before, for another slice of a result"
            )
    elif "elevation" in points.coords and "elevation" not in mapped_names(renaming):
        note_bare_elevation(table, points, "flight_height")
        if note := points["elevation"].attrs.pop(NOTE, ""):
            warn(note)
    points = points.drop_vars(time_column(own) or [])
    times = None if dates is None else dates.to_numpy()
    kept = first_vehicle(points, times, table.source)
    route = route_through(points.isel(site=kept), None if times is None else times[kept], step)
    if not isinstance(path, pd.DataFrame):
        route.encoding["source"] = str(existing(table.source).absolute())
    return route
