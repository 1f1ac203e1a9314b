"""`gp.horizon`, against closed forms and against a plain search that shares none of its code."""

import pickle

import numpy as np
import pytest
import rasterio
import xarray as xr
from scipy.ndimage import map_coordinates

import geoprop as gp
from geoprop.geometry import rays
from geoprop.marks import marks_of
from geoprop.meaning import AT_LEAST, AT_MOST
from tests.conftest import SAMPLES
from tests.validation_of_terrain import GEOD, mesa, raster

VALLEY = SAMPLES / "valley-terrain.tif"
VILLAGE = gp.sites(46.8, 9.0)
RADIUS = 6371e3


def plain(height=0.0):
    """Level ground in cells of 0.0005 degrees, which ends 11.1 km north and south of 46 N, 8 E."""
    axes = {"lat": np.linspace(45.9, 46.1, 401), "lon": np.linspace(7.9, 8.1, 401)}
    return xr.DataArray(np.full((401, 401), height), axes)


def write_tiff(path, heights, **options):
    transform = rasterio.Affine(0.0005, 0, 7.89975, 0, -0.0005, 46.10025)
    profile = {"width": 401, "height": 401, "count": 1, "crs": "EPSG:4326", "dtype": heights.dtype}
    with rasterio.open(path, "w", driver="GTiff", transform=transform, **profile | options) as file:
        file.write(heights[::-1], 1)
    return path


@pytest.mark.parametrize(
    ("epsg", "cell", "lat", "lon"),
    [(4326, 0.0005, -40, 179.99), (32632, 50, 60, 11.9), (3413, 50, 70, 20), (2229, 150, 34, -118)],
)
def test_a_mesa_in_any_projection(epsg, cell, lat, lon):
    """On a sphere, its near rim is at tan = ((a + H) cos t - a - h) / ((a + H) sin t)."""
    terrain = raster(epsg, cell, lat, lon, 4, mesa(lat, lon, 80, 3, 400, 0.2, 0.9))
    sky = gp.horizon(gp.sites(lat, lon), terrain=terrain, search_radius=4, k_factor=1).compute()
    top, turn = RADIUS + 400, 2800 / RADIUS
    expected = np.degrees(np.arctan((top * np.cos(turn) - RADIUS - 2) / (top * np.sin(turn))))
    assert sky["azimuth"].values.tolist() == list(range(360))
    assert sky["horizon"].sel(azimuth=80).item() == pytest.approx(expected, abs=0.15)
    assert sky["horizon_distance"].sel(azimuth=80).item() == pytest.approx(2.8, abs=0.06)
    risen = sky["azimuth"].values[sky["horizon"].values[:, 0] > 1]
    assert risen.mean() == pytest.approx(80, abs=0.5)  # from true north, and not the grid's
    assert not sky["horizon_flag"].any()


@pytest.mark.parametrize("k", [1, 4 / 3])
def test_the_dip_of_a_level_horizon(k):
    arguments = {"azimuth": 0, "search_radius": 10, "k_factor": k, "height_above_ground": [1, 4]}
    sky = gp.horizon(gp.sites(46, 8), terrain=plain(), **arguments)
    dip = np.degrees(np.arccos(k * RADIUS / (k * RADIUS + np.array([1, 4]))))
    np.testing.assert_allclose(sky["horizon"][:, 0], -dip, atol=1e-5)


def test_against_a_plain_dense_search():
    dem, azimuths = gp.open_field(VALLEY).load(), np.arange(5.0, 360, 20)
    distance = np.arange(0, 5000.1, 1.0)[:, None] + 0 * azimuths
    lon, lat, _ = GEOD.fwd(9 + 0 * distance, 46.8 + 0 * distance, azimuths + 0 * distance, distance)
    cells = [(dem.y.values[0] - lat) / 0.0005, (lon - dem.x.values[0]) / 0.0005]
    a, ground = 4 / 3 * RADIUS, map_coordinates(dem.values.astype(float), cells, order=1)
    up = (a + ground) * np.cos(distance / a) - (a + ground[0] + 2)
    expected = np.degrees(np.arctan2(up, (a + ground) * np.sin(distance / a))).max(axis=0)
    sky = gp.horizon(VILLAGE, terrain=VALLEY, azimuth=azimuths, search_radius=5)
    np.testing.assert_allclose(sky["horizon"][:, 0], expected, atol=0.15)


