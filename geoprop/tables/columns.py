"""The columns of a list of sites: as they are read, and as the parameters that they stand for."""

import itertools
import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import xarray as xr

from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.parameters.kinds import Choice, Quantity
from geoprop.parameters.vocabulary import ALOFT, QUANTITIES
from geoprop.readers.headings import match, resembles, words_of
from geoprop.readers.tables import Cell, Heading, Percentage, Table, cell_text, is_no_data
from geoprop.units import as_typed, conversion, stated_units

# The columns that are converted and checked as a list is read. These sets are closed, so that a
# new parameter never stops a list from reading: its column is looked at only by its own methods.
CERTAIN = frozenset(
    re.findall(
        r"\w+",
        """frequency target_frequency elevation apparent_elevation satellite_longitude
        polarization_tilt margin antenna_diameter antenna_efficiency rain_attenuation exceedance
        day_of_year latitude station_height rain_rate_001 rain_height rain_probability
        wet_refractivity vapour_content cloud_liquid temperature pressure dry_pressure
        vapour_density vapour_pressure relative_humidity dew_point refractivity
        refractivity_gradient wavelength ground_wind ground_turbulence height_above_ground""",
    )
)
# These may mean something else, as "Bandwidth (MHz)" does, and are then carried as they are.
CONVERTED = CERTAIN | frozenset(
    re.findall(
        r"\w+",
        """gradient_probability water_fraction electron_content rain_rate threshold risk distance
        top_height attenuation radiating_temperature cross_polarization target_polarization_tilt
        partner_margin partner_elevation partner_station_height partner_rain_rate_001
        partner_rain_height partner_rain_probability separation baseline_angle inclination
        elevation_mask field_of_view bandwidth receiver_area sky_radiance satellite_velocity
        station_velocity layer_thickness""",
    )
)
HEIGHT_KEYS = itertools.product(
    ("", "site_"),
    ("height", "altitude", "alt", "elev"),
    ("", "_sl", "_asl", "_msl", "_amsl", "_above_sea_level"),
)
# The headings that take their parameter's name as a list is read. This is closed too.
RENAMED = {
    key: name
    for name, keys in {
        "station_height": [*map("".join, HEIGHT_KEYS), "asl", "amsl"],
        "antenna_diameter": ["dish", "diameter", "dish_diameter", "dish_size", "antenna_size"],
        "antenna_efficiency": ["efficiency", "dish_efficiency"],
        "polarization_tilt": ["tilt", "polarisation_tilt"],
        "relative_humidity": ["humidity", "rh"],
        "frequency": ["freq"],
    }.items()
    for key in keys
}
# With a leading zero or plus, or very many digits, it is a code such as a telephone number.
COUNTED = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d+)?([eE][+-]?\d{1,2})?", re.ASCII)
CODE_WORDS = {"code", "id", "no", "nr", "number", "ref", "version", "section", "key"}
SWITCHES = {
    **dict.fromkeys(("true", "yes", "1", "1.0"), True),
    **dict.fromkeys(("false", "no", "0", "0.0"), False),
}
NOTE = "reading_note"  # a column's attribute, which becomes a remark in any call that uses it
MAPPED = "mapped"  # the attribute of a column that needed `columns=` to be taken as a parameter


@lru_cache(maxsize=4096)
def parameter_of(heading: Heading) -> str | None:
    """Return the name of the one numeric parameter that a site's column can safely be taken for."""
    found = match(heading, QUANTITIES.values())
    return found.name if found else None


def without_bad_cells(
    numbers: Array, values: Array, quantity: Quantity, heading: Heading
) -> tuple[Array, str]:
    """Return `values` with its bad cells blank, and the sentence that names them.

    `numbers` are the cells as they were typed. A mark for no data is bad. So is an impossible
    value among possible ones, if the column states its unit, so that it is no slip of units.
    """
    is_too_cold = (quantity.units == "K") & (numbers < 0)  # no station has had -99 degC
    bad = is_no_data(numbers, quantity.possible.excludes(values) | is_too_cold)
    impossible = ALOFT.get(quantity.name, quantity).possible.excludes(values) & ~bad
    if heading.unit and not (impossible | bad | np.isnan(values)).all():
        bad |= impossible
    if not bad.any():
        return values, ""
    first, more = int(bad.argmax()), int(bad.sum()) - 1
    return np.where(bad, np.nan, values), (
        f"The sites' column {heading.text!r} has {numbers[first]:g} at site {first + 1}, which is "
        f"no {quantity.name} and is taken as a blank{f', as are {more} more' if more else ''}."
    )


