"""P.618 sections 2.3.2, 2.4.2 and 2.4.3: paths below 5 degrees.

Every angle named theta is an apparent elevation in mrad.
"""

from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array, cos_degrees

DEEP_FADE = 25.0  # A_1 [dB]
JOIN = 5.0  # degrees of free-space elevation, from where section 2.4.1 holds


def beam_spreading_loss(theta: Array) -> Array:
    """Loss by beam spreading in an average year, A_bs [dB], never below 0.

    From the apparent elevation theta [mrad], stated below 5 degrees.
    Source: ITU-R P.618-12, section 2.3.2, equation (40).
    """
    return np.maximum(2.27 - 1.16 * np.log10(1 + theta), 0)  # (40)


def worst_month_spreading_loss(theta: Array, latitude: Array) -> Array:
    """Loss by beam spreading in the average worst month, A_bs [dB], never below 0.

    From the apparent elevation theta [mrad] and latitude [degree].
    Source: ITU-R P.618-12, section 2.3.2, equations (40) to (42).
    """
    temperate = beam_spreading_loss(theta)
    polar = np.maximum(13 - 6.4 * np.log10(1 + theta), 0)  # (41)
    return temperate + (polar - temperate) * np.clip((np.abs(latitude) - 53) / 7, 0, 1)  # (42)


def geoclimatic_factor(
    gradient_probability: Array, latitude: Array, station_height: Array, water_fraction: Array
) -> Array:
    """Geoclimatic factor of the average worst month, K_w [no unit].

    From gradient_probability, p_L [%], latitude [degree], station_height above sea level [km] and
    the water_fraction of the path [0 to 1], which has no effect above 0.7 km. p_L is the time that
    the refractivity gradient of the lowest 100 m is below -100 N units per km.
    Source: ITU-R P.618-12, section 2.4.2, equations (50) to (53) and Table 3.
    """
    terrain = np.where(station_height > 0.7, 70, 76 + 6 * water_fraction)  # C_0, Table 3
    polar = np.clip(np.abs(latitude) - 53, 0, 7)  # C_Lat, (51) to (53)
    return gradient_probability**1.5 * 10 ** ((terrain + polar) / 10)  # (50)


class DeepFade(NamedTuple):
    """The depth of a deep fade, as intercept - slope log10(1 + theta).

    The intercept and the slope are in dB, for an apparent elevation theta in mrad.
    Source: ITU-R P.618-12, section 2.4.2, equation (54) or (56).
    """

    intercept: Array
    slope: float

    def at(self, theta: Array) -> Array:
        """Fade depth [dB] at the apparent elevation theta [mrad], stated for 25 dB or more.

        NaN for theta below -1 mrad.
        Source: ITU-R P.618-12, section 2.4.2, equation (54) or (56).
        """
        return self.intercept - self.slope * np.log10(1 + theta)

    @property
    def limit(self) -> Array:
        """Apparent elevation at which the fade has fallen to 25 dB, theta_1 [mrad].

        Source: ITU-R P.618-12, section 2.4.3, equation (57), taken as the inverse of (54) or (56).
        """
        return 10 ** ((self.intercept - DEEP_FADE) / self.slope) - 1


def deep_fade(
    factor: Array, frequency: Array, exceedance: Array, latitude: Array, worst_month: bool
) -> DeepFade:
    """The `DeepFade` [dB] that is exceeded for a percentage of time.

    From the geoclimatic factor K_w, frequency [GHz], exceedance [%] and latitude [degree]. With
    `worst_month` the percentage is of that month, and the latitude is not used.
    Source: ITU-R P.618-12, section 2.4.2, equations (54) to (56).
    """
    intercept = 10 * np.log10(factor / exceedance) + 9 * np.log10(frequency)
    if worst_month:
        return DeepFade(intercept, 55.0)  # (56)
    swing = np.abs(cos_degrees(2 * latitude)) ** 0.7
    nu = -1.8 - 5.6 * np.log10(1.1 + np.where(np.abs(latitude) <= 45, swing, -swing))  # (55)
    return DeepFade(intercept - nu, 59.5)  # (54)


def shallow_fade(theta: Array, deep: DeepFade, theta_2: Array, a2: Array, a2_slope: Array) -> Array:
    """Fade depth between the end of the deep fades and a free-space elevation of 5 degrees.

    Parameters
    ----------
    theta, theta_2 : array
        Apparent elevations [mrad] of the path, and of one at 5 degrees in free space.
    deep : DeepFade
        The deep fade for the same percentage of time.
    a2 : array
        Scintillation fade at 5 degrees, A_2 [dB].
    a2_slope : array
        Its relative slope, A_2' / A_2 [mrad-1].

    Returns
    -------
    array
        Fade depth [dB]. NaN where `a2` is zero, and wherever the curve would rise above 25 dB,
        as it does when `a2` is nearly zero.

    References
    ----------
    ITU-R P.618-12, section 2.4.3, equations (58) and (62).
    """
    theta_1 = deep.limit
    delta = theta_2 - theta_1
    alpha = -deep.slope * np.log10(np.e) / (1 + theta_1) / DEEP_FADE  # A_1' of (58), over A_1
    beta = (np.log(np.where(a2 > 0, a2, np.nan) / DEEP_FADE) - alpha * delta) / delta**2
    gamma = (a2_slope - (alpha + 2 * beta * delta)) / delta**2
    past = theta - theta_1
    exponent = alpha * past + (beta + gamma * (theta - theta_2)) * past**2
    return DEEP_FADE * np.exp(np.where(exponent <= 0, exponent, np.nan))


def fade_and_regime(
    elevation: Array, theta: Array, ordinary: Array, shallow: Array, deep: DeepFade
) -> tuple[Array, Array]:
    """Choose among the ordinary, shallow and deep fades in each cell.

    Parameters
    ----------
    elevation : array
        Free-space elevation [degree]. From 5 degrees up the fade is the ordinary one.
    theta : array
        Apparent elevation [mrad]. Below 5 degrees the fade is deep as far as `deep.limit`.
    ordinary, shallow : array
        Fade depths [dB] of sections 2.4.1 and 2.4.3.
    deep : DeepFade
        The fade of section 2.4.2.

    Returns
    -------
    fade : array
        Fade depth [dB]. NaN where the chosen fade is. It jumps at 5 degrees if the deep fades
        reach that far.
    regime : array
        0 for ordinary, 1 for shallow and 2 for deep. Never NaN: a cell with NaN angles has 1.

    References
    ----------
    ITU-R P.618-12, sections 2.4 to 2.4.3.
    """
    regimes = [elevation >= JOIN, theta <= deep.limit]
    return np.select(regimes, [ordinary, deep.at(theta)], shallow), np.select(regimes, [0, 2], 1)
