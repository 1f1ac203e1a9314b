"""Statistics over time, against their definition and NumPy's weighted quantiles."""

import pickle
import tracemalloc
import warnings
from fractions import Fraction

import dask
import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geoprop as gp
from geoprop.cli.entry import main
from geoprop.results import columns, ranking, timeline

pytestmark = pytest.mark.filterwarnings("ignore:.*The record:geoprop.ValidityWarning")
YEAR = pd.date_range("2023-01-01", "2023-12-31T23:00", freq="h")
PERCENTS = [0.7, 10, 50, 99]


def series(values, times, **attrs):
    return xr.DataArray(values, {"time": times}, "time", "loss", attrs)


def hours(offsets):
    return np.datetime64("2023-01-01T00", "s") + np.asarray(offsets).astype("m8[h]")


def era5(times=YEAR):
    coords = {"valid_time": times, "latitude": [52.0, 50.0], "longitude": [0.0, 2.0, 4.0]}
    values = np.random.default_rng(1).normal(1e5, 900, (len(times), 2, 3))
    return xr.DataArray(values, coords, list(coords), "sp", {"units": "Pa"})


def by_definition(values, weights, percent):
    values, weights = (np.asarray(one)[~np.isnan(values)] for one in (values, weights))
    allowed = Fraction(str(percent)) / 100 * int(weights.sum())
    return min((x for x in values if int(weights[values > x].sum()) <= allowed), default=np.nan)


