"""Finding and parsing recipes."""

import itertools
import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geoprop import limits
from geoprop.engine.provenance import NOT_STORED, RECIPE_FORMAT
from geoprop.errors import InputError, check_keys, suggestion, warn
from geoprop.readers.identity import checksum
from geoprop.readers.text import WINDOWS_PATH, FilePath, expanded, read_text
from geoprop.recipe.bundled import bundled_recipes
from geoprop.results.stored import open_result

SECTIONS = ("compute", "summary", "output")
DEEPEST = 20
TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]|\\.)*+"?'
    r"|'''(?:[^']|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
KEYS = ("format", "title", "edition", "where", *SECTIONS)


@dataclass(frozen=True)
class Recipe:
    """A recipe is data: nothing in it is executed."""

    label: str  # for messages
    text: str
    content: dict[str, Any]
    folder: Path  # that its input paths are relative to
    file: Path | None = None
    is_result: bool = False  # `file` is an output that holds the recipe
    moved: Mapping[str, Path] = field(default_factory=dict)  # where that output's inputs are now
    has_new_inputs: bool = False  # one of them has changed since

    def section(self, name: str) -> list[tuple[str, dict[str, Any]]]:
        """A section's tables, each with the words that locate it."""
        tables = self.content.get(name, [])
        tables = [tables] if isinstance(tables, dict) else tables
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            raise InputError(f"{name} must be tables, each headed [[{name}]].")
        limits.RECIPE_TABLES.check(len(tables), f"[[{name}]]")
        return [(f"[[{name}]] {number}", dict(table)) for number, table in enumerate(tables, 1)]


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Say where an input error comes from."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


def check_depth(text: str) -> None:
    """The parser's time and memory grow with the square of a key's dots, and it recurses."""
    bare = TEXT_OR_COMMENT.sub("s", text)
    depths = itertools.accumulate(1 if mark in "[{" else -1 for mark in re.findall(r"[][{}]", bare))
    if (
        re.search(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{DEEPEST}}}", bare)
        or max(depths, default=0) > DEEPEST
    ):
        raise InputError("a key or table is nested too deeply.")


def parse(text: str, label: str) -> dict[str, Any]:
    with blaming(label):
        check_depth(text)
        try:
            content = tomllib.loads(text)
        except ValueError as error:
            hint = (
                f". {WINDOWS_PATH}"
                if re.search(r"(?i)unescaped|hex value|escaped char", str(error))
                else ""
            )
            raise InputError(f"this is not valid TOML: {error}{hint}") from None
        version = content.get("format", 1)
        if version not in range(1, RECIPE_FORMAT + 1):
            raise InputError(
                f"format is {version!r}, but this geoprop reads formats up to {RECIPE_FORMAT}."
                + (" Upgrade it." if isinstance(version, int) and version > 0 else "")
            )
        check_keys("the recipe", content, KEYS)
        if not isinstance(content.get("title", ""), str):
            raise InputError("title must be text.")
    return content


def read_recipe(source: FilePath) -> Recipe:
    """From a TOML file, a bundled recipe's name, or an output that holds its recipe."""
    path, bundled = expanded(source), bundled_recipes()
    if path.suffix.lower() in (".nc", ".zarr"):
        return stored_recipe(path)
    if str(source) in bundled and not os.path.isfile(path):  # noqa: PTH113
        path = bundled[str(source)]
    elif not path.suffix and not os.path.exists(path):  # noqa: PTH110
        raise InputError(f"There is no recipe {str(source)!r}. {suggestion(source, bundled)}")
    text = read_text(path, limit=limits.RECIPE_BYTES)
    return Recipe(str(source), text, parse(text, str(source)), path.absolute().parent, path)


def stored_recipe(path: Path) -> Recipe:
    with open_result(path) as result:
        attrs = dict(result.attrs)
    text, folder = attrs.get("recipe"), attrs.get("recipe_folder")
    if not isinstance(text, str):
        raise InputError(f"{path} holds no recipe.")
    limits.RECIPE_BYTES.check(len(text), f"The recipe in {path}")
    content = parse(text, str(path))
    moved, changed = inputs_now(attrs, path)
    for named in changed:
        is_read = json.dumps(named)[1:-1] in json.dumps(
            content, default=str
        ) or "stored" not in str(content.get("where"))
        kept = "" if is_read else " The rerun does not read it, but takes the places in the result."
        warn(f"{moved[named]} has changed since {path} was made from it.{kept}")
    if not isinstance(folder, str) or not (moved or os.path.isdir(folder)):  # noqa: PTH112
        folder = path.absolute().parent
    recipe = Recipe(str(path), text, content, Path(folder), path, True, moved, bool(changed))
    for _, table in recipe.section("compute"):
        if key := next((key for key, value in table.items() if value == NOT_STORED), None):
            raise InputError(
                f"{path} cannot be rerun: its {key} was a Python object, which a recipe cannot "
                "hold."
            )
    return recipe


def inputs_now(attrs: Mapping[str, Any], result: Path) -> tuple[dict[str, Path], list[str]]:
    """Where each input of a result is now, by its name in the recipe, and which have changed.

    A copied project has its own inputs, in the same place relative to the result.
    """
    here, found, changed = result.absolute().parent, {}, []
    try:
        written_in = str(attrs.get("recipe_output_folder", here))
        for named, record in json.loads(attrs.get("recipe_inputs", "{}")).items():
            was = Path(record["path"])
            places = [Path(os.path.normpath(here / os.path.relpath(was, written_in))), was]
            # If the folder that it was made from has gone, it may have been put beside the result.
            places += [
                here / os.path.relpath(named, str(attrs.get("recipe_folder", here))),
                here / was.name,
            ]
            found[named] = next((place for place in places if os.path.exists(place)), was)  # noqa: PTH110
            if checksum(found[named]) not in (None, record["checksum"]):
                changed.append(named)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError(f"{result} has a damaged record of its input files.") from None
    return found, changed
