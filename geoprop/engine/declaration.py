"""A method's declaration, and the inputs that its kernel sees for one block of cells."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Generic, Literal, Self, TypeVar, cast

import numpy as np

from geoprop.editions import EDITIONS, EditionData
from geoprop.numerics import Array, Mask
from geoprop.parameters.kinds import Interval, Parameter
from geoprop.parameters.vocabulary import rivals_of
from geoprop.remarks import Remark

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


class DryRun:
    """What a kernel asked for when it was run on one blank cell, before any computing."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self.recommendations: set[str] = set()
        self.scopes: list[Scope] = []
        self.remarks: list[Remark] = []
        self.reads_user_maps = False


class MissingInput(Exception):
    def __init__(self, name: str) -> None:
        self.chain = [name]  # and then each input that was to be derived from it


class KernelError(RuntimeError):
    """A fault in a method's own code, and not in what its caller gave."""


# Stands for an input that the caller gave, but which the kernel did not read in its dry run
LEFT_OUT: Array = np.full(1, np.nan)


class fallback(Generic[T]):
    """An input that is worked out, once, unless the caller has given it."""

    def __init__(self, derive: Callable[[Any], T], finish: Finish | None = None) -> None:
        self.derive, self.finish, self.name = derive, finish, derive.__name__

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @staticmethod
    def then(finish: Finish) -> Callable[[Callable[[Any], Array]], "fallback[Array]"]:
        """Return a fallback whose value, given or derived, passes through `finish`."""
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

    def __init__(
        self,
        given: Mapping[str, Array],
        context: Context,
        dry_run: DryRun | None = None,
        wanted: Mask | bool = True,
    ) -> None:
        self.wanted = wanted
        self.given, self.context, self.dry_run = given, context, dry_run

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
                f"The kernel reads {name} now, but did not in its dry run. Which inputs it "
                "reads must not depend on values that vary from cell to cell."
            )
        values = self.given[name]
        return values.astype(float) if values.dtype == np.float32 else values

    @property
    def edition(self) -> EditionData:
        return EDITIONS[self.context.edition]

    def cite(self, recommendation: str) -> None:
        if self.dry_run:
            self.dry_run.recommendations.add(recommendation)

    def enter(self, scope: "Scope") -> None:
        if self.dry_run and scope not in self.dry_run.scopes:
            self.dry_run.scopes.append(scope)
        for reference in scope.references:
            self.cite(reference.split()[0])

    def note(self, name: str) -> None:
        if self.dry_run:
            self.dry_run.names.add(name)

    def remark(self, text: str, *about: str) -> None:
        """Add to the call's one ValidityWarning. What depends on values needs a `Check`."""
        if self.dry_run:
            self.dry_run.remarks.append(Remark(text, about))

    def as_given(self, name: str) -> Array:
        """Return an input as it was given: not filled in, carried to the station or masked."""
        if name not in self.given:
            raise MissingInput(name)
        self.note(name)
        return Inputs.own(self, name)

    def example(self, found: Mask, *values: Array) -> list[float] | None:
        """Return each of `values` in the first wanted cell where a check has `found` a fault."""
        found, *spread = np.broadcast_arrays(found & self.wanted, *values)
        return [float(one.flat[found.argmax()]) for one in spread] if found.any() else None

    def among_wanted(self, *values: Array) -> list[Array]:
        """Return each of `values` in the cells that are wanted and have all of them."""
        wanted, *spread = np.broadcast_arrays(self.wanted, *values)
        known = wanted & ~np.isnan(sum(spread))
        return [one[known] for one in spread]

    def has(self, *names: str) -> bool:
        """Return whether the caller gave any of these."""
        return any(name in self.given or name in self.context.settings for name in names)

    def lacks(self, name: str) -> bool:
        """Return whether an input was not given, or is blank for some site."""
        return not self.has(name) or name in self.context.with_gaps

    def gave(self, name: str) -> Mask | bool:
        """Return the cells for which the caller gave an input. A site's blank is not given."""
        if name not in self.context.with_gaps or name not in self.given:
            return self.has(name)
        return ~np.isnan(self.as_given(name))

    def chose(self, *names: str) -> bool:
        """Return whether the caller gave any of these, where a default does not count."""
        return self.has(*(name for name in names if name not in self.context.defaulted))

    def setting(self, name: str) -> Any:
        if name not in self.context.settings:
            raise MissingInput(name)
        self.note(name)
        return self.context.settings[name]

    def derived(self, given: Mapping[str, Array]) -> Self:
        """Return other inputs in the same call. Without a place, their blanks are not filled."""
        placeless = self.context.with_gaps and "lat" in self.given and "lat" not in given
        context = replace(self.context, with_gaps=()) if placeless else self.context
        return type(self)(given, context, self.dry_run, self.wanted)

    def take(self, cells: Mask) -> Self:
        """Return the inputs of some cells, in a flat list."""
        return self.derived({name: select(values, cells) for name, values in self.given.items()})

    def undefined(self) -> Mask | bool:
        """Return the cells that are NaN in every output, besides those with a NaN input."""
        return False


