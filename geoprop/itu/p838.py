"""ITU-R P.838-3: specific attenuation in rain, from 1 to 1000 GHz."""

from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array, Real, cos_degrees, power


class Fit(NamedTuple):
    """A sum of Gaussians and a straight line in log10(f), with the frequency f in GHz.

    The Gaussians have heights a, centres b and widths c. No coefficient has a unit.
    Source: ITU-R P.838-3, equations (2) and (3).
    """

    a: tuple[float, ...]
    b: tuple[float, ...]
    c: tuple[float, ...]
    slope: float
    intercept: float

    def at(self, frequency: Real) -> Array:
        """The fitted log10(k) or alpha, a plain number, at a frequency [GHz].

        Source: ITU-R P.838-3, equations (2) and (3).
        """
        x = np.log10(frequency)
        terms = zip(self.a, self.b, self.c, strict=True)
        bumps = sum(a * np.exp(-(((x - b) / c) ** 2)) for a, b, c in terms)
        return bumps + self.slope * x + self.intercept


LOG_K_HORIZONTAL = Fit(
    (-5.33980, -0.35351, -0.23789, -0.94158),
    (-0.10008, 1.26970, 0.86036, 0.64552),
    (1.13098, 0.45400, 0.15354, 0.16817),
    -0.18961,
    0.71147,
)
LOG_K_VERTICAL = Fit(
    (-3.80595, -3.44965, -0.39902, 0.50167),
    (0.56934, -0.22911, 0.73042, 1.07319),
    (0.81061, 0.51059, 0.11899, 0.27195),
    -0.16398,
    0.63297,
)
ALPHA_HORIZONTAL = Fit(
    (-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
    (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
    (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990),
    0.67849,
    -1.95537,
)
ALPHA_VERTICAL = Fit(
    (-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
    (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
    (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479),
    -0.053739,
    0.83433,
)


def coefficients(frequency: Real, elevation: Real, tilt: Real) -> tuple[Array, Array]:
    """k and alpha of the power law k R^alpha, which gives dB km-1 for a rain rate R in mm h-1.

    From frequency [GHz], the path's elevation [degree] and the polarization tilt [degree], which is
    0 for horizontal, 45 for circular and 90 for vertical polarization.
    Source: ITU-R P.838-3, equations (2) to (5).
    """
    k_h, k_v = 10 ** LOG_K_HORIZONTAL.at(frequency), 10 ** LOG_K_VERTICAL.at(frequency)
    ka_h, ka_v = k_h * ALPHA_HORIZONTAL.at(frequency), k_v * ALPHA_VERTICAL.at(frequency)
    lean = cos_degrees(elevation) ** 2 * cos_degrees(2 * tilt)
    k = (k_h + k_v + (k_h - k_v) * lean) / 2  # (4)
    return k, (ka_h + ka_v + (ka_h - ka_v) * lean) / (2 * k)  # (5)


def specific_attenuation(k: Array, alpha: Array, rain_rate: Array) -> Array:
    """Specific attenuation in rain, gamma_R [dB km-1].

    From the k and alpha of `coefficients`, and rain_rate [mm h-1]. NaN for a negative rate.
    Source: ITU-R P.838-3, equation (1).
    """
    return k * power(rain_rate, alpha)
