"""Compressed NetCDF-4, written a chunk at a time.

The netCDF library defines the file. It would deflate each chunk under its lock, so the chunks are
deflated here instead, several times faster and in every thread, and h5py stores them as they are.
"""

import itertools
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np
import xarray as xr
from isal import isal_zlib
from xarray.backends import NetCDF4DataStore

from geoprop.compat import h5py_lock
from geoprop.readers.locks import NETCDF_LOCK
from geoprop.results.labels import validity
from geoprop.results.streaming import Block, stream
from geoprop.writers.atomic import replacing
from geoprop.writers.cf import as_cf, in_order, with_even_longitudes

Streamed = dict[str, tuple[Any, Any]]  # a dask array and its fill value
Parts = list[tuple[tuple[int, ...], bytes]]

SMALLEST_CHUNK = 2**12  # values


def file_chunks(computed: tuple[Any, ...]) -> list[int]:
    """Parts of the computed chunks, so that none is compressed twice. Large maps are kept apart."""
    chunks = list(computed)
    for axis in range(len(chunks) - 1):
        if axis < len(chunks) - 2 and np.prod(chunks[axis + 1 :]) >= SMALLEST_CHUNK:
            chunks[axis] = 1
    return chunks


def deflated(values: np.ndarray, chunk: Sequence[int]) -> bytes:
    """Return one chunk as HDF5's shuffle and deflate filters would, padded to its whole size."""
    if values.shape != tuple(chunk):
        values = np.pad(
            values, [(0, whole - size) for whole, size in zip(chunk, values.shape, strict=True)]
        )
    planes = np.ascontiguousarray(values).reshape(-1, 1).view(np.uint8).T
    return isal_zlib.compress(np.ascontiguousarray(planes), 1)


def file_parts(block: Block, values: np.ndarray, chunk: Sequence[int]) -> Parts:
    """Return the corner and the bytes of each of the file's chunks in a computed block."""
    starts = (range(0, size, step) for size, step in zip(values.shape, chunk, strict=True))
    return [
        (
            tuple(part.start + at for part, at in zip(block.slices, corner, strict=True)),
            deflated(
                values[tuple(slice(at, at + n) for at, n in zip(corner, chunk, strict=True))], chunk
            ),
        )
        for corner in itertools.product(*starts)
    ]


def prepare(data: xr.Dataset, time_first: bool = False) -> Callable[[Path], None]:
    return partial(write_netcdf, in_order(data, time_first))


def define(data: xr.Dataset, streamed: Streamed, path: Path) -> None:
    """Write a file's attributes and its small variables. The others are left without values."""
    auxiliary = [str(name) for name in data.coords if name not in data.dims and name != "crs"]
    frame = data.drop_vars(streamed).compute()
    frame = frame.reset_coords([name for name in frame.coords if name not in frame.dims])
    with NETCDF_LOCK:
        with NetCDF4DataStore.open(path, "w", lock=NETCDF_LOCK) as store:
            frame.dump_to_store(store)
        with netCDF4.Dataset(path, "a") as file:
            for dim in set(map(str, data.dims)) - set(file.dimensions):
                file.createDimension(dim, data.sizes[dim])
            for name, (array, fill) in streamed.items():
                variable = file.createVariable(
                    name,
                    array.dtype,
                    tuple(map(str, data[name].dims)),
                    compression="zlib",
                    complevel=1,
                    shuffle=True,
                    chunksizes=file_chunks(array.chunksize),
                    fill_value=fill,
                )
                variable.setncatts(data[name].attrs)
            for key, values in data.data_vars.items():
                if attached := [name for name in auxiliary if name in values.coords]:
                    file[str(key)].coordinates = " ".join(attached)


def fill(streamed: Streamed, path: Path) -> None:
    """Compute the large variables into a file that defines them."""
    arrays = {name: array for name, (array, _) in streamed.items()}

    def pack(block: Block, values: np.ndarray) -> Parts:
        array = arrays[block.name]
        return file_parts(
            block, values.astype(array.dtype, copy=False), file_chunks(array.chunksize)
        )

    def receive(block: Block, parts: Parts) -> None:
        with NETCDF_LOCK, h5py_lock():  # so that no thread forks in the middle of it
            for corner, content in parts:
                variables[block.name].write_direct_chunk(corner, content)

    with NETCDF_LOCK:
        file = h5py.File(path, "r+", locking=False)
        # netCDF renames a variable that has the name of a dimension but is not its coordinate.
        variables = {name: file.get(f"_nc4_non_coord_{name}", file[name]).id for name in arrays}
    try:
        stream(arrays, receive, pack=pack)
    finally:
        with NETCDF_LOCK:
            file.close()


def write_netcdf(result: xr.Dataset, path: Path) -> None:
    data, streamed = as_cf(with_even_longitudes(result), path)
    with replacing(path) as unfinished:
        define(data, streamed, unfinished)
        fill(streamed, unfinished)
        if (late := validity(result)) != validity(xr.Dataset(attrs=data.attrs)):
            with NETCDF_LOCK, netCDF4.Dataset(unfinished, "a") as file:
                file.setncatts(late)
