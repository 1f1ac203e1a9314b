"""The other columns of a table of sites, as it is read: parameters, and whatever else it holds."""

import re

import numpy as np
import xarray as xr

from geoprop.errors import InputError
from geoprop.parameters.kinds import Quantity
from geoprop.parameters.vocabulary import (
    DRY_PRESSURE_ALOFT,
    PRESSURE_ALOFT,
    QUANTITIES,
    STATION_ALOFT,
)
from geoprop.readers.tables import Cell, Heading, Percentage, Table, cell_text
from geoprop.units import conversion

# The columns that are converted and checked as a list is read. These two sets are closed, so that
# a new parameter never stops a list from reading: its column is looked at only by its own methods.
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
WIDEST = {one.name: one for one in (STATION_ALOFT, PRESSURE_ALOFT, DRY_PRESSURE_ALOFT)}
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


def read_column(table: Table, column: int, mapped: bool) -> tuple[str, xr.Variable]:
    """Its name and values; a parameter's under the parameter's name and in its units."""
    heading = table.headings[column]._replace(unit=table.unit(column))
    name = parameter_name(table, heading)
    if name in CONVERTED or (name in QUANTITIES and mapped):
        try:
            values = parameter_values(table, column, QUANTITIES[name])
            return name, xr.Variable("site", values, QUANTITIES[name].attrs)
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


def parameter_name(table: Table, heading: Heading) -> str:
    if heading.key in ("elevation", "elev") and heading.unit:
        return "station_height" if conversion(heading.unit, "km") else "elevation"
    names = (name for name, pattern in OTHER_NAMES.items() if re.fullmatch(pattern, heading.key))
    name = next(names, heading.key)
    if name == "station_height" != heading.key and heading.unit is None:
        raise InputError(
            f"{table.source}: the column {heading.text!r} could be in metres or in km. "
            + how_to_map(heading.text, "station_height:m", "ellipsoidal_height:m")
        )
    return name


def parameter_values(table: Table, column: int, quantity: Quantity) -> np.ndarray:
    values = quantity.without_noise(table.in_units(column, quantity.units))
    impossible = WIDEST.get(quantity.name, quantity).possible.excludes(values)
    if impossible.any():
        index = int(np.argmax(impossible))
        if table.unit(column):  # so it is no slip of units
            number, cells = table.rows[index]
            raise InputError(
                f"{table.source}, row {number}: {table.headings[column].text} is {cells[column]}, "
                f"but {quantity.name} must be {quantity.possible.describe(quantity.units)}. "
                "If that marks a missing value, leave the cell blank."
            )
        unit = "m" if quantity.name == "elevation" else (*quantity.slips, quantity.units)[0]
        raise InputError(
            f"{table.source}, row {table.rows[index][0]}: {quantity.complaint(values[index])} "
            f"A heading can name its unit, as in '{quantity.name} ({unit})'."
        )
    return values


def texts(cells: list[Cell]) -> list[str]:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return [re.sub(r"^'(?=[=+\-@])", "", cell_text(cell)) for cell in cells]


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
