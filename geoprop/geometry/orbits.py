"""How long a constellation's highest satellite spends at each elevation."""

import re
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from geoprop import limits
from geoprop.errors import InputError
from geoprop.geometry.earth import EQUATORIAL_RADIUS, ROTATION, LineOfSight, meridian_position
from geoprop.geometry.lifetimes import fly, is_gone
from geoprop.numerics import Array, Mask, cos_degrees, sin_degrees
from geoprop.numerics.solve import GOLDEN
from geoprop.readers.element_sets import SGP4_EPOCH_DAY, Elements

BINS = 90  # between the elevation mask and the zenith
LOW_ORBIT_MINUTES = 225  # below this period, ground tracks drift over every longitude
NODE_SPACING = 0.5  # degrees between the places where the distribution is worked out
HIGH_ORBIT_NODE_SPACING = 1.0
SIMULATED_DAYS = 10
GRAVITY = 398600.4418  # km3 s-2, the Earth's GM in WGS84
LEAST_SAMPLES, MOST_POSITIONS = 2**11, 2**23

InSight = Callable[[LineOfSight], Mask]  # which paths clear a station's horizon


def sequence(count: int, dimensions: int) -> Array:
    """Points that fill the unit square evenly, and the same on every run."""
    from scipy.stats import qmc

    return qmc.Sobol(dimensions, seed=0).random(count)


def moments(satellites: int, most: int) -> int:
    """How many instants to sample: a power of two, and fewer for a large constellation."""
    wanted = np.clip(most / satellites, LEAST_SAMPLES, 2**19)
    return 2 ** int(np.log2(min(wanted, MOST_POSITIONS / satellites)))


@dataclass(frozen=True)
class Walker:
    """Circular orbits in the pattern total/planes/phasing, with nodes spread over 360 degrees."""

    total: int = 1
    planes: int = 1
    phasing: int = 0

    @classmethod
    def parse(cls, value: Any) -> "Walker":
        text = "/".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        match = re.fullmatch(r"(\d{1,9})/(\d{1,9})/(\d{1,9})", text.replace(" ", ""), re.ASCII)
        total, planes, phasing = map(int, match.groups()) if match else (0, 0, 0)
        if not total or not 0 <= phasing < planes or total % planes:
            raise InputError(
                f"walker is {value!r}, but must be satellites/planes/phasing, such as '24/3/1', "
                "with equally full planes and a phasing below the number of planes."
            )
        limits.SATELLITES.check(total, "The constellation")
        return cls(total, planes, phasing)


@dataclass(frozen=True)
class CircularOrbits:
    pattern: Walker
    altitude: float  # km above the equatorial radius
    inclination: float
    is_low = True  # with no epoch, every longitude is as likely as any other

    def positions(self) -> Array:
        """Earth-fixed x, y and z [km], by instant and satellite."""
        total, planes, phasing = self.pattern.total, self.pattern.planes, self.pattern.phasing
        slot, plane = np.divmod(np.arange(total), planes)
        # The pattern repeats after one slot along the orbit and one plane round the axis, so the
        # samples are spent on that one cell.
        phase, turn = sequence(moments(total, 2**21), 2).T[..., None]
        along = (2 * np.pi * ((phase + slot) * planes + plane * phasing) / total).astype(np.float32)
        node = (2 * np.pi * (turn + plane) / planes).astype(np.float32)
        tilt = np.float32(np.radians(self.inclination))
        x, y = np.cos(along), np.sin(along) * np.cos(tilt)
        unit = np.stack([*rotate(x, y, node), np.sin(along) * np.sin(tilt)])
        return unit * np.float32(EQUATORIAL_RADIUS + self.altitude)


