"""Files in the layouts that they are published in. Their contents are made up here."""

import gzip
import json
import zipfile

import eccodes
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
import xarray as xr
from sgp4.api import Satrec
from sgp4.exporter import export_omm

import geoprop as gp
from geoprop.itu import p835
from geoprop.readers import projections
from geoprop.readers.element_sets import read_element_sets, satellite
from tests.conftest import SAMPLES
from tests.methods.links.test_availability import SPACE_STATION

PARIS = gp.sites(48.86, 2.35)
# The reference atmosphere at 28 GHz and 30 degrees, in ITU's validation examples
REFERENCE = {"frequency": 28, "apparent_elevation": 30}
ITU = 0.4708117


def traced(profile, where=PARIS, **more):
    return gp.gas_profile_attenuation(
        where, frequency=22.235, profile=profile, **more
    ).gas_profile_attenuation.values


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


@pytest.fixture
def levels():
    return xr.load_dataset(SAMPLES / "era5-levels.nc").drop_encoding()


def test_the_sample_has_era5s_levels(levels):
    assert levels.pressure_level.values[[0, -1]].tolist() == [1, 1000]
    assert levels.pressure_level.size == 37


def test_levels_in_any_order_and_under_the_old_names(levels):
    expected = traced(levels)
    shuffled = levels.isel(pressure_level=np.random.default_rng(0).permutation(37))
    old = levels.rename(valid_time="time", pressure_level="level")
    split = xr.concat(
        [old.isel(time=[0]), old.isel(time=[1])], pd.Index([1, 5], name="expver"), join="outer"
    )
    for profile in (
        shuffled,
        levels.sortby("pressure_level", ascending=False).chunk(5),
        old,
        split,
    ):
        np.testing.assert_allclose(traced(profile), expected, rtol=1e-12)
    column = levels.isel(latitude=1, longitude=0)
    frame = column.to_dataframe().rename(columns={"z": "z (m2 s-2)"})
    np.testing.assert_allclose(traced(frame), traced(column), rtol=1e-9)


def test_era5s_relative_humidity_is_over_ice_when_cold():
    """At -40 degC, saturation is 0.1284 hPa over ice and 0.189 over water."""
    air = {"z": ("level", [3, 5, 8]), "t": ("level", [233.15] * 3), "level": [700, 530, 340]}
    relative = traced(xr.Dataset(air | {"r": ("level", [100] * 3)}), None)
    assert relative == pytest.approx(
        traced(xr.Dataset(air | {"vapour_pressure": ("level", [0.1288] * 3)}), None), rel=2e-3
    )


def test_a_missing_level_matters_only_above_the_station(levels):
    expected = traced(levels, station_height=1.5)
    masked = levels.where(levels.pressure_level < 950)
    np.testing.assert_allclose(traced(masked, station_height=1.5), expected, rtol=1e-12)
    with pytest.warns(gp.ValidityWarning, match="lacks values at 1 of"):
        holed = traced(
            levels.assign(t=levels.t.where(levels.pressure_level != 500)), station_height=1.5
        )
    np.testing.assert_allclose(holed, expected, rtol=1e-3)
    with pytest.warns(gp.ValidityWarning, match=r"Gaps \(NaN\) in profile"):
        assert np.isnan(traced(levels.where(levels.pressure_level == 500))).all()
    with pytest.warns(gp.ValidityWarning, match=r"starts 5\.\d+ km above the station"):
        traced(levels.sel(pressure_level=slice(1, 500)))


def test_model_levels_are_refused_by_name(levels):
    numbered = levels.rename(pressure_level="level").assign_coords(
        level=("level", np.arange(1, 38), {"long_name": "model_level_number"})
    )
    with pytest.raises(gp.InputError, match=r"no pressure.*Model levels"):
        traced(numbered)


