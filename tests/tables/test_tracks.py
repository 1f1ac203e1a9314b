"""Routes: making, reading, pairing, summarizing, drawing and writing them."""

import json
import zipfile

import numpy as np
import pandas as pd
import pyogrio
import pyproj
import pytest
import shapely
import xarray as xr

import geoprop as gp
from geoprop.methods import METHODS
from tests.conftest import LINK_OPTIONS, SAMPLES, total
from tests.depth import some
from tests.methods.test_properties import compute, ordinary_calls
from tests.readers import test_published_files as published

GEOD = pyproj.Geod(ellps="WGS84")
LAT, LON, METRES = [45.0, 46.5, 47.5], [-4.0, -3.0, -5.5], [100, 9000, 11000]
TIMES = ["2025-07-01T06:00:00Z", "2025-07-01T07:00:00Z", "2025-07-01T10:00:00Z"]
POINTS = list(zip(LON, LAT, METRES, TIMES, strict=True))


@pytest.mark.parametrize(
    ("lat", "lon"),
    [([51.47, 40.64], [-0.46, -73.78]), ([35, 48], [140, -122]), ([70, 70], [0, 180])],
    ids=["Atlantic", "antimeridian", "pole"],
)
def test_a_track_is_resampled_along_the_geodesic(lat, lon):
    route = gp.track(lat, lon, flight_height=[1, 11], step=100)
    whole = GEOD.inv(lon[0], lat[0], lon[1], lat[1])[2] / 1000
    np.testing.assert_allclose(route.distance, [*np.arange(0, whole, 100), whole])
    for end, expected in ((0, route.distance), (1, whole - route.distance)):
        ones = np.ones(route.lat.size)
        np.testing.assert_allclose(
            GEOD.inv(lon[end] * ones, lat[end] * ones, route.lon.values, route.lat.values)[2]
            / 1000,
            expected,
            atol=1e-6,
        )
    np.testing.assert_allclose(route.flight_height, 1 + 10 * route.distance / whole)


def test_a_track_is_resampled_in_time_and_keeps_a_stay_in_port():
    route = gp.track(
        [0, 0, 0], [0, 0, 2], ["2025-07-01", "2025-07-01T02:00", "2025-07-01T04:00"], step="1h"
    )
    assert route.lon.dims == ("time",)
    np.testing.assert_allclose(route.lon, [0, 0, 0, 1, 2])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": [TIMES[0], TIMES[2], TIMES[1]]}, "back in time at point 3"),
        ({"time": TIMES[:2]}, "time has 2 values"),
        ({"flight_height": 11300}, "If you meant 11300 m"),
        ({"step": "5min"}, "no times"),
        ({"step": "10m"}, "distance in km"),
        ({"step": -1}, "distance in km"),
        ({"step": 1e-9}, "limit"),
    ],
)
def test_a_faulty_track_is_refused(arguments, message):
    with pytest.raises(gp.InputError, match=message):
        gp.track(LAT, LON, **arguments)


def gpx(*names):
    rows = [
        f'<trkpt lon="{x}" lat="{y}"><ele>{z}</ele><time>{t}</time></trkpt>'
        for x, y, z, t in POINTS
    ]
    tracks = (
        f"<trk><name>{name}</name><trkseg>{rows[0]}</trkseg><trkseg>{''.join(rows[1:])}</trkseg></trk>"
        for name in names
    )
    start = '<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1">'
    return f'{start}<wpt lat="0" lon="0"/>{"".join(tracks)}</gpx>'


