"""Choosing among a result's variables and slices, and naming them."""

import itertools
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, cast

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.companions import is_companion
from geoprop.errors import InputError, suggestion
from geoprop.geometry.frames import unstacked
from geoprop.marks import is_marks, warn_of_lost_bounds, with_own_marks
from geoprop.meaning import REGION_ATTRS, Meaning
from geoprop.results.districts import without_shapes
from geoprop.results.schedules import CONTACT, NO_CONTACT, is_schedule
from geoprop.times import without_zone
from geoprop.units import SHOWN_UNITS

STORED_ONCE = ("recipe", "recipe_inputs", "region_outline")  # in a file, and not with each variable
SHARED_ATTRS = (*STORED_ONCE, "region", "edition", "references", "parameters", "validity_warning")
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def check_not_empty(data: xr.Dataset | xr.DataArray) -> None:
    """Refuse a result that has no values to show."""
    if is_schedule(data) and not data.sizes[CONTACT]:
        raise InputError(f"{NO_CONTACT}, so there is nothing to show.")
    if empty := [dim for dim, size in data.sizes.items() if not size]:
        raise InputError(
            f"The result is empty along {empty[0]}. A slice must run the way its axis does."
        )


def as_dataset(data: Any) -> xr.Dataset:
    if not isinstance(data, xr.Dataset | xr.DataArray):
        raise InputError(
            f"The result comes first, as a Dataset or DataArray, not a {type(data).__name__}."
        )
    check_not_empty(data)
    dataset = unstacked(with_own_marks(cast(Any, data))).copy(deep=False)
    if isinstance(data, xr.DataArray):
        name = data.name or "value"  # a site's column is a coordinate of itself
        dataset = dataset.drop_vars({name} - set(data.dims), errors="ignore").to_dataset(name=name)
        dataset.encoding = {key: data.encoding.get(key) for key in ("source", "sources", "remarks")}
        dataset.attrs = {key: data.attrs[key] for key in SHARED_ATTRS if key in data.attrs}
    mappings = {one.attrs.get("grid_mapping") for one in dataset.values()}
    dataset = dataset.set_coords(mappings & set(dataset))  # as xarray.open_dataset does not
    for variable in dataset.variables.values():
        if "region" not in dataset.attrs:  # as when the user has put the Dataset together
            dataset.attrs |= {k: variable.attrs[k] for k in REGION_ATTRS if k in variable.attrs}
        variable.attrs = {k: value for k, value in variable.attrs.items() if k not in STORED_ONCE}
    warn_of_lost_bounds(dataset)
    return dataset


def chosen(data: xr.Dataset, variable: str | Sequence[str] | None) -> xr.Dataset:
    """The named variables, or all of them."""
    if variable is None:
        return data
    names = list(variable) if isinstance(variable, list | tuple) else [variable]
    for name in names or [None]:
        if not isinstance(name, str) or name not in data.data_vars:
            hint = suggestion(name, map(str, data.data_vars))
            raise InputError(f"There is no variable {name!r}. {hint}")
    return with_own_marks(data[names])


def main_variable(data: xr.Dataset, variable: str | None = None) -> xr.DataArray:
    """The named variable, or the first."""
    if isinstance(variable, list | tuple) and len(variable) != 1:
        raise InputError(f"variable is {variable!r}, but this takes a single one.")
    found = list(chosen(data, variable).data_vars.values())
    if not found or found[0].dtype.kind not in "iufb":
        raise InputError("There is no variable with numbers in it.")
    return described(data, found[0].name)


def described(data: xr.Dataset, name: Hashable) -> xr.DataArray:
    """One variable, with the marks of its own bounds and with its Dataset's region."""
    values = with_own_marks(data[name])
    return values.assign_attrs({key: data.attrs[key] for key in REGION_ATTRS if key in data.attrs})


def flags_of(data: xr.Dataset, *names: Hashable) -> list[str]:
    """The flags that go with these variables into a file, since they tell their bounds."""
    flags = (data[name].attrs.get("bound_flag", "") for name in names)
    return [flag for flag in dict.fromkeys(flags) if flag in data.data_vars and flag not in names]


def selected(data: xr.Dataset, select: Mapping[str, Any] | None) -> xr.Dataset:
    """The slices with the given labels, as in {"frequency": [20, 30]}."""
    if select is not None and not isinstance(select, Mapping):
        raise InputError(f"select is {select!r}, but must be like {{frequency = [20, 30]}}.")
    for dim, wanted in (select or {}).items():
        if dim not in data.indexes:
            hint = suggestion(dim, map(str, data.indexes))
            raise InputError(f"select names {dim!r}, which is not a labelled dimension. {hint}")
        many = isinstance(wanted, list | tuple)
        positions = [position_of(data[dim], label) for label in (wanted if many else [wanted])]
        if not positions:
            raise InputError(f"select picks nothing along {dim}.")
        data = data.isel({dim: positions if many else positions[0]})
    return data


