"""Attenuation by rain, and its scaling in frequency."""

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, Scope, stated, steady
from geoprop.errors import InputError
from geoprop.itu import p838
from geoprop.itu.p618 import lognormal, rain, scaling
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.registry import annual_range, method
from geoprop.numerics import Array
from geoprop.parameters.kinds import Quantity, Values, above
from geoprop.parameters.vocabulary import LOSS

RAIN_ATTENUATION = Output("rain_attenuation", "dB", "rain attenuation")
RAIN_FREQUENCIES = stated("frequency", 1, 55)
RAIN_PERCENTAGES = annual_range(0.001, rain.HIGHEST_EXCEEDANCE)


@Scope(["P.618 section 2.2.1.1", "P.838"], [RAIN_FREQUENCIES], lowest_elevation=0)
def rain_curve(x: Link, frequency: Array | None = None) -> rain.RainCurve:
    frequency = x.frequency if frequency is None else frequency
    return rain.rain_curve(
        frequency, x.elevation, x.polarization_tilt, x.latitude, x.rain_depth, x.rain_rate_001
    )


@Scope(["P.618 section 2.2.1.1"], [RAIN_PERCENTAGES])
def predicted_rain(x: Link, frequency: Array | None = None) -> Array:
    return rain_curve(x, frequency).at(x.annual_exceedance)


def known_or_predicted_rain(x: Link, frequency: Array | None = None) -> Array:
    return x.rain_attenuation if x.has("rain_attenuation") else predicted_rain(x, frequency)


def fitted_rain(
    x: Link, percentages: tuple[float, ...], frequency: Array | None = None
) -> tuple[Array, lognormal.LogNormal]:
    """Return the percentage of time with rain attenuation, and its distribution in that time."""
    smooth, probability = x.setting("fit") == "smooth", x.rain_probability
    x.cite_own_rule("log-normal fit", "weights" if smooth else "points for dry places")
    fit = lognormal.fit(rain_curve(x, frequency), probability, percentages, smooth)
    return lognormal.fading_probability(probability) if smooth else probability, fit


def _rain_attenuation(x: Link) -> Results:
    return {
        "rain_attenuation": predicted_rain(x),
        "slant_length": rain.slant_length(x.rain_depth, x.elevation),
    }


@method(
    _rain_attenuation,
    outputs=[
        RAIN_ATTENUATION,
        *steady(Output("slant_length", "km", "path length below the rain height")),
    ],
    references=["P.618 section 2.2.1.1"],
    ranges=[RAIN_FREQUENCIES, RAIN_PERCENTAGES],
    lowest_elevation=0,
)
def rain_attenuation(
    *,
    frequency: Values,
    exceedance: Values,
    pointing: groups.Pointing,
    period: str = "year",
    polarization: groups.Polarization,
    terminal: groups.TerminalInRain,
) -> xr.Dataset:
    """Rain attenuation exceeded for a percentage of time, down to the horizon.

    It is exactly 0 where it does not rain, and for a station above the rain. Below 25 degrees of
    elevation the result jumps at 36 degrees of latitude, north and south, as P.618's formula does.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.rain_attenuation(
    ...     london, frequency=14.25, elevation=31.077, exceedance=0.1, polarization_tilt=0
    ... )
    >>> loss["rain_attenuation"].values.round(2)
    array([2.19])

    See Also
    --------
    total_attenuation : With gases, clouds and scintillation.
    availability : The reverse, from a margin to a percentage of time.
    """


def _rain_specific_attenuation(x: Link) -> Results:
    k, alpha = p838.coefficients(x.frequency, x.elevation, x.polarization_tilt)
    rate = x.rain_rate if x.has("rain_rate") else x.rain_rate_001
    return {
        "rain_specific_attenuation": p838.specific_attenuation(k, alpha, rate),
        "k": k,
        "alpha": alpha,
    }


@method(
    _rain_specific_attenuation,
    outputs=[
        Output("rain_specific_attenuation", "dB km-1", "specific attenuation in rain"),
        Output("k", "dB km-1", "coefficient k: the specific attenuation at 1 mm/h"),
        Output("alpha", "1", "exponent alpha of the rain rate"),
    ],
    references=["P.838"],
    ranges=[stated("frequency", 1, 1000)],
    lowest_elevation=0,
)
def rain_specific_attenuation(
    *,
    frequency: Values,
    rain_rate: Values | None = None,
    pointing: groups.Pointing,
    polarization: groups.Polarization,
) -> xr.Dataset:
    """Attenuation per km in rain of a given rate.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> loss = gp.rain_specific_attenuation(
    ...     frequency=14.25, elevation=31.077, rain_rate=26.48, polarization_tilt=0
    ... )
    >>> loss["rain_specific_attenuation"].round(2).item()
    1.58

    See Also
    --------
    rain_attenuation : The attenuation along a slant path.
    rain_rate : The rain rate at a place.
    """


def _rain_attenuation_probability(x: Link) -> Results:
    slant = rain.slant_length(x.rain_depth, x.elevation)
    probability = rain.attenuation_probability(x.rain_probability, slant, x.elevation)
    return {"rain_attenuation_probability": probability}


