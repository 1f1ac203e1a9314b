"""Rasters and vectors, in and out. GDAL's own tools are the judge where they are installed."""

import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import rasterio
import shapely
import xarray as xr

import geoprop as gp
from tests.conftest import total

needs_gdal = pytest.mark.skipif(
    not shutil.which("gdalinfo"), reason="GDAL's tools are not installed"
)


def tool(*words):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=True)
    assert "ERROR" not in done.stderr
    return done.stdout


def dem(path, units="m"):
    """A slope in UTM zone 37 S, rising 1 m for each 100 m east, with one pixel of no data."""
    x = 200_500 + 1000 * np.arange(60)
    heights = np.tile((x - 200_000) / 100, (40, 1))
    heights[0, 0] = -9999
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        width=60,
        height=40,
        count=1,
        dtype="float32",
        crs="EPSG:32737",
        nodata=-9999,
        transform=rasterio.Affine(1000, 0, 200_000, 0, -1000, 9_900_000),
    ) as file:
        file.write(heights, 1)
        if units:
            file.set_band_unit(1, units)
    return path


@needs_gdal
@pytest.mark.parametrize("name", ["map.nc", "map.tif"])
def test_gdal_reads_grids(name, tmp_path):
    path = gp.write(
        total(gp.grid((-10, 35, 30, 60), 0.5, chunks=17), frequency=[20, 30]), tmp_path / name
    )
    source = f"NETCDF:{path}:total_attenuation" if name.endswith("nc") else path
    info = json.loads(tool("gdalinfo", "-json", source))
    assert pyproj.CRS(info["coordinateSystem"]["wkt"]).equals("EPSG:4326", ignore_axis_order=True)
    assert [info["cornerCoordinates"][corner] for corner in ("upperLeft", "lowerRight")] == [
        [-10, 60],
        [30, 35],
    ]
    values = tool("gdallocationinfo", "-valonly", "-wgs84", source, 12.25, 41.75).split()
    expected = total(gp.sites(41.75, 12.25), frequency=[20, 30]).total_attenuation.values.ravel()
    assert list(map(float, values[:2])) == pytest.approx(expected, rel=1e-6)


@needs_gdal
@pytest.mark.parametrize("name", ["map.nc", "map.tif"])
@pytest.mark.filterwarnings("ignore:Gaps .NaN. in station_height")  # the terrain has a void
def test_gdal_reads_projected_grids(name, tmp_path):
    terrain = gp.open_field(dem(tmp_path / "dem.tif"))
    path = gp.write(total(terrain, station_height=terrain).total_attenuation, tmp_path / name)
    source = f"NETCDF:{path}:total_attenuation" if name.endswith("nc") else path
    info = json.loads(tool("gdalinfo", "-json", source))
    assert pyproj.CRS(info["coordinateSystem"]["wkt"]).to_epsg() == 32737
    assert info["cornerCoordinates"]["upperLeft"] == [200_000, 9_900_000]
    lon, lat = pyproj.Transformer.from_crs(32737, 4326, always_xy=True).transform(
        230_500, 9_880_500
    )
    expected = total(gp.sites(lat, lon), station_height=0.305).total_attenuation.values
    assert float(tool("gdallocationinfo", "-valonly", "-wgs84", source, lon, lat)) == pytest.approx(
        expected[0], rel=1e-6
    )


@needs_gdal
@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
def test_ogrinfo_reads_vectors(suffix, europe, cities, tmp_path):
    contours = tool(
        "ogrinfo", "-so", "-al", gp.write(total(europe), tmp_path / f"grid{suffix}", levels=[5, 6])
    )
    assert "Multi Polygon" in contours
    assert "Feature Count: 3" in contours
    points = tool("ogrinfo", "-al", gp.write(total(cities), tmp_path / f"sites{suffix}"))
    assert "name (String) = Rome" in points
    assert "POINT (12.49 41.9)" in points


@pytest.mark.floors
def test_geotiff_is_cloud_optimized_and_described(tmp_path):
    result = gp.tropospheric_delay(
        gp.grid(spacing=0.5), time=pd.date_range("2025", periods=2), elevation=[30, 60]
    )
    with rasterio.open(
        gp.write(result, tmp_path / "delay.tif", variable=["tropospheric_delay", "delay_time"])
    ) as file:
        assert file.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert file.overviews(1)
        assert np.isnan(file.nodata)
        assert file.units == ("m",) * 4 + ("s",) * 4
        assert (
            file.descriptions[1] == "tropospheric_delay (elevation = 30 degree, time = 2025-01-02)"
        )
        np.testing.assert_array_equal(
            file.read(2), result.tropospheric_delay[0, 1, ::-1].astype(np.float32)
        )


