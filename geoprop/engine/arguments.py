"""Reading and checking a call's arguments, before any computing."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from geoprop.editions import find_edition
from geoprop.engine.align import implied_times, pair
from geoprop.engine.call import Call
from geoprop.engine.declaration import REQUIRED, Method
from geoprop.engine.places import is_pair, read_places
from geoprop.engine.site_columns import add_site_columns
from geoprop.errors import InputError, suggestion
from geoprop.geometry.frames import find_frame
from geoprop.parameters.kinds import Quantity, Special
from geoprop.parameters.vocabulary import check_rivals
from geoprop.readers.gridded import LATITUDE_NAMES, LONGITUDE_NAMES
from geoprop.remarks import hint_for


def read_call(method: Method, where: Any, edition: Any, arguments: Mapping[str, Any]) -> Call:
    """Return the call, with its arguments, its places' columns and its defaults read and paired."""
    if unknown := [name for name in arguments if name not in method.parameters]:
        advice = dict(q.mistaken_for for q in method.parameters.values() if isinstance(q, Quantity))
        if {name.casefold() for name in unknown} & {*LATITUDE_NAMES, *LONGITUDE_NAMES}:
            raise misplaced(
                method,
                *(
                    {k.casefold()[:3]: v for k, v in arguments.items()}.get(key)
                    for key in ("lat", "lon")
                ),
            )
        hint = advice.get(unknown[0]) or suggestion(unknown[0], method.parameters)
        raise InputError(f"{method.name} has no parameter {unknown[0]!r}. {hint}")
    given = {name: arguments[name] for name in method.parameters if arguments.get(name) is not None}
    call = Call(method, find_edition(edition), given)
    check_rivals(given)
    for name, value in given.items():
        call.add(name, value)

    if where is None:
        where = next((array for array in call.arrays.values() if is_located(array)), None)
    if where is not None:
        call.places = read_places(where)
        if not call.places.is_pair:
            add_site_columns(call, call.places)
        for one in (one for one in call.given_quantities() if one.only_at_sites):
            if len(call.places.frame.dims) > 1:
                raise InputError(f"{method.name} takes {one.name} for sites only, not on a grid.")
    pair(call)
    is_open = method.defaults.get("time", REQUIRED) is None and call.is_open("time")
    if is_open and not is_timeless(call) and (times := implied_times(call)) is not None:
        call.add("time", times)

    for name, default in method.defaults.items():
        if default is not None and call.is_open(name):
            if default is REQUIRED:
                raise InputError(f"{method.name} needs {name}.{hint_for(call.remarks, [name])}")
            call.given[name] = default
            call.defaulted.append(name)
            call.add(name, default)
    for name, own in method.parameters.items():
        if isinstance(own, Special) and own.finish and name in given:
            call.take(name, own.finish(call.settings))
    return call


def misplaced(method: Method, lat: Any, lon: Any) -> InputError:
    """Return the error for a latitude and a longitude that are given as two arguments."""
    where = f"({lat:g}, {lon:g})" if is_pair((lat, lon)) else "gp.sites(lat, lon)"
    return InputError(f"{method.name} takes the place first. Write gp.{method.name}({where}, ...).")


def is_timeless(call: Call) -> bool:
    """Return whether a call needs no dates, as for a geostationary satellite."""
    own = [one for one in call.method.parameters.values() if isinstance(one, Special)]
    return any(one.needs_time and one.name not in call.given for one in own)


def is_located(array: xr.DataArray) -> bool:
    frame = find_frame(array)
    return frame is not None and bool(frame.dims)