def position_of(axis: xr.DataArray, label: Any) -> int:
    values = axis.to_numpy()
    try:
        if values.dtype.kind == "M":
            matches = values == without_zone(pd.Timestamp(label)).to_datetime64()
        elif values.dtype.kind == "f":
            matches = np.isclose(values, float(label), rtol=1e-9, atol=0)
        else:
            matches = values.astype(str) == str(label)
    except (TypeError, ValueError, OverflowError):
        matches = np.zeros(1, dtype=bool)
    if not matches.any():
        present = ", ".join(value_text(value) for value in values[:12])
        more = ", ..." if len(values) > 12 else ""
        raise InputError(f"There is no {axis.name} = {label!r}. It has {present}{more}.")
    return int(np.argmax(matches))


def slices(data: xr.DataArray, place_dims: Sequence[str]) -> Iterator[dict[str, int]]:
    """An indexer for each combination of the dimensions that are not places."""
    others = [str(dim) for dim in data.dims if dim not in place_dims]
    for position in itertools.product(*(range(data.sizes[dim]) for dim in others)):
        yield dict(zip(others, position, strict=True))


def value_text(value: Any) -> str:
    if isinstance(value, np.datetime64):
        return pd.Timestamp(value).isoformat(" ").removesuffix(":00").removesuffix(" 00:00")
    return f"{value:.7g}" if isinstance(value, float | np.floating) else str(value)


def slice_text(data: xr.DataArray, indexer: Mapping[str, int], form: str = "{} = {}") -> str:
    """For example "frequency = 20 GHz, time = 2025-01-15"."""
    parts = []
    for dim, position in indexer.items():
        units = data[dim].attrs.get("units", "")
        value = f"{value_text(data[dim].to_numpy()[position])} {'' if units == '1' else units}"
        parts.append(form.format(dim, value.strip()))
    return ", ".join(parts)


def picked_slices(data: xr.DataArray) -> dict[str, str]:
    """The labels of the dimensions of which just one slice was picked out, with their units."""
    return {
        str(name): slice_text(labels.expand_dims(name), {str(name): 0}, "{1}")
        for name, labels in without_shapes(data).coords.items()
        if not labels.ndim
        and name not in ("crs", "spatial_ref", "name")
        and not (is_marks(labels) or is_companion(labels))
    }


def conditions_of(data: xr.DataArray) -> dict[str, str]:
    """The picked slices and the single-valued parameters that have a bearing on a variable."""
    meaning = Meaning.of(data)
    found = picked_slices(data) | dict(meaning.parameters)
    return {name: text for name, text in found.items() if name not in meaning.independent_of}


def units_text(data: xr.DataArray) -> str:
    units = Meaning.of(data).units
    return SHOWN_UNITS.get(units, units)


def name_text(data: xr.DataArray) -> str:
    name = str(Meaning.of(data).long_name or data.name or "value").replace("_", " ")
    return name[:1].upper() + name[1:]


def number(name: str, value: Any) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float | np.number)
        or not -1e300 < value < 1e300
    ):
        raise InputError(f"{name} is {value!r}, but must be a number.")
    return float(value)


def rising_numbers(name: str, values: Any) -> list[float]:
    if not isinstance(values, list | tuple | range | np.ndarray) or not 0 < len(values) <= 250:
        raise InputError(f"{name} is {values!r}, but must be a list of up to 250 numbers.")
    return sorted({number(name, value) for value in values})


def sources_of(data: xr.Dataset) -> list[str]:
    """The files that `data` is read from."""
    encodings = [data.encoding, *(variable.encoding for variable in data.variables.values())]
    paths = {
        path for entry in encodings for path in (entry.get("source"), *(entry.get("sources") or ()))
    }
    return sorted(str(path) for path in paths if path)


def validity(data: xr.Dataset) -> dict[str, str]:
    """The attribute `validity_warning`, with what has come up while `data` was computed."""
    encodings = [data.encoding, *(variable.encoding for variable in data.variables.values())]
    late = [remarks.text for entry in encodings for remarks in entry.get("remarks") or ()]
    text = data.attrs.get("validity_warning", "")
    text = " ".join(filter(None, [text, *(one for one in dict.fromkeys(late) if one not in text)]))
    return {"validity_warning": text} if text else {}


def printable(text: Any) -> Any:
    """Control characters have no place in XML, a table or a terminal. Line breaks and tabs stay."""
    return UNPRINTABLE.sub(" ", text.replace("\r\n", "\n")) if isinstance(text, str) else text


def with_printable_text(data: xr.Dataset) -> xr.Dataset:
    data = data.copy(deep=False)
    for name, variable in list(data.variables.items()):
        variable.attrs = {key: printable(value) for key, value in variable.attrs.items()}
        texts = variable.to_numpy().ravel().tolist() if variable.dtype.kind in "OU" else []
        if UNPRINTABLE.search("".join(text for text in texts if isinstance(text, str))):
            values = np.array(list(map(printable, texts)), dtype=object).reshape(variable.shape)
            (data.coords if name in data.coords else data)[name] = (
                variable.dims,
                values,
                variable.attrs,
            )
    renamed = {name: printable(name) for name in data.variables if printable(name) != name}
    return data.rename({old: new + "_" * (new in data.variables) for old, new in renamed.items()})
