"""The rules around P.618's formulas: the fit of rain, the sky's noise, ranges and omissions."""

import numpy as np
import pytest
import xarray as xr
from scipy import integrate, stats

import geoprop as gp
from geoprop.itu.p618 import lognormal
from geoprop.itu.p618.rain import RainCurve
from geoprop.methods import METHODS
from tests.conftest import remarks
from tests.methods.test_properties import NETWORKS

LONDON, BRAZIL = gp.sites(51.5, -0.14), gp.sites(-7, -40)
PATH = {"frequency": 20, "elevation": 30}
SECOND = {"start": "2026-01-01", "periods": 1, "step": "1s"}
FITTED = (0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5)
DRY = (0.001, 0.002, 0.003, 0.005)
FITTING = {
    "site_diversity_outage": {"partner": (51.6, 0), "margin": 10},
    "conditional_rain_scaling": {"target_frequency": 30, "rain_attenuation": 5, "risk": 1},
    "attenuation_series": {"time": SECOND, "model": "rain"},
}


def said_by(name, where=None, **arguments):
    with remarks() as said:
        getattr(gp, name)(where, **arguments).compute()
    return " ".join(said)


def fitted(name, probability, **more):
    arguments = PATH | FITTING[name] | more
    return getattr(gp, name)(LONDON, rain_probability=probability, **arguments).compute().squeeze()


def test_every_method_that_fits_offers_the_printed_fit():
    fitting = {n for n, one in METHODS.items() if any(o.name == "mean_ln" for o in one.outputs)}
    assert fitting == set(FITTING)
    assert {*fitting, *NETWORKS} == {n for n, one in METHODS.items() if "fit" in one.parameters}


@pytest.mark.parametrize("name", FITTING)
@pytest.mark.parametrize("fit", ["smooth", "printed"])
@pytest.mark.parametrize("probability", [0.0033, 0.011, 0.022, 0.026, 1.1, 4, 5.5, 10.5])
@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
def test_the_fit_is_a_weighted_regression(name, fit, probability):
    p = np.array([*DRY, *FITTED, *([] if name == "conditional_rain_scaling" else [10])])
    p = p[p < probability]
    if fit == "smooth":
        dry = np.clip(0.1 / probability - 4, 0, 1)  # 1 at 0.02 %, and 0 at 0.025 %
        weights = np.minimum(5 * (1 - p / probability), 1) * np.where(p < 0.01, dry, 1)
    else:
        weights = np.where(p < 0.01, probability <= 0.02, 1)
    rain = gp.rain_attenuation(LONDON, exceedance=p, **PATH).rain_attenuation.values.ravel()
    line = np.polyfit(stats.norm.isf(p / probability), np.log(rain), 1, w=np.sqrt(weights))
    result = fitted(name, probability, fit=fit)
    assert [result.sigma_ln.item(), result.mean_ln.item()] == pytest.approx(line, rel=1e-9)
    assert ("geoprop's own weights" in result.references) == (fit == "smooth")


def test_the_formula_is_unweighted_unless_asked():
    curve, p = RainCurve(np.ones(1), np.zeros(1), np.zeros(1)), np.array([0.5, 1, 2])
    rain = (p / 0.01) ** -(0.655 + 0.033 * np.log(p))
    line = np.polyfit(stats.norm.isf(p / 2.1), np.log(rain), 1)
    assert np.ravel(lognormal.fit(curve, np.array([2.1]), tuple(p))) == pytest.approx(line[::-1])


@pytest.mark.parametrize(
    ("name", "variable", "start"),
    [
        ("site_diversity_outage", "site_diversity_outage", 0.0015),
        ("site_diversity_outage", "single_site_outage", 0.0015),
        ("site_diversity_outage", "sigma_ln", 0.0021),
        ("conditional_rain_scaling", "threshold", 0.0021),
    ],
)
def test_nothing_jumps_with_the_probability_of_rain(name, variable, start):
    """A step of a continuous curve shrinks with the sweep's, and a jump does not."""

    def largest_step(count, fit):
        values = fitted(name, np.geomspace(start, 30, count), fit=fit)[variable].values
        return np.abs(np.diff(values)).max()

    assert largest_step(50_000, "smooth") < 0.25 * largest_step(5_000, "smooth")
    assert largest_step(50_000, "printed") > 0.8 * largest_step(5_000, "printed")


def test_an_outage_is_the_same_on_both_sides_of_every_fitted_percentage():
    knots = np.array([*DRY, *FITTED, 10])
    knots = np.union1d(knots, 1.25 * knots)
    below, above = (
        fitted("site_diversity_outage", knots * side).single_site_outage.values
        for side in (1 - 1e-9, 1 + 1e-9)
    )
    np.testing.assert_allclose(above, below, rtol=1e-5, atol=1e-10)


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
def test_the_rain_of_a_series_fades_out_where_the_fit_ends():
    wet = [fitted("attenuation_series", p).rain_probability for p in (0, 0.002, 0.00225, 0.0025)]
    assert np.array(wet) == pytest.approx([0, 0, 0.00125, 0.0025])


