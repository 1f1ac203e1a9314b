"""The direction of a satellite: a geostationary one, or any from its orbital elements."""

import fnmatch
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, check, with_comment
from geoprop.errors import InputError, listed, suggestion
from geoprop.geometry import passes
from geoprop.geometry.earth import LineOfSight, polarization_skew
from geoprop.meaning import AT_MOST, UNCERTAIN
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.masking import CLEARANCE, check_all_round, sight, takes_horizon
from geoprop.methods.registry import ELEVATION, method
from geoprop.numerics import Mask
from geoprop.numerics.arrays import shaped_like
from geoprop.parameters.kinds import Choice, Reading, Special, Values
from geoprop.parameters.vocabulary import read_dates
from geoprop.readers.element_sets import read_satellites
from geoprop.readers.text import FilePath
from geoprop.tables.horizons import HORIZON, UNSEEN_RISE
from geoprop.times import ONE_TIME, as_times

FRESH_DAYS = 7  # a low orbit's elements drift by 1 to 3 km a day
DOWN = "NaN too for a satellite that has come down."


def read_instants(value: Any) -> Reading:
    times = as_times(value)  # even one time is kept, for the methods that take the angles
    reading = read_dates(times if times.ndim else as_times(times.to_numpy()[None]))
    if reading.times is None or reading.times.dtype.kind != "M":
        raise InputError("time must be in the ordinary calendar to place a satellite.")
    days = (reading.times.to_numpy() - passes.J2000) / np.timedelta64(1, "D")
    reading.values["instant"] = reading.values["day_of_year"].copy(data=days)
    return reading


def read_names(value: Any) -> dict[str, Any]:
    names = value if isinstance(value, list | tuple | np.ndarray) else str(value).split(",")
    return {"satellite": tuple(str(name).strip() for name in names)}


SATELLITE = Special(
    "satellite", 'The names of the satellites to use. "GPS*" stands for several.', read_names
)


def read_fleet(path: FilePath) -> dict[str, Any]:
    return {"tle": tuple(read_satellites(path).items())}


