"""A result as features: sites as points, a summary as its regions, a grid as filled contours."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import dask
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from geoprop.errors import InputError
from geoprop.geometry.frames import require_frame, wrap
from geoprop.geometry.tracks import route_line, track_dim
from geoprop.marks import MARKS_SUFFIX, marks_of
from geoprop.meaning import AT_LEAST, AT_MOST, Meaning
from geoprop.plotting.colours import Scale, choose_scale, is_availability, round_levels
from geoprop.plotting.style import Style
from geoprop.plotting.titles import slice_title
from geoprop.results.districts import (
    REGION,
    WHOLE,
    along_regions,
    column_name,
    fields_of,
    has_shapes,
    shapes_of,
    without_shapes,
)
from geoprop.results.labels import main_variable, slices, value_text
from geoprop.results.preview import Preview
from geoprop.results.rows import WORDS, bound_columns, row_batches
from geoprop.results.streaming import lazily, load, load_if_small
from geoprop.results.thinning import Sample
from geoprop.writers.contours import filled_contours
from geoprop.writers.qgis import Slice

Batch = tuple[np.ndarray, pd.DataFrame]

MOST_SLICES = 1000
MOST_COLUMNS = 1990  # SQLite holds 2,000
MOST_SAMPLED = 2**22  # values that the colours of points are chosen from


def distinct(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """Return names that differ in more than case, of which SQLite and GDAL take no notice."""
    seen, found = {name.casefold() for name in taken}, []
    for name in names:
        options = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
        found.append(next(option for option in options if option.casefold() not in seen))
        seen.add(found[-1].casefold())
    return found


class Layer:
    """The features of a result, which is checked but not yet computed."""

    geometry_type = "MultiPolygon"
    levels: list[float] | None = None  # of contours

    def __init__(self, data: xr.Dataset, style: Style) -> None:
        self.data, self.style = data, style
        self.check()

    @property
    def values(self) -> xr.DataArray:
        return main_variable(self.data)

    def check(self) -> None:
        raise NotImplementedError

    def batches(self) -> Iterator[Batch]:
        raise NotImplementedError

    def scale(self) -> Scale:
        """Return the colours that a picture of the first variable has."""
        raise NotImplementedError

    def slices(self) -> Iterator[Slice]:
        """Yield the maps that the features hold of the first variable."""
        values, dims = self.values, require_frame(self.data, "The result").dims
        column, bounds = str(values.name), f"{values.name}{MARKS_SUFFIX}"
        bounds = (
            "bound" if self.levels is not None else bounds * (bounds in bound_columns(self.data))
        )
        for at in slices(values, dims):
            labels = tuple(
                (dim, values[dim].values[n]) for dim, n in at.items() if dim in values.coords
            )
            yield Slice(
                slice_title(values, at), column, bounds * Meaning.of(values).has_bounds, labels
            )


class Points(Layer):
    """A point for each site and slice. A track has its line too."""

    def check(self) -> None:
        self.frame = require_frame(self.data, "The result")
        self.geometry_type = "Unknown" if track_dim(self.data) else "Point"

    def scale(self) -> Scale:
        self.data = load_if_small(self.data)
        sample = (
            Sample.of(self.values.to_dataset(name="values")).within(MOST_SAMPLED).data["values"]
        )
        return choose_scale(load(sample.rename(self.values.name)), self.style)

    def batches(self) -> Iterator[Batch]:
        frame = self.frame
        for batch in row_batches(self.data):
            rows = batch.dropna(subset=[frame.y, frame.x])
            yield np.asarray(shapely.points(wrap(rows[frame.x].to_numpy()), rows[frame.y])), rows
        if track_dim(self.data):
            yield np.array([route_line(self.data)]), rows.head(0).reindex([0])


class Regions(Layer):
    """A polygon for each region of a summary, with a column for each variable and slice."""

    def check(self) -> None:
        self.data = along_regions(self.data)
        if (
            count := sum(one.size for one in self.data.values()) // self.data.sizes[REGION]
        ) > MOST_COLUMNS // 2:
            raise InputError(
                f"That would be {count:,} columns. Use select or variable to pick fewer."
            )

    def columns_of(self, values: xr.DataArray) -> Iterator[tuple[str, dict[str, int]]]:
        """Yield the name and the indexer of each slice. What does not vary has just one."""
        values = without_shapes(values)
        others = [str(dim) for dim in values.dims if dim != REGION]
        fixed = {dim: 0 for dim in others if dim in Meaning.of(values).independent_of}
        for at in slices(values, [REGION, *fixed]):
            labels = [(dim, value_text(values[dim].values[n])) for dim, n in at.items()]
            yield column_name(str(values.name), labels), at | fixed

    def scale(self) -> Scale:
        return choose_scale(self.values.compute(), self.style)

    def slices(self) -> Iterator[Slice]:
        values = self.values
        for name, at in self.columns_of(values):
            bounds = (name + MARKS_SUFFIX) * Meaning.of(values).has_bounds
            yield Slice(slice_title(values, at) * (name != values.name), name, bounds)

    def batches(self) -> Iterator[Batch]:
        data = self.data.compute()
        columns: list[tuple[str, Any]] = [
            (name, pd.array(own.values, "Int64") if WHOLE in own.attrs else own.values)
            for name, own in ((name, data[name]) for name in (REGION, *fields_of(data)))
        ]
        words = []
        for values in (one for one in without_shapes(data).values() if REGION in one.dims):
            for name, at in self.columns_of(values):
                columns.append((name, values.isel(at).values))
                if Meaning.of(values).has_bounds:
                    words.append((name + MARKS_SUFFIX, WORDS[marks_of(values.isel(at)).values]))
        names, arrays = zip(*columns, *words, strict=True)
        yield shapes_of(data), pd.DataFrame(dict(zip(distinct(names), arrays, strict=True)))


class Contours(Layer):
    """A polygon for each band between levels, and for each slice, of the first variable."""

    def check(self) -> None:
        self.frame, self.grid = require_frame(self.data, "The result"), self.values
        count = self.grid.size // math.prod(self.grid.sizes[dim] for dim in self.frame.dims)
        if count > MOST_SLICES:
            raise InputError(
                f"That would be contours of {count:,} maps. Use select to pick at most "
                f"{MOST_SLICES}."
            )
        style = self.style
        self.levels = style.levels if style.threshold is None else [style.threshold]

    def chosen_levels(self) -> list[float]:
        values = self.grid = load_if_small(self.grid)
        if self.levels is None and "flag_values" in values.attrs:
            self.levels = list(values.attrs["flag_values"][1:] - 0.5)
        if self.levels is None:
            sample = Preview.of(values, self.frame, 200).data.to_numpy()
            self.levels = round_levels(sample, is_availability(values))
        return self.levels

    def scale(self) -> Scale:
        levels = self.chosen_levels()
        attrs = dict(self.grid.attrs)
        if len(levels) != len(Meaning.of(attrs).flags) - 1:  # its bands are not its flags
            attrs.pop("flag_meanings", None)
        blank = xr.DataArray(np.zeros(0), name=self.grid.name, attrs=attrs)
        return choose_scale(blank, Style(cmap=self.style.cmap, levels=levels or None))

    def batches(self) -> Iterator[Batch]:
        levels, values = self.chosen_levels(), self.grid
        for indexer in slices(values, self.frame.dims):
            bands = list(filled_contours(values.isel(indexer), self.frame, levels))
            ends = np.array([band[:2] for band in bands]).reshape(-1, 2)
            ends[np.isinf(ends)] = np.nan
            rows = pd.DataFrame({"lower": ends[:, 0], "upper": ends[:, 1]})
            rows = rows.assign(variable=str(values.name), units=values.attrs.get("units", ""))
            rows = rows.assign(**{dim: values[dim].to_numpy()[at] for dim, at in indexer.items()})
            if Meaning.of(values).has_bounds:
                rows["bound"] = bounds_in_bands(values.isel(indexer), [band[:2] for band in bands])
            yield np.array([band[2] for band in bands], dtype=object), rows


def bounds_in_bands(layer: xr.DataArray, bands: list[tuple[float, float]]) -> np.ndarray:
    """Return each band's word for the bounds in it whose truth may lie outside the band."""
    layer = layer.copy(deep=False, data=lazily(layer.variable))
    marks = marks_of(layer).data
    values = Meaning.of(layer).past_bounds(layer.data.astype(float), marks)
    found = [
        sum(
            side * ((marks & side > 0) & (values >= lower) & (values <= upper)).any()
            for side, end in ((AT_LEAST, upper), (AT_MOST, lower))
            if np.isfinite(end)
        )
        for lower, upper in bands
    ]
    return WORDS[np.array(dask.compute(*found), int)]


def layer_of(data: xr.Dataset, style: Style) -> Layer:
    if has_shapes(data):
        return Regions(data, style)
    return (Contours if require_frame(data, "The result").is_grid else Points)(data, style)
