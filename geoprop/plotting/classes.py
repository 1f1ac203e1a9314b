"""A picture's colour scale as a list of classes or of stops, which is what a GIS takes."""

import itertools
from typing import NamedTuple

import numpy as np
from matplotlib import colors, ticker

from geoprop.meaning import AT_LEAST, AT_MOST
from geoprop.plotting.colours import Scale

STOPS = 33


class Class(NamedTuple):
    """The values from `low` up to, but without, `high`."""

    low: float
    high: float
    colour: str
    label: str


def colour_of(scale: Scale, value: float, mark: int = 0) -> str:
    return colors.to_hex(scale.rgba(np.array([value], float), np.array([mark]))[0] / 255)


def is_continuous(scale: Scale) -> bool:
    return not isinstance(scale.norm, colors.BoundaryNorm)


def stops_of(scale: Scale) -> list[tuple[float, str]]:
    """Return values and colours, between which a linear blend follows a continuous scale."""
    values = np.asarray(scale.norm.inverse(np.linspace(0, 1, STOPS)), dtype=float)
    return [(float(value), colour_of(scale, value)) for value in values]


def edges_of(scale: Scale) -> list[float]:
    """Return where one class ends and the next begins. A continuous scale gets round steps."""
    if isinstance(scale.norm, colors.BoundaryNorm):
        return list(
            map(float, scale.norm.boundaries[slice(1, -1) if scale.norm.clip else slice(None)])
        )
    low, high = float(scale.norm.vmin or 0), float(scale.norm.vmax or 0)
    steps = ticker.MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(low, high)
    if isinstance(scale.norm, colors.FuncNorm):
        for multiples in ((1, 2, 5), (1, 1.5, 2, 3, 4, 5, 7)):
            levels = sorted(100 - np.outer(10.0 ** np.arange(-4, 2), multiples).ravel())
            if sum(low < level < high for level in levels) >= 6:
                steps = levels
                break
    elif isinstance(scale.norm, colors.LogNorm) and high / low > 20:
        steps = ticker.LogLocator(
            subs=(1,) if high / low > 1e5 else (1, 2, 5), numticks=99
        ).tick_values(low, high)
    return [float(f"{step:.12g}") for step in steps if low < step < high]


def middle_of(scale: Scale, low: float, high: float) -> float:
    """Return the value whose colour stands for those between two."""
    if is_continuous(scale):
        ends = scale.norm(np.clip([low, high], scale.norm.vmin, scale.norm.vmax))
        return float(np.ravel(scale.norm.inverse(np.array([ends.mean()])))[0])
    if np.isfinite(high - low):
        return (low + high) / 2
    return (
        high - abs(high) - 1
        if np.isfinite(high)
        else low + abs(low) + 1
        if np.isfinite(low)
        else 0.0
    )


def span_text(low: float, high: float) -> str:
    if np.isinf(low) or np.isinf(high):
        return (
            "all"
            if np.isinf([low, high]).all()
            else f"< {high:.8g}"
            if np.isinf(low)
            else f"≥ {low:.8g}"
        )
    return f"{low:.8g} to {high:.8g}"


def classes_of(scale: Scale, units: str) -> list[Class]:
    """Return the classes, which between them hold every number."""
    spans = list(itertools.pairwise([-np.inf, *edges_of(scale), np.inf]))
    names = scale.tick_labels or [span_text(*span) for span in spans]
    units = "" if scale.meaning.flags else units
    return [
        Class(*span, colour_of(scale, middle_of(scale, *span)), f"{name} {units}".strip())
        for span, name in zip(spans, names, strict=True)
    ]


def with_limits(scale: Scale, classes: list[Class], units: str) -> list[Class]:
    """Return the classes, with one more for each limit at which a bound takes another colour."""
    for limit in scale.meaning.limits or ():
        mark = int(scale.meaning.limit_marks(np.array([limit]))[0])
        colour, step = colour_of(scale, limit, mark), 2e-7 * abs(limit)  # as in float32
        if mark in (AT_LEAST, AT_MOST) and colour != colour_of(scale, limit):
            label = f"at {'least' if mark == AT_LEAST else 'most'} {limit:.8g} {units}".strip()
            own = Class(limit - step, limit + step, colour, label)
            below = [
                one._replace(high=min(one.high, own.low)) for one in classes if one.low < own.low
            ]
            above = [
                one._replace(low=max(one.low, own.high)) for one in classes if one.high > own.high
            ]
            classes = [*below, own, *above]
    return classes
