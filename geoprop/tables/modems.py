"""A modem's table of modes, checked against Shannon's limit and against the modes' own names."""

import contextlib
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.errors import InputError, listed, suggestion
from geoprop.itu.modcods import DVB_S2, DVB_S2X, Mode
from geoprop.numerics import Array, Mask
from geoprop.parameters.kinds import Interval, Quantity, Reading, above
from geoprop.readers.gridded import holds_dataset
from geoprop.readers.headings import columns_for
from geoprop.readers.mode_names import CODE_RATE, read_names
from geoprop.readers.table_files import read_table
from geoprop.readers.tables import Heading, Table, parse_measure
from geoprop.readers.text import split_part
from geoprop.remarks import Remark
from geoprop.tables.profiles import as_dataset
from geoprop.tables.sites import SUMMARY_ROWS
from geoprop.units import conversion, without_units

STANDARDS = {"DVB-S2": DVB_S2, "DVB-S2X": DVB_S2X, "S.2131": None}
THRESHOLDS = ("es_n0", "es_no", "esn0", "esno", "c_ni", "c_n", "snr", "threshold")
# The first heading that a table has is used: a modem's own figure, and then the ideal one.
FORMS = ("required_{}", "guaranteed_{}", "typical_{}", "{}", "{}_threshold", "ideal_{}")
THRESHOLD = Quantity("required_es_n0", "dB", "", Interval(-40, 60)).also_headed(
    *(form.format(name) for form in FORMS for name in THRESHOLDS), spare_words="req"
)
EFFICIENCY = Quantity("spectral_efficiency", "1", "", above(0, 20)).also_headed(
    *("efficiency", "bits_per_symbol", "bits_symbol", "bit_symbol", "bits_sym", "bit_sym"),
    spare_words="information info net",
)
ROUNDING = 0.051  # of a figure with one decimal
ROLL_OFF = 1.04  # a ratio of efficiencies beyond this is more than DVB's framing and pilots take


def read_modcods(value: Any) -> Reading:
    """Return the modes of a standard that is named, or those of a table that are possible."""
    if isinstance(value, str):
        name = value.upper().replace("_", "-").removeprefix("ITU-R ").removesuffix("-1")
        if name in STANDARDS:
            return Reading({"modcods": name, "modes": STANDARDS[name]})
        if "." not in value and not os.path.exists(value):  # noqa: PTH110
            raise InputError(f"There is no standard {value!r}. {suggestion(value, STANDARDS)}")
    table = as_table(value)
    modes, remarks = Modem(replace(table, headings=[h.reworded() for h in table.headings])).modes()
    return Reading({"modcods": "own", "modes": modes}, [Remark(text) for text in remarks])


def known(headings: list[Heading]) -> list[bool]:
    """Return whether some headings have a threshold, and whether they have an efficiency."""
    reworded = [heading.reworded() for heading in headings]
    return [bool(columns_for(one, reworded)) for one in (THRESHOLD, EFFICIENCY)]


def as_table(value: Any) -> Table:
    """Return a file, DataFrame, Dataset or dict as a table, with its columns of text."""
    if isinstance(value, Mapping) and not isinstance(value, xr.Dataset) and set(value) == {"file"}:
        value = value["file"]
    if isinstance(value, pd.DataFrame):
        return Table.of_frame(value)
    if isinstance(value, str | os.PathLike) and not holds_dataset(split_part(value)[0]):
        wanted = f"{THRESHOLD.name} and {EFFICIENCY.name}"
        with contextlib.suppress(InputError):
            return read_table(value, lambda row: all(known(row)), wanted)
        return read_table(value, lambda row: len(row) > 1 and any(known(row)), wanted)
    if isinstance(value, str | os.PathLike | xr.Dataset):
        dataset = as_dataset("modcods", value, [THRESHOLD])
        dims = [
            dataset[key].dims for key in dataset.variables if any(known([Heading.parse(str(key))]))
        ]
        value = {key: dataset[key] for key in dataset.variables if dataset[key].dims in dims[:1]}
    try:
        bare = {key: without_units(entry) for key, entry in value.items()}
        table = Table.of("modcods", [(key, np.ravel(v).tolist()) for key, (v, _) in bare.items()])
    except (AttributeError, ValueError, TypeError, OverflowError):
        raise InputError(
            "modcods must be a single name, Dataset, file, or table whose columns are equally long."
        ) from None
    return table.with_units({key: units for key, (_, units) in bare.items()})


