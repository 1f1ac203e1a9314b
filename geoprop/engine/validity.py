"""Checks that involve the method's stated ranges, or more than one argument."""

from collections.abc import Collection

import xarray as xr

from geoprop.engine.arguments import Call
from geoprop.engine.parameters import Quantity
from geoprop.engine.provenance import references
from geoprop.engine.units import label
from geoprop.errors import InputError

ELEVATIONS = ("elevation", "apparent_elevation", "partner_elevation")


def loaded(call: Call, name: str) -> xr.DataArray | None:
    array = call.arrays.get(name)
    return array if array is not None and array.chunks is None else None


def quantity(call: Call, name: str) -> Quantity:
    parameter = call.method.parameters[name]
    assert isinstance(parameter, Quantity)
    return parameter


def check_consistency(call: Call) -> None:
    method, lowest = call.method, call.lowest_elevation
    for name in ELEVATIONS:
        values = loaded(call, name)
        if lowest is not None and values is not None and (values < lowest).all():
            raise InputError(
                f"{name} is {label(float(values.max()), 'degree')}, but {method.name} is defined "
                f"only from {lowest:g} degrees up, so every result would be NaN."
            )
    for first, second in method.ordered:
        low, high = loaded(call, first), loaded(call, second)
        if low is not None and high is not None and low.min() >= high.max():
            units = quantity(call, first).units
            raise InputError(
                f"{second} ({label(float(high.max()), units)}) must be above "
                f"{first} ({label(float(low.min()), units)})."
            )


def check_labels(call: Call, used: Collection[str]) -> None:
    """A dimension named for a parameter must show the values that were used."""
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


def column_caution(call: Call, explicit: Collection[str], used: Collection[str]) -> str:
    """A list of sites may carry the results of an earlier run, which then act as parameters."""
    columns = [name for name in call.from_columns if name in used]
    idle = [name for name in explicit if name in call.arrays and name not in used]
    if not columns or not idle:
        return ""
    return f"The sites' own {', '.join(columns)} is used, and {', '.join(idle)} has no effect."


def range_warnings(call: Call, used: Collection[str]) -> list[str]:
    """A sentence for each setting that lies outside its stated range."""
    sentences = {}
    for limit, scope in call.ranges:
        array = loaded(call, limit.name)
        if array is None or limit.name not in used or limit.name in sentences:
            continue
        values = array.to_numpy().ravel()
        if limit.name in ELEVATIONS and call.lowest_elevation is not None:
            values = values[values >= call.lowest_elevation]  # the others give NaN
        compared = limit.convert(values, call.settings) if limit.convert else values
        outside = limit.stated.excludes(compared)
        if not outside.any():
            continue
        parameter = quantity(call, limit.name)
        value, converted = values[outside][0], compared[outside][0]
        shown = label(value, parameter.units)
        if converted != value:
            shown += f" ({converted:.3g} % of the year)"
        allowed = limit.stated.describe(parameter.units)
        reference = next(iter(references(scope, call.edition)), "")
        if limit.fatal:
            raise InputError(f"{limit.name} is {shown}, but {reference} gives {allowed} only.")
        advice = parameter.advice(value) if parameter.advice else ""
        sentences[limit.name] = (
            f"{limit.name} is {shown}, but {call.method.name} ({reference}) is stated {allowed}. "
            f"{advice}".strip()
        )
    return list(sentences.values())
