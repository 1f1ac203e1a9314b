"""The wait for a file, beside the computing and beside plain libraries."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import xarray as xr
from peers import total
from timing import Row, at_most, best_of

import geoprop as gp


def files() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        ours, plain, fine = Path(folder, "a.nc"), Path(folder, "b.nc"), gp.grid(spacing=0.1)
        times = best_of(lambda: gp.write(total(fine), ours), lambda: total(fine).compute())
        yield at_most("A 0.1° total to NetCDF, against computing it", *times, 1.5)

        with xr.open_dataset(ours) as stored:  # its encoding has zlib deflate the same chunks
            stored.to_netcdf(plain)
        size, usual = (path.stat().st_size / 1e6 for path in (ours, plain))
        measured = f"{size:.1f} MB against {usual:.1f} MB"
        yield Row(
            "Its size, against zlib's",
            measured,
            f"{size / usual:.3f}×",
            "1.05×",
            size <= 1.05 * usual,
        )

        table, coarse = Path(folder, "a.csv"), gp.grid(spacing=0.5)
        cells = total(coarse).astype("float32").to_dataframe()
        cost, peer = best_of(lambda: gp.write(total(coarse), table), lambda: cells.to_csv(table))
        work = "A 0.5° total to CSV, against pandas writing the same cells as float32"
        measured = f"{cost:.2f} s; pandas {peer:.2f} s"
        yield Row(work, measured, f"{peer / cost:.1f}× faster", "1.7×", peer >= 1.7 * cost)
