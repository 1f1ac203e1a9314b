"""Beams that are damaged as real ones are give the level of their closed form, or a remark."""

import warnings

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import geoprop as gp
from tests.depth import rounds, some
from tests.geometry.test_footprints import Beam, at, geojson, gxt, rings
from tests.readers import test_published_files as published

PEAK = 58
BEAMS = st.builds(Beam, st.integers(-35, 35), st.integers(-25, 43), width=st.sampled_from([0.7, 1]))


def ring(radius, start=0, end=360, lon=9):
    turn = np.radians(np.linspace(start, end, 49))
    return np.column_stack([lon + radius * np.cos(turn), radius * np.sin(turn)]).round(6)


def parallel(lat):
    """From one horizon to the other."""
    reach = np.degrees(np.arccos(0.153 / np.cos(np.radians(lat))))
    return np.column_stack([9 + np.linspace(-reach, reach, 61), np.full(61, lat)])


def as_gxt(folder, lines, boresight=None):
    rows = ["[COHeader]", "beam_id=A", "emi_rcp=E"]
    if boresight:
        gain, (lat, lon) = boresight
        rows += ["[B1]", f"gain={gain}", f"p={lon};{lat}"]
    for number, (level, line) in enumerate(lines, 1):
        rows += [f"[C{number}]", f"gain={level}"]
        rows += [f"p{n}={lon:.4f};{lat:.4f}" for n, (lon, lat) in enumerate(line, 1)]
    return gxt(folder / "a.gxt", rows)


def as_geojson(folder, lines, boresight=None):
    shapes = [({"level": level}, shapely.LineString(line)) for level, line in lines]
    if boresight:
        shapes.append(({"level": boresight[0]}, shapely.Point(boresight[1][::-1])))
    return geojson(folder / "a.geojson", shapes)


def as_kml(folder, lines, boresight=None):
    shapes = [("LineString", level, line) for level, line in lines]
    shapes += [("Point", boresight[0], [boresight[1][::-1]])] if boresight else []
    marks = (
        (level, f"<{tag}><coordinates>{text}</coordinates></{tag}>")
        for tag, level, points in shapes
        for text in [" ".join(f"{lon},{lat}" for lon, lat in points)]
    )
    (folder / "a.kml").write_text(published.kml(*marks))
    return folder / "a.kml"


WRITERS = st.sampled_from([as_gxt, as_geojson, as_kml])


