"""What geoprop offers to programs, as data.

`python -m tests.surface > tests/releases/COMMIT.json` records it for a release.
"""

import importlib
import inspect
import json
import pkgutil
import re
from pathlib import Path

import geoprop as gp
from geoprop import itu
from geoprop.cli.methods import method_parser
from geoprop.cli.parser import build_parser
from geoprop.methods import METHODS

ROOT = Path(__file__).parent.parent


def parameters(function):
    """As in "where=None * frequency": those before the star can be given by position."""
    words, star = [], "*"
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            name = "**"
        elif parameter.kind is parameter.KEYWORD_ONLY and star:
            words, star = [*words, star], None
        default = parameter.default
        shown = getattr(default, "__name__", None) or repr(default).replace(" ", "")
        words.append(name if default is parameter.empty else f"{name}={shown}")
    return " ".join(words)


def signature(thing):
    is_error = isinstance(thing, type) and issubclass(thing, Exception)
    return "" if is_error else parameters(thing)


def formulas():
    for found in pkgutil.walk_packages(itu.__path__, "geoprop.itu."):
        for name, thing in vars(importlib.import_module(found.name)).items():
            if callable(thing) and getattr(thing, "__module__", None) == found.name:
                yield f"{found.name}:{name}", signature(thing)
                for key, member in vars(thing).items() if isinstance(thing, type) else ():
                    if not key.startswith("_") and isinstance(member, property):
                        yield f"{found.name}:{name}.{key}", ""
                    elif not key.startswith("_") and callable(getattr(thing, key)):
                        yield f"{found.name}:{name}.{key}", parameters(getattr(thing, key))


def imports():
    """Those that the manual shows, and the module of each public function."""
    pages = "\n".join(page.read_text("utf-8") for page in sorted(ROOT.glob("docs/*.md")))
    for module, names in re.findall(r"(?m)^from (geoprop\S*) import (.+)", pages):
        yield from (f"{module}:{name}" for name in names.split(", "))
    for name in gp.__all__:
        if inspect.isfunction(getattr(gp, name)) and name not in METHODS:
            yield f"{getattr(gp, name).__module__}:{name}"


def flags(parser):
    return " ".join(
        flag + ("" if action.default in (None, False, [], "==SUPPRESS==") else f"={action.default}")
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    )


def commands():
    parser = build_parser()
    yield "", flags(parser)
    for name, command in parser._subparsers._group_actions[0].choices.items():
        yield name, flags(command)
    for name in METHODS:
        yield f"compute {name}", flags(method_parser(name))


def surface():
    return {
        "signatures": {f"geoprop:{name}": signature(getattr(gp, name)) for name in gp.__all__}
        | dict(formulas()),
        "variables": {
            name: [f"{output.name} [{output.units}]" for output in method.outputs]
            for name, method in METHODS.items()
        },
        "choices": {
            f"{name} {key}": list(parameter.options)
            for name, method in METHODS.items()
            for key, parameter in method.parameters.items()
            if hasattr(parameter, "options")
        },
        "commands": dict(commands()),
        "imports": sorted(set(imports())),
    }


if __name__ == "__main__":
    sections = [
        f' "{title}": '
        + (
            json.dumps(entries)
            if isinstance(entries, list)
            else "{\n"
            + ",\n".join(f"  {json.dumps(key)}: {json.dumps(v)}" for key, v in entries.items())
            + "\n }"
        )
        for title, entries in surface().items()
    ]
    print("{\n" + ",\n".join(sections) + "\n}")