@method(
    _rain_attenuation_probability,
    outputs=[Output("rain_attenuation_probability", "%", "probability of rain on the path")],
    references=["P.618 section 2.2.1.2"],
    lowest_elevation=0,
)
def rain_attenuation_probability(
    *,
    pointing: groups.Pointing,
    terminal: groups.Terminal,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
) -> xr.Dataset:
    """Percentage of the year with any rain attenuation on the path.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> chance = gp.rain_attenuation_probability(london, elevation=31.077)
    >>> chance["rain_attenuation_probability"].values.round(2)
    array([7.34])

    See Also
    --------
    rain_probability : How often it rains at the station itself.
    rain_attenuation : The attenuation for a percentage of time.
    """


def _rain_frequency_scaling(x: Link) -> Results:
    known = known_or_predicted_rain(x)
    scaled = scaling.equiprobable(known, x.frequency, x.target_frequency)
    return {"rain_frequency_scaling": scaled, "rain_attenuation": known}


@method(
    _rain_frequency_scaling,
    outputs=[
        Output("rain_frequency_scaling", "dB", "rain attenuation at the target frequency"),
        RAIN_ATTENUATION,
    ],
    references=["P.618 section 2.2.1.3.2"],
    ranges=[stated("frequency", 7, 55), stated("target_frequency", 7, 55), RAIN_PERCENTAGES],
    lowest_elevation=0,
    typical={"exceedance": ...},
)
def rain_frequency_scaling(
    *,
    frequency: Values,
    target_frequency: Values,
    rain_attenuation: Values | None = None,
    exceedance: Values | None = None,
    pointing: groups.Pointing,
    period: str = "year",
    polarization: groups.Polarization,
    station: groups.StationInRain,
) -> xr.Dataset:
    """Rain attenuation at another frequency that is exceeded equally often.

    Give the `rain_attenuation` at `frequency`, or the `exceedance` and the path to predict it for.

    Examples
    --------
    >>> uplink = gp.rain_frequency_scaling(rain_attenuation=5, frequency=20, target_frequency=30)
    >>> uplink["rain_frequency_scaling"].round(2).item()
    9.91

    See Also
    --------
    conditional_rain_scaling : The attenuation at the same moment, with its scatter.
    rain_attenuation : A prediction from the climate at either frequency.
    """


def _conditional_rain_scaling(x: Link) -> Results:
    if x.has("threshold") == x.has("risk"):
        raise InputError("conditional_rain_scaling needs either threshold or risk.")
    known, target = (
        fitted_rain(x, lognormal.SCALING_PERCENTAGES, frequency)[1]
        for frequency in (x.frequency, x.target_frequency)
    )
    ratio = np.where(x.target_frequency > x.frequency, x.target_frequency / x.frequency, np.nan)
    distribution = scaling.conditional(x.rain_attenuation, known, target, ratio)
    if x.has("threshold"):
        answer = {"risk": scaling.risk(distribution, x.threshold)}
    else:
        answer = {"threshold": scaling.threshold(distribution, x.risk)}
    return answer | {
        "mean_ln": known.mean,
        "sigma_ln": known.deviation,
        "target_mean_ln": target.mean,
        "target_sigma_ln": target.deviation,
    }


NO_FIT = "NaN where it rains too little to fit a log-normal distribution."
NO_ANSWER = f"{NO_FIT} Also NaN unless the ratio of the frequencies is between 1 and 19.4."


@method(
    _conditional_rain_scaling,
    outputs=[
        Output("risk", "%", "probability that the threshold is exceeded", NO_ANSWER),
        Output("threshold", "dB", "rain attenuation exceeded with the given risk", NO_ANSWER),
        Output("mean_ln", "1", "mean of ln A in rain", NO_FIT),
        Output("sigma_ln", "1", "standard deviation of ln A in rain", NO_FIT),
        Output("target_mean_ln", "1", "mean of ln A at the target frequency", NO_FIT),
        Output(
            "target_sigma_ln", "1", "standard deviation of ln A at the target frequency", NO_FIT
        ),
    ],
    references=["P.618 section 2.2.1.3.1"],
    ranges=[RAIN_FREQUENCIES, stated("target_frequency", 1, 55)],
    parameters=[
        Quantity("rain_attenuation", "dB", "The attenuation now seen at `frequency`.", LOSS),
        Quantity("threshold", "dB", "An attenuation at the target frequency.", above(0, 1000)),
    ],
    ordered=[("frequency", "target_frequency")],
    lowest_elevation=0,
    typical={"rain_attenuation": 5, "risk": ...},
)
def conditional_rain_scaling(
    *,
    frequency: Values,
    target_frequency: Values,
    rain_attenuation: Values,
    threshold: Values | None = None,
    risk: Values | None = None,
    pointing: groups.Pointing,
    polarization: groups.Polarization,
    station: groups.StationInRain,
    rain_probability: Values | None = None,
    fit: str = "smooth",
) -> xr.Dataset:
    """Rain attenuation at a higher frequency, given the one now seen at a lower.

    With `threshold` it gives the `risk` of exceeding it; with `risk`, the `threshold`.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> uplink = gp.conditional_rain_scaling(
    ...     london, rain_attenuation=5, frequency=20, target_frequency=30, elevation=30, risk=10
    ... )
    >>> uplink["threshold"].values.round(1)
    array([11.8])

    See Also
    --------
    rain_frequency_scaling : The attenuation that is exceeded equally often.
    """
