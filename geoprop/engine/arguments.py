"""Reading and checking a call's arguments, before any computing."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from geoprop.editions import EditionData, find_edition
from geoprop.engine.declaration import REQUIRED, Method, Range, Scope
from geoprop.engine.headings import CONVERTED
from geoprop.engine.inputs import Context
from geoprop.engine.parameters import Choice, Parameter, Quantity
from geoprop.engine.places import Places, read_places
from geoprop.engine.times import time_coordinate
from geoprop.engine.vocabulary import RIVALS
from geoprop.errors import InputError, suggestion
from geoprop.geometry.frames import find_frame


@dataclass
class Call:
    method: Method
    edition: EditionData
    given: dict[str, Any]  # as the caller wrote them, with the defaults that apply
    arrays: dict[str, xr.DataArray] = dataclasses.field(default_factory=dict)
    settings: dict[str, Any] = dataclasses.field(default_factory=dict)
    with_gaps: list[str] = dataclasses.field(default_factory=list)
    from_columns: list[str] = dataclasses.field(default_factory=list)
    places: Places | None = None
    inherited: list[Scope] = dataclasses.field(default_factory=list)  # from the kernel's parts

    @property
    def context(self) -> Context:
        gaps = tuple(self.with_gaps)
        return Context(self.edition.name, self.settings, self.lowest_elevation, gaps)

    @property
    def lowest_elevation(self) -> float | None:
        floors = [scope.lowest_elevation for scope in (self.method.scope, *self.inherited)]
        return max((floor for floor in floors if floor is not None), default=None)

    @property
    def ranges(self) -> list[tuple[Range, Scope]]:
        """The stated ranges that hold for this edition and these settings, its own first."""
        conditions = {"edition": self.edition.name, **self.edition.versions, **self.settings}
        return [
            (limit, scope)
            for scope in (self.method.scope, *self.inherited)
            for limit in scope.ranges
            if limit.when.items() <= conditions.items()
        ]

    def add(self, name: str, value: Any) -> None:
        for key, reading in self.method.parameters[name].read(value).items():
            (self.arrays if isinstance(reading, xr.DataArray) else self.settings)[key] = reading

    def is_open(self, name: str) -> bool:
        """Whether nothing has been given for a parameter or its rivals."""
        group = next((group for group in RIVALS if name in group), (name,))
        return not any(key in self.given or key in self.arrays for key in group)


def read_call(method: Method, where: Any, edition: Any, arguments: Mapping[str, Any]) -> Call:
    for name in arguments:
        if name not in method.parameters:
            hint = suggestion(name, method.parameters)
            raise InputError(f"{method.name} has no parameter {name!r}. {hint}")
    given = {name: arguments[name] for name in method.parameters if arguments.get(name) is not None}
    call = Call(method, find_edition(edition), given)
    check_rivals(given)
    for name, value in given.items():
        call.add(name, value)

    if where is None:
        where = next((array for array in call.arrays.values() if is_located(array)), None)
    if where is not None:
        call.places = read_places(where)
        add_site_columns(call, call.places)
    if "time" in method.parameters and call.is_open("time"):
        add_time_of_weather(call, [*call.arrays.values(), where])

    for name, default in method.defaults.items():
        if default is not None and call.is_open(name):
            if default is REQUIRED:
                raise InputError(f"{method.name} needs {name}.")
            call.given[name] = default
            call.add(name, default)
    return call


def check_rivals(names: Mapping[str, Any]) -> None:
    for group in RIVALS:
        clash = [name for name in group if name in names]
        if len(clash) > 1:
            raise InputError(f"Give only one of {' and '.join(clash)}: each replaces the other.")


def is_located(array: xr.DataArray) -> bool:
    frame = find_frame(array)
    return frame is not None and bool(frame.dims)


def add_site_columns(call: Call, places: Places) -> None:
    """A column named for a parameter gives each site its value, unless the call gives one."""
    columns = {
        name: column
        for name, column in places.columns.items()
        if name not in (places.frame.y, places.frame.x)
        and can_supply(call.method.parameters.get(name), column)
    }
    used = {name: column for name, column in columns.items() if call.is_open(name)}
    check_rivals(used)
    for name in set(columns) - set(used):
        del places.coords[name]  # it would pass for the value that was used
    for name, column in used.items():
        call.from_columns.append(name)
        parameter = call.method.parameters[name]
        if isinstance(parameter, Choice):
            if len(set(column.values)) > 1:
                raise InputError(f"The sites differ in {name}, but a call can have only one.")
            call.given[name] = str(column.values[0])
        call.add(name, call.given.get(name, xr.DataArray(column)))
        if isinstance(parameter, Quantity):
            fill_blanks(call, places, name)


def can_supply(parameter: Parameter | None, column: xr.Variable) -> bool:
    """A column "model" is more likely to be the dish's, and text under "range" is no distance."""
    if isinstance(parameter, Choice):
        return column.dtype.kind in "OU" and set(column.values) <= set(parameter.options)
    if isinstance(parameter, Quantity):
        return column.dtype.kind in "iuf" or parameter.name in CONVERTED
    return parameter is not None and parameter.name == "time"


def fill_blanks(call: Call, places: Places, name: str) -> None:
    blank = np.flatnonzero(call.arrays[name].isnull())
    default = call.method.defaults[name]
    if not blank.size:
        return
    if default not in (None, REQUIRED):
        call.arrays[name] = call.arrays[name].fillna(default)
    elif name in call.method.inputs.FILLABLE:
        call.with_gaps.append(name)
    else:
        raise InputError(f"{places.label(int(blank[0]))} has no {name}.")


def add_time_of_weather(call: Call, candidates: list[Any]) -> None:
    for candidate in candidates:
        times = None if candidate is None else time_coordinate(candidate)
        if times is not None:
            call.add("time", times)
            return
