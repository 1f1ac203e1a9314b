"""A file of sites as a table, whether it holds rows or points."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely

from geoprop import limits
from geoprop.errors import InputError
from geoprop.readers.coordinates import LATITUDE, LONGITUDE, has_coordinates
from geoprop.readers.projections import to_lon_lat
from geoprop.readers.tables import Cell, Heading, Table, clean, decimal_mark, read_table
from geoprop.readers.text import FilePath
from geoprop.readers.vectors import read_features, split_layer


def read_site_table(path: FilePath, encoding: str | None) -> Table:
    if vector := split_layer(str(path)):
        return feature_table(*vector, encoding)
    return read_table(path, has_coordinates, "latitude and longitude", encoding)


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
