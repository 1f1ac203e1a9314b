"""Delay through a profile, the refined model, measured zenith delays and laser ranging."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.integrate import quad

import geoprop as gp
from geoprop.engine import nodes, task
from geoprop.parameters import kinds
from tests.conftest import SAMPLES, remarks

DATES = pd.to_datetime(["2025-07-01T12:00", "2025-07-01T13:00"])
WEATHER = SAMPLES / "radar-weather.nc"
PER_HPA = 22.1 / 280 + 373_900 / 280**2  # Bevis's refractivity at 280 K


def isothermal(heights=(0, 0.7, 2, 5, 9, 16, 30), vapour=10.0):
    """Pressure and vapour fall exponentially, so every integral has a closed form."""
    heights = xr.DataArray(np.array(heights, float), dims="level")
    air = {
        "pressure": 1000 * np.exp(-heights / 8),
        "vapour_pressure": vapour * np.exp(-heights / 2),
    }
    # Above 100 hPa, it must stay under 25 ppm.
    air["vapour_pressure"] = air["vapour_pressure"].where(heights < 20, 1e-9)
    return xr.Dataset({"height": heights, "temperature": 280 + 0 * heights, **air})


def exponential_wet(height, vapour=10.0):
    return 1e-3 * PER_HPA * vapour * 2 * np.exp(-np.asarray(height) / 2)


def saastamoinen(pressure, lat, height):
    return 0.0022768 * pressure / (1 - 0.00266 * np.cos(np.radians(2 * lat)) - 0.00028 * height)


def model(lat=(46, 45, 44), lon=(6, 7, 8, 9)):
    """Its vapour is linear in latitude, longitude and time, as `vapour_at` gives it."""
    grid = xr.Dataset(coords={"time": DATES, "lat": list(lat), "lon": list(lon)})
    hour = xr.DataArray([0, 1], dims="time")
    profile = isothermal(vapour=vapour_at(grid.lat, (grid.lon + 180) % 360 - 180, hour))
    return profile.assign_coords(grid.coords)


def vapour_at(lat, lon, hour):
    return 10 + (lat - 45) + 0.02 * lon + 3 * hour


def scene(rows=40, columns=30):
    row, column = np.meshgrid(np.linspace(0, 1, rows), np.linspace(0, 1, columns), indexing="ij")
    dims = ("y", "x")
    coords = {"lat": (dims, 44.2 + row + 0.3 * column), "lon": (dims, 6.5 + 2 * column - 0.4 * row)}
    return xr.Dataset({"ground": (dims, 3 * row * column)}, coords)


def assert_metres(actual, expected, tolerance=4e-5):
    """The default is the most that evaluating a column every 50 m may cost."""
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


# Through a profile


def test_a_sounding_meets_the_closed_form_and_needs_no_date():
    heights = np.array([0, 0.333, 0.7, 1.234, 4.2])
    places = gp.sites([10] * 5, [0] * 5, station_height=heights)
    delay = gp.tropospheric_delay(places, profile=isothermal())
    assert_metres(delay.hydrostatic_delay, saastamoinen(1000 * np.exp(-heights / 8), 10, heights))
    assert_metres(delay.wet_delay, exponential_wet(heights))
    assert list(delay)[4:] == ["hydrostatic_mapping", "wet_mapping"]


def test_below_the_lowest_level_the_air_warms_and_keeps_its_share_of_vapour():
    def pressure(depth):  # hydrostatic, at the virtual temperature
        return 1000 * (1 + 6.5 * depth / 280) ** (9806.65 / 287.05 / 6.5 * (1 - 0.378 * 0.01))

    def refractivity(depth):
        temperature = 280 + 6.5 * depth
        return 0.01 * pressure(depth) * (22.1 / temperature + 373_900 / temperature**2)

    delay = gp.tropospheric_delay(gp.sites(45, 0), profile=isothermal(), station_height=-0.4)
    assert_metres(delay.hydrostatic_delay, saastamoinen(pressure(0.4), 45, -0.4))
    assert_metres(delay.wet_delay, exponential_wet(0) + 1e-3 * quad(refractivity, 0, 0.4)[0])


def test_above_a_short_profile_the_vapour_goes_on():
    with pytest.warns(gp.ValidityWarning, match="ends at 2 km"):
        delay = gp.tropospheric_delay(
            gp.sites(45, 0), profile=isothermal([0, 1, 2]), station_height=[1, 3]
        )
    assert_metres(delay.wet_delay.squeeze(), exponential_wet([1, 3]))


def test_dry_air_has_no_wet_delay():
    dry = isothermal().assign(vapour_pressure=lambda air: 0 * air.pressure)
    assert gp.tropospheric_delay(gp.sites(45, 0), profile=dry).wet_delay == 0


@pytest.mark.parametrize(("lat", "gravity"), [(0, 9.7803253), (90, 9.8321849)])  # WGS84's
def test_geopotential_has_the_gravity_of_its_latitude_here_and_in_the_ray_trace(lat, gravity):
    air = isothermal()
    potential = gravity * 1e3 * air.height / (1 + air.height / 6357)
    given = air.drop_vars("height").assign(z=potential.assign_attrs(units="m2 s-2"))
    place = gp.sites([lat, lat], [0, 1], station_height=[0.2, 3])
    for method, name, more in (
        (gp.tropospheric_delay, "tropospheric_delay", {}),
        (gp.gas_profile_attenuation, "excess_path", {"frequency": 2}),
    ):
        assert_metres(*(method(place, profile=one, **more)[name] for one in (given, air)))


@pytest.mark.parametrize("form", ["memory", "lazy", "large", "single precision"])
def test_each_pixel_has_its_own_place_and_height(form, monkeypatch):
    pixels, weather = scene(*((90, 80) if form == "single precision" else (40, 30))), model()
    if form == "single precision":
        monkeypatch.setattr(kinds, "SMALL_FIELD", 10)
        monkeypatch.setattr(task, "SMALL_FIELD", 10)
        pixels = pixels.assign_coords({name: pixels[name].astype("f4") for name in ("lat", "lon")})
        pixels = pixels.astype("f4")
    elif form != "memory":
        pixels, weather = pixels.chunk(y=17), weather.chunk(time=1, lon=3)
    if form == "large":
        monkeypatch.setattr(nodes, "SMALL_FIELD", 10)
        monkeypatch.setattr(nodes, "CHUNK_VALUES", 30)
    delay = gp.tropospheric_delay(pixels, profile=weather, station_height=pixels.ground)
    assert delay.wet_delay.dims == ("time", "y", "x")
    for hour in (0, 1):
        vapour = vapour_at(pixels.lat.values, pixels.lon.values, hour)
        assert_metres(delay.wet_delay[hour], exponential_wet(pixels.ground, vapour))


def test_a_pixel_is_the_same_alone_as_in_its_scene():
    pixels = scene(90, 80)
    options = {"profile": WEATHER, "incidence": 40}
    whole = gp.tropospheric_delay(pixels, station_height=pixels.ground, **options).isel(y=70, x=33)
    one = gp.sites(whole.lat.item(), whole.lon.item())
    alone = gp.tropospheric_delay(one, station_height=pixels.ground[70, 33].item(), **options)
    np.testing.assert_allclose(alone.to_array().squeeze(), whole.to_array(), rtol=1e-13)


def test_each_site_has_its_own_time():
    hours = np.array([0, 0.25, 1])
    times = DATES[0] + pd.to_timedelta(hours, "h")
    lat, lon = np.array([44.5, 45, 45.9]), np.array([6.2, 7, 8.8])
    delay = gp.tropospheric_delay(gp.sites(lat, lon, time=times), profile=model(), station_height=1)
    assert_metres(delay.wet_delay, exponential_wet(1, vapour_at(lat, lon, hours)))


def test_a_grid_crosses_the_seam_of_a_global_model():
    grid = gp.grid(bbox=(-3, 44, 3, 46), spacing=0.05)
    weather = model(lon=range(0, 360, 2)).isel(time=0)
    delay = gp.tropospheric_delay(grid, profile=weather, station_height=0)
    assert_metres(delay.wet_delay, exponential_wet(0, vapour_at(grid.lat, grid.lon, 0).values))


def test_a_model_on_a_curved_grid_is_interpolated():
    curved = scene(6, 5)
    weather = isothermal(vapour=vapour_at(curved.lat, curved.lon, 0))
    delay = gp.tropospheric_delay(gp.sites(44.8, 7.3), profile=weather, station_height=0)
    assert_metres(delay.wet_delay, exponential_wet(0, vapour_at(44.8, 7.3, 0)))


def test_a_model_need_cover_only_the_region():
    grid = gp.grid(bbox=(0, 40, 12, 50), region="Switzerland", spacing=0.5)
    weather = model(lat=(48, 45), lon=(5, 8, 11)).isel(time=0)
    wet = gp.tropospheric_delay(grid, profile=weather, station_height=0).wet_delay
    expected = exponential_wet(0, vapour_at(grid.lat, grid.lon, 0))
    assert wet.count() > 10
    assert abs(wet - expected).max() < 4e-5
    with pytest.raises(gp.InputError, match="does not cover"):
        gp.tropospheric_delay(gp.grid(bbox=(0, 40, 12, 50), spacing=0.1), profile=weather)


@pytest.mark.parametrize("lazy", [False, True])
def test_a_missing_column_leaves_both_parts_blank_beside_it(lazy, monkeypatch):
    weather = model().isel(time=0)
    weather["vapour_pressure"] = weather.vapour_pressure.where(weather.lon != 9)
    if lazy:
        monkeypatch.setattr(nodes, "SMALL_FIELD", 10)
        weather = weather.chunk()
    with pytest.warns(gp.ValidityWarning, match="Gaps"):
        delay = gp.tropospheric_delay(gp.sites([45, 45], [8, 8.5]), profile=weather).compute()
    for name in ("hydrostatic_delay", "wet_delay"):
        assert delay[name].isnull().values.tolist() == [False, True]
    gp.tropospheric_delay(gp.sites(45, 7.5), profile=weather).compute()  # it is not near


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        ({"profile": isothermal([2, 5, 9])}, "starts 2 km above the station"),
        ({"profile": model().isel(level=slice(2, None))}, "starts 2 km above the station"),
        ({"profile": model().isel(time=0), "time": "2025-07-13"}, "276 hours from the profile"),
        ({"profile": WEATHER, "time": "2025-07-02T17:00"}, "24 hours from the profile"),
        ({"profile": model(), "dew_point": 280}, "dew_point has no effect"),
        ({"profile": model(), "model": "refined"}, "model has no effect"),
        ({"profile": model(), "incidence": 0.7}, "radians"),
        ({"model": "refined", "day_of_year": 1, "pressure": 1000, "dew_point": 280}, "no effect"),
        ({"zenith_delay": 2.4, "day_of_year": 1}, "Give the station's pressure"),
        ({"zenith_delay": 2.2, "pressure": 1000}, "wet delay of -0.077 m"),
        ({"zenith_delay": 3, "pressure": 1000}, "wet delay of 0.723 m"),
        ({"incidence": 85, "day_of_year": 1, "edition": "2015"}, "stated from 10 to 90"),
    ],
)
def test_doubtful_input_draws_one_warning(arguments, sentence):
    with remarks() as said:
        gp.tropospheric_delay(gp.sites(45, 7), station_height=0, **arguments).compute()
    assert len(said) == 1
    assert sentence in said[0]


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        ({"incidence": 30, "elevation": 60}, "only one of elevation and incidence"),
        ({"incidence": 88}, "defined only up to 87"),
        ({"zenith_delay": 2400}, "write zenith_delay = 2.4"),
        ({"zenith_delay": 0.15}, "not the wet part"),
        ({"zenith_delay": 2.4, "flight_height": 3}, "on the ground"),
        ({"profile": isothermal().assign(height=lambda air: 3 * air.height)}, "do not fit"),
    ],
)
def test_impossible_input_is_refused(arguments, sentence):
    with pytest.raises(gp.InputError, match=sentence):
        gp.tropospheric_delay(gp.sites(45, 7), day_of_year=1, **arguments)


def test_a_measured_pressure_replaces_that_of_the_profile():
    delay = gp.tropospheric_delay(
        gp.sites(45, 7), profile=isothermal(), station_height=0, pressure=990, flight_height=[0, 8]
    )
    expected = saastamoinen(990 * np.exp([0, -1]), 45, np.array([0, 8]))
    assert_metres(delay.hydrostatic_delay.squeeze(), expected)


def test_a_profile_claims_no_seasonal_model():
    delay = gp.tropospheric_delay(gp.sites(45.5, 7.5), profile=WEATHER)
    assert "model" not in delay.attrs["parameters"]


# The refined model and the mapping


@pytest.mark.parametrize(  # from a separate implementation
    ("lat", "lon", "height", "day", "wet"),
    [
        (51.5, -0.14, 0.031, 15, 0.065436),
        (51, 129, 0.3, 20, 0.023053),
        (29.65, 91.1, 3.65, 196, 0.150784),
    ],
)
def test_the_refined_wet_delay(lat, lon, height, day, wet):
    options = {"station_height": height, "day_of_year": day}
    refined = gp.tropospheric_delay(gp.sites(lat, lon), model="refined", **options)
    released = gp.tropospheric_delay(gp.sites(lat, lon), **options)
    assert refined.wet_delay.values == pytest.approx(wet, rel=1e-3)
    assert refined.hydrostatic_delay == released.hydrostatic_delay
    assert "geoprop's own" in refined.references
    assert "wet_mapping" not in released


@pytest.mark.parametrize("edition", ["2015", "2019"])
def test_the_refined_wet_delay_is_never_zero(edition):
    options = {"day_of_year": [15, 196], "model": "refined", "edition": edition}
    assert (gp.tropospheric_delay(gp.grid(spacing=2), **options).wet_delay > 0).all()


@pytest.mark.parametrize("edition", ["2015", "2019", "2023"])
def test_the_height_term_is_that_of_the_iers_and_of_the_ground(edition):
    """The term is the difference of the IERS's test cases of VMF1_HT and VMF1."""
    options = {"model": "refined", "day_of_year": 1, "edition": edition, "flight_height": 9}
    delay = gp.tropospheric_delay(
        gp.sites(38, -80), station_height=[0, 0.82417], incidence=90 - 16.7436714569, **options
    )
    term = delay.hydrostatic_mapping.diff("station_height").values
    assert term == pytest.approx(3.425088087973 - 3.424342122738, abs=1e-11)


