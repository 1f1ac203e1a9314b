import contextlib
import datetime as dt
import tomllib

import dask
import numpy as np
import pandas as pd
import pytest
import shapely
import tomli_w
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import geoprop as gp
from geoprop.recipe.bundled import bundled_recipes
from geoprop.recipe.document import read_recipe
from geoprop.recipe.plan import Plan
from tests.conftest import ROOT, SAMPLES, total
from tests.depth import rounds
from tests.tables.test_site_lists import damaged

RECIPE = """
title = "Test"
[where]
bbox = [0, 40, 10, 50]
spacing = 2
[[compute]]
method = "total_attenuation"
frequency = [20, 30]
elevation = 30
exceedance = 0.1
antenna_diameter = 1.2
[[output]]
path = "first.nc"
"""


def run(folder, text, encoding="utf-8"):
    (folder / "recipe.toml").write_bytes(text.encode(encoding))
    return gp.run_recipe(folder / "recipe.toml", folder / "out")


@pytest.mark.parametrize("name", bundled_recipes())
def test_bundled_recipes_at_a_coarse_spacing(name, tmp_path, generated_maps):
    recipe = read_recipe(name)
    where = recipe.content.get("where", {})
    if "spacing" in where:
        where["spacing"] *= 12
    for table in recipe.content["output"]:
        if table["path"].endswith((".png", ".pdf")):
            table["dpi"] = 40
    plan = Plan(recipe, tmp_path)
    assert all(path.stat().st_size for path in plan.run())
    assert all(values.notnull().any() for values in plan.result.values())
    assert (ROOT / "maps" / f"{name}.png").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_recipe_gives_what_python_does(encoding, tmp_path):
    [path] = run(tmp_path, RECIPE.replace("\n", "\r\n"), encoding)
    stored, expected = gp.open_result(path), total(gp.grid((0, 40, 10, 50), 2), frequency=[20, 30])
    np.testing.assert_array_equal(stored.to_array(), expected.to_array().astype(np.float32))
    assert (stored.attrs["recipe"], stored.attrs["title"]) == (RECIPE, "Test")


def test_several_calculations_share_a_file(tmp_path):
    more = """
[[compute]]
method = "rain_attenuation"
name = "heavy"
frequency = [12]
elevation = 30
exceedance = 0.01
[[compute]]
method = "scintillation"
edition = "2015"
name = "old"
frequency = [20, 30]
elevation = 30
exceedance = 1
antenna_diameter = 1
"""
    stored = gp.open_result(run(tmp_path, RECIPE + more)[0])
    assert stored.heavy.dims == ("frequency_2", "lat", "lon")
    assert stored.old.dims == stored.total_attenuation.dims
    assert "exceedance = 0.01 %" in stored.heavy.attrs["parameters"]
    assert stored.attrs["edition"] == "2019; 2015"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "frequency =",
            "frequncy =",
            r"recipe\.toml: \[\[compute\]\] 1: .*Did you mean 'frequency'",
        ),
        ("[20, 30]", "20000", r"recipe\.toml: .*write frequency = 20"),
        ('"total_attenuation"', '"total_atenuation"', "Did you mean 'total_attenuation'"),
        ("spacing", "spaceing", r"\[where\].*Did you mean 'spacing'"),
        ("spacing = 2", "spacing = 0.0000001", "GEOPROP_MAX_VALUES"),
        ("spacing = 2", 'sites = "a.csv"', "do not go together"),
        ("[[output]]", "[[outputs]]", "Did you mean 'output'"),
        ('title = "Test"', "format = 2", "Upgrade"),
        ('title = "Test"', "title = Test", "not valid TOML.*line 2"),
        ("", '[[output]]\npath = "../escape.nc"', "leads out"),
        ("", '[[output]]\npath = "/escape.nc"', "leads out"),
        ("", '[[output]]\npath = "./first.nc"', "another output"),
        ("", '[[output]]\npath = "map.jpeg"', r"\[\[output\]\] 2.*must end in"),
        (
            "",
            '[[output]]\npath = "map.png"\nvariable = "total_atenuation"',
            "Did you mean 'total_attenuation'",
        ),
        ("", '[[output]]\npath = "map.png"\ncmap = "virdis"', "Did you mean 'viridis'"),
        ("", '[[output]]\npath = "map.png"\nselect = {frequency = 25}', "It has 20, 30"),
        ("", '[[output]]\npath = "map.png"\nelevation_rings = true', "satellite_longitude"),
        ("", '[[summary]]\npath = "s.csv"\nregions = "Kenya"', "outside the grid"),
        ("", '[[summary]]\npath = "s.csv"\nweights = "people.tif"', "no such file"),
    ],
)
def test_a_recipe_is_checked_before_any_computing(old, new, message, tmp_path):
    text = RECIPE.replace(old, new) if old else RECIPE + new
    with (
        dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")),
        pytest.raises(gp.InputError, match=message),
    ):
        run(tmp_path, text)
    assert not (tmp_path / "out").exists()


def test_a_link_cannot_lead_an_output_out(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "away").symlink_to(tmp_path)
    with pytest.raises(gp.InputError, match="leads out"):
        run(tmp_path, RECIPE.replace("first.nc", "away/first.nc"))


def test_an_output_cannot_replace_the_list_of_sites(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "sites.csv").write_text("lat,lon\n1,2\n")
    text = RECIPE.replace("bbox = [0, 40, 10, 50]\nspacing = 2", 'sites = "out/sites.csv"')
    with pytest.raises(gp.InputError, match="inputs"):
        run(tmp_path, text.replace("first.nc", "sites.csv"))


