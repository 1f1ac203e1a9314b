"""P.676 Annex 2 section 2: equivalent heights [km] and attenuation along slant paths."""

from functools import lru_cache, partial

import numpy as np

from geoprop.editions import ByVersion
from geoprop.itu import STANDARD_PRESSURE, ZERO_CELSIUS, p453
from geoprop.itu.p676 import approximate, lines
from geoprop.numerics import Array, Real, cos_degrees, power, sin_degrees
from geoprop.numerics.surrogate import Curve, per_setting

EFFECTIVE_EARTH_RADIUS = 8500.0  # km
FITTED_LOG_CONTENT = (np.log(0.3), np.log(120.0))  # of V in kg m-2
FITTED_PRESSURE_RATIO = (0.5, 1.1)
# The reference temperature falls with ln V and reaches 0 K at 3e-8 kg m-2. In air drier than
# this, the attenuation stays proportional to V.
LEAST_CONTENT = 1e-3

# P.676-12: frequency and c of the oxygen lines; frequency, a and b of the water-vapour lines
OXYGEN_12 = (
    (118.750334, 0.1597),
    (368.498246, 0.1066),
    (424.763020, 0.1325),
    (487.249273, 0.1242),
    (715.392902, 0.0938),
    (773.839490, 0.1448),
    (834.145546, 0.1374),
)
VAPOUR_12 = (
    (22.235080, 1.52, 2.56),
    (183.310087, 7.62, 10.2),
    (325.152888, 1.56, 2.70),
    (380.197353, 4.15, 5.70),
    (439.150807, 0.20, 0.91),
    (448.001085, 1.63, 2.46),
    (474.689092, 0.76, 2.22),
    (488.490108, 0.26, 2.49),
    (556.935985, 7.81, 10.0),
    (620.700870, 1.25, 2.35),
    (752.033113, 16.2, 20.0),
    (916.171582, 1.47, 2.58),
    (970.315022, 1.36, 2.44),
    (987.926764, 1.60, 1.86),
)
VAPOUR_10 = ((22.235, 1.39, 2.56), (183.31, 3.37, 4.69), (325.1, 1.58, 2.89))  # (26a)


def oxygen_height(
    f: Array,
    rp: Array,
    band: float,
    oxygen: tuple[tuple[float, float], ...],
    width: float,
    wing: Array,
    scale: Real,
) -> Array:
    """Equivalent height of dry air, in the form that P.676-10 and P.676-12 share.

    Parameters
    ----------
    f : array
        Frequency [GHz].
    rp : array
        Total pressure as a ratio to the standard pressure.
    band : float
        Strength of the 60 GHz band in t_1 [no unit].
    oxygen : tuple
        Frequency [GHz] and strength [GHz2] of each line in t_2.
    width : float
        Coefficient of those lines' squared width [GHz2].
    wing : array
        The ratio of polynomials in t_3 [GHz-1].
    scale : array
        Factor for temperature [no unit], which is 1 in P.676-10.

    Returns
    -------
    array
        h_o [km], at most 10.7 rp^0.3 below 70 GHz.

    References
    ----------
    ITU-R P.676-10, Annex 2, section 2.2, equations (25a) to (25e).
    """
    return _capped(f, rp, scale * _plain_oxygen_height(f, rp, band, oxygen, width, wing))


def _plain_oxygen_height(
    f: Real,
    rp: Array,
    band: float,
    oxygen: tuple[tuple[float, float], ...],
    width: float,
    wing: Real,
) -> Array:
    log_rp = np.log(rp)
    offset = (f - 59.7) / (2.87 + 12.4 * np.exp(-7.9 * rp))
    t1 = band * np.exp(-np.minimum(offset**2, 100)) / (1 + 0.066 * np.exp(-2.3 * log_rp))
    spread = width * np.exp(2.2 * rp)
    t2 = np.exp(2.12 * rp) * sum(c / ((f - centre) ** 2 + spread) for centre, c in oxygen)
    t3 = 0.0114 * f * wing / (1 + 0.14 * np.exp(-2.6 * log_rp))
    return 6.1 * (1 + t1 + t2 + t3) / (1 + 0.17 * np.exp(-1.1 * log_rp))


def _capped(f: Array, rp: Array, height: Array) -> Array:
    if not (height > 10.7 * np.fmin.reduce(rp, axis=None, initial=np.inf) ** 0.3).any():
        return height
    return np.minimum(height, np.where(f < 70, 10.7, np.inf) * rp**0.3)  # (25e)


def _plain_height_12(f: Real, rp: Array) -> Array:
    wing = (15.02 * f**2 - 1353 * f + 5.333e4) / (f**3 - 151.3 * f**2 + 9629 * f - 6803)
    return _plain_oxygen_height(f, rp, 5.1040, OXYGEN_12, 0.025, wing)