def test_a_wall_one_cell_thick_is_seen_from_afar():
    terrain = plain()
    terrain[380] = 1000  # 10 km to the north
    places = gp.sites(np.linspace(46, 46.002, 30), np.full(30, 8))
    sky = gp.horizon(places, terrain=terrain, azimuth=0, search_radius=10.5)
    assert (sky["horizon"] > np.degrees(np.arctan(0.75 * 998 / 10_000))).all()


def test_neither_chunks_nor_windows_nor_skipping_change_a_value(monkeypatch):
    terrain = gp.open_field(VALLEY).load()
    terrain[150:160, 250:270] = np.nan

    def found(chunks=None):
        grid = gp.grid((8.85, 46.71, 9.15, 46.89), 0.02, chunks=chunks)
        return gp.horizon(grid, terrain=terrain, azimuth=[10, 230], search_radius=7).compute()

    expected = found()
    assert 0 < expected["horizon_flag"].mean() < 1
    xr.testing.assert_equal(found(4), expected)
    monkeypatch.setattr(rays, "FEW_SAMPLES", 10**9)
    monkeypatch.setattr(rays, "ROUNDING", 1e9)
    xr.testing.assert_equal(found(), expected)
    monkeypatch.undo()
    sizes, read = [], rays.Terrain.read
    monkeypatch.setattr(rays, "WINDOW_CELLS", 20_000)
    monkeypatch.setattr(rays, "FEW_SAMPLES", 1)
    monkeypatch.setattr(
        rays.Terrain, "read", lambda *own: (sizes.append((got := read(*own)).size), got)[1]
    )
    xr.testing.assert_equal(found(), expected)
    assert max(sizes) <= 20_000


def test_it_is_lazy_and_its_tasks_hold_no_heights(monkeypatch):
    grid = gp.grid((8.99, 46.79, 9.01, 46.81), 0.005)
    with monkeypatch.context() as patch:
        patch.delattr(rays.Terrain, "read")
        sky, again = (gp.horizon(grid, terrain=VALLEY, satellite_longitude=9) for _ in range(2))
    assert sky["horizon"].data.name == again["horizon"].data.name  # so a store can be resumed
    sent = pickle.dumps(sky["horizon"].data)
    assert len(sent) < 30_000
    np.testing.assert_array_equal(pickle.loads(sent).compute(), sky["horizon"])


def test_on_a_cluster():
    distributed = pytest.importorskip("distributed")
    grid = gp.grid((8.99, 46.79, 9.01, 46.81), 0.005, chunks=2)
    sky = gp.horizon(grid, terrain=VALLEY, satellite_longitude=9)
    expected = sky.compute()
    with distributed.Client(n_workers=1, threads_per_worker=2, dashboard_address=None):
        xr.testing.assert_identical(sky.compute(), expected)


def test_clearance_is_the_geometric_elevation_less_the_horizon():
    sky = gp.horizon(VILLAGE, terrain=VALLEY, satellite_longitude=[9, 50], search_radius=5)
    look = gp.look_angles(VILLAGE, satellite_longitude=[9, 50], station_height=0.902)
    along = gp.horizon(VILLAGE, terrain=VALLEY, azimuth=look["azimuth"], search_radius=5)
    np.testing.assert_allclose(sky["horizon"], along["horizon"], atol=1e-9)
    np.testing.assert_allclose(sky["clearance"], look["elevation"] - sky["horizon"], atol=1e-4)


def test_voids_and_edges_make_bounds_and_no_ground_makes_nan():
    terrain = plain()
    terrain[240:243, 195:206] = np.nan  # 2.2 km to the north
    places = gp.sites([46, 46.0205, 47], [8, 8, 8])
    sky = gp.horizon(places, terrain=terrain, azimuth=[0, 90, 180], search_radius=9).compute()
    station = sky["horizon"].isel(site=0)
    assert station["horizon_flag"].values.tolist() == [1, 1, 0]  # the east edge is 7.8 km away
    assert marks_of(station).values.tolist() == [AT_LEAST, AT_LEAST, 0]
    distance = np.array([2168, 7765])
    ceiling = np.degrees(np.arctan(8998 / distance - distance / (8 / 3 * RADIUS)))
    np.testing.assert_allclose((station + station["horizon_uncertainty"])[:2], ceiling, atol=0.2)
    for name in ("horizon", "horizon_distance", "horizon_flag"):
        assert sky[name].isel(site=[1, 2]).isnull().all()
    toward = gp.horizon(gp.sites(46, 8), terrain=terrain, satellite_longitude=8)
    assert marks_of(toward["clearance"]).values.tolist() == [AT_MOST]


