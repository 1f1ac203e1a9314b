"""From each site's statistics to the network's, lazily: the sequels of the three methods."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import xarray as xr
from dask.base import tokenize

from geoprop import limits
from geoprop.engine.call import Call
from geoprop.engine.layout import Layout
from geoprop.engine.run_checks import LateRemarks
from geoprop.errors import InputError, listed, suggestion
from geoprop.marks import MARKS_SUFFIX
from geoprop.meaning import AT_LEAST, AT_MOST, UNCERTAIN
from geoprop.methods.networks.cloud_record import read_record, shared_cells, weather_cells
from geoprop.methods.networks.members import FORMS, MEMBER, Members, existing_network, in_a_row
from geoprop.methods.networks.models import AddedSpare, Cloud, Rain, best_subset, mean_and_error
from geoprop.numerics import Array, Index, Mask
from geoprop.numerics.coincidence import independent_counts
from geoprop.remarks import Remark
from geoprop.tables.choices import CHOSEN, switch_of

Variables = dict[str, xr.Variable]

LARGE_ERROR = 0.05  # of the outage
CELLS_TO_A_TASK = 2**12
PLACE = "place_"


@dataclass(frozen=True)
class Notes:
    """What the tasks of one call say of its sites, once they have their values."""

    remarks: LateRemarks
    labels: tuple[str, ...]

    @classmethod
    def on(cls, members: Members, *more: Any) -> "Notes":
        token = tokenize(members.call.method.name, members.statistics, members.labels, more)
        return cls(LateRemarks.open(token, dict), tuple(members.labels))

    def say(self, subject: str, text: str) -> None:
        self.remarks.report({subject: text} if text else {})

    def has_blanks(self, is_blank: Mask, outcome: str = "The network's outage is NaN.") -> bool:
        if names := listed(np.array(self.labels)[is_blank]):
            cause = "as where an input is NaN or the satellite is below the horizon"
            self.say("blanks", f"There is no value at {names}, {cause}. {outcome}")
        return bool(names)

    def on_gaps(self, lacking: float) -> None:
        if lacking > 0:
            text = f"{100 * lacking:.3g} % of the time is left out, as cloud_cover has gaps (NaN)."
            self.say("gaps", text)

    def percentages(self, estimates: Array) -> tuple[Array, Array]:
        """Return the outage and its standard error [%], with a remark if that is large."""
        outage, error = mean_and_error(100 * estimates)
        is_exact = np.ptp(estimates, axis=-1) == 0  # which rounding in the mean would hide
        if (error > LARGE_ERROR * outage).any():
            text = f"The standard error of a sampled outage is over {100 * LARGE_ERROR:g} % of it"
            self.say("error", f"{text}, as for very rare outages of sites that are close together.")
        return np.where(is_exact, 100 * estimates[..., 0], outage), np.where(is_exact, 0, error)


def each_case(
    function: Callable[..., Any], inputs: Sequence[xr.Variable], core: Sequence[Any], outputs: int
) -> list[xr.Variable]:
    """Return a function's numbers for each combination of the dimensions that are not `core`."""
    dims = [[dim for dim in core if dim in one.dims] for one in inputs]
    results = xr.apply_ufunc(
        function,
        *(one.chunk(dict.fromkeys(own, -1)) for one, own in zip(inputs, dims, strict=True)),
        input_core_dims=dims,
        output_core_dims=[[]] * outputs,
        vectorize=True,
        dask="parallelized",
        output_dtypes=[float] * outputs,
    )
    return list(results) if outputs > 1 else [results]


def shared_number(layout: Layout, name: str) -> xr.Variable:
    """Return a whole number, or a list of them, that holds for all of the network."""
    if set((values := layout.variables[name]).dims) - {name}:
        raise InputError(f"{name} must be a number or a list, and no column: the sites share it.")
    return xr.Variable(values.dims, np.rint(values.values).astype(int))


def spares_among(layout: Layout, sites: int) -> xr.Variable:
    if (most := int((spares := shared_number(layout, "spares")).max())) >= sites:
        raise InputError(
            f"spares is {most}, but must be below the network's number of sites, which is {sites}."
        )
    return spares


def joined_marks(marks: xr.Variable) -> xr.Variable:
    """Return the marks of a network's outage, which rises with that of each of its sites."""
    known = marks.fillna(0).astype("int8")
    return sum(bit * ((known & bit) > 0).any(MEMBER) for bit in (AT_LEAST, AT_MOST))  # type: ignore[return-value]


