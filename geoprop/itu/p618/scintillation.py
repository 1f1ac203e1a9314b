"""P.618 section 2.4.1: tropospheric scintillation from 5 degrees up."""

import numpy as np

from geoprop.numerics import Array, Real, cos_degrees, sin_degrees

TURBULENCE_HEIGHT = 1000.0  # h_L [m]


def aperture(frequency: Array, elevation: Real, diameter: Array, efficiency: Array) -> Array:
    """The argument x of the antenna averaging factor [no unit].

    From frequency [GHz], elevation [degree], and the antenna's diameter [m] and
    efficiency [0 to 1].
    Source: ITU-R P.618-12, section 2.4.1, equations (44), (45) and (46a).
    """
    sine = sin_degrees(elevation)
    length = 2 * TURBULENCE_HEIGHT / (np.sqrt(sine**2 + 2.35e-4) + sine)  # (44) [m]
    return 1.22 * efficiency * diameter**2 * frequency / length  # with (45)


def averaging_factor(x: Array) -> Array:
    """Antenna averaging factor g(x) [no unit], from the x of `aperture`.

    It is 0 from x = 7 up, for an antenna so large that scintillation vanishes.
    Source: ITU-R P.618-12, section 2.4.1, equation (46).
    """
    squared = 3.86 * (x**2 + 1) ** (11 / 12) * np.sin(11 / 6 * np.arctan2(1, x)) - 7.08 * x ** (
        5 / 6
    )
    return np.where(x >= 7, 0.0, np.sqrt(np.maximum(squared, 0)))


def deviation(wet_refractivity: Array, frequency: Array, elevation: Real, x: Array) -> Array:
    """Standard deviation of the scintillating signal, sigma [dB].

    From wet_refractivity [N units], frequency [GHz], elevation [degree], stated from 5 up, and the
    x of `aperture`. NaN for a negative elevation.
    Source: ITU-R P.618-12, section 2.4.1, equations (43) and (47).
    """
    reference = 3.6e-3 + 1e-4 * wet_refractivity  # (43)
    path = frequency ** (7 / 12) * averaging_factor(x) / sin_degrees(elevation) ** 1.2
    return reference * path  # (47)


def time_factor(exceedance: Real) -> Array:
    """Fade depth in standard deviations, a(p), that is exceeded for `exceedance` [%] of the time.

    Stated from 0.01 to 50 %. It is held at 0 just past 50 %, where it would turn negative.
    Source: ITU-R P.618-12, section 2.4.1, equation (48).
    """
    x = np.log(exceedance) / np.log(10)  # which is faster than log10
    return np.maximum(((-0.061 * x + 0.072) * x - 1.71) * x + 3.0, 0)


def relative_slope(elevation: float, x: Array) -> Array:
    """Relative slope of the scintillation fade with elevation, d ln A / d theta [mrad-1].

    From the free-space elevation [degree] and the x of `aperture` at that elevation. It has no
    meaning from x = 7 up, where the fade is 0.
    Source: ITU-R P.618-12, section 2.4.3, equations (60) to (61c), as A_2' / A_2.
    """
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
