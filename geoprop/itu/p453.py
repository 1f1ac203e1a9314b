"""ITU-R P.453: humidity and radio refractivity."""

import numpy as np

from geoprop.itu import ZERO_CELSIUS
from geoprop.numerics import Array, Real


def vapour_pressure(vapour_density: Array, temperature: Array) -> Array:
    return vapour_density * temperature / 216.7


def vapour_density(vapour_pressure: Array, temperature: Array) -> Array:
    return 216.7 * vapour_pressure / temperature


def saturation_pressure(temperature: Array, pressure: Real) -> Array:
    """e_s over water [hPa], with the enhancement factor of moist air."""
    t = temperature - ZERO_CELSIUS
    enhancement = 1 + 1e-4 * (7.2 + pressure * (0.0320 + 5.9e-6 * t**2))
    return enhancement * 6.1121 * np.exp((18.678 - t / 234.5) * t / (t + 257.14))


def specific_to_vapour_pressure(specific_humidity: Array, pressure: Real) -> Array:
    """e [hPa] from specific humidity [kg kg-1]; 0.622 is the ratio of the molar masses."""
    return specific_humidity * pressure / (0.622 + 0.378 * specific_humidity)


def wet_refractivity(vapour_pressure: Array, temperature: Array) -> Array:
    """N_wet [N units]."""
    return vapour_pressure / temperature * (72 + 3.75e5 / temperature)


def refractivity(dry_pressure: Array, vapour_pressure: Array, temperature: Array) -> Array:
    """N [N units]; the refractive index is 1 + 1e-6 N."""
    return 77.6 * dry_pressure / temperature + wet_refractivity(vapour_pressure, temperature)
