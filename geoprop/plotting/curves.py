"""Curves against exceedance, frequency, elevation, time or any other dimension."""

import math
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geoprop.errors import InputError, suggestion
from geoprop.marks import marks_of
from geoprop.plotting.bound_marks import MARKER_NAMES, bound_notes, mark_bounds
from geoprop.plotting.colours import FAILS, PLAIN, from_nines, is_availability, nines, nines_ticks
from geoprop.plotting.style import Style
from geoprop.plotting.titles import add_titles, axis_title, slice_title, typeset
from geoprop.results.labels import name_text, slices, units_text, value_text
from geoprop.results.streaming import load

MOST_CURVES = 40
DASHES = ("-", "--", ":", "-.")


def curve_axis(data: xr.DataArray, place_dims: tuple[str, ...], wish: str | None) -> str | None:
    """The dimension to run along: the caller's, or the longest that is not a place."""
    others = [str(dim) for dim in data.dims if dim not in place_dims]
    if wish is not None and wish not in others:
        raise InputError(
            f"x is {wish!r}, which {data.name} does not vary along. {suggestion(wish, others)}"
        )
    longest = max(others, key=lambda dim: data.sizes[dim], default=None)
    return wish or (longest if longest and data.sizes[longest] > 1 else None)


def curve_count(variables: list[xr.DataArray], x: str) -> int:
    return sum(data.size // data.sizes.get(x, 1) for data in variables)


def check_curves(variables: list[xr.DataArray], x: str) -> None:
    if any(
        x not in data.dims or units_text(data) != units_text(variables[0]) for data in variables
    ):
        raise InputError(f"Variables on one plot must have the same units, and all vary along {x}.")
    if curve_count(variables, x) > MOST_CURVES:
        raise InputError(
            f"That would be {curve_count(variables, x)} curves, above the limit of {MOST_CURVES}. "
            "Use select to pick fewer."
        )


def curve_name(
    data: xr.DataArray, indexer: dict[str, int], place_dims: tuple[str, ...]
) -> list[str]:
    parts = []
    for dim, position in indexer.items():
        if dim in place_dims and dim not in data.coords:
            place = [
                c[position].item() for n, c in data.coords.items() if n in ("name", "lat", "lon")
            ]
            parts.append(
                str(data["name"][position].item())
                if "name" in data.coords
                else ", ".join(map(value_text, place))
            )
        else:
            parts.append(slice_title(data, {dim: position}))
    return parts


def draw_curves(
    figure: Figure, variables: list[xr.DataArray], x: str, place_dims: tuple[str, ...], style: Style
) -> None:
    figure.set_size_inches(9, 4.8)
    axes, palette = figure.add_subplot(), mpl.color_sequences["tab10"]
    variables = [load(data).sortby(data[x]) for data in variables]
    first, names = variables[0], []
    handles: list[Any] = []
    along = first[x].to_numpy()
    if along.dtype.kind == "O":  # labels, or dates of another calendar
        along = along.astype(str)
        axes.xaxis.set_major_locator(ticker.MaxNLocator(5, integer=True))
    for data in variables:
        for indexer in slices(data, (x,)):
            number = len(handles)
            [line] = axes.plot(
                along,
                data.isel(indexer),
                color=palette[number % 10],
                linestyle=DASHES[number // 10],
                linewidth=1.4 if along.size < 5000 else 0.5,
                marker="o" if along.size <= 15 else None,
                markersize=3.5,
            )
            curve = data.isel(indexer)
            mark_bounds(axes, along, curve.to_numpy(), marks_of(curve).to_numpy())
            handles.append(line)
            own = [name_text(data)] if len(variables) > 1 else []
            names.append(", ".join(own + curve_name(data, indexer, place_dims)))
    if style.threshold is not None:
        axes.axhline(style.threshold, color=FAILS, linewidth=1, linestyle="--")
    scale_axes(axes, variables, x, style)
    axes.set_xlabel(axis_title(first[x]) + (" (UTC)" if along.dtype.kind == "M" else ""))
    axes.set_ylabel(axis_title(first) if len(variables) == 1 else typeset(f" {units_text(first)}"))
    axes.grid(linewidth=0.4, alpha=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    if any(names):
        beside: dict[str, Any] = (
            {"loc": "upper left", "bbox_to_anchor": (1, 1)} if len(names) > 6 else {}
        )
        legend = axes.legend(
            handles, ["x"] * len(names), fontsize=8.5, ncols=math.ceil(len(names) / 22), **beside
        )
        for line in legend.get_lines():
            line.set_linewidth(1.4)
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(
                name.replace("\t", " ")
            )  # afterwards, since a legend leaves out names that start with "_"
    title = style.title or ", ".join(map(name_text, variables))
    notes = " ".join(bound_notes(variables, MARKER_NAMES))
    bottom, top = np.divide(add_titles(figure, variables, title, notes), figure.get_figheight())
    figure.set_layout_engine("compressed", rect=(0.01, bottom, 0.98, 1 - top - bottom))


def spans_decades(values: np.ndarray, decades: int) -> bool:
    values = values[np.isfinite(values)]
    return bool(values.size and values.min() > 0 and values.max() > 10**decades * values.min())


def is_logarithmic(along: np.ndarray, name: str) -> bool:
    if along.dtype.kind != "f" or not spans_decades(along, 1 if name == "exceedance" else 2):
        return False
    steps = np.diff(np.sort(along))
    return name == "exceedance" or steps.max() > 2 * steps.min()  # unless it was sampled evenly


def value_scale(values: np.ndarray, like: xr.DataArray, style: Style) -> str:
    """Of the vertical axis: "linear", "log", or "nines" for an availability."""
    if style.scale is not None:
        return "log" if style.scale == "log" and (values > 0).any() else "linear"
    if spans_decades(values, 3):
        return "log"
    return "nines" if is_availability(like) and spans_decades(100 - values, 1) else "linear"


def scale_axes(axes: Axes, variables: list[xr.DataArray], x: str, style: Style) -> None:
    along = variables[0][x].to_numpy()
    if along.dtype.kind == "M":
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(axes.xaxis.get_major_locator()))
    elif is_logarithmic(along, x):
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(PLAIN)
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    values = np.concatenate([data.to_numpy().astype(float).ravel() for data in variables])
    scale = value_scale(values, variables[0], style)
    if scale == "log":
        axes.set_yscale("log")
        if spans_decades(values[values > 0], 1):
            axes.yaxis.set_minor_formatter(ticker.NullFormatter())
        else:
            axes.yaxis.set_minor_formatter(PLAIN)
    elif scale == "nines":
        axes.set_yscale("function", functions=(nines, from_nines))
        axes.set_yticks(nines_ticks(np.nanmin(values), np.nanmax(values)) or [])
    axes.yaxis.set_major_formatter(PLAIN)
    axes.set_ylim(style.vmin, style.vmax)
    axes.margins(x=0.01)
