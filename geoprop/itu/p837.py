"""ITU-R P.837: the probability of rain [%] and the rain rate exceeded [mm h-1]."""

from dataclasses import dataclass

import numpy as np

from geoprop.itu import ZERO_CELSIUS
from geoprop.numerics import Array, Real
from geoprop.numerics.normal import q, q_inverse
from geoprop.numerics.solve import find_root

DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


@dataclass(frozen=True)
class MonthlyRain:
    """A log-normal distribution of rain rate for each of the twelve months.

    For each month, shares holds its time with rain [% of the year], and log_medians the natural
    logarithm of its median rain rate in mm h-1.
    Source: ITU-R P.837-7, Annex 1.
    """

    shares: list[Array]  # % of the year that it rains in each month
    log_medians: list[Array]

    @classmethod
    def from_climate(cls, rainfall: list[Array], temperature: list[Array]) -> "MonthlyRain":
        """The distributions for twelve monthly totals of rainfall [mm] and mean temperatures [K].

        Both lists start with January.
        Source: ITU-R P.837-7, Annex 1.
        """
        shares, log_medians = [], []
        for days, total, kelvin in zip(DAYS, rainfall, temperature, strict=True):
            mean_rate = 0.5874 * np.exp(0.0883 * np.maximum(kelvin - ZERO_CELSIUS, 0))
            # It rains for at most 70 % of a month; the rate rises to make up the total.
            mean_rate = np.maximum(mean_rate, total / (0.7 * 24 * days))
            shares.append(100 * total / (24 * 365.25 * mean_rate))
            log_medians.append(np.log(mean_rate) - 0.7938)
        return cls(shares, log_medians)

    @property
    def probability(self) -> Array:
        """Probability of rain in an average year, P_0 [%].

        Source: ITU-R P.837-7, Annex 1.
        """
        return np.sum(self.shares, axis=0)

    def in_month(self, month: Array, exceedance: Real) -> tuple[Array, Array]:
        """Rain rate [mm h-1] exceeded for `exceedance` [%] of a month, and its time with rain [%].

        January is 1. The rate is 0 from that probability of rain upwards.
        Source: ITU-R P.837-8, Annex 1.
        """
        index = np.rint(np.nan_to_num(month, nan=1)).astype(int) - 1
        probability = np.choose(index, self.shares) * 365.25 / np.take(DAYS, index)
        rains = exceedance < probability
        score = q_inverse(np.where(rains, exceedance / probability, np.nan))
        rate = np.exp(np.choose(index, self.log_medians) + 1.26 * score)
        return np.where(rains, rate, 0.0), probability

    def rate(self, exceedance: Real) -> Array:
        """Rain rate [mm h-1] that is exceeded for `exceedance` [%] of an average year.

        It is 0 from the probability of rain upwards, and also 0 if either percentage is NaN.
        Source: ITU-R P.837-7, Annex 1.
        """
        probability = self.probability
        rains = exceedance < probability
        target = q_inverse(np.where(rains, exceedance / probability, np.nan))

        def excess(log_rate: Array) -> Array:
            months = zip(self.shares, self.log_medians, strict=True)
            exceeded = sum(share * q((log_rate - median) / 1.26) for share, median in months)
            return q_inverse(exceeded / probability) - target  # nearly linear in log_rate

        # The root lies between those of the month with the lightest rain and with the heaviest.
        low = np.min(self.log_medians, axis=0) + 1.26 * target - 0.01
        high = np.max(self.log_medians, axis=0) + 1.26 * target + 0.01
        return np.where(rains, np.exp(find_root(excess, low, high, tolerance=1e-11)), 0.0)


@dataclass(frozen=True)
class AnnualRain:
    """The distribution of rain rate over an average year, from three annual values.

    They are the six_hour_probability of rain [%], the annual rainfall [mm] and the convective_share
    of that rainfall [0 to 1].
    Source: ITU-R P.837-6, Annex 1.
    """

    six_hour_probability: Array  # P_r6 [%]
    rainfall: Array  # M_T [mm]
    convective_share: Array  # beta

    @property
    def probability(self) -> Array:
        """Probability of rain in an average year, P_0 [%].

        Source: ITU-R P.837-6, Annex 1.
        """
        stratiform = (1 - self.convective_share) * self.rainfall
        periods = self.six_hour_probability
        return -periods * np.expm1(-0.0079 * stratiform / np.where(periods > 0, periods, 1.0))

    def rate(self, exceedance: Real) -> Array:
        """Rain rate [mm h-1] that is exceeded for `exceedance` [%] of an average year.

        It is 0 from the probability of rain upwards, and also 0 if either percentage is NaN.
        Source: ITU-R P.837-6, Annex 1.
        """
        rains = exceedance < self.probability
        probability = np.where(rains, self.probability, np.nan)
        b = self.rainfall / (21797 * probability)
        c = np.log(exceedance / probability)
        quadratic, linear = 1.09 * b, 1.09 + 26.02 * b * c
        root = (np.sqrt(linear**2 - 4 * quadratic * c) - linear) / (2 * quadratic)
        return np.where(rains, root, 0.0)
