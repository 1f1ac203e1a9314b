"""P.676: from specific attenuations [dB km-1] to the attenuation along a path [dB]."""

import numpy as np

from geoprop.itu.p676 import slant
from geoprop.numerics import Array, sin_degrees

VAPOUR_SCALE_HEIGHT = 2.0  # km, in (32) and (36)


def terrestrial(specific: Array, distance: Array) -> Array:
    """(10), for a horizontal path of a length in km."""
    return specific * distance


def zenith(specific: Array, equivalent_height: Array) -> Array:
    """A term of (27), from the value at the surface and an equivalent height in km."""
    return specific * equivalent_height


def slant_path(at_zenith: Array, elevation: Array) -> Array:
    """The cosecant law of (28) and (29), for an elevation from 5 to 90 degrees."""
    return at_zenith / sin_degrees(elevation)


def inclined(
    specific: Array, equivalent_height: Array, bottom: Array, top: Array, elevation: Array
) -> Array:
    """A term of (28) with (30) and (31), or of (33), from the value at sea level. Heights in km."""
    return specific * slant.inclined_length(equivalent_height, bottom, top, elevation)


def sea_level_density(density: Array, height: Array) -> Array:
    """(32) and (36) [g m-3]: the vapour density at sea level, from that at a height in km."""
    return density * np.exp(height / VAPOUR_SCALE_HEIGHT)
