"""The other columns of a table of sites: parameters, and whatever else it holds."""

import re

import numpy as np
import xarray as xr

from geoprop.engine.parameters import Quantity
from geoprop.engine.units import conversion
from geoprop.engine.vocabulary import VOCABULARY
from geoprop.errors import InputError
from geoprop.files.tables import Cell, Heading, Table
from geoprop.methods import METHODS

OTHER_NAMES = {
    "station_height": "(site_)?(height|altitude|alt|elev)(_a?m?sl|_above_sea_level)?|am?sl",
    "antenna_diameter": "dish|(dish_|antenna_)?diameter|(dish|antenna)_size",
    "antenna_efficiency": "(dish_)?efficiency",
    "polarization_tilt": "tilt|polarisation_tilt",
    "relative_humidity": "humidity|rh",
    "frequency": "freq",
}
# With a leading zero or plus, or very many digits, it is a code such as a telephone number.
COUNTED = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d+)?([eE][+-]?\d{1,2})?", re.ASCII)


def read_column(table: Table, column: int) -> tuple[str, xr.Variable]:
    """Its name and values; a parameter's under the parameter's name and in its units."""
    heading = table.headings[column]
    name = parameter_name(table, heading)
    # A parameter can have a different range in different methods.
    variants = [method.parameters.get(name) for method in METHODS.values()]
    quantities = [variant for variant in variants if isinstance(variant, Quantity)]
    if quantities:
        try:
            values = parameter_values(table, column, quantities)
            return name, xr.Variable("site", values, quantities[0].attrs)
        except InputError:
            if (
                name in VOCABULARY
            ):  # rarer names, such as "Bandwidth (MHz)", may mean something else
                raise
    name = heading.text or f"column_{column + 1}"
    return "site_id" if name == "site" else name, xr.Variable("site", other_values(table, column))


def parameter_name(table: Table, heading: Heading) -> str:
    if heading.key == "elevation" and conversion(heading.unit or "degree", "km"):
        return "station_height"
    names = (name for name, pattern in OTHER_NAMES.items() if re.fullmatch(pattern, heading.key))
    name = next(names, heading.key)
    if name == "station_height" != heading.key and heading.unit is None:
        raise InputError(
            f"{table.source}: the column {heading.text!r} could be in metres or in km. "
            f"Head it '{heading.text} (m)' or '{heading.text} (km)'."
        )
    return name


def parameter_values(table: Table, column: int, variants: list[Quantity]) -> np.ndarray:
    heading, quantity = table.headings[column], variants[0]
    convert = conversion(heading.unit or quantity.units, quantity.units)
    if convert is None:
        raise InputError(
            f"{table.source}: the unit of {heading.text!r} cannot be converted to {quantity.units}."
        )
    values = convert(table.numbers(column))
    impossible = np.all([variant.possible.excludes(values) for variant in variants], axis=0)
    if impossible.any():
        index = int(np.argmax(impossible))
        unit = "m" if quantity.name == "elevation" else (*quantity.slips, quantity.units)[0]
        raise InputError(
            f"{table.source}, row {table.rows[index][0]}: {quantity.complaint(values[index])} "
            f"A heading can name its unit, as in '{quantity.name} ({unit})'."
        )
    return values


def texts(cells: list[Cell]) -> list[str]:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return [
        re.sub(r"^'(?=[=+\-@])", "", cell) if isinstance(cell, str) else f"{cell:.15g}"
        for cell in cells
    ]


def other_values(table: Table, column: int) -> np.ndarray:
    """Numbers if every value is plainly one, and otherwise the text as it stands."""
    cells = table.cells(column)
    if any(cell != "" for cell in cells) and all(
        not isinstance(c, str) or not c or COUNTED.fullmatch(c) for c in cells
    ):
        try:
            return table.numbers(column)
        except InputError:
            pass
    return np.array(texts(cells), dtype=object)
