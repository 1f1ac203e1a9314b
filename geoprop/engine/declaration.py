"""A method's declaration: the one source of its function, command, checks and reference page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from geoprop.engine.inputs import Inputs
from geoprop.engine.parameters import Interval, Parameter
from geoprop.numerics import Array

Results = Mapping[str, Any]
Kernel = Callable[[Any], Results]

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


def flag(name: str, long_name: str, *meanings: str) -> Output:
    return Output(name, "1", long_name, flags=meanings)


def with_comment(comment: str, *outputs: Output) -> list[Output]:
    return [replace(output, comment=comment) for output in outputs]


@dataclass(frozen=True)
class Range:
    """What the Recommendation states for a parameter. A value outside it draws a warning."""

    name: str
    stated: Interval
    when: Mapping[str, Any] = field(default_factory=dict)  # the edition or settings it holds for
    convert: Callable[[Array, Mapping[str, Any]], Array] | None = None  # applied to the value first
    fatal: bool = False  # an error instead, since there is nothing to compute with


def stated(name: str, low: float, high: float, **when: Any) -> Range:
    return Range(name, Interval(low, high), when)


@dataclass(frozen=True)
class Echo:
    """An input that is reported beside the results when it was derived from `trigger`."""

    trigger: str
    kernel: Kernel
    output: Output


@dataclass(frozen=True)
class Method:
    name: str
    description: str
    kernel: Kernel
    inputs: type[Inputs]
    parameters: Mapping[str, Parameter]
    defaults: Mapping[str, Any]  # REQUIRED, None or a value
    outputs: tuple[Output, ...]
    references: tuple[str, ...]  # a Recommendation, and optionally the place in it
    ranges: tuple[Range, ...] = ()
    ordered: tuple[tuple[str, str], ...] = ()  # pairs whose first must be below their second
    lowest_elevation: float | None = None
    echoes: tuple[Echo, ...] = ()
    weight: int = 1  # the length of an axis that the kernel adds to its arrays

    @property
    def summary(self) -> str:
        return self.description.split("\n")[0]
