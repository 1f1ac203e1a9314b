"""Colour scales."""

import itertools
from dataclasses import dataclass, field, replace
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib import colors, ticker
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from geoprop.companions import hidden_cells
from geoprop.marks import marks_of
from geoprop.meaning import Meaning
from geoprop.numerics import Array, Mask
from geoprop.plotting.style import Style
from geoprop.plotting.titles import axis_title

NO_VALUE = "#d4d4d4"
MEETS, FAILS = "#4a98c9", "#e8833a"  # distinct to colour-blind readers too
UNDECIDED = "#f3e9c6"
HIDDEN, HIDDEN_NOTE = "#6b4a2f", "Brown: the horizon hides the satellite."
ROBUST = (0.5, 99.5)  # percentiles
PLAIN = ticker.FuncFormatter(lambda value, _: f"{value:.{8 if abs(value) < 1e8 else 12}g}")


@dataclass(frozen=True)
class Scale:
    cmap: colors.Colormap
    norm: colors.Normalize
    label: str
    extend: str = "neither"
    ticks: Any = None
    tick_labels: list[str] | None = None
    meaning: Meaning = field(default_factory=Meaning)
    threshold: float | None = None  # if it shows only whether that is met

    def rgba(
        self, values: Array, marks: np.ndarray | None = None, hidden: Mask | None = None
    ) -> np.ndarray:
        """As bytes, with NaN transparent. A bound on a level takes the colour beyond that level."""
        if hidden is not None:
            painted = self.rgba(values, marks)
            painted[hidden] = np.multiply(colors.to_rgba(HIDDEN), 255)
            return painted
        if marks is not None and marks.any():
            painted = self.rgba(self.meaning.past_bounds(values, marks))
            if self.threshold is not None:
                _, undecided = self.meaning.verdicts(values, marks, self.threshold)
                painted[undecided] = np.multiply(colors.to_rgba(UNDECIDED), 255)
            return painted
        blank = np.isnan(values)
        if isinstance(self.norm, colors.LogNorm):  # so that zero takes the lowest colour
            values = np.maximum(values, (self.norm.vmin or 0) / 2)
        painted = self.cmap(
            self.norm(np.where(blank, self.norm.vmin or 0, values).ravel()), bytes=True
        )
        painted.view(np.uint32)[blank.ravel()] = 0
        return painted.reshape(*values.shape, 4)

    def notes(self, data: xr.DataArray) -> list[str]:
        """The sentence for a colour that `data` takes, but that the bar does not show."""
        notes = [HIDDEN_NOTE] * bool(hidden_cells(data).any())
        if self.threshold is None:
            return notes
        _, undecided = self.meaning.verdicts(data.values, marks_of(data).values, self.threshold)
        return notes + ["Cream: a bound that may meet the threshold or not."] * bool(
            undecided.any()
        )

    def draw_bar(self, figure: Figure, **placing: Any) -> None:
        mappable = ScalarMappable(self.norm, self.cmap)
        bar = figure.colorbar(mappable, extend=self.extend, ticks=self.ticks, **placing)
        bar.set_label(self.label)
        bar.minorticks_off()
        if self.tick_labels:
            bar.set_ticks(self.ticks, labels=self.tick_labels)
        else:
            bar.formatter = PLAIN


def is_availability(data: xr.DataArray) -> bool:
    meaning = Meaning.of(data)
    return meaning.units == "%" and meaning.higher_is_better and meaning.has_bounds


def nines(availability: Any) -> Any:
    return -np.log10(np.maximum(100 - np.asarray(availability), 1e-9))


def from_nines(count: Any) -> Any:
    return 100 - 10.0 ** -np.asarray(count)


