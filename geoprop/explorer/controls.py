"""A method's parameters as controls, and what a page may send for each."""

import math
import re
from pathlib import Path
from typing import Any

from geoprop.engine.declaration import REQUIRED, Method
from geoprop.engine.reference import parameter_row
from geoprop.errors import InputError
from geoprop.explorer.window import is_number
from geoprop.parameters.kinds import Choice, Parameter, Quantity
from geoprop.parameters.vocabulary import rivals_of
from geoprop.plotting.titles import in_words, typeset


def usual_range(method: Method, own: Quantity) -> tuple[float, float]:
    """What the method states for a parameter, within what is possible."""
    low, high = own.possible.low, own.possible.high
    stated = [limit.stated for limit in method.scope.ranges if limit.name == own.name]
    if stated:
        low = max(low, min(one.low for one in stated))
        high = min(high, max(one.high for one in stated))
    if own.name.endswith("elevation"):
        low = max(low, method.scope.lowest_elevation or 0)
    return (high / 5000 if low == 0 and own.possible.open_low else low), high


def control(method: Method, name: str) -> dict[str, Any]:
    own, default = method.parameters[name], method.defaults[name]
    units, _, text = parameter_row(method, name)
    found = {
        "name": name,
        "title": in_words(name)[0].upper() + in_words(name)[1:],
        "units": typeset(f" {units}").strip(),
        "help": text.replace("`", ""),
        "required": default is REQUIRED,
        "default": None if default is REQUIRED or isinstance(default, dict) else default,
        "rivals": [rival for rival in rivals_of(name) if rival != name],
    }
    if isinstance(own, Choice):
        return found | {"kind": "choice", "options": own.options}
    if isinstance(own, Quantity):
        low, high = usual_range(method, own)
        span = [low, high] if math.isfinite(high - low) and low < high else None
        return found | {"kind": "number", "range": span, "whole": own.possible.whole}
    return found | {"kind": "text" if own.pattern else "file", "options": own.examples}


def is_allowed(own: Parameter, value: Any) -> bool:
    """One number, one choice or one short text of a known form, and so never a file or a list."""
    if isinstance(own, Quantity):
        return is_number(value)
    if isinstance(own, Choice):
        return isinstance(value, str | bool) and value in own.options
    is_short = isinstance(value, str) and len(value) <= 60
    return bool(own.pattern and is_short and re.fullmatch(own.pattern, value, re.ASCII))


def checked(own: Parameter, value: Any) -> Any:
    if is_allowed(own, value):
        return value
    if isinstance(own, Quantity):
        raise InputError(f"{own.name} must be one number.")
    if isinstance(own, Choice):
        raise InputError(f"{own.name} must be one of {', '.join(map(str, own.options))}.")
    like = f"must be like {' or '.join(own.examples)}, or else " if own.examples else "must "
    raise InputError(f"{own.name} {like}come from the recipe.")


def starting_value(own: Parameter, value: Any) -> Any:
    """A recipe's value as a page holds it: the first of a list, or a label for a file or table."""
    options = [value]
    if isinstance(value, list) and value:
        options = [", ".join(map(str, value)), str(value[0]), value[0]]
        options = options[-1:] if isinstance(own, Quantity) else options
    elif isinstance(value, dict) and "start" in value:
        options = [value["start"], str(value["start"])]
    for option in (one for one in (*options, str(value)) if is_allowed(own, one)):
        return option
    source = value.get("file", value.get("from", "table")) if isinstance(value, dict) else value
    return {"recipe": Path(str(source)).name[:60]}
