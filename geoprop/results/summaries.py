"""Statistics of a map over regions."""

from __future__ import annotations  # keeps the signature in `help` short

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np
import shapely
import xarray as xr

from geoprop.errors import InputError, listed, warn
from geoprop.geometry.frames import ascending, cell_edges, require_frame, wrap
from geoprop.geometry.polygons import area_in_lon_lat, cut_at_antimeridian
from geoprop.geometry.regions import Region, RegionSpec, numbered, read_regions, region_of
from geoprop.geometry.tracks import track_dim
from geoprop.marks import (
    MARKS,
    MARKS_SUFFIX,
    marked,
    marks_in,
    marks_of,
    marks_of_statistic,
    with_marks_apart,
)
from geoprop.meaning import Meaning
from geoprop.numerics import Array
from geoprop.readers.gridded import open_described_field
from geoprop.results import labels
from geoprop.results.scenes import SCENE, is_scene, outline_of, pixel_areas, pixel_positions
from geoprop.results.streaming import lazily, load, load_if_small
from geoprop.results.weights import Weights, cell_areas
from geoprop.times import is_time

NO_SENSE = "A table does not say which way {} is better, so lower is taken. Give better= to say."
NO_OUTLINE = (
    "The result does not hold the outline of its region, so only the cells of {} that have a value "
    "are summarized. Give regions to count the others."
)
BEYOND_OWN_REGION = (
    "{} has cells outside the region that the result was computed for. They have no value, which "
    "meets no threshold."
)


def summarize(
    data: xr.Dataset | xr.DataArray,
    regions: RegionSpec | None = None,
    threshold: float | None = None,
    *,
    variable: str | None = None,
    weights: Any = None,
    percentiles: Sequence[float] = (5, 50, 95),
    better: Literal["lower", "higher"] | None = None,
    name_field: str | None = None,
) -> xr.Dataset:
    """Statistics of a map or a route over each region, weighted by area, population or time.

    Parameters
    ----------
    data, variable
        A result on a grid, a scene or a track: its first variable, unless one is named.
    regions
        Countries, a vector file (a region for each feature, named by `name_field`), shapes, or a
        mapping of names to those. A cell counts if its centre is inside. The default is the
        grid's own region, or all of a grid that has none.
    threshold
        Adds `share_meeting`: the percentage that is at least as good. NaN cells do not meet it.
        `share_undecided` is the percentage that is only a bound, and could lie on either side.
    weights
        A raster, or its file, of amounts per pixel; or per area, if its units say so ("km-2").
        On a track it is "time", which is the default if there are times, or "distance".
    better
        Which way is better, for the worst place and the threshold. Results know this themselves.

    Returns
    -------
    Along "region" and the result's other dimensions: `mean`, `minimum`, `maximum`, a variable
    such as `p95` for each percentile, `worst_lat`, `worst_lon`, `share_with_value` and `area`.
    An availability also has `share_at_least` and `share_at_most`, where it is only a bound,
    and variables such as `mean_bound` say which statistics are bounds for that reason.
    A track has its `length` and `duration` in place of the area.

    Examples
    --------
    >>> heights = gp.rain_height(gp.grid(region="Kenya", spacing=0.5))
    >>> gp.summarize(heights, "Kenya")["mean"].values.round(1)
    array([4.9])
    """
    values = labels.main_variable(labels.as_dataset(data), variable)
    study = study_of(values)(values, regions, threshold, weights, percentiles, better, name_field)
    return with_marks_apart(study.compute())