def attempt(path, **options):
    """Return the field, or None if the file is refused, and all that was said."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", gp.ValidityWarning)
        try:
            field = gp.open_footprint(path, **options)
        except gp.InputError as error:
            return None, str(error)
    return field, " ".join(str(w.message) for w in said if w.category is gp.ValidityWarning)


def nodes(field, lat, lon):
    places = {"lat": xr.DataArray(np.ravel(lat)), "lon": xr.DataArray(np.ravel(lon))}
    return field.sel(places, method="nearest").values


def survey(field, beam):
    """Return the field and the closed form on whole degrees, around the beam and far from it."""
    steps = np.array([-32, -24, -17, -12, -8, -5, -2, 0, 2, 5, 8, 12, 17, 24, 32])
    lat, lon = (axis.ravel() for axis in np.meshgrid(*(middle + steps for middle in beam.centre)))
    return nodes(field, lat, lon), PEAK + beam(lat, lon)


def with_line(change):
    """Return a damage that puts the lines of `change(level, line)` in place of one contour."""
    return lambda lines, n: [*lines[:n], *change(*lines[n]), *lines[n + 1 :]]


def with_stray_point(level, line):
    line = line.copy()
    line[len(line) // 3] += (-38, 0)
    return [(level, line)]


def with_levels_swapped(lines, n):
    swapped = {lines[n][0]: lines[n - 1][0], lines[n - 1][0]: lines[n][0]}
    return [(swapped.get(level, level), line) for level, line in lines]


HARMLESS = {
    "none": lambda lines, n: lines,
    "repeated": with_line(lambda level, line: [(level, line), (level, line[::-1])]),
    "in pieces": with_line(lambda level, line: [(level, line[:9]), (level, line[8:])]),
    "unclosed": with_line(lambda level, line: [(level, line[:-1])]),
    "reordered": lambda lines, n: lines[n:] + lines[:n],
}
HARMFUL = {
    "an arc": with_line(lambda level, line: [(level, line[: len(line) // 3])]),
    "cut short": with_line(lambda level, line: [(level, line[: 3 * len(line) // 4])]),
    "a stray point": with_line(with_stray_point),
    "no data": with_line(lambda level, line: [(-99.9, line)]),
    "of the other kind": with_line(lambda level, line: [(level - np.sign(level) * PEAK, line)]),
    "shifted": with_line(lambda level, line: [(level, line + np.array([14, 0]))]),
    "swapped": with_levels_swapped,
}


@pytest.mark.parametrize("damage", some([*HARMLESS, *HARMFUL]))
@settings(max_examples=3)
@given(beam=BEAMS, write=WRITERS, number=st.integers(0, 4), shift=st.sampled_from([0, PEAK]))
def test_damaged_contours(tmp_path, damage, beam, write, number, shift):
    lines = [(gain + shift, line) for gain, line in beam.lines()]
    path = write(tmp_path, (HARMLESS | HARMFUL)[damage](lines, number), (shift, beam.centre))
    field, said = attempt(path, peak=PEAK, satellite_longitude=9)
    assert damage in HARMFUL or not said
    if field is None:
        return
    got, right = survey(field, beam)
    if not said:
        near = right > PEAK - 10
        np.testing.assert_allclose(got[near], right[near], atol=0.2)
    if damage not in ("shifted", "swapped"):  # which draw a contour where it is not
        assert np.isnan(got[right < PEAK - 21]).all()
    assert not (got > PEAK + 1e-9).any()


@settings(max_examples=rounds(6))
@given(beam=BEAMS, write=WRITERS, gain=st.floats(18, 56), is_astray=st.booleans())
def test_a_boresight_in_dbi_or_in_the_wrong_place(tmp_path, beam, write, gain, is_astray):
    lat, lon = beam.centre
    boresight = (0, (lat, lon + 15)) if is_astray else (round(gain, 2), beam.centre)
    field, said = attempt(
        write(tmp_path, beam.lines(), boresight), peak=PEAK, satellite_longitude=9
    )
    assert ("contradicts the contours" if is_astray else "dBi") in said
    got, right = survey(field, beam)
    np.testing.assert_allclose(got[right > PEAK - 10], right[right > PEAK - 10], atol=0.2)


@pytest.mark.parametrize("suffix", [".csv", ".nc"])
@settings(max_examples=rounds(6))
@given(
    beam=BEAMS,
    mark=st.sampled_from([-9999, -999, -100, -99.9, -99, 0, 255, 999.9, np.nan]),
    is_lone=st.booleans(),
)
def test_a_mark_for_no_data_is_no_level(tmp_path_factory, suffix, beam, mark, is_lone):
    lat, lon = (middle + np.arange(-12.0, 13) for middle in beam.centre)
    right = xr.DataArray(
        PEAK + beam(*np.meshgrid(lat, lon, indexing="ij")), [("lat", lat), ("lon", lon)]
    )
    gaps = right == right[12, 13] if is_lone else right < PEAK - 6
    levels = right.where(~gaps, mark).rename("eirp").assign_attrs(units="dBW")
    path = tmp_path_factory.mktemp("beam") / f"a{suffix}"
    levels.to_netcdf(path) if suffix == ".nc" else levels.to_dataframe().to_csv(path)
    field, said = attempt(path)
    assert "no data" in said or np.isnan(mark) or not gaps.any()
    got = field.sel(lat=lat, lon=lon, method="nearest")
    assert not (abs(got - right) > 0.3).any()
    assert got.where(right < PEAK - 8).isnull().all() or is_lone
    assert got[12, 11] == pytest.approx(right[12, 11])


@pytest.mark.parametrize(
    ("boresight", "levels", "options", "right", "remark"),
    [
        (-3.5, (-5, -7), {"peak": -3.5}, -7, ""),
        (-3.5, (-5, -7), {"units": "dB/K"}, -7, "taken as absolute"),
        (-3.5, (-5, -7), {"peak": 2}, -5, "may be absolute"),
        (-0.5, (-5, -7), {"peak": 58}, 51, ""),
        (11.1, (8, 4), {"units": "dB/K"}, 4, "other direction"),
        (0.6, (-1, -3), {}, -3, ""),
        (6, (-2, -4), {}, -4, "may not be"),
        (58, (-2, -4), {"peak": 58}, 54, ""),
        (0, (56, 54), {}, 54, ""),
        ("", (56, 54), {"peak": 58}, 54, ""),
        (52, (50, 48), {"peak": 58}, 48, "peak of 58 is not used"),
    ],
)
def test_relative_and_absolute_levels(tmp_path, boresight, levels, options, right, remark):
    lines = zip(levels, (ring(4), ring(8)), strict=True)
    field, said = attempt(as_gxt(tmp_path, lines, (boresight, (0, 9))), **options)
    assert remark in said
    assert bool(said) == bool(remark)
    assert nodes(field, 0, 16.9) == pytest.approx(right, abs=0.15)


def test_levels_that_are_each_drawn_on_one_side(tmp_path):
    lines = [(40, ring(10)), (37, parallel(-25)), (33, parallel(40))]
    field, said = attempt(as_gxt(tmp_path, lines, (42, (0, 9))))
    assert "contours of 37 and 33 do not nest (near 40.0 N" in said
    got = nodes(field, [10, -24.9, 39.9, 45, -45], [9] * 5)
    np.testing.assert_allclose(got, [40, 37, 33, np.nan, np.nan], atol=0.1)


@pytest.mark.parametrize(
    ("line", "remark", "on_it"),
    [
        (ring(7, -50, 50), "47 ends short of the horizon", 16),
        (ring(1, lon=18), "49 lies outside that of 47", 19),
    ],
)
def test_a_part_of_a_contour_covers_nothing_more(tmp_path, line, remark, on_it):
    field, said = attempt(as_gxt(tmp_path, [(49, ring(4)), (47, line), (40, ring(14))]))
    assert remark in said
    got = nodes(field, [0, 0, 0, 45], [on_it, 5, -4.9, -30])
    np.testing.assert_allclose(got, [47, 49, 40, np.nan], atol=0.15)


def test_a_beam_with_a_dip_in_its_middle_reaches_the_horizon(tmp_path):
    field, said = attempt(as_gxt(tmp_path, [(21, ring(30)), (20, ring(15))], (22, (55, 9))))
    assert not said
    np.testing.assert_allclose(nodes(field, [0, 0, 55], [24.1, 39, 9]), [20, 21, 22], atol=0.05)


def test_a_boresight_outside_its_contours_covers_nothing_more(tmp_path):
    field, said = attempt(as_gxt(tmp_path, [(50, ring(4)), (46, ring(8))], (52, (9, 40))))
    assert "point of 52 contradicts the contours, and is left out (near 9.0 N 40.0 E)" in said
    np.testing.assert_allclose(nodes(field, [0, 9], [9, 40]), [50, np.nan])


def test_one_bad_beam_does_not_refuse_the_others(tmp_path):
    path = rings(tmp_path, ({"beam": "A", "eirp": 50}, 9, 4), ({"beam": "B", "eirp": -999}, 9, 8))
    field, said = attempt(path)
    assert "beam B" in said
    np.testing.assert_allclose(nodes(field, [0, 0], [9, 15]), [50, np.nan])


def test_polygons_that_do_not_nest(tmp_path):
    shapes = [({"eirp": level}, shapely.Polygon(ring(size))) for level, size in ((50, 8), (46, 4))]
    assert "50 and 46 do not nest" in attempt(geojson(tmp_path / "a.json", shapes))[1]


def corners(level, **columns):
    return pd.DataFrame({"lat": [-1, -1, 3, 3], "lon": [30, 34, 30, 34], "level": level} | columns)


@pytest.mark.parametrize("heading", ["Beam No.", "Spot ID", "BeamNumber", "Beam #", "Transponder"])
def test_a_place_has_one_level_for_each_beam(tmp_path, heading):
    table = pd.concat([corners(50, **{heading: 1}), corners(58, **{heading: 2})])
    table.to_csv(tmp_path / "a.csv", index=False)
    field, said = attempt(tmp_path / "a.csv")
    assert nodes(field, 1, 32) == pytest.approx(58)
    assert ("several levels at the same place" in said) == (heading == "Transponder")


@pytest.mark.parametrize(
    "table",
    [
        *(corners(f"30 {unit}") for unit in ("dBW/MHz", "dBW / 4 kHz", "dBW per Hz", "dBW/m2")),
        corners(30, unit="dBW/MHz"),
        *(corners(30).rename(columns={"level": h}) for h in ("EIRP density", "eirp_dbw_mhz")),
    ],
)
def test_a_density_is_no_level(tmp_path, table):
    table.to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(gp.InputError, match="density"):
        gp.open_footprint(tmp_path / "a.csv")


def test_a_dish_or_a_frequency_in_a_label_is_no_density(tmp_path):
    path = rings(tmp_path, ({"name": "52 dBW / 60 cm"}, 9, 2), ({"name": "50 dBW 12 GHz"}, 9, 4))
    assert nodes(gp.open_footprint(path), 0, 12) == pytest.approx(51, abs=0.02)


@pytest.mark.parametrize("lon", [37, 179.7])
def test_each_beam_has_its_own_resolution(tmp_path, lon):
    satellite = round(lon) - 20
    wide = [({"beam": "wide", "eirp": 40}, satellite, 45)]
    spot = [({"beam": "spot", "eirp": level}, lon, size) for level, size in ((58, 0.05), (55, 0.1))]
    field = gp.open_footprint(rings(tmp_path, *wide, *spot), satellite_longitude=satellite)
    assert field.size < 1.1 * 1801 * 3600
    got = at(field, [0] * 3, [lon, lon + 0.075, lon + 0.28], satellite)
    np.testing.assert_allclose(got, [58, 56.5, 40], atol=0.05)
