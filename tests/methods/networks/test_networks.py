"""Networks in rain and under cloud, against closed forms and plain enumeration."""

import itertools
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import geoprop as gp
from geoprop.marks import MARKS, marks_of
from geoprop.numerics.coincidence import weighted_draws
from tests.conftest import SAMPLES, remarks

PATH = {"frequency": 50, "satellite_longitude": 9, "margin": 15}
OPTIONS = "--frequency 50 --satellite-longitude 9 --margin 15"
TOWNS = {
    "Milan": (45.48, 9.23),
    "Spino": (45.4, 9.5),
    "Lario": (46.16, 9.41),
    "Madrid": (40.3, -3.4),
    "Nemea": (37.85, 22.62),
    "Tokyo": (35.7, 139.7),
}
NEAR, FIVE = "Milan Spino Lario", "Milan Spino Lario Madrid Nemea"
HOURS = pd.date_range("2025-01-01", "2025-12-31 18:00", freq="6h")


def towns(names, **columns):
    return gp.sites(*zip(*map(TOWNS.get, names.split()), strict=True), names.split(), **columns)


def outage(where, **arguments):
    return gp.network_outage(where, **arguments)["network_outage"].values


def picked(best):
    return " ".join(best["name"].values[best["chosen"].values == 1])


def mark(values):
    return [MARKS[one] for one in marks_of(values).values.ravel()]


# Rain


