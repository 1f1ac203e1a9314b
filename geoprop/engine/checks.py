"""The checks that follow from a method's declaration, and the inputs that it leaves unused."""

import math
from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.chunks import is_lazy
from geoprop.engine.call import Call
from geoprop.engine.declaration import Check, Inputs, Range
from geoprop.engine.layout import Layout
from geoprop.engine.provenance import references
from geoprop.engine.regrid import on_same_grid, on_same_nodes, source_frame
from geoprop.errors import InputError, listed
from geoprop.geometry.frames import find_frame
from geoprop.meaning import Meaning
from geoprop.parameters.kinds import LEVEL, Choice, Quantity
from geoprop.remarks import Remark
from geoprop.units import label


def quantity(call: Call, name: str) -> Quantity:
    parameter = call.method.parameters[name]
    assert isinstance(parameter, Quantity)
    return parameter


def checks_of(call: Call) -> list[Check]:
    """Return the checks that apply to a call. Those that refuse come before those that warn."""
    method, given = call.method, call.arrays
    checks = []
    for name, field in call.quantities.items():
        refusal = partial(impossible, field, LEVEL in given[name].dims)
        checks.append(Check(f"possible {name}", refusal, of_range=True))
    checks += [
        Check(f"lowest {name}", partial(all_too_low, method.name, name), of_whole=True)
        for name in (own.name for own in call.given_quantities() if own.is_elevation)
        if call.lowest_elevation is not None
        and not call.origins[name].encoding.get("is_result")  # a satellite may just not be up
    ]
    checks += [
        Check(
            f"order {second}", partial(out_of_order, quantity(call, first), second), of_whole=True
        )
        for first, second in method.ordered
        if first in given and second in given
    ]
    for argument, keys in call.keys.items():
        for key in (key for key in keys if key in call.quantities):
            has_levels = LEVEL in given[key].dims
            if has_levels or not (key in call.with_gaps or ends_with_coverage(call, key)):
                function = partial(gaps, argument, key, has_levels)
                checks.append(Check(f"gaps {argument}", function, of_range=not has_levels))
    for limit, scope in call.ranges:
        own = method.parameters.get(limit.name)
        if isinstance(own, Quantity) and (own.name in given or own.follows_from in given):
            reference = next(iter(references(scope, call.edition)), "")
            function = partial(out_of_range, method.name, reference, own, limit)
            checks.append(Check(f"range {own.name}", function, of_range=not own.is_elevation))
    shared = [one for one in method.shared_checks if one.offers in ("", *method.parameters)]
    scopes = (method.scope, *call.inherited)
    return [*checks, *dict.fromkeys([*shared, *(c for s in scopes for c in s.checks)])]


def impossible(own: Quantity, has_levels: bool, x: Inputs) -> None:
    values = x.as_given(own.name)
    values = np.moveaxis(values, -1, 0) if has_levels else values
    if found := x.example(own.possible.excludes(values), values):
        raise InputError(own.complaint(found[0]))


def ends_with_coverage(call: Call, name: str) -> bool:
    """Return whether NaN in a field only says that there is no signal there.

    An earlier result is NaN outside its region too, which other cells than its own may meet.
    """
    field, places = call.origins[name], call.places
    meaning = Meaning.of(field)
    if meaning.region and places:
        frame = find_frame(field)
        is_alike = meaning.region_outline == places.region.get("region_outline")
        if not (is_alike and frame and on_same_grid(field, frame, places)):
            return False
    return call.quantities[name].ends_with_coverage or meaning.coverage_edge


def gaps(argument: str, key: str, has_levels: bool, x: Inputs) -> str | None:
    """Return the sentence for a field that is NaN at some place.

    A profile needs just two levels.
    """
    lacking: Any = np.isnan(x.as_given(key))
    if has_levels and key in x.context.with_gaps:
        lacking = (~lacking).sum(axis=-1) < 2
    elif has_levels:
        lacking = lacking.any(axis=-1)
    if x.example(lacking) is None:
        return None
    return f"Gaps (NaN) in {argument} leave some places with no value, which meets no threshold."


def all_too_low(method: str, name: str, x: Inputs) -> None:
    [values], lowest = x.among_wanted(x.as_given(name)), x.context.lowest_elevation
    if values.size and values.max() < lowest:
        raise InputError(
            f"{name} is {label(values.max(), 'degree')}, but {method} is defined "
            f"only from {lowest:g} degrees up, so every result would be NaN."
        )


def out_of_order(first: Quantity, second: str, x: Inputs) -> None:
    low, high = x.among_wanted(x.as_given(first.name), x.as_given(second))
    if low.size and low.min() >= high.max():
        raise InputError(
            f"{second} ({label(high.max(), first.units)}) must be above "
            f"{first.name} ({label(low.min(), first.units)})."
        )


