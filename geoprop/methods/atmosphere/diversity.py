"""Site diversity."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, stated, steady
from geoprop.errors import InputError
from geoprop.geometry.earth import geodesic_distance
from geoprop.geometry.sites import sites
from geoprop.itu import p841
from geoprop.itu.p618 import diversity, lognormal
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.rain import (
    NO_FIT,
    RAIN_ATTENUATION,
    RAIN_FREQUENCIES,
    RAIN_PERCENTAGES,
    fitted_rain,
    known_or_predicted_rain,
)
from geoprop.methods.link import Link
from geoprop.methods.registry import method
from geoprop.parameters.kinds import Special, Values
from geoprop.parameters.vocabulary import LOSS, MARGIN, OWN_TO_PARTNER
from geoprop.readers.angles import parse_point


def read_place(name: str, value: Any) -> dict[str, Any]:
    if isinstance(value, str):
        value = parse_point(value)
    if (
        not isinstance(value, tuple | list | np.ndarray)
        or len(value) != 2
        or not all(map(np.isscalar, value))
    ):
        raise InputError(f"{name} is {repr(value)[:80]}, but must be (latitude, longitude).")
    try:
        place = sites(*value)
    except InputError as error:
        raise InputError(f"{name}: {str(error).removeprefix('Site 1: ')}") from None
    return {f"{name}_{axis}": xr.DataArray(place[axis].item()) for axis in ("lat", "lon")}


def place_parameter(name: str, subject: str) -> Special:
    return Special(
        name,
        f"{subject}, as (latitude, longitude).",
        partial(read_place, name),
        pattern=r"[-+]?[\d.]+ ?[NS]?, ?[-+]?[\d.]+ ?[EW]?",
        examples=("51.5, -0.14",),
        describe=str,
    )


def partner_link(x: Link) -> Link:
    """Return the same frequency and satellite, from the partner's place and in its own climate."""
    given = {"lat": x.partner_lat, "lon": x.partner_lon}
    given |= {"frequency": x.frequency, "polarization_tilt": x.polarization_tilt}
    given["margin"] = x.partner_margin if x.has("partner_margin") else x.margin
    if x.has("partner_elevation"):
        given["elevation"] = x.partner_elevation
    elif x.has("satellite_longitude"):
        given["satellite_longitude"] = x.satellite_longitude
    else:
        given["elevation"] = x.elevation
    given |= {
        name: getattr(x, f"partner_{name}") for name in OWN_TO_PARTNER if x.has(f"partner_{name}")
    }
    return x.derived(given)


def site(x: Link) -> diversity.Site:
    return diversity.Site(*fitted_rain(x, lognormal.DIVERSITY_PERCENTAGES), x.margin)


def _site_diversity_outage(x: Link) -> Results:
    partner = partner_link(x)
    first, second = site(x), site(partner)
    separation = geodesic_distance(x.lat, x.lon, partner.lat, partner.lon)
    hidden = 0 * partner.elevation  # NaN if the partner cannot see the satellite
    outages = {
        "site_diversity_outage": diversity.joint_outage(first, second, separation) + hidden,
        "single_site_outage": first.outage,
        "partner_outage": second.outage + hidden,
    }
    if x.worst_month:
        x.cite("P.841")
        outages = {name: p841.worst_month(outage) for name, outage in outages.items()}
    return outages | {
        "separation": separation,
        "mean_ln": first.attenuation.mean,
        "sigma_ln": first.attenuation.deviation,
        "partner_mean_ln": second.attenuation.mean,
        "partner_sigma_ln": second.attenuation.deviation,
    }


HIDDEN = "NaN if the partner's elevation is below 0."
POSITIVE_MARGIN = MARGIN.but(possible=LOSS, description="Rain attenuation that the link can bear.")


