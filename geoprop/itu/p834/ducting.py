"""P.834 section 7: ducts. Gradients are in N units per km, thicknesses in m."""

import numpy as np

from geoprop.itu import SPEED_OF_LIGHT
from geoprop.numerics import Array

TRAPPING_GRADIENT = -157.0
STANDARD_GRADIENT = -40.0


def deficit(gradient: Array, thickness: Array) -> Array:
    """Fall of the modified refractivity through a layer [M units]; 0 if it is not a duct.

    From the layer's refractivity gradient [N units per km] and thickness [m]. A duct needs a
    gradient below -157.
    Source: ITU-R P.834-5, sections 7 and 7.1.
    """
    return np.maximum(TRAPPING_GRADIENT - gradient, 0) * thickness / 1000


def trapping_angle(deficit: Array) -> Array:
    """Largest elevation that a duct traps [degree], from its deficit [M units].

    Source: ITU-R P.834-5, section 7.1.
    """
    return np.degrees(np.sqrt(2e-6 * deficit))


def lowest_frequency(deficit: Array, thickness: Array, elevated: bool) -> Array:
    """Lowest frequency that a duct traps [GHz]. NaN if there is no duct.

    From the layer's deficit [M units] and thickness [m], and whether it is elevated above standard
    air or lies on the surface.
    Source: ITU-R P.834-5, section 7.2, which gives only a figure. This is the phase integral for a
    linear profile, the method that the section names.
    """
    strength = np.sqrt(np.where(deficit > 0, deficit, np.nan))
    if elevated:  # the duct reaches down into the standard air under the layer, until M recovers
        depth = thickness + 1000 * deficit / (STANDARD_GRADIENT - TRAPPING_GRADIENT)
        wavelength = 3.771e-3 * depth * strength
    else:
        wavelength = 2.514e-3 * thickness * strength
    return 1e-9 * SPEED_OF_LIGHT / wavelength
