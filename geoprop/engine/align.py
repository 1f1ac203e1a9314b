"""Bringing a call's inputs to the same times and labels."""

from collections.abc import Iterable
from functools import partial, reduce
from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.call import Call
from geoprop.engine.places import Places
from geoprop.engine.regrid import Axis, Bracket, blend, source_frame
from geoprop.errors import InputError, listed
from geoprop.geometry.frames import find_frame
from geoprop.parameters.kinds import LEVEL
from geoprop.remarks import Remark, remark_if_used
from geoprop.tables.columns import how_to_map
from geoprop.tables.own_times import holds_dates
from geoprop.tables.soundings import on_common_levels
from geoprop.times import (
    GAP_TO_WARN_OF,
    TIME_NAMES,
    instants,
    is_time,
    seconds_since,
    time_coordinate,
)

OWN_TIME = "time_"  # a field's own times, until each place has been given its own moment


def pair(call: Call) -> None:
    """Leave one axis of time among the arrays, and the same labels along each other dimension."""
    if call.times is None and not any(array.ndim for array in call.arrays.values()):
        return
    if call.places:
        call.arrays = {
            name: in_order_of_sites(name, a, call.places) for name, a in call.arrays.items()
        }
    axes = {name: time_axes(call, name) for name in call.arrays if name != "day_of_year"}
    axes = {name: dims for name, dims in axes.items() if dims}
    wanted = call.times
    if wanted is None and axes and call.places:
        wanted = call.places.times
        if wanted is None:
            remark_on_other_dates(call, call.places)
    if wanted is None and len(axes) > 1:
        wanted = times_of_path(call, axes)
    if wanted is not None:
        align_soundings(call, axes, wanted)
        for name, dims in axes.items():
            call.arrays[name] = at_times(call, name, dims, wanted)
    elif len(axes) > 1:
        onto_one_axis(call, axes)
    keep_shared_labels(call)


def is_static(call: Call, name: str) -> bool:
    return name in call.quantities and call.quantities[name].is_static


def times_of_path(call: Call, axes: dict[str, tuple[str, ...]]) -> xr.DataArray | None:
    """Return the times of the path's own geometry, if other inputs have different ones.

    That input is taken out of `axes`, and is cut to the span that the others cover.
    """
    dated = {name: time_coordinate(call.arrays[name]) for name in axes}
    series = {name: t for name, t in dated.items() if t is not None and t.size > 1}
    paths = [n for n in series if n in call.quantities and call.quantities[n].is_geometry]
    if not paths or any(times.dtype.kind != "M" for times in series.values()):
        return None
    path, times = paths[0], series[paths[0]]
    if times.ndim > 1 or all(t.variable.equals(times.variable) for t in series.values()):
        return None
    first = max(one.values.min() for one in series.values())
    last = min(one.values.max() for one in series.values())
    if not (covered := (times.values >= first) & (times.values <= last)).any():
        return None
    if not covered.all():
        text = (
            f"{path} has {times.size} times, but only the {covered.sum()} from {shown(first)} to "
            f"{shown(last)} are used, which the other inputs cover."
        )
        call.remarks.append(Remark(text))
    kept = {axes.pop(path)[0]: covered}
    call.arrays[path] = call.arrays[path].isel(kept)
    return times.isel(kept)


def in_order_of_sites(name: str, array: xr.DataArray, places: Places) -> xr.DataArray:
    """Return a field along the sites, in their order.

    Names count as labels, even if they are no index.
    """
    [dim, *more] = places.frame.dims or [""]
    labels = places.coords.get(dim)
    if more or labels is None or dim not in array.dims or is_time(labels):
        return array
    if dim not in array.indexes and "name" in array.coords and array["name"].dims == (dim,):
        array = array.assign_coords({dim: array["name"].to_numpy()})
    return reorder(name, array, labels) if dim in array.indexes else array


def remark_on_other_dates(call: Call, places: Places) -> None:
    for name in (name for name, column in places.attached.items() if holds_dates(column)):
        call.remarks.append(
            Remark(
                f"where's {name!r} is not taken as its time, so each place gets the weather of "
                f"every time. To pair them, give it as dates named time. {how_to_map(name, 'time')}"
            )
        )


