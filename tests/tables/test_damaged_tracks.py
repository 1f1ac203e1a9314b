"""A log is read as one vehicle at a possible speed, or a remark says what is wrong with it."""

import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geoprop as gp
from tests.conftest import remarks
from tests.depth import rounds
from tests.readers import test_published_files as published

GEOD = pyproj.Geod(ellps="WGS84")
START = pd.Timestamp("2025-07-01")
# The speed [m/s], and the seconds between fixes
VEHICLES = [(6, 60), (6, 3600), (30, 1), (30, 60), (250, 5), (250, 600), (7000, 10), (7000, 60)]
NO_FIX = [(0, 0), (91, 181), (-999, -999), (np.nan, np.nan), (99.99, 999.99), (45, -9999)]
FORMATS = ("numbers", "frame", "csv", "gpx", "kml", "points")
ABSOLUTE = "<altitudeMode>absolute</altitudeMode>"


def log_of(lat, lon, seconds, **columns):
    times = START + pd.to_timedelta(np.asarray(seconds, float), "s")
    return pd.DataFrame({"time": times, "lat": lat, "lon": lon, **columns})


@st.composite
def journeys(draw, least=8):
    """A way that bends and changes its speed, far from 0, 0, with the length of its usual leg."""
    speed, interval = draw(st.sampled_from(VEHICLES))
    random = np.random.default_rng(draw(st.integers(0, 999)))
    lat, lon = [random.uniform(40, 65)], [random.uniform(100, 180)]
    seconds, course = [0], random.uniform(0, 360)
    for _ in range(draw(st.integers(least, 24)) - 1):
        pause = interval * random.choice([1, 1, 1, 2])
        way = speed * pause * random.uniform(0.7, 1.3)
        x, y, back = GEOD.fwd(lon[-1], lat[-1], course, way)
        lat, lon, seconds = [*lat, y], [*lon, x], [*seconds, seconds[-1] + pause]
        course = back + 180 + random.uniform(-25, 25)
    return log_of(lat, lon, seconds), speed * interval


def kml_track(log, mode=ABSOLUTE):
    rows = [f"{r.lon} {r.lat} {getattr(r, 'z', 0)}" for r in log.itertuples()]
    coords = "".join(f"<gx:coord>{'' if 'nan' in row else row}</gx:coord>" for row in rows)
    times = "".join(f"<when>{time.isoformat()}Z</when>" for time in log.time)
    return f"<gx:Track>{mode}{times}{coords}</gx:Track>"


def gpx(*tracks):
    point = '<trkpt lat="{0.lat}" lon="{0.lon}"><time>{0.time}</time></trkpt>'.format
    body = "".join(
        f"<trk><name>{name}</name><trkseg>{''.join(map(point, log.itertuples()))}</trkseg></trk>"
        for name, log in tracks
    )
    return f'<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1">{body}</gpx>'


def geojson_points(log):
    features = [
        {
            "type": "Feature",
            "properties": {"time": str(row.time)},
            "geometry": None
            if np.isnan(row.lat)
            else {"type": "Point", "coordinates": [row.lon, row.lat]},
        }
        for row in log.itertuples()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def from_text(text, part=""):
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "log.txt")).write_text(text)
        return gp.read_track(f"{file}{part}")


def read(log, form):
    """Return the track of a log that is given in some form, and what was said of it."""
    texts = {
        "csv": lambda log: log.to_csv(index=False),
        "gpx": lambda log: gpx(("A", log)),
        "kml": lambda log: published.kml(("A", kml_track(log))),
        "points": geojson_points,
    }
    with remarks() as said:
        if form == "numbers":
            route = gp.track(log.lat, log.lon, log.time)
        else:
            route = gp.read_track(log) if form == "frame" else from_text(texts[form](log))
    return route, " ".join(said)


def assert_is(route, log):
    np.testing.assert_allclose([route.lat, route.lon], [log.lat, log.lon], atol=1e-9)
    assert (route.time.values == log.time.to_numpy()).all()


@settings(max_examples=rounds(60))
@given(journeys(least=2), st.sampled_from(FORMATS), st.booleans())
def test_a_clean_log_is_read_whole_and_in_silence(journey, form, is_backwards):
    log, _ = journey
    route, said = read(log[::-1] if is_backwards else log, form)
    assert not said
    assert_is(route, log)


