"""Every column and unit is used, or named as unused."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pint
import pyproj
import pytest
import rasterio
import xarray as xr

import geoprop as gp
from geoprop.units import conversion
from tests.conftest import LINK, total

SITE = gp.sites(4.22, 9.17)


def listed(tmp_path, headings, cells, **options):
    (tmp_path / "s.csv").write_text(f"name,lat,lon,{headings}\nA,4.22,9.17,{cells}\n", "utf-8")
    return gp.read_sites(tmp_path / "s.csv", **options)


def assert_acts_as(sites, **arguments):
    result = total(sites, **dict.fromkeys(arguments))
    assert result.total_attenuation.values == pytest.approx(
        total(SITE, **arguments).total_attenuation.values
    )


@pytest.mark.parametrize(
    ("heading", "cell", "name", "value"),
    [
        ("Site elevation (m)", "4040", "station_height", 4.04),
        ("Hgt_m", "4040", "station_height", 4.04),
        ("Ground height [ft]", "1000", "station_height", 0.3048),
        ("Altitude above mean sea level in metres", "900", "station_height", 0.9),
        ("STN_ELEV_M", "900", "station_height", 0.9),
        ("Elevation (m a.s.l.)", "900", "station_height", 0.9),
        ("Height", "900 m", "station_height", 0.9),
        ("Terrain height", "900 m", "station_height", 0.9),
        ("Ellipsoidal height (m)", "900", "ellipsoidal_height", 0.9),
        ("Height (m) [WGS84]", "900", "ellipsoidal_height", 0.9),
        ("HAE_m", "900", "ellipsoidal_height", 0.9),
        ("Tilt angle (deg)", "0", "polarization_tilt", 0),
        ("Pol. tilt °", "90", "polarization_tilt", 90),
        ("Elev (deg)", "12", "elevation", 12),
        ("Elevation angle", "12", "elevation", 12),
        ("Carrier freq / MHz", "14250", "frequency", 14.25),
        ("Frequency (mHz)", "14250", "frequency", 14.25),
        ("Carrier freq (mHz)", "14250", "frequency", 14.25),
        ("Dish (Mm)", "600", "antenna_diameter", 0.6),
        ("frequency", "14250 MHz", "frequency", 14.25),
        ("Ant. diam. (cm)", "60", "antenna_diameter", 0.6),
        ("exceedance", "0.5%", "exceedance", 0.5),
        ("Air temp_C", "20", "temperature", 293.15),
        ("Dewpoint (°F)", "50", "dew_point", 283.15),
        ("R0.01 (mm/hr)", "70", "rain_rate_001", 70),
        ("PWV (cm)", "2", "vapour_content", 20),
    ],
)
def test_headings_are_known_by_their_words_and_units(tmp_path, heading, cell, name, value):
    assert_acts_as(listed(tmp_path, heading, cell), **{name: value})


@pytest.mark.parametrize(
    ("headings", "cells", "target"),
    [
        ("Site elevation", "4040", "station_height:m"),
        ("Antenna height (m)", "12", "station_height:m"),
        ("Hieght (ft)", "900", "station_height:ft"),
        ("Terminal height (m)", "30", "station_height:m"),
        ("Site elevation (m)", "12?", "not a number.*station_height:m"),
        ("Pol", "2", "polarization_tilt"),
        ("Polarization", "H", "polarization_tilt"),
        ("Water temperature (C)", "15", "temperature"),
        ("Air temperature", "15", "temperature"),
        ("Uplink frequency (GHz)", "30", "frequency:GHz"),
        ("Terrain height (m),Ground elevation (m)", "1,2", "station_height:m"),
    ],
)
def test_a_column_that_only_looks_like_a_parameter_is_named(tmp_path, headings, cells, target):
    with pytest.warns(gp.ValidityWarning, match=f"{target}.*--column") as said:
        result = total(listed(tmp_path, headings, cells))
    assert headings.split(",")[0] in str(said[0].message)
    assert result.total_attenuation.values == total(SITE).total_attenuation.values


def test_a_height_above_the_terrain_is_not_the_station_height(tmp_path):
    result = total(listed(tmp_path, "Height above terrain (m)", "30"))
    assert result.total_attenuation.values == total(SITE).total_attenuation.values


def test_other_columns_draw_no_remark(tmp_path):
    headings = (
        "id,Population,Cost (EUR),Year,Bandwidth (MHz),EIRP (dBW),Frequency band,Azimuth (deg)"
    )
    total(listed(tmp_path, headings, "7,12000,5.5,2020,36,52,Ka,180"))
    total(listed(tmp_path, "Height (m),Antenna height (m)", "900,12"))
    total(listed(tmp_path, "min_elevation_deg,Antenna", "10,Andrew 4.5"))
    gp.rain_height(listed(tmp_path, "Antenna height (m),Uplink frequency (GHz)", "12,30"))


def test_a_second_height_is_named_if_it_differs(tmp_path):
    total(listed(tmp_path, "Height (m),Ground elevation (ft)", "304.8,1000"))
    with pytest.warns(gp.ValidityWarning, match="'Ground elevation"):
        total(listed(tmp_path, "Height (m),Ground elevation (m)", "30,1609"))


def test_a_sign_and_a_side_in_the_heading_are_remarked_on(tmp_path):
    (tmp_path / "s.csv").write_text("Lat (S),Lon (E)\n-33.9,151-12-00E")
    with pytest.warns(gp.ValidityWarning, match="taken as north"):
        assert gp.read_sites(tmp_path / "s.csv").lon == 151.2


def test_a_bare_elevation_may_be_a_height(tmp_path):
    with pytest.warns(gp.ValidityWarning, match="may be their height.*station_height:m"):
        total(listed(tmp_path, "ELEVATION", "36.0"), elevation=None)
    assert_acts_as(listed(tmp_path, "Azimuth,Elevation", "180,36"), elevation=36)


def test_any_heading_can_be_mapped_or_ignored(tmp_path, command):
    columns = {"ELEVATION": "station_height:m", "Freq": None, "D": "antenna_diameter:cm"}
    sites = listed(tmp_path, "ELEVATION,Freq,D", "900,weekly,60", columns=columns)
    assert_acts_as(sites, station_height=0.9, antenna_diameter=0.6)
    expected = total(SITE, station_height=0.9).total_attenuation.values

    options = "--column ELEVATION=station_height:m --column Freq= -o a.nc"
    link = " ".join(f"--{key} {value}" for key, value in LINK.items())
    command(f"compute total_attenuation --sites s.csv {link} {options}")
    command("run a.nc --out-dir again")
    for path in ("a.nc", "again/a.nc"):
        assert gp.open_result(path).total_attenuation.values == pytest.approx(expected)
    for columns, message in (
        ({"Hight": None}, "no column 'Hight'"),
        ({"D": "dish"}, "cannot be mapped"),
    ):
        with pytest.raises(gp.InputError, match=message):
            gp.read_sites("s.csv", columns=columns)


def test_coordinates_under_other_headings(tmp_path):
    path = tmp_path / "s.csv"
    for text, columns in (
        ("lat_N,lon_W\n51.5,0.1", None),
        ("Station Latitude,Station Longitude\n51.5,-0.1", None),
        ("latitude,longitude\ndegrees_north,degrees_east\n51.5,-0.1", None),
        ("Breite,Länge\n51.5,-0.1", {"Breite": "lat", "Länge": "lon"}),
        ('lat,lon,address\n51.5,-0.1,"1 High St, Unit 2,\nLondon, UK"', None),
        ("lon,lat,band\n-0.1,51.5,S", None),
        ("lat,a,lon,b\n51.5,N,0.1,W", None),
    ):
        path.write_text(text, "utf-8")
        sites = gp.read_sites(path, columns=columns)
        assert (sites.lat.item(), sites.lon.item()) == (51.5, -0.1)
    path.write_text("lon,lat,side\n1,2,S")
    with pytest.warns(gp.ValidityWarning, match="lat_hemisphere"):
        assert gp.read_sites(path).lat == 2
    assert gp.read_sites(path, columns={"side": "lat_hemisphere"}).lat == -2


def test_earth_centred_coordinates(tmp_path):
    x, y, z = pyproj.Transformer.from_crs(4979, 4978).transform(4.22, 9.17, 900)
    (tmp_path / "s.csv").write_text(f"#StationName,X,Y,Z\nABCD00CMR,{x},{y},{z}\n")
    assert_acts_as(gp.read_sites(tmp_path / "s.csv"), ellipsoidal_height=0.9)


def test_a_row_of_units_under_the_header(tmp_path):
    (tmp_path / "s.csv").write_text(
        "name,lat,lon,height,Air temp\n,deg,deg,[m],°C\nA,4.22,9.17,900,20"
    )
    assert_acts_as(gp.read_sites(tmp_path / "s.csv"), station_height=0.9, temperature=293.15)


def test_percent_cells_and_sheets(tmp_path):
    book = openpyxl.Workbook()
    for sheet, exceedance in ((book.active, 0.001), (book.create_sheet("Gateways"), 0.01)):
        sheet.append(["lat", "lon", "Exceedance (%)", "Dish eff.", "margin"])
        sheet.append([4.22, 9.17, exceedance, 0.65, 3])
        sheet["C2"].number_format = sheet["D2"].number_format = "0.0%"
        sheet["E2"].number_format = '0 "dB, 99%"'
    book.save(path := tmp_path / "s.xlsx")
    with pytest.warns(gp.ValidityWarning, match="not Gateways"):
        sites = gp.read_sites(path)
    assert_acts_as(sites, exceedance=0.1, antenna_efficiency=0.65)
    assert sites.margin == 3
    assert_acts_as(gp.read_sites(f"{path}:Gateways"), exceedance=1, antenna_efficiency=0.65)
    with pytest.raises(gp.InputError, match="only Sheet, Gateways"):
        gp.read_sites(f"{path}:Users")


def test_a_dataframe_is_a_list_of_sites():
    frame = pd.DataFrame(
        {"Latitude": [4.22], "Longitude": [9.17], "Height (m)": [900]}, pd.Index(["A"], name="name")
    )
    assert_acts_as(gp.read_sites(frame), station_height=0.9)
    assert gp.read_sites(frame).name == "A"


def test_the_third_coordinate_of_a_point_is_asked_about(tmp_path):
    (path := tmp_path / "p.geojson").write_text(
        json.dumps({"type": "Point", "coordinates": [9.17, 4.22, 900]})
    )
    with pytest.warns(gp.ValidityWarning, match="'point_z' looks like station_height"):
        total(gp.read_sites(path))
    assert_acts_as(gp.read_sites(path, columns={"point_z": "station_height:m"}), station_height=0.9)


def test_a_column_survives_a_result_of_its_name(tmp_path):
    gp.write(gp.rain_rate(listed(tmp_path, "rain_rate", "42.125")), tmp_path / "out.csv")
    rows = pd.read_csv(tmp_path / "out.csv")
    assert rows.input_rain_rate[0] == 42.125 != rows.rain_rate[0]


@pytest.mark.parametrize(
    ("given", "units", "target", "expected"),
    [
        (10, "degrees C", "K", 283.15),
        (10, "degree_Celsius", "K", 283.15),
        (283, "deg_K", "K", 283),
        (50, "Degrees Fahrenheit", "K", 283.15),
        (2, "kilograms per square metre", "kg m-2", 2),
        (2, "g cm^{-2}", "kg m-2", 20),
        (2, "grams per cubic meter", "g m-3", 2),
        (2, "mm/hr", "mm h-1", 2),
        (900, "meters above sea level", "km", 0.9),
        (900, "Pascals", "hPa", 9),
        (60, "per cent", "%", 60),
    ],
)
def test_units_as_files_spell_them(given, units, target, expected):
    assert conversion(units, target)(given) == pytest.approx(expected)


def test_pint_quantities():
    quantity = pint.UnitRegistry().Quantity
    expected = total(SITE, vapour_density=12).total_attenuation.values
    for form in (quantity(12, "g/m^3"), xr.DataArray(quantity([0.012], "kg/m^3"), dims="site")):
        assert total(SITE, vapour_density=form).total_attenuation.values == pytest.approx(expected)
    assert_acts_as(gp.sites(4.22, 9.17, temperature=quantity([20], "degC")), temperature=293.15)


@pytest.mark.parametrize("band", [0, 1])
def test_the_units_tag_of_a_geotiff(tmp_path, band):
    layout = {"width": 4, "height": 4, "count": 1, "dtype": "float32", "crs": "EPSG:4326"}
    with rasterio.open(
        tmp_path / "v.tif", "w", transform=rasterio.Affine(1, 0, 7, 0, -1, 6), **layout
    ) as file:
        file.write(np.full((1, 4, 4), 4.5))
        file.update_tags(band, UNITS="g cm-2")
    assert total(SITE, vapour_content=tmp_path / "v.tif").total_attenuation.values == pytest.approx(
        total(SITE, vapour_content=45).total_attenuation.values
    )
    with pytest.raises(gp.InputError, match="g cm-2"):
        total(SITE, rain_rate_001=tmp_path / "v.tif")


@pytest.mark.parametrize("units", ["Persons per square kilometer", "people/km²", "1/ha", "km^-2"])
def test_a_density_is_weighted_by_area(units):
    grid = gp.grid((0, 0, 2, 70), 1)
    ones = xr.DataArray(
        np.ones((70, 2)), {"lat": grid.lat, "lon": grid.lon}, attrs={"units": units}
    )
    heights = gp.rain_height(grid)
    assert gp.summarize(heights, weights=ones)["mean"].values == pytest.approx(
        gp.summarize(heights)["mean"].values
    )


@pytest.mark.parametrize("heading", ["Temperature (C)", "Temp (C)", "Air temp_C"])
@pytest.mark.parametrize("cell", ["-999", "-9999.0", "-99.9", "999.9", "300"])
def test_a_cell_with_no_data_is_a_blank_with_a_remark_under_any_heading(tmp_path, heading, cell):
    def read(last):
        (tmp_path / "s.csv").write_text(f"lat,lon,{heading}\n4,9,20\n5,9,{last}\n", "utf-8")
        return gp.read_sites(tmp_path / "s.csv")

    with pytest.warns(gp.ValidityWarning, match="at site 2, which is no temperature"):
        result = total(read(cell))
    np.testing.assert_allclose(result.total_attenuation, total(read("")).total_attenuation)


def test_codes_that_numbers_would_merge_stay_text(tmp_path):
    (tmp_path / "s.csv").write_text("lat,lon,ward\n4,9,1.1\n5,9,1.10\n", "utf-8")
    assert list(gp.read_sites(tmp_path / "s.csv")["ward"].values) == ["1.1", "1.10"]
