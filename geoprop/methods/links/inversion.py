"""The percentage of time for which a margin is exceeded: attenuation against time, turned round.

Every function works on all cells at once, and searches in the logarithm of the percentage.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

import numpy as np

from geoprop.climate.catalogue import NotInstalled
from geoprop.editions import EditionData
from geoprop.engine.declaration import select
from geoprop.itu import p841
from geoprop.itu.p618 import total
from geoprop.itu.p618.rain import HIGHEST_EXCEEDANCE, RainCurve
from geoprop.itu.p618.scintillation import time_factor
from geoprop.itu.p618.total import rain_term
from geoprop.methods.atmosphere.omissions import path_scintillation
from geoprop.methods.atmosphere.rain import rain_curve
from geoprop.methods.atmosphere.total import gas_and_cloud
from geoprop.methods.link import Link
from geoprop.methods.links.gas_cloud_table import ClearSky, Paths
from geoprop.numerics import Array, Index, Mask
from geoprop.numerics.arrays import shaped_like
from geoprop.numerics.solve import find_peak, polish_root

LOWEST, HIGHEST = 0.001, 50  # % of the year, between which the total is stated
RAIN_KNOTS = np.array([1.0, 2, 3, HIGHEST_EXCEEDANCE])
TOLERANCE = 1e-10  # of the logarithm of the attenuation
MINUTES_PER_PERCENT = 365.25 * 24 * 60 / 100

Bounds = Callable[[Mapping[str, Any]], tuple[float, float]]


def knots_of(edition: EditionData) -> Array:
    """Return the percentages between which the total is smooth, from the edition's floor up.

    They are the levels of the vapour and cloud maps, and the drop just after rain ends. Past 50 %,
    where P.618 stops, the curve is carried on with gas and cloud as far as their maps go.
    """
    floor, past_rain = edition.clear_air_floor, HIGHEST_EXCEEDANCE * (1 + 1e-12)
    levels = np.union1d(edition.maps["cloud_liquid"].levels, [floor, past_rain])
    return levels[levels >= floor]


class Sky(NamedTuple):
    """The terms of the total attenuation [dB] at one percentage of time."""

    exceedance: Array
    gas: Array
    cloud: Array
    rain: Array
    scintillation: Array

    @property
    def attenuation(self) -> Array:
        return total.combine(self.gas, self.cloud, self.rain, self.scintillation)

    @property
    def absorption(self) -> Array:
        return self.gas + self.cloud + self.rain


class Criterion(Protocol):
    """A NamedTuple of arrays, which says how much of a link's margin a sky uses up [dB]."""

    def loss(self, sky: Sky) -> Array: ...


class Attenuation(NamedTuple):
    def loss(self, sky: Sky) -> Array:
        return sky.attenuation


ATTENUATION = Attenuation()


class Terms(NamedTuple):
    """The total attenuation with gas and cloud fixed, as they are below the first knot."""

    margin: Array
    gas: Array
    cloud: Array
    deviation: Array
    curve: RainCurve
    criterion: Criterion = ATTENUATION

    def take(self, cells: Mask | Index | slice) -> "Terms":
        """Return the terms of some cells, as a flat list."""
        return of_cells(self, cells)

    def sky(self, exceedance: Array) -> Sky:
        rain, factor = rain_term(self.curve, exceedance), time_factor(exceedance)
        return Sky(exceedance, self.gas, self.cloud, rain, self.deviation * factor)

    def excess(self, exceedance: Array) -> Array:
        """Return ln(loss / margin), which is 0 at the outage."""
        loss = self.criterion.loss(self.sky(exceedance))
        return np.log(np.maximum(loss, 1e-30) / np.maximum(self.margin, 1e-29))


def of_cells(part: Any, cells: Mask | Index | slice) -> Any:
    if isinstance(part, tuple):
        return type(part)(*(of_cells(inner, cells) for inner in part))
    if not isinstance(part, np.ndarray):
        return part
    if isinstance(cells, np.ndarray) and cells.dtype == bool:
        return select(part, cells.view(bool))
    return part if part.size == 1 else part[cells]