def align_soundings(call: Call, axes: dict[str, tuple[str, ...]], wanted: xr.DataArray) -> None:
    """Put soundings on common levels, so that a time between two does not mix their own up."""
    levels = next(
        (n for n in axes if LEVEL in call.arrays[n].dims and call.quantities[n].units == "hPa"),
        None,
    )
    if levels is None:
        return
    names = next(
        [name for name in keys if name in axes] for keys in call.keys.values() if levels in keys
    )
    dims, pressure = axes[levels], call.arrays[levels]
    if any(set(call.arrays[name].dims) != {dims[0], LEVEL} for name in names):
        return
    dates = pressure[dims[0]].to_numpy()
    if dates.dtype.kind != "M" or dates.size < 2 or np.isin(wanted, dates).all():
        return
    earlier, later = dates[dates <= wanted.min().values], dates[dates >= wanted.max().values]
    if earlier.size and later.size:
        near = np.flatnonzero((dates >= earlier.max()) & (dates <= later.min()))
        soundings = {name: call.arrays[name].isel({dims[0]: near}) for name in names}
        call.arrays |= on_common_levels(soundings, levels)


def implied_times(call: Call) -> xr.DataArray | None:
    """Return the times for a method that needs dates: the places', the weather's or `where`'s."""
    if call.places and call.places.times is not None:
        return call.places.times
    weather = [
        time_coordinate(array) for name, array in call.arrays.items() if not is_static(call, name)
    ]
    found = sorted((times for times in weather if times is not None), key=lambda times: -times.size)
    if found or call.places is None:
        return next(iter(found), None)
    return time_coordinate(call.places.source)


def time_axes(call: Call, name: str) -> tuple[str, ...]:
    """Return the dimensions of an input's times, unless they are those of its places."""
    array = call.arrays[name]
    times, frame = time_coordinate(array), find_frame(array)
    named = tuple(str(dim) for dim in array.dims if str(dim).casefold() in TIME_NAMES)
    dims = named[:1] if times is None or not times.ndim else tuple(map(str, times.dims))
    if frame and set(dims) & set(frame.dims):
        return ()
    # Values without dates of their own go with a track's points in turn.
    is_dated = any(dim in array.coords and is_time(array[dim]) for dim in dims)
    on_places = call.places and set(dims) & set(call.places.frame.dims)
    return () if on_places and not is_dated else dims


def along(name: str, array: xr.DataArray, dims: tuple[str, ...], dim: str) -> xr.DataArray:
    """Return a field with its dates as the index of `dim`.

    A forecast's starts and steps are stacked.
    """
    times = time_coordinate(array)
    if times is None or not times.ndim:
        raise InputError(f"{name} varies along {dims[0]!r}, but has no dates there to pair it by.")
    dates = instants(times.transpose(*dims)).ravel()
    if np.unique(dates).size < dates.size:
        raise InputError(f"{name} has several values for one time. Keep one of each.")
    array = without_dates(array, dims)
    if len(dims) > 1:
        return array.stack({dim: dims}, create_index=False).assign_coords({dim: dates})
    return array.rename({} if dim in dims else {dims[0]: dim}).assign_coords({dim: dates})


def without_dates(array: xr.DataArray, dims: Iterable[str]) -> xr.DataArray:
    stale = [name for name, coord in array.coords.items() if set(coord.dims) & set(dims)]
    stale += [name for name in TIME_NAMES if name in array.coords and not array[name].ndim]
    return array.drop_vars(stale)


def is_single(array: xr.DataArray, dims: tuple[str, ...]) -> bool:
    return all(array.sizes[dim] == 1 for dim in dims)


def at_times(call: Call, name: str, dims: tuple[str, ...], wanted: xr.DataArray) -> xr.DataArray:
    """Return an input, interpolated linearly to the wanted times.

    If each place has its own time, a gridded field is left for `resample` to do that.
    """
    array = call.arrays[name]
    if is_single(array, dims):
        return without_dates(array, dims).squeeze(dims)
    times = time_coordinate(array)
    on_grid = call.places and source_frame(array, call.places)
    by_place = call.places and set(wanted.dims) & set(call.places.frame.dims)
    in_step = dims == wanted.dims and (times is None or np.array_equal(instants(times), wanted))
    if in_step and not (on_grid and by_place):
        return without_dates(array, dims)
    array = along(name, array, dims, OWN_TIME)
    for dim, size in wanted.sizes.items():
        if array.sizes.get(dim, size) != size and not (on_grid and dim in on_grid.dims):
            own = array.sizes[dim]
            raise InputError(f"{name} has {own} values along {dim!r}, but where has {size}.")
    dates = array[OWN_TIME].to_numpy()
    axis = Axis.of(seconds_since(dates[0], dates), "time")
    seconds = seconds_since(dates[0], wanted.to_numpy())
    bracket = axis.bracket(seconds)
    check_span(call, name, dates, axis, bracket, wanted)
    array = array.drop_vars(OWN_TIME)
    if on_grid and by_place:
        call.moments[name] = (OWN_TIME, axis, xr.Variable(wanted.dims, seconds))
        return array
    before, after = (array.isel({OWN_TIME: xr.Variable(wanted.dims, at)}) for at in bracket[:2])
    if np.array_equal(bracket.before, bracket.after):
        return before
    return xr.apply_ufunc(
        blend,
        before,
        after,
        xr.Variable(wanted.dims, bracket.fraction),
        kwargs={"possible": call.quantities[name].possible},
        dask="parallelized",
        output_dtypes=[float],
    )


