"""ITU-R P.836: water vapour at the height of a station."""

from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array


class SeaLevelVapour(NamedTuple):
    """The vapour at a node of the maps, brought to sea level so that every station can share it."""

    density: Array  # g m-3
    content: Array  # kg m-2
    decay: Array  # -1 / scale height [km-1]


def at_sea_level(
    density: Array, content: Array, scale_height: Array, node_height: Array
) -> SeaLevelVapour:
    """From a node's density [g m-3] and content [kg m-2], its scale height and height [km]."""
    growth = np.exp(node_height / scale_height)
    return SeaLevelVapour(density * growth, content * growth, -1 / scale_height)


def at_height(vapour: SeaLevelVapour, height: Array) -> Array:
    """The density [g m-3] and the content [kg m-2] at a height [km], stacked."""
    scale = np.exp(vapour.decay * height)
    scaled = np.empty((2, *scale.shape))
    np.multiply(vapour.density, scale, out=scaled[0])
    np.multiply(vapour.content, scale, out=scaled[1])
    return scaled
