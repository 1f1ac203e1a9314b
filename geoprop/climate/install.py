"""Installing the maps that only the user can get from ITU."""

import os
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from geoprop.climate.archives import ARCHIVES, HOMES, Archive
from geoprop.climate.atlas import kept_atlas
from geoprop.climate.catalogue import layer_path, user_folder
from geoprop.climate.conversion import SOUND, convert, state_of, store
from geoprop.climate.finding import NOTICE, Search, UnusableFile
from geoprop.errors import ClimateError, GeopropError, InputError, listed, warn
from geoprop.readers.locks import try_lock
from geoprop.readers.text import FilePath, expanded


def install_climate(*paths: FilePath, all: bool = False) -> Path:
    """Install the maps and coefficients of edition 2023, and return their folder.

    That is your data folder, or the one that `GEOPROP_CLIMATE_DIR` names. If a file is refused or
    the work is interrupted, what was installed before stays whole.

    Parameters
    ----------
    *paths
        ITU's archives and coefficient files under any names, or a folder of them. With none, what
        is missing is downloaded from ITU, or from the mirror that `GEOPROP_CLIMATE_URL` names.
    all
        Also download the maps for `model="weibull"`, `model="lognormal"` and `yearly_variability`.

    See Also
    --------
    open_climate : One of the maps as a Dataset.
    """
    if wrong := [path for path in paths if not isinstance(path, str | os.PathLike)]:
        raise InputError(f"Expected the name of a file or a folder, but got {wrong[0]!r:.80}.")
    folder = user_folder()
    try:
        with workshop(folder) as scratch:
            if paths:
                install([expanded(path) for path in paths], folder, scratch)
            for archive in (one for one in ARCHIVES if not paths and (all or not one.optional)):
                show(f"Checking the {archive.subject}")
                if any(state_of(name) != SOUND for name in archive.layers):
                    install_from_server(archive, folder, scratch)
    except GeopropError:
        raise
    except (OSError, RuntimeError) as error:  # the second is netCDF's, on a full disk
        raise ClimateError(
            f"The maps could not be installed in {folder} ({error}). They need a folder that you "
            "can write to, with 1 GB free. GEOPROP_CLIMATE_DIR can name another folder."
        ) from error
    finally:
        show("")
        kept_atlas.cache_clear()
    return folder


def show(line: str) -> None:
    if sys.stderr and sys.stderr.isatty():
        print(f"\r{line}\033[K", end="", file=sys.stderr, flush=True)


@contextmanager
def workshop(folder: Path) -> Iterator[Path]:
    """An empty folder beside the maps, once any other install has ended."""
    folder.mkdir(parents=True, exist_ok=True)
    scratch = folder / ".unfinished"
    with (folder / ".lock").open("ab") as lock:
        while not try_lock(lock.fileno()):
            show("Waiting for another install to end")
            time.sleep(0.2)
        shutil.rmtree(scratch, ignore_errors=True)  # of one that was killed
        scratch.mkdir()
        try:
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def install_from_server(archive: Archive, folder: Path, scratch: Path) -> None:
    from geoprop.climate.download import download

    file = download(archive, scratch, show)
    installed = install([file], folder, scratch)
    file.unlink()
    if not installed & set(archive.layers):
        raise UnusableFile(f"The server sent another file in place of {archive.file}.")


def install(paths: Sequence[Path], folder: Path, scratch: Path) -> set[str]:
    """Nothing is moved into place until every file has passed."""
    staged: dict[Path, Path] = {}
    as_known: dict[str, bool] = {}
    unusual = []
    with ExitStack() as stack:
        entries = Search(stack, scratch).entries(paths)
        for number, entry in enumerate(entries, 1):
            show(f"Installing {entry.file}: {number} of {len(entries)}")
            file = scratch / str(number)
            if entry.name == NOTICE:
                file.write_bytes(entry.read())
                near = (
                    e.name for e in entries if e.name in HOMES and e.home.startswith(entry.home)
                )
                staged[layer_path(next(near, "P_mean"), folder).with_name(NOTICE)] = file
                continue
            converted = convert(entry)
            if not as_known.get(converted.name):  # some maps come in several archives
                store(converted, file)
                staged[layer_path(converted.name, folder)] = file
                as_known[converted.name] = converted.is_as_known
            unusual += [] if converted.is_as_known else [entry.file]
    for target, file in staged.items():
        target.parent.mkdir(exist_ok=True)
        with file.open("r+b") as written:
            os.fsync(written.fileno())
    for target, file in staged.items():
        file.replace(target)
    if unusual:
        show("")
        warn(
            f"The values in {listed(dict.fromkeys(unusual))} differ from the copy that geoprop was "
            "tested with. They are installed, since ITU may have reissued them, but if "
            "you have edited or renamed a map, install ITU's own again."
        )
    return set(as_known)
