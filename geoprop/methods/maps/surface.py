"""The maps of the weather at the surface, sampled anywhere and at any height."""

import xarray as xr

from geoprop.engine.declaration import Output, Results
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.mapped_weather import MeanAir, RankedAir
from geoprop.methods.link import Link
from geoprop.methods.registry import MAP_LEVELS, method
from geoprop.numerics import Array
from geoprop.parameters.kinds import Choice, Values

STATISTIC = Choice(
    "statistic",
    "The annual statistic to give in place of the value for `exceedance`, in edition 2023.",
    ("mean", "standard_deviation"),
)


def sampled(x: Link, quantity: str) -> Array:
    """Return the mean, unless a percentage of time or another statistic is asked for."""
    air = (RankedAir if x.has("exceedance") else MeanAir).of(x)
    if not isinstance(air, MeanAir):
        if x.has("statistic") or (x.has("exceedance") and "vapour" not in quantity):
            raise x.needs_edition_2023(f"such statistic of the {quantity.replace('_', ' ')}")
        return getattr(x, quantity)
    if x.has("statistic"):
        return air.statistic(quantity, "mean" if x.setting("statistic") == "mean" else "std")
    return air.mapped(quantity)


def _surface_pressure(x: Link) -> Results:
    return {"surface_pressure": sampled(x, "pressure")}


@method(
    _surface_pressure,
    outputs=[Output("surface_pressure", "hPa", "surface total pressure")],
    references=["P.835 section 1"],
    ranges=MAP_LEVELS[1:],
    parameters=[STATISTIC],
)
def surface_pressure(
    *,
    exceedance: Values | None = None,
    period: str = "year",
    statistic: str | None = None,
    station: groups.Station,
) -> xr.Dataset:
    """Total air pressure at the station's height.

    Edition 2023 gives P.2145's annual mean, or the value exceeded for a percentage of time. The
    others have no map, and give the pressure of the reference atmosphere.

    Examples
    --------
    >>> air = gp.surface_pressure(station_height=[0, 5])
    >>> air["surface_pressure"].values.round(1)
    array([1013.2,  540.5])

    See Also
    --------
    surface_temperature : The temperature at the same place.
    reference_atmosphere : The pressure aloft.
    """


def _surface_temperature(x: Link) -> Results:
    return {"surface_temperature": sampled(x, "temperature")}


@method(
    _surface_temperature,
    outputs=[
        Output(
            "surface_temperature",
            "K",
            "surface temperature",
            "NaN too in parts of Antarctica past 90 %, where ITU's maps have no value.",
        )
    ],
    references=["P.1510"],
    ranges=MAP_LEVELS[1:],
    parameters=[STATISTIC],
)
def surface_temperature(
    *,
    exceedance: Values | None = None,
    period: str = "year",
    statistic: str | None = None,
    station: groups.Station,
) -> xr.Dataset:
    """Annual mean temperature 2 m above the ground.

    Edition 2023 takes it from P.2145, at the station's height, and can give the value exceeded for
    a percentage of time instead.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> air = gp.surface_temperature(london)
    >>> air["surface_temperature"].values.round(2)
    array([283.61])

    See Also
    --------
    vapour_density : The humidity at the surface.
    reference_atmosphere : The temperature aloft.
    """


def _vapour_density(x: Link) -> Results:
    return {"vapour_density": sampled(x, "vapour_density")}


@method(
    _vapour_density,
    outputs=[Output("vapour_density", "g m-3", "surface water vapour density")],
    references=["P.836"],
    ranges=MAP_LEVELS,
    parameters=[STATISTIC],
)
def vapour_density(
    *, percentage: groups.MedianByDefault, station: groups.Station, statistic: str | None = None
) -> xr.Dataset:
    """Surface water vapour density exceeded for a percentage of time, at the station's height.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> air = gp.vapour_density(london, exceedance=0.3)
    >>> air["vapour_density"].values.round(2)
    array([14.78])

    See Also
    --------
    vapour_content : The water vapour in the whole column.
    gas_specific_attenuation : The attenuation per km that it causes.
    """


def _vapour_content(x: Link) -> Results:
    return {"vapour_content": sampled(x, "vapour_content")}


@method(
    _vapour_content,
    outputs=[Output("vapour_content", "kg m-2", "columnar water vapour content")],
    references=["P.836"],
    ranges=MAP_LEVELS,
    parameters=[STATISTIC],
)
def vapour_content(
    *, percentage: groups.MedianByDefault, station: groups.Station, statistic: str | None = None
) -> xr.Dataset:
    """Columnar water vapour exceeded for a percentage of time, above the station's height.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> column = gp.vapour_content(london, exceedance=0.3)
    >>> column["vapour_content"].values.round(2)
    array([37.3])

    See Also
    --------
    vapour_density : The water vapour at the surface.
    gas_attenuation : The attenuation that it causes.
    """
