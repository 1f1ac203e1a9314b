"""GRIB files: their messages gathered by kind of level, on grids of rows and columns."""

import re
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import xarray as xr

from geoprop.errors import import_extra
from geoprop.numerics import Array, Index
from geoprop.readers.identity import in_chunks

SCANNING = ("iScansNegatively", "jScansPositively", "jPointsAreConsecutive")
TURNING = "alternativeRowScanning"
FIRST_POINT = ("longitudeOfFirstGridPointInDegrees", "latitudeOfFirstGridPointInDegrees")
PROJECTION = ("projString", *FIRST_POINT, "DxInMetres", "DyInMetres", "Nx", "Ny", *SCANNING[:2])
PLACES = {"latitude": "degrees_north", "longitude": "degrees_east"}
ACROSS = ("values", "y", "x", *PLACES)  # the dimensions of one message
LEVEL_COUNT = "geoprop_levels"  # the attribute that says how many levels a variable came on
PRESSURE_LEVELS = {"isobaricInhPa": 1, "isobaricInPa": 100}  # their units in one hPa


def parts_of_grib(file: Path) -> list[tuple[str, xr.Dataset]]:
    """Return the variables that share their levels and times, each with its kind of level."""
    cfgrib = import_extra("cfgrib", "grib", "Reading a GRIB file")
    with warnings.catch_warnings(), tempfile.TemporaryDirectory(prefix="geoprop-") as folder:
        warnings.simplefilter("ignore", FutureWarning)  # about cfgrib's own use of xarray
        # With no index, cfgrib reads the whole file again for each variable and kind of level.
        # It rejects an index that seems older than the file.
        index = f"{folder}/{{short_hash}}" if file.stat().st_mtime <= time.time() else ""
        keys = list({*PROJECTION, *SCANNING, TURNING})
        options = {"indexpath": index, "errors": "raise", "read_keys": keys}  # no message is lost
        datasets = cfgrib.open_datasets(str(file), options, decode_timedelta=True)
    return [
        (keys_of(next(iter(part.values()))).get("typeOfLevel", "unknown"), in_rows(part, file))
        for part in datasets
    ]


def keys_of(field: xr.DataArray) -> dict[str, Any]:
    """Return the keys of the messages that a field was read from."""
    return {k.removeprefix("GRIB_"): v for k, v in field.attrs.items() if k.startswith("GRIB_")}


def by_message(field: xr.DataArray, file: Any) -> xr.Variable:
    """Return the values with a chunk for each message, which is the least that can be decoded."""
    chunks = {dim: -1 if dim in ACROSS else 1 for dim in field.dims}
    return in_chunks(field.variable, chunks, [file])


def in_rows(part: xr.Dataset, file: Path) -> xr.Dataset:
    """Return the part in rows and columns, if its grid has them, in whatever order it is stored.

    cfgrib leaves all but a few kinds of grid as a list of points, and takes every message to run
    along rows. ecCodes takes most projections to run east and north.
    """
    first = next(iter(part.values()))
    keys, across = keys_of(first), [str(dim) for dim in first.dims if dim in ACROSS]
    shape = (keys.get("Ny", 0), keys.get("Nx", 0))
    if shape[0] * shape[1] != keys["numberOfPoints"] or min(shape) < 2:
        return part
    westward, _, by_column = (bool(keys.get(key)) for key in SCANNING)
    is_list = across == ["values"]
    dims = ["y", "x"] if is_list else across

    def folded(field: xr.DataArray) -> xr.Variable:
        # Where cfgrib has made the rows, it has also turned those that run backwards.
        turning = is_list and bool(keys_of(field).get(TURNING))
        order, others = stored_order(shape, by_column, turning), field.dims[: -len(across)]
        flat = by_message(field, file).data.reshape(*field.shape[: len(others)], -1)
        meta = np.empty((0,) * (flat.ndim + 1), flat.dtype)
        layout = {"chunks": (*flat.chunks[:-1], *shape), "new_axis": flat.ndim, "meta": meta}
        data = flat.map_blocks(np.take, order, axis=-1, **layout)
        return xr.Variable((*others, *dims), data, field.attrs)

    if is_list or by_column:
        part = part.assign({name: folded(field) for name, field in part.items()})
    if "longitude" in dims:  # ecCodes lists a regular grid's from the west, however its rows run
        lon = part["longitude"].variable
        turned = lon[np.argsort((keys[FIRST_POINT[0]] - lon.values + 1e-4) % 360)]
        return part.assign_coords(longitude=turned) if westward else part
    if keys.keys() >= set(PROJECTION):
        places = projected_places(*(keys[key] for key in PROJECTION))
    elif "latitude" in part.coords and (is_list or by_column):
        order = stored_order(shape, by_column, turning=False)
        places = on_earth(*(part[name].values.ravel()[order] for name in PLACES))
    else:
        return part
    coords = {
        name: (dims, values, {"standard_name": name, "units": units})
        for (name, units), values in zip(PLACES.items(), places, strict=True)
    }
    return part.assign_coords(coords)


