"""The decorator that declares a method, and the list of those declared."""

import dis
import functools
import inspect
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import (
    Annotated,
    Any,
    Required,
    Unpack,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

import xarray as xr

from geoprop.editions import DEFAULT_EDITION, FINE_LEVELS, LEVELS, find_edition
from geoprop.engine.arguments import misplaced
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
from geoprop.engine.places import is_pair
from geoprop.engine.reference import docstring
from geoprop.errors import InputError, suggestion
from geoprop.itu import p841
from geoprop.marks import with_marks_apart
from geoprop.methods.link import Link
from geoprop.methods.weather_checks import OF_ANY_LINK
from geoprop.numerics import Array
from geoprop.parameters.kinds import Interval, Parameter
from geoprop.parameters.vocabulary import VOCABULARY

Function = Callable[..., xr.Dataset]
KEYWORD = inspect.Parameter.KEYWORD_ONLY

METHODS: dict[str, Method] = {}
FUNCTIONS: dict[str, Function] = {}  # what users call, as `geoprop.<name>`

ELEVATION = Output("elevation", "degree", "free-space elevation", better="higher")


def satellite_elevation(x: Link) -> Results:
    return {"elevation": x.line_of_sight.elevation}


def attributes(names: Sequence[str], x: Link) -> Results:
    return {name: getattr(x, name) for name in names}


def method(
    kernel: Callable[[Link], Results] | None = None,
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
    typical: Mapping[str, Any] | None = None,
    added: Sequence[str] = (),
) -> Callable[[Function], Function]:
    """Make a method of a signature and a docstring; the engine supplies the body.

    The method takes `where` and `edition` too, whether or not the signature names them.
    Each keyword parameter takes its units and checks from the vocabulary, or from `parameters`.
    With no `kernel`, each output is the attribute of `Link` that has its name.
    The live map opens on the `typical` values, and on those of the required parameters.
    """

    def declare(function: Function) -> Function:
        if has_body(function):
            raise TypeError(
                f"The body of {function.__name__} would never run. Put it in the kernel."
            )
        edition = inspect.signature(function).parameters.get("edition")
        default = (
            DEFAULT_EDITION if not edition or edition.default is edition.empty else edition.default
        )
        description, *closing = re.split(r"\n\n(?=Examples\n)", inspect.getdoc(function) or "")
        known = VOCABULARY | {parameter.name: parameter for parameter in parameters}
        keywords = keywords_of(function)
        defaults = {k.name: REQUIRED if k.default is k.empty else k.default for k in keywords}
        echo = Echo("satellite_longitude", satellite_elevation, ELEVATION)
        declared = METHODS[function.__name__] = Method(
            name=function.__name__,
            description=description,
            closing="".join(closing),
            edition=find_edition(default).name,
            kernel=kernel or functools.partial(attributes, tuple(one.name for one in outputs)),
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
            typical=typical or {},
            subject=(function.__module__ or "").rpartition(".")[0].rpartition(".")[2],
            shared_checks=OF_ANY_LINK,
            added=tuple(added),
        )

        def call(
            where: Any = None, *more: Any, edition: Any = declared.edition, **arguments: Any
        ) -> xr.Dataset:
            if more and is_pair((where, more[0])):
                raise misplaced(declared, where, more[0])
            if more:
                raise TypeError(f"{declared.name} takes only where by position. Name the others.")
            return with_marks_apart(evaluate(declared, where, edition, arguments))

        public: Any = functools.wraps(function)(call)
        public.__doc__ = docstring(declared)
        public.__signature__ = public_signature(keywords, default)
        FUNCTIONS[declared.name] = public
        return public

    return declare


def keywords_of(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """Return a declaration's keywords but `where` and `edition`, with each group spelled out."""
    return [
        keyword
        for name, one in inspect.signature(function).parameters.items()
        if name not in ("where", "edition")
        for keyword in spelled_out(name, one.annotation, one.default)
    ]


def spelled_out(name: str, hint: Any, default: Any) -> Iterator[inspect.Parameter]:
    """Yield this keyword, or the keys of the group that is its type. See `link_keywords`."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated and default is None:
        yield from spelled_out(name, *arguments[:2])
    elif origin in (Required, Unpack):
        yield from spelled_out(name, arguments[0], inspect.Parameter.empty)
    elif is_typeddict(hint):
        for key, own in get_type_hints(hint, include_extras=True).items():
            yield from spelled_out(key, own, None)
    else:
        yield inspect.Parameter(name, KEYWORD, default=default, annotation=hint)


def has_body(function: Callable[..., Any]) -> bool:
    """Return whether a function does anything but return None."""
    return any(
        step.opname not in ("RESUME", "NOP", "RETURN_VALUE")
        and not (step.opname.endswith("_CONST") and step.argval is None)
        for step in dis.get_instructions(function)
    )


def public_signature(keywords: Sequence[inspect.Parameter], edition: Any) -> inspect.Signature:
    """Return what `help` shows. It has no types, since `Values` would be spelled out each time."""
    return inspect.Signature(
        [
            inspect.Parameter("where", inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None),
            *(one.replace(annotation=one.empty) for one in keywords),
            inspect.Parameter("edition", KEYWORD, default=edition),
        ]
    )


def find_method(name: object) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"There is no method {name!r}. {suggestion(name, METHODS)}")
    return METHODS[name]


def as_annual(exceedance: Array, settings: Mapping[str, Any]) -> Array:
    return p841.annual(exceedance) if settings.get("period") == "worst_month" else exceedance


def annual_range(low: float, high: float, **when: Any) -> Range:
    """Return a stated range of percentages of the year, which a worst month's is converted to."""
    return Range("exceedance", Interval(low, high), when, as_annual)


BEFORE_2023 = ("2015", "2019")
ONLY_2023 = "Only in edition 2023."
MAP_LEVELS = [
    annual_range(LEVELS[0], LEVELS[-1], edition=BEFORE_2023),
    annual_range(FINE_LEVELS[0], FINE_LEVELS[-1], edition="2023"),
]
