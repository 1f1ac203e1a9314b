"""Broadcasting a call's arrays by dimension name, and choosing their chunks."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import xarray as xr

from geoprop import limits
from geoprop.chunks import chunk_steps, is_lazy
from geoprop.engine.align import OWN_TIME, reorder
from geoprop.engine.call import Call
from geoprop.engine.places import Places
from geoprop.engine.regrid import at_same_places, resample, source_frame
from geoprop.engine.site_columns import KEPT
from geoprop.errors import InputError
from geoprop.geometry.frames import find_frame
from geoprop.parameters.kinds import LEVEL
from geoprop.times import TIME_ATTRS, instants, is_time

SPATIAL = (
    r"(n|grid_?)?[xy](c|_?dim|_\d|_coord)?|(r|n|grid_)?(lat|lon)(g?itude)?s?(_\d)?|n?[ij]|rows?"
    r"|col(umn)?s?|south_north.*|west_east.*|easting|northing|n?cells?|values|phony_dim_\d+"
)


@dataclass(frozen=True)
class Layout:
    sizes: dict[str, int]  # the parameters' dimensions, then time, then the places'
    chunks: dict[str, int]
    place_dims: tuple[str, ...]
    variables: dict[str, xr.Variable]
    coords: dict[str, xr.Variable]
    left_out: tuple[str, ...] = ()  # inputs that the kernel does not read

    @property
    def chunk_count(self) -> int:
        return math.prod(math.ceil(size / self.chunks[dim]) for dim, size in self.sizes.items())


class Dimensions:
    """The dimensions met so far. Arrays that share one must agree on its labels."""

    def __init__(self, places: Places | None) -> None:
        self.sizes = dict(places.sizes) if places else {}
        self.coords = dict(places.coords) if places else {}
        self.own = (places.frame.y, places.frame.x) if places else ()
        self.time: str | None = None

    def admit(self, name: str, array: xr.DataArray, own_grid: tuple[str, ...]) -> xr.DataArray:
        for dim in [str(dim) for dim in array.dims if dim not in (*own_grid, LEVEL, OWN_TIME)]:
            if dim in array.coords and is_time(array[dim]):
                self.time = self.time or dim
            if dim in self.coords and self.coords[dim].dims != (dim,):
                if dim in self.own:
                    raise InputError(
                        f"{name} varies along {dim!r}, which is not a dimension of where."
                    )
                self.coords[KEPT + dim] = self.coords.pop(dim)
            if dim in array.indexes and dim in self.coords:
                array = reorder(name, array, self.coords[dim])
            elif dim in array.coords:
                attrs = TIME_ATTRS if dim == self.time else array[dim].attrs
                self.coords[dim] = xr.Variable(dim, instants(array[dim]), attrs)
            if self.sizes.setdefault(dim, array.sizes[dim]) != array.sizes[dim]:
                raise InputError(
                    f"{name} has {array.sizes[dim]} values along {dim!r}, "
                    f"but another input has {self.sizes[dim]}."
                )
        return array


def check_located(name: str, array: xr.DataArray, places: Places) -> None:
    """Check that an input which is on no grid, and so is not interpolated, fits the places."""
    frame = find_frame(array)
    if frame and frame.dims and not at_same_places(array, frame, places):
        raise InputError(
            f"{name} is given at other places than where, and not on a grid to interpolate."
        )
    for dim in (str(dim) for dim in array.dims if dim not in places.frame.dims):
        if re.fullmatch(SPATIAL, dim.casefold()) or array[dim].attrs.get("axis") in ("X", "Y"):
            raise InputError(
                f"{name} varies along {dim!r}, but cannot be located. It needs latitude and "
                "longitude coordinates, or x and y with a coordinate reference system."
            )


def lay_out(call: Call) -> Layout:
    places, dimensions = call.places, Dimensions(call.places)
    arrays, grids = {}, {}
    # The times that the caller asked for come first, and name the axis of time.
    for name in sorted(call.arrays, key=lambda name: name != "day_of_year"):
        if not call.arrays[name].ndim:
            arrays[name] = call.arrays[name]
            continue
        frame = source_frame(call.arrays[name], places) if places else None
        arrays[name] = dimensions.admit(name, call.arrays[name], frame.dims if frame else ())
        if frame:
            grids[name] = frame
        elif places:
            check_located(name, arrays[name], places)

    place_dims = places.frame.dims if places else ()
    others = [dim for dim in dimensions.sizes if dim not in place_dims]
    others.sort(key=lambda dim: dim == dimensions.time)
    sizes = {dim: dimensions.sizes[dim] for dim in (*others, *place_dims)}
    limits.VALUES.check(math.prod(sizes.values()), f"Each result of {call.method.name}")

    lazy = [array for array in arrays.values() if is_lazy(array)]
    streamed = any(set(array.dims) & set(others) for name, array in arrays.items() if name in grids)
    steps = chunk_steps(list(sizes.values()), len(place_dims), call.method.weight, streamed)
    chunks = dict(zip(sizes, steps, strict=True))
    wishes = [
        (dim, max(array.chunksizes[dim])) for array in lazy for dim in others if dim in array.dims
    ]
    for dim, wish in [*wishes, *(places.chunks.items() if places else ())]:
        if dim in chunks:
            chunks[dim] = min(chunks[dim], wish)
    count = math.prod(math.ceil(sizes[dim] / chunks[dim]) for dim in sizes)
    limits.CHUNKS.check(count, f"Each result of {call.method.name}")

    prepared = call.preparation[1] if call.preparation else ()  # they stay at their own nodes
    variables = {
        name: resample(
            name,
            array,
            grids[name],
            places,
            chunks,
            [call.moments[name]] if name in call.moments else [],
            call.quantities[name].possible if name in call.quantities else None,
        )
        if places and name in grids and name not in prepared
        else array.variable.to_base_variable()
        for name, array in arrays.items()
    }
    if places:
        variables |= {"lat": places.lat, "lon": places.lon}
    return Layout(sizes, chunks, place_dims, variables, dimensions.coords)


def aligned(variable: xr.Variable, dims: Collection[str]) -> np.ndarray:
    """Return a variable's values, with an axis for each of `dims` and any levels last."""
    order = [*dims, LEVEL] if LEVEL in variable.dims else dims
    values = variable.values.transpose(
        [variable.dims.index(d) for d in order if d in variable.dims]
    )
    return values[(..., *(slice(None) if dim in variable.dims else None for dim in order))]
