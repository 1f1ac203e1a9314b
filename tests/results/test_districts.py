"""People are counted by district, and a summary keeps its districts' shapes and fields."""

import json
import zipfile

import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import rasterio
import shapely
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import colormaps
from matplotlib.collections import PathCollection

import geoprop as gp
from geoprop.geometry.scanlines import enclosed, rings_of
from geoprop.results import raster_weights
from tests.conftest import SAMPLES
from tests.depth import rounds

DISTRICTS, PEOPLE = SAMPLES / "kenya-districts.geojson", SAMPLES / "kenya-people.tif"


def longitudes(bbox, spacing):
    """A result whose value is its cell's longitude east of the grid's western edge."""
    grid = gp.grid(bbox, spacing)
    return ((grid.lon - bbox[0]) % 360 + 0 * grid.lat).drop_attrs(deep=False).rename("east")


def raster(path, values, west, north, size, crs="EPSG:4326", **tags):
    layout = {"width": values.shape[1], "height": values.shape[0], "count": 1, "dtype": "float64"}
    transform = rasterio.Affine(size, 0, west, 0, -size, north)
    with rasterio.open(path, "w", crs=crs, transform=transform, nodata=-99999, **layout) as file:
        file.write(values, 1)
        file.update_tags(**tags)
    return path


def features(path, *rows):
    found = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": fields}
        for shape, fields in rows
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": found}))
    return path


@pytest.mark.parametrize("west", [10, 178, -182])
@pytest.mark.parametrize("at_once", [2**22, 50])
def test_head_counts_by_hand(tmp_path, monkeypatch, west, at_once):
    """Pixels of 0.4 degrees hold 1, 2 ... 10 from west to east, in each of five rows.

    The cells' edge at 1 degree halves the third pixel, and that at 3 degrees the eighth.
    """
    monkeypatch.setattr(raster_weights, "PIECES_AT_ONCE", at_once)
    people = raster(tmp_path / "p.tif", np.tile(np.arange(1.0, 11), (5, 1)), west, 2, 0.4)
    result = longitudes(((west + 180) % 360 - 180, 0, (west + 184) % 360 - 180, 2), 1)
    districts = {
        "A": shapely.box(west, 0, west + 1.6, 2),
        "B": shapely.box(west + 1.6, 0, west + 4, 2),
    }
    summary = gp.summarize(result, districts, threshold=1, weights=people)
    assert summary.weight_total.values == pytest.approx([5 * 10, 5 * 45])
    assert summary.weight_meeting.values == pytest.approx([5 * 4.5, 0])
    wider = gp.summarize(result, districts, threshold=3, weights=people)
    assert wider.weight_meeting.values == pytest.approx([50, 5 * (5 + 6 + 7 + 4)])
    assert wider.share_meeting.values == pytest.approx([100, 100 * 22 / 45])


@pytest.mark.parametrize(
    ("crs", "lon", "lat"),
    [("EPSG:32645", 86, 27), ("EPSG:32760", 180, -17), ("ESRI:54009", 20, 50)],
)
def test_head_counts_in_another_projection(tmp_path, crs, lon, lat):
    """Each pixel of 1 km is placed by PROJ, and tested against the districts by GEOS."""
    to_own = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    x, y = np.round(to_own.transform(lon, lat), -3)
    people = np.random.default_rng(1).integers(0, 50, (80, 80)).astype(float)
    centres = np.meshgrid(x - 39_500 + 1000 * np.arange(80), y + 39_500 - 1000 * np.arange(80))
    east, north = to_own.transform(*centres, direction="INVERSE")
    east = east % 360
    people[3, 5] = -99999
    file = raster(tmp_path / "p.tif", people, x - 40_000, y + 40_000, 1000, crs)
    corners = [(lon - 1, lat - 1), (lon + 1, lat - 1), (lon + 1, lat + 1), (lon - 1, lat + 1)]
    halves = {"A": shapely.Polygon(corners[:3]), "B": shapely.Polygon([corners[0], *corners[2:]])}
    result = longitudes((lon - 1, lat - 1, (lon + 181) % 360 - 180, lat + 1), 0.25)
    summary = gp.summarize(result, halves, threshold=1.25, weights=file)
    for number, half in enumerate(halves.values()):
        inside = shapely.contains_xy(half, east, north) & (people > 0)
        assert summary.weight_total[number] == people[inside].sum()
        assert summary.weight_meeting[number] == people[inside & (east < lon + 0.25)].sum()
    assert summary.weight_total.sum() == people.clip(0).sum()


