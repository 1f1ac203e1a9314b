"""Whatever a release offered still works. The files in releases/ are never remade."""

import json
import pkgutil
import shutil

import numpy as np
import pandas as pd
import pytest

import geoprop as gp
from tests import surface

RELEASES = sorted((surface.ROOT / "tests" / "releases").glob("*.json"))
STORED = surface.ROOT / "tests" / "formats"


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


@pytest.fixture(scope="module")
def today():
    return surface.surface()


def test_calls_keep_their_parameters_and_defaults(released):
    for name, text in released["signatures"].items():
        thing = pkgutil.resolve_name(name)
        if not text:
            continue
        now = surface.parameters(thing)
        positional, positional_now = (words.partition("* ")[0].split() for words in (text, now))
        assert positional == positional_now[: len(positional)], name
        optional = {word.partition("=")[0] for word in now.split()}  # what was needed may now be
        assert set(text.split()) <= set(now.split()) | optional, name
        added = set(now.split()) - set(text.split()) - {"*", "**"}
        assert all("=" in word for word in added), f"{name} needs more than it did"


def test_names_stay_exported(released):
    names = {name.removeprefix("geoprop:") for name in released["signatures"] if "." not in name}
    assert names <= set(gp.__all__)


def test_variables_keep_their_order_and_units(released, today):
    for method, variables in released["variables"].items():
        assert today["variables"][method][: len(variables)] == variables, method


def test_choices_remain(released, today):
    for key, options in released["choices"].items():
        assert set(options) <= set(today["choices"][key]), key


def test_commands_keep_their_flags(released, today):
    for command, flags in released["commands"].items():
        assert set(flags.split()) <= set(today["commands"][command].split()), command


def test_imports_keep_working(released):
    for name in released["imports"]:
        thing, plain = pkgutil.resolve_name(name), name.partition(":")[2]
        assert plain not in gp.__all__ or thing is getattr(gp, plain)


def test_the_version_is_no_earlier_release():
    assert gp.__version__ != "0.1.0"


@pytest.mark.parametrize("suffix", ["nc", "zarr"])
def test_the_sites_that_32d62e4_stored_open_and_rerun(suffix, here):
    """London's is ITU's example of the total."""
    shutil.copy(STORED / "sites-1-32d62e4.nc", here)
    shutil.unpack_archive(STORED / "sites-1-32d62e4.zarr.zip", here)
    stored = gp.open_result(f"sites-1-32d62e4.{suffix}")["total_attenuation"]
    assert stored.sel(site="London").item() == pytest.approx(1.212790721, rel=1e-5)
    assert stored.attrs["units"] == "dB"
    [again] = gp.run_recipe(f"sites-1-32d62e4.{suffix}", "again")
    np.testing.assert_allclose(gp.open_result(again)["total_attenuation"], stored, rtol=1e-6)


@pytest.mark.parametrize("source", ["recipe-1-32d62e4.toml", "output-1-32d62e4.nc"])
def test_the_recipe_of_32d62e4_gives_what_it_gave(source, here):
    gp.run_recipe(STORED / source, here)
    stored, again = (gp.open_result(folder / "output-1-32d62e4.nc") for folder in (STORED, here))
    assert list(again) == list(stored)
    for name in stored:
        np.testing.assert_allclose(again[name], stored[name], rtol=1e-6)
    was, now = (pd.read_csv(folder / "summary-1-32d62e4.csv") for folder in (STORED, here))
    pd.testing.assert_frame_equal(now.iloc[:, : was.shape[1]], was, rtol=1e-6)


@pytest.mark.parametrize("suffix", ["nc", "tif"])
def test_the_maps_of_32d62e4_get_their_meaning_back(suffix):
    """Its recipe summarized them over Nepal, while they were in memory."""
    expected, path = (
        pd.read_csv(STORED / "summary-1-32d62e4.csv"),
        STORED / f"output-1-32d62e4.{suffix}",
    )
    for _, row in expected.iterrows():
        values = (
            gp.open_field(path, f"availability (margin = {row.margin:g} dB)")
            if suffix == "tif"
            else gp.open_field(path, "availability").sel(margin=row.margin)
        )
        summary = gp.summarize(values, threshold=97)
        for key in row.index[2:]:
            assert summary[key].item() == pytest.approx(row[key], rel=1e-6), key
    assert gp.summarize(gp.open_field(path, "fade_count")).share_at_most.item() == pytest.approx(
        100
    )


def test_a_track_that_32d62e4_stored_has_its_times_and_heights():
    flight = gp.read_track(STORED / "track-32d62e4.kmz")
    assert flight.flight_height.values.tolist() == [1, 11, 2]
    assert flight.time.dt.hour.values.tolist() == [0, 1, 2]
