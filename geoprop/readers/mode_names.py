"""The modulation and the code rate that a row of a modem's table names, as in "16APSK 3/4"."""

import math
import re
import unicodedata
from typing import NamedTuple

from geoprop.readers.headings import Term, columns_for
from geoprop.readers.tables import Cell, Table, cell_text

CODE_RATE = Term(
    "code_rate",
    "1",
    headings=("fec", "rate", "coding", "code", "cod", "cr"),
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


def read_names(table: Table) -> list[Name]:
    """Return what each row names. Of two cells that disagree, the one that carries less holds."""
    rate_columns = columns_for(CODE_RATE, table.headings)
    names: list[Name] = []
    above: dict[int, float] = {}  # the modulations of the last row that had any, by column
    for _, cells in table.rows:
        texts = [plain(cell) for cell in cells]
        bits = {n: own for n, text in enumerate(texts) if (own := bits_in(text)) > 0}
        rates = [
            rate_in(MODULATION.sub(" ", text))
            for n, text in enumerate(texts)
            if n in bits or n in rate_columns or re.fullmatch(r"\d+ ?/ ?\d+(-?l)?", text)
        ]
        rate = min((rate for rate in rates if rate > 0), default=math.nan)
        if not bits and rate > 0:  # a merged cell names its modulation once, for several rates
            bits = {n: own for n, own in above.items() if not texts[n]}
        above = bits
        is_spread = any(map(SPREAD.search, texts))
        names.append(Name(min(bits.values(), default=math.nan), rate, is_spread))
    return names


def plain(cell: Cell) -> str:
    """Return a cell's text in lower case, with "¾" spelled out."""
    return unicodedata.normalize("NFKC", cell_text(cell)[:200]).casefold().replace("\u2044", "/")
