"""What belongs together is paired: in time, in place and in height."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import xarray as xr

import geoprop as gp
from tests.conftest import SAMPLES

HOURS = pd.date_range("2025-07-01", periods=9, freq="6h")
LAT, LON = np.array([40.0, 44.3, 50.1]), np.array([-2.0, 4.2, 6.9])
MOMENTS = HOURS[0] + pd.to_timedelta([1.5, 24, 47], "h")
ON_ROUTE = 60 + LAT / 4 + LON / 2 + np.array([1.5, 24, 47])


def weather(dim="time", times=HOURS):
    """Linear in place and time, and in ERA5's order."""
    lat, lon = np.arange(60.0, 29, -2), np.arange(-10.0, 11, 2)
    hours = np.asarray((times - HOURS[0]) / pd.Timedelta("1h"))
    values = 60 + lat[:, None] / 4 + lon / 2 + hours[:, None, None]
    return xr.DataArray(values, {dim: times, "latitude": lat, "longitude": lon})


def seen(where, field, **others):
    """The values that a method gets from a field."""
    return gp.sky_noise_temperature(where, attenuation=field, **others).attenuation


def route(dim="time", times=MOMENTS):
    return xr.Dataset(coords={dim: times, "lat": (dim, LAT), "lon": (dim, LON)})


ROUTES = {
    "track": route(),
    "valid_time": route("valid_time"),
    "any name": route("when"),
    "time zone": route(times=MOMENTS.tz_localize("UTC").tz_convert("Asia/Tokyo")),
    "observations": gp.sites(LAT, LON, time=MOMENTS),
    "text": gp.sites(LAT, LON, Timestamp=[f"{moment}Z" for moment in MOMENTS]),
    "date and clock": gp.sites(LAT, LON, date=MOMENTS.strftime("%F"), time=MOMENTS.strftime("%R")),
    "zoned index": route("stamp", MOMENTS.tz_localize("UTC")),
    "variable": xr.Dataset({"lat": ("n", LAT), "lon": ("n", LON), "obs_time": ("n", MOMENTS)}),
    "AIS": gp.sites(LAT, LON, BaseDateTime=MOMENTS.strftime("%FT%T")),
    "offset": gp.sites(LAT, LON, **{"Time (UTC+2)": (MOMENTS + pd.Timedelta("2h")).astype(str)}),
    "hour": gp.sites(
        LAT, LON, date=MOMENTS.strftime("%F"), hour=MOMENTS.hour, minute=MOMENTS.minute
    ),
    "Series": gp.sites(pd.Series(LAT, MOMENTS), LON),
    "DataFrame": gp.read_sites(pd.DataFrame({"lat": LAT, "lon": LON}, MOMENTS)),
}


@pytest.mark.parametrize("where", ROUTES)
@pytest.mark.parametrize("dim", ["time", "valid_time"])
def test_a_place_gets_the_field_at_its_own_time(where, dim):
    for field in (weather(dim), weather(dim).chunk({dim: 2}), weather(dim)[::-1].transpose()):
        assert seen(ROUTES[where], field).values == pytest.approx(ON_ROUTE)


def test_a_long_route_is_read_in_windows(monkeypatch):
    monkeypatch.setattr("geoprop.engine.regrid.WINDOW", 10)
    assert seen(route(), weather().chunk(3)).values == pytest.approx(ON_ROUTE)


def test_a_scene_has_a_time_for_each_line():
    lat, lon = np.meshgrid(LAT, [1.0, 2], indexing="ij")
    dims = ("line", "pixel")
    scene = xr.Dataset(coords={"lat": (dims, lat), "lon": (dims, lon), "time": ("line", MOMENTS)})
    np.testing.assert_allclose(seen(scene, weather()), (ON_ROUTE - LON / 2)[:, None] + [0.5, 1])


def test_a_forecast_is_paired_by_its_valid_time():
    steps = pd.to_timedelta([0, 6, 12], "h")
    plain = weather()
    runs = xr.DataArray(
        plain.values.reshape(3, 3, *plain.shape[1:]),
        {
            "time": HOURS[::3],
            "step": steps,
            "latitude": plain.latitude,
            "longitude": plain.longitude,
        },
    )
    assert seen(
        route(), runs.assign_coords(valid_time=runs.time + runs.step)
    ).values == pytest.approx(ON_ROUTE)


def test_a_series_runs_along_time(london):
    series = pd.Series(np.arange(9.0), HOURS.tz_localize("UTC").tz_convert("Europe/Rome"))
    assert seen(route(), series).values == pytest.approx([0.25, 4, 47 / 6])
    result = seen(london, weather("valid_time"), radiating_temperature=series + 270)
    assert dict(result.sizes) == {"valid_time": 9, "site": 1}


