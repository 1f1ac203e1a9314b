"""ITU-R P.1853-2: time series of attenuation [dB], from Gaussian processes of unit variance."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from geoprop.itu.p618.scintillation import time_factor
from geoprop.numerics import Array
from geoprop.numerics.normal import q, q_inverse

VAPOUR_PERCENTAGES = (0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 50)
SCINTILLATION_CORNER = 0.1  # Hz
SCINTILLATION_MEMORY = 100.0  # s; the filter's taps beyond it hold under 1e-6 of its power


class Process(NamedTuple):
    """A Gaussian process: a weighted sum of first-order low-pass filters of one white noise.

    Source: ITU-R P.1853-2, the parameters of each component for one site and for several.
    """

    rates: tuple[float, ...]  # beta [s-1]
    weights: tuple[float, ...]  # gamma
    near_share: float  # of the correlation between sites
    near_distance: float  # km
    far_distance: float  # km

    def correlation(self, distance: Array) -> Array:
        """Between two sites at a distance [km]. Source: ITU-R P.1853-2, for several sites."""
        near, far = np.exp(-distance / self.near_distance), np.exp(-distance / self.far_distance)
        return self.near_share * near + (1 - self.near_share) * far


RAIN = Process((9.0186e-4, 5.0990e-5), (0.3746, 0.7738), 0.59, 31, 800)
CLOUD = Process((5.7643e-4, 1.7663e-5), (0.4394, 0.7613), 0.55, 24, 700)
VAPOUR = Process((3.65e-6,), (1.0,), 0.29, 38, 900)


def lognormal(gaussian: Array, probability: float, mean: float, deviation: float) -> Array:
    """Attenuation by rain or cloud [dB], which is there for a `probability` [%] of the time.

    The mean and the deviation are those of ln A meanwhile. It is 0 throughout if they are NaN.
    Source: ITU-R P.1853-2, the synthesis of rain and of cloud.
    """
    attenuation, share = np.zeros(gaussian.shape), np.minimum(probability / 100, 1)
    if not np.isnan(mean + deviation):
        present = gaussian > q_inverse(share)
        score = q_inverse(np.minimum(q(gaussian[present]) / share, 1))
        attenuation[present] = np.exp(mean + deviation * score)
    return attenuation


def weibull_fit(attenuations: list[Array]) -> tuple[Array, Array]:
    """Shape and scale [dB] of the Weibull fit to the attenuations [dB] at `VAPOUR_PERCENTAGES`.

    Source: ITU-R P.1853-2, the synthesis of water vapour.
    """
    x = np.log(-np.log(np.array(VAPOUR_PERCENTAGES) / 100))
    y = np.log(np.stack(np.broadcast_arrays(*attenuations), axis=-1))
    slope = (y * (x - x.mean())).mean(axis=-1) / x.var()
    return 1 / slope, np.exp(y.mean(axis=-1) - slope * x.mean())


def weibull(gaussian: Array, shape: float, scale: float) -> Array:
    """Attenuation by water vapour [dB], from the shape and the scale [dB] of its Weibull fit.

    Source: ITU-R P.1853-2, the synthesis of water vapour.
    """
    return scale * (-np.log(q(gaussian))) ** (1 / shape)


def scintillation_filter(step: float) -> Array:
    """Taps that turn white noise, sampled every `step` [s], into scintillation of unit variance.

    Its power spectrum is flat to 0.1 Hz, and then falls as f^(-8/3).
    Source: ITU-R P.1853-2, the synthesis of scintillation.
    """
    reach = int(SCINTILLATION_MEMORY / step) if step * SCINTILLATION_CORNER < 0.5 else 0
    frequencies = np.fft.rfftfreq(16 * (reach + 1), step)
    response = np.fft.irfft(np.maximum(frequencies / SCINTILLATION_CORNER, 1) ** (-4 / 3))
    taps = response[np.arange(-reach, reach + 1)]
    return taps / np.linalg.norm(taps)


@cache
def _intensities() -> tuple[Array, Array]:
    """A table, since the gamma law's quantiles would take most of a series' time."""
    scores = np.linspace(-8, 8, 2**14)
    wet, dry = special.gammainccinv(10, q(scores)), special.gammaincinv(10, q(-scores))
    return scores, np.where(scores > 0, wet, dry) / 10


def scintillation(gaussian: Array, vapour_gaussian: Array, rain: Array, sigma: float) -> Array:
    """Fade by scintillation [dB], which is negative while the signal is enhanced.

    Its own Gaussian is deepened in fades, and scaled by an intensity that follows the vapour's
    Gaussian about P.618's sigma [dB]. It grows with the rain attenuation [dB] from 1 dB up.
    Source: ITU-R P.1853-2, the synthesis of the total.
    """
    fade = gaussian * (sigma * np.interp(vapour_gaussian, *_intensities()))
    deep = gaussian >= q_inverse(np.array(0.45))
    exceedance = 100 * q(gaussian[deep])
    x = np.log10(exceedance)
    enhancement = ((-0.0597 * x - 0.0835) * x - 1.258) * x + 2.672
    fade[deep] *= np.maximum(time_factor(exceedance) / enhancement, 1)
    heavy = rain > 1
    fade[heavy] *= rain[heavy] ** (5 / 12)
    return fade
