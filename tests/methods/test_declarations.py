"""Declaring a method or an edition, and the slips that a maintainer could make in that."""

import ast
import dataclasses
import inspect

import numpy as np
import pytest
import xarray as xr

import geoprop as gp
from geoprop.editions import EDITIONS
from geoprop.engine.declaration import KernelError, Output, Scope, fallback, stated
from geoprop.itu.p676 import lines, slant
from geoprop.methods import METHODS
from geoprop.methods.atmosphere.rain import predicted_rain
from geoprop.methods.atmosphere.total import gas_and_cloud
from geoprop.methods.link import Link
from geoprop.methods.registry import method
from geoprop.numerics.solve import find_root
from geoprop.parameters.kinds import Interval, Quantity
from geoprop.parameters.vocabulary import QUANTITIES, VOCABULARY
from tests.conftest import ROOT, total

pytestmark = pytest.mark.usefixtures("own_methods")
PATH = {"frequency": 20, "elevation": 30, "exceedance": 0.1}


def declared(kernel, **options):
    @method(
        lambda x: {"trial": kernel(x)},
        outputs=[Output("trial", "dB", "trial")],
        references=[],
        **options,
    )
    def trial(
        where=None,
        *,
        frequency=None,
        elevation=None,
        exceedance=None,
        antenna_diameter=1.2,
        antenna_efficiency=0.5,
        polarization_tilt=45,
        rain_height=None,
        edition="2019",
    ):
        """A trial."""

    return trial


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
def test_an_input_that_the_dry_run_missed_is_never_replaced_by_the_map(london):
    trial = declared(lambda x: x.rain_height if (x.lat > 0).any() else x.lat)
    with pytest.raises(KernelError, match="reads rain_height now"):
        trial(london, rain_height=1).compute()


@pytest.mark.parametrize(
    ("slip", "error", "message"),
    [
        (lambda x: x.rain_hieght, KernelError, "rain_hieght"),
        (lambda x: x.climate.sampel("rain_height"), AttributeError, "sampel"),
        (lambda x: x.wavelength, KernelError, "wavelength"),
    ],
)
def test_a_slip_in_a_fallback_is_not_blamed_on_the_caller(
    london, monkeypatch, slip, error, message
):
    slip.__name__ = "rain_depth"
    monkeypatch.setattr(Link, "rain_depth", fallback(slip))
    monkeypatch.setattr("geoprop.engine.dry_run._plans", {})  # of the calls before the slip
    with pytest.raises(error, match=message):
        gp.rain_attenuation(london, **PATH)


def test_a_declared_edition_is_the_default(london, command, here):
    @method(
        lambda x: {"old": x.station_height}, outputs=[Output("old", "km", "old")], references=[]
    )
    def old(where=None, *, edition="2015"):
        """A height."""

    assert old(london).old.values == gp.station_height(london, edition="2015").station_height.values
    command("compute old --at 51.5,-0.14 -o a.nc")
    (here / "r.toml").write_text(
        '[where]\nlat=[1]\nlon=[2]\n[[compute]]\nmethod="old"\n[[output]]\npath="b.nc"'
    )
    for path in ("a.nc", *gp.run_recipe("r.toml")):
        assert gp.open_result(path).attrs["edition"] == "2015"


def test_a_body_is_refused():
    def busy(where=None):
        """It would never run."""
        return 1

    with pytest.raises(TypeError, match="body of busy"):
        method(lambda x: {}, outputs=[], references=[])(busy)


@pytest.mark.parametrize(
    "kernel",
    [
        lambda x: METHODS["total_attenuation"].on(x)["total_attenuation"],
        lambda x: sum(gas_and_cloud(x, x.exceedance)) + predicted_rain(x),
    ],
)
def test_a_scope_travels_with_its_kernel(london, kernel):
    trial = declared(kernel)
    with pytest.warns(gp.ValidityWarning, match=r"frequency is 70 GHz.*P\.618-13.* to 55 GHz"):
        result = trial(london, **PATH | {"frequency": 70})
    assert {"P.618-13", "P.676-12", "P.838-3", "P.840-8"} <= set(
        result.attrs["references"].replace(";", "").split()
    )
    with pytest.raises(gp.InputError, match="from 5 degrees up"):
        trial(london, **PATH | {"elevation": 3})
    low = trial(london, **PATH | {"elevation": [3, 5]}).trial
    assert low.isnull().values.ravel().tolist() == [True, False]


def test_a_scope_counts_only_where_its_part_is_called(london):
    part = Scope(["P.838"], [stated("frequency", 1, 10)], lowest_elevation=40)(
        lambda x: x.frequency
    )
    trial = declared(lambda x: part(x) if x.has("exceedance") else x.frequency + x.elevation)
    assert trial(frequency=20, elevation=30).trial.values == 50


