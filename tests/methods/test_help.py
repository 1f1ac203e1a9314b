"""The examples in the help of each public function run, and its neighbours exist."""

import doctest
import inspect
import re
import warnings

import pytest

import geoprop as gp
from geoprop.methods import METHODS

FUNCTIONS = [name for name in gp.__all__ if inspect.isfunction(getattr(gp, name))]


def help_text(name):
    return inspect.getdoc(getattr(gp, name)) or ""


def section(name, title):
    """The text under a heading, up to the next heading."""
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", help_text(name))
    return dict(zip(parts[::2], parts[1::2], strict=True)).get(title, "")


def neighbours(name):
    return re.findall(r"(?m)^\w\S*", section(name, "See Also"))


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if ">>>" in help_text(name)])
def test_examples_run(name, here):
    examples = doctest.DocTestParser().get_doctest(help_text(name), {"gp": gp}, name, None, 0)
    report = []
    with warnings.catch_warnings():
        warnings.simplefilter("error", gp.ValidityWarning)
        failed, attempted = doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert attempted
    assert not failed, "".join(report)


@pytest.mark.parametrize("name", METHODS)
def test_a_method_has_an_example_and_neighbours(name):
    assert f"gp.{name}(" in section(name, "Examples")
    assert 1 <= len(neighbours(name)) <= 3


@pytest.mark.parametrize("name", FUNCTIONS)
def test_neighbours_exist(name):
    assert set(neighbours(name)) <= set(gp.__all__) - {name}