def nines_ticks(low: float, high: float) -> list[float] | None:
    steps = [multiple * 10.0**power for power in range(-4, 2) for multiple in (1, 2, 5)]
    ticks = [100 - step for step in steps if low <= 100 - step <= high]
    return ticks[:: len(ticks) // 8 + 1] if len(ticks) > 2 else None


def categories(shades: list[Any], names: list[str], edges: list[float], label: str) -> Scale:
    middles = [(low + high) / 2 for low, high in itertools.pairwise(edges)]
    norm = colors.BoundaryNorm(edges, len(shades), clip=True)
    return Scale(colors.ListedColormap(shades), norm, label, ticks=middles, tick_labels=names)


def choose_scale(data: xr.DataArray, style: Style) -> Scale:
    meaning, levels = Meaning.of(data), style.levels or []
    single = levels[0] if len(levels) == 1 and not meaning.flags else None
    threshold = single if style.threshold is None else style.threshold
    if threshold is None:
        scale = graded_scale(data, style)
    else:
        scale = threshold_scale(threshold, meaning.higher_is_better, axis_title(data))
    return replace(scale, meaning=meaning, threshold=threshold)


def graded_scale(data: xr.DataArray, style: Style) -> Scale:
    values, label = data.to_numpy().astype(float), axis_title(data)
    values = values[np.isfinite(values) & ~hidden_cells(data)]
    cmap = mpl.colormaps[style.cmap or "viridis"]
    if names := [name.replace("_", " ") for name in Meaning.of(data).flags]:
        shades = list(cmap(np.linspace(0.15, 0.95, len(names))))
        return categories(shades, names, list(np.arange(len(names) + 1) - 0.5), label)
    if levels := style.levels:
        norm = colors.BoundaryNorm(levels, cmap.N, extend="both")
        return Scale(cmap, norm, label, "both", levels)

    if style.vmin is None and style.vmax is None and (not values.size or np.ptp(values) == 0):
        shade, name = (
            (cmap(0.5), f"{values[0]:.7g}") if values.size else (NO_VALUE, "no value anywhere")
        )
        middle = float(values[0]) if values.size else 0.0
        return categories(
            [shade], [name], [middle - abs(middle) - 1, middle + abs(middle) + 1], label
        )

    low, high = value_range(values, style)
    under, over = bool((values < low).any()), bool((values > high).any())
    extend = ("neither", "min", "max", "both")[under + 2 * over]
    if is_availability(data) and style.scale is None and high <= 100:
        high = min(high, 99.999) if low < 99.999 else high
        spread = colors.FuncNorm((nines, from_nines), low, high)
        return Scale(cmap, spread, label, extend, nines_ticks(low, high))
    if style.scale == "log" or (style.scale is None and low > 0 and high / low > 1000):
        locator = ticker.LogLocator(subs=(1,) if high / low > 100 else (1, 2, 5))
        return Scale(
            cmap, colors.LogNorm(low, high), label, extend, locator if high / low > 5 else None
        )
    return Scale(cmap, colors.Normalize(low, high), label, extend)


def value_range(values: Array, style: Style) -> tuple[float, float]:
    """Without the few extremes that would wash out the rest."""
    if style.scale == "log":
        values = values[values > 0]
    if not values.size:
        values = np.ones(1)
    low, high = np.percentile(values, ROBUST if values.size > 200 else (0, 100))
    if low == high:
        low, high = values.min(), values.max()
    low = low if style.vmin is None else style.vmin
    high = high if style.vmax is None else style.vmax
    if low >= high:
        margin = abs(low) / 100 or 1.0
        low, high = (
            (low, low + margin) if style.vmax is None else (high - abs(high) / 100 - 1e-12, high)
        )
    return float(low), float(high)


def threshold_scale(threshold: float, higher_meets: bool, label: str) -> Scale:
    shown, width = f"{threshold:.8g}", abs(threshold) or 1.0
    if higher_meets:
        shades, names, edge = [FAILS, MEETS], [f"< {shown}", f"≥ {shown}"], threshold
    else:
        shades, names = [MEETS, FAILS], [f"≤ {shown}", f"> {shown}"]
        edge = float(np.nextafter(threshold, np.inf))
    return categories(shades, names, [edge - width, edge, edge + width], label)


def round_levels(values: Array, availability: bool, count: int = 8) -> list[float]:
    """Contour levels for when the caller names none."""
    values = values[np.isfinite(values)]
    if not values.size:
        return []
    low, high = np.percentile(values, ROBUST)
    if availability:
        usual = [50, 90, 95, 98, 99, 99.5, 99.8, 99.9, 99.95, 99.98, 99.99, 99.995, 99.998]
        if len(within := [level for level in usual if low < level < high]) > 1:
            return within
    levels = ticker.MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [float(f"{level:.12g}") for level in levels if low < level < high] or [float(high)]
