"""`geoprop climate`."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from geoprop.cli.terminal import say
from geoprop.climate.archives import ARCHIVES
from geoprop.climate.catalogue import FOLDER, layer_path, user_folder
from geoprop.climate.install import install_climate
from geoprop.editions import EDITIONS


def size_of(files: Iterable[Path]) -> str:
    size = sum(file.stat().st_size for file in files if file.is_file())
    return f"{size / 1e6:.0f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"


def status(_: argparse.Namespace) -> None:
    for name, edition in sorted(EDITIONS.items()):
        files = {FOLDER / f"{one.file}.nc" for one in edition.maps.values() if not one.from_user}
        lost = sum(not file.is_file() for file in files)
        state = f"{lost} missing, so reinstall geoprop" if lost else size_of(files)
        say(f"Edition {name}: {len(files)} maps that come with geoprop ({state}), in {FOLDER}")
        folders = {one.file for one in edition.maps.values() if one.from_user}
        if folders:
            say(f"  For gases and clouds it also needs ITU's files, in {user_folder()}:")
        for archive in (archive for archive in ARCHIVES if archive.folder in folders):
            present = [path for path in map(layer_path, archive.layers) if path.is_file()]
            share = f"{len(present)} of {len(archive.layers)} maps " * (
                len(present) < len(archive.layers)
            )
            state = f"{share}installed, {size_of(present)}" if present else "not installed"
            say(
                f"  - {archive.folder}, {archive.subject}{' (optional)' * archive.optional}: "
                f"{state}"
            )
            say(f"      {archive.address}{archive.file}")
    if lacking := [one for one in ARCHIVES if not all(layer_path(n).is_file() for n in one.layers)]:
        every = " --all" * all(archive.optional for archive in lacking)
        say(
            f"To download what is missing, run `geoprop climate install{every}`.\n"
            "Or save the files with a browser, and run `geoprop climate install PATH...`."
        )


def install(arguments: argparse.Namespace) -> None:
    say(f"Installed in {install_climate(*arguments.paths, all=arguments.all)}")
    for archive in ARCHIVES:
        if not archive.optional and not any(layer_path(name).is_file() for name in archive.layers):
            say(f"Edition 2023 still needs {archive.address}{archive.file}")