def select(values: Array, cells: Mask) -> Array:
    """Return the values of some cells, in a flat list.

    An input that varies along an axis that `cells` lacks played no part in picking them, and is
    left out.
    """
    if values is LEFT_OUT or values.size == 1:
        return values if values is LEFT_OUT else values.ravel()
    is_idle = any(n > 1 == m for n, m in zip(values.shape[::-1], cells.shape[::-1], strict=False))
    return LEFT_OUT if is_idle else np.broadcast_to(values, cells.shape)[cells]


Results = Mapping[str, Any]
Kernel = Callable[[Any], Results]
Part = TypeVar("Part", bound=Callable[..., Any])

# For cells that are not independent: from all of a kernel's results, further ones with other axes.
# It may add to the call's remarks, and return marks as a kernel does.
Sequel = Callable[..., Any]  # (call, layout, results) -> (layout, results)

REQUIRED: Any = object()


@dataclass(frozen=True)
class Output:
    name: str
    units: str
    long_name: str
    comment: str = ""  # says what NaN means, where there is more to it than the usual
    flags: tuple[str, ...] = ()  # the meanings of 0, 1, 2, ...
    better: Literal["lower", "higher"] = "lower"
    precise: bool = False  # float32 would lose what matters
    reworks_input: bool = False  # a parameter has its name, but not its value
    # From the settings: the best and the worst value, at and beyond which it is only a bound
    bounds: Callable[[Mapping[str, Any]], tuple[float, float]] | None = None
    # If its values cannot tell its bounds: the flag that does. Or the kernel returns its marks,
    # under its name with "_bound" added.
    bound_flag: str = ""
    independent_of: tuple[str, ...] = ()  # parameters that would mislead in its caption
    percentile: Literal["", "exceeded", "met", "none"] = ""  # see `Meaning`
    role: str = ""  # with one, it is a coordinate of the other results: see `geoprop.companions`


def flag(name: str, long_name: str, *meanings: str) -> Output:
    return Output(name, "1", long_name, flags=meanings)


def with_comment(comment: str, *outputs: Output) -> list[Output]:
    return [replace(output, comment=comment) for output in outputs]


def steady(*outputs: Output) -> list[Output]:
    """Return these outputs, declared to be the same for every percentage of time and period."""
    return [replace(output, independent_of=("exceedance", "period")) for output in outputs]


def at_exceedance(*outputs: Output) -> list[Output]:
    """Return these outputs, declared to be computed at an exceedance but not exceeded then."""
    return [replace(output, percentile="none") for output in outputs]


