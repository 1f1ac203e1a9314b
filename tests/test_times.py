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


def track_times(tmp_path, heading, cells):
    return [str(time)[:16] for time in gp.read_track(written(tmp_path, heading, cells)).time.values]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Date,Time", ["20250318,0600", "20250319,0000"]),
        ("Date,Time", ["2025-03-18,600", "2025-03-19,0"]),
        ("Date,Time", ["18/03/2025,060000", "19/03/2025,000000"]),
        ("Date,Time", ["20250318,06:00", "20250319,00:00"]),
        ("time", ["2025031806", "2025031824"]),
        ("time (UTC+2)", ["1742277600", "1742342400"]),
        ("time (UTC+2)", ["202503180800", "202503190200"]),
        ("time (UTC+2)", ["2025-03-18T08:00+02:00", "2025-03-19T02:00+02:00"]),
        ("time (UTC+5.5)", ["2025-03-18 11:30", "2025-03-19 05:30"]),
        ("time (UTC−3)", ["2025-03-18 03:00", "2025-03-18 21:00"]),
        ("created_time,obs_time", ["1740900000,2025-03-18 06:00", "1740900001,2025-03-19 00:00"]),
    ],
)
def test_clocks_and_zones(tmp_path, heading, cells):
    assert track_times(tmp_path, heading, cells) == ["2025-03-18T06:00", "2025-03-19T00:00"]


@pytest.mark.parametrize(
    ("heading", "cells", "reason"),
    [
        ("time", ["1742277600", ""], "no time in row 2"),
        ("time", ["1742277600", "-999"], "no time in row 2"),
        ("time", ["2503180600", "2503180700"], "needs day_of_year or time"),
        ("AT&T ID", ["1012345678", "1012345679"], "needs day_of_year or time"),
        ("date,time", ["2025-03-18,6", "2025-03-18,18"], "not clear"),
    ],
)
def test_no_time_is_made_up(tmp_path, heading, cells, reason):
    with pytest.raises(gp.InputError, match=reason):
        gp.tropospheric_delay(gp.read_sites(written(tmp_path, heading, cells)))
