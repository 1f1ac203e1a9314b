"""Clouds, the total attenuation, and the sky's noise."""

import numpy as np
import xarray as xr

from geoprop.editions import ByVersion
from geoprop.engine.declaration import (
    Output,
    Results,
    Scope,
    at_exceedance,
    stated,
    steady,
    with_comment,
)
from geoprop.itu import p840, p2041
from geoprop.itu.p618 import total
from geoprop.itu.p618.scintillation import time_factor
from geoprop.itu.p618.total import rain_term
from geoprop.itu.p676 import paths
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.gas import GAS_ATTENUATION
from geoprop.methods.atmosphere.omissions import path_scintillation
from geoprop.methods.atmosphere.rain import RAIN_ATTENUATION, RAIN_FREQUENCIES, rain_curve
from geoprop.methods.atmosphere.scintillation import SCINTILLATION, SCINTILLATION_FREQUENCIES
from geoprop.methods.atmosphere.sky_noise import radiating
from geoprop.methods.atmosphere.zenith import zenith_gas
from geoprop.methods.link import Link
from geoprop.methods.registry import BEFORE_2023, MAP_LEVELS, ONLY_2023, annual_range, method
from geoprop.methods.weather_checks import UNDER_THE_CLOUDS
from geoprop.numerics import Array, collapse
from geoprop.parameters.kinds import Choice, Values

CLOUD_ATTENUATION = Output("cloud_attenuation", "dB", "cloud attenuation")
CLOUD_FREQUENCIES = [
    stated("frequency", 0, 200, edition=BEFORE_2023),
    stated("frequency", 1, 200, edition="2023"),
]
CLOUD_FIT = with_comment(
    'Only with model="lognormal". The logarithm\'s two are NaN where there is next to no cloud.',
    Output("log_mean", "1", "mean of the logarithm of the liquid water"),
    Output("log_deviation", "1", "standard deviation of that logarithm"),
    Output("cloud_probability", "%", "probability of liquid cloud"),
)
# Whether the maps hold the true liquid water, and not that reduced to 0 degC
HAS_TRUE_LIQUID = ByVersion("P.840", {6: False, 8: False, 9: True})
TOTAL_PERCENTAGES = annual_range(0.001, 50)


@Scope(["P.840"], CLOUD_FREQUENCIES, lowest_elevation=5, checks=[UNDER_THE_CLOUDS])
def cloud(x: Link, liquid: Array) -> Array:
    if x.flies:
        liquid = liquid * p2041.cloud_share(x.terminal_height, x.rain_height)
    if x.by_version(HAS_TRUE_LIQUID):
        return paths.slant_path(p840.mass_absorption(x.frequency), x.elevation) * liquid
    return p840.slant_attenuation(x.frequency, liquid, x.elevation)


@Scope(["P.618 section 2.5"], [TOTAL_PERCENTAGES])
def gas_and_cloud(x: Link, exceedance: Array) -> tuple[Array, Array]:
    """Return the total's gas and cloud [dB], which stop growing below the edition's floor."""
    floored = total.clear_air_exceedance(exceedance, x.edition.clear_air_floor)
    held = x.replace(annual_exceedance=collapse(floored), elevation=x.elevation)
    dry, vapour = zenith_gas(held)
    return paths.slant_path(dry + vapour, x.elevation), cloud(held, held.cloud_liquid)


def _cloud_attenuation(x: Link) -> Results:
    is_fitted, results = x.has("model") and x.setting("model") == "lognormal", {}
    if x.by_version(HAS_TRUE_LIQUID):
        results = {one.name: getattr(x, one.name) for one in CLOUD_FIT if is_fitted}
        results["mass_absorption"] = p840.mass_absorption(x.frequency)
    elif is_fitted:
        raise x.needs_edition_2023("model 'lognormal'")
    liquid = (
        p840.lognormal_liquid(x.annual_exceedance, x.log_mean, x.log_deviation, x.cloud_probability)
        if is_fitted
        else x.cloud_liquid
    )
    return {"cloud_attenuation": cloud(x, liquid), **results}


@method(
    _cloud_attenuation,
    outputs=[
        CLOUD_ATTENUATION,
        *steady(
            Output(
                "mass_absorption", "dB m2 kg-1", "zenith attenuation per unit of liquid", ONLY_2023
            ),
            *CLOUD_FIT,
        ),
    ],
    parameters=[
        Choice(
            "model",
            "Whether the liquid water comes from the maps of its statistics, as it does by "
            "default, "
            "or from edition 2023's log-normal fit to them.",
            ("statistical", "lognormal"),
        )
    ],
    references=["P.840"],
    ranges=[*CLOUD_FREQUENCIES, *MAP_LEVELS],
    lowest_elevation=5,
    typical={"exceedance": ...},
)
def cloud_attenuation(
    *,
    frequency: Values,
    exceedance: Values | None = None,
    pointing: groups.Pointing,
    period: str = "year",
    cloud_liquid: Values | None = None,
    terminal: groups.Terminal,
    rain_height: Values | None = None,
    model: str | None = None,
    log_mean: Values | None = None,
    log_deviation: Values | None = None,
    cloud_probability: Values | None = None,
) -> xr.Dataset:
    """Attenuation by clouds exceeded for a percentage of time, from 5 degrees up.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.cloud_attenuation(london, frequency=14.25, elevation=31.077, exceedance=1)
    >>> loss["cloud_attenuation"].values.round(3)
    array([0.455])

    See Also
    --------
    cloud_liquid : The liquid water that causes it.
    total_attenuation : With gases, rain and scintillation.
    """


