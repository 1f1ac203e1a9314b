"""xlsx workbooks: the rows on one sheet, and how they were made on another."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from geoprop.errors import InputError, import_extra
from geoprop.results.labels import printable, units_text
from geoprop.results.rows import checked_switch, row_batches
from geoprop.writers.atomic import replacing
from geoprop.writers.cf import provenance

MOST_ROWS = 2**20 - 1  # under the headings
ABOUT = ("title", "region", "parameters", "edition", "references", "validity_warning", "history")


def prepare(data: xr.Dataset, drop_empty: bool = False) -> Callable[[Path], None]:
    import_extra("openpyxl", "excel", "Writing an xlsx file")
    if (rows := math.prod(data.sizes.values())) > MOST_ROWS:
        raise InputError(
            f"That would be {rows:,} rows, but a sheet holds {MOST_ROWS:,}. Write .csv or .nc."
        )
    return partial(write_workbook, data, checked_switch("drop_empty", drop_empty))


def heading(data: xr.Dataset, name: str) -> str:
    if name not in data.variables:
        return name
    units = "UTC" if data[name].dtype.kind == "M" else units_text(data[name])
    return f"{name} ({'degree' if units.startswith('degrees_') else units})" if units else name


def write_workbook(data: xr.Dataset, drop_empty: bool, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet, about = book.create_sheet("Results"), book.create_sheet("About")

    def text(value: Any) -> Any:
        """Typed as text, so that "=1+1" is no formula and "007" no number."""
        cell = WriteOnlyCell(sheet, printable(str(value)))
        cell.data_type = "s"
        return cell

    def cells(column: pd.Series) -> list[Any]:
        plain, known = column.dtype.kind in "iufbM", column.notna() & (column != "")
        pairs = zip(column.tolist(), known, strict=True)
        return [(value if plain else text(value)) if has else None for value, has in pairs]

    with replacing(path) as unfinished:
        try:
            for number, rows in enumerate(row_batches(data, drop_empty)):
                if number == 0:
                    headings = [heading(data, name) for name in rows]
                    for column, words in enumerate(headings, 1):
                        sheet.column_dimensions[get_column_letter(column)].width = max(
                            len(words) + 2, 19
                        )
                    sheet.freeze_panes = "A2"
                    sheet.append([text(words) for words in headings])
                for row in zip(*(cells(rows[name]) for name in rows), strict=True):
                    sheet.append(row)
            about.column_dimensions["A"].width = 19
            for key, value in provenance(data).items():
                if key in ABOUT:
                    about.append([key, text(value)])
            book.save(unfinished)
        finally:
            for one in (one for one in (sheet, about) if not one.closed):
                with suppress(Exception):  # or openpyxl complains when it is collected
                    one.close()
