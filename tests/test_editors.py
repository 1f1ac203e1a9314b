"""What an editor and a type checker make of geoprop, which they read and do not run."""

import inspect
import os
import re

import jedi
import pytest

import geoprop as gp
from tests.conftest import ROOT
from tests.test_docs import EXAMPLE, PAGES

# No call that is checked takes a type from these, and reading them would double the time.
UNREAD = "bokeh narwhals dask distributed IPython matplotlib zarr tornado PIL jinja2 pyproj pytest"
SETTINGS = f"""
[mypy]
ignore_missing_imports = True
follow_imports = silent
[mypy-{",".join(f"{package}.*" for package in UNREAD.split())}]
follow_imports = skip
follow_imports_for_stubs = True
"""


def test_an_editor_offers_every_keyword_with_its_units():
    script = jedi.Script("import geoprop as gp\ngp.link_budget(", project=jedi.Project(ROOT))
    [offered] = script.get_signatures()
    assert [one.name for one in offered.params] == list(
        inspect.signature(gp.link_budget).parameters
    )
    assert re.search(r"frequency.*GHz", offered.docstring())


def test_the_manuals_calls_pass_a_type_checker(tmp_path, monkeypatch):
    mypy = pytest.importorskip("mypy.api")
    monkeypatch.chdir(ROOT)
    for page in PAGES:
        blocks = [
            code for _, kind, code in EXAMPLE.findall(page.read_text("utf-8")) if kind == "python"
        ]
        if re.search(r"\*\*[a-z]", program := "\n".join(blocks)):
            (tmp_path / f"manual_{page.stem.replace('-', '_')}.py").write_text(program, "utf-8")
    (tmp_path / "slip.py").write_text("import geoprop as gp\ngp.rain_height(frequncy=20)\n")
    (tmp_path / "mypy.ini").write_text(SETTINGS)
    options = [f"--config-file={tmp_path / 'mypy.ini'}", f"--cache-dir={os.devnull}"]
    report = mypy.run([*options, *map(str, tmp_path.glob("*.py"))])[0]
    [error] = [line for line in report.splitlines() if ": error:" in line]
    assert 'slip.py:2: error: Unexpected keyword argument "frequncy"' in error
