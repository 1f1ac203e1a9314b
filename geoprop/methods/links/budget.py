"""A link's budget, its availability, and the dish that it needs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, at_exceedance, check, steady, with_comment
from geoprop.errors import InputError
from geoprop.itu import budget
from geoprop.itu.budget import decibels, linear
from geoprop.itu.p618.scintillation import time_factor
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.gas import GAS_ATTENUATION
from geoprop.methods.atmosphere.rain import RAIN_ATTENUATION
from geoprop.methods.atmosphere.scintillation import (
    SCINTILLATION,
    SCINTILLATION_FREQUENCIES,
    scintillation_deviation,
)
from geoprop.methods.atmosphere.total import CLOUD_ATTENUATION, TOTAL_PERCENTAGES
from geoprop.methods.link import MEDIAN, Link
from geoprop.methods.links.availability import availability_outputs, masked_availability
from geoprop.methods.links.channel import (
    NONE,
    Channel,
    channel_of,
    check_receiver,
    clear_sky,
    distance,
    has_known_sky,
    is_uplink,
    scan_loss,
    station_gain,
    with_dish,
)
from geoprop.methods.links.inversion import (
    Sky,
    annual_outage,
    availability_results,
    sky_at,
    terms_at,
)
from geoprop.methods.masking import IS_HIDDEN, Masked
from geoprop.methods.registry import method
from geoprop.numerics import Array
from geoprop.numerics.arrays import shaped_like
from geoprop.numerics.solve import find_peak, find_root
from geoprop.parameters.kinds import Values
from geoprop.tables.horizons import HORIZON

REFERENCES = ["P.618 sections 2.5 and 3"]
LARGEST_DISH = 50.0  # m


def known_sky(x: Link) -> Sky:
    """Return the sky for a given attenuation. What does not absorb counts as scintillation."""
    absorption = x.absorption if x.has("absorption") else x.total_attenuation
    whole = x.total_attenuation if x.has("total_attenuation") else absorption
    if x.setting("dual_polarization"):
        raise InputError("dual_polarization needs an exceedance, and not a known attenuation.")
    if x.has("satellite_longitude"):
        absorption = shaped_like(absorption, x.elevation)  # NaN where the satellite is too low
    return Sky(MEDIAN, absorption, NONE, NONE, whole - absorption)


def _link_budget(x: Link) -> Results:
    if has_known_sky(x):
        check_receiver(x)
        sky, parts = known_sky(x), {}
    else:
        x = with_dish(x)
        sky = sky_at(x, x.annual_exceedance)
        parts = dict(zip((part.name for part in PARTS), sky[1:], strict=True))
    channel, path = channel_of(x), distance(x)
    fade, sky_noise = channel.fade(sky), channel.sky_noise(sky)
    noise = channel.steady + sky_noise
    if is_uplink(x):  # its steady noise holds the interference too
        terms = {"figure_of_merit": x.figure_of_merit}
        c_n = decibels(channel.carrier) - fade
        terms |= {"c_i": c_n - decibels(noise - 1)} if x.has("c_i") else {}
        terms |= {"power_control": sky.attenuation - fade} if channel.control else {}
    else:
        gain, c_n = station_gain(x), decibels(channel.carrier / noise) - fade
        terms = {
            "antenna_gain": gain,
            "absorption": sky.absorption,
            "sky_noise_temperature": sky_noise,
            "system_temperature": noise,
            "figure_of_merit": gain - decibels(noise),
        } | ({"c_i": x.c_i} if x.has("c_i") else {})
    if channel.coupling:
        terms["cross_polarization"] = channel.coupling.discrimination(sky)
    if x.has("scan_exponent"):
        terms["scan_loss"] = scan_loss(x)
    sent = x.eirp - scan_loss(x) if is_uplink(x) else x.eirp
    return {
        "c_ni": channel.c_ni(sky),
        "eirp": x.eirp,
        "range": path,
        "free_space_loss": budget.free_space_loss(x.frequency, path),
        "total_attenuation": sky.attenuation,
        "other_losses": x.other_losses,
        "flux_density": budget.flux_density(sent, path) - fade,
        "c_n0": c_n + decibels(1e6 * x.symbol_rate),
        "c_n": c_n,
        **parts,
        **terms,
    }


def more_absorbed_than_lost(x: Link) -> None:
    if x.example(x.as_given("absorption") > x.as_given("total_attenuation") + 1e-6) is not None:
        raise InputError("absorption is above total_attenuation, of which it is a part.")


def level(name: str, units: str, long_name: str, comment: str = "") -> Output:
    return Output(name, units, long_name, comment, better="higher")


PARTS = [*at_exceedance(GAS_ATTENUATION, CLOUD_ATTENUATION), RAIN_ATTENUATION, SCINTILLATION]


@method(
    Masked(_link_budget, {}, ("c_ni", "flux_density", "c_n0", "c_n")),
    outputs=[
        level("c_ni", "dB", "C/(N+I)"),
        *steady(level("eirp", "dBW", "EIRP")),
        *at_exceedance(
            level("power_control", "dB", "power that the uplink adds", "Only with power control.")
        ),
        *steady(
            Output("range", "km", "distance to the satellite"),
            Output("free_space_loss", "dB", "free-space loss"),
        ),
        *PARTS,
        Output("total_attenuation", "dB", "total attenuation"),
        level("flux_density", "dBW m-2", "power flux density at the receiver"),
        *steady(Output("other_losses", "dB", "other losses")),
        *with_comment(
            "Only on a downlink.",
            *steady(level("antenna_gain", "dBi", "antenna gain")),
            Output("absorption", "dB", "absorption by gases, clouds and rain"),
            Output("sky_noise_temperature", "K", "sky noise temperature"),
            Output(
                "system_temperature",
                "K",
                "system noise temperature at the flange",
                reworks_input=True,
            ),
        ),
        replace(level("figure_of_merit", "dB K-1", "G/T"), reworks_input=True, percentile="none"),
        level("c_n0", "dB Hz", "C/N0"),
        level("c_n", "dB", "C/N in the symbol rate"),
        replace(
            level("c_i", "dB", "C/I", "Only if it is given."), reworks_input=True, percentile="none"
        ),
        level(
            "cross_polarization",
            "dB",
            "cross-polarization discrimination",
            "Only with dual polarization. NaN without rain, where it adds nothing.",
        ),
        *steady(Output("scan_loss", "dB", "scan loss", "Only with scan_exponent.")),
        IS_HIDDEN,
    ],
    references=REFERENCES,
    ranges=[TOTAL_PERCENTAGES],
    parameters=[groups.DIRECTION, groups.DUAL, HORIZON],
    checks=[check(more_absorbed_than_lost)],
    lowest_elevation=5,
    is_ledger=True,
    typical=groups.TYPICAL_DOWNLINK | {"exceedance": ...},
    added=["horizon", "azimuth", "scan_exponent"],
)
def link_budget(
    *,
    carrier: groups.Carrier,
    exceedance: Values | None = None,
    period: str = "year",
    total_attenuation: Values | None = None,
    absorption: Values | None = None,
    link: groups.Hop,
) -> xr.Dataset:
    """Every term of one hop from EIRP to C/(N+I), at a percentage of time.

    The carrier fades by the total attenuation. On a downlink, all of that but scintillation also
    raises the noise, so `system_temperature` and `figure_of_merit` come back as they are in the
    fade; a list of either makes a dimension such as `input_system_temperature`.
    A clear sky is the median one, at 50 %.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100, antenna_diameter=0.75,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> gp.link_budget(london, exceedance=[50, 0.1], **link)["c_ni"].values.ravel().round(2)
    array([13.79,  6.55])

    See Also
    --------
    link_availability : The reverse, from a C/(N+I) to a percentage of time.
    open_footprint : The EIRP of a satellite's beam, as a field.
    """


def free_space_margin(x: Link, channel: Channel) -> Array:
    """Return by how much C/(N+I) would exceed the requirement [dB] with no atmosphere."""
    return -decibels(channel.ideal) - x.required_c_ni


def _link_availability(x: Link) -> Results:
    x = with_dish(x)
    channel = channel_of(x)
    outage, bound = annual_outage(x, free_space_margin(x, channel), channel)
    return {
        **availability_results(x, "link_availability", outage),
        "link_availability_flag": bound,
        "clear_sky_margin": channel.c_ni(clear_sky(x)) - x.required_c_ni,
    }


@method(
    masked_availability(_link_availability, "link_availability", "clear_sky_margin"),
    outputs=[
        *availability_outputs("link_availability"),
        *steady(
            level("clear_sky_margin", "dB", "C/(N+I) above the requirement, in the median sky")
        ),
        IS_HIDDEN,
    ],
    references=REFERENCES,
    ranges=[SCINTILLATION_FREQUENCIES],
    parameters=[groups.DIRECTION, groups.DUAL, HORIZON],
    lowest_elevation=5,
    typical=groups.TYPICAL_DOWNLINK,
    added=["horizon", "azimuth", "scan_exponent"],
)
def link_availability(
    *, carrier: groups.Carrier, required_c_ni: Values, period: str = "year", link: groups.Hop
) -> xr.Dataset:
    """Percentage of time that a link meets its C/(N+I), with the rise in noise during rain.

    It has the range, the bounds and the flag of `availability`.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100, antenna_diameter=0.75,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> gp.link_availability(london, required_c_ni=2, **link)["outage"].values.round(4)
    array([0.0242])

    See Also
    --------
    link_budget : Every term at one percentage of time.
    end_to_end_availability : With the gateway's uplink too.
    availability : From a margin in dB, with no rise in noise.
    """


def _smallest_antenna(x: Link) -> Results:
    point = with_dish(x.replace(antenna_diameter=NONE + 1e-3, elevation=x.elevation))
    terms = terms_at(point, x.annual_exceedance)
    channel = channel_of(point, budget.dish_gain(x.frequency, 1.0, x.antenna_efficiency))

    def deviation(log_diameter: Array) -> Array:
        dish = {
            "antenna_diameter": np.exp(log_diameter),
            "wet_refractivity": point.wet_refractivity,
        }
        return scintillation_deviation(point.replace(**dish))

    def needed(sky: Sky) -> Callable[[Array], Array]:
        """Return a function from the scintillation to the logarithm of the diameter needed [m]."""
        room = linear(-x.required_c_ni) - channel.interference - channel.coupled(sky)
        noise = (channel.steady + channel.sky_noise(sky)) / (channel.carrier * room)
        return lambda fade: np.log(linear(sky._replace(scintillation=fade).attenuation) * noise) / 2

    def solve(exceedance: Array) -> Array:
        """Return the dish needed, which lies between those for no scintillation and a point's."""
        sky, factor = terms.sky(exceedance), time_factor(exceedance)
        size = needed(sky)
        low, high = size(NONE) - 1e-6, size(1.01 * sky.scintillation) + 1e-6
        return find_root(
            lambda own: own - size(deviation(own) * factor), low, high, tolerance=1e-11
        )

    found = solve(x.annual_exceedance)
    # In heavy rain (8) peaks above 0.001 %, and the dish must be enough at that peak too.
    rising = terms.curve.at(1.001 * x.annual_exceedance) > terms.curve.at(x.annual_exceedance)
    if rising.any():
        own, start = (
            terms._replace(deviation=deviation(found)),
            shaped_like(np.log(x.annual_exceedance), found),
        )

        def at(log_p: Array) -> Array:
            sky = own.sky(np.exp(log_p))
            return needed(sky)(sky.scintillation)

        found = np.where(
            rising, np.maximum(found, solve(np.exp(find_peak(at, start, 0 * start, 30)))), found
        )
    return {"smallest_antenna": np.where(found <= np.log(LARGEST_DISH), np.exp(found), np.nan)}