@pytest.mark.parametrize(
    ("units", "km2"), [("km-2", 1), ("people per hectare", 0.01), ("m-2", 1e-6)]
)
def test_a_density_is_counted_in_its_own_units(tmp_path, units, km2):
    file = raster(tmp_path / "p.tif", np.full((4, 4), 3.0), 0, 1, 0.25, units=units)
    area = 6371.0072**2 * np.radians(1) * np.sin(np.radians(1))
    summary = gp.summarize(longitudes((0, 0, 1, 1), 0.5), weights=file)
    assert summary.weight_total.item() == pytest.approx(3 * area / km2)


@pytest.mark.parametrize("spacing", [0.25, 0.07, 0.03])
def test_the_districts_add_up_to_the_country(spacing):
    """People in a border cell whose centre is abroad count too, and are served.

    The country lacks only the parts of inland pixels that a bay or a notch of the border cuts off.
    """
    height = gp.rain_height(gp.grid(region="Kenya", spacing=spacing))
    districts, country = (gp.summarize(height, r, 6, weights=PEOPLE) for r in (DISTRICTS, None))
    for name in ("weight_total", "weight_meeting", "area"):
        assert districts[name].sum() == pytest.approx(country[name].item(), rel=1e-4)
    assert country.weight_total.item() == pytest.approx(
        float(gp.open_field(PEOPLE).sum()), rel=1e-3
    )
    assert (districts.share_meeting == 100).all()


@settings(max_examples=rounds(25))
@given(
    st.lists(st.tuples(st.integers(0, 16), st.integers(0, 16)), min_size=2, max_size=7, unique=True)
)
@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
def test_nobody_on_a_border_is_lost_or_counted_twice(seeds):
    """Towns, pixels and cells lie on a lattice that the borders and corners run through."""
    whole = shapely.box(0, 0, 4, 4)
    cells = shapely.voronoi_polygons(
        shapely.multipoints(np.divide(seeds, 4)), extend_to=whole.buffer(9)
    )
    districts = [cell & whole for cell in cells.geoms]
    lat, lon = (axis.ravel() for axis in np.meshgrid(*[np.arange(17) / 4] * 2))
    towns = gp.sites(lat, lon, people=np.arange(lat.size))["people"]
    pixels = xr.DataArray(
        np.ones((16, 16)), dict.fromkeys(("lat", "lon"), np.arange(16) / 4 + 0.125)
    )
    for weights in (towns, pixels):
        summary = gp.summarize(longitudes((0, 0, 4, 4), 0.5), [*districts, whole], weights=weights)
        for name, expected in (("weight_total", weights.sum()), ("area", summary.area[-1])):
            assert summary[name][:-1].sum() == pytest.approx(float(expected))
        assert summary.weight_total[-1] == weights.sum()


def test_scanlines_agree_with_geos():
    random = np.random.default_rng(2)
    area = shapely.multipoints(random.uniform(0, 9, (40, 2))).buffer(0.9)
    y, x = np.sort(random.uniform(-1, 10, (2, 200)))
    assert np.array_equal(enclosed(rings_of(area), y, x), shapely.contains_xy(area, x, y[:, None]))


TOWNS = "name,lat,lon,population\nA,0.5,0.5,100\nB,0.5,1.5,20\nC,0.5,2.5,3\nD,0.5,3.5,4000\n"
HALVES = {"West": shapely.box(0, 0, 2, 1), "East": shapely.box(2, 0, 4, 1)}