ABSOLUTE = "<altitudeMode>absolute</altitudeMode>"
LINE = {"type": "LineString", "coordinates": [point[:3] for point in POINTS]}
FILES = {
    "gpx": gpx("Out"),
    "kml track": published.kml(
        (
            "A",
            f"<gx:Track>{ABSOLUTE}"
            + "".join(f"<when>{t}</when>" for t in TIMES)
            + "".join(f"<gx:coord>{x} {y} {z}</gx:coord>" for x, y, z, _ in POINTS)
            + "</gx:Track>",
        )
    ),
    "kml points": published.kml(
        *(
            (
                t,
                f"<TimeStamp><when>{t}</when></TimeStamp><Point>{ABSOLUTE}<coordinates>{x},{y},{z}</coordinates></Point>",
            )
            for x, y, z, t in POINTS
        )
    ),
    "geojson": json.dumps(
        {"type": "Feature", "properties": {"coordTimes": TIMES}, "geometry": LINE}
    ),
    "csv": "Longitude,Latitude,Altitude (ft),UTC\n"
    + "".join(f"{x},{y},{z / 0.3048},{t}\n" for x, y, z, t in POINTS[::-1]),
    "flightradar24": "Timestamp,UTC,Callsign,Position,Altitude\n"
    + "".join(
        f'{pd.Timestamp(t).timestamp():.0f},{t},A1,"{y},{x}",{z / 0.3048}\n'
        for x, y, z, t in POINTS
    ),
    "compact": "time,lat,lon,AltB (ft),AltMSL (m)\n"
    + "".join(f"{pd.Timestamp(t):%Y%m%d%H},{y},{x},1,{z}\n" for x, y, z, t in POINTS),
    "ads-b": "timestamp,lat,lon,FL\n"
    + "".join(
        f"{pd.Timestamp(t).timestamp():.0f},{y},{x},FL{z / 30.48}\n" for x, y, z, t in POINTS
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_format_gives_the_same_track(kind, tmp_path):
    (tmp_path / "route").write_text(FILES[kind])
    expected = gp.track(LAT, LON, TIMES, np.divide(METRES, 1000), step=50)
    route = gp.read_track(tmp_path / "route", step=50)
    xr.testing.assert_allclose(route.drop_vars(set(route.coords) - set(expected.coords)), expected)


def test_a_line_on_the_ground_and_one_of_several_tracks(tmp_path):
    places = " ".join(f"{x},{y},{z}" for x, y, z, _ in POINTS)
    line = f"<LineString><coordinates>{places}</coordinates></LineString>"
    published.zipped(tmp_path / "a.kmz", {"doc.kml": published.kml(("A", line))})
    assert set(gp.read_track(tmp_path / "a.kmz").coords) == {"lat", "lon", "distance"}
    (tmp_path / "a.gpx").write_text(gpx("Out", "Back"))
    with pytest.warns(gp.ValidityWarning, match=r"a\.gpx:Back"):
        gp.read_track(tmp_path / "a.gpx")
    assert gp.read_track(f"{tmp_path}/a.gpx:Back").time.size == 3
    with pytest.raises(gp.InputError, match="metres or in feet"):
        gp.read_track(pd.DataFrame({"lat": LAT, "lon": LON, "altitude": METRES}))


@pytest.mark.parametrize("name", some(sorted(METHODS.keys() - {"attenuation_series", "passes"})))
@pytest.mark.filterwarnings("ignore:where has no effect", "ignore:The terrain's cells")
def test_every_method_takes_a_track_as_it_takes_sites(name, generated_maps):
    *_, arguments, _ = ordinary_calls(METHODS[name])
    expected = compute(name, gp.sites(LAT, LON), arguments)
    for route in (gp.track(LAT, LON), gp.track(LAT, LON, TIMES)):
        np.testing.assert_allclose(compute(name, route, arguments).to_array(), expected.to_array())


def test_gaps_and_other_vehicles_in_a_log_are_named(tmp_path):
    (path := tmp_path / "a.gpx").write_text(gpx("A").replace("<ele>9000</ele>", ""))
    with pytest.warns(gp.ValidityWarning, match="no height"):
        assert gp.read_track(path).flight_height[1] == pytest.approx(0.1 + 10.9 / 4)
    path.write_text(gpx("A").replace(f"<time>{TIMES[1]}</time>", ""))
    with pytest.warns(gp.ValidityWarning, match="lack a place or a time"):
        assert gp.read_track(path).time.size == 2
    rows = "".join(f"{ship},{t},{y},{x + ship}\n" for x, y, _, t in POINTS for ship in (11, 22))
    (tmp_path / "ais.csv").write_text(f"MMSI,BaseDateTime,LAT,LON\n{rows}")
    with pytest.warns(gp.ValidityWarning, match="Only the track '11'"):
        gp.read_track(tmp_path / "ais.csv")
    np.testing.assert_allclose(gp.read_track(f"{tmp_path}/ais.csv:22").lon, np.add(LON, 22))


def test_numbers_that_are_no_dates_are_no_time():
    log = pd.DataFrame({"lat": LAT, "lon": LON, "time": [45839.25, 45839.3, 45839.4]})
    with pytest.warns(gp.ValidityWarning, match="holds no dates"):
        assert set(gp.read_track(log).coords) == {"lat", "lon", "distance", "input_time"}


def test_a_method_takes_the_flights_height_or_says_that_it_does_not():
    route, path = gp.track(LAT, LON, flight_height=11), {"frequency": 20, "apparent_elevation": -2}
    expected = gp.gas_profile_attenuation(station_height=11, **path).gas_profile_attenuation
    np.testing.assert_allclose(
        gp.gas_profile_attenuation(route, **path).gas_profile_attenuation, expected
    )
    with pytest.warns(gp.ValidityWarning, match="takes no flight_height"):
        gp.optical_turbulence(route, wavelength=1.55, elevation=60)


def test_each_point_gets_the_weather_of_its_own_time():
    era5 = xr.open_dataset(SAMPLES / "era5-surface.nc")
    route, path = gp.track(LAT, LON, TIMES, step="25min"), {"frequency": 22, "elevation": 30}
    vapour = era5.tcwv.interp(valid_time=route.time, latitude=route.lat, longitude=route.lon % 360)
    expected = gp.gas_attenuation(
        route, vapour_content=xr.DataArray(vapour.values, dims="time"), **path
    )
    result = gp.gas_attenuation(route, vapour_content=era5.tcwv, **path)
    assert result.gas_attenuation.dims == ("time",)
    np.testing.assert_allclose(result.gas_attenuation, expected.gas_attenuation)


def test_a_route_is_summarized_by_time_or_by_distance():
    route = gp.track([0, 0, 0], [30, 36, 39], TIMES)
    values = xr.DataArray([1.0, 2, 6], route.coords, "time", "loss", {"units": "dB"})
    by_time = gp.summarize(values, threshold=2).isel(region=0)
    assert [
        by_time[key] for key in ("mean", "share_meeting", "duration", "worst_lon")
    ] == pytest.approx([13.5 / 4, 62.5, 4, 39])
    assert gp.summarize(values, weights="distance")["mean"] == pytest.approx((3 + 9 + 9) / 9)
    assert gp.summarize(values, "Kenya")["length"] == pytest.approx(6 * 111.3195)
    with pytest.raises(gp.InputError, match="weights must be 'distance'"):
        gp.summarize(gp.rain_height(gp.track(LAT, LON)), weights="time")


def test_a_track_is_drawn_as_a_curve_or_on_a_map():
    result = total(gp.track(LAT, LON, TIMES, step=20), frequency=[20, 30])
    for x, label in ((None, "Time (UTC)"), ("distance", "Distance along the track (km)")):
        [axes] = gp.plot(result, x=x).axes
        assert (axes.get_xlabel(), len(axes.lines)) == (label, 2)
    assert hasattr(gp.plot(result, kind="map").axes[0], "projection")


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
def test_a_vector_file_holds_the_points_and_the_route(suffix, tmp_path):
    result = total(gp.track([35, 48], [140, -122], TIMES[:2], step=1000))
    *points, line = shapely.from_wkb(
        pyogrio.raw.read(gp.write(result, tmp_path / f"a{suffix}"), layer=0)[2]
    )
    assert len(points) == gp.read_track(tmp_path / f"a{suffix}").time.size == result.time.size
    assert [part.bounds[0] for part in line.geoms] == [140, -180]
    assert GEOD.geometry_length(line) / 1000 == pytest.approx(result.distance.values[-1], 1e-4)
    with zipfile.ZipFile(gp.write(result, tmp_path / "a.kmz")) as archive:
        assert archive.read("doc.kml").count(b"<LineString>") == 2


def test_a_track_in_a_command_is_stored_and_rerun(command, here):
    (here / "a.gpx").write_text(gpx("Out"))
    command(f"compute total_attenuation --track a.gpx --step 50 {LINK_OPTIONS} -o a.nc")
    gp.write(expected := total(gp.read_track("a.gpx", step=50)), "b.nc")
    command("run a.nc b.nc --out-dir again")
    for name in ("a", "b"):
        stored = gp.open_result(f"again/{name}.nc")
        np.testing.assert_allclose(stored.total_attenuation, expected.total_attenuation, 1e-6)
        assert gp.summarize(stored).duration == pytest.approx(4)