def test_edition_2015_maps_a_measurement_as_2019_does():
    options = {"day_of_year": 9, "elevation": 5, "station_height": 1, "pressure": 900}
    old, new = (
        gp.tropospheric_delay(gp.sites(38, -80), zenith_delay=2.2, edition=edition, **options)
        for edition in ("2015", "2019")
    )
    assert old.tropospheric_delay == new.tropospheric_delay
    assert "P.834-9" in old.references


# Measured delays


def test_a_measured_delay_is_split_and_each_part_is_mapped():
    """The factors are Orekit's, which has no height term."""
    place, options = gp.sites(-40.53, -72.54), {"day_of_year": 165, "station_height": 0}
    delay = gp.tropospheric_delay(place, zenith_delay=2.41, pressure=1009, elevation=5, **options)
    hydrostatic = saastamoinen(1009, -40.53, 0)
    assert delay.hydrostatic_delay.values == pytest.approx(hydrostatic * 10.1393254, rel=2e-4)
    assert delay.wet_delay.values == pytest.approx((2.41 - hydrostatic) * 10.8048413, rel=2e-4)


def test_a_profile_can_give_the_pressure_that_splits_a_measurement():
    delay = gp.tropospheric_delay(
        gp.sites(45, 7), zenith_delay=2.1, profile=model(), station_height=1
    )
    assert_metres(delay.wet_delay, 2.1 - saastamoinen(1000 * np.exp(-1 / 8), 45, 1))