def test_weights_at_points_and_a_result_at_sites(here):
    (here / "towns.csv").write_text(TOWNS)
    towns, result = gp.read_sites("towns.csv"), longitudes((0, 0, 4, 1), 1)
    at_towns = result.sel(lat=towns.lat, lon=towns.lon).assign_coords(population=towns.population)
    for data, weights in (
        (result, towns["population"]),
        (result, {"file": "towns.csv", "variable": "population"}),
        (at_towns, "population"),
        (at_towns, towns["population"]),
    ):
        summary = gp.summarize(data, HALVES, threshold=3, weights=weights)
        assert summary.weight_total.values.tolist() == [120, 4003]
        assert summary.weight_meeting.values.tolist() == [120, 3]
        assert summary["mean"][0] == pytest.approx((50 + 30) / 120)
    assert gp.summarize(at_towns, HALVES, threshold=3).weight_meeting.values.tolist() == [2, 1]
    with pytest.warns(gp.ValidityWarning, match="2 of the 4 places, with a weight of 4,003"):
        gp.summarize(result, HALVES["West"], weights=towns["population"])
    with pytest.warns(gp.ValidityWarning, match="To count population"):
        assert gp.summarize(result, weights="towns.csv").weight_total == 4
    with pytest.raises(gp.InputError, match="Did you mean 'population'"):
        gp.summarize(at_towns, weights="populaton")
    with pytest.raises(gp.InputError, match="same sites, in the same order"):
        gp.summarize(at_towns, weights=towns["population"][::-1])


def test_people_beyond_the_grid_are_named(tmp_path):
    people = raster(tmp_path / "p.tif", np.ones((10, 401)), 0, 0.1, 0.01)
    with pytest.warns(gp.ValidityWarning, match="reaches beyond the grid"):
        gp.summarize(longitudes((0, 0, 4, 1), 1), shapely.box(0, 0, 4.01, 1), weights=people)


FIELDS = [
    {"name": "=West & <co>", "Ward code": "007", "area": 12, "lat": 0.5, "id": 2**40},
    {"name": "Öst", "Ward code": None, "area": 13, "lat": None, "id": 5},
]


@pytest.fixture
def summary(here):
    holed = shapely.box(0, 0, 2, 1) - shapely.box(0.1, 0.1, 0.2, 0.2)
    file = features(here / "d.geojson", *zip([holed, HALVES["East"]], FIELDS, strict=True))
    path = {"elevation": 30, "exceedance": 0.1}
    loss = gp.rain_attenuation(gp.grid((0, 0, 4, 1), 0.5), frequency=[12.5, 20], **path)
    return gp.summarize(loss, file, threshold=20)


@pytest.mark.parametrize("stored", ["", "s.nc", "s.zarr"])
@pytest.mark.parametrize("suffix", [".gpkg", ".geojson"])
def test_a_summary_is_written_as_polygons(summary, stored, suffix):
    again = gp.open_result(gp.write(summary, stored)) if stored else summary
    meta, _, shapes, columns = pyogrio.raw.read(gp.write(again, f"s{suffix}"), layer=0)
    table = dict(zip(meta["fields"], (column.tolist() for column in columns), strict=True))
    assert shapely.area(shapely.from_wkb(shapes)) == pytest.approx([1.99, 2])
    assert table["Ward code"] == ["007", ""] and table["id"] == [2**40, 5]
    assert table["region"] == ["=West & <co>", "Öst"] and table["input_area"] == [12, 13]
    assert table["mean_frequency_12_5"] == pytest.approx(summary["mean"].sel(frequency=12.5).values)
    assert table["area"] == pytest.approx(summary.area.isel(frequency=0).values)


def test_a_table_keeps_its_columns_and_gains_the_fields(summary):
    table = pd.read_csv(gp.write(summary, "s.csv"), dtype=str)
    assert list(table)[:3] == ["region", "frequency", "mean"] and "geometry" not in table
    assert table["Ward code"][0] == "007" and table["id"][0] == str(2**40)


