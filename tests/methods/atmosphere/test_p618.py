"""The rest of P.618. ITU's figures are from CG-3M3J-13-ValEx, revision 8.3.0."""

import math

import numpy as np
import pytest
from scipy import stats

import geoprop as gp

WASHINGTON = {"frequency": 20, "target_frequency": 30, "elevation": 10, "rain_attenuation": 2.5}
LOW = {
    "frequency": 14.5,
    "antenna_diameter": 1,
    "antenna_efficiency": 0.65,
    "gradient_probability": 2.8782006355289,
}
KIRUNA = (68.438212, 22.381718)


def test_conditional_scaling_both_ways():
    site = gp.sites(39, -77)
    result = gp.conditional_rain_scaling(site, **WASHINGTON, threshold=5)
    expected = [69.0086, 0.600855, 1.002688, 1.372515, 0.953377]
    assert result.to_array().values.ravel() == pytest.approx(expected, rel=2e-6)
    assert gp.conditional_rain_scaling(
        site, **WASHINGTON, risk=69.0086
    ).threshold.values == pytest.approx(5, rel=1e-5)


def test_dry_places_extend_the_fit_and_then_give_up(london):
    link = {"frequency": 20, "elevation": 10}
    result = gp.conditional_rain_scaling(
        london, **WASHINGTON, threshold=5, rain_probability=[0.015, 0.0015]
    )
    percentages = np.array([0.01, 0.005, 0.003, 0.002, 0.001])
    rain = gp.rain_attenuation(
        london, **link, exceedance=percentages
    ).rain_attenuation.values.ravel()
    sigma, mean = np.polyfit(stats.norm.isf(percentages / 0.015), np.log(rain), 1)
    assert [result.mean_ln.values[0, 0], result.sigma_ln.values[0, 0]] == pytest.approx(
        [mean, sigma]
    )
    assert np.isnan(result.risk.values[1, 0])
    outage = gp.site_diversity_outage(
        london, partner=(52, 0), margin=3, rain_probability=0.0015, **link
    )
    assert outage.site_diversity_outage.values == 0


def test_frequency_scaling_by_hand():
    phi1, phi2 = 400 / 1.04, 900 / 1.09
    expected = 10 * (phi2 / phi1) ** (1 - 1.12e-3 * (phi2 / phi1) ** 0.5 * (10 * phi1) ** 0.55)
    scaled = gp.rain_frequency_scaling(rain_attenuation=10, frequency=20, target_frequency=[20, 30])
    assert scaled.rain_frequency_scaling.values == pytest.approx([10, expected])


def test_site_diversity_near_miami():
    result = gp.site_diversity_outage(
        gp.sites(25.768, -80.205),
        partner=(25.463, -80.486),
        frequency=14.5,
        polarization_tilt=0,
        elevation=52.4099864742622,
        partner_elevation=52.4852637615025,
        margin=9,
        partner_margin=3,
    )
    assert result.site_diversity_outage.values == pytest.approx(0.00546877855255522, rel=1e-5)
    assert result.separation.values == pytest.approx(44.0256567527829)


def test_diversity_runs_from_one_site_to_independence():
    places = gp.sites([41.9, -34.6], [12.49, -58.4])
    result = gp.site_diversity_outage(
        places, partner=(41.9, 12.49), frequency=20, elevation=40, margin=5
    ).compute()
    joint, own, partner = (
        result[name].values
        for name in ("site_diversity_outage", "single_site_outage", "partner_outage")
    )
    assert joint == pytest.approx([own[0], own[1] * partner[1] / 100], rel=1e-5)


def test_diversity_gain():
    gain = gp.diversity_gain(
        separation=3,
        rain_attenuation=7.530548343,
        frequency=14.25,
        elevation=31.07694309,
        baseline_angle=0,
    )
    assert float(gain.diversity_gain) == pytest.approx(2.41525738936505)


def test_diversity_gain_never_exceeds_the_attenuation():
    steep = {"separation": 20, "baseline_angle": 90, "frequency": 10, "elevation": 90}
    assert gp.diversity_gain(rain_attenuation=40, **steep).diversity_gain == 40


def test_beam_spreading():
    angle = math.degrees(0.009)  # 9 mrad makes the logarithm 1
    assert float(
        gp.beam_spreading_loss(apparent_elevation=angle).beam_spreading_loss
    ) == pytest.approx(1.11)
    worst = gp.beam_spreading_loss(
        apparent_elevation=[angle, 7], period="worst_month", latitude=[53, -56.5, 60]
    )
    np.testing.assert_allclose(worst.beam_spreading_loss, [[1.11, 3.855, 6.6], [0, 0, 0]])


