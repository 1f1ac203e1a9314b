"""Contacts along time, with a row for each station."""

from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib import dates
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from geoprop.errors import InputError, warn
from geoprop.marks import marks_of
from geoprop.meaning import AT_LEAST, AT_MOST
from geoprop.numerics import Array, Index
from geoprop.plotting.style import Style
from geoprop.plotting.titles import add_titles, axis_title
from geoprop.results.schedules import CONTACT, period_of, stations_without_contact
from geoprop.results.streaming import load

MOST_ROWS, MOST_NAMED = 100, 10  # stations, and satellites that have a colour of their own
HEIGHT = 0.72  # of a row's bars, as a share of the row
USED_OPTIONS = ("title", "dpi", "cmap", "vmin", "vmax")


def rows_of(data: xr.DataArray) -> tuple[list[str], Index]:
    """Return the stations' labels from north to south, and the row of each contact."""

    def keys(places: Any) -> list[tuple[float, float, str]]:
        lat, lon = (np.ravel(places[name]).tolist() for name in ("lat", "lon"))
        names = np.ravel(places["name"]) if "name" in places.coords else [""] * len(lat)
        return [(-y, x, str(n) or f"{y:g}, {x:g}") for y, x, n in zip(lat, lon, names, strict=True)]

    own, idle = keys(data), (key for one in stations_without_contact(data) for key in keys(one))
    rows = {key: number for number, key in enumerate(sorted({*own, *idle}))}
    return [key[2] for key in rows], np.array([rows[key] for key in own])


def check_timeline(data: xr.DataArray, style: Style, by_value: bool) -> None:
    """Refuse what a timeline cannot show, and name the options that it has no use for."""
    if others := [dim for dim in data.dims if dim != CONTACT]:
        raise InputError(f"A timeline shows one {others[0]}. Pick it with select.")
    if (count := len(rows_of(data)[0])) > MOST_ROWS:
        raise InputError(f"A timeline has room for {MOST_ROWS} stations, but there are {count}.")
    usual, used = vars(Style()), USED_OPTIONS if by_value else USED_OPTIONS[:2]
    if idle := [k for k, v in vars(style).items() if k not in used and v is not usual[k]]:
        warn(f"This timeline has no use for {', '.join(idle)}.")


def lanes_of(rise: Array, end: Array) -> Index:
    """Return for each of a station's contacts the first lane that is free when it rises."""
    lanes, busy_until = np.zeros(rise.size, int), [-np.inf]
    for at in np.argsort(rise, kind="stable"):
        lanes[at] = lane = next(n for n, until in enumerate(busy_until) if until <= rise[at])
        busy_until[lane] = end[at]
        busy_until += [-np.inf] * (lane == len(busy_until) - 1)
    return lanes


def draw_timeline(figure: Figure, data: xr.DataArray, style: Style, by_value: bool) -> None:
    """Draw a bar for each contact, in the colour of its satellite or else of its value."""
    data = load(data)
    labels, row = rows_of(data)
    rise, end = (dates.date2num(data[name].values) for name in ("rise", "set"))
    top, height = np.zeros((2, row.size))
    for number in np.unique(row):
        own = row == number
        lanes = lanes_of(rise[own], end[own])
        height[own] = HEIGHT / (lanes.max() + 1)
        top[own] = number - HEIGHT / 2 + lanes * height[own]
    figure.set_size_inches(10, 1.4 + min(0.55 * len(labels), max(9, 0.2 * len(labels))))
    figure.set_layout_engine("constrained")  # before any colour bar takes its room
    axes, low = figure.subplots(), top + 0.92 * height
    corners = np.transpose([[rise, top], [end, top], [end, low], [rise, low]], (2, 0, 1))
    bars = PolyCollection(list(corners), linewidths=0.3, edgecolors="face", zorder=2)
    axes.add_collection(bars)

    names, satellite = np.unique(data["satellite"].values.astype(str), return_inverse=True)
    keys: list[Any] = []
    if by_value:
        bars.set(
            array=data.values, cmap=mpl.colormaps[style.cmap or "viridis"].with_extremes(bad="0.7")
        )
        bars.set_clim(style.vmin, style.vmax)
        figure.colorbar(bars, ax=axes, label=axis_title(data), pad=0.02)
    elif names.size <= MOST_NAMED:
        bars.set_facecolor([f"C{number}" for number in satellite])
        keys = [Patch(color=f"C{number}", label=name) for number, name in enumerate(names)]
    marks, (start, stop) = marks_of(data).values, dates.date2num(period_of(data))
    middle = (top + low) / 2
    look: dict[str, Any] = {"color": "black", "markersize": 4, "clip_on": False}
    is_cut = (rise <= start) | (end >= stop)
    for where, at, marker, label in (
        (rise <= start, rise, "<", "Cut by the period's start"),
        (end >= stop, end, ">", "Cut by the period's end"),
        (marks & AT_MOST > 0, (rise + end) / 2, "v", "Unseen ground may hide some of it"),
        ((marks == AT_LEAST) & ~is_cut, (rise + end) / 2, "^", "At least this"),
    ):
        if where.any():
            keys += axes.plot(at[where], middle[where], marker, label=label, zorder=3, **look)

    counts = np.bincount(row, minlength=len(labels))
    texts = [f"{label} ({count:,})" for label, count in zip(labels, counts, strict=True)]
    axes.set_yticks(range(len(labels)), texts)
    axes.set(xlim=(start, stop), ylim=(len(labels) - 0.5, -0.5), xlabel="Time (UTC)")
    axes.hlines(np.arange(1, len(labels)) - 0.5, start, stop, color="0.8", linewidth=0.6)
    locator = dates.AutoDateLocator(tz="UTC")
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, "UTC", show_offset=False))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x", linewidth=0.4, alpha=0.6)
    if keys:
        below = (0.5, -0.5 / (figure.get_figheight() - 1.1))
        axes.legend(handles=keys, loc="upper center", bbox_to_anchor=below, ncols=4, frameon=False)
    note = "The number of each station's contacts is in brackets."
    inches = add_titles(figure, [data], style.title or "Contacts", note)
    under, over = np.divide(inches, figure.get_figheight())
    figure.set_layout_engine("constrained", rect=(0.01, under, 0.98, 1 - over - under))
