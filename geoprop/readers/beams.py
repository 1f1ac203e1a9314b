"""A satellite's beams as a file holds them: contours or points, each with its level."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from geoprop.errors import InputError, listed, suggestion
from geoprop.readers.coordinates import LATITUDE, LONGITUDE, read_coordinate
from geoprop.readers.projections import to_lon_lat
from geoprop.readers.site_tables import read_site_table
from geoprop.readers.tables import Table, plain_digits
from geoprop.readers.text import FilePath, split_part
from geoprop.readers.units import conversion
from geoprop.readers.vectors import read_features

LEVEL_KEYS = (
    "eirp",
    "g_t",
    "gt",
    "figure_of_merit",
    "gain",
    "level",
    "dbw",
    "db",
    "power",
    "contour",
    "value",
    "lower",
    "elev",
    "name",
)
BEAM_KEYS = ("beam", "beam_id", "beam_name")
IN_TEXT = re.compile(
    r"([+-]?\d+(?:[.,]\d+)?) ?(dB ?/ ?K|dB[Wmi]?)\b|^([+-]?\d+(?:[.,]\d+)?)$", re.IGNORECASE
)


@dataclass
class Beam:
    name: str
    shapes: list[tuple[float, Any]] = field(default_factory=list)  # in longitude and latitude
    units: str | None = None  # of its absolute levels, where the file tells
    satellite_longitude: float | None = None
    is_cross_polar: bool = False
    is_relative: bool = False  # the file says so; otherwise the levels tell


def level_column(table: Table, wanted: str | None) -> int:
    """The named one, or the first with a usual heading, or the only other one."""
    texts, keys = zip(*(heading.reworded()[:2] for heading in table.headings), strict=True)
    if wanted is not None:
        if wanted not in texts and wanted not in keys:
            raise InputError(f"{table.source} has no {wanted!r}. {suggestion(wanted, texts)}")
        return (texts if wanted in texts else keys).index(wanted)
    keys = tuple(re.sub(r"_db\w*$", "", key) for key in keys)
    others = [
        n
        for n, h in enumerate(table.headings)
        if not (LATITUDE.heads(h) or LONGITUDE.heads(h) or keys[n] in (*BEAM_KEYS, "id", "fid"))
    ]
    usual = [keys.index(key) for key in LEVEL_KEYS if key in keys]
    if not usual and len(others) != 1:
        raise InputError(
            f"{table.source} holds {listed(texts) or 'no levels'}. Name the one with the levels "
            f"as variable."
        )
    return (usual or others)[0]


def levels_of(table: Table, column: int) -> tuple[list[float], str | None]:
    """From numbers, or from labels such as "EIRP 52 dBW"."""
    heading = table.headings[column]
    suffix = re.search(r"(?i)(?<![a-z])db ?[_/]? ?[wmk]?$", heading.text)
    units, levels = {heading.reworded().unit or (suffix and suffix[0].replace("_", "/"))}, []
    for number, cells in table.rows:
        if not isinstance(cell := cells[column], str):
            levels.append(cell)
        elif found := IN_TEXT.search(plain_digits(cell)[:200]):
            levels.append(float((found[1] or found[3]).replace(",", ".")))
            units.add(found[2])
        else:
            raise InputError(
                f"{table.source}, row or feature {number}: its {heading.text} is {cell[:60]!r}, "
                "which is no level. Remove it, or name the field with the levels as variable."
            )
    stated = sorted({unit.replace(" ", "").lower() for unit in units if unit} - {"db", "dbi"})
    if len(stated) > 1:
        raise InputError(f"{table.source} mixes levels in {listed(stated)}.")
    by_name = {"eirp": "dBW", "g_t": "dB K-1", "gt": "dB K-1", "figure_of_merit": "dB K-1"}.get(
        heading.reworded().key
    )
    for unit in stated:
        for known in ("dBW", "dB K-1"):
            if convert := conversion(unit, known):
                return [convert(level) for level in levels], known
        raise InputError(f"{table.source} has levels in {unit}, and not in dBW, dB/K or dB.")
    return levels, by_name


def grouped(table: Table, shapes: Any, variable: str | None) -> list[Beam]:
    levels, units = levels_of(table, level_column(table, variable))
    keys = [heading.key for heading in table.headings]
    column = next((keys.index(key) for key in BEAM_KEYS if key in keys), None)
    beams: dict[str, Beam] = {}
    for (_, cells), level, shape in zip(table.rows, levels, shapes, strict=True):
        cell = "" if column is None else cells[column]
        name = cell if isinstance(cell, str) else f"{cell:g}"
        beams.setdefault(name, Beam(name, units=units)).shapes.append((level, shape))
    return list(beams.values())


def beams_of_features(spec: FilePath, variable: str | None) -> list[Beam]:
    geometries, properties, crs = read_features(*split_part(spec))
    if not len(geometries) or not properties or shapely.is_missing(geometries).any():
        raise InputError(f"{spec} needs features that each have a geometry and a level.")
    table = Table.of(str(spec), [(name, values.tolist()) for name, values in properties.items()])
    return grouped(table, shapely.transform(geometries, lambda xy: to_lon_lat(xy, crs)), variable)


def beams_of_table(spec: FilePath, variable: str | None) -> list[Beam]:
    table = read_site_table(spec, None, {})
    lat, lon = (read_coordinate(table, axis)[0] for axis in (LATITUDE, LONGITUDE))
    return grouped(table, shapely.points(np.column_stack([lon, lat])), variable)
