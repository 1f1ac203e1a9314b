"""The modulation and the code rate that a row of a modem's table names, as in "16APSK 3/4"."""

import math
import re
import unicodedata
from typing import NamedTuple

from geoprop.readers.headings import Term, columns_for
from geoprop.readers.tables import PLAIN_NUMBER, Cell, Table, cell_text

CODE_RATE = Term(
    "code_rate",
    "1",
    headings=("fec", "rate", "coding", "cod", "cr"),
    spare_words="fec code coding rate ldpc inner nominal identifier",
)
FAMILY = r"(?:a?psk|qam)"
MODULATION = re.compile(
    rf"(?P<one>bpsk|g?msk)|(?<!\d)(?:(?P<points>\d{{1,4}}(?:\+\d\d?)*)[-_ ]?(?:ary[- ])?{FAMILY}"
    rf"|(?:apsk|qam)-?(?P<after>\d{{1,4}})(?![\d/.,]))|(?P<two>qpsk)"
)
RATE = re.compile(r"(?<![\d.,/])(?:(\d{1,5}) ?[/_] ?(\d{1,5})|(0?[.,]\d+))(?![\d/])")
SPREAD = re.compile(r"psk-s\b|spread|\bsf")


class Name(NamedTuple):
    """What a row says of its mode, with NaN for what it does not say."""

    bits: float  # of the modulation, before any coding
    rate: float
    is_spread: bool  # each symbol is sent several times, so the mode carries less than its name


def bits_in(text: str) -> float:
    """Return the bits a symbol of the modulation that a text names, or NaN."""
    if not (found := MODULATION.search(text)):
        return math.nan
    if found["one"] or found["two"]:
        return 1.0 if found["one"] else 2.0
    bits = math.log2(max(sum(map(int, (found["points"] or found["after"]).split("+"))), 1))
    return bits if bits and bits.is_integer() else math.nan


def rate_in(text: str) -> float:
    """Return the first fraction or decimal in a text that can be a code rate, or NaN."""
    for top, bottom, decimal in RATE.findall(text):
        rate = float(decimal.replace(",", ".")) if decimal else int(top) / (int(bottom) or math.nan)
        if 0 < rate <= 1:
            return rate
    return 1.0 if text == "1" or "uncoded" in text else math.nan


def rate_columns(table: Table) -> list[int]:
    """Return the columns that are headed as a code rate, and hold no bit rate."""

    def is_above_one(cell: Cell) -> bool:
        return (
            bool(PLAIN_NUMBER.fullmatch(text := plain(cell))) and float(text.replace(",", ".")) > 1
        )

    headed = columns_for(CODE_RATE, table.headings)
    return [
        n
        for n in headed
        if not table.headings[n].unit and not any(map(is_above_one, table.cells(n)))
    ]


def read_names(table: Table) -> list[Name]:
    """Return what each row names. Of two cells that disagree, the one that carries less holds."""
    in_columns = rate_columns(table)
    names: list[Name] = []
    above: dict[int, float] = {}  # the modulations of the last row that had any, by column
    for _, cells in table.rows:
        texts = [plain(cell) for cell in cells]
        bits = {n: own for n, text in enumerate(texts) if (own := bits_in(text)) > 0}
        stated = [rate_in(MODULATION.sub(" ", texts[n])) for n in {*bits, *in_columns}]
        # A fraction under any other heading may be a guard interval, so it is a last resort.
        others = (rate_in(text) for text in texts if re.fullmatch(r"\d+ ?/ ?\d+(-?l)?", text))
        rate = min((own for own in stated if own > 0), default=next(others, math.nan))
        if not bits and rate > 0:  # a merged cell names its modulation once, for several rates
            bits = {n: own for n, own in above.items() if not texts[n]}
        above = bits
        is_spread = any(map(SPREAD.search, texts))
        names.append(Name(min(bits.values(), default=math.nan), rate, is_spread))
    return names


def plain(cell: Cell) -> str:
    """Return a cell's text in lower case, with "¾" spelled out."""
    return unicodedata.normalize("NFKC", cell_text(cell)[:200]).casefold().replace("\u2044", "/")