def with_edition(monkeypatch, versions=(), **rules):
    base = EDITIONS["2019"]
    edition = dataclasses.replace(
        base, name="next", versions=base.versions | dict(versions), **rules
    )
    monkeypatch.setitem(EDITIONS, "next", edition)


def test_a_third_edition_cites_its_own_versions_and_keeps_its_own_rules(london, monkeypatch):
    with_edition(monkeypatch, {"P.618": 14}, clear_air_floor=5)
    result = total(london, edition="next")
    assert "P.618-14 section 2.5" in result.attrs["references"]
    assert "P.676-12" in result.attrs["references"]
    assert result.cloud_attenuation.values == total(london, exceedance=5).cloud_attenuation.values
    for exceedance in (0.1, 3, 20):
        margin = total(london, exceedance=exceedance, edition="next").total_attenuation
        link = {"frequency": 20, "elevation": 30, "antenna_diameter": 1.2, "margin": margin}
        outage = gp.availability(london, edition="next", **link).outage
        assert outage.values == pytest.approx(exceedance)


@pytest.mark.parametrize(
    ("recommendation", "name", "arguments"),
    [
        ("P.676", "gas_attenuation", PATH),
        ("P.676", "gas_specific_attenuation", {"frequency": 20}),
        ("P.676", "gas_profile_attenuation", {"frequency": 20}),
        ("P.834", "tropospheric_delay", {"day_of_year": 1}),
        ("P.835", "reference_atmosphere", {"height": 1}),
        ("P.837", "rain_rate", {}),
    ],
)
def test_an_unknown_version_is_an_error(london, monkeypatch, recommendation, name, arguments):
    with_edition(monkeypatch, {recommendation: 99})
    with pytest.raises(gp.InputError, match=f"no formula for {recommendation}-99"):
        getattr(gp, name)(london, edition="next", **arguments)


def test_formulas_refuse_an_unknown_version():
    one = np.ones(1)
    for formula in (
        lambda: lines.dry_attenuation(one, one, one, one, 14),
        lambda: lines.vapour_attenuation(one, one, one, one, 14),
        lambda: slant.vapour_from_content(one, one, 14),
    ):
        with pytest.raises(gp.InputError, match=r"P\.676-14"):
            formula()


def test_editions_are_frozen():
    with pytest.raises(TypeError):
        EDITIONS["2019"].versions["P.676"] = 13
    with pytest.raises(dataclasses.FrozenInstanceError):
        EDITIONS["2019"].clear_air_floor = 5


def test_a_root_is_found_or_its_lack_is_plain():
    steep = find_root(lambda x: np.exp(700 * x) - 2, np.zeros(1), np.ones(1), tolerance=1e-12)
    assert steep == pytest.approx(np.log(2) / 700)
    ends = {"at_low": -np.ones(1), "at_high": np.ones(1)}
    assert np.isnan(find_root(lambda x: x * np.nan, 0, 1, tolerance=1e-9, **ends))
    with pytest.raises(ArithmeticError, match="did not converge"):
        find_root(lambda x: np.where(x > 0, 1.0, -1.0), np.array([-1e300]), 1e300, tolerance=1e-9)


@pytest.mark.parametrize("name", ["range", "eirp", "month"])
def test_a_later_parameter_leaves_old_lists_as_they_were(name, tmp_path, monkeypatch):
    path = tmp_path / "sites.csv"
    path.write_text(f"lat,lon,{name},{name.title()} (m)\n51.5,-0.14,wide,7\n")
    before = total(gp.read_sites(path)).compute()

    later = Quantity(name, "km", "Added later.", Interval(0, 1))
    for table in (VOCABULARY, QUANTITIES, METHODS["total_attenuation"].parameters):
        monkeypatch.setitem(table, name, later)
    monkeypatch.setitem(METHODS["total_attenuation"].defaults, name, None)
    xr.testing.assert_identical(total(gp.read_sites(path)).compute(), before)


def test_format_1_is_read_when_the_format_has_risen(monkeypatch, tmp_path):
    monkeypatch.setattr("geoprop.recipe.document.RECIPE_FORMAT", 2)
    monkeypatch.setattr("geoprop.results.stored.OUTPUT_FORMAT", 2)
    for name in ("recipe-1.toml", "output-1.nc"):
        assert gp.run_recipe(ROOT / "tests" / "formats" / name, tmp_path / name)


def test_help_opens_with_a_short_signature():
    functions = [getattr(gp, name) for name in gp.__all__ if name.islower()]
    for signature in map(inspect.signature, functions):  # a link has some 50 parameters
        assert len(str(signature)) < max(900, 25 * len(signature.parameters))


def test_packages_only_export():
    for path in (ROOT / "geoprop").glob("*/**/__init__.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        assert not any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in nodes), path