def named_satellites(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the elements and the names of the satellites of `tle` that `satellite` picks."""
    known, names = dict(settings["tle"]), []
    for wish in settings.get("satellite", ["*"]):
        exact = [name for name in known if name.casefold() == wish.casefold()]
        if not (
            found := exact
            or [name for name in known if fnmatch.fnmatchcase(name.casefold(), wish.casefold())]
        ):
            raise InputError(f"tle has no satellite {wish!r}. {suggestion(wish, known)}")
        if not (flown := [name for name in found if known[name]]):
            raise InputError(f"tle has no set of {listed(found)} that can be flown.")
        names += flown
    if not (names := list(dict.fromkeys(names))):
        raise InputError("satellite names no satellite.")
    return {"elements": tuple(known[name] for name in names), "satellite_names": tuple(names)}


def picked_satellites(settings: Mapping[str, Any]) -> dict[str, Any]:
    reading = named_satellites(settings)
    known, names = dict(settings["tle"]), reading["satellite_names"]
    if settings["highest"]:
        numbers = {name: number for number, name in enumerate(known, 1)}
        return reading | {"satellite_numbers": tuple(numbers[name] for name in names)}
    labels = {"satellite": np.array(names, dtype=object)}
    return reading | {
        "satellite_index": xr.DataArray(np.arange(len(names), dtype=float), labels, "satellite")
    }


def far_from_the_epoch(x: Link) -> str | None:
    epochs, instant = passes.epochs(x.setting("elements")), x.instant
    age = np.maximum(instant - epochs.min(), epochs.max() - instant)
    if x.example(age > FRESH_DAYS) is not None:
        return (
            f"A time is {np.nanmax(age):.0f} days from the epoch of a satellite's elements, which "
            "drift by some km a day. Use elements of about that date."
        )
    return None


def out_of_orbit(x: Link, outcome: str = "The result is NaN") -> str | None:
    elements, instants = x.setting("elements"), x.instant[np.isfinite(x.instant)]
    if instants.size and (gone := passes.ever_gone(elements, instants)).any():
        return (
            f"The elements of {listed(np.array(x.setting('satellite_names'))[gone], 5)} come down "
            f"between their epoch and a time that is asked for. {outcome} beyond that."
        )
    return None


def _look_angles(x: Link) -> Results:
    if x.has("tle") == x.has("satellite_longitude"):
        raise InputError("look_angles needs satellite_longitude, or else tle and time.")
    if x.has("tle"):
        line, more = to_real_satellites(x)
    else:
        if x.has("satellite"):
            x.remark("satellite has no effect without tle.", "satellite")
        line = x.line_of_sight
        more = {"polarization_skew": polarization_skew(line, x.lat)}
    more |= clearance(x, line)
    return {"elevation": line.elevation, "azimuth": line.azimuth, "range": line.range, **more}


def clearance(x: Link, line: LineOfSight) -> dict[str, Any]:
    """Return the clearance above any horizon, and the marks of the bounds that follow from it."""
    if not takes_horizon(x):
        return {}
    if x.has("tle"):
        check_all_round(x)
    path = sight(x, line.elevation, line.azimuth)
    if not x.has(UNSEEN_RISE):
        return {"clearance": path.clearance}
    marks = {"clearance_bound": AT_MOST * (path.uncertainty > 0) * ~np.isnan(path.clearance)}
    if x.has("tle") and x.setting("highest"):  # if this one is hidden, a lower one takes its place
        marks["clearance_bound"] |= UNCERTAIN * path.may_be_hidden
        marks["elevation_bound"] = AT_MOST * path.may_be_hidden
    return {"clearance": path.clearance, **marks}


def is_in_sight(x: Link, line: LineOfSight) -> Mask:
    return sight(x, line.elevation, line.azimuth).clearance >= 0


def to_real_satellites(x: Link) -> tuple[Any, dict[str, Any]]:
    instant = x.instant if x.has("instant") else x.time
    observer, more = passes.Observer(x.lat, x.lon, x.terminal_height), {}
    if x.setting("highest"):
        in_sight = partial(is_in_sight, x) if x.has("horizon") else None
        state, index = passes.highest(x.setting("elements"), observer, instant, in_sight)
        numbers = np.array(x.setting("satellite_numbers"))
        more["satellite_number"] = shaped_like(numbers[np.nan_to_num(index).astype(int)], index)
    else:
        state = passes.each_state(x.setting("elements"), x.satellite_index, instant)
    line = observer.line_to(state)
    return line, more | {"range_rate": observer.range_rate(state, line)}


@method(
    _look_angles,
    outputs=[
        Output("elevation", "degree", ELEVATION.long_name, DOWN, better="higher"),
        Output("azimuth", "degree", "azimuth, clockwise from north", DOWN),
        Output("range", "km", "distance to the satellite", DOWN),
        Output(
            "polarization_skew",
            "degree",
            "turn of a linear polarization, clockwise from behind the dish",
            "Only for a geostationary satellite.",
        ),
        Output("range_rate", "km s-1", "rate at which the range grows", f"Only with tle. {DOWN}"),
        Output(
            "satellite_number",
            "1",
            "place of the highest satellite in its file, from 1",
            f"Only with highest. {DOWN}",
        ),
        *with_comment(f"Only with horizon. {DOWN}", CLEARANCE),
    ],
    references=[],
    parameters=[
        Special(
            "tle",
            "A file of two-line element sets or of OMM. The result gains the dimension "
            "`satellite`.",
            read_fleet,
            picked_satellites,
            names_file=True,
            needs_time=True,
        ),
        Special(
            "time",
            "Dates and times, in UTC unless they have a time zone. The default is the places' own.",
            read_instants,
            pattern=ONE_TIME,
            examples=("2026-07-15 12:00",),
        ),
        SATELLITE,
        Choice(
            "highest",
            "Whether to give only the highest satellite at each place and time.",
            (False, True),
        ),
        HORIZON,
    ],
    checks=[check(far_from_the_epoch, of_whole=True), check(out_of_orbit, of_whole=True)],
    typical={"satellite_longitude": ...},
    added=["horizon"],
)
def look_angles(
    *,
    satellite_longitude: Values | None = None,
    tle: FilePath | None = None,
    time: Any = None,
    satellite: Any = None,
    highest: bool = False,
    terminal: groups.Terminal,
    horizon: Values | None = None,
) -> xr.Dataset:
    """Direction and distance of a satellite, on the WGS84 ellipsoid.

    The elevation is not refracted, and is negative where the satellite is below the horizon. The
    skew is that of a beam whose vertical polarization lies along the Earth's axis.

    With `tle`, SGP4 places each satellite at each time. The range rate is that seen from a place at
    rest, so it leaves out a track's own speed.

    With `horizon`, `clearance` is negative where a satellite is hidden. `highest` then picks among
    the satellites in sight, and every result is NaN while there is none.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> look = gp.look_angles(london, satellite_longitude=9)
    >>> look["elevation"].values.round(1)
    array([30.5])
    >>> look["azimuth"].values.round(1)
    array([168.4])

    See Also
    --------
    apparent_elevation : The elevation with refraction.
    """
