"""P.618 sections 2.2.1.1 and 2.2.1.2: attenuation by rain."""

from typing import NamedTuple

import numpy as np

from geoprop.itu import p838
from geoprop.numerics import Array, Real, collapse, cos_degrees, sin_degrees
from geoprop.numerics.normal import q_bivariate, q_inverse

EFFECTIVE_EARTH_RADIUS = 8500.0  # km
HIGHEST_EXCEEDANCE = 5.0  # %, where (8) ends


def slant_length(depth: Array, elevation: Array) -> Array:
    """Length of the path below the rain height, L_s [km].

    From the station's depth under the rain height [km], 0 or more, and elevation [degree]. Below 5
    degrees it allows for the curvature of the Earth.
    Source: ITU-R P.618-12, section 2.2.1.1, step 2, equations (1) and (2).
    """
    sine = sin_degrees(elevation)
    if not (elevation < 5).any():
        return depth / sine  # (1)
    with np.errstate(divide="ignore", invalid="ignore"):  # on the horizon
        curved = 2 * depth / (np.sqrt(sine**2 + 2 * depth / EFFECTIVE_EARTH_RADIUS) + sine)  # (2)
        return np.where(depth == 0, 0.0, np.where(elevation < 5, curved, depth / sine))


class RainCurve(NamedTuple):
    """Rain attenuation against exceedance: all that does not depend on the percentage of time.

    It holds the reference attenuation A_0.01 [dB], its natural logarithm and beta sin(theta).
    Source: ITU-R P.618-12, section 2.2.1.1, step 10, equation (8).
    """

    reference: Array  # A_0.01 [dB]
    log_reference: Array  # 0 where it does not rain
    beta_sine: Array  # beta sin(theta), for percentages below 1

    def at(self, exceedance: Real) -> Array:
        """Rain attenuation A_p [dB] that is exceeded for `exceedance` [%] of an average year.

        Stated from 0.001 to 5 %. For a very large A_0.01 it is not monotonic near 0.001 %.
        Source: ITU-R P.618-12, section 2.2.1.1, step 10, equation (8).
        """
        log_p = np.log(exceedance)
        exponent = (
            0.045 * self.log_reference
            + self.beta_sine * np.maximum(1 - exceedance, 0)
            - (0.655 + 0.033 * log_p)
        )
        return self.reference * np.exp(exponent * (log_p - np.log(0.01)))  # (8)


def rain_curve(
    frequency: Real, elevation: Array, tilt: Array, latitude: Array, depth: Array, rate_001: Array
) -> RainCurve:
    """The long-term statistics of rain attenuation on a path.

    Parameters
    ----------
    frequency : array
        Frequency [GHz], stated up to 55.
    elevation, tilt, latitude : array
        Path elevation, polarization tilt from the horizontal, and the station's latitude [degree].
    depth : array
        Rain height less the station's height [km], or 0 for a station above it.
    rate_001 : array
        Rain rate that is exceeded for 0.01 % of an average year [mm h-1].

    Returns
    -------
    RainCurve
        Its attenuations [dB] are 0 where `depth` or `rate_001` is 0, and NaN below the horizon.

    References
    ----------
    ITU-R P.618-12, section 2.2.1.1, steps 2 to 10, equations (1) to (8).
    """
    sine = sin_degrees(elevation)
    slant = slant_length(depth, elevation)
    ground = slant * sin_degrees(
        90 - elevation
    )  # (3); exactly 0 at the zenith, for the root in (5)
    k, alpha = p838.coefficients(frequency, elevation, tilt)
    specific = p838.specific_attenuation(k, collapse(alpha), rate_001)  # (4)
    horizontal = 1 / (
        0.62 + 0.78 * np.sqrt(ground * specific / frequency) + 0.38 * np.exp(-2 * ground)
    )  # (5)
    # Step 7: zeta > theta says that the path leaves through the side of the cell before its top.
    length = np.fmin(slant * horizontal, depth / sine)
    chi = np.maximum(36 - np.abs(latitude), 0)
    steepness = 31 * (1 - np.exp(-elevation / (1 + chi))) / frequency**2
    vertical = 1 / (1 + np.sqrt(sine) * (steepness * np.sqrt(length * specific) - 0.45))
    reference = specific * length * vertical  # (6), (7)

    beta = 0.005 * chi + np.where((chi > 0) & (elevation < 25), 1.8 - 4.25 * sine, 0.0)
    return RainCurve(reference, np.log(np.where(reference > 0, reference, 1.0)), beta * sine)


def attenuation_probability(rain_probability: Array, slant: Array, elevation: Array) -> Array:
    """Probability that rain attenuates the path at all, P(A > 0) [%].

    From rain_probability at the station [%], the slant length below the rain height [km] and
    elevation [degree]. It is 0 where the probability of rain or the length is 0.
    Source: ITU-R P.618-12, section 2.2.1.2, equations (9) to (14).
    """
    p0 = rain_probability / 100
    alpha = q_inverse(p0)  # (9)
    distance = slant * cos_degrees(elevation)  # (12)
    correlation = 0.59 * np.exp(-distance / 31) + 0.41 * np.exp(-distance / 800)  # (11)
    joint = q_bivariate(alpha, alpha, correlation)  # (13)
    ratio = np.maximum(joint - p0**2, 1e-300) / (p0 * (1 - p0))
    probability = -np.expm1(np.log1p(-p0) + p0 * np.log(ratio))  # (14)
    return 100 * np.select([(p0 == 0) | (slant == 0), p0 == 1], [0.0, 1.0], probability)
