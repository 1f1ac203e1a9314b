"""Statistics of a map over regions."""

from __future__ import annotations  # keeps the signature in `help` short

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import shapely
import xarray as xr

from geoprop.errors import InputError, warn
from geoprop.geometry.frames import ascending, cell_edges, is_time, require_frame, wrap
from geoprop.geometry.polygons import area_in_lon_lat, cut_at_antimeridian
from geoprop.geometry.regions import Region, RegionSpec, read_regions
from geoprop.geometry.tracks import track_dim
from geoprop.numerics import Array
from geoprop.readers.gridded import open_described_field
from geoprop.results import labels
from geoprop.results.bounds import bounds_of
from geoprop.results.streaming import lazily, load, load_if_small
from geoprop.results.weights import Weights, cell_areas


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
        A result on a grid or a track: its first variable, unless one is named.
    regions
        Countries, a vector file (a region for each feature, named by `name_field`), shapes, or a
        mapping of names to those. A cell counts if its centre is inside. The default is the grid.
    threshold
        Adds `share_meeting`: the percentage that is at least as good. NaN cells do not meet it.
    weights
        A raster, or its file, of amounts per pixel; or per area, if its units say so ("km-2").
        On a track it is "time", which is the default if there are times, or "distance".
    better
        Which way is better, for the worst place and the threshold. Results know this themselves.

    Returns
    -------
    Along "region" and the result's other dimensions: `mean`, `minimum`, `maximum`, a variable
    such as `p95` for each percentile, `worst_lat`, `worst_lon`, `share_with_value` and `area`.
    An availability also has `share_at_least` and `share_at_most`, where it is only a bound.
    A track has its `length` and `duration` in place of the area.

    Examples
    --------
    >>> heights = gp.rain_height(gp.grid(region="Kenya", spacing=0.5))
    >>> gp.summarize(heights, "Kenya")["mean"].values.round(1)
    array([4.9])
    """
    values = labels.main_variable(labels.as_dataset(data), variable)
    return study_of(values)(
        values, regions, threshold, weights, percentiles, better, name_field
    ).compute()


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
        self.higher_is_better = better == "higher" if better else labels.higher_is_better(values)
        self.threshold = None if threshold is None else labels.number("threshold", threshold)
        self.percentiles = labels.rising_numbers("percentiles", percentiles)
        if not 0 <= self.percentiles[0] <= self.percentiles[-1] <= 100:
            raise InputError(f"percentiles is {percentiles!r}, but each must be from 0 to 100.")
        self.regions: Sequence[Region | None] = (
            [None] if regions is None else read_regions(regions, name_field)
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
        flag = values.attrs.get("bound_flag")
        values = values.drop_vars([n for n, c in values.coords.items() if c.ndim > 1 and n != flag])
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
            cells = np.reshape(
                [[row[key] for row in rows] for rows in table], (-1, *values.shape[: len(others)])
            )
            summary[key] = (("region", *others), cells, attrs | {"precision": "double"})
        kept = {
            k: v for k, v in values.attrs.items() if k in ("parameters", "references", "edition")
        }
        summary.attrs = {"title": f"Summary of {values.name}", **kept}
        summary.attrs["weighting"] = self.weighting
        summary.attrs |= labels.validity(labels.as_dataset(self.values))
        summary.encoding["sources"] = self.sources
        return summary

    def of_region(self, values: xr.DataArray, region: Region | None) -> list[dict[str, float]]:
        if region and not self.holds_cells(region):
            warn(
                f"{region.name} holds no cell's centre, so its statistics are NaN. "
                f"A spacing of {region.sufficient_spacing():g} degrees would do."
            )
            blank = dict.fromkeys(self.descriptions(), np.nan) | {"area": 0.0}
            return [blank for _ in labels.slices(values, self.frame.dims)]
        rows, columns, lat, lon, inside = self.cells(region)
        if region and (region.area - self.extent).area > 0.01 * region.area.area:
            warn(f"{region.name} reaches beyond the grid; only the part on it is summarized.")
        edges = (
            self.y_edges[rows.start : rows.stop + 1],
            self.x_edges[columns.start : columns.stop + 1],
        )
        areas = cell_areas(self.frame, *edges)[inside]
        weights = self.weights.in_cells(self.frame, *edges)[inside] if self.weights else areas
        if self.weights and not weights.any():
            warn(f"weights is zero or missing all over {region.name if region else 'the grid'}.")
        window, place = load_if_small(values[..., rows, columns]), (lat[inside], wrap(lon[inside]))
        return [
            self.statistics(load(window.isel(indexer)), inside, weights, *place)
            | {"area": areas.sum()}
            for indexer in labels.slices(window, self.frame.dims)
        ]

    def statistics(
        self, data: xr.DataArray, inside: np.ndarray, weights: Array, lat: Array, lon: Array
    ) -> dict[str, float]:
        values = data.to_numpy()[inside].astype(float)
        row = dict.fromkeys(self.descriptions(), np.nan)
        whole, counted = weights.sum(), np.isfinite(values) & (weights > 0)
        values, weights = values[counted], weights[counted]
        if whole:
            row["share_with_value"] = 100 * weights.sum() / whole
            for bound in bounds_of(self.values):
                marked = bound.holds(bound.witness(data).to_numpy()[inside][counted])
                row[f"share_{bound.name}"] = 100 * weights[marked].sum() / whole
            if self.threshold is not None:
                meets = (
                    values >= self.threshold if self.higher_is_better else values <= self.threshold
                )
                row["share_meeting"] = 100 * weights[meets].sum() / whole
        if values.size:
            worst = values.argmin() if self.higher_is_better else values.argmax()
            ranks = np.percentile(values, self.percentiles, weights=weights, method="inverted_cdf")
            row |= dict(zip(map(percentile_name, self.percentiles), ranks, strict=True))
            row |= {
                "mean": np.average(values, weights=weights),
                "minimum": values.min(),
                "maximum": values.max(),
            }
            row |= {"worst_lat": lat[counted][worst], "worst_lon": lon[counted][worst]}
        return row

    def extents(self) -> dict[str, tuple[str, str]]:
        return {"area": ("area of the region's cells", "km2")}

    def descriptions(self) -> dict[str, dict[str, str]]:
        subject, units = labels.name_text(self.values).lower(), self.values.attrs.get("units", "1")
        found = {key: (f"{key} of the {subject}", units) for key in ("mean", "minimum", "maximum")}
        found |= {
            percentile_name(p): (f"percentile {p:g} of the {subject}", units)
            for p in self.percentiles
        }
        found["worst_lat"] = ("latitude of the worst place", "degree")
        found["worst_lon"] = ("longitude of the worst place", "degree")
        if self.threshold is not None:
            side = "at least" if self.higher_is_better else "at most"
            found["share_meeting"] = (f"share with {subject} of {side} {self.threshold:.10g}", "%")
        found["share_with_value"] = ("share that has a value", "%")
        found |= self.extents()
        for bound in bounds_of(self.values):
            words = bound.name.replace("_", " ")
            found[f"share_{bound.name}"] = (f"share whose value is only a bound: {words}", "%")
        return {key: {"long_name": text, "units": units} for key, (text, units) in found.items()}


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
            warn(f"No point of the track is in {region.name}, so its statistics are NaN.")
        weights = self.spans["duration" if self.weighting == "time" else "length"][inside]
        extents = {name: spans[inside].sum() for name, spans in self.spans.items()}
        return [
            self.statistics(
                load(values.isel(indexer)),
                inside,
                weights,
                lat[inside],
                wrap(lon[inside]),
            )
            | extents
            for indexer in labels.slices(values, self.frame.dims)
        ]


def halves(positions: Array) -> Array:
    steps = np.abs(np.diff(positions))
    return (np.append(0, steps) + np.append(steps, 0)) / 2


def study_of(values: xr.DataArray) -> type[Study]:
    return RouteStudy if track_dim(values) else Study


def percentile_name(percentile: float) -> str:
    return f"p{percentile:g}".replace(".", "_")
