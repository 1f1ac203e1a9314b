"""P.618 sections 2.5 and 3: the total attenuation, and the noise that comes with it."""

import numpy as np

from geoprop.numerics import Array, Real

CLEAR_AIR_FLOOR = 1.0  # %: below it, gas and cloud keep their values there, (64) and (65)
RADIATING_TEMPERATURE = 275.0  # K, where there are no local data


def combine(gas: Array, cloud: Array, rain: Array, scintillation: Array) -> Array:
    return gas + np.sqrt((rain + cloud) ** 2 + scintillation**2)  # (63)


def sky_noise_temperature(attenuation: Array, radiating_temperature: Real) -> Array:
    transmission = 10 ** (-attenuation / 10)
    return radiating_temperature * (1 - transmission) + 2.7 * transmission  # (66)


def radiating_temperature(surface_temperature: Array) -> Array:
    return 37.34 + 0.81 * surface_temperature  # (67)
