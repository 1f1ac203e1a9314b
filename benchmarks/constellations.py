"""A map of a constellation's service, and a week of passes against Skyfield.

Times are CPU times, summed over threads, so that other work on the machine bears little on them.
"""

import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from peers import scattered, total
from timing import Row, at_most, faster, process

import geoprop as gp
from geoprop.readers.element_sets import read_element_sets, satellite

LINK: dict[str, Any] = {"frequency": 12, "eirp": 23, "symbol_rate": 200, "modcods": "DVB-S2"}
LINK |= {"antenna_diameter": 0.5, "receiver_temperature": 150}
WEEK = {"start": "2026-07-01", "end": "2026-07-08"}
SATELLITES, STATIONS, MASK = 100, 20, 5


def cpu_time(work: Callable[[], Any]) -> tuple[float, Any]:
    """Return the seconds of CPU that some work takes, and its result."""
    start, result = time.process_time(), work()
    return time.process_time() - start, result


def service() -> xr.Dataset:
    orbits = {"altitude": 550, "inclination": 53, "walker": "1584/72/17", "elevation_mask": 25}
    own = LINK | orbits | {"scan_exponent": 1.2, "required_c_ni": 8}
    return gp.non_gso_service(gp.grid(spacing=1), **own).compute()


def service_map() -> Iterator[Row]:
    unit = min(cpu_time(lambda: total(gp.grid(spacing=0.25)).compute())[0] for _ in range(4))
    work = "A global 1° map of service under 1,584 satellites, in CPU time against a total map"
    yield at_most(work, cpu_time(service)[0], unit, 100)
    peak = process(sys.executable, __file__)[1]
    yield Row("The same: memory", "the whole process", f"{peak / 1e9:.2f} GB")


def write_fleet(path: Path) -> None:
    """Write satellites in ten polar planes at about 550 km."""
    numbers = pd.RangeIndex(SATELLITES)
    elements = {"EPOCH": WEEK["start"] + "T00:00:00", "MEAN_MOTION": 15.05, "ECCENTRICITY": 0.001}
    elements |= {"INCLINATION": 97.6, "ARG_OF_PERICENTER": 0, "BSTAR": 0}
    elements |= {"RA_OF_ASC_NODE": 36 * (numbers % 10), "MEAN_ANOMALY": 3.6 * numbers}
    pd.DataFrame(elements | {"NORAD_CAT_ID": numbers + 1}).to_csv(path, index=False)


def contacts(path: Path, **link: Any) -> xr.Dataset:
    own = {"elevation_mask": MASK, "station_height": 0}
    return gp.passes(scattered(STATIONS), tle=path, time=WEEK, **own, **link)


def skyfield_rises(path: Path) -> list[np.ndarray]:
    """Return the seconds from the week's start to each rise, by satellite and then by station."""
    from skyfield.api import EarthSatellite, load, wgs84

    scale, sites, rises = load.timescale(builtin=True), scattered(STATIONS), []
    start, end = (scale.from_datetime(pd.Timestamp(day, tz="UTC")) for day in WEEK.values())
    places = list(map(wgs84.latlon, sites.lat.values, sites.lon.values))
    for elements in read_element_sets(path):
        own = EarthSatellite.from_satrec(satellite(elements), scale)
        for place in places:
            times, events = own.find_events(place, start, end, MASK)
            rises.append(86400 * (times.tt[events == 0] - start.tt))
    return rises


def week_of_passes() -> Iterator[Row]:
    work = f"A week of passes, {SATELLITES} satellites and {STATIONS} stations"
    with tempfile.TemporaryDirectory() as folder:
        write_fleet(path := Path(folder, "fleet.csv"))
        theirs, rises = cpu_time(lambda: skyfield_rises(path))
        ours, found = cpu_time(lambda: contacts(path))
        linked = cpu_time(lambda: contacts(path, **LINK))[0]
        peak = process(sys.executable, __file__, str(path))[1]
    count = found.sizes["contact"]
    yield faster(f"{work}, in CPU time", ours / count, theirs / count, "Skyfield", 1, "contact")
    yield Row("The same, with a link's volumes", f"{count:,} contacts", f"{linked:.1f} s of CPU")
    yield Row("The same: memory", "with a link", f"{peak / 1e9:.2f} GB", "under 1 GB", peak < 1e9)

    table = found.to_dataframe().query("cut in (0, 2)")
    table["seconds"] = (table.rise - pd.Timestamp(WEEK["start"])).dt.total_seconds()
    pairs = table.groupby([table.satellite.astype(int) - 1, "lat"])["seconds"]
    numbers = {lat: number for number, lat in enumerate(scattered(STATIONS).lat.values)}
    gaps = [
        np.abs(own.to_numpy()[:, None] - rises[STATIONS * n + numbers[lat]]).min(axis=1)
        for (n, lat), own in pairs
    ]
    # A pass that only grazes the mask has no sharp rise, and either search may miss it.
    late = float(np.percentile(np.concatenate(gaps), 99.9))
    counts = f"{len(table):,} rises; Skyfield {sum(map(len, rises)):,}"
    yield Row("Agreement: rises", counts, f"99.9 % within {late:.1g} s", "1 s", late <= 1)


if __name__ == "__main__":
    contacts(Path(sys.argv[1]), **LINK) if sys.argv[1:] else service()