class Modem:
    """The rows of a modem's table, with the reason why each that is left out is no mode."""

    def __init__(self, table: Table) -> None:
        self.table = table
        if not table.rows:
            raise InputError(f"{table.source} has no modes.")
        self.bits, self.rates, self.is_spread = map(np.array, zip(*read_names(table), strict=True))
        self.nominal = self.bits * self.rates
        self.flaws: dict[int, str] = {}  # by the row's position
        self.remarks: list[str] = []

    def modes(self) -> tuple[tuple[Mode, ...], list[str]]:
        """Return the modes that are possible, and the remarks on the table."""
        self.leave_out(self.labelled_as_summary(), "it is a summary of other rows")
        if not (columns := self.columns(THRESHOLD)):
            raise self.lacks(THRESHOLD)
        thresholds = self.used(columns[0], THRESHOLD)
        column = self.efficiency_column()
        efficiencies = self.from_names() if column is None else self.used(column, EFFICIENCY)
        self.leave_out(self.adds_up(thresholds, efficiencies), "it is a summary of other rows")
        most = np.fmin(self.nominal, self.bits)
        self.leave_out(
            efficiencies > 1.01 * most + ROUNDING,
            "it has more information bits than its modulation and code rate carry",
        )
        possible = self.within_shannons_limit(thresholds, efficiencies)
        reasons = [f"row {self.table.rows[n][0]}: {why}" for n, why in sorted(self.flaws.items())]
        text = "; ".join(reasons[:3]) + ("; and so on." if len(reasons) > 3 else ".")
        if not self.kept.any():
            raise InputError(f"{self.table.source} has no mode that can be used: {text}")
        if reasons:
            self.remarks.append(f"modcods has {len(reasons)} of its rows left out: {text}")
        if column is not None:
            self.remark_on_shortfall(efficiencies, self.table.headings[column])
        rows = np.column_stack([thresholds, possible])[self.kept].tolist()
        return tuple(Mode("", *row) for row in rows), self.remarks

    @property
    def kept(self) -> Mask:
        return ~np.isin(np.arange(len(self.table.rows)), list(self.flaws))

    def leave_out(self, rows: Mask, reason: str) -> None:
        """Leave out some rows. One that is out already keeps its first reason."""
        self.flaws = dict.fromkeys(np.flatnonzero(rows).tolist(), reason) | self.flaws

    def lacks(self, quantity: Quantity) -> InputError:
        holds = listed((heading.text for heading in self.table.headings), 30)
        return InputError(f"{self.table.source} has no {quantity.name}. It holds {holds}.")

    def columns(self, quantity: Quantity) -> list[int]:
        """Return the columns that are headed as a quantity, the best first."""
        columns = columns_for(quantity, self.table.headings)
        headed = [self.table.headings[column][1:] for column in columns]
        if headed and headed.count(headed[0]) > 1:
            raise InputError(f"{self.table.source} has two columns for {headed[0][0]}.")
        return columns

    def numbers(self, column: int, quantity: Quantity) -> tuple[Array, dict[int, str]]:
        """Return a column's numbers, with NaN and a reason for each cell that is not possible."""
        heading, flaws = self.table.headings[column], {}
        values = np.full(len(self.table.rows), np.nan)
        for position, cell in enumerate(self.table.cells(column)):
            try:
                value, unit = parse_measure(cell, self.table.decimal_mark)
                # Data sheets head the bits of a symbol in many ways, bit/s/Hz among them.
                unit = unit or heading.unit
                if quantity is THRESHOLD and unit and conversion(unit, "dB") is None:
                    raise InputError(f"{unit[:40]!r} cannot be converted to dB")
                if np.isnan(value) or quantity.possible.excludes(value):
                    possible = quantity.possible.describe(quantity.units)
                    raise InputError(
                        "it has no value"
                        if np.isnan(value)
                        else f"it is {value:g}, but must be {possible}"
                    )
                values[position] = value
            except InputError as error:
                flaws[position] = f"under {heading.text[:60]!r}, {str(error).rstrip('.')}"
        return values, flaws

    def used(self, column: int, quantity: Quantity) -> Array:
        """Return a column's numbers, and leave out the rows that have none."""
        values, flaws = self.numbers(column, quantity)
        self.flaws = flaws | self.flaws
        return values

    def labelled_as_summary(self) -> Mask:
        """Return which rows have no code rate, and a label such as "Total" or "Mean (QPSK)"."""
        labels = (next((c for c in cells if c != ""), "") for _, cells in self.table.rows)
        words = (re.findall(r"[a-z]+", str(label).casefold()) for label in labels)
        return np.isnan(self.rates) & [not set(own).isdisjoint(SUMMARY_ROWS) for own in words]

    def adds_up(self, *columns: Array) -> Mask:
        """Return which rows name no mode, and hold the sum or the mean of the modes.

        In a table with no names, only the last row can be such.
        """
        values, kept = np.column_stack(columns), self.kept
        unnamed = np.isnan(self.bits) & np.isnan(self.rates)
        if unnamed.all():
            unnamed = np.arange(len(kept)) == len(kept) - 1
        if len(modes := values[kept & ~unnamed]) < 2 + np.isnan(self.bits).all():
            return np.zeros_like(kept)
        summaries = np.array([modes.sum(axis=0), modes.mean(axis=0)])[:, None]
        return unnamed & (np.abs(values - summaries) < ROUNDING).all(axis=2).any(axis=0)

    def efficiency_column(self) -> int | None:
        """Return the column that holds information bits a symbol, if there is one."""
        headings, kept = self.table.headings, self.kept
        found = {n: self.numbers(n, EFFICIENCY)[0][kept] for n in self.columns(EFFICIENCY)}
        filled = {n: values for n, values in found.items() if np.isfinite(values).any()}
        if not filled and np.isnan(self.nominal).all():
            return next(iter(found), None)  # whose cells then say what is wrong
        whole = [n for n, values in filled.items() if not (values % 1 > 0).any()]
        has_rates = np.isnan(self.rates).all() and columns_for(CODE_RATE, headings)  # as dates
        is_coded = bool(has_rates or (self.rates[kept] < 1).any())
        is_named = np.isfinite(self.bits[kept])

        def is_modulations(column: int) -> bool:
            if is_named.any() and is_coded:
                return bool(np.mean((filled[column] == self.bits[kept])[is_named]) > 0.5)
            # Code rates differ from mode to mode, but a roll-off is the same for all.
            return is_coded or not all(
                is_per_hertz(headings[n]) and np.ptp(filled[n] / filled[column]) < 0.03
                for n in filled
                if n not in whole
            )

        usable = [n for n in filled if n not in whole or not is_modulations(n)]
        if not usable and np.isnan(self.nominal).all():
            raise InputError(
                "modcods gives the bits of each modulation beside a code rate. Add a column "
                "spectral_efficiency with the information bits per symbol."
            )
        usable.sort(key=lambda n: is_per_hertz(headings[n]))
        # A bare "efficiency" that is well below the bits of a symbol is one per hertz too.
        for n in usable[1:]:
            is_more = np.mean(filled[n] > ROLL_OFF * filled[usable[0]]) > 0.5
            if is_more and "sym" in headings[n].text.casefold():
                return n
        return usable[0] if usable else None

    def from_names(self) -> Array:
        """Return each modulation's bits times its code rate, for a table with nothing better."""
        if np.isnan(self.nominal).all():
            raise self.lacks(EFFICIENCY)
        self.leave_out(np.isnan(self.nominal), "it names no modulation and code rate")
        self.leave_out(self.is_spread, "its name does not say how much its spreading takes")
        self.remarks.append(
            "modcods has no column of information bits per symbol, so each mode's efficiency is "
            "its modulation's bits times its code rate. Framing takes a few percent of that."
        )
        return self.nominal

    def within_shannons_limit(self, thresholds: Array, efficiencies: Array) -> Array:
        """Return the efficiencies, and leave out the modes that beat Shannon's limit.

        If most do, it is a column that is wrong and not a row, and they are cut to the limit.
        """
        beyond = self.kept & (efficiencies > shannon_limit(thresholds + 2 * ROUNDING) + 0.005)
        if 2 * beyond.sum() <= self.kept.sum():
            self.leave_out(beyond, "it beats Shannon's limit, so check its Es/N0 and code rate")
            return efficiencies
        self.remarks.append(
            f"modcods has {beyond.sum()} modes that beat Shannon's limit. They are cut to it, "
            "which no modem reaches. Its thresholds may be Eb/N0 and not Es/N0, or its bits the "
            "modulation's and not the information bits, which allow for the code rate."
        )
        return np.minimum(efficiencies, shannon_limit(thresholds))

    def remark_on_shortfall(self, efficiencies: Array, heading: Heading) -> None:
        """Remark on modes that carry much less than their names. Overheads may explain that."""
        named = np.flatnonzero(self.kept & np.isfinite(self.nominal) & ~self.is_spread)
        if not (shares := efficiencies[named] / self.nominal[named]).size:
            return
        # Short frames and outer codes take up to a tenth, and a quarter from the lowest rates.
        if shares.max() < (1 / ROLL_OFF if is_per_hertz(heading) else 0.9):
            self.remarks.append(
                f"In modcods, {heading.text[:60]!r} is {100 * np.median(shares):.0f} % of what the "
                "modulations and code rates carry, and is read as information bits per symbol. "
                "If it is an efficiency per hertz, multiply it by 1 + the roll-off."
            )
        elif (low := named[shares < 0.7]).size:
            self.remarks.append(
                f"In modcods, row {listed(self.table.rows[n][0] for n in low)} has far fewer "
                "information bits than its modulation and code rate carry, and is used as it is."
            )


def shannon_limit(es_n0: Array) -> Array:
    """Return the most information bits that a symbol can carry in white noise, at an Es/N0 [dB]."""
    return np.log2(1 + 10 ** (es_n0 / 10))


def is_per_hertz(heading: Heading) -> bool:
    return "hz" in f"{heading.text} {heading.unit}".casefold()
