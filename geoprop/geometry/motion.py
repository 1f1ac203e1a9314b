"""Whether some points can be the way of one vehicle, going by its own speeds.

The limits are geoprop's own. They are wide, since a point that is left out is lost.
"""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np
import pandas as pd

from geoprop.geometry.earth import GEOD
from geoprop.numerics import Array, Mask
from geoprop.readers.angles import LARGEST_LONGITUDE
from geoprop.readers.tables import is_no_data

# In km s-1: the most of a ship or a car, of an airliner with the wind, and of anything in orbit
SURFACE_SPEED, AIR_SPEED, FASTEST = 0.04, 0.45, 20.0
SPEED_GAIN = 3e-4  # km s-2; how the mean speed of a flight from rest to rest grows with its time
SURGE = 4  # times its own speed that a vehicle may reach on one leg
SCATTER = 2.0  # km by which fixes may be off, as those by multilateration are
STRIDE = 10  # times its usual leg that a leg to 0, 0 may be
UNTIMED_STRIDE, UNTIMED_JUMP = 50, 100.0  # the same for any other place, and at least so many km
FEWEST_DENSE = 8  # places of a log that has no times
LONGEST_BURST = 5  # bad fixes in a row
MOST_VEHICLES = 16  # that take turns, and whose own speed is still found


class Motion(NamedTuple):
    """What is wrong with the way through some points."""

    jumps: Mask  # the points that the vehicle cannot have visited
    breaks: Mask  # the points that it cannot have reached, although it stays on after them
    is_mixed: bool  # it goes to and fro too often for bad fixes to be the cause


def apart(lat: Array, lon: Array, first: np.ndarray, second: np.ndarray) -> Array:
    """Return the distances [km] between the points at two lists of positions."""
    ends = (values[at].tolist() for at in (first, second) for values in (lon, lat))
    return np.array(GEOD.inv(*ends)[2]) / 1000


def has_fix(lat: Array, lon: Array) -> Mask:
    """Return which points are places on the Earth.

    It is all of them if the fault is the whole list's, which the check of coordinates then names.
    """
    placed = (np.abs(lat) <= 90) & (np.abs(lon) <= LARGEST_LONGITUDE)
    placed &= ~is_no_data(lon, np.abs(lon) > 360)
    # A mark for no fix repeats itself, but a longitude under the wrong heading moves.
    swapped = ~placed & (np.abs(lat) <= 360) & (np.abs(lon) <= 90) & (lat != lon)
    return placed | (placed.sum() < 2 or np.unique(lat[swapped]).size > 1)


def in_sequence(seconds: Array) -> Mask:
    """Return the largest choice of points whose times never go back."""
    if (np.diff(seconds) >= 0).all():
        return np.ones(seconds.size, bool)
    ends: list[float] = []  # the earliest time at which a sequence of each length can end
    lengths = []
    for moment in seconds.tolist():
        lengths.append(length := bisect_right(ends, moment))
        ends[length : length + 1] = [moment]
    chosen, wanted = np.zeros(seconds.size, bool), len(ends) - 1
    for point in reversed(range(seconds.size)):
        if lengths[point] == wanted:
            chosen[point], wanted = True, wanted - 1
    return chosen


def time_order(seconds: Array) -> np.ndarray:
    """Return the positions of the most points that are in order, forwards or backwards."""
    forward = np.flatnonzero(in_sequence(seconds))
    if forward.size == seconds.size:
        return forward
    return max(forward, np.flatnonzero(in_sequence(-seconds))[::-1], key=len)


def lost_at_origin(lat: Array, lon: Array, seconds: Array | None) -> Mask:
    """Return which points are at 0, 0 for want of a fix, and not because the way leads there."""
    is_zero = (lat == 0) & (lon == 0)
    zeros, others = np.flatnonzero(is_zero), np.flatnonzero(~is_zero)
    if not zeros.size or not (steps := apart(lat, lon, others[:-1], others[1:])).any():
        return np.zeros(lat.size, bool)
    after = np.searchsorted(others, zeros)
    sides = others[np.clip([after - 1, after], 0, others.size - 1)]
    gaps = np.array([apart(lat, lon, zeros, side) for side in sides])
    usual = np.maximum(np.median(steps[steps > 0]), apart(lat, lon, *sides) / STRIDE)  # or a gap
    lost = gaps.min(axis=0) > STRIDE * usual
    if seconds is None:
        lost &= gaps.min(axis=0) > 500  # km; no land is nearer to it
    else:  # a run of zeros is judged as one, by its ends
        is_sudden = (gaps > SCATTER + SURFACE_SPEED * np.abs(seconds[sides] - seconds[zeros])).any(
            0
        )
        lost &= np.isin(after, after[is_sudden])
    is_zero[zeros] = lost
    return is_zero