def test_each_cell_of_the_raster_has_a_horizon_unless_it_is_a_void():
    terrain = raster(32632, 30, 46, 8, 0.2, lambda lat, lon: 0 * lat)
    terrain[5, 5] = np.nan
    sky = gp.horizon(terrain, terrain=terrain, azimuth=45, search_radius=1)
    np.testing.assert_array_equal(sky["horizon"].isnull(), terrain.isnull())


def test_a_ray_that_no_quadratic_follows_is_nan():
    axes = {"lat": np.linspace(89.9, 90, 201), "lon": np.linspace(0, 40, 201)}
    terrain = xr.DataArray(np.zeros((201, 201)), axes)
    assert gp.horizon(gp.sites(89.95, 20), terrain=terrain, azimuth=60)["horizon"].isnull().all()


def test_every_form_of_a_raster_gives_the_same(here):
    """A cliff of 304.8 m, or 1000 ft, begins 0.01 degrees or 1111.5 m to the south."""
    metres = plain().where(plain().lat > 45.9901, 304.8)
    feet = (metres / 0.3048).round().astype("int16").values
    feet[300:305], unflagged = -9, feet.copy()
    unflagged[300:305] = -32768
    metres[300:305] = np.nan
    (metres / 1000).assign_attrs(units="km").to_dataset(name="z").to_netcdf("a.nc")
    forms = [
        metres,
        metres.T[::-1].chunk(150),
        metres.assign_coords(lon=metres.lon + 360),
        metres.fillna(-4000),  # the bed of the sea
        "a.nc",
        "a.nc:z",
        {"file": write_tiff("a.tif", feet, nodata=-9), "units": "ft"},
        gp.open_field("a.tif", units="ft"),
        {"file": write_tiff("b.tif", unflagged, tiled=True), "units": "ft"},
    ]
    for terrain in forms:
        sky = gp.horizon(gp.sites(46, 8), terrain=terrain, azimuth=[180, 0], search_radius=7)
        assert sky["horizon"][0, 0] == pytest.approx(
            np.degrees(np.arctan(302.8 / 1111.5)), abs=0.15
        )
        assert sky["horizon_flag"].values.ravel().tolist() == [0, 1]


def test_coarse_terrain_draws_a_warning():
    with pytest.warns(gp.ValidityWarning, match="cells are 278 m wide"):
        gp.horizon(gp.sites(46, 8), terrain=plain()[::5, ::5])


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"height_above_ground": 0}, "height_above_ground is 0 m, but must be above 0"),
        ({"search_radius": 50_000}, "If you meant 50000 m"),
        ({"azimuth": 90, "satellite_longitude": 9}, "only one of azimuth and satellite_longitude"),
        ({"terrain": 5}, "must be a raster's file"),
        ({"terrain": "missing.tif"}, "missing.tif"),
        ({"terrain": plain().assign_attrs(units="K")}, "cannot be converted to m"),
        ({"terrain": plain()[[0, 1, 5]]}, "evenly spaced"),
        ({"terrain": plain().expand_dims(year=2)}, "varies along 'year'"),
        ({"terrain": plain(12_000.0)}, "no ground is above 9000 m"),
    ],
)
def test_bad_input_is_named(changes, complaint):
    with pytest.raises(gp.InputError, match=complaint):
        gp.horizon(gp.sites(46, 8), **{"terrain": plain()} | changes).compute()


def test_the_terrain_is_an_input(here):
    path = write_tiff("dem.tif", plain().values)
    for terrain in (path, {"file": path}, gp.open_field(path)):
        sky = gp.horizon(gp.grid((7.99, 45.99, 8.01, 46.01), 0.01), terrain=terrain, azimuth=0)
        with pytest.raises(gp.GeopropError, match="input"):
            gp.write(sky, path)


def test_the_plot_says_which_satellites_clear_the_ridge(here):
    """From the equator the arc runs from east to west, and 40 degrees away it is 43.7 high."""
    ridge = np.where(np.arange(360) < 180, 43.5, 89.9)
    terrain = plain().assign_coords(lat=plain().lat - 46, lon=plain().lon + 2.3)
    sky = gp.horizon(gp.sites(0, 10.3), terrain=terrain, search_radius=1).compute()
    sky["horizon"].values[:, 0] = ridge
    [axes] = gp.plot(sky, "a.png").axes
    assert axes.get_title("left").endswith("in sight from 11°E to 50°E")
    assert "Hidden" in [text.get_text() for text in axes.get_legend().get_texts()]
