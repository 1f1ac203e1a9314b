"""Putting the results of a recipe's calculations into one Dataset."""

import itertools
from collections.abc import Mapping
from typing import Any

import xarray as xr

from geoprop.companions import companions_in
from geoprop.errors import InputError, check_keys, suggestion
from geoprop.marks import MARKS_SUFFIX
from geoprop.meaning import Meaning
from geoprop.results.schedules import is_schedule

JOINED_ATTRS = ("references", "edition", "validity_warning")


def named(result: xr.Dataset, method: str, name: object) -> xr.Dataset:
    """`name` replaces the method's own, and leads the names of the other variables."""
    if not isinstance(name, str) or not name.isidentifier() or not name.isascii():
        raise InputError(f"name is {name!r}, but must be made of letters, digits and underscores.")
    keys = [*result.data_vars, *companions_in(result)]
    renamed = {key: name if key == method else f"{name}_{key}" for key in keys}
    if clashes := set(renamed.values()) & {*result.coords, *result.dims}:
        raise InputError(f"name is {name!r}, but {clashes.pop()!r} is a coordinate.")
    return with_names(result, renamed)


def with_names(result: xr.Dataset, names: Mapping[Any, str]) -> xr.Dataset:
    """`result` with its variables renamed. Their marks and flags are renamed with them."""
    marks = {
        key: new + MARKS_SUFFIX
        for old, new in names.items()
        if (key := Meaning.of(result[old]).bound_marks) in result.coords
    }
    names = {**names, **marks}
    result = result.rename_vars(names).copy()
    for values in result.values():
        for key in ("bound_flag", "bound_marks"):
            if values.attrs.get(key) in names:
                values.attrs[key] = names[values.attrs[key]]
        if own := Meaning.of(values).companions:
            values.attrs["companions"] = " ".join(names.get(key, key) for key in own)
    return result


def merged(earlier: xr.Dataset, result: xr.Dataset, method: str) -> xr.Dataset:
    """A taken name gains the method's as a prefix; a dimension with other labels, a number."""
    if is_schedule(earlier) or is_schedule(result):
        rows = ("lat", "lon", "satellite", "rise", "set")
        if not all(key in one.coords for key in rows for one in (earlier, result)) or not all(
            earlier.variables[key].equals(result.variables[key]) for key in rows
        ):
            raise InputError(
                "a list of contacts shares its rows only with one of the same contacts. Other "
                "tables must come before it and serve as its inputs, or have their own recipe."
            )
    for dim in set(result.indexes) & set(earlier.variables):
        candidates = itertools.chain([dim], (f"{dim}_{number}" for number in itertools.count(2)))
        labels = result[dim].to_numpy().tolist()
        free = next(
            key
            for key in candidates
            if key not in earlier.variables
            or (key in earlier.dims and earlier[key].to_numpy().tolist() == labels)
        )
        result = result if free == dim else result.rename({dim: free})
    for key in [key for key in companions_in(result) if key in earlier.variables]:
        result = with_names(result, {key: f"{method}_{key}"})
    for key in [key for key in result.data_vars if key in earlier.variables]:
        if same_calculation(earlier[key], result[key]):
            result = result.drop_vars([key])
        elif (key == method and key in earlier.data_vars) or f"{method}_{key}" in earlier.variables:
            raise InputError(f'{key} is computed twice. Tell them apart with name = "...".')
        else:
            result = with_names(result, {key: f"{method}_{key}"})

    combined = earlier.assign({key: values.variable for key, values in result.data_vars.items()})
    combined = combined.assign_coords(
        {k: v for k, v in result.coords.variables.items() if k not in earlier.variables}
    )
    combined.attrs = {key: value for key, value in earlier.attrs.items() if key != "parameters"}
    combined.attrs |= joined(result, earlier)
    return combined


def same_calculation(first: xr.DataArray, second: xr.DataArray) -> bool:
    return bool(first.chunks and second.chunks and first.data.name == second.data.name)


def joined(later: xr.Dataset | xr.DataArray, earlier: xr.Dataset | xr.DataArray) -> dict[str, str]:
    """The attributes that list what went into a result."""
    attrs: dict[str, str] = {}
    for key in JOINED_ATTRS:
        parts = [
            part
            for data in (earlier, later)
            for part in data.attrs.get(key, "").split("; ")
            if part
        ]
        attrs |= {key: "; ".join(dict.fromkeys(parts))} if parts else {}
    return attrs


def earlier_step(key: str, name: object, steps: Mapping[str, xr.Dataset]) -> xr.Dataset:
    if not isinstance(name, str) or name not in steps:
        hint = suggestion(name, steps)
        raise InputError(f"{key} is {name!r}, which names no earlier table. {hint}".strip())
    return steps[name]


def from_earlier(parameter: str, value: Any, steps: Mapping[str, xr.Dataset]) -> Any:
    """`{from = "NAME"}` is that table's variable of the same name, or another `variable`."""
    if not isinstance(value, dict) or "from" not in value:
        return value
    check_keys(parameter, value, ("from", "variable"))
    step, wanted = earlier_step("from", value["from"], steps), str(value.get("variable", parameter))
    if wanted not in step.data_vars:
        raise InputError(
            f"{value['from']} has no variable {wanted!r}. "
            f"{suggestion(wanted, map(str, step.data_vars))}"
        )
    return step[wanted]
