"""Every use of a private name of xarray, dask, distributed or h5py, which may change."""

import sys
import threading
from typing import Any

import dask.threaded
import xarray as xr
from xarray.backends import netCDF4_

XARRAY_NETCDF_LOCK: Any = netCDF4_.NETCDF4_PYTHON_LOCK


def h5py_lock() -> Any:
    """Return the lock that keeps h5py's threads apart. Old versions write raw chunks without it."""
    from h5py._objects import phil

    return phil


def is_in_memory(variable: xr.Variable) -> bool:
    """Return whether its values are at hand, and neither in a file nor in a dask array."""
    return variable._in_memory


def backing_array(variable: xr.Variable) -> Any:
    """Return whatever holds its values, without loading them from a file."""
    return variable._data


def running_clients() -> list[Any]:
    """Return the dask.distributed clients of this process. It does not import that package."""
    if "distributed" not in sys.modules:
        return []
    clients = list(sys.modules["distributed"].Client._instances)
    return [client for client in clients if client.status == "running"]


def forget_thread_pools() -> None:
    """Make dask start new threads. A forked child would wait for its parent's for ever."""
    dask.threaded.default_pool = None
    dask.threaded.pools.clear()
    dask.threaded.pools_lock = threading.Lock()
