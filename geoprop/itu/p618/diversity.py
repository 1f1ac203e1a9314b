"""P.618 section 2.2.4: site diversity. Separations are in km."""

from typing import NamedTuple

import numpy as np

from geoprop.itu.p618.lognormal import LogNormal
from geoprop.numerics import Array
from geoprop.numerics.normal import q, q_bivariate, q_inverse


class Site(NamedTuple):
    """One station of a diversity pair.

    It holds the rain_probability [%], the log-normal fit to its rain attenuation in dB, and its
    fade margin [dB].
    Source: ITU-R P.618-12, section 2.2.4.1.
    """

    rain_probability: Array  # %
    attenuation: LogNormal
    margin: Array

    @property
    def threshold(self) -> Array:
        """The margin as a standard normal score [no unit].

        It is infinite, and so never exceeded, where the fit is NaN, as in a very dry climate.
        Source: ITU-R P.618-12, section 2.2.4.1, the lower limits of equation (28).
        """
        score = (np.log(self.margin) - self.attenuation.mean) / self.attenuation.deviation
        return np.where(np.isnan(self.attenuation.deviation), np.inf, score)

    @property
    def outage(self) -> Array:
        """Percentage of time [%] that this site's margin is exceeded; 0 where the fit is NaN.

        Source: ITU-R P.618-12, section 2.2.4.1, equation (32).
        """
        return self.rain_probability * q(self.threshold)  # (32) [%]


def correlations(separation: Array) -> tuple[Array, Array]:
    """Correlations [no unit] of whether it rains and of ln A, at a separation [km].

    Source: ITU-R P.618-12, section 2.2.4.1, equations (27) and (29).
    """
    rain = 0.7 * np.exp(-separation / 60) + 0.3 * np.exp(-((separation / 700) ** 2))  # (27)
    fade = 0.94 * np.exp(-separation / 30) + 0.06 * np.exp(-((separation / 500) ** 2))  # (29)
    return rain, fade


def joint_outage(first: Site, second: Site, separation: Array) -> Array:
    """Percentage of time [%] that rain exceeds the margins of both sites at once.

    From the two sites and their separation [km]. It is 0 where either site has no fit.
    Source: ITU-R P.618-12, section 2.2.4.1, equations (25) to (31).
    """
    rain, fade = correlations(separation)
    r1, r2 = (q_inverse(site.rain_probability / 100) for site in (first, second))  # (31)
    both_wet = q_bivariate(r1, r2, rain)  # (26)
    both_faded = q_bivariate(first.threshold, second.threshold, fade)  # (28)
    return 100 * both_wet * both_faded  # (25)


def gain(
    attenuation: Array, separation: Array, frequency: Array, elevation: Array, baseline_angle: Array
) -> Array:
    """Diversity gain of a pair of sites, G [dB], here limited to the attenuation itself.

    From one site's attenuation [dB], the separation [km], stated below 20 km, frequency [GHz],
    elevation [degree], and the baseline_angle to the path's azimuth [degree], from 0 to 90.
    Source: ITU-R P.618-12, section 2.2.4.2, equations (35) to (39).
    """
    a = 0.78 * attenuation - 1.94 * (1 - np.exp(-0.11 * attenuation))
    b = 0.59 * (1 - np.exp(-0.1 * attenuation))
    product = (
        (a * (1 - np.exp(-b * separation)))  # (35)
        * np.exp(-0.025 * frequency)  # (36)
        * (1 + 0.006 * elevation)  # (37)
        * (1 + 0.002 * baseline_angle)  # (38)
    )  # (39)
    return np.minimum(
        product, attenuation
    )  # which it would exceed on steep paths at low frequencies
