"""P.618 section 2.2.1.3: scaling rain attenuation in frequency."""

import numpy as np

from geoprop.itu.p618.lognormal import LogNormal
from geoprop.numerics import Array
from geoprop.numerics.normal import q, q_inverse


def equiprobable(attenuation: Array, frequency: Array, target_frequency: Array) -> Array:
    """The attenuation at the target frequency that is exceeded equally often."""
    phi, target_phi = (f**2 / (1 + 1e-4 * f**2) for f in (frequency, target_frequency))  # (24a)
    ratio = target_phi / phi
    h = 1.12e-3 * np.sqrt(ratio) * (phi * attenuation) ** 0.55  # (24b)
    return attenuation * ratio ** (1 - h)  # (23)


def conditional(
    attenuation: Array, known: LogNormal, target: LogNormal, frequency_ratio: Array
) -> LogNormal:
    """The distribution at the higher frequency while `attenuation` is seen at the lower."""
    xi = 0.19 * (frequency_ratio - 1) ** 0.57  # (18)
    slope = target.deviation / known.deviation * np.sqrt(1 - xi**2)
    mean = target.mean + slope * (np.log(attenuation) - known.mean)  # (19)
    return LogNormal(mean, target.deviation * xi)  # (20)


def risk(distribution: LogNormal, threshold: Array) -> Array:
    """(21) [%]: the probability that the attenuation exceeds `threshold` [dB]."""
    return 100 * q((np.log(threshold) - distribution.mean) / distribution.deviation)


def threshold(distribution: LogNormal, risk: Array) -> Array:
    """(22) [dB]: the attenuation that is exceeded with the probability `risk` [%]."""
    return np.exp(distribution.mean + distribution.deviation * q_inverse(risk / 100))
