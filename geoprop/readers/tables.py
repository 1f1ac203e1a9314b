"""Tables in CSV and xlsx files, as people lay them out."""

import csv
import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from geoprop import limits
from geoprop.errors import GeopropError, InputError, import_extra
from geoprop.numerics import Array
from geoprop.readers.text import FilePath, existing, read_text

Cell = str | float
Row = tuple[int, list[Cell]]  # with its number in the file

HEADER_WITHIN = 100  # rows
BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
PLAIN_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
UNIT_SUFFIX = re.compile(
    r"(.+?)_(?:in_)?(m|masl|km|cm|ft|feet|metres|meters|deg|degrees|ghz|mhz|db|hpa)"
)


class Heading(NamedTuple):
    """ "Dish size (m)" has the key "dish_size" and the unit "m"."""

    text: str
    key: str
    unit: str | None

    @classmethod
    def parse(cls, cell: Cell) -> "Heading":
        text = clean(str(cell))
        bracketed = re.fullmatch(r"(.+?)\s*[(\[\uff08]([^()\[\]]*)[)\]\uff09]", text[:200])
        name = bracketed[1] if bracketed else text
        words = re.sub("(?<=[a-z]{2})(?=[A-Z][a-z]{2})", "_", name).casefold()
        key = re.sub(r"[\W_]+", "_", words).strip("_")
        if bracketed:
            return cls(text, key, bracketed[2].strip())
        suffixed = UNIT_SUFFIX.fullmatch(key[:200])
        return cls(text, suffixed[1], suffixed[2]) if suffixed else cls(text, key, None)


def clean(text: str) -> str:
    if not text.isascii():
        text = re.sub("[\u200b\u200e\u200f\ufeff]", "", unicodedata.normalize("NFC", text))
        text = re.sub("[\xa0\u202f\u2009]", " ", text)
    return text.strip()


def plain_digits(text: str) -> str:
    """A number without the quotes that keep it text in a spreadsheet, and with an ASCII minus."""
    text = text.removeprefix("'")
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    return text if text.isascii() else re.sub("[−–]", "-", text)


def parse_number(cell: Cell, decimal_mark: str | None) -> float:
    """A cell's number, or NaN if it is blank. `decimal_mark` is the file's, where that is known."""
    if not isinstance(cell, str):
        return cell
    if cell.casefold() in BLANKS:
        return np.nan
    text = plain_digits(cell)
    if grouped := GROUPED.fullmatch(text):
        separator = grouped[1]
        if separator not in ".," or grouped[2] or grouped[3]:
            text = text.replace(separator, "")
        elif separator != decimal_mark:
            raise InputError(
                f"{cell!r} could be {text.replace(',', '.')} or {text.replace(separator, '')}. "
                "Write it without a thousands separator, and with the file's own decimal mark."
            )
    if not PLAIN_NUMBER.fullmatch(text):
        raise InputError(f"{cell[:60]!r} is not a number.")
    return float(text.replace(",", "."))


@dataclass
class Table:
    source: str
    headings: list[Heading]
    rows: list[Row]
    decimal_mark: str | None = "."

    def cells(self, column: int) -> list[Cell]:
        return [cells[column] for _, cells in self.rows]

    def convert(self, column: int, parse: Callable[[Cell], float]) -> Array:
        values = np.empty(len(self.rows))
        for position, (number, cells) in enumerate(self.rows):
            try:
                values[position] = parse(cells[column])
            except InputError as error:
                heading = self.headings[column].text
                raise InputError(f"{self.source}, row {number}, {heading}: {error}") from None
        return values

    def numbers(self, column: int) -> Array:
        return self.convert(column, lambda cell: parse_number(cell, self.decimal_mark))


