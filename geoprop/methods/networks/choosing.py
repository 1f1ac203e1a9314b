"""From each candidate's statistics to the best network among them, lazily."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from geoprop import limits
from geoprop.engine.call import Call
from geoprop.engine.layout import Layout
from geoprop.errors import InputError, suggestion
from geoprop.marks import MARKS_SUFFIX
from geoprop.methods.networks.cloud_record import read_record, shared_cells, weather_cells
from geoprop.methods.networks.joining import (
    Notes,
    Variables,
    finished,
    joined_marks,
    percent_of_time,
    shared_number,
    spares_among,
)
from geoprop.methods.networks.members import MEMBER, Members, in_a_row
from geoprop.methods.networks.models import Cloud, Rain, best_subset
from geoprop.numerics import Array, Index, Mask
from geoprop.readers.headings import Term, resembles
from geoprop.readers.tables import Heading
from geoprop.remarks import Remark
from geoprop.tables.choices import CHOSEN, switch_of
from geoprop.tables.columns import how_to_map, parameter_of

HINTS = "required mandatory fixed existing"  # words in the heading of such a column
PLACE = "place_"  # all the places in a row, with those outside the region


@dataclass(frozen=True)
class Choosing:
    """The task that chooses among the candidates, for one combination of the parameters."""

    notes: Notes
    required: Mask
    positions: Index  # of the candidates, among all the places
    size: int  # of all the places

    def usable(self, is_blank: Mask, count: int) -> Index | None:
        """Return the candidates that have a value, or None if no network can be made of them."""
        if (is_blank & self.required).any() or (~is_blank).sum() < count:
            self.notes.has_blanks(is_blank, "That leaves no choice, so the results are NaN.")
            return None
        self.notes.has_blanks(is_blank, "Such a site is not chosen.")
        return np.flatnonzero(~is_blank)

    def flags(self, usable: Index | None = None, picked: Sequence[int] = ()) -> Array:
        chosen = np.full(self.size, np.nan)
        if usable is not None:
            chosen[self.positions[usable]] = np.isin(np.arange(usable.size), picked)
        return chosen

    def in_rain(self, lat: Array, lon: Array, *inputs: Any) -> tuple[Any, ...]:
        wet, faded, marks, count, spares = inputs
        if (usable := self.usable(np.isnan(wet), count)) is None:
            return self.flags(), np.nan, np.nan
        if marks[usable].any():
            text = "Some candidates' outages are only bounds, so other sites may be better."
            self.notes.say("bounds", text)
        rain = Rain(lat, lon, np.array([wet, faded]))[usable]
        picked = best_subset(rain, np.flatnonzero(self.required[usable]).tolist(), count, spares)
        return self.flags(usable, picked), *self.notes.percentages(rain[picked].estimates(spares))

    def under_cloud(self, cells: list[Any], weights: Array, *inputs: Any) -> tuple[Any, ...]:
        cover, count, spares = inputs
        if (usable := self.usable(np.isnan(cover).all(axis=0), count)) is None:
            return self.flags(), np.nan, np.nan
        steps = np.flatnonzero(~np.isnan(cover)[:, usable].any(axis=1) & (weights > 0))
        self.notes.on_gaps(1 - weights[steps].sum() / weights.sum())
        if not steps.size:
            return self.flags(), np.nan, np.nan
        cloud = Cloud(cover[np.ix_(steps, usable)], weights[steps] / weights[steps].sum())
        picked = best_subset(cloud, np.flatnonzero(self.required[usable]).tolist(), count, spares)
        own = ([one[site] for site in usable[picked]] for one in (cells, self.notes.labels))
        self.notes.say("cells", shared_cells(*own))
        return self.flags(usable, picked), 100 * cloud[picked].outage(spares), 0.0


def required_sites(members: Members) -> Mask:
    """Return which candidates are fixed in advance, by their column or by name."""
    call, labels = members.call, members.labels
    assert call.places
    names = call.settings.get("required", ())
    if len(names) == 1 and names[0] not in labels:  # as the command gives them
        names = [name.strip() for name in names[0].split(",")]
    for name in (name for name in names if labels.count(name) != 1):
        hint = suggestion(name, set(labels) - {name})
        raise InputError(f"required has {name!r}, which names no single candidate. {hint}".strip())
    column = switch_of(call.places.source, "required")
    for key in call.places.columns if column is None else ():
        heading = Heading.parse(key)
        if not parameter_of(heading) and resembles(heading, Term("required", "1", hints=HINTS)):
            text = f"The sites' column {key!r} looks like required, but is not used."
            call.remarks.append(Remark(f"{text} {how_to_map(key, 'required')}"))
    return np.isin(labels, names) | (False if column is None else members.column(column))


def choose(call: Call, layout: Layout, results: Variables) -> tuple[Layout, Variables]:
    """Return which of the places make the best network, and its outage."""
    members = Members.of(call, layout, results, limits.CANDIDATES)
    count, required, own = (
        shared_number(layout, "count"),
        required_sites(members),
        members.statistics,
    )
    fewest, most = int(count.min()), int(count.max())
    if most > required.size or fewest < required.sum():
        raise InputError(
            f"count is {most if most > required.size else fewest}, but there are {required.size} "
            f"candidates, of which {required.sum()} are required."
        )
    limits.CHOSEN_SITES.check(most, "count")
    spares, notes = spares_among(layout, fewest), Notes.on(members, required)
    sizes = {dim: layout.sizes[dim] for dim in layout.place_dims}
    choosing = Choosing(notes, required, members.positions, math.prod(sizes.values()))
    attrs: dict[str, str] = {}
    if "cover" in own:
        weights, attrs = read_record(members)
        limits.CLOUD_VALUES.check(weights.size * required.size, "cloud_cover at the candidates")
        task = partial(choosing.under_cloud, weather_cells(members), weights.values)
        inputs, core = (
            [own["cover"].chunk(dict.fromkeys(weights.dims, -1))],
            [*weights.dims, MEMBER],
        )
        site_outage = percent_of_time(results["cover"], weights)
    else:
        task, core = partial(choosing.in_rain, *members.places), [MEMBER]
        inputs = [own["wet"], own["faded"], own.get("marks", xr.zeros_like(own["wet"]))]
        site_outage = results["site_outage"]
    chosen, outage, error = xr.apply_ufunc(
        task,
        *inputs,
        count,
        spares,
        input_core_dims=[*[core] * len(inputs), [], []],
        output_core_dims=[[PLACE], [], []],
        vectorize=True,
        dask="parallelized",
        output_dtypes=[float] * 3,
        dask_gufunc_kwargs={"output_sizes": {PLACE: choosing.size}},
    )
    chosen = chosen.unstack({PLACE: sizes})
    found = {CHOSEN: chosen, "network_outage": outage, "network_outage_error": error}
    if "marks" in own:
        marks = in_a_row(results["marks"] * chosen, layout)
        found["network_outage" + MARKS_SUFFIX] = joined_marks(marks)
    return layout, finished(call, results, found | {"site_outage": site_outage}, notes, attrs)
