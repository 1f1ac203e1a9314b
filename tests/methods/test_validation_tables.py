from pathlib import Path

import pytest

import tests.validation_of_constellations
import tests.validation_of_dynamics
import tests.validation_of_links
import tests.validation_of_terrain  # noqa: F401
from tests.validation import (
    ALPHASAT,
    CHECKS,
    FOLDER,
    RADIOSONDES,
    alphasat_rain,
    comparisons,
    radiosonde_wet_delay,
)

pytestmark = pytest.mark.skipif(not FOLDER, reason="GEOPROP_VALIDATION names no folder of tables")


@pytest.mark.parametrize("name", CHECKS)
def test_table_is_met(name, request):
    if name.startswith("2023/") or name.endswith("variability"):
        request.getfixturevalue("real_maps")
    for comparison in comparisons(name):
        if comparison.known_miss:
            assert comparison.error > comparison.tolerance, "It is met now: amend the manual."
        else:
            assert comparison.error <= comparison.tolerance, comparison.method


def test_every_table_is_checked():
    names = {
        folder + path.stem
        for folder in ("", "peers/", "2023/", "link/", "dynamics/")
        for path in Path(FOLDER, folder).glob("*.csv")
    }
    names |= {name for name in CHECKS if name.startswith("coverage/")}  # it holds inputs too
    assert names == {*CHECKS, ALPHASAT, RADIOSONDES}


@pytest.mark.parametrize("compare", [alphasat_rain, radiosonde_wet_delay])
def test_every_measurement_has_a_prediction(compare):
    """Means would skip a NaN."""
    assert compare().notna().all(axis=None)
