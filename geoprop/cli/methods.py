"""`geoprop methods`, and the options of `geoprop compute METHOD`. Only help loads the methods."""

import argparse
import re

from geoprop.cli.catalogue import SWITCH, catalogue, method_name
from geoprop.cli.parser import Parser, add_compute_options
from geoprop.errors import InputError


def methods(arguments: argparse.Namespace) -> None:
    if arguments.method:
        name = method_name(arguments.method)
        from geoprop.engine.reference import docstring
        from geoprop.methods import METHODS

        print(f"{name}\n\n{docstring(METHODS[name])}")
        return
    entries = catalogue()
    names, sources = (
        max(map(len, texts)) for texts in (entries, (e.source for e in entries.values()))
    )
    for name, entry in entries.items():
        print(f"{name:<{names}}  {entry.source:<{sources}}  {entry.summary}")


def misplaced(_: argparse.Namespace) -> None:
    raise InputError("The method's name comes first: geoprop compute METHOD ...")


def help_texts(name: str) -> tuple[str, dict[str, str]]:
    from geoprop.engine.reference import parameter_row
    from geoprop.methods import METHODS

    rows = {key: parameter_row(METHODS[name], key) for key in METHODS[name].parameters}
    return METHODS[name].description, {
        key: f"{text} {f'({default})' if default else ''}".replace("%", "%%")
        for key, (_, default, text) in rows.items()
    }


def method_parser(name: str, with_help: bool = False) -> Parser:
    description, texts = help_texts(name) if with_help else ("", {})
    parser = Parser(
        prog=f"geoprop compute {name}",
        usage="%(prog)s [options]",
        description=description,
        epilog="A value is a number, a list (20 30 or 20,30), a range (START:STOP:STEP) or a field "
        "(FILE[:VARIABLE[:UNITS]]). A footprint is FILE[:PEAK]. "
        "A range of time is START..END..STEP, such as 2025-01-01..2025-12-31..1D.",
    )
    group, entry = parser.add_argument_group("parameters"), catalogue()[name]
    for option in entry.options.split():
        key = option.removesuffix(SWITCH)
        group.add_argument(
            f"--{key.replace('_', '-')}",
            dest=f"parameter {key}",
            nargs="+" if key == option else "*",
            action="extend",
            metavar="X",
            help=texts.get(key),
        )
    add_compute_options(parser, entry.edition)
    return parser


def compute(word: str, words: list[str]) -> None:
    name = method_name(word)
    # --antenna_diameter is as good as --antenna-diameter.
    words = [re.sub(r"^--\w[\w-]*", lambda match: match[0].replace("_", "-"), w) for w in words]
    arguments = method_parser(name, bool({"-h", "--help"} & set(words))).parse_strictly(words)
    from geoprop.cli.compute import compute

    compute(name, arguments)