def test_precipitable_water():
    """London's mean temperature of 269.575 K is from a separate implementation."""
    options = {"day_of_year": 15, "station_height": 0.031, "pressure": 1009}
    water = gp.precipitable_water(gp.sites(51.5, -0.14), zenith_delay=2.41, **options)
    expected = (2.41 - saastamoinen(1009, 51.5, 0.031)) / (4.615e-6 * (22.1 + 373_900 / 269.575))
    assert water.precipitable_water.values == pytest.approx(expected, rel=1e-5)


def test_a_released_method_takes_a_new_column_only_if_it_is_mapped(here):
    (here / "gnss.csv").write_text("lat,lon,ZTD (mm),pressure,height (m)\n45,7,2410,1009,20\n")
    plain = gp.read_sites("gnss.csv")
    with pytest.warns(gp.ValidityWarning, match=r"'ZTD \(mm\)' is not used"):
        assert "wet_mapping" not in gp.tropospheric_delay(plain, day_of_year=1)
    assert gp.precipitable_water(plain, day_of_year=1).wet_delay > 0

    mapped = gp.read_sites("gnss.csv", columns={"ZTD (mm)": "zenith_delay:mm"})
    gp.write(gp.tropospheric_delay(mapped, day_of_year=1), "delay.nc")
    [again] = gp.run_recipe("delay.nc", "again")
    assert gp.open_result(again).tropospheric_delay.values == pytest.approx(2.41)