def test_the_data_stores_zip_under_any_name(levels, tmp_path):
    surface = xr.load_dataset(SAMPLES / "era5-surface.nc").drop_encoding()
    members = {
        "data_stream-oper_stepType-instant.nc": surface[["t2m", "z"]].isel(valid_time=slice(30)),
        "data_1.nc": surface[["t2m", "z"]].isel(valid_time=slice(30, None)),
        "data_stream-oper_stepType-accum.nc": surface[["sp"]],
        "levels.nc": levels,
    }
    for name, data in members.items():
        data.to_netcdf(tmp_path / name)
    path = zipped(
        tmp_path / "download.nc", {name: (tmp_path / name).read_bytes() for name in members}
    )
    for name in ("t2m", "sp"):
        np.testing.assert_array_equal(gp.open_field(path, name), surface[name])
    np.testing.assert_array_equal(traced(path), traced(levels))


@pytest.mark.floors
def test_grib(levels, tmp_path):
    """A message for each variable and level, as ECMWF writes them."""
    column = levels.isel(valid_time=0).sel(latitude=[50, 46], longitude=[2, 6])
    corners = {
        "latitudeOfFirst": 50,
        "longitudeOfFirst": 2,
        "latitudeOfLast": 46,
        "longitudeOfLast": 6,
    }
    grid = {f"{key}GridPointInDegrees": value for key, value in corners.items()} | {
        "Ni": 2,
        "Nj": 2,
    }
    grid |= {f"{axis}DirectionIncrementInDegrees": 4 for axis in "ij"}
    with (path := tmp_path / "download").open("wb") as file:
        for level in column.pressure_level.values:
            for name in "ztq":
                message = eccodes.codes_grib_new_from_samples("regular_ll_pl_grib1")
                eccodes.codes_set_key_vals(
                    message, grid | {"shortName": name, "level": int(level), "bitsPerValue": 24}
                )
                eccodes.codes_set_values(
                    message, column[name].sel(pressure_level=level).values.ravel()
                )
                eccodes.codes_write(message, file)
    assert traced(path) == pytest.approx(traced(column), rel=1e-5)
    assert gp.open_field(path, "t").attrs["units"] == "K"
    assert list(tmp_path.iterdir()) == [path]


def test_netcdf_groups(tmp_path):
    dims, path = ("lat", "lon"), tmp_path / "groups.nc"
    xr.Dataset(coords={"lat": [40.0, 60], "lon": [-10.0, 10]}).to_netcdf(path)
    for group, names in (("Grid", {"tcwv": 10.0, "t": 1.0}), ("Grid/Night", {"t": 2.0})):
        xr.Dataset(
            {name: (dims, np.full((2, 2), value)) for name, value in names.items()}
        ).to_netcdf(path, "a", group=group)
    for name, value in (("tcwv", 10), ("Grid/tcwv", 10), ("/Grid/Night/t", 2)):
        assert (
            gp.sky_noise_temperature(
                PARIS, attenuation={"file": path, "variable": name}
            ).attenuation
            == value
        )
    with pytest.raises(gp.InputError, match="Grid/t"):
        gp.open_field(path, "t")


def sounding():
    """The reference atmosphere as a sonde reports it: hPa, geopotential m, degC and dew point."""
    height = np.append(np.arange(0, 12, 0.25), np.arange(12, 31))
    air = p835.GLOBAL_6(height)
    magnus = np.log(air.vapour_pressure / 6.1121 / 1.004)
    level = 6356766 * height / (6356.766 + height)
    return np.column_stack(
        [air.pressure, level, air.temperature - 273.15, 240.97 * magnus / (17.502 - magnus)]
    )


def wyoming_list(hour=12):
    rule = "-" * 49
    rows = [f"{p:7.1f}{h:7.0f}{t:7.1f}{d:7.1f}{'':7}{180:7}" for p, h, t, d in sounding()]
    head = [f"<H2>72357 OUN Norman Observations at {hour:02}Z 22 May 2011</H2>", "<PRE>", rule]
    head += [
        "   PRES   HGHT   TEMP   DWPT   RELH   DRCT",
        "    hPa     m      C      C      %    deg",
        rule,
        " 1025.0    -90",
    ]
    return "\n".join(
        [
            *head,
            *rows,
            "</PRE><H3>Station information</H3><PRE>",
            "   Station number: 72357",
            "</PRE>\n",
        ]
    )


