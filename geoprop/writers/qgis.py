"""Styles that QGIS applies when it opens a layer: beside a GeoTIFF, or inside a GeoPackage."""

import hashlib
import itertools
import re
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree as xml

import numpy as np
from matplotlib import colors

from geoprop.marks import MARKS
from geoprop.meaning import AT_LEAST, AT_MOST, UNCERTAIN
from geoprop.plotting.bound_marks import INKS, NOTES
from geoprop.plotting.classes import (
    Class,
    classes_of,
    colour_of,
    is_continuous,
    middle_of,
    stops_of,
    with_limits,
)
from geoprop.plotting.colours import UNDECIDED, Scale
from geoprop.writers.atomic import replacing

SEAL = "<!-- Written by geoprop, which leaves this file alone once it is changed: {} -->\n"
MOST_SLICES = 24  # that get rules; a layer's other slices are in its table
HATCHES = {AT_LEAST: "b_diagonal", AT_MOST: "diagonal_x", UNCERTAIN: "f_diagonal"}


class Slice(NamedTuple):
    """One map among a layer's features."""

    title: str
    column: str  # of its values
    bounds: str = ""  # the column of words for its bounds
    labels: tuple[tuple[str, Any], ...] = ()  # the columns that pick its features, and their values


def add(parent: xml.Element, tag: str, **attributes: Any) -> xml.Element:
    return xml.SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})


def legend_text(text: str) -> str:
    """Return text for a legend, in which QGIS would evaluate what stands between [% and %]."""
    return text.replace("[%", "[ %")


