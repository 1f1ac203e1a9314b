"""P.834."""

import datetime as dt

import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import integrate

import geoprop as gp


@pytest.mark.parametrize(("edition", "expected"), [("2015", 13.55943), ("2019", 13.08429)])
def test_delay_in_london(london, edition, expected):
    """From an independent implementation, itself checked against Orekit."""
    result = gp.tropospheric_delay(
        london, day_of_year=15, elevation=10, station_height=0.031, edition=edition
    ).compute()
    assert result.tropospheric_delay.values == pytest.approx(expected, abs=1e-4)
    assert result.tropospheric_delay == result.hydrostatic_delay + result.wet_delay
    assert result.delay_time.values == pytest.approx(expected / 299_792_458, rel=1e-5)


@pytest.mark.parametrize("edition", ["2015", "2019"])
def test_delay_is_finite_and_never_negative(edition):
    days = np.arange(1, 366, 7)
    for where in (gp.grid(spacing=1.5), gp.sites([51, 90, -90, 0], [129, 0, 180, 360])):
        assert (
            gp.tropospheric_delay(where, day_of_year=days, elevation=20, edition=edition).to_array()
            >= 0
        ).all()


def test_measured_weather_replaces_the_seasonal():
    site, day = gp.sites(45, 9), {"day_of_year": 100, "station_height": 0}
    result = (
        gp.tropospheric_delay(site, pressure=1000, vapour_pressure=[0, 10, 20], **day)
        .squeeze()
        .compute()
    )
    assert result.hydrostatic_delay.values == pytest.approx(1e-6 * 287 / 9.784 * 77.604 * 1000)
    assert result.wet_delay.values == pytest.approx(
        np.array([0, 1, 2]) * result.wet_delay.values[1]
    )
    assert 0.08 < result.wet_delay[1] < 0.12  # the familiar centimetre for each hPa


@pytest.mark.parametrize(
    ("time", "day"),
    [
        ("2025-02-01", 32),
        ("2025/02/01", 32),
        ("20250201", 32),
        ("1 Feb 2025", 32),
        ("February 1, 2025 12:00", 32.5),
        ("2025-02-01T06:00+06:00", 32),
        (dt.date(2024, 2, 29), 60),
        (dt.datetime(2024, 12, 31, 18), 366.75),
        (np.datetime64("2025-02-01"), 32),
        (pd.date_range("2025-02-01 09:00", periods=1, tz="Asia/Tokyo"), 32),
        ({"start": "2025-02-01", "periods": 1}, 32),
        ([cftime.DatetimeNoLeap(2024, 3, 1)], 60),
        ([cftime.Datetime360Day(2025, 7, 1)], 1 + 365.25 / 2),
    ],
)
def test_spellings_of_time(london, time, day):
    expected = gp.tropospheric_delay(london, day_of_year=day).wet_delay.values
    assert gp.tropospheric_delay(london, time=time).wet_delay.values.ravel() == pytest.approx(
        expected, rel=1e-12
    )


@pytest.mark.parametrize(
    "time",
    [
        "01/02/2025",
        "2025-02-29",
        "now",
        "1 Feb",
        32,
        [],
        "2025-02-01 12:00 EST",
        [None],
        np.datetime64("NaT"),
    ],
)
def test_unclear_times_are_refused(london, time):
    with pytest.raises(gp.InputError, match="time"):
        gp.tropospheric_delay(london, time=time)


def test_relative_humidity_without_a_temperature_is_warned_of(london):
    with pytest.warns(gp.ValidityWarning, match="annual mean temperature"):
        gp.tropospheric_delay(london, day_of_year=196, relative_humidity=70)


def test_a_day_for_each_site(cities):
    days = [15, 100, 200]
    each = gp.tropospheric_delay(cities, day_of_year=xr.DataArray(days, dims="site")).wet_delay
    every = gp.tropospheric_delay(cities, day_of_year=days).wet_delay
    assert each.values == pytest.approx(np.diag(every))
    dates = xr.DataArray(pd.to_datetime(["2025-01-15", "2025-04-10", "2025-07-19"]), dims="site")
    assert gp.tropospheric_delay(cities, time=dates).wet_delay.values == pytest.approx(each.values)


@pytest.mark.parametrize(
    ("climate", "a", "b"),
    [("coastal", 5.5e-4, 2.91e-2), ("equatorial", 6.5e-4, 2.73e-2), ("other", 7.3e-4, 2.35e-2)],
)
def test_surface_weather_delay(climate, a, b):
    result = gp.surface_weather_delay(
        pressure=1000, temperature=293.15, relative_humidity=60, climate=climate
    )
    assert float(result.surface_weather_delay) == pytest.approx(2.27 + a * 10 ** (20 * b) * 60)


