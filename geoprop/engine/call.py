"""One call of a method: its arguments as they were given, and as they have been read."""

import dataclasses
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import xarray as xr

from geoprop.editions import EditionData
from geoprop.engine.declaration import Context, Method, Range, Scope
from geoprop.engine.places import Places
from geoprop.engine.regrid import Pointwise
from geoprop.parameters.kinds import CAUTION, GAPS, STORED, Quantity, Reading
from geoprop.parameters.vocabulary import rivals_of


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
