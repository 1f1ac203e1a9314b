"""A year of one site's total attenuation at 1 s."""

import sys
import tempfile
import warnings
from collections.abc import Iterator

from timing import Row, once, process

SECONDS = 365 * 86400
OURS = f"""
import geoprop as gp
series = gp.attenuation_series(
    gp.sites(51.5, -0.14), time={{"start": "2026-01-01", "periods": {SECONDS}, "step": "1s"}},
    frequency=20, elevation=30, antenna_diameter=1.2, seed=1,
)
"""


def a_year() -> Iterator[Row]:
    from itur.models import itu1853

    def peer(seconds: int) -> float:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            synthesis = itu1853.total_attenuation_synthesis
            return once(lambda: synthesis(51.5, -0.14, 20, 30, 0.1, 1.2, seconds, Ts=1))

    # Its year would take hours, so it is scaled from what two more hours of a series cost.
    _, short, long = peer(10), peer(10), peer(7210)
    theirs = (long - short) * SECONDS / 7200
    ours, _ = process(sys.executable, "-c", OURS + "series['attenuation_series'].values")
    work = "A year of one site's total at 1 s, whole process"
    measured = f"{ours:.1f} s; ITU-Rpy {theirs / 3600:.1f} h, scaled from two hours of series"
    yield Row(work, measured, f"{theirs / ours:.0f}× faster", "1×", ours < theirs)
    with tempfile.TemporaryDirectory() as folder:
        cost, peak = process(sys.executable, "-c", OURS + f"gp.write(series, {folder!r} + '/a.nc')")
    work = "The same with its components, to .nc"
    yield Row(work, f"{cost:.0f} s", f"{peak / 1e9:.2f} GB", "under 1 GB", peak < 1e9)