def wyoming_csv():
    head = "time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C,dew point temperature_C,ice point temperature_C,wind speed_m/s"  # noqa: E501
    rows = [
        f"2023-05-22 11:{n // 2:02}:00,-97.44,35.18,{p:6.1f},{h:5.0f},{t:5.1f},{d:5.1f},0,"
        for n, (p, h, t, d) in enumerate(sounding())
    ]
    return "\n".join([head, *rows])


def igra(hour=0):
    """Most levels have no height, and some have only a wind."""
    rows = [
        f"20 -9999 {100 * p:6.0f} {h if n % 9 == 4 else -9999:5.0f}B"
        f"{10 * t:5.0f}B-9999 {10 * (t - d):5.0f} -9999 -9999"
        for n, (p, h, t, d) in enumerate(sounding())
    ]
    rows.insert(3, "30 -9999  -9999   600 -9999 -9999 -9999    25    77")
    return "\n".join(
        [
            f"#UKM00003808 2026 07 21 {hour:02} 2315 {len(rows):4} ncdc-gts{502183:17}   -53275",
            *rows,
            "",
        ]
    )


def with_row_of_units():
    return "PRES;HGHT;TEMP;DWPT\nhPa;m;C;C\n" + "\n".join(
        ";".join(map(str, row)) for row in sounding()
    )


@pytest.mark.parametrize("layout", [wyoming_list, wyoming_csv, igra, with_row_of_units])
def test_soundings(layout, tmp_path):
    (tmp_path / "sonde.txt").write_text(layout())
    result = gp.gas_profile_attenuation(profile=tmp_path / "sonde.txt", **REFERENCE)
    assert float(result.gas_profile_attenuation) == pytest.approx(ITU, rel=5e-3)


@pytest.mark.parametrize("layout", [wyoming_list, igra])
def test_several_soundings_make_an_axis_of_time(layout, tmp_path):
    path = zipped(tmp_path / "station-data.txt.zip", {"station-data.txt": layout(0) + layout(12)})
    result = gp.gas_profile_attenuation(profile=path, **REFERENCE).gas_profile_attenuation
    assert result.time.dt.hour.values.tolist() == [0, 12]
    assert result.values == pytest.approx(ITU, rel=5e-3)


def as_table():
    return pd.DataFrame(sounding(), columns=["pres (hPa)", "hght (m)", "temp (C)", "dwpt (C)"])


def test_a_time_between_two_soundings_on_different_levels():
    first, second = as_table(), as_table().drop([1, 2, 5, 9])[::-1]
    both = pd.concat(
        [first.assign(date="2025-07-01", hour=0), second.assign(date="2025-07-01", hour=12)]
    )
    between = traced(both, gp.sites(52, 4, time=["2025-07-01T06:00"]), station_height=0)
    assert between.item() == pytest.approx(traced(first, None).item(), rel=1e-3)


@pytest.mark.parametrize("labels", [{}, {"station": ["A", "B"]}, {"launch": [1, 2]}])
def test_soundings_are_never_merged(labels):
    tables = [as_table(), as_table() - [0, 0, 0, 5]]
    both = pd.concat(
        one.assign(**{k: v[n] for k, v in labels.items()}) for n, one in enumerate(tables)
    )
    with pytest.raises(gp.InputError, match="several soundings"):
        traced(both)


def test_compact_dates_tell_soundings_apart():
    tables = {1999050400: as_table(), 1999050412: as_table() - [0, 0, 0, 5]}
    both = traced(pd.concat(one.assign(validUTC=time) for time, one in tables.items()))
    assert both.ravel() == pytest.approx([traced(one).item() for one in tables.values()])


def test_an_overflow_in_a_listing_costs_no_level(tmp_path):
    (tmp_path / "a.txt").write_text(wyoming_list())
    (tmp_path / "b.txt").write_text(wyoming_list().replace("    180", " ******", 20))
    assert traced(tmp_path / "a.txt") == traced(tmp_path / "b.txt")


