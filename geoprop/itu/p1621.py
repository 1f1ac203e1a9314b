"""ITU-R P.1621-2: optical paths. Wavelengths are in um, heights in m above the ground."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from geoprop.itu import SPEED_OF_LIGHT, STANDARD_PRESSURE, ZERO_CELSIUS
from geoprop.numerics import Array, Real, cos_degrees, sin_degrees
from geoprop.numerics.columns import Segments

Profile = Callable[[Array], Array]  # of heights along the last axis

TURBULENCE_TOP = 20_000.0  # Z
LAYER_EDGES = np.concatenate([[0.0], np.cumsum(np.exp(np.arange(139) / 20))])  # (7)

# Table 1 [W m-2 um-1 sr-1]
SKY_WAVELENGTHS = np.array([0.530, 0.850, 0.965, 1.06, 1.50])
SKY_RADIANCE = {
    "bright_sun": np.array([303.4, 122.3, 64.62, 54.45, 13.01]),
    "normal_sun": np.array([101.6, 42.58, 25.12, 25.32, 6.00]),
    "overcast": np.array([71.75, 30.3, 18.63, 17.99, 4.44]),
    "night": np.full(5, 1e-9),
}


def sky_radiance(wavelength: Array, sky: str) -> Array:
    """Radiance of the sky, H [W m-2 um-1 sr-1].

    From wavelength [um] and the kind of sky, a key of `SKY_RADIANCE`. The logarithm of H is linear
    in wavelength between the rows of the table, and beyond them.
    Source: ITU-R P.1621-2, section 3.1, Table 1.
    """
    return Segments(SKY_WAVELENGTHS, wavelength[..., None]).logarithmic(SKY_RADIANCE[sky])[..., 0]


def background_power(field_of_view: Array, area: Array, bandwidth: Array, radiance: Array) -> Array:
    """Power of the background light at a receiver, P_back [W].

    From its full field_of_view [rad], area [m2] and bandwidth [um], and the sky's
    radiance [W m-2 um-1 sr-1].
    Source: ITU-R P.1621-2, section 3.1, equation (1).
    """
    return np.pi * field_of_view**2 * area * bandwidth * radiance / 4


def refractive_index(
    wavelength: Array, temperature: Array, pressure: Array, printed: bool
) -> Array:
    """Effective refractive index of the atmosphere, n_eff [no unit].

    From the wavelength in vacuum [um], temperature [K] and pressure [hPa]. With `printed`, (3) is
    used as published, which is right only at 15 degC and NaN below -27.3 degC. Otherwise its
    expansion coefficient of air is corrected from 0.0366 to 0.00366.
    Source: ITU-R P.1621-2, section 4.1, equations (2) and (3).
    """

    def compressibility(celsius: Real, pressure: Real) -> Real:
        return 1 + pressure * (0.7868 - 0.0113 * celsius) * 1e-6

    wavenumber = wavelength**-2.0
    standard = 1e-8 * (6432.8 + 2_949_810 / (146 - wavenumber) + 25_540 / (41 - wavenumber))  # (2)
    celsius = temperature - ZERO_CELSIUS
    if printed:
        expansion = 1 + 0.0366 * celsius
        density = 1.162 * pressure / (760.4696 * np.where(expansion > 0, expansion, np.nan))
    else:  # The expansion coefficient of air is 0.00366; with 0.0366, (3) holds only at 15 degC.
        density = pressure / STANDARD_PRESSURE * (1 + 0.00366 * 15) / (1 + 0.00366 * celsius)
        density = density / compressibility(15, STANDARD_PRESSURE)
    return 1 + standard * density * compressibility(celsius, pressure)


def observed_elevation(elevation: Array, refractive_index: Array) -> Array:
    """Elevation at which a spacecraft is seen through the atmosphere [degree].

    From its true elevation [degree] and the effective refractive_index [no unit].
    Source: ITU-R P.1621-2, section 4.2, equation (4).
    """
    return np.degrees(np.arccos(cos_degrees(elevation) / refractive_index))  # (4)


def rms_wind(ground_wind: Array) -> Array:
    """Root-mean-square wind speed along a vertical path [m s-1], from ground_wind [m s-1].

    Source: ITU-R P.1621-2, section 5.1.1, equation (5).
    """
    return np.sqrt(ground_wind**2 + 33.11 * ground_wind + 360.31)  # (5) [m s-1]


def wind_speed(height: Array, ground_wind: Array) -> Array:
    """Horizontal wind speed [m s-1] at a height above the ground [m], from ground_wind [m s-1].

    Source: ITU-R P.1621-2, section 5.1.4, equation (19).
    """
    return ground_wind + 30 * np.exp(-(((height - 9400) / 4800) ** 2))  # (19) [m s-1]


def hufnagel_valley(height: Array, ground_wind: Array, ground_turbulence: Array) -> Array:
    """Structure parameter of turbulence, Cn2 [m^(-2/3)], in the Hufnagel-Valley 5/7 model.

    From height above the ground [m], ground_wind [m s-1] and ground_turbulence, C_0 [m^(-2/3)].
    Source: ITU-R P.1621-2, section 5.1.1, equation (6).
    """
    return (
        8.148e-56 * rms_wind(ground_wind) ** 2 * (height**10 * np.exp(-height / 1000))
        + 2.7e-16 * np.exp(-height / 1500)
        + ground_turbulence * np.exp(-height / 100)
    )


class Moments(NamedTuple):
    """Integrals of Cn2 over height, from the station to the top of the turbulence.

    They are plain [m^(1/3)], height_weighted by (h - h_0)^(5/3) [m2], and wind_weighted by
    v^(5/3) [m2 s^(-5/3)].
    Source: ITU-R P.1621-2, sections 5.1.2 to 5.1.4, equations (8b), (14b) and (20).
    """

    plain: Array  # of (8) [m^(1/3)]
    height_weighted: Array  # of (14) [m2]
    wind_weighted: Array  # (20) [m2 s^(-5/3)]


def integrate(cn2: Profile, wind: Profile, start: Array, levels: Array | None = None) -> Moments:
    """The `Moments` of a turbulence profile, summed over layers that are sampled at their middles.

    Parameters
    ----------
    cn2, wind : callable
        Cn2 [m^(-2/3)] and wind speed [m s-1], from heights above the ground [m] on the last axis.
    start : array
        Height of the station above the ground, h_0 [m].
    levels : array, optional
        More heights at which a layer ends [m], along the last axis.

    Returns
    -------
    Moments
        In m^(1/3), m2 and m2 s^(-5/3). They are 0 if `start` is at or above the top, Z = 20 km.

    References
    ----------
    ITU-R P.1621-2, sections 5.1.1 to 5.1.4: the layers of (7) in equations (8b), (14b) and (20).
    """
    return moments_of(*layers(cn2, start, levels), wind, start)


def layers(cn2: Profile, start: Array, levels: Array | None = None) -> tuple[Array, Array]:
    """The layers' middles above the ground [m], and the integral of Cn2 over each [m^(1/3)].

    They run along the last axis. The arguments are those of `integrate`.
    Source: ITU-R P.1621-2, section 5.1.1, equation (7).
    """
    start = start[..., None]
    edges = start + LAYER_EDGES
    if levels is not None:
        extra = np.maximum(levels, start)
        edges = np.broadcast_to(edges, (*extra.shape[:-1], LAYER_EDGES.size))
        edges = np.sort(np.concatenate([edges, extra], axis=-1))
    edges = np.minimum(edges, TURBULENCE_TOP)
    middle = (edges[..., 1:] + edges[..., :-1]) / 2
    return middle, cn2(middle) * np.diff(edges)


def moments_of(middle: Array, strength: Array, wind: Profile, start: Array) -> Moments:
    """The `Moments` of some `layers`, with the wind and the start of `integrate`.

    Source: ITU-R P.1621-2, sections 5.1.2 to 5.1.4, equations (8b), (14b) and (20).
    """
    return Moments(
        strength.sum(axis=-1),
        (strength * (middle - start[..., None]) ** (5 / 3)).sum(axis=-1),
        (strength * wind(middle) ** (5 / 3)).sum(axis=-1),
    )


def fitted_plain_moment(h0: Array, ground_wind: Array, ground_turbulence: Array) -> Array:
    """Closed-form fit to the integral of Cn2 over height [m^(1/3)].

    From the station's height above the ground h0 [m], stated up to 5 km, ground_wind [m s-1] and
    ground_turbulence [m^(-2/3)].
    Source: ITU-R P.1621-2, section 5.1.2, equations (9) to (12).
    """
    # The text prints 0.004 for 0.001, which would make this term negative above 2 km.
    shape = 0.0026 * (1 - np.exp(0.001 * h0**1.055 - 5)) + 3.587369
    wind = 8.148e-17 * rms_wind(ground_wind) ** 2 * shape  # (9)
    height = -6.5594e-19 + 4.05e-13 * np.exp(-h0 / 1500)  # (10)
    ground = -ground_turbulence * (1.383899e-85 - 100 * np.exp(-h0 / 100))  # (11)
    return wind + height + ground  # (12)


def fitted_height_moment(h0: Array, ground_wind: Array, ground_turbulence: Array) -> Array:
    """Closed-form fit to the height-weighted integral of Cn2 [m2].

    From the station's height above the ground h0 [m], ground_wind [m s-1] and
    ground_turbulence [m^(-2/3)]. The fit weights by h^(5/3) where (14b) has (h - h0)^(5/3), so it
    departs from `integrate` for a station high above the ground.
    Source: ITU-R P.1621-2, section 5.1.3, equations (15) to (17), summed as in (18).
    """
    shape = 0.002 * (1 - np.exp(0.0018 * h0**1.014 - 9)) + 2.0043
    wind = 8.148e-10 * rms_wind(ground_wind) ** 2 * shape  # (15)
    height = np.polyval((-7.0236e-23, 1.5015e-18, -8.9834e-15, 2.3855e-12, 9.6181e-8), h0)  # (16)
    ground = 3.3e5 * ground_turbulence * np.exp(-0.000222 * h0**1.45)  # (17)
    return wind + height + ground


def coherence_length(wavelength: Array, elevation: Array, moment: Array) -> Array:
    """Coherence length of the atmosphere, r_0 [m].

    From wavelength [um], elevation [degree] and the plain moment of Cn2 [m^(1/3)]. NaN for a
    negative elevation.
    Source: ITU-R P.1621-2, section 5.1.2, equations (8b) and (13).
    """
    return 1.1654e-8 * wavelength**1.2 * (sin_degrees(elevation) / moment) ** 0.6  # (8b) [m]


def isoplanatic_angle(wavelength: Array, elevation: Array, moment: Array) -> Array:
    """Isoplanatic angle, theta_0 [rad].

    From wavelength [um], elevation [degree] and the height-weighted moment of Cn2 [m2]. NaN for a
    negative elevation.
    Source: ITU-R P.1621-2, section 5.1.3, equations (14b) and (18).
    """
    return 3.663e-9 * wavelength**1.2 * sin_degrees(elevation) ** 1.6 / moment**0.6  # (14b) [rad]


def time_constant(wavelength: Array, elevation: Array, moment: Array) -> Array:
    """Critical time constant of the turbulence, tau_0 [s].

    From wavelength [um], elevation [degree] and the wind-weighted moment of Cn2 [m2 s^(-5/3)]. NaN
    for a negative elevation.
    Source: ITU-R P.1621-2, section 5.1.4, equation (21).
    """
    return 2.729e-8 * wavelength**1.2 * (sin_degrees(elevation) / moment) ** 0.6  # (21) [s]


def point_ahead_angle(relative_velocity: Array) -> Array:
    """Angle between the paths to and from a moving spacecraft, theta_L [rad].

    From the relative_velocity of spacecraft and station across the line of sight [m s-1].
    Source: ITU-R P.1621-2, section 5.1.5, equation (22).
    """
    return 2 * np.abs(relative_velocity) / SPEED_OF_LIGHT
