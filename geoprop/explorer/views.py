"""What a page asks for: a map of its window, one place, or the map as a file."""

import tempfile
import threading
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import tomli_w
import xarray as xr

from geoprop.errors import GeopropError, InputError, ValidityWarning
from geoprop.explorer.controls import usual_range
from geoprop.explorer.study import Study, plan_of
from geoprop.explorer.window import Window, is_number, numbers
from geoprop.geometry.frames import wrap
from geoprop.marks import marks_of
from geoprop.parameters.kinds import Quantity
from geoprop.plotting.curves import value_scale
from geoprop.plotting.style import Style
from geoprop.plotting.titles import axis_title, shown_units
from geoprop.results.labels import chosen, described, name_text, units_text, value_text
from geoprop.results.thinning import Sample
from geoprop.web.content import content_of, digits_of, flag_words, shown_values
from geoprop.writers.formats import write

MOST_CELLS = 1_200_000
LEAST_CELLS = 3_000  # of a first draft, from which a method's speed is learnt
SECONDS = (0.6, 3.0, 20.0)  # that each pass over a window may take
MOST_LABELS = 2000
CURVE_STEPS, MOST_CURVES = 61, 8

Asked = Mapping[str, Any]


class Stale(Exception):
    """The page no longer wants what it asked for."""


class View(NamedTuple):
    recipe: dict[str, Any]
    result: xr.Dataset  # lazy, with one step along each dimension but the places'
    variable: str
    slices: list[dict[str, Any]]
    select: dict[str, Any]


@contextmanager
def hearing() -> Iterator[list[str]]:
    said: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ValidityWarning)
        yield said
    said += dict.fromkeys(str(one.message) for one in caught if one.category is ValidityWarning)


def computed(data: xr.Dataset, stale: threading.Event) -> xr.Dataset:
    def before_each_task(*_: Any) -> None:
        if stale.is_set():
            raise Stale

    return data.compute(scheduler="threads", callbacks=[(None, None, before_each_task, None, None)])


def plain(values: np.ndarray, digits: int) -> list[float | None]:
    return [float(f"{v:.{digits}g}") if np.isfinite(v) else None for v in values.ravel().tolist()]


