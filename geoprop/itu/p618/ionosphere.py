"""P.618 Tables 1 and 2: estimates of the ionosphere's effects, one way at 30 degrees."""

import numpy as np

from geoprop.numerics import Array
from geoprop.numerics.columns import Segments

REFERENCE_CONTENT = 1e18  # electrons per m2

# Table 1: the value at 1 GHz, and the power of frequency that it falls with
EFFECTS = {
    "faraday_rotation": (108.0, 2),  # degree
    "ionospheric_delay": (0.25e-6, 2),  # s
    "ionospheric_refraction": (0.6 / 60, 2),  # degree
    "arrival_variation": (12 / 3600, 2),  # degree
    "polar_absorption": (0.05, 2),  # dB
    "mid_latitude_absorption": (0.01, 2),  # dB
    "dispersion": (0.0004e-12, 3),  # s Hz-1
}

# Table 2: fade depth [dB] by frequency [GHz] and percentage of time
FADE_PERCENTAGES = np.array([0.1, 0.2, 0.5, 1])
FADE_FREQUENCIES = np.array([0.1, 0.2, 0.5, 1])
FADES = np.array(
    [[25, 16.6, 9.3, 5.9], [6.2, 4.2, 2.3, 1.5], [1, 0.7, 0.4, 0.2], [0.3, 0.2, 0.1, 0.1]]
)


def effects(frequency: Array, electron_content: Array) -> dict[str, Array]:
    """Estimates of the ionosphere's effects on a one-way path at about 30 degrees, by name.

    From frequency [GHz] and the total electron_content [m-2], to which they are taken as
    proportional. Rotation, refraction and the variation of arrival are in degrees, delay in s,
    absorption in dB and dispersion in s Hz-1. The table gives refraction and mid-latitude
    absorption as upper bounds.
    Source: ITU-R P.618-12, section 1, Table 1.
    """
    scale = electron_content / REFERENCE_CONTENT
    return {name: value * scale / frequency**power for name, (value, power) in EFFECTS.items()}


def scintillation_fade(frequency: Array, exceedance: Array) -> Array:
    """Depth of fading by ionospheric scintillation at middle latitudes [dB].

    From frequency [GHz] and exceedance [%]. The table covers 0.1 to 1 of each, and is interpolated
    log-log. Beyond its percentages the end segments continue, and beyond its frequencies the fade
    goes as 1 / f^2.
    Source: ITU-R P.618-12, section 1, Table 2.
    """
    listed = np.clip(frequency, FADE_FREQUENCIES[0], FADE_FREQUENCIES[-1])
    in_time = Segments(np.log(FADE_PERCENTAGES), np.log(exceedance)[..., None])
    by_frequency = np.concatenate([in_time.logarithmic(row) for row in FADES], axis=-1)
    in_frequency = Segments(np.log(FADE_FREQUENCIES), np.log(listed)[..., None])
    return in_frequency.logarithmic(by_frequency)[..., 0] * (listed / frequency) ** 2
