"""Marks on the values that are only bounds."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from geoprop.marks import marks_of
from geoprop.meaning import AT_LEAST, AT_MOST, UNCERTAIN
from geoprop.numerics import Array

HATCHES = {AT_LEAST: "////", AT_MOST: "xxxx", UNCERTAIN: "\\" * 4}
HATCH_NAMES = {AT_LEAST: "Hatched", AT_MOST: "Cross-hatched", UNCERTAIN: "Hatched backwards"}
MARKERS = {AT_LEAST: "^", AT_MOST: "v", UNCERTAIN: "D"}
MARKER_NAMES = {AT_LEAST: "△", AT_MOST: "▽", UNCERTAIN: "◇"}
# For the light end of the scale, the dark end, and either
INKS = {AT_LEAST: "#555555", AT_MOST: "#a8a8a8", UNCERTAIN: "#808080"}
NOTES = {
    AT_LEAST: "a bound, at least the value shown",
    AT_MOST: "a bound, at most the value shown",
    UNCERTAIN: "from bounds on both sides, so it may be higher or lower",
}


def hatch(axes: Any, x: Array, y: Array, marks: np.ndarray) -> None:
    for kind, pattern in HATCHES.items():
        if (cells := marks == kind).any():
            area = axes.contourf(x, y, 1.0 * cells, [0.5, 1.5], colors="none", hatches=[pattern])
            area.set(edgecolor=INKS[kind], linewidth=0, hatch_linewidth=0.4)


def mark_bounds(axes: Any, x: np.ndarray, y: np.ndarray, marks: np.ndarray) -> None:
    style = {"facecolors": "none", "edgecolors": "black", "linewidths": 0.8, "zorder": 6}
    for kind, marker in MARKERS.items():
        if count := (at := marks == kind).sum():
            axes.scatter(x[at], y[at], s=110 if count <= 25 else 30, marker=marker, **style)


def bound_notes(variables: list[xr.DataArray], names: Mapping[int, str]) -> list[str]:
    """A sentence for each kind of bound that is drawn. `names` says what each looks like."""
    marks = [marks_of(data).to_numpy() for data in variables]
    return [
        f"{names[kind]}: {text}."
        for kind, text in NOTES.items()
        if any(kind in one for one in marks)
    ]
