"""Outputs appear whole or not at all."""

import ctypes
import os
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from geoprop.errors import InputError, OutputError
from geoprop.readers.kinds import is_zarr_store
from geoprop.readers.locks import try_lock
from geoprop.readers.text import FilePath, expanded

LOCK = "lock"


def output_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or re.search("[\0\ud800-\udfff]", os.fspath(path)):
        raise InputError(f"{ascii(path)[:80]} is not the name of a file.")
    return expanded(path)


def check_target(path: Path, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse a path whose writing would destroy something that is not an earlier output."""
    try:
        blocker = next(
            folder for folder in through_link(path).absolute().parents if folder.exists()
        )
        if not blocker.is_dir():
            raise InputError(f"{path} cannot be written: {blocker} is not a folder.")
        if not os.access(blocker, os.W_OK):
            raise InputError(
                f"{path} cannot be written: there is no permission to write in {blocker}."
            )
        if path.exists():
            check_replaceable(path, inputs)
    except (OSError, RuntimeError) as error:  # the second is a loop of links
        raise InputError(
            f"{path} cannot be written: {getattr(error, 'strerror', error)}."
        ) from None


def check_replaceable(path: Path, inputs: Iterable[FilePath]) -> None:
    if path.is_dir() and not (path.suffix.lower() == ".zarr" and is_zarr_store(path)):
        raise InputError(
            f"{path} is a folder, and not a Zarr store that this output could replace."
        )
    for source in map(Path, inputs):
        if source.exists() and (
            path.samefile(source) or path.resolve() in source.resolve().parents
        ):
            raise InputError(
                f"{path} is one of this run's inputs. Choose another name or folder (--out-dir)."
            )
    # Renaming needs no permission on the file itself, and root needs none at all.
    for part in (path, *(path.iterdir() if path.is_dir() else ())):
        if not part.stat().st_mode & 0o222 or not os.access(part, os.W_OK):
            raise InputError(f"{part} is read-only, so it is not replaced. Choose another name.")


def inherit_permissions(new: Path, earlier: Path) -> None:
    if not earlier.exists() or earlier.is_dir() != new.is_dir():
        return
    status = earlier.stat()
    for owner in (status.st_uid, -1):  # anyone but root can keep only the group
        with suppress(OSError, AttributeError):
            os.chown(new, owner, status.st_gid)
    with suppress(OSError):  # some disks have no permissions
        shutil.copymode(earlier, new)


def through_link(path: Path) -> Path:
    """Replacing a link itself would leave the file that it names with the old numbers."""
    return path.resolve() if path.is_symlink() else path


def hidden_name(path: Path) -> str:
    """Short enough to take a suffix, and plain enough for any library."""
    name = re.sub(r"[^\w.-]", "_", path.name, flags=re.ASCII)
    return (
        f".{name}"
        if name == path.name[:100]
        else f".{name[:80]}-{zlib.crc32(os.fsencode(path.name)):08x}"
    )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A name to write to, which becomes `path` if the block ends well.

    Its folder is private, so it can hold scratch files too.
    """
    path = through_link(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    folder = tempfile.mkdtemp(
        prefix=f"{hidden_name(path)}.", suffix=".partial", dir=path.absolute().parent
    )
    try:
        unfinished = Path(folder) / "unfinished"
        yield unfinished
        with unfinished.open("r+b") as file:
            os.fsync(file.fileno())
        inherit_permissions(unfinished, path)
        unfinished.replace(path)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def sole_use(folder: Path, output: Path) -> Iterator[None]:
    """Lock a folder, or refuse if another run has it."""
    name = folder / LOCK
    while True:
        folder.mkdir(parents=True, exist_ok=True)
        with suppress(FileNotFoundError), ExitStack() as stack:
            file = stack.enter_context(name.open("ab"))
            if not try_lock(file.fileno()):
                raise OutputError(
                    f"Another run is writing {output}. Wait for it to end, or choose another name."
                )
            if os.path.samestat(os.fstat(file.fileno()), name.stat()):
                held = stack.pop_all()
                break
        # The run that held it has just ended, and removed the folder.
    with held:
        yield


def replace_folder(finished: Path, path: Path) -> None:
    """Move a folder into place. Whatever was there is left beside `finished`, to be removed."""
    for part in finished.rglob("*") if path.exists() else ():
        inherit_permissions(part, path if part.is_dir() else path / ".zgroup")
    inherit_permissions(finished, path)
    if not path.exists():
        finished.rename(path)
    elif not exchange(finished, path):
        earlier = path.rename(finished.with_name("earlier"))
        try:
            finished.rename(path)
        except BaseException:
            earlier.rename(path)
            raise


def exchange(first: Path, second: Path) -> bool:
    """Swap two names in one step, where the system can."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    here, swap = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    return rename is not None and rename(here, bytes(first), here, bytes(second), swap) == 0
