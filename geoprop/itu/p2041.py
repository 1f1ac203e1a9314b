"""ITU-R P.2041: what is left of the atmosphere's effects above a terminal in flight."""

import numpy as np

from geoprop.numerics import Array, Real

CLOUD_TOP = 6.0  # km
HIGHEST_SEASONAL = 11.0  # km; above it, the delay falls with the reference pressure


def gas_share(rise: Array, equivalent_height: Real) -> Array:
    """Share [no unit] of a gas's attenuation at the ground that is left `rise` km above it.

    From that gas's equivalent_height [km].
    Source: ITU-R P.2041-1, as one public implementation has it.
    """
    return np.exp(-rise / np.maximum(equivalent_height, 1e-9))


def cloud_share(height: Array, rain_height: Array) -> Array:
    """Share [no unit] of the cloud's liquid water that lies above a height [km].

    It is all of it up to the rain_height [km], and falls linearly to none at 6 km.
    Source: ITU-R P.2041-1, as one public implementation has it.
    """
    falling = np.clip((CLOUD_TOP - height) / np.maximum(CLOUD_TOP - rain_height, 1e-9), 0, 1)
    return np.where(height <= rain_height, 1.0, falling)


def scintillation_share(height: Array, rain_height: Array) -> Array:
    """Share [no unit] of the scintillation at a height [km]: 1 up to the rain_height [km], then 0.

    Source: ITU-R P.2041-1, as one public implementation has it.
    """
    return np.where(height <= rain_height, 1.0, 0.0)
