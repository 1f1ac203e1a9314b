"""Compressed NetCDF-4, written a chunk at a time."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr
from xarray.backends import NetCDF4DataStore

from geoprop.readers.locks import NETCDF_LOCK
from geoprop.results.labels import validity
from geoprop.results.streaming import Block, stream
from geoprop.writers.atomic import replacing
from geoprop.writers.cf import as_cf, in_order, with_even_longitudes

SMALLEST_CHUNK = 2**12  # values


def file_chunks(computed: tuple[Any, ...]) -> list[int]:
    """Parts of the computed chunks, so that none is compressed twice. Large maps are kept apart."""
    chunks = list(computed)
    for axis in range(len(chunks) - 1):
        if axis < len(chunks) - 2 and np.prod(chunks[axis + 1 :]) >= SMALLEST_CHUNK:
            chunks[axis] = 1
    return chunks


def prepare(data: xr.Dataset, time_first: bool = False) -> Callable[[Path], None]:
    return partial(write_netcdf, in_order(data, time_first))


def write_netcdf(result: xr.Dataset, path: Path) -> None:
    data, streamed = as_cf(with_even_longitudes(result), path)
    auxiliary = [str(name) for name in data.coords if name not in data.dims and name != "crs"]
    frame = data.drop_vars(streamed).compute()
    frame = frame.reset_coords([name for name in frame.coords if name not in frame.dims])
    with replacing(path) as unfinished:
        with NETCDF_LOCK:
            with NetCDF4DataStore.open(unfinished, "w", lock=NETCDF_LOCK) as store:
                frame.dump_to_store(store)
            file = netCDF4.Dataset(unfinished, "a")
        try:
            with NETCDF_LOCK:
                for dim in set(map(str, data.dims)) - set(file.dimensions):
                    file.createDimension(dim, data.sizes[dim])
                for name, (array, fill) in streamed.items():
                    variable = file.createVariable(
                        name,
                        array.dtype,
                        tuple(map(str, data[name].dims)),
                        compression="zlib",
                        complevel=1,
                        chunksizes=file_chunks(array.chunksize),
                        fill_value=fill,
                    )
                    variable.set_var_chunk_cache(size=1)  # chunks arrive whole
                    variable.setncatts(data[name].attrs)
                    variable.set_auto_maskandscale(False)
                for key, values in data.data_vars.items():
                    if attached := [name for name in auxiliary if name in values.coords]:
                        file[str(key)].coordinates = " ".join(attached)

            def receive(block: Block, values: np.ndarray) -> None:
                with NETCDF_LOCK:
                    file[block.name][block.slices] = values

            stream({name: array for name, (array, _) in streamed.items()}, receive)
            with NETCDF_LOCK:
                file.setncatts(validity(result))
        finally:
            with NETCDF_LOCK:
                file.close()
