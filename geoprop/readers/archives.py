"""Zip archives, unpacked into a temporary folder under names of our own."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from geoprop import limits
from geoprop.errors import GeopropError, InputError
from geoprop.readers.text import FilePath, existing

Members = dict[PurePosixPath, Path]  # by its name in the archive, where each file is now


def check_size(archive: zipfile.ZipFile, path: FilePath) -> None:
    """Python stops at the size that a member declares, so the declared sizes can be trusted."""
    members = archive.infolist()
    limits.ARCHIVE_FILES.check(len(members), str(path))
    growth = sum(member.file_size for member in members) - existing(path).stat().st_size
    limits.UNPACKED_BYTES.check(growth, f"Unpacked, {path}")


def unpack(path: FilePath, folder: Path) -> Members:
    members: Members = {}
    try:
        with zipfile.ZipFile(existing(path)) as archive:
            check_size(archive, path)
            for number, member in enumerate(archive.infolist()):
                name = PurePosixPath(member.filename.replace("\\", "/"))
                if member.is_dir() or name.name.startswith(".") or "__MACOSX" in name.parts:
                    continue
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(f"{path} is compressed in an unusual way. Unpack it first.")
                members[name] = folder / str(number)
                with archive.open(member) as packed, members[name].open("wb") as file:
                    shutil.copyfileobj(packed, file)
    except GeopropError:
        raise
    except Exception as error:  # zipfile and zlib have errors of many kinds
        raise InputError(f"{path} cannot be unpacked: {str(error)[:200]}") from None
    return members


@contextmanager
def unpacked(path: FilePath) -> Iterator[Members]:
    with tempfile.TemporaryDirectory(prefix="geoprop-") as folder:
        yield unpack(path, Path(folder))
