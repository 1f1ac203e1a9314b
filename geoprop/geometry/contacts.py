"""When satellites rise and set at stations, and which station is best at each moment.

Times are whole milliseconds from the start of the period, so that equal ones compare as equal.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geoprop.geometry.earth import LineOfSight
from geoprop.geometry.passes import Observer, states
from geoprop.numerics import Array, Index, Mask
from geoprop.numerics.solve import find_peak
from geoprop.readers.element_sets import Elements

STEP = 10_000  # ms between samples; a shorter contact, or gap in one, can be missed
DAY = 86_400_000  # ms
AT_ONCE = 2**20  # samples, over all the stations that are searched together
PEAK_STEPS = 22  # of the golden section, which narrow two steps to under 1 ms

# From paths and the station of each: which are open, and which unseen ground could yet hide
View = Callable[[LineOfSight, Index], tuple[Mask, Mask]]


class Contacts(NamedTuple):
    """A list of contacts, as columns."""

    satellite: Index
    station: Index
    rise: Index
    culmination: Index
    set: Index
    highest_elevation: Array
    in_doubt: Mask  # unseen ground could hide some of it

    def take(self, rows: Index | Mask) -> "Contacts":
        return Contacts._make(column[rows] for column in self)


@dataclass(frozen=True)
class Search:
    """Some satellites, seen from some stations over a period."""

    elements: tuple[Elements, ...]
    places: tuple[Array, Array, Array]  # latitude, longitude and height [km]
    view: View  # no path below the horizontal may be open
    start: float  # days since J2000
    length: int  # ms

    def positions(self, satellite: int, times: np.ndarray) -> Array:
        """Return a satellite's Earth-fixed x, y and z [km], which are NaN once it is down."""
        parts = np.array_split(self.start + times / DAY, 1 + times.size // 2**17)
        return np.hstack([states([self.elements[satellite]], part)[:3, 0] for part in parts])

    def observer(self, station: Index) -> Observer:
        return Observer(*(values[station] for values in self.places))

    def contacts(self) -> Contacts:
        """Return every contact, in order of rise, then of station and of satellite."""
        parts = [part for n in range(len(self.elements)) for part in self.of_satellite(n)]
        found = Contacts._make(map(np.concatenate, zip(*parts, strict=True)))
        found = found.take(found.set > found.rise)
        return found.take(np.lexsort((found.satellite, found.station, found.rise)))

    def of_satellite(self, satellite: int) -> Iterator[Contacts]:
        """Yield one satellite's contacts, for a few stations at a time."""
        times = np.append(np.arange(0, self.length, STEP), self.length)
        position, count = self.positions(satellite, times), self.places[0].size
        at_once = max(AT_ONCE // times.size, 1)
        for first in range(0, count, at_once):
            stations = np.arange(first, min(first + at_once, count))
            row, sample = np.nonzero(self.observer(stations).is_above(position))
            station = stations[row]
            line = self.observer(station).line_to(position[:, sample])
            is_open, in_doubt = self.view(line, station)
            samples = station[is_open], sample[is_open], line.elevation[is_open], in_doubt[is_open]
            yield self.refined(satellite, times, *samples)

    def refined(
        self,
        satellite: int,
        times: Index,
        station: Index,
        sample: Index,
        elevation: Array,
        in_doubt: Mask,
    ) -> Contacts:
        """Return the contacts that runs of open samples belong to, with their exact times."""
        key = station * (times.size + 1) + sample
        is_first = np.diff(key, prepend=-2) > 1
        first, run = np.flatnonzero(is_first), np.cumsum(is_first) - 1
        if not first.size:
            return Contacts(first, first, first, first, first, elevation, in_doubt)
        last, own = np.append(first[1:], key.size) - 1, station[first]
        observer = self.observer(own)

        def line_at(moments: np.ndarray) -> LineOfSight:
            return observer.line_to(self.positions(satellite, moments))

        def edge(inner: Index, side: int) -> Index:
            """Return the last open moment beyond a sample. It bisects on yes or no, never NaN."""
            inside, outside = times[inner], times[np.clip(inner + side, 0, times.size - 1)]
            while (np.abs(outside - inside) > 1).any():
                middle = (inside + outside) // 2
                is_open = self.view(line_at(middle), own)[0]
                inside, outside = np.where(is_open, (middle, outside), (inside, middle))
            return inside

        rise, end = edge(sample[first], -1), edge(sample[last], 1)
        best = times[sample[np.lexsort((elevation, run))[last]]]
        low, high = np.maximum(best - STEP, rise) * 1.0, np.minimum(best + STEP, end) * 1.0
        peak = np.rint(find_peak(lambda at: line_at(at).elevation, low, high, PEAK_STEPS))
        doubts = [self.view(line_at(at), own)[1] for at in (rise, end)]
        in_doubt = np.any([np.logical_or.reduceat(in_doubt, first), *doubts], axis=0)
        numbers, highest = np.full(own.shape, satellite), line_at(peak).elevation
        return Contacts(numbers, own, rise, peak.astype(int), end, highest, in_doubt)


def spans(first: Index, stop: Index) -> tuple[Index, Index]:
    """Return for the numbers from each `first` up to its `stop` whose they are, and themselves."""
    counts = stop - first
    owner = np.repeat(np.arange(counts.size), counts)
    return owner, np.arange(owner.size) + (stop - np.cumsum(counts))[owner]


class Pieces:
    """Contacts cut at every step of the period, with the path at the middle of each piece."""

    def __init__(self, search: Search, contacts: Contacts) -> None:
        self.contact, step = spans(contacts.rise // STEP, -(-contacts.set // STEP))
        self.start = np.maximum(step * STEP, contacts.rise[self.contact])
        self.end = np.minimum((step + 1) * STEP, contacts.set[self.contact])
        self.station, satellite = contacts.station[self.contact], contacts.satellite[self.contact]
        self.elevation, self.range = np.empty((2, step.size))
        for number in np.unique(satellite):
            own = np.flatnonzero(satellite == number)
            moments, at = np.unique((self.start[own] + self.end[own]) / 2, return_inverse=True)
            position = search.positions(number, moments)[:, at]
            line = search.observer(self.station[own]).line_to(position)
            self.elevation[own], self.range[own] = line.elevation, line.range

        # Cut again wherever another station's contact with the same satellite starts or ends.
        keys = [satellite * (search.length + 1) + at for at in (self.start, self.end)]
        edges = np.unique(keys)
        self._piece, self._slot = spans(*(np.searchsorted(edges, key) for key in keys))
        self._seconds = np.diff(edges) / 1000
        self._in_doubt = contacts.in_doubt

    def integral(self, rate: Array) -> Array:
        """Return for each contact the sum of a rate times the seconds of its pieces."""
        return np.bincount(self.contact, rate * (self.end - self.start) / 1000).astype(float)

    def integral_while_best(self, rate: Array) -> tuple[Array, Mask]:
        """Return `integral` over the time in which no other station has a higher rate.

        Of equal rates, the contact that rose first counts. With it comes whether each contact
        ever yields to one that is in doubt.
        """
        slot, contact, rate = self._slot, self.contact[self._piece], rate[self._piece]
        best, winner = np.zeros(self._seconds.size), np.full(self._seconds.size, contact.max())
        with np.errstate(invalid="ignore"):  # one unknown rate leaves the best unknown
            np.maximum.at(best, slot, rate)
        is_best = rate == best[slot]
        np.minimum.at(winner, slot[is_best], contact[is_best])
        wins = winner[slot] == contact
        sums = np.bincount(contact, wins * best[slot] * self._seconds[slot]).astype(float)
        return sums, np.bincount(contact, ~wins & self._in_doubt[winner[slot]]) > 0
