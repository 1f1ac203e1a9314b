"""Figures are from ITU-R's validation examples (CG-3M3J-13-ValEx)."""

import shutil

import numpy as np
import pytest
from scipy import special
from scipy.interpolate import RegularGridInterpolator

import geoprop as gp
from geoprop.climate import atlas, catalogue
from geoprop.editions import EDITIONS
from geoprop.itu import p837, p841


@pytest.mark.parametrize(
    ("method", "arguments", "expected"),
    [
        ("station_height", {}, 0.03138298),
        ("station_height", {"edition": "2015"}, 0.06916422),
        ("surface_temperature", {}, 283.6108756),
        ("rain_rate_001", {}, 26.48052),
        ("rain_rate", {"exceedance": 0.35}, 4.23258601),
        ("rain_probability", {}, 5.3615096),
        ("rain_height", {}, 2.452733),
        ("wet_refractivity", {}, 50.38926222),
        ("vapour_density", {"exceedance": 1}, 13.79653679),
        ("vapour_content", {"exceedance": 1}, 33.72946527),
    ],
)
def test_london(london, method, arguments, expected):
    assert getattr(gp, method)(london, **arguments)[method].values == pytest.approx(
        expected, rel=1e-5
    )


def test_each_site_has_its_own_rain_rate(cities):
    rates = gp.rain_rate(cities, exceedance=0.1).rain_rate
    assert rates.values == pytest.approx([8.99, 11.20, 34.65], abs=0.005)


def test_vapour_between_levels():
    result = gp.vapour_content(gp.sites(22.9, -43.23), exceedance=0.15, station_height=0)
    assert result.vapour_content.values == pytest.approx(55.36064664, rel=1e-6)


def test_wet_refractivity_from_local_weather():
    result = gp.wet_refractivity(temperature=293.15, pressure=1013, relative_humidity=90)
    assert float(result.wet_refractivity) == pytest.approx(97.41, abs=0.005)


def test_dew_point_at_the_temperature_is_saturation():
    air = {"temperature": 280, "pressure": 900}
    dew, wet = (
        gp.wet_refractivity(dew_point=280, **air),
        gp.wet_refractivity(relative_humidity=100, **air),
    )
    assert float(dew.wet_refractivity) == pytest.approx(float(wet.wet_refractivity))


def test_edition_2015_has_only_the_median_refractivity(london):
    assert gp.wet_refractivity(london, edition="2015").wet_refractivity.values == pytest.approx(
        45.1, abs=0.05
    )
    with pytest.raises(gp.InputError, match="50 % only"):
        gp.wet_refractivity(london, exceedance=1, edition="2015")


def test_levels_are_held_beyond_the_maps(london):
    with pytest.warns(gp.ValidityWarning, match=r"0\.1 to 99"):
        liquid = gp.cloud_liquid(london, exceedance=[0.01, 0.1]).cloud_liquid.values
    assert liquid[0] == liquid[1]


@pytest.mark.parametrize(("rainfall", "kelvin"), [(100.0, 293.15), (900.0, 260.0)])
def test_twelve_equal_months_have_a_closed_form(rainfall, kelvin):
    """The cold, wet case passes the cap of 70 % of the time."""
    totals = [np.array(rainfall * days / 30) for days in p837.DAYS]
    rain = p837.MonthlyRain.from_climate(totals, [np.array(kelvin)] * 12)
    mean_rate = 0.5874 * np.exp(0.0883 * max(kelvin - 273.15, 0))
    probability = min(100 * rainfall / (24 * 30 * mean_rate), 70)
    mean_rate = 100 * rainfall / (24 * 30 * probability)
    assert rain.probability == pytest.approx(probability)
    expected = mean_rate * np.exp(-1.26 * special.ndtri(0.1 / probability) - 0.7938)
    assert rain.rate(0.1) == pytest.approx(expected, rel=1e-9)


def test_worst_month_matches_the_familiar_rule_and_inverts():
    worst = np.array([0.001, 0.1, 5])
    assert p841.annual(worst) == pytest.approx(0.30 * worst**1.15, rel=0.006)
    annual = np.geomspace(1e-6, 100, 200)
    assert p841.annual(p841.worst_month(annual)) == pytest.approx(annual, rel=1e-12)
    assert p841.worst_month(np.array(100.0)) == pytest.approx(100)


@pytest.mark.parametrize("edition", ["2015", "2019"])
@pytest.mark.parametrize("name", sorted({*EDITIONS["2015"].maps, "rain_rate_001"}))
def test_maps_open_as_cf_datasets(name, edition, generated_maps):
    with gp.open_climate(name, edition=edition) as data:
        assert "ITU-R P." in data.attrs["source"]
        assert data.lat.attrs["units"] == "degrees_north"
        assert -90 <= data.lat[0] < data.lat[-1] <= 90
        for variable in data.values():
            assert variable.attrs["units"]
            assert variable.notnull().mean() >= (0.9 if name == "cloud_fit" else 1)  # no cloud


def test_delay_coefficients_keep_their_grid():
    assert dict(gp.open_climate("delay_coefficients").sizes) == {"lat": 121, "lon": 241}


def test_sampling_is_bilinear_in_the_opened_map():
    data = gp.open_climate("rain_height")
    lat, lon = np.random.default_rng(1).uniform((-90, 0), (90, 360), (200, 2)).T
    expected = RegularGridInterpolator((data.lat, data.lon), data.rain_height.values.astype(float))(
        (lat, lon)
    )
    assert gp.rain_height(gp.sites(lat, lon)).rain_height.values == pytest.approx(
        expected, rel=1e-12
    )


def test_unknown_map_gets_a_suggestion():
    with pytest.raises(gp.InputError, match="Did you mean 'rain_rate_001'"):
        gp.open_climate("rain_rate001")


@pytest.mark.parametrize("fault", ["missing", "truncated", "flipped"])
def test_a_bad_climate_file_says_how_to_mend_it(fault, london, tmp_path, monkeypatch):
    copy = tmp_path / "rain_height_P.839-4.nc"
    shutil.copy(catalogue.FOLDER / copy.name, copy)
    content = bytearray(copy.read_bytes())
    content[-5000] ^= 0xFF
    copy.write_bytes(content[: len(content) // 2] if fault == "truncated" else content)
    if fault == "missing":
        copy.unlink()
    monkeypatch.setattr(catalogue, "FOLDER", tmp_path)
    atlas.kept_atlas.cache_clear()
    with pytest.raises(gp.ClimateError, match=r"rain_height.*(missing|damaged).*pip install"):
        gp.rain_height(london).compute()