class Views:
    """Its methods run one at a time."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.cost: dict[str, float] = {}  # seconds a cell, by method

    def view(self, asked: Asked, where: Mapping[str, Any], **lists: list[float]) -> View:
        recipe = self.study.recipe(asked, where)
        recipe["compute"][-1] |= lists
        result, step = plan_of(recipe).result, recipe["compute"][-1]
        wishes = (asked.get("variable"), step.get("name"), step["method"], *result.data_vars)
        variable = next(
            name for name in wishes if isinstance(name, str) and name in result.data_vars
        )
        at, slices, select = asked.get("at"), [], {}
        for dim in map(str, result.dims):
            if dim in ("lat", "lon", "site", *lists):
                continue
            index = at.get(dim) if isinstance(at, dict) else 0
            index = index if type(index) is int and 0 <= index < result.sizes[dim] else 0
            labels = result[dim].to_numpy()
            shown = list(map(value_text, labels[:MOST_LABELS]))
            slices.append(
                {"dim": dim, "title": axis_title(result[dim]), "labels": shown, "at": index}
            )
            select[dim] = str(labels[index]) if labels.dtype.kind in "MOU" else labels[index].item()
            result = result.isel({dim: index})
        return View(recipe, result, variable, slices, select)

    def windowed(self, asked: Asked, most: float) -> tuple[dict[str, Any], int, bool]:
        """The grid, the limit on cells that gives it, and whether it is as fine as the screen."""
        seen = Window(*numbers(asked.get("window"), 4, "The window"))
        width, height = numbers(asked.get("pixels"), 2, "The window's size")
        if not (
            seen.west < seen.east
            and seen.south < seen.north
            and min(width, height) >= 1
            and seen.area < 1e12
        ):
            raise InputError("The window is empty.")
        window = self.study.limited(seen)
        whole = int(np.clip(width * height * window.area / max(seen.area, 1e-300), 1, MOST_CELLS))
        cells = int(min(whole, most))
        return (window.grid(cells, self.study.ends_at_a_field), cells, cells == whole)

    def map(self, asked: Asked, stale: threading.Event) -> dict[str, Any]:
        """A slow method's first pass is coarse, and the page asks for more until one is final."""
        name, number = self.study.method_of(asked).name, asked.get("pass", 0)
        number = number if type(number) is int and 0 <= number < len(SECONDS) else 0
        affordable = max(SECONDS[number] / self.cost.get(name, np.inf), LEAST_CELLS)
        where, cells, is_whole = self.windowed(asked, affordable)
        with hearing() as remarks:
            view = self.view(asked, where)
            start = time.perf_counter()
            data = computed(chosen(view.result, view.variable), stale)
        self.cost[name] = (time.perf_counter() - start) / data[view.variable].size

        pictured = self.study.variable or next(iter(view.result.data_vars))
        colouring = self.study.colouring(asked) if view.variable == pictured else {}
        output = {"variable": view.variable} | ({"select": view.select} if view.select else {})
        outputs = [{"path": "view.tif", **output}, {"path": "view.png", **output, **colouring}]
        style = Style(sites=self.study.sites, **colouring)
        return {
            "content": content_of(Sample.of(data), style, [view.variable]) | {"remarks": remarks},
            "variables": [(str(key), name_text(one)) for key, one in view.result.items()],
            "slices": view.slices,
            "spacing": where["spacing"],
            "cells": cells,
            "final": is_whole or number == len(SECONDS) - 1,
            "recipe": tomli_w.dumps(view.recipe | {"output": outputs}),
        }

    def geotiff(self, asked: Asked, stale: threading.Event) -> bytes:
        if not is_number(cells := asked.get("cells")) or cells is None or cells < 1:
            raise InputError("The page must say how many cells its map has.")
        with hearing(), tempfile.TemporaryDirectory(prefix="geoprop-") as folder:
            view = self.view(asked, self.windowed(asked, cells)[0])
            data = computed(chosen(view.result, view.variable), stale)
            return write(data, Path(folder, "view.tif")).read_bytes()

    def place(self, asked: Asked, stale: threading.Event) -> dict[str, Any]:
        lat, lon = numbers(asked.get("place"), 2, "The place")
        where = {"lat": [lat], "lon": [float(wrap(lon))]}
        with hearing():
            view = self.view(asked, where)
            data = computed(view.result, stale)
            curve = self.curve(asked, where, stale)
        rows = [
            {
                "name": str(one.name),
                "title": name_text(one),
                "units": shown_units(one),
                "words": flag_words(one),
                "value": plain(shown_values(one), digits_of(one))[0],
                "mark": int(marks_of(one).values.flat[0]),
            }
            for one in (described(data, name) for name in data.data_vars)
        ]
        note = "" if self.study.holds(lat, lon) else "This is outside the recipe's region."
        return {"rows": rows, "curve": curve, "note": note}

    def curve(
        self, asked: Asked, where: Mapping[str, Any], stale: threading.Event
    ) -> dict[str, Any] | None:
        """Of the variable, and of the others in its units that vary with the percentage too."""
        method = self.study.method_of(asked)
        if not isinstance(own := method.parameters.get("exceedance"), Quantity):
            return None
        percentages = np.geomspace(*usual_range(method, own), CURVE_STEPS)
        try:
            view = self.view(asked, where, exceedance=percentages.tolist())
            data = computed(view.result, stale).squeeze("site")
        except GeopropError:  # as where the percentage is the answer, or its maps are missing
            return None
        first = described(data, view.variable)
        alike = (
            described(data, key)
            for key, one in data.items()
            if units_text(one) == units_text(first)
        )
        curves = [first, *(one for one in alike if one.name != first.name and not flag_words(one))]
        curves = [one for one in curves if "exceedance" in one.dims and one.max() > one.min()]
        if not curves or curves[0].name != first.name:
            return None
        return {
            "x": plain(percentages, 4),
            "scale": value_scale(first.to_numpy(), first, Style()),
            "units": shown_units(first),
            "curves": [
                {
                    "name": name_text(one),
                    "y": plain(one.to_numpy(), digits_of(one)),
                    "marks": marks_of(one).values.tolist(),
                }
                for one in curves[:MOST_CURVES]
            ],
        }