@dataclass(frozen=True)
class ElementSets:
    """Mean elements, propagated by SGP4 from the latest of their epochs."""

    elements: tuple[Elements, ...]

    @property
    def start(self) -> float:
        return max(one.epoch for one in self.elements)

    @property
    def is_low(self) -> bool:
        return all(2 * np.pi / one.motion < LOW_ORBIT_MINUTES for one in self.elements)

    def count_decayed(self) -> int:
        """Return how many come down before the simulated days are over."""
        return int(is_gone(self.elements, np.array([self.start + SIMULATED_DAYS])).sum())

    @property
    def altitude_spread(self) -> float:
        """Return the standard deviation [dB] of the free-space loss over the altitudes flown."""
        motion, eccentricity = np.array([(e.motion, e.eccentricity) for e in self.elements]).T
        axis = np.cbrt(GRAVITY / (motion / 60) ** 2)  # km, by Kepler's third law
        radius = axis * (1 + eccentricity * np.cos(np.pi * (np.arange(8)[:, None] + 0.5) / 8))
        return float(np.std(20 * np.log10(np.maximum(radius - EQUATORIAL_RADIUS, 100))))

    def positions(self) -> Array:
        from sgp4.propagation import gstime

        low, start = self.is_low, SGP4_EPOCH_DAY + self.start
        share, turn = sequence(moments(len(self.elements), 2**20 if low else 2**14), 2).T
        order = np.argsort(share)  # SGP4 is much faster going forwards
        days, turn = SIMULATED_DAYS * share[order], turn[order]
        inertial, _ = fly(self.elements, np.full(days.shape, start), days)
        angle = 2 * np.pi * turn if low else gstime(start) + ROTATION * 86400 * days
        x, y, z = inertial.T
        return np.stack([*rotate(x, y, -angle[:, None]), z]).astype(np.float32)


Orbits = CircularOrbits | ElementSets


def rotate(x: Array, y: Array, angle: Any) -> tuple[Array, Array]:
    cosine, sine = np.cos(angle), np.sin(angle)
    return x * cosine - y * sine, x * sine + y * cosine


def bin_centres(mask: Any) -> Array:
    """The elevations of the bins. The first is for all the time between horizon and mask."""
    return np.append(0, np.ones(BINS)) * (mask + (90 - mask) * (np.arange(-1, BINS) + 0.5) / BINS)


