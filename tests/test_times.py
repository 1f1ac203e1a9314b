"""One rule says which column holds times, and how it is read."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geoprop as gp

MOMENTS = np.array(["2025-07-01T00:00", "2025-07-13T01:00"], "M8[s]")
SECONDS = MOMENTS.astype(int)


def written(tmp_path, heading, cells):
    rows = "".join(f"{cell},5{number},0\n" for number, cell in enumerate(cells))
    (tmp_path / "log.csv").write_text(f"{heading},lat,lon\n{rows}")
    return tmp_path / "log.csv"


@pytest.mark.parametrize(
    "heading", ["time", "time_utc", "# Timestamp", "unix_time", "BaseDateTime"]
)
@pytest.mark.parametrize(
    "cells",
    [
        *(SECONDS * 10**digits for digits in (0, 3, 6, 9)),
        ["202507010000", "202507130100"],
        ["01/07/2025 00:00", "13/07/2025 01:00"],
        ["7/1/2025 12:00 AM", "7/13/2025 1:00 AM"],
        ["01.07.2025 00:00", "13.07.2025 01:00"],
    ],
    ids=str,
)
def test_tracks_and_sites_read_times_alike(tmp_path, heading, cells):
    file = written(tmp_path, heading, cells)
    assert (gp.read_track(file).time.values == MOMENTS).all()
    own = gp.tropospheric_delay(gp.read_sites(file)).tropospheric_delay
    expected = gp.tropospheric_delay(gp.sites([50, 51], [0, 0], time=MOMENTS)).tropospheric_delay
    np.testing.assert_array_equal(own, expected)


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (["01/07/2025", "02/07/2025"], "in one way only"),
        (["13/07/2025", "07/14/2025"], "has the day first, but '07/14/2025'"),
    ],
)
def test_dates_that_no_cell_settles_are_refused(tmp_path, cells, reason):
    with pytest.raises(gp.InputError, match=reason):
        gp.read_track(written(tmp_path, "time", cells))


def test_another_vehicles_dates_settle_the_order(tmp_path):
    file = written(tmp_path, "mmsi,time", ["1,01/07/2025", "1,02/07/2025", "2,13/07/2025"])
    assert str(gp.read_track(f"{file}:1").time.values[1]).startswith("2025-07-02")


@pytest.mark.parametrize(("heading", "cells"), [("gps_time", SECONDS), ("time_utc", [0, 60])])
def test_numbers_that_are_no_dates_are_named(tmp_path, heading, cells):
    with pytest.warns(gp.ValidityWarning, match=f"'{heading}'.*holds no dates"):
        assert "time" not in gp.read_track(written(tmp_path, heading, cells)).dims


def test_weather_is_interpolated_to_the_times_of_the_path():
    minutes = pd.date_range("2025-07-01", periods=121, freq="min")
    angles = xr.DataArray(np.linspace(10, 70, 121), {"time": minutes})

    def loss(vapour):
        place = gp.sites(51.5, 0)
        return gp.gas_attenuation(place, frequency=22, elevation=angles, vapour_content=vapour)

    hourly = xr.DataArray([10.0, 20, 30], {"valid_time": minutes[::60]})
    expected = loss(angles.copy(data=np.linspace(10, 30, 121))).gas_attenuation
    xr.testing.assert_allclose(loss(hourly).gas_attenuation, expected)
    with pytest.warns(gp.ValidityWarning, match="121 times, but only the 61"):
        xr.testing.assert_allclose(loss(hourly[:2]).gas_attenuation, expected.isel(time=slice(61)))
