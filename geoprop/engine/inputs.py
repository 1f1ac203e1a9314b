"""What a kernel sees: one block of its inputs, with those not given worked out on demand."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

import numpy as np

from geoprop.editions import EDITIONS, EditionData
from geoprop.numerics import Array, Mask

if TYPE_CHECKING:
    from geoprop.engine.declaration import Check, Scope

T = TypeVar("T")
Finish = Callable[[Any, Array], Array]


@dataclass(frozen=True)
class Context:
    """What is the same in every block."""

    edition: str
    settings: Mapping[str, Any]
    lowest_elevation: float | None
    with_gaps: tuple[str, ...]  # site columns whose blanks are to be filled
    defaulted: tuple[str, ...] = ()  # inputs that have their default, since none was given


class Rehearsal:
    """Notes what a kernel asks for when it is run on one cell, before any computing."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.recommendations: set[str] = set()
        self.scopes: list[Scope] = []
        self.cautions: list[str] = []
        self.reads_user_maps = False


class MissingInput(Exception):
    def __init__(self, name: str) -> None:
        self.chain = [name]  # and then each input that was to be derived from it


class KernelError(RuntimeError):
    """A fault in a method's own code, and not in what its caller gave."""


# Stands for an input that the caller gave, but which the kernel did not read in its rehearsal
LEFT_OUT: Array = np.full(1, np.nan)


class fallback(Generic[T]):
    """An input that is worked out, once, unless the caller has given it."""

    def __init__(self, derive: Callable[[Any], T], finish: Finish | None = None) -> None:
        self.derive, self.finish, self.name = derive, finish, derive.__name__

    @staticmethod
    def then(finish: Finish) -> Callable[[Callable[[Any], Array]], "fallback[Array]"]:
        """A fallback whose value, given or derived, passes through `finish`."""
        return lambda derive: fallback(derive, finish)

    def __get__(self, inputs: "Inputs | None", owner: type) -> T:
        if inputs is None:
            return self  # type: ignore[return-value]
        inputs.note(self.name)
        value: Any = inputs.own(self.name) if self.name in inputs.given else None
        try:
            if value is None:
                value = self.derive(inputs)
            elif self.name in inputs.context.with_gaps:
                value = np.where(np.isnan(value), np.asarray(self.derive(inputs)), value)
        except MissingInput as missing:
            missing.chain.append(self.name)
            raise
        value = self.finish(inputs, value) if self.finish else value
        vars(inputs)[self.name] = value
        return value


class Inputs:
    """Arrays that broadcast against each other, as attributes named for their parameters."""

    FILLABLE: ClassVar[tuple[str, ...]] = ()  # inputs whose fallback can fill a site's blank
    CHECKS: ClassVar[tuple["Check", ...]] = ()  # for every method that uses their inputs

    def __init__(
        self,
        given: Mapping[str, Array],
        context: Context,
        rehearsal: Rehearsal | None = None,
        wanted: Mask | bool = True,
    ) -> None:
        self.wanted = wanted
        self.given, self.context, self.rehearsal = given, context, rehearsal

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_") or hasattr(type(self), name):
            # Python comes here after an AttributeError inside a fallback too. Let that one out.
            return object.__getattribute__(self, name)
        if name not in self.given:
            raise MissingInput(name)
        self.note(name)
        return self.own(name)

    def own(self, name: str) -> Array:
        if self.given[name] is LEFT_OUT:
            raise KernelError(
                f"The kernel reads {name} now, but did not in its rehearsal. Which inputs it "
                "reads must not depend on values that vary from cell to cell."
            )
        return self.given[name]

    @property
    def edition(self) -> EditionData:
        return EDITIONS[self.context.edition]

    def cite(self, recommendation: str) -> None:
        if self.rehearsal:
            self.rehearsal.recommendations.add(recommendation)

    def enter(self, scope: "Scope") -> None:
        if self.rehearsal and scope not in self.rehearsal.scopes:
            self.rehearsal.scopes.append(scope)
        for reference in scope.references:
            self.cite(reference.split()[0])

    def note(self, name: str) -> None:
        if self.rehearsal:
            self.rehearsal.names.add(name)

    def caution(self, message: str) -> None:
        """Add to the call's one ValidityWarning. What depends on values needs a `Check`."""
        if self.rehearsal and message not in self.rehearsal.cautions:
            self.rehearsal.cautions.append(message)

    def as_given(self, name: str) -> Array:
        """Before anything has been filled in, carried to the station or set to NaN."""
        if name not in self.given:
            raise MissingInput(name)
        self.note(name)
        return Inputs.own(self, name)

    def example(self, found: Mask, *values: Array) -> list[float] | None:
        """For a check: each of `values` in the first cell where it has `found` something."""
        found, *spread = np.broadcast_arrays(found & self.wanted, *values)
        return [float(one.flat[found.argmax()]) for one in spread] if found.any() else None

    def among_wanted(self, *values: Array) -> list[Array]:
        """For a check of a whole field: the cells that are asked for and have all these values."""
        wanted, *spread = np.broadcast_arrays(self.wanted, *values)
        known = wanted & ~np.isnan(sum(spread))
        return [one[known] for one in spread]

    def has(self, *names: str) -> bool:
        """Whether the caller gave any of these."""
        return any(name in self.given or name in self.context.settings for name in names)

    def chose(self, *names: str) -> bool:
        """As `has`, but a default does not count."""
        return self.has(*(name for name in names if name not in self.context.defaulted))

    def setting(self, name: str) -> Any:
        if name not in self.context.settings:
            raise MissingInput(name)
        self.note(name)
        return self.context.settings[name]

    def derived(self, given: Mapping[str, Array]) -> Self:
        """With no place there is no map to fill a blank from, so `given` must have none."""
        placeless = self.context.with_gaps and "lat" in self.given and "lat" not in given
        context = replace(self.context, with_gaps=()) if placeless else self.context
        return type(self)(given, context, self.rehearsal, self.wanted)

    def take(self, cells: Mask) -> Self:
        """The inputs of some cells, in a flat list."""
        return self.derived({name: select(values, cells) for name, values in self.given.items()})

    def undefined(self) -> Mask | bool:
        """Cells that are NaN in every output, besides those where an input is NaN."""
        return False


def select(values: Array, cells: Mask) -> Array:
    """What varies along an axis that `cells` lacks played no part in picking them."""
    if values is LEFT_OUT or values.size == 1:
        return values if values is LEFT_OUT else values.ravel()
    is_idle = any(n > 1 == m for n, m in zip(values.shape[::-1], cells.shape[::-1], strict=False))
    return LEFT_OUT if is_idle else np.broadcast_to(values, cells.shape)[cells]
