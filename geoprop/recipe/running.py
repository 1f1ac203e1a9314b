"""Running a recipe from Python."""

from pathlib import Path

from geoprop.readers.text import FilePath
from geoprop.recipe.document import read_recipe
from geoprop.recipe.plan import Plan


def run_recipe(recipe: FilePath, out_dir: FilePath = "out", *, resume: bool = False) -> list[Path]:
    """Do what `geoprop run` does, and return the paths of the outputs.

    `recipe` is a TOML file, the name of a bundled recipe, or an output that holds its recipe.

    Examples
    --------
    >>> "site-curves.png" in [path.name for path in gp.run_recipe("site-curves")]
    True
    """
    return list(Plan(read_recipe(recipe), Path(out_dir), resume).run())
