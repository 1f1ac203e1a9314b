"""Running a kernel and its checks on one blank cell, to learn what they need and give."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoprop.chunks import is_lazy
from geoprop.engine.call import Call
from geoprop.engine.checks import checks_of
from geoprop.engine.declaration import Check, DryRun, Kernel, KernelError, Method, MissingInput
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

    dry_run: DryRun
    produced: list[str]
    needs: dict[Check, set[str]]  # the inputs of each check


def plan_of(call: Call) -> CallPlan:
    """Return the inputs and outputs of a call.

    Cached, since an optimiser repeats one with new numbers.
    """
    key = cache_key(call)
    if (plan := _plans.get(key)) is None:
        plan = new_plan(call, one_cell(call, blank=key is not None))
        if key:
            if len(_plans) >= MOST_PLANS:
                _plans.clear()
            _plans[key] = plan
    if key and plan.dry_run.reads_user_maps:  # which may lack the layer for these values
        run_dry(call, call.method.kernel, one_cell(call))
    call.inherited = plan.dry_run.scopes
    return plan


def new_plan(call: Call, given: dict[str, Array]) -> CallPlan:
    dry_run, produced = run_dry(call, call.method.kernel, given)
    call.inherited = dry_run.scopes
    checks = [one for one in checks_of(call) if one.of_map in ("", *dry_run.recommendations)]
    return CallPlan(dry_run, produced, needs_of(call, given, checks, dry_run.names))


def cache_key(call: Call) -> Any:
    """Return what calls with the same plan share, or None for one with fields or tables."""
    if call.quantities or not all(isinstance(v, str | bool) for v in call.settings.values()):
        return None
    own = (call.method, call.edition, call.places is None, *call.arrays)
    return own, tuple(call.settings.items()), tuple(call.with_gaps), tuple(call.defaulted)


def one_cell(call: Call, blank: bool = False) -> dict[str, Array]:
    """Return the inputs for a dry run. Whatever varies is NaN there, or all if it is `blank`."""
    given = {
        name: array.to_numpy()[None]
        if not (blank or array.ndim or is_lazy(array))
        else np.full((1, array.sizes[LEVEL]) if LEVEL in array.dims else 1, np.nan)
        for name, array in call.arrays.items()
    }
    return given | {name: np.full(1, np.nan) for name in PLACES if call.places}


def run_dry(call: Call, kernel: Kernel, given: dict[str, Array]) -> tuple[DryRun, list[str]]:
    """Return what a kernel reads and the names of its results, from one cell with blank maps."""
    dry_run = DryRun()
    try:
        with np.errstate(all="ignore"):
            return dry_run, list(kernel(call.method.inputs(given, call.context, dry_run)))
    except MissingInput as missing:
        error = missing_input_error(call.method, missing.chain)
        if not isinstance(error, InputError):
            raise error from missing
        raise InputError(f"{error}{hint_for(call.remarks, missing.chain)}") from None


def missing_input_error(method: Method, chain: list[str]) -> Exception:
    """Return an InputError if the caller could give a missing input, or else a KernelError."""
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
    """Return the inputs of each check that can be made, and that concerns something used."""
    context, found = call.context, {}
    for check in checks:
        dry_run = DryRun()
        try:
            with np.errstate(all="ignore"), suppress(InputError):  # its turn will come
                check.function(call.method.inputs(given, context, dry_run))
        except MissingInput:
            continue
        needs = dry_run.names & set(given)
        if (needs - PLACES) & set(used) or (needs - PLACES and check.offers):
            found[check] = needs
    return found
