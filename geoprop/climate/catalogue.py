"""Where the files of an edition's maps are."""

from pathlib import Path

from geoprop.editions import ClimateMap
from geoprop.errors import ClimateError

FOLDER = Path(__file__).parent / "maps"


def map_path(climate_map: ClimateMap) -> Path:
    path = FOLDER / f"{climate_map.file}.nc"
    if not path.is_file():
        raise unreadable(path, "missing")
    return path


def unreadable(path: Path, problem: str) -> ClimateError:
    return ClimateError(
        f"The climate file {path} is {problem}. Reinstalling makes it again: in a clone of "
        "geoprop, run: pip install --force-reinstall --no-deps . (with -e for an editable install)."
    )
