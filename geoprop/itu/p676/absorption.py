"""The specific attenuations in a ray's layers, from the lines summed at far fewer heights.

Each gas's attenuation for a unit of its pressure is smooth in height, except where the atmosphere
has a corner. Its logarithm is taken as a polynomial in each piece between two such edges. The air
itself, and so the ray, stays exact in every layer.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from geoprop.itu import p835
from geoprop.itu.p676 import lines
from geoprop.itu.p835 import Air, Atmosphere
from geoprop.numerics import Array, Mask
from geoprop.numerics.columns import Pieces, Segments, distinct, pick

# From frequency, the version of P.676, the layers' heights and their air: gamma_o and gamma_w
Absorption = Callable[[Array, int, Array, Air], tuple[Array, Array]]

LEAST_VAPOUR = 1e-18  # hPa, so that dry air has a coefficient too
REFERENCE_ORDER, MEASURED_ORDER = 7, 3  # nodes in a piece
STEPS = (-0.6, 3, 7, 15, 26, 39, 57, 64, 78, p835.TOP)  # km; they keep a piece short
ABOVE_THE_BOTTOM = np.array([0, 0.02, 0.15])  # km; a level ray stays long in its first layers
MOST_LEVELS = 200  # with more, the nodes are hardly fewer than the layers
# The most that the air may change between a piece's outer nodes: ln P, ln T, and e / P
WIDEST_CHANGES = (1.2, 0.07, 0.008)


def line_by_line(frequency: Array, version: int, _: Array, air: Air) -> tuple[Array, Array]:
    """The `Absorption` [dB km-1] with the lines summed in every layer.

    Source: ITU-R P.676-10, Annex 1, section 1.
    """
    dry = air.pressure - air.vapour_pressure
    state = (frequency, dry, air.vapour_pressure, air.temperature, version)
    return lines.dry_attenuation(*state), lines.vapour_attenuation(*state)


def _log_coefficients(frequency: Array, version: int, air: Air) -> list[Array]:
    vapour = np.maximum(air.vapour_pressure, LEAST_VAPOUR)
    dry = air.pressure - vapour
    state = (frequency, dry, vapour, air.temperature, version)
    by_gas = lines.dry_attenuation(*state) / dry, lines.vapour_attenuation(*state) / vapour
    return list(map(np.log, by_gas))


def _in_layers(pieces: Pieces, logs: list[Array], at: Segments, air: Air) -> tuple[Array, Array]:
    dry, vapour = map(np.exp, pieces.interpolate(at, *logs))
    return dry * (air.pressure - air.vapour_pressure), vapour * air.vapour_pressure


@lru_cache(maxsize=16)
def _reference_table(
    atmosphere: Atmosphere, edges: tuple[float, ...], version: int, frequency: bytes
) -> list[Array]:
    nodes = Pieces(np.array(edges), REFERENCE_ORDER).nodes
    return _log_coefficients(np.frombuffer(frequency)[:, None], version, atmosphere(nodes))


def of_reference(atmosphere: Atmosphere, corners: tuple[float, ...]) -> Absorption:
    """The `Absorption` in a reference atmosphere with corners at these heights [km], to 1e-6.

    Source: interpolated from ITU-R P.676-10, Annex 1, section 1.
    """
    edges = tuple(np.union1d(corners, STEPS).tolist())
    pieces = Pieces(np.array(edges), REFERENCE_ORDER)

    def absorption(frequency: Array, version: int, heights: Array, air: Air) -> tuple[Array, Array]:
        if isinstance(atmosphere, p835.GlobalAtmosphere | p835.SeasonalAtmosphere):
            table = _reference_table(atmosphere, edges, version, frequency.astype(float).tobytes())
            logs = [part.reshape(*frequency.shape[:-1], -1) for part in table]
        else:  # it differs from place to place
            logs = _log_coefficients(frequency, version, atmosphere(pieces.nodes))
        return _in_layers(pieces, logs, pieces.locate(heights), air)

    return absorption


def _is_rough(nodes: Air, logs: list[Array]) -> Mask:
    state = (
        np.log(nodes.pressure),
        np.log(nodes.temperature),
        nodes.vapour_pressure / nodes.pressure,
    )
    lost = ~np.isfinite(logs[0] + logs[1]) & np.isfinite(sum(state))
    rough = np.asarray(lost.reshape(*lost.shape[:-1], -1, MEASURED_ORDER).any(axis=-1))
    for values, widest in zip(state, WIDEST_CHANGES, strict=True):
        first, last = (
            values[..., ::MEASURED_ORDER],
            values[..., MEASURED_ORDER - 1 :: MEASURED_ORDER],
        )
        rough = rough | (np.abs(last - first) > widest)
    return rough


def of_measured(atmosphere: Atmosphere, levels: Array, corners: tuple[float, ...]) -> Absorption:
    """The `Absorption` in an atmosphere through ascending levels [km], to 1e-4 along a ray.

    Above them it has the corners [km] of its reference. Where the air changes much within a piece,
    the lines are summed in each layer.
    Source: interpolated from ITU-R P.676-10, Annex 1, section 1.
    """
    if levels.shape[-1] > MOST_LEVELS:
        return line_by_line

    def absorption(frequency: Array, version: int, heights: Array, air: Air) -> tuple[Array, Array]:
        bottom, top = heights[..., :1], heights[..., -1:]
        beyond = np.maximum(np.union1d(corners, STEPS), levels[..., -1:])
        parts, cells = (levels, beyond, bottom + ABOVE_THE_BOTTOM), air.pressure.shape[:-1]
        edges = np.concatenate([np.broadcast_to(p, (*cells, p.shape[-1])) for p in parts], axis=-1)
        pieces = Pieces(distinct(np.clip(edges, bottom, top)), MEASURED_ORDER)
        nodes = atmosphere(pieces.nodes)
        # Single precision is ample here, and much faster.
        logs = _log_coefficients(frequency, version, Air(*(v.astype("f4") for v in nodes)))
        dry, vapour = _in_layers(pieces, logs, at := pieces.locate(heights), air)
        if (rough := _is_rough(nodes, logs)).any():
            rough = pick(rough, at.index)
            own, *state = (np.broadcast_to(v, rough.shape)[rough] for v in (frequency, *air))
            own = frequency.ravel() if frequency.size == 1 else own
            dry[rough], vapour[rough] = line_by_line(own, version, heights, Air(*state))
        return dry, vapour

    return absorption