@lru_cache(maxsize=256)
def _fitted_height_12(f: float) -> Curve:
    return Curve.fit(partial(_plain_height_12, f), FITTED_PRESSURE_RATIO)


def dry_height_10(f: Array, pressure: Array) -> Array:
    """Equivalent height of dry air, h_o [km].

    From the frequency f [GHz] and the total pressure [hPa].
    Source: ITU-R P.676-10, Annex 2, section 2.2, equations (25a) to (25e).
    """
    wing = (-0.0247 + 0.0001 * f + 1.61e-6 * f**2) / (
        1 - 0.0169 * f + 4.1e-5 * f**2 + 3.2e-7 * f**3
    )
    return oxygen_height(f, pressure / 1013, 4.64, ((118.75, 0.14),), 0.031, wing, 1.0)


def dry_height_12(f: Array, pressure: Array, temperature: Array) -> Array:
    """Equivalent height of dry air, h_o [km].

    From the frequency f [GHz], the total pressure [hPa] and temperature [K]. Below 1 GHz it keeps
    its value at 1 GHz.
    Source: ITU-R P.676-12, Annex 2.
    """
    f = np.maximum(f, 1)  # the fit has a pole at 0.71 GHz
    rp, warmth = pressure / STANDARD_PRESSURE, 0.7832 + 0.00709 * (temperature - ZERO_CELSIUS)
    return _capped(f, rp, warmth * per_setting(_fitted_height_12, _plain_height_12, f, rp))


def vapour_resonances(f: Array, rp: Array, table: tuple[tuple[float, float, float], ...]) -> Array:
    """Sum of the lines' terms in the equivalent height of water vapour [no unit].

    From the frequency f [GHz], the ratio rp of total to standard pressure, and a table with each
    line's frequency [GHz] and its coefficients a and b [GHz2].
    Source: ITU-R P.676-10, Annex 2, section 2.2, equations (26a) and (26b); P.676-12, Annex 2.
    """
    sigma = 1.013 / (1 + np.exp(-8.6 * (rp - 0.57)))  # (26b)
    return sigma * sum(a / ((f - centre) ** 2 + b * sigma) for centre, a, b in table)


def vapour_height_10(f: Array, pressure: Array) -> Array:
    """Equivalent height of water vapour, h_w [km].

    From the frequency f [GHz], stated up to 350, and the total pressure [hPa].
    Source: ITU-R P.676-10, Annex 2, section 2.2, equations (26a) and (26b).
    """
    return 1.66 * (1 + vapour_resonances(f, pressure / 1013, VAPOUR_10))  # (26a)


def vapour_height_12(f: Array, pressure: Array, temperature: Array, density: Array) -> Array:
    """Equivalent height of water vapour, h_w [km], here never below 0.

    From the frequency f [GHz], the total pressure [hPa], temperature [K] and the vapour
    density [g m-3].
    Source: ITU-R P.676-12, Annex 2.
    """
    t = temperature - ZERO_CELSIUS
    resonances = vapour_resonances(f, pressure / STANDARD_PRESSURE, VAPOUR_12)
    base = 1.9298 - 0.04166 * t + 0.0517 * density
    # In dry air above about 46 degC the fit would turn negative.
    return np.maximum(base + (1.1674 - 0.00622 * t + 0.0063 * density) * resonances, 0)


def content_coefficient_10(f: Real, content: Array) -> Array:
    """Zenith attenuation per unit of columnar water vapour, A_w / V [dB per kg m-2].

    From the frequency f [GHz] and the content V [kg m-2]. NaN for a content below about
    5e-8 kg m-2, where the reference temperature is below 0 K.
    Source: ITU-R P.676-10, Annex 2, section 2.3, equation (37).
    """
    density = content / 4
    air = (780, reference_temperature(density), density)
    return (
        0.0173
        * approximate.vapour_attenuation(f, *air)
        / approximate.vapour_attenuation(20.6, *air)
    )


def content_coefficient_12(f: Real, content: Array) -> Array:
    """Zenith attenuation per unit of columnar water vapour, A_w / V [dB per kg m-2].

    From the frequency f [GHz] and the content V [kg m-2], without the `height_correction`. NaN for
    a content below about 3e-8 kg m-2, where the reference temperature is below 0 K.
    Source: ITU-R P.676-12, Annex 2, the successor to equation (37) of P.676-10.
    """
    density = content / 2.38
    temperature = reference_temperature(density)
    air = (845, p453.vapour_pressure(density, temperature), temperature, 12)
    return 0.0176 * lines.vapour_attenuation(f, *air) / lines.vapour_attenuation(20.6, *air)


