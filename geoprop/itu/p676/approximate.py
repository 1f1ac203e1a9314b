"""P.676-10 Annex 2 section 1: fitted specific attenuation [dB km-1], from 1 to 350 GHz."""

import numpy as np

from geoprop.itu import ZERO_CELSIUS
from geoprop.numerics import Array, Real


def ratios(pressure: Real, temperature: Array) -> tuple[Real, Array]:
    """The ratios r_p and r_t [no unit], from the total pressure [hPa] and temperature [K].

    Source: ITU-R P.676-10, Annex 2, section 1, as defined after equation (22u).
    """
    return pressure / 1013, 288 / (273 + temperature - ZERO_CELSIUS)


def dry_attenuation(f: Array, pressure: Array, temperature: Array) -> Array:
    """Specific attenuation by dry air, gamma_o [dB km-1].

    From the frequency f [GHz], stated from 1 to 350, the total pressure [hPa] and temperature [K].
    Source: ITU-R P.676-10, Annex 2, section 1, equations (22a) to (22u).
    """
    rp, rt = ratios(pressure, temperature)
    log_rp, log_rt = np.log(rp), np.log(rt)

    def phi(a: float, b: float, c: float, d: float) -> Array:
        return np.exp(a * log_rp + b * log_rt + c * (1 - rp) + d * (1 - rt))  # (22u)

    def below_54() -> Array:
        xi1 = phi(0.0717, -1.8132, 0.0156, -1.6515)
        xi2 = phi(0.5146, -4.6368, -0.1921, -5.7416)
        xi3 = phi(0.3414, -6.5851, 0.2130, -8.5854)
        debye = 7.2 * rt**2.8 / (f**2 + 0.34 * rp**2 * rt**1.6)
        wing = 0.62 * xi3 / (np.abs(54 - f) ** (1.16 * xi1) + 0.83 * xi2)
        return (debye + wing) * f**2 * rp**2 * 1e-3  # (22a)

    def below_66() -> Array:
        g54 = 2.192 * phi(1.8286, -1.9487, 0.4051, -2.8509)
        g58 = 12.59 * phi(1.0045, 3.5610, 0.1588, 1.2834)
        g60 = 15.0 * phi(0.9003, 4.1335, 0.0427, 1.6088)
        g62 = 14.28 * phi(0.9886, 3.4176, 0.1827, 1.3429)
        g64 = 6.819 * phi(1.4320, 0.6258, 0.3177, -0.5914)
        g66 = 1.908 * phi(2.0717, -4.1404, 0.4910, -4.8718)
        rising = (
            np.log(g54) / 24 * (f - 58) * (f - 60)
            - np.log(g58) / 8 * (f - 54) * (f - 60)
            + np.log(g60) / 12 * (f - 54) * (f - 58)
        )  # (22b)
        top = g60 + (g62 - g60) * (f - 60) / 2  # (22c)
        falling = (
            np.log(g62) / 8 * (f - 64) * (f - 66)
            - np.log(g64) / 4 * (f - 62) * (f - 66)
            + np.log(g66) / 8 * (f - 62) * (f - 64)
        )  # (22d)
        return np.select([f <= 60, f <= 62], [np.exp(rising), top], np.exp(falling))

    def line_118() -> Array:
        return 0.283 * rt**3.8 / ((f - 118.75) ** 2 + 2.91 * rp**2 * rt**1.6)

    def below_120() -> Array:
        xi4 = phi(-0.0112, 0.0092, -0.1033, -0.0009)
        xi5 = phi(0.2705, -2.7192, -0.3016, -4.1033)
        xi6 = phi(0.2445, -5.9191, 0.0422, -8.0719)
        xi7 = phi(-0.1833, 6.5589, -0.2402, 6.131)
        past = np.abs(f - 66)
        wing = 0.502 * xi6 * (1 - 0.0163 * xi7 * past) / (past ** (1.4346 * xi4) + 1.15 * xi5)
        return (3.02e-4 * rt**3.5 + line_118() + wing) * f**2 * rp**2 * 1e-3  # (22e)

    def above_120() -> Array:
        continuum = 3.02e-4 * rt**3.5 / (1 + 1.9e-5 * f**1.5)
        delta = -0.00306 * phi(3.211, -14.94, 1.583, -16.37)  # (22t)
        return (continuum + line_118()) * f**2 * rp**2 * 1e-3 + delta  # (22f)

    band = np.searchsorted([54, 66, 120], f)
    formulas = (below_54, below_66, below_120, above_120)
    present = np.unique(band)
    return np.select([band == i for i in present], [formulas[i]() for i in present])


def vapour_attenuation(f: Real, pressure: Real, temperature: Array, density: Array) -> Array:
    """Specific attenuation by water vapour, gamma_w [dB km-1].

    From the frequency f [GHz], stated from 1 to 350, the total pressure [hPa], temperature [K] and
    the vapour density [g m-3].
    Source: ITU-R P.676-10, Annex 2, section 1, equations (23a) to (23d).
    """
    rp, rt = ratios(pressure, temperature)
    eta1 = 0.955 * rp * rt**0.68 + 0.006 * density  # (23b)
    eta2 = 0.735 * rp * np.sqrt(rt) + 0.0353 * rt**4 * density  # (23c)

    def line(strength: float, energy: float, centre: float, width: float = 0.0) -> Array:
        return strength * np.exp(energy * (1 - rt)) / ((f - centre) ** 2 + width * eta1**2)

    def g(centre: float) -> Real:
        return 1 + ((f - centre) / (f + centre)) ** 2  # (23d)

    lines = eta1 * (
        line(3.98, 2.23, 22.235, 9.42) * g(22)
        + line(11.96, 0.7, 183.31, 11.14)
        + line(0.081, 6.44, 321.226, 6.29)
        + line(3.66, 1.6, 325.153, 9.22)
        + line(25.37, 1.09, 380)
        + line(17.4, 1.46, 448)
        + line(844.6, 0.17, 557) * g(557)
        + line(290, 0.41, 752) * g(752)
    ) + eta2 * line(8.3328e4, 0.99, 1780) * g(1780)
    return lines * f**2 * rt**2.5 * density * 1e-4  # (23a)
