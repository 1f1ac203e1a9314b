"""`geoprop climate`."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from geoprop.cli.terminal import say
from geoprop.climate.archives import ARCHIVES, Archive
from geoprop.climate.catalogue import FOLDER, layer_path, user_folder
from geoprop.climate.conversion import SOUND, state_of
from geoprop.climate.install import install_climate
from geoprop.editions import EDITIONS
from geoprop.errors import listed


def size_of(files: Iterable[Path]) -> str:
    size = sum(file.stat().st_size for file in files if file.is_file())
    return f"{size / 1e6:.0f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"


def state_text(archive: Archive) -> str:
    states = {name: state_of(name) for name in archive.layers}
    present = [name for name, state in states.items() if state != "missing"]
    if not present:
        return "not installed"
    share = f"{len(present)} of {len(states)} maps " * (len(present) < len(states))
    faults = [
        f"; {fault}: {listed((name for name in present if states[name] == fault), 4)}"
        for fault in sorted({states[name] for name in present} - {SOUND})
    ]
    return f"{share}installed, {size_of(map(layer_path, present))}{''.join(faults)}"


def status(_: argparse.Namespace) -> None:
    for name, edition in sorted(EDITIONS.items()):
        files = {FOLDER / f"{one.file}.nc" for one in edition.maps.values() if not one.from_user}
        lost = sum(not file.is_file() for file in files)
        state = f"{lost} missing, so reinstall geoprop" if lost else size_of(files)
        say(f"Edition {name}: {len(files)} maps that come with geoprop ({state}), in {FOLDER}")
    say(f"ITU's files, in {user_folder()}:")
    for archive in ARCHIVES:
        users = [
            n for n, e in EDITIONS.items() if archive.folder in (m.file for m in e.maps.values())
        ]
        say(
            f"  - {archive.folder}, {archive.subject}{' (optional)' * archive.optional}: "
            f"{state_text(archive)}"
        )
        needed = "every edition" if len(users) == len(EDITIONS) else f"edition {listed(users)}"
        say(f"      for {needed}, from {archive.address}{archive.file}")
    if lacking := [one for one in ARCHIVES if not all(layer_path(n).is_file() for n in one.layers)]:
        every = " --all" * all(archive.optional for archive in lacking)
        say(
            f"To download what is missing, run `geoprop climate install{every}`.\n"
            "Or save the files with a browser, and run `geoprop climate install PATH...`."
        )


def install(arguments: argparse.Namespace) -> None:
    say(f"Installed in {install_climate(*arguments.paths, all=arguments.all)}")
    for archive in ARCHIVES:
        lacking = [name for name in archive.layers if not layer_path(name).is_file()]
        if lacking and not archive.optional:
            share = f"{len(lacking)} maps of " * (len(lacking) < len(archive.layers))
            say(f"Edition 2023 still needs {share}{archive.address}{archive.file}")
