"""P.618 sections 2.3.2, 2.4.2 and 2.4.3: paths below 5 degrees.

Every angle named theta is an apparent elevation in mrad.
"""

from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array, cos_degrees

DEEP_FADE = 25.0  # A_1 [dB]
JOIN = 5.0  # degrees of free-space elevation, from where section 2.4.1 holds


def beam_spreading_loss(theta: Array) -> Array:
    """For the average year."""
    return np.maximum(2.27 - 1.16 * np.log10(1 + theta), 0)  # (40)


def worst_month_spreading_loss(theta: Array, latitude: Array) -> Array:
    temperate = beam_spreading_loss(theta)
    polar = np.maximum(13 - 6.4 * np.log10(1 + theta), 0)  # (41)
    return temperate + (polar - temperate) * np.clip((np.abs(latitude) - 53) / 7, 0, 1)  # (42)


def geoclimatic_factor(
    gradient_probability: Array, latitude: Array, station_height: Array, water_fraction: Array
) -> Array:
    """K_w, from p_L in %."""
    terrain = np.where(station_height > 0.7, 70, 76 + 6 * water_fraction)  # C_0, Table 3
    polar = np.clip(np.abs(latitude) - 53, 0, 7)  # C_Lat, (51) to (53)
    return gradient_probability**1.5 * 10 ** ((terrain + polar) / 10)  # (50)


class DeepFade(NamedTuple):
    """(54) or (56), as intercept - slope log10(1 + theta)."""

    intercept: Array
    slope: float

    def at(self, theta: Array) -> Array:
        return self.intercept - self.slope * np.log10(1 + theta)

    @property
    def limit(self) -> Array:
        """theta_1 of (57), where the fade has fallen to 25 dB."""
        return 10 ** ((self.intercept - DEEP_FADE) / self.slope) - 1


def deep_fade(
    factor: Array, frequency: Array, exceedance: Array, latitude: Array, worst_month: bool
) -> DeepFade:
    intercept = 10 * np.log10(factor / exceedance) + 9 * np.log10(frequency)
    if worst_month:
        return DeepFade(intercept, 55.0)  # (56)
    swing = np.abs(cos_degrees(2 * latitude)) ** 0.7
    nu = -1.8 - 5.6 * np.log10(1.1 + np.where(np.abs(latitude) <= 45, swing, -swing))  # (55)
    return DeepFade(intercept - nu, 59.5)  # (54)


def shallow_fade(theta: Array, deep: DeepFade, theta_2: Array, a2: Array, a2_slope: Array) -> Array:
    """(62), which joins the deep fade to the fade `a2` at 5 degrees.

    NaN where `a2` is zero, or so nearly zero that its slope throws the curve above 25 dB.
    `a2_slope` is A_2' / A_2 [mrad-1].
    """
    theta_1 = deep.limit
    delta = theta_2 - theta_1
    alpha = -deep.slope * np.log10(np.e) / (1 + theta_1) / DEEP_FADE  # (58)
    beta = (np.log(np.where(a2 > 0, a2, np.nan) / DEEP_FADE) - alpha * delta) / delta**2
    gamma = (a2_slope - (alpha + 2 * beta * delta)) / delta**2
    past = theta - theta_1
    exponent = alpha * past + (beta + gamma * (theta - theta_2)) * past**2
    return DEEP_FADE * np.exp(np.where(exponent <= 0, exponent, np.nan))


def fade_and_regime(
    elevation: Array, theta: Array, ordinary: Array, shallow: Array, deep: DeepFade
) -> tuple[Array, Array]:
    """The fade [dB] of each cell's regime, and that regime: 0 ordinary, 1 shallow or 2 deep.

    Section 2.4.1 holds from a free-space `elevation` of 5 degrees, and 2.4.2 up to theta_1.
    """
    regimes = [elevation >= JOIN, theta <= deep.limit]
    return np.select(regimes, [ordinary, deep.at(theta)], shallow), np.select(regimes, [0, 2], 1)
