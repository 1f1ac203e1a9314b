"""A satellite's beams as a file holds them: contours or points, each with its level."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from geoprop.errors import InputError, listed, suggestion
from geoprop.numerics import Mask
from geoprop.readers.coordinates import LATITUDE, LONGITUDE, read_coordinate
from geoprop.readers.headings import Term, columns_for
from geoprop.readers.projections import to_lon_lat
from geoprop.readers.site_tables import read_site_table
from geoprop.readers.tables import BLANKS, Heading, Table, cell_text, is_no_data, plain_digits
from geoprop.readers.text import FilePath, split_part
from geoprop.readers.vectors import read_features
from geoprop.units import conversion

LEVELS = (  # with the best first
    Term("eirp", "dBW", spare_words="beam"),
    Term("figure_of_merit", "dB K-1", headings=("g_t", "gt"), spare_words="beam"),
    Term(
        "gain",
        "dB",
        headings=("level", "dbw", "db", "power", "contour", "value", "lower", "elev", "name"),
        spare_words="relative",
    ),
)
GAINS_IN_DBI = (
    "holds an antenna's gains, which are no EIRP or G/T. Subtract the highest gain from them and "
    "give peak, or convert them to dBW."
)
BEAM = Term(
    "beam",
    "",
    headings=("beam_id", "beam_name", "spot", "beamid", "spotbeam"),
    spare_words="spot id name no nr num number index code label",
)
# A level for each hertz or square metre. "52 dBW / 60 cm" and "52 dBW, 12 GHz" are none.
DENSITY = re.compile(
    r"(?i)db[ (]?[wm]?(?:(?: ?[/_] ?| per | in )\(?[\d.]* ?|[ .(]?)(?:[kmg]?hz|m\^?-?[2²])"
    r"|density|flux|(?<![a-z])(?:psd|[ps]fd)(?![a-z])"
)
NUMBER = r"(?<![\d.,])((?:(?<!\w )[+-] ?|[+-])?\d+(?:[.,]\d+)?)"
# A band, a number with its unit, or a number alone
UNIT, LEAD = r" ?(dB ?/ ?K|dB[Wmi]?)\b", r"^(?:(?:gain|eirp)[ :=]*)?"
LABELS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{LEAD}{NUMBER} ?(?:-|to) ?{NUMBER}{UNIT}",
        NUMBER + UNIT,
        f"{LEAD}{NUMBER}()$",
    )
]


@dataclass
class Beam:
    name: str
    shapes: list[tuple[float, Any]] = field(default_factory=list)  # in longitude and latitude
    units: str | None = None  # of its absolute levels, where the file tells
    satellite_longitude: float | None = None
    is_cross_polar: bool = False
    is_relative: bool = False  # its format says so, unless the levels tell otherwise
    is_absolute: bool = False


def refuse_density(source: FilePath, text: str) -> None:
    """Raise an error if a heading, a label or a unit is that of a density."""
    if DENSITY.search(text[:200]):
        raise InputError(
            f"{source} holds a density ({text[:60]!r}), which is no EIRP or G/T. Convert it to "
            "dBW for your carrier, or name other levels as variable."
        )


def beam_columns(table: Table) -> list[int]:
    return columns_for(BEAM, table.headings, fillers=())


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
        if not (LATITUDE.heads(h) or LONGITUDE.heads(h) or keys[n] in ("id", "fid"))
        and n not in beam_columns(table)
    ]
    labelled = [
        n for n in others if all(re.search(r"(?i)\d ?dB", str(cell)) for cell in table.cells(n))
    ]
    bare = [Heading(key, key, None) for key in keys]
    usual = [column for term in LEVELS for column in columns_for(term, bare, fillers=())]
    usual = [n for n in usual if n in labelled] or usual or labelled
    if not usual and len(others) != 1:
        raise InputError(
            f"{table.source} holds {listed(texts) or 'no levels'}. Name the one with the levels "
            f"as variable."
        )
    return (usual or others)[0]


def levels_of(table: Table, column: int, is_point: Mask) -> tuple[list[float], Beam]:
    """Return the levels in numbers or labels such as "EIRP 52 dBW", and what holds for every beam.

    A blank is NaN, and so is a point with no number, which only names something.
    """
    heading = table.headings[column]
    suffix = re.search(r"(?i)(?<![a-z])db ?[_/]? ?[wmk]?$", heading.text)
    units, levels = {heading.reworded().unit or (suffix and suffix[0].replace("_", "/"))}, []
    if (beside := table.column_of(("unit", "units"))) is not None:
        units |= {text for text in map(cell_text, table.cells(beside)) if text[:2].lower() == "db"}
    for text in {heading.text, *filter(None, units), *map(cell_text, table.cells(column))}:
        refuse_density(table.source, text)
    has_drops = False
    for (number, cells), may_be_name in zip(table.rows, is_point, strict=True):
        if not isinstance(cell := cells[column], str):
            levels.append(cell)
        elif cell.casefold() in BLANKS or (may_be_name and not re.search(r"\d", cell)):
            levels.append(np.nan)
        elif found := next(
            filter(None, (form.search(plain_digits(cell)[:200]) for form in LABELS)), None
        ):
            *ends, unit = found.groups()
            levels.append(min(float(end.replace(",", ".").replace(" ", "")) for end in ends))
            has_drops |= unit.lower() == "db" and levels[-1] < 0
            units.add(unit)
        else:
            raise InputError(
                f"{table.source}, row or feature {number}: its {heading.text} is {cell[:60]!r}, "
                "which is no level. Remove it, or name the field with the levels as variable."
            )
    if "dbi" in {str(unit).lower() for unit in units} and any(level > 0 for level in levels):
        raise InputError(f"{table.source} {GAINS_IN_DBI}")
    stated = sorted({unit.replace(" ", "").lower() for unit in units if unit} - {"db", "dbi"})
    if len(kinds := stated + ["db"] * has_drops) > 1:
        raise InputError(f"{table.source} mixes levels in {listed(kinds)}.")
    by_name = next((t.units for t in LEVELS[:2] if columns_for(t, [heading.reworded()], ())), None)
    for unit in stated:
        for known in ("dBW", "dB K-1"):
            if convert := conversion(unit, known):
                marks = is_no_data(np.array(levels), True)  # converted, they would not be known
                converted = np.where(marks, levels, convert(np.array(levels))).tolist()
                return converted, Beam("", units=known, is_absolute=True)
        raise InputError(f"{table.source} has levels in {unit}, and not in dBW, dB/K or dB.")
    return levels, Beam("", units=by_name)


def grouped(table: Table, shapes: Any, variable: str | None) -> list[Beam]:
    """Return the table's beams, with a shape for each of its rows."""
    column = level_column(table, variable)
    levels, blank = levels_of(table, column, shapely.get_dimensions(shapes) == 0)
    names = next((number for number in beam_columns(table) if number != column), None)
    beams: dict[str, Beam] = {}
    for (_, row), level, shape in zip(table.rows, levels, shapes, strict=True):
        cell = "" if names is None else row[names]
        name = cell if isinstance(cell, str) else f"{cell:g}"
        beams.setdefault(name, replace(blank, name=name, shapes=[])).shapes.append((level, shape))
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
