"""P.676: from specific attenuations [dB km-1] to the attenuation along a path [dB]."""

import numpy as np

from geoprop.itu.p676 import slant
from geoprop.numerics import Array, sin_degrees

VAPOUR_SCALE_HEIGHT = 2.0  # km, in (32) and (36)


def terrestrial(specific: Array, distance: Array) -> Array:
    """Attenuation along a horizontal path [dB].

    From the `specific` attenuation [dB km-1] and the path's length, distance [km].
    Source: ITU-R P.676-10, section 2.1 of Annexes 1 and 2, equations (10) and (24).
    """
    return specific * distance


def zenith(specific: Array, equivalent_height: Array) -> Array:
    """Attenuation at the zenith by dry air or by vapour [dB].

    From that gas's `specific` attenuation at the surface [dB km-1] and its equivalent_height [km].
    Source: ITU-R P.676-10, Annex 2, section 2.2, one term of equation (27).
    """
    return specific * equivalent_height


def slant_path(at_zenith: Array, elevation: Array) -> Array:
    """Attenuation on an Earth-space path [dB], by the cosecant law.

    From the attenuation at_zenith [dB] and elevation [degree], stated from 5 to 90.
    Source: ITU-R P.676-10, Annex 2, section 2.2.1.1, equations (28) and (29).
    """
    return at_zenith / sin_degrees(elevation)


def inclined(
    specific: Array, equivalent_height: Array, bottom: Array, top: Array, elevation: Array
) -> Array:
    """Attenuation by dry air or by vapour on a path between two heights [dB].

    From that gas's `specific` attenuation at sea level [dB km-1] and its equivalent_height [km],
    the bottom and top of the path above sea level [km], stated below 10 km, and the elevation at
    the bottom [degree]. NaN where `slant.inclined_length` is.
    Source: ITU-R P.676-10, Annex 2: one term of equation (28) with (30) or (31) in section 2.2.1.2,
    and below 5 degrees one term of (33) in section 2.2.2.2.
    """
    return specific * slant.inclined_length(equivalent_height, bottom, top, elevation)


def sea_level_density(density: Array, height: Array) -> Array:
    """Vapour density at sea level [g m-3], from the density [g m-3] at a height [km].

    Source: ITU-R P.676-10, Annex 2, sections 2.2.1.2 and 2.2.2.2, equations (32) and (36).
    """
    return density * np.exp(height / VAPOUR_SCALE_HEIGHT)