def finished(
    call: Call, results: Variables, found: Variables, notes: Notes, attrs: Mapping[str, str]
) -> Variables:
    """Return the network's variables and each site's own outage, in the call's order of axes."""
    assert call.places
    for name in set(FORMS) & set(call.places.columns) - set(call.arrays):
        if set(FORMS) & set(call.from_columns):
            call.remarks.append(Remark(f"The sites' column {name!r} is not used."))
    if "marks" in results:
        found["site_outage" + MARKS_SUFFIX] = results["marks"]
    order, encoding = next(iter(results.values())).dims, {"remarks": [notes.remarks]}
    ordered = (one.transpose(*order, missing_dims="ignore") for one in found.values())
    return {
        name: xr.Variable(one.dims, one.data, attrs, encoding)
        for name, one in zip(found, ordered, strict=True)
    }


def percent_of_time(values: xr.Variable, weights: xr.Variable) -> xr.Variable:
    """Return the mean [%] over the steps that have a value, a chunk at a time."""
    known = (values.notnull() * weights).sum(weights.dims)
    return 100 * (values.fillna(0) * weights).sum(weights.dims) / known.where(known > 0)


# The outage of a network


def outage_in_rain(
    notes: Notes, lat: Array, lon: Array, wet: Array, faded: Array, spares: int
) -> tuple[Array, Array]:
    if notes.has_blanks(np.isnan(wet)):
        return np.array(np.nan), np.array(np.nan)
    return notes.percentages(Rain(lat, lon, np.array([wet, faded])).estimates(int(spares)))


def in_rain(members: Members, spares: xr.Variable, notes: Notes) -> Variables:
    own, (lat, lon) = members.statistics, members.places
    task = partial(outage_in_rain, notes, lat, lon)
    outage, error = each_case(task, [own["wet"], own["faded"], spares], [MEMBER], 2)
    marks = {"network_outage" + MARKS_SUFFIX: joined_marks(own["marks"])} if "marks" in own else {}
    return {"network_outage": outage, "network_outage_error": error, **marks}


def cloudy_sites(members: Members, spares: xr.Variable) -> tuple[xr.Variable, xr.Variable]:
    """Return, for each step, the chances that just one site too many is out, and that more are."""
    return xr.apply_ufunc(
        independent_counts,
        members.statistics["cover"],
        spares + 1,
        input_core_dims=[[MEMBER], []],
        output_core_dims=[[], []],
        dask="parallelized",
        output_dtypes=[float, float],
    )


def with_gaps_noted(notes: Notes, outage: float, lacking: float, own: Array) -> float:
    if not notes.has_blanks(np.isnan(own)):
        notes.on_gaps(lacking / 100)
    return outage


def under_cloud(
    members: Members, short: xr.Variable, weights: xr.Variable, notes: Notes
) -> Variables:
    """Return the network's outage, from its chance of being `short` of sites at each step."""
    if text := shared_cells(weather_cells(members), members.labels):
        members.call.remarks.append(Remark(text))
    series = (short, short.isnull(), members.statistics["cover"])
    means = [percent_of_time(one, weights) for one in series]
    [outage] = each_case(partial(with_gaps_noted, notes), means, [MEMBER], 1)
    return {"network_outage": outage, "network_outage_error": 0 * outage}


def join(call: Call, layout: Layout, results: Variables) -> tuple[Layout, Variables]:
    """Return the outage of the network that the places make, or that the chosen ones do."""
    assert call.places
    chosen = switch_of(call.places.source, CHOSEN)
    members = Members.of(call, layout, results, limits.NETWORK_SITES, chosen)
    if chosen is not None:  # so that the result shows its sites, and a rerun has them
        layout = dataclasses.replace(layout, coords={CHOSEN: chosen.astype("int8")} | layout.coords)
    spares, notes = spares_among(layout, members.positions.size), Notes.on(members)
    if "cover" not in results:
        found = in_rain(members, spares, notes) | {"site_outage": results["site_outage"]}
        return layout, finished(call, results, found, notes, {})
    (weights, attrs), (just, more) = read_record(members), cloudy_sites(members, spares)
    found = under_cloud(members, just + more, weights, notes)
    found["site_outage"] = percent_of_time(results["cover"], weights)
    return layout, finished(call, results, found, notes, attrs)


# The best sites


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


# One more site


@lru_cache(maxsize=8)
def sampled(network: tuple[tuple[float, ...], ...], spares: int) -> AddedSpare:
    """Return a network's draws. Cached, since each chunk of a map needs the same ones."""
    lat, lon, *own = np.array(network)
    return AddedSpare(Rain(lat, lon, np.array(own)), spares)


def added_in_rain(notes: Notes, places: list[Array], *inputs: Array) -> tuple[Array, Array]:
    """Return the outage and its error with each cell added. The network's inputs come last."""
    wet, faded, lat, lon, *network, spares = inputs
    found, known = np.full((2, *wet.shape), np.nan), ~np.isnan(wet)
    if known.any() and not np.isnan(network).any():
        added = sampled(tuple(tuple(row) for row in (*places, *network)), int(spares))
        cells = Rain(lat[known], lon[known], np.array([wet[known], faded[known]]))
        found[:, known] = notes.percentages(added.estimates(cells))
    return found[0], found[1]


