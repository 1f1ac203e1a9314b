"""The climate maps, sampled anywhere."""

import xarray as xr

from geoprop.editions import LEVELS
from geoprop.engine.declaration import Output, Range, Results, steady
from geoprop.errors import InputError
from geoprop.itu import p837
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.registry import MAP_LEVELS, annual_range, as_annual, method
from geoprop.parameters.kinds import Interval, Values
from geoprop.parameters.vocabulary import EXCEEDANCE


@method(
    outputs=[Output("station_height", "km", "surface height above mean sea level")],
    references=["P.1511"],
)
def station_height() -> xr.Dataset:
    """Height of the ground above mean sea level, interpolated bicubically.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> ground = gp.station_height(london)
    >>> ground["station_height"].values.round(3)
    array([0.031])

    See Also
    --------
    rain_height : The height up to which rain attenuates.
    """


@method(
    outputs=[Output("geoid_undulation", "m", "height of mean sea level above the ellipsoid")],
    references=["P.1511-2"],
)
def geoid_undulation() -> xr.Dataset:
    """Height of mean sea level (the EGM2008 geoid) above the WGS84 ellipsoid.

    A GNSS receiver's height less this is the height above sea level. Every method that takes
    `station_height` makes that correction itself if you give `ellipsoidal_height`.

    Examples
    --------
    >>> gp.geoid_undulation(gp.sites(51.5, -0.14))["geoid_undulation"].values.round(2)
    array([46.07])

    See Also
    --------
    station_height : The height of the ground above mean sea level.
    """


def _rain_rate(x: Link) -> Results:
    return {"rain_rate": x.climate.rain().rate(x.annual_exceedance)}


@method(_rain_rate, outputs=[Output("rain_rate", "mm h-1", "rain rate")], references=["P.837"])
def rain_rate(*, exceedance: Values = 0.01, period: str = "year") -> xr.Dataset:
    """One-minute rain rate exceeded for a percentage of time.

    It is exactly 0 for percentages beyond the probability of rain.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> rain = gp.rain_rate(london, exceedance=0.1)
    >>> rain["rain_rate"].values.round(2)
    array([8.99])

    See Also
    --------
    rain_rate_001 : The rate that the attenuation methods use.
    rain_probability : How often it rains at all.
    """


def _monthly_rain_rate(x: Link) -> Results:
    rain = x.climate.rain()
    if not isinstance(rain, p837.MonthlyRain):
        raise InputError(f'Edition {x.edition.name} has no monthly rain. Use edition="2019".')
    rate, probability = rain.in_month(x.month, x.exceedance)
    return {"monthly_rain_rate": rate, "monthly_rain_probability": probability}


@method(
    _monthly_rain_rate,
    outputs=[
        Output("monthly_rain_rate", "mm h-1", "rain rate in the month"),
        *steady(Output("monthly_rain_probability", "%", "probability of rain in the month")),
    ],
    references=["P.837-8"],
    parameters=[
        EXCEEDANCE.but(description="Percentage of the month for which the rate is passed.")
    ],
)
def monthly_rain_rate(
    *, exceedance: Values = 0.01, month: Values = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)
) -> xr.Dataset:
    """One-minute rain rate exceeded for a percentage of each month, and how often it rains then.

    These are the twelve distributions that make up the annual one, from edition 2019 on. The rate
    is exactly 0 for percentages beyond the month's probability of rain.

    Examples
    --------
    >>> rain = gp.monthly_rain_rate(gp.sites(51.5, -0.14), exceedance=0.1)
    >>> rain["monthly_rain_rate"].sel(month=[1, 7]).values.round(1)
    array([[ 7. ],
           [10.9]])

    See Also
    --------
    rain_rate : The rate for the year, or for the worst month.
    yearly_variability : How the rain varies between years.
    """


@method(
    outputs=[Output("rain_rate_001", "mm h-1", "rain rate exceeded for 0.01 % of the year")],
    references=["P.837"],
)
def rain_rate_001() -> xr.Dataset:
    """The rain rate that the attenuation methods use by default.

    From edition 2019 on it is read from ITU's precomputed map, which `rain_rate` does not use.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> rain = gp.rain_rate_001(london)
    >>> rain["rain_rate_001"].values.round(2)
    array([26.48])

    See Also
    --------
    rain_rate : The rate for any percentage of time.
    rain_attenuation : The attenuation that follows from it.
    """


@method(outputs=[Output("rain_probability", "%", "probability of rain")], references=["P.837"])
def rain_probability() -> xr.Dataset:
    """Percentage of an average year with rain.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> rain = gp.rain_probability(london)
    >>> rain["rain_probability"].values.round(2)
    array([5.36])

    See Also
    --------
    rain_attenuation_probability : How often it rains anywhere on a slant path.
    rain_rate : How hard it rains.
    """


@method(
    outputs=[Output("rain_height", "km", "rain height above mean sea level")], references=["P.839"]
)
def rain_height() -> xr.Dataset:
    """Mean annual rain height: 0.36 km above the 0 degC isotherm.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> rain = gp.rain_height(london)
    >>> rain["rain_height"].values.round(2)
    array([2.45])

    See Also
    --------
    rain_attenuation : The attenuation on the path below this height.
    station_height : The height of the ground.
    """


def _wet_refractivity(x: Link) -> Results:
    x.note_idle_weather()
    if x.has_humidity:
        return {"wet_refractivity": x.wet_refractivity}
    return {"wet_refractivity": x.climate.exceeded("wet_refractivity", x.annual_exceedance)}


@method(
    _wet_refractivity,
    outputs=[Output("wet_refractivity", "1e-6", "wet term of the surface refractivity")],
    references=["P.453"],
    ranges=[
        Range("exceedance", Interval(50, 50), {"P.453": 12}, as_annual, fatal=True),
        annual_range(LEVELS[0], LEVELS[-1]),
    ],
)
def wet_refractivity(
    *, percentage: groups.MedianByDefault, station: groups.Station, weather: groups.Weather
) -> xr.Dataset:
    """N_wet in N units, from the maps or, if a humidity is given, from local weather.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> air = gp.wet_refractivity(london)
    >>> air["wet_refractivity"].values.round(2)
    array([50.39])

    See Also
    --------
    scintillation : The fade that follows from it.
    """


@method(
    outputs=[
        Output(
            "cloud_liquid",
            "kg m-2",
            "columnar content of cloud liquid water",
            "Before edition 2023 it is reduced to 0 degC.",
        )
    ],
    references=["P.840"],
    ranges=MAP_LEVELS,
)
def cloud_liquid(*, percentage: groups.MedianByDefault) -> xr.Dataset:
    """Columnar cloud liquid water exceeded for a percentage of time.

    Edition 2023 gives the true content, and the others the content reduced to 0 degC. Use each only
    with its own edition's `cloud_attenuation`.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> clouds = gp.cloud_liquid(london, exceedance=1)
    >>> clouds["cloud_liquid"].values.round(2)
    array([1.26])

    See Also
    --------
    cloud_attenuation : The attenuation that it causes.
    """