def check_span(
    call: Call, name: str, dates: np.ndarray, axis: Axis, bracket: Bracket, wanted: xr.DataArray
) -> None:
    if wanted.isnull().any():
        raise InputError(f"where has a place with no time, so {name} cannot be paired with it.")
    if not bracket.covered.all():
        raise InputError(
            f"{name} has no value for {shown(wanted.to_numpy()[~bracket.covered][0])}. "
            f"Its times run from {shown(dates.min())} to {shown(dates.max())}."
            + (
                " That is a place's own time. If the sites' column is something else, ignore it "
                "with columns= or --column."
            )
            * (call.times is None)
        )
    seconds = axis.nodes[np.argsort(axis.order)]
    gaps = np.asarray(seconds[bracket.after] - seconds[bracket.before])
    if gaps.max() > GAP_TO_WARN_OF * np.median(np.diff(axis.nodes)):
        call.remarks.append(
            remark_if_used(
                [name],
                f"{name} is interpolated across a gap of {gaps.max() / 3600:.4g} hours in its "
                f"times, at {shown(wanted.to_numpy().flat[gaps.argmax()])}.",
            )
        )


def shown(date: Any) -> str:
    return str(date).replace("T", " ")[:16]


def onto_one_axis(call: Call, axes: dict[str, tuple[str, ...]]) -> None:
    """Put inputs that vary in time along one dimension. One with a single time holds at all."""
    varying = [name for name, dims in axes.items() if not is_single(call.arrays[name], dims)]
    kept = varying or sorted(axes, key=partial(is_static, call))[:1]
    for name in axes.keys() - set(kept):
        call.arrays[name] = without_dates(call.arrays[name], axes[name]).squeeze(axes[name])
    first = axes[kept[0]]
    dated = [times for name in kept if (times := time_coordinate(call.arrays[name])) is not None]
    alike = all(times.variable.equals(dated[0].variable) for times in dated)
    if not alike or any(axes[name] != first for name in kept):
        for name in kept:
            call.arrays[name] = along(name, call.arrays[name], axes[name], first[0])


def keep_shared_labels(call: Call) -> None:
    """Keep the labels that all fields share, unless a list or the places say which are wanted."""
    labelled: dict[str, list[str]] = {}
    for name, array in call.arrays.items():
        frame = find_frame(array)
        others = {LEVEL, *(frame.dims if frame else ())}
        for dim in set(map(str, array.indexes)) & set(array.dims) - others:
            labelled.setdefault(dim, []).append(name)
    for dim, names in sorted(labelled.items()):
        indexes = [call.arrays[name].indexes[dim] for name in names]
        asked = dim in names or (call.places and dim in call.places.frame.dims)
        same = all(index.equals(indexes[0]) for index in indexes)
        if asked or same or not all(index.is_unique for index in indexes):
            continue
        shared = reduce(lambda first, second: first[first.isin(second)], indexes).sort_values()
        if shared.empty:
            raise InputError(
                f"{listed(names)} have no {dim} in common. Bring them to the same ones first, "
                "as with xarray's interp."
            )
        for name, index in zip(names, indexes, strict=True):
            call.arrays[name] = call.arrays[name].isel({dim: index.get_indexer(shared)})
            if len(index) > len(shared):
                call.remarks.append(
                    Remark(
                        f"{name} has {len(index)} values along {dim}, but only the "
                        f"{len(shared)} that the other inputs share are used."
                    )
                )


def reorder(name: str, array: xr.DataArray, labels: xr.Variable) -> xr.DataArray:
    [dim] = labels.dims
    own = array.indexes[dim]
    if np.array_equal(own, labels.values):
        return array
    positions = own.get_indexer(labels.values) if own.is_unique else np.array([-1])
    if (positions < 0).any():
        missing = labels.values[np.argmin(positions)]
        raise InputError(f"{name} has no single value for {dim} = {missing}, which is asked for.")
    return array.isel({dim: positions})