def each_chunk(task: Callable[..., Any], place_axes: int, *inputs: Array) -> tuple[Array, Array]:
    """Return a task's two results for each combination of the axes that lead the places'."""
    *cells, wet, faded, spares = inputs
    shape = np.broadcast_shapes(*(one.shape for one in cells))
    found, others = np.empty((2, *shape)), shape[: len(shape) - place_axes]
    cells = [np.broadcast_to(one, shape) for one in cells]
    network = [np.broadcast_to(one, (*shape, one.shape[-1])) for one in (wet, faded)]
    for case in np.ndindex(others):
        first = (*case, *[0] * place_axes)
        own = [one[first] for one in (*network, np.broadcast_to(spares, shape))]
        found[:, *case] = task(*(one[case] for one in cells), *own)
    return found[0], found[1]


def with_own_gaps_noted(notes: Notes, outage: Array, has_gaps: Mask) -> Array:
    if (has_gaps & ~np.isnan(outage)).any():
        text = (
            "cloud_cover has gaps (NaN) at some added sites, whose outage leaves those steps out."
        )
        notes.say("own gaps", text)
    return outage


def add_site(call: Call, layout: Layout, results: Variables) -> tuple[Layout, Variables]:
    """Return the outage of the call's network with each place as one more site and spare."""
    assert call.places
    network = existing_network(call, layout)
    spares, notes = spares_among(layout, network.positions.size), Notes.on(network, results)
    attrs: dict[str, str] = {}
    if "cover" in results:
        known, cover = len(network.call.remarks), results["cover"]
        (weights, attrs), (just, more) = read_record(network), cloudy_sites(network, spares)
        if weights.dims[0] not in cover.dims:
            raise InputError("cloud_cover must be a series at the added sites too.")
        found = under_cloud(network, just + more, weights, notes)
        call.remarks += network.call.remarks[known:]
        if not call.places.frame.is_grid:  # a map always has such cells
            own = Members.of(call, layout, {}, limits.SITE_ROWS)
            taken = dict(zip(weather_cells(network), network.labels, strict=True))
            near = {c: n for c, n in zip(weather_cells(own), own.labels, strict=True) if c in taken}
            text = shared_cells([*taken, *near], [*taken.values(), *near.values()])
            call.remarks += [Remark(text)] * bool(text)
        outage = xr.apply_ufunc(
            partial(with_own_gaps_noted, notes),
            percent_of_time(cover * just + more, weights),
            (cover.isnull() & just.notnull()).any(weights.dims),
            dask="parallelized",
            output_dtypes=[float],
        )
        error, site_outage = 0 * outage, percent_of_time(cover, weights)
    else:
        found, site_outage = in_rain(network, spares, notes), results["site_outage"]
        axes = len(layout.place_dims)
        side = max(round(CELLS_TO_A_TASK ** (1 / max(axes, 1))), 1)
        cells = [results["wet"], results["faded"], *(layout.variables[n] for n in ("lat", "lon"))]
        cells = [one.chunk({d: side for d in layout.place_dims if d in one.dims}) for one in cells]

        outage, error = xr.apply_ufunc(
            partial(each_chunk, partial(added_in_rain, notes, network.places), axes),
            *cells,
            network.statistics["wet"],
            network.statistics["faded"],
            spares,
            input_core_dims=[[]] * 4 + [[MEMBER]] * 2 + [[]],
            output_core_dims=[[], []],
            dask="parallelized",
            output_dtypes=[float, float],
        )
    found = {
        "added_site_outage": outage,
        "added_site_outage_error": error,
        "improvement": found["network_outage"] / outage.where(outage > 0),
        "site_outage": site_outage,
        **found,
    }
    theirs = found.get("network_outage" + MARKS_SUFFIX)
    if theirs is not None or "marks" in results:
        blank = xr.zeros_like(outage, "int8")
        mine = results["marks"].fillna(0).astype("int8") if "marks" in results else blank
        theirs = blank if theirs is None else blank | theirs
        found["added_site_outage" + MARKS_SUFFIX] = mine | theirs
        # The ratio falls as the added site's outage rises, but may go either way with the others'.
        turned = AT_MOST * ((mine & AT_LEAST) > 0) + AT_LEAST * ((mine & AT_MOST) > 0)
        found["improvement" + MARKS_SUFFIX] = turned | UNCERTAIN * (theirs > 0)
    return layout, finished(call, results, found, notes, attrs)