def field(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(value: Any) -> str:
    if isinstance(value, str):
        return "'" + value.replace("\\", "\\\\").replace("'", "''") + "'"
    return repr(float(value))


def document() -> xml.Element:
    return xml.Element("qgis", version="3.22", styleCategories="Symbology")


def text_of(root: xml.Element) -> str:
    xml.indent(root)
    return xml.tostring(root, encoding="unicode") + "\n"


def raster_style(scale: Scale, units: str) -> str:
    """Return the style that shows a raster's first band. Its NaN is no data, and so transparent."""
    root = document()
    if is_continuous(scale):
        kind, items = (
            "INTERPOLATED",
            [(value, colour, f"{value:.6g} {units}") for value, colour in stops_of(scale)],
        )
        low, high = items[0][0], items[-1][0]
    else:  # QGIS counts a class's upper end as part of it
        classes = with_limits(scale, classes_of(scale, units), units)
        kind, items = (
            "DISCRETE",
            [
                (np.nextafter(c.high, -np.inf) if c.high < np.inf else c.high, c.colour, c.label)
                for c in classes
            ],
        )
        low, high = float(scale.norm.vmin or 0), float(scale.norm.vmax or 0)
    renderer = add(
        add(root, "pipe"),
        "rasterrenderer",
        type="singlebandpseudocolor",
        band=1,
        opacity=1,
        alphaBand=-1,
        classificationMin=low,
        classificationMax=high,
    )
    shader = add(
        add(renderer, "rastershader"),
        "colorrampshader",
        colorRampType=kind,
        clip=0,
        classificationMode=1,
        minimumValue=low,
        maximumValue=high,
    )
    for value, colour, label in items:
        add(
            shader,
            "item",
            value=repr(float(value)),
            color=colour,
            alpha=255,
            label=legend_text(label.strip()),
        )
    if is_continuous(scale):
        ends = {"minimumLabel": legend_text(items[0][2]), "maximumLabel": legend_text(items[-1][2])}
        add(shader, "rampLegendSettings", useContinuousLegend=1, orientation=2, direction=0, **ends)
    return text_of(root)


def is_unchanged(style: Path) -> bool:
    """Return whether a file is a style as geoprop wrote it."""
    with suppress(OSError, UnicodeError):
        body = re.sub(r"<!--[^\n]*-->\n\Z", "", text := style.read_text("utf-8"))
        return (
            not style.is_symlink() and bool(style.stat().st_mode & 0o222) and text == sealed(body)
        )
    return False


def sealed(text: str) -> str:
    return text + SEAL.format(hashlib.sha256(text.encode()).hexdigest()[:16])


def write_beside(path: Path, text: str | None) -> bool:
    """Replace or remove the style beside a raster, and return False if the user's own is there."""
    style = path.with_suffix(".qml")
    if (style.exists() or style.is_symlink()) and not is_unchanged(style):
        return False
    if text is None:  # it was for the numbers that have just been replaced
        style.unlink(missing_ok=True)
    else:
        with replacing(style) as unfinished:
            unfinished.write_text(sealed(text), "utf-8", newline="\n")
    return True


def symbol(symbols: xml.Element, is_point: bool, colour: str | None, **more: str) -> str:
    """Add a symbol, and return its name. With no colour it is only an outline."""
    name = str(len(symbols))
    own = add(symbols, "symbol", name=name, type="marker" if is_point else "fill", alpha=1)
    red, green, blue = (round(255 * part) for part in colors.to_rgb(colour or "white"))
    settings = {
        "color": f"{red},{green},{blue},{255 if colour else 0}",
        "outline_color": "90,90,90,255",
    }
    settings |= {"name": "circle", "size": "2.6"} if is_point else {"outline_width": "0.1"}
    layer = add(own, "layer", enabled=1, **{"class": "SimpleMarker" if is_point else "SimpleFill"})
    options = add(layer, "Option", type="Map")
    for key, value in (settings | more).items():
        add(options, "Option", name=key, value=value, type="QString")
    return name


def within(value: str, one: Class) -> str:
    tests = [f"{value} >= {one.low!r}"] * (one.low > -np.inf) + [f"{value} < {one.high!r}"] * (
        one.high < np.inf
    )
    return " AND ".join(tests) or f"{value} IS NOT NULL"


def value_rules(scale: Scale, units: str, part: Slice) -> Iterable[tuple[str, str, str]]:
    """Yield the filter, the colour and the label of each class of a column of values."""
    value, classes, bounds = field(part.column), classes_of(scale, units), field(part.bounds)
    if part.bounds:  # a bound on a level takes the colour beyond that level
        side = (
            f"CASE WHEN {bounds} = 'at_least' THEN 1 WHEN {bounds} = 'at_most' THEN -1 ELSE 0 END"
        )
        value = f"({value} + {1e-12 if scale.meaning.precise else 2e-7} * abs({value}) * {side})"
    open_ones = []
    for one in classes:
        marks = range(1, len(MARKS) if part.bounds else 1)
        words = [
            MARKS[m]
            for m in marks
            if colour_of(scale, middle_of(scale, one.low, one.high), m) == UNDECIDED
        ]
        is_open = f"coalesce({bounds}, '') IN ({', '.join(map(literal, words))})"
        open_ones += [f"({within(value, one)} AND {is_open})"] * bool(words)
        yield within(value, one) + f" AND NOT {is_open}" * bool(words), one.colour, one.label
    if open_ones:
        yield " OR ".join(open_ones), UNDECIDED, "a bound that may meet the threshold or not"


def band_rules(scale: Scale, units: str, levels: Sequence[float]) -> Iterable[tuple[str, str, str]]:
    """Yield the filter, the colour and the label of each band between contours."""
    for low, one in zip([None, *levels], classes_of(scale, units), strict=True):
        yield f'"lower" {"IS NULL" if low is None else f"= {literal(low)}"}', one.colour, one.label


def vector_style(
    scale: Scale,
    units: str,
    parts: Iterable[Slice],
    is_point: bool,
    levels: Sequence[float] | None = None,
) -> str:
    """Return the style of points or polygons, or of the contours at `levels`.

    Each slice is a group in the legend, and only the first is switched on.
    """
    root = document()
    renderer = add(root, "renderer-v2", type="RuleRenderer")
    keys = (f"{{{number:08x}-0000-0000-0000-000000000000}}" for number in itertools.count(1))
    rules, symbols = add(renderer, "rules", key=next(keys)), add(renderer, "symbols")
    for number, part in enumerate(parts):
        picks = " AND ".join(f"{field(name)} = {literal(value)}" for name, value in part.labels)
        title = legend_text(", ".join(filter(None, [scale.label, part.title])))
        group = add(
            rules,
            "rule",
            key=next(keys),
            label=title,
            checkstate=int(not number),
            **({"filter": picks} if picks else {}),
        )

        def rule(
            test: str, label: str, colour: str | None, group: Any = group, **more: str
        ) -> None:
            drawn = symbol(symbols, is_point, colour, **more)
            add(group, "rule", key=next(keys), filter=test, label=legend_text(label), symbol=drawn)

        own = (
            value_rules(scale, units, part) if levels is None else band_rules(scale, units, levels)
        )
        for test, colour, label in own:
            rule(test, label, colour, **({} if levels is None else {"outline_style": "no"}))
        if levels is None:
            rule(f"{field(part.column)} IS NULL", "no value", None)
        for mark, pattern in HATCHES.items() if part.bounds else ():
            test = f"{field(part.bounds)} = {literal(MARKS[mark])}"
            if is_point:
                shape, turn = (
                    ("diamond", 0)
                    if mark == UNCERTAIN
                    else ("equilateral_triangle", 180 * (mark == AT_MOST))
                )
                rule(test, NOTES[mark], None, name=shape, size="5.5", angle=str(turn))
            else:
                rule(test, NOTES[mark], INKS[mark], style=pattern, outline_style="no")
    return text_of(root)


def store_style(geopackage: Path, text: str) -> None:
    """Make a style the default of a GeoPackage's one layer, in the table that QGIS looks in."""
    with closing(sqlite3.connect(geopackage)) as database, database:
        [layer] = database.execute("SELECT table_name, column_name FROM gpkg_geometry_columns")
        database.execute(
            "CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, "
            "f_table_catalog TEXT, f_table_schema TEXT, f_table_name TEXT, f_geometry_column TEXT, "
            "styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT, "
            "owner TEXT, ui TEXT, "
            "update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')))"
        )
        database.execute(
            "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, "
            "f_geometry_column, styleName, styleQML, styleSLD, useAsDefault, description, owner) "
            "VALUES ('', '', ?, ?, 'geoprop', ?, '', 1, '', '')",
            (*layer, text),
        )
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier) "
            "VALUES ('layer_styles', 'attributes', 'layer_styles')"
        )
