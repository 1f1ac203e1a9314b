"""ITU-R P.2145: the weather at the surface, carried from a node of the maps to another height."""

import numpy as np

from geoprop.numerics import Array


def thinning(scale_height: Array, rise: Array) -> Array:
    """Factor [no unit] on a node's pressure, vapour density or vapour content, `rise` km higher up.

    From that node's scale_height [km]. It holds for a mean, for a value that is exceeded, for a
    standard deviation and for the Weibull scale.
    Source: ITU-R P.2145-0, section 2.
    """
    return np.exp(-rise / scale_height)


def cooled(temperature: Array, gradient: Array, rise: Array) -> Array:
    """Temperature [K] `rise` km higher up, from a node's temperature [K] and gradient [K km-1].

    NaN where the map holds 0 K, as it does in Antarctica for 95 and 99 % of the time.
    Source: ITU-R P.2145-0, section 2.
    """
    return np.where(temperature > 0, temperature, np.nan) + gradient * rise
