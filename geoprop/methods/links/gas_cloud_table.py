"""Gas and cloud at any percentage of time, for many paths that start from few places."""

from collections.abc import Callable

import numpy as np

from geoprop.engine.declaration import select
from geoprop.methods.atmosphere.total import gas_and_cloud
from geoprop.methods.link import Link
from geoprop.numerics import Array, Index, Mask, sin_degrees
from geoprop.numerics.columns import Pieces, newton_form

ZENITH = np.array([90.0])
NODES = 7  # between two levels of the maps; with them an outage is right to 2e-7

# From ln p, and which of the paths it is for: their gas and their cloud
Between = Callable[[Array, Index | slice], tuple[Array, Array]]


class ClearSky:
    """Both follow the cosecant law, so they are worked out at the zenith, once for each place."""

    def __init__(self, x: Link, knots: Array) -> None:
        self.upward, self.sine, self.knots = (
            x.replace(elevation=ZENITH),
            sin_degrees(x.elevation),
            knots,
        )
        self.at_floor = np.broadcast_arrays(*gas_and_cloud(self.upward, knots[:1]))

    def floor(self) -> tuple[Array, Array]:
        gas, cloud = self.at_floor
        return gas / self.sine, cloud / self.sine

    def take(self, cells: Mask) -> "Paths":
        gas = self.at_floor[0]
        own = np.broadcast_to(np.arange(gas.size).reshape(gas.shape), cells.shape)[cells]
        wanted = (np.bincount(own, minlength=gas.size) > 0).reshape(gas.shape)
        places = (np.cumsum(wanted) - 1).take(own)
        sine = np.broadcast_to(select(self.sine, cells), places.shape)
        return Paths(self.upward.take(wanted), places, sine, self.knots)


class Paths:
    """A flat list of paths, each of which knows its place among those of `upward`."""

    def __init__(self, upward: Link, places: Index, sine: Array, knots: Array) -> None:
        self.upward, self.places, self.sine, self.knots = upward, places, sine, knots
        self.table = np.empty((2, len(knots), places.max() + 1))
        self.known: set[int] = set()

    def at_knots(self, knot: Index) -> tuple[Array, Array]:
        for number in set(np.flatnonzero(np.bincount(knot)).tolist()) - self.known:
            self.table[0, number], self.table[1, number] = gas_and_cloud(
                self.upward, self.knots[number, None]
            )
            self.known.add(number)
        gas, cloud = self.table[:, knot, self.places] / self.sine
        return gas, cloud

    def after_knots(self, knot: Index, paths: Index) -> Between:
        """Return gas and cloud from each path's knot to the next, as polynomials in ln p."""
        count = len(self.knots)
        pairs, pair = np.unique(self.places[paths] * count + knot, return_inverse=True)
        place, first = np.divmod(pairs, count)
        logs = np.log(self.knots)
        pieces = Pieces(np.column_stack([logs[first], logs[first + 1]]), NODES)
        given = {n: v if v.size == 1 else v[place] for n, v in self.upward.given.items()}
        values = gas_and_cloud(self.upward.derived(given), np.exp(pieces.nodes.T))
        terms = np.array([newton_form(np.broadcast_to(v, pieces.nodes.T.shape)) for v in values])
        terms, start, width = terms[..., pair] / self.sine[paths], logs[knot], np.diff(logs)[knot]

        def between(log_p: Array, among: Index | slice) -> tuple[Array, Array]:
            share, own = (log_p - start[among]) / width[among], terms[..., among]
            total = own[:, -1]
            for n in reversed(range(NODES - 1)):
                total = total * (share - pieces.shares[n]) + own[:, n]
            return total[0], total[1]

        return between
