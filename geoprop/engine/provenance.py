"""What a result records about how it was made."""

import datetime as dt
import json
import os
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w
import xarray as xr

from geoprop.chunks import is_lazy
from geoprop.companions import HIDDEN
from geoprop.editions import EditionData
from geoprop.engine.call import Call
from geoprop.engine.declaration import Output, Scope
from geoprop.geometry.grid import definition_of
from geoprop.meaning import Meaning
from geoprop.parameters.kinds import Choice, Quantity, Special
from geoprop.readers.identity import checksum
from geoprop.readers.text import expanded, split_part
from geoprop.units import label

RECIPE_FORMAT = 1
NOT_STORED = {"not_stored": True}  # stands in a recipe for a Python object that it cannot hold
LONGEST_STORED_LIST = 100_000


def references(scope: Scope, edition: EditionData, consulted: Iterable[str] = ()) -> list[str]:
    """Return the method's own Recommendations, then those of the maps and defaults that it used."""
    own = [edition.successors.get(text, text).partition(" ") for text in scope.references]
    others = sorted(
        set(consulted) - {name for name, _, _ in own}, key=lambda name: (len(name), name)
    )
    cited = [*own, *((name, "", "") for name in others)]
    texts = (f"{edition.cite(name)} {place}".strip() for name, _, place in cited)
    texts = (f"ITU-R {text}" if re.match(r"[A-Z]+\.\d", text) else text for text in texts)
    return list(dict.fromkeys(texts))


def parameter_text(call: Call, used: Collection[str]) -> str:
    """Return the arguments that are no dimension, as in "frequency = 20 GHz; margin = per site"."""
    entries = {name: "per site" for name in call.from_columns if name in used}
    for name, value in call.given.items():
        parameter, array = call.method.parameters[name], call.origins.get(name)
        if name in call.defaulted and name not in used:
            continue
        if not isinstance(parameter, Quantity):
            if file := file_of(call, name):
                entries[name] = Path(value).name if isinstance(value, str) else file.name
            elif isinstance(parameter, Special) and parameter.describe:
                entries[name] = parameter.describe(plain(value))
            elif isinstance(value, str | bool | dt.date | np.datetime64):
                entries[name] = str(plain(value))
        elif name in used and array is not None and array.dims != (name,):
            source = array.encoding.get("source")
            varying = f"from {Path(source).name}" if source else "varies"
            entries[name] = (
                varying
                if array.ndim or is_lazy(array)
                else label(float(array.variable.values), parameter.units)
            )
    return "; ".join(f"{name} = {text}" for name, text in entries.items())


def file_of(call: Call, name: str) -> Path | None:
    """Return the file that an argument with a reader of its own names."""
    own = call.method.parameters[name]
    return own.file_in(call.given[name]) if isinstance(own, Special) else None


def is_file(value: Any) -> bool:
    if not isinstance(value, str | os.PathLike):
        return False
    file = expanded(split_part(value)[0])
    return bool(file.suffix or len(file.parts) > 1) and os.path.exists(file)  # noqa: PTH110


def plain(value: Any, names_file: bool = False) -> Any:
    """Return `value` as TOML can hold it, with any file's path made absolute."""
    if is_file(value) or (names_file and isinstance(value, str | os.PathLike)):
        return str(expanded(value).absolute())
    if isinstance(value, dt.date | np.datetime64):
        return pd.Timestamp(value).isoformat()
    if isinstance(value, dt.timedelta | np.timedelta64):
        return pd.Timedelta(value).total_seconds()
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, str | bool | int | float):
        return value
    if isinstance(value, dict):
        entries = {
            str(key): plain(entry, names_file) for key, entry in value.items() if entry is not None
        }
        return NOT_STORED if NOT_STORED in entries.values() else entries
    if type(value) is np.ndarray and value.ndim == 0:
        return plain(value[()])
    if isinstance(value, list | tuple | range | pd.Index | pd.Series) or type(value) is np.ndarray:
        items = (
            [plain(item) for item in value] if len(value) <= LONGEST_STORED_LIST else [NOT_STORED]
        )
        return NOT_STORED if NOT_STORED in items else items
    return NOT_STORED


