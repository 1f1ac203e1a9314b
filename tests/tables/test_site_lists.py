"""Lists of sites, as people save them."""

import contextlib
import json
import warnings

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geoprop as gp
from geoprop.readers.angles import parse_degrees, parse_point
from tests.depth import rounds

CLEAN = (
    "name,lat,lon,station_height,code\nZürich,47.5,8.25,0.408,007\nSão Paulo,-23.5,-46.75,1.25,12\n"
)
SAME = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "three decimals": "name;lat;lon;station_height;code\nZürich;47,500;8,250;0,408;007\n"
    + "São Paulo;-23,500;-46,750;1,250;12",
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Gateways, by latitude\n\n,,\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "spaces": CLEAN.replace(",", " , "),
    "headings": CLEAN.replace("name,lat,lon,station_height", "Site Name,LAT,lng,Station Height"),
    "units": CLEAN.replace("lat,lon,station_height", "Latitude (°N),Longitude [deg],Height (m)")
    .replace("0.408", "408")
    .replace("1.25", "1250"),
    "elevation in metres": CLEAN.replace("station_height", "elevation_m")
    .replace("0.408", "408")
    .replace("1.25", "1 250"),
    "minutes": CLEAN.replace("47.5,8.25", "47°30'N,8° 15′ 0″ E").replace(
        "-23.5,-46.75", "S23 30,46:45W"
    ),
    "degrees west": CLEAN.replace("lon", "Longitude (W)")
    .replace("8.25", "-8.25")
    .replace("-46", "46"),
    "hemispheres": CLEAN.replace("lat,lon", "lat,N/S,lon,")
    .replace("47.5,8.25", "47.5,N,8.25,E")
    .replace("-23.5,-46.75", "23.5,S,46.75,W"),
    "minus signs": CLEAN.replace("-", "−"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
}


def read(tmp_path, content, name="sites.csv", **options):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return gp.read_sites(tmp_path / name, **options)


def assert_clean(sites):
    assert sites.name.values.tolist() == ["Zürich", "São Paulo"]
    assert (sites.lat.values.tolist(), sites.lon.values.tolist()) == ([47.5, -23.5], [8.25, -46.75])
    assert sites.station_height.values == pytest.approx([0.408, 1.25])
    assert sites.code.values.tolist() == ["007", "12"]


@pytest.mark.parametrize("variant", SAME)
def test_variants_read_the_same(variant, tmp_path):
    assert_clean(read(tmp_path, SAME[variant]))


def test_code_pages(tmp_path):
    with pytest.warns(UnicodeWarning, match="row 2.*Windows-1252"):
        assert_clean(read(tmp_path, CLEAN.encode("cp1252")))
    for name, page in (
        ("Москва", "cp1251"),
        ("Łódź", "cp1250"),
        ("東京", "shift_jis"),
        ("São Paulo", "cp850"),
        ("Genève", "mac_roman"),
    ):
        content = f"name,lat,lon\n{name},1,2\n".encode(page)
        with pytest.raises(gp.InputError, match=r"row 2.*encoding"):
            read(tmp_path, content)
        assert read(tmp_path, content, encoding=page).name.values == name


@pytest.mark.floors
def test_xlsx(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Sites")
    for row in (
        ["Gateways"],
        [],
        ["Name", "Latitude", "Longitude", "Altitude (m)", "code"],
        ["Zürich", 47.5, "8°15'E", 408, "007"],
        ["São Paulo", "-23,5", -46.75, 1250, 12],
    ):
        sheet.append(row)
    book.save(tmp_path / "sites.xlsx")
    assert_clean(gp.read_sites(tmp_path / "sites.xlsx"))


def test_geojson(tmp_path):
    rows = [("Zürich", [8.25, 47.5], 408, "007"), ("São Paulo", [-46.75, -23.5, 9], 1250, "12")]
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": point},
            "properties": {"name": name, "height_m": height, "code": code},
        }
        for name, point, height, code in rows
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    assert_clean(read(tmp_path, text.encode("utf-8-sig"), "sites.geojson"))


def test_weather_columns(tmp_path):
    sites = read(tmp_path, "lat,lon,Temperature (°C),pressure,Humidity (%)\n1,2,20,1013,90\n")
    assert gp.wet_refractivity(sites).wet_refractivity.values == pytest.approx(97.41, abs=0.005)


def test_columns_that_only_sound_like_parameters(tmp_path):
    sites = read(tmp_path, "lat,lon,model,Bandwidth (MHz),period\n1,2,VSAT,36,worst_month\n")
    link = {"frequency": 20, "elevation": 30, "margin": 9, "antenna_diameter": 1}
    result = gp.availability(sites, **link)
    assert (result["model"].item(), result["Bandwidth (MHz)"].item()) == ("VSAT", 36)
    expected = gp.availability(gp.sites(1, 2), period="worst_month", **link)
    assert result.availability.values == expected.availability.values


