"""The delay of a signal in the troposphere."""

from typing import Any

import numpy as np
import xarray as xr

from geoprop.editions import ByVersion
from geoprop.engine.declaration import Output, Range, Results
from geoprop.itu import SPEED_OF_LIGHT, p453, p2041
from geoprop.itu.p676.paths import VAPOUR_SCALE_HEIGHT
from geoprop.itu.p834 import delay
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.registry import method
from geoprop.methods.weather_checks import AT_THE_SURFACE
from geoprop.numerics import Array
from geoprop.parameters.kinds import Choice, Interval, Values
from geoprop.parameters.vocabulary import PRESSURE

PARTS = [
    Output("hydrostatic_delay", "m", "hydrostatic delay"),
    Output("wet_delay", "m", "wet delay"),
    Output("delay_time", "s", "tropospheric delay in time"),
]
LOWEST_ELEVATION = 3.0


def with_parts(name: str, hydrostatic: Array, wet: Array) -> Results:
    length = hydrostatic + wet
    return {
        name: length,
        "hydrostatic_delay": hydrostatic,
        "wet_delay": wet,
        "delay_time": length / SPEED_OF_LIGHT,
    }


def by_cosecant(x: Link, hydrostatic: Array, wet: Array) -> tuple[Array, Array]:
    return delay.cosecant_law(hydrostatic, x.elevation), delay.cosecant_law(wet, x.elevation)


def by_mapping_functions(x: Link, hydrostatic: Array, wet: Array) -> tuple[Array, Array]:
    day, elevation = x.day_of_year, x.elevation
    a_hydrostatic, a_wet = (
        x.climate.mapping_coefficient(part, day) for part in ("hydrostatic", "wet")
    )
    return (
        hydrostatic * delay.hydrostatic_mapping(elevation, a_hydrostatic, x.lat, day),
        wet * delay.wet_mapping(elevation, a_wet),
    )


MAPPINGS = ByVersion("P.834", {5: by_cosecant, 9: by_mapping_functions})


def in_flight(x: Link, hydrostatic: Array, wet: Array) -> tuple[Array, Array]:
    """Return the zenith delays aloft. Weather that was measured on the ground scales them."""
    height, ground = x.terminal_height, x.station_height
    highest = np.minimum(height, p2041.HIGHEST_SEASONAL)
    here, there = (x.global_atmosphere.pressure_and_temperature(h)[0] for h in (height, highest))
    dry, humid = x.climate.zenith_delays(x.day_of_year, highest, None, None) * (here / there)
    if x.has("pressure"):
        dry = dry * hydrostatic / x.climate.zenith_delays(x.day_of_year, ground, None, None)[0]
    return dry, wet * p2041.gas_share(
        height - ground, VAPOUR_SCALE_HEIGHT
    ) if x.has_humidity else humid


def _tropospheric_delay(x: Link) -> Results:
    day, elevation = x.day_of_year, x.elevation
    if x.has("relative_humidity") and not x.has("temperature"):
        x.remark("relative_humidity is converted at the annual mean temperature. Give the day's.")
    hydrostatic, wet = x.climate.zenith_delays(
        day,
        x.station_height,
        x.pressure if x.has("pressure") else None,
        x.vapour_pressure if x.has_humidity else None,
    )
    if x.flies:
        hydrostatic, wet = in_flight(x, hydrostatic, wet)
    if (elevation == 90).all():  # where every mapping is 1
        return with_parts("tropospheric_delay", hydrostatic, wet)
    return with_parts("tropospheric_delay", *x.by_version(MAPPINGS)(x, hydrostatic, wet))


@method(
    _tropospheric_delay,
    outputs=[Output("tropospheric_delay", "m", "tropospheric delay"), *PARTS],
    references=["P.834 section 6"],
    ranges=[Range("elevation", Interval(10, 90), {"P.834": 5})],
    parameters=[
        PRESSURE.but(
            description="Total air pressure measured at the station. The default is from "
            "P.834's seasonal maps."
        )
    ],
    lowest_elevation=LOWEST_ELEVATION,
    checks=[AT_THE_SURFACE],
    typical={"day_of_year": ...},
)
def tropospheric_delay(
    *,
    time: Any = None,
    day_of_year: Values | None = None,
    pointing: groups.ZenithByDefault,
    terminal: groups.Terminal,
    pressure: Values | None = None,
    temperature: Values | None = None,
    humidity: groups.Humidity,
    weather_height: Values | None = None,
) -> xr.Dataset:
    """Excess path length through the troposphere on a given day, from seasonal maps.

    A measured pressure or humidity replaces the seasonal one; `temperature` serves only to
    convert that humidity. Weather that has a time coordinate needs no `time`. Edition 2015 maps
    to the slant path by 1 / sin(elevation), which it states from 10 degrees up.

    The seasonal wet delay is exactly 0 in very cold winters, where P.834's fit of the vapour
    pressure falls below 0. On average it is also lower than radiosondes measure. Give a measured
    humidity if you have one.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> delay = gp.tropospheric_delay(london, time="2025-07-01", elevation=30)
    >>> delay["tropospheric_delay"].values.round(2)
    array([4.83])

    See Also
    --------
    surface_weather_delay : The delay from the weather at the surface alone.
    gas_profile_attenuation : The excess path through a profile of your own.
    """


def _surface_weather_delay(x: Link) -> Results:
    hydrostatic, wet = delay.surface_zenith_delays(
        x.pressure, x.temperature, x.relative_humidity, x.setting("climate")
    )
    refractivity = p453.refractivity(
        x.pressure - x.vapour_pressure, x.vapour_pressure, x.temperature
    )
    # The height only adds to the Earth's radius, and moves the result by parts in ten thousand.
    height = x.station_height if x.has("station_height", "lat") else np.zeros(1)
    mapping = delay.surface_mapping(hydrostatic + wet, refractivity, height, x.elevation)
    return with_parts("surface_weather_delay", hydrostatic * mapping, wet * mapping)


@method(
    _surface_weather_delay,
    outputs=[Output("surface_weather_delay", "m", "tropospheric delay"), *PARTS],
    references=["P.834 section 6", "P.453"],
    parameters=[
        Choice(
            "climate",
            "The station's climate in P.834's Table 2: within 10 km of the sea, inland near the "
            "equator, or anywhere else.",
            tuple(delay.HUMIDITY_FITS),
        )
    ],
    lowest_elevation=LOWEST_ELEVATION,
    checks=[AT_THE_SURFACE],
)
def surface_weather_delay(
    *,
    pointing: groups.ZenithByDefault,
    climate: str = "other",
    station: groups.Station,
    weather: groups.Weather,
) -> xr.Dataset:
    """Excess path length through the troposphere, from the weather at the surface.

    Weather that is not given comes from the annual maps.

    Examples
    --------
    >>> delay = gp.surface_weather_delay(
    ...     elevation=30, pressure=1013, temperature=288, relative_humidity=60
    ... )
    >>> delay["surface_weather_delay"].round(2).item()
    4.78

    See Also
    --------
    tropospheric_delay : The delay from seasonal maps.
    """
