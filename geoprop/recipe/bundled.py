"""The recipes that come with geoprop."""

from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def bundled_recipes() -> dict[str, Path]:
    installed = PACKAGE / "bundled" / "recipes"
    folder = installed if installed.is_dir() else PACKAGE.parent / "recipes"  # in a checkout
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}