class Study:
    """A summary that has been checked, and is still to be computed."""

    def __init__(
        self,
        values: xr.DataArray,
        regions: RegionSpec | None = None,
        threshold: float | None = None,
        weights: Any = None,
        percentiles: Sequence[float] = (5, 50, 95),
        better: str | None = None,
        name_field: str | None = None,
    ) -> None:
        self.frame = require_frame(values, "The result")
        if better not in (None, "lower", "higher"):
            raise InputError(f'better is {better!r}, but must be "lower" or "higher".')
        self.meaning = Meaning.of(values)
        self.meaning = replace(self.meaning, better=better or self.meaning.better)
        self.remarks: dict[str, list[str]] = {}  # each sentence, and the regions that it is about
        if not better and "better" not in values.attrs and values.encoding.get("is_column"):
            self.remarks[NO_SENSE] = [str(values.name)]
        self.threshold = None if threshold is None else labels.number("threshold", threshold)
        self.percentiles = labels.rising_numbers("percentiles", percentiles)
        if not 0 <= self.percentiles[0] <= self.percentiles[-1] <= 100:
            raise InputError(f"percentiles is {percentiles!r}, but each must be from 0 to 100.")
        self.regions: Sequence[Region | None] = (
            [None] if regions is None else numbered(read_regions(regions, name_field))
        )
        self.sources = [path for region in self.regions if region for path in region.sources]
        self.sources += labels.sources_of(labels.as_dataset(values))
        self.lay_out(values, weights)

    def lay_out(self, values: xr.DataArray, weights: Any) -> None:
        if not (frame := self.frame).is_grid:
            raise InputError("summarize needs a result on a grid or on a track.")
        if weights is not None and not isinstance(weights, xr.DataArray):
            weights = open_described_field("weights", weights)
        self.weights = None if weights is None else Weights(weights)
        self.weighting = "raster" if self.weights else "area"
        self.sources += [] if weights is None else labels.sources_of(labels.as_dataset(weights))
        kept = marks_in(values)
        values = values.drop_vars(
            [n for n, c in values.coords.items() if c.ndim > 1 and n not in kept]
        )
        values = values.copy(deep=False, data=lazily(values.variable))
        self.values = ascending(values, frame).transpose(..., *frame.dims)
        self.y, self.x = (self.values[axis].to_numpy() for axis in (frame.y, frame.x))
        self.y_edges, self.x_edges = (cell_edges(self.values[axis]) for axis in (frame.y, frame.x))
        box = shapely.box(self.x_edges[0], self.y_edges[0], self.x_edges[-1], self.y_edges[-1])
        self.extent = (
            cut_at_antimeridian(box)
            if frame.crs is None
            else area_in_lon_lat(box, frame.crs, "The grid")
        )
        for region in filter(None, self.regions):
            if not region.area.intersects(self.extent):
                raise InputError(f"{region.name} lies outside the grid.")

    def holds_cells(self, region: Region) -> bool:
        if self.frame.crs is None:
            return region.holds_any(self.y, self.x)
        return bool(self.cells(region)[-1].any())

    def cells(self, region: Region | None) -> tuple[slice, slice, Array, Array, np.ndarray]:
        """The rows and columns around a region, their cells' positions, and which are inside."""
        rows, columns = slice(0, len(self.y)), slice(0, len(self.x))
        if region and self.frame.crs is None:
            west, south, east, north = region.area.bounds
            near = (
                (self.y >= south) & (self.y <= north),
                (wrap(self.x) >= west) & (wrap(self.x) <= east),
            )
            rows, columns = (slice(int(at[0]), int(at[-1]) + 1) for at in map(np.flatnonzero, near))
        lon, lat = np.broadcast_arrays(
            *self.frame.to_lon_lat(self.x[None, columns], self.y[rows, None])
        )
        return rows, columns, lat, lon, region.contains(lat, lon) if region else np.isfinite(lat)

    def compute(self) -> xr.Dataset:
        values = load_if_small(self.values)
        others = values.dims[: -len(self.frame.dims)]
        table = [self.of_region(values, region) for region in self.regions]
        names = [region.name if region else "all" for region in self.regions]
        summary = xr.Dataset(
            coords={"region": np.array(names, dtype=object)}
            | {d: values[d].variable for d in others}
        )
        for key, attrs in self.descriptions().items():
            shape = (-1, *values.shape[: len(others)])
            cells, marks = (
                np.reshape([[row.get(name, 0) for row in rows] for rows in table], shape)
                for name in (key, key + MARKS_SUFFIX)
            )
            summary[key] = (("region", *others), cells, attrs | {"precision": "double"})
            if self.meaning.has_bounds and key in self.statistic_names:
                summary = marked(summary, key, xr.Variable(("region", *others), marks))
        kept = {k: v for k, v in values.attrs.items() if k in ("references", "edition")}
        kept |= Meaning(parameters=labels.conditions_of(values)).attrs
        summary.attrs = {"title": f"Summary of {values.name}", **kept}
        summary.attrs["weighting"] = self.weighting
        earlier = labels.validity(labels.as_dataset(self.values)).values()
        if said := " ".join(text.format(listed(names)) for text, names in self.remarks.items()):
            warn(said)
        if earlier or said:
            summary.attrs["validity_warning"] = " ".join([*earlier, said]).strip()
        summary.encoding["sources"] = self.sources
        return summary

    def remark(self, sentence: str, region: Region | None) -> None:
        """Note a sentence, which is said once for all the regions that it holds for."""
        self.remarks.setdefault(sentence, []).append(region.name if region else "the grid")

    def in_own_region(self, window: xr.DataArray, lat: Array, lon: Array) -> np.ndarray:
        """Which cells the result was computed for: those in its region, and any with a value."""
        valued = window.reset_coords(drop=True).notnull().any(window.dims[:-2])
        found = load(valued).to_numpy()
        return found | self.own_region.contains(lat, lon) if self.own_region else found

    def of_region(self, values: xr.DataArray, region: Region | None) -> list[dict[str, float]]:
        if region and not self.holds_cells(region):
            self.remark(self.no_cells, region)
            blank = dict.fromkeys(self.descriptions(), np.nan) | {"area": 0.0}
            return [blank for _ in labels.slices(values, self.frame.dims)]
        rows, columns, lat, lon, inside = self.cells(region)
        window = load_if_small(values[..., rows, columns])
        if region and (region.area - self.extent).area > 0.01 * region.area.area:
            self.remark("{} reaches beyond the grid; only the part on it is summarized.", region)
        if (
            self.meaning.region
            and (lacking := inside & ~self.in_own_region(window, lat, lon)).any()
        ):
            if region is None:
                inside = inside & ~lacking
            if region is None and self.own_region is None:
                self.remark(NO_OUTLINE, None)
            elif region and self.own_region:
                self.remark(BEYOND_OWN_REGION, region)
        edges = (
            self.y_edges[rows.start : rows.stop + 1],
            self.x_edges[columns.start : columns.stop + 1],
        )
        areas = cell_areas(self.frame, *edges)[inside]
        weights = self.weights.in_cells(self.frame, *edges)[inside] if self.weights else areas
        if self.weights and not weights.any():
            self.remark("weights is zero or missing all over {}.", region)
        place = (lat[inside], wrap(lon[inside]))
        return [
            self.statistics(load(window.isel(indexer)), inside, weights, *place)
            | {"area": areas.sum()}
            for indexer in labels.slices(window, self.frame.dims)
        ]

    @cached_property
    def own_region(self) -> Region | None:
        return region_of(self.meaning)

    @cached_property
    def no_cells(self) -> str:
        """The sentence for the regions that are too small for the grid."""
        small = [one for one in self.regions if one and not self.holds_cells(one)]
        spacing = min(region.sufficient_spacing() for region in small)
        return (
            "{} holds no cell's centre, so its statistics are NaN. "
            f"A spacing of {spacing:g} degrees would do."
        )

    def statistics(
        self, data: xr.DataArray, inside: np.ndarray, weights: Array, lat: Array, lon: Array
    ) -> dict[str, float]:
        values = data.to_numpy()[inside].astype(float)
        row = dict.fromkeys(self.descriptions(), np.nan)
        whole, counted = weights.sum(), np.isfinite(values) & (weights > 0)
        values, weights = values[counted], weights[counted]
        marks = marks_of(data).to_numpy()[inside][counted]
        if whole:
            shares = {"with_value": np.ones(values.shape, bool)}
            shares |= {word: marks == number for number, word in enumerate(MARKS)}
            if self.threshold is not None:
                verdicts = self.meaning.verdicts(values, marks, self.threshold)
                shares["meeting"], shares["undecided"] = verdicts
            for key in (key for key in shares if f"share_{key}" in row):
                row[f"share_{key}"] = 100 * weights[shares[key]].sum() / whole
        if values.size:
            measure = partial(self.measures, weights=weights)
            found = measure(values)
            row |= dict(zip(self.statistic_names, found, strict=True))
            if marks.any():
                own = marks_of_statistic(measure, values, marks, found)
                row |= {n + MARKS_SUFFIX: m for n, m in zip(self.statistic_names, own, strict=True)}
            ordered = self.meaning.past_bounds(values, marks)
            worst = ordered.argmin() if self.meaning.higher_is_better else ordered.argmax()
            row |= {"worst_lat": lat[counted][worst], "worst_lon": lon[counted][worst]}
        return row

    @property
    def statistic_names(self) -> list[str]:
        return ["mean", "minimum", "maximum", *map(percentile_name, self.percentiles)]

    def measures(self, values: Array, weights: Array) -> Array:
        """The statistics of `statistic_names`, in that order."""
        ranks = np.percentile(values, self.percentiles, weights=weights, method="inverted_cdf")
        return np.array([np.average(values, weights=weights), values.min(), values.max(), *ranks])

    def extents(self) -> dict[str, tuple[str, str]]:
        return {"area": ("area of the region's cells", "km2")}

    def descriptions(self) -> dict[str, dict[str, str]]:
        subject, units = labels.name_text(self.values).lower(), self.meaning.units or "1"
        found = {key: (f"{key} of the {subject}", units) for key in ("mean", "minimum", "maximum")}
        found |= {
            percentile_name(p): (f"percentile {p:g} of the {subject}", units)
            for p in self.percentiles
        }
        found["worst_lat"] = ("latitude of the worst place", "degree")
        found["worst_lon"] = ("longitude of the worst place", "degree")
        if self.threshold is not None:
            side = "at least" if self.meaning.higher_is_better else "at most"
            found["share_meeting"] = (f"share with {subject} of {side} {self.threshold:.10g}", "%")
        found["share_with_value"] = ("share that has a value", "%")
        found |= self.extents()
        if self.meaning.has_bounds:
            for kind in MARKS[1:3]:
                words = kind.replace("_", " ")
                found[f"share_{kind}"] = (f"share whose value is only a bound: {words}", "%")
            if self.meaning.bound_marks:
                found["share_uncertain"] = ("share whose value rests on bounds of both kinds", "%")
            if self.threshold is not None:
                found["share_undecided"] = ("share with a bound that may meet it or not", "%")
        higher = ["share_meeting", *(self.statistic_names * self.meaning.higher_is_better)]
        return {
            key: Meaning(text, units, "higher" if key in higher else "lower").attrs
            for key, (text, units) in found.items()
        }


