"""Finding the table in a CSV or xlsx file, as people lay them out."""

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterable, Iterator

from geoprop import limits
from geoprop.errors import InputError, listed, warn
from geoprop.readers import kinds
from geoprop.readers.archives import unpacked
from geoprop.readers.tables import BLANKS, Heading, Row, Table, clean, decimal_mark
from geoprop.readers.text import FilePath, decode, existing, read_text, split_part
from geoprop.readers.workbooks import read_sheets
from geoprop.units import is_unit

HEADER_WITHIN = 100  # rows
IsHeader = Callable[[list[Heading]], bool]


def read_table(
    spec: FilePath, is_header: IsHeader, wanted: str, encoding: str | None = None
) -> Table:
    """The table under the first row that `is_header`. `wanted` describes that row for an error."""
    path, sheet = split_part(spec)
    if kinds.kind_of(existing(path, limits.INPUT_BYTES)) != kinds.WORKBOOK:
        if sheet:
            raise InputError(f"{path} is not a workbook, so it has no sheet {sheet!r}.")
        return text_table(path, table_text(path, encoding), is_header, wanted)
    sheets = read_sheets(path, sheet)
    found = {name: row for name, rows in sheets.items() if (row := header(rows, is_header))}
    if not found:
        raise InputError(f"{spec} has no header row with {wanted}.")
    first, *others = found
    if others:
        warn(
            f"Only the sheet {first!r} of {path} is read, and not {listed(others)}. "
            f"Name the one to read, as in {path.name}:{first}."
        )
    return under_header(path, found[first], sheets[first], None)


def table_text(path: FilePath, encoding: str | None = None, also: str = "") -> str:
    """The text of a file, or of the one file in a zip archive."""
    kind = kinds.kind_of(path)
    if kind == kinds.ZIP:
        with unpacked(path) as members:
            texts = [file for file in members.values() if kinds.kind_of(file) in (kinds.TEXT, also)]
            if len(texts) != 1:
                raise InputError(
                    f"{path} must hold one table, but holds {listed(members) or 'nothing'}."
                )
            return decode(texts[0].read_bytes(), path, encoding)
    if kind not in (kinds.TEXT, also) and not (encoding and kind == kinds.BINARY):
        raise kinds.wrong_kind(path, kind, "table in CSV or xlsx")
    return read_text(path, encoding)


def text_table(path: FilePath, text: str, is_header: IsHeader, wanted: str) -> Table:
    if text.count("\n") > limits.SITE_ROWS.value + HEADER_WITHIN:  # refuse before parsing
        filled = sum(1 for _ in re.finditer(r"(?m)^[^\d\n]*\d", text))
        if filled > limits.SITE_ROWS.value + HEADER_WITHIN:
            limits.SITE_ROWS.check(filled, str(path))
    for delimiter in ",;\t|":
        rows = delimited(path, text, delimiter)
        if headings := header(rows, is_header):
            return under_header(path, headings, rows, delimiter)
    raise InputError(f"{path} has no header row with {wanted}.")


def header(rows: Iterator[Row], is_header: IsHeader) -> list[Heading]:
    for _, cells in itertools.islice(rows, HEADER_WITHIN):
        if is_header(headings := [Heading.parse(cell) for cell in cells]):
            while not headings[-1].text:
                headings.pop()
            return headings
    return []


def under_header(
    path: FilePath, headings: list[Heading], rows: Iterator[Row], delimiter: str | None
) -> Table:
    found = list(body(path, rows, headings))
    if found and (units := row_of_units(found[0])):
        del found[0]
        headings = [h._replace(unit=h.unit or u) for h, u in zip(headings, units, strict=True)]
    if not found:
        raise InputError(f"{path} has a header but no rows under it.")
    return Table(str(path), headings, found, decimal_mark(found, delimiter))


def row_of_units(row: Row) -> list[str | None]:
    """Nothing, unless it has no number and at least half of its words are units."""
    texts = [str(cell).strip("()[] ") for cell in row[1]]
    units = [None if text.casefold() in BLANKS else text for text in texts]
    words = list(filter(None, units))
    known = [word for word in words if is_unit(word) or re.match("(?i)deg|°", word)]
    numeric = any(re.match(r"[+-]?[.,]?\d", word) for word in words)
    return units if known and 2 * len(known) >= len(words) and not numeric else []


def body(path: FilePath, rows: Iterable[Row], headings: list[Heading]) -> Iterator[Row]:
    width, names = len(headings), [heading.text for heading in headings]
    count, most = 0, min(limits.SITE_ROWS.value, limits.TABLE_CELLS.value // width)
    for number, cells in rows:
        filled = [cell for cell in cells if cell != ""]
        comment = len(filled) == 1 and str(cells[0]).startswith("#")
        if not filled or comment or cells[:width] == names:
            continue
        if any(cell != "" for cell in cells[width:]):
            raise InputError(
                f"{path}, row {number} has {len(cells)} values, but the header has {width}. "
                "A decimal comma, or a comma in a name, needs quotes around it."
            )
        count += 1
        if count > most:
            limits.SITE_ROWS.check(count, f"Up to row {number}, {path}")
            limits.TABLE_CELLS.check(count * width, f"Up to row {number}, {path}")
        yield number, cells[:width] + [""] * (width - len(cells))


def delimited(path: FilePath, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number, width = 1, 2

    def is_row(line: str) -> bool:
        fields = line.split(delimiter)
        return len(fields) >= width and sum(bool(re.search(r"\d", f)) for f in fields) >= 2

    try:
        for cells in reader:
            if reader.line_num > number and any(
                is_row(line) for cell in cells for line in cell.split("\n")[1:]
            ):
                raise csv.Error("a quote is not closed, and swallows the rows after it")
            yield number, [clean(cell) for cell in cells]
            number, width = reader.line_num + 1, len(cells) or width
    except csv.Error as error:
        raise InputError(f"{path}, row {number}: {error}.") from None
