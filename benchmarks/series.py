"""A year of one site's total attenuation at 1 s."""

import sys
import tempfile
from collections.abc import Iterator

from timing import Row, process

SECONDS = 365 * 86400
OURS = f"""
import geoprop as gp
series = gp.attenuation_series(
    gp.sites(51.5, -0.14), time={{"start": "2026-01-01", "periods": {SECONDS}, "step": "1s"}},
    frequency=20, elevation=30, antenna_diameter=1.2, seed=1,
)
"""
THEIRS = f"""
from itur.models import itu1853
itu1853.total_attenuation_synthesis(51.5, -0.14, 20, 30, 0.1, 1.2, {SECONDS}, Ts=1)
"""


def a_year() -> Iterator[Row]:
    import itur  # noqa: F401

    work = "A year of one site's total at 1 s"
    ours, _ = process(sys.executable, "-c", OURS + "series['attenuation_series'].values")
    theirs, their_peak = process(sys.executable, "-c", THEIRS)
    measured = f"{ours:.1f} s; ITU-Rpy {theirs:.0f} s and {their_peak / 1e9:.1f} GB"
    yield Row(
        f"{work}, whole process", measured, f"{theirs / ours:.0f}× faster", "1×", ours < theirs
    )
    with tempfile.TemporaryDirectory() as folder:
        cost, peak = process(sys.executable, "-c", OURS + f"gp.write(series, {folder!r} + '/a.nc')")
    work = "The same with its components, to .nc"
    yield Row(work, f"{cost:.0f} s", f"{peak / 1e9:.2f} GB", "under 1 GB", peak < 1e9)