def read_column(table: Table, column: int, mapped: bool) -> tuple[str, xr.Variable]:
    """Return a column's name and values. One of CONVERTED has its parameter's name and units."""
    heading = table.headings[column]._replace(unit=table.unit(column))
    name = converted_name(table, heading)
    if name in CONVERTED or (name in QUANTITIES and mapped):
        try:
            return name, parameter_values(table, column, QUANTITIES[name])
        except InputError as error:
            if name in CERTAIN or mapped:
                raise InputError(f"{error} {how_to_map(heading.text)}") from None
    name, values = heading.text or f"column_{column + 1}", other_values(table, column)
    # A unit that the heading does not show is kept beside the values.
    unit = table.headings[column].unit if Heading.parse(name).unit is None else None
    if any(isinstance(cell, Percentage) for cell in table.cells(column)):
        unit = "1"
    attrs = {"units": unit} if unit and values.dtype.kind == "f" else {}
    return "site_id" if name == "site" else name, xr.Variable("site", values, attrs)


def how_to_map(heading: str, *targets: str) -> str:
    """Return the advice on how to ignore a column, or to take it as one of `targets`."""
    if not targets:
        return (
            f"To ignore it, read the sites with columns={{{heading!r}: None}} or "
            f"--column '{heading}='."
        )
    others = "".join(f"; or map it to {target}" for target in targets[1:])
    return (
        f"To use it, read the sites with columns={{{heading!r}: {targets[0]!r}}} or "
        f"--column '{heading}={targets[0]}'{others}. None, or nothing after the =, ignores it."
    )


def converted_name(table: Table, heading: Heading) -> str:
    """Return the name that a column gets if it is converted as the list is read."""
    if heading.key in ("elevation", "elev") and heading.unit:
        return "station_height" if conversion(heading.unit, "km") else "elevation"
    if RENAMED.get(heading.key) == "station_height" and heading.unit is None:
        raise InputError(
            f"{table.source}: the column {heading.text!r} could be in metres or in km. "
            + how_to_map(heading.text, "station_height:m", "ellipsoidal_height:m")
        )
    return RENAMED.get(heading.key, heading.key)


def parameter_values(table: Table, column: int, quantity: Quantity) -> xr.Variable:
    """Return a column in a parameter's units. What is impossible and is no bad cell is refused."""
    heading = table.headings[column]._replace(unit=table.unit(column))
    values = quantity.without_noise(table.in_units(column, quantity.units))
    numbers = table.in_units(column, as_typed(heading.unit or quantity.units, quantity.units))
    values, note = without_bad_cells(numbers, values, quantity, heading)
    if (impossible := ALOFT.get(quantity.name, quantity).possible.excludes(values)).any():
        index = int(impossible.argmax())
        place = f"{table.source}, row {table.rows[index][0]}"
        if heading.unit:
            raise InputError(f"{place}: {impossible_cell(heading, numbers[index], quantity)}")
        unit = "m" if quantity.is_elevation else (*quantity.slips, quantity.units)[0]
        raise InputError(
            f"{place}: {quantity.complaint(values[index])} "
            f"A heading can name its unit, as in '{quantity.name} ({unit})'."
        )
    return xr.Variable("site", values, quantity.attrs | ({NOTE: note} if note else {}))


def impossible_cell(heading: Heading, number: float, quantity: Quantity) -> str:
    allowed = quantity.possible.describe(quantity.units)
    return f"{heading.text} is {number:g}, but {quantity.name} must be {allowed}."


def texts(cells: list[Cell]) -> list[str]:
    """Return the cells as text, less any apostrophe that guards one in a spreadsheet."""
    return [re.sub(r"^'(?=[=+\-@])", "", cell_text(cell)) for cell in cells]


