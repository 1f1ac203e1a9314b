"""When an element set stops describing a satellite.

SGP4 judges each instant alone. Some days after it has reported a decay it gives positions again,
of an orbit that grows without end. So its first failure on each side of the epoch is searched for,
at instants that depend on the set alone and not on the times that a call asks for.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from geoprop.numerics import Array, Mask
from geoprop.readers.element_sets import SGP4_EPOCH_DAY, Elements, satellite

# Days from the epoch. Drag's failure lasts until at least twice its first age, so none is missed.
PROBES = 1.1 ** np.arange(-100, 130)
LOOK_BACK = 2  # the first failure is at no less than a probe's age over this
STEPS_BACK = [np.geomspace(1, 1e-8, count) for count in (64, 1024)]  # shares of that stretch
PRECISION = 1e-8  # days, which is that of a TLE's epoch
NEARLY_CIRCULAR = 0.005  # the eccentricity up to which a dip below the ground is long


@lru_cache(maxsize=2**15)
def propagator(elements: Elements) -> Any:
    """Return SGP4's propagator, to be copied and not run, since threads share it."""
    return satellite(elements)


def fly(sets: Sequence[Elements], day: Array, fraction: Array) -> tuple[Array, Array]:
    """Return positions [km] and velocities [km s-1] in TEME, by satellite, instant and component.

    The instants are Julian dates in two parts. A satellite that is not in orbit is NaN.
    """
    from sgp4.api import SatrecArray

    failed, position, velocity = SatrecArray([propagator(one) for one in sets]).sgp4(day, fraction)
    gone = (failed != 0) | is_gone(sets, day - SGP4_EPOCH_DAY + fraction)
    position[gone] = velocity[gone] = np.nan
    return position, velocity


def is_gone(sets: Sequence[Elements], days: Array) -> Mask:
    """Return by satellite and instant, in days since SGP4's epoch, whether it is past a failure."""
    first, last = float(days.min(initial=np.inf)), float(days.max(initial=-np.inf))
    start, end = np.array([lifetime(one, first, last) for one in sets]).T[..., None]
    return (days <= start) | (days >= end)


def lifetime(elements: Elements, first: float, last: float) -> tuple[float, float]:
    """Return the failures before and after the epoch, each exact if it is between these days."""

    def age(side: int, nearest: float, furthest: float) -> float:
        if furthest <= 0:
            return np.inf
        # Rounded up, so that the chunks of a call share their answers.
        found = failed_probe(elements, side, math.frexp(max(furthest, 1))[1])
        matters = nearest < found <= LOOK_BACK * furthest
        return first_failure(elements, side, found) if matters else found

    epoch = elements.epoch
    before, after = age(-1, epoch - last, epoch - first), age(1, first - epoch, last - epoch)
    return epoch - before, min(epoch + after, elements.decay)


@lru_cache(maxsize=2**16)
def failed_probe(elements: Elements, side: int, octave: int) -> float:
    """Return the days from the epoch, forwards (1) or backwards (-1), of the first probe to fail.

    It is infinite if none fails that could bear on the nearest 2 ** `octave` days.
    """
    probes = PROBES[: np.searchsorted(PROBES, 2 * LOOK_BACK * 2.0**octave)]
    found = failures(satellite(elements), side, probes)
    return float(found[0]) if found.size else np.inf


@lru_cache(maxsize=2**16)
def first_failure(elements: Elements, side: int, age: float) -> float:
    """Return the days from the epoch to SGP4's first failure, given the age of a later one."""
    orbit, floor = satellite(elements), age / LOOK_BACK
    # At first it fails for a moment in each revolution. So look back from each failure, most
    # closely just before it, until there is no earlier one.
    for shares in STEPS_BACK:
        while True:
            found = failures(orbit, side, age - (age - floor) * shares)
            if not (found := found[(found >= floor) & (found < age - PRECISION)]).size:
                break
            age = float(found.min())
    return age


def failures(orbit: Any, side: int, ages: np.ndarray) -> Array:
    """Return those of these days from the epoch at which SGP4 fails, or the nearby perigees."""
    day, tried = np.full(ages.shape, orbit.jdsatepoch), ages
    for steps_left in range(2 * (orbit.ecco > NEARLY_CIRCULAR), -1, -1):
        failed, position, velocity = orbit.sgp4_array(day, orbit.jdsatepochF + side * tried)
        if steps_left:
            perigee = tried - side * since_perigee(position, velocity, orbit.mu)
            nearby = np.clip(perigee, 0.75 * ages, 1.25 * ages)
            tried = np.where((failed != 0) | np.isnan(nearby), tried, nearby)
    return tried[failed != 0]


def since_perigee(position: Array, velocity: Array, mu: float) -> Array:
    """Return the days since the nearest perigee, by Kepler's equation. NaN for an open orbit."""
    radius = np.linalg.norm(position, axis=-1)
    with np.errstate(all="ignore"):
        axis = 1 / (2 / radius - (velocity**2).sum(axis=-1) / mu)
        sine = (position * velocity).sum(axis=-1) / np.sqrt(mu * axis)  # e sin E
        return (np.arctan2(sine, 1 - radius / axis) - sine) * np.sqrt(axis**3 / mu) / 86400
