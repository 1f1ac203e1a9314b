"""The command's options."""

import argparse
from typing import Any, NoReturn

from geoprop.editions import DEFAULT_EDITION, edition_names
from geoprop.errors import InputError, suggestion
from geoprop.version import __version__

REPEATED = ("-o", "--output", "--variable", "--select", "--column")


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")

    def commands(self) -> list[argparse.ArgumentParser]:
        groups = [a.choices for a in self._actions if isinstance(a, argparse._SubParsersAction)]
        return [command for group in groups for command in group.values()]

    def parse_strictly(self, words: list[str]) -> argparse.Namespace:
        """As `parse_args`, but offers the nearest option in place of an unknown one."""
        arguments, unknown = self.parse_known_args(words)
        if unknown:
            name = unknown[0].strip().partition("=")[0]
            options = [text for action in self._actions for text in action.option_strings]
            options += [
                text for own in self.commands() for a in own._actions for text in a.option_strings
            ]
            before = words[max(words.index(unknown[0]) - 2, 0) :][:2] if unknown[0] in words else []
            if not name.startswith("-") and len(before) == 2 and before[0] in options:
                option, value = before
                raise InputError(
                    f"{option} takes one value, so {name!r} is left over. Write "
                    + (
                        f"{option} {value} {option} {name}."
                        if option in REPEATED
                        else f'a value with spaces in quotes: {option} "{value} {name}".'
                    )
                )
            if name == "--availability":
                raise InputError(
                    f"`{self.prog}` has no option {name}. Give the percentage of time that is not "
                    "available: for 99.9 %, write --exceedance 0.1"
                    + (
                        "."
                        if "--exceedance" in options
                        else " to a method such as total_attenuation."
                    )
                )
            raise InputError(f"`{self.prog}` has no option {name}. {suggestion(name, options)}")
        return arguments


def add_cluster_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("large runs")
    either = group.add_mutually_exclusive_group()
    either.add_argument("--workers", type=int, metavar="N", help="start a local dask cluster")
    either.add_argument("--scheduler", metavar="ADDRESS", help="join a running dask cluster")
    group.add_argument("--resume", action="store_true", help="continue an interrupted .zarr output")


def add_compute_options(parser: argparse.ArgumentParser, edition: str = DEFAULT_EDITION) -> None:
    places = parser.add_argument_group("where")
    places.add_argument(
        "--at", action="append", nargs="+", metavar="LAT,LON", help="a place; may be repeated"
    )
    places.add_argument("--sites", metavar="FILE", help="a table or vector file of places")
    places.add_argument("--track", metavar="FILE", help="a route in GPX, KML, GeoJSON or a table")
    places.add_argument("--step", metavar="KM", help="resample that route; or a time, such as 5min")
    places.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="HEADING=NAME[:UNIT]",
        help="what a column of that file is; with no NAME, ignore it",
    )
    places.add_argument("--encoding", metavar="NAME", help="of that file, such as cp1251")
    places.add_argument("--bbox", metavar="W,S,E,N", help="a grid within these bounds")
    places.add_argument(
        "--region", nargs="+", action="extend", metavar="R", help="countries, or a vector file"
    )
    places.add_argument(
        "--spacing", type=float, metavar="S", help="in degrees, default 0.25; alone, the globe"
    )
    places.add_argument("--grid", metavar="FILE", help="the grid of a GeoTIFF or NetCDF file")
    statistics = parser.add_argument_group("statistics over time")
    statistics.add_argument(
        "--exceeded",
        nargs="+",
        action="extend",
        metavar="P",
        help="in place of the times, the values exceeded for these percentages of them",
    )
    statistics.add_argument("--by", choices=("year", "month"), help="default: year")
    output = parser.add_argument_group("output")
    output.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=".nc .zarr .tif .csv .xlsx .geojson .gpkg .kmz .png .pdf .svg .html; may be repeated; "
        "with none, print a table",
    )
    output.add_argument(
        "--variable", action="append", metavar="NAME", help="only this; may be repeated"
    )
    output.add_argument("--time-first", action="store_true", help="in .nc and .zarr, as CDO needs")
    output.add_argument("--drop-empty", action="store_true", help="leave out a table's rows of NaN")
    output.add_argument("--levels", metavar="A,B,...", help="of contours and colour bands")
    output.add_argument("--boundaries", metavar="FILE", help="your own borders, to draw on a map")
    output.add_argument(
        "--no-style", action="store_true", help="no style for QGIS, in .tif and .gpkg"
    )
    output.add_argument("--edition", default=edition, help=f"{edition_names()}; default {edition}")
    add_cluster_options(parser)