def terms_at(x: Link, exceedance: Array) -> Terms:
    return Terms(np.zeros(1), *gas_and_cloud(x, exceedance), path_scintillation(x), rain_curve(x))


def sky_at(x: Link, exceedance: Array) -> Sky:
    return terms_at(x, exceedance).sky(exceedance)


def solve_rare(terms: Terms, first: Array, at_floor: Array) -> Array:
    """Return the outage below the `first` knot, or 0 if the margin holds even at 0.001 %."""
    lowest = np.array([LOWEST])
    low, at_low = (
        np.full(at_floor.shape, np.log(LOWEST)),
        shaped_like(terms.excess(lowest), at_floor),
    )
    if (holds := np.flatnonzero(at_low < TOLERANCE)).size:
        rising = holds[terms.take(holds).excess(lowest * 1.0001) > at_low[holds]]
        if rising.size:
            peaked, start = terms.take(rising), low[rising]
            low[rising] = find_peak(lambda x: peaked.excess(np.exp(x)), start, 0 * start, 30)
            at_low[rising] = peaked.excess(np.exp(low[rising]))
    # A margin that equals the attenuation at the end of the range is still within it.
    outage = np.where(np.abs(at_low) < TOLERANCE, np.maximum(np.exp(low), LOWEST), 0.0)
    cells = np.flatnonzero(at_low >= TOLERANCE)
    terms, low, high = terms.take(cells), low[cells], np.log(first)

    # The excess is nearly a parabola in ln p.
    middle = (np.log(lowest) + high) / 2
    at_middle, ends = terms.excess(np.exp(middle)), (low - middle, high - middle)
    left, right = (at_low[cells] - at_middle) / ends[0], (at_floor[cells] - at_middle) / ends[1]
    bend = (right - left) / (high - low)
    tilt = right - bend * ends[1]
    slope = -np.sqrt(tilt**2 - 4 * bend * at_middle)
    guess = np.clip(middle - 2 * at_middle / (tilt + slope), low, high)

    def excess(log_p: Array, among: Index | slice) -> Array:
        return terms.take(among).excess(np.minimum(np.exp(log_p), first))

    outage[cells] = np.clip(np.exp(polish_root(excess, guess, slope, low, high)), LOWEST, first)
    return outage


def solve_common(terms: Terms, paths: Paths | None, knots: Array, at_floor: Array) -> Array:
    """Return the outage from the first knot up, or 100 if the margin fails at the last too."""

    def excess(knot: Index) -> Array:
        gas, cloud = paths.at_knots(knot) if paths else (terms.gas, terms.cloud)
        return terms._replace(gas=gas, cloud=cloud).excess(knots[knot])

    stated = int(np.searchsorted(knots, HIGHEST, side="right")) - 1
    first, last = np.zeros(at_floor.shape, dtype=int), np.full(at_floor.shape, stated)
    at_first, at_last = at_floor, shaped_like(excess(np.array([stated])), at_floor)
    at_last[np.abs(at_last) < TOLERANCE] = 0
    # The maps need not fall steadily past the stated range, so go there only where it is needed.
    further, at_stated = at_last > 0, at_last
    for end in range(len(knots) - 1, stated, -1):  # as far as the maps have a value
        if not further.any():
            break
        with suppress(NotInstalled):  # the total itself needs no layer past 50 %
            at_end = excess(np.array([end]))
            found = further & ~np.isnan(at_end)
            first[found], last[found], further = stated, end, further & ~found
            at_first, at_last = (
                np.where(found, at_stated, at_first),
                np.where(found, at_end, at_last),
            )
    utmost = np.select([last == len(knots) - 1, last == stated], [100.0, np.inf], knots[last])
    beyond = at_last > 0
    last[beyond] = first[beyond] + 1
    while (last - first > 1).any():
        middle = (first + last) // 2
        at_middle = excess(middle)
        later = (at_middle > 0) | (middle == first)
        first, at_first = np.where(later, middle, first), np.where(later, at_middle, at_first)
        last, at_last = np.where(later, last, middle), np.where(later, at_last, at_middle)
    in_drop = knots[last] - knots[first] < 1e-6
    outage = np.select([beyond, in_drop, at_last == 0], [utmost, knots[first], knots[last]], np.nan)
    cells = np.flatnonzero(np.isnan(outage) & (at_first > at_last))
    if cells.size:
        terms, low, high = terms.take(cells), knots[first[cells]], knots[last[cells]]
        between = paths.after_knots(first[cells], cells) if paths else None

        def within(log_p: Array, among: Index | slice) -> Array:
            own = terms.take(among)
            gas, cloud = between(log_p, among) if between else (own.gas, own.cloud)
            exceedance = np.clip(np.exp(log_p), low[among], high[among])
            return own._replace(gas=gas, cloud=cloud).excess(exceedance)

        start, end = np.log(low), np.log(high)
        slope = (at_last - at_first)[cells] / (end - start)
        root = polish_root(within, start - at_first[cells] / slope, slope, start, end)
        outage[cells] = np.clip(np.exp(root), low, high)
    return outage


