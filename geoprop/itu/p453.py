"""ITU-R P.453: humidity and radio refractivity."""

import numpy as np

from geoprop.itu import ZERO_CELSIUS
from geoprop.numerics import Array, Real


def vapour_pressure(vapour_density: Array, temperature: Array) -> Array:
    """Partial pressure of water vapour, e [hPa].

    From vapour_density [g m-3] and temperature [K].
    Source: ITU-R P.453-14; also P.676-10, Annex 1, equation (4).
    """
    return vapour_density * temperature / 216.7


def vapour_density(vapour_pressure: Array, temperature: Array) -> Array:
    """Density of water vapour, rho [g m-3].

    From vapour_pressure [hPa] and temperature [K].
    Source: ITU-R P.453-14; also P.676-10, Annex 1, equation (4), solved for rho.
    """
    return 216.7 * vapour_pressure / temperature


def saturation_pressure(temperature: Array, pressure: Real) -> Array:
    """Saturation vapour pressure over water, e_s [hPa], with the enhancement factor of moist air.

    From temperature [K] and the total pressure [hPa]. Stated from -40 to 50 degC.
    Source: ITU-R P.453-14.
    """
    t = temperature - ZERO_CELSIUS
    enhancement = 1 + 1e-4 * (7.2 + pressure * (0.0320 + 5.9e-6 * t**2))
    return enhancement * 6.1121 * np.exp((18.678 - t / 234.5) * t / (t + 257.14))


def saturation_pressure_over_ice(temperature: Array, pressure: Real) -> Array:
    """Saturation vapour pressure over ice [hPa], with the enhancement factor of moist air.

    From temperature [K] and the total pressure [hPa]. Stated from -80 to 0 degC.
    Source: ITU-R P.453-14.
    """
    t = temperature - ZERO_CELSIUS
    enhancement = 1 + 1e-4 * (2.2 + pressure * (0.0383 + 6.4e-6 * t**2))
    return enhancement * 6.1115 * np.exp((23.036 - t / 333.7) * t / (t + 279.82))


def mixed_saturation_pressure(temperature: Array, pressure: Real) -> Array:
    """The saturation pressure [hPa] that ECMWF's relative humidity refers to.

    From temperature [K] and the total pressure [hPa]. It is over ice below -23 degC and over water
    above 0 degC, and the water's share grows with the square of the way between.
    Source: the mixed phase of ECMWF's model, with the two curves of ITU-R P.453-14.
    """
    water = np.clip((temperature - 250.16) / 23, 0, 1) ** 2
    over_ice = saturation_pressure_over_ice(temperature, pressure)
    return over_ice + water * (saturation_pressure(temperature, pressure) - over_ice)


def specific_to_vapour_pressure(specific_humidity: Array, pressure: Real) -> Array:
    """Partial pressure of water vapour, e [hPa], as the formulas of P.453-14 take it.

    From specific_humidity [kg kg-1] and the total pressure [hPa].
    Source: the definition of specific humidity, with 0.622 for the ratio of the molar masses of
    water and dry air.
    """
    return specific_humidity * pressure / (0.622 + 0.378 * specific_humidity)


def wet_refractivity(vapour_pressure: Array, temperature: Array) -> Array:
    """Wet term of the radio refractivity, N_wet [N units].

    From vapour_pressure [hPa] and temperature [K].
    Source: ITU-R P.453-14.
    """
    return vapour_pressure / temperature * (72 + 3.75e5 / temperature)


def refractivity(dry_pressure: Array, vapour_pressure: Array, temperature: Array) -> Array:
    """Radio refractivity, N [N units]. The refractive index is 1 + 1e-6 N.

    From the partial pressures dry_pressure and vapour_pressure [hPa], and temperature [K].
    Source: ITU-R P.453-14.
    """
    return 77.6 * dry_pressure / temperature + wet_refractivity(vapour_pressure, temperature)
