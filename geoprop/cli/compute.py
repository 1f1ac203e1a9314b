"""`geoprop compute`: a one-step recipe, written as options."""

import argparse
import itertools
import math
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w
import xarray as xr

from geoprop.cli.commands import carry_out, options_for, remark_on_idle
from geoprop.cli.terminal import complain
from geoprop.cli.values import numbers, parameter_value, points, single_or_list
from geoprop.cluster import connected
from geoprop.engine.provenance import RECIPE_FORMAT
from geoprop.errors import InputError
from geoprop.geometry.countries import is_country
from geoprop.marks import marks_in
from geoprop.meaning import Meaning
from geoprop.methods.registry import find_method
from geoprop.recipe.document import Recipe
from geoprop.recipe.plan import Plan
from geoprop.results.labels import (
    check_not_empty,
    chosen,
    main_variable,
    units_text,
    with_printable_text,
)
from geoprop.results.rows import row_batches

WIDEST_LEDGER = 6  # cases side by side
MOST_PRINTED_ROWS = 100_000


def column_table(options: list[str]) -> dict[str, str] | None:
    if wrong := [text for text in options if "=" not in text]:
        raise InputError(f"--column is {wrong[0]!r}, but must be like 'Height=station_height:m'.")
    return {text.rpartition("=")[0]: text.rpartition("=")[2] for text in options} or None


def checked_regions(words: list[str]) -> list[str]:
    for start, end in itertools.combinations(range(len(words) + 1), 2):
        parts = words[start:end]
        if 1 < len(parts) < 9 and is_country(" ".join(parts)) and not all(map(is_country, parts)):
            raise InputError(
                f'A name with spaces needs quotes. Write --region "{" ".join(parts)}".'
            )
    return words


def where_table(arguments: argparse.Namespace) -> dict[str, Any]:
    table = {
        "sites": arguments.sites,
        "track": arguments.track,
        "step": arguments.step,
        "encoding": arguments.encoding,
        "columns": column_table(arguments.column),
        "file": arguments.grid,
        "bbox": arguments.bbox and numbers("--bbox", arguments.bbox),
        "region": arguments.region and checked_regions(arguments.region),
        "spacing": arguments.spacing,
    }
    if arguments.at:
        table["lat"], table["lon"] = map(list, zip(*points(arguments.at), strict=True))
    ways = [
        arguments.at,
        arguments.sites,
        arguments.track,
        arguments.grid,
        arguments.bbox or arguments.region or arguments.spacing,
    ]
    if sum(map(bool, ways)) > 1:
        raise InputError(
            "Give one of --at, --sites, --track, --grid, or a grid by --bbox, --region and "
            "--spacing."
        )
    return {key: value for key, value in table.items() if value is not None}


def exceeded_table(arguments: argparse.Namespace) -> dict[str, Any]:
    if not arguments.exceeded:
        if arguments.by:
            raise InputError("--by needs --exceeded, with the percentages of time.")
        return {}
    percents = single_or_list(numbers("--exceeded", " ".join(arguments.exceeded)))
    return {"exceeded": {"exceedance": percents, "by": arguments.by or "year"}}


def output_table(path: str, arguments: argparse.Namespace) -> dict[str, Any]:
    table: dict[str, Any] = {"path": path}
    if arguments.variable:
        table["variable"] = arguments.variable
    return table | options_for(path, output_options(arguments))


