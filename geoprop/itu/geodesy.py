"""Delay as geodesy computes it: from the air's own column, with the gravity of its latitude.

None of these formulas is ITU's. Delays are in m.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geoprop.itu import p835
from geoprop.itu.p676.paths import VAPOUR_SCALE_HEIGHT
from geoprop.itu.p834.delay import GAS_CONSTANT, YEAR, continued_fraction
from geoprop.numerics import Array, cos_degrees, sin_degrees

STANDARD_GRAVITY = 9.80665  # m s-2
K2_PRIME, K3 = 22.1, 373_900.0  # K hPa-1 and K2 hPa-1, from Bevis et al. (1994)


class Gravity(NamedTuple):
    """Normal gravity at sea level as a `ratio` to 9.80665 m s-2, and its effective `radius` [km].

    Source: WGS84, with gravity falling as the inverse square of that radius plus the height.
    """

    ratio: Array
    radius: Array

    @classmethod
    def at(cls, latitude: Array) -> "Gravity":
        """Return the gravity at a latitude [degree].

        Source: WGS84, Somigliana's formula.
        """
        square = sin_degrees(latitude) ** 2
        gravity = 9.7803253 * (1 + 0.00193185 * square) / np.sqrt(1 - 0.00669438 * square)
        return cls(gravity / STANDARD_GRAVITY, 6378.137 / (1.006803 - 0.006706 * square))

    def geometric_height(self, geopotential_height: Array) -> Array:
        """Return the height above sea level [km] of a geopotential_height [km].

        Source: WGS84's gravity, integrated over height.
        """
        return self.radius * geopotential_height / (self.radius * self.ratio - geopotential_height)

    def geopotential_height(self, height: Array) -> Array:
        """Return the geopotential height [km] of a height above sea level [km].

        Source: WGS84's gravity, integrated over height.
        """
        return self.radius * self.ratio * height / (self.radius + height)


def gravity_factor(latitude: Array, height: Array) -> Array:
    """Return the mean gravity of the air above a station, as a ratio to 9.784 m s-2 [no unit].

    From its latitude [degree] and height [km].
    Source: Saastamoinen (1972), in the form of Davis et al. (1985).
    """
    return 1 - 0.00266 * cos_degrees(2 * latitude) - 0.00028 * height


def hydrostatic_delay(pressure: Array, latitude: Array, height: Array) -> Array:
    """Return the hydrostatic delay at the zenith [m].

    From the total pressure [hPa] at a station, its latitude [degree] and its height [km].
    Source: Saastamoinen (1972), with the constant of Davis et al. (1985).
    """
    return 0.0022768 * pressure / gravity_factor(latitude, height)


def wet_refractivity(vapour_pressure: Array | float, temperature: Array) -> Array:
    """Return the refractivity that the hydrostatic delay leaves out [N units].

    From vapour_pressure [hPa] and temperature [K]. It is less than P.453's wet term, part of
    which is proportional to the air's density.
    Source: Bevis et al. (1994).
    """
    return vapour_pressure * (K2_PRIME + K3 / temperature) / temperature


def delay_per_vapour(mean_temperature: Array) -> Array:
    """Return the wet delay at the zenith of each kg m-2 of vapour in the column [m3 kg-1].

    From the mean_temperature of the vapour [K].
    Source: Bevis et al. (1994), with 461.5 J kg-1 K-1 for the gas constant of vapour.
    """
    return 4.615e-6 * (K2_PRIME + K3 / mean_temperature)


def layer_delay(lower: Array, upper: Array, thickness: Array) -> Array:
    """Return the delay through a layer [m].

    From the refractivity at its lower and upper faces [N units], and its thickness [km].
    Source: geoprop's own rule. It is exponential between them, or linear if either has none.
    """
    with np.errstate(all="ignore"):
        logarithm = np.log(lower / upper)
        is_curved = np.isfinite(logarithm) & (np.abs(logarithm) > 1e-6)
        mean = np.where(is_curved, (lower - upper) / logarithm, (lower + upper) / 2)
    return 1e-3 * thickness * mean


class Level(NamedTuple):
    """The air at a level of a profile, with the wet delay from there to space.

    It holds the height [km], pressure [hPa], temperature [K], wet refractivity [N units] and wet
    delay [m].
    Source: geoprop's own arrangement of a profile.
    """

    height: Array
    pressure: Array
    temperature: Array
    refractivity: Array
    wet_delay: Array


def integrated(heights: Array, air: p835.Air) -> Level:
    """Return every `Level` of a profile, along the last axis.

    From ascending heights [km] and the air [hPa, K, hPa] at each.
    Source: geoprop's own rules. Above the top, vapour has P.835's scale height of 2 km.
    """
    refractivity = wet_refractivity(air.vapour_pressure, air.temperature)
    layers = layer_delay(refractivity[..., :-1], refractivity[..., 1:], np.diff(heights))
    layers = np.concatenate([layers, 1e-3 * VAPOUR_SCALE_HEIGHT * refractivity[..., -1:]], axis=-1)
    above = np.cumsum(layers[..., ::-1], axis=-1)[..., ::-1]
    return Level(heights, air.pressure, air.temperature, refractivity, above)


def between_levels(lower: Level, upper: Level, height: Array) -> tuple[Array, Array]:
    """Return the pressure [hPa] and the wet delay at the zenith [m], at a height [km].

    From the lower and upper levels around it. Beyond a profile, both are its nearest level.
    Source: geoprop's own rules. The logarithms of pressure and refractivity are linear between
    levels. Below them, the air warms by 6.5 K per km and keeps its share of vapour. Above them, it
    keeps its temperature.
    """
    with np.errstate(all="ignore"):
        rise = height - lower.height
        share = rise / (upper.height - lower.height)
        pressure = lower.pressure * np.exp(share * np.log(upper.pressure / lower.pressure))
        refractivity = np.where(
            lower.refractivity * upper.refractivity > 0,
            lower.refractivity * (upper.refractivity / lower.refractivity) ** share,
            lower.refractivity + share * (upper.refractivity - lower.refractivity),
        )

        is_below = rise < 0
        warmed, compression, _ = p835.lifted(lower.temperature, rise)
        per_vapour = wet_refractivity(1, lower.temperature)
        # Moist air is lighter, by 0.378 of its share of vapour.
        compression **= 1 - 0.378 * lower.refractivity / (per_vapour * lower.pressure)
        growth = wet_refractivity(compression, warmed) / per_vapour
        pressure = np.where(is_below, lower.pressure * compression, pressure)
        refractivity = np.where(is_below, lower.refractivity * growth, refractivity)
        wet = upper.wet_delay + layer_delay(refractivity, upper.refractivity, upper.height - height)

        is_above = height >= upper.height
        thinning = np.exp(-1e3 * STANDARD_GRAVITY * rise / (GAS_CONSTANT * upper.temperature))
        return (
            np.where(is_above, upper.pressure * thinning, pressure),
            np.where(is_above, upper.wet_delay * np.exp(-rise / VAPOUR_SCALE_HEIGHT), wet),
        )


def height_term(sine: Array, height: Array) -> Array:
    """Return what a station's height adds to the hydrostatic mapping factor [no unit].

    From the sine of the elevation, and the height of the ground above sea level [km].
    Source: Niell (1996).
    """
    return height * (1 / sine - continued_fraction(sine, 2.53e-5, 5.49e-3, 1.14e-3))


def shares_of_time(levels: Sequence[float]) -> Array:
    """Return the share of all time [no unit] that is nearest to each of some ascending levels [%].

    Source: geoprop's own rule for the mean of P.836's maps.
    """
    middles = np.add(levels[1:], levels[:-1]) / 2
    return np.diff(middles, prepend=0, append=100) / 100


def relative_swing(mean: Array, amplitude: Array, minimum_day: Array) -> Array:
    """Return a seasonal cosine's amplitude over its mean, as a complex number [no unit].

    From the mean and amplitude, in the same units, and the minimum_day of the year, which gives
    the phase. Unlike that day, it can be interpolated across New Year.
    Source: geoprop's own rule, on the coefficients of ITU-R P.834-5, equation (24).
    """
    return amplitude / mean * np.exp(2j * np.pi * minimum_day / YEAR)


def seasonal_factor(real: Array, imaginary: Array, day: Array) -> Array:
    """Return the vapour in the column on a day of the year, over its annual mean [no unit].

    From the real and imaginary parts of the `relative_swing` of lambda + 1 less that of the
    vapour pressure. The factor is positive, and its mean over the year is 1.
    Source: geoprop's own rule.
    """
    from scipy.special import i0

    turn = 2 * np.pi * day / YEAR
    return np.exp(real * np.cos(turn) + imaginary * np.sin(turn)) / i0(np.hypot(real, imaginary))
