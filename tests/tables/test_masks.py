"""Tables of a station's horizon. Each holds one skyline: 10 degrees to the north, and so on."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geoprop as gp
from geoprop.tables.masks import read_mask

POINTS = [(0, 10), (90, 20), (180, 30), (270, 4)]
FROM_SOUTH = [(-180, 10), (-90, 20), (0, 30), (90, 4), (180, 10)]


def rows(form, points=POINTS):
    return "".join(form.format(*point) + "\n" for point in points)


def skyline(value, azimuths=(0, 90, 135, 180, 315)):
    mask = read_mask(value)
    found = np.interp(azimuths, mask.horizon["azimuth"], mask.horizon, period=360)
    return pytest.approx(found.tolist(), abs=1e-5), " ".join(r.text for r in mask.remarks)


def in_file(text, folder):
    (folder / "mask.txt").write_text(text, "utf-8")
    return folder / "mask.txt"


@pytest.mark.parametrize(
    "text",
    [
        "azimuth,elevation\n" + rows("{},{}", [*POINTS, (360, 10)]),
        "Survey of the roof\nPoint;Az (°);El (°)\n" + rows("P{0};{0},0;{1},0", POINTS[::-1]),
        ",horizon_azimuth,horizon_elevation\n" + rows("7,{},{}", POINTS[2:] + POINTS[:2]),
        "horizon_height,azimuth\n" + rows("{1},{0}"),
        "  AZ [deg]   ALT [deg]\n" + rows("  {}   {}"),
        "Name,True bearing,Elevation angle\n" + rows("tree {0},{0}°00'00\",{1}°00'"),
        "Azimuth (gon),Zenith angle (gon)\n"
        + rows("{},{}", [(a / 0.9, (90 - e) / 0.9) for a, e in POINTS]),
        "Latitude (deg.): 46.000\nLongitude (deg.): 8.000\n\nA\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\n"
        + rows("{0}.0\t\t{1}.0\t\t{0}.0\t\t0.0", FROM_SOUTH)
        + "\nA: Azimuth (0 = S, 90 = W) (degree)\nH_hor: Height (degree)\n\nPVGIS, 2001-2026\n",
        json.dumps({"outputs": {"horizon_profile": [{"A": a, "H_hor": e} for a, e in FROM_SOUTH]}}),
    ],
)
def test_layouts(text, tmp_path):
    assert skyline(in_file(text, tmp_path)) == ([10, 20, 25, 30, 7], "")


@pytest.mark.parametrize("form", ["{},{}", "{}, {}.0", "{} {}", "{},0;{},0", "{},0 {},0"])
def test_bare_columns_are_read_with_a_remark(form, tmp_path):
    found, remark = skyline(in_file("# my garden\n" + rows(form), tmp_path))
    assert found == [10, 20, 25, 30, 7] and "has no header" in remark


def test_tables_in_memory():
    frame = pd.DataFrame(POINTS, columns=["horizon_azimuth", "horizon_elevation"])
    series = frame.set_index("horizon_azimuth")["horizon_elevation"]
    field = xr.DataArray([30, 4, 10, 20], {"azimuth": [-180, -90, 0, 90]})
    for mask in (frame, series, frame.to_dict("list"), field):
        look = gp.look_angles(gp.sites(46, 8), satellite_longitude=8, horizon=mask)
        assert (look["elevation"] - look["clearance"]).values == pytest.approx([30])


@pytest.mark.parametrize("way", [1, -1])
def test_two_rows_on_one_azimuth_are_a_wall(way):
    points = [(0, 0), (100, 0), (100, 50), (120, 50), (120, 0), (240, 0)][::way]
    table = pd.DataFrame(points, columns=["az", "el"])
    assert skyline(table, [99.9, 100.1, 119.9, 120.1]) == ([0, 50, 50, 0], "")


@pytest.mark.parametrize("cell", ["", "-9999", "250"])
def test_one_bad_row_is_left_out_with_a_remark(cell, tmp_path):
    found, remark = skyline(in_file(f"az,el\n45,{cell}\n" + rows("{},{}"), tmp_path))
    assert found == [10, 20, 25, 30, 7] and "row 2" in remark and "left out" in remark


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("azimuth,elevation\n" + rows("{},{}", FROM_SOUTH), "may count its azimuths from south"),
        ("azimuth,elevation\n" + rows("{1},{0}"), "columns swapped"),
        ("azimuth,elevation (m)\n" + rows("{},{}"), "cannot be converted to degree"),
        ("magnetic azimuth,elevation\n" + rows("{},{}"), "no header row with azimuth"),
        ("azimuth,elevation\n" + rows("{},{}") + rows("{},{}.5"), "several elevations"),
        ("azimuth,elevation\n10,10\n", "at least two azimuths"),
        ('{"type": "Feature"}', "no horizon from PVGIS"),
    ],
)
def test_what_could_be_misread_is_refused(text, complaint, tmp_path):
    with pytest.raises(gp.InputError, match=complaint):
        read_mask(in_file(text, tmp_path))


def test_a_wide_gap_is_named_only_if_the_satellite_is_in_it():
    south = {"azimuth": [120, 180, 240], "elevation": [5, 9, 5]}
    gp.look_angles(gp.sites(46, 8), satellite_longitude=8, horizon=south)
    with pytest.warns(gp.ValidityWarning, match="no point between the azimuths 240 and 120"):
        gp.look_angles(gp.sites(-46, 8), satellite_longitude=8, horizon=south)


def test_stations_are_told_apart_by_name():
    table = {"station": [*"AAABBBB"], "az": [90, 180, 270, 0, 135, 225, 300]}
    table["el"] = [1, 2, 3, 4, 5, 7, 8]
    places = gp.sites([46, 47], [8, 8], ["B", "A"])
    look = gp.look_angles(places, satellite_longitude=8, horizon=table)
    assert (look["elevation"] - look["clearance"]).values == pytest.approx([6, 2])