def _total_attenuation(x: Link) -> Results:
    exceedance = x.annual_exceedance
    gas, clouds = gas_and_cloud(x, exceedance)
    rain = rain_term(rain_curve(x), exceedance)
    scintillation = path_scintillation(x) * time_factor(exceedance)
    return {
        "total_attenuation": total.combine(gas, clouds, rain, scintillation),
        "gas_attenuation": gas,
        "cloud_attenuation": clouds,
        "rain_attenuation": rain,
        "scintillation": scintillation,
    }


@method(
    _total_attenuation,
    outputs=[
        Output("total_attenuation", "dB", "total attenuation"),
        *at_exceedance(GAS_ATTENUATION, CLOUD_ATTENUATION),  # they stop growing at a floor
        RAIN_ATTENUATION,
        SCINTILLATION,
    ],
    references=["P.618 section 2.5"],
    ranges=[SCINTILLATION_FREQUENCIES, TOTAL_PERCENTAGES],
    lowest_elevation=5,
)
def total_attenuation(
    *,
    frequency: Values,
    exceedance: Values,
    pointing: groups.Pointing,
    antenna_diameter: Values,
    antenna_efficiency: Values = 0.5,
    period: str = "year",
    polarization: groups.Polarization,
    climate: groups.OwnClimate,
) -> xr.Dataset:
    """Attenuation by gases, clouds, rain and scintillation together, from 5 degrees up.

    The components are those that enter the total: below 1 %, gas and cloud keep their values at
    1 %, and above 5 % rain is 0. In edition 2023 they keep their values at 5 %, and the gas is
    that of the statistical form. The ionosphere is not counted, and a warning says so where it
    matters: below 3 GHz, and up to 6 GHz within 35 degrees of the equator.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.total_attenuation(
    ...     london, frequency=14.25, elevation=31.077, exceedance=0.1, antenna_diameter=1,
    ...     antenna_efficiency=0.65, polarization_tilt=0,
    ... )
    >>> loss["total_attenuation"].values.round(2)
    array([2.9])

    See Also
    --------
    availability : The reverse, from a margin to a percentage of time.
    rain_attenuation : Rain alone, down to the horizon.
    sky_noise_temperature : The noise that comes with the attenuation.
    """


def _sky_noise_temperature(x: Link) -> Results:
    if x.has("attenuation"):
        clear, rain = x.attenuation, np.zeros(1)
    else:
        gas, clouds = gas_and_cloud(x, x.annual_exceedance)
        clear, rain = gas + clouds, rain_term(rain_curve(x), x.annual_exceedance)
    attenuation, (temperature, spares_rain) = clear + rain, radiating(x)
    if spares_rain:
        noise = total.sky_noise_under_rain(clear, rain, temperature)
    else:
        noise = total.sky_noise_temperature(attenuation, temperature)
    return {"sky_noise_temperature": noise, "attenuation": attenuation}


@method(
    _sky_noise_temperature,
    outputs=[
        Output("sky_noise_temperature", "K", "sky noise temperature"),
        Output("attenuation", "dB", "attenuation by gases, clouds and rain"),
    ],
    references=["P.618 section 3"],
    ranges=[RAIN_FREQUENCIES, TOTAL_PERCENTAGES],
    lowest_elevation=5,
    typical={"frequency": ..., "exceedance": ...},
)
def sky_noise_temperature(
    *,
    attenuation: Values | None = None,
    radiating_temperature: Values | None = None,
    frequency: Values | None = None,
    exceedance: Values | None = None,
    pointing: groups.Pointing,
    period: str = "year",
    polarization: groups.Polarization,
    terminal: groups.TerminalInRain,
    air: groups.Air,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    weather_height: Values | None = None,
    means: groups.MeanWeather,
) -> xr.Dataset:
    """Noise temperature of the sky, from a known attenuation or that exceeded on a path.

    A surface `temperature` sets the radiating temperature of gases and clouds only. Rain radiates
    at 275 K, as a layer below them, which is geoprop's own rule. A known `attenuation` does not
    tell how much of it is rain, so all of it then counts as gases and clouds, with a warning above
    3 dB. Galactic noise is not counted, and a warning says so below 2 GHz.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> sky = gp.sky_noise_temperature(london, frequency=20, elevation=30, exceedance=0.1)
    >>> sky["sky_noise_temperature"].values.round(1)
    array([209.6])

    See Also
    --------
    total_attenuation : The attenuation on the same path, with scintillation.
    """
