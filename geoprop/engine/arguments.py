"""Reading and checking a call's arguments, before any computing."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from geoprop.editions import find_edition
from geoprop.engine.align import implied_times, pair
from geoprop.engine.call import Call
from geoprop.engine.declaration import REQUIRED, Method
from geoprop.engine.places import read_places
from geoprop.engine.site_columns import add_site_columns
from geoprop.errors import InputError, suggestion
from geoprop.geometry.frames import find_frame
from geoprop.parameters.kinds import Special
from geoprop.parameters.vocabulary import check_rivals


def read_call(method: Method, where: Any, edition: Any, arguments: Mapping[str, Any]) -> Call:
    for name in arguments:
        if name not in method.parameters:
            hint = suggestion(name, method.parameters)
            if name == "availability" and "exceedance" in method.parameters:
                hint = "For an availability of 99.9 %, write exceedance = 0.1."
            raise InputError(f"{method.name} has no parameter {name!r}. {hint}")
    given = {name: arguments[name] for name in method.parameters if arguments.get(name) is not None}
    call = Call(method, find_edition(edition), given)
    check_rivals(given)
    for name, value in given.items():
        call.add(name, value)

    if where is None:
        where = next((array for array in call.arrays.values() if is_located(array)), None)
    if where is not None:
        call.places = read_places(where)
        add_site_columns(call, call.places)
    pair(call)
    needs_time = (
        method.defaults.get("time", REQUIRED) is None
        and call.is_open("time")
        and not is_timeless(call)
    )
    if needs_time and (times := implied_times(call)) is not None:
        call.add("time", times)

    for name, default in method.defaults.items():
        if default is not None and call.is_open(name):
            if default is REQUIRED:
                hints = [text for names, _, text in call.doubts if name in names]
                raise InputError(" ".join([f"{method.name} needs {name}.", *hints[:1]]))
            call.given[name] = default
            call.defaulted.append(name)
            call.add(name, default)
    for name, own in method.parameters.items():
        if isinstance(own, Special) and own.finish and name in given:
            call.take(name, own.finish(call.settings))
    return call


def is_timeless(call: Call) -> bool:
    """A geostationary satellite stands still, whatever dates the places have."""
    return "tle" in call.method.parameters and "tle" not in call.given


def is_located(array: xr.DataArray) -> bool:
    frame = find_frame(array)
    return frame is not None and bool(frame.dims)
