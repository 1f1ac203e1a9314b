"""P.618 section 4: cross-polarization discrimination, XPD [dB]."""

import numpy as np

from geoprop.numerics import Array, cos_degrees
from geoprop.numerics.normal import q

LOWEST_FREQUENCY = 6.0  # GHz; lower frequencies are scaled from here


def tilt_term(tilt: Array) -> Array:
    """Improvement of XPD over that of circular polarization, C_tau [dB].

    From the polarization's tilt to the horizontal [degree], which is 45 for circular.
    Source: ITU-R P.618-12, section 4.1, equation (70).
    """
    return -10 * np.log10(1 - 0.484 * (1 + cos_degrees(4 * tilt)))  # (70)


def in_rain(
    attenuation: Array, f: Array, elevation: Array, tilt: Array, exceedance: Array
) -> Array:
    """Cross-polarization discrimination in rain, not exceeded for a percentage of time.

    Parameters
    ----------
    attenuation : array
        Co-polar rain attenuation that is exceeded for the same percentage, A_p [dB].
    f : array
        Frequency [GHz], stated from 6 to 55.
    elevation, tilt : array
        Path elevation, stated up to 60, and polarization tilt from the horizontal [degree].
    exceedance : array
        Percentage of time [%]. The spread of canting angles is -5 log10(p) degrees, 0 above 1 %.

    Returns
    -------
    array
        XPD_rain [dB]. NaN without rain and at the zenith, where it would be infinite.

    References
    ----------
    ITU-R P.618-12, section 4.1, steps 1 to 6, equations (68) to (73).
    """
    log_f = np.log10(f)
    frequency_term = np.select(
        [f < 9, f < 36], [60 * log_f - 28.3, 26 * log_f + 4.1], 35.9 * log_f - 11.3
    )  # (68)
    v = np.select([f < 9, f < 20, f < 40], [30.8 * f**-0.21, 12.8 * f**0.19, 22.6], 13.0 * f**0.15)
    rain_term = v * np.log10(np.where(attenuation > 0, attenuation, np.nan))  # (69)
    elevation_term = -40 * np.log10(
        np.where(elevation < 90, cos_degrees(elevation), np.nan)
    )  # (71)
    canting = np.maximum(-5 * np.log10(exceedance), 0)  # gives the four listed values [degree]
    canting_term = 0.0053 * canting**2  # (72)
    return frequency_term - rain_term + tilt_term(tilt) + elevation_term + canting_term  # (73)


def with_ice(xpd_rain: Array, exceedance: Array) -> Array:
    """Cross-polarization discrimination with the effect of ice crystals added, XPD_p [dB].

    From xpd_rain [dB] and its percentage of time, exceedance [%].
    Source: ITU-R P.618-12, section 4.1, equations (74) and (75).
    """
    return xpd_rain * (1 - (0.3 + 0.1 * np.log10(exceedance)) / 2)  # (74), (75)


def probability_below(threshold: Array, xpd_rain: Array) -> Array:
    """Probability [%] that XPD is below a threshold [dB], at a given rain attenuation.

    From xpd_rain [dB] at that attenuation. The ratio of cross-polar to co-polar voltage is normal,
    with a standard deviation of 0.038 that is stated for attenuations from 3 to 8 dB.
    Source: ITU-R P.618-12, section 4.2.
    """
    return 100 * q((10 ** (-threshold / 20) - 10 ** (-xpd_rain / 20)) / 0.038)


def scale(xpd: Array, frequency_ratio: Array, tilt: Array, target_tilt: Array) -> Array:
    """XPD [dB] at another frequency and polarization, for the same percentage of time.

    From the known xpd [dB], the frequency_ratio of target to known, and the known tilt and the
    target_tilt [degree]. Stated from 4 to 30 GHz.
    Source: ITU-R P.618-12, section 4.3, equation (76).
    """
    return xpd - 20 * np.log10(frequency_ratio) + tilt_term(target_tilt) - tilt_term(tilt)  # (76)


def at_any_frequency(
    attenuation: Array, f: Array, elevation: Array, tilt: Array, exceedance: Array
) -> tuple[Array, Array]:
    """XPD [dB] with ice and without it, from the arguments of `in_rain`.

    Below 6 GHz, the attenuation [dB] is that at 6 GHz, and the XPD is scaled from there.
    Source: ITU-R P.618-12, sections 4.1 and 4.3.
    """
    lowest = np.maximum(f, LOWEST_FREQUENCY)
    rain = in_rain(attenuation, lowest, elevation, tilt, exceedance)
    ratio = f / lowest
    return scale(with_ice(rain, exceedance), ratio, tilt, tilt), scale(rain, ratio, tilt, tilt)