class Sky:
    """The sampled positions of a constellation, as seen from the ground."""

    def __init__(self, orbits: Orbits) -> None:
        positions = orbits.positions()
        self.instants, satellites = positions.shape[1:]
        radius = np.linalg.norm(positions, axis=0).ravel()
        self.altitude = float(np.nanmean(radius, dtype=float)) - EQUATORIAL_RADIUS
        # Sorted by latitude, so that only a band of them need be looked at from any place.
        latitude = np.degrees(np.arcsin(positions[2].ravel() / radius))
        order = np.argsort(latitude)
        self.latitude, self.instant = latitude[order], (order // satellites).astype(np.int32)
        self.positions = positions.reshape(3, -1)[:, order]
        self.horizon = np.degrees(np.arccos(min(6350 / float(np.nanmax(radius)), 1))) + 0.5
        self.is_low = orbits.is_low
        if self.is_low and self.instants >= LEAST_SAMPLES:  # it is seen from one meridian alone
            x, y, _ = self.positions / radius[order]
            reach = sin_degrees(self.horizon)
            near = np.flatnonzero((np.abs(y) < reach) & ((x > 0) | (np.hypot(x, y) < reach)))
            self.latitude, self.instant = self.latitude[near], self.instant[near]
            self.positions = self.positions[:, near]
        self._nodes: dict[tuple[float, float, float], Array] = {}

    def at_node(
        self, lat: float, lon: float, mask: float, in_sight: InSight | None = None
    ) -> Array:
        """By elevation bin: the share of all time, and that times the loss with range [dB]."""
        nodes = {} if in_sight else self._nodes  # a horizon is one station's own
        if (lat, lon, mask) not in nodes:
            # A huge low constellation has few instants, and each is seen from several longitudes.
            views = range(max(LEAST_SAMPLES // self.instants, 1) if self.is_low else 1)
            seen = [self.seen_from(lat, lon + 360 * GOLDEN * n, mask, in_sight) for n in views]
            nodes[lat, lon, mask] = np.mean(seen, axis=0)
        return nodes[lat, lon, mask]

    def seen_from(self, lat: float, lon: float, mask: float, in_sight: InSight | None) -> Array:
        reach = np.array([lat - self.horizon, lat + self.horizon], dtype=np.float32)
        band = slice(*np.searchsorted(self.latitude, reach))
        x, y, z = self.positions[:, band]
        if lon:
            x, y = rotate(x, y, np.float32(-np.radians(lon)))
        from_axis, from_equator = map(float, meridian_position(lat, 0.0))
        x, z = x - from_axis, z - from_equator
        up = x * float(cos_degrees(lat)) + z * float(sin_degrees(lat))
        seen = np.flatnonzero(up > 0)
        if in_sight:  # before the highest is chosen, since a lower one may take its place
            north = z[seen] * cos_degrees(lat) - x[seen] * sin_degrees(lat)
            seen = seen[in_sight(LineOfSight(y[seen], north, up[seen], x[seen]))]
        distance = np.sqrt(x[seen] ** 2 + y[seen] ** 2 + z[seen] ** 2)
        sine, instant = up[seen] / distance, self.instant[band][seen]
        highest = np.zeros(self.instants, dtype=sine.dtype)
        np.maximum.at(highest, instant, sine)
        serving = np.flatnonzero(sine == highest[instant])
        serving = serving[np.unique(instant[serving], return_index=True)[1]]  # one, in a tie
        elevation = np.degrees(np.arcsin(np.minimum(sine[serving].astype(float), 1)))
        loss = 20 * np.log10(distance[serving].astype(float) / self.altitude)
        edges = np.append(0, np.linspace(mask, 90, BINS + 1))
        sums = [np.histogram(elevation, edges, weights=w)[0] for w in (None, loss)]
        return np.array(sums) / self.instants

    def distribution(
        self, lat: Array, lon: Array, mask: float, in_sight: InSight | None = None
    ) -> Array:
        """`at_node` for a flat list of places, interpolated between the nodes around each."""
        if in_sight and not self.is_low:  # it may stand just behind a ridge, so no node will do
            places = zip(lat.tolist(), (lon % 360).tolist(), strict=True)
            return np.array([self.at_node(*place, mask, in_sight) for place in places])
        spacing = NODE_SPACING if self.is_low else HIGH_ORBIT_NODE_SPACING
        position = np.column_stack([lat, 0 * lon if self.is_low else lon % 360]) / spacing
        total = np.zeros((len(lat), 2, 1 + BINS))
        for corner in ((0, 0), (0, 1), (1, 0), (1, 1)):
            node = np.floor(position) + corner
            weight = (1 - np.abs(position - node)).prod(axis=1)
            near = weight > 0
            if near.any():
                nodes, index = np.unique(node[near] * spacing @ [1, 1j], return_inverse=True)
                values = np.array(
                    [self.at_node(n.real, n.imag, mask, in_sight) for n in nodes.tolist()]
                )
                total[near] += weight[near, None, None] * values[index]
        return total


_kept_sky, _making_sky = lru_cache(maxsize=4)(Sky), threading.Lock()


def sky(orbits: Orbits) -> Sky:
    with _making_sky:  # or every thread would make its own
        return _kept_sky(orbits)


def range_loss_of_circle(altitude: Array, elevation: Array) -> Array:
    """The free-space loss [dB] beyond that at the zenith, over a spherical Earth."""
    rise = EQUATORIAL_RADIUS * sin_degrees(elevation)
    distance = np.sqrt(rise**2 + altitude * (2 * EQUATORIAL_RADIUS + altitude)) - rise
    return 20 * np.log10(distance / altitude)
