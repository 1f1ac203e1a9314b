"""CSV."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from geoprop.results.rows import checked_switch, date_format, row_batches, with_exact_columns
from geoprop.writers.atomic import replacing

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def prepare(data: xr.Dataset, drop_empty: bool = False) -> Callable[[Path], None]:
    return partial(write_csv, data, checked_switch("drop_empty", drop_empty))


def write_csv(data: xr.Dataset, drop_empty: bool, path: Path) -> None:
    dates = date_format(data)
    with replacing(path) as unfinished, unfinished.open("w", encoding="utf-8", newline="") as file:
        for number, rows in enumerate(row_batches(data, drop_empty)):
            for name in rows.columns:
                if rows[name].dtype.kind == "O":
                    rows[name] = rows[name].map(as_text)
            with_exact_columns(rows, data).rename(columns=as_text).to_csv(
                file,
                header=number == 0,
                index=False,
                float_format="%.12g",
                lineterminator="\n",
                date_format=dates,
            )
