"""Reading lists of sites from CSV, xlsx and vector files."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import xarray as xr

from geoprop import limits
from geoprop.engine.parameters import Quantity
from geoprop.engine.units import conversion
from geoprop.errors import InputError
from geoprop.files.tables import Cell, Heading, Table, clean, decimal_mark, read_table
from geoprop.files.text import FilePath
from geoprop.geometry.angles import check_coordinates, parse_degrees
from geoprop.geometry.regions import split_layer
from geoprop.geometry.sites import sites
from geoprop.geometry.vectors import read_features, to_lon_lat
from geoprop.methods import METHODS

LATITUDES = (
    "lat",
    "latitude",
    "lat_dd",
    "latitude_dd",
    "decimal_latitude",
    "site_lat",
    "site_latitude",
)
LONGITUDES = (
    "lon",
    "longitude",
    "lng",
    "long",
    "lon_dd",
    "longitude_dd",
    "decimal_longitude",
    "site_lon",
    "site_longitude",
)
NAMES = ("name", "site", "site_name", "station", "station_name", "location", "city", "label")
HEIGHTS = (
    "height",
    "altitude",
    "alt",
    "elev",
    "site_height",
    "height_amsl",
    "height_above_sea_level",
)
DISHES = ("dish", "dish_size", "dish_diameter", "diameter", "antenna_size")
SUMMARY_ROWS = ("total", "totals", "grand total", "subtotal", "sum", "average", "mean")
# With a leading zero or plus, or very many digits, it is a code such as a telephone number.
COUNTED = re.compile(r"-?(0|[1-9]\d{0,14})([.,]\d+)?([eE][+-]?\d{1,2})?", re.ASCII)


def read_sites(path: FilePath, *, encoding: str | None = None) -> xr.Dataset:
    """Read sites from a CSV, xlsx, GeoJSON, GeoPackage or Shapefile, for a method's `where`.

    A table needs columns for latitude and longitude, and may have one for names. Other columns
    are kept, and one named for a parameter, such as "station_height (m)", gives each site its own
    value. `encoding` is needed only for a code page other than Windows-1252.
    """
    if not isinstance(path, str | Path):
        raise InputError(f"Expected the name of a file of sites, but got {path!r}.")
    vector = split_layer(str(path))
    if vector:
        table = feature_table(*vector, encoding)
    else:
        table = read_table(path, has_coordinates, "latitude and longitude", encoding)
    places = from_table(table)
    places.encoding["source"] = str(Path(vector[0] if vector else path).absolute())
    return places


def has_coordinates(headings: list[Heading]) -> bool:
    keys = {heading.key for heading in headings}
    return bool(keys & set(LATITUDES)) and bool(keys & set(LONGITUDES))


def feature_table(path: Path, layer: str | None, encoding: str | None) -> Table:
    geometries, properties, crs = read_features(path, layer, encoding)
    limits.SITE_ROWS.check(len(geometries), str(path))
    single = (shapely.get_dimensions(geometries) == 0) & (
        shapely.get_num_coordinates(geometries) == 1
    )
    if not len(geometries) or not single.all():
        which = f", feature {np.argmin(single) + 1}" if len(geometries) else ""
        raise InputError(f"{path}{which}: each site must be a single point.")
    lon, lat = to_lon_lat(shapely.get_coordinates(geometries), crs).T

    def cell(value: Any) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return "" if np.isnan(value) else float(value)
        return "" if value is None else clean(str(value))

    kept = {
        k: v for k, v in properties.items() if Heading.parse(k).key not in (*LATITUDES, *LONGITUDES)
    }
    columns = {"lat": lat, "lon": lon, **kept}
    rows = [
        [cell(value) for value in row]
        for row in zip(*(c.tolist() for c in columns.values()), strict=True)
    ]
    numbered = list(enumerate(rows, 1))
    return Table(
        str(path), list(map(Heading.parse, columns)), numbered, decimal_mark(numbered, ",")
    )


def only_column(table: Table, keys: Iterable[str]) -> int:
    found = [index for index, heading in enumerate(table.headings) if heading.key in keys]
    if len(found) > 1:
        first, second = (table.headings[index].text for index in found[:2])
        raise InputError(
            f"{table.source} has both {first!r} and {second!r}. Rename the one not to use."
        )
    return found[0]


def coordinate(table: Table, column: int, hemispheres: str) -> np.ndarray:
    heading = table.headings[column]
    unit = re.sub(
        r"[^a-z0-9]|degrees?|deg|decimal|dd|dms|wgs ?84", "", (heading.unit or "").lower()
    )
    directions = {"NS": ("", "n", "north", "s", "south"), "EW": ("", "e", "east", "w", "west")}[
        hemispheres
    ]
    if unit not in directions:
        raise InputError(f"{table.source}: {heading.text!r} must be in degrees.")
    reverse = unit in directions[3:]

    def parse(cell: Cell) -> float:
        lettered = isinstance(cell, str) and bool(re.search("^[NSEW]|[NSEW]$", cell.upper()))
        return parse_degrees(cell, hemispheres) * (-1 if reverse and not lettered else 1)

    return table.convert(column, parse)


def from_table(table: Table) -> xr.Dataset:
    lat_column, lon_column = only_column(table, LATITUDES), only_column(table, LONGITUDES)
    lat, lon = coordinate(table, lat_column, "NS"), coordinate(table, lon_column, "EW")
    check_coordinates(lat, lon, lambda index: f"{table.source}, row {table.rows[index][0]}: ")
    keys = [heading.key for heading in table.headings]
    name_column = next((keys.index(key) for key in NAMES if key in keys), None)
    names = None if name_column is None else texts(table.cells(name_column))
    for (number, _), label in zip(table.rows, names or [], strict=False):
        if label.casefold().rstrip(":") in SUMMARY_ROWS:
            raise InputError(
                f"{table.source}, row {number}: {label!r} looks like a summary, not a site."
            )
    places = sites(lat, lon, names)
    # A mark in a coordinate is a decimal mark, whatever follows it.
    written = {
        mark
        for column in (lat_column, lon_column)
        for cell in table.cells(column)[:1000]
        for mark in ".,"
        if isinstance(cell, str) and mark in cell
    }
    table.decimal_mark = table.decimal_mark or (written.pop() if len(written) == 1 else None)

    parameters = site_parameters()
    for column, heading in enumerate(table.headings):
        if column in (lat_column, lon_column, name_column):
            continue
        if not heading.text and not any(cell != "" for cell in table.cells(column)):
            continue
        name = parameter_name(table, heading, parameters)
        if name:
            values = xr.Variable(
                "site", parameter_values(table, column, parameters[name]), parameters[name][0].attrs
            )
        else:
            name, values = (
                heading.text or f"column_{column + 1}",
                xr.Variable("site", other_values(table, column)),
            )
            name = "site_id" if name == "site" else name
        if name in places.coords:
            raise InputError(f"{table.source} has two columns for {name}. Rename one.")
        places.coords[name] = values
    return places


def site_parameters() -> dict[str, list[Quantity]]:
    """The numeric parameters of all methods. Some have a different range in different methods."""
    found: dict[str, list[Quantity]] = {}
    for method in METHODS.values():
        for name, parameter in method.parameters.items():
            if isinstance(parameter, Quantity):
                found.setdefault(name, []).append(parameter)
    return found


def parameter_name(
    table: Table, heading: Heading, parameters: dict[str, list[Quantity]]
) -> str | None:
    in_length = heading.unit is not None and conversion(heading.unit, "km") is not None
    if heading.key in HEIGHTS or (heading.key == "elevation" and in_length):
        if heading.unit is None:
            raise InputError(
                f"{table.source}: the column {heading.text!r} could be in metres or in km. "
                f"Head it '{heading.text} (m)' or '{heading.text} (km)'."
            )
        return "station_height"
    if heading.key in DISHES:
        return "antenna_diameter"
    return heading.key if heading.key in parameters else None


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
        example = f"{quantity.name} ({(*quantity.slips, quantity.units)[0]})"
        raise InputError(
            f"{table.source}, row {table.rows[index][0]}: {quantity.complaint(values[index])} "
            f"A heading can name its unit, as in {example!r}."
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
