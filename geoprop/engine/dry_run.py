"""Running a kernel and its checks on one blank cell, to learn what they need and give."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoprop.chunks import is_lazy
from geoprop.engine.call import Call
from geoprop.engine.checks import checks_of
from geoprop.engine.declaration import Check, Kernel, KernelError, Method, MissingInput, Rehearsal
from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.parameters.kinds import LEVEL
from geoprop.parameters.vocabulary import VOCABULARY

PLACES = {"lat", "lon"}
MOST_REMEMBERED = 256

_remembered: dict[Any, "Script"] = {}


@dataclass(frozen=True)
class Script:
    """What a call will do, whatever its values."""

    rehearsal: Rehearsal
    produced: list[str]
    needs: dict[Check, set[str]]  # the inputs of each check


def script_of(call: Call) -> Script:
    """Calls of plain numbers that differ only in their values share one, as in an optimiser."""
    key = likeness(call)
    if (script := _remembered.get(key)) is None:
        script = new_script(call, one_cell(call, blank=key is not None))
        if key:
            if len(_remembered) >= MOST_REMEMBERED:
                _remembered.clear()
            _remembered[key] = script
    if key and script.rehearsal.reads_user_maps:  # which may lack the layer for these values
        rehearse(call, call.method.kernel, one_cell(call))
    call.inherited = script.rehearsal.scopes
    return script


def new_script(call: Call, given: dict[str, Array]) -> Script:
    rehearsal, produced = rehearse(call, call.method.kernel, given)
    call.inherited = rehearsal.scopes
    checks = [one for one in checks_of(call) if one.of_map in ("", *rehearsal.recommendations)]
    return Script(rehearsal, produced, needs_of(call, given, checks, rehearsal.names))


def likeness(call: Call) -> Any:
    if call.quantities or not all(isinstance(v, str | bool) for v in call.settings.values()):
        return None
    own = (call.method, call.edition, call.places is None, *call.arrays)
    return own, tuple(call.settings.items()), tuple(call.with_gaps), tuple(call.defaulted)


def one_cell(call: Call, blank: bool = False) -> dict[str, Array]:
    """The inputs for a rehearsal. Whatever varies is NaN there, or all if it is `blank`."""
    given = {
        name: array.to_numpy()[None]
        if not (blank or array.ndim or is_lazy(array))
        else np.full((1, array.sizes[LEVEL]) if LEVEL in array.dims else 1, np.nan)
        for name, array in call.arrays.items()
    }
    return given | {name: np.full(1, np.nan) for name in PLACES if call.places}


def rehearse(call: Call, kernel: Kernel, given: dict[str, Array]) -> tuple[Rehearsal, list[str]]:
    """Run a kernel on one cell, to learn what it needs and gives without reading a map."""
    rehearsal = Rehearsal()
    try:
        with np.errstate(all="ignore"):
            return rehearsal, list(kernel(call.method.inputs(given, call.context, rehearsal)))
    except MissingInput as missing:
        error = complaint(call.method, missing.chain)
        if not isinstance(error, InputError):
            raise error from missing
        hints = [text for names, _, text in call.doubts if set(names) & set(missing.chain)]
        raise InputError(" ".join([str(error), *hints[:1]])) from None


def complaint(method: Method, chain: list[str]) -> Exception:
    """The caller is at fault only if something that they could give is missing."""
    names = [name for name in chain if name in method.parameters]
    if chain[0] in ("lat", "lon"):
        otherwise = f", or a value for {names[0]}" if names else ""
        return InputError(
            f"{method.name} needs where (a grid or sites, as from --at or --bbox){otherwise}."
        )
    if not names or chain[0] not in {*method.parameters, *VOCABULARY}:
        return KernelError(f"{method.name} reads {chain[0]!r}, which is none of its parameters.")
    return InputError(f"{method.name} needs {' or '.join(reversed(names))}.")


def needs_of(
    call: Call, given: dict[str, Array], checks: Collection[Check], used: Collection[str]
) -> dict[Check, set[str]]:
    """The inputs of each check, without the checks that cannot be made or concern nothing used."""
    context, found = call.context, {}
    for check in checks:
        rehearsal = Rehearsal()
        try:
            with np.errstate(all="ignore"), suppress(InputError):  # its turn will come
                check.function(call.method.inputs(given, context, rehearsal))
        except MissingInput:
            continue
        needs = rehearsal.names & set(given)
        if (needs - PLACES) & set(used) or (needs - PLACES and check.offers):
            found[check] = needs
    return found
