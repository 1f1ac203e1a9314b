"""The delay of a signal in the troposphere."""

from typing import Any

import numpy as np
import xarray as xr

from geoprop.editions import ByVersion
from geoprop.engine.declaration import Output, Range, Results, Scope, check, with_comment
from geoprop.errors import InputError
from geoprop.itu import SPEED_OF_LIGHT, geodesy, p453
from geoprop.itu.p834 import delay
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.paths import zenith_delays as zenith
from geoprop.methods.paths.profile_delay import PROFILE, has_profile
from geoprop.methods.registry import method
from geoprop.methods.weather_checks import AT_THE_SURFACE
from geoprop.numerics import Array, sin_degrees
from geoprop.parameters.kinds import Choice, Interval, Values
from geoprop.parameters.vocabulary import PRESSURE

PARTS = [
    Output("hydrostatic_delay", "m", "hydrostatic delay"),
    Output("wet_delay", "m", "wet delay"),
    Output("delay_time", "s", "tropospheric delay in time"),
]
LOWEST_ELEVATION = 3.0
MEASURED_PRESSURE = PRESSURE.but(
    description="Total air pressure measured at the station. The default is from P.834's seasonal "
    "maps."
)


def with_parts(name: str, hydrostatic: Array, wet: Array) -> Results:
    length = hydrostatic + wet
    return {
        name: length,
        "hydrostatic_delay": hydrostatic,
        "wet_delay": wet,
        "delay_time": length / SPEED_OF_LIGHT,
    }


@Scope(["P.834 section 6"], [Range("elevation", Interval(10, 90))])
def by_cosecant(x: Link, hydrostatic: Array, wet: Array) -> tuple[Array, Array]:
    return delay.cosecant_law(hydrostatic, x.elevation), delay.cosecant_law(wet, x.elevation)


def mapping_factors(x: Link, sine: Array) -> tuple[Array, Array]:
    """Return P.834-9's hydrostatic and wet mapping factors, at the sine of the elevation."""
    day = x.day_of_year
    a_hydrostatic, a_wet = (
        x.climate.mapping_coefficient(part, day) for part in ("hydrostatic", "wet")
    )
    return (
        delay.continued_fraction(sine, a_hydrostatic, *delay.hydrostatic_b_and_c(x.lat, day)),
        delay.continued_fraction(sine, a_wet, *delay.WET_B_AND_C),
    )


def by_mapping_functions(x: Link, hydrostatic: Array, wet: Array) -> tuple[Array, Array]:
    factors = mapping_factors(x, sin_degrees(x.elevation))
    return hydrostatic * factors[0], wet * factors[1]


MAPPINGS = ByVersion("P.834", {5: by_cosecant, 9: by_mapping_functions})


def with_height_term(x: Link, hydrostatic: Array, wet: Array) -> Results:
    """Return the slant delays and their mapping factors, from the delays at the zenith."""
    factors = (np.ones(1), np.ones(1))
    # A sounding needs no date for the zenith.
    if x.has("day_of_year") or x.chose("elevation", "incidence", "satellite_longitude"):
        x.cite("Niell (1996)")
        sine = sin_degrees(x.elevation)
        factors = mapping_factors(x, sine)
        # The term is fitted on the ground, so an aircraft's height does not enter it.
        factors = (factors[0] + geodesy.height_term(sine, x.station_height), factors[1])
    slant = with_parts("tropospheric_delay", hydrostatic * factors[0], wet * factors[1])
    return {**slant, "hydrostatic_mapping": factors[0], "wet_mapping": factors[1]}


def _tropospheric_delay(x: Link) -> Results:
    for name in ("incidence", "zenith_delay"):  # so that a column of that name is reported
        x.note(name)
    if x.has("zenith_delay"):
        return with_height_term(x, *zenith.measured(x))
    if has_profile(x):
        return with_height_term(x, *zenith.through_profile(x))
    if x.setting("model") == "refined":
        return with_height_term(x, *zenith.refined(x))
    delays = zenith.seasonal(x)
    if (x.elevation == 90).all():  # where every mapping is 1
        return with_parts("tropospheric_delay", *delays)
    return with_parts("tropospheric_delay", *x.by_version(MAPPINGS)(x, *delays))


def incidence_of_a_slip(x: Link) -> str | None:
    [angles] = x.among_wanted(x.as_given("incidence"))
    if angles.size and angles.min() > 90 - LOWEST_ELEVATION:
        raise InputError(
            f"incidence is {angles.min():g} degrees, but the delay is defined only up to "
            f"{90 - LOWEST_ELEVATION:g}, so every result would be NaN. It is 0 at the zenith."
        )
    if angles.size and 0 < angles.max() <= np.pi / 2:
        return "incidence is in degrees, so the path is nearly vertical. Is it in radians?"
    return None


