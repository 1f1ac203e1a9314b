"""From a link's radio parameters to its noise and interference under any sky."""

from typing import NamedTuple

import numpy as np

from geoprop.engine.declaration import Scope, check, stated
from geoprop.errors import InputError
from geoprop.geometry.footprints import SEEN_FROM
from geoprop.geometry.frames import wrap
from geoprop.itu import budget
from geoprop.itu.budget import decibels, linear
from geoprop.itu.p618 import depolarization, total
from geoprop.itu.p618.rain import HIGHEST_EXCEEDANCE, RainCurve
from geoprop.methods.atmosphere.omissions import NO_IONOSPHERE
from geoprop.methods.atmosphere.rain import rain_curve
from geoprop.methods.atmosphere.sky_noise import Radiating, radiating
from geoprop.methods.link import MEDIAN, Link
from geoprop.methods.links.inversion import Sky, sky_at
from geoprop.numerics import Array, Real

RECEIVERS = ("receiver_temperature", "noise_figure")
NONE = np.zeros(1)


class CrossPolar(NamedTuple):
    """An equally strong signal on the other polarization, which rain couples into the link."""

    frequency: Array
    elevation: Array
    tilt: Array
    curve: RainCurve | None  # at 6 GHz, if any frequency is below that

    def discrimination(self, sky: Sky) -> Array:
        """Return the discrimination against the other polarization, or NaN with no rain."""
        rain = sky.rain if self.curve is None else total.rain_term(self.curve, sky.exceedance)
        path = (self.frequency, self.elevation, self.tilt)
        return depolarization.at_any_frequency(rain, *path, sky.exceedance)[0]


@Scope(["P.618 section 4.1"], [stated("elevation", 0, 60)])
def cross_polar(x: Link) -> CrossPolar:
    lowest = np.maximum(x.frequency, depolarization.LOWEST_FREQUENCY)
    curve = rain_curve(x, lowest) if (lowest > x.frequency).any() else None
    return CrossPolar(x.frequency, x.elevation, x.polarization_tilt, curve)


class PowerControl(NamedTuple):
    clear: Array  # the attenuation from which it starts to act
    reach: Array


class Channel(NamedTuple):
    """Its noise, in K, is `steady` and the sky's. A satellite's is taken as 1, with no sky."""

    carrier: Array  # in free space, in the units of the noise
    steady: Array
    radiating: Radiating
    background: Real
    interference: Array  # I/C that fades with the carrier
    control: PowerControl | None
    coupling: CrossPolar | None

    def sky_noise(self, sky: Sky) -> Array:
        """Return the sky's noise as `itu.p618.total` does, but without its slow power."""
        temperature, spares_rain = self.radiating
        noise = temperature + (self.background - temperature) * linear(-sky.absorption)
        if spares_rain:
            return noise + (total.RADIATING_TEMPERATURE - temperature) * (1 - linear(-sky.rain))
        return noise

    def fade(self, sky: Sky) -> Array:
        """Return the attenuation that power control leaves."""
        attenuation = sky.attenuation
        if self.control is None:
            return attenuation
        clear, reach = self.control
        return attenuation - np.clip(attenuation - clear, 0, reach)

    def coupled(self, sky: Sky) -> Array:
        if self.coupling is None or (sky.exceedance > HIGHEST_EXCEEDANCE).all():
            return NONE
        return np.nan_to_num(linear(-self.coupling.discrimination(sky)))

    def impairment(self, sky: Sky) -> Array:
        """Return (N+I)/C as a ratio."""
        noise = linear(self.fade(sky)) * (self.steady + self.sky_noise(sky)) / self.carrier
        return noise + (self.interference + self.coupled(sky))

    def c_ni(self, sky: Sky) -> Array:
        """Return C/(N+I) [dB], even in a fade so deep that `impairment` overflows."""
        fade, noise = self.fade(sky), (self.steady + self.sky_noise(sky)) / self.carrier
        return -fade - decibels(noise + (self.interference + self.coupled(sky)) * linear(-fade))

    @property
    def ideal(self) -> Array:
        """Return (N+I)/C with no atmosphere."""
        return (self.steady + self.background) / self.carrier + self.interference

    def loss(self, sky: Sky) -> Array:
        # On an absorption line the ratio overflows, and no root can be found against infinity.
        return np.minimum(decibels(self.impairment(sky) / self.ideal), 3e3)


def is_uplink(x: Link) -> bool:
    return x.has("direction") and x.setting("direction") == "uplink"


