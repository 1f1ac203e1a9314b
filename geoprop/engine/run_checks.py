"""Running checks on the real values: at once if they are at hand, or else in each task."""

import math
import sys
import threading
import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import xarray as xr
from dask.base import tokenize

from geoprop.chunks import is_lazy
from geoprop.compat import running_clients
from geoprop.engine.call import Call
from geoprop.engine.declaration import LEFT_OUT, Check, Context, Inputs
from geoprop.engine.dry_run import PLACES
from geoprop.engine.layout import Layout, aligned
from geoprop.errors import InputError, warn
from geoprop.numerics import Array, Mask
from geoprop.remarks import Remark

TOPIC = "geoprop-remarks"

Findings = Mapping[str, str]  # a sentence for each check that found something


class LateRemarks:
    """What the checks find while a lazy result is computed, which is said to the caller once.

    On a worker of a cluster, it only passes the findings on.
    """

    _open: ClassVar["weakref.WeakValueDictionary[str, LateRemarks]"] = weakref.WeakValueDictionary()
    _listening: ClassVar["weakref.WeakSet[Any]"] = weakref.WeakSet()

    def __init__(self, token: str) -> None:
        self.token = token
        self.confirm: Callable[[Findings], Findings] | None = None
        self.found: dict[str, str] = {}
        self.settled: set[str] = set()
        self.lock = threading.RLock()

    @classmethod
    def open(cls, token: str, confirm: Callable[[Findings], Findings]) -> "LateRemarks":
        """Return the one for a `token`, which equal calls share.

        `confirm` judges what one chunk found.
        """
        remarks = cls._open.setdefault(token, cls(token))
        remarks.confirm, remarks.settled = confirm, set()
        return remarks

    @classmethod
    def restore(cls, token: str) -> "LateRemarks":
        return cls._open.get(token) or cls(token)

    def __reduce__(self) -> tuple[Any, ...]:
        # This may be on its way to a cluster that did not exist when the call was made.
        for client in running_clients() if self.confirm else ():
            if client not in self._listening:
                self._listening.add(client)
                client.subscribe_topic(TOPIC, from_worker)
        return LateRemarks.restore, (self.token,)

    def __deepcopy__(self, _: Any) -> "LateRemarks":
        return self

    @property
    def text(self) -> str:
        return " ".join(sentence for _, sentence in sorted(self.found.items()))

    def report(self, findings: Findings) -> None:
        if findings and (self.confirm or not self.pass_on(findings)):
            self.receive(findings)

    def pass_on(self, findings: Findings) -> bool:
        try:
            worker = sys.modules["distributed"].get_worker()
        except (KeyError, ValueError):
            return False
        # The event goes ahead of the task's result, so the caller is warned before they have that.
        worker.log_event(TOPIC, {"token": self.token, "findings": dict(findings)})
        return True

    def receive(self, findings: Findings) -> None:
        with self.lock:
            news = {key: text for key, text in findings.items() if key not in self.settled}
            if not news:
                return
            verdicts = self.confirm(news) if self.confirm else news
            sentences = {k: text for k, text in verdicts.items() if k not in self.settled}
            self.found |= sentences
            self.settled |= {*news, *sentences}
            if sentences:
                warn(" ".join(sentences.values()))


def from_worker(event: tuple[float, Mapping[str, Any]]) -> None:
    remarks = LateRemarks.restore(event[1]["token"])
    if remarks.confirm:  # or else it is for another client of the cluster
        try:
            remarks.receive(event[1]["findings"])
        except InputError as error:  # nothing can be raised to the caller from this thread
            remarks.settled |= set(event[1]["findings"])
            remarks.found["error"] = str(error)
            warn(str(error))


AT_ONCE = 2**20  # values; up to this many are checked in the call, and stand for a whole field


@dataclass(frozen=True)
class TaskChecks:
    """The checks that each task makes on its own cells."""

    checks: tuple[Check, ...]
    needs: tuple[str, ...]
    remarks: LateRemarks

    def run(self, inputs: Inputs) -> None:
        found: dict[str, str] = {}
        for check in self.checks:
            try:
                if sentence := check.function(inputs):
                    found.setdefault(check.name, sentence)
            except InputError as error:
                if not check.of_whole:
                    raise
                found[check.name] = str(error)
        self.remarks.report(found)


