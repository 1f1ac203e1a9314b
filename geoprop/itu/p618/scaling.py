"""P.618 section 2.2.1.3: scaling rain attenuation in frequency."""

import numpy as np

from geoprop.itu.p618.lognormal import LogNormal
from geoprop.numerics import Array
from geoprop.numerics.normal import q, q_inverse


def equiprobable(attenuation: Array, frequency: Array, target_frequency: Array) -> Array:
    """Rain attenuation [dB] at the target frequency that is exceeded equally often.

    From the known attenuation [dB], its frequency and the target_frequency [GHz], both stated from
    7 to 55 GHz. NaN for a negative attenuation.
    Source: ITU-R P.618-12, section 2.2.1.3.2, equations (23), (24a) and (24b).
    """
    phi, target_phi = (f**2 / (1 + 1e-4 * f**2) for f in (frequency, target_frequency))  # (24a)
    ratio = target_phi / phi
    h = 1.12e-3 * np.sqrt(ratio) * (phi * attenuation) ** 0.55  # (24b)
    return attenuation * ratio ** (1 - h)  # (23)


def conditional(
    attenuation: Array, known: LogNormal, target: LogNormal, frequency_ratio: Array
) -> LogNormal:
    """Distribution of attenuation at a higher frequency, given the attenuation [dB] at a lower.

    `known` and `target` are the fits at the lower and higher frequencies, and frequency_ratio is
    higher over lower. Like them, the result describes ln A for A in dB. It is NaN for a ratio below
    1. Its mean is NaN where either fit is, and for a ratio above 19.4, where xi passes 1.
    Source: ITU-R P.618-12, section 2.2.1.3.1, equations (18) to (20).
    """
    xi = 0.19 * (frequency_ratio - 1) ** 0.57  # (18)
    slope = target.deviation / known.deviation * np.sqrt(1 - xi**2)
    mean = target.mean + slope * (np.log(attenuation) - known.mean)  # (19)
    return LogNormal(mean, target.deviation * xi)  # (20)


def risk(distribution: LogNormal, threshold: Array) -> Array:
    """Probability [%] that the attenuation exceeds a threshold [dB].

    The distribution is that of `conditional`; where it is NaN, so is the result.
    Source: ITU-R P.618-12, section 2.2.1.3.1, equation (21).
    """
    return 100 * q((np.log(threshold) - distribution.mean) / distribution.deviation)


def threshold(distribution: LogNormal, risk: Array) -> Array:
    """Attenuation [dB] that is exceeded with the probability `risk` [%].

    The distribution is that of `conditional`. NaN where that is, or for a risk outside 0 to 100.
    Source: ITU-R P.618-12, section 2.2.1.3.1, equation (22).
    """
    return np.exp(distribution.mean + distribution.deviation * q_inverse(risk / 100))
