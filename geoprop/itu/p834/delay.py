"""P.834 section 6: the excess path length [m]."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from geoprop.editions import ByVersion
from geoprop.itu import ZERO_CELSIUS
from geoprop.itu.p834 import EARTH_RADIUS
from geoprop.numerics import Array, Real, cos_degrees, sin_degrees

GAS_CONSTANT = 287.0  # R_d [J kg-1 K-1]
K1 = 77.604  # K hPa-1
K2 = ByVersion("P.834", {5: 377_600.0, 9: 373_900.0})  # K2 hPa-1
YEAR = 365.25  # days
WET_B_AND_C = (0.00146, 0.04391)  # of P.834-9's wet mapping function

# Table 2: a [m per % of relative humidity] and b [degC-1]
HUMIDITY_FITS = {
    "coastal": (5.5e-4, 2.91e-2),
    "equatorial": (6.5e-4, 2.73e-2),
    "other": (7.3e-4, 2.35e-2),
}


def surface_zenith_delays(
    pressure: Array, temperature: Array, relative_humidity: Array, climate: str
) -> tuple[Array, Array]:
    """Dry and wet excess path lengths at the zenith [m], from the weather at the surface.

    From the total pressure [hPa], temperature [K], relative_humidity [%], and the climate:
    "coastal", "equatorial" or "other".
    Source: ITU-R P.834-5, section 6, equations (17) and (18), and Table 2.
    """
    a, b = HUMIDITY_FITS[climate]
    return 0.00227 * pressure, a * 10 ** (b * (temperature - ZERO_CELSIUS)) * relative_humidity


def surface_mapping(
    zenith_delay: Array, refractivity: Array, height: Array, elevation: Array
) -> Array:
    """Ratio of slant to zenith delay [no unit], in an exponential atmosphere.

    From the total zenith_delay [m], the surface refractivity [N units], the station's height [km]
    and elevation [degree]. The small term for bending is left out. NaN near the horizon if the
    profile is steep enough to form a duct.
    Source: ITU-R P.834-5, section 6, equations (16) and (19) to (21).
    """
    scale_height = 1e3 * zenith_delay / refractivity  # (20) [km]
    radius = EARTH_RADIUS + height
    aloft = (1 + 1e-6 * refractivity / np.e) * (radius + scale_height)  # with (19)
    k = 1 - ((1 + 1e-6 * refractivity) * radius / aloft) ** 2  # (21)
    return 1 / np.sqrt(sin_degrees(elevation) ** 2 + k * cos_degrees(elevation) ** 2)


class Column(NamedTuple):
    """The air over a node of the maps on one day, arranged for scaling to any height.

    The node's height is in km, its pressure and vapour_pressure in hPa, and vapour_temperature in
    K. The two powers have no unit; the other units stand beside their fields.
    Source: ITU-R P.834-5, section 6, equation (23).
    """

    height: Array  # h_s
    pressure: Array
    vapour_pressure: Array
    vapour_temperature: Array  # T_m at sea level
    lapse_rate: Array  # alpha_m [K km-1]
    vapour_power: Array  # lambda + 1
    cooling: Array  # alpha / T_s [km-1]
    pressure_power: Array  # g / (R alpha)
    gravity: Array  # g_m at sea level [m s-2]


def seasonal_column(coefficients: Mapping[str, Array], latitude: Array, day: Array) -> Column:
    """The `Column` of air over nodes of the maps, on a day of the year.

    Parameters
    ----------
    coefficients : mapping
        "reference_height" [km], and NAME_mean, NAME_amplitude and NAME_minimum_day for each NAME
        of pressure [hPa], vapour_pressure [hPa], vapour_temperature [K], lapse_rate [K km-1] and
        vapour_decrease [no unit].
    latitude : array
        Latitude of the nodes [degree].
    day : array
        Day of the year, which is 1 at the start of 1 January.

    Returns
    -------
    Column
        Its vapour pressure is 0 where the seasonal fit would make it negative.

    References
    ----------
    ITU-R P.834-5, section 6, equations (23) and (24).
    """
    turn = 2 * np.pi / YEAR
    cosine, sine = np.cos(turn * day), np.sin(turn * day)

    def seasonal(name: str) -> Array:  # (24), expanded so that no day needs a cosine at every node
        amplitude = coefficients[f"{name}_amplitude"]
        phase = turn * coefficients[f"{name}_minimum_day"]
        swing = amplitude * np.cos(phase) * cosine + amplitude * np.sin(phase) * sine
        return coefficients[f"{name}_mean"] - swing

    height = coefficients["reference_height"]
    gravity = 9.806 * (1 - 0.002637 * cos_degrees(2 * latitude) - 0.00031 * height)
    hydrostatic = gravity / (GAS_CONSTANT / 1000)  # K km-1
    mean_temperature, lapse_rate = seasonal("vapour_temperature"), seasonal("lapse_rate")
    power = seasonal("vapour_decrease") + 1
    f = power * hydrostatic
    alpha = (f - np.sqrt(f * (f - 4 * lapse_rate))) / 2
    alpha = np.where(alpha == 0, 1e-9, alpha)  # (23) is continuous through isothermal air
    return Column(
        height=height,
        pressure=seasonal("pressure"),
        vapour_pressure=np.maximum(seasonal("vapour_pressure"), 0),  # (24) dips below 0 in winter
        vapour_temperature=mean_temperature + lapse_rate * height,
        lapse_rate=lapse_rate,
        vapour_power=power,
        cooling=alpha * (1 - alpha / f) / mean_temperature,
        pressure_power=hydrostatic / alpha,
        gravity=9.784 * (1 - 0.00266 * cos_degrees(2 * latitude)),
    )


def zenith_delays(
    column: Column,
    height: Array,
    version: int,
    pressure: Array | None = None,
    vapour_pressure: Array | None = None,
) -> Array:
    """Hydrostatic and wet excess path lengths at the zenith.

    Parameters
    ----------
    column : Column
        The seasonal air over a node of the maps.
    height : array
        Height of the receiver above sea level [km].
    version : int
        Version of P.834, 5 or 9, which sets the constant k_2.
    pressure, vapour_pressure : array, optional
        Total and vapour pressures measured at the receiver [hPa]. Each replaces the seasonal one.

    Returns
    -------
    array
        The two lengths [m], stacked along a new first axis. The seasonal ones are NaN at a height
        where the column would have cooled below 0 K.

    References
    ----------
    ITU-R P.834-5, section 6, equations (22) and (23).
    """
    # This runs four times for every cell and day, so it works in place.
    log_ratio = column.cooling * (column.height - height)
    np.log1p(log_ratio, out=log_ratio)
    log_ratio *= column.pressure_power  # ln(p / p_s) of (23)
    measured = [values for values in (pressure, vapour_pressure) if values is not None]
    delays = np.empty((2, *np.broadcast(log_ratio, *measured).shape))
    hydrostatic, wet = delays
    if pressure is None:
        np.exp(log_ratio, out=hydrostatic)
        hydrostatic *= column.pressure
    else:
        hydrostatic[...] = pressure
    if vapour_pressure is None:
        log_ratio *= column.vapour_power
        np.exp(log_ratio, out=wet)
        wet *= column.vapour_pressure
    else:
        wet[...] = vapour_pressure
    divisor = np.multiply(column.lapse_rate, -height, out=log_ratio)
    divisor += column.vapour_temperature  # T_m
    divisor *= column.vapour_power
    wet /= divisor
    scale = 1e-6 * GAS_CONSTANT / (column.gravity - 9.784 * 0.00028 * height)
    hydrostatic *= scale * K1
    wet *= scale * K2[version]
    return delays


def seasonal_weather(column: Column, height: Array) -> Array:
    """Return the seasonal weather at a height [km], from the column over a node of the maps.

    The pressure [hPa], temperature [K], vapour pressure [hPa] and the vapour's mean temperature [K]
    are stacked along a new first axis.
    Source: ITU-R P.834-5, section 6, equation (23).
    """
    ratio = 1 + column.cooling * (column.height - height)  # T / T_s
    at_node = column.vapour_temperature - column.lapse_rate * column.height  # T_ms
    surface = at_node / (1 - 1 / (column.pressure_power * column.vapour_power))  # T_s
    thinning = ratio**column.pressure_power
    return np.array(
        [
            column.pressure * thinning,
            surface * ratio,
            column.vapour_pressure * thinning**column.vapour_power,
            column.vapour_temperature - column.lapse_rate * height,
        ]
    )


def cosecant_law(zenith_delay: Array, elevation: Array) -> Array:
    """Excess path length on a slant path [m].

    From zenith_delay [m] and elevation [degree], stated above 10 degrees.
    Source: ITU-R P.834-5, section 6, equation (22).
    """
    return zenith_delay / sin_degrees(elevation)


def continued_fraction(sine: Array, a: Real, b: Real, c: Real) -> Array:
    """Ratio of slant to zenith delay [no unit], in the form that both mapping functions share.

    From the sine of the elevation and the coefficients a, b and c [no unit]. It is 1 at the zenith.
    Source: ITU-R P.834-9.
    """
    return (1 + a / (1 + b / (1 + c))) / (sine + a / (sine + b / (sine + c)))


def mapping_coefficient(harmonics: Sequence[Array], day: Array) -> Array:
    """Coefficient a_h or a_w of a mapping function [no unit], on a day of the year.

    From the maps' harmonics A0, A1, B1, A2 and B2 [thousandths], and the day, which is 1 at the
    start of 1 January.
    Source: ITU-R P.834-9.
    """
    a0, a1, b1, a2, b2 = harmonics
    w = 2 * np.pi * day / YEAR
    return 1e-3 * (a0 + a1 * np.cos(w) + b1 * np.sin(w) + a2 * np.cos(2 * w) + b2 * np.sin(2 * w))


def hydrostatic_b_and_c(latitude: Array, day: Array) -> tuple[float, Array]:
    """Return the coefficients b_h and c_h [no unit], at a latitude [degree] on a day of the year.

    Source: ITU-R P.834-9.
    """
    season = np.cos(2 * np.pi * (day - 28) / YEAR)
    swing = np.where(latitude < 0, (1 - season) * 0.0035 + 0.002, (1 + season) * 0.0025 + 0.001)
    return 0.0029, 0.062 + swing * (1 - cos_degrees(latitude))


def hydrostatic_mapping(elevation: Array, a: Array, latitude: Array, day: Array) -> Array:
    """Ratio of slant to zenith hydrostatic delay [no unit].

    From elevation [degree], stated from 3 up, the a_h of `mapping_coefficient`, latitude [degree]
    and the day of the year.
    Source: ITU-R P.834-9.
    """
    return continued_fraction(sin_degrees(elevation), a, *hydrostatic_b_and_c(latitude, day))


def wet_mapping(elevation: Array, a: Array) -> Array:
    """Ratio of slant to zenith wet delay [no unit].

    From elevation [degree], stated from 3 up, and the a_w of `mapping_coefficient`.
    Source: ITU-R P.834-9.
    """
    return continued_fraction(sin_degrees(elevation), a, *WET_B_AND_C)