def own_speeds(lat: Array, lon: Array, clock: Array) -> Array:
    """Return the speed [km s-1] that is usual around each leg, whatever bad points are near."""
    points = np.arange(lat.size)
    steps = apart(lat, lon, points[:-1], points[1:])
    is_onward = apart(lat, lon, points[:-2], points[2:]) > 0.7 * (steps[:-1] + steps[1:])
    # The vehicle's next point is the one that is easiest to reach. Only a way that zigzags is
    # searched far ahead, since a satellite or a ferry comes round to where it was.
    ahead = 2 if 2 * is_onward.sum() >= is_onward.size else MOST_VEHICLES
    speeds = np.full(steps.size, FASTEST)
    for lag in range(1, min(ahead, steps.size) + 1):
        first, second = points[:-lag], points[lag:]
        speed = apart(lat, lon, first, second) / np.maximum(clock[second] - clock[first], 1e-3)
        speeds[first] = np.minimum(speeds[first], speed)
    near = pd.Series(speeds).rolling(4 * LONGEST_BURST + 1, 1, center=True).quantile(0.5, "lower")
    return np.maximum(near.to_numpy(), np.quantile(speeds, 0.5, method="lower"))


def reach(own: Array, seconds: Array, may_fly: bool = True) -> Array:
    """Return how far [km] a vehicle with a speed of its own can get in some time."""
    from_rest = np.minimum(SURFACE_SPEED + may_fly * SPEED_GAIN * seconds, AIR_SPEED)
    return SCATTER + seconds * np.clip(SURGE * own, from_rest, FASTEST)


def motion_of_places(lat: Array, lon: Array, arrival: Array | None, departure: Array) -> Motion:
    """Return what is wrong with the way through places that each differ from the one before."""
    count, places = lat.size, np.arange(lat.size)
    steps = apart(lat, lon, places[:-1], places[1:])
    own = own_speeds(lat, lon, places.astype(float) if arrival is None else arrival)
    if arrival is None:  # waypoints may be anywhere, so only a dense log can show a jump
        is_sharp = (steps > np.maximum(UNTIMED_STRIDE * own, UNTIMED_JUMP)) & (own > 0)
        is_sharp &= count >= FEWEST_DENSE
        is_break = np.zeros(count - 1, bool)
    else:
        # A vehicle that shows its speed does not take off for one point and come straight back.
        is_sharp = steps > reach(own, arrival[1:] - departure[:-1], count < 4 or not own.all())
        # A receiver repeats its last fix until it has a new one, so the time counts from the first.
        is_break = steps > reach(own, np.diff(arrival))
    jumps = np.zeros(count, bool)
    for size in range(1, LONGEST_BURST + 1):
        cuts = is_sharp if size == 1 else is_break
        before = np.flatnonzero(cuts[:-size] & cuts[size:])
        bypass = apart(lat, lon, before, before + size + 1)
        for start in before[2 * bypass < np.minimum(steps[before], steps[before + size])]:
            if size == 1 or not jumps[start : start + size + 2].any():
                jumps[start + 1 : start + size + 1] = True
    found = jumps.sum()
    for place in np.flatnonzero(jumps[:-2] & jumps[1:-1] & jumps[2:]):
        jumps[place + 1] &= not jumps[place]  # between two bad fixes, a good one looks like a third
    if found > 1 and 3 * jumps.sum() > count:
        return Motion(np.zeros(count, bool), np.append(False, is_sharp), True)
    if not jumps.any():  # a first or last few fixes have only one side to be judged from
        for leg in np.flatnonzero(is_break):
            few = places <= leg if 2 * leg < count - 1 else places > leg
            if few.sum() <= min(LONGEST_BURST, count / 3):
                jumps |= few
    return Motion(jumps, np.append(False, is_break), False)


def motion(lat: Array, lon: Array, seconds: Array | None) -> Motion:
    """Return what keeps some points, in order of time, from being the way of one vehicle."""
    jumps, breaks = lost_at_origin(lat, lon, seconds), np.zeros(lat.size, bool)
    is_mixed = False
    for _ in range(LONGEST_BURST):  # one bad fix can hide another
        kept = np.flatnonzero(~jumps)
        is_new = np.append(True, (np.diff(lat[kept]) != 0) | (np.diff(lon[kept]) != 0))
        first, last = kept[is_new], kept[np.roll(is_new, -1)]
        breaks[:] = False
        if first.size < 2:
            break
        arrival, departure = (
            (None, last.astype(float)) if seconds is None else seconds[[first, last]]
        )
        found = motion_of_places(lat[first], lon[first], arrival, departure)
        jumps[kept], breaks[first] = found.jumps[is_new.cumsum() - 1], found.breaks
        if (is_mixed := found.is_mixed) or not found.jumps.any():
            break
    return Motion(jumps, breaks & ~jumps, is_mixed)
