"""A result on a scene, whose latitude and longitude both vary along rows and columns."""

import io
import re
import zipfile

import numpy as np
import pyproj
import pytest
import shapely
import xarray as xr
from matplotlib import image

import geoprop as gp
from geoprop.results.scenes import on_a_grid
from tests.conftest import SAMPLES

SCENE = SAMPLES / "radar-scene.nc"


def diamond(west=10.0, count=20):
    """A square of 2 by 2 degrees' diagonals, turned by 45 degrees. Its value is its latitude."""
    row, column = np.meshgrid(*[(np.arange(count) + 0.5) / count] * 2, indexing="ij")
    lat, lon = 50 + row - column, (west + row + column + 180) % 360 - 180
    coords = {"lat": (("y", "x"), lat), "lon": (("y", "x"), lon)}
    return xr.Dataset({"value": (("y", "x"), lat, {"units": "m"})}, coords)


@pytest.mark.parametrize("west", [10, 179])
def test_a_scene_is_an_overlay_that_fills_its_outline(west, here):
    with zipfile.ZipFile(gp.write(diamond(west), "scene.kmz", cmap="gray")) as archive:
        picture = image.imread(io.BytesIO(archive.read("overlay-0.png")))
        text = archive.read("doc.kml").decode()
    box = [float(re.search(f"<{side}>(.*?)<", text)[1]) for side in ("south", "north", "west")]
    assert box == pytest.approx([49, 51, west])
    assert picture[..., 3].mean() == pytest.approx(0.5, abs=0.01)
    middle = picture[100:-100, picture.shape[1] // 2, 0]
    assert middle[0] > 0.8 > 0.2 > middle[-1]  # north is up


def test_a_scene_is_plotted_as_a_picture():
    axes = gp.plot(diamond()).axes[0]
    assert len(axes.images) == 1
    assert not axes.collections


def test_a_page_shows_the_nearest_pixel_and_leaves_holes_open(here):
    scene = diamond()
    scene = scene.assign_coords(lat=scene.lat.where(np.hypot(scene.lat - 50, scene.lon - 11) > 0.2))
    grid = on_a_grid(scene, 10_000)["value"]
    assert abs(grid - grid.lat).max() < 0.07
    assert grid.sel(lat=50, lon=11, method="nearest").isnull()
    assert grid.notnull().mean() == pytest.approx((2 - np.pi * 0.2**2) / 4, abs=0.02)
    pytest.importorskip("bokeh")
    assert gp.write(scene * 1e-9, "scene.html").exists()  # as small as a delay in seconds


def test_a_format_that_cannot_hold_a_scene_names_one_that_can(here):
    with pytest.raises(gp.InputError, match=r"this is a scene.*\.kmz"):
        gp.write(diamond(), "scene.tif")


@pytest.mark.parametrize("west", [10, 179])
def test_a_scene_is_summarized_by_area(west):
    outline = shapely.Polygon([(west, 50), (west + 1, 49), (west + 2, 50), (west + 1, 51)])
    area = pyproj.Geod(a=6371007, f=0).geometry_area_perimeter(outline.segmentize(0.01))[0] / 1e6
    summary = gp.summarize(diamond(west))
    assert summary.area.item() == pytest.approx(area, rel=1e-4)
    # The latitude has a variance of 1/6, and the area falls as its cosine.
    assert summary["mean"].item() == pytest.approx(
        50 - np.radians(np.tan(np.radians(50))) / 6, abs=1e-4
    )


def test_a_summary_says_that_a_region_reaches_beyond_the_scene():
    regions = {
        "north": shapely.box(9, 50.001, 13, 52),
        "inner": shapely.box(10.8, 49.8, 11.2, 50.2),
    }
    with pytest.warns(gp.ValidityWarning, match="^north reaches beyond the scene"):
        assert gp.summarize(diamond(), regions).minimum[0] == pytest.approx(50.05)


def test_a_scene_names_its_own_variables_that_are_not_used():
    with (
        xr.open_dataset(SCENE) as scene,
        pytest.warns(gp.ValidityWarning, match="incidence is not"),
    ):
        gp.tropospheric_delay(scene, day_of_year=1)


def test_the_command_gives_the_delays_whose_difference_the_recipe_writes(command, here):
    fields = ["--station-height", f"{SCENE}:height", "--incidence", f"{SCENE}:incidence"]
    words = ["--grid", str(SCENE), "--profile", str(SAMPLES / "radar-weather.nc"), *fields]
    command(["compute", "tropospheric_delay", *words, "-o", "both.nc"])
    [again] = gp.run_recipe("both.nc", "again")
    first, second = gp.open_result(again).tropospheric_delay.values
    difference = gp.open_result(gp.run_recipe("radar-delay", here)[0]).difference
    np.testing.assert_allclose(difference, second - first, atol=1e-6)
    assert difference.min() > 0  # the second date is the moist one
