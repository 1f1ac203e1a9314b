"""ITU-R P.840: attenuation in clouds."""

from geoprop.itu import ZERO_CELSIUS
from geoprop.numerics import Array, sin_degrees


def liquid_coefficient(frequency: Array) -> Array:
    """Attenuation coefficient of cloud at 0 degC, K_l [dB per kg m-2 of reduced liquid water].

    From frequency [GHz], stated up to 200 GHz, through the double-Debye permittivity of water.
    Source: ITU-R P.840-8. The same coefficient is used with the maps of P.840-6.
    """
    x = 300 / ZERO_CELSIUS - 1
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
