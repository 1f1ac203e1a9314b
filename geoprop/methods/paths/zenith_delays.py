"""The hydrostatic and the wet delay at the zenith [m], from each source that gives them."""

import numpy as np

from geoprop.engine.declaration import Scope, check
from geoprop.errors import InputError, listed
from geoprop.itu import geodesy, p2041
from geoprop.itu.p676.paths import VAPOUR_SCALE_HEIGHT
from geoprop.methods.link import HUMIDITIES, Link
from geoprop.methods.paths.profile_delay import has_profile, pressure_and_wet_delay
from geoprop.numerics import Array

Delays = tuple[Array, Array]

MOST_WET_DELAY = 0.55  # m, or about 90 kg m-2 of vapour


def note_idle_weather(x: Link, source: str) -> None:
    """Remark on surface weather that a source of the wet delay leaves without a use."""
    carries_pressure = x.has("pressure") and x.has("weather_height")
    names = HUMIDITIES if carries_pressure else ("temperature", *HUMIDITIES)
    if idle := [name for name in names if x.has(name)]:
        verb = "has" if len(idle) == 1 else "have"
        x.remark(f"{listed(idle)} {verb} no effect, since {source} gives the wet delay.", *idle)


def seasonal_ceiling(x: Link) -> tuple[Array, Array]:
    """Return the highest height up to a terminal's that the maps serve, and the thinning above."""
    height = x.terminal_height
    highest = np.minimum(height, p2041.HIGHEST_SEASONAL)
    here, there = (x.global_atmosphere.pressure_and_temperature(h)[0] for h in (height, highest))
    return highest, here / there


def of_p834(x: Link, vapour_pressure: Array | None) -> Delays:
    """Return P.834's delays. In flight, weather that was measured on the ground scales them."""
    day, ground = x.day_of_year, x.station_height
    pressure = x.pressure if x.has("pressure") else None
    hydrostatic, wet = x.climate.zenith_delays(day, ground, pressure, vapour_pressure)
    if not x.flies:
        return hydrostatic, wet
    highest, thinning = seasonal_ceiling(x)
    dry, humid = x.climate.zenith_delays(day, highest, None, None) * thinning
    if pressure is not None:
        dry = dry * hydrostatic / x.climate.zenith_delays(day, ground, None, None)[0]
    if vapour_pressure is not None:
        humid = wet * p2041.gas_share(x.terminal_height - ground, VAPOUR_SCALE_HEIGHT)
    return dry, humid


def seasonal(x: Link) -> Delays:
    """Return P.834's delays, with whatever weather was measured."""
    if x.has("relative_humidity") and not x.has("temperature"):
        x.remark("relative_humidity is converted at the annual mean temperature. Give the day's.")
    return of_p834(x, x.vapour_pressure if x.has_humidity else None)


def mean_temperature(x: Link, height: Array) -> Array:
    """Return P.834's mean temperature of the vapour above a height [K]."""
    return x.climate.seasonal_weather(x.day_of_year, height)[3]


def refined(x: Link) -> Delays:
    """Return P.834's hydrostatic delay, and the wet delay of P.836's vapour in P.834's season."""
    x.cite("geoprop's own refined wet delay")
    x.cite("Bevis et al. (1994)")
    note_idle_weather(x, "the refined model")
    height, thinning = seasonal_ceiling(x) if x.flies else (x.station_height, np.ones(1))
    vapour = x.climate.mean_vapour_content(height) * x.climate.vapour_season(x.day_of_year)
    wet = vapour * geodesy.delay_per_vapour(mean_temperature(x, height))
    return of_p834(x, None)[0], wet * thinning


def of_pressure(x: Link, pressure: Array, height: Array) -> Array:
    """Return the hydrostatic delay of a pressure [hPa] at a height [km]."""
    x.cite("Saastamoinen (1972)")
    return geodesy.hydrostatic_delay(pressure, x.lat, height)


def through_profile(x: Link) -> Delays:
    """Return the delays of the user's profile. A pressure measured on the ground scales its own."""
    x.cite("geoprop's own integral of a profile")
    x.cite("Bevis et al. (1994)")
    note_idle_weather(x, "profile")
    pressure, wet = pressure_and_wet_delay(x, x.terminal_height)
    if x.has("pressure"):
        aloft = x.has("flight_height")
        on_ground = pressure_and_wet_delay(x, x.station_height)[0] if aloft else pressure
        pressure = x.pressure * (pressure / on_ground)
    return of_pressure(x, pressure, x.terminal_height), wet


def split(x: Link) -> Delays:
    """Return the hydrostatic delay, and what it leaves of the measured total."""
    height = x.station_height
    if x.has("pressure"):
        pressure = x.pressure
    elif has_profile(x):
        pressure = pressure_and_wet_delay(x, height)[0]
    else:
        pressure = x.climate.seasonal_weather(x.day_of_year, height)[0]
    hydrostatic = of_pressure(x, pressure, height)
    return hydrostatic, x.zenith_delay - hydrostatic


def wet_part_out_of_range(x: Link) -> str | None:
    hydrostatic, wet = split(x)
    if found := x.example((wet < 0) | (wet > MOST_WET_DELAY), x.zenith_delay, hydrostatic, wet):
        return (
            "zenith_delay is {:.3f} m and its hydrostatic part {:.3f} m, which leaves a wet delay "
            "of {:.3f} m that no air has. Check it against the station's height and pressure."
        ).format(*found)
    return None


@Scope([], checks=[check(wet_part_out_of_range)])
def measured(x: Link) -> Delays:
    """Return the parts of a measured zenith delay."""
    if x.has("flight_height"):
        raise InputError(
            "zenith_delay is for a station on the ground, so it takes no flight_height."
        )
    note_idle_weather(x, "zenith_delay")
    if not (x.has("pressure") or has_profile(x)):
        x.remark(
            "Without a pressure, zenith_delay is split by the seasonal one, which misplaces about "
            "18 mm of delay, or 3 kg/m² of vapour. Give the station's pressure."
        )
    return split(x)
