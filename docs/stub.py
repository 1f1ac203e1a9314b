"""The text of geoprop/__init__.pyi.

Editors and type checkers read the source and do not run it. They would see neither the names that
load on first use, nor the keywords of a group, nor the part of the help that gives the units.
"""

import inspect
import textwrap
from pathlib import Path

import geoprop as gp
from geoprop.methods import METHODS
from geoprop.methods.registry import keywords_of
from geoprop.parameters.kinds import Choice, Quantity

FILE = Path(gp.__file__).with_suffix(".pyi")
HEAD = """\
# Generated from the declarations by `make docs`, for editors and type checkers. Do not edit it.
{help}

import os
from typing import Any, Literal

import xarray as xr

from geoprop.editions import Edition
from geoprop.engine.parameters import Values
from geoprop.engine.places import Where
{imports}

__version__: str
__all__ = [
{names}
]
"""


def quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"""', '\\"\\"\\"')
    return f'"""{escaped.strip()}\n"""'


def keyword_text(method: str, keyword: inspect.Parameter) -> str:
    """Return a keyword with its type and default. A choice's type lists its options."""
    parameter = METHODS[method].parameters[keyword.name]
    if isinstance(parameter, Quantity):
        hint = "Values"
    elif isinstance(parameter, Choice):
        hint = "bool" if True in parameter.options else f"Literal{list(parameter.options)}"
    else:
        hint = inspect.formatannotation(keyword.annotation).removesuffix(" | None")
    if keyword.default is None and hint != "Any":
        hint += " | None"
    default = "" if keyword.default is keyword.empty else f" = {keyword.default!r}"
    return f"{keyword.name}: {hint}{default}".replace("'", '"')


def method_text(name: str) -> str:
    function = getattr(gp, name)
    parameters = [
        "where: Where = None",
        "*",
        *(keyword_text(name, keyword) for keyword in keywords_of(inspect.unwrap(function))),
        f'edition: Edition = "{METHODS[name].edition}"',
    ]
    lines = "".join(f"    {parameter},\n" for parameter in parameters)
    help_text = textwrap.indent(quoted(function.__doc__), "    ")
    return f"def {name}(\n{lines}) -> xr.Dataset:\n{help_text}\n"


def stub_text() -> str:
    """Return the stub. What is not a method is imported, since its source says all."""
    others = [name for name in gp.__all__ if name not in METHODS]
    imports = sorted(f"from {getattr(gp, n).__module__} import {n} as {n}" for n in others)
    names = "\n".join(f'    "{name}",' for name in gp.__all__)
    head = HEAD.format(help=quoted(gp.__doc__), imports="\n".join(imports), names=names)
    return "\n".join([head, *map(method_text, sorted(METHODS))])