def test_a_satellite_that_comes_down_is_named(tmp_path):
    record = export_omm(Satrec.twoline2rv(*SPACE_STATION), "ISS")
    falling = record | {"MEAN_MOTION": 16.43, "BSTAR": 0.0022, "EPOCH": "2008-264T12:00:00"}
    (tmp_path / "a.json").write_text(json.dumps([falling]))
    with pytest.warns(gp.ValidityWarning, match="1 of the satellites come down"):
        gp.non_gso_availability(
            PARIS, frequency=20, margin=8, model="rain", tle=tmp_path / "a.json"
        )


def test_a_wet_sensor_in_the_stratosphere():
    sonde = as_table()
    expected = traced(sonde, None)
    sonde.loc[sonde["pres (hPa)"] < 40, "dwpt (C)"] = -65
    with pytest.warns(gp.ValidityWarning, match="wet sensor"):
        assert traced(sonde, None) == pytest.approx(expected, rel=0.01)


def kml(*marks):
    folders = "".join(
        f"<Folder><name>{name}s</name><Placemark><name>{name}</name>{body}</Placemark></Folder>"
        for name, body in marks
    )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'


def ring(side, box):
    points = " ".join(f"{x},{y},0" for x, y in shapely.box(*box).exterior.coords)
    line = f"<LinearRing><coordinates>\n\t{points}\n</coordinates></LinearRing>"
    return f"<{side}BoundaryIs>{line}</{side}BoundaryIs>"


def cells(region):
    return int(gp.grid(region=region, spacing=1).in_region.sum())


def test_kml_and_kmz(tmp_path):
    dish = '<ExtendedData><Data name="Dish (m)"><value>2.4</value></Data></ExtendedData>'
    ground = ("Town", f"{dish}<Point><coordinates>-0.14,51.5,0</coordinates></Point>")
    peak = (
        "Peak",
        f"{dish}<Point><altitudeMode>absolute</altitudeMode>"
        "<coordinates>7.98, 46.55, 3580</coordinates></Point>",
    )
    area = (
        "Area",
        f"<Polygon>{ring('outer', (0, 40, 4, 43))}{ring('inner', (1, 41, 2, 42))}</Polygon>",
    )
    (tmp_path / "a.kml").write_text(kml(ground, peak))
    for path in (
        tmp_path / "a.kml",
        zipped(tmp_path / "a.kmz", {"doc.kml": kml(ground, peak), "files/icon.png": ""}),
    ):
        sites = gp.read_sites(path)
        assert (sites.name.values.tolist(), sites.antenna_diameter.values.tolist()) == (
            ["Town", "Peak"],
            [2.4] * 2,
        )
        np.testing.assert_allclose(sites.station_height, [np.nan, 3.58])
    (path := tmp_path / "b.kml").write_text(kml(ground, area))
    assert cells(f"{path}:Areas") == 11
    with pytest.warns(gp.ValidityWarning, match="feature 1 has no area"):
        assert cells(path) == 11


def write_boxes(path, boxes, crs="EPSG:4326", **fields):
    shapes, columns = (
        shapely.to_wkb([shapely.box(*box) for box in boxes]),
        [np.array(v, object) for v in fields.values()],
    )
    pyogrio.raw.write(path, shapes, columns, list(fields), geometry_type="Polygon", crs=crs)
    return path


def test_shapefiles_in_a_zip(tmp_path):
    write_boxes(tmp_path / "gadm_0.shp", [(0, 40, 4, 43)])
    one = {f"gadm/{part.name}": part.read_bytes() for part in tmp_path.glob("gadm_0.*")}
    assert (
        cells(
            zipped(
                tmp_path / "one.zip", one | {"__MACOSX/gadm/._gadm_0.shp": "x", "licence.txt": "x"}
            )
        )
        == 12
    )
    write_boxes(tmp_path / "gadm_1.shp", [(0, 40, 1, 43)])
    both = zipped(
        tmp_path / "both.zip", {part.name: part.read_bytes() for part in tmp_path.glob("gadm_*")}
    )
    assert cells(f"{both}:gadm_1") == 3
    with pytest.raises(gp.InputError, match=r"layers gadm_., gadm_."):
        cells(both)


