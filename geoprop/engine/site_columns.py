"""The columns of a list of sites, as parameters of one call."""

import numpy as np
import xarray as xr

from geoprop.engine.call import Call
from geoprop.engine.declaration import REQUIRED
from geoprop.engine.places import Places
from geoprop.errors import InputError
from geoprop.geometry.tracks import track_dim
from geoprop.meaning import Meaning
from geoprop.parameters.kinds import Choice, Quantity, Special
from geoprop.parameters.vocabulary import QUANTITIES, check_rivals, rivals_of
from geoprop.readers.headings import resembles
from geoprop.remarks import Remark, remark_if_used
from geoprop.tables.columns import (
    CONVERTED,
    MAPPED,
    Column,
    how_to_map,
    impossible_cell,
    parameter_of,
)

KEPT = "input_"  # leads the name of a column whose own name the result needs


def parameter_for(call: Call, column: Column) -> str | None:
    """Return the name of the method's parameter that a column gives, if it gives one."""
    own = call.method.parameters.get(column.name)
    if isinstance(own, Choice):  # "model" may well be the dish's
        return column.name if column.choices(own) <= set(own.options) else None
    if isinstance(own, Quantity) and (column.is_numeric or column.name in CONVERTED):
        return column.name
    key = column.heading.key  # a parameter of this method alone goes by its name
    name = parameter_of(column.heading) or ("" if key in QUANTITIES else key)
    if not isinstance(own := call.method.parameters.get(name), Quantity):
        return None
    if column.in_units(own) is None:
        return None
    # With no unit, impossible numbers more likely mean that the column holds something else.
    numbers = column.cleaned(own)[0].values
    is_possible = not own.possible.excludes(own.without_noise(numbers)).any()
    return name if column.heading.unit or is_possible else None


def add_site_columns(call: Call, places: Places) -> None:
    """Take the parameters that the call leaves open from the columns of its sites."""
    own: tuple[str, ...] = (places.frame.y, places.frame.x, *places.frame.dims, "name")
    own += ("distance",) if track_dim(places.source) else ()  # it is no path's length
    columns = [Column.of(name, v) for name, v in places.columns.items() if name not in own]
    meanings = {column.name: parameter_for(call, column) for column in columns}
    exact = [c.name for c in columns if meanings[c.name] == c.name and c.name in CONVERTED]
    check_rivals([name for name in exact if call.is_open(name)])
    explicit, settled = set(call.given), []
    for column in sorted(columns, key=lambda c: (c.name not in exact, meanings[c.name] != c.name)):
        if (name := meanings[column.name]) is None:
            continue
        unused = f"The sites' column {column.name!r} is not used, since"
        if name in call.method.added and name not in explicit and MAPPED not in column.values.attrs:
            own_column = name in QUANTITIES
            advice = how_to_map(column.name, name) if own_column else f"Give {name} as an argument."
            text = f"{unused} it was not asked for. {advice}"
            call.remarks.append(remark_if_used([name], text))
        elif overriding := explicit & set(rivals_of(name)):
            text = f"{unused} {min(overriding)} is given. {how_to_map(column.name)}"
            call.remarks.append(remark_if_used(sorted(overriding), text))
            if column.name == name:  # it would pass for the value that was used
                places.coords[KEPT + name] = places.coords.pop(name)
        elif call.is_open(name) and (column.name == name or [*meanings.values()].count(name) == 1):
            supply(call, places, column, name)
        elif call.is_open(name) or name in call.from_columns:
            continue
        elif rival := sorted(set(rivals_of(name)) & set(call.from_columns) - CONVERTED):
            call.remarks.append(remark_if_used(rival, f"{unused} they have {rival[0]} too."))
        settled.append(column.name)
    for column in columns:
        if column.name not in settled and not column.name.startswith(KEPT):
            call.remarks += remarks_on_unused(call, column)
    call.remarks += remarks_on_variables(call, places)