def check_receiver(x: Link) -> None:
    """Refuse a receiver unless its gain and its system temperature each follow in one way."""
    if is_uplink(x):
        own = [name for name in (*RECEIVERS, "system_temperature", "antenna_gain") if x.has(name)]
        if own or not x.has("figure_of_merit"):
            raise InputError(
                "On an uplink the satellite receives, so give its G/T as figure_of_merit and the "
                f"station's own eirp{f', and leave out {own[0]}' if own else ''}."
            )
    elif not x.has("figure_of_merit"):
        if not x.has(*RECEIVERS, "system_temperature"):
            raise InputError(
                "The receiver is incomplete. Give receiver_temperature, noise_figure, or the "
                "system_temperature in a clear sky."
            )
    elif x.has(*RECEIVERS) or (x.has("system_temperature") and x.has("antenna_gain")):
        raise InputError(
            "figure_of_merit follows from the receiver and the antenna that are given. Leave it "
            "out, or give it with just one of system_temperature and antenna_gain."
        )
    elif not x.has("system_temperature", "antenna_gain"):
        raise InputError(
            "A clear-sky G/T alone cannot give the rise in noise during rain. Give "
            "system_temperature or antenna_gain with figure_of_merit, or receiver_temperature or "
            'noise_figure in its place. For the satellite\'s G/T, write direction="uplink".'
        )


def station_gain(x: Link) -> Array:
    if x.has("antenna_gain"):
        return x.antenna_gain
    if x.has("figure_of_merit"):
        return x.figure_of_merit + decibels(x.system_temperature)
    return budget.dish_gain(x.frequency, x.antenna_diameter, x.antenna_efficiency)


def with_dish(x: Link) -> Link:
    """Return the link with a diameter, which scintillation needs and a gain can imply."""
    check_receiver(x)
    if is_uplink(x) or x.has("antenna_diameter") or not x.has("antenna_gain", "figure_of_merit"):
        return x
    return x.replace(
        antenna_diameter=budget.dish_diameter(x.frequency, station_gain(x), x.antenna_efficiency)
    )


def distance(x: Link) -> Array:
    return x.line_of_sight.range if x.has("satellite_longitude") else x.range


def scan_loss(x: Link) -> Array:
    """Return what a level flat panel loses [dB] away from the zenith. A dish loses nothing."""
    x.note("scan_exponent")  # so that a column of that name is heeded
    if not x.has("scan_exponent"):
        return NONE
    x.cite("geoprop's own rule for scan loss")
    return budget.scan_loss(x.elevation, x.scan_exponent)


def has_known_sky(x: Link) -> bool:
    return x.has("total_attenuation", "absorption")


def clear_sky(x: Link) -> Sky:
    return Sky(MEDIAN, NONE, NONE, NONE, NONE) if has_known_sky(x) else sky_at(x, MEDIAN)


def steady_noise(x: Link) -> Array:
    """Return the noise temperature [K] at the antenna's flange, without the sky's."""
    if x.has(*RECEIVERS):
        own = (
            budget.noise_temperature(x.noise_figure)
            if x.has("noise_figure")
            else x.receiver_temperature
        )
        return x.ground_temperature + budget.at_the_flange(own, x.feed_loss)
    whole = (
        x.system_temperature
        if x.has("system_temperature")
        else linear(x.antenna_gain - x.figure_of_merit)
    )
    sky = total.sky_noise_temperature(
        clear_sky(x).absorption, x.radiating_temperature, x.background_temperature
    )
    return np.maximum(whole - sky, 1e-6)


def colder_than_the_sky(x: Link) -> str | None:
    if x.has(*RECEIVERS) or is_uplink(x):
        return None
    dish = with_dish(x)
    dish = dish if dish.has("antenna_diameter") else dish.replace(antenna_diameter=NONE + 1)
    if x.example(steady_noise(dish) <= 1e-6) is not None:
        return (
            "The system temperature in a clear sky is below that of the sky itself, which it must "
            "include. The sky's is used there."
        )
    return None


def other_satellite(x: Link) -> str | None:
    own, given = x.as_given(SEEN_FROM), x.as_given("satellite_longitude")
    if found := x.example(np.abs(wrap(own - given)) > 0.5, own, given):
        return (
            "The footprint is that of a satellite at {:g} degrees east, but "
            "satellite_longitude is {:g}."
        ).format(*found)
    return None


@Scope(
    ["P.618 section 3"], checks=[check(colder_than_the_sky), check(other_satellite), NO_IONOSPHERE]
)
def channel_of(x: Link, gain: Real | None = None) -> Channel:
    """Return the link's channel. A `gain` replaces the station's own."""
    if gain is None:
        gain = x.figure_of_merit if is_uplink(x) else station_gain(x)
    power = x.eirp - budget.free_space_loss(x.frequency, distance(x)) - x.other_losses + gain
    carrier = linear(power - scan_loss(x)) / (budget.BOLTZMANN * 1e6 * x.symbol_rate)
    interference = linear(-x.c_i) if x.has("c_i") else NONE
    coupling = cross_polar(x) if x.setting("dual_polarization") else None
    if not is_uplink(x):
        sky = (radiating(x), x.background_temperature)
        return Channel(carrier, steady_noise(x), *sky, interference, None, coupling)
    # The interferer is elsewhere and does not fade, so it acts as more noise.
    clear = clear_sky(x).attenuation if x.has("c_i", "power_control_range") else NONE
    control = PowerControl(clear, x.power_control_range) if x.has("power_control_range") else None
    steady = 1 + interference * carrier / linear(clear)
    return Channel(carrier, steady, Radiating(0.0), 0.0, NONE, control, coupling)
