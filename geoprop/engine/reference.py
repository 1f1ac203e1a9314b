"""A declaration in words, for docstrings, the command line and the manual."""

import textwrap
from collections.abc import Iterator
from functools import cache

from geoprop.editions import EDITIONS, edition_names
from geoprop.engine.declaration import REQUIRED, Method, Output, Range
from geoprop.engine.provenance import references
from geoprop.parameters.kinds import Choice, Quantity
from geoprop.units import label


def parameter_row(method: Method, name: str) -> tuple[str, str, str]:
    """Return a parameter's units, default and description, as the reference shows them."""
    parameter, default = method.parameters[name], method.defaults[name]
    shown = "required" if default is REQUIRED else "" if default is None else f"default {default}"
    if isinstance(parameter, Choice):
        return (
            "",
            shown,
            f"{parameter.description} It is one of {', '.join(map(str, parameter.options))}.",
        )
    if not isinstance(parameter, Quantity):
        return "", shown, parameter.description
    sentences = [parameter.description, *range_sentences(method, parameter)]
    return shown_units(parameter.units), shown, " ".join(sentences)


def condition(when: tuple[str, object]) -> str:
    key, value = when
    values = " or ".join(map(str, value)) if isinstance(value, tuple) else value
    return f" in {key}-{values}" if key.startswith("P.") else f" if `{key}` is {values}"


def range_sentences(method: Method, parameter: Quantity) -> Iterator[str]:
    units = "degrees" if parameter.units == "degree" else parameter.units

    def described(limit: Range) -> str:
        return limit.stated.describe(units) + "".join(map(condition, limit.when.items()))

    limits = [limit for limit in method.scope.ranges if limit.name == parameter.name]
    if stated := [described(limit) for limit in limits if not limit.fatal]:
        yield f"The method is stated {', and '.join(stated)}."
        yield "Outside that range it is computed, with a warning."
    yield f"Values {parameter.possible.describe(units)} are accepted."
    yield from (f"It must be {described(limit)}." for limit in limits if limit.fatal)
    if parameter.name == "elevation" and method.scope.lowest_elevation is not None:
        yield f"The result is NaN below {method.scope.lowest_elevation:g} {units}."


def shown_units(units: str) -> str:
    return label(0, units)[2:]


def output_text(output: Output) -> str:
    meanings = ", ".join(f"{n} {text.replace('_', ' ')}" for n, text in enumerate(output.flags))
    name = output.long_name[0].upper() + output.long_name[1:]
    return f"{name}{': ' + meanings if meanings else ''}. {output.comment}".strip()


def citation(method: Method) -> str:
    """Return the default edition's references, and then the versions that differ in the others."""
    usual = references(method.scope, EDITIONS[method.edition])
    text = "; ".join(usual)
    for name, edition in EDITIONS.items():
        cited = references(method.scope, edition)
        if changed := [reference.split()[1] for reference in cited if reference not in usual]:
            text += f" (edition {name}: {', '.join(changed)})"
    return text


@cache
def filled(text: str) -> str:
    return textwrap.fill(text, 88, initial_indent="    ", subsequent_indent="    ")


def docstring(method: Method) -> str:
    def entry(name: str, notes: list[str], text: str) -> str:
        heading = f"{name} : {', '.join(filter(None, notes))}".removesuffix(" : ")
        return f"{heading}\n{filled(text)}"

    places = (
        "A grid, sites, or any xarray object with latitude and longitude. "
        "It may be left out if nothing comes from a map."
    )
    parameters = [entry("where", [], places)]
    for name in method.parameters:
        units, default, text = parameter_row(method, name)
        parameters.append(entry(name, [units, default], text))
    parameters.append(
        entry(
            "edition",
            [f"default {method.edition}"],
            f"The set of Recommendations to use: {edition_names()}.",
        )
    )
    results = [entry(o.name, [shown_units(o.units)], output_text(o)) for o in method.outputs]
    sections = {"Parameters": parameters, "Returns": results, "References": [citation(method)]}
    return "\n\n".join(
        [method.description]
        + [
            "\n".join([title, "-" * len(title), *lines])
            for title, lines in sections.items()
            if any(lines)
        ]
        + [method.closing]
    ).rstrip()
