"""The outage of a network with each place as one more site, lazily."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np
import xarray as xr

from geoprop import limits
from geoprop.engine.call import Call
from geoprop.engine.layout import Layout
from geoprop.marks import MARKS_SUFFIX, as_marks, opposite
from geoprop.meaning import UNCERTAIN
from geoprop.methods.networks.cloud_record import read_record, shared_cells, weather_cells
from geoprop.methods.networks.joining import (
    Notes,
    Variables,
    cloudy_sites,
    finished,
    in_rain,
    percent_of_time,
    spares_among,
    under_cloud,
)
from geoprop.methods.networks.members import MEMBER, Members, existing_network
from geoprop.methods.networks.models import AddedSpare, Rain
from geoprop.numerics import Array, Mask
from geoprop.remarks import Remark

CELLS_TO_A_TASK = 2**12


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


def cloud_map(
    call: Call, layout: Layout, network: Members, cover: xr.Variable, notes: Notes
) -> tuple[Variables, dict[str, str]]:
    """Return the outages under cloud, with and without each place, and their attributes."""
    assert call.places
    known, spares = len(network.call.remarks), spares_among(layout, network.positions.size)
    (weights, attrs), (just, more) = read_record(network), cloudy_sites(network, spares)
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
    found |= {"added_site_outage": outage, "added_site_outage_error": 0 * outage}
    return found | {"site_outage": percent_of_time(cover, weights)}, attrs


def rain_map(layout: Layout, network: Members, results: Variables, notes: Notes) -> Variables:
    """Return the outages in rain, with and without each place."""
    spares, axes = spares_among(layout, network.positions.size), len(layout.place_dims)
    side = round(CELLS_TO_A_TASK ** (1 / max(axes, 1)))
    cells = [results["wet"], results["faded"], *(layout.variables[n] for n in ("lat", "lon"))]
    outage, error = xr.apply_ufunc(
        partial(each_chunk, partial(added_in_rain, notes, network.places), axes),
        *(one.chunk({dim: side for dim in layout.place_dims if dim in one.dims}) for one in cells),
        network.statistics["wet"],
        network.statistics["faded"],
        spares,
        input_core_dims=[[]] * 4 + [[MEMBER]] * 2 + [[]],
        output_core_dims=[[], []],
        dask="parallelized",
        output_dtypes=[float, float],
    )
    found = {"added_site_outage": outage, "added_site_outage_error": error}
    return found | in_rain(network, spares, notes) | {"site_outage": results["site_outage"]}


def add_site(call: Call, layout: Layout, results: Variables) -> tuple[Layout, Variables]:
    """Return the outage of the call's network with each place as one more site and spare."""
    network = existing_network(call, layout)
    notes = Notes.on(network, results)
    if "cover" in results:
        found, attrs = cloud_map(call, layout, network, results["cover"], notes)
    else:
        found, attrs = rain_map(layout, network, results, notes), {}
    outage = found["added_site_outage"]
    found["improvement"] = found["network_outage"] / outage.where(outage > 0)
    theirs = found.get("network_outage" + MARKS_SUFFIX)
    if theirs is not None or "marks" in results:
        blank = xr.zeros_like(outage, "int8")
        mine = as_marks(results["marks"]) if "marks" in results else blank
        theirs = blank if theirs is None else blank | theirs
        found["added_site_outage" + MARKS_SUFFIX] = mine | theirs
        # The ratio falls as the added site's outage rises, but may go either way with the others'.
        turned = xr.apply_ufunc(opposite, mine, dask="parallelized")
        found["improvement" + MARKS_SUFFIX] = turned | UNCERTAIN * (theirs > 0)
    return layout, finished(call, results, found, notes, attrs)
