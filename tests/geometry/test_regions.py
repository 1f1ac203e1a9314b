"""Regions, and statistics over them."""

import json

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely
import xarray as xr

import geoprop as gp
from tests.writers.test_gis import dem


def inside(grid, lat, lon):
    return bool(grid.in_region.sel(lat=lat, lon=lon, method="nearest"))


def save(path, shapes, crs, names):
    pyogrio.raw.write(
        path,
        shapely.to_wkb(shapes),
        [np.array(names, dtype=object)],
        ["NAME"],
        geometry_type="Polygon",
        crs=crs,
    )
    return path


@pytest.mark.parametrize("name", ["Kenya", "kenya", "KE", "ken", " KENYA ", ["Kenya"]])
def test_names_of_a_country(name):
    grid = gp.grid(region=name, spacing=0.5)
    assert inside(grid, -1.3, 36.8)
    assert not inside(grid, -4, 34)
    assert (gp.rain_height(grid).rain_height.notnull() == grid.in_region).all()


@pytest.mark.parametrize("names", ["Kenya, Uganda", ["KE", "UG"]])
def test_several_countries(names):
    assert inside(gp.grid(region=names, spacing=0.5), 1.5, 32.5)


def test_a_near_miss_gets_a_suggestion():
    with pytest.raises(gp.InputError, match="Did you mean 'Kenya'"):
        gp.grid(region="Kenia")


def test_countries_across_the_antimeridian_and_round_the_pole():
    fiji, russia, antarctica = (
        gp.grid(region=name, spacing=s)
        for name, s in (("Fiji", 0.05), ("Russia", 1), ("Antarctica", 1))
    )
    assert np.ptp(fiji.lon.values) < 10
    assert inside(fiji, -17.8, 178)
    assert inside(fiji, -16.85, 180.07)
    assert np.ptp(russia.lon.values) < 175
    assert inside(russia, 66.5, 185.5)
    assert inside(russia, 55.7, 37.6)
    assert antarctica.in_region.isel(lat=0).all()
    assert not inside(antarctica, -65, -30)


def test_a_tiny_region_is_told_a_spacing_that_works():
    with pytest.raises(gp.InputError, match="would do") as error:
        gp.grid(region="Monaco", spacing=1)
    assert gp.grid(region="Monaco", spacing=float(str(error.value).split()[-3])).in_region.any()


@pytest.mark.parametrize("name", ["area.shp", "area.gpkg", "area.geojson"])
@pytest.mark.floors
def test_a_projected_file(name, tmp_path):
    path = save(tmp_path / name, [shapely.box(200e3, 9800e3, 400e3, 9900e3)], "EPSG:32737", ["box"])
    grid = gp.grid(region=path, spacing=0.002)
    summary = gp.summarize(gp.rain_height(grid), path)
    assert summary.region.values.tolist() == ["box"]
    assert summary.area.values == pytest.approx(20_000, rel=0.01)


def test_a_file_that_circles_the_pole(tmp_path):
    cap = shapely.Point(0, 0).buffer(
        pyproj.Transformer.from_crs(4326, 3031).transform(-80, 0)[1], 64
    )
    grid = gp.grid(region=save(tmp_path / "cap.gpkg", [cap], "EPSG:3031", ["cap"]), spacing=1)
    assert grid.in_region.sum() == 3600


def test_geojson_with_a_byte_order_mark_and_a_hole(tmp_path):
    ring = shapely.box(175, 0, 185, 10) - shapely.box(178, 4, 182, 6)
    (tmp_path / "ring.geojson").write_text(shapely.to_geojson(ring), encoding="utf-16")
    grid = gp.grid(region=tmp_path / "ring.geojson", spacing=1)
    assert grid.in_region.shape == (10, 10)
    assert grid.in_region.sum() == 92


def test_files_that_are_no_region(tmp_path, monkeypatch):
    (tmp_path / "point.geojson").write_text(json.dumps({"type": "Point", "coordinates": [1, 2]}))
    (tmp_path / "metres.geojson").write_text(shapely.to_geojson(shapely.box(2e5, 9e6, 3e5, 9.1e6)))
    (tmp_path / "broken.gpkg").write_text("not a database")
    save(tmp_path / "bare.shp", [shapely.box(0, 0, 1, 1)], "EPSG:4326", ["a"]).with_suffix(
        ".prj"
    ).unlink()
    for name, message in (
        ("point.geojson", "no polygons"),
        ("metres.geojson", "not on the Earth"),
        ("broken.gpkg", "not a readable"),
        ("bare.shp", "no coordinate reference system"),
        ("absent.gpkg", "no such file"),
    ):
        with pytest.raises(gp.InputError, match=message):
            gp.grid(region=tmp_path / name)
    monkeypatch.setenv("GEOPROP_MAX_VERTICES", "4")
    with pytest.raises(gp.InputError, match="GEOPROP_MAX_VERTICES"):
        gp.grid(region=tmp_path / "metres.geojson")