@dataclass(frozen=True)
class Range:
    """What the Recommendation states for a parameter. A value outside it draws a warning."""

    name: str
    stated: Interval
    when: Mapping[str, Any] = field(default_factory=dict)  # the versions or settings it holds for
    convert: Callable[[Array, Mapping[str, Any]], Array] | None = None  # applied to the value first
    fatal: bool = False  # an error instead, since there is nothing to compute with

    def holds(self, conditions: Mapping[str, Any]) -> bool:
        """Return whether it applies under these conditions. A tuple in `when` allows each entry."""
        return all(
            conditions.get(key) in (wanted if isinstance(wanted, tuple) else (wanted,))
            for key, wanted in self.when.items()
        )


def stated(name: str, low: float, high: float, **when: Any) -> Range:
    return Range(name, Interval(low, high), when)


@dataclass(frozen=True, eq=False)
class Check:
    """Looks at real values. It returns a sentence to warn with, or raises an InputError.

    It must read its inputs before it branches on their values, as a kernel must.
    """

    name: str  # of the checks that share one, the first to find something speaks
    function: Callable[[Any], str | None]
    of_whole: bool = False  # it holds of a whole field, so one chunk can only raise a suspicion
    of_range: bool = False  # it finds nothing between values in which it finds nothing
    of_map: str = ""  # it is made only if the method reads this Recommendation's map
    offers: str = ""  # the parameter that it advises; it is made in just the methods that have it
    weight: int = 1  # the length of an axis that it adds to its arrays


def check(
    function: Callable[[Any], str | None], of_whole: bool = False, **conditions: Any
) -> Check:
    return Check(function.__name__, function, of_whole, **conditions)


@dataclass(frozen=True)
class Scope:
    """Where a calculation comes from, and where it holds.

    As a decorator of part of a kernel, it passes to every method that calls that part.
    """

    references: Sequence[str]  # a Recommendation, and optionally the place in it
    ranges: Sequence[Range] = ()
    lowest_elevation: float | None = None
    checks: Sequence[Check] = ()

    def __call__(self, part: Part) -> Part:
        @functools.wraps(part)
        def within_scope(x: Inputs, *arguments: Any, **options: Any) -> Any:
            x.enter(self)
            return part(x, *arguments, **options)

        return cast(Part, within_scope)


@dataclass(frozen=True)
class Echo:
    """An input that is reported beside the results when it was derived from `trigger`."""

    trigger: str
    kernel: Kernel
    output: Output


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    description: str
    kernel: Kernel
    inputs: type[Inputs]
    parameters: Mapping[str, Parameter]
    defaults: Mapping[str, Any]  # REQUIRED, None or a value
    outputs: tuple[Output, ...]
    scope: Scope
    edition: str  # the default
    closing: str = ""  # the sections that end its help, from "Examples" on
    ordered: tuple[tuple[str, str], ...] = ()  # pairs whose first must be below their second
    echoes: tuple[Echo, ...] = ()
    weight: int = 1  # the length of an axis that the kernel adds to its arrays
    is_ledger: bool = False  # its other results lead, line by line, to the first
    sequel: Sequel | None = None
    shared_checks: tuple[Check, ...] = ()  # made in every method that uses their inputs
    # The optional parameters of a typical call, or other values for any; `...` is its usual one
    typical: Mapping[str, Any] = field(default_factory=dict)
    subject: str = ""  # the folder that declares it
    added: tuple[str, ...] = ()  # since its release, so a site's column gives them only if mapped

    def on(self, x: Inputs) -> Results:
        """Return the results to a method that is built on this one, and takes over its scope."""
        return self.scope(self.kernel)(x)

    @property
    def typical_arguments(self) -> dict[str, Any]:
        """Return the arguments of an ordinary call. One with no typical value is None."""
        wanted = {name: ... for name, default in self.defaults.items() if default is REQUIRED}
        if self.defaults.get("elevation", REQUIRED) is None and not {*self.typical} & {
            *rivals_of("elevation")
        }:
            wanted["elevation"] = ...
        return {
            name: getattr(self.parameters[name], "typical", None) if value is ... else value
            for name, value in (wanted | dict(self.typical)).items()
            if value is not None
        }

    @property
    def summary(self) -> str:
        return self.description.split("\n")[0]
