"""A million horizons toward a satellite over 30 m terrain, in CPU time and in memory."""

import resource
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
from peers import total
from timing import Row, at_most, process

import geoprop as gp

CELL, MAP, PATTERN = 30, 1000, 2048  # m, and cells along a side
SMALL, LARGE = 4400, 13_920  # the first just holds the map and its rays of 50 km
EAST, NORTH = 500_000, 3_100_000  # the middle, in UTM zone 45N: Nepal's latitude
SATELLITE, AZIMUTH = 20, 258.7  # it is 12 degrees high there


def write_terrain(path: Path, side: int) -> None:
    """Fractal mountains from 0.3 to 5.3 km high, which are the same in the middle of any size."""
    waves = np.hypot(np.fft.fftfreq(PATTERN)[:, None], np.fft.rfftfreq(PATTERN))
    noise = np.fft.rfft2(np.random.default_rng(0).normal(size=(PATTERN, PATTERN)))
    hills = np.fft.irfft2(noise / np.hypot(waves, 2 / PATTERN) ** 2.1)
    hills = (300 + 5000 * (hills - hills.min()) / np.ptp(hills)).astype("int16")
    half, cells = CELL * side / 2, (np.arange(side) - side // 2) % PATTERN
    layout = {"width": side, "height": side, "count": 1, "dtype": "int16", "crs": "EPSG:32645"}
    layout |= {"tiled": True, "compress": "deflate", "zlevel": 1, "predictor": 2}
    corner = rasterio.Affine(CELL, 0, EAST - half, 0, -CELL, NORTH + half)
    with rasterio.open(path, "w", driver="GTiff", transform=corner, **layout) as file:
        for top in range(0, side, 256):
            rows = hills[cells[top : top + 256]][:, cells]
            file.write(rows, 1, window=rasterio.windows.Window(0, top, side, len(rows)))


def horizons(path: str, stride: int) -> None:
    """On the raster's own cells in its middle, or on every `stride`th of them."""
    terrain = gp.open_field(path)
    start = (terrain.shape[0] - MAP * stride) // 2
    cells = slice(start, start + MAP * stride, stride)
    gp.horizon(terrain[cells, cells], terrain=path, satellite_longitude=SATELLITE).compute()


def cost_of(*command: str) -> tuple[float, float]:
    """CPU seconds and peak bytes of a whole process."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    peak = process(*command)[1]
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, peak


def in_grass(path: Path) -> tuple[float, float]:
    """Return the cost of r.horizon on the same cells, without that of importing the raster."""
    location, half = path.with_name("grass"), CELL * MAP // 2
    process("grass", "-c", str(path), "-e", str(location))
    run = ("grass", str(location / "PERMANENT"), "--exec")
    process(*run, "r.in.gdal", f"input={path}", "output=dem")
    edges = {"n": NORTH + half, "s": NORTH - half, "e": EAST + half, "w": EAST - half, "res": CELL}
    process(*run, "g.region", *(f"{key}={value}" for key, value in edges.items()))
    search = (f"direction={(90 - AZIMUTH) % 360}", "maxdistance=50000", "bufferzone=50000")
    return cost_of(*run, "r.horizon", "elevation=dem", "output=horizon", *search)


def total_map_seconds() -> float:
    start = time.process_time()
    total(gp.grid(spacing=0.25)).compute()
    return time.process_time() - start


def million_cells() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.tif"), Path(folder, "large.tif")
        write_terrain(small, SMALL)
        write_terrain(large, LARGE)
        cost, peak = cost_of(sys.executable, __file__, str(small), "1")
        unit = min(total_map_seconds() for _ in range(5))
        yield at_most("A million horizons over 30 m terrain, in CPU time", cost, unit, 150)
        yield Row(
            "The same: memory", "19 million heights", f"{peak / 1e9:.2f} GB", "1 GB", peak < 1e9
        )
        for work, stride in (("The same cells of", 1), ("A million cells all over", 13)):
            seconds, more = cost_of(sys.executable, __file__, str(large), str(stride))
            measured, result = f"{seconds:.0f} s of CPU", f"{more / 1e9:.2f} GB"
            work = f"{work} ten times the raster"
            yield Row(work, measured, result, "no more memory", more < 1.1 * peak)
        if shutil.which("grass"):
            seconds, theirs = in_grass(small)
            measured = f"{seconds:.0f} s of CPU, {theirs / 1e9:.2f} GB"
            yield Row(
                "The first million in GRASS's r.horizon", measured, f"{seconds / cost:.1f}× ours"
            )


if __name__ == "__main__":
    horizons(sys.argv[1], int(sys.argv[2]))
