"""Recipes: a whole study in a TOML file."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from geoprop.files.text import FilePath


def run_recipe(
    recipe: "FilePath", out_dir: "FilePath" = "out", *, resume: bool = False
) -> list[Path]:
    """Do what `geoprop run` does, and return the paths of the outputs.

    `recipe` is a TOML file, the name of a bundled recipe, or an output that holds its recipe.
    """
    # Imported here, so that listing the bundled recipes need not load them.
    from geoprop.recipe.document import read_recipe
    from geoprop.recipe.plan import Plan

    return list(Plan(read_recipe(recipe), Path(out_dir), resume).run())