def test_an_oversized_recipe(tmp_path):
    with pytest.raises(gp.InputError, match="GEOPROP_MAX_RECIPE_BYTES"):
        run(tmp_path, RECIPE + "#" * 5_000_000)


def assert_reruns(path, folder):
    again = gp.run_recipe(path, folder / "again")[0]
    xr.testing.assert_equal(gp.open_result(again), gp.open_result(path))


def test_an_output_reruns_with_its_input_files(tmp_path):
    (tmp_path / "weather.nc").write_bytes((SAMPLES / "era5-surface.nc").read_bytes())
    [path] = run(
        tmp_path,
        RECIPE.replace(
            "elevation", 'temperature = {file = "weather.nc", variable = "t2m"}\nelevation'
        ),
    )
    assert_reruns(path, tmp_path)
    with pytest.raises(gp.InputError, match="inputs"):
        gp.run_recipe(path, path.parent)


@pytest.mark.parametrize(
    "make",
    [
        lambda: total(gp.grid(spacing=20), frequency=np.array([20, 30]), edition="2015"),
        lambda: total(gp.grid(spacing=20).isel(lat=[1, 2, 5])),
        lambda: total(gp.grid(spacing=20), frequency=[20, 30]).scintillation.sel(frequency=30),
        lambda: total(gp.grid(spacing=20)).sel(lat=slice(0, 60)),
        lambda: total(gp.grid(region="Kenya", spacing=1)),
        lambda: total(gp.grid(region=shapely.Point(0, 0).buffer(5), spacing=1)),
        lambda: total(
            gp.sites([1, 2], [3, 4], ["a", "b"], margin=[1, 2], antenna_diameter=[1, 5]),
            antenna_diameter=None,
        ),
        lambda: gp.tropospheric_delay(
            gp.sites(1, 2), time=pd.date_range("2025", periods=3, tz="CET")
        ),
        lambda: gp.site_diversity_outage(
            gp.sites(1, 2), partner=(1, 3), frequency=20, margin=3, elevation=40
        ),
        lambda: gp.optical_turbulence(wavelength=[1, 2]),
    ],
)
def test_what_python_wrote_reruns(make, tmp_path):
    assert_reruns(gp.write(make(), tmp_path / "result.nc"), tmp_path)


def test_a_field_from_memory_cannot_be_rerun(europe, tmp_path):
    path = gp.write(
        total(europe, station_height=gp.station_height(europe).station_height),
        tmp_path / "result.nc",
    )
    with pytest.raises(gp.InputError, match="station_height was a Python object"):
        gp.run_recipe(path, tmp_path / "again")


NAMES = """
format title edition where compute summary output bbox spacing region lat lon name sites encoding
file variable units stored method frequency time profile partner tle walker elevation_table cn2
model start stop end step count periods log path select levels threshold weights regions height
percentiles name_field better contours projection x dpi cmap scale vmin elevation_rings elevation
"""
WORDS = """
Kenya a.csv a.nc a.tif a.png a.kmz a.gpkg a.zarr 2025-01-01 1D tropospheric_delay
gas_profile_attenuation non_gso_availability site_diversity_outage optical_turbulence
"""
KEYS = st.sampled_from(NAMES.split())
SCALARS = (
    st.booleans()
    | st.integers(-5, 50)
    | st.just(10**400)
    | st.floats()
    | st.text(max_size=3)
    | st.sampled_from([*WORDS.split(), dt.date(2025, 1, 1), dt.time(1)])
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


@st.composite
def altered(draw):
    content = tomllib.loads(
        RECIPE + '[[output]]\npath = "map.png"\n[[summary]]\npath = "summary.csv"'
    )
    tables = [
        content,
        content["where"],
        *content["compute"],
        *content["output"],
        *content["summary"],
    ]
    for _ in range(draw(st.integers(1, 2))):
        table = draw(st.sampled_from(tables))
        table[draw(KEYS | st.sampled_from(list(table)))] = draw(VALUES)
    return tomli_w.dumps(content).encode()


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning", "ignore::UnicodeWarning")
@settings(max_examples=rounds(500))
@given(content=altered() | damaged(RECIPE.encode(), st.binary(max_size=3)))
def test_fuzzed_recipes_raise_only_input_errors(content, tmp_path):
    (tmp_path / "recipe.toml").write_bytes(content)
    with contextlib.suppress(gp.InputError):
        assert Plan(read_recipe(tmp_path / "recipe.toml"), tmp_path / "out").result.data_vars


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning")
@settings(max_examples=rounds(500))
@given(
    call=st.sampled_from(
        [
            ("tropospheric_delay", "time"),
            ("gas_profile_attenuation", "profile"),
            ("site_diversity_outage", "partner"),
            ("non_gso_availability", "tle"),
            ("non_gso_availability", "walker"),
            ("non_gso_availability", "elevation_table"),
            ("optical_turbulence", "cn2"),
            ("rain_rate", "exceedance"),
            ("rain_rate", "period"),
        ]
    ),
    value=VALUES,
)
def test_fuzzed_arguments_raise_only_input_errors(call, value):
    with contextlib.suppress(gp.InputError):
        assert getattr(gp, call[0])(gp.sites(0, 0), **{call[1]: value}).data_vars
