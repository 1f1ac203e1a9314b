from pathlib import Path

import pytest

import tests.validation_of_constellations
import tests.validation_of_dynamics
import tests.validation_of_links
import tests.validation_of_networks
import tests.validation_of_terrain  # noqa: F401
from tests import validation_of_delay as delay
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
        for folder in ("", "peers/", "2023/", "link/", "dynamics/", "delay/")
        for path in Path(FOLDER, folder).glob("*.csv")
    }
    names |= {name for name in CHECKS if name.startswith("coverage/")}  # it holds inputs too
    assert names == {*CHECKS, ALPHASAT, RADIOSONDES, *delay.MEASUREMENTS, delay.RAYS}


@pytest.mark.parametrize("compare", [alphasat_rain, radiosonde_wet_delay])
def test_every_measurement_has_a_prediction(compare):
    """Means would skip a NaN."""
    assert compare().notna().all(axis=None)


@pytest.mark.parametrize("name", delay.MEASUREMENTS)
def test_the_refined_delay_meets_measurements(name):
    errors, (_, bias, rms) = delay.errors_of_models(name), delay.MEASUREMENTS[name]
    assert errors.notna().all(axis=None)
    assert abs(errors.refined.mean()) <= bias
    assert delay.rms(errors.refined) < rms


def test_the_mapping_of_delay_meets_rays_through_soundings():
    for elevation, rays in delay.errors_of_mapping().groupby("elevation"):
        assert delay.rms(rays.refined) < delay.RMS_OF_RAYS[elevation]


def test_precipitable_water_meets_soundings():
    assert delay.rms(delay.errors_of_precipitable_water()) < 0.01
