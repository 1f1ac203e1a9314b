"""Reading and checking a call's arguments, before any computing."""

import dataclasses
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import xarray as xr

from geoprop.editions import EditionData, find_edition
from geoprop.engine.declaration import REQUIRED, Method, Range, Scope
from geoprop.engine.inputs import Context
from geoprop.engine.pairing import implied_times, pair
from geoprop.engine.parameters import CAUTION, GAPS, STORED, Quantity, Reading, Special
from geoprop.engine.places import Places, read_places
from geoprop.engine.resampling import Pointwise
from geoprop.engine.site_columns import add_site_columns
from geoprop.engine.vocabulary import check_rivals, rivals_of
from geoprop.errors import InputError, suggestion
from geoprop.geometry.frames import find_frame


@dataclass
class Call:
    method: Method
    edition: EditionData
    given: dict[str, Any]  # as the caller wrote them, with the defaults that apply
    stored: dict[str, Any] = dataclasses.field(default_factory=dict)  # shorter forms of those
    arrays: dict[str, xr.DataArray] = dataclasses.field(default_factory=dict)
    settings: dict[str, Any] = dataclasses.field(default_factory=dict)
    with_gaps: list[str] = dataclasses.field(default_factory=list)
    defaulted: list[str] = dataclasses.field(default_factory=list)
    from_columns: list[str] = dataclasses.field(default_factory=list)
    places: Places | None = None
    times: xr.DataArray | None = None  # the dates that were asked for
    keys: dict[str, list[str]] = dataclasses.field(
        default_factory=dict
    )  # what each argument became
    quantities: dict[str, Quantity] = dataclasses.field(default_factory=dict)  # of the fields
    moments: dict[str, Pointwise] = dataclasses.field(default_factory=dict)  # for `resample`
    remarks: list[str] = dataclasses.field(default_factory=list)
    # What is to be said, or refused, only if the method turns out to use a parameter
    doubts: list[tuple[Collection[str], str, str]] = dataclasses.field(default_factory=list)
    blanks: dict[str, str] = dataclasses.field(default_factory=dict)
    origins: dict[str, xr.DataArray] = dataclasses.field(default_factory=dict)  # before pairing
    inherited: list[Scope] = dataclasses.field(default_factory=list)  # from the kernel's parts

    @property
    def context(self) -> Context:
        gaps, defaulted = tuple(self.with_gaps), tuple(self.defaulted)
        return Context(self.edition.name, self.settings, self.lowest_elevation, gaps, defaulted)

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
            if limit.holds(conditions)
        ]

    def add(self, name: str, value: Any) -> None:
        self.take(name, self.method.parameters[name].read(value))

    def take(self, name: str, reading: Reading) -> None:
        self.times = reading.pop("time", self.times)
        if STORED in reading:
            self.stored[name] = reading.pop(STORED)
        self.with_gaps += reading.pop(GAPS, [])
        self.remarks += filter(None, [reading.pop(CAUTION, "")])
        self.keys[name] = [*self.keys.get(name, []), *reading]
        for key, entry in reading.items():
            if not isinstance(entry, xr.DataArray):
                self.settings[key] = entry
                continue
            self.arrays[key] = self.origins[key] = entry
            if "quantity" in entry.encoding:
                self.quantities[key] = entry.encoding["quantity"]

    def remark_if_used(self, names: Collection[str], text: str, subject: str = "") -> None:
        """Of several remarks on one `subject`, the first that applies is made."""
        self.doubts.append((names, subject or text, text))

    def is_open(self, name: str) -> bool:
        """Whether nothing has been given for a parameter or its rivals."""
        return not any(key in self.given or key in self.arrays for key in rivals_of(name))


def read_call(method: Method, where: Any, edition: Any, arguments: Mapping[str, Any]) -> Call:
    for name in arguments:
        if name not in method.parameters:
            hint = suggestion(name, method.parameters)
            if name == "availability" and "exceedance" in method.parameters:
                hint = "For an availability of 99.9 %, write exceedance = 0.1."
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
    pair(call)
    needs_time = (
        method.defaults.get("time", REQUIRED) is None
        and call.is_open("time")
        and not is_timeless(call)
    )
    if needs_time and (times := implied_times(call)) is not None:
        call.add("time", times)

    for name, default in method.defaults.items():
        if default is not None and call.is_open(name):
            if default is REQUIRED:
                hints = [text for names, _, text in call.doubts if name in names]
                raise InputError(" ".join([f"{method.name} needs {name}.", *hints[:1]]))
            call.given[name] = default
            call.defaulted.append(name)
            call.add(name, default)
    for name, own in method.parameters.items():
        if isinstance(own, Special) and own.finish and name in given:
            call.take(name, own.finish(call.settings))
    return call


def is_timeless(call: Call) -> bool:
    """A geostationary satellite stands still, whatever dates the places have."""
    return "tle" in call.method.parameters and "tle" not in call.given


def is_located(array: xr.DataArray) -> bool:
    frame = find_frame(array)
    return frame is not None and bool(frame.dims)
