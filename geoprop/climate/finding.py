"""Finding ITU's maps and tables among the files, folders and nested zips that a user gives."""

import errno
import os
import re
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from geoprop import limits
from geoprop.climate.archives import ARCHIVES, HOMES
from geoprop.errors import ClimateError, GeopropError, InputError
from geoprop.readers import kinds
from geoprop.readers.text import existing

MAPS = {f"{name}.txt".lower(): name for name in HOMES}
NOTICE, TABLE = "Attribution&disclaimer.txt", "a table of coefficients"
ITU_NAME = re.compile(
    r"R-REC-P\.(2145|840)Part.*ZIP|R-REC-P\.678.*ZIP|R110100000200|"
    r"^(P|T|RHO|V|Weibull)_(Annual|Month\d\d).*\.zip$",
    re.IGNORECASE,
)
MONTHLY = re.compile(r"(_Month\d\d|Part(0[2-9]|1[0-3])-)[^/\\]*$", re.IGNORECASE)
TABLE_SIZES = range(20_000, 200_000)  # bytes
FIRST_ROW_OF_TABLE = re.compile(
    rb"(\xef\xbb\xbf)?\s*1(\.0*)?([eE]\+0+)?([ \t]+[-+.\deE]+){4}[ \t]*[\r\n]"
)
LARGEST_MAP = 50_000_000  # bytes of text; ITU's have 6 to 10 million
DEEPEST = 4  # folders or zips inside one another
SAVE_AGAIN = "Save it from ITU again with a browser, and run `geoprop climate install PATH`."


class UnusableFile(InputError, ClimateError):
    """What was given or downloaded is not what ITU publishes."""


class Entry(NamedTuple):
    name: str  # of a layer, or NOTICE or TABLE
    home: str  # the folder or zip that it is in, for messages
    file: str
    open: Callable[[], IO[bytes]]

    def __str__(self) -> str:
        return f"{self.file} in {self.home}"

    def read(self) -> bytes:
        with unpacking(self), self.open() as stream:
            content = stream.read(LARGEST_MAP + 1)
        if len(content) > LARGEST_MAP:
            raise UnusableFile(f"{self} is far larger than any of ITU's maps. {SAVE_AGAIN}")
        return content


@contextmanager
def unpacking(subject: object) -> Iterator[None]:
    try:
        yield
    except GeopropError:
        raise
    except Exception as error:  # zipfile and zlib have errors of many kinds
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise UnusableFile(
            f"{subject} is cut off or damaged ({str(error)[:100]}). {SAVE_AGAIN}"
        ) from None


def known_name(file: str, size: int) -> str | None:
    """A small "pl.txt" is somebody's translation, and not ITU's PL.TXT."""
    if re.fullmatch(r"(?i)attribution.{1,5}disclaimer.*\.txt", file):
        return NOTICE
    name = MAPS.get(file.lower())
    return name if name and (file.startswith(name) or size > 1e6) else None


def name_of(file: str, size: int, opener: Callable[[], IO[bytes]]) -> str | None:
    """A map is known by its name, and a table by its first row."""
    if (name := known_name(file, size)) or size not in TABLE_SIZES:
        return name
    with suppress(Exception), opener() as stream:  # then it is something else
        return TABLE if FIRST_ROW_OF_TABLE.match(stream.read(200)) else None
    return None


class Search:
    """Zips stay open, and those inside them are copied to `scratch`, for as long as `stack` is."""

    def __init__(self, stack: ExitStack, scratch: Path) -> None:
        self.stack, self.scratch = stack, scratch

    def entries(self, paths: Iterable[Path]) -> list[Entry]:
        found = []
        for path in map(existing, paths):
            own = list(self.in_folder(path) if path.is_dir() else self.in_file(path, True))
            if all(entry.name == NOTICE for entry in own) and not (
                own and path.is_file() and own[0].file == path.name
            ):
                raise UnusableFile(
                    f"{path} holds none of the maps or coefficients of P.2145-0, P.840-9, "
                    "P.676-13 or P.678-3. `geoprop climate` lists ITU's files."
                )
            found += own
        refuse_monthly(found)
        return found

    def in_folder(self, folder: Path, depth: int = 1) -> Iterator[Entry]:
        """A folder of downloads holds much else, which is passed over."""
        for path in sorted(folder.iterdir()):
            if path.name.startswith(".") or not os.access(path, os.R_OK):
                continue
            if path.is_file():
                yield from self.in_file(path, bool(ITU_NAME.search(path.name)))
            elif path.is_dir() and depth < DEEPEST:
                yield from self.in_folder(path, depth + 1)

    def in_file(self, path: Path, is_meant: bool) -> Iterator[Entry]:
        kind = kinds.kind_of(path)
        if kind == kinds.ZIP:
            yield from self.in_zip(path, str(path), is_meant)
        elif name := name_of(path.name, path.stat().st_size, lambda: path.open("rb")):
            yield Entry(name, str(path.absolute().parent), path.name, lambda: path.open("rb"))
        elif is_meant:
            own = next((one for one in ARCHIVES if path.name == one.file), None)
            raise UnusableFile(
                f"{path.name} is {kind}, and not one of ITU's files of maps or coefficients. "
                + (
                    "ITU's server can send one in place of the file. "
                    if kind == kinds.WEB_PAGE
                    else ""
                )
                + (
                    SAVE_AGAIN.replace("it from ITU again", own.address + own.file)
                    if own
                    else SAVE_AGAIN
                )
            )

    def in_zip(
        self, file: Path | IO[bytes], home: str, is_meant: bool, depth: int = 1
    ) -> Iterator[Entry]:
        with unpacking(home):
            archive = zipfile.ZipFile(file)
        found = []
        for member in archive.infolist():
            path = PurePosixPath(member.filename.replace("\\", "/"))
            if member.is_dir() or path.name.startswith("."):
                continue
            if name := name_of(path.name, member.file_size, partial(archive.open, member)):
                within = "/".join([home, *path.parent.parts])
                found.append(Entry(name, within, path.name, partial(archive.open, member)))
            elif (
                path.suffix.lower() == ".zip"
                and (is_meant or ITU_NAME.search(path.name))
                and depth < DEEPEST
            ):
                limits.UNPACKED_BYTES.check(member.file_size, f"Unpacked, {path} in {home}")
                copy = self.stack.enter_context(tempfile.TemporaryFile(dir=self.scratch))  # noqa: SIM115
                with unpacking(f"{path} in {home}"), archive.open(member) as packed:
                    shutil.copyfileobj(packed, copy)
                found += self.in_zip(copy, f"{home}/{path}", is_meant, depth + 1)
        if found:
            self.stack.enter_context(archive)
        else:
            archive.close()
        yield from found


def refuse_monthly(entries: list[Entry]) -> None:
    """Monthly maps have the names of the annual ones, but start at 0.1 % and not at 0.01 %."""
    annual = {entry.home for entry in entries if entry.name.endswith("_001")}
    for entry in (entry for entry in entries if entry.name in HOMES and entry.home not in annual):
        if entry.name.endswith("_01") or MONTHLY.search(entry.home):
            raise UnusableFile(
                f"{entry.home} has no map for 0.01 %, and seems to hold those of one month, which "
                f"geoprop does not use. Leave it out, and install the whole of "
                f"{HOMES[entry.name].file}."
            )
