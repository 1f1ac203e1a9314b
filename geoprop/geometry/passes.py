"""Where real satellites are at given instants, and how a station sees them."""

from collections.abc import Sequence

import numpy as np

from geoprop.geometry.earth import ROTATION, LineOfSight, meridian_position
from geoprop.geometry.lifetimes import fly, is_gone
from geoprop.geometry.orbits import InSight, rotate
from geoprop.numerics import Array, Mask, cos_degrees, sin_degrees
from geoprop.readers.element_sets import SGP4_EPOCH_DAY, Elements

J2000, J2000_DAY = np.datetime64("2000-01-01T12:00"), 2451545.0  # instants are days since then


def epochs(elements: Sequence[Elements]) -> Array:
    return np.array([one.epoch for one in elements]) + (SGP4_EPOCH_DAY - J2000_DAY)


def ever_gone(elements: tuple[Elements, ...], instants: Array) -> Mask:
    """Return which satellites are out of orbit at any of these instants."""
    ends = np.array([instants.min(), instants.max()]) + (J2000_DAY - SGP4_EPOCH_DAY)
    return np.asarray(is_gone(elements, ends).any(axis=1))


def sidereal_angle(instant: Array) -> Array:
    """Greenwich's, in radians, by the IAU's formula of 1982. UTC stands in for UT1."""
    return np.radians(
        280.46061837 + 360.98564736629 * instant + 0.000387933 * (instant / 36525) ** 2
    )


def states(elements: Sequence[Elements], instants: Array) -> Array:
    """Earth-fixed positions [km] and velocities [km s-1], by component, satellite and instant.

    NaN for a satellite that has come down.
    """
    known = np.where(np.isnan(instants), epochs(elements[:1]), instants)
    position, velocity = fly(elements, J2000_DAY + np.floor(known), known % 1)
    angle = -sidereal_angle(instants)
    (x, y), (u, v) = (rotate(part[..., 0], part[..., 1], angle) for part in (position, velocity))
    return np.stack([x, y, position[..., 2], u + ROTATION * y, v - ROTATION * x, velocity[..., 2]])


class Observer:
    def __init__(self, lat: Array, lon: Array, height: Array) -> None:
        self.sine, self.cosine, self.lon = sin_degrees(lat), cos_degrees(lat), np.radians(lon)
        self.from_axis, self.from_equator = meridian_position(lat, height)

    def line_to(self, state: Array) -> LineOfSight:
        outward, east = rotate(state[0], state[1], -self.lon)
        outward, polar = outward - self.from_axis, state[2] - self.from_equator
        north = self.cosine * polar - self.sine * outward
        return LineOfSight(east, north, self.cosine * outward + self.sine * polar, outward)

    def is_above(self, position: Array) -> Mask:
        """Return by station and position whether it is above the horizontal, in one product."""
        up = [self.cosine * np.cos(self.lon), self.cosine * np.sin(self.lon), self.sine]
        own = self.cosine * self.from_axis + self.sine * self.from_equator
        return np.einsum("cs,cn->sn", up, position) >= own[:, None]

    def range_rate(self, state: Array, line: LineOfSight) -> Array:
        outward, east = rotate(state[3], state[4], -self.lon)
        polar = state[2] - self.from_equator
        return (outward * line.outward + east * line.east + state[5] * polar) / line.range


def each_state(elements: tuple[Elements, ...], number: Array, instant: Array) -> Array:
    """Of the satellites with these numbers, at instants that broadcast against them."""
    (numbers, row), (instants, column) = (
        np.unique(v, return_inverse=True) for v in (np.nan_to_num(number), instant)
    )
    table = states([elements[int(n)] for n in numbers], instants)
    return table[:, row.reshape(number.shape), column.reshape(instant.shape)]


def highest(
    elements: tuple[Elements, ...],
    observer: Observer,
    instant: Array,
    in_sight: InSight | None = None,
) -> tuple[Array, Array]:
    """The state and the number of the satellite with the greatest elevation, of those in sight."""
    instants, column = np.unique(instant, return_inverse=True)
    column = column.reshape(instant.shape)
    shape = np.broadcast_shapes(instant.shape, observer.from_axis.shape, observer.lon.shape)
    best, chosen, found = (
        np.full(shape, -np.inf),
        np.full((6, *shape), np.nan),
        np.full(shape, np.nan),
    )
    for number, one in enumerate(elements):
        state = states([one], instants)[:, 0, column]
        line = observer.line_to(state)
        sine = line.up / line.range
        if in_sight:  # a mask may vary along axes of its own
            sine = np.where(in_sight(line), sine, np.nan)
            if sine.shape != best.shape:
                best, found = (np.broadcast_to(own, sine.shape).copy() for own in (best, found))
                chosen = np.broadcast_to(chosen, (6, *sine.shape)).copy()
        if (higher := sine > best).any():
            for target, source in ((best, sine), (chosen, state), (found, number)):
                np.copyto(target, source, where=higher)
    return chosen, found
