"""The terms of a link budget, around the attenuation and the sky noise of P.618."""

import numpy as np

from geoprop.itu import SPEED_OF_LIGHT
from geoprop.numerics import Array, Real, sin_degrees

BOLTZMANN = 1.380649e-23  # J K-1
REFERENCE_TEMPERATURE = 290.0  # K, of a noise figure and of a lossy feed


def linear(level: Real) -> Array:
    """The power ratio [no unit] of a level [dB]. Source: the definition, as in ITU-R V.574."""
    return np.exp(np.multiply(level, np.log(10) / 10))


def decibels(ratio: Real) -> Array:
    """The level [dB] of a power ratio [no unit]. Source: the definition, as in ITU-R V.574."""
    return np.log(ratio) * (10 / np.log(10))


def free_space_loss(frequency: Array, distance: Array) -> Array:
    """Free-space loss [dB], from frequency [GHz] and distance [km].

    Source: ITU-R P.525, 20 lg(4 pi d / wavelength).
    """
    return 2 * decibels(4e12 * np.pi / SPEED_OF_LIGHT * frequency * distance)


def flux_density(eirp: Array, distance: Array) -> Array:
    """Power flux density in free space [dBW m-2], from eirp [dBW] and distance [km].

    Source: ITU-R P.525, the power spread over a sphere.
    """
    return eirp - decibels(4e6 * np.pi * distance**2)


def dish_gain(frequency: Array, diameter: Real, efficiency: Array) -> Array:
    """Gain of a dish [dBi], from frequency [GHz], its diameter [m] and its efficiency [0 to 1].

    Source: the gain of a circular aperture, with the effective diameter of ITU-R P.618-12, (45).
    """
    return decibels(efficiency * (np.pi * 1e9 / SPEED_OF_LIGHT * frequency * diameter) ** 2)


def dish_diameter(frequency: Array, gain: Array, efficiency: Array) -> Array:
    """Diameter [m] of the dish that has a gain [dBi], at a frequency [GHz] and an efficiency.

    Source: `dish_gain` turned round, with the effective diameter of ITU-R P.618-12, (45).
    """
    return linear((gain - dish_gain(frequency, 1.0, efficiency)) / 2)


def scan_loss(elevation: Array, exponent: Array) -> Array:
    """Loss [dB] of a level flat panel against its gain at the zenith, at an elevation [degree].

    Source: geoprop's own rule, by the cosine law of a scanned array: -10 n lg sin(elevation).
    An exponent n [no unit] of 1 is the projected area alone.
    """
    return exponent * decibels(1 / sin_degrees(elevation))


def noise_temperature(noise_figure: Array) -> Array:
    """Noise temperature [K] of a receiver with a noise_figure [dB].

    Source: the noise factor at 290 K, as in ITU-R P.372.
    """
    return REFERENCE_TEMPERATURE * (linear(noise_figure) - 1)


def at_the_flange(receiver: Array, feed_loss: Array) -> Array:
    """Noise temperature [K] of a `receiver` [K] and its feed, referred to the antenna's flange.

    The feed has a feed_loss [dB], and is at 290 K.
    Source: the operating noise factor of ITU-R P.372, without the antenna's own terms.
    """
    loss = linear(feed_loss)
    return (loss - 1) * REFERENCE_TEMPERATURE + loss * receiver


def bearable_fade(required: Array, uplink: Array, downlink: Array, is_linear: bool) -> Array:
    """The uplink's fade, as a power ratio, at which a bent pipe just meets its requirement.

    Each argument is (N+I)/C as a power ratio: the `required` one, the uplink's in a clear sky, and
    the downlink's own. A transponder that `is_linear` passes the fade on to the downlink, and a
    levelled one does not. The result is below 1 if the link fails even with a clear uplink.
    Source: the powers of both hops add, as in ITU-R S.741.
    """
    return required / (uplink + downlink) if is_linear else (required - downlink) / uplink