def test_administrative_regions_are_named_and_small_ones_are_nan(tmp_path):
    names = {
        "GID_1": ["X.1", "X.2"],
        "NAME_0": ["Land"] * 2,
        "NAME_1": ["North", "Capital"],
        "VARNAME_1": ["a", "b"],
    }
    path = write_boxes(tmp_path / "gadm.gpkg", [(0, 41, 4, 43), (1.1, 40.1, 1.2, 40.2)], **names)
    with pytest.warns(gp.ValidityWarning, match="Capital holds no cell"):
        summary = gp.summarize(gp.rain_height(gp.grid((0, 40, 4, 43), 1)), path)
    assert summary["mean"].isnull().to_series().to_dict() == {"North": False, "Capital": True}


def test_projected_polygons_share_one_transformer(tmp_path):
    boxes = [(4e6 + 1e4 * n, 3e6, 4.01e6 + 1e4 * n, 3.01e6) for n in range(30)]
    projections.transformer.cache_clear()
    gp.grid(region=write_boxes(tmp_path / "a.gpkg", boxes, "EPSG:3035"), spacing=0.05)
    assert projections.transformer.cache_info().misses == 1


def test_geojson_is_read_whole_or_refused(tmp_path):
    point = {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [1, 2]},
        "properties": None,
    }
    (path := tmp_path / "a.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [point, point | {"type": "Featur"}]})
    )
    with pytest.raises(gp.InputError, match="feature 2"):
        gp.read_sites(path)
    path.write_text(shapely.to_geojson(shapely.box(-170, 40, 170, 50)))
    with pytest.warns(gp.ValidityWarning, match="antimeridian"):
        cells(path)
    path.write_text(shapely.to_geojson(shapely.box(-180, 40, 180, 50)))
    assert cells(path) == 3600


def test_omm_flies_as_its_two_lines_do(tmp_path):
    lines = Satrec.twoline2rv(*SPACE_STATION)
    record = export_omm(lines, "ISS")
    tags = "".join(f"<{key}>{value}</{key}>" for key, value in record.items())
    for text in (
        json.dumps([record]),
        pd.DataFrame([record]).to_csv(index=False),
        f'<?xml version="1.0"?><ndm><omm><body><segment>{tags}</segment></body></omm></ndm>',
        "CCSDS_OMM_VERS = 2.0\n"
        + "\n".join(f"{k} = {v}" for k, v in record.items() if "VERS" not in k),
    ):
        (tmp_path / "elements").write_text(text)
        [elements] = read_element_sets(tmp_path / "elements")
        when = (lines.jdsatepoch + 1, 0.0)
        assert satellite(elements).sgp4(*when)[1] == pytest.approx(lines.sgp4(*when)[1], abs=0.01)
    (tmp_path / "elements").write_text(
        json.dumps([record | {"EPOCH": "2008-01-01T00:00:00"}, record])
    )
    with pytest.warns(gp.ValidityWarning, match="1 older"):
        assert read_element_sets(tmp_path / "elements") == (elements,)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"<!DOCTYPE html><html><body>Log in", "a web page"),
        (gzip.compress(b"lat,lon"), "a gzip archive"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), "an .xls workbook"),
        (b"\x0e\x03\x13\x01" + bytes(99), "an HDF4 file"),
        (b"%PDF-1.7\n\xe2\xe3", "a PDF document"),
        (b"PK\x03\x04" + bytes(99), "cut off"),
        (b"\x81\x00\x01\x02" * 9 + b"\xff" * 999, "a binary file"),
    ],
)
@pytest.mark.parametrize("read", [gp.read_sites, gp.open_field, cells, traced, read_element_sets])
def test_what_is_not_read_is_refused_by_its_real_name(content, name, read, tmp_path):
    (tmp_path / "download.nc").write_bytes(content)
    with pytest.raises(
        gp.InputError, match=name if read is not traced or "web" not in name else "header"
    ) as error:
        read(tmp_path / "download.nc")
    assert str(error.value).isprintable()
