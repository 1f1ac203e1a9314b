"""The marks that say of each value whether it is a bound, and how they travel with it.

Inside geoprop, marks are a coordinate of their variable, so that they follow every slice of it.
Users get them as a variable of the Dataset, since coordinates that differ would stop xarray from
putting two results together. A variable that is taken out finds them again in its encoding, which
xarray drops in arithmetic, just when they cease to hold.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from pandas.errors import InvalidIndexError

from geoprop.chunks import is_lazy
from geoprop.errors import listed, warn
from geoprop.meaning import AT_LEAST, AT_MOST, UNCERTAIN, Meaning

Data = TypeVar("Data", xr.Dataset, xr.DataArray)

MARKS = ("value", "at_least", "at_most", "uncertain")
MARKS_SUFFIX = "_bound"
BOUND_ATTRS = ("best_bound", "worst_bound", "bound_marks", "bound_flag")
# These share the bounds of their availability, with the sides exchanged.
OUTAGES = ("outage", "outage_minutes")


def opposite(marks: Any) -> Any:
    """Return the marks of a quantity that falls as the marked one rises."""
    return np.select([marks == AT_LEAST, marks == AT_MOST], [AT_MOST, AT_LEAST], marks)


def as_marks(found: xr.Variable) -> xr.Variable:
    """Return a kernel's marks as integers. A cell with no value has no mark."""
    if is_lazy(found):
        meta = np.empty((0,) * found.ndim, np.int8)
        return xr.Variable(found.dims, found.data.map_blocks(whole_marks, meta=meta))
    return xr.Variable(found.dims, whole_marks(found.values))


def whole_marks(values: np.ndarray) -> np.ndarray:
    return np.nan_to_num(values).astype(np.int8)


def decoded_marks(flag: xr.Variable) -> xr.Variable:
    """Return the marks that a flag stands for, going by its meanings or by the words in a table."""
    codes = {word: number for number, word in enumerate(Meaning.of(flag).flags)}
    words = {word: word if flag.dtype.kind in "OU" else codes.get(word, -2) for word in MARKS}
    plain = flag.to_base_variable()
    return sum(np.int8(MARKS.index(word)) * (plain == words[word]) for word in MARKS[1:])  # type: ignore[return-value]


def marks_of(data: xr.DataArray) -> xr.Variable:
    """Return each value's mark, as a position in MARKS. It is lazy if `data` is."""
    data = with_own_marks(data)
    meaning, values = Meaning.of(data), data.variable.to_base_variable()
    marks = xr.Variable((), np.int8(0)).set_dims(values.sizes)
    if meaning.limits:
        marks = meaning.limit_marks(values).astype(np.int8)
    if meaning.bound_marks in data.coords:
        marks = (marks | decoded_marks(data[meaning.bound_marks].variable)) * values.notnull()
    return xr.Variable(values.dims, marks.transpose(*values.dims).data)


def marks_of_statistic(statistic: Callable[[Any], Any], values: Any, marks: Any, found: Any) -> Any:
    """Return the marks of `found`, a statistic of `values` that never falls when one of them rises.

    It is a bound on each side to which it moves when the bounds among them go all the way.
    """
    highest, lowest = (
        statistic(np.where(marks & side > 0, end, values))
        for side, end in ((AT_LEAST, np.inf), (AT_MOST, -np.inf))
    )
    return AT_LEAST * (highest > found) + AT_MOST * (lowest < found)


def marks_variable(marks: xr.Variable, name: object) -> xr.Variable:
    """Return the coordinate that holds the marks of the variable `name`."""
    meaning = Meaning(f"whether {name} is a value or a bound", "1", flags=MARKS)
    return xr.Variable(marks.dims, marks.data.astype(np.int8), meaning.attrs)


def is_marks(variable: xr.DataArray | xr.Variable | Mapping[Any, Any]) -> bool:
    return Meaning.of(variable).flags == MARKS


def marks_in(data: xr.Dataset | xr.DataArray) -> list[str]:
    """Return the names of the coordinates that hold marks."""
    return [str(name) for name, one in data.coords.variables.items() if is_marks(one)]


def marked(data: xr.Dataset, name: str, marks: xr.Variable) -> xr.Dataset:
    """Return `data` with these marks on one of its variables."""
    key = name + MARKS_SUFFIX
    while key in data.variables and not is_marks(data.variables[key]):
        key += "_"
    data = data.assign_coords({key: marks_variable(marks, name)}).copy(deep=False)
    data.variables[name].attrs["bound_marks"] = key
    return data


def with_marks_apart(data: Data) -> Data:
    """Return `data` as users get it, with no marks among its coordinates."""
    names: list[str] = marks_in(data)
    if not names:
        return data
    apart: Data = data.drop_vars(names).copy(deep=False)
    for values in own_variables(apart):
        if (key := values.attrs.get("bound_marks")) in names:
            marks = data[key].drop_vars(names, errors="ignore")
            own = {
                "marks": marks,
                "marked": values.to_base_variable().copy(deep=False).drop_encoding(),
            }
            values.encoding["marks"] = xr.Dataset(own)
    if isinstance(apart, xr.Dataset):
        # In the order of their variables, which a file does not keep for coordinates
        keys: list[Any] = [values.attrs.get("bound_marks") for values in own_variables(data)]
        for key in (key for key in dict.fromkeys(keys + marks_in(data)) if key in data.coords):
            apart[key] = data.variables[key]
    apart.set_close(data.close)
    return apart


