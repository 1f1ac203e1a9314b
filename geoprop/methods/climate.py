"""The climate maps, sampled anywhere."""

import xarray as xr

from geoprop.editions import Edition
from geoprop.engine.declaration import Output, Range, Results
from geoprop.engine.parameters import Interval, Values
from geoprop.engine.places import Where
from geoprop.engine.vocabulary import Period
from geoprop.methods.link import Link
from geoprop.methods.registry import MAP_LEVELS, as_annual, method

__all__ = [
    "cloud_liquid",
    "rain_height",
    "rain_probability",
    "rain_rate",
    "rain_rate_001",
    "station_height",
    "surface_temperature",
    "vapour_content",
    "vapour_density",
    "wet_refractivity",
]


def _station_height(x: Link) -> Results:
    return {"station_height": x.station_height}


@method(
    _station_height,
    outputs=[Output("station_height", "km", "surface height above mean sea level")],
    references=["P.1511"],
)
def station_height(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Height of the ground above mean sea level, interpolated bicubically."""


def _surface_temperature(x: Link) -> Results:
    return {"surface_temperature": x.temperature}


@method(
    _surface_temperature,
    outputs=[Output("surface_temperature", "K", "annual mean surface temperature")],
    references=["P.1510"],
)
def surface_temperature(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Annual mean temperature 2 m above the ground."""


def _rain_rate(x: Link) -> Results:
    return {"rain_rate": x.climate.rain().rate(x.annual_exceedance)}


@method(_rain_rate, outputs=[Output("rain_rate", "mm h-1", "rain rate")], references=["P.837"])
def rain_rate(
    where: Where = None,
    *,
    exceedance: Values = 0.01,
    period: Period = "year",
    edition: Edition = "2019",
) -> xr.Dataset:
    """One-minute rain rate exceeded for a percentage of time.

    It is exactly 0 for percentages beyond the probability of rain.
    """


def _rain_rate_001(x: Link) -> Results:
    return {"rain_rate_001": x.rain_rate_001}


@method(
    _rain_rate_001,
    outputs=[Output("rain_rate_001", "mm h-1", "rain rate exceeded for 0.01 % of the year")],
    references=["P.837"],
)
def rain_rate_001(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The rain rate that the attenuation methods use by default.

    Edition 2019 reads it from ITU's precomputed map, which `rain_rate` does not use.
    """


def _rain_probability(x: Link) -> Results:
    return {"rain_probability": x.rain_probability}


@method(
    _rain_probability,
    outputs=[Output("rain_probability", "%", "probability of rain")],
    references=["P.837"],
)
def rain_probability(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of an average year with rain."""


def _rain_height(x: Link) -> Results:
    return {"rain_height": x.rain_height}


@method(
    _rain_height,
    outputs=[Output("rain_height", "km", "rain height above mean sea level")],
    references=["P.839"],
)
def rain_height(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Mean annual rain height: 0.36 km above the 0 degC isotherm."""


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
        MAP_LEVELS,
    ],
)
def wet_refractivity(
    where: Where = None,
    *,
    exceedance: Values = 50,
    period: Period = "year",
    station_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """N_wet in N units, from the maps or, if a humidity is given, from local weather."""


def _vapour_density(x: Link) -> Results:
    return {"vapour_density": x.vapour_density}


@method(
    _vapour_density,
    outputs=[Output("vapour_density", "g m-3", "surface water vapour density")],
    references=["P.836"],
    ranges=[MAP_LEVELS],
)
def vapour_density(
    where: Where = None,
    *,
    exceedance: Values = 50,
    period: Period = "year",
    station_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Surface water vapour density exceeded for a percentage of time, at the station's height."""


def _vapour_content(x: Link) -> Results:
    return {"vapour_content": x.vapour_content}


@method(
    _vapour_content,
    outputs=[Output("vapour_content", "kg m-2", "columnar water vapour content")],
    references=["P.836"],
    ranges=[MAP_LEVELS],
)
def vapour_content(
    where: Where = None,
    *,
    exceedance: Values = 50,
    period: Period = "year",
    station_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Columnar water vapour exceeded for a percentage of time, above the station's height."""


def _cloud_liquid(x: Link) -> Results:
    return {"cloud_liquid": x.cloud_liquid}


@method(
    _cloud_liquid,
    outputs=[Output("cloud_liquid", "kg m-2", "columnar content of reduced cloud liquid water")],
    references=["P.840"],
    ranges=[MAP_LEVELS],
)
def cloud_liquid(
    where: Where = None,
    *,
    exceedance: Values = 50,
    period: Period = "year",
    edition: Edition = "2019",
) -> xr.Dataset:
    """Columnar cloud liquid water, reduced to 0 degC, exceeded for a percentage of time."""
