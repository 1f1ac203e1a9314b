"""Statistics of a map over regions."""

from __future__ import annotations  # keeps the signature in `help` short

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np
import xarray as xr

from geoprop.companions import HIDDEN, companion_names, hidden_cells
from geoprop.errors import InputError, listed, warn
from geoprop.geometry.regions import RegionSpec, numbered, read_regions
from geoprop.marks import (
    MARKS,
    MARKS_SUFFIX,
    marked,
    marks_of,
    marks_of_statistic,
    with_marks_apart,
)
from geoprop.meaning import AT_LEAST, AT_MOST, Meaning
from geoprop.numerics import Array, Index, Mask
from geoprop.results import labels
from geoprop.results.districts import REGION, with_shapes
from geoprop.results.streaming import load
from geoprop.results.studies import Group, Members, study_of
from geoprop.units import label

NO_SENSE = "A table does not say which way {} is better, so lower is taken. Give better= to say."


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
    """Statistics of a map, sites or a route in each region, weighted by area, people or time.

    Parameters
    ----------
    data, variable
        A result on a grid, a scene, sites or a track: its first variable, unless one is named.
    regions
        Countries, a vector file (a region for each feature, named by `name_field`), shapes, or a
        mapping of names to those. A cell's area counts where its centre is, and a weight where it
        lies itself. The default is the grid's own region, or else all the places.
    threshold
        Adds `share_meeting`: the percentage that is at least as good. NaN cells do not meet it.
        `share_undecided` is the percentage that is only a bound, and could lie on either side.
    weights
        A raster, or its file, of amounts per pixel; or per area, if its units say so ("km-2").
        Or amounts at points, such as `towns["population"]`, or {"file": ..., "variable": ...}.
        For a result at sites, it is the name of a column. It adds `weight_total`, and with a
        threshold `weight_meeting`. On a track it is "time", which is the default if there are
        times, or "distance".
    better
        Which way is better, for the worst place and the threshold. Results know this themselves.

    Returns
    -------
    Along "region" and the result's other dimensions: `mean`, `minimum`, `maximum`, a variable
    such as `p95` for each percentile, `worst_lat`, `worst_lon`, `share_with_value` and `area`.
    An availability also has `share_at_least` and `share_at_most`, where it is only a bound,
    and variables such as `mean_bound` say which statistics are bounds for that reason.
    A link that was given a `horizon` has `share_hidden`.
    A track has its `length` and `duration` in place of the area, and sites their `site_count`.
    The regions' shapes and their own fields are coordinates, so that `write` makes polygons of a
    summary, and `plot` a map.

    Examples
    --------
    >>> heights = gp.rain_height(gp.grid(region="Kenya", spacing=0.5))
    >>> gp.summarize(heights, "Kenya")["mean"].values.round(1)
    array([4.9])
    """
    values = labels.main_variable(labels.as_dataset(data), variable)
    summary = Summary(values, regions, threshold, weights, percentiles, better, name_field)
    return with_marks_apart(summary.compute())


