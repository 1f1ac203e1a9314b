"""P.834 section 7: ducts. Gradients are in N units per km, thicknesses in m."""

import numpy as np

from geoprop.itu import SPEED_OF_LIGHT
from geoprop.numerics import Array

TRAPPING_GRADIENT = -157.0
STANDARD_GRADIENT = -40.0


def deficit(gradient: Array, thickness: Array) -> Array:
    """How far the modified refractivity falls through a layer [M units]; 0 if there is no duct."""
    return np.maximum(TRAPPING_GRADIENT - gradient, 0) * thickness / 1000


def trapping_angle(deficit: Array) -> Array:
    """Section 7.1: the largest elevation that is trapped."""
    return np.degrees(np.sqrt(2e-6 * deficit))


def lowest_frequency(deficit: Array, thickness: Array, elevated: bool) -> Array:
    """Section 7.2, from the phase integral for a linear profile. NaN if there is no duct."""
    strength = np.sqrt(np.where(deficit > 0, deficit, np.nan))
    if elevated:  # the duct reaches down into the standard air under the layer, until M recovers
        depth = thickness + 1000 * deficit / (STANDARD_GRADIENT - TRAPPING_GRADIENT)
        wavelength = 3.771e-3 * depth * strength
    else:
        wavelength = 2.514e-3 * thickness * strength
    return 1e-9 * SPEED_OF_LIGHT / wavelength
