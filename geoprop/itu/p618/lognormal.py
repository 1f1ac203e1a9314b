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
    """The mean and standard deviation of ln A while it rains. NaN where no fit exists."""

    mean: Array
    deviation: Array


def fit(curve: RainCurve, rain_probability: Array, percentages: tuple[float, ...]) -> LogNormal:
    """Least squares of ln A on Qinv(p / P_rain), over the percentages below P_rain."""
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
