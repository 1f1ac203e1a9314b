"""The columns of a list of sites, as parameters of one call."""

import re
from dataclasses import dataclass

import numpy as np
import xarray as xr

from geoprop.engine.call import Call
from geoprop.engine.declaration import REQUIRED
from geoprop.engine.places import Places
from geoprop.errors import InputError
from geoprop.geometry.tracks import track_dim
from geoprop.meaning import Meaning
from geoprop.parameters.kinds import Choice, Quantity
from geoprop.parameters.vocabulary import QUANTITIES, check_rivals, rivals_of
from geoprop.readers.tables import Heading, Table
from geoprop.tables.columns import CONVERTED, how_to_map
from geoprop.tables.recognition import meaning, resembles, words_of
from geoprop.units import conversion, stated_units

SWITCHES = {
    **dict.fromkeys(("true", "yes", "1", "1.0"), True),
    **dict.fromkeys(("false", "no", "0", "0.0"), False),
}
KEPT = "input_"  # leads the name of a column whose own name the result needs


@dataclass(frozen=True)
class Column:
    name: str
    heading: Heading
    values: xr.Variable
    flaw: str = ""  # why text that is partly numbers could not be read

    @classmethod
    def of(cls, name: str, values: xr.Variable) -> "Column":
        heading = (
            Heading(name, name, None) if name in QUANTITIES else Heading.parse(name).reworded()
        )
        unit, flaw = stated_units(values.attrs) or heading.unit, ""
        is_text = values.dtype.kind in "OU" and name not in CONVERTED
        # Text may be "1.2 m" or "+12". Only a column that could matter is worth parsing.
        if is_text and any(resembles(heading.key, unit, known) for known in QUANTITIES):
            table = Table.of("its cells", [(name, values.values.tolist())]).with_units({name: unit})
            unit = table.unit(0)
            try:
                values = xr.Variable(values.dims, table.in_units(0, unit or "1"))
            except InputError as error:
                has_numbers = any(re.match(r"[+-]?\d", str(cell)) for cell in table.cells(0))
                if has_numbers or words_of(heading.key) == {"polarization"}:
                    flaw = f"In {error} "
        return cls(name, heading._replace(unit=unit), values, flaw)

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind in "iuf" and bool(self.values.notnull().any())

    @property
    def field(self) -> xr.DataArray:
        attrs = self.values.attrs | ({"units": self.heading.unit} if self.heading.unit else {})
        field = xr.DataArray(self.values.data, dims=self.values.dims, attrs=attrs)
        field.encoding["sources"] = []  # so that it counts as unaltered, and keeps its bounds
        return field

    def choices(self, own: Choice) -> set[str | bool]:
        texts = set(map(str, self.values.values))
        return (
            {SWITCHES.get(text.lower(), text) for text in texts}
            if True in own.options
            else {*texts}
        )

    def parameter(self, call: Call) -> str | None:
        """The one that its heading names, if its values can be that parameter's."""
        known = call.method.parameters
        if isinstance(own := known.get(self.name), Choice):  # "model" may well be the dish's
            return self.name if self.choices(own) <= set(own.options) else None
        if isinstance(own, Quantity) and (self.is_numeric or self.name in CONVERTED):
            return self.name
        name = meaning(self.heading.key, self.heading.unit) or self.heading.key
        if not isinstance(quantity := known.get(name), Quantity) or not self.is_numeric:
            return None
        if name in QUANTITIES and name != meaning(self.heading.key, self.heading.unit):
            return None
        convert = conversion(self.heading.unit or quantity.units, quantity.units)
        values = convert and quantity.without_noise(convert(self.values.values.astype(float)))
        return None if values is None or quantity.possible.excludes(values).any() else name


def add_site_columns(call: Call, places: Places) -> None:
    """A column gives each site its own value of a parameter, unless the call gives one."""
    own: tuple[str, ...] = (places.frame.y, places.frame.x, *places.frame.dims, "name")
    own += ("distance",) if track_dim(places.source) else ()  # it is no path's length
    columns = [Column.of(name, v) for name, v in places.columns.items() if name not in own]
    meanings = {column.name: column.parameter(call) for column in columns}
    exact = [c.name for c in columns if meanings[c.name] == c.name and c.name in CONVERTED]
    check_rivals([name for name in exact if call.is_open(name)])
    explicit, taken = set(call.given), []
    for column in sorted(columns, key=lambda c: (c.name not in exact, meanings[c.name] != c.name)):
        name = meanings[column.name]
        if name is None:
            continue
        contenders = [other for other, meant in meanings.items() if meant == name]
        if overriding := explicit & set(rivals_of(name)):
            call.remark_if_used(
                sorted(overriding),
                f"The sites' column {column.name!r} is not used, since {min(overriding)} is "
                f"given. {how_to_map(column.name)}",
            )
            if column.name == name:  # it would pass for the value that was used
                places.coords[KEPT + name] = places.coords.pop(name)
        elif call.is_open(name) and (column.name == name or len(contenders) == 1):
            supply(call, places, column, name)
        elif call.is_open(name) or name in call.from_columns:
            continue
        elif rival := sorted(set(rivals_of(name)) & set(call.from_columns) - CONVERTED):
            call.remark_if_used(
                rival,
                f"The sites' column {column.name!r} is not used, since they have {rival[0]} too.",
            )
        taken.append(column.name)
    if "modcods" in meanings and "modcods" in call.method.parameters and call.is_open("modcods"):
        call.remarks.append("The sites' column 'modcods' is not used. Give it as an argument.")
    if "flight_height" in meanings and "flight_height" not in call.method.parameters:
        taken.append("flight_height")
        call.remark_if_used(
            ["lat", "station_height", "elevation"],
            f"{call.method.name} takes no flight_height, so its results are those of the ground.",
        )
    for column in columns:
        readable = column.is_numeric or column.flaw
        if column.name not in taken and readable and not column.name.startswith(KEPT):
            remark_on_likeness(call, column)
    remark_on_variables(call, places)


