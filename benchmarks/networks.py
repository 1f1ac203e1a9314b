"""Choosing gateways, mapping the next one, and reading years of cloud. Times are of the CPU."""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import Any

import dask
import dask.array as da
import numpy as np
import pandas as pd
import xarray as xr
from timing import Row, at_most, process

import geoprop as gp

PATH = {"frequency": 50, "satellite_longitude": 9, "margin": 15}
LINK = {"frequency": 20, "elevation": 30, "exceedance": 0.1, "antenna_diameter": 1.2}
OPTICAL = """
import numpy as np, geoprop as gp
lat, lon = np.meshgrid(np.linspace(36, 59, 5), np.linspace(-9, 29, 10))
gp.best_sites(gp.sites(lat.ravel(), lon.ravel()), count=6, spares=5, cloud_cover={0!r}).compute()
"""


def cpu_seconds(work: Callable[[], Any]) -> float:
    """Return the least of three runs after a warm-up, summed over two threads."""
    times = []
    with dask.config.set(scheduler="threads", num_workers=2):
        for _ in range(4):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
    return min(times[1:])


def gateways() -> Iterator[Row]:
    random = np.random.default_rng(0)
    candidates = gp.sites(random.uniform(36, 58, 50), random.uniform(-9, 28, 50))
    unit = cpu_seconds(lambda: gp.total_attenuation(gp.grid(spacing=0.25), **LINK).compute())
    for spares in (1, 2):
        cost = cpu_seconds(
            lambda n=spares: gp.best_sites(candidates, count=6, spares=n, **PATH).compute()
        )
        work = f"Six of fifty gateways with spares={spares}, against a global total map"
        yield at_most(work, cost, unit, 100)
    grid, six = gp.grid((-12, 35, 30, 60), 0.25), candidates.isel(site=slice(6))
    cost = cpu_seconds(lambda: gp.added_site_outage(grid, network=six, spares=1, **PATH).compute())
    cells = grid.lat.size * grid.lon.size
    yield Row(
        "A seventh gateway on a map", f"{cells:,} cells", f"{1e3 * cost / cells:.2f} ms a cell"
    )


def years_of_cloud() -> Iterator[Row]:
    axes = {"time": pd.date_range("2015-01-01", "2024-12-31 23:00", freq="h")}
    axes |= {"latitude": np.arange(60, 34.9, -0.5), "longitude": np.arange(-10, 30.1, 0.5)}
    shape = [len(axis) for axis in axes.values()]
    cover = da.random.default_rng(0).random(shape, np.float32, chunks=(500, -1, -1))
    with tempfile.TemporaryDirectory() as folder:
        xr.DataArray(cover, axes, name="tcc").to_netcdf(path := f"{folder}/cloud.nc")
        _, peak = process(sys.executable, "-c", OPTICAL.format(path))
    work = "Six of fifty optical stations, from ten years of hourly cloud"
    yield Row(work, f"a file of {cover.nbytes / 1e9:.1f} GB", f"{peak / 1e9:.2f} GB of memory")
