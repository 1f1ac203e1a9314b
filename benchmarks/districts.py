"""Counting the people served in thousands of districts, from a raster of 100 m."""

import math
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyogrio
import rasterio
import shapely
from rasterio.windows import Window
from timing import Row, process

PIXEL = 1 / 1200  # degrees, as in WorldPop's rasters of 100 m
VERTEX_STEP = 0.001  # degrees along a border, which gives a district about 500 vertices
STUDY = """
import geoprop as gp
grid = gp.grid(region="{0}/districts.gpkg", spacing=0.01)
link = dict(frequency=20, satellite_longitude=9, antenna_diameter=0.75, margin=10)
result = gp.availability(grid, **link)
summary = gp.summarize(result, "{0}/districts.gpkg", 99.7, weights="{0}/people.tif")
gp.write(summary, "{0}/served.gpkg")
assert abs(float(summary.weight_total.sum()) / {1} - 1) < 1e-9, "people were lost"
"""


def country(folder: Path, count: int, side: float) -> float:
    """Write a square country's districts and people, and return how many people there are."""
    random, pixels = np.random.default_rng(0), round(side / PIXEL)
    whole = shapely.box(33, -5, 33 + pixels * PIXEL, -5 + pixels * PIXEL)
    seeds = shapely.multipoints(random.uniform(whole.bounds[:2], whole.bounds[2:], (count, 2)))
    cells = shapely.get_parts(shapely.voronoi_polygons(seeds, extend_to=whole))
    areas = shapely.to_wkb(shapely.segmentize(shapely.intersection(cells, whole), VERTEX_STEP))
    layer = {"driver": "GPKG", "geometry_type": "Polygon", "crs": "EPSG:4326"}
    pyogrio.raw.write(folder / "districts.gpkg", areas, [np.arange(count)], ["id"], **layer)
    transform, total = rasterio.Affine(PIXEL, 0, 33, 0, -PIXEL, whole.bounds[3]), 0.0
    layout = {"width": pixels, "height": pixels, "count": 1, "dtype": "float32", "nodata": -99999}
    layout |= {"crs": "EPSG:4326", "transform": transform, "compress": "lzw", "tiled": True}
    with rasterio.open(folder / "people.tif", "w", **layout) as file:
        for row in range(0, pixels, 512):
            people = random.integers(1, 9, (min(512, pixels - row), pixels)).astype("float32")
            file.write(people, 1, window=Window(0, row, pixels, len(people)))
            total += people.sum(dtype=float)
    return total


def head_counts() -> Iterator[Row]:
    for count, side in ((500, 9 / math.sqrt(10)), (5000, 9)):
        with tempfile.TemporaryDirectory() as folder:
            people = country(Path(folder), count, side)
            seconds, peak = process(sys.executable, "-c", STUDY.format(folder, people))
        cells, pixels = ((side / step) ** 2 / 1e6 for step in (0.01, PIXEL))
        size = f"{cells:.2g} million cells, {pixels:.0f} million pixels"
        result = f"{seconds:.0f} s, {peak / 1e9:.2f} GB"
        yield Row(
            f"{count:,} districts, from availability to GeoPackage",
            size,
            result,
            "1.5 GB",
            peak < 1.5e9,
        )
