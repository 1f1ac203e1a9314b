"""What a link carries with adaptive coding and modulation."""

from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, steady
from geoprop.itu import modcods
from geoprop.itu.budget import decibels
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.scintillation import SCINTILLATION_FREQUENCIES
from geoprop.methods.atmosphere.total import TOTAL_PERCENTAGES
from geoprop.methods.link import Link
from geoprop.methods.links.annual_mean import skies, year_mean
from geoprop.methods.links.budget import REFERENCES, level
from geoprop.methods.links.channel import channel_of, with_dish
from geoprop.methods.links.inversion import Sky, sky_at
from geoprop.methods.masking import IS_HIDDEN, Masked
from geoprop.methods.registry import method
from geoprop.numerics import Array
from geoprop.numerics.ramps import Ramp
from geoprop.parameters.kinds import Special, Values
from geoprop.tables.horizons import HORIZON
from geoprop.tables.modems import read_modcods

STEPS = (0.3, 13)  # the rare skies weigh little in a mean
RATES = (
    "throughput",
    "mean_efficiency",
    "clear_sky_throughput",
    "spectral_efficiency",
    "held_throughput",
)
MODCODS = Special(
    "modcods",
    "The modes to choose from: DVB-S2, DVB-S2X, the curve of S.2131, or your modem's table "
    "or file with the columns `es_n0` (dB) and `bits_per_symbol`.",
    read_modcods,
    pattern=r"DVB-S2X?|S\.2131",
    examples=("DVB-S2X", "DVB-S2", "S.2131"),
    names_file=True,
)


def efficiency_curve(modes: tuple[modcods.Mode, ...] | None) -> Ramp:
    if modes is None:
        joins = np.array(modcods.S2131_JOINS)
        knots = np.union1d(np.linspace(-2.5, 25, 551), [*joins, *(joins - 1e-9)])
        return Ramp(knots, modcods.s2131_efficiency(knots))
    _, thresholds, efficiencies = zip(*modcods.useful(modes), strict=True)
    return Ramp(np.repeat(thresholds, 2), np.repeat([0, *efficiencies], 2)[1:-1])


def efficiencies(x: Link) -> tuple[Array, Array, Array | None]:
    """Return the bits per symbol: the year's mean, the median, and those held at any exceedance."""
    x, modes = with_dish(x), x.setting("modes")
    channel, curve = channel_of(x), efficiency_curve(modes)
    margin = 0 if modes is None else x.implementation_margin
    held: list[Array] = []

    def level_in(sky: Sky) -> Array:
        return -decibels(channel.impairment(sky)) - margin

    def state(sky: Sky) -> tuple[Array, Array]:
        level = level_in(sky)
        if held:  # a rate is held only if it is at every commoner percentage too
            held[0] = np.where(
                sky.exceedance > x.annual_exceedance, np.minimum(held[0], level), held[0]
            )
        return sky.exceedance, np.maximum(level, -1e3)  # it is -inf on an absorption line

    if x.has("exceedance"):
        held.append(level_in(sky_at(x, x.annual_exceedance)))
    mean, median = year_mean(map(state, skies(x, *STEPS)), curve, rarest=0)
    return mean, median.value, curve(held[0]).value if held else None


def _throughput(x: Link) -> Results:
    mean, median, held = efficiencies(x)
    return {
        "throughput": mean * x.symbol_rate,
        "mean_efficiency": mean,
        "degraded_throughput": 100 * (1 - mean / median),
        "clear_sky_throughput": median * x.symbol_rate,
        "spectral_efficiency": mean / (1 + x.roll_off),
        **({} if held is None else {"held_throughput": held * x.symbol_rate}),
    }


@method(
    Masked(_throughput, dict.fromkeys(RATES, 0), RATES),
    outputs=[
        *steady(
            level("throughput", "Mbit s-1", "mean throughput"),
            level("mean_efficiency", "1", "mean information bits per symbol"),
            Output(
                "degraded_throughput",
                "%",
                "share of the clear sky's throughput that the weather takes",
                "NaN too where no mode works even in a clear sky.",
            ),
            level("clear_sky_throughput", "Mbit s-1", "throughput in the median sky"),
            level("spectral_efficiency", "bit s-1 Hz-1", "mean throughput per occupied bandwidth"),
        ),
        level(
            "held_throughput",
            "Mbit s-1",
            "throughput that is held",
            "Only with an exceedance, which is the percentage of time that it is not held.",
        ),
        IS_HIDDEN,
    ],
    references=REFERENCES,
    ranges=[SCINTILLATION_FREQUENCIES, TOTAL_PERCENTAGES],
    parameters=[
        MODCODS,
        groups.DIRECTION,
        groups.DUAL,
        HORIZON,
    ],
    lowest_elevation=5,
    typical=groups.TYPICAL_DOWNLINK,
    added=["horizon", "azimuth", "scan_exponent"],
)
def throughput(
    *,
    carrier: groups.Carrier,
    modcods: Any = "DVB-S2X",
    implementation_margin: Values = 0,
    roll_off: Values = 0.2,
    exceedance: Values | None = None,
    period: str = "year",
    link: groups.Hop,
) -> xr.Dataset:
    """The year's mean bit rate of a link that always uses the most efficient mode that works.

    The DVB thresholds are those of an ideal receiver, so give an `implementation_margin`. The curve
    of ITU-R S.2131 includes one, and takes no other. The better half of the year counts as the
    median sky. `period` applies to `exceedance` only; the mean is always the year's.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100, antenna_diameter=0.75,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> rate = gp.throughput(london, modcods="DVB-S2X", implementation_margin=1, **link)
    >>> rate["throughput"].values.round()
    array([361.])

    See Also
    --------
    link_availability : How often one mode works.
    link_budget : The C/(N+I) that picks the mode.
    """
