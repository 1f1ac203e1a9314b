"""P.676-13 Annex 1 sections 3 and 4: the dispersion along a ray, and the air's own noise."""

import numpy as np

from geoprop.editions import ByVersion
from geoprop.itu.p676 import lines
from geoprop.itu.p676.ray_trace import Leg, Path
from geoprop.numerics import Array, Real

IS_GIVEN = ByVersion("P.676", {10: False, 12: False, 13: True})
COSMIC_BACKGROUND = 2.73  # K
USUAL_EMISSIVITY, USUAL_GROUND = 0.95, 290.0  # and K


def dispersion(path: Path, frequency: Array) -> Array:
    """Phase dispersion [degree] along the path of a ray, at its frequency [GHz].

    Source: ITU-R P.676-13, Annex 1, section 3, summed over the layers of section 2.2.
    """

    def along(leg: Leg) -> list[Array]:
        pressure, temperature, vapour = leg.layers.air
        specific = lines.phase_dispersion(
            frequency[..., None], pressure - vapour, vapour, temperature
        )
        return [(leg.length * specific).sum(axis=-1)]

    return path.gather(along)[0]


def brightness(frequency: Array, temperature: Real) -> Array:
    """Brightness temperature [K] of a black body, from frequency [GHz] and its temperature [K].

    Source: ITU-R P.676-13, Annex 1, section 4.
    """
    return 0.048 * frequency / np.expm1(0.048 * frequency / temperature)


def transfer(leg: Leg, frequency: Array, entering: Array, upward: bool) -> Array:
    """Brightness temperature [K] that leaves a leg, from that `entering` it at the other end [K].

    The radiation travels `upward` or downward, at a frequency [GHz].
    Source: ITU-R P.676-13, Annex 1, section 4, with its recursion written as a sum.
    """
    order = slice(None, None, -1 if upward else 1)  # from the observer outwards
    depth = (leg.dry + leg.vapour)[..., order] * (np.log(10) / 10)
    source = brightness(frequency[..., None], leg.layers.air.temperature)[..., order]
    whole = np.cumsum(depth, axis=-1)
    emitted = (source * -np.expm1(-depth) * np.exp(depth - whole)).sum(axis=-1)
    return emitted + entering * np.exp(-whole[..., -1])


def downwelling(path: Path, frequency: Array) -> Array:
    """Brightness temperature [K] seen at the start of a path to space, at a frequency [GHz].

    NaN where the ray does not reach space.
    Source: ITU-R P.676-13, Annex 1, section 4.
    """
    seen = transfer(path.rise, frequency, brightness(frequency, COSMIC_BACKGROUND), upward=False)
    if path.dip:
        seen = np.where(path.descends, transfer(path.dip, frequency, seen, upward=True), seen)
    return np.where(path.rise.trapped, np.nan, seen)


def upwelling(path: Path, frequency: Array, sky: Array, emissivity: Real, ground: Real) -> Array:
    """Brightness temperature [K] seen from the top of a path that starts on the ground.

    From frequency [GHz], the downwelling temperature of the `sky` [K], and the emissivity [no unit]
    and the temperature [K] of the `ground`. NaN for a ray that descends, since no ground sends it.
    Source: ITU-R P.676-13, Annex 1, section 4.
    """
    leaving = emissivity * brightness(frequency, ground) + (1 - emissivity) * sky
    return np.where(path.descends, np.nan, transfer(path.rise, frequency, leaving, upward=True))