def output_options(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {
        key: getattr(arguments, key) for key in ("time_first", "drop_empty", "levels", "boundaries")
    }
    given["levels"] = arguments.levels and numbers("--levels", arguments.levels)
    return {key: value for key, value in given.items() if value} | (
        {"style": False} if arguments.no_style else {}
    )


def compute(name: str, arguments: argparse.Namespace) -> None:
    method = find_method(name)
    given = {key: getattr(arguments, f"parameter {key}") for key in method.parameters}
    table = {
        key: parameter_value(method.parameters[key], value)
        for key, value in given.items()
        if value is not None
    }
    content: dict[str, Any] = {"format": RECIPE_FORMAT, "edition": arguments.edition}
    if where := where_table(arguments):
        content["where"] = where
    content["compute"] = [{"method": method.name, **table, **exceeded_table(arguments)}]
    outputs = [output_table(path, arguments) for path in arguments.output]
    idle = {key for key in output_options(arguments) if outputs or key != "drop_empty"}
    remark_on_idle(idle, outputs)

    # The stored recipe names its outputs without their folders, as any recipe must.
    stored = {Path(output["path"]).name: output for output in outputs}
    text = tomli_w.dumps(
        content | {"output": [output | {"path": path} for path, output in stored.items()]}
    )
    plan = Plan(Recipe("", text, content | {"output": outputs}, Path.cwd()), None, arguments.resume)
    columns = [
        name
        for name, text in Meaning.of(main_variable(plan.result)).parameters.items()
        if text == "per site"
    ]
    if columns:
        complain(f"taking {', '.join(columns)} from the sites' columns")
    if outputs:
        carry_out([plan], arguments)
    else:
        result = chosen(plan.result, arguments.variable)
        check_printable(result)
        with connected(arguments.workers, arguments.scheduler):
            print(table_text(result, method.is_ledger, arguments.drop_empty))


def check_printable(result: xr.Dataset) -> None:
    check_not_empty(result)
    rows = math.prod(result.sizes.values())
    if rows > MOST_PRINTED_ROWS:
        raise InputError(
            f"That would print {rows:,} rows. Write them to a file instead: -o result.nc"
        )


def table_text(result: xr.Dataset, is_ledger: bool = False, drop_empty: bool = False) -> str:
    """Aligned columns under their names and units. A single row is turned on its side."""
    result = with_printable_text(result)
    rows = pd.concat(row_batches(result, drop_empty))
    first = main_variable(result)
    if rows[first.name].isna().all():
        complain(f"every {first.name} is NaN. {first.attrs.get('comment', '')}")
    columns = []
    for name in rows:
        if name not in result.variables or name in marks_in(result):  # the words for bounds
            is_own = not Meaning.of(result[name.removesuffix("_bound")]).bound_marks
            flagged = (is_own and name.replace("_bound", "_flag") in rows) or not rows[name].any()
            columns += [] if flagged else [[name, "", *rows[name]]]
            continue
        attrs, values = result[name].attrs, rows[name]
        if "flag_meanings" in attrs:
            cells = [
                attrs["flag_meanings"].split()[int(v)] if pd.notna(v) else "NaN" for v in values
            ]
        elif values.dtype.kind == "f":
            digits = 10 if "precision" in attrs or name in result.coords else 6
            cells = [f"{value:.{digits}g}".replace("nan", "NaN") for value in values]
        else:
            cells = list(values.astype(str))
        units = units_text(result[name])
        columns.append([str(name), "degree" if units.startswith("degrees_") else units, *cells])
    if is_ledger and len(rows) <= WIDEST_LEDGER:
        return ledger_text(result, sorted(columns, key=lambda column: column[0] == first.name))
    if len(rows) == 1:
        width = max(len(column[0]) for column in columns)
        return "\n".join(
            f"{name:<{width}}  {value} {units}".rstrip() for name, units, value in columns
        )
    widths = [max(map(len, column)) for column in columns]
    lines = zip(*columns, strict=True)
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in lines)


def ledger_text(result: xr.Dataset, columns: list[list[str]]) -> str:
    """A line for each term, with a column for each case, and the outcome last."""
    lines = []
    for name, units, *cells in sorted(
        columns, key=lambda column: column[0] != "elevation" and column[0] in result.data_vars
    ):
        is_term = name in result.data_vars
        words = result[name].attrs["long_name"] if is_term else name.replace("_", " ")
        lines.append(
            [
                words[0].upper() + words[1:],
                *(f"{float(cell):.2f}".replace("nan", "-") if is_term else cell for cell in cells),
                units,
            ]
        )
    first, *widths, _ = (max(map(len, column)) for column in zip(*lines, strict=True))
    return "\n".join(
        "  ".join([words.ljust(first), *map(str.rjust, cells, widths), units]).rstrip()
        for words, *cells, units in lines
    )
