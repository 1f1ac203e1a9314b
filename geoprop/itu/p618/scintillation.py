"""P.618 section 2.4.1: tropospheric scintillation from 5 degrees up."""

import numpy as np

from geoprop.numerics import Array, Real, cos_degrees, sin_degrees

TURBULENCE_HEIGHT = 1000.0  # h_L [m]


def aperture(frequency: Array, elevation: Real, diameter: Array, efficiency: Array) -> Array:
    """x of (46a), for a diameter in m."""
    sine = sin_degrees(elevation)
    length = 2 * TURBULENCE_HEIGHT / (np.sqrt(sine**2 + 2.35e-4) + sine)  # (44) [m]
    return 1.22 * efficiency * diameter**2 * frequency / length  # with (45)


def averaging_factor(x: Array) -> Array:
    """g(x) of (46); zero for an aperture so large that scintillation vanishes."""
    squared = 3.86 * (x**2 + 1) ** (11 / 12) * np.sin(11 / 6 * np.arctan2(1, x)) - 7.08 * x ** (
        5 / 6
    )
    return np.where(x >= 7, 0.0, np.sqrt(np.maximum(squared, 0)))


def deviation(wet_refractivity: Array, frequency: Array, elevation: Real, x: Array) -> Array:
    """The standard deviation of the signal [dB]."""
    reference = 3.6e-3 + 1e-4 * wet_refractivity  # (43)
    path = frequency ** (7 / 12) * averaging_factor(x) / sin_degrees(elevation) ** 1.2
    return reference * path  # (47)


def time_factor(exceedance: Real) -> Array:
    """a(p) of (48): the fade in standard deviations. Just past 50 % it would turn negative."""
    x = np.log10(exceedance)
    return np.maximum(((-0.061 * x + 0.072) * x - 1.71) * x + 3.0, 0)


def relative_slope(elevation: float, x: Array) -> Array:
    """d ln A / d theta [mrad-1]: the bracket of (60)."""
    sine, cosine = sin_degrees(elevation), cos_degrees(elevation)
    zeta = 11 / 6 * np.arctan2(1, x)  # (61c)
    square, sixth = x**2 + 1, x ** (1 / 6)
    averaging = (
        1770 * square + 2123 * sixth * square ** (11 / 12) * (np.cos(zeta) - x * np.sin(zeta))
    ) / (
        12 * sixth * square * (354 * x ** (5 / 6) - 193 * square ** (11 / 12) * np.sin(zeta))
    )  # (61a)
    x_slope = x * cosine / np.sqrt(sine**2 + 2.35e-4)  # (61b), with (46a) put in
    return (averaging * x_slope - 1.2 * cosine / sine) / 1000
