"""The decorator that declares a method, and the list of those declared."""

import dis
import functools
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, ParamSpec, get_args, get_origin, get_type_hints

import xarray as xr

from geoprop.editions import DEFAULT_EDITION, FINE_LEVELS, LEVELS, find_edition
from geoprop.engine.declaration import (
    REQUIRED,
    Check,
    Echo,
    Method,
    Output,
    Range,
    Results,
    Scope,
    Sequel,
)
from geoprop.engine.evaluate import evaluate
from geoprop.engine.reference import docstring
from geoprop.errors import InputError, suggestion
from geoprop.itu import p841
from geoprop.methods.link import Link
from geoprop.methods.weather_checks import OF_ANY_LINK
from geoprop.numerics import Array
from geoprop.parameters.kinds import Interval, Parameter
from geoprop.parameters.vocabulary import VOCABULARY

P = ParamSpec("P")

METHODS: dict[str, Method] = {}

ELEVATION = Output("elevation", "degree", "free-space elevation", better="higher")


def satellite_elevation(x: Link) -> Results:
    return {"elevation": x.line_of_sight.elevation}


def method(
    kernel: Callable[[Link], Results],
    *,
    outputs: Sequence[Output],
    references: Sequence[str],
    ranges: Sequence[Range] = (),
    parameters: Sequence[Parameter] = (),
    ordered: Sequence[tuple[str, str]] = (),
    lowest_elevation: float | None = None,
    weight: int = 1,
    checks: Sequence[Check] = (),
    is_ledger: bool = False,
    sequel: Sequel | None = None,
) -> Callable[[Callable[P, xr.Dataset]], Callable[P, xr.Dataset]]:
    """Make a method of a signature and a docstring; the engine supplies the body.

    Each keyword parameter takes its units and checks from the vocabulary, or from `parameters`.
    """

    def declare(function: Callable[P, xr.Dataset]) -> Callable[P, xr.Dataset]:
        if has_body(function):
            raise TypeError(
                f"The body of {function.__name__} would never run. Put it in the kernel."
            )
        signature = with_groups_spelled_out(inspect.signature(function))
        edition = signature.parameters.get("edition")
        default = (
            DEFAULT_EDITION if not edition or edition.default is edition.empty else edition.default
        )
        description, *closing = re.split(r"\n\n(?=Examples\n)", inspect.getdoc(function) or "")
        known = VOCABULARY | {parameter.name: parameter for parameter in parameters}
        defaults = {
            name: REQUIRED if parameter.default is parameter.empty else parameter.default
            for name, parameter in signature.parameters.items()
            if name not in ("where", "edition")
        }
        echo = Echo("satellite_longitude", satellite_elevation, ELEVATION)
        declared = METHODS[function.__name__] = Method(
            name=function.__name__,
            description=description,
            closing="".join(closing),
            edition=find_edition(default).name,
            kernel=kernel,
            inputs=Link,
            parameters={name: known[name] for name in defaults},
            defaults=defaults,
            outputs=tuple(outputs),
            scope=Scope(tuple(references), tuple(ranges), lowest_elevation, tuple(checks)),
            ordered=tuple(ordered),
            echoes=(echo,) if "elevation" in defaults else (),
            weight=weight,
            is_ledger=is_ledger,
            sequel=sequel,
            shared_checks=OF_ANY_LINK,
        )

        def call(
            where: Any = None, *, edition: Any = declared.edition, **arguments: Any
        ) -> xr.Dataset:
            return evaluate(declared, where, edition, arguments)

        public: Any = functools.wraps(function)(call)
        public.__doc__ = docstring(declared)
        public.__signature__ = without_annotations(signature)
        return public

    return declare


def with_groups_spelled_out(signature: inspect.Signature) -> inspect.Signature:
    """`**group: Unpack[Group]` stands for the keys of that TypedDict, before `edition`.

    A key's default is None, unless it is `Annotated` with another.
    """
    *own, last = signature.parameters.values()
    if last.kind is not last.VAR_KEYWORD:
        return signature
    [group] = get_args(last.annotation)
    shared = [
        inspect.Parameter(
            name,
            last.KEYWORD_ONLY,
            default=get_args(hint)[1] if get_origin(hint) is Annotated else None,
        )
        for name, hint in get_type_hints(group, include_extras=True).items()
    ]
    return signature.replace(parameters=[*own[:-1], *shared, own[-1]])


def has_body(function: Callable[..., Any]) -> bool:
    """Whether it does anything but return None."""
    return any(
        step.opname not in ("RESUME", "NOP", "RETURN_VALUE")
        and not (step.opname.endswith("_CONST") and step.argval is None)
        for step in dis.get_instructions(function)
    )


def without_annotations(signature: inspect.Signature) -> inspect.Signature:
    """For `help`, which would spell out the whole of `Values` for each parameter."""
    plain = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    return inspect.Signature(plain)


def find_method(name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"There is no method {name!r}. {suggestion(name, METHODS)}")
    return METHODS[name]


def as_annual(exceedance: Array, settings: Mapping[str, Any]) -> Array:
    return p841.annual(exceedance) if settings.get("period") == "worst_month" else exceedance


def annual_range(low: float, high: float, **when: Any) -> Range:
    """A stated range of percentages of the year, whichever period the caller's refer to."""
    return Range("exceedance", Interval(low, high), when, as_annual)


BEFORE_2023 = ("2015", "2019")
ONLY_2023 = "Only in edition 2023."
MAP_LEVELS = [
    annual_range(LEVELS[0], LEVELS[-1], edition=BEFORE_2023),
    annual_range(FINE_LEVELS[0], FINE_LEVELS[-1], edition="2023"),
]
