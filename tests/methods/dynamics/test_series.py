"""A series has the statistics of P.1853-2, and depends on its seed alone."""

import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal, stats

import geoprop as gp
from geoprop.itu import p1853
from geoprop.methods.dynamics import clock, synthesis
from geoprop.numerics import noise

PATH = {"frequency": 20, "elevation": 30}
YEAR = 365.25 * 86400
PAIR = gp.sites([51.5, 51.5 + 20 / 111.26], [-0.14, -0.14])  # 20 km apart


def series(where, count, step="1s", **changes):
    dish = {"antenna_diameter": 1} if changes.get("model") in (None, "scintillation") else {}
    time = {"start": "2026-01-01", "periods": int(count), "step": step}
    return gp.attenuation_series(where, **({"time": time, "seed": 1} | PATH | dish | changes))


def gaussians(model, count, step, sites=1, seed=1):
    steps = clock.Clock(np.datetime64("2026"), np.timedelta64(step, "s"), count)
    task = synthesis.Synthesis(model, steps, np.eye(sites), (), 1)
    return list(task.gaussians(seed, range(count // noise.BLOCK)))


def correlation(values, lag):
    return np.mean(values[..., lag:] * values[..., :-lag])


def level(fit, exceedance, prefix="", probability="rain_probability"):
    score = stats.norm.isf(exceedance / fit[probability])
    return np.exp(fit[f"{prefix}mean_ln"] + fit[f"{prefix}sigma_ln"] * score)


@pytest.fixture(scope="module")
def century():
    """Of rain at two sites. The scatter of a percentage is a tenth of one year's."""
    return series(PAIR, 100 * YEAR / 600, "600s", model="rain").compute()


@pytest.mark.parametrize(
    ("exceedance", "scatter"), [(5, 0.08), (1, 0.14), (0.1, 0.32), (0.01, 0.76)]
)
def test_rain_follows_its_fit(century, exceedance, scatter):
    share = 100 * (century.attenuation_series > level(century, exceedance)).mean("time")
    np.testing.assert_allclose(share, exceedance, rtol=3 * scatter / 10)


def test_rain_varies_from_year_to_year_as_its_correlation_implies(century):
    above = century.attenuation_series > level(century, 1)
    yearly = 100 * above.coarsen(time=int(YEAR / 600)).mean()
    assert float(yearly.std()) == pytest.approx(0.14, rel=0.2)


def test_two_sites_fade_together(century):
    both = (century.attenuation_series > level(century, 1)).all("site")
    assert 100 * float(both.mean()) == pytest.approx(0.276, rel=0.07)


def test_cloud_and_vapour_follow_their_fits_and_their_own_correlations():
    cloud = series(PAIR, 100 * YEAR / 3600, "1h", model="cloud").compute()
    for exceedance, scatter in (10, 0.10), (1, 0.22):
        above = cloud.attenuation_series > level(cloud, exceedance, "cloud_", "cloud_probability")
        np.testing.assert_allclose(100 * above.mean("time"), exceedance, rtol=3 * scatter / 10)
    wet = series(PAIR, 400 * YEAR / 21600, "6h", model="vapour").compute()
    shares = np.exp(-((wet.attenuation_series / wet.vapour_scale) ** wet.vapour_shape))
    for exceedance, scatter in (50, 0.11), (10, 0.29), (1, 0.72):
        share = 100 * (shares < exceedance / 100).mean("time")
        np.testing.assert_allclose(share, exceedance, rtol=3 * scatter / 20)
    expected = 0.29 * np.exp(-20 / 38) + 0.71 * np.exp(-20 / 900)
    assert np.corrcoef(stats.norm.isf(shares.T))[0, 1] == pytest.approx(expected, abs=0.005)


def test_the_autocorrelation_of_rain():
    [rain] = gaussians("rain", 2**18, 60, sites=40)
    for lag, expected in (1, 0.9835), (10, 0.8649), (60, 0.6175), (360, 0.2424):
        ratio = correlation(rain, lag) / np.mean(rain**2)
        assert 1 - ratio == pytest.approx(1 - expected, rel=0.025)
    assert rain.var() == pytest.approx(1, abs=0.025)


def test_a_series_starts_in_its_steady_state_and_has_no_seams():
    draws = [gaussians("total", 2 * noise.BLOCK, 10, sites=20, seed=seed) for seed in range(50)]
    rain, vapour, _ = np.concatenate(draws, axis=1)
    for values in rain, vapour:
        assert values[:, [0, noise.BLOCK, -1]].var(axis=0) == pytest.approx([1, 1, 1], abs=0.15)
        steps = np.diff(values).var(axis=0)
        assert steps[noise.BLOCK - 1] == pytest.approx(steps.mean(), rel=0.15)
    shared = sum(  # one noise drives both
        weight * 2 * np.sqrt(rate * 3.65e-6) / (rate + 3.65e-6)
        for weight, rate in ((0.3746, 9.0186e-4), (0.7738, 5.099e-5))
    )
    assert np.mean(rain[:, 0] * vapour[:, 0]) == pytest.approx(shared, abs=0.1)


@pytest.mark.parametrize("step", [0.01, 60, 1e5, 1e9])
def test_filters_made_in_blocks_are_filters_of_one_white_noise(step):
    decays = step * np.array([9.0186e-4, 5.099e-5, 3.65e-6])
    filters = noise.LowPasses(decays)
    parts = [filters.run(3, 2, blocks) for blocks in (range(7), range(7, 20))]
    recovered = []
    for decay, *pieces in zip(decays, *parts, strict=True):
        x = np.concatenate(pieces, axis=-1)
        recovered.append((x[:, 1:] - np.exp(-decay) * x[:, :-1]) / np.sqrt(-np.expm1(-2 * decay)))
    np.testing.assert_allclose(recovered[1:], [recovered[0]] * 2, atol=1e-7)
    assert stats.kstest(recovered[0].ravel(), "norm").pvalue > 0.001
    assert abs(correlation(recovered[0], 1)) < 0.01


def test_the_spectrum_of_scintillation():
    _, turbulent = gaussians("scintillation", 2**20, 1)
    assert turbulent.var() == pytest.approx(1, abs=0.01)
    assert correlation(turbulent, 1) == pytest.approx(0.752, abs=0.01)
    frequency, power = signal.welch(turbulent[0], nperseg=200, detrend=False)
    expected = 2 / 0.3118 * np.maximum(frequency / 0.1, 1) ** (-8 / 3)
    np.testing.assert_allclose(power[1:-1], expected[1:-1], rtol=0.05)
    assert p1853.scintillation_filter(5).tolist() == [1]


def test_scintillation_fades_as_in_p618(london):
    fades = series(london, 2**21, "6h", model="scintillation").attenuation_series.values
    exceedance = np.array([10, 1, 0.1, 0.01])
    expected = gp.scintillation(london, exceedance=exceedance, antenna_diameter=1, **PATH)
    ratios = np.percentile(fades, 100 - exceedance) / expected.scintillation.values.ravel()
    np.testing.assert_allclose(ratios, [1, 0.98, 0.97, 0.93], atol=0.03)
    x, sigma = np.log10(exceedance), expected.scintillation.values[1] / 3
    enhancements = (-0.0597 * x**3 - 0.0835 * x**2 - 1.258 * x + 2.672) * sigma
    np.testing.assert_allclose(-np.percentile(fades, exceedance), enhancements, rtol=0.04)


def test_fades_last_about_as_long_as_in_p1623(london):
    rain = series(london, YEAR, model="rain", fit="printed").attenuation_series.values.ravel()
    smooth = signal.sosfilt(signal.butter(4, 0.02, fs=1, output="sos"), rain) > 3
    lengths = np.diff(np.flatnonzero(np.diff(smooth, prepend=False, append=False)))[::2]
    durations = [10, 60, 300, 1200]
    expected = gp.fade_duration(
        threshold=3, duration=durations, exceedance=100 * smooth.mean(), **PATH
    )
    ratios = [(lengths > duration).sum() for duration in durations] / expected.fade_count
    assert ((ratios > 0.9) & (ratios < 1.5)).all(), ratios


def test_the_total_is_made_of_its_components(london):
    total = series(london, 200_000, "600s", frequency=40).compute().squeeze()
    parts = total[[*synthesis.COMPONENTS, "dry_attenuation"]].to_array().sum("variable")
    np.testing.assert_allclose(total.attenuation_series, parts, rtol=0, atol=1e-12)
    gas = gp.gas_attenuation(london, frequency=40, elevation=30)
    assert float(total.dry_attenuation) == pytest.approx(gas.dry_attenuation.values[0], rel=1e-6)
    cap = gp.cloud_attenuation(frequency=40, elevation=30, cloud_liquid=1).cloud_attenuation
    in_rain = total.isel(time=total.rain_attenuation.values > 0)
    assert float(in_rain.cloud_attenuation.max()) == pytest.approx(float(cap))
    assert in_rain.cloud_attenuation.min() > 0


def test_rain_deepens_scintillation():
    calm = p1853.scintillation(np.full(3, -1.0), np.zeros(3), np.array([0, 0.9, 8]), 0.1)
    median = stats.gamma(10, scale=0.01).median()
    np.testing.assert_allclose(calm, [-median, -median, -median * 8 ** (5 / 12)], rtol=1e-6)


@pytest.mark.parametrize("edition", ["2015", "2019"])
def test_cloud_comes_from_the_log_normal_maps(edition):
    """The first place is a node of ITU's maps. They lack the second, which lies in a gap."""
    fit = series(gp.sites([51.75, 88.875], [0, 90]), 1, model="cloud", edition=edition).compute()
    per_unit = gp.cloud_attenuation(cloud_liquid=1, **PATH).cloud_attenuation.item()
    actual = fit[["cloud_mean_ln", "cloud_sigma_ln", "cloud_probability"]].to_array()
    np.testing.assert_allclose(actual[:, 0], [np.log(per_unit) - 1.318847, 0.701224, 50.0959], 1e-5)
    assert actual[:, 1].notnull().all() and 28 < actual[2, 1] < 29.8


def test_a_seed_gives_one_series_however_it_is_computed(cities, monkeypatch):
    whole = series(cities, 100_000).compute()
    assert whole.identical(series(cities, 100_000).compute(scheduler="synchronous"))
    late = {"time": slice(90_000, None)}
    assert whole.isel(late).identical(series(cities, 100_000).isel(late).compute())
    assert not np.allclose(whole.scintillation, series(cities, 100_000, seed=2).scintillation)
    shorter = series(cities.isel(site=[0, 1]), 5000)
    xr.testing.assert_allclose(shorter, whole.isel(time=slice(5000), site=[0, 1]), rtol=1e-9)
    listed = series(cities, 100_000, seed=[5, 1], frequency=[20, 30])
    assert listed.attenuation_series.dims == ("frequency", "seed", "time", "site")
    assert whole.equals(listed.sel(seed=1, frequency=20, drop=True))
    monkeypatch.setattr(synthesis, "BLOCKS_AT_ONCE", 1)
    xr.testing.assert_allclose(series(cities, 100_000), whole, rtol=1e-9, atol=1e-12)


def test_a_cluster_gives_the_same_series(cities, here):
    from distributed import Client

    lazy = series(cities, 100_000)
    expected = lazy.attenuation_series.values.astype("f4")
    with Client(n_workers=2, processes=False, dashboard_address=None):
        gp.write(lazy, "series.nc")
    np.testing.assert_array_equal(gp.open_result("series.nc").attenuation_series, expected)


def test_sites_in_one_place_a_dry_site_and_one_that_cannot_see():
    places = gp.sites([3, 3, 3, 3], [30, 30, 30, 170], rain_height=[4, 4, 0, 4])
    result = series(places, 50_000, "1h", elevation=None, satellite_longitude=9).compute()
    first, second, high, hidden = result.rain_attenuation.values.T
    np.testing.assert_allclose(first, second, atol=1e-9)
    assert first.any() and not high.any() and np.isnan(hidden).all()
    assert result.attenuation_series[:, :3].notnull().all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"time": ["2026-01-01", "2026-01-02", "2026-01-04"]}, "changes at 2026-01-04"),
        ({"time": ["2026-01-02", "2026-01-01"]}, "must rise"),
        ({"time": "2026-01-01"}, "two or more"),
        ({"time": {"start": "2026-01-01", "periods": 9}}, "no step"),
        ({"time": {"start": "2026-01-01", "periods": 9, "step": "1MS"}}, "no fixed length"),
        ({"time": {"start": "2026-01-01", "periods": 0.5, "step": "1s"}}, "whole number"),
        ({"time": {"start": "2026-01-01", "end": "2025-01-01", "step": "1s"}}, "empty"),
        ({"time": {"start": "2026-01-01", "periods": 10**12, "step": "1s"}}, "above the limit"),
        ({"time": None}, "needs time"),
        ({"seed": 1.5}, "whole numbers"),
        ({"seed": xr.DataArray([1, 2], dims="site")}, "sites share it"),
        ({"antenna_diameter": None}, "needs antenna_diameter"),
        (
            {"elevation": pd.Series([30, 40], pd.date_range("2026", periods=2))},
            "elevation varies in time",
        ),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(gp.InputError, match=message):
        series(PAIR, 10, **changes)


def test_a_track_and_a_large_grid_are_refused():
    route = gp.track(lat=[50, 51], lon=[0, 0], time=["2026-01-01", "2026-01-02"])
    with pytest.raises(gp.InputError, match="where varies in time"):
        series(route, 10)
    with pytest.raises(gp.InputError, match="GEOPROP_MAX_SERIES_SITES"):
        series(gp.grid(spacing=1), 10)


def test_a_century_of_seconds_is_lazy_and_any_part_is_at_hand(london):
    result = series(london, 100 * YEAR)
    assert result.time.chunks
    end = result.isel(time=slice(-3, None)).compute()
    assert end.time[-1] == np.datetime64("2026") + np.timedelta64(int(100 * YEAR) - 1, "s")
    assert end.attenuation_series.notnull().all()


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
@pytest.mark.parametrize("lazy", [False, True])
def test_a_long_axis_of_time_is_written_whole(london, here, suffix, lazy, monkeypatch):
    times = pd.date_range("2026-03-01T12:00:00.5", periods=2**20 + 5, freq="250ms")
    monkeypatch.setattr(clock, "LONGEST_INDEX", 100)
    given = {"start": "2026-03-01T12:00:00.5", "periods": len(times), "step": "250ms"}
    result = series(london, 0, time=given if lazy else times, model="rain")
    stored = gp.open_result(gp.write(result, f"long{suffix}"))
    assert stored.indexes["time"].equals(times)
    np.testing.assert_allclose(stored.attenuation_series, result.attenuation_series, rtol=1e-6)
    assert 'step = "250ms"' in stored.attrs["recipe"]
    if suffix == ".nc":
        with netCDF4.Dataset("long.nc") as file:
            assert "_FillValue" not in file["time"].ncattrs()


def test_the_command_writes_a_series_that_can_be_run_again(command):
    command(
        "compute attenuation_series --at 51.5,-0.14 --frequency 20 --elevation 30 --seed 7 "
        "--antenna-diameter 1 --time 2026-01-01..2026-01-01T00:10..1s -o a.nc -o a.csv"
    )
    again = gp.open_result(gp.run_recipe("a.nc")[0])
    expected = series(gp.sites(51.5, -0.14), 601, seed=7).attenuation_series.values
    np.testing.assert_array_equal(again.attenuation_series, expected.astype("f4"))
    np.testing.assert_allclose(pd.read_csv("a.csv").attenuation_series, expected.ravel())


def test_edition_2023_has_its_own_gas_and_cloud(london, real_maps):
    fit = series(london, 10, edition="2023").compute()
    path = PATH | {"exceedance": 1, "edition": "2023"}
    cloud = gp.cloud_attenuation(london, model="lognormal", **path).cloud_attenuation
    np.testing.assert_allclose(level(fit, 1, "cloud_", "cloud_probability"), cloud, rtol=1e-9)
    dry = gp.gas_attenuation(london, model="weibull", **path).dry_attenuation
    np.testing.assert_allclose(fit.dry_attenuation, dry, rtol=1e-6)
    vapour = gp.gas_attenuation(london, **path).vapour_attenuation
    fitted = fit.vapour_scale * np.log(100) ** (1 / fit.vapour_shape)
    np.testing.assert_allclose(fitted, vapour, rtol=0.06)


def test_a_part_of_a_series_is_run_again_as_it_was_or_not_at_all(here, monkeypatch):
    whole = series(PAIR, 600)
    gp.write(whole.isel(time=slice(100, 200)), "part.nc")
    again = gp.open_result(gp.run_recipe("part.nc")[0])
    assert again.attenuation_series.equals(gp.open_result("part.nc").attenuation_series)
    monkeypatch.setattr(clock, "LONGEST_INDEX", 100)
    for name, part in (
        ("site.nc", whole.isel(site=[1])),
        ("time.nc", series(PAIR, 600).head(time=9)),
    ):
        with pytest.raises(gp.InputError, match="cannot be rerun"):
            gp.run_recipe(gp.write(part, name))


@pytest.mark.parametrize("suffix", ["csv", "geojson", "kmz"])
def test_tables_keep_fractions_of_a_second(london, here, suffix):
    path = gp.write(series(london, 4, "250ms"), f"fast.{suffix}")
    text = zipfile.ZipFile(path).read("doc.kml").decode() if suffix == "kmz" else path.read_text()
    assert "00:00:00.75" in text


def test_times_with_a_zone_and_a_rate_that_the_climate_belies():
    times = pd.date_range("2026-03-29", periods=5, freq="h", tz="Europe/Rome")
    with pytest.warns(gp.ValidityWarning, match="Give a rain_probability"):
        desert = series(gp.sites(24, 32.9), 0, time=times, rain_rate_001=30)
    assert desert.time[0] == np.datetime64("2026-03-28T23:00")
