"""ITU-R P.840: attenuation in clouds."""

from geoprop.itu import ZERO_CELSIUS
from geoprop.numerics import Array, sin_degrees


def liquid_coefficient(frequency: Array) -> Array:
    """K_l at 0 degC [dB per kg m-2 of reduced liquid water], from the double-Debye permittivity."""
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
    """A = L_red K_l / sin(elevation) [dB], from the reduced liquid water [kg m-2]."""
    return liquid * (liquid_coefficient(frequency) / sin_degrees(elevation))