class RouteStudy(Study):
    """Each point of a track stands for half of the way to each of its neighbours."""

    def lay_out(self, values: xr.DataArray, weights: Any) -> None:
        [along] = self.frame.dims
        self.spans = {"length": halves(values["distance"].to_numpy())}
        if is_time(values[along]):
            self.spans["duration"] = halves(
                (values[along] - values[along][0]).to_numpy() / np.timedelta64(1, "h")
            )
        allowed = ["time", "distance"][-len(self.spans) :]
        self.weighting = allowed[0] if weights is None else weights
        if not isinstance(self.weighting, str) or self.weighting not in allowed:
            raise InputError(f"On this track, weights must be {' or '.join(map(repr, allowed))}.")
        self.values = values.transpose(..., along)

    def extents(self) -> dict[str, tuple[str, str]]:
        units = {"length": "km", "duration": "h"}
        return {name: (f"{name} of the route in the region", units[name]) for name in self.spans}

    def of_region(self, values: xr.DataArray, region: Region | None) -> list[dict[str, float]]:
        lat, lon = (values[name].to_numpy() for name in (self.frame.y, self.frame.x))
        inside = region.contains(lat, lon) if region else np.isfinite(lat)
        if region and not inside.any():
            self.remark("No point of the track is in {}, so its statistics are NaN.", region)
        weights = self.spans["duration" if self.weighting == "time" else "length"][inside]
        extents = {name: spans[inside].sum() for name, spans in self.spans.items()}
        return [
            self.statistics(
                load(values.isel(indexer)), inside, weights, lat[inside], wrap(lon[inside])
            )
            | extents
            for indexer in labels.slices(values, self.frame.dims)
        ]