@method(
    _tropospheric_delay,
    outputs=[
        Output("tropospheric_delay", "m", "tropospheric delay"),
        *PARTS,
        *with_comment(
            'Only with `profile`, `zenith_delay` or model="refined".',
            Output("hydrostatic_mapping", "1", "ratio of slant to zenith hydrostatic delay"),
            Output("wet_mapping", "1", "ratio of slant to zenith wet delay"),
        ),
    ],
    references=["P.834 section 6"],
    parameters=[
        MEASURED_PRESSURE,
        PROFILE,
        Choice(
            "model",
            "The seasonal model: P.834 as ITU gives it, or geoprop's own refinement of it.",
            ("itu", "refined"),
        ),
    ],
    lowest_elevation=LOWEST_ELEVATION,
    checks=[AT_THE_SURFACE, check(incidence_of_a_slip, of_whole=True)],
    added=["incidence", "model", "zenith_delay"],
    typical={"day_of_year": ...},
)
def tropospheric_delay(
    *,
    time: Any = None,
    day_of_year: Values | None = None,
    pointing: groups.ZenithByDefault,
    incidence: Values | None = None,
    terminal: groups.Terminal,
    pressure: Values | None = None,
    temperature: Values | None = None,
    humidity: groups.Humidity,
    weather_height: Values | None = None,
    model: str = "itu",
    profile: Any = None,
    zenith_delay: Values | None = None,
) -> xr.Dataset:
    """Excess path length through the troposphere, from seasonal maps, a profile or a measurement.

    By default it is P.834's seasonal delay. Its wet part is lower on average than radiosondes
    measure, and exactly 0 in very cold winters. Unless you must follow ITU, use model="refined".
    That is geoprop's own rule: it takes the amount of vapour from P.836 and its season from P.834,
    is never 0, and comes close to GPT3.

    With `profile`, both parts come from your weather model or sounding, at each place's own height
    and time. With `zenith_delay`, the wet part is what the hydrostatic one leaves of it. Neither is
    ITU's method. They and the refined model use P.834-9's mapping functions in every edition, with
    Niell's term for the height of the ground. Otherwise edition 2015 maps by 1 / sin(elevation),
    which it states from 10 degrees up.

    A measured pressure replaces that of the maps or the profile. A measured humidity serves only
    ITU's model, and does not cure its bias; `temperature` serves to convert it. Weather that has a
    time coordinate needs no `time`.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> delay = gp.tropospheric_delay(london, time="2025-07-01", elevation=30)
    >>> delay["tropospheric_delay"].values.round(2)
    array([4.83])

    See Also
    --------
    surface_weather_delay : The delay from the weather at the surface alone.
    precipitable_water : The vapour that a measured zenith delay implies.
    optical_delay : The delay of a laser pulse.
    """


def _precipitable_water(x: Link) -> Results:
    hydrostatic, wet = zenith.measured(x)
    mean_temperature = zenith.mean_temperature(x, x.station_height)
    return {
        "precipitable_water": wet / geodesy.delay_per_vapour(mean_temperature),
        "hydrostatic_delay": hydrostatic,
        "wet_delay": wet,
        "vapour_temperature": mean_temperature,
    }


@method(
    _precipitable_water,
    outputs=[
        Output(
            "precipitable_water",
            "kg m-2",
            "precipitable water",
            "It is negative, with a warning, where `zenith_delay` is below the hydrostatic delay.",
        ),
        *PARTS[:2],
        Output("vapour_temperature", "K", "mean temperature of the vapour"),
    ],
    references=["Bevis et al. (1994)", "P.834 section 6"],
    parameters=[MEASURED_PRESSURE],
    checks=[AT_THE_SURFACE],
    typical={"day_of_year": ..., "station_height": 0, "pressure": 1013},
)
def precipitable_water(
    *,
    zenith_delay: Values,
    time: Any = None,
    day_of_year: Values | None = None,
    station: groups.Station,
    pressure: Values | None = None,
    temperature: Values | None = None,
    weather_height: Values | None = None,
) -> xr.Dataset:
    """Water vapour in the column above a station, from its measured total delay at the zenith.

    This is not ITU's method. Saastamoinen's hydrostatic delay is subtracted, and the rest is
    converted at the vapour's mean temperature in P.834's seasonal maps. Give the station's
    `pressure`: each hPa of error is 0.35 kg/m². `temperature` serves only to carry that pressure
    from a `weather_height`.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> water = gp.precipitable_water(london, time="2025-07-01", zenith_delay=2.41, pressure=1009)
    >>> water["precipitable_water"].values.round(1)
    array([18.1])

    See Also
    --------
    tropospheric_delay : The same measurement, mapped to any elevation.
    vapour_content : The statistics of the same quantity, from ITU's maps.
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
