"""Carrying the bounds among a method's inputs on to its results."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoprop.engine.declaration import Inputs, Kernel, Results
from geoprop.errors import ClimateError
from geoprop.marks import MARKS_SUFFIX
from geoprop.meaning import AT_LEAST, AT_MOST
from geoprop.numerics import Array
from geoprop.parameters.kinds import SIDES, Interval

NOISE = 1e-7  # the relative change of a result that rounding and the solvers can explain
NEAR = 0.02  # the share of an input's size by which the first trial moves it


@dataclass(frozen=True)
class WithBounds:
    """A kernel that also returns the marks of its results, where an input is only a bound.

    It runs the kernel again with each such input moved towards its truth, a little and then far.
    A result that rises is at least its value, and one that falls is at most that. So no method
    has to declare which way its results depend on its inputs.
    """

    kernel: Kernel
    bounded: tuple[tuple[str, Interval], ...]  # the inputs, and their possible values
    outputs: tuple[str, ...]

    def __call__(self, x: Inputs) -> Results:
        results = dict(self.kernel(x))
        marks: dict[str, Any] = {
            name: np.nan_to_num(results.get(name + MARKS_SUFFIX, 0)).astype(int)
            for name in self.outputs
        }
        for name, possible in self.bounded:
            for side, is_upward in zip(SIDES, (True, False), strict=True):
                is_bound, given = x.given[name + side] > 0, x.given[name]
                for trial in trials(given, possible, is_upward) if is_bound.any() else ():
                    with suppress(ClimateError):  # the maps may lack the level of the trial
                        moved = x.derived({**x.given, name: np.where(is_bound, trial, given)})
                        after = self.kernel(moved)
                        for key in marks:
                            marks[key] = marks[key] | change_marks(results[key], after[key])
        return results | {name + MARKS_SUFFIX: found for name, found in marks.items()}


def trials(values: Array, possible: Interval, is_upward: bool) -> list[Array]:
    """Return two possible values to one side of each: a near one, and one close to the end."""
    size = np.maximum(np.abs(values), 1e-9)
    room = possible.high - values if is_upward else values - possible.low
    steps = (np.minimum(NEAR * size, room / 2), np.minimum(9 * size, 0.9 * room))
    return [values + step if is_upward else values - step for step in steps]


def change_marks(before: Array, after: Array) -> Any:
    noise = NOISE * np.abs(before)
    return AT_LEAST * (after > before + noise) + AT_MOST * (after < before - noise)
