"""Tables: their headings, and the numbers and units in their cells."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geoprop import limits
from geoprop.errors import InputError
from geoprop.numerics import Array, Mask
from geoprop.units import as_typed, conversion, is_unit

Cell = str | float
Row = tuple[int, list[Cell]]  # with its number in the file

BLANKS = {"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"}
NO_DATA = (-999, -999.9, -999.99, -9999, -9999.9, -99999, -999999, -32768)  # under any heading
# These mark no data where they cannot be values.
MAYBE_NO_DATA = (-99, -99.9, -99.99, 999, 999.9, 9999, 9999.9, 99999, 999999, 32767, 65535)
PLAIN_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
UNIT_SUFFIX = re.compile(
    r"(.+?)_(?:in_)?(m|masl|km|cm|ft|feet|metres|meters|deg|degrees|ghz|mhz|db|hpa)"
)


class Percentage(float):
    """A spreadsheet's cell that shows 0.1 % and holds 0.001."""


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

    def reworded(self) -> "Heading":
        """With any known unit taken off its end, as in "mixing ratio_g/kg" or "Temp, °C"."""
        notes = re.findall(r"[(\[]([^()\[\]]*)[)\]]", self.text[:200])
        # As in "Height (m) [WGS84]", or "Es/No (dB) for long frames", whose condition is dropped
        if (len(notes) > 1 or not self.unit) and (unit := next(filter(is_unit, notes), None)):
            without = re.sub(rf"[(\[]{re.escape(unit)}[)\]]( for .*)?", "", self.text)
            words = re.sub(r"[][()]", " ", without)
            return Heading(self.text, Heading.parse(words).key, unit)
        for gap in (
            () if self.unit else re.finditer(r"(?:[ _]in)?[\s_,/:]+|(?=[°%])", self.text[:200])
        ):
            name, unit = self.text[: gap.start()], self.text[gap.end() :]
            if name and not unit.isdigit() and is_unit(unit):
                return Heading(self.text, Heading.parse(name).key, unit)
        return self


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


def is_no_data(numbers: Array, impossible: Mask | bool) -> Mask:
    """Which numbers are the marks that loggers and archives write for a missing value."""
    is_fill = np.isin(numbers, MAYBE_NO_DATA) | (np.abs(numbers) >= 1e20) & np.isfinite(numbers)
    return np.isin(numbers, NO_DATA) | (is_fill & impossible)


def parse_measure(cell: Cell, decimal_mark: str | None) -> tuple[float, str | None]:
    """As `parse_number`, with the unit of a cell such as "1.2 m"."""
    if isinstance(cell, Percentage):
        return float(f"{100 * cell:.15g}"), "%"
    if isinstance(cell, str) and not PLAIN_NUMBER.fullmatch(cell):
        for gap in re.finditer(r"(?<=\d) ?(?=[^\d\s.,])", cell[:60]):
            if is_unit(unit := cell[gap.end() :]):
                return parse_number(cell[: gap.start()], decimal_mark), unit
    return parse_number(cell, decimal_mark), None


def as_cell(value: Any) -> Cell:
    """From a workbook, a DataFrame or a feature's properties."""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.number) or (type(value) is int and abs(value) < 1e300):
        return "" if np.isnan(float(value)) else float(value)
    return clean(str(value))


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass
class Table:
    source: str
    headings: list[Heading]
    rows: list[Row]
    decimal_mark: str | None = "."

    def cells(self, column: int) -> list[Cell]:
        return [cells[column] for _, cells in self.rows]

    def column_of(self, keys: Sequence[str]) -> int | None:
        """The column with the first of these keys that a heading has."""
        own = [heading.key for heading in self.headings]
        return next((own.index(key) for key in keys if key in own), None)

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

    def in_units(self, column: int, units: str) -> Array:
        """A cell's own unit comes before its heading's. With neither, it is in `units` already."""
        heading = self.headings[column]
        if conversion(as_typed(heading.unit or units, units), units) is None:
            raise InputError(
                f"{self.source}: the unit of {heading.text!r} cannot be converted to {units}."
            )

        def parse(cell: Cell) -> float:
            number, unit = parse_measure(cell, self.decimal_mark)
            if (
                convert := conversion(as_typed(unit or heading.unit or units, units), units)
            ) is None:
                raise InputError(f"{unit!r} cannot be converted to {units}.")
            return convert(number)

        return self.convert(column, parse)

    def unit(self, column: int) -> str | None:
        """The heading's, or else that of the first cell with a value."""
        first = next((cell for cell in self.cells(column) if cell != ""), "")
        try:
            return self.headings[column].unit or parse_measure(first, self.decimal_mark)[1]
        except InputError:
            return None

    @classmethod
    def of(cls, source: str, columns: Sequence[tuple[Any, Sequence[Any]]]) -> "Table":
        """From columns in memory, each with its heading."""
        cells = zip(*(map(as_cell, values) for _, values in columns), strict=True)
        rows = [(number, list(row)) for number, row in enumerate(cells, 1)]
        headings = [Heading.parse(as_cell(str(name))) for name, _ in columns]
        return cls(source, headings, rows, decimal_mark(rows, ","))

    @classmethod
    def of_frame(cls, frame: pd.DataFrame) -> "Table":
        """An index counts as a column if it has a name or holds dates."""
        limits.SITE_ROWS.check(len(frame), "The DataFrame")
        levels = [frame.index.get_level_values(n) for n in range(frame.index.nlevels)]
        index = [
            (level.name or "time", level.tolist())
            for level in levels
            if (level.name or level.dtype.kind == "M") and (level.name or "time") not in frame
        ]
        table = cls.of("The DataFrame", index + [(k, v.tolist()) for k, v in frame.items()])
        units = vars(frame).get("units") or frame.attrs.get(
            "units"
        )  # as siphon and MetPy keep them
        return table.with_units(units) if isinstance(units, Mapping) else table

    def with_units(self, units: Mapping[Any, Any]) -> "Table":
        """From units by heading."""
        self.headings = [
            heading._replace(unit=str(units[heading.text])) if units.get(heading.text) else heading
            for heading in self.headings
        ]
        return self


def decimal_mark(rows: list[Row], delimiter: str | None) -> str | None:
    """The mark of the numbers that cannot be read another way, if they agree."""
    texts = (plain_digits(cell) for _, row in rows[:1000] for cell in row if isinstance(cell, str))
    clear = [text for text in texts if PLAIN_NUMBER.fullmatch(text) and not GROUPED.fullmatch(text)]
    marks = {mark for mark in ".," for text in clear if mark in text}
    if not marks and delimiter == ",":
        return "."
    return marks.pop() if len(marks) == 1 else None
