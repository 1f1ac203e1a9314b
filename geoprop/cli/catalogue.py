"""What the command knows of the methods without loading them, which takes a second or more.

`make docs` writes catalogue.tsv from the declarations, and a test keeps it up to date.
"""

import sys
from pathlib import Path
from typing import NamedTuple

from geoprop.errors import InputError, suggestion

FILE = Path(__file__).with_name("catalogue.tsv")
SWITCH = "?"  # ends the name of a parameter that needs no value


class Entry(NamedTuple):
    source: str
    summary: str
    edition: str
    options: str


def declared() -> dict[str, Entry]:
    from geoprop.methods import METHODS
    from geoprop.parameters.kinds import Choice

    return {
        name: Entry(
            method.scope.references[0].split()[0] if method.scope.references else "",
            method.summary,
            method.edition,
            " ".join(
                key + SWITCH * (isinstance(own, Choice) and True in own.options)
                for key, own in method.parameters.items()
            ),
        )
        for name, method in sorted(METHODS.items())
    }


def catalogue_text() -> str:
    return "".join("\t".join([name, *entry]) + "\n" for name, entry in declared().items())


def catalogue() -> dict[str, Entry]:
    if "geoprop.methods" in sys.modules:  # a program may have declared more
        return declared()
    rows = (line.split("\t") for line in FILE.read_text("utf-8").splitlines())
    return {name: Entry(*fields) for name, *fields in rows}


def method_name(word: str) -> str:
    if (name := word.replace("-", "_")) not in (known := catalogue()):
        raise InputError(f"There is no method {name!r}. {suggestion(name, known)}")
    return name