RECEIVER = {"eirp": 45, "symbol_rate": 100, "range": 1000, "receiver_temperature": 50}
HOP = PATH | RECEIVER | {"eirp": 25, "antenna_diameter": 1}
COLD = {"temperature": 250}
CLEAR = 37.34 + 0.81 * 250


def emitted(*layers):
    """Each (attenuation, temperature), from the ground up, is seen through those below it."""
    noise, through = 0, 1
    for attenuation, temperature in layers:
        own = 10 ** (-attenuation / 10)
        noise, through = noise + through * (1 - own) * temperature, through * own
    return noise + 2.7 * through


@pytest.mark.parametrize("explicit", [None, 260])
def test_rain_radiates_at_275_kelvin_below_the_clear_sky(explicit):
    sky = {"exceedance": [0.001, 0.01, 1, 5, 10, 50], "radiating_temperature": explicit, **COLD}
    link = gp.link_budget(LONDON, **HOP, **sky).compute()
    clear = link.gas_attenuation + link.cloud_attenuation
    expected = emitted((link.rain_attenuation, explicit or 275), (clear, explicit or CLEAR))
    for result in (link, gp.sky_noise_temperature(LONDON, **PATH, **sky)):
        np.testing.assert_allclose(result.sky_noise_temperature, expected, rtol=1e-12)
        assert ("geoprop's own" in result.references) == (explicit is None)


def test_the_noise_does_not_jump_as_rain_sets_in():
    sky = gp.sky_noise_temperature(LONDON, exceedance=0.1, rain_rate_001=[0, 1e-9], **PATH, **COLD)
    dry, damp = sky.sky_noise_temperature.values.ravel()
    assert [dry, damp] == pytest.approx([emitted((sky.attenuation.values.flat[0], CLEAR))] * 2)


def test_the_link_methods_share_that_noise():
    budget = gp.link_budget(LONDON, exceedance=0.05, **HOP, **COLD).compute()
    needed = {"required_c_ni": budget.c_ni.item()}
    outage = gp.link_availability(LONDON, **needed, **HOP, **COLD).outage
    assert outage.values == pytest.approx(0.05, rel=1e-6)
    any_dish = {name: value for name, value in HOP.items() if name != "antenna_diameter"}
    dish = gp.smallest_antenna(LONDON, exceedance=0.05, **needed, **any_dish, **COLD)
    assert dish.smallest_antenna.values == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize(
    ("name", "known", "link"),
    [
        ("sky_noise_temperature", "attenuation", {}),
        ("link_budget", "absorption", {"frequency": 20, "antenna_gain": 40, **RECEIVER}),
        ("link_budget", "total_attenuation", {"frequency": 20, "antenna_gain": 40, **RECEIVER}),
    ],
)
def test_a_known_attenuation_that_may_be_rain_warns(name, known, link):
    assert "radiating_temperature=275" in said_by(name, **link, **COLD, **{known: [1, 13]})
    assert not said_by(name, **link, **COLD, **{known: 1})
    assert not said_by(name, **link, **{known: 13})
    assert not said_by(name, **link, radiating_temperature=275, **{known: 13})


LOW = {"gradient_probability": 10, "antenna_diameter": 1}


@pytest.mark.parametrize(
    ("frequency", "exceedance", "low", "high"),
    [(2, 1, False, True), (20, 0.001, False, True), (50, 1, True, False), (20, 1, False, False)],
)
def test_low_angle_fading_has_the_ranges_of_each_cells_regime(frequency, exceedance, low, high):
    def warns(**path):
        link = {"frequency": frequency, "exceedance": exceedance}
        return bool(said_by("low_angle_fading", LONDON, **link, **LOW, **path))

    assert [warns(elevation=4.99), warns(elevation=5)] == [low, high]
    assert [warns(apparent_elevation=5.1), warns(apparent_elevation=5.3)] == [low, high]
    assert [warns(satellite_longitude=70), warns(satellite_longitude=9)] == [low, high]
    assert warns(elevation=[3, 10]) == (low or high)


@pytest.mark.parametrize("chunks", [None, 1])
def test_a_range_is_judged_against_the_same_cells_elevation(chunks):
    where, elevation = gp.sites([51, 52], [0, 0]), xr.DataArray([3.0, 10], dims="site")
    path = {"elevation": elevation.chunk(chunks) if chunks else elevation, "exceedance": 1, **LOW}
    frequency = xr.DataArray([2.0, 50], dims="site")
    assert not said_by("low_angle_fading", where, frequency=frequency, **path)
    assert "is stated" in said_by("low_angle_fading", where, frequency=frequency[::-1], **path)