@pytest.mark.parametrize("count", [1, 2, 4])
def test_the_sampler_meets_an_integral_over_a_common_cause(count):
    """With equal correlations, the events are independent once their common part is known."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)
    first, second = (
        stats.norm.sf((limit - np.sqrt(rho) * nodes) / np.sqrt(1 - rho))
        for limit, rho in ((1.5, 0.4), (1.8, 0.2))
    )
    expected = weights @ stats.binom.sf(count - 1, 5, np.outer(first, second)) @ weights / 2 / np.pi
    correlations = np.array([rho + (1 - rho) * np.eye(5) for rho in (0.4, 0.2)])
    draws = weighted_draws(np.repeat([[1.5], [1.8]], 5, axis=1), correlations, count, 0)
    assert draws.weights.mean() == pytest.approx(expected, rel=0.03)


def test_two_sites_are_site_diversity():
    pair = gp.site_diversity_outage(towns("Milan"), partner=TOWNS["Spino"], **PATH).compute()
    both, one, other = (pair[name].item() for name in list(pair)[:3])
    result = gp.network_outage(towns("Milan Spino"), spares=[0, 1], **PATH).compute()
    assert result["network_outage"].values == pytest.approx([one + other - both, both], rel=1e-12)
    assert not result["network_outage_error"].any()
    added = gp.added_site_outage(towns("Spino"), network=towns("Milan"), spares=0, **PATH)
    assert added["added_site_outage"].values == pytest.approx(both, rel=1e-12)


def test_three_sites_meet_inclusion_and_exclusion_and_repeat():
    """The expected values sum SciPy's multivariate normal over the subsets, from ITU-Rpy's fits."""
    result, again = (
        gp.network_outage(towns(NEAR), spares=[0, 1, 2], fit="printed", **PATH).compute()
        for _ in range(2)
    )
    assert result["network_outage"].values == pytest.approx([0.82406, 0.0439, 7.4796e-4], rel=0.03)
    assert (result["network_outage_error"] > 0).all()
    assert result.equals(again)
    assert "not been tested against measurements" in result.attrs["references"]


def test_sites_in_one_place_fail_together_and_dry_ones_never():
    alone = float(outage(towns("Milan"), spares=0, **PATH))
    thrice = gp.sites([45.48] * 3, [9.23] * 3)
    assert outage(thrice, spares=[0, 2], **PATH) == pytest.approx(alone, rel=1e-4)
    added = gp.added_site_outage(towns("Milan"), network=thrice, spares=1, **PATH)
    assert added["added_site_outage"].values == pytest.approx(alone, rel=1e-4)
    dry = towns(NEAR, rain_probability=[np.nan, 0, 0])
    assert outage(dry, spares=[0, 1], **PATH) == pytest.approx([alone, 0])


def test_a_large_error_is_said_and_stored(here):
    close = gp.sites(45 + np.arange(12) / 20, np.full(12, 9))
    with pytest.warns(gp.ValidityWarning, match="standard error"):
        gp.write(gp.network_outage(close, spares=11, outage=1e-4), "a.nc")
    assert "standard error" in gp.open_result("a.nc").attrs["validity_warning"]


def test_a_site_that_sees_no_satellite_is_named():
    with pytest.warns(gp.ValidityWarning, match="no value at Tokyo.*is NaN"):
        assert np.isnan(outage(towns("Milan Tokyo"), spares=1, **PATH))
    with pytest.warns(gp.ValidityWarning, match="no value at Tokyo.*not chosen"):
        best = gp.best_sites(towns("Tokyo Milan Spino"), count=2, spares=1, **PATH).compute()
    assert picked(best) == "Milan Spino"


# Each site's own outage


def test_one_site_returns_its_own_outage():
    assert outage(towns("Milan"), spares=0, outage=[0, 0.3]) == pytest.approx([0, 0.3], rel=1e-12)
    with pytest.warns(gp.ValidityWarning, match="not below their probability of rain"):
        assert outage(towns("Milan"), spares=0, outage=[30, 100]) == pytest.approx([30, 100])


@pytest.mark.filterwarnings("ignore:Some sites' outage is not below")
def test_a_site_that_is_always_out_uses_up_a_spare():
    always, spared = outage(towns(FIVE, outage=[100, 0.6, 0.35, 0.95, 0.18]), spares=[0, 1])
    assert 99.9 < always <= 100
    rest = towns("Spino Lario Madrid Nemea", outage=[0.6, 0.35, 0.95, 0.18])
    assert spared == pytest.approx(float(outage(rest, spares=0)), rel=0.01)


def test_a_margins_outages_give_what_the_margin_does():
    result = gp.network_outage(towns(NEAR), spares=1, **PATH).compute()
    own = outage(towns(NEAR), spares=1, outage=result["site_outage"])
    assert own == pytest.approx(result["network_outage"].item(), rel=1e-9)


def test_a_bound_makes_the_result_one(here):
    gateways = towns(NEAR, margin=[15, 15, 900])
    link = gp.availability(gateways, frequency=50, satellite_longitude=9, model="rain").compute()
    result = gp.network_outage(towns(NEAR), spares=1, outage=link["outage"])
    assert mark(result["site_outage"]) == ["value", "value", "at_most"]
    assert mark(gp.open_result(gp.write(result, "a.nc"))["network_outage"]) == ["at_most"]
    table = gp.read_sites(gp.write(link.drop_vars("margin"), "link.csv"))
    assert mark(gp.network_outage(table, spares=1)["network_outage"]) == ["at_most"]
    with pytest.warns(gp.ValidityWarning, match="only bounds"):
        best = gp.best_sites(towns(NEAR), count=[2], spares=1, outage=link["outage"]).compute()
    assert mark(best["network_outage"]) == ["at_most"]
    options = {"network": link.isel(site=[0]).drop_vars("margin"), "spares": 0}
    added = gp.added_site_outage(towns(NEAR), outage=link["outage"], **options).compute()
    assert mark(added["added_site_outage"]) == ["value", "value", "at_most"]
    assert mark(added["improvement"]) == ["value", "value", "at_least"]
    assert mark(added["network_outage"]) == ["value"]


def test_an_availability_or_a_worst_month_is_no_outage():
    link = gp.availability(towns(NEAR), model="rain", period="worst_month", **PATH)
    for name, cause in (("availability", "is an availability"), ("outage", "worst month")):
        with pytest.raises(gp.InputError, match=cause):
            gp.network_outage(towns(NEAR), spares=1, outage=link[name])


# Choosing and adding


@pytest.mark.parametrize("column", [[0, 1, 0, 0, 0], ["", "Yes", "no", "", ""], np.arange(5) == 1])
def test_a_required_site_is_kept(column):
    """Milan has the lowest outage, but shares its rain with Spino."""
    candidates = towns(FIVE, Required=column, outage=[0.1, 1, 0.2, 0.2, 0.15])
    assert picked(gp.best_sites(candidates, count=2, spares=1)) == "Spino Nemea"


def test_a_column_that_looks_like_required_is_named_and_can_be_mapped():
    table = pd.DataFrame({"lat": [45, 40], "lon": 9, "outage": [1, 0.1], "Existing": ["yes", "no"]})
    with pytest.warns(gp.ValidityWarning, match="'Existing' looks like required"):
        gp.best_sites(gp.read_sites(table), count=1, spares=0)
    mapped = gp.read_sites(table, columns={"Existing": "required"})
    assert gp.best_sites(mapped, count=1, spares=0)["chosen"].values.tolist() == [1, 0]


def test_a_step_with_its_own_places_is_written_and_rerun(here):
    (here / "a.toml").write_text("""
        where = { lat = [40.3], lon = [-3.4] }
        output = [{ path = "own.nc", from = "network_outage" }]
        [[compute]]
        method = "rain_height"
        [[compute]]
        method = "network_outage"
        where = { lat = [45.48], lon = [9.23] }
        spares = 0
        outage = 0.3
    """)
    [again] = gp.run_recipe(*gp.run_recipe("a.toml"), "again")
    with gp.open_result(again) as stored:
        assert (stored["lat"].item(), stored["network_outage"].values) == pytest.approx(
            (45.48, 0.3)
        )


def test_a_choice_stands_for_its_chosen_sites(here):
    best = gp.best_sites(towns(FIVE), count=3, spares=1, required="Milan", **PATH).compute()
    assert picked(best) == "Milan Madrid Nemea"
    assert outage(best, spares=1, **PATH) == best["network_outage"]
    added = gp.added_site_outage(towns("Spino"), network=best["chosen"], spares=1, **PATH).compute()
    assert added["network_outage"] == best["network_outage"]
    larger = outage(towns("Milan Spino Madrid Nemea"), spares=2, **PATH)
    assert added["added_site_outage"].item() == pytest.approx(larger, rel=0.02)
    for result in (added, gp.network_outage(best, spares=1, **PATH)):
        [again] = gp.run_recipe(gp.write(result, "a.nc"), "again")
        with gp.open_result(again) as stored:
            assert list(stored) == list(result)
            assert stored["network_outage"] == best["network_outage"]


def test_a_networks_own_column_comes_before_the_argument():
    network = towns("Milan", margin=[8])
    added = gp.added_site_outage(towns("Spino"), network=network, spares=0, **PATH)
    pair = gp.site_diversity_outage(
        towns("Spino"), partner=TOWNS["Milan"], partner_margin=8, **PATH
    )
    assert added["added_site_outage"].values == pytest.approx(pair["site_diversity_outage"].values)


def test_among_many_candidates_the_map_names_the_chosen(here):
    candidates = gp.sites(40 + np.arange(30) / 3, np.arange(30), [f"S{n}" for n in range(30)])
    best = gp.best_sites(candidates, count=2, spares=1, **PATH).compute()
    figure = gp.plot(best, "a.png", dpi=30)
    assert [text.get_text() for text in figure.axes[0].texts] == picked(best).split()


def test_the_command_chooses_and_then_adds(command, here):
    shutil.copy(SAMPLES / "europe-candidates.csv", "towns.csv")
    choice = "--sites towns.csv --count 2 --spares 1 --required Rome"
    command(f"compute best_sites {choice} {OPTIONS} -o best.nc -o best.csv")
    command("run best.nc --out-dir again")
    assert picked(gp.open_result("again/best.nc")) == "Paris Rome"
    expected = outage(gp.sites([48.86, 41.9], [2.35, 12.5]), spares=1, **PATH)
    for file in ("best.nc", "best.csv"):
        line = f"compute added_site_outage --at 40,0 --network {file} --spares 1 {OPTIONS}"
        assert f"{expected:.6g}" in command(line)


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        ("network_outage", {"spares": 3}, "below the network's number of sites"),
        ("network_outage", {"margin": None}, "needs a margin and a path, or outage"),
        ("network_outage", {"outage": 1}, "only one of margin and outage"),
        ("network_outage", {"where": None}, "needs where"),
        ("network_outage", {"where": gp.grid(spacing=1)}, "GEOPROP_MAX_NETWORK_SITES"),
        ("network_outage", {"spares": xr.DataArray([0, 1, 1], dims="site")}, "no column"),
        ("best_sites", {"count": 4}, "there are 3 candidates"),
        ("best_sites", {"count": 2, "where": gp.grid(spacing=1)}, "GEOPROP_MAX_CANDIDATES"),
        ("best_sites", {"count": 2, "required": NEAR.split()}, "3 are required"),
        ("best_sites", {"count": 2, "required": ["Milano"]}, "Did you mean 'Milan'"),
        ("best_sites", {"count": 2, "where": towns(NEAR, required=["x", "", ""])}, "yes or no"),
        ("added_site_outage", {"network": 3}, "must be sites"),
        (
            "added_site_outage",
            {"network": towns(NEAR), "margin": xr.DataArray([5, 6, 7], dims="site")},
            "network: it needs its own margin",
        ),
    ],
)
def test_bad_input_names_its_cause(method, arguments, cause):
    with pytest.raises(gp.InputError, match=cause):
        getattr(gp, method)(**{"where": towns(NEAR), "spares": 1, **PATH} | arguments)


# Cloud


@pytest.fixture
def cover():
    """Cloud that is partly common to all five towns."""
    random = np.random.default_rng(0)
    values = (random.random((HOURS.size, 1)) + random.random((HOURS.size, 5)) * 0.9) / 2
    return xr.DataArray(values, {"time": HOURS, "site": FIVE.split()})


def enumerated(cover, spares):
    """The outage [%], as the sum of the chance of every state with too many sites out."""
    states = itertools.product((0, 1), repeat=cover.sizes["site"])
    chances = (np.where(one, cover, 1 - cover).prod(axis=1) for one in states if sum(one) > spares)
    return 100 * sum(chances).mean()


def test_cloud_in_chunks_and_in_percent(cover):
    lazy = (100 * cover).assign_attrs(units="%").chunk(time=500)
    result = gp.network_outage(towns(FIVE), spares=[0, 3], cloud_cover=lazy)
    assert result["network_outage"].chunks is not None
    assert result["network_outage"].values == pytest.approx([enumerated(cover, n) for n in (0, 3)])
    assert "P.618" not in result.attrs["references"]


def test_the_best_and_the_next_optical_station(cover):
    subsets = {
        s: enumerated(cover.sel(site=[*s]), 1) for s in itertools.combinations(FIVE.split(), 3)
    }
    best = gp.best_sites(towns(FIVE), count=3, spares=1, cloud_cover=cover).compute()
    assert picked(best) == " ".join(min(subsets, key=subsets.get))
    assert best["network_outage"] == pytest.approx(min(subsets.values()))
    added = gp.added_site_outage(towns("Nemea"), network=towns(NEAR), spares=1, cloud_cover=cover)
    expected = enumerated(cover.drop_sel(site="Madrid"), 2)
    assert added["added_site_outage"].values == pytest.approx(expected)


@pytest.mark.parametrize("method", ["network_outage", "best_sites"])
def test_incomplete_steps_are_left_out(method, cover):
    cover[:146, 2] = np.nan
    more = {"count": 5} if method == "best_sites" else {}
    with pytest.warns(gp.ValidityWarning, match="^10 % of the time is left out"):
        result = getattr(gp, method)(towns(FIVE), spares=2, cloud_cover=cover, **more).compute()
    assert result["network_outage"] == pytest.approx(enumerated(cover[146:], 2))


def test_a_doubtful_record_draws_one_warning():
    days = gp.open_field(SAMPLES / "synthetic-cloud.nc", "tcc")[:400:4]
    with remarks() as said:
        gp.network_outage(towns("Milan Spino Madrid"), spares=1, cloud_cover=days)
    [text] = said
    for part in ("less than a year", "steps of 24 hours", "cloud_cover: Milan and Spino."):
        assert part in text


def test_cloud_must_be_a_series_for_each_site(cover):
    for wrong, cause in ((cover.mean("time"), "series along"), (cover.mean("site"), "each site")):
        with pytest.raises(gp.InputError, match=cause):
            gp.network_outage(towns(FIVE), spares=1, cloud_cover=wrong)
