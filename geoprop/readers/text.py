"""Text files, in whichever encoding they were saved."""

import codecs
import os
import re
import warnings
from pathlib import Path

from geoprop import limits
from geoprop.errors import InputError

FilePath = str | os.PathLike[str]

WINDOWS_PATH = (
    "In double quotes a backslash starts an escape, so write a Windows path with forward slashes, "
    'as in "C:/data/sites.csv", or in single quotes in TOML.'
)
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LOWER, UPPER = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþßœšž", "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞŒŠŽ"
# What other code pages look like when they are read as Windows-1252
NOT_WESTERN = re.compile(
    f"[^\\x00-\\x7f{LOWER}{UPPER}°º‘’“”–—€£²³µ·×\xa0]"
    f"|[{LOWER}{UPPER}]{{3}}|[a-z][{UPPER}]|[A-Z][{UPPER}][a-z]"
    f"|[£²³µ·×€°º‘“”–—][a-z{LOWER}]|[a-z]{{2}}[£²³µ·×€°]|\\d[{LOWER}{UPPER}]"
)


def expanded(path: FilePath) -> Path:
    """With the home folder for "~". Path's own method would raise on a file named "~draft.csv"."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def existing(path: FilePath, limit: limits.Limit | None = None) -> Path:
    try:
        file = expanded(path)
        size = file.stat().st_size
    except FileNotFoundError:
        if re.search(r"[\b\t\n\f\r]", str(path)):
            raise InputError(f"{str(path)!r}: there is no such file. {WINDOWS_PATH}") from None
        raise InputError(f"{path}: there is no such file.") from None
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{str(path)[:200]!r} cannot be read: {error}") from None
    if limit:
        limit.check(size, str(path))
    return file


def split_part(spec: FilePath) -> tuple[Path, str | None]:
    """A file and the part of it that is named, as in "sites.xlsx:Gateways"."""
    text = os.fspath(spec)
    parts = re.fullmatch(r"(.+?\.\w{2,7}):([^\\/]+)", text)
    return (Path(parts[1]), parts[2]) if parts and not os.path.exists(text) else (Path(text), None)  # noqa: PTH110


def read_text(
    path: FilePath, encoding: str | None = None, limit: limits.Limit = limits.INPUT_BYTES
) -> str:
    """A file's text, without its byte-order mark and with plain line ends."""
    try:
        with existing(path, limit).open("rb") as file:
            content = file.read(limit.value)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return decode(content, path, encoding)


def decode(content: bytes, path: FilePath, encoding: str | None = None) -> str:
    declared = encoding or marked_encoding(content)
    try:
        text = content.decode(declared or "utf-8")
    except LookupError:
        raise InputError(f"{encoding!r} is not the name of an encoding.") from None
    except UnicodeDecodeError as error:
        if declared:
            raise InputError(f"{path} is not valid {declared} at byte {error.start}.") from None
        text = decode_western(content, path)
    if "\0" in text:
        raise InputError(f"{path} is not a text file.")
    return re.sub("\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def marked_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > min(len(content), 2000) / 8:  # UTF-16 without its mark
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode_western(content: bytes, path: FilePath) -> str:
    """No mark tells code pages apart, so take Windows-1252 only where it reads well, and say so."""
    text = content.decode("cp1252", errors="replace")

    def place(match: re.Match[str]) -> str:
        number = len((text[: match.start()] + ".").splitlines())
        return f"{path}, row {number}: {text.splitlines()[number - 1][:60]!r}"

    advice = "save it as UTF-8; for sites, you can also name the code page (--encoding cp1251)."
    if odd := NOT_WESTERN.search(text):
        raise InputError(f"{place(odd)} is not UTF-8, and its encoding cannot be told; {advice}")
    if letter := re.search(f"[{LOWER}{UPPER}]", text):
        message = f"{place(letter)} was read as Windows-1252. If that looks wrong, {advice}"
        warnings.warn(message, UnicodeWarning, stacklevel=2)
    return text