def latitudes(spacing=0.25):
    grid = gp.grid(spacing=spacing)
    return (grid.lat + 0 * grid.lon).drop_attrs(deep=False).rename("latitude_as_value")


def test_area_weighted_statistics_in_closed_form():
    summary = gp.summarize(latitudes(), {"north": shapely.box(-180, 0, 180, 90)}, threshold=30).sel(
        region="north"
    )
    assert float(summary["mean"]) == pytest.approx(90 - np.degrees(1), rel=1e-5)
    assert float(summary.share_meeting) == pytest.approx(50)
    assert [float(summary[key]) for key in ("p5", "p50", "p95")] == pytest.approx(
        np.degrees(np.arcsin([0.05, 0.5, 0.95])), abs=0.13
    )
    assert [float(summary[key]) for key in ("minimum", "maximum", "worst_lat")] == [
        0.125,
        89.875,
        89.875,
    ]
    assert float(summary.area) == pytest.approx(510_065_622 / 2, rel=1e-6)


def test_availability_is_worst_where_it_is_lowest():
    grid = gp.grid(region=["Kenya", "Uganda"], spacing=0.5)
    result = gp.availability(
        grid, margin=[5, 9], frequency=20, satellite_longitude=9, model="rain"
    ).compute()
    summary = gp.summarize(result, ["Kenya", "Uganda"], threshold=99.8)
    assert dict(summary.sizes) == {"region": 2, "margin": 2}
    assert (summary.share_meeting.diff("margin") > 0).all()
    worst = result.availability.sel(
        lat=summary.worst_lat, lon=summary.worst_lon, margin=summary.margin
    )
    assert (worst == summary.minimum).all()


def test_cells_without_a_value_do_not_meet_the_threshold():
    summary = gp.summarize(latitudes(1).where(lambda values: values > 0), threshold=100)
    assert summary.share_meeting.values == pytest.approx(50)
    assert summary.share_with_value.values == pytest.approx(50)


def test_no_one_is_lost_from_a_finer_raster_of_weights():
    fine = gp.grid((0, 0, 360, 10), 0.1)
    people = xr.DataArray(np.zeros((100, 3600)), fine.coords)
    people[12, 3], people[87, 3599] = 300, 100
    summary = gp.summarize(latitudes(1), threshold=5, weights=people)
    assert summary["mean"].values == pytest.approx(0.75 * 1.5 + 0.25 * 8.5)
    assert summary.share_meeting.values == pytest.approx(75)
    assert summary.worst_lat.values == 8.5


def test_an_even_density_weighs_as_area_does():
    density = xr.ones_like(latitudes(7.5)).assign_attrs(units="people km-2")
    weighted, plain = (
        gp.summarize(latitudes(1), "Russia", weights=w)["mean"].values for w in (density, None)
    )
    assert weighted == pytest.approx(plain, rel=1e-9)


def test_projected_weights_and_grids(tmp_path):
    terrain = gp.open_field(dem(tmp_path / "dem.tif"))
    on_own_grid = gp.summarize(terrain)
    assert on_own_grid["mean"].values == pytest.approx(300, rel=1e-3)
    assert on_own_grid.area.values == pytest.approx(2400, rel=0.01)
    grid = gp.grid((36, -1.5, 37, -0.5), 0.01)
    centre = gp.summarize(grid.lon + 0 * grid.lat, weights=terrain)["mean"].values
    assert centre == pytest.approx(
        pyproj.Transformer.from_crs(32737, 4326).transform(240e3, 9880e3)[1], abs=0.002
    )


def test_regions_off_the_grid(europe):
    heights = gp.rain_height(europe)
    with pytest.raises(gp.InputError, match="Kenya lies outside"):
        gp.summarize(heights, "Kenya")
    with pytest.warns(UserWarning, match="Norway reaches beyond"):
        gp.summarize(heights, "Norway")