def test_geotiff_centres_a_grid_that_runs_from_0_to_360(tmp_path):
    where = xr.Dataset(
        coords={"latitude": np.arange(80, -81, -10.0), "longitude": np.arange(0, 360, 10.0)}
    )
    with rasterio.open(gp.write(gp.rain_height(where), tmp_path / "rain.tif")) as file:
        assert file.bounds == (-185, -85, 175, 85)
        assert next(file.sample([(-70, 40)])) == pytest.approx(
            gp.rain_height(gp.sites(40, -70)).rain_height.values
        )


@pytest.mark.floors
def test_a_projected_raster_as_an_input(tmp_path):
    lon, lat = pyproj.Transformer.from_crs(32737, 4326, always_xy=True).transform(
        [231_234, 250_000], [9_880_000] * 2
    )
    sites = gp.sites(lat, lon)
    expected = total(
        sites, station_height=xr.DataArray([0.31234, 0.5], dims="site")
    ).total_attenuation.values
    assert total(
        sites, station_height=dem(tmp_path / "dem.tif")
    ).total_attenuation.values == pytest.approx(expected)
    with pytest.raises(gp.InputError, match="no units"):
        total(sites, station_height=dem(tmp_path / "bare.tif", units=None))
    with pytest.raises(gp.InputError, match="does not cover"):
        total(gp.sites(0, 0), station_height=tmp_path / "dem.tif")


@pytest.mark.filterwarnings("ignore:Gaps .NaN. in station_height")  # the terrain has a void
def test_a_raster_opened_by_rioxarray(tmp_path):
    import rioxarray

    terrain = rioxarray.open_rasterio(dem(tmp_path / "dem.tif"))
    result = total(terrain, station_height=terrain).total_attenuation
    assert result.dims == ("y", "x")
    assert result.isnull().sum() == 1
    assert result.rio.crs.to_epsg() == 32737


def read_bands(path):
    meta, _, shapes, columns = pyogrio.raw.read(path, layer=0)
    return pd.DataFrame(
        dict(zip(meta["fields"], columns, strict=True)) | {"shape": shapely.from_wkb(shapes)}
    )


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
@pytest.mark.floors
def test_contours_are_cut_at_the_antimeridian(suffix, tmp_path, monkeypatch):
    monkeypatch.setattr("geoprop.writers.contours.CELLS_AT_ONCE", 2000)
    grid = gp.grid((170, -10, -170, 10), 0.1)
    distance = np.hypot(grid.lat, grid.lon - 180).rename("distance")
    bands = read_bands(gp.write(distance, tmp_path / f"rings{suffix}", levels=[3, 6]))
    assert bands.upper.tolist()[:2] == [3, 6]
    assert shapely.is_valid(bands["shape"]).all()
    assert shapely.area(bands["shape"]).tolist() == pytest.approx(
        [9 * np.pi, 27 * np.pi, 400 - 36 * np.pi], rel=1e-3
    )
    assert [len(shape.geoms) for shape in bands["shape"]] == [2, 2, 2]
    assert bands["shape"][0].bounds[::2] == (-180, 180)


def test_global_contours_tile_the_globe_for_each_slice(tmp_path):
    result = total(gp.grid(spacing=2), frequency=[20, 30]).total_attenuation.compute()
    bands = read_bands(gp.write(result, tmp_path / "globe.geojson"))
    assert shapely.is_valid(bands["shape"]).all()
    for frequency, rows in bands.groupby("frequency"):
        assert shapely.area(rows["shape"]).sum() == pytest.approx(360 * 180, rel=1e-6)
        [band] = rows[shapely.contains_xy(rows["shape"], 13, 41)].itertuples()
        value = float(result.sel(frequency=frequency, lat=41, lon=13))
        assert np.nan_to_num(band.lower) < value <= band.upper


def test_contours_of_a_projected_grid_are_in_degrees(tmp_path):
    bands = read_bands(
        gp.write(gp.open_field(dem(tmp_path / "dem.tif")), tmp_path / "dem.gpkg", levels=[300])
    )
    area = abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(bands["shape"][1])[0])
    assert area == pytest.approx(30e3 * 40e3, rel=2e-3)
