"""One call of a method: its arguments as they were given, and as they have been read."""

from dataclasses import dataclass, field
from typing import Any

import xarray as xr

from geoprop.editions import EditionData
from geoprop.engine.declaration import Context, Method, Range, Scope
from geoprop.engine.places import Places
from geoprop.engine.regrid import Pointwise
from geoprop.parameters.kinds import Preparation, Quantity, Reading
from geoprop.parameters.vocabulary import rivals_of
from geoprop.remarks import Remark


@dataclass
class Call:
    method: Method
    edition: EditionData
    given: dict[str, Any]  # as the caller wrote them, with the defaults that apply
    stored: dict[str, Any] = field(default_factory=dict)  # shorter forms of those
    arrays: dict[str, xr.DataArray] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    with_gaps: list[str] = field(default_factory=list)
    defaulted: list[str] = field(default_factory=list)
    from_columns: list[str] = field(default_factory=list)
    places: Places | None = None
    times: xr.DataArray | None = None  # the dates that were asked for
    keys: dict[str, list[str]] = field(default_factory=dict)  # of each argument
    quantities: dict[str, Quantity] = field(default_factory=dict)  # of the fields
    moments: dict[str, Pointwise] = field(default_factory=dict)  # for `resample`
    remarks: list[Remark] = field(default_factory=list)
    origins: dict[str, xr.DataArray] = field(default_factory=dict)  # before pairing
    inherited: list[Scope] = field(default_factory=list)  # from the kernel's parts
    sources: list[Any] = field(default_factory=list)  # files that its settings are read from
    preparation: tuple[Preparation, list[str]] | None = None  # and the arrays that it is of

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
        """Return the stated ranges that hold for this edition and these settings, its own first."""
        conditions = {"edition": self.edition.name, **self.edition.versions, **self.settings}
        return [
            (limit, scope)
            for scope in (self.method.scope, *self.inherited)
            for limit in scope.ranges
            if limit.holds(conditions)
        ]

    def add(self, name: str, value: Any) -> None:
        """Read an argument into the call's arrays and settings."""
        self.take(name, self.method.parameters[name].read(value))

    def take(self, name: str, found: Reading | dict[str, Any]) -> None:
        """Add what a parameter's reader has returned."""
        reading = Reading.of(found)
        self.times = self.times if reading.times is None else reading.times
        if reading.stored is not None:
            self.stored[name] = reading.stored
        self.with_gaps += list(reading.values) * reading.handles_gaps
        self.remarks += reading.remarks
        self.sources += reading.sources
        self.keys[name] = [*self.keys.get(name, []), *reading.values]
        if reading.preparation:
            arrays = [key for key, one in reading.values.items() if isinstance(one, xr.DataArray)]
            self.preparation = (reading.preparation, arrays)
        for key, entry in reading.values.items():
            if not isinstance(entry, xr.DataArray):
                self.settings[key] = entry
                continue
            self.arrays[key] = self.origins[key] = entry
            if "quantity" in entry.encoding:
                self.quantities[key] = entry.encoding["quantity"]

    def given_quantities(self) -> list[Quantity]:
        """Return the method's numeric parameters that have values in this call."""
        own = self.method.parameters.values()
        return [one for one in own if isinstance(one, Quantity) and one.name in self.arrays]

    def is_open(self, name: str) -> bool:
        """Return whether nothing has been given for a parameter or its rivals."""
        return not any(key in self.given or key in self.arrays for key in rivals_of(name))
