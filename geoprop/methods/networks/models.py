"""How often several sites are out at once, in rain or under cloud, and which to choose.

Chances are fractions here. A network is out when more than `spares` of its sites are.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from geoprop.geometry.earth import geodesic_distance
from geoprop.itu.p618 import diversity
from geoprop.numerics import Array, Index
from geoprop.numerics.coincidence import (
    POINTS,
    Draws,
    further_chances,
    independent_counts,
    weighted_draws,
)
from geoprop.numerics.normal import q, q_bivariate

SCRAMBLES = 8  # independent estimates, whose scatter gives the standard error
KRIGED_POINTS = 512  # of each scramble, since every cell of a map meets them all
SHORTLIST = 3  # the best-ranked candidates for a swap, whose networks are then worked out in full


def mean_and_error(estimates: Array) -> tuple[Array, Array]:
    """Return the mean of the estimates along the last axis, and its standard error."""
    return estimates.mean(axis=-1), estimates.std(axis=-1, ddof=1) / np.sqrt(SCRAMBLES)


@dataclass(frozen=True)
class Rain:
    """Sites that are out when both of P.618's Gaussians exceed their limits.

    For two sites this is ITU-R P.618-12, section 2.2.4.1. For more it is geoprop's own extension.
    """

    STARTS = 1  # of the search for the best sites

    lat: Array
    lon: Array
    limits: Array  # standard scores: a row for whether it rains, and one for how deep the fade is

    def __getitem__(self, sites: Sequence[int] | Index) -> "Rain":
        return Rain(self.lat[sites], self.lon[sites], self.limits[:, sites])

    @property
    def chances(self) -> Array:
        return q(self.limits).prod(axis=0)  # (32)

    @cached_property
    def correlations(self) -> Array:
        return self.correlations_of(self)

    def correlations_of(self, others: "Rain") -> Array:
        """Return the correlations by Gaussian, by other site, and by site of this network."""
        apart = geodesic_distance(self.lat, self.lon, others.lat[:, None], others.lon[:, None])
        return np.array(diversity.correlations(apart))

    def paired_with(self, others: "Rain") -> Array:
        """Return the chance that each of the others is out together with this single site."""
        correlations = self.correlations_of(others)[..., 0]
        return q_bivariate(self.limits, others.limits, correlations).prod(axis=0)  # (25)

    def draws(self, count: int, scramble: int = 0, size: int = POINTS) -> Draws:
        return weighted_draws(self.limits, self.correlations, count, scramble, size)

    def estimates(self, spares: int, scrambles: int = SCRAMBLES) -> Array:
        """Return independent estimates of the outage. Up to two sites, each is the exact value."""
        if spares >= (size := self.lat.size):
            return np.zeros(scrambles)
        if size > 2:
            return np.array([self.draws(spares + 1, n).weights.mean() for n in range(scrambles)])
        both = self[[0]].paired_with(self[[1]])[0] if size == 2 else 0
        return np.full(scrambles, both if spares else self.chances.sum() - both)

    def outage(self, spares: int) -> float:
        """Return one estimate, always from the same points, by which to compare networks."""
        return float(self.estimates(spares, 1)[0])

    def together(self, draws: Draws, weights: Array, others: "Rain") -> Array:
        """Return the chance that each of the others is out, summed over draws with `weights`."""
        parts = further_chances(
            draws.values, self.correlations, others.limits, self.correlations_of(others)
        )
        return np.concatenate([chances @ weights for chances in parts])

    def costs(self, others: "Rain", spares: int) -> Array:
        """Return what each of the others would add to the outage: it is out with just `spares`."""
        if not self.lat.size:
            return others.chances
        draws = self.draws(max(spares, 1))
        if not spares:  # no site being out is no rare event, so its opposite is sampled
            return others.chances - self.together(draws, draws.weights / POINTS, others)
        return self.together(draws, draws.weights * (draws.counts == spares) / POINTS, others)


class AddedSpare:
    """A network in rain, sampled once, to which any site may be added as one more spare."""

    def __init__(self, network: Rain, spares: int) -> None:
        self.network = network
        # The added site's draws seldom have a further site out, so that part is sampled apart.
        self.regardless = network.estimates(spares + 1)
        parts = [network.draws(spares + 1, SCRAMBLES + n, KRIGED_POINTS) for n in range(SCRAMBLES)]
        weights, counts, values = zip(*parts, strict=True)
        self.draws = Draws(np.hstack(weights), np.hstack(counts), np.concatenate(values, axis=1))
        deciding = self.draws.weights * (self.draws.counts == spares + 1) / KRIGED_POINTS
        self.weights = deciding[:, None] * np.eye(SCRAMBLES).repeat(KRIGED_POINTS, axis=0)

    def estimates(self, others: Rain) -> Array:
        """Return P(K > k) + P(K = k, and it is out too) for each other site, by scramble.

        K of the network's sites are out, and k is one more than its spares.
        """
        if self.network.lat.size == 1:
            return self.network.paired_with(others)[:, None].repeat(SCRAMBLES, axis=1)
        return self.regardless + self.network.together(self.draws, self.weights, others)


@dataclass(frozen=True)
class Cloud:
    """Sites that are out with the chance of their cloud cover, independently within each step."""

    STARTS = 12  # clouds at distant sites may be opposed, which leaves a search many dead ends

    cover: Array  # by step and site
    shares: Array  # of the time, for each step

    def __getitem__(self, sites: Sequence[int] | Index) -> "Cloud":
        return Cloud(self.cover[:, sites], self.shares)

    def outage(self, spares: int) -> float:
        return float(self.shares @ independent_counts(self.cover, spares)[1])

    def costs(self, others: "Cloud", spares: int) -> Array:
        """Return what each of the others would add to the outage: it is out with just `spares`."""
        return (self.shares * independent_counts(self.cover, spares)[0]) @ others.cover


Model = TypeVar("Model", Rain, Cloud)


def best_subset(candidates: Model, required: Sequence[int], count: int, spares: int) -> list[int]:
    """Return the positions of `count` sites that no single swap was found to improve on.

    Sites are added greedily, and then swapped. That need not reach the best of all subsets, so it
    is done from as many first sites as the model's `STARTS`.
    """

    fixed: frozenset[int] = frozenset(required)

    @cache
    def ranked(members: frozenset[int]) -> list[int]:
        costs = candidates[sorted(members)].costs(candidates, min(spares, len(members)))
        return [int(site) for site in np.argsort(costs, kind="stable") if site not in members]

    @cache
    def outage(members: frozenset[int]) -> float:
        return candidates[sorted(members)].outage(spares)

    def extended(members: frozenset[int], ways: int) -> list[frozenset[int]]:
        return [members | {site} for site in ranked(members)[:ways]]

    def searched(chosen: frozenset[int]) -> frozenset[int]:
        while len(chosen) < count:
            [chosen] = extended(chosen, 1)
        before = None
        while chosen != before:
            before = chosen
            for leaving in sorted(before - fixed):
                rest: frozenset[int] = chosen - {leaving}
                chosen = min([chosen, *extended(rest, SHORTLIST)], key=outage)
        return chosen

    if len(fixed) == count:
        return sorted(fixed)
    best: frozenset[int] = min(map(searched, extended(fixed, candidates.STARTS)), key=outage)
    return sorted(best)
