"""geoprop beside ITU-Rpy, itu-rs and Orekit. The peers are timed on a sample of the same work."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import xarray as xr
from timing import Row, best_of, faster, once, process

import geoprop as gp

LINK = {"frequency": 20, "elevation": 30, "exceedance": 0.1, "antenna_diameter": 1.2}

OPTIONS = [word for key, value in LINK.items() for word in (f"--{key}", str(value))]
PEER_LINK = tuple(LINK.values())


def total(where: xr.Dataset, **changes: object) -> xr.Dataset:
    return gp.total_attenuation(where, **(LINK | changes))


def scattered(count: int) -> xr.Dataset:
    random = np.random.default_rng(0)
    return gp.sites(random.uniform(-85, 85, count), random.uniform(-180, 180, count))


def agreement(what: str, ours: np.ndarray, theirs: np.ndarray, limit: float, units: str) -> Row:
    """Only the peer's holes are skipped. One of ours, or nothing to compare, is a miss."""
    ours, theirs = np.broadcast_arrays(ours, theirs)
    gap = np.abs(ours - theirs)[np.isfinite(theirs)]
    holes = np.isnan(gap).sum()
    if holes:
        result = f"{holes:,} of ours are NaN"
    else:
        result = f"within {gap.max():.1g} {units}" if gap.size else "nothing to compare"
    met = bool(gap.size and (gap <= limit).all())
    return Row(f"Agreement: {what}", f"{gap.size:,} values", result, f"{limit:g} {units}", met)


def wet_delay_agreement(ours: np.ndarray, theirs: np.ndarray) -> Row:
    """In % of the peer's delay. Dry air is left out, unless we have no value for it."""
    compared = np.isfinite(theirs) & ((theirs > 0.05) | np.isnan(ours))
    percent = 100 * ours[compared] / theirs[compared]
    return agreement("wet delay above 5 cm with Orekit", percent, np.array(100), 1.5, "%")


def against_itur() -> Iterator[Row]:
    import itur

    globe, sample = gp.grid(spacing=0.25), gp.grid(spacing=2.5)
    lat, lon = np.meshgrid(sample.lat, sample.lon, indexing="ij")

    def peer() -> np.ndarray:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return itur.atmospheric_attenuation_slant_path(lat, lon, *PEER_LINK).value

    [ours], [theirs] = best_of(total_map(globe)), best_of(peer, repeats=2)
    yield faster(
        "Global 0.25° total attenuation", ours / (720 * 1440), theirs / lat.size, "ITU-Rpy", 400
    )
    # ITU-Rpy lifts land below sea level to 0, and leaves holes near the poles.
    height = gp.station_height(sample).station_height.clip(0)
    same = total(sample, station_height=height).total_attenuation.values
    yield agreement("total with ITU-Rpy", same, peer(), 1e-3, "dB")

    def exact(frequency: float) -> object:
        gas = itur.models.itu676.gaseous_attenuation_slant_path
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return gas(frequency, 30, 7.5, 1013.25, 288.15, mode="exact")

    frequencies = np.arange(1.0, 1001)
    [ours] = best_of(
        lambda: gp.gas_profile_attenuation(frequency=frequencies, apparent_elevation=30)
    )
    [theirs] = best_of(lambda: [exact(frequency) for frequency in frequencies[::50]], repeats=1)
    yield faster(
        "Ray-traced spectrum, 1,000 frequencies",
        ours / 1000,
        theirs / 20,
        "ITU-Rpy",
        30,
        "frequency",
    )

    script = (
        f"import itur; print(itur.atmospheric_attenuation_slant_path(51.5, -0.14, *{PEER_LINK}))"
    )
    options = [word for key, value in LINK.items() for word in (f"--{key}", str(value))]
    command = ("-m", "geoprop", "compute", "total_attenuation", "--at", "51.5,-0.14", *options)
    ours, theirs = best_of(
        lambda: process(sys.executable, *command), lambda: process(sys.executable, "-c", script)
    )
    measured = f"{ours:.2f} s; ITU-Rpy {theirs:.2f} s"
    yield Row(
        "One site, whole process", measured, f"{theirs / ours:.1f}× faster", "1×", ours <= theirs
    )