def stored_order(shape: tuple[int, int], by_column: bool, turning: bool) -> Index:
    """Return where in a message each node is. With `turning`, every other line runs backwards."""
    order = np.arange(shape[0] * shape[1]).reshape(shape[::-1] if by_column else shape)
    if turning:
        order[1::2] = order[1::2, ::-1]
    return order.T if by_column else order


def on_earth(lat: Array, lon: Array) -> tuple[Array, ...]:
    """Return the places, with NaN where a satellite looks past the Earth and ecCodes gives 0, 0."""
    zero = (lat == 0) & (lon == 0)
    in_space = zero & (np.roll(zero, 1, axis=1) | np.roll(zero, -1, axis=1))  # one may be real
    return tuple(np.where(in_space, np.nan, values) for values in (lat, lon))


@lru_cache(maxsize=2)
def projected_places(
    projection: str, lon: float, lat: float, dx: float, dy: float, nx: int, ny: int, *scanning: int
) -> tuple[Array, ...]:
    """Return the latitude and longitude of each node, stepping from the first in the projection."""
    if "+lat_0=-90" in projection:  # edition 1 gives the latitude of true scale with no sign
        projection = re.sub(r"lat_ts=(?=\d)", "lat_ts=-", projection)
    project, (westward, northward) = pyproj.Proj(projection), scanning
    x, y = project(lon, lat)
    columns = x + np.arange(nx) * (-dx if westward else dx)
    rows = y + np.arange(ny) * (dy if northward else -dy)
    x, y = np.meshgrid(columns, rows)
    east, north = project(x, y, inverse=True)
    return north, east % 360


def by_kind_of_level(fields: Iterable[xr.DataArray], file: Any) -> Iterator[xr.Dataset]:
    """Yield a Dataset for each kind of level, those with the most levels first.

    It has NaN where a variable lacks a message. Levels in Pa join those in hPa.
    """
    found: dict[tuple[Any, ...], list[xr.DataArray]] = {}
    for field in fields:
        keys = keys_of(field)
        level, piece = keys["typeOfLevel"], field.drop_vars("valid_time", errors="ignore")
        if level in PRESSURE_LEVELS:
            own = piece[level].variable.to_base_variable()
            own = own.copy(data=own.values / PRESSURE_LEVELS[level])
            own.attrs["units"] = "hPa"
            piece = piece.assign_coords({level: own}).rename({level: "isobaricInhPa"})
            level = "isobaricInhPa"
        grid = (hash(piece[name].to_numpy().tobytes()) for name in PLACES if name in piece.coords)
        found.setdefault((level, keys.get("stepType"), *grid), []).append(piece)
    for key in sorted(found, key=lambda key: -max(level_counts(found[key], key[0]).values())):
        yield combined(found[key], key[0], file)


def level_counts(pieces: list[xr.DataArray], level: str) -> dict[Any, int]:
    """Return how many levels each variable comes on."""
    held = {(piece.name, value) for piece in pieces for value in piece[level].to_numpy().ravel()}
    return Counter(name for name, _ in held)


def combined(pieces: list[xr.DataArray], level: str, file: Any) -> xr.Dataset:
    """Return pieces on one grid and kind of level as one Dataset, on all their levels and times."""

    def with_every_axis(piece: xr.DataArray) -> xr.Dataset:
        piece = piece.copy(data=by_message(piece, file).data)
        for name in (name for name in ("number", "time", "step", level) if name in piece.coords):
            piece = piece if name in piece.dims else piece.expand_dims(name)
        return piece.to_dataset()

    whole = reduce(xr.Dataset.combine_first, map(with_every_axis, pieces))
    for name, count in level_counts(pieces, level).items():
        first = next(piece for piece in pieces if piece.name == name)
        whole.variables[name].attrs = first.attrs | {LEVEL_COUNT: count}
    if "time" in whole.coords and "step" in whole.coords:
        whole = whole.assign_coords(valid_time=whole["time"] + whole["step"])
    return whole.squeeze()