def own_variables(data: xr.Dataset | xr.DataArray) -> list[xr.Variable]:
    return [*data.data_vars.variables.values()] if isinstance(data, xr.Dataset) else [data.variable]


def marks_in_encoding(values: xr.DataArray) -> xr.Variable | None:
    """Return the marks of a variable that has left its Dataset, if its cells can be told."""
    if (marks := values.encoding.get("marks")) is None:
        return None
    gone = [dim for dim in marks["marked"].dims if dim not in (*values.dims, *values.coords)]
    new = [dim for dim in values.dims if dim not in marks.dims]
    try:
        if gone and len(gone) == len(new):  # they were renamed, if the values below agree
            marks = marks.rename(dict(zip(gone, new, strict=True)))
        marks = marks.sel(
            {
                dim: values[dim].values
                for dim, index in marks.indexes.items()
                if dim in values.coords and not np.array_equal(index, values[dim])
            }
        )
        if "site" in marks.dims and "site" not in marks.indexes:  # their places tell them apart
            own, wanted = (one["lat"].values + 1j * one["lon"].values for one in (marks, values))
            if not np.array_equal(own, wanted):
                marks = marks.assign_coords(site=own).sel(site=wanted)
    except (KeyError, ValueError, TypeError, InvalidIndexError):
        return None
    marks = marks.squeeze([d for d, n in marks.sizes.items() if n == 1 and d not in values.dims])
    added = {dim for dim, n in values.sizes.items() if n == 1} - set(marks.dims)
    if dict(marks.sizes) | dict.fromkeys(added, 1) != dict(values.sizes):
        return None
    # xarray keeps the encoding when it joins or shifts values too.
    marks = marks if values.chunks else marks.compute()
    now, was = values.variable.to_base_variable(), marks.variables["marked"]
    is_same = (now == was) | now.isnull()
    if values.chunks:
        return marks.variables["marks"].where(is_same, np.int8(UNCERTAIN))
    return marks.variables["marks"] if is_same.all() else None


def marks_beside(marks: xr.Variable, is_changed: bool) -> xr.Variable | None:
    """Return the marks that a Dataset holds, unless they have been changed with its values.

    Masking leaves NaN among them. Averages and arithmetic leave other numbers, or no NaN.
    """
    if marks.dtype.kind == "i":
        return None if is_changed else marks
    marks = marks.compute()
    codes = np.unique(marks)
    is_masked = np.isnan(codes[-1]) and set(codes[:-1]) <= set(range(len(MARKS)))
    return marks.fillna(0) if is_masked or not codes.any() else None


def with_own_marks(data: Data) -> Data:
    """Return `data` with the marks of its own variables as coordinates, and with no others."""
    if isinstance(data, xr.DataArray):
        key = Meaning.of(data).bound_marks
        if key and key not in data.coords and (marks := marks_in_encoding(data)) is not None:
            data = data.assign_coords({key: marks_variable(marks, data.name)})
    else:
        data = with_marks_attached(data)
    wanted = {values.attrs.get("bound_marks") for values in own_variables(data)}
    unwanted = [name for name in marks_in(data) if name not in wanted]
    return data.drop_vars(unwanted) if unwanted else data


def with_marks_attached(data: xr.Dataset) -> xr.Dataset:
    """Return `data` with each variable's marks as a coordinate. In 0.1.0 a flag stands for them."""
    found: dict[str, xr.Variable] = {}
    apart = set()
    for name, values in data.data_vars.variables.items():
        key, flag = values.attrs.get("bound_marks"), values.attrs.get("bound_flag")
        if key in data.coords or not (key or flag):
            continue
        apart.add(key)
        # Under another name, the variable may have come from another result.
        beside = key if str(key).rstrip("_") == f"{name}{MARKS_SUFFIX}" else None if key else flag
        if beside not in data.variables:
            marks = marks_in_encoding(data[name])
        elif key and is_marks(data.variables[beside]):
            marks = marks_beside(data.variables[beside], not values.encoding)
        else:
            marks = decoded_marks(data.variables[beside])
        found |= {} if marks is None else {str(name): marks}
    if apart := {key for key in apart if key in data.variables and is_marks(data.variables[key])}:
        data = data.drop_vars(apart)
    for name, marks in found.items():
        data = marked(data, name, marks)
    return data


def has_lost_bounds(data: xr.DataArray) -> bool:
    """Return whether a variable's attributes speak of bounds that can no longer be told."""
    meaning = Meaning.of(data)
    if meaning.bound_marks or meaning.bound_flag:
        return meaning.bound_marks not in data.coords
    if not meaning.limits or data.encoding:
        return False
    # Masking drops the encoding as arithmetic does, but leaves the values within their limits.
    for block in data.data.blocks.ravel() if data.chunks else [data.data]:
        values = np.asarray(block)
        if (values := values[np.isfinite(values)]).size:
            low, high = np.multiply(sorted(meaning.limits), (1 - 1e-6, 1 + 1e-6))
            return bool((((values < low) | (values > high)) & ~np.isin(values, (0, 100))).any())
    return False


def warn_of_lost_bounds(data: xr.Dataset) -> None:
    """Warn of the variables for which `has_lost_bounds` holds. It is said once: they forget it."""
    if lost := [str(name) for name in data.data_vars if has_lost_bounds(data[name])]:
        for values in (data.variables[name] for name in lost):
            values.attrs = {k: value for k, value in values.attrs.items() if k not in BOUND_ATTRS}
        warn(
            f"Some values of {listed(lost)} may be only bounds. They can no longer be told, as "
            "after arithmetic, so all are taken as values. Check that its units and which way is "
            "better still hold."
        )