def one_site() -> Iterator[Row]:
    import itur

    def ten_times(work: Callable[[], object]) -> Callable[[], object]:
        return lambda: [work() for _ in range(10)]

    def ours() -> float:
        return float(gp.total_attenuation((51.5, -0.14), **LINK).total_attenuation)

    peer = partial(itur.atmospheric_attenuation_slant_path, 51.5, -0.14, *PEER_LINK)
    theirs, cost = best_of(ten_times(peer), ten_times(ours), repeats=30)
    measured = f"{100 * cost:.1f} ms; ITU-Rpy {100 * theirs:.1f} ms"
    work = "One place, warm, until the number is in hand"
    yield Row(work, measured, f"{cost / theirs:.2f}× its time", "1×", cost <= theirs)


def total_map(where: xr.Dataset) -> Callable[[], object]:
    return lambda: total(where).compute()


def against_itu_rs() -> Iterator[Row]:
    if "ITU_RS_DATA_DIR" not in os.environ:  # without it, importing itu_rs starts a download
        raise ImportError("set ITU_RS_DATA_DIR to the folder of itu-rs's maps")
    import itu_rs

    def peer(lat: list[float], lon: list[float]) -> list:
        one = itu_rs.atmospheric_attenuation_slant_path
        return [one(*place, *PEER_LINK) for place in zip(lat, lon, strict=True)]

    band = gp.grid(bbox=(-180, -85, 180, 85), spacing=1)
    lat, lon = (axis.ravel().tolist() for axis in np.meshgrid(band.lat, band.lon, indexing="ij"))
    ours, theirs = best_of(total_map(gp.grid(spacing=0.25)), lambda: peer(lat, lon))
    yield faster(
        "Global 0.25° total attenuation", ours / (720 * 1440), theirs / len(lat), "itu-rs", 20
    )

    sites = scattered(100_000)
    lat, lon = sites.lat.values.tolist(), sites.lon.values.tolist()
    ours, theirs = best_of(total_map(sites), lambda: peer(lat, lon), repeats=3)
    yield faster("100,000 scattered sites", ours / 1e5, theirs / 1e5, "itu-rs", 5, "site")
    # Its gas and cloud are of a later edition, and its heights are up to 0.5 m off on steep slopes.
    heights = [itu_rs.topographic_altitude_km(*place) for place in zip(lat, lon, strict=True)]
    same = total(sites, station_height=xr.DataArray(heights, dims="site")).compute()
    results = peer(lat, lon)
    parts = np.array([[one.rain_db for one in results], [one.scintillation_db for one in results]])
    both = np.array([same.rain_attenuation, same.scintillation])
    yield agreement("rain and scintillation with itu-rs", both, parts, 1e-3, "dB")


def against_orekit() -> Iterator[Row]:
    import orekit_jpype

    orekit_jpype.initVM()
    from org.orekit.bodies import GeodeticPoint
    from org.orekit.models.earth.troposphere import iturp834
    from org.orekit.time import AbsoluteDate, TimeScalesFactory
    from org.orekit.utils import TrackingCoordinates

    scale = TimeScalesFactory.getTAI()
    model = iturp834.ITURP834PathDelay(iturp834.ITURP834WeatherParametersProvider(scale), scale)
    sites = scattered(20_000)
    heights = 1000 * gp.station_height(sites).station_height.values
    places = np.column_stack([np.radians(sites.lat), np.radians(sites.lon), heights]).tolist()
    date, none = AbsoluteDate(2025, 7, 15, scale), model.getParameters()
    zenith = TrackingCoordinates(0.0, np.pi / 2, 0.0)

    def peer() -> list:
        return [model.pathDelay(zenith, GeodeticPoint(*place), none, date) for place in places]

    [theirs] = best_of(lambda: [delay.getDelay() for delay in peer()])
    days, globe = np.arange(1, 366), gp.grid(spacing=0.5)
    for elevation in (90, 30):
        year = gp.tropospheric_delay(
            globe, day_of_year=days, elevation=elevation
        ).tropospheric_delay
        ours = min(once(year.persist) for _ in range(3))  # every value, held in memory
        work = f"Global 0.5° delay, 365 days, elevation {elevation}°"
        yield faster(work, ours / year.size, theirs / len(places), "Orekit", 200, "value")

    # Orekit 13.1 has 76.604 for k1 = 77.604, and lets the vapour pressure go negative.
    same, results = gp.tropospheric_delay(sites, time="2025-07-15").compute(), peer()
    hydrostatic = np.array([delay.getZh() for delay in results]) * 77.604 / 76.604
    yield agreement(
        "hydrostatic delay with Orekit",
        1e3 * same.hydrostatic_delay.values,
        1e3 * hydrostatic,
        2,
        "mm",
    )
    wet = np.array([delay.getZw() for delay in results])
    yield wet_delay_agreement(same.wet_delay.values, wet)
