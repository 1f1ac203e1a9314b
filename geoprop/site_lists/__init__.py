"""Reading lists of sites from CSV, xlsx and vector files."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError
from geoprop.files.tables import Cell, Heading, Table, clean, decimal_mark, read_table
from geoprop.files.text import FilePath
from geoprop.geometry.angles import check_coordinates
from geoprop.geometry.regions import split_layer
from geoprop.geometry.sites import sites
from geoprop.geometry.vectors import read_features, to_lon_lat
from geoprop.site_lists.columns import read_column, texts
from geoprop.site_lists.coordinates import LATITUDE, LONGITUDE, has_coordinates, read_coordinate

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
    vector = split_layer(str(path))
    if vector:
        table = feature_table(*vector, encoding)
    else:
        table = read_table(path, has_coordinates, "latitude and longitude", encoding)
    places = from_table(table)
    places.encoding["source"] = str(Path(vector[0] if vector else path).absolute())
    return places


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

    headings = {key: Heading.parse(key) for key in properties}
    placing = [key for key, h in headings.items() if LATITUDE.heads(h) or LONGITUDE.heads(h)]
    columns = {"lat": lat, "lon": lon} | {k: v for k, v in properties.items() if k not in placing}
    rows = [
        [cell(value) for value in row]
        for row in zip(*(c.tolist() for c in columns.values()), strict=True)
    ]
    numbered = list(enumerate(rows, 1))
    return Table(
        str(path), list(map(Heading.parse, columns)), numbered, decimal_mark(numbered, ",")
    )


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
