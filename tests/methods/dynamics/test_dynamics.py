"""Fade durations and slopes, variation between years and months, and optical losses."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import integrate, stats

import geoprop as gp
from geoprop.itu import p678
from tests import itu_archives

LINK = {"frequency": 20, "elevation": 30, "antenna_diameter": 1}


def test_fade_durations_are_itus():
    fades = gp.fade_duration(
        threshold=11.59, duration=[1, 300, 600], frequency=39.6, elevation=37.63, exceedance=0.5
    )
    np.testing.assert_allclose(fades.fade_count, [3075.07928, 97.96585352, 52.72921841], 1e-8)
    np.testing.assert_allclose(fades.fade_time, [153240.4597, 111287.3019, 92081.22139], 1e-8)


@pytest.mark.parametrize("model", ["total", "rain"])
def test_the_time_in_fades_is_the_outage(cities, model):
    link = LINK | {"model": model, "antenna_diameter": 1 if model == "total" else None}
    outage = gp.availability(cities, margin=6, **link).outage
    fades = gp.fade_duration(cities, threshold=6, duration=60, **link)
    known = gp.fade_duration(
        threshold=6, duration=60, frequency=20, elevation=30, exceedance=outage
    )
    np.testing.assert_allclose(fades.fade_count, known.fade_count, rtol=1e-12)
    np.testing.assert_allclose(fades.fade_time / fades.fade_time_fraction, 315_576 * outage)


def test_a_count_from_a_bound_is_marked_as_one(here):
    egypt = gp.grid((20, 10, 40, 35), 1)
    fades = gp.fade_duration(egypt, threshold=15, duration=60, **LINK).compute()
    rare = gp.availability(egypt, margin=15, **LINK).availability_flag == 1
    assert rare.any() and not rare.all()
    np.testing.assert_array_equal(fades.fade_duration_flag, rare)
    texts = [text.get_text() for text in gp.plot(fades, "fades.png").texts]
    assert any("a bound, at most" in text for text in texts)
    area = np.cos(np.radians(egypt.lat))
    share = gp.summarize(gp.open_result(gp.write(fades, "fades.nc")))["share_at_most"]
    np.testing.assert_allclose(share, 100 * rare.weighted(area).mean(), rtol=1e-3)
    table = pd.read_csv(gp.write(fades, "fades.csv", variable="fade_count"))
    assert (table.fade_count_bound == "at_most").tolist() == rare.values.ravel().tolist()
    assert gp.write(fades, "fades.kmz").exists()


def test_fades_have_no_duration_where_the_formulas_break_down():
    with pytest.warns(gp.ValidityWarning, match="frequency"):
        fades = gp.fade_duration(threshold=3, duration=9, frequency=95, elevation=30, exceedance=1)
    assert fades.to_array().isnull().all()


def test_the_slopes_density_belongs_to_its_exceedance():
    slopes = np.linspace(-2, 2, 4001)
    with pytest.warns(gp.ValidityWarning, match="slope_interval"):
        rates = gp.fade_slope(threshold=10, slope=slopes, slope_interval=1)
    assert float(rates.slope_sigma[0]) == pytest.approx(0.08884589587)  # ITU's
    assert float(rates.absolute_slope_exceedance[0]) == pytest.approx(3.711790894e-05)
    fallen = integrate.cumulative_simpson(rates.slope_density, x=slopes, initial=0)
    np.testing.assert_allclose(0.999981441 - fallen, rates.slope_exceedance, atol=1e-7)


@pytest.mark.parametrize("p", [1e-7, 1e-4, 1e-3, 0.02, 0.5, 0.99])
def test_the_sum_over_a_years_minutes(p):
    terms = np.exp(-0.0265 * (60 * np.arange(1, 525_960)) ** (0.286 - 0.0396 * np.log(p)))
    expected = 100 * np.sqrt(p * (1 - p) * (1 + 2 * terms.sum()) / 525_960)
    assert p678.estimation_sigma(100 * p) == pytest.approx(expected, rel=1e-7 if p > 1e-5 else 1e-5)


def test_each_of_the_three_follows_from_the_other_two():
    known = {"exceedance": 1, "yearly_exceedance": 0.8, "risk": 80.43610075}
    for name, expected in known.items():
        result = gp.yearly_variability(**(known | {name: None}), climatic_ratio=0.145731)
        assert next(iter(result)) == name
        assert float(result[name]) == pytest.approx(expected, rel=1e-6)
    for wrong in known, {"risk": 5}, {}:
        with pytest.raises(gp.InputError, match="needs two of"):
            gp.yearly_variability(**wrong, climatic_ratio=0.1)


def test_variability_at_its_limits():
    assert gp.yearly_variability(exceedance=0.01, risk=99, climatic_ratio=2).yearly_exceedance == 0
    with pytest.warns(gp.ValidityWarning, match="to design for is outside"):
        rare = gp.yearly_variability(yearly_exceedance=0.01, risk=[1, 90], climatic_ratio=2)
    assert 0 < rare.exceedance[0] < 0.002 and np.isnan(rare.exceedance[1])


def test_the_climatic_ratio_is_asked_for_and_then_installed(here, monkeypatch):
    monkeypatch.setenv("GEOPROP_CLIMATE_DIR", str(here / "maps"))
    places = gp.sites([45, 90, -90, 0], [90, 0, 0, 180])
    with pytest.raises(gp.ClimateError, match=r"install --all.*P\.678-3.*give climatic_ratio"):
        gp.yearly_variability(places, exceedance=0.1)
    archive = itu_archives.write_ratio(here, itu_archives.GENERATED_RATIO)
    with pytest.warns(gp.ValidityWarning, match="differ from the copy"):
        gp.install_climate(archive)
    expected = itu_archives.generated_ratio(
        np.array([45, 89.75, -89.75, 0]), np.array([90, 0, 0, 0])
    )
    for edition in "2015", "2019", "2023":
        result = gp.yearly_variability(places, exceedance=0.1, edition=edition)
        np.testing.assert_allclose(result.climatic_ratio, expected, rtol=1e-6)
    assert gp.open_climate("climatic_ratio").climatic_ratio.shape == (360, 720)


@pytest.mark.skipif(not itu_archives.FOLDER, reason="GEOPROP_MAPS names no folder of ITU's maps")
def test_a_flipped_climatic_ratio_is_refused(here, monkeypatch):
    monkeypatch.setenv("GEOPROP_CLIMATE_DIR", str(here / "maps"))
    with pytest.raises(gp.InputError, match="flipped or shifted"):
        gp.install_climate(itu_archives.write_ratio(here, itu_archives.real_ratio()[::-1]))


def test_the_months_make_up_the_year(cities):
    days = xr.DataArray([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], dims="month")
    levels = np.geomspace(1e-4, 10, 400)
    months = gp.monthly_rain_rate(cities, exceedance=levels).compute()
    assert months.month.values.tolist() == list(range(1, 13))
    chance = months.monthly_rain_probability.isel(exceedance=0)
    annual = gp.rain_probability(cities).rain_probability
    np.testing.assert_allclose(chance.weighted(days).mean("month"), annual, rtol=1e-12)
    curves = months.monthly_rain_rate.sel(site="London").transpose("month", ...).values
    shares = [np.interp(-8.9924712, -curve, levels) for curve in curves]  # ITU's rate for 0.1 %
    assert np.average(shares, weights=days) == pytest.approx(0.1, rel=1e-3)
    assert (months.monthly_rain_rate.where(months.exceedance >= chance, 0) == 0).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"month": 0}, "1 to 12"),
        ({"month": 1.5}, "whole"),
        ({"edition": "2015"}, "no monthly rain"),
    ],
)
def test_months_that_there_are_not(london, changes, message):
    with pytest.raises(gp.InputError, match=message):
        gp.monthly_rain_rate(london, **changes)


def test_mie_attenuation_takes_the_terrain_and_is_never_negative():
    assert gp.optical_attenuation(wavelength=0.85, station_height=0).mie_attenuation == (
        pytest.approx(0.7511928244)
    )
    places = gp.sites([0, 19.82, 27.99], [0, -155.47, 86.93])  # the sea, Mauna Kea and Everest
    loss = gp.optical_attenuation(places, wavelength=1.55).mie_attenuation.values
    assert loss[0] > loss[1] > loss[2] == 0


def test_scintillation_in_a_uniform_layer_has_a_closed_form():
    cn2 = xr.DataArray([1e-17, 1e-17], {"height_above_ground": [0, 20_000]})
    link = gp.optical_scintillation(wavelength=1, aperture_diameter=1, exceedance=1, cn2=cn2)
    rytov = 2.25 * (2e6 * np.pi) ** (7 / 6) * 1e-17 * 6 / 11 * 20_000 ** (11 / 6)
    assert float(link.log_irradiance_variance) == pytest.approx(rytov, rel=2e-3)
    assert float(link.arrival_angle) == pytest.approx(np.sqrt(2.914 * 2e-13), rel=1e-6)
    for name, share in ("fade_depth", link.aperture_averaging), ("uplink_fade_depth", 1):
        variance = float(link.log_irradiance_variance * share)
        power = stats.lognorm(np.sqrt(variance), scale=np.exp(-variance / 2))
        assert float(link[name]) == pytest.approx(-10 * np.log10(power.ppf(0.01)), rel=1e-4)


def test_strong_turbulence_draws_a_warning(europe):
    with pytest.warns(gp.ValidityWarning, match="weak turbulence"):
        gp.optical_scintillation(wavelength=0.85, elevation=15)
    with pytest.warns(gp.ValidityWarning, match="weak turbulence"):
        gp.optical_scintillation(gp.grid(spacing=2), wavelength=2, satellite_longitude=0).compute()


def test_a_recipe_keeps_each_count_with_its_own_flag(here):
    step = "[[compute]]\nmethod = 'fade_duration'\nduration = 60\nfrequency = 20\nelevation = 30\n"
    steps = [f"{step}model = 'rain'\nname = 'at_{dB}'\nthreshold = {dB}\n" for dB in (3, 90)]
    less = f"{step}model = 'rain'\nname = 'less'\nthreshold = 3\nsubtract = 'at_90'\n"
    text = ["[where]\nlat = [51.5]\nlon = [0]\n", *steps, less, "[[output]]\npath = 'a.csv'"]
    (here / "a.toml").write_text("".join(text))
    [row] = pd.read_csv(*gp.run_recipe("a.toml"), keep_default_na=False).itertuples()
    assert (row.at_3_fade_count_bound, row.at_90_fade_count_bound) == ("", "at_most")
    assert row.less_fade_count == ""


def test_several_durations_of_a_shallow_fade(cities):
    both = gp.fade_duration(cities, threshold=2, duration=[10, 60], **LINK).compute()
    assert (both.outage > 1).any()
    one = gp.fade_duration(cities, threshold=2, duration=60, **LINK)
    np.testing.assert_allclose(both.fade_count.sel(duration=60), one.fade_count, rtol=1e-12)


def test_the_mie_fit_gives_no_zero_in_the_infrared():
    with pytest.warns(gp.ValidityWarning, match="wavelength"):
        assert gp.optical_attenuation(wavelength=10.6, station_height=0).mie_attenuation.isnull()
