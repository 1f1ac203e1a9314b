"""Means over the year of something that depends on the sky, such as a modem's efficiency."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from geoprop.methods.atmosphere.total import gas_and_cloud
from geoprop.methods.link import Link
from geoprop.methods.links.inversion import HIGHEST, LOWEST, Sky, knots_of, terms_at
from geoprop.numerics import Array
from geoprop.numerics.ramps import Point, Ramp, mean_between


def skies(x: Link, power: float, density: float) -> Iterator[Sky]:
    """Yield skies from the median to the rarest.

    They are even in p to a `power`, with `density` of them to a decade at 1 %.
    """
    knots = knots_of(x.edition)
    ends = [*knots[knots <= HIGHEST][::-1], LOWEST]
    terms = terms_at(x, np.array(ends[:1]))
    yield terms.sky(np.array(ends[:1]))
    for high, low in itertools.pairwise(ends):
        gas, cloud = above = terms.gas, terms.cloud
        if varies := low > LOWEST and high / low > 1.001:
            gas, cloud = gas_and_cloud(x, np.array([low]))
        count = int(np.ceil((high**power - low**power) / (power * np.log(10)) * density))
        inner = np.linspace(high**power, low**power, count + 1)[1:-1] ** (1 / power)
        for exceedance in (*inner, low):
            if varies:
                share = np.log(high / exceedance) / np.log(high / low)
                terms = terms._replace(
                    gas=above[0] + share * (gas - above[0]),
                    cloud=above[1] + share * (cloud - above[1]),
                )
            yield terms.sky(np.array([exceedance]))


def at_worst(states: Iterable[tuple[Array, Array]]) -> Iterator[tuple[Array, Array]]:
    """Yield the worst state so far, since one counts only if it holds in commoner skies too."""
    lowest: Array | None = None
    for exceedance, state in states:
        lowest = state if lowest is None else np.minimum(lowest, state)
        yield exceedance, lowest


def year_mean(
    states: Iterable[tuple[Array, Array]], function: Ramp, rarest: float
) -> tuple[Array, Point]:
    """Return the mean of a function of states that run from 50 % to 0.001 %, and its value at 50 %.

    The better half of the year is held at the median, and the function is `rarest` below 0.001 %.
    Between two states the percentage is linear in the state, so a step of the function is no error.
    """
    points = ((exceedance, function(state)) for exceedance, state in at_worst(states))
    high, median = next(points)
    before, total = median, (100 - high) * median.value + LOWEST * rarest
    for low, point in points:
        total = total + (high - low) * mean_between(before, point)
        high, before = low, point
    return total / 100, median
