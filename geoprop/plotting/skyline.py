"""A station's horizon over azimuth, with the geostationary arc on it."""

import itertools
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geoprop.companions import UNCERTAINTY, companion
from geoprop.geometry.earth import to_geostationary
from geoprop.geometry.frames import Frame, wrap
from geoprop.marks import marks_of
from geoprop.meaning import Meaning
from geoprop.numerics import Array
from geoprop.plotting.colours import FAILS, MEETS
from geoprop.plotting.curves import curve_name
from geoprop.plotting.style import Style
from geoprop.plotting.titles import add_titles
from geoprop.results.labels import slices
from geoprop.results.streaming import load

ALONG = "azimuth"
MOST_SKYLINES = 8
WIDEST_GAP = 45  # degrees of azimuth across which the skyline is still drawn
GROUND, UNSEEN_GROUND = "#8c7f70", "#d8d0c4"
CLEAR, IN_DOUBT, HIDDEN, UNKNOWN = range(4)
ARC: dict[int, dict[str, Any]] = {
    CLEAR: {"label": "Geostationary arc, in sight", "color": MEETS, "linewidth": 2.4},
    IN_DOUBT: {"label": "Unseen ground may hide it", "color": MEETS, "linestyle": ":"},
    HIDDEN: {"label": "Hidden", "color": FAILS, "linestyle": "--"},
    UNKNOWN: {"label": "Arc, with no horizon known", "color": "#808080", "linestyle": ":"},
}
COMPASS: dict[float, str] = {0: "N", 90: "E", 180: "S", 270: "W"}
PER_DEGREE = 10  # points of the arc, in each degree of longitude


def is_skyline(data: xr.DataArray, x: str, frame: Frame) -> bool:
    """Return whether a variable is the horizon of a few stations, to be drawn along azimuth."""
    is_horizon = Meaning.of(data).long_name == "horizon's elevation"
    has_room = data.size <= MOST_SKYLINES * data.sizes[x]
    return is_horizon and x == ALONG and has_room and frame.crs is None


def draw_skylines(figure: Figure, data: xr.DataArray, frame: Frame, style: Style) -> None:
    data = load(data)
    indexers = list(slices(data, (ALONG,)))
    figure.set_size_inches(9, 1.1 + 2.7 * len(indexers))
    panels = figure.subplots(len(indexers), squeeze=False)[:, 0]
    for axes, indexer in zip(panels, indexers, strict=True):
        one = data.isel(indexer)
        seen = draw_skyline(axes, one, float(one[frame.y]), float(one[frame.x]), style)
        name = ", ".join(curve_name(data, indexer, frame.dims))
        axes.set_title(": ".join(filter(None, [name, seen])), fontsize=9.5, loc="left", wrap=True)
    panels[-1].set_xlabel("Azimuth from true north")
    keys = {
        label: handle
        for axes in panels
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.24), "ncols": 3}
    panels[-1].legend(keys.values(), keys, frameon=False, fontsize=8.5, **below)
    note = "The arc is labelled with the satellites' longitudes."
    bottom, top = np.divide(add_titles(figure, [data], style.title, note), figure.get_figheight())
    figure.set_layout_engine("constrained", rect=(0.01, bottom, 0.98, 1 - top - bottom))


def around(known: Array, values: Array, azimuth: Array) -> Array:
    """Return values that are linear between the known azimuths, and NaN across a wide gap."""
    known, first = np.unique(known % 360, return_index=True)
    gaps = np.diff(known, append=known[0] + 360)[np.searchsorted(known, azimuth % 360) - 1]
    return np.where(gaps > WIDEST_GAP, np.nan, np.interp(azimuth, known, values[first], period=360))


def draw_skyline(axes: Axes, data: xr.DataArray, lat: float, lon: float, style: Style) -> str:
    """Draw one station's sky, and return the words for the satellites that it sees."""
    left = 0 if lat >= 0 else -180  # so that the arc is in the middle
    known, horizon = data[ALONG].to_numpy().astype(float), data.to_numpy().astype(float)
    rise = companion(data, UNCERTAINTY)
    ceiling = horizon + (180 * (marks_of(data).values > 0) if rise is None else rise.to_numpy())
    across = np.union1d(np.linspace(left, left + 360, 1441), wrap(known, left))
    ground, highest = (around(known, values, across) for values in (horizon, ceiling))
    axes.fill_between(across, -90, ground, color=GROUND, alpha=0.75, linewidth=0, label="Terrain")
    if (highest > ground).any():
        label = "Unseen ground could reach this high"
        axes.fill_between(across, ground, highest, color=UNSEEN_GROUND, linewidth=0, label=label)
    axes.plot(wrap(known, left), horizon, ".", color="#3d342a", markersize=3 * (known.size < 50))

    longitudes = (np.arange(-900, 901) + round(PER_DEGREE * np.nan_to_num(lon))) / PER_DEGREE
    line = to_geostationary(np.array(lat), np.array(lon), np.zeros(1), longitudes)
    is_up = line.elevation >= 0
    longitudes, azimuth, elevation = (v[is_up] for v in (longitudes, line.azimuth, line.elevation))
    low, high = (around(known, values, azimuth) for values in (horizon, ceiling))
    states = np.select(
        [np.isnan(low), elevation < low, elevation < high], [UNKNOWN, HIDDEN, IN_DOUBT]
    )
    azimuth = wrap(azimuth, left)
    for state in np.unique(states):
        axes.plot(azimuth, np.where(states == state, elevation, np.nan), **ARC[state])
    for at in np.flatnonzero(longitudes % 20 == 0):
        point, outward = (azimuth[at], elevation[at]), np.sin(np.radians(azimuth[at] - left))
        axes.plot(*point, "o", color="black", markersize=2.5)
        offset = (-14 * outward, 5)
        text = longitude_text(longitudes[at])
        axes.annotate(text, point, offset, textcoords="offset points", ha="center", fontsize=7.5)

    if style.threshold is not None:
        axes.axhline(style.threshold, color="black", linewidth=0.8, linestyle="--")
    drawn = np.concatenate([[0], horizon, elevation])
    bottom = np.nanmin(drawn) if style.vmin is None else style.vmin
    top = min(np.nanmax(drawn) + 9, 95) if style.vmax is None else style.vmax
    axes.set(xlim=(left, left + 360), ylim=(bottom, top), ylabel="Elevation (degree)")
    axes.xaxis.set_major_locator(ticker.MultipleLocator(30))
    axes.xaxis.set_major_formatter(lambda at, _: COMPASS.get(at % 360, f"{at % 360:g}°"))
    axes.grid(linewidth=0.4, alpha=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    return in_sight_text(longitudes, states)


def longitude_text(longitude: float) -> str:
    east = wrap(longitude)
    return f"{abs(east):g}°" + ("" if east in (0, -180) else "E" if east > 0 else "W")


def in_sight_text(longitudes: Array, states: np.ndarray) -> str:
    """Return the spans of the arc that are surely in sight, in whole degrees that lie inside."""
    spans = []
    for state, run in itertools.groupby(zip(states, longitudes, strict=True), lambda one: one[0]):
        own = [longitude for _, longitude in run]
        if state == CLEAR and (west := np.ceil(own[0])) <= (east := np.floor(own[-1])):
            spans.append(" to ".join(dict.fromkeys(map(longitude_text, (west, east)))))
    if not spans:
        return "no satellite is known to be in sight"
    return f"in sight from {', '.join(spans)}"
