"""A list of sites as a table with latitude and longitude, whatever it was kept in."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import shapely

from geoprop import limits
from geoprop.errors import InputError, suggestion
from geoprop.readers.coordinates import (
    LATITUDE,
    LONGITUDE,
    cartesian_columns,
    has_coordinates,
    read_cartesian,
)
from geoprop.readers.features import Features
from geoprop.readers.projections import to_lon_lat
from geoprop.readers.table_files import read_table
from geoprop.readers.tables import Heading, Table
from geoprop.readers.text import FilePath, split_part
from geoprop.readers.vectors import holds_features, read_features

Renaming = Mapping[str, str | None]  # from a heading to "name", to "name:unit", or to None


def read_site_table(
    source: FilePath | pd.DataFrame,
    encoding: str | None,
    renaming: Renaming,
    with_gaps: bool = False,
) -> Table:
    """Return the table of a list of sites. `with_gaps` lets a feature have no place."""

    def is_header(headings: list[Heading]) -> bool:
        kept = [new for heading in headings if (new := renamed(heading, renaming))]
        return has_coordinates(kept) or bool(cartesian_columns(kept))

    wanted = "latitude and longitude, or X, Y and Z; columns= or --column can say which they are"
    if isinstance(source, pd.DataFrame):
        table = Table.of_frame(source)
        if not is_header(table.headings) or not table.rows:
            raise InputError(f"The DataFrame has no rows with {wanted}.")
    elif holds_features(split_part(source)[0]):
        path, layer = split_part(source)
        table = feature_table(path, read_features(path, layer, encoding), with_gaps)
    else:
        table = read_table(source, is_header, wanted, encoding)
    rename(table, renaming)
    if not has_coordinates(table.headings):
        add_geodetic(table, wanted)
    return table


def names(key: str, heading: Heading) -> bool:
    return key.strip().casefold() in (heading.text.casefold(), heading.key)


def renamed(heading: Heading, renaming: Renaming) -> Heading | None:
    key = next((key for key in renaming if names(key, heading)), None)
    if key is None:
        return heading
    name, _, unit = (renaming[key] or "").partition(":")
    return (
        Heading(name.strip(), name.strip(), unit.strip() or heading.reworded().unit)
        if name
        else None
    )


def rename(table: Table, renaming: Renaming) -> None:
    for key in renaming:
        if not any(names(key, heading) for heading in table.headings):
            hint = suggestion(key, [heading.text for heading in table.headings])
            raise InputError(f"{table.source} has no column {key!r}. {hint}")
    headings = [renamed(heading, renaming) for heading in table.headings]
    table.headings = [heading for heading in headings if heading]
    if None in headings:
        for _, cells in table.rows:
            cells[:] = [cell for cell, heading in zip(cells, headings, strict=True) if heading]


def add_geodetic(table: Table, wanted: str) -> None:
    if not (columns := cartesian_columns(table.headings)):
        raise InputError(f"{table.source} has no columns with {wanted}.")
    geodetic = np.transpose(read_cartesian(table, columns)).tolist()
    table.headings += [Heading.parse("lat"), Heading.parse("lon")]
    table.headings.append(Heading("ellipsoidal_height", "ellipsoidal_height", "m"))
    for (_, cells), values in zip(table.rows, geodetic, strict=True):
        cells += values


def feature_table(path: FilePath, features: Features, with_gaps: bool = False) -> Table:
    """Return the table of some points, with a column for each of their properties."""
    geometries, properties, crs = features
    limits.SITE_ROWS.check(len(geometries), str(path))
    single = (shapely.get_dimensions(geometries) == 0) & (
        shapely.get_num_coordinates(geometries) == 1
    )
    is_gap = (shapely.get_num_coordinates(geometries) == 0) & with_gaps
    if not single.any() or not (single | is_gap).all():
        which = f", feature {np.argmin(single | is_gap) + 1}" if len(geometries) else ""
        raise InputError(f"{path}{which}: each site must be a single point.")
    points = np.full((len(geometries), 3), np.nan)
    points[single] = shapely.get_coordinates(geometries, include_z=True)
    points[single, :2] = to_lon_lat(points[single, :2], crs)
    lon, lat = points[:, :2].T
    headings = {key: Heading.parse(key) for key in properties}
    placing = [key for key, h in headings.items() if LATITUDE.heads(h) or LONGITUDE.heads(h)]
    columns = {"lat": lat, "lon": lon} | {k: v for k, v in properties.items() if k not in placing}
    # Files differ in what a third coordinate is measured from, and many hold 0 for "not known".
    if np.nan_to_num(points[:, 2]).any():
        columns.setdefault("point_z", points[:, 2])
    return Table.of(str(path), [(name, values.tolist()) for name, values in columns.items()])