def test_surface_weather_mapping_agrees_with_the_harmonic_model(london):
    elevation = [3, 5, 10, 90]
    surface = gp.surface_weather_delay(london, elevation=elevation).surface_weather_delay.values
    harmonic = gp.tropospheric_delay(
        london, elevation=elevation, day_of_year=110
    ).tropospheric_delay.values
    assert surface / surface[-1] == pytest.approx(harmonic / harmonic[-1], rel=0.01)


def test_curvature_and_the_effective_earth():
    earth = gp.effective_earth_radius(refractivity_gradient=[0, -1e6 / 6370 / 4])
    assert earth.k_factor.values == pytest.approx([1, 4 / 3])
    assert earth.effective_earth_radius.values == pytest.approx([6370, 8493.333])
    assert gp.ray_curvature(
        refractivity_gradient=-40, elevation=[0, 60], refractivity=0
    ).ray_curvature.values == pytest.approx([4e-5, 2e-5])
    assert float(
        gp.modified_refractivity(refractivity=300, height_above_ground=637).modified_refractivity
    ) == pytest.approx(400)


@pytest.mark.parametrize("model", ["fit", "integral"])
def test_refraction_is_within_the_spread_of_table_1(model):
    """The table is by apparent elevation, from polar continental air to tropical maritime."""
    result = gp.free_space_elevation(apparent_elevation=[1, 2, 4], station_height=0, model=model)
    assert (result.refraction >= [0.45, 0.32, 0.21]).all()
    assert (result.refraction <= [0.65, 0.47, 0.27]).all()


@pytest.mark.parametrize("apparent", [0.05, 1, 10, 80])
def test_the_integral_against_quadrature(apparent):
    def index(x):
        return 1 + 0.000315 * np.exp(-0.1361 * x)

    def integrand(x):
        cosine = 6371 * index(1) * np.cos(np.radians(apparent)) / ((6370 + x) * index(x))
        return 0.1361 * (index(x) - 1) / index(x) * cosine / np.sqrt(1 - cosine**2)

    expected = np.degrees(integrate.quad(integrand, 1, 200, points=[1.01, 2, 20], epsabs=1e-13)[0])
    result = gp.free_space_elevation(
        apparent_elevation=apparent, station_height=1, model="integral"
    )
    assert float(result.refraction) == pytest.approx(expected, rel=1e-6)


def test_fit_and_integral_agree_and_invert():
    elevation, height = [-1.5, -0.7, 0, 1, 5, 30, 89, 90], [-0.4, 0, 1, 3]
    results = {}
    for model in ("fit", "integral"):
        seen = results[model] = gp.apparent_elevation(
            elevation=elevation, station_height=height, model=model
        )
        back = gp.free_space_elevation(
            apparent_elevation=seen.apparent_elevation, station_height=height, model=model
        )
        assert abs(back.free_space_elevation - seen.elevation).max() < 1e-8
        assert (back.free_space_elevation.notnull() == seen.visible).all()
        assert seen.visible.sel(elevation=-1.5).values.tolist() == [0, 0, 1, 1]
    gap = abs(results["fit"].refraction - results["integral"].refraction)
    assert gap.sel(station_height=[0, 1, 3]).max().round(3) <= 0.012  # the published figure


def test_a_visible_satellite_is_never_under_the_horizon():
    seen = gp.apparent_elevation(elevation=-0.75, station_height=0)
    assert (float(seen.visible), float(seen.apparent_elevation)) == (1, 0)


def test_spreading_loss_is_the_slope_of_the_apparent_elevation():
    apparent = gp.apparent_elevation(
        elevation=[0.999, 1.001], station_height=0.5
    ).apparent_elevation.values
    loss = gp.refraction_spreading_loss(elevation=1, station_height=0.5).refraction_spreading_loss
    assert float(loss) == pytest.approx(-10 * np.log10(np.diff(apparent)[0] / 0.002), rel=1e-5)


def test_ducting():
    result = gp.ducting(refractivity_gradient=[-40, -157, -557], layer_thickness=10)
    assert result.ducting.values.tolist() == [0, 0, 1]
    assert result.trapping_angle.values == pytest.approx([0, 0, np.degrees(np.sqrt(8e-6))])
    assert result.lowest_trapped_frequency.values == pytest.approx(
        [np.nan, np.nan, 0.299792 / (2.514e-2 * 2)], nan_ok=True, rel=1e-5
    )
    elevated = gp.ducting(
        refractivity_gradient=-274, layer_thickness=50, duct="elevated"
    )  # as deep again below
    assert float(elevated.lowest_trapped_frequency) == pytest.approx(
        0.299792 / (0.3771 * np.sqrt(5.85)), rel=1e-5
    )