@method(
    Masked(_smallest_antenna, {}, falling=("smallest_antenna",)),
    outputs=[
        Output(
            "smallest_antenna",
            "m",
            "smallest dish",
            f"NaN too where no dish of up to {LARGEST_DISH:g} m is enough, as when interference "
            f"alone is too strong.",
            percentile="met",
        ),
        IS_HIDDEN,
    ],
    references=REFERENCES,
    ranges=[SCINTILLATION_FREQUENCIES, TOTAL_PERCENTAGES],
    parameters=[groups.DUAL, HORIZON],
    lowest_elevation=5,
    typical=groups.TYPICAL_DOWNLINK | {"antenna_diameter": None},
    added=["horizon", "azimuth", "scan_exponent"],
)
def smallest_antenna(
    *,
    carrier: groups.Carrier,
    required_c_ni: Values,
    exceedance: Values,
    period: str = "year",
    link: groups.AnyDish,
) -> xr.Dataset:
    """Diameter of the dish with which a downlink just meets its C/(N+I), at a percentage of time.

    `c_i` is taken as the same for every dish, although a small one picks up more from neighbouring
    satellites.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> dish = gp.smallest_antenna(london, required_c_ni=6.545, exceedance=0.1, **link)
    >>> dish["smallest_antenna"].values.round(2)
    array([0.75])

    See Also
    --------
    link_budget : The C/(N+I) of a given dish.
    """