@pytest.mark.parametrize(
    ("elevation", "exceedance", "expected", "regime"),
    [(0.105219942, 1, 34.4047692214991, 2), (1.04838378, 0.1, 24.5180051638093, 1)],
)
def test_low_angle_fading(elevation, exceedance, expected, regime):
    result = gp.low_angle_fading(
        gp.sites(*KIRUNA), elevation=elevation, exceedance=exceedance, **LOW
    )
    assert result.fade_depth.values == pytest.approx(expected, rel=1e-6)
    assert result.regime.values == regime


@pytest.mark.parametrize("period", ["year", "worst_month"])
def test_low_angle_fading_is_smooth_across_both_joins(period):
    elevation = np.arange(0.2, 8, 0.001)
    result = gp.low_angle_fading(
        gp.sites(*KIRUNA), elevation=elevation, exceedance=0.1, period=period, **LOW
    ).squeeze()
    assert list(dict.fromkeys(result.regime.values)) == [2, 1, 0]
    assert np.abs(np.diff(result.fade_depth, 2)).max() < 5e-5


def test_worst_month_deep_fade_by_hand():
    result = gp.low_angle_fading(
        apparent_elevation=math.degrees(0.009),
        frequency=10,
        exceedance=1,
        gradient_probability=10,
        period="worst_month",
        latitude=56,
        station_height=0.8,
        wet_refractivity=40,
        antenna_diameter=1,
    )
    assert float(result.fade_depth) == pytest.approx(15 + 70 + 3 + 9 - 55)


@pytest.mark.filterwarnings("ignore:exceedance is 0.005 %, but low_angle_fading from 5 degrees")
def test_humid_climates_have_no_shallow_regime():
    result = gp.low_angle_fading(
        gp.sites(23.444073, -109.828291),
        elevation=[4.9999, 5],
        frequency=20,
        exceedance=0.005,
        gradient_probability=28.79,
        water_fraction=1,
        antenna_diameter=1,
        antenna_efficiency=0.65,
    ).squeeze()
    assert result.regime.values.tolist() == [2, 0]
    assert result.fade_depth.values == pytest.approx([25.3, 10.9], abs=0.06)


@pytest.mark.parametrize("diameter", [83.1, 150])
def test_a_large_dish_leaves_the_shallow_regime_undefined(diameter):
    result = gp.low_angle_fading(
        gp.sites(*KIRUNA), elevation=3, exceedance=1, **LOW | {"antenna_diameter": diameter}
    )
    assert np.isnan(result.fade_depth.values)
    assert result.regime.values == 1


def test_cross_polarization(london):
    link = {"frequency": 14.25, "elevation": 31.07699124, "exceedance": 1, "polarization_tilt": 0}
    for result in (
        gp.cross_polarization(london, **link),
        gp.cross_polarization(**link, rain_attenuation=0.49531707),
    ):
        assert result.cross_polarization.values == pytest.approx(49.47769944, rel=1e-6)
    assert np.isnan(gp.cross_polarization(**link, rain_attenuation=0).cross_polarization)


def test_cross_polarization_is_scaled_below_6_ghz(london):
    low, six = gp.cross_polarization(
        london, frequency=[4, 6], elevation=30, exceedance=0.01
    ).cross_polarization.values
    assert low - six == pytest.approx(20 * math.log10(1.5))


def test_cross_polarization_scaling():
    scaled = gp.cross_polarization_scaling(
        cross_polarization=30, frequency=10, target_frequency=20, target_polarization_tilt=0
    )
    assert float(scaled.cross_polarization_scaling) == pytest.approx(
        30 - 20 * math.log10(2 * math.sqrt(0.032))
    )


def test_cross_polarization_distribution():
    link = {"frequency": 12, "elevation": 30, "exceedance": 0.1, "rain_attenuation": 5}
    median = float(gp.cross_polarization(**link).rain_cross_polarization)
    one_sigma = -20 * math.log10(10 ** (-median / 20) + 0.038)
    result = gp.cross_polarization_probability(**link, threshold=[median, one_sigma])
    assert result.cross_polarization_probability.values == pytest.approx([50, 15.8655], rel=1e-5)


def test_ionosphere_reproduces_its_tables():
    result = gp.ionospheric_effects(frequency=[0.1, 0.5, 3], exceedance=[0.1, 1]).isel(exceedance=0)
    assert result.faraday_rotation.values == pytest.approx([30 * 360, 1.2 * 360, 12])
    assert result.ionospheric_delay.values == pytest.approx([25e-6, 1e-6, 0.028e-6], rel=0.01)
    assert result.dispersion.values / 1e-12 == pytest.approx([0.4, 0.0032, 1.5e-5], rel=0.02)
    assert result.arrival_variation.values * 3600 == pytest.approx([1200, 48, 1.32], rel=0.02)
    assert result.ionospheric_scintillation.values[:2] == pytest.approx([25, 1])
    half = gp.ionospheric_effects(frequency=0.2, electron_content=5e17, exceedance=0.5)
    assert [float(half.polar_absorption), float(half.ionospheric_scintillation)] == pytest.approx(
        [0.625, 2.3]
    )
