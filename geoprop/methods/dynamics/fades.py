"""How long fades last, and how fast they deepen."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, flag, stated, steady
from geoprop.itu import p1623
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.links.availability import LOSS_MODEL
from geoprop.methods.links.inversion import annual_outage, outage_bounds
from geoprop.methods.registry import method
from geoprop.parameters.kinds import Quantity, Values, above
from geoprop.parameters.vocabulary import EXCEEDANCE

THRESHOLD = Quantity("threshold", "dB", "The attenuation that makes a fade.", above(0, 1000))
FLAG = "fade_duration_flag"
BROKEN = "NaN from about 87 GHz, where the formulas break down."
OF_OUTAGE: dict[str, Any] = {"comment": BROKEN, "bound_flag": FLAG, "percentile": "none"}


def _fade_duration(x: Link) -> Results:
    durations = p1623.fade_durations(x.duration, x.threshold, x.frequency, x.elevation)
    if x.has("exceedance") or not x.has("lat", "rain_rate_001"):
        exceedance, results = x.annual_exceedance, {}
    else:
        exceedance, bound = annual_outage(x, x.threshold)
        results = {"outage": exceedance, FLAG: bound}
    seconds = exceedance * p1623.SECONDS_PER_PERCENT
    return results | {
        "fade_count": seconds * durations.fades_per_second * durations.probability,
        "fade_time": seconds * durations.time_fraction,
        "total_fades": seconds * durations.fades_per_second,
        "fade_probability": durations.probability,
        "fade_time_fraction": durations.time_fraction,
        "boundary_duration": durations.boundary,
    }


@method(
    _fade_duration,
    outputs=[
        Output("fade_count", "1", "fades a year that last longer than the duration", **OF_OUTAGE),
        Output("fade_time", "s", "time a year in those fades", **OF_OUTAGE),
        Output(
            "total_fades",
            "1",
            "fades a year that last longer than 1 s",
            independent_of=("duration",),
            **OF_OUTAGE,
        ),
        *steady(
            Output("fade_probability", "1", "share of fades that last longer", BROKEN),
            Output("fade_time_fraction", "1", "share of the time in fades that those take", BROKEN),
        ),
        Output(
            "boundary_duration",
            "s",
            "duration that parts short fades from long",
            BROKEN,
            independent_of=("duration", "exceedance", "period"),
        ),
        Output(
            "outage",
            "%",
            "percentage of the year that the threshold is exceeded",
            "Only with no `exceedance`.",
            bounds=lambda settings: outage_bounds({**settings, "period": "year"}),
            independent_of=("duration", "period"),
        ),
        replace(
            flag(
                FLAG,
                "whether the counts and times are bounds",
                "within_range",
                "at_most",
                "at_least",
            ),
            independent_of=("duration", "period"),
        ),
    ],
    references=["P.1623-1"],
    ranges=[stated("frequency", 10, 50), stated("elevation", 5, 60)],
    parameters=[
        THRESHOLD,
        LOSS_MODEL.but(
            description="Whether the threshold is of the total attenuation, or of rain."
        ),
        EXCEEDANCE.but(
            description="A known percentage of time for which the threshold is exceeded. The "
            "default is the outage of `availability` at that margin."
        ),
    ],
    lowest_elevation=5,
    typical={"threshold": 6, "antenna_diameter": ...},
)
def fade_duration(
    *,
    threshold: Values,
    duration: Values,
    frequency: Values,
    pointing: groups.Pointing,
    exceedance: Values | None = None,
    period: str = "year",
    model: str = "total",
    antenna_diameter: Values | None = None,
    antenna_efficiency: Values = 0.5,
    polarization: groups.Polarization,
    climate: groups.OwnClimate,
) -> xr.Dataset:
    """How many fades a year pass a threshold for longer than a duration, and the time in them.

    The place counts only through the percentage of time for which the threshold is exceeded. Give
    that as `exceedance`, or leave it to be predicted, for which the total needs `antenna_diameter`.
    Where that percentage is only a bound, so are the counts and times.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> fades = gp.fade_duration(
    ...     threshold=12.51, duration=30, frequency=30, elevation=20.33, exceedance=1
    ... )
    >>> fades["fade_count"].round(1).item()
    810.2

    See Also
    --------
    availability : The percentage of time alone.
    fade_slope : How fast a fade deepens.
    attenuation_series : Fades one by one, in a random series.
    """


def _fade_slope(x: Link) -> Results:
    sigma = p1623.slope_sigma(x.threshold, x.filter_cutoff, x.slope_interval, x.slope_climate)
    if not x.has("slope"):
        return {"slope_sigma": sigma}
    return {
        "slope_exceedance": p1623.slope_exceedance(x.slope, sigma),
        "absolute_slope_exceedance": 2 * p1623.slope_exceedance(np.abs(x.slope), sigma),
        "slope_density": p1623.slope_density(x.slope, sigma),
        "slope_sigma": sigma,
    }


@method(
    _fade_slope,
    outputs=[
        Output("slope_exceedance", "1", "probability that the slope is exceeded"),
        Output("absolute_slope_exceedance", "1", "probability that it is exceeded either way"),
        Output("slope_density", "s dB-1", "probability density of the slope"),
        Output("slope_sigma", "dB s-1", "standard deviation of the slope"),
    ],
    references=["P.1623-1"],
    ranges=[
        stated("threshold", 0, 20),
        stated("filter_cutoff", 0.001, 1),
        stated("slope_interval", 2, 200),
    ],
    parameters=[THRESHOLD.but(description="The attenuation at which the slope is taken.")],
)
def fade_slope(
    *,
    threshold: Values,
    slope: Values | None = None,
    filter_cutoff: Values = 0.02,
    slope_interval: Values = 10,
    slope_climate: Values = 0.01,
) -> xr.Dataset:
    """The distribution of the rate at which a rain fade changes, for the design of power control.

    It is stated from 10 to 30 GHz and from 10 to 50 degrees, and depends on neither. With no
    `slope`, the result is the standard deviation alone.

    Examples
    --------
    >>> rates = gp.fade_slope(threshold=10, slope=[0.05, 0.1])
    >>> rates["slope_exceedance"].values.round(3)
    array([0.196, 0.07 ])

    See Also
    --------
    fade_duration : How long a fade lasts.
    """
