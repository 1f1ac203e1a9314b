"""Checks see the real values, whatever form they come in, and what is unused is named."""

import dask
import numpy as np
import pyogrio
import pytest
import rasterio
import xarray as xr

import geoprop as gp
from tests.conftest import LINK, remarks, total
from tests.processes import forked_cluster

GAS = {"frequency": 22, "elevation": 30}
AIR = {"pressure": 1013.25, "temperature": 288.15}


def field(where, values):
    return xr.DataArray(
        values + np.zeros((where.lat.size, where.lon.size)), where.coords, ("lat", "lon")
    )


def one_hot_corner(where):
    frequency = field(where, 20.0)
    frequency[-3:, -30:] = np.linspace(60, 70, 30) + 20
    return frequency


@pytest.mark.parametrize("chunks", [5, 13, -1])
@pytest.mark.parametrize("small", [True, False])
def test_a_lazy_field_is_warned_of_once_when_it_is_computed(europe, chunks, small, monkeypatch):
    with remarks() as in_memory:
        total(europe, frequency=one_hot_corner(europe))
    if not small:
        monkeypatch.setattr("geoprop.engine.run_checks.AT_ONCE", 10)
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        result = total(europe, frequency=one_hot_corner(europe).chunk(chunks))
    with remarks() as said:
        result.compute()
        result.compute()
    assert len(said) == 1
    assert "from 4 to 55 GHz" in said[0]
    assert said == in_memory or not small


def stored_warning(path):
    if path.suffix == ".tif":
        with rasterio.open(path) as file:
            return file.tags()["validity_warning"]
    if path.suffix == ".gpkg":
        return pyogrio.read_info(path, layer=0)["layer_metadata"]["validity_warning"]
    return gp.open_result(path).attrs["validity_warning"]


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".tif", ".gpkg"])
@pytest.mark.parametrize("prepare", [lambda r: r, lambda r: r.compute().total_attenuation])
def test_the_warning_is_kept_in_what_is_written(europe, tmp_path, suffix, prepare):
    with remarks() as said:
        result = total(europe, frequency=one_hot_corner(europe).chunk(9))
        path = gp.write(prepare(result), tmp_path / f"a{suffix}")
    assert [stored_warning(path)] == said


def test_the_warning_comes_once_from_a_cluster(tmp_path):
    from distributed import Client

    grid = gp.grid((-10, 35, 30, 60), 1, chunks=10)
    before = total(grid, frequency=one_hot_corner(grid).chunk(10))  # made before the cluster is
    with forked_cluster(2) as cluster, Client(cluster):
        with remarks() as said:
            before.compute()
        assert len(said) == 1
        for suffix in (".nc", ".zarr"):
            with remarks() as again:
                result = total(grid, frequency=one_hot_corner(grid).chunk(10))
                path = gp.write(result, tmp_path / f"a{suffix}")
            assert [stored_warning(path)] == again == said


@pytest.mark.parametrize("small", [True, False])
def test_a_desert_in_one_chunk_is_not_taken_for_a_fraction(small, monkeypatch):
    if not small:
        monkeypatch.setattr("geoprop.engine.run_checks.AT_ONCE", 10)
    grid = gp.grid((0, 10, 20, 30), 1, chunks=5)
    humidity = field(grid, 60.0)
    humidity[:5, :5] = 0.7
    gp.wet_refractivity(grid, temperature=300, relative_humidity=humidity.chunk(5)).compute()
    with pytest.warns(gp.ValidityWarning, match="write 60"):
        gp.wet_refractivity(
            grid, temperature=300, relative_humidity=humidity.chunk(5) / 100
        ).compute()


@pytest.mark.parametrize("chunks", [None, 4, -1])
def test_an_impossible_value_counts_only_where_it_is_used(europe, chunks):
    heights = field(europe, 0.2)
    heights[0, 0] = -9.999
    heights = heights.chunk(chunks) if chunks else heights
    assert total(gp.sites(37, -8), station_height=heights).total_attenuation.notnull().all()
    with pytest.raises(gp.InputError, match=r"station_height is -9\.999 km"):
        total(gp.sites(36.49, -8.51), station_height=heights).compute()