def recipe_text(call: Call, used: Collection[str]) -> str:
    """Return the recipe that repeats a call.

    An idle default is left out: given, it could mean more.
    """
    recipe: dict[str, Any] = {"format": RECIPE_FORMAT, "edition": call.edition.name}
    if call.places and call.places.is_pair:
        recipe["where"] = {"place": [float(call.places.lat.values), float(call.places.lon.values)]}
    elif call.places:
        masked = {"masked": True} if call.places.mask is not None else {}
        recipe["where"] = definition_of(call.places.source) or {"stored": True, **masked}
    arguments = {
        name: plain(call.stored.get(name, value), file_of(call, name) is not None)
        for name, value in call.given.items()
        if name in used or name not in call.defaulted
    }
    return tomli_w.dumps(recipe | {"compute": [{"method": call.method.name, **arguments}]})


def sources(call: Call) -> list[str]:
    """Return the files that a call reads, which no output of it may overwrite."""
    read: list[xr.Dataset | xr.DataArray] = [*call.origins.values()]
    read += [call.places.source] if call.places else []
    read += [value for value in call.settings.values() if isinstance(value, xr.Dataset)]
    paths = [data.encoding.get("source") for data in read]
    paths += [path for data in read for path in data.encoding.get("sources") or ()]
    paths += [expanded(split_part(value)[0]) for value in call.given.values() if is_file(value)]
    paths += [file_of(call, name) for name in call.given] + call.sources
    return sorted({str(Path(path).absolute()) for path in paths if path})


def inputs_text(files: Mapping[str, str]) -> str:
    """Return JSON with the path and checksum of each file, by its name in the recipe."""
    found = {named: {"path": path, "checksum": checksum(path)} for named, path in files.items()}
    return json.dumps(found) if found else ""


def has_coverage_edge(call: Call, used: Collection[str]) -> bool:
    """Return whether a result may be NaN where the satellite is too low, or its beam has ended."""
    angles = [
        q for q in call.method.parameters.values() if isinstance(q, Quantity) and q.is_elevation
    ]
    is_given = any(own.name in call.arrays or own.follows_from in call.arrays for own in angles)
    if call.lowest_elevation is not None and not is_given:  # it follows from each place
        return True
    return any(
        own.ends_with_coverage or Meaning.of(call.origins[name]).coverage_edge
        for name, own in call.quantities.items()
        if name in used
    )


def variable_attrs(
    output: Output,
    call: Call,
    shared: Mapping[str, str],
    others: Collection[str],
    used: Collection[str],
) -> dict[str, Any]:
    """Return a result's attributes: its `Meaning`, what NaN in it means, and `shared`."""
    unread = [
        name
        for name in call.settings
        if isinstance(call.method.parameters.get(name), Choice) and name not in used
    ]
    roles = {one.name: one.role for one in call.method.outputs if one.role and one.name in others}
    # A hidden path's value is beyond the limits and yet exact, so marks alone tell the bounds.
    has_limits = HIDDEN not in roles.values()
    attrs = Meaning(
        output.long_name,
        output.units,
        output.better,
        output.precise,
        output.flags,
        limits=output.bounds(call.settings) if output.bounds and has_limits else None,
        bound_flag=output.bound_flag if output.bound_flag in others else "",
        independent_of=(*output.independent_of, *unread),
        percentile=output.percentile,
        coverage_edge=has_coverage_edge(call, used),
        companions=() if output.role else tuple(roles),
        role=output.role,
    ).attrs
    angles = [n for n, one in call.method.parameters.items() if getattr(one, "is_elevation", False)]
    low = call.lowest_elevation if angles else None
    too_low = "" if low is None else f", where the elevation is below {low:g} degrees"
    too_low += "" if has_limits or output.role else ", where a hidden path has no such value"
    usual = f"NaN outside the region{too_low} or where an input is NaN."
    unchecked = [
        f"The method is stated for an elevation {limit.stated.describe('degree')} only."
        for limit, _ in call.ranges
        if limit.name in angles[:1] and limit.name not in call.arrays  # so no warning can tell
    ]
    attrs["comment"] = " ".join(filter(None, [usual, output.comment, *unchecked[:1]]))
    return attrs | {key: value for key, value in shared.items() if value and not output.role}
