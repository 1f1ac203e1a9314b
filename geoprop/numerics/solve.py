"""Roots and peaks for every cell at once. A cell's answer never depends on its neighbours."""

from collections.abc import Callable

import numpy as np

from geoprop.numerics.arrays import Array, Index, Real

GOLDEN = (5**0.5 - 1) / 2
POLISHES = 8
SECANT_STEPS, BISECTIONS = 100, 100  # the second are for a function that the first crawl along


def find_root(
    function: Callable[[Array], Array],
    low: Real,
    high: Real,
    *,
    tolerance: float,
    at_low: Array | None = None,
    at_high: Array | None = None,
) -> Array:
    """Where `function` is within `tolerance` of zero or jumps across it, by Anderson-Bjorck.

    NaN where it has the same sign at both ends, or is NaN on the way. Pass its values at the ends
    if they are known. A cell that does not converge raises ArithmeticError.
    """
    a, b = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    fa = function(a) if at_low is None else at_low
    fb = function(b) if at_high is None else at_high
    bracketed = fa * fb <= 0
    for step in range(SECANT_STEPS + BISECTIONS):
        active = bracketed & (np.abs(fb) > tolerance) & (np.abs(b - a) > 1e-15 * np.abs(b))
        if not active.any():
            return np.where(bracketed & ~np.isnan(fb), b, np.nan)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            trial = b - fb * (b - a) / (fb - fa) if step < SECANT_STEPS else (a + b) / 2
            c = np.where(active, trial, b)
            fc = function(c)
            damping = 1 - fc / fb
            crossed = fc * fb < 0
            fa = np.where(crossed, fb, fa * np.where(damping > 0, damping, 0.5))
        a = np.where(crossed, b, a)
        b, fb = c, fc
    raise ArithmeticError(f"The search for a root did not converge in {active.sum()} cells.")


def polish_root(
    function: Callable[[Array, Index | slice], Array],
    guess: Array,
    slope: Array,
    low: Array,
    high: Array,
) -> Array:
    """`find_root` for a flat list of smooth functions, from a good guess and the slope there.

    `function` is told which cells it is asked about, since those that are done drop out. One that
    the secant method does not settle is solved between `low` and `high`, which must bracket it.
    """
    root, ends = np.full(guess.shape, np.nan), np.broadcast_arrays(low, high, guess)
    cells: Index | slice = slice(None)
    x, value, step = guess, function(guess, cells), np.ones(guess.shape)
    for _ in range(POLISHES):
        last, step = step, -value / slope
        x, before = np.clip(x + step, ends[0][cells], ends[1][cells]), x
        # The error that is left is about the product of the last two steps.
        root[cells] = np.where(
            np.isnan(root[cells]) & (np.abs(step * last) < 3e-9) & (np.abs(value) < 2e-5),
            x,
            root[cells],
        )
        if not (going := np.isnan(root[cells])).any():
            return root
        if going.mean() < 0.7:
            cells = np.arange(root.size)[cells][going]
            x, before, value, step = x[going], before[going], value[going], step[going]
        was, value = value, function(x, cells)
        slope = (value - was) / (x - before)
    rest = np.flatnonzero(np.isnan(root))
    root[rest] = find_root(
        lambda x: function(x, rest), ends[0][rest], ends[1][rest], tolerance=1e-10
    )
    # Only rounding can undo the bracket, and then the root and the guess are at one of its ends.
    return np.where(np.isnan(root), guess, root)


def find_peak(function: Callable[[Array], Array], low: Array, high: Array, steps: int) -> Array:
    """Where a function with a single maximum has it, by golden-section search."""
    inner = high - GOLDEN * (high - low)
    at_inner = function(inner)
    for _ in range(steps):
        probe = low + GOLDEN * (high - low)
        at_probe = function(probe)
        better = at_probe > at_inner
        # The ends swap when the probe loses, so that the next probe falls on the other side.
        low, high = np.where(better, inner, probe), np.where(better, high, low)
        inner, at_inner = np.where(better, probe, inner), np.maximum(at_probe, at_inner)
    return inner
