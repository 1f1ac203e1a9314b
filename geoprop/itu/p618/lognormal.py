"""The log-normal fit to rain attenuation that P.618 sections 2.2.1.3.1 and 2.2.4.1 share."""

from typing import NamedTuple

import numpy as np

from geoprop.itu.p618.rain import RainCurve
from geoprop.numerics import Array
from geoprop.numerics.normal import q_inverse

SCALING_PERCENTAGES = (0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5)
DIVERSITY_PERCENTAGES = (*SCALING_PERCENTAGES, 10)
DRY_PERCENTAGES = (0.005, 0.003, 0.002, 0.001)  # not in the text; used where it has too few


class LogNormal(NamedTuple):
    """The mean and standard deviation of ln A while it rains, for an attenuation A in dB.

    Both are NaN where no fit exists.
    Source: ITU-R P.618-12, sections 2.2.1.3.1 and 2.2.4.1, equations (16a), (16b) and (32).
    """

    mean: Array
    deviation: Array


def fit(curve: RainCurve, rain_probability: Array, percentages: tuple[float, ...]) -> LogNormal:
    """The `LogNormal` that fits a rain curve [dB], by least squares of ln A on Qinv(p / P_rain).

    It uses those of the ascending percentages [%] that are below rain_probability [%]. Where fewer
    than two are, it adds `DRY_PERCENTAGES`, a rule of geoprop's own. NaN where there are still
    fewer than two, where there is no attenuation, or where the slope is not positive.
    Source: ITU-R P.618-12, section 2.2.1.3.1, steps 2 to 5, and section 2.2.4.1, steps 2 to 4.
    """
    dry = rain_probability <= percentages[1]
    sums: list[Array] = [np.zeros(())] * 5
    for percentage in percentages + DRY_PERCENTAGES:
        used = (percentage < rain_probability) & (dry | (percentage in percentages))
        x = q_inverse(np.where(used, percentage / rain_probability, 0.5))  # 0 where unused
        y = np.where(used, np.log(curve.at(percentage)), 0.0)
        sums = [total + term for total, term in zip(sums, (used, x, y, x * x, x * y), strict=True)]
    count, sx, sy, sxx, sxy = sums
    deviation = (count * sxy - sx * sy) / (count * sxx - sx**2)
    deviation = np.where((count >= 2) & (deviation > 0), deviation, np.nan)
    return LogNormal((sy - deviation * sx) / count, deviation)
