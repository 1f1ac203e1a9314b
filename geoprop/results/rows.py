"""A result as rows: one for each place and combination of parameters."""

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError
from geoprop.geometry.frames import find_frame
from geoprop.marks import MARKS, MARKS_SUFFIX, OUTAGES, marks_in, marks_of
from geoprop.meaning import Meaning
from geoprop.results.districts import FIELD, fields_of, without_shapes
from geoprop.results.progress import Progress, showing
from geoprop.results.streaming import chunk_slices, lazily, load

ROWS_AT_ONCE = 2**17
WORDS = np.array(["", *MARKS[1:]], dtype=object)


def row_batches(data: xr.Dataset, drop_empty: bool = False) -> Iterator[pd.DataFrame]:
    """Sites come one after another; grids come map by map. An empty row has no main value."""
    data, fields = without_shapes(data, keep_fields=True), fields_of(data)
    frame = find_frame(data)
    place_dims = frame.dims if frame else ()
    data = data.drop_vars(
        [n for n in ("crs", "spatial_ref") if n in data.variables and not data[n].ndim]
    )
    if "site" in data.coords and "name" in data.coords:
        data = data.drop_vars("site")  # the same labels
    largest = max(data.variables.values(), key=lambda variable: variable.size, default=None)
    own = list(map(str, largest.dims)) if largest is not None else []
    others = [dim for dim in dict.fromkeys([*own, *map(str, data.dims)]) if dim not in place_dims]
    order = [*others, *place_dims] if len(place_dims) > 1 else [*place_dims, *others]
    leading = [
        name for name in ("name", *((frame.y, frame.x) if frame else ())) if name in data.variables
    ]
    columns = [
        name
        for name in dict.fromkeys([*leading, *order, *data.coords, *data])
        if name in data.variables and name not in marks_in(data)
    ]

    bounded = bound_columns(data)
    parts = {dim: [slice(None)] for dim in order}
    if largest is not None and largest.dtype.kind == "f":
        parts |= {
            dim: chunk_slices(sizes) for dim, sizes in zip(own, lazily(largest).chunks, strict=True)
        }
    if len(place_dims) > 1:
        parts[place_dims[-1]] = [slice(None)]  # whole rows of the grid
    pieces = list(itertools.product(*parts.values()))
    progress = Progress(len(pieces))
    for piece in pieces:
        with showing(None):
            block = load(data.isel(dict(zip(parts, piece, strict=True))))
        sizes = {dim: block.sizes[dim] for dim in order}
        arrays = {
            str(name): block.variables[name].to_base_variable().set_dims(sizes).values
            for name in columns
        }
        marks = {key: marks_of(block[name]).set_dims(sizes).values for key, name in bounded.items()}
        for start in range(0, next(iter(arrays.values())).size, ROWS_AT_ONCE):
            rows = {name: a.flat[start : start + ROWS_AT_ONCE] for name, a in arrays.items()}
            words = {key: WORDS[a.flat[start : start + ROWS_AT_ONCE]] for key, a in marks.items()}
            table = pd.DataFrame(rows | words)
            table = table[[*(name for name in table if name not in fields), *fields]]
            yield table.dropna(subset=list(data.data_vars)[:1]) if drop_empty else table
        progress.advance()


def bound_columns(data: xr.Dataset) -> dict[str, str]:
    """The variables that get a column of words for their bounds, by that column's name.

    An outage shares its availability's column, unless its bounds need marks of their own.
    """
    meanings = {str(name): Meaning.of(v) for name, v in data.data_vars.variables.items()}
    bounded = {name: meaning for name, meaning in meanings.items() if meaning.has_bounds}
    first = [name for name, meaning in bounded.items() if meaning.higher_is_better]
    shared = [
        name for name in OUTAGES if first and name in bounded and not bounded[name].bound_marks
    ]
    names = dict.fromkeys([*first, *(name for name in bounded if name not in shared)])
    taken = set(data.variables) - set(marks_in(data))
    return {name + MARKS_SUFFIX: name for name in names if name + MARKS_SUFFIX not in taken}


def with_exact_columns(rows: pd.DataFrame, data: xr.Dataset) -> pd.DataFrame:
    """The sites' own numbers as text with every digit, since one may well be a serial number."""
    frame = find_frame(data)
    own = [
        name
        for name, values in data.coords.items()
        if name in rows
        and (
            FIELD in values.attrs
            or (frame and values.dims == ("site",) and name not in (frame.y, frame.x))
        )
        and values.dtype == float
        and "units" not in values.attrs
    ]
    return rows.assign(
        **{
            str(name): [
                "" if pd.isna(v) else repr(v).removesuffix(".0") for v in rows[name].tolist()
            ]
            for name in own
        }
    )


def date_format(data: xr.Dataset) -> str:
    """ISO 8601, with the fraction of a second if any time has one."""
    times = (variable for variable in data.variables.values() if variable.dtype.kind == "M")
    is_fine = any(((v.data - v.data.astype("M8[s]")) > np.timedelta64(0, "s")).any() for v in times)
    return f"%Y-%m-%dT%H:%M:%S{'.%f' * is_fine}Z"


def checked_switch(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} is {repr(value)[:80]}, but must be true or false.")
    return value
