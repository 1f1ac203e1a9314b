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
from geoprop.remarks import hint_for

PLACES = {"lat", "lon"}
MOST_PLANS = 256

_plans: dict[Any, "CallPlan"] = {}


@dataclass(frozen=True)
class CallPlan:
    """What a call will do, whatever its values."""

    rehearsal: Rehearsal
    produced: list[str]
    needs: dict[Check, set[str]]  # the inputs of each check


def plan_of(call: Call) -> CallPlan:
    """The inputs and outputs of a call. Cached, since an optimiser repeats one with new numbers."""
    key = cache_key(call)
    if (plan := _plans.get(key)) is None:
        plan = new_plan(call, one_cell(call, blank=key is not None))
        if key:
            if len(_plans) >= MOST_PLANS:
                _plans.clear()
            _plans[key] = plan
    if key and plan.rehearsal.reads_user_maps:  # which may lack the layer for these values
        rehearse(call, call.method.kernel, one_cell(call))
    call.inherited = plan.rehearsal.scopes
    return plan


def new_plan(call: Call, given: dict[str, Array]) -> CallPlan:
    rehearsal, produced = rehearse(call, call.method.kernel, given)
    call.inherited = rehearsal.scopes
    checks = [one for one in checks_of(call) if one.of_map in ("", *rehearsal.recommendations)]
    return CallPlan(rehearsal, produced, needs_of(call, given, checks, rehearsal.names))


def cache_key(call: Call) -> Any:
    """What calls with the same plan have in common, or None for one with fields or tables."""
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
    """What a kernel reads, and the names of what it returns, from one cell with blank maps."""
    rehearsal = Rehearsal()
    try:
        with np.errstate(all="ignore"):
            return rehearsal, list(kernel(call.method.inputs(given, call.context, rehearsal)))
    except MissingInput as missing:
        error = missing_input_error(call.method, missing.chain)
        if not isinstance(error, InputError):
            raise error from missing
        raise InputError(f"{error}{hint_for(call.remarks, missing.chain)}") from None


def missing_input_error(method: Method, chain: list[str]) -> Exception:
    """The error for a missing input: the caller's if they could give it, and else the kernel's."""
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
