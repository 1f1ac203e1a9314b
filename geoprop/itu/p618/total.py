"""P.618 sections 2.5 and 3: the total attenuation, and the noise that comes with it."""

import numpy as np

from geoprop.itu.p618.rain import HIGHEST_EXCEEDANCE, RainCurve
from geoprop.numerics import Array, Real

CLEAR_AIR_FLOOR = 1.0  # %, in P.618-12 and P.618-13
COSMIC_BACKGROUND = 2.7  # K
RADIATING_TEMPERATURE = 275.0  # K, where there are no local data


def combine(gas: Array, cloud: Array, rain: Array, scintillation: Array) -> Array:
    """Total attenuation, A_T [dB], from the gas, cloud, rain and scintillation terms [dB].

    All are for one percentage of time, with gas and cloud taken at its `clear_air_exceedance`.
    Source: ITU-R P.618-12, section 2.5, equation (63).
    """
    return gas + np.sqrt((rain + cloud) ** 2 + scintillation**2)  # (63)


def sky_noise_temperature(
    attenuation: Array, radiating_temperature: Real, background: Real = COSMIC_BACKGROUND
) -> Array:
    """Noise temperature of the sky at the station's antenna, T_sky [K].

    From the total attenuation without scintillation [dB] and the mean radiating_temperature [K].
    The `background` [K] lies behind the atmosphere.
    Source: ITU-R P.618-12, section 3, equation (66).
    """
    transmission = 10 ** (-attenuation / 10)
    return radiating_temperature * (1 - transmission) + background * transmission  # (66)


def sky_noise_under_rain(
    clear: Array, rain: Array, radiating_temperature: Real, background: Real = COSMIC_BACKGROUND
) -> Array:
    """Noise temperature of the sky, T_sky [K], where rain at 275 K lies below gases and clouds.

    From the attenuation by gases and clouds, `clear` [dB], their radiating_temperature [K], the
    attenuation by `rain` [dB], and the `background` [K]. Taking two layers is geoprop's own rule.
    Source: ITU-R P.618-12, section 3, equation (66) for each layer.
    """
    above = sky_noise_temperature(clear, radiating_temperature, background)
    return sky_noise_temperature(rain, RADIATING_TEMPERATURE, above)


def radiating_temperature(surface_temperature: Array) -> Array:
    """Mean radiating temperature of the atmosphere, T_mr [K], from surface_temperature [K].

    Stated for clear and cloudy weather.
    Source: ITU-R P.618-12, section 3, equation (67).
    """
    return 37.34 + 0.81 * surface_temperature  # (67)


def clear_air_exceedance(exceedance: Array, floor: float = CLEAR_AIR_FLOOR) -> Array:
    """Percentage of time [%] at which gas and cloud enter the total attenuation.

    It is the exceedance [%], or the floor [%] if that is larger.
    Source: ITU-R P.618-12, section 2.5, equations (64) and (65).
    """
    return np.maximum(exceedance, floor)


def rain_term(curve: RainCurve, exceedance: Array) -> Array:
    """Rain's term in the total attenuation, A_R [dB], from a rain curve and exceedance [%].

    It is 0 above 5 % of the time, where the curve ends. NaN at any percentage if the curve is.
    Source: ITU-R P.618-12, section 2.5, equation (63); above 5 %, P.618-14, equation (66).
    """
    return curve.at(exceedance) * (exceedance <= HIGHEST_EXCEEDANCE)
