"""ITU-R P.840: attenuation in clouds."""

import numpy as np

from geoprop.itu import ZERO_CELSIUS
from geoprop.numerics import Array, sin_degrees
from geoprop.numerics.normal import q_inverse

LEAST_PROBABILITY = 0.02  # %; with no more cloud than this, the log-normal form gives none


def liquid_coefficient(frequency: Array, temperature: float = ZERO_CELSIUS) -> Array:
    """Attenuation coefficient of cloud, K_l [dB per kg m-2 of liquid water].

    From frequency [GHz], stated up to 200 GHz, and the water's temperature [K], through its
    double-Debye permittivity. The reduced liquid water of the maps goes with 0 degC.
    Source: ITU-R P.840-8. The same coefficient is used with the maps of P.840-6.
    """
    x = 300 / temperature - 1
    static = 77.66 + 103.3 * x
    middle, optical = 0.0671 * static, 3.52
    principal = 20.20 - 146 * x + 316 * x**2  # relaxation frequencies [GHz]
    secondary = 39.8 * principal
    first = (static - middle) / (1 + (frequency / principal) ** 2)
    second = (middle - optical) / (1 + (frequency / secondary) ** 2)
    real = first + second + optical
    imaginary = frequency * (first / principal + second / secondary)
    return 0.819 * frequency / (imaginary * (1 + ((2 + real) / imaginary) ** 2))


def slant_attenuation(frequency: Array, liquid: Array, elevation: Array) -> Array:
    """Attenuation by clouds on a slant path, L_red K_l / sin(elevation) [dB].

    From frequency [GHz], the column of reduced liquid water `liquid` [kg m-2], and
    elevation [degree], stated from 5 to 90.
    Source: ITU-R P.840-8.
    """
    return liquid * (liquid_coefficient(frequency) / sin_degrees(elevation))


def mass_absorption(frequency: Array) -> Array:
    """Zenith attenuation per unit of true, not reduced, liquid water, K_L [dB per kg m-2].

    From frequency [GHz], stated from 1 to 200. Past 725 GHz the fit is negative, and is held at 0.
    Source: ITU-R P.840-9, section 3.
    """
    weight = (
        0.1522 * np.exp(-((frequency + 23.9589) ** 2) / 3299.1)
        + 11.51 * np.exp(-((frequency - 219.2096) ** 2) / 2.7595e6)
        - 10.4912
    )
    return liquid_coefficient(frequency, 273.75) * np.maximum(weight, 0)


def lognormal_liquid(
    exceedance: Array, log_mean: Array, log_deviation: Array, probability: Array
) -> Array:
    """Columnar liquid water [kg m-2] for an exceedance [%], from its log-normal distribution.

    That has the log_mean and the log_deviation of ln L, which hold for the `probability` of
    cloud [%]. The result is 0 for the rest of the time, and where the log_mean is NaN.
    Source: ITU-R P.840-9, section 3.3.
    """
    clear = (exceedance >= probability) | (probability <= LEAST_PROBABILITY) | np.isnan(log_mean)
    deviate = q_inverse(np.where(clear, 0.5, exceedance / np.maximum(probability, exceedance)))
    return np.where(clear, 0.0, np.exp(log_mean + log_deviation * deviate))
