"""P.618 sections 2.5 and 3: the total attenuation, and the noise that comes with it."""

import numpy as np

from geoprop.itu.p618.rain import HIGHEST_EXCEEDANCE, RainCurve
from geoprop.numerics import Array, Real

CLEAR_AIR_FLOOR = 1.0  # %, in P.618-12 and P.618-13
RADIATING_TEMPERATURE = 275.0  # K, where there are no local data


def combine(gas: Array, cloud: Array, rain: Array, scintillation: Array) -> Array:
    return gas + np.sqrt((rain + cloud) ** 2 + scintillation**2)  # (63)


def sky_noise_temperature(attenuation: Array, radiating_temperature: Real) -> Array:
    transmission = 10 ** (-attenuation / 10)
    return radiating_temperature * (1 - transmission) + 2.7 * transmission  # (66)


def radiating_temperature(surface_temperature: Array) -> Array:
    return 37.34 + 0.81 * surface_temperature  # (67)


def clear_air_exceedance(exceedance: Array, floor: float = CLEAR_AIR_FLOOR) -> Array:
    """(64) and (65): the percentage of time at which gas and cloud enter the total."""
    return np.maximum(exceedance, floor)


def rain_term(curve: RainCurve, exceedance: Array) -> Array:
    """A_R of (63) [dB]. It is 0 above 5 % of the time, as P.618-14 has it."""
    return curve.at(exceedance) * (exceedance <= HIGHEST_EXCEEDANCE)