class Summary:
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
        if better not in (None, "lower", "higher"):
            raise InputError(f'better is {better!r}, but must be "lower" or "higher".')
        self.meaning = replace(Meaning.of(values), better=better or Meaning.of(values).better)
        self.threshold = None if threshold is None else labels.number("threshold", threshold)
        self.percentiles = labels.rising_numbers("percentiles", percentiles)
        if not 0 <= self.percentiles[0] <= self.percentiles[-1] <= 100:
            raise InputError(f"percentiles is {percentiles!r}, but each must be from 0 to 100.")
        self.statistics = ["mean", "minimum", "maximum", *map(percentile_name, self.percentiles)]
        self.regions = None if regions is None else numbered(read_regions(regions, name_field))
        self.study = study_of(values, self.regions, weights)
        if not better and "better" not in values.attrs and values.encoding.get("is_column"):
            self.study.remarks[NO_SENSE] = [str(values.name)]
        self.sources = [path for region in self.regions or () for path in region.sources]
        self.sources += [*labels.sources_of(labels.as_dataset(values)), *self.study.sources]
        self.values = self.study.values
        self.others = self.values.dims[: self.values.ndim - len(self.study.frame.dims)]

    def blank(self) -> dict[str, Array]:
        """Return each variable and its marks, for regions with nothing in them."""
        shape = (len(self.study.regions), *self.values.shape[: len(self.others)])
        sums = [key for key in self.meanings if key in self.study.extents or "weight_" in key]
        marks = {key + MARKS_SUFFIX: np.zeros(shape) for key in self.statistics}
        return {
            key: np.full(shape, 0 if key in sums else np.nan, float) for key in self.meanings
        } | marks

    def compute(self) -> xr.Dataset:
        table = self.blank()
        for group in self.study.groups():
            for indexer in labels.slices(group.values, self.study.frame.dims):
                layer = load(group.values.isel(indexer))
                values, marks = layer.to_numpy().ravel(), marks_of(layer).to_numpy().ravel()
                hidden = hidden_cells(layer).ravel()
                for members in group.members:
                    for key, value in self.row(values, marks, hidden, group, members).items():
                        table[key][members.number, *indexer.values()] = value
        summary = self.dataset(table)
        earlier = labels.validity(labels.as_dataset(self.values)).values()
        remarks = self.study.remarks.items()
        if said := " ".join(re.sub("^the", "The", text.format(listed(n))) for text, n in remarks):
            warn(said)
        if earlier or said:
            summary.attrs["validity_warning"] = " ".join([*earlier, said]).strip()
        return summary

    def dataset(self, table: dict[str, Array]) -> xr.Dataset:
        """Return the summary that holds a table's numbers."""
        values, dims = self.values, (REGION, *self.others)
        names = [region.name for region in self.regions] if self.regions else ["all"]
        coords = {dim: values[dim].variable for dim in self.others}
        kept = {key: text for key, text in values.attrs.items() if key in ("references", "edition")}
        summary = xr.Dataset(coords={REGION: np.array(names, dtype=object), **coords})
        summary = summary.assign(
            {key: (dims, table[key], one.attrs | kept) for key, one in self.meanings.items()}
        )
        for key in self.statistics if self.meaning.has_bounds else ():
            summary = marked(summary, key, xr.Variable(dims, table[key + MARKS_SUFFIX]))
        if shapes := self.regions or list(filter(None, [self.study.whole])):
            summary = with_shapes(summary, shapes)
        kept |= Meaning(parameters=labels.conditions_of(values)).attrs
        summary.attrs = {"title": f"Summary of {values.name}", **kept}
        summary.attrs["weighting"] = self.study.weighting
        for encoding in (summary.encoding, *(summary.variables[k].encoding for k in self.meanings)):
            encoding["sources"] = self.sources
        return summary

    def row(
        self, values: Array, marks: Index, hidden: Mask, group: Group, members: Members
    ) -> dict[str, Any]:
        """Return one region's numbers, from the values and the marks of a slice of its group."""
        whole = members.weights.sum()
        counted = np.isfinite(values[members.places]) & (members.weights > 0)
        places, weights = members.places[counted], members.weights[counted]
        hidden = hidden[members.places]
        of_hidden = values[members.places[hidden][:1]]  # no place can be worse
        values, marks = values[places].astype(float), marks[places]
        kinds = {"with_value": np.ones(values.shape, bool)}
        kinds |= {word: marks == number for number, word in enumerate(MARKS)}
        if self.threshold is not None:
            verdicts = self.meaning.verdicts(values, marks, self.threshold)
            kinds["meeting"], kinds["undecided"] = verdicts
        row: dict[str, Any] = {"weight_total": whole, **members.extents}
        row["share_hidden"] = 100 * (members.weights[hidden].sum() / whole) if whole else np.nan
        for key, cells in kinds.items():
            row[f"weight_{key}"] = part = weights[cells].sum()
            row[f"share_{key}"] = 100 * (part / whole) if whole else np.nan
        row = {key: value for key, value in row.items() if key in self.meanings}
        if values.size:
            measure = partial(self.measures, weights=weights)
            row |= dict(zip(self.statistics, found := measure(values), strict=True))
            if marks.any():
                own = marks_of_statistic(measure, values, marks, found)
                own[np.isin(found, of_hidden)] &= (
                    AT_LEAST if self.meaning.higher_is_better else AT_MOST
                )
                row |= {n + MARKS_SUFFIX: m for n, m in zip(self.statistics, own, strict=True)}
            ordered = self.meaning.past_bounds(values, marks)
            worst = places[ordered.argmin() if self.meaning.higher_is_better else ordered.argmax()]
            row |= {"worst_lat": group.lat[worst], "worst_lon": group.lon[worst]}
        return row

    def measures(self, values: Array, weights: Array) -> Array:
        """Return the `statistics`, in their order."""
        ranks = np.percentile(values, self.percentiles, weights=weights, method="inverted_cdf")
        return np.array([np.average(values, weights=weights), values.min(), values.max(), *ranks])

    @cached_property
    def meanings(self) -> dict[str, Meaning]:
        """Return what each variable of the summary means, in their order."""
        own, counted, conditions = (
            self.meaning,
            self.study.counted,
            labels.conditions_of(self.values),
        )
        subject = labels.name_text(self.values)
        subject = subject[0].lower() + subject[1:] if subject[1:2].islower() else subject
        ranks = ["mean", "minimum", "maximum", *(f"percentile {p:g}" for p in self.percentiles)]
        statistic = Meaning(
            "", own.units or "1", own.better, True, parameters=conditions, percentile=own.percentile
        )
        found = {
            key: replace(statistic, long_name=f"{words} of the {subject}")
            for key, words in zip(self.statistics, ranks, strict=True)
        }

        def add(key: str, long_name: str, units: str, **more: Any) -> None:
            better = "higher" if key.endswith("_meeting") else "lower"
            found[key] = Meaning(
                long_name, units, better, True, parameters=conditions, percentile="none", **more
            )

        add("worst_lat", "latitude of the worst place", "degree")
        add("worst_lon", "longitude of the worst place", "degree")
        if self.threshold is not None:
            side = "at least" if own.higher_is_better else "at most"
            meeting = f"with {subject} of {side} {label(self.threshold, own.units.strip('%'))}"
            add("share_meeting", f"share of the {counted or self.study.weighting} {meeting}", "%")
        add("share_with_value", "share that has a value", "%")
        fixed = {"independent_of": (*conditions, *map(str, self.others))}
        for key, (long_name, units) in self.study.extents.items():
            add(key, long_name, units, **fixed)
        is_open = own.has_bounds and self.threshold is not None
        for kind in MARKS[1:3] if own.has_bounds else ():
            add(
                f"share_{kind}", f"share whose value is only a bound: {kind.replace('_', ' ')}", "%"
            )
        if own.bound_marks:
            add("share_uncertain", "share whose value rests on bounds of both kinds", "%")
        if is_open:
            add("share_undecided", "share with a bound that may meet it or not", "%")
        if counted:
            add("weight_total", f"{counted} in the region", "1", **fixed)
            if self.threshold is not None:
                add("weight_meeting", f"{counted} {meeting}", "1")
            if is_open:
                add("weight_undecided", f"{counted} with a bound that may meet it or not", "1")
        if companion_names(self.values, HIDDEN):
            add("share_hidden", "share from which the horizon hides the satellite", "%")
        return found


def led_by(summary: xr.Dataset, statistic: str | None) -> xr.Dataset:
    """Return a summary with one variable first, which is the one that maps and styles show."""
    if statistic is None:
        return summary
    return summary[list(dict.fromkeys([*labels.chosen(summary, statistic), *summary]))]


def percentile_name(percentile: float) -> str:
    return f"p{percentile:g}".replace(".", "_")
