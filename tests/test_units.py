"""The table of units, against pint."""

import datetime as dt

import numpy as np
import pandas as pd
import pint
import pytest

import geoprop as gp
from geoprop.units import conversion

PINT = pint.UnitRegistry()
FAMILIES = {
    "GHz": "THz GHz MHz kHz Hz mHz 1/s",
    "s": "ns us ms s min h day",
    "km": "nm um mm cm m km ft inch nautical_mile",
    "hPa": "Pa hPa kPa mbar bar inHg mmHg",
    "degree": "degree rad mrad urad arcsec",
    "K": "K degC degF",
    "g m-3": "g/m^3 kg/m^3",
    "kg m-2": "kg/m^2 g/m^2 g/cm^2",
    "mm h-1": "mm/h mm/s inch/h",
    "m s-1": "m/s km/s km/h knot",
    "m2": "m^2 cm^2",
    "%": "percent g/kg",
}


@pytest.mark.parametrize(("target", "sources"), FAMILIES.items())
def test_conversions_are_pints(target, sources):
    own = target.replace("-", "^-").replace("m2", "m^2")
    for source in sources.split():
        unit = PINT.Unit(source)
        for spelling in (source, f"{unit:~P}", f"{unit:~}", str(unit)):
            expected = PINT.Quantity(7.0, unit).to(own).magnitude
            assert conversion(spelling, target)(7.0) == pytest.approx(expected, rel=2e-6), spelling


def test_a_right_angle_is_100_gon():
    assert conversion("gon", "degree")(100) == pytest.approx(PINT("100 gon").to("degree").magnitude)


@pytest.mark.parametrize("spelling", ["Mm", "megameter", "Ms", "megabar"])
def test_mega_is_never_taken_for_milli(spelling):
    assert not any(conversion(spelling, target) for target in FAMILIES)


def test_case_is_ignored_where_it_cannot_matter():
    assert {conversion(spelling, "GHz").scale for spelling in ("MHZ", "mhz", "Mhz")} == {1e-3}
    assert conversion("NM", "km").scale == 1.852
    assert conversion("NM", "um").scale == pytest.approx(1e-3)


@pytest.mark.parametrize(
    "duration",
    [
        PINT.Quantity(2, "min"),
        dt.timedelta(minutes=2),
        pd.Timedelta("2min"),
        np.timedelta64(2, "m"),
    ],
)
def test_a_duration_has_units_of_time(duration):
    fade = {"threshold": 10, "frequency": 20, "elevation": 30, "exceedance": 0.1}
    assert gp.fade_duration(duration=duration, **fade).equals(
        gp.fade_duration(duration=120, **fade)
    )
