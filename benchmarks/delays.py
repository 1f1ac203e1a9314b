"""A radar scene through a weather model, beside a total attenuation map and PyAPS3.

Each is measured in a process of its own, by its CPU time and its peak memory.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from timing import Row

SHAPE = (4000, 2500)
SAMPLES = Path(__file__).parent.parent / "data" / "samples"
# The Python that has PyAPS3, and real ERA5 levels over Kyushu in place of the synthetic sample
PEER = os.environ.get("PYAPS_PYTHON", sys.executable)
REAL = Path(os.environ.get("GEOPROP_VALIDATION", ""), "delay")
FIELDS = {"z": 129, "t": 130, "q": 133}  # ECMWF's codes, in the order that PyAPS3 reads


def prepare(folder: Path) -> None:
    """Write a scene that is enlarged to SHAPE, and one date's levels as GRIB for both programs."""
    import eccodes
    from scipy.ndimage import zoom

    files = [REAL / "scene_kyushu.nc", REAL / "era5_kyushu.nc"]
    if not files[0].exists():
        files = [SAMPLES / "radar-scene.nc", SAMPLES / "radar-weather.nc"]
    small, weather = map(xr.load_dataset, files)
    height = small.height if "height" in small else 1000 * small.station_height
    scene = xr.Dataset()
    for name, values, units in (
        ("lat", small.lat, "degrees_north"),
        ("lon", small.lon, "degrees_east"),
        ("height", height, "m"),
        ("incidence", small.incidence, "degree"),
    ):
        large = zoom(values.values, np.divide(SHAPE, values.shape), np.float32, order=1)
        scene[name] = (("y", "x"), large, {"units": units})
    scene.set_coords(["lat", "lon"]).to_netcdf(folder / "scene.nc")

    dates, levels, lat, lon = (weather[dim].values for dim in weather.z.dims)
    keys = {"Ni": lon.size, "Nj": lat.size, "bitsPerValue": 24}
    keys |= {
        "dataDate": int(str(dates[0])[:10].replace("-", "")),
        "dataTime": 100 * int(str(dates[0])[11:13]),
    }
    for end, at in (("First", 0), ("Last", -1)):
        keys[f"latitudeOf{end}GridPointInDegrees"] = lat[at]
        keys[f"longitudeOf{end}GridPointInDegrees"] = lon[at]
    keys |= {f"{axis}DirectionIncrementInDegrees": lon[1] - lon[0] for axis in "ij"}
    with (folder / "levels.grib").open("wb") as file:
        for level in np.argsort(levels):
            for name, code in FIELDS.items():
                message = eccodes.codes_grib_new_from_samples("regular_ll_pl_grib1")
                for key, value in (keys | {"paramId": code, "level": int(levels[level])}).items():
                    eccodes.codes_set(message, key, value)
                eccodes.codes_set_values(
                    message, weather[name].values[0, level].astype(float).ravel()
                )
                eccodes.codes_write(message, file)
                eccodes.codes_release(message)


def work_of(job: str, folder: Path) -> Callable[[int], Any]:
    """Return a job as a function of the stride through its places. Its inputs are loaded first."""
    weather = str(folder / "levels.grib")
    if job == "pyaps":
        import pyaps3

        scene = xr.load_dataset(folder / "scene.nc")

        def peer(stride: int) -> np.ndarray:
            parts = (scene[name].values[::stride] for name in ("height", "lat", "lon", "incidence"))
            return pyaps3.PyAPS(weather, *parts).getdelay()

        return peer

    from peers import total

    import geoprop as gp

    if job == "total":
        globe = gp.grid(bbox=(-100, -62.5, 100, 62.5), spacing=0.05)
        return lambda stride: total(globe.isel(lat=slice(0, None, stride))).total_attenuation.values
    scene = (xr.open_dataset if job == "file" else xr.load_dataset)(folder / "scene.nc")

    def ours(stride: int) -> Any:
        part = scene.isel(y=slice(0, None, stride))
        delay = gp.tropospheric_delay(
            part, profile=weather, station_height=part.height, incidence=part.incidence
        )
        if job == "file":
            return gp.write(delay, folder / "delay.nc")
        return delay.tropospheric_delay.values

    return ours


def report(job: str, folder: Path) -> None:
    """Print a job's CPU seconds, elapsed seconds and peak bytes, after a small warm-up."""
    work = work_of(job, folder)
    work(100)
    cpu, elapsed = time.process_time(), time.perf_counter()
    result = work(1)
    cpu, elapsed = time.process_time() - cpu, time.perf_counter() - elapsed
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if isinstance(result, np.ndarray):
        np.save(folder / f"{job}.npy", result[::40, ::25])
    print(json.dumps([cpu, elapsed, peak * (1 if sys.platform == "darwin" else 1024)]))


def measured(jobs: dict[str, str], folder: str) -> dict[str, np.ndarray]:
    """Return each job's least CPU and elapsed time [s] in three turns, and most memory [GB]."""
    commands = [[python, __file__, job, folder] for job, python in jobs.items()]
    runs = np.array([[json.loads(subprocess.check_output(c)) for c in commands] for _ in range(3)])
    least, most = runs[..., :2].min(axis=0), runs[..., 2].max(axis=0) / 1e9
    return dict(zip(jobs, np.column_stack([least, most]), strict=True))


def cost(run: np.ndarray) -> str:
    return "{:.1f} s of CPU, {:.1f} s elapsed, {:.2f} GB".format(*run)


def scene() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        # A child's peak memory starts from its parent's, so this process must stay small.
        subprocess.run([sys.executable, __file__, "prepare", folder], check=True)
        jobs = dict.fromkeys(("memory", "file", "total"), sys.executable)
        if not subprocess.run([PEER, "-c", "import pyaps3"], capture_output=True).returncode:
            jobs["pyaps"] = PEER
        runs = measured(jobs, folder)
        ours, written, unit = runs["memory"], runs["file"], runs["total"]
        work = "Ten million pixels through 37 levels"
        yield Row(work, cost(ours), f"{ours[0] / 10:.2f} µs a pixel", "1 GB", ours[2] < 1)
        work = "The same from a file to .nc, with all six variables"
        yield Row(work, cost(written), f"{written[0] / 10:.2f} µs a pixel", "1 GB", written[2] < 1)
        ratio = ours[0] / unit[0]
        result = f"the scene takes {ratio:.1f}× its CPU time"
        yield Row("A total attenuation map of as many cells", cost(unit), result, "4×", ratio < 4)

        if (theirs := runs.get("pyaps")) is None:
            raise ImportError("PyAPS3 is not installed, nor is its Python named in PYAPS_PYTHON.")
        result = f"geoprop takes {ours[0] / theirs[0]:.2f}× its CPU time"
        yield Row("The scene in PyAPS3", cost(theirs), result, "under 1×", ours[0] < theirs[0])
        gap = 1000 * (np.load(f"{folder}/memory.npy") - np.load(f"{folder}/pyaps.npy"))
        result = f"{gap.mean():+.0f} mm on average, with a spread of {gap.std():.1f} mm"
        work = "Agreement: slant delay less PyAPS3's"
        yield Row(work, f"{gap.size:,} values", result, "a spread of 5 mm", gap.std() < 5)


if __name__ == "__main__":
    if sys.argv[1] == "prepare":
        prepare(Path(sys.argv[2]))
    else:
        report(sys.argv[1], Path(sys.argv[2]))
