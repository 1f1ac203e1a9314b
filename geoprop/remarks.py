"""What a call has to say to its caller."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from geoprop.errors import InputError


class Remark(NamedTuple):
    """A sentence for the call's one ValidityWarning, or for its InputError."""

    text: str
    about: tuple[str, ...] = ()  # the parameters that it concerns
    only_if_used: bool = False  # it is dropped unless the method reads one of those
    fatal: bool = False
    subject: str = ""  # of the remarks that share one, only the first that applies is made


def remark_if_used(names: Iterable[str], text: str, subject: str = "") -> Remark:
    return Remark(text, tuple(names), only_if_used=True, subject=subject)


def applicable(remarks: Iterable[Remark], used: Collection[str]) -> list[Remark]:
    """Return the remarks to make, once each, when a method reads these inputs.

    A fatal one is raised.
    """
    found: dict[str, Remark] = {}
    for remark in remarks:
        if not remark.only_if_used or set(remark.about) & set(used):
            if remark.fatal:
                raise InputError(remark.text)
            found.setdefault(remark.subject or remark.text, remark)
    return list(found.values())


def hint_for(remarks: Iterable[Remark], missing: Collection[str]) -> str:
    """Return the first remark that may explain why one of these inputs is missing."""
    hints = (r.text for r in remarks if r.only_if_used and set(r.about) & set(missing))
    return next((f" {text}" for text in hints), "")
