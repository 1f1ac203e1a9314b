"""ITU-R P.835: reference atmospheres, from below sea level to 100 km."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from geoprop.editions import ByVersion
from geoprop.itu import STANDARD_PRESSURE, p453
from geoprop.numerics import Array

TOP = 100.0  # km
STANDARD_LAPSE = 6.5  # K km-1, in the troposphere


class Air(NamedTuple):
    """The state of the air: total pressure [hPa], temperature [K] and vapour_pressure [hPa].

    The reference atmospheres of ITU-R P.835-6 return it, and so do measured ones.
    """

    pressure: Array  # total
    temperature: Array
    vapour_pressure: Array


Atmosphere = Callable[[Array], Air]

BASE_HEIGHT = np.array([0, 11, 20, 32, 47, 51, 71.0])
BASE_TEMPERATURE = np.array([288.15, 216.65, 216.65, 228.65, 270.65, 270.65, 214.65])
GRADIENT = np.array([-6.5, 0, 1, 2.8, 0, -2.8, -2])  # K km-1
_WARMING, _PER_TEMPERATURE = GRADIENT / BASE_TEMPERATURE, (GRADIENT == 0) / BASE_TEMPERATURE
_PER_GRADIENT = np.divide(1, GRADIENT, out=np.zeros(7), where=GRADIENT != 0)


def geometric_height(geopotential_height: Array) -> Array:
    """Geometric height [km] of a geopotential_height [km].

    Source: ITU-R P.835-6, its conversion to geopotential height solved for the geometric.
    """
    return 6356.766 * geopotential_height / (6356.766 - geopotential_height)


def geopotential_height(height: Array) -> Array:
    """Return the geopotential height [km] of a geometric height [km].

    Source: ITU-R P.835-6.
    """
    return 6356.766 * height / (6356.766 + height)


def pressure_ratio(layer: np.ndarray | int, rise: Array, constant: float) -> Array:
    """Pressure within a layer of the global atmosphere, as a ratio to that at the layer's base.

    From the index of the layer (0 to 6), the rise above its base [km] and the hydrostatic constant
    g M / R [K km-1]. NaN if the rise would cool the layer below 0 K.
    Source: ITU-R P.835-5 and P.835-6, section 1.
    """
    # Of the two terms, one is 0 in a layer with a gradient and the other in a layer without.
    with np.errstate(invalid="ignore"):
        lapsing = np.log(1 + _WARMING.take(layer) * rise) * _PER_GRADIENT.take(layer)
    return np.exp(-constant * (lapsing + _PER_TEMPERATURE.take(layer) * rise))


def lifted(temperature: Array, rise: Array) -> tuple[Array, Array, Array]:
    """The air `rise` km above a place whose temperature [K] is known, or below it if negative.

    Gives its temperature [K], and its pressure and its vapour density as ratios to those there.
    Source: ITU-R P.835-6, section 1: 6.5 K per km, and a scale height of 2 km for water vapour.
    """
    there = temperature - STANDARD_LAPSE * rise
    return there, (there / temperature) ** (34.1632 / STANDARD_LAPSE), np.exp(-rise / 2)


@dataclass(frozen=True, eq=False)
class GlobalAtmosphere:
    """The mean annual global atmosphere. Call it with heights [km] to get the `Air` there.

    It holds the hydrostatic constant [K km-1], each layer's base_pressure [hPa], and whether the
    layers are in geopotential height, as they are in P.835-6.
    Source: ITU-R P.835-5 and P.835-6, section 1.
    """

    constant: float  # g M / R [K km-1]
    base_pressure: Array
    geopotential: bool

    @property
    def corners(self) -> tuple[float, ...]:
        """The heights [km] at which its formula changes. Source: ITU-R P.835-6, section 1."""
        bases = BASE_HEIGHT[1:]
        return (*geometric_height(bases), 86, 91) if self.geopotential else tuple(bases)

    def pressure_and_temperature(self, height: Array) -> tuple[Array, Array]:
        """Total pressure [hPa] and temperature [K] at a geometric height [km].

        The lowest layer continues below sea level.
        Source: ITU-R P.835-5 and P.835-6, section 1.
        """
        level = geopotential_height(height) if self.geopotential else height
        aloft = (level > BASE_HEIGHT[1]).any()
        layer = np.searchsorted(BASE_HEIGHT[1:], level) if aloft else 0
        rise = level - BASE_HEIGHT.take(layer)
        temperature = BASE_TEMPERATURE.take(layer) + GRADIENT.take(layer) * rise
        pressure = self.base_pressure.take(layer) * pressure_ratio(layer, rise, self.constant)
        if aloft and self.geopotential and (is_high := height > 86).any():
            high = np.minimum(height[is_high], TOP)
            arc = 263.1905 - 76.3232 * np.sqrt(1 - ((high - 91) / 19.9429) ** 2)
            thin = np.exp(
                polyval(high, (95.571899, -4.011801, 6.424731e-2, -4.78966e-4, 1.340543e-6))
            )
            pressure, temperature = np.array(pressure), np.array(temperature)
            pressure[is_high], temperature[is_high] = thin, np.where(high > 91, arc, 186.8673)
        return pressure, temperature

    def __call__(self, height: Array) -> Air:
        """The `Air` [hPa, K, hPa] at a geometric height [km].

        The vapour pressure never falls below 2e-6 of the total pressure.
        Source: ITU-R P.835-5 and P.835-6, section 1.
        """
        pressure, temperature = self.pressure_and_temperature(height)
        vapour = p453.vapour_pressure(7.5 * np.exp(-height / 2), temperature)
        return Air(pressure, temperature, np.maximum(vapour, 2e-6 * pressure))


GLOBAL_6 = GlobalAtmosphere(
    34.1632,
    np.array([1013.25, 226.3226, 54.74980, 8.680422, 1.109106, 0.6694167, 0.03956649]),
    geopotential=True,
)
# P.835-5 ends at 85 km; its last layer is continued above that.
GLOBAL_5 = GlobalAtmosphere(
    34.163,
    np.cumprod([STANDARD_PRESSURE, *pressure_ratio(np.arange(6), np.diff(BASE_HEIGHT), 34.163)]),
    geopotential=False,
)
GLOBAL = ByVersion("P.835", {5: GLOBAL_5, 6: GLOBAL_6, 7: GLOBAL_6})


@dataclass(frozen=True, eq=False)
class SeasonalAtmosphere:
    """One of the five seasonal atmospheres. Call it with heights [km] to get the `Air` there.

    It holds the fits, against height in km, of pressure [hPa], temperature [K] and vapour density.
    The density starts from surface_density [g m-3] and is 0 above vapour_top [km].
    Source: ITU-R P.835-6, sections 2 to 4.
    """

    pressure: tuple[float, float, float]  # polynomial in height, up to 10 km
    decay: tuple[float, float]  # km-1, from 10 and from 72 km
    surface_density: float
    density_exponent: tuple[float, ...]  # polynomial in height
    vapour_top: float
    temperature: dict[float, Callable[[Array], Array] | float]  # by the height where a piece begins

    def __call__(self, height: Array) -> Air:
        """The `Air` [hPa, K, hPa] at a geometric height [km], stated from 0 to 100 km.

        Source: ITU-R P.835-6, sections 2 to 4.
        """
        pressure = polyval(np.minimum(height, 10), self.pressure) * np.exp(
            -self.decay[0] * (np.clip(height, 10, 72) - 10)
            - self.decay[1] * np.maximum(height - 72, 0)
        )
        piece = np.searchsorted(list(self.temperature)[1:], height, side="right")
        pieces = [piece == number for number in range(len(self.temperature))]
        temperature = np.piecewise(height, pieces, list(self.temperature.values()))
        exponent = polyval(np.minimum(height, self.vapour_top), (0, *self.density_exponent))
        density = np.where(height > self.vapour_top, 0.0, self.surface_density * np.exp(exponent))
        return Air(np.asarray(pressure), temperature, p453.vapour_pressure(density, temperature))


SEASONAL = {
    "low_latitude": SeasonalAtmosphere(
        pressure=(1012.0306, -109.0338, 3.6316),
        decay=(0.147, 0.165),
        surface_density=19.6542,
        density_exponent=(-0.2313, -0.1122, 0.01351, -0.0005923),
        vapour_top=15,
        temperature={
            0: lambda h: 300.4222 - 6.3533 * h + 0.005886 * h**2,
            17: lambda h: 194 + 2.533 * (h - 17),
            47: 270,
            52: lambda h: 270 - 3.0714 * (h - 52),
            80: 184,
        },
    ),
    "mid_latitude_summer": SeasonalAtmosphere(
        pressure=(1012.8186, -111.5569, 3.8646),
        decay=(0.147, 0.165),
        surface_density=14.3542,
        density_exponent=(-0.4174, -0.02290, 0.001007),
        vapour_top=15,
        temperature={
            0: lambda h: 294.9838 - 5.2159 * h - 0.07109 * h**2,
            13: 215.15,
            17: lambda h: 215.15 * np.exp(0.008128 * (h - 17)),
            47: 275,
            53: lambda h: 275 + 20 * (1 - np.exp(0.06 * (h - 53))),
            80: 175,
        },
    ),
    "mid_latitude_winter": SeasonalAtmosphere(
        pressure=(1018.8627, -124.2954, 4.8307),
        decay=(0.147, 0.155),
        surface_density=3.4742,
        density_exponent=(-0.2697, -0.03604, 0.0004489),
        vapour_top=10,
        temperature={
            0: lambda h: 272.7241 - 3.6217 * h - 0.1759 * h**2,
            10: 218,
            33: lambda h: 218 + 3.3571 * (h - 33),
            47: 265,
            53: lambda h: 265 - 2.0370 * (h - 53),
            80: 210,
        },
    ),
    "high_latitude_summer": SeasonalAtmosphere(
        pressure=(1008.0278, -113.2494, 3.9408),
        decay=(0.140, 0.165),
        surface_density=8.988,
        density_exponent=(-0.3614, -0.005402, -0.001955),
        vapour_top=15,
        temperature={
            0: lambda h: 286.8374 - 4.7805 * h - 0.1402 * h**2,
            10: 225,
            23: lambda h: 225 * np.exp(0.008317 * (h - 23)),
            48: 277,
            53: lambda h: 277 - 4.0769 * (h - 53),
            79: 171,
        },
    ),
    "high_latitude_winter": SeasonalAtmosphere(
        pressure=(1010.8828, -122.2411, 4.554),
        decay=(0.147, 0.150),
        surface_density=1.2319,
        density_exponent=(0.07481, -0.0981, 0.00281),
        vapour_top=10,
        temperature={
            0: lambda h: 257.4345 + 2.3474 * h - 1.5479 * h**2 + 0.08473 * h**3,
            8.5: 217.5,
            30: lambda h: 217.5 + 2.125 * (h - 30),
            50: 260,
            54: lambda h: 260 - 1.667 * (h - 54),
        },
    ),
}


SEASONAL_7 = SEASONAL | {
    "mid_latitude_summer": replace(
        SEASONAL["mid_latitude_summer"],
        temperature=SEASONAL["mid_latitude_summer"].temperature
        | {53: lambda h: 275 + 111.57755 * (1 - np.exp(0.0237 * (h - 53)))},
    )
}


# The heights [km] at which the formula of any of them changes
SEASONAL_CORNERS = tuple(
    sorted({10, 72}.union(*({one.vapour_top, *one.temperature} for one in SEASONAL.values())))
)


def by_latitude(latitude: Array, season: str) -> Atmosphere:
    """The seasonal atmosphere of each latitude's band: a function from height [km] to `Air`.

    The season is the local "summer" or "winter". The bands meet at 22 and 45 degrees. The
    latitude [degree] must broadcast against the heights; where it is NaN, so is the air.
    Source: ITU-R P.835-6, sections 2 to 4.
    """
    names = ("low_latitude", f"mid_latitude_{season}", f"high_latitude_{season}")

    def atmosphere(height: Array) -> Air:
        bands = [np.abs(latitude) < 22, np.abs(latitude) <= 45, np.abs(latitude) > 45]
        candidates = zip(*(SEASONAL[name](height) for name in names), strict=True)
        return Air(*(np.select(bands, values, np.nan) for values in candidates))

    return atmosphere


def blended_by_latitude(latitude: Array, season: str) -> Atmosphere:
    """The seasonal atmosphere at each latitude: a function from height [km] to `Air`.

    The season is the local "summer" or "winter". Pressure, temperature and vapour density are each
    linear in latitude [degree] between the profiles, which stand at 15, 45 and 60 degrees.
    Source: ITU-R P.835-7, Annex 2.
    """
    names = ("low_latitude", f"mid_latitude_{season}", f"high_latitude_{season}")
    weights = [np.interp(np.abs(latitude), (15, 45, 60), own) for own in np.eye(3)]

    def atmosphere(height: Array) -> Air:
        airs = (SEASONAL_7[name](height) for name in names)
        states = [(p, t, p453.vapour_density(e, t)) for p, t, e in airs]
        pressure, temperature, density = (
            low * weights[0] + middle * weights[1] + high * weights[2]
            for low, middle, high in zip(*states, strict=True)
        )
        return Air(pressure, temperature, p453.vapour_pressure(density, temperature))

    return atmosphere


# The named profiles, and the rule that makes one for a latitude
SEASONS = ByVersion(
    "P.835",
    {5: (SEASONAL, by_latitude), 6: (SEASONAL, by_latitude), 7: (SEASONAL_7, blended_by_latitude)},
)
