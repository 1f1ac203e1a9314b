"""Whatever a release offered still works. The files in releases/ are never remade."""

import json
import pkgutil

import pytest

import geoprop as gp
from tests import surface

RELEASES = sorted((surface.ROOT / "tests" / "releases").glob("*.json"))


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
