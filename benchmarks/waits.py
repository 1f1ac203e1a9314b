"""What users wait for, in terms that every release understands.

As a script, it does the work that each line of its input names, and answers when that is done.
"""

import functools
import sys
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

import geoprop as gp

LINK = {"frequency": 20, "elevation": 30, "exceedance": 0.1, "antenna_diameter": 1.2}
ERA5_LEVELS = [
    *range(1000, 750, -25), *range(750, 250, -50), *range(250, 75, -25), 70, 50, 30, 20, 10, 7, 5,
    3, 2, 1,
]  # fmt: skip


@functools.cache
def weather(spacing: float = 5) -> xr.Dataset:
    """A globe of ERA5's 37 pressure levels, in its layout, with no two columns alike."""
    lat, lon = np.arange(90, -91, -spacing), np.arange(0, 360, spacing)
    pressure = np.array(ERA5_LEVELS, float)[:, None, None]
    random, shape = np.random.default_rng(0), (len(pressure), lat.size, lon.size)
    warmth = np.cos(np.radians(lat))[:, None] ** 2
    troposphere = (255 + 47 * warmth) * (pressure / 1000) ** 0.19
    t = np.maximum(troposphere, 215 - 20 * warmth + 11 * np.log(np.maximum(100 / pressure, 1)))
    t = t + random.normal(0, 1.5, shape)
    saturated = 0.622 * 6.11 * np.exp(17.5 * (t - 273.15) / (t - 32.2)) / pressure
    q = np.where(pressure > 100, random.uniform(0.1, 0.95, shape) * saturated, 3e-6)
    layers = 287.05 * (t[1:] + t[:-1]) / 2 * np.log(pressure[:-1] / pressure[1:])
    z = np.cumsum([random.normal(1000, 500, shape[1:]), *layers], axis=0)
    dims = ("pressure_level", "latitude", "longitude")
    fields = {"z": (z, "m**2 s**-2"), "t": (t, "K"), "q": (q, "kg kg**-1")}
    fields["pressure"] = (pressure + 0 * t, "hPa")  # release 71b9a06 cannot take the coordinate
    return xr.Dataset(
        {name: (dims, values, {"units": units}) for name, (values, units) in fields.items()},
        {dims[0]: (dims[0], pressure.ravel(), {"units": "hPa"}), "latitude": lat, "longitude": lon},
    )


def total() -> xr.Dataset:
    return gp.total_attenuation(gp.grid(spacing=0.25), **LINK).compute()


ready_map = functools.cache(total)


def plot() -> None:
    with tempfile.TemporaryDirectory() as folder:
        gp.plot(ready_map(), Path(folder, "map.png"))


def delay() -> None:
    year = {"start": "2025-01-01", "end": "2025-12-31"}
    with tempfile.TemporaryDirectory() as folder:
        gp.write(gp.tropospheric_delay(gp.grid(spacing=0.5), time=year), Path(folder, "delay.nc"))


def constellation() -> xr.Dataset:
    orbits = {"walker": "1584/72/1", "altitude": 550, "inclination": 53, "elevation_mask": 25}
    link = {"frequency": 20, "margin": 6, "antenna_diameter": 0.6}
    return gp.non_gso_availability(gp.grid(spacing=1), **orbits, **link).compute()


def rays(**profile: xr.Dataset) -> xr.Dataset:
    where = gp.grid(spacing=5)
    return gp.gas_profile_attenuation(where, frequency=20, elevation=30, **profile).compute()


WORKS = {
    "delay": delay,
    "total": total,
    "plot": plot,
    "constellation": constellation,
    "reference": rays,
    "weather": lambda: rays(profile=weather()),
}

if __name__ == "__main__":
    for line in sys.stdin:
        WORKS[line.strip()]()
        print("done", flush=True)