@pytest.fixture(params=["sorted", "scanned"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(columns, "HELD_BYTES", 0)
    monkeypatch.setattr(timeline, "AT_ONCE", 37)
    monkeypatch.setattr(ranking, "SCANNED_AT_ONCE", 150)
    monkeypatch.setattr(ranking, "SORTED_AT_ONCE", 1000 if request.param == "sorted" else 1)


@pytest.mark.parametrize("chunks", [None, {"valid_time": 7}, {"valid_time": 90, "latitude": 1}])
def test_uneven_unsorted_times_with_ties_and_nan(either_way, chunks):
    data = ((era5(hours([*range(0, 300, 3), *range(300, 400)])) - 1e5) / 90).round(1)
    data[::3, 0, 0], data[:, 1, 1], data[:9, 1, 2] = np.nan, np.nan, np.inf
    weights = [3] * 100 + [2] + [1] * 99
    expected = [np.apply_along_axis(by_definition, 0, data.values, weights, p) for p in PERCENTS]
    data = data[np.random.default_rng(2).permutation(200)]
    found = gp.exceeded(data.chunk(chunks) if chunks else data, PERCENTS)
    assert found.dims == ("exceedance", "latitude", "longitude")
    assert bool(found.chunks) == bool(chunks)
    np.testing.assert_array_equal(found, expected)


def test_a_whole_number_of_samples_is_not_lost_to_rounding(either_way):
    ramp = series(np.arange(1, 1001), YEAR[:1000])
    percents = np.arange(1, 40) / 10
    assert gp.exceeded(ramp, percents).values.tolist() == list(range(999, 960, -1))
    assert gp.exceeded(ramp, 0.7, better="higher") == 8


@pytest.mark.parametrize("stray", [[], [400], [300, 500, 700]])
def test_a_gap_gives_no_weight_to_its_neighbours(either_way, stray):
    offsets = [*range(37), *stray, *range(900, 963 - len(stray))]
    ramp = series(np.arange(100), hours(offsets))
    assert gp.exceeded(ramp, range(1, 100)).values.tolist() == list(range(98, -1, -1))


@pytest.mark.parametrize("kind", ["standard", "360_day", "noleap"])
def test_months_are_pooled_over_years(either_way, kind):
    times = xr.date_range("1969-01-01", periods=730, calendar=kind, use_cftime=kind != "standard")
    data = series(np.random.default_rng(3).normal(size=730), times)[times.month != 2]
    with pytest.warns(gp.ValidityWarning, match="no time in February"):
        found = gp.exceeded(data.chunk(time=100), 13, by="month")
    assert found["month"].values.tolist() == list(range(1, 13))
    expected = data.groupby("time.month").quantile(0.87, method="inverted_cdf")
    np.testing.assert_array_equal(found, expected.reindex(month=range(1, 13)))


@pytest.mark.parametrize("name", ["time", "XTIME"])
def test_times_that_are_lazy_and_no_index(name):
    times = xr.Coordinates({name: xr.Variable("time", da.from_array(YEAR.values, 999))}, {})
    assert gp.exceeded(xr.DataArray(np.arange(8760), times, "time"), 10) == 8759 - 876


def test_a_large_record_waits_on_disk_and_is_cleared_away(tmp_path, monkeypatch):
    monkeypatch.setattr(ranking, "SORTED_AT_ONCE", 2**17)
    values = da.random.default_rng(0).random((2000, 4000), chunks=(20, -1))
    both = xr.Dataset({"a": (("time", "x"), values), "b": (("time", "x"), -values)})
    with dask.config.set(temporary_directory=str(tmp_path), num_workers=2):
        found = gp.exceeded(both.assign_coords(time=YEAR[:2000]), 1)
        tracemalloc.start()
        found = found.compute()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < both.nbytes / 8
    assert not list(tmp_path.iterdir())
    np.testing.assert_array_equal(found["a"], np.sort(values.compute(), axis=0)[-21])


def test_parked_values_travel_and_a_bad_folder_is_named(tmp_path):
    copy = pickle.loads(pickle.dumps(columns.Parked(np.eye(3))))
    assert copy[1:2].tolist() == [[0, 1, 0]]
    with (
        dask.config.set(temporary_directory=str(tmp_path / "absent")),
        pytest.raises(gp.OutputError, match="absent"),
    ):
        columns.Parked(np.eye(3))


def test_warnings_about_the_record():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        gp.exceeded(era5(), [0.1, 1, 10])
    with pytest.warns(gp.ValidityWarning, match="10,000 samples: it has only 8,760"):
        gp.exceeded(era5(), 0.01)
    with pytest.warns(gp.ValidityWarning, match="a month has only 672"):
        gp.exceeded(era5(), 0.1, by="month")
    with pytest.warns(gp.ValidityWarning, match="covers 3 days"):
        assert "3 days" in gp.exceeded(era5(YEAR[:72]), 10).attrs["validity_warning"]
    with pytest.warns(gp.ValidityWarning, match="without a time are left out: 1 of 4"):
        assert gp.exceeded(series([9, 1, 2, 3], pd.to_datetime([None, *YEAR[:3]])), 1) == 3


def test_bounds_flags_and_variables_without_time():
    margin = series([0.1, 3, 500, 500], YEAR[:4], units="dB")
    hourly = gp.availability(
        gp.sites(50, 0), frequency=20, elevation=30, antenna_diameter=1, margin=margin
    ).assign(mast=("site", [12.0]))
    with pytest.warns(gp.ValidityWarning, match="Left out, .*: availability_flag"):
        found = gp.exceeded(hourly, [10, 60])
    assert list(found) == ["availability", "outage", "outage_minutes", "mast"]
    assert found["availability"].attrs["best_bound"] == 99.999
    np.testing.assert_allclose(found["availability"].squeeze(), [0, 99.999])
    np.testing.assert_allclose(found["outage"].squeeze(), [100, 0.001])
    assert found["mast"].identical(hourly["mast"])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (era5(), {"exceedance": 99.9}, "write exceedance = 0.1"),
        (era5(), {"exceedance": 0}, "above 0"),
        (era5(), {"exceedance": []}, "list of up to"),
        (era5(), {"exceedance": [1, np.nan]}, "must be a number"),
        (era5(), {"by": "week"}, "by is 'week'"),
        (era5(), {"better": "up"}, "better is"),
        (era5()[0], {}, "no dimension of dates"),
        (era5()[:1], {}, "at least two"),
        (era5()[[0, 1, 1]], {}, "2023-01-01 01:00 more than once"),
        (era5().expand_dims(exceedance=[1]), {}, "exceedance of its own"),
        (era5().assign_attrs(parameters="exceedance = 1 %"), {}, "exceedance of its own"),
        (era5().expand_dims(month=[1]), {"by": "month"}, "'month' already"),
        (era5().expand_dims(start=YEAR[:2]), {}, "several axes"),
        (era5().assign_attrs(flag_meanings="a b"), {}, "flags aside"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(gp.InputError, match=message):
        gp.exceeded(data, **{"exceedance": 1} | options)


@pytest.fixture
def hourly(here):
    era5(YEAR[::24]).to_netcdf("era5.nc")
    grid = gp.grid(bbox=(0, 50, 4, 52), spacing=1)
    return gp.tropospheric_delay(grid, pressure={"file": "era5.nc", "variable": "sp"})


def delay_in(path):
    with gp.open_result(path) as stored:
        return stored["tropospheric_delay"].load()


def test_every_output_and_a_rerun(hourly):
    found = gp.exceeded(hourly["tropospheric_delay"], 10, by="month")
    assert found.attrs["units"] == "m"
    assert "exceedance = 10 %" in found.attrs["parameters"]
    assert "exceedance" not in hourly["tropospheric_delay"].attrs["parameters"]
    for suffix in ("nc", "tif", "csv"):
        gp.write(found, f"delay.{suffix}")
    gp.write(found, "delay.png", select={"month": 7}, dpi=50)
    [again] = gp.run_recipe("delay.nc", "again")
    np.testing.assert_allclose(delay_in(again), found, 1e-6)
    with pytest.raises(gp.InputError, match=r"era5\.nc"):
        gp.write(found, "era5.nc")


def test_a_stored_record_and_part_of_one(hourly):
    with gp.open_result(gp.write(hourly, "hourly.nc")) as stored:
        gp.write(gp.exceeded(stored, [1, 10]), "whole.nc")
    [again] = gp.run_recipe("whole.nc", "again")
    np.testing.assert_allclose(delay_in(again), delay_in("whole.nc"), 1e-6)
    gp.write(gp.exceeded(hourly.isel(valid_time=slice(90)), 10), "part.nc")
    with pytest.raises(gp.InputError, match="made from 90 times"):
        gp.run_recipe("part.nc", "again")


def test_the_command_and_its_recipe(hourly, capsys):
    words = "compute tropospheric_delay --bbox 0,50,4,52 --spacing 1 --pressure era5.nc:sp"
    assert not main([*words.split(), "--exceeded", "1", "10", "-o", "delay.nc"])
    expected = np.quantile(hourly["tropospheric_delay"], [0.99, 0.9], 0, method="inverted_cdf")
    for path in ("delay.nc", *gp.run_recipe("delay.nc", "again")):
        np.testing.assert_allclose(delay_in(path), expected, 1e-6)
    assert main([*words.split(), "--by", "month"]) == 2
    assert "--by needs --exceeded" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("table", "message"),
    [("1", "must be a table"), ("{ exceedence = 1 }", "Did you mean 'exceedance'")],
)
def test_a_bad_table(here, table, message):
    with open("recipe.toml", "w") as file:  # noqa: PTH123
        file.write(
            "[where]\nlat = 50\nlon = 0\n[[compute]]\n"
            f'method = "rain_height"\nexceeded = {table}\n[[output]]\npath = "a.nc"'
        )
    with pytest.raises(gp.InputError, match=message):
        gp.run_recipe("recipe.toml")