@method(
    _site_diversity_outage,
    outputs=[
        Output("site_diversity_outage", "%", "percentage of time that both sites are out", HIDDEN),
        Output("single_site_outage", "%", "percentage of time that this site is out"),
        Output("partner_outage", "%", "percentage of time that the partner is out", HIDDEN),
        *steady(
            Output("separation", "km", "geodesic distance to the partner"),
            Output("mean_ln", "1", "mean of ln A in rain", NO_FIT),
            Output("sigma_ln", "1", "standard deviation of ln A in rain", NO_FIT),
            Output("partner_mean_ln", "1", "mean of ln A at the partner", NO_FIT),
            Output("partner_sigma_ln", "1", "standard deviation of ln A at the partner", NO_FIT),
        ),
    ],
    references=["P.618 section 2.2.4.1"],
    ranges=[RAIN_FREQUENCIES],
    parameters=[place_parameter("partner", "The other site"), POSITIVE_MARGIN],
    lowest_elevation=0,
    typical={"partner": "41.9,12.5"},
)
def site_diversity_outage(
    *,
    partner: tuple[float, float],
    frequency: Values,
    margin: Values,
    pointing: groups.Pointing,
    partner_margin: Values | None = None,
    partner_elevation: Values | None = None,
    period: str = "year",
    polarization: groups.Polarization,
    station: groups.Station,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
    partner_station_height: Values | None = None,
    partner_rain_rate_001: Values | None = None,
    partner_rain_height: Values | None = None,
    partner_rain_probability: Values | None = None,
    fit: str = "smooth",
) -> xr.Dataset:
    """Percentage of time that rain exceeds the margins at a place and at its partner together.

    Over a grid, it shows where a second gateway is worth building. It is 0 where either site has
    too little rain to fit a distribution to.

    Examples
    --------
    >>> miami = gp.sites(25.768, -80.205)
    >>> pair = gp.site_diversity_outage(
    ...     miami, partner=(25.463, -80.486), frequency=14.5, margin=9, elevation=52.4,
    ...     polarization_tilt=0,
    ... )
    >>> pair["single_site_outage"].values.round(3)
    array([0.049])
    >>> pair["site_diversity_outage"].values.round(4)
    array([0.001])

    See Also
    --------
    diversity_gain : A simpler estimate in dB, for sites within 20 km.
    availability : One site, with gases, clouds and scintillation too.
    """


def _diversity_gain(x: Link) -> Results:
    attenuation = known_or_predicted_rain(x)
    gain = diversity.gain(attenuation, x.separation, x.frequency, x.elevation, x.baseline_angle)
    return {"diversity_gain": gain, "rain_attenuation": attenuation}


@method(
    _diversity_gain,
    outputs=[
        Output("diversity_gain", "dB", "diversity gain", better="higher", percentile="none"),
        RAIN_ATTENUATION,
    ],
    references=["P.618 section 2.2.4.2"],
    ranges=[stated("separation", 0, 20), RAIN_FREQUENCIES, RAIN_PERCENTAGES],
    lowest_elevation=0,
    typical={"exceedance": ...},
)
def diversity_gain(
    *,
    separation: Values,
    baseline_angle: Values,
    frequency: Values,
    pointing: groups.Pointing,
    rain_attenuation: Values | None = None,
    exceedance: Values | None = None,
    period: str = "year",
    polarization: groups.Polarization,
    station: groups.StationInRain,
) -> xr.Dataset:
    """How much a second site within 20 km lowers the rain attenuation.

    Give the `rain_attenuation` at one site, or the `exceedance` to predict it for.

    Examples
    --------
    >>> gain = gp.diversity_gain(
    ...     separation=[1, 10], baseline_angle=0, frequency=14.25, elevation=31.077,
    ...     rain_attenuation=6.728,
    ... )
    >>> gain["diversity_gain"].values.round(2)
    array([0.88, 3.32])

    See Also
    --------
    site_diversity_outage : The joint outage of two sites, each in its own climate.
    """
