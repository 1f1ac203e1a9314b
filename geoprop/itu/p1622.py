"""ITU-R P.1622: losses on optical paths. Wavelengths are in um.

A moment M_x is the integral of Cn2 h^x over the height h above the ground [m], from the telescope
to the top of the turbulence.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from geoprop.numerics import Array, sin_degrees
from geoprop.numerics.normal import q_inverse

DECIBELS_PER_NEPER = 4.3429  # of power, as the text rounds it
# A row for each power of the station's height, and a column for each of the wavelength, from 0 up
MIE = np.array(
    [
        [0.425, -0.5083, 0.3034, -0.0638],
        [-0.216, 0.20385, -0.1191, 0.02565],
        [0.05164, -0.04552, 0.02639, -0.00573],
        [-0.004442, 0.003864, -0.002237, 0.000487],
    ]
)


def mie_attenuation(wavelength: Array, station_height: Array, elevation: Array) -> Array:
    """Attenuation by Mie scattering in a clear sky [dB].

    From wavelength [um], stated from 0.8 to 2, station_height above the sea [km], stated from 0 to
    5, and elevation [degree], stated from 45. Where the fit turns negative it is 0, as on the
    highest summits, but NaN beyond 2 um.
    Source: ITU-R P.1622, Mie scattering, with the coefficients that replaced those of 2003.
    """
    height, wavelength = np.broadcast_arrays(station_height, wavelength)
    extinction = polyval2d(height, wavelength, MIE)
    extinction = np.where(extinction >= 0, extinction, np.where(wavelength > 2, np.nan, 0))
    return DECIBELS_PER_NEPER * extinction / sin_degrees(elevation)


def log_irradiance_variance(wavelength: Array, elevation: Array, moment: Array) -> Array:
    """Variance of the natural logarithm of the irradiance at a point [Np2], in weak turbulence.

    From wavelength [um], elevation [degree] and the moment M_5/6 [m^(7/6)].
    Source: ITU-R P.1622 (2003), amplitude of scintillation.
    """
    return 1.924e8 * moment / (wavelength ** (7 / 6) * sin_degrees(elevation) ** (11 / 6))


def aperture_averaging(
    wavelength: Array, elevation: Array, diameter: Array, moment: Array, second_moment: Array
) -> Array:
    """The share of that variance that a telescope on the ground sees [0 to 1].

    From wavelength [um], elevation [degree], diameter [m], and the moments M_5/6 and M_2.
    Source: ITU-R P.1622 (2003), aperture averaging.
    """
    scale_height = (second_moment / moment) ** (6 / 7)  # z_0 [m]
    size = diameter**2 * sin_degrees(elevation) / (wavelength * scale_height)
    return 1 / (1 + 1.1e7 * size ** (7 / 6))


def beam_wander(elevation: Array, diameter: Array, moment: Array) -> Array:
    """Rms wander [rad] of a beam sent from a telescope of some diameter [m].

    From elevation [degree] and the moment M_0 [m^(1/3)].
    Source: ITU-R P.1622 (2003), beam wander.
    """
    return 2.08 * np.sqrt(moment / (np.cbrt(diameter) * sin_degrees(elevation)))


def arrival_angle(elevation: Array, diameter: Array, moment: Array) -> Array:
    """Rms variation [rad] in the angle of arrival at a telescope of some diameter [m].

    From elevation [degree] and the moment M_0 [m^(1/3)].
    Source: ITU-R P.1622 (2003), equation (10), with the textbook constant for a plane wave.
    """
    return np.sqrt(2.914 * moment / (np.cbrt(diameter) * sin_degrees(elevation)))


def fade_depth(variance: Array, exceedance: Array) -> Array:
    """Fade below the mean power [dB] for an exceedance [%], or 0 where the power is above its mean.

    Source: a log-normal irradiance of unit mean, with the variance [Np2] of ITU-R P.1622.
    """
    depth = variance / 2 + np.sqrt(variance) * q_inverse(exceedance / 100)
    return DECIBELS_PER_NEPER * np.maximum(depth, 0)