def out_of_range(method: str, reference: str, own: Quantity, limit: Range, x: Inputs) -> str | None:
    # An elevation that is too low gives NaN, and needs no warning besides.
    derived = own.is_elevation or not x.has(limit.name)
    values = getattr(x, limit.name) if derived else x.as_given(limit.name)
    compared = limit.convert(values, x.context.settings) if limit.convert else values
    found = x.example(limit.stated.excludes(compared), values, compared)
    if not found:
        return None
    value, converted = found
    shown = label(value, own.units) + (
        f" ({converted:.3g} % of the year)" if converted != value else ""
    )
    allowed = limit.stated.describe(own.units)
    if limit.fatal:
        raise InputError(f"{limit.name} is {shown}, but {reference} gives {allowed} only.")
    advice = own.advice(value) if own.advice else ""
    return (
        f"{limit.name} is {shown}, but {method} ({reference}) is stated {allowed}. {advice}".strip()
    )


def loaded(call: Call, name: str) -> xr.DataArray | None:
    array = call.arrays.get(name)
    return array if array is not None and not is_lazy(array) else None


def check_labels(call: Call, used: Collection[str]) -> None:
    """Refuse a dimension that is named for a parameter, but is labelled with other values."""
    for name, array in call.arrays.items():
        for dim in map(str, array.dims):
            own = loaded(call, dim)
            if dim not in used or own is None or dim in own.dims or dim not in array.coords:
                continue
            if (own != array[dim]).any():
                raise InputError(
                    f"{name} varies along {dim}, but {dim} is given otherwise. Give it the same "
                    f"values, or pick one slice of {name} with .sel({dim}=..., drop=True)."
                )


def remarks_on_arguments(
    call: Call, explicit: Collection[str], used: Collection[str], made: Collection[Remark]
) -> list[Remark]:
    """Return the remarks on arguments that are not used as the caller may expect.

    An argument that one of the remarks already `made` is about is not named again as unused.
    """
    remarks = [
        Remark(
            f"{name} is a pandas Series, whose values are each tried at every site. To give each "
            f"site its own, pass it to gp.sites as {name}=."
        )
        for name in explicit
        if is_crossed_column(call, name)
    ]
    named = {name for remark in made for name in remark.about}
    if idle := [name for name in explicit if is_idle(call, name, used) and name not in named]:
        verb = "has" if len(idle) == 1 else "have"
        text = f"{listed(idle)} {verb} no effect with these arguments."
        if columns := [name for name in call.from_columns if name in used]:  # perhaps old results
            text = f"The sites' own {listed(columns)} is used, and {text}"
        remarks.append(Remark(text, tuple(idle)))
    return remarks


def remarks_on_places(call: Call, layout: Layout, used: Collection[str]) -> list[Remark]:
    """Return the remark on a `where` that neither the method nor any of its inputs depends on.

    A single place whose own values replace those of the maps is ordinary input, and draws none.
    """
    if call.places is None or call.method.sequel or {"lat", "lon"} & set(used):
        return []
    replaced = set(used) & set(call.arrays) & set(call.method.inputs.FILLABLE)
    if replaced and math.prod(call.places.sizes.values()) == 1:
        return []
    for name in set(used) & set(call.arrays):
        varies = set(layout.variables[name].dims) & set(layout.place_dims)
        if varies or find_frame(call.origins[name]):
            return []
    same = f"{call.method.name} is the same at every place"
    return [Remark(f"where has no effect: with these arguments, {same}.")]


def remarks_on_interpolation(call: Call) -> list[Remark]:
    """Return the remarks on fields that are interpolated, but hold only at their own places."""
    return [
        Remark(f"{name} is interpolated from another grid, but {own.if_interpolated}.", (name,))
        for name, own in call.quantities.items()
        if own.if_interpolated
        and call.places
        and (frame := source_frame(call.arrays[name], call.places))
        and not (frame.is_grid and on_same_nodes(call.arrays[name], frame, call.places))
    ]


def is_idle(call: Call, name: str, used: Collection[str]) -> bool:
    """Return whether an argument differs from its default, and yet nothing of it is read."""
    value, default = call.given[name], call.method.defaults[name]
    if np.isscalar(value) and value == default:
        return False
    is_choice = isinstance(call.method.parameters[name], Choice)
    keys = [key for key in call.keys[name] if is_choice or key in call.arrays]
    return bool(keys) and not set(keys) & set(used)


def is_crossed_column(call: Call, name: str) -> bool:
    """Return whether a column of the sites' own table seems to have been given as a list."""
    value, sizes = call.given[name], list(call.places.sizes.values()) if call.places else []
    is_list = (
        isinstance(value, pd.Series) and name in call.arrays and call.arrays[name].dims == (name,)
    )
    return is_list and sizes == [len(value)] != [1]