# Laser ranging


def test_optical_delay_meets_the_iers_test_cases():
    weather = {"pressure": 798.4188, "vapour_pressure": 14.322, "temperature": 300.15}
    delay = gp.optical_delay(
        wavelength=0.532,
        latitude=30.67166667,
        station_height=[2.010344, 2.075],
        elevation=[90, 15],
        **weather,
    )
    zenith = delay.sel(elevation=90, station_height=2.010344)
    assert_metres([zenith.hydrostatic_delay, zenith.wet_delay], [1.932992177, 0.002233748], 5e-6)
    slant = delay.optical_delay.sel(station_height=2.075)
    assert (slant[1] / slant[0]).item() == pytest.approx(3.800243667312, rel=1e-8)
    assert "ITU-R Mendes" not in delay.references


def test_optical_delay_takes_the_seasonal_weather_that_the_radio_delay_has():
    place, options = gp.sites(30, -104), {"day_of_year": 200, "station_height": 2}
    radio = gp.tropospheric_delay(place, **options)
    seasonal = gp.optical_delay(place, wavelength=0.532, elevation=10, **options)
    pressure = (
        radio.hydrostatic_delay.values
        / saastamoinen(1, 30, 2)
        * 0.0022768
        / (287 * 77.604e-6 / 9.784)
    )
    given = gp.optical_delay(
        place, wavelength=0.532, elevation=10, pressure=pressure.item(), temperature=295, **options
    )
    # A July day there is within 5 K of that, and each kelvin is 0.7 mm.
    assert_metres(seasonal.optical_delay, given.optical_delay, 0.004)
    with pytest.raises(gp.InputError, match="needs day_of_year or time"):
        gp.optical_delay(place, wavelength=0.532)
