"""ITU-R P.1623-1: how long fades last, and how fast they deepen."""

from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array
from geoprop.numerics.normal import q

SECONDS_PER_PERCENT = 365.25 * 86400 / 100
# ITU's examples need (2 pi)^2. The printed equation is recalled as 2 pi^2; see docs/departures.md.
SLOPE_CONSTANT = (2 * np.pi) ** 2


class FadeDurations(NamedTuple):
    """The distribution of the fades' durations: a power law up to a boundary, then log-normal.

    Source: ITU-R P.1623-1, fade duration.
    """

    boundary: Array  # D_t [s]
    fades_per_second: Array  # of time spent beyond the threshold, N_tot / T_tot [s-1]
    probability: Array  # P: the share of fades that last longer than the duration
    time_fraction: Array  # F: the share of the time in fades that those take up


def fade_durations(
    duration: Array, threshold: Array, frequency: Array, elevation: Array
) -> FadeDurations:
    """The `FadeDurations` for a duration [s] from 1 s up, and a threshold [dB].

    Stated for a frequency of 10 to 50 GHz and an elevation of 5 to 60 degrees. NaN from about
    87 GHz, where the power law's exponent reaches 1.
    Source: ITU-R P.1623-1, fade duration.
    """
    d0 = 80 * elevation**-0.4 * frequency**1.4 * threshold**-0.39
    sigma = 1.85 * frequency**-0.05 * threshold**-0.027
    gamma = 0.055 * frequency**0.65 * threshold**-0.003
    gamma = np.where(gamma < 1, gamma, np.nan)
    p1, p2 = 0.885 * gamma - 0.814, -1.05 * gamma**2 + 2.23 * gamma - 1.61
    boundary, d2 = d0 * np.exp(p1 * sigma**2 + p2 * sigma - 0.39), d0 * np.exp(-(sigma**2))

    def tail(seconds: Array, median: Array) -> Array:
        return q(np.log(seconds / median) / sigma)

    in_time, in_number = tail(boundary, d0), tail(boundary, d2)
    k = 1 / (1 + np.sqrt(d0 * d2) * (1 - gamma) * in_time / (boundary * gamma * in_number))
    short = duration <= boundary
    return FadeDurations(
        boundary,
        k * (1 - gamma) / (gamma * boundary ** (1 - gamma)),
        np.where(short, duration**-gamma, boundary**-gamma * tail(duration, d2) / in_number),
        np.where(
            short,
            1 - k * (duration / boundary) ** (1 - gamma),
            (1 - k) * tail(duration, d0) / in_time,
        ),
    )


def slope_sigma(threshold: Array, cutoff: Array, interval: Array, climate: Array) -> Array:
    """Standard deviation of the fade slope [dB s-1] at an attenuation of `threshold` [dB].

    From the low-pass filter's cutoff [Hz], the interval [s] that the slope is taken over, and the
    `climate` parameter s, which is 0.01 on average in Europe and the United States.
    Source: ITU-R P.1623-1, fade slope.
    """
    smoothing = (cutoff**-2.3 + (2 * interval) ** 2.3) ** (1 / 2.3)
    return climate * threshold * np.sqrt(SLOPE_CONSTANT / smoothing)


def slope_density(slope: Array, sigma: Array) -> Array:
    """Probability density [s dB-1] of a fade slope [dB s-1], from its `slope_sigma`.

    It is the derivative of `slope_exceedance`, which the column in ITU's examples is not.
    Source: ITU-R P.1623-1, fade slope.
    """
    return 2 / (np.pi * sigma * (1 + (slope / sigma) ** 2) ** 2)


def slope_exceedance(slope: Array, sigma: Array) -> Array:
    """Probability [0 to 1] that a fade slope [dB s-1] is exceeded, from its `slope_sigma`.

    Source: ITU-R P.1623-1, fade slope.
    """
    # 1/2 - u / (pi (1 + u^2)) - atan(u) / pi, in a form that stays positive in the tail
    angle = 2 * np.arctan2(sigma, slope)
    return (angle - np.sin(angle)) / (2 * np.pi)
