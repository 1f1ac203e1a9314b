"""`geoprop run` and `plot`."""

import argparse
import dataclasses
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from geoprop.cli.terminal import complain, say
from geoprop.cli.values import numbers, single_or_list
from geoprop.cluster import connected
from geoprop.errors import InputError
from geoprop.readers import kinds
from geoprop.recipe.document import read_recipe
from geoprop.recipe.plan import Plan
from geoprop.results.progress import showing
from geoprop.results.stored import open_result
from geoprop.tables.sites import read_sites
from geoprop.writers import formats


def run(arguments: argparse.Namespace) -> None:
    plans = [
        Plan(read_recipe(name), Path(arguments.out_dir), arguments.resume)
        for name in arguments.recipes
    ]
    targets = [product.path.resolve() for plan in plans for product in plan.products]
    for plan in plans:
        if not plan.products:
            raise InputError(f"{plan.recipe.label}: there is no [[output]] table.")
        plan.check_targets([path for other in plans for path in other.inputs])
    if target := next((target for target in targets if targets.count(target) > 1), None):
        raise InputError(
            f"Two of these recipes write {target.name}. Run them into different folders."
        )
    carry_out(plans, arguments)


def carry_out(plans: list[Plan], arguments: argparse.Namespace) -> None:
    if arguments.resume and not any(
        p.path.suffix.lower() == ".zarr" for plan in plans for p in plan.products
    ):
        raise InputError("--resume continues a .zarr output, and there is none.")
    with connected(arguments.workers, arguments.scheduler) as client:
        if client and not client.nthreads():
            complain("waiting for the scheduler to get workers")
        for plan in plans:
            for path in plan.run(progress=sys.stderr.isatty()):
                say(path)


def options_for(path: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of the options that a file's format takes."""
    taken = formats.options_of(Path(path))
    return {key: value for key, value in options.items() if key in taken}


def remark_on_idle(given: Iterable[str], outputs: list[dict[str, Any]]) -> None:
    for option in sorted(set(given).difference(*outputs)):
        flag = "no-style" if option == "style" else option.replace("_", "-")
        complain(f"warning: --{flag} has no effect on these outputs.")


def open_stored(path: str) -> xr.Dataset:
    if (kind := kinds.kind_of(path)) not in (kinds.NETCDF, kinds.ZARR):
        raise kinds.wrong_kind(path, kind, ".nc or .zarr result")
    return open_result(path)


def selection(arguments: argparse.Namespace) -> dict[str, Any]:
    picks = (text.partition("=") for text in arguments.select)
    return {dim: single_or_list(labels.split(",")) for dim, _, labels in picks}


def plot(arguments: argparse.Namespace) -> None:
    from geoprop.plotting.style import Style
    from geoprop.writers import images

    given = {field.name: getattr(arguments, field.name) for field in dataclasses.fields(Style)}
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    for name in ("levels", "contours", "elevation_rings"):
        if isinstance(options.get(name), str):
            options[name] = numbers(f"--{name.replace('_', '-')}", options[name])
    if "sites" in options:
        options["sites"] = read_sites(options["sites"])
    with (
        open_stored(arguments.file) as data,
        showing(arguments.output if sys.stderr.isatty() else None),
    ):
        draw: Any = formats.write if arguments.output.lower().endswith(".html") else images.plot
        draw(
            data,
            arguments.output,
            variable=arguments.variable or None,
            select=selection(arguments),
            **options,
        )
    print(arguments.output)