def test_a_series_of_days_runs_along_time():
    for days in (HOURS[::4].date, HOURS[::4].strftime("%F")):
        assert seen(route(), pd.Series([0.0, 24, 48], days)).values == pytest.approx([1.5, 24, 47])


def test_dates_that_are_not_paired_are_named():
    with pytest.warns(gp.ValidityWarning, match="'installed' is not taken as its time"):
        assert seen(gp.sites(LAT, LON, installed=MOMENTS), weather()).shape == (9, 3)
    with pytest.raises(gp.InputError, match="time zone is ambiguous"):
        seen(gp.sites(LAT, LON, **{"Time (CEST)": MOMENTS.astype(str)}), weather())


def test_each_stations_own_series_is_found_by_its_name():
    sites = gp.sites(LAT, LON, ["a", "b", "c"], time=MOMENTS)
    series = xr.DataArray(
        6.0 * np.arange(9)[:, None] + [300, 0, 100, 200], {"time": HOURS, "site": list("cxab")}
    )
    named = series.drop_vars("site").assign_coords(name=("site", list("cxab")))
    for table in (series, named):
        assert seen(sites, table).values == pytest.approx([101.5, 224, 347])
    with pytest.raises(gp.InputError, match="4 values along 'site'"):
        seen(sites, series.drop_vars("site"))


def test_a_column_given_as_a_list_is_remarked_on(cities):
    with pytest.warns(gp.ValidityWarning, match="each tried at every site"):
        seen(cities, pd.Series([1.0, 2, 3]))


def test_times_that_are_asked_for_are_interpolated(london):
    pressure = 900 + weather()
    for time, hours in ((MOMENTS, [1.5, 24, 47]), (MOMENTS[0], [1.5])):
        delay = gp.tropospheric_delay(london, pressure=pressure, time=time).hydrostatic_delay
        hpa = xr.DataArray(960 + 51.5 / 4 - 0.07 + np.array(hours), dims="case")
        expected = gp.tropospheric_delay(london, pressure=hpa, day_of_year=182).hydrostatic_delay
        assert delay.values.ravel() == pytest.approx(expected.values.ravel())


@pytest.mark.floors
def test_dates_are_found_in_a_360_day_calendar():
    days = xr.date_range("2025-06-29", periods=8, calendar="360_day", use_cftime=True)
    assert seen(route(), xr.DataArray(np.arange(8.0), {"time": days})).values == pytest.approx(
        2 + np.array([1.5, 24, 47]) / 24
    )


def test_a_field_with_one_time_holds_at_all_times(london):
    terrain = weather(times=HOURS[:1]).assign_coords(time=[np.datetime64("1979-01-01")]) / 1000
    assert seen(route(), terrain).values == pytest.approx((60 + LAT / 4 + LON / 2) / 1000)
    result = gp.tropospheric_delay(
        london, station_height=terrain, pressure=900 + weather("valid_time")
    )
    assert dict(result.sizes) == {"valid_time": 9, "site": 1}
    with pytest.raises(gp.InputError, match="needs day_of_year or time"):
        gp.tropospheric_delay(london, station_height=terrain)


def test_nothing_is_cut_short_in_silence(london):
    for first, second in ((HOURS, HOURS[2:5]), (HOURS[2:5], HOURS)):
        with pytest.warns(gp.ValidityWarning, match="9 values along time, but only the 3"):
            result = seen(
                london,
                weather(times=first),
                radiating_temperature=200 + weather("valid_time", second),
            )
        assert result.time.to_index().equals(HOURS[2:5])
    with pytest.raises(gp.InputError, match="no time in common"):
        seen(london, weather(times=HOURS[:3]), radiating_temperature=200 + weather(times=HOURS[5:]))
    with pytest.raises(gp.InputError, match="no value for 2025-07-02 23:00"):
        seen(route(), weather(times=HOURS[:6]))
    with pytest.warns(gp.ValidityWarning, match="gap of 24 hours"):
        seen(route(), weather(times=HOURS[[0, 1, 2, 6, 7, 8]]))
    with pytest.raises(gp.InputError, match="no dates"):
        seen(route(), weather("valid_time").drop_vars("valid_time"))


def test_a_field_that_cannot_be_located_is_refused(london):
    for dims in (("y", "x"), ("south_north", "west_east"), ("rlat", "rlon")):
        with pytest.raises(gp.InputError, match="cannot be located"):
            seen(london, xr.DataArray(np.ones((3, 4)), dims=dims))


def test_expver_is_merged(london):
    whole = weather()
    split = xr.concat(
        [whole.where(whole.time < HOURS[5]), whole.where(whole.time >= HOURS[5])],
        pd.Index([1, 5], name="expver"),
    )
    for field in (split, split.chunk(2)):
        np.testing.assert_array_equal(seen(london, field), seen(london, whole))