def supply(call: Call, places: Places, column: Column, name: str) -> None:
    call.from_columns.append(name)
    if isinstance(own := call.method.parameters[name], Choice):
        if len(column.choices(own)) > 1:
            raise InputError(f"The sites differ in {name}, but a call can have only one.")
        [call.given[name]] = column.choices(own)
        call.add(name, call.given[name])
        return
    try:
        marks = {
            k: v for k, v in places.attached.items() if k == Meaning.of(column.values).bound_marks
        }
        call.add(name, column.field.assign_coords(marks))
    except InputError as error:  # the column may only share the name of an idle parameter
        if name in CONVERTED:
            raise
        call.add(name, xr.DataArray(np.full(column.values.shape, np.nan), dims=column.values.dims))
        call.blanks[name] = str(error)
        return
    if doubt := column.values.attrs.get("comment") if name == "elevation" else None:
        call.remark_if_used([name], doubt)
    blank, default = np.flatnonzero(call.arrays[name].isnull()), call.method.defaults[name]
    if not blank.size:
        return
    if default not in (None, REQUIRED):
        call.arrays[name] = call.arrays[name].fillna(default)
    elif name in call.method.inputs.FILLABLE:
        call.with_gaps.append(name)
    else:
        call.blanks[name] = f"{places.label(int(blank[0]))} has no {name}."


def in_units(column: Column, name: str) -> np.ndarray:
    convert = conversion(column.heading.unit or QUANTITIES[name].units, QUANTITIES[name].units)
    assert convert
    return convert(column.values.values.astype(float))


def differs(column: Column, name: str, used: xr.DataArray) -> bool:
    return not column.is_numeric or not np.allclose(
        in_units(column, name), used, 1e-3, equal_nan=True
    )


def impossible_cell(column: Column, name: str) -> str:
    wrong = np.flatnonzero(QUANTITIES[name].possible.excludes(in_units(column, name)))
    if not wrong.size or not column.heading.unit:
        return ""
    return f"Site {wrong[0] + 1} has {column.values.values[wrong[0]]:g}, which is impossible. "


def remark_on_likeness(call: Call, column: Column) -> None:
    key, unit = column.heading.key, column.heading.unit
    meant = meaning(key, unit)
    if meant not in (*call.method.parameters, *CONVERTED, "ellipsoidal_height"):
        meant = None  # "Uplink frequency" is another method's, but may be meant as this one's
    for name in sorted(call.method.parameters, key=lambda name: name != "station_height"):
        supplied = set(rivals_of(name)) & set(call.from_columns)
        if name not in QUANTITIES or meant not in (None, name):
            continue
        if supplied and not (meant in supplied and differs(column, name, call.arrays[name])):
            continue
        if meant or resembles(key, unit, name):
            usual = "m" if QUANTITIES[name].units == "km" else QUANTITIES[name].units
            call.remark_if_used(
                [name],
                f"The sites' column {column.name!r} looks like {name}, but is not used. "
                + (column.flaw or impossible_cell(column, name))
                + how_to_map(
                    column.name, f"{name}:{usual if unit is None else unit}".removesuffix(":1")
                ),
                subject=column.name,
            )


def remark_on_variables(call: Call, places: Places) -> None:
    """A Dataset's variables are not columns: they may be the results of another call."""
    source = places.source
    if not isinstance(source, xr.Dataset) or not places.columns:
        return
    for name in (str(name) for name in source.data_vars if name in call.method.parameters):
        text = f"where's variable {name} is not used. To use it, pass {name}=where[{name!r}]."
        if call.is_open(name) and "recipe" not in source.attrs:
            call.remark_if_used([name], text)
        elif call.is_open(name) and f"{name} = per site" in source.attrs.get("parameters", ""):
            call.remarks.append(text)  # it was a column of the sites that those results are of
