"""ITU-R P.678-3: how rain's statistics vary from year to year. Percentages are of the year."""

import numpy as np
from scipy import special

from geoprop.numerics import Array, Real
from geoprop.numerics.normal import q, q_inverse
from geoprop.numerics.solve import find_root

MINUTES = 525_960  # N
SUMMED_LAGS = 8


def estimation_sigma(exceedance: Real) -> Array:
    """Standard deviation [%] of one year's percentage that comes of a year being a finite sample.

    From the long-term exceedance [%], stated from 0.01 to 2.
    Source: ITU-R P.678-3, the variance of estimation.
    """
    p = np.asarray(exceedance) / 100
    b = -0.0396 * np.log(p) + 0.286

    def exponent(lag: float) -> Array:
        return 0.0265 * (60 * lag) ** b

    # The text sums half a million lags. Past the first few, Euler-Maclaurin gives them to 1e-7.
    first, last = exponent(SUMMED_LAGS + 0.5), exponent(MINUTES - 0.5)
    share = special.gammaincc(1 / b, first) - special.gammaincc(1 / b, last)
    integral = special.gamma(1 + 1 / b) * exponent(1) ** (-1 / b) * share
    correction = -b * first * np.exp(-first) / (24 * (SUMMED_LAGS + 0.5))
    near = sum(np.exp(-exponent(lag)) for lag in range(1, SUMMED_LAGS + 1))
    return 100 * np.sqrt(p * (1 - p) * (1 + 2 * (near + integral + correction)) / MINUTES)


def exceedance_sigma(exceedance: Real, climatic_ratio: Array) -> Array:
    """Standard deviation [%] of one year's percentage about the long-term exceedance [%].

    Source: ITU-R P.678-3, the variance of estimation with the climatic variance.
    """
    return np.hypot(estimation_sigma(exceedance), climatic_ratio * exceedance)


def risk(exceedance: Array, yearly: Array, sigma: Array) -> Array:
    """Probability [%] that a year's percentage is above `yearly` [%].

    From the long-term exceedance [%] and its `exceedance_sigma` [%].
    Source: ITU-R P.678-3, the risk.
    """
    return 100 * q((yearly - exceedance) / sigma)


def yearly_exceedance(exceedance: Real, risk: Array, sigma: Array) -> Array:
    """The percentage that a year is above with a `risk` [%], held here within 0 to 100.

    From the long-term exceedance [%] and its `exceedance_sigma` [%].
    Source: ITU-R P.678-3, the risk, turned round.
    """
    return np.clip(exceedance + sigma * q_inverse(risk / 100), 0, 100)


def design_exceedance(yearly: Array, risk: Array, climatic_ratio: Array) -> Array:
    """The long-term exceedance [%] at which a year is above `yearly` [%] with a `risk` [%].

    NaN where there is none, as for a risk above 50 % in a very variable climate.
    Source: ITU-R P.678-3, the risk, solved for the long-term probability.
    """
    score = q_inverse(risk / 100)

    def excess(log_p: Array) -> Array:  # in logarithms, where it is nearly a straight line
        p = np.exp(log_p)
        shift = score * exceedance_sigma(p, climatic_ratio)
        return np.log((p + np.maximum(shift, 0)) / (yearly - np.minimum(shift, 0)))

    low, high = np.log(1e-8 * yearly), np.log(np.where(score > 0, 1.001 * yearly, 99.5))
    return np.exp(find_root(excess, low, high, tolerance=1e-11))