class SceneStudy(Study):
    """Each pixel of a scene stands for the ground between it and its neighbours."""

    def lay_out(self, values: xr.DataArray, weights: Any) -> None:
        if weights is not None:
            raise InputError(
                f"weights are for a grid, but this is {SCENE}. It is weighted by area."
            )
        self.weighting, self.values = "area", values.transpose(..., *self.frame.dims)

    def of_region(self, values: xr.DataArray, region: Region | None) -> list[dict[str, float]]:
        lat, lon = pixel_positions(values, self.frame)
        inside = np.isfinite(lat + lon)
        if region:
            inside[inside] = region.contains(lat[inside], lon[inside])
        areas = pixel_areas(lat, lon)[inside]
        if region and not inside.any():
            self.remark("No pixel of the scene is in {}, so its statistics are NaN.", region)
        elif region and (region.area - outline_of(lat, lon)).area > 0.01 * region.area.area:
            self.remark("{} reaches beyond the scene; only the part on it is summarized.", region)
        place = (lat[inside], wrap(lon[inside]))
        return [
            self.statistics(load(values.isel(indexer)), inside, areas, *place)
            | {"area": areas.sum()}
            for indexer in labels.slices(values, self.frame.dims)
        ]


def halves(positions: Array) -> Array:
    steps = np.abs(np.diff(positions))
    return (np.append(0, steps) + np.append(steps, 0)) / 2


def study_of(values: xr.DataArray) -> type[Study]:
    return RouteStudy if track_dim(values) else SceneStudy if is_scene(values) else Study


def percentile_name(percentile: float) -> str:
    return f"p{percentile:g}".replace(".", "_")
