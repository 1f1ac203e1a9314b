"""The sheets of an xlsx workbook."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from geoprop import limits
from geoprop.errors import GeopropError, InputError, import_extra, listed
from geoprop.readers.archives import check_size
from geoprop.readers.tables import Cell, Percentage, Row, as_cell
from geoprop.readers.text import FilePath, existing

Sparse = list[tuple[int, dict[int, Cell]]]  # the filled cells of each row, by their column


def read_sheets(path: FilePath, wanted: str | None) -> dict[str, Iterator[Row]]:
    """The rows of the sheet that is named, or else of each visible one."""
    openpyxl = import_extra("openpyxl", "excel", "Reading an xlsx file")
    try:
        with zipfile.ZipFile(existing(path)) as archive:
            check_size(archive, path)
        with existing(path).open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other parts that are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            sheets = [
                sheet
                for sheet in book.worksheets
                if (
                    sheet.title.casefold() == wanted.casefold()
                    if wanted
                    else sheet.sheet_state == "visible"
                )
            ]
            if not sheets:
                raise InputError(f"{path} has no sheet {wanted!r}, only {listed(book.sheetnames)}.")
            return {sheet.title: padded(filled_cells(sheet, path)) for sheet in sheets}
    except GeopropError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{path} is not a readable xlsx file: {str(error)[:200]}") from None


def filled_cells(sheet: Any, path: FilePath) -> Sparse:
    """Through openpyxl's parser, since `iter_rows` pads each row out to its last styled cell."""
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import WorkSheetParser

    book, rows = sheet.parent, []
    is_percentage: dict[int, bool] = {}

    def content(found: dict[str, Any]) -> Cell:
        style, value = found["style_id"], as_cell(found["value"])
        if style not in is_percentage:  # a sign in quotes or after a backslash is only text
            shown = ReadOnlyCell(sheet, **found).number_format
            is_percentage[style] = "%" in re.sub(r'"[^"]*"|[\\_*].', "", shown)
        return Percentage(value) if is_percentage[style] and isinstance(value, float) else value

    with sheet._get_source() as source:
        dates = {"epoch": book.epoch, "date_formats": book._date_formats}
        parser = WorkSheetParser(source, sheet._shared_strings, data_only=True, **dates)
        for number, found in parser.parse():
            if cells := {c["column"] - 1: content(c) for c in found if c["value"] is not None}:
                rows.append((number, cells))
            if len(rows) > 2 * limits.SITE_ROWS.value + 100:
                limits.SITE_ROWS.check(len(rows), str(path))
    return rows


def padded(rows: Sparse) -> Iterator[Row]:
    """Without the columns that are empty from top to bottom."""
    columns = sorted({column for _, cells in rows for column in cells})
    limits.TABLE_CELLS.check(len(columns) * len(rows), "The sheet")
    return ((number, [cells.get(column, "") for column in columns]) for number, cells in rows)