def test_wrf_output_is_interpolated_on_its_own_grid(tmp_path):
    lambert = pyproj.Proj("+proj=lcc +lat_1=30 +lat_2=60 +lat_0=45 +lon_0=3 +R=6370000")
    x, y = np.meshgrid(np.arange(-30, 31) * 27e3, np.arange(-30, 31) * 27e3)
    lon, lat = (np.tile(v, (9, 1, 1)).astype("f4") for v in lambert(x, y, inverse=True))
    dims = ("Time", "south_north", "west_east")
    values = 60 + lat / 4 + lon / 2 + 6.0 * np.arange(9)[:, None, None]
    path = tmp_path / "wrfout_d01_2025-07-01_00:00:00"
    xr.Dataset(
        {
            "A": (dims, values),
            "Times": ("Time", HOURS.strftime("%Y-%m-%d_%H:%M:%S").to_numpy("S19")),
        },
        {
            "XLAT": (dims, lat, {"units": "degree_north"}),
            "XLONG": (dims, lon, {"units": "degree_east"}),
        },
    ).to_netcdf(path)
    field = gp.open_field(path, "A")
    assert seen(route(), field).values == pytest.approx(ON_ROUTE, abs=1e-3)
    np.testing.assert_allclose(seen(field, field), values)
    for lat, lon in ((30, 90), (-45, -177), (54, 3)):
        with pytest.raises(gp.InputError, match="does not cover"):
            seen(gp.sites(lat, lon), field)


def test_weather_is_carried_to_the_station():
    """The standard atmosphere has 701.2 hPa and 268.66 K at 3 km (P.835)."""
    peak = gp.sites(46.55, 7.98, station_height=3)
    below = {"pressure": 1013.25, "temperature": 288.15, "vapour_density": 7.5, "weather_height": 0}
    above = {"pressure": 701.2, "temperature": 268.66, "vapour_density": 7.5 * np.exp(-1.5)}
    for method, link in (
        (gp.gas_specific_attenuation, {"frequency": 22}),
        (gp.surface_weather_delay, {}),
        (gp.tropospheric_delay, {"day_of_year": 9}),
    ):
        carried, expected = (method(peak, **link, **air).to_array() for air in (below, above))
        np.testing.assert_allclose(carried, expected, rtol=5e-4)
    path = {"frequency": 22, "elevation": 30}
    column = gp.gas_attenuation(peak, vapour_content=20, weather_height=1, **path)
    assert column.vapour_attenuation.values == pytest.approx(
        gp.gas_attenuation(peak, vapour_content=20 / np.e, **path).vapour_attenuation.values
    )


def test_a_blank_temperature_is_carried_as_an_absent_one():
    weather = {"weather_height": 0, "pressure": 1013, "vapour_density": 6}
    blank = gp.surface_weather_delay(
        gp.sites([46.5] * 2, [8] * 2, temperature=[288, np.nan]), **weather
    )
    absent = gp.surface_weather_delay(gp.sites(46.5, 8), **weather)
    assert blank.surface_weather_delay.values[1] == pytest.approx(
        absent.surface_weather_delay.values[0]
    )


def test_carried_air_never_passes_saturation():
    valley = gp.sites(46.2, 7.3, station_height=0.5)
    carried = gp.wet_refractivity(valley, temperature=290, relative_humidity=98, weather_height=2.5)
    saturated = gp.wet_refractivity(valley, temperature=303, relative_humidity=100)
    assert carried.wet_refractivity.values == pytest.approx(saturated.wet_refractivity.values)


def test_a_models_terrain_is_given_as_its_geopotential():
    with xr.open_dataset(SAMPLES / "era5-surface.nc") as era5:
        weather = {"pressure": era5.sp, "temperature": era5.t2m, "weather_height": era5.z}
        delay = gp.tropospheric_delay(
            gp.sites(46.55, 7.98, station_height=3.58), **weather
        ).compute()
    assert delay.hydrostatic_delay.values == pytest.approx(0.00228 * 660, rel=0.03)


# ITU-R validation examples, CG-3M3J-13-ValEx-Rev8.3.0, sheet "P.1511 TOPO"
@pytest.mark.parametrize("edition", ["2019", "2015"])
def test_the_geoid(edition):
    places = gp.sites([51.5, 41.9, 9.05, 0, -89.5], [-0.14, 12.49, 38.7, -179.5, 179.5])
    expected = np.array([46.068, 48.387729408, -6.8503488, 21, -30.3])
    assert gp.geoid_undulation(places, edition=edition).geoid_undulation.values == pytest.approx(
        expected
    )
    above = xr.DataArray(500 + expected, dims="site", attrs={"units": "m"})
    delays = [
        gp.tropospheric_delay(places, day_of_year=9, edition=edition, **height).tropospheric_delay
        for height in ({"ellipsoidal_height": above}, {"station_height": 0.5})
    ]
    np.testing.assert_allclose(*delays, rtol=1e-8)
