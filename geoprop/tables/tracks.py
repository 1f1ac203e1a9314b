"""Tracks, from numbers or from a file, as a method's `where`."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from geoprop.errors import InputError
from geoprop.geometry.sites import sites
from geoprop.geometry.tracks import as_track
from geoprop.parameters.vocabulary import FLIGHT_HEIGHT
from geoprop.readers.text import FilePath, existing
from geoprop.tables.logs import read_log
from geoprop.tables.own_times import time_column, times_in_columns
from geoprop.tables.sites import checked_columns, from_table, mapped_names
from geoprop.times import as_times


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
        The points in order, in degrees and in UTC. Each gets the weather of its own time.
    flight_height
        In km above sea level, for each point or for all.
    step
        Resample along the geodesics, every so many km or at a time step such as "5min".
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
        heights = FLIGHT_HEIGHT.as_array(flight_height).to_numpy()
        columns["flight_height"] = xr.DataArray(heights, attrs=FLIGHT_HEIGHT.attrs)
    points = sites(lat, lon, **columns)
    time = points.coords.get("time") if time is None else time
    times = None if time is None else np.ravel(as_times(time))
    if times is not None and times.size != points.lat.size:
        raise InputError(f"time has {times.size} values, but lat has {points.lat.size}.")
    return as_track(points, times, step)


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
    own = {str(name): column for name, column in points.coords.variables.items()}
    times = times_in_columns(own)
    route = as_track(
        points.drop_vars(time_column(own) or []), None if times is None else times.to_numpy(), step
    )
    if not isinstance(path, pd.DataFrame):
        route.encoding["source"] = str(existing(table.source).absolute())
    return route