class CheckRunner:
    """Runs the checks of one call."""

    def __init__(self, call: Call, layout: Layout, needs: Mapping[Check, set[str]]) -> None:
        self.inputs, self.layout, self.needs = call.method.inputs, layout, needs
        self.context: Context = call.context
        self.mask = call.places.mask if call.places else None
        self.originals = {name: a.variable for name, a in call.arrays.items() if not is_lazy(a)}
        self.later: list[Check] = []
        self.loaded: dict[str, xr.Variable] = {}  # what `now` has had to interpolate, in full

    def now(self) -> list[Remark]:
        """Return the remarks of the checks whose values are in memory.

        The rest go to `for_tasks`.
        """
        sentences: dict[str, str] = {}
        for check, needs in self.needs.items():
            in_memory = needs - PLACES <= set(self.originals)
            if check.name in sentences or (in_memory and self.is_clear_at_source(check)):
                continue
            if not in_memory or not self.is_small(check):
                self.later.append(check)
            elif sentence := self.run(check, self.loaded):
                sentences[check.name] = sentence
        self.later = [check for check in self.later if check.name not in sentences]
        return [Remark(sentence) for sentence in sentences.values()]

    def is_clear_at_source(self, check: Check) -> bool:
        """Return whether a field is in range before interpolation, and so after it too."""
        if not check.of_range or len(self.needs[check]) != 1:
            return False
        [name] = self.needs[check]
        try:
            return not self.apply(check, {name: self.originals[name].values[None]}, True)
        except InputError:
            return False

    def sizes(self, check: Check) -> dict[str, int]:
        variables = [self.layout.variables[name] for name in self.needs[check]]
        return {str(dim): size for variable in variables for dim, size in variable.sizes.items()}

    def is_small(self, check: Check) -> bool:
        return math.prod(self.sizes(check).values()) * check.weight <= AT_ONCE

    def run(self, check: Check, loaded: dict[str, xr.Variable]) -> str | None:
        """Return what a check finds in every cell, or in an even sample if there are many."""
        sizes, picks = self.sizes(check), {}
        dims = [dim for dim in self.layout.sizes if dim in sizes]
        if not self.is_small(check):
            across = int(2 ** (14 / max(len(self.layout.place_dims), 1)))
            counts = {dim: across if dim in self.layout.place_dims else 4 for dim in dims}
            picks = {
                d: np.unique(np.linspace(0, sizes[d] - 1, n).astype(int)) for d, n in counts.items()
            }

        def values(variable: xr.Variable) -> xr.Variable:
            picked = variable.isel(picks, missing_dims="ignore") if picks else variable
            return picked.compute(scheduler="synchronous") if is_lazy(picked) else picked

        for name in self.needs[check] - set(loaded):
            loaded[name] = values(self.layout.variables[name])
        given = {name: aligned(loaded[name], dims)[None] for name in self.needs[check]}
        masked = self.mask is not None and set(self.mask.dims) <= set(dims)
        try:
            sentence = self.apply(check, given, True)
            if not masked or not (sentence or check.of_whole):
                return sentence
        except InputError:
            if not masked:
                raise
        assert self.mask is not None  # only now is it worth computing
        return self.apply(check, given, aligned(values(self.mask), dims)[None])

    def apply(self, check: Check, given: dict[str, Array], wanted: Mask | bool) -> str | None:
        others = dict.fromkeys(self.layout.variables, LEFT_OUT)
        with np.errstate(all="ignore"):
            return check.function(self.inputs(others | given, self.context, wanted=wanted))

    def for_tasks(self) -> TaskChecks | None:
        """Return the checks that are left for the tasks, if there are any."""
        if not self.later:
            return None
        needs = tuple(sorted({name for check in self.later for name in self.needs[check]}))
        arrays = [self.layout.variables[name].data for name in needs]
        token = tokenize(self.later, self.context, arrays, self.mask)
        return TaskChecks(tuple(self.later), needs, LateRemarks.open(token, self.confirm))

    def confirm(self, findings: Findings) -> Findings:
        """Return the sentences to say, in words that do not depend on which chunk came first."""
        verdicts: dict[str, str] = {}
        loaded: dict[str, xr.Variable] = {}
        for check in self.later:
            small = self.is_small(check)
            sentence = findings.get(check.name)
            if check.name not in verdicts and ((sentence and check.of_whole) or small):
                try:
                    sentence = self.run(check, loaded if small else {})
                except InputError as error:
                    if small:
                        raise
                    sentence = str(error)
                except Exception:  # the field is held by a cluster, so one chunk's word must do
                    pass
            if sentence:
                verdicts.setdefault(check.name, sentence)
        return verdicts
