"""The delay of a laser pulse [m], as in the IERS Conventions (2010). It is not ITU's."""

import numpy as np

from geoprop.itu import ZERO_CELSIUS
from geoprop.itu.geodesy import gravity_factor
from geoprop.itu.p834.delay import continued_fraction
from geoprop.numerics import Array, cos_degrees, sin_degrees

CARBON_DIOXIDE = 375  # ppm
# Of a, b and c: a constant, and the factors of temperature [degC], cos(latitude) and height [m]
MAPPING = (
    (1.21008e-3, 1.7295e-6, 3.191e-5, -1.8478e-8),
    (3.04965e-3, 2.346e-6, -1.035e-4, -1.856e-8),
    (6.8777e-2, 1.972e-5, -3.458e-3, 1.060e-7),
)


def zenith_delays(
    wavelength: Array, pressure: Array, vapour_pressure: Array, latitude: Array, height: Array
) -> tuple[Array, Array]:
    """Return the hydrostatic and the wet group delay at the zenith [m].

    From wavelength [um], the total pressure and vapour_pressure at the station [hPa], its latitude
    [degree] and its height [km].
    Source: Mendes and Pavlis (2004).
    """
    s = 1 / np.square(wavelength)
    dry = 19990.975 * (238.0185 + s) / (238.0185 - s) ** 2
    dry = dry + 579.55174 * (57.362 + s) / (57.362 - s) ** 2
    dry = 0.01 * (1 + 0.534e-6 * (CARBON_DIOXIDE - 450)) * dry
    wet = 0.003101 * (295.235 + 3 * 2.6422 * s - 5 * 0.032380 * s**2 + 7 * 0.004028 * s**3)
    gravity = gravity_factor(latitude, height)
    return (
        0.002416579 * dry * pressure / gravity,
        1e-4 * (5.316 * wet - 3.759 * dry) * vapour_pressure / gravity,
    )


def mapping(elevation: Array, temperature: Array, latitude: Array, height: Array) -> Array:
    """Return the ratio of slant to zenith delay [no unit], which is the same for both parts.

    From elevation [degree], and the station's temperature [K], latitude [degree] and height [km].
    Source: Mendes et al. (2002), the function FCULa.
    """
    celsius, cosine, metres = temperature - ZERO_CELSIUS, cos_degrees(latitude), 1000 * height
    a, b, c = (k0 + k1 * celsius + k2 * cosine + k3 * metres for k0, k1, k2, k3 in MAPPING)
    return continued_fraction(sin_degrees(elevation), a, b, c)
