"""The log-normal fit to rain attenuation that P.618 sections 2.2.1.3.1 and 2.2.4.1 share."""

from typing import NamedTuple

import numpy as np

from geoprop.itu.p618.rain import RainCurve
from geoprop.numerics import Array
from geoprop.numerics.normal import q_inverse

SCALING_PERCENTAGES = (0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5)
DIVERSITY_PERCENTAGES = (*SCALING_PERCENTAGES, 10)
DRY_PERCENTAGES = (0.005, 0.003, 0.002, 0.001)  # not in the text; used where it has too few
RAMP = 0.2  # a point has its full weight once its percentage is this share below that of rain


class LogNormal(NamedTuple):
    """The mean and standard deviation of ln A while it rains, for an attenuation A in dB.

    Both are NaN where no fit exists.
    Source: ITU-R P.618-12, sections 2.2.1.3.1 and 2.2.4.1, equations (16a), (16b) and (32).
    """

    mean: Array
    deviation: Array


def weight(percentage: float, rain_probability: Array) -> Array:
    """Weight [0 to 1] of the point at a percentage [%] in the smooth `fit`.

    It is 0 until the rain_probability [%] passes the percentage, and 1 from 1.25 times that.
    Source: geoprop's own rule, for the fit of ITU-R P.618-12, sections 2.2.1.3.1 and 2.2.4.1.
    """
    return np.clip((1 - percentage / np.maximum(rain_probability, percentage)) / RAMP, 0, 1)


def fading_probability(rain_probability: Array) -> Array:
    """Percentage of time [%] for which the attenuation follows the smooth `fit`.

    It is the rain_probability [%] from 0.0025 % up. Below, it falls with the weight of the last
    point but one, so that it reaches 0 at 0.002 %, where the fit ceases to exist.
    Source: geoprop's own rule, for P_rain in ITU-R P.618-12, equations (31) and (32).
    """
    return rain_probability * weight(DRY_PERCENTAGES[-2], rain_probability)


def fit(
    curve: RainCurve, rain_probability: Array, percentages: tuple[float, ...], smooth: bool = False
) -> LogNormal:
    """The `LogNormal` that fits a rain curve [dB], by least squares of ln A on Qinv(p / P_rain).

    It uses those of the ascending percentages [%] that are below rain_probability [%]. Where fewer
    than two are, it adds `DRY_PERCENTAGES`, a rule of geoprop's own. NaN where there are still
    fewer than two, where there is no attenuation, or where the slope is not positive.

    That fit jumps as rain_probability passes a percentage. The `smooth` one, also geoprop's own,
    does not: each square has its `weight`, and the dry percentages lose theirs as the second of
    the percentages gains its own.
    Source: ITU-R P.618-12, section 2.2.1.3.1, steps 2 to 5, and section 2.2.4.1, steps 2 to 4.
    """

    def share(percentage: float) -> Array:
        if smooth:
            return weight(percentage, rain_probability)
        return np.where(percentage < rain_probability, 1.0, 0.0)

    dry = 1 - share(percentages[1])
    sums: list[Array] = [np.zeros(())] * 6
    for percentage in percentages + DRY_PERCENTAGES:
        w = share(percentage) if percentage in percentages else share(percentage) * dry
        used = w > 0
        x = q_inverse(np.where(used, percentage / rain_probability, 0.5))  # 0 where unused
        y = np.where(used, np.log(curve.at(percentage)), 0.0)
        terms = (1.0 * used, w, w * x, w * y, w * x * x, w * x * y)
        sums = [total + term for total, term in zip(sums, terms, strict=True)]
    count, sw, sx, sy, sxx, sxy = sums
    deviation = (sw * sxy - sx * sy) / (sw * sxx - sx**2)
    deviation = np.where((count >= 2) & (deviation > 0), deviation, np.nan)
    return LogNormal((sy - deviation * sx) / sw, deviation)
