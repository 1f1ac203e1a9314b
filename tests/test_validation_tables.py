from pathlib import Path

import pytest

from tests.validation import CHECKS, FOLDER, comparisons

pytestmark = pytest.mark.skipif(not FOLDER, reason="GEOPROP_VALIDATION names no folder of tables")


@pytest.mark.parametrize("name", CHECKS)
def test_table_is_met(name):
    for comparison in comparisons(name):
        assert comparison.error <= comparison.tolerance, comparison.method


def test_every_table_is_checked():
    assert {path.stem for path in Path(FOLDER).glob("*.csv")} == set(CHECKS)
