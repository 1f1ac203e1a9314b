"""Roots and peaks for every cell at once. A cell's answer never depends on its neighbours."""

from collections.abc import Callable

import numpy as np

from geoprop.numerics.arrays import Array, Real

GOLDEN = (5**0.5 - 1) / 2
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
