"""Marks on the values that are only bounds."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from geoprop.numerics import Array, Mask
from geoprop.results.bounds import Bound, bounds_of

HATCHES = {"at_least": "////", "at_most": "xxxx"}
HATCH_NAMES = {"at_least": "Hatched", "at_most": "Cross-hatched"}
MARKERS = {"at_least": "^", "at_most": "v"}
MARKER_NAMES = {"at_least": "△", "at_most": "▽"}
INKS = {"at_least": "#555555", "at_most": "#a8a8a8"}  # for the light and the dark end of the scale


def hatch(axes: Any, bound: Bound, x: Array, y: Array, cells: Mask) -> None:
    if cells.any():
        area = axes.contourf(
            x, y, 1.0 * cells, [0.5, 1.5], colors="none", hatches=[HATCHES[bound.name]]
        )
        area.set(edgecolor=INKS[bound.name], linewidth=0, hatch_linewidth=0.4)


def mark_bounds(axes: Any, bound: Bound, x: Any, y: Any) -> None:
    if len(x):
        style = {"facecolors": "none", "edgecolors": "black", "linewidths": 0.8, "zorder": 6}
        axes.scatter(x, y, s=110 if len(x) <= 25 else 30, marker=MARKERS[bound.name], **style)


def bound_notes(variables: list[xr.DataArray], marks: Mapping[str, str]) -> list[str]:
    notes = (
        f"{marks[bound.name]}: a bound, {bound.name.replace('_', ' ')} the value shown."
        for data in variables
        for bound in bounds_of(data)
        if bound.holds(bound.witness(data).to_numpy()).any()
    )
    return list(dict.fromkeys(notes))
