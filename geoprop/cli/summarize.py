"""`geoprop summarize`."""

import argparse
from pathlib import Path
from typing import Any

from geoprop.cli.commands import open_stored, options_for, remark_on_idle, selection
from geoprop.cli.compute import checked_regions, table_text
from geoprop.cli.terminal import say
from geoprop.cli.values import numbers
from geoprop.errors import InputError
from geoprop.readers import kinds
from geoprop.readers.gridded import open_field
from geoprop.results.labels import as_dataset, main_variable, selected
from geoprop.results.summaries import Summary, led_by
from geoprop.writers import formats
from geoprop.writers.atomic import output_path


def summary_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = {
        key: getattr(arguments, key) for key in ("threshold", "weights", "better", "name_field")
    }
    options["regions"] = arguments.regions and checked_regions(arguments.regions)
    options["percentiles"] = arguments.percentiles and numbers(
        "--percentiles", arguments.percentiles
    )
    details = {"variable": arguments.weights_variable, "units": arguments.weights_units}
    if details := {key: value for key, value in details.items() if value}:
        if not arguments.weights:
            raise InputError(f"--weights-{next(iter(details))} needs --weights, with a file.")
        options["weights"] = {"file": arguments.weights, **details}
    return {key: value for key, value in options.items() if value is not None}


def summarize(arguments: argparse.Namespace) -> None:
    if kinds.kind_of(arguments.file) == kinds.TIFF:
        result, variable = as_dataset(open_field(arguments.file, arguments.variable or 1)), None
    else:
        result, variable = as_dataset(open_stored(arguments.file)), arguments.variable
    values = main_variable(selected(result, selection(arguments)), variable)
    summary = Summary(values, **summary_options(arguments))
    given = {"title": arguments.title, "cmap": arguments.cmap, "boundaries": arguments.boundaries}
    given["levels"] = arguments.levels and numbers("--levels", arguments.levels)
    given = {key: value for key, value in given.items() if value}
    given |= {"style": False} if arguments.no_style else {}
    outputs = {output_path(path): options_for(path, given) for path in arguments.output}
    remark_on_idle(given, list(outputs.values()))

    def writers(table: Any) -> list[tuple[Path, Any]]:
        table = led_by(table, arguments.statistic)
        return [(path, formats.prepare(table, path, own)) for path, own in outputs.items()]

    writers(summary.dataset(summary.blank()))  # so that a fault is found before any computing
    table = summary.compute()
    for path, write in writers(table):
        write()
        say(path)
    if not outputs:
        say(table_text(led_by(table, arguments.statistic)))
