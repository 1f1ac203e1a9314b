"""From a table of sites to a method's `where`."""

import os
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from geoprop.errors import InputError, suggestion
from geoprop.geometry.sites import sites
from geoprop.marks import MARKS, MARKS_SUFFIX, OUTAGES, decoded_marks, marks_variable, opposite
from geoprop.parameters.vocabulary import VOCABULARY
from geoprop.readers.angles import check_coordinates
from geoprop.readers.coordinates import LATITUDE, LONGITUDE, read_coordinate
from geoprop.readers.site_tables import Renaming, read_site_table
from geoprop.readers.tables import Table
from geoprop.readers.text import FilePath, existing
from geoprop.tables.columns import (
    CONVERTED,
    MAPPED,
    NOTE,
    how_to_map,
    parameter_of,
    read_column,
    texts,
)

NAMES = ("name", "site", "site_name", "station", "station_name", "location", "city", "label")
PLACING = ("name", "lat", "lon", "longitude", "lat_hemisphere", "lon_hemisphere", "x", "y", "z")
SUMMARY_ROWS = ("total", "totals", "grand total", "subtotal", "sum", "average", "mean")


def read_sites(
    path: FilePath | pd.DataFrame,
    *,
    encoding: str | None = None,
    columns: Mapping[str, str | None] | None = None,
) -> xr.Dataset:
    """Read sites from a table, a vector file or a DataFrame, for a method's `where`.

    A table needs columns for latitude and longitude, or for Earth-centred X, Y and Z, and may have
    one for names. Other columns are kept, and one that is headed as a parameter, such as
    "Site elevation (m)", gives each site its own value.

    Parameters
    ----------
    path
        A CSV, xlsx, GeoJSON, KML, KMZ, GeoPackage or Shapefile, or a pandas DataFrame.
        "stations.xlsx:Gateways" picks a sheet, and "areas.gpkg:towns" a layer.
    encoding
        The code page, if it is not Unicode or Windows-1252.
    columns
        What some headings mean, as in {"Height": "ellipsoidal_height:m"}. None leaves one out.

    Examples
    --------
    >>> import pandas as pd
    >>> table = pd.DataFrame({"Latitude": [51.5], "Longitude": [-0.14], "H": [31]})
    >>> gp.read_sites(table, columns={"H": "station_height:m"})["station_height"].values
    array([0.031])
    """
    if not isinstance(path, str | os.PathLike | pd.DataFrame):
        raise InputError(f"Expected a file of sites or a DataFrame, but got {repr(path)[:80]}.")
    table = read_site_table(path, encoding, checked_columns({} if columns is None else columns))
    places = from_table(table, mapped_names(columns or {}))
    # Under the parameter's own name, or beside others of a link, it is an angle.
    if not any(
        heading.text == "elevation" or parameter_of(heading.reworded()) not in (None, "elevation")
        for heading in table.headings
    ):
        note_bare_elevation(table, places)
    if not isinstance(path, pd.DataFrame):
        places.encoding["source"] = str(existing(table.source).absolute())
    return places


def mapped_names(renaming: Renaming) -> set[str]:
    return {(target or "").partition(":")[0].strip() for target in renaming.values()}


def checked_columns(columns: Any) -> Renaming:
    if not isinstance(columns, Mapping) or not all(
        isinstance(heading, str) and isinstance(target, str | None)
        for heading, target in columns.items()
    ):
        raise InputError(
            'columns must map headings to names, as in {"Height": "station_height:m"}.'
        )
    known = [*VOCABULARY, *PLACING]
    for heading, target in columns.items():
        if (name := (target or "").partition(":")[0].strip()) and name not in known:
            raise InputError(f"{heading!r} cannot be mapped to {name!r}. {suggestion(name, known)}")
    return columns


def from_table(table: Table, mapped: Collection[str]) -> xr.Dataset:
    (lat, north), (lon, east) = (read_coordinate(table, axis) for axis in (LATITUDE, LONGITUDE))
    check_coordinates(lat, lon, lambda index: f"{table.source}, row {table.rows[index][0]}: ")
    name_column = table.column_of(NAMES)
    names = None if name_column is None else texts(table.cells(name_column))
    for (number, _), label in zip(table.rows, names or [], strict=False):
        if label.casefold().rstrip(":") in SUMMARY_ROWS:
            raise InputError(
                f"{table.source}, row {number}: {label!r} looks like a summary, not a site."
            )

    places = sites(lat, lon, names)
    for column, heading in enumerate(table.headings):
        is_empty = not heading.text and all(cell == "" for cell in table.cells(column))
        if column not in (*north, *east, name_column) and not is_empty:
            name, values = read_column(table, column, heading.text in mapped)
            if name in places.coords:
                raise InputError(
                    f"{table.source} has two columns for {name}. {how_to_map(heading.text)}"
                )
            if heading.text in mapped and name in VOCABULARY.keys() - CONVERTED:
                values.attrs[MAPPED] = "yes"
            places.coords[name] = values
    note_bounds(places)
    return places


def note_bounds(places: xr.Dataset) -> None:
    """Tie each column of a result's table to the column of words that says which are bounds."""
    columns = {str(name): column for name, column in places.coords.variables.items()}
    words = {
        name.removesuffix(MARKS_SUFFIX): column
        for name, column in columns.items()
        if name.endswith(MARKS_SUFFIX) and set(column.values) <= {"", *MARKS}
    }
    shared = [column for name, column in words.items() if name.endswith("availability")]
    for heading in columns:
        name, column = heading.partition(" (")[0], places.variables[heading]  # xlsx adds units
        column.encoding["is_column"] = True
        if name in words or (name in OUTAGES and shared):
            column.attrs["bound_marks"] = name + MARKS_SUFFIX
        if name in OUTAGES and shared and name not in words:
            marks = xr.Variable("site", opposite(decoded_marks(shared[0]).values))
            places.coords[name + MARKS_SUFFIX] = marks_variable(marks, name)


def note_bare_elevation(table: Table, places: xr.Dataset, height: str = "station_height") -> None:
    """Note an "Elevation" with no unit or azimuth, which for stations or in a log is a height."""
    has_azimuth = any(heading.key.startswith("az") for heading in table.headings)
    for column, heading in enumerate(table.headings):
        if heading.key == "elevation" and not table.unit(column) and not has_azimuth:
            places["elevation"].attrs[NOTE] = (
                f"The sites' column {heading.text!r} has no unit, and is taken as the path's "
                "elevation. It may be their height. "
                + how_to_map(heading.text, f"{height}:m", "elevation")
            )