def reference_temperature(density: Array) -> Array:
    """Reference temperature t_ref [K], from the reference vapour density [g m-3].

    Source: ITU-R P.676-10, Annex 2, section 2.3, as defined after equation (37).
    """
    return 14 * np.log(0.22 * density) + 3 + ZERO_CELSIUS


CONTENT_COEFFICIENTS = ByVersion("P.676", {10: content_coefficient_10, 12: content_coefficient_12})


def content_coefficient(version: int, f: Real, log_content: Array) -> Array:
    """Zenith attenuation per unit of columnar water vapour [dB per kg m-2], in either version.

    From the version, 10 or 12, the frequency f [GHz] and log_content, which is ln V for V in kg
    m-2.
    Source: ITU-R P.676-10, Annex 2, section 2.3, equation (37), or its successor in P.676-12.
    """
    return CONTENT_COEFFICIENTS[version](f, np.exp(log_content))


@lru_cache(maxsize=256)
def fitted_coefficient(version: int, f: float) -> Curve:
    """A polynomial stand-in for `content_coefficient` [dB per kg m-2] at one frequency f [GHz].

    Call it with ln V. Outside 0.3 to 120 kg m-2 it computes the coefficient itself.
    Source: fitted to ITU-R P.676-10, Annex 2, equation (37), or to its successor in P.676-12.
    """
    return Curve.fit(partial(content_coefficient, version, f), FITTED_LOG_CONTENT)


def vapour_from_content(f: Array, content: Array, version: int) -> Array:
    """Zenith attenuation by water vapour, A_w [dB], before P.676-12's `height_correction`.

    From the frequency f [GHz], the columnar content [kg m-2] and the version, 10 or 12. Below
    `LEAST_CONTENT` it is proportional to the content, so dry air gives 0.
    Source: ITU-R P.676-10, Annex 2, section 2.3, equation (37), or its successor in P.676-12.
    """
    log_content = np.log(np.maximum(content, LEAST_CONTENT))
    fitted, exact = partial(fitted_coefficient, version), partial(content_coefficient, version)
    return content * per_setting(fitted, exact, f, log_content)


def height_correction(f: Array, station_height: Array) -> Array:
    """Factor on the zenith attenuation by vapour for the station's height [no unit].

    From the frequency f [GHz] and station_height above sea level [km], which is clipped to between
    0 and 4 km. The factor is 1 below 20 GHz.
    Source: ITU-R P.676-12, Annex 2.
    """
    a = (
        0.2048 * np.exp(-(((f - 22.43) / 3.097) ** 2))
        + 0.2326 * np.exp(-(((f - 183.5) / 4.096) ** 2))
        + 0.2073 * np.exp(-(((f - 325) / 3.651) ** 2))
        - 0.1113
    )
    applied = np.maximum(f, 20)  # the power would overflow at the frequencies that skip it
    b = 8.741e4 * np.exp(-0.587 * applied) + 312.2 * applied**-2.38 + 0.723
    return 1 + np.where(f < 20, 0.0, a) * power(np.clip(station_height, 0, 4), b)


def inclined_length(equivalent_height: Array, bottom: Array, top: Array, elevation: Array) -> Array:
    """Length [km] that multiplies a gas's specific attenuation at sea level, between two heights.

    From the gas's equivalent_height [km], the bottom and top of the path above sea level [km], and
    the elevation at the bottom [degree], from 0 to 90. The top must be above the bottom; otherwise
    the result is negative or NaN.
    Source: ITU-R P.676-10, Annex 2: equations (28), (30) and (31) in section 2.2.1, and below 5
    degrees (33) to (35c) in section 2.2.2.2.
    """

    def remaining(height: Array, angle: Array) -> Array:
        radius = EFFECTIVE_EARTH_RADIUS + height
        x = np.tan(angle) * np.sqrt(radius / equivalent_height)  # (35b), (35c)
        shape = 1 / (0.661 * x + 0.339 * np.sqrt(x**2 + 5.51))  # (34)
        decay = np.exp(-height / equivalent_height)
        return np.sqrt(radius * equivalent_height) * shape * decay / np.cos(angle)

    shrink = (EFFECTIVE_EARTH_RADIUS + bottom) / (EFFECTIVE_EARTH_RADIUS + top)
    at_top = np.arccos(shrink * cos_degrees(elevation))  # (35a)
    grazing = remaining(bottom, np.radians(elevation)) - remaining(top, at_top)  # (33)
    share = np.exp(-bottom / equivalent_height) - np.exp(-top / equivalent_height)  # (30), (31)
    return np.where(elevation < 5, grazing, equivalent_height * share / sin_degrees(elevation))
