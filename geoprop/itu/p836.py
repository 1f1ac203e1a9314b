"""ITU-R P.836: water vapour at the height of a station."""

from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array


class SeaLevelVapour(NamedTuple):
    """The vapour at a node of the maps, brought to sea level so that every station can share it.

    It holds the density [g m-3], the columnar content [kg m-2] and their decay [km-1].
    Source: ITU-R P.836-5 and P.836-6, whose scaling to a station's height is split here into
    `at_sea_level` and `at_height`.
    """

    density: Array  # g m-3
    content: Array  # kg m-2
    decay: Array  # -1 / scale height [km-1]


def at_sea_level(
    density: Array, content: Array, scale_height: Array, node_height: Array
) -> SeaLevelVapour:
    """A node's vapour density [g m-3] and columnar content [kg m-2], scaled to sea level.

    From the node's density [g m-3], content [kg m-2] and scale_height [km], all for one percentage
    of time, and its node_height above sea level [km].
    Source: ITU-R P.836-5 and P.836-6.
    """
    growth = np.exp(node_height / scale_height)
    return SeaLevelVapour(density * growth, content * growth, -1 / scale_height)


def at_height(vapour: SeaLevelVapour, height: Array) -> Array:
    """Vapour density [g m-3] and columnar content [kg m-2], stacked along a new first axis.

    From a node's vapour at sea level and the station's height above sea level [km].
    Source: ITU-R P.836-5 and P.836-6.
    """
    scale = np.exp(vapour.decay * height)
    scaled = np.empty((2, *scale.shape))
    np.multiply(vapour.density, scale, out=scaled[0])
    np.multiply(vapour.content, scale, out=scaled[1])
    return scaled