def test_a_column_that_idles_an_argument_is_warned_of():
    with pytest.warns(gp.ValidityWarning, match="own cloud_liquid is used, and exceedance"):
        gp.cloud_attenuation(
            gp.sites(1, 2, cloud_liquid=1), frequency=20, elevation=30, exceedance=1
        )


def test_columns_reach_the_method(tmp_path):
    sites = read(tmp_path, "lat,lon,Dish size (cm),Frequency (MHz)\n51.5,-0.14,100,14250\n")
    result = gp.scintillation(sites, elevation=31.07699124, exceedance=1, antenna_efficiency=0.65)
    assert result.scintillation.values == pytest.approx(0.261931889)  # ITU's example


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,x,y\na,1,2", "no header row with latitude and longitude"),
        ("lat,lon\n", "no rows"),
        ("lat,lon\n1,2\n\n151.2,-33.9", "row 4: latitude is 151.2.*swapped"),
        ("lat,lon\n1,2\n3,", "row 3, lon: it is blank"),
        ("lat,lon\n10E,20N", "row 2, lat.*swapped"),
        ("lat,lon\n-10S,20", "row 2, lat.*twice"),
        ("lat,lon\n51°75'N,20", "row 2, lat.*below 60"),
        ("lat,lon\n51,5,-0,14", "row 2 has 4 values"),
        ('lat,lon,height (m)\n1.5,2.5,"1,250"', "row 2.*could be 1.250 or 1250"),
        ("lat;lon;height (m)\n1,5;2,5;1.250", "row 2.*could be"),
        ("name,lat,lon\na,1,2\nb,3,4\nTotal,4,6", "row 4.*summary"),
        ("lat,NS,lon\n-1,N,2", "row 2.*contradicts"),
        ("lat_deg,lat_min,lon_deg,lon_min\n51,30,0,8", "several columns"),
        ("lat,lon,elevation\n1,2,1795", r"elevation \(m\)"),
        ("lat,lon,height\n1,2,3", "metres or in km"),
        ("lat,lon,station_height\n1,2,0.1\n1,2,350", "row 3.*meant 350 m"),
        ("lat,lon,height (kg)\n1,2,3", "cannot be converted"),
        ("lat,Latitude,lon\n1,2,3", "both 'lat' and 'Latitude'"),
        ("lat (rad),lon (rad)\n1,2", "must be in degrees"),
        ('name,lat,lon\n"a,1,2\nb,3,4\n', "row 2.*quote"),
    ],
)
def test_what_is_ambiguous_is_refused(content, message, tmp_path):
    with pytest.raises(gp.InputError, match=message):
        read(tmp_path, content)


def test_too_many_rows(tmp_path, monkeypatch):
    monkeypatch.setenv("GEOPROP_MAX_SITE_ROWS", "1")
    with pytest.raises(gp.InputError, match="GEOPROP_MAX_SITE_ROWS"):
        read(tmp_path, CLEAN)


@st.composite
def damaged(draw, content, insertions):
    """`content` with a few pieces cut out, and others put in their place."""
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        content = content[:start] + draw(insertions) + content[start + draw(st.integers(0, 6)) :]
    return content


PIECES = st.binary(max_size=4) | st.sampled_from(
    [b'"', b";", b"\n", b"1e999", b"nan", b"(", b"lat", b",site", "°٣²".encode()]
)
POINT = b"""{"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]},
"properties": {"a": [1], "name": 5}}"""


@settings(max_examples=rounds(400))
@given(
    file=st.tuples(st.just("sites.csv"), damaged(SAME["units"].encode(), PIECES))
    | st.tuples(st.just("sites.geojson"), damaged(POINT, PIECES))
    | st.tuples(st.sampled_from(["sites.xlsx", "sites.csv", "sites.gpkg"]), st.binary())
)
def test_fuzzed_files_raise_only_input_errors(file, tmp_path):
    with contextlib.suppress(gp.InputError), warnings.catch_warnings():
        warnings.simplefilter("ignore", UnicodeWarning)
        sites = read(tmp_path, file[1], file[0])
        assert (np.abs(sites.lat) <= 90).all()
        assert np.isfinite(sites.lon).all()


@settings(max_examples=rounds(500))
@given(st.text("0123456789.,;+- °'\"NSEWde٣²", max_size=16) | st.text(max_size=8))
def test_fuzzed_coordinates_raise_only_input_errors(text):
    with contextlib.suppress(gp.InputError):
        assert isinstance(parse_degrees(text, "NS"), float)
    with contextlib.suppress(gp.InputError):
        assert abs(parse_point(text)[0]) <= 90
