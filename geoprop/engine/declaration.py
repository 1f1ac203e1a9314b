"""A method's declaration: the one source of its function, command, checks and reference page."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast

from geoprop.engine.inputs import Inputs
from geoprop.engine.parameters import Interval, Parameter
from geoprop.numerics import Array

if TYPE_CHECKING:
    from xarray import Variable

    from geoprop.engine.arguments import Call
    from geoprop.engine.layout import Layout

Results = Mapping[str, Any]
Kernel = Callable[[Any], Results]
Part = TypeVar("Part", bound=Callable[..., Any])

# For cells that are not independent: from all of a kernel's results, further ones with a new axis
Sequel = Callable[["Call", "Layout", dict[str, "Variable"]], tuple["Layout", dict[str, "Variable"]]]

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


def flag(name: str, long_name: str, *meanings: str) -> Output:
    return Output(name, "1", long_name, flags=meanings)


def with_comment(comment: str, *outputs: Output) -> list[Output]:
    return [replace(output, comment=comment) for output in outputs]


def steady(*outputs: Output) -> list[Output]:
    """These outputs, as the same for every percentage of time and every period."""
    return [replace(output, independent_of=("exceedance", "period")) for output in outputs]


def at_exceedance(*outputs: Output) -> list[Output]:
    """These outputs, as computed for an exceedance without being what is exceeded."""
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
        """A tuple in `when` stands for any of its entries."""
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

    def on(self, x: Inputs) -> Results:
        """The results, for a method that is built on this one and so takes over its scope."""
        return self.scope(self.kernel)(x)

    @property
    def summary(self) -> str:
        return self.description.split("\n")[0]
