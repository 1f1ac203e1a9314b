"""The availability of a fixed link."""

from dataclasses import replace
from functools import partial

import xarray as xr

from geoprop.engine.declaration import Kernel, Output, Results, flag, stated
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.links.inversion import (
    MINUTES_PER_PERCENT,
    Bounds,
    annual_outage,
    availability_bounds,
    availability_results,
    minute_bounds,
    outage_bounds,
)
from geoprop.methods.masking import IS_HIDDEN, Masked
from geoprop.methods.registry import method
from geoprop.parameters.kinds import Choice, Values
from geoprop.tables.horizons import HORIZON

LOSS_MODEL = Choice(
    "model",
    "Whether the margin has to cover the total attenuation, or rain alone.",
    ("total", "rain"),
)
FREQUENCIES = [stated("frequency", 4, 55, model="total"), stated("frequency", 1, 55, model="rain")]
OUTAGES = [
    Output("outage", "%", "percentage of time that the margin is exceeded", bounds=outage_bounds),
    Output(
        "outage_minutes",
        "min",
        "outage in an average year",
        bounds=minute_bounds,
        independent_of=("period",),
    ),
]


def availability_outputs(name: str, bounds: Bounds = outage_bounds) -> list[Output]:
    meanings = ("within_range", "at_least", "at_most")
    return [
        Output(
            name,
            "%",
            name.replace("_", " "),
            better="higher",
            precise=True,
            bounds=partial(availability_bounds, of=bounds),
        ),
        replace(OUTAGES[0], bounds=bounds),
        replace(OUTAGES[1], bounds=partial(minute_bounds, of=bounds)),
        flag(f"{name}_flag", "whether the availability is a bound", *meanings),
    ]


def masked_availability(kernel: Kernel, name: str, *margins: str) -> Masked:
    """Return the kernel of an availability with `horizon`, under which a hidden link is out."""
    outages = {"outage": 100, "outage_minutes": 100 * MINUTES_PER_PERCENT}
    when_hidden = {name: 0, f"{name}_flag": 0, **outages}
    return Masked(kernel, when_hidden, (name, *margins), tuple(outages), f"{name}_flag")


def _availability(x: Link) -> Results:
    outage, bound = annual_outage(x, x.margin)
    return {**availability_results(x, "availability", outage), "availability_flag": bound}


@method(
    masked_availability(_availability, "availability"),
    outputs=[*availability_outputs("availability"), IS_HIDDEN],
    references=["P.618 section 2.5"],
    ranges=FREQUENCIES,
    parameters=[LOSS_MODEL, HORIZON],
    lowest_elevation=5,
    typical={"antenna_diameter": ...},
    added=["horizon", "azimuth"],
)
def availability(
    *,
    margin: Values,
    frequency: Values,
    pointing: groups.Pointing,
    model: str = "total",
    antenna_diameter: Values | None = None,
    antenna_efficiency: Values = 0.5,
    period: str = "year",
    polarization: groups.Polarization,
    climate: groups.OwnClimate,
    skyline: groups.Skyline,
) -> xr.Dataset:
    """Percentage of time that the attenuation stays within a margin, from 5 degrees up.

    The method covers outages from 0.001 % of the year to 50 % (5 % for rain alone). Beyond those,
    `availability_flag` marks the value as a bound. Past 50 % the total is carried on with gas and
    cloud, and the availability is 0 where the margin fails even at 99 % or is negative.

    The margin may be a field. The total needs `antenna_diameter`. It drops at 5 %, where its rain
    term ends, so a range of small margins gives exactly 95 %.

    For a downlink, use `link_availability` instead. Rain also raises the receiver's noise, which a
    margin in dB leaves out, so that at Ku band this method understates the outage 3 to 6 times.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = gp.availability(
    ...     london, margin=6, frequency=20, satellite_longitude=9, antenna_diameter=0.75
    ... )
    >>> link["availability"].values.round(2)
    array([99.89])

    See Also
    --------
    total_attenuation : The reverse, from a percentage of time to an attenuation.
    link_availability : From an EIRP and a receiver, with the rise in noise.
    non_gso_availability : For satellites that move across the sky.
    """