def other_values(table: Table, column: int) -> np.ndarray:
    """Return a column's numbers if every cell is plainly one, and otherwise its text as it stands.

    Codes stay text where a number would change them, as it would make 1.10 into 1.1.
    """
    cells, heading = table.cells(column), table.headings[column].reworded()
    typed = {cell for cell in cells if isinstance(cell, str) and cell}
    as_text = np.array(texts(cells), dtype=object)
    if all(cell == "" for cell in cells) or not all(map(COUNTED.fullmatch, typed)):
        return as_text
    try:
        numbers = table.numbers(column)
    except InputError:
        return as_text
    if heading.unit or not any(re.search(r"[.,]\d*[1-9]0+$", cell) for cell in typed):
        return numbers
    is_merged = len(set(numbers[~np.isnan(numbers)])) < len(typed) and not parameter_of(heading)
    return as_text if is_merged or CODE_WORDS & words_of(heading.key) else numbers


@dataclass(frozen=True)
class Column:
    """A column of sites that have been read, or that were given in Python."""

    name: str
    heading: Heading
    values: xr.Variable
    flaw: str = ""  # why text that is partly numbers could not be read

    @classmethod
    def of(cls, name: str, values: xr.Variable) -> "Column":
        is_named = name in QUANTITIES
        heading = Heading(name, name, None) if is_named else Heading.parse(name).reworded()
        heading = heading._replace(unit=stated_units(values.attrs) or heading.unit)
        column = cls(name, heading, values)
        # Text may be "1.2 m" or "+12". Only a column that could matter is worth parsing.
        is_text = values.dtype.kind in "OU" and name not in CONVERTED
        if is_text and any(resembles(heading, known) for known in QUANTITIES.values()):
            return column.parsed()
        return column

    def parsed(self) -> "Column":
        """Return this column with its text as numbers, or with the reason why it cannot be."""
        cells = [(self.name, self.values.values.tolist())]
        table = Table.of("its cells", cells).with_units({self.name: self.heading.unit})
        column = replace(self, heading=self.heading._replace(unit=table.unit(0)))
        try:
            numbers = table.in_units(0, column.heading.unit or "1")
        except InputError as error:
            has_numbers = any(re.match(r"[+-]?\d", str(cell)) for cell in table.cells(0))
            is_meant = has_numbers or words_of(self.heading.key) == {"polarization"}
            return replace(column, flaw=f"In {error} " * is_meant)
        return replace(column, values=xr.Variable(self.values.dims, numbers))

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind in "iuf" and bool(self.values.notnull().any())

    def unit_for(self, quantity: Quantity) -> str:
        """Return its unit. Slips of case are mended in a heading, and not in an attribute."""
        unit = self.heading.unit or ""
        return unit if stated_units(self.values.attrs) else as_typed(unit, quantity.units)

    def in_units(self, quantity: Quantity) -> Array | None:
        """Return its numbers in a parameter's units, or None if they cannot be converted."""
        convert = conversion(self.unit_for(quantity) or quantity.units, quantity.units)
        if convert is None or not self.is_numeric:
            return None
        return quantity.without_noise(convert(self.values.values.astype(float)))

    def cleaned(self, quantity: Quantity) -> tuple[xr.Variable, str]:
        """Return its values with their unit and with bad cells blank, and any remark on them."""
        column, note = self.values.to_base_variable(), self.values.attrs.get(NOTE, "")
        column.attrs = column.attrs | (
            {"units": self.unit_for(quantity)} if self.heading.unit else {}
        )
        if (values := self.in_units(quantity)) is not None:
            values, bad_cells = without_bad_cells(column.values, values, quantity, self.heading)
            if bad_cells:
                return column.copy(data=np.where(np.isnan(values), np.nan, column)), bad_cells
        return column, note

    def choices(self, own: Choice) -> set[str | bool]:
        """Return the options that its cells name."""
        cells = set(map(str, self.values.values))
        return {SWITCHES.get(text.lower(), text) if True in own.options else text for text in cells}
