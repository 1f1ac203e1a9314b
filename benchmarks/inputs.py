"""Long lists of sites to each format, and small inputs that could cost much."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from peers import OPTIONS
from timing import Row, process

COMMAND = (sys.executable, "-m", "geoprop")


def cost(seconds: float, peak: float) -> str:
    return f"{seconds:.1f} s, {peak / 1e9:.2f} GB"


def site_lists() -> Iterator[Row]:
    chance = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as name:
        lists = {size: f"{name}/{size}.csv" for size in (10_000, 100_000)}
        for size, path in lists.items():
            lat, lon = chance.uniform(-70, 70, size), chance.uniform(-180, 180, size)
            names = [f"Terminal {number}" for number in range(size)]
            pd.DataFrame({"name": names, "lat": lat, "lon": lon}).round(5).to_csv(path, index=False)
        for suffix in (".nc", ".zarr", ".csv", ".xlsx", ".gpkg", ".geojson", ".kmz", ".png"):
            command = (*COMMAND, "compute", "total_attenuation", *OPTIONS)
            usual, large = (
                process(*command, "--sites", path, "-o", f"{name}/out{suffix}")
                for path in lists.values()
            )
            met = large[0] <= 11 * usual[0] and large[1] < 1.5e9
            yield Row(f"Sites to {suffix}", cost(*usual), cost(*large), "11×, 1.5 GB", met)


def styled_workbook(path: Path, rows: int) -> None:
    """Each row has a coloured, empty cell in the last column that a sheet can have."""
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["lat", "lon"])
    for row in range(2, rows + 2):
        book.active.append([50, row / 1000])
        book.active[f"XFD{row}"].fill = openpyxl.styles.PatternFill("solid", fgColor="FFFF00")
    book.save(path)


def costly() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:

        def workbook(rows: int) -> tuple[float, float]:
            styled_workbook(path := Path(name, "a.xlsx"), rows)
            return process(*COMMAND, "compute", "rain_height", "--sites", str(path))

        def recipe(text: str) -> tuple[float, float]:
            (path := Path(name, "a.toml")).write_text(text)
            return process(*COMMAND, "run", str(path), status=2)

        def walker(satellites: int) -> tuple[float, float]:
            words = "non_gso_availability --at 40,0 --frequency 20 --antenna-diameter 1 --margin 5"
            shell = f"--walker {satellites}/100/1 --altitude 550 --inclination 53"
            return process(*COMMAND, "compute", *words.split(), *shell.split())

        def picture(dpi: int) -> tuple[float, float]:
            process(*COMMAND, "compute", "rain_height", "--spacing", "1", "-o", f"{name}/a.nc")
            words = ("plot", f"{name}/a.nc", "--dpi", str(dpi), "-o", f"{name}/a.png")
            return process(*COMMAND, *words, status=0 if dpi < 1000 else 2)

        for work, run, usual in (
            ("A workbook with 1,000 rows of styled, empty cells", workbook, 1000),
            ("A TOML key of 60,000 dots (refused)", lambda n: recipe("a." * n + "a = 1"), 60_000),
            ("TOML tables nested 1,000 deep (refused)", lambda n: recipe("a={" * n), 1000),
            ("A Walker constellation of 2,000 at one site", walker, 2000),
            ("A global map at 120 dpi (refused at 1,200)", picture, 120),
        ):
            small, large = run(usual), run(10 * usual)
            yield Row(work, cost(*small), cost(*large), "under 1 GB", large[1] < 1e9)
