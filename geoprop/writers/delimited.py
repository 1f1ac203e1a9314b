"""CSV."""

import re
from collections.abc import Callable, Collection, Hashable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.results.rows import checked_switch, date_format, row_batches, with_exact_columns
from geoprop.writers.atomic import replacing

NUMBER = "%.12g"
NEEDS_QUOTES = re.compile(r'[,"\r\n]')
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def prepare(data: xr.Dataset, drop_empty: bool = False) -> Callable[[Path], None]:
    return partial(write_csv, data, checked_switch("drop_empty", drop_empty))


def quoted(value: Any) -> str:
    text = str(as_text(value))
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text


def cells_of(column: pd.Series, dates: str, is_repeated: bool) -> np.ndarray:
    """Return a column as text, with a blank for NaN. What is repeated is formatted only once."""
    if column.dtype.kind == "f" and not is_repeated:
        cells, known = np.full(len(column), "", dtype=object), column.notna().to_numpy()
        cells[known] = (f"{NUMBER}," * known.sum() % tuple(column[known].tolist())).split(",")[:-1]
        return cells
    codes, values = pd.factorize(column)
    if column.dtype.kind == "M":
        values = values.strftime(dates)
    texts = [NUMBER % v if column.dtype.kind == "f" else quoted(v) for v in values.tolist()]
    return np.array([*texts, ""], dtype=object)[codes]


def lines_of(rows: pd.DataFrame, dates: str, labels: Collection[Hashable]) -> str:
    """Return rows as text. Formatting them all in one step is several times faster than pandas."""
    cells, forms = np.empty(rows.shape, dtype=object), []
    for number, (name, column) in enumerate(rows.items()):
        is_plain = column.dtype.kind == "f" and name not in labels and not column.hasnans
        cells[:, number] = (
            column.to_numpy() if is_plain else cells_of(column, dates, name in labels)
        )
        forms.append(NUMBER if is_plain else "%s")
    if len(forms) == 1:  # an empty line would be no row
        cells[cells == ""] = '""'
    return (",".join(forms) + "\n") * len(rows) % tuple(cells.ravel().tolist())


def write_csv(data: xr.Dataset, drop_empty: bool, path: Path) -> None:
    dates = date_format(data)
    with replacing(path) as unfinished, unfinished.open("w", encoding="utf-8", newline="") as file:
        for number, rows in enumerate(row_batches(data, drop_empty)):
            if number == 0:
                file.write(",".join(map(quoted, rows)) + "\n")
            file.write(lines_of(with_exact_columns(rows, data), dates, data.coords))
