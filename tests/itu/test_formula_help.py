"""Every public formula in geoprop.itu says which Recommendation it comes from."""

import ast
import re
from pathlib import Path

import pytest

from geoprop import itu

PACKAGE = Path(itu.__file__).parent
RECOMMENDATION = re.compile(r"\b[PSV]\.\d{3,4}\b|EN 302 307|Source: (.*\(\d{4}\)|WGS84|geoprop)")


def public_definitions(parent, prefix):
    """Read from the source, since at run time a NamedTuple or a dataclass makes up a docstring."""
    for node in parent.body:
        if not isinstance(node, ast.FunctionDef | ast.ClassDef):
            continue
        if node.name == "__call__" or not node.name.startswith("_"):
            yield f"{prefix}{node.name}", ast.get_docstring(node) or ""
            if isinstance(node, ast.ClassDef):
                yield from public_definitions(node, f"{prefix}{node.name}.")


@pytest.fixture(scope="module")
def docstrings():
    found = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        module = ast.parse(path.read_text("utf-8"))
        found.update(public_definitions(module, f"{path.relative_to(PACKAGE).as_posix()}:"))
    return found


def test_functions_classes_and_methods_are_all_found(docstrings):
    expected = {"p838.py:coefficients", "p618/rain.py:RainCurve", "p618/rain.py:RainCurve.at"}
    assert expected <= set(docstrings)


def test_every_formula_names_its_source(docstrings):
    unsourced = [name for name, text in docstrings.items() if not RECOMMENDATION.search(text)]
    assert not unsourced, f"Name a source, such as ITU-R P.618-12, in: {', '.join(unsourced)}"
