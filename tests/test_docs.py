"""The manual's examples run, and what it lists is what exists."""

import re
import shlex

import pytest

import geoprop as gp
from docs import stub
from docs.generate import reference_text
from geoprop.cli import catalogue
from geoprop.methods import METHODS
from geoprop.recipe.bundled import bundled_recipes
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"(<!-- not run[^\n]*\n)?```(\w*)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_examples_run(page, here, command, own_methods, generated_maps):
    (here / "data").symlink_to(ROOT / "data")
    names = {}
    for not_run, language, text in EXAMPLE.findall(page.read_text("utf-8")):
        assert language in ("python", "toml", "sh")
        if language == "python":
            code = compile(text, page.name, "exec")
            if not not_run:
                exec(code, names)
        elif language == "toml":
            (here / "example.toml").write_text(text)
            assert gp.run_recipe("example.toml")
        else:
            for line in text.replace("\\\n", "").splitlines():
                program, *words = shlex.split(line, comments=True)
                if not_run or program in ("make", "pip"):  # .ci/run installs and tests
                    continue
                assert program == "geoprop"
                if ">" in words:
                    (here / words[-1]).write_text(command(words[:-2]))
                else:
                    assert command(words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)(?:#([^)]+))?\)", page.read_text("utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", path.read_text("utf-8"))
            assert anchor in [
                heading.lower().replace(",", "").replace(" ", "-") for heading in headings
            ]


def test_the_reference_is_up_to_date():
    assert (ROOT / "docs" / "methods.md").read_text("utf-8") == reference_text(), "run `make docs`"
    assert catalogue.FILE.read_text("utf-8") == catalogue.catalogue_text(), "run `make docs`"
    assert stub.FILE.read_text("utf-8") == stub.stub_text(), "run `make docs`"


def test_every_method_and_recipe_is_accounted_for():
    checks, gallery = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("validation.md", "recipes.md")
    )
    assert [name for name in METHODS if f"`{name}`" not in checks] == []
    assert [name for name in bundled_recipes() if f"`{name}`" not in gallery] == []