def add_plot_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .nc or .zarr result")
    parser.add_argument("variable", metavar="VARIABLE", nargs="*", help="default: the first")
    parser.add_argument(
        "-o", "--output", required=True, metavar="IMAGE", help=".png .pdf .svg .html"
    )
    parser.add_argument(
        "--select", action="append", default=[], metavar="DIM=A,B", help="only these slices"
    )
    parser.add_argument("--title")
    parser.add_argument("--cmap", help="a matplotlib colour map")
    parser.add_argument("--scale", help="linear or log")
    parser.add_argument("--vmin", type=float, help="low end of the scale")
    parser.add_argument("--vmax", type=float, help="high end of the scale")
    parser.add_argument("--levels", metavar="A,B,...", help="colour in bands")
    parser.add_argument("--threshold", type=float, help="colour by whether this is met")
    for name, subject in (
        ("contours", "the variable"),
        ("elevation-rings", "the satellite's elevation"),
    ):
        parser.add_argument(
            f"--{name}",
            nargs="?",
            const=True,
            metavar="A,B,...",
            help=f"labelled lines of {subject}",
        )
    parser.add_argument("--sites", metavar="FILE", help="places to mark")
    parser.add_argument("--projection", help="equal_earth, robinson, plate_carree or azimuthal")
    parser.add_argument("--x", metavar="DIM", help="the dimension that curves run along")
    parser.add_argument("--kind", help="curve or map, for a track or for sites")
    parser.add_argument("--dpi", type=float)
    parser.add_argument("--boundaries", metavar="FILE", help="your own borders, to draw on a map")


def add_summary_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .nc, .zarr or .tif result")
    parser.add_argument("variable", metavar="VARIABLE", nargs="?", help="default: the first")
    parser.add_argument(
        "--select", action="append", default=[], metavar="DIM=A,B", help="only these slices"
    )
    parser.add_argument(
        "--regions", nargs="+", action="extend", metavar="R", help="countries, or a vector file"
    )
    parser.add_argument("--name-field", metavar="FIELD", help="that names that file's features")
    parser.add_argument("--threshold", type=float, help="count what is at least as good")
    parser.add_argument("--better", choices=("lower", "higher"), help="default: as the result says")
    parser.add_argument("--percentiles", metavar="A,B,...", help="default: 5,50,95")
    parser.add_argument(
        "--weights", metavar="FILE", help="a raster, points, or the sites' own column"
    )
    parser.add_argument(
        "--weights-variable", metavar="NAME", help="the variable, band or column of that file"
    )
    parser.add_argument(
        "--weights-units", metavar="UNITS", help="of a raster of densities, as km-2"
    )
    output = parser.add_argument_group("output")
    output.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=".csv .xlsx .nc .gpkg .geojson .kmz .png .pdf .svg .html; may be repeated; with none, "
        "print a table",
    )
    output.add_argument(
        "--statistic", metavar="NAME", help="that colours the regions; default: mean"
    )
    output.add_argument("--levels", metavar="A,B,...", help="colour in bands")
    output.add_argument("--cmap", help="a matplotlib colour map")
    output.add_argument("--title")
    output.add_argument("--boundaries", metavar="FILE", help="further borders to draw")
    output.add_argument("--no-style", action="store_true", help="no style for QGIS in a .gpkg")


def build_parser() -> Parser:
    parser = Parser(
        prog="geoprop", description="ITU-R Earth-space propagation Recommendations as maps."
    )
    parser.add_argument("--version", action="version", version=f"geoprop {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, handler: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}."
        )
        added.set_defaults(handler=handler)
        return added

    run = command("run", "commands:run", "carry out recipes")
    run.add_argument(
        "recipes",
        nargs="+",
        metavar="RECIPE",
        help="a TOML file, a bundled recipe's name, or an earlier output",
    )
    run.add_argument("--out-dir", default="out", metavar="DIR", help="default: out")
    add_cluster_options(run)

    compute = command("compute", "methods:misplaced", "run one method at places or over a grid")
    compute.add_argument(
        "method", metavar="METHOD", help="`geoprop compute METHOD --help` lists its own options"
    )
    add_compute_options(compute)

    methods = command("methods", "methods:methods", "list the methods, or describe one")
    methods.add_argument("method", nargs="?", metavar="METHOD")
    recipes = command(
        "recipes", "recipes:recipes", "list the bundled recipes, or print one to start from"
    )
    recipes.add_argument("name", nargs="?", metavar="NAME")
    add_plot_options(command("plot", "commands:plot", "draw a stored result"))
    add_summary_options(
        command("summarize", "summarize:summarize", "count and map a stored result by region")
    )

    explore = command("explore", "explore:explore", "open a live map in the browser")
    explore.add_argument(
        "recipe", nargs="?", metavar="RECIPE", help="to start from; default: the total attenuation"
    )
    explore.add_argument("--port", type=int, default=0, metavar="N", help="default: a free one")
    explore.add_argument("--no-browser", action="store_true", help="only print the address")

    climate = command("climate", "climate:status", "list each edition's maps, or install them")
    summary = "install the maps of edition 2023, in GEOPROP_CLIMATE_DIR or your data folder"
    install = climate.add_subparsers(metavar="[install]").add_parser(
        "install", help=summary, description=f"I{summary[1:]}."
    )
    install.set_defaults(handler="climate:install")
    install.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="ITU's archives and coefficient files, or a folder of them; with none, download them "
        "from ITU or from the mirror at GEOPROP_CLIMATE_URL",
    )
    install.add_argument(
        "--all",
        action="store_true",
        help="also download the Weibull, log-normal and climatic-ratio maps",
    )
    return parser
