"""The private names of xarray and dask still mean what geoprop takes them for."""

import dask.array as da
import dask.threaded
import numpy as np
import pytest
import xarray as xr

from geoprop import compat

pytestmark = pytest.mark.floors


def test_values_in_a_file_are_not_loaded_by_asking(tmp_path):
    xr.DataArray(np.arange(3.0), name="a").to_netcdf(tmp_path / "a.nc")
    with xr.open_dataarray(tmp_path / "a.nc") as stored:
        assert not isinstance(compat.backing_array(stored.variable), np.ndarray)
        assert not compat.is_in_memory(stored.variable)
        assert compat.is_in_memory(stored.load().variable)
        assert not compat.is_in_memory(stored.chunk().variable)


def test_dask_starts_new_threads():
    da.ones(2, chunks=1).sum().compute(scheduler="threads")
    compat.forget_thread_pools()
    assert dask.threaded.default_pool is None and not dask.threaded.pools
    assert da.ones(2, chunks=1).sum().compute(scheduler="threads") == 2


def test_running_clients_are_found():
    from distributed import Client

    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        assert client in compat.running_clients()
    assert client not in compat.running_clients()