DISH = {"elevation": 30, "antenna_diameter": 1}
GATEWAY = {
    "gateway": (48, 11),
    "gateway_elevation": 30,
    "gateway_diameter": 2,
    "uplink_frequency": 30,
    "uplink_c_n": 25,
    "required_c_ni": 2,
}
ORBIT = {"altitude": 8000, "inclination": 60, "margin": 3}
DOWNLINKS = {
    "link_budget": DISH | RECEIVER | {"exceedance": 1},
    "link_availability": DISH | RECEIVER | {"required_c_ni": 2},
    "throughput": DISH | RECEIVER,
    "smallest_antenna": RECEIVER | {"elevation": 30, "required_c_ni": 2, "exceedance": 1},
    "end_to_end_availability": DISH | RECEIVER | GATEWAY,
}
WHOLE_PATHS = DOWNLINKS | {
    "total_attenuation": DISH | {"exceedance": 1},
    "availability": DISH | {"margin": 3},
    "non_gso_availability": ORBIT | {"antenna_diameter": 1},
    "fade_duration": DISH | {"threshold": 3, "duration": 10},
    "attenuation_series": DISH | {"time": SECOND},
}


@pytest.mark.parametrize("name", WHOLE_PATHS)
def test_a_whole_path_says_once_what_it_leaves_out(name):
    def said(where, frequency):
        return said_by(name, where, frequency=frequency, **WHOLE_PATHS[name])

    low = said(LONDON, [1.5, 1.6])
    assert (low.count("ionosphere"), low.count("galactic")) == (1, name in DOWNLINKS)
    equatorial = said(BRAZIL, 5)
    assert (equatorial.count("ionosphere"), equatorial.count("galactic")) == (1, 0)
    assert "ionosphere" not in said(LONDON, 5) + said(BRAZIL, 7)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("rain_attenuation", {"elevation": 30, "exceedance": 1}),
        ("gas_attenuation", {"elevation": 30, "exceedance": 1}),
        ("scintillation", DISH | {"exceedance": 1}),
        ("availability", {"elevation": 30, "margin": 3, "model": "rain"}),
        ("non_gso_availability", ORBIT | {"model": "rain"}),
        ("fade_duration", {"elevation": 30, "threshold": 3, "duration": 10, "exceedance": 1}),
        ("attenuation_series", DISH | {"time": SECOND, "model": "scintillation"}),
    ],
)
def test_one_component_does_not_warn_of_the_others(name, arguments):
    said = said_by(name, BRAZIL, frequency=1.6, **arguments)
    assert "ionosphere" not in said
    assert "galactic" not in said


def test_the_ionosphere_is_judged_with_no_place():
    link = RECEIVER | {"antenna_gain": 10, "total_attenuation": 0.2}
    assert "ionosphere" in said_by("link_budget", frequency=2.5, **link)
    assert not said_by("link_budget", frequency=4, **link)
    assert not said_by("link_budget", frequency=4, latitude=-36, **link)
    assert "ionosphere" in said_by("link_budget", frequency=4, latitude=-34, **link)


def test_an_uplink_frequency_is_judged_at_the_gateway():
    def said(where, **changes):
        link = DOWNLINKS["end_to_end_availability"] | {"frequency": 12, "uplink_frequency": 5.9}
        return said_by("end_to_end_availability", where, **link | changes)

    assert not said(BRAZIL)
    assert "uplink_frequency is 5.9 GHz, but the ionosphere" in said(LONDON, gateway=(1, 104))
    assert said(LONDON, frequency=1.5, uplink_frequency=1.6).count("ionosphere") == 1


def test_galactic_noise_is_named_only_where_it_is_missing():
    sky = said_by("sky_noise_temperature", BRAZIL, frequency=1.5, elevation=30, exceedance=1)
    assert "galactic" in sky
    assert "ionosphere" not in sky
    link = DOWNLINKS["link_budget"] | {"frequency": 1.5}
    assert "galactic" not in said_by("link_budget", LONDON, background_temperature=10, **link)
    link |= {"direction": "uplink", "figure_of_merit": 0, "receiver_temperature": None}
    uplink = said_by("link_budget", LONDON, **link)
    assert "ionosphere" in uplink
    assert "galactic" not in uplink


def test_excess_path_omits_the_geometric_length_that_it_says():
    """By quadrature of Snell's law, for a ray whose free-space elevation is 5 degrees."""
    height = np.append(0, np.geomspace(1e-4, 99.9, 5000))
    n, r = 1 + 1e-6 * gp.reference_atmosphere(height=height).refractivity.values, 6371 + height
    elevation = np.arccos(n[0] * r[0] * np.cos(np.radians(5.18)) / (n * r))
    length = 1000 * integrate.cumulative_trapezoid(1 / np.sin(elevation), height, initial=0)
    heading = elevation - integrate.cumulative_trapezoid(1 / np.tan(elevation) / r, r, initial=0)
    geometric = integrate.trapezoid(1 - np.cos(heading - heading[-1]), length)
    excess = gp.gas_profile_attenuation(frequency=1.5, apparent_elevation=5.18).excess_path
    assert excess.item() == pytest.approx(integrate.trapezoid(n - 1, length), abs=0.002)
    assert geometric == pytest.approx(0.19, abs=0.005)
    assert "geometric length" in excess.comment
