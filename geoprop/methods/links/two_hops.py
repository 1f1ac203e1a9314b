"""The availability of a link from a gateway, through a bent pipe, to each place."""

from functools import partial

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Results, check, stated
from geoprop.errors import InputError
from geoprop.itu import budget
from geoprop.itu.budget import linear
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.diversity import place_parameter
from geoprop.methods.atmosphere.scintillation import SCINTILLATION_FREQUENCIES
from geoprop.methods.link import Link
from geoprop.methods.links.annual_mean import at_worst, skies, year_mean
from geoprop.methods.links.availability import availability_outputs, masked_availability
from geoprop.methods.links.budget import REFERENCES
from geoprop.methods.links.channel import channel_of, with_dish
from geoprop.methods.links.inversion import HIGHEST, LOWEST, availability_results, outage_bounds
from geoprop.methods.masking import IS_HIDDEN
from geoprop.methods.registry import method
from geoprop.numerics import Array
from geoprop.numerics.arrays import shaped_like
from geoprop.numerics.ramps import Point, Ramp
from geoprop.parameters.kinds import Choice, Values
from geoprop.tables.horizons import HORIZON

STEPS = (0.01, 30)  # an outage comes from every decade of time alike
LEAST = (
    2 * LOWEST
)  # % of the year: each hop counts as out for the rarest time that P.618 leaves open


def gateway_link(x: Link) -> Link:
    given = {"lat": x.gateway_lat, "lon": x.gateway_lon, "frequency": x.uplink_frequency}
    given |= {"antenna_diameter": x.gateway_diameter, "antenna_efficiency": x.antenna_efficiency}
    given |= {} if x.has("beam_polarization") else {"polarization_tilt": x.polarization_tilt}
    if x.has("satellite_longitude"):
        given["satellite_longitude"] = x.satellite_longitude
    else:
        given["elevation"] = x.gateway_elevation
    own = ("elevation", "station_height", "rain_rate_001")
    return x.derived(
        given | {name: getattr(x, f"gateway_{name}") for name in own if x.has(f"gateway_{name}")}
    )


def gateway_is_hidden(x: Link) -> None:
    if not x.has("gateway_elevation"):
        place = {
            "lat": x.gateway_lat,
            "lon": x.gateway_lon,
            "satellite_longitude": x.satellite_longitude,
        }
        [elevation] = x.among_wanted(
            x.derived(place | {"station_height": 0 * x.gateway_lat}).line_of_sight.elevation
        )
        if elevation.size and elevation.max() < 5:
            raise InputError(
                f"The gateway sees the satellite at {elevation.max():.1f} degrees, but needs 5 or "
                "more. It is given as (latitude, longitude)."
            )


class UplinkOutage(Ramp):
    """The percentage of time that the fade left by power control is above a power ratio."""

    def __init__(self, gateway: Link, reach: Array) -> None:
        # The worst attenuation is the lowest state.
        states = list(
            at_worst((sky.exceedance, -sky.attenuation) for sky in skies(gateway, *STEPS))
        )
        fades = np.stack(
            np.broadcast_arrays(*(states[0][1] - state for _, state in states)), axis=-1
        )
        percentages = np.concatenate([exceedance for exceedance, _ in states])
        super().__init__(linear(fades), percentages)
        self.gain = linear(reach)
        self.start = super().__call__(self.gain)

    def __call__(self, at: Array) -> Point:
        """Return the outage at a ratio. Below 1, the link is out whatever the uplink does."""
        _, value, integral = super().__call__(np.maximum(at, 1) * self.gain)
        integral = (integral - self.start.integral) / self.gain + 100 * np.minimum(at - 1, 0)
        return Point(at, np.where(at < 1, 100, value), integral)


def _end_to_end_availability(x: Link) -> Results:
    x = with_dish(x)
    channel, gateway = channel_of(x), gateway_link(x)
    uplink, is_linear = linear(-x.uplink_c_n), x.setting("transponder") == "linear"
    uplink = uplink + (linear(-x.uplink_c_i) if x.has("uplink_c_i") else 0)
    products = linear(-x.intermodulation_c_i) if x.has("intermodulation_c_i") else 0
    required = linear(-x.required_c_ni)
    bearable = (
        (
            sky.exceedance,
            budget.bearable_fade(required, uplink, channel.impairment(sky) + products, is_linear),
        )
        for sky in skies(x, *STEPS)
    )
    outage, _ = year_mean(bearable, UplinkOutage(gateway, x.power_control_range), rarest=100)
    outage = np.clip(shaped_like(outage, gateway.elevation), LEAST, 100)
    return {
        **availability_results(x, "end_to_end_availability", outage),
        "end_to_end_availability_flag": np.select(
            [outage == LEAST, outage >= HIGHEST, outage > 0], [1, 2, 0], np.nan
        ),
    }


@method(
    masked_availability(_end_to_end_availability, "end_to_end_availability"),
    outputs=[
        *availability_outputs("end_to_end_availability", partial(outage_bounds, lowest=LEAST)),
        IS_HIDDEN,
    ],
    references=REFERENCES,
    ranges=[SCINTILLATION_FREQUENCIES, stated("uplink_frequency", 4, 55)],
    parameters=[
        place_parameter("gateway", "The gateway"),
        Choice(
            "transponder",
            "Whether the transponder has a fixed gain, and so passes the uplink's fade on to the "
            "downlink, or is levelled or saturated.",
            ("linear", "levelled"),
        ),
        groups.DUAL,
        HORIZON,
    ],
    checks=[check(gateway_is_hidden, of_whole=True)],
    lowest_elevation=5,
    typical=groups.TYPICAL_DOWNLINK
    | {"gateway": "41.9,12.5", "uplink_frequency": 30, "gateway_diameter": 5, "uplink_c_n": 25},
    added=["horizon", "azimuth", "scan_exponent"],
)
def end_to_end_availability(
    *,
    carrier: groups.Carrier,
    required_c_ni: Values,
    gateway: tuple[float, float],
    uplink_frequency: Values,
    gateway_diameter: Values,
    uplink_c_n: Values,
    power_control_range: Values = 0,
    transponder: str = "linear",
    uplink_c_i: Values | None = None,
    intermodulation_c_i: Values | None = None,
    gateway_elevation: Values | None = None,
    gateway_station_height: Values | None = None,
    gateway_rain_rate_001: Values | None = None,
    period: str = "year",
    link: groups.Downlink,
) -> xr.Dataset:
    """Percentage of time that a link through a bent pipe meets its C/(N+I), over both hops.

    The weather at the two ends is taken as independent, which it is not within some hundreds of km
    of the gateway. The other parameters are the downlink's, with a clear uplink. The gateway shares
    its polarization and `antenna_efficiency`, and its power control is ideal.

    The availability is at most 99.998 %, and is 0 where the link fails under median skies.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100, antenna_diameter=0.75,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> both = gp.end_to_end_availability(
    ...     london, gateway=(41.9, 12.49), uplink_frequency=29.5, gateway_diameter=2.4,
    ...     uplink_c_n=25, power_control_range=8, required_c_ni=2, **link
    ... )
    >>> both["end_to_end_availability"].values.round(2)
    array([99.94])

    See Also
    --------
    link_availability : One hop alone, as for a regenerative payload.
    """
