"""Where the files of an edition's maps are."""

import os
import socket
import sys
from contextlib import suppress
from pathlib import Path

import platformdirs

from geoprop.climate.archives import HOMES, RATIO
from geoprop.editions import ClimateMap
from geoprop.errors import ClimateError
from geoprop.readers.text import expanded

FOLDER_VARIABLE = "GEOPROP_CLIMATE_DIR"
FOLDER = Path(__file__).parent / "maps"


class NotInstalled(ClimateError):
    """A map that only the user can get from ITU is missing."""


def user_folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return expanded(chosen).absolute()
    return platformdirs.user_data_path("geoprop", appauthor=False) / "climate"


def layer_path(layer: str, folder: Path | None = None) -> Path:
    """Where one of the layers that users install belongs."""
    return (folder or user_folder()) / HOMES[layer].folder / f"{layer}.nc"


def map_path(climate_map: ClimateMap, layer: str = "") -> Path:
    path = layer_path(layer) if climate_map.from_user else FOLDER / f"{climate_map.file}.nc"
    if not path.is_file():
        raise not_installed(layer) if climate_map.from_user else unreadable(path, "missing")
    return path


def how_to_install(layer: str) -> str:
    archive = HOMES[layer]
    return (
        f"Run `geoprop climate install{' --all' * archive.optional}`, or save "
        f"{archive.address}{archive.file} with a browser and run `geoprop climate install PATH`."
    )


def not_installed(layer: str, shown: str = "") -> NotInstalled:
    archive, place = HOMES[layer], str(user_folder())
    lack = f"ITU's data on {archive.subject} ({shown or layer} of {archive.folder})"
    with suppress(KeyError, ValueError):  # there is no cluster, or this is not one of its workers
        sys.modules["distributed"].get_worker()
        return NotInstalled(
            f"A worker of the cluster, on {socket.gethostname()}, lacks {lack} in {place}. Set "
            "GEOPROP_CLIMATE_DIR to a folder that the workers share, or install on each of them. "
            + how_to_install(layer)
        )
    subject, otherwise = (
        ("This method", " Or give climatic_ratio.") if layer == RATIO else ("This edition", "")
    )
    return NotInstalled(
        f"{subject} needs {lack}, which is not in {place}. {how_to_install(layer)}{otherwise}"
    )


def unreadable(path: Path, problem: str) -> ClimateError:
    cure = (
        how_to_install(path.stem)
        if path.stem in HOMES
        else "Reinstalling makes it again: in a clone of geoprop, run: "
        "pip install --force-reinstall --no-deps . (with -e for an editable install)."
    )
    return ClimateError(f"The climate file {path} is {problem}. {cure}")
