"""From each site's statistics to the outage of their network, lazily."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from dask.base import tokenize

from geoprop import limits
from geoprop.engine.call import Call
from geoprop.engine.layout import Layout
from geoprop.engine.run_checks import LateRemarks
from geoprop.errors import InputError, listed
from geoprop.marks import MARKS_SUFFIX, as_marks
from geoprop.meaning import AT_LEAST, AT_MOST
from geoprop.methods.networks.cloud_record import read_record, shared_cells, weather_cells
from geoprop.methods.networks.members import FORMS, MEMBER, Members
from geoprop.methods.networks.models import Rain, mean_and_error
from geoprop.numerics import Array, Mask
from geoprop.numerics.coincidence import independent_counts
from geoprop.remarks import Remark
from geoprop.tables.choices import CHOSEN, switch_of

Variables = dict[str, xr.Variable]

LARGE_ERROR = 0.05  # of the outage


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
        outage = np.minimum(outage, 100)  # which sampling may pass, if a site is always out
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
    known = as_marks(marks)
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