def supply(call: Call, places: Places, column: Column, name: str) -> None:
    """Add a column to the call as the parameter `name`, and fill its blanks if they can be."""
    call.from_columns.append(name)
    if isinstance(own := call.method.parameters[name], Choice):
        if len(column.choices(own)) > 1:
            raise InputError(f"The sites differ in {name}, but a call can have only one.")
        [call.given[name]] = column.choices(own)
        call.add(name, call.given[name])
        return
    assert isinstance(own, Quantity)
    values, note = column.cleaned(own)
    marks = {k: v for k, v in places.attached.items() if k == Meaning.of(values).bound_marks}
    field = xr.DataArray(values.data, marks, values.dims, attrs=values.attrs)
    field.encoding["sources"] = []  # so that it counts as unaltered, and keeps its bounds
    try:
        call.add(name, field)
    except InputError as error:  # the column may only share the name of an idle parameter
        if column.name in CONVERTED:
            raise
        call.add(name, xr.DataArray(np.full(values.shape, np.nan), dims=values.dims))
        text = str(error)
        if column.name != name and column.is_numeric:
            first = float(values.values[~np.isnan(values.values)][0])
            text = f"{impossible_cell(column.heading, first, own)} {how_to_map(column.name)}"
        call.remarks.append(Remark(text, (name,), only_if_used=True, fatal=True))
        return
    if note:
        call.remarks.append(remark_if_used([name], note))
    blank, default = np.flatnonzero(call.arrays[name].isnull()), call.method.defaults[name]
    if not blank.size:
        return
    if default not in (None, REQUIRED):
        call.arrays[name] = call.arrays[name].fillna(default)
    elif name in call.method.inputs.FILLABLE:
        call.with_gaps.append(name)
    else:
        text = f"{places.label(int(blank[0]))} has no {name}. {note}".strip()
        call.remarks.append(Remark(text, (name,), only_if_used=True, fatal=True))


def remarks_on_unused(call: Call, column: Column) -> list[Remark]:
    """Return the remarks on a column that gives no parameter, but that the user may expect to."""
    method, heading = call.method, column.heading
    own, known = method.parameters.get(column.name), QUANTITIES.get(column.name)
    if isinstance(own, Special) and own.names_file and call.is_open(own.name):
        return [Remark(f"The sites' column {own.name!r} is not used. Give it as an argument.")]
    if own is None and known and known.if_not_taken:
        text = f"{method.name} takes no {known.name}, so {known.if_not_taken}."
        located = [name for name, one in QUANTITIES.items() if one.is_static or one.is_elevation]
        return [remark_if_used(["lat", *located], text)]
    if not (column.is_numeric or column.flaw):
        return []
    meant = parameter_of(heading)
    if meant and meant not in (*method.parameters, *CONVERTED) and not QUANTITIES[meant].is_static:
        meant = None  # "Uplink frequency" is another method's, but may be meant as this one's
    remarks = []
    candidates = [QUANTITIES[name] for name in method.parameters if name in QUANTITIES]
    # Heights come first, since an "elevation" is often one.
    for one in sorted(candidates, key=lambda one: not one.is_static):
        supplied = set(rivals_of(one.name)) & set(call.from_columns)
        if not (meant == one.name or (meant is None and resembles(heading, one))):
            continue
        values = column.in_units(one)
        is_repeated = (
            values is not None
            and one.name in supplied
            and np.allclose(values, call.arrays[one.name], 1e-3, equal_nan=True)
        )
        if not supplied or (meant in supplied and not is_repeated):
            usual = "m" if one.units == "km" else one.units
            unit = usual if heading.unit is None else heading.unit
            text = (
                f"The sites' column {column.name!r} looks like {one.name}, but is not used. "
                + column.flaw
                + how_to_map(column.name, f"{one.name}:{unit}".removesuffix(":1"))
            )
            remarks.append(remark_if_used([one.name], text, subject=column.name))
    return remarks


def remarks_on_variables(call: Call, places: Places) -> list[Remark]:
    """Return remarks on a Dataset's variables, which are not used as the sites' columns."""
    source, remarks = places.source, []
    is_result, earlier = "recipe" in source.attrs, Meaning.of(source.attrs).parameters
    names = (
        [*map(str, source.data_vars)] if isinstance(source, xr.Dataset) and places.columns else []
    )
    names = list(places.attached) if places.frame.is_scene else names
    for name in names:
        was_column = earlier.get(name) == "per site"  # of the sites that those results are of
        if name in call.method.parameters and call.is_open(name) and (was_column or not is_result):
            text = f"where's variable {name} is not used. To use it, pass {name}=where[{name!r}]."
            remarks.append(Remark(text, rivals_of(name), only_if_used=not is_result))
    return remarks
