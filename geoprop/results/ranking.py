"""Exact order statistics of weighted samples, a bounded number of them at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from geoprop.numerics import Array
from geoprop.results.columns import Columns
from geoprop.results.timeline import Timeline

SORTED_AT_ONCE = 2**22  # values
SCANNED_AT_ONCE = 2**19
DIGIT = 16  # bits
SIGN = np.uint64(2**63)


def ranked(columns: Columns, periods: Sequence[Timeline], percents: Array, sign: int) -> Array:
    """By percentage, period and cell: the least sample that is exceeded for no longer than that.

    A `sign` of -1 counts from the other end.
    """
    found = np.empty((len(percents), len(periods), columns.cells))
    if step := SORTED_AT_ONCE // columns.times:
        for start in range(0, columns.cells, step):
            cells = slice(start, start + step)
            values = columns.read(cells, 0, columns.times)
            values *= sign
            for number, period in enumerate(periods):
                weights = period.between(0, columns.times)
                found[:, number, cells] = by_sorting(values, weights, percents)
    else:
        for number, cell in np.ndindex(found.shape[1:]):
            scan = partial(samples, columns, cell, periods[number], sign)
            found[:, number, cell] = by_digits(scan, percents)
    found *= sign
    return found


def weight_needed(total: Array, percent: float) -> Array:
    """At or below the answer. The factor keeps 0.7 % of 1000 from being rounded down to 6."""
    return total - np.floor(total * percent / 100 * (1 + 1e-15))


def by_sorting(values: Array, weights: Array, percents: Array) -> Array:
    if not weights.any():
        return np.full((len(percents), len(values)), np.nan)
    values, weights = values.compress(weights > 0, axis=1), weights[weights > 0]
    rows = np.arange(len(values))
    if (weights == weights[0]).all():  # several times faster
        values.sort()
        counts = np.count_nonzero(~np.isnan(values), axis=1)
        return values[rows, np.array([weight_needed(counts, p) - 1 for p in percents], int)]
    order = values.argsort()
    below = weights[order]
    below[np.isnan(values)[rows[:, None], order]] = 0
    below.cumsum(axis=1, out=below)
    ranks = [(below >= weight_needed(below[:, -1:], p)).argmax(axis=1) for p in percents]
    return values[rows, order[rows, ranks]]


def samples(
    columns: Columns, cell: int, period: Timeline, sign: int
) -> Iterator[tuple[np.ndarray, Array]]:
    """A cell's values, as integers that sort as they do, and their weights."""
    for start in range(0, columns.times, SCANNED_AT_ONCE):
        weights = period.between(start, start + SCANNED_AT_ONCE)
        if weights.any():
            values = sign * columns.read(slice(cell, cell + 1), start, start + len(weights))[0]
            weights[np.isnan(values)] = 0
            bits = values.view(np.uint64)
            yield np.where(bits & SIGN, ~bits, bits | SIGN), weights


def by_digits(scan: Callable[[], Iterator[tuple[np.ndarray, Array]]], percents: Array) -> Array:
    """Radix selection, for a record too long to sort: each scan settles 16 bits of each answer."""
    keys, passed = np.zeros(len(percents), np.uint64), np.zeros(len(percents))
    total = None
    for shift in range(64 - DIGIT, -1, -DIGIT):
        tallies = {prefix: np.zeros(2**DIGIT) for prefix in keys}
        for bits, weights in scan():
            prefixes = bits >> shift >> DIGIT
            for prefix, tally in tallies.items():
                alike = prefixes == prefix
                digits = (bits[alike] >> shift).astype(np.uint16)
                tally += np.bincount(digits, weights[alike], 2**DIGIT)
        total = total or tallies[keys[0]].sum()
        if not total:
            return np.full(len(percents), np.nan)
        for number, percent in enumerate(percents):
            below = passed[number] + np.append(0, tallies[keys[number]].cumsum())
            digit = int(np.searchsorted(below, weight_needed(total, percent))) - 1
            keys[number], passed[number] = keys[number] << DIGIT | digit, below[digit]
    return np.where(keys & SIGN, keys ^ SIGN, ~keys).view(float)