def annual_outage(
    x: Link, margin: Array, criterion: Criterion = ATTENUATION
) -> tuple[Array, Array]:
    """Return the largest percentage of the year at which the loss exceeds the margin, and a flag.

    The flag is 1 beyond the rare end of the method's range, and 2 beyond the common one. The outage
    is 100 where the margin never holds, and exactly 0 where there is no attenuation at all.
    """
    rain_only, zero = x.has("model") and x.setting("model") == "rain", np.zeros(1)
    knots = RAIN_KNOTS if rain_only else knots_of(x.edition)
    first = knots[:1]
    if clear := None if rain_only else ClearSky(x, knots):
        terms = Terms(margin, *clear.floor(), path_scintillation(x), rain_curve(x), criterion)
    else:
        terms = Terms(margin, zero, zero, zero, rain_curve(x))
    at_floor = terms.excess(first)
    outage = np.full(at_floor.shape, np.nan)

    rare = at_floor <= 0
    if rare.any():
        outage[rare] = solve_rare(terms.take(rare), first, at_floor[rare])
    common = at_floor > 0
    if common.any():
        paths = clear.take(common) if clear else None
        outage[common] = solve_common(terms.take(common), paths, knots, at_floor[common])

    last = HIGHEST_EXCEEDANCE if rain_only else HIGHEST
    bound = np.select([outage == 0, outage > last * (1 + 1e-6), outage > 0], [1, 2, 0], np.nan)
    outage = np.clip(np.where(np.isinf(outage), last, outage), LOWEST, last if rain_only else 100)
    if rain_only:  # with no rain at all, the logarithms above tell nothing
        dry = terms.curve.reference == 0
        outage, bound = np.where(dry, 0.0, outage), np.where(dry, 0, bound)
    never = (margin < 0) & ~np.isnan(outage)
    return np.where(never, 100.0, outage), np.where(never, 2, bound)


def outage_bounds(settings: Mapping[str, Any], lowest: float = LOWEST) -> tuple[float, float]:
    """Return the outages, in the period asked for, at and beyond which one is only a bound."""
    ends = np.array([lowest, HIGHEST_EXCEEDANCE if settings.get("model") == "rain" else HIGHEST])
    best, worst = p841.worst_month(ends) if settings["period"] == "worst_month" else ends
    return float(best), float(worst)


def availability_bounds(
    settings: Mapping[str, Any], of: Bounds = outage_bounds
) -> tuple[float, float]:
    best, worst = of(settings)
    return 100 - best, 100 - worst


def minute_bounds(settings: Mapping[str, Any], of: Bounds = outage_bounds) -> tuple[float, float]:
    best, worst = of({**settings, "period": "year"})
    return best * MINUTES_PER_PERCENT, worst * MINUTES_PER_PERCENT


def availability_results(x: Link, name: str, outage: Array) -> dict[str, Array]:
    if x.worst_month:
        x.cite("P.841")
    in_period = (
        np.where(outage < 100, p841.worst_month(outage), outage) if x.worst_month else outage
    )
    return {
        name: 100 - in_period,
        "outage": in_period,
        "outage_minutes": outage * MINUTES_PER_PERCENT,
    }
