"""P.676-13 Annex 2: the zenith attenuation, through ITU's two tables of coefficients.

A table has a row for each frequency, and the columns f [GHz], a, b, c and d.
"""

import numpy as np

from geoprop.numerics import Array

# Each water-vapour line's frequency [GHz], and its coefficients a [km GHz2] and b [GHz2]
VAPOUR_LINES = (
    (22.235080, 2.6846, 2.7649),
    (183.310087, 5.8905, 4.9219),
    (325.152888, 2.9810, 3.0748),
)


def coefficients(table: Array, frequency: Array) -> list[Array]:
    """A table's a, b, c and d at a frequency [GHz]. Beyond the table, those of its nearest end.

    Source: ITU-R P.676-13, Annex 2, sections 1 and 2: each is linear in frequency between rows.
    """
    return [np.interp(frequency, table[:, 0], column) for column in table.T[1:]]


def dry_height(
    table: Array, frequency: Array, pressure: Array, temperature: Array, density: Array
) -> Array:
    """Equivalent height of oxygen, h_o [km].

    From the table of Part 1, frequency [GHz], stated from 1 to 350, the total pressure [hPa],
    temperature [K] and the vapour density [g m-3].
    Source: ITU-R P.676-13, Annex 2, sections 1.1 and 1.2.
    """
    a, b, c, d = coefficients(table, frequency)
    return a + b * temperature + c * pressure + d * density


def vapour_height(frequency: Array) -> Array:
    """Equivalent height of water vapour, h_w [km], from frequency [GHz], stated from 1 to 350.

    Source: ITU-R P.676-13, Annex 2, section 2.1.
    """
    resonances = sum(a / ((frequency - centre) ** 2 + b) for centre, a, b in VAPOUR_LINES)
    return 5.6585e-5 * frequency + 1.8348 + resonances


def mass_absorption(
    table: Array, frequency: Array, pressure: Array, temperature: Array, density: Array
) -> Array:
    """Zenith attenuation per unit of columnar water vapour, K_V [dB per kg m-2].

    From the table of Part 2, frequency [GHz], stated from 1 to 350, and the total pressure [hPa],
    temperature [K] and vapour density [g m-3] at the surface.
    Source: ITU-R P.676-13, Annex 2, sections 2.2 and 2.3.
    """
    a, b, c, d = coefficients(table, frequency)
    return a + b * density + c * temperature + d * pressure


def weibull_content(exceedance: Array, shape: Array, scale: Array) -> Array:
    """Columnar water vapour [kg m-2] for an exceedance [%], from its Weibull distribution.

    That has the shape k_V [no unit] and the scale lambda_V [kg m-2].
    Source: ITU-R P.676-13, Annex 2, section 2.4.
    """
    return scale * (-np.log(exceedance / 100)) ** (1 / shape)