def test_a_summary_as_a_kmz_is_a_file_of_regions_again(summary):
    file = gp.write(summary.sel(frequency=20), "s.kmz")
    assert "legend.png" in zipfile.ZipFile(file).namelist()
    again = gp.summarize(longitudes((0, 0, 4, 1), 0.5), file)
    assert again.region.values.tolist() == ["=West & <co>", "Öst"]
    assert shapely.equals(
        *(shapely.from_wkt(one.geometry.values) for one in (again, summary))
    ).all()


def test_an_input_is_not_replaced_by_its_summary(summary):
    for data in (summary, summary["mean"]):
        with pytest.raises(gp.InputError, match="one of this run's inputs"):
            gp.write(data, "d.geojson")


def test_a_choropleth_has_a_panel_for_each_slice(summary):
    figure = gp.plot(summary, "s.png", variable="share_meeting")
    assert [axes.get_title() for axes in figure.axes[:2]] == ["12.5 GHz", "20 GHz"]
    for axes, shares in zip(figure.axes, summary.share_meeting.T.values, strict=False):
        [fills] = [one for one in axes.collections if isinstance(one, PathCollection)]
        expected = colormaps["viridis"](shares[::-1] / 100)  # the larger one is drawn first
        np.testing.assert_allclose(fills.get_facecolors(), expected, atol=0.005)
    assert gp.plot(summary, "s.png", x="frequency").axes[0].lines


def test_the_command_and_a_recipe_do_the_same(here, command):
    gp.write(gp.rain_height(gp.grid(region="Kenya", spacing=0.25)), "h.nc")
    options = ["--regions", DISTRICTS, "--weights", PEOPLE, "--threshold", "5"]
    command(["summarize", "h.nc", *map(str, options), "-o", "a.csv", "-o", "a.gpkg"])
    step = f'regions = "{DISTRICTS}"\nweights = "{PEOPLE}"\nthreshold = 5\n'
    (here / "r.toml").write_text(
        '[where]\nregion = "Kenya"\n[[compute]]\nmethod = "rain_height"\n'
        f'[[summary]]\npath = "b.csv"\n{step}[[summary]]\npath = "b.kmz"\nstatistic = "p5"\n{step}'
    )
    gp.run_recipe("r.toml", here)
    pd.testing.assert_frame_equal(pd.read_csv("a.csv"), pd.read_csv("b.csv"), rtol=1e-6)
    assert b"Percentile 5" in zipfile.ZipFile("b.kmz").read("doc.kml")
    (here / "r.toml").write_text((here / "r.toml").read_text().replace("p5", "p6"))
    with pytest.raises(gp.InputError, match="no variable 'p6'"):
        gp.run_recipe("r.toml", here / "new")
    assert not (here / "new").exists()


def test_towns_abroad_are_not_of_the_grids_own_region():
    towns = gp.sites([-1.29, -3.35], [36.82, 37.34], people=["1,000,000", "300"])["people"]
    with pytest.warns(gp.ValidityWarning, match="with a weight of 300, are in no region"):
        summary = gp.summarize(gp.rain_height(gp.grid(region="Kenya", spacing=0.5)), weights=towns)
    assert summary.weight_total == 1e6


def test_a_summary_that_was_worked_on_is_still_a_map(summary):
    one = summary.sel(frequency=20)
    for data in (one.rename(region="district"), one.swap_dims(region="id"), one.share_meeting > 50):
        gp.write(data, "a.png")
        assert len(pyogrio.raw.read(gp.write(data, "a.gpkg"), layer=0)[2]) == 2


def test_whole_numbers_with_a_gap_stay_whole(here):
    file = features(
        here / "d.geojson", (HALVES["West"], {"n/m": 7}), (HALVES["East"], {"n/m": None})
    )
    summary = gp.summarize(longitudes((0, 0, 4, 1), 1), file)
    written = json.loads(gp.write(summary, "a.geojson").read_text())["features"]
    assert [repr(one["properties"]["n_m"]) for one in written] == ["7", "None"]
    gp.write(summary, "a.kmz")
