"""The chance that several events come at once, however rare that is."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geoprop.numerics.arrays import Array, Index
from geoprop.numerics.noise import cholesky
from geoprop.numerics.normal import q, q_inverse

SETTLED = 1e-10  # a variance below which a value is known, as that of a second site in one place
VALUES_AT_ONCE = 2**15  # in one array, which then stays in the cache
POINTS = 4096  # in one scramble


class Draws(NamedTuple):
    """Weighted outcomes in which enough events come. The mean weight is the chance of that."""

    weights: Array
    counts: Index  # of the events that come
    values: Array  # by field, draw and event


def independent_counts(chances: Array, count: Array | int) -> tuple[Array, Array]:
    """Return the chances that exactly `count` of some independent events come, and that more do.

    The events run along the last axis. This is the Poisson-binomial distribution.
    """
    shape = np.broadcast_shapes(chances.shape[:-1], np.shape(count))
    numbers = np.arange(int(np.max(count)) + 2).reshape(-1, *[1] * len(shape))
    shares = np.broadcast_to(numbers == 0, (len(numbers), *shape)).astype(float)
    for chance in np.moveaxis(chances, -1, 0):
        moved = shares[:-1] * chance  # the last holds all higher counts too, so nothing leaves it
        shares[:-1] -= moved
        shares[1:] += moved
    return (shares * (numbers == count)).sum(axis=0), (shares * (numbers > count)).sum(axis=0)


@lru_cache(maxsize=16)
def sobol_points(dimensions: int, scramble: int) -> Array:
    """Return evenly spread points strictly inside the unit cube, which are always the same."""
    from scipy.stats import qmc  # slow to import

    return qmc.Sobol(dimensions, rng=scramble).random(POINTS) + 2.0**-31


def weighted_draws(
    limits: Array, correlations: Array, count: int, scramble: int, size: int = POINTS
) -> Draws:
    """Return outcomes in which at least `count` events come, by importance sampling.

    Event i comes when each of some independent Gaussian fields f exceeds `limits[f, i]` there.
    The fields are standard normal, with the matrices `correlations[f]`.
    """
    fields, events = limits.shape
    points = sobol_points(count * (1 + fields) + fields * events, scramble)[:size]
    factors = np.array([cholesky(one) for one in correlations])
    step = max(VALUES_AT_ONCE // limits.size, 1)
    parts = [
        draws_at(points[start : start + step], limits, correlations, factors, count)
        for start in range(0, size, step)
    ]
    weights, counts, values = zip(*parts, strict=True)
    return Draws(np.concatenate(weights), np.concatenate(counts), np.concatenate(values, axis=1))


def draws_at(
    points: Array, limits: Array, correlations: Array, factors: Array, count: int
) -> Draws:
    """Return an outcome for each point: `count` events are made to come, and the rest is drawn."""
    (fields, events), rows = limits.shape, np.arange(len(points))
    picking, free = np.split(points.T, [count * (1 + fields)])
    # What is left of an ordinary draw once the picked values are taken out is the rest's scatter.
    scatter = (factors @ q_inverse(free).reshape(fields, events, -1)).transpose(0, 2, 1).copy()
    mean, variance = np.zeros(scatter.shape), np.ones(scatter.shape)
    weights, is_picked = np.ones(len(points)), np.zeros(scatter.shape[1:], bool)
    columns: list[Array] = []
    for uniform in picking.reshape(count, 1 + fields, -1):
        tails = tail(limits[:, None], mean, variance) if columns else q(limits[:, None]) + mean
        running = np.where(is_picked, 0, tails.prod(axis=0)).cumsum(axis=-1)
        weights *= running[:, -1]
        pick = (running < uniform[0, :, None] * running[:, -1:]).sum(axis=-1)
        is_picked[rows, pick] = True

        own = variance[:, rows, pick, None]
        scale = (own > SETTLED) / np.sqrt(np.maximum(own, SETTLED))
        explained = sum(one * one[:, rows, pick, None] for one in columns)
        columns.append(column := (correlations[:, pick] - explained) * scale)  # of Cholesky's
        score = q_inverse(np.maximum(uniform[1:] * tails[:, rows, pick], 1e-300))
        mean += column * score[..., None]
        variance -= column**2
        scatter -= column * scatter[:, rows, pick, None] * scale
    values = mean + scatter
    counts = np.maximum((is_picked | (values > limits[:, None]).all(axis=0)).sum(axis=-1), count)
    for earlier in range(count):  # the picks lead to this outcome in K (K - 1) ... ways
        weights /= counts - earlier
    return Draws(weights, counts, values)


def tail(limit: Array, mean: Array, variance: Array) -> Array:
    return q((limit - mean) / np.sqrt(np.maximum(variance, SETTLED)))


def further_chances(
    values: Array, correlations: Array, limits: Array, towards: Array
) -> Iterator[Array]:
    """Yield the chances of further events in each draw, by simple kriging, some events at a time.

    Their `limits` are by field and event, and `towards` holds their correlations with those drawn.
    """
    inverse = np.linalg.pinv(correlations, SETTLED, hermitian=True)
    step = max(VALUES_AT_ONCE // max(values.shape[1], 1), 1)
    for part in (slice(start, start + step) for start in range(0, limits.shape[1], step)):
        shares = towards[:, part] @ inverse
        variance = 1 - (shares * towards[:, part]).sum(axis=-1, keepdims=True)
        yield tail(limits[:, part, None], shares @ values.transpose(0, 2, 1), variance).prod(axis=0)
