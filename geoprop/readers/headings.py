"""What a column's heading means, going by its words and its unit.

This is the one matcher for sites, tracks, profiles, modem tables and footprints. It knows words,
and no parameter: each caller offers the `Term`s that its columns can be.
"""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache
from typing import TypeVar

from geoprop.readers.tables import Heading
from geoprop.units import as_typed, conversion

SYNONYMS = {
    word: meaning
    for meaning, words in {
        "height": "hgt hght ht alt altitude",
        "elevation": "elev el elv",
        "sea_level": "msl amsl asl masl orthometric ortho geoid",
        "ellipsoidal": "ellipsoid ellip ell hae wgs84 geodetic",
        "frequency": "freq",
        "antenna": "ant dish reflector aperture",
        "diameter": "diam dia",
        "efficiency": "eff",
        "polarization": "pol polarisation",
        "min": "minimum",
        "satellite": "sat orbital",
        "longitude": "lon long lng",
        "temperature": "temp tmp tair t2m",
        "pressure": "pres press baro barometer",
        "humidity": "hum rh relh",
        "relative": "rel",
        "vapour": "vapor",
        "dew point": "dewpoint dwpt dewp d2m",
        "point": "pt",
        "vapour content": "iwv pwv tcwv",
        "rain rate 001": "r001",
    }.items()
    for word in words.split()
}
PHRASES = {
    r"(above )?(mean )?sea level|\ba( m)? s l\b": "msl",
    r"\b(above|over) (the )?(?=msl|ellip|wgs|geoid)": "",
    r"\b(above|over)\b.*|\bagl\b": "above_ground",
    r"\br0 01\b": "r001",
}
# Words that add nothing to any heading
FILLERS = frozenset(
    {
        *("site", "station", "stn", "sta", "gateway", "earth", "local", "link", "path"),
        *("the", "of", "in", "value", "angle", "look", "air", "surface", "fade"),
        *("operating", "centre", "center", "time", "percent", "percentage"),
    }
)
WITH_UNIT = " (unit)"


@dataclass(frozen=True)
class Term:
    """Something that a column can hold, and how such a column may be headed."""

    name: str
    units: str
    _: KW_ONLY
    # Wordings besides its name, the best first. One that ends in " (unit)" counts only with a
    # unit, since a bare "antenna" is as likely to head a code.
    headings: tuple[str, ...] = ()
    spare_words: str = ""  # that add nothing to its headings, besides FILLERS
    hints: str = ""  # words that make a heading look like it, although they do not settle it
    unit_or_word: str = ""  # with no unit, a heading other than its name needs this word
    exact_only: bool = False  # as a heading, its words are more likely to mean something else


T = TypeVar("T", bound=Term)


@lru_cache(maxsize=4096)
def words_of(key: str) -> frozenset[str]:
    """Return the words of a heading, each in its standard spelling."""
    text = key.replace("_", " ")
    for phrase, word in PHRASES.items():
        text = re.sub(phrase, word, text)
    return frozenset(part for word in text.split() for part in SYNONYMS.get(word, word).split())


def rank(
    heading: Heading, term: Term, fillers: Collection[str] = FILLERS
) -> tuple[int, int] | None:
    """Return how well a heading names a term, with the lowest best, or None if it does not.

    One of the term's wordings letter for letter comes before one that only has the same words.
    """
    wordings = [
        wording.removesuffix(WITH_UNIT).replace(" ", "_")
        for wording in (term.name, *term.headings)
        if heading.unit or not wording.endswith(WITH_UNIT)
    ]
    if heading.key in wordings:
        return 0, wordings.index(heading.key)
    words, spare = words_of(heading.key), {*fillers, *term.spare_words.split()}
    alike = (n for n, own in enumerate(map(words_of, wordings)) if own <= words <= own | spare)
    return next(((1, number) for number in alike), None)


def columns_for(
    term: Term, headings: Sequence[Heading], fillers: Collection[str] = FILLERS
) -> list[int]:
    """Return the positions of the headings that name a term, the best first.

    This is for a table that must hold the term, so that a heading needs no unit to be believed.
    """
    ranks = {number: rank(heading, term, fillers) for number, heading in enumerate(headings)}
    return [number for _, number in sorted((found, n) for n, found in ranks.items() if found)]


def match(heading: Heading, among: Iterable[T]) -> T | None:
    """Return the one term that a heading can safely be taken for, or None."""

    def is_certain(term: Term) -> bool:
        if heading.unit:
            return conversion(as_typed(heading.unit, term.units), term.units) is not None
        # A bare number could be in metres or in km.
        needed = term.unit_or_word or "km" * (term.units == "km")
        return heading.key == term.name or not needed or needed in words_of(heading.key)

    found = [one for one in among if not one.exact_only and rank(heading, one) and is_certain(one)]
    return found[0] if len(found) == 1 else None


def resembles(heading: Heading, term: Term) -> bool:
    """Return whether a heading may well be meant as a term, though perhaps misspelt."""
    if heading.unit and conversion(as_typed(heading.unit, term.units), term.units) is None:
        return False
    words, hints = words_of(heading.key) | {(heading.unit or "").casefold()}, term.hints.split()
    misspelt = (difflib.get_close_matches(word, hints, 1, 0.82) for word in words if len(word) > 4)
    return bool(
        words & set(hints)
        or words_of(term.name) <= words
        or any(misspelt)
        or match(heading, [term])
    )
