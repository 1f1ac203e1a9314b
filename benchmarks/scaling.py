"""geoprop against itself: more parameters, more threads, more cells, and the cost of writing."""

import multiprocessing
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from peers import LINK, OPTIONS, total
from timing import Row, at_most, best_of, once, process

import geoprop as gp


def parameters() -> Iterator[Row]:
    globe = gp.grid(spacing=0.25)
    link = {key: value for key, value in LINK.items() if key != "exceedance"}
    one, ten, usual, small = best_of(
        lambda: total(globe).compute(),
        lambda: total(globe, exceedance=np.geomspace(0.001, 1, 10)).compute(),
        lambda: gp.availability(globe, margin=10, **link).compute(),
        lambda: gp.availability(globe, margin=1.5, **link).compute(),
    )
    yield at_most("Ten exceedances against one", ten, one, 3)
    yield at_most("Availability map against a total map, 10 dB margin", usual, one, 10)
    yield at_most("The same with 1.5 dB, where most outages exceed 1 %", small, one, 10)


def links() -> Iterator[Row]:
    globe = gp.grid(spacing=0.25)
    link = {key: value for key, value in LINK.items() if key != "exceedance"}
    link |= {"eirp": 58, "range": 38_000, "symbol_rate": 100, "receiver_temperature": 120}
    link |= {"c_i": 20, "dual_polarization": True}
    unit, available, rate = best_of(
        lambda: total(globe).compute(),
        lambda: gp.link_availability(globe, required_c_ni=2, **link).compute(),
        lambda: gp.throughput(globe, modcods="DVB-S2X", **link).compute(),
    )
    yield at_most("Link-availability map against a total map", available, unit, 6)
    yield at_most("DVB-S2X throughput map against a total map", rate, unit, 20)


def editions() -> Iterator[Row]:
    """It needs the maps of edition 2023 to be installed."""
    globe = gp.grid(spacing=0.25)
    now, before = best_of(
        lambda: total(globe, edition="2023").compute(), lambda: total(globe).compute(), repeats=15
    )
    yield at_most("Global 0.25° total: edition 2023 against 2019", now, before, 1.5)
    command = (
        sys.executable,
        "-m",
        "geoprop",
        "compute",
        "total_attenuation",
        "--at",
        "51.5,-0.14",
        *OPTIONS,
    )
    now, before = best_of(lambda: process(*command, "--edition", "2023"), lambda: process(*command))
    yield at_most("One site, whole process: edition 2023 against 2019", now, before, 1.5)


def map_on(threads: int) -> None:
    total(gp.grid(spacing=0.25)).compute(num_workers=threads)


def threads() -> Iterator[Row]:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        one, two, pair = best_of(
            lambda: map_on(1), lambda: map_on(2), lambda: list(pool.map(map_on, (1, 1))), repeats=15
        )
    measured, gain = f"{two:.2f} s against {one:.2f} s", one / two
    yield Row("Two threads against one", measured, f"{gain:.2f}× faster", "1.6×", gain >= 1.6)
    work = "The machine's own limit: two processes, a map each"
    yield Row(work, f"{pair:.2f} s for both", f"{2 * one / pair:.2f}× faster")


def large_files() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:

        def run(spacing: float, name: str) -> tuple[float, float]:
            command = ("-m", "geoprop", "compute", "total_attenuation", "--spacing", str(spacing))
            return process(sys.executable, *command, *OPTIONS, "-o", str(Path(folder) / name))

        costs = {name: run(0.05, name) for name in ("large.nc", "large.tif", "large.png")}
        for name, (seconds, peak) in costs.items():
            work = f"Global 0.05° total (26 million cells) to {Path(name).suffix}"
            yield Row(
                work, f"{seconds:.0f} s", f"{peak / 1e9:.2f} GB", "under 1.5 GB", peak < 1.5e9
            )
        (seconds, peak), (less, lower) = costs["large.nc"], run(0.05 * 10**0.5, "small.nc")
        yield at_most("Ten times the cells: time", seconds, less, 11)
        measured = f"{peak / 1e9:.2f} GB against {lower / 1e9:.2f} GB"
        yield Row(
            "Ten times the cells: memory",
            measured,
            f"{peak / lower:.2f}×",
            "at most 1.5×",
            peak <= 1.5 * lower,
        )


def graph() -> Iterator[Row]:
    import cloudpickle

    seconds = once(lambda: total(gp.grid(spacing=0.01)))
    tasks = total(gp.grid(spacing=0.01)).__dask_graph__()
    size = len(cloudpickle.dumps(tasks)) / 1e6
    yield Row(
        "Building the graph of a global 0.01° total",
        f"{len(tasks):,} tasks, {size:.1f} MB",
        f"{seconds:.2f} s",
    )
