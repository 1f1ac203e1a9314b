"""Finding and parsing recipes."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from geoprop import limits
from geoprop.engine.provenance import NOT_STORED, RECIPE_FORMAT
from geoprop.errors import InputError, check_keys, suggestion
from geoprop.readers.text import FilePath, read_text
from geoprop.recipe.bundled import bundled_recipes
from geoprop.results.stored import open_result

SECTIONS = ("compute", "summary", "output")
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

    def section(self, name: str) -> list[tuple[str, dict[str, Any]]]:
        """A section's tables, each with the words that locate it."""
        tables = self.content.get(name, [])
        tables = [tables] if isinstance(tables, dict) else tables
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            raise InputError(f"{name} must be tables, each headed [[{name}]].")
        return [(f"[[{name}]] {number}", dict(table)) for number, table in enumerate(tables, 1)]


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Say where an input error comes from."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


def parse(text: str, label: str) -> dict[str, Any]:
    with blaming(label):
        # Parsing takes time that grows with the square of a key's dots.
        if re.search(r"""(?m)^[ \t\[]*(?:[\w"' -]+\.){50}""", text):
            raise InputError("a key is nested too deeply.")
        try:
            content = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not valid TOML: {error}") from None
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
    path, bundled = Path(source), bundled_recipes()
    if path.suffix.lower() in (".nc", ".zarr"):
        return stored_recipe(path)
    if str(source) in bundled and not path.is_file():
        path = bundled[str(source)]
    elif not path.suffix and not path.exists():
        raise InputError(f"There is no recipe {str(source)!r}. {suggestion(source, bundled)}")
    text = read_text(path, limit=limits.RECIPE_BYTES)
    return Recipe(str(source), text, parse(text, str(source)), path.absolute().parent, path)


def stored_recipe(path: Path) -> Recipe:
    with open_result(path) as result:
        text, folder = result.attrs.get("recipe"), result.attrs.get("recipe_folder")
    if not isinstance(text, str):
        raise InputError(f"{path} holds no recipe.")
    limits.RECIPE_BYTES.check(len(text), f"The recipe in {path}")
    content = parse(text, str(path))
    # If the inputs have moved, they are looked for beside the result.
    if not isinstance(folder, str) or not Path(folder).is_dir():
        folder = path.absolute().parent
    recipe = Recipe(str(path), text, content, Path(folder), path, is_result=True)
    for _, table in recipe.section("compute"):
        for key in (key for key, value in table.items() if value == NOT_STORED):
            raise InputError(
                f"{path} cannot be rerun: its {key} was a Python object, which a recipe cannot "
                "hold."
            )
    return recipe
