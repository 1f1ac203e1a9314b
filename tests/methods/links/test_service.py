"""A constellation's service, and the scan loss of a flat panel."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geoprop as gp
from geoprop.marks import marks_of
from geoprop.meaning import AT_MOST, UNCERTAIN
from tests.conftest import SAMPLES

LINK = {"frequency": 20, "eirp": 28, "symbol_rate": 200, "receiver_temperature": 150}
DISH = LINK | {"antenna_diameter": 1}
POLAR = {"altitude": 1000, "inclination": 90, "walker": "8/4/1", "elevation_mask": 10}
MADRID = (40.4, -3.7)


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("link_budget", {"exceedance": 1, **DISH}),
        ("link_availability", {"required_c_ni": 3, **DISH}),
        ("throughput", DISH),
        ("smallest_antenna", {"required_c_ni": 3, "exceedance": 1, **LINK}),
        (
            "end_to_end_availability",
            {"required_c_ni": 3, "gateway": (41, 12), "gateway_elevation": 30, **DISH}
            | {"uplink_frequency": 30, "uplink_c_n": 25, "gateway_diameter": 2.4},
        ),
    ],
)
def test_a_panel_at_30_degrees_has_half_its_area(name, more):
    own = more | {"elevation": 30, "range": 1500}
    panel = getattr(gp, name)(MADRID, scan_exponent=1.5, **own)
    dish = getattr(gp, name)(MADRID, other_losses=15 * np.log10(2), **own)
    first = next(iter(dish))
    assert panel[first].item() == pytest.approx(dish[first].item(), rel=1e-9)
    assert "scan loss" in panel.attrs["references"]
    if name == "link_budget":
        assert list(panel) == [*dish, "scan_loss"]
        assert panel["scan_loss"].item() == pytest.approx(4.51545)


def test_a_panel_that_transmits_lowers_the_flux():
    up = {"frequency": 30, "eirp": 40, "symbol_rate": 1, "figure_of_merit": 5, "exceedance": 1}
    up |= {"direction": "uplink", "elevation": 30, "range": 1500, "antenna_diameter": 0.5}
    flux = gp.link_budget(MADRID, scan_exponent=[0, 1], **up)["flux_density"]
    assert flux.diff("scan_exponent").item() == pytest.approx(-3.0103, abs=1e-4)


def test_a_released_method_leaves_a_column_of_scan_exponents_alone():
    sites, own = gp.sites(*MADRID, scan_exponent=2), DISH | {"elevation": 30, "range": 1500}
    with pytest.warns(gp.ValidityWarning, match="scan_exponent.*not used"):
        rate = gp.throughput(sites, **own)["throughput"]
    assert rate.values == pytest.approx(gp.throughput(MADRID, **own)["throughput"].item())


def test_a_new_method_takes_that_column():
    found = gp.non_gso_service(gp.sites([40] * 2, [0] * 2, scan_exponent=[0, 2]), **POLAR, **DISH)
    assert found["throughput"].diff("site") < 0


@pytest.mark.parametrize("constant", ["eirp", "flux"])
def test_service_is_the_mean_along_an_equatorial_orbit(constant):
    """From the equator, plane geometry gives the elevation and the range at each angle."""
    angle, earth = np.radians(np.arange(0.005, 40, 0.01)), 6378.137
    across, up = (earth + 1200) * np.sin(angle), (earth + 1200) * np.cos(angle) - earth
    elevation, distance = np.degrees(np.arctan2(up, across)), np.hypot(up, across)
    seen, own = elevation >= 10, DISH | {"scan_exponent": 1.2}
    path = {"elevation": xr.DataArray(elevation[seen], dims="step")}
    path["range"] = xr.DataArray(distance[seen], dims="step") if constant == "eirp" else 1200
    rate = gp.throughput((0, 32), **path, **own)["throughput"].mean().item()
    outage = gp.link_availability((0, 32), required_c_ni=-2, **path, **own)["outage"].mean().item()
    share = seen.sum() * 0.01 / 180
    orbit = {"altitude": 1200, "inclination": 0, "elevation_mask": 10, "constant": constant}
    found = gp.non_gso_service((0, 32), required_c_ni=-2, **orbit, **own)
    assert found["throughput"].item() == pytest.approx(share * rate, rel=0.01)
    assert found["throughput_in_view"].item() == pytest.approx(rate, rel=0.01)
    assert found["outage_in_view"].item() == pytest.approx(outage, rel=0.03)
    assert found["service_availability"].item() == pytest.approx(share * (100 - outage), rel=0.01)


def test_no_satellite_is_no_service():
    found = gp.non_gso_service((80, 0), altitude=1200, inclination=0, **DISH)
    assert found["throughput"] == found["service_availability"] == found["time_above_mask"] == 0
    assert np.isnan([found["throughput_in_view"], found["outage_in_view"]]).all()


def test_the_default_requirement_is_the_lowest_mode():
    """QPSK 1/4 needs -2.35 dB in ETSI EN 302 307, Table 13."""
    own = POLAR | DISH | {"modcods": "DVB-S2", "implementation_margin": 1}
    default, given = (gp.non_gso_service(MADRID, required_c_ni=v, **own) for v in (None, -1.35))
    xr.testing.assert_allclose(default, given)


def test_each_site_has_its_own_horizon():
    azimuths = np.arange(0.5, 360)
    walls = [0 * azimuths, 90.0 * (azimuths < 180), 0 * azimuths + 30]
    horizon = xr.DataArray(walls, {"azimuth": azimuths}, ("site", "azimuth"))
    own = POLAR | DISH | {"walker": None}
    found = gp.non_gso_service(gp.sites([90] * 3, [0] * 3), horizon=horizon, **own)
    free = gp.non_gso_service((90, 0), **own | {"elevation_mask": [10, 30]})
    for name in ("time_above_mask", "throughput"):
        low, high = free[name].values
        np.testing.assert_allclose(found[name], [low, low / 2, high], rtol=0.01)


def test_a_wall_in_the_east_hides_what_is_in_the_east(tmp_path):
    """With these elements the satellite stands at about 21 degrees east."""
    fixed = {"MEAN_MOTION": 1.0027, "INCLINATION": 0, "ECCENTRICITY": 0}
    pd.read_csv(SAMPLES / "low-orbit.csv").assign(**fixed).to_csv(tmp_path / "a.csv", index=False)
    azimuths = np.arange(0.5, 360)
    wall = xr.DataArray(90.0 * (azimuths < 180), {"azimuth": azimuths})
    sites = gp.sites([40, 40], [0, 45])
    found = gp.non_gso_service(sites, tle=tmp_path / "a.csv", horizon=wall, **DISH)
    np.testing.assert_allclose(found["time_above_mask"], [0, 100])


def test_unseen_ground_makes_bounds():
    site = gp.sites(46.8, 9)
    sky = gp.horizon(site, terrain=SAMPLES / "valley-terrain.tif", search_radius=12)["horizon"]
    found = gp.non_gso_service(site, horizon=sky.compute(), **POLAR, **DISH).compute()
    assert marks_of(found["throughput"]) == marks_of(found["time_above_mask"]) == AT_MOST
    assert marks_of(found["throughput_in_view"]) == UNCERTAIN


@pytest.mark.parametrize(
    ("where", "changes", "words"),
    [
        (gp.grid(spacing=30), {"horizon": 10}, "horizon for sites only"),
        (MADRID, {"tle": SAMPLES / "fleet.csv"}, "either tle, or altitude"),
        (MADRID, {"inclination": None}, "needs inclination"),
        (MADRID, {"modcods": "S.2131"}, "give required_c_ni"),
    ],
)
def test_senseless_service_is_refused(where, changes, words):
    with pytest.raises(gp.InputError, match=words):
        gp.non_gso_service(where, **POLAR | DISH | changes)


def test_unlike_altitudes_draw_a_warning(tmp_path):
    fleet = pd.read_csv(SAMPLES / "fleet.csv").assign(MEAN_MOTION=[15, 15, 13, 13])
    fleet.to_csv(tmp_path / "a.csv", index=False)
    with pytest.warns(gp.ValidityWarning, match="one shell"):
        gp.non_gso_service(gp.sites(*MADRID), tle=tmp_path / "a.csv", **DISH)


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
def test_a_path_that_absorbs_thousands_of_decibels_carries_nothing():
    own = DISH | {"frequency": 183, "elevation": 5.2, "range": 1500}
    assert gp.throughput((3.5, 3.5), **own)["throughput"].item() == 0
