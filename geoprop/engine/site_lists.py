"""From a table of sites to a method's `where`."""

from pathlib import Path

import xarray as xr

from geoprop.engine.headings import read_column, texts
from geoprop.errors import InputError
from geoprop.geometry.sites import sites
from geoprop.readers.angles import check_coordinates
from geoprop.readers.coordinates import LATITUDE, LONGITUDE, read_coordinate
from geoprop.readers.site_tables import read_site_table
from geoprop.readers.tables import Table
from geoprop.readers.text import FilePath

NAMES = ("name", "site", "site_name", "station", "station_name", "location", "city", "label")
SUMMARY_ROWS = ("total", "totals", "grand total", "subtotal", "sum", "average", "mean")


def read_sites(path: FilePath, *, encoding: str | None = None) -> xr.Dataset:
    """Read sites from a CSV, xlsx, GeoJSON, GeoPackage or Shapefile, for a method's `where`.

    A table needs columns for latitude and longitude, and may have one for names. Other columns
    are kept, and one named for a parameter, such as "station_height (m)", gives each site its own
    value. `encoding` is needed only for a code page other than Windows-1252.
    """
    if not isinstance(path, str | Path):
        raise InputError(f"Expected the name of a file of sites, but got {path!r}.")
    table = read_site_table(path, encoding)
    places = from_table(table)
    places.encoding["source"] = str(Path(table.source).absolute())
    return places


def from_table(table: Table) -> xr.Dataset:
    (lat, north), (lon, east) = (read_coordinate(table, axis) for axis in (LATITUDE, LONGITUDE))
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
    for column, heading in enumerate(table.headings):
        is_empty = not heading.text and all(cell == "" for cell in table.cells(column))
        if column not in (*north, *east, name_column) and not is_empty:
            name, values = read_column(table, column)
            if name in places.coords:
                raise InputError(f"{table.source} has two columns for {name}. Rename one.")
            places.coords[name] = values
    return places
