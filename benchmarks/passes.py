"""A day of slant delays from a network of stations to a navigation constellation."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from peers import scattered, total
from timing import Row, at_most, best_of, process

import geoprop as gp


def write_constellation(path: Path) -> None:
    """32 satellites in six planes, like those of GPS."""
    numbers = pd.RangeIndex(32)
    elements = {"EPOCH": "2026-07-01T00:00:00", "MEAN_MOTION": 2.0056, "ECCENTRICITY": 0.01}
    elements |= {"INCLINATION": 55, "ARG_OF_PERICENTER": 0, "BSTAR": 0, "NORAD_CAT_ID": numbers + 1}
    elements |= {"RA_OF_ASC_NODE": 60 * (numbers % 6), "MEAN_ANOMALY": 11.25 * numbers}
    pd.DataFrame(elements).to_csv(path, index=False)


def delays(path: Path) -> None:
    stations, day = scattered(50), pd.date_range("2026-07-01", periods=2880, freq="30s")
    sky = gp.look_angles(stations, tle=path, time=day)
    gp.tropospheric_delay(stations, elevation=sky["elevation"]).compute()


def slant_delays() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        write_constellation(path := Path(folder, "constellation.csv"))
        cost, unit = best_of(lambda: delays(path), lambda: total(gp.grid(spacing=0.25)).compute())
        peak = process(sys.executable, __file__, str(path))[1]
    work = "A day of 30 s slant delays, 50 stations and 32 satellites"
    yield at_most(f"{work}, against a total map", cost, unit, 10)
    yield Row(
        "The same: memory", "4.6 million paths", f"{peak / 1e9:.2f} GB", "under 1 GB", peak < 1e9
    )


if __name__ == "__main__":
    delays(Path(sys.argv[1]))