def test_values_outside_a_region_draw_no_remark():
    grid = gp.grid(region="Kenya", spacing=0.5)
    frequency = field(grid, 20.0).where(grid.in_region, 70)
    for form in (frequency.compute(), frequency):
        assert total(grid, frequency=form).total_attenuation.notnull().any()


def test_noise_is_allowed_by_an_absolute_amount(europe, london):
    liquid = field(europe, -1e-7).chunk(4)
    assert (gp.cloud_attenuation(europe, cloud_liquid=liquid, **GAS).cloud_attenuation == 0).all()
    wet = gp.wet_refractivity(london, temperature=280, relative_humidity=[-0.4, 0, 100, 103])
    assert wet.wet_refractivity.values[[0, 3]] == pytest.approx(wet.wet_refractivity.values[[1, 2]])
    with pytest.raises(gp.InputError, match="relative_humidity is 120"):
        gp.wet_refractivity(london, temperature=280, relative_humidity=120)


@pytest.mark.filterwarnings("ignore:where has no effect")
def test_a_nan_coordinate_in_a_scene_gives_a_nan_cell(europe, tmp_path):
    lat, lon = np.meshgrid([40.0, 45, 50], [0.0, 5], indexing="ij")
    lat[1, 0] = lon[2, 1] = np.nan
    scene = xr.Dataset(coords={"lat": (("row", "pixel"), lat), "lon": (("row", "pixel"), lon)})
    for result in (
        total(scene, rain_rate_001=field(europe, 30.0)),
        gp.sky_noise_temperature(scene, attenuation=1),
    ):
        assert (result.to_array().isnull() == np.isnan(lat + lon)).all()
        for suffix in (".nc", ".csv", ".geojson", ".kmz", ".png"):
            gp.write(result, tmp_path / f"a{suffix}")


def test_a_terrain_that_was_converted_twice():
    alps = gp.grid((7, 45, 10, 47), 0.25)
    terrain = gp.station_height(alps).station_height.compute()
    for heights in (terrain, field(alps, 0.001), field(alps, 0.0), terrain / 20):
        total(alps, station_height=heights)
    with pytest.warns(gp.ValidityWarning, match="thousandth"):
        total(alps, station_height=terrain.assign_attrs(units="m"))


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("tropospheric_delay", {"day_of_year": 1, "temperature": 250}, "temperature has no effect"),
        (
            "tropospheric_delay",
            {"day_of_year": 1, "weather_height": 0},
            "weather_height has no effect",
        ),
        (
            "availability",
            {**GAS, "margin": 3, "model": "rain", "antenna_diameter": 1},
            "antenna_diameter has no",
        ),
        (
            "sky_noise_temperature",
            {"attenuation": 3, "period": "worst_month"},
            "period has no effect",
        ),
        (
            "tropospheric_delay",
            {"day_of_year": 1, "pressure": 1013, "station_height": 2},
            "weather_height",
        ),
        ("total_attenuation", {**LINK, "dry_pressure": 700}, "700 hPa at a height of 0.03"),
        (
            "gas_attenuation",
            {**GAS, "station_height": 3, "relative_humidity": 30},
            "own temperature",
        ),
        ("gas_attenuation", {"frequency": 118.75, "elevation": 90}, "absorption line"),
        ("optical_refraction", {"wavelength": 0.55, "elevation": 1, **AIR}, "flat"),
        ("cross_polarization_probability", {**GAS, "threshold": 30, "exceedance": 5}, "3 to 8 dB"),
        ("apparent_elevation", {"elevation": 5, "ellipsoidal_height": 4}, "station_height is 3.95"),
    ],
)
def test_what_is_doubtful_or_unused_is_named(london, name, arguments, message):
    with pytest.warns(gp.ValidityWarning, match=message):
        getattr(gp, name)(london, **arguments)


def test_ordinary_input_draws_no_remark(london):
    gp.gas_attenuation(london, relative_humidity=60, period="year", **GAS).compute()
    gp.gas_attenuation(london, station_height=0.03, dew_point=280, **AIR, **GAS).compute()
    gp.total_attenuation(gp.sites(27.99, 86.93), station_height=8.8, pressure=337, **LINK).compute()
    gp.tropospheric_delay(gp.sites(-78.46, 106.84), day_of_year=200, pressure=605).compute()
