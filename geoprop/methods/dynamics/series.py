"""Synthetic time series of attenuation, and the statistics that they are made to have."""

from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, check, stated, with_comment
from geoprop.itu import p1853
from geoprop.itu.p618 import lognormal
from geoprop.itu.p676 import paths
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.mapped_weather import MeanAir
from geoprop.methods.atmosphere.omissions import path_scintillation
from geoprop.methods.atmosphere.rain import NO_FIT, RAIN_ATTENUATION, fitted_rain
from geoprop.methods.atmosphere.scintillation import scintillation_deviation
from geoprop.methods.atmosphere.total import CLOUD_ATTENUATION, cloud
from geoprop.methods.atmosphere.zenith import ANNEX_2, dry_specific, zenith_gas
from geoprop.methods.dynamics.clock import read_clock
from geoprop.methods.dynamics.synthesis import PROCESSES, synthesise
from geoprop.methods.link import Link
from geoprop.methods.registry import method
from geoprop.numerics import Array
from geoprop.parameters.kinds import Choice, Special, Values


def too_dry_for_its_rate(x: Link) -> str | None:
    probability, rate = x.rain_probability, x.as_given("rain_rate_001")
    if found := x.example((rate > 0) & (probability <= 0.01), probability):
        return (
            f"rain_rate_001 says that it rains for 0.01 % of the year, but the series has rain for "
            f"{found[0]:.2g} %. Give a rain_probability that fits."
        )
    return None


def rain_statistics(x: Link) -> dict[str, Array]:
    probability, fit = fitted_rain(x, lognormal.DIVERSITY_PERCENTAGES)
    return {"rain_probability": probability, "mean_ln": fit.mean, "sigma_ln": fit.deviation}


def cloud_statistics(x: Link) -> dict[str, Array]:
    per_unit = cloud(x, np.ones(1))  # of 1 kg m-2, which is also the most that counts in rain
    return {
        "cloud_probability": np.minimum(x.cloud_probability, 100),
        "cloud_mean_ln": x.log_mean + np.log(per_unit),
        "cloud_sigma_ln": x.log_deviation,
        "cloud_in_rain": per_unit,
    }


def vapour_statistics(x: Link) -> dict[str, Array]:
    station = {"station_height": x.station_height, "elevation": x.elevation}
    levels = (
        x.replace(annual_exceedance=np.array([exceedance], float), **station)
        for exceedance in p1853.VAPOUR_PERCENTAGES
    )
    shape, scale = p1853.weibull_fit([zenith_gas(level)[1] for level in levels])
    return {"vapour_shape": shape, "vapour_scale": paths.slant_path(scale, x.elevation)}


def scintillation_statistics(x: Link) -> dict[str, Array]:
    deviation = path_scintillation if x.setting("model") == "total" else scintillation_deviation
    return {"scintillation_sigma": deviation(x)}


def oxygen(x: Link) -> Array:
    annex, air = x.by_version(ANNEX_2), MeanAir.of(x)
    zenith = paths.zenith(dry_specific(air, annex.model), annex.dry_height(air))
    return paths.slant_path(zenith, x.elevation)


STATISTICS = {
    "rain": rain_statistics,
    "cloud": cloud_statistics,
    "vapour": vapour_statistics,
    "scintillation": scintillation_statistics,
}


def _attenuation_series(x: Link) -> Results:
    model, results = x.setting("model"), {"seed": x.seed}
    for name in STATISTICS if model == "total" else [model]:
        results |= STATISTICS[name](x)
    return results | ({"dry_attenuation": oxygen(x)} if model == "total" else {})


NO_CLOUD = "NaN where the maps have next to no cloud, and the series then has none."


@method(
    _attenuation_series,
    outputs=[
        Output("attenuation_series", "dB", "attenuation"),
        *with_comment(
            'Only with model="total".',
            RAIN_ATTENUATION,
            CLOUD_ATTENUATION,
            Output("vapour_attenuation", "dB", "attenuation by water vapour"),
            Output("scintillation", "dB", "scintillation, negative while it enhances the signal"),
            Output("dry_attenuation", "dB", "attenuation by dry air, which is steady"),
        ),
        Output("rain_probability", "%", "percentage of time with rain attenuation"),
        Output("mean_ln", "1", "mean of ln A in rain", NO_FIT),
        Output("sigma_ln", "1", "standard deviation of ln A in rain", NO_FIT),
        Output("cloud_probability", "%", "percentage of time with cloud attenuation"),
        Output("cloud_mean_ln", "1", "mean of ln A in cloud", NO_CLOUD),
        Output("cloud_sigma_ln", "1", "standard deviation of ln A in cloud", NO_CLOUD),
        Output("vapour_shape", "1", "shape of the vapour attenuation's Weibull fit"),
        Output("vapour_scale", "dB", "scale of the vapour attenuation's Weibull fit"),
        Output("scintillation_sigma", "dB", "long-term standard deviation of the scintillation"),
    ],
    references=["P.1853-2"],
    ranges=[stated("frequency", 4, 55)],
    parameters=[
        Special(
            "time",
            "Evenly spaced dates, or a range with a start, an end or periods, and a step.",
            read_clock,
        ),
        Choice(
            "model",
            "Whether the series is the total with its components, or one of them alone.",
            tuple(PROCESSES),
        ),
    ],
    lowest_elevation=5,
    checks=[check(too_dry_for_its_rate)],
    sequel=synthesise,
)
def attenuation_series(
    *,
    time: Any,
    frequency: Values,
    pointing: groups.Pointing,
    antenna_diameter: Values | None = None,
    antenna_efficiency: Values = 0.5,
    seed: Values = 0,
    model: str = "total",
    polarization: groups.Polarization,
    station: groups.StationInRain,
    rain_probability: Values | None = None,
    log_mean: Values | None = None,
    log_deviation: Values | None = None,
    cloud_probability: Values | None = None,
    wet_refractivity: Values | None = None,
    fit: str = "smooth",
) -> xr.Dataset:
    """A random series of attenuation in time, correlated between sites, from 5 degrees up.

    The same `seed` gives the same series, and the same weather at each frequency or elevation of a
    list. Give all the sites in one call: two calls with one seed have the same weather, however far
    apart their sites are. The dates are only labels, since the method has no seasons.

    The series follows the fits that are returned with it, which can be 40 % from P.618's curve.
    Scintillation, and so the total, needs `antenna_diameter`.

    Examples
    --------
    >>> gateways = gp.sites([51.5, 51.75], [-0.14, -1.25], ["London", "Oxford"])
    >>> day = gp.attenuation_series(
    ...     gateways, time={"start": "2026-01-01", "periods": 86_400, "step": "1s"},
    ...     frequency=30, elevation=30, antenna_diameter=2.4, seed=1,
    ... )
    >>> day["attenuation_series"].shape
    (86400, 2)

    See Also
    --------
    exceeded : The statistics of a series.
    fade_duration : How long fades last, with no series.
    site_diversity_outage : The joint outage of two sites by P.618, which is another model.
    """
