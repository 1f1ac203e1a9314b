"""The working tree beside an earlier release. They take turns, so a busy spell hits them alike."""

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path

import numpy as np
from timing import Row, best_of, process

RELEASE = "32d62e4"
ROOT = Path(__file__).resolve().parent.parent
# The work in waits.py: its title, the factor that it is to gain, and how often it is timed
WORKS = {
    "delay": ("A year of daily 0.5° delay to NetCDF", 2, 2),
    "total": ("Global 0.25° total attenuation", 0.9, 15),
    "plot": ("`gp.plot` of that map", 0.9, 7),
    "constellation": ("Global 1° `non_gso_availability`, 1,584 satellites", 0.9, 3),
    "reference": ("Global 5° `gas_profile_attenuation`, reference atmosphere", 0.9, 3),
    "weather": ("The same through 37 levels of weather", 0.9, 3),
}
# What any program must do to turn ready-made arrays into the recipe's two files
FLOOR = """
import gc, os, sys
gc.disable()
import cartopy.crs, dask.array, netCDF4, numpy, xarray
from matplotlib.figure import Figure
data = numpy.load(sys.argv[1] + "/ready.npy")
with netCDF4.Dataset(sys.argv[1] + "/floor.nc", "w") as file:
    dims = [file.createDimension(*axis) for axis in zip(("lat", "lon"), data.shape[1:])]
    for name, values in zip("abcde", data):
        file.createVariable(name, "f4", dims, compression="zlib", complevel=1)[:] = values
figure = Figure((10, 6.5))
figure.colorbar(figure.add_subplot().imshow(data[0], interpolation="nearest"))
figure.savefig(sys.argv[1] + "/floor.png", dpi=150)
os._exit(0)
"""


@cache
def trees() -> tuple[Path, Path]:
    """Ours, and the release's, which is installed from git once and shares our libraries."""
    installed = ROOT / "build" / f"release-{RELEASE}"
    if not installed.is_dir():
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
        subprocess.run([*pip, installed, f"git+{ROOT.as_uri()}@{RELEASE}"], check=True)
    compileall.compile_dir(ROOT / "geoprop", quiet=1)  # as pip has done for the release
    return ROOT, installed


def worker(tree: Path, stack: ExitStack) -> Callable[[str], None]:
    running = stack.enter_context(
        subprocess.Popen(
            [sys.executable, Path(__file__).with_name("waits.py")],
            env=os.environ | {"PYTHONPATH": str(tree)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
    )

    def do(work: str) -> None:
        print(work, file=running.stdin, flush=True)
        if not running.stdout.readline():
            raise RuntimeError(f"{work} failed in {tree}")

    return do


def gain(work: str, ours: float, theirs: float, target: float) -> Row:
    measured = f"{ours:.2f} s; the release {theirs:.2f} s"
    return Row(
        work, measured, f"{theirs / ours:.1f}× faster", f"{target:g}×", theirs / ours >= target
    )


def warm(*names: str) -> Iterator[Row]:
    with ExitStack() as stack:
        workers = [worker(tree, stack) for tree in trees()]
        for name in names or WORKS:
            title, target, repeats = WORKS[name]
            yield gain(
                title, *best_of(*(partial(do, name) for do in workers), repeats=repeats), target
            )


def whole_process() -> Iterator[Row]:
    import waits

    def python(tree: Path, *words: str) -> Callable[[], object]:
        return partial(process, "env", f"PYTHONPATH={tree}", sys.executable, "-P", *words)

    with tempfile.TemporaryDirectory() as folder:
        np.save(f"{folder}/ready.npy", waits.total().to_array().astype("f4"))
        command = ("-m", "geoprop", "run", "global-attenuation", "--out-dir", folder)
        runs = [python(tree, *command) for tree in trees()]
        ours, theirs, floor = best_of(*runs, python(ROOT, "-c", FLOOR, folder))
    yield gain("`geoprop run global-attenuation`, whole process", ours, theirs, 1)
    work = "Its floor: importing the libraries, and writing and drawing ready-made arrays"
    yield Row(work, f"{floor:.2f} s", f"{floor / ours:.0%} of ours".replace("%", " %"))

    first = f"import sys; sys.path.append({str(Path(__file__).parent)!r}); import waits; waits."
    runs = [python(tree, "-c", f"{first}constellation()") for tree in trees()]
    yield gain("That constellation's map, whole process", *best_of(*runs, repeats=2), 1)