def read_table(
    path: FilePath,
    is_header: Callable[[list[Heading]], bool],
    wanted: str,
    encoding: str | None = None,
) -> Table:
    """The table under the first row that `is_header`. `wanted` describes that row for an error."""
    file = existing(path, limits.INPUT_BYTES)
    if file.suffix.lower() in (".xls", ".ods"):
        raise InputError(f"{path}: save it as .xlsx or CSV; {file.suffix} files are not read.")
    layouts = (
        sheets(path) if file.suffix.lower() in (".xlsx", ".xlsm") else delimited(path, encoding)
    )
    for delimiter, rows in layouts:
        for _, cells in itertools.islice(rows, HEADER_WITHIN):
            headings = [Heading.parse(cell) for cell in cells]
            if is_header(headings):
                while not headings[-1].text:
                    headings.pop()
                table = Table(str(path), headings, list(body(path, rows, headings)))
                if not table.rows:
                    raise InputError(f"{path} has a header but no rows under it.")
                table.decimal_mark = decimal_mark(table.rows, delimiter)
                return table
    raise InputError(f"{path} has no header row with {wanted}.")


def body(path: FilePath, rows: Iterable[Row], headings: list[Heading]) -> Iterator[Row]:
    width, header, most = (
        len(headings),
        [heading.text for heading in headings],
        limits.SITE_ROWS.value,
    )
    count = 0
    for number, cells in rows:
        filled = [cell for cell in cells if cell != ""]
        comment = len(filled) == 1 and str(cells[0]).startswith("#")
        if not filled or comment or cells[:width] == header:
            continue
        if any(cell != "" for cell in cells[width:]):
            raise InputError(
                f"{path}, row {number} has {len(cells)} values, but the header has {width}. "
                "A decimal comma, or a comma in a name, needs quotes around it."
            )
        count += 1
        if count > most:
            limits.SITE_ROWS.check(count, f"Up to row {number}, {path}")
        yield number, cells[:width] + [""] * (width - len(cells))


def decimal_mark(rows: list[Row], delimiter: str | None) -> str | None:
    """The mark of the numbers that cannot be read another way, if they agree."""
    texts = (plain_digits(cell) for _, row in rows[:1000] for cell in row if isinstance(cell, str))
    clear = [text for text in texts if PLAIN_NUMBER.fullmatch(text) and not GROUPED.fullmatch(text)]
    marks = {mark for mark in ".," for text in clear if mark in text}
    if not marks and delimiter == ",":
        return "."
    return marks.pop() if len(marks) == 1 else None


def delimited(path: FilePath, encoding: str | None) -> Iterator[tuple[str, Iterator[Row]]]:
    text = read_text(path, encoding)
    if text.count("\n") > limits.SITE_ROWS.value + HEADER_WITHIN:  # refuse before parsing
        filled = sum(1 for _ in re.finditer(r"(?m)^[^\d\n]*\d", text))
        if filled > limits.SITE_ROWS.value + HEADER_WITHIN:
            limits.SITE_ROWS.check(filled, str(path))

    def rows(delimiter: str) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        number = 1
        try:
            for cells in reader:
                if any(cell.count("\n") and cell.count(delimiter) > 2 for cell in cells):
                    raise csv.Error("a quote is not closed, and swallows the rows after it")
                yield number, [clean(cell) for cell in cells]
                number = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{path}, row {number}: {error}.") from None

    return ((delimiter, rows(delimiter)) for delimiter in ",;\t|")


def sheets(path: FilePath) -> Iterator[tuple[None, Iterator[Row]]]:
    openpyxl = import_extra("openpyxl", "excel", "Reading an xlsx file")

    def cell(value: Any) -> Cell:
        numeric = isinstance(value, int | float) and not isinstance(value, bool)
        return float(value) if numeric else clean("" if value is None else str(value))

    def rows(sheet: Any) -> list[Row]:
        sheet.reset_dimensions()  # some programs record a wrong size
        most = 2 * limits.SITE_ROWS.value + HEADER_WITHIN
        values = itertools.islice(sheet.iter_rows(values_only=True), most)
        return [(number, [cell(value) for value in row]) for number, row in enumerate(values, 1)]

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.INPUT_BYTES.check(unpacked, f"Unpacked, {path}")
        with existing(path).open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other parts that are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            contents = [rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except GeopropError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{path} is not a readable xlsx file: {error}") from None
    return ((None, iter(content)) for content in contents)