@settings(max_examples=rounds(80))
@given(journeys(), st.sampled_from(FORMATS), st.sampled_from(NO_FIX), st.data())
def test_points_with_no_fix_are_left_out(journey, form, mark, data):
    log, _ = journey
    lost = list(
        data.draw(st.sets(st.integers(0, len(log) - 1), min_size=1, max_size=len(log) // 4))
    )
    damaged = log.copy()
    damaged.loc[lost, ["lat", "lon"]] = mark
    route, said = read(damaged, form)
    assert "left out" in said
    assert_is(route, log.drop(lost))


@settings(max_examples=rounds(80))
@given(journeys(), st.sampled_from(FORMATS), st.floats(0, 360), st.data())
def test_a_lone_jump_is_left_out(journey, form, course, data):
    log, leg = journey
    at = data.draw(st.integers(1, len(log) - 2))
    x, y, _ = GEOD.fwd(log.lon[at], log.lat[at], course, 25 * leg + 5000)
    damaged = log.copy()
    damaged.loc[at, ["lat", "lon"]] = y, x
    route, said = read(damaged, form)
    assert "jumps off its way" in said
    assert_is(route, log.drop(at))


@settings(max_examples=rounds(60))
@given(journeys(), st.sampled_from([2, 3]), st.sampled_from([0, 0.3]), st.booleans())
def test_vehicles_that_take_turns_are_noticed(journey, count, delay, is_labelled):
    log, leg = journey
    fleet = []
    for number in range(count):
        turn = min((15 * leg + 5000) / 40_000, 100)  # about the axis, which keeps every speed
        lon = (log.lon + number * turn + 180) % 360 - 180
        later = log.time + number * delay * log.time.diff().min()
        fleet.append(log.assign(lon=lon, time=later, unit=f"U{number}"))
    mixed = pd.concat(fleet).sort_values("time", kind="stable")
    route, said = read(mixed if is_labelled else mixed.drop(columns="unit"), "csv")
    if is_labelled:
        assert "Only the track 'U0'" in said
        assert_is(route, log)
        assert_is(from_text(mixed.to_csv(index=False), ":U1"), fleet[1])
    else:
        assert "several vehicles" in said


@settings(max_examples=rounds(40))
@given(st.lists(st.sampled_from(["both", "", "NaN", "-9999", "ground"]), min_size=3, max_size=3))
def test_each_point_takes_its_best_height(states):
    cells = {"both": (3000, 10000), "ground": ("", "ground")}
    gps, baro = zip(*(cells.get(state, (state, 10000)) for state in states), strict=True)
    heights = {"alt_baro (ft)": baro, "GPS altitude (m)": gps}
    route, said = read(log_of([40, 41, 42], 5, [0, 600, 1200], **heights), "csv")
    assert not said
    expected = [{"both": 3, "ground": 0}.get(state, 3.048) for state in states]
    np.testing.assert_allclose(route.flight_height, expected)


LEGITIMATE = {
    "through 0, 0": ([-0.2, -0.1, 0, 0.1, 0.2], [-0.2, -0.1, 0, 0.1, 0.2], 3600 * np.arange(5)),
    "there and back": ([51.5, 49, 51.1], [0, 2.5, 0], [0, 3600, 7200]),
    "a day's flights": ([51, 51, 41, 41, 51, 51], [0, 0, 2, 2, 0, 0], 7200 * np.arange(6)),
    "long at the gate": (
        40 + np.append(1e-5 * np.arange(90), 0.02 * np.arange(1, 30)),
        5,
        10 * np.arange(119),
    ),
    "a stale fix": (40 + 0.002 * np.r_[:20, [20] * 60, 80:99], 5, np.arange(99)),
    "a polar orbit": (
        np.degrees(np.arcsin(0.99 * np.sin(0.63 * np.arange(40)))),
        np.degrees(np.arctan2(0.14 * np.sin(0.63 * np.arange(40)), np.cos(0.63 * np.arange(40))))
        - 2.5 * np.arange(40),
        600 * np.arange(40),
    ),
}


@pytest.mark.parametrize("name", LEGITIMATE)
def test_an_odd_but_possible_way_is_kept(name):
    route, said = read(log := log_of(*LEGITIMATE[name]), "numbers")
    assert not said
    assert_is(route, log)


def test_waypoints_may_be_anywhere_but_a_dense_line_may_not():
    assert gp.track([51, 51.1, 40, 0, -33, 51], [0, 0, -74, 0, 151, 0]).lat.size == 6
    lat = 50 + 0.01 * np.arange(9)
    for wrong in ((0, 0), (-50.04, 3)):
        damaged = np.insert([lat, 0 * lat + 3], 4, wrong, axis=1)
        with pytest.warns(gp.ValidityWarning, match="The first is point 5"):
            np.testing.assert_array_equal(gp.track(*damaged).lat, lat)


@pytest.mark.parametrize("bad", [[0], [0, 1], [5, 6, 7], [19], [4, 6]], ids=str)
def test_a_few_fixes_from_elsewhere_are_left_out(bad):
    log = log_of(50 + 0.01 * np.arange(20), 3.0, 60 * np.arange(20))
    route, said = read(log.assign(lon=np.where(log.index.isin(bad), 4, 3)), "frame")
    assert f"{len(bad)} of the track's points are lost" in said
    assert_is(route, log.drop(bad))


@pytest.mark.parametrize("wrong", ["2005-11-15", "2045-01-01", "NaT", "0", "-999"])
def test_one_bad_time_does_not_refuse_the_rest(wrong):
    log = log_of(50 + 0.01 * np.arange(9), 3, 60 * np.arange(9))
    route, said = read(log.assign(time=log.time.astype(str).mask(log.index == 4, wrong)), "csv")
    assert "row 6" in said
    assert_is(route, log.drop(4))


def test_swapped_coordinates_are_no_lost_fixes():
    with pytest.raises(gp.InputError, match="swapped"):
        gp.read_track(log_of([88, 89, 91, 92], 10, 3600 * np.arange(4)))


def test_an_empty_column_of_heights_says_so():
    with pytest.warns(gp.ValidityWarning, match="heights is empty"):
        route = gp.read_track(log_of([40, 41], 5, [0, 600], altitude=""))
    assert "flight_height" not in route.coords


def test_the_parts_of_a_journey_are_joined():
    log = log_of(50 + 0.01 * np.arange(6), 3, 60 * np.arange(6), z=[0, 0, 500, 900, 0, 0])
    parts = (kml_track(log[:2], ""), kml_track(log[4:], ""), kml_track(log[2:4]))
    route = from_text(published.kml(*(("N1", part) for part in parts)))
    assert_is(route, log)
    np.testing.assert_allclose(route.flight_height, log.z / 1000)
    text = gpx(("A", log[:0]), ("B", log[:3]), ("C", log[2:]))
    assert_is(from_text(text), log)
    assert_is(from_text(text, ":C"), log[2:])
    with pytest.warns(gp.ValidityWarning, match="Only the track '1'"):
        assert_is(from_text(gpx(("", log[:3]), ("", log[3:].assign(lon=9)))), log[:3])


def test_an_ogc_moving_feature_has_its_times():
    log = log_of([7.5, 7], [112, 111], [0, 21600])
    places, times = log[["lon", "lat"]].to_numpy().tolist(), log.time.astype(str).tolist()
    line = {"type": "LineString", "coordinates": places}
    for feature in (
        {"geometry": line, "properties": {"datetimes": times}},
        {"temporalGeometry": {"type": "MovingPoint", "coordinates": places, "datetimes": times}},
    ):
        assert_is(from_text(json.dumps({"type": "Feature", **feature})), log)


def test_resampling_holds_choices_and_labels():
    held = {"satellite_longitude": [178, -178], "frequency": [12.0, 20.0], "beam_id": [1.0, 5.0]}
    held |= {"Carrier (MHz)": [11000, 12000], "Status": [0, 4]}
    hours = [START, START + pd.Timedelta("2h")]
    route = gp.track([0, 0], [1, 2], hours, step="1h", elevation=[10, 50], speed=[2, 5], **held)
    for name, (first, last) in held.items():
        assert route[name].values.tolist() == [first, first, last]
    assert (route.elevation[1], route.speed[1]) == (30, 3.5)


@pytest.mark.parametrize(
    ("heading", "ends", "expected"),
    [
        ("azimuth", [350, 30], [350, 0, 10, 20, 30]),
        ("COG", [10, 330], [10, 0, 350, 340, 330]),
        ("True heading (deg)", [100, 140], [100, 110, 120, 130, 140]),
        ("Wind direction (°)", [360, 40], [360, 10, 20, 30, 40]),
        ("target_lon", [165, -155], [165, 175, -175, -165, -155]),
        ("Off course (m)", [0, 400], [0, 100, 200, 300, 400]),
        ("speed", [350, 30], [350, 270, 190, 110, 30]),
    ],
)
def test_resampling_turns_a_direction_the_shorter_way(heading, ends, expected):
    log = log_of([0, 0], [1, 2], [0, 4 * 3600], **{heading: ends})
    typed = gp.track(log.lat, log.lon, log.time, step="1h", **{heading: ends})
    for route in (typed, gp.read_track(log, step="1h")):
        [name] = set(route.coords) - {"lat", "lon", "time", "distance"}
        assert route[name].values == pytest.approx(expected)


def test_a_bare_elevation_draws_a_remark_unless_it_is_known_to_be_an_angle(here):
    log = log_of([51, 52], 0, [0, 3600], elevation=[25, 35], temperature=288, distance=[0, 111.2])
    with pytest.warns(gp.ValidityWarning, match="may be their height"):
        gp.read_track(log)
    route = gp.read_track(log, columns={"elevation": "elevation"})
    gp.read_track(gp.write(gp.rain_height(route), "a.csv"))


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg", ".kmz"])
def test_a_result_comes_back_with_its_columns(suffix, here):
    log = log_of([51, 45, 40], [0, 5, 10], [0, 3600, 7200])
    route = gp.track(log.lat, log.lon, log.time, [0, 1, 11])
    result = gp.availability(route, frequency=20, elevation=30, margin=5, antenna_diameter=1)
    table, back = (gp.read_track(gp.write(result, f"a{end}")) for end in (".csv", suffix))
    assert set(back.coords) == set(table.coords)
    np.testing.assert_allclose(back.availability, result.availability, 1e-6)
    assert back.availability_bound.values.tolist() == ["", "", "at_least"]
