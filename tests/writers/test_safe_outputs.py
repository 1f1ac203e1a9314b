"""Outputs are never mixed up or left out, and ordinary names are simply written."""

import csv
import json
import os
import shutil
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import rasterio
import xarray as xr

import geoprop as gp
from geoprop.writers import zarr_store
from tests.conftest import ROOT, SAMPLES, total
from tests.processes import forked, python

GRID = gp.grid((0, 0, 40, 20), 1, chunks=10)
SUFFIXES = [".nc", ".zarr", ".tif", ".csv", ".xlsx", ".geojson", ".gpkg", ".kmz", ".svg"]


def with_hook(result, hook):
    def run(block, block_id):
        hook(block_id)
        return block

    values = result.total_attenuation
    return values.copy(data=values.data.map_blocks(run, meta=values.data._meta))


def test_a_second_run_to_one_store_is_refused(tmp_path):
    path, started, go = tmp_path / "a.zarr", threading.Event(), threading.Event()
    HOOKS["hold"] = lambda _: started.set() or go.wait(30)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(gp.write, with_hook(total(GRID), hold), path)
        assert started.wait(30)
        try:
            for resume in (False, True):
                with pytest.raises(gp.OutputError, match="Another run is writing"):
                    gp.write(total(GRID, frequency=30), path, resume=resume)
        finally:
            go.set()
        first.result()
    np.testing.assert_allclose(
        gp.open_result(path).total_attenuation, total(GRID).total_attenuation, rtol=1e-6
    )
    assert list(tmp_path.iterdir()) == [path]


HOOKS = {}


def hold(block_id):
    """By name, since dask pickles a task's function to name it."""
    HOOKS["hold"](block_id)


def test_a_store_is_verified_before_it_is_renamed(tmp_path, monkeypatch):
    path, store = tmp_path / "a.zarr", zarr_store.store_block

    def store_and_damage(run, name, values, block_info):
        done = store(run, name, values, block_info)
        if name == "scintillation" and block_info[0]["chunk-location"] == (1, 2):
            (run / "unfinished" / name / "1.2").write_bytes(b"cut off")
        return done

    monkeypatch.setattr(zarr_store, "store_block", store_and_damage)
    with pytest.raises(gp.OutputError, match="1 of the new chunks"):
        gp.write(total(GRID), path)
    assert not path.exists()
    monkeypatch.undo()
    gp.write(total(GRID), path, resume=True)
    np.testing.assert_allclose(
        gp.open_result(path).scintillation, total(GRID).scintillation, rtol=1e-6
    )


def test_a_run_on_a_large_file_resumes_on_another_machine(tmp_path):
    """The input is read lazily and checked in each task, and the first run is killed."""
    xr.load_dataset(SAMPLES / "era5-surface.nc").to_netcdf(tmp_path / "era5.nc")
    job = """
import os, sys, dask.system
dask.system.CPU_COUNT = {cores}
import geoprop as gp
from geoprop.parameters import kinds as parameters
from geoprop.writers import zarr_store
parameters.SMALL_FIELD = 10
store, stored = zarr_store.store_block, []
def counted(*arguments, block_info):
    if len(stored) == {last}:
        os.kill(os.getpid(), 9)
    stored.append(1)
    return store(*arguments, block_info=block_info)
zarr_store.store_block = counted
result = gp.wet_refractivity(
    gp.grid(region="France", bbox=(-4, 42, 8, 51), spacing=0.02), relative_humidity=50,
    temperature=gp.open_field("era5.nc", "t2m").isel(valid_time={hour}, drop=True),
)
gp.write(result, "a.zarr", resume=True)
print(len(stored), result.wet_refractivity.data.npartitions)
"""
    assert python(job.format(cores=2, last=3, hour=5), cwd=tmp_path).returncode == -9
    assert "cannot be resumed" in python(job.format(cores=2, last=-1, hour=6), cwd=tmp_path).stderr
    resumed = python(job.format(cores=1, last=-1, hour=5), cwd=tmp_path)
    stored, chunks = map(int, resumed.stdout.split() or pytest.fail(resumed.stderr))
    assert 0 < stored < chunks


@pytest.mark.floors
def test_netcdf_from_threads_and_from_a_forked_pool(tmp_path):
    done = forked(
        """
import multiprocessing, geoprop as gp
from concurrent.futures import ThreadPoolExecutor
def job(n):
    path = gp.write(gp.rain_rate(gp.grid((0, 40, 3, 43), 1), exceedance=0.01 + n / 100), f"{n}.nc")
    with gp.open_result(path) as stored, gp.open_climate("rain_height") as heights:
        return float(stored.rain_rate[0, 0] + 0 * heights.rain_height[0, 0])
first = list(ThreadPoolExecutor(6).map(job, range(90)))
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(job, range(4)).get(30) == first[:4]
assert first == sorted(set(first), reverse=True)
""",
        cwd=tmp_path,
    )
    assert done.returncode == 0, done.stderr


RECIPE = """
[where]
sites = "sites.csv"
[[compute]]
method = "rain_height"
[[output]]
path = "a.nc"
"""


@pytest.mark.parametrize("by_recipe", [True, False])
def test_a_rerun_reads_its_own_projects_inputs_and_notices_changes(tmp_path, by_recipe):
    original, copy = tmp_path / "original", tmp_path / "copy"
    original.mkdir()
    if by_recipe:
        (original / "sites.csv").write_text("lat,lon\n1,2\n")
        (original / "study.toml").write_text(RECIPE)
        gp.run_recipe(original / "study.toml", original / "out")
    else:
        gp.write(gp.rain_height(gp.grid(spacing=30)).rain_height, original / "h.tif")
        gp.write(total(gp.sites(1, 2), rain_height=original / "h.tif"), original / "out" / "a.nc")
    before = gp.open_result(original / "out" / "a.nc").to_array().values
    shutil.copytree(original, copy, copy_function=shutil.copyfile)
    (original / "sites.csv").write_text("lat,lon\n50,4\n")
    gp.write(gp.rain_height(gp.grid(spacing=30)).rain_height / 2, original / "h.tif")

    [again] = gp.run_recipe(copy / "out" / "a.nc", copy / "again")
    [once_more] = gp.run_recipe(again, tmp_path / "more")
    np.testing.assert_array_equal(gp.open_result(once_more).to_array(), before)
    with pytest.warns(gp.ValidityWarning, match=r"original/\w+\.\w+ has changed since"):
        [changed] = gp.run_recipe(original / "out" / "a.nc", tmp_path / "changed")
    assert gp.open_result(changed).to_array().values[0] != before[0]


def test_a_rerun_keeps_an_edited_mask(tmp_path):
    kenya = gp.grid(region="Kenya", spacing=0.5)
    for edited in (
        kenya.assign(in_region=kenya.in_region & (kenya.lat > 0)),
        kenya.drop_vars("in_region"),
    ):
        path = gp.write(gp.rain_height(edited), tmp_path / "a.nc")
        xr.testing.assert_equal(
            gp.open_result(gp.run_recipe(path, tmp_path / "b")[0]), gp.open_result(path)
        )


def test_a_closed_pipe_loses_no_output(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    words = "compute rain_attenuation --at 1,2 --frequency 70 --elevation 30 --exceedance 1"
    words += " -o a.csv -o b.nc"
    command = [sys.executable, "-m", "geoprop", *words.split()]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    assert (
        subprocess.call(command, stdout=writer, stderr=writer, cwd=tmp_path, env=environment) == 0
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "b.nc"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_map_with_no_value_is_remarked_on(suffix, tmp_path):
    hidden = total(gp.grid((0, 0, 4, 4), 1), elevation=None, satellite_longitude=-120)
    for result in (hidden, hidden.compute()):
        with pytest.warns(gp.ValidityWarning, match="no value.*elevation is below 5"):
            assert gp.write(result, tmp_path / f"a{suffix}").exists()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_ordinary_names_are_written(suffix, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    result = gp.rain_height(gp.grid((0, 0, 4, 4), 1)).compute()
    for name in ("(draft) a", "gpkg_a", "Urgent!/a::b/zip:c #1?%20", "Köln's 'map'", "n" * 245):
        path = gp.write(result, f"~/{name}{suffix}")
        assert path == tmp_path / f"{name}{suffix}"
        if suffix in (".nc", ".zarr", ".tif"):
            assert gp.open_field(f"~/{name}{suffix}").count() == 16
        elif suffix in (".gpkg", ".geojson"):
            assert gp.grid(region=path, spacing=1).in_region.sum() == 16


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".csv", ".xlsx", ".nc", ".zarr"])
def test_columns_of_any_name_are_written(suffix, tmp_path):
    names = ["geom", "Code", "code", "LAT2", "feature_id", "fid", "geometry", "crs", "NAME2"]
    sites = gp.sites(1, 2, **{name: [f"of {name}"] for name in names})
    path = gp.write(gp.rain_height(sites), tmp_path / f"a{suffix}")
    stored = gp.open_result(path) if suffix in (".nc", ".zarr") else gp.read_sites(path)
    assert {f"of {name}" for name in names} <= {
        str(v.values.flat[0]) for v in stored.variables.values()
    }


@pytest.mark.parametrize("suffix", [".csv", ".zarr"])
def test_permissions_are_kept_and_honoured(suffix, tmp_path, london):
    path = gp.write(total(london), tmp_path / f"a{suffix}")
    path.chmod(0o700)
    assert gp.write(total(london), path).stat().st_mode & 0o777 == 0o700
    path.chmod(0o500)
    with pytest.raises(gp.InputError, match="read-only"):
        gp.write(total(london), path)
    path.chmod(0o700)


def test_a_folder_without_permission_gives_a_message(command, monkeypatch):
    """Root has every permission, so the refusal is the system call's, made to order."""
    real = os.stat

    def stat(path, **options):
        if "closed/" in str(path):
            raise PermissionError(13, "Permission denied", str(path))
        return real(path, **options)

    monkeypatch.setattr(os, "stat", stat)
    for line in (
        "compute rain_rate --at 1,2 -o closed/a/b.nc",
        "run closed/a.toml",
        "compute rain_rate --sites closed/a.csv",
    ):
        assert "Permission denied" in command(line, status=2)


def test_control_characters_break_nothing(tmp_path):
    sites = gp.sites(
        [1, 2], [3, 4], ["a\x00b\x1a\rc\x1b[2J", "d\te"], **{"no\x02te": ["\x0b", "\ufffe"]}
    )
    result = total(sites, frequency=[20, 30])
    with gp.write(result, tmp_path / "a.csv").open(newline="") as file:
        assert [row[0] for row in csv.reader(file)][::2] == ["name", "a b  c [2J", "d\te"]
    ElementTree.parse(gp.write(result, tmp_path / "a.svg", title="x\x01"))
    ElementTree.parse(gp.write(result, tmp_path / "map.svg", select={"frequency": 20}))
    with zipfile.ZipFile(gp.write(result, tmp_path / "a.kmz")) as archive:
        ElementTree.fromstring(archive.read("doc.kml"))
    assert len(pyogrio.raw.read(gp.write(result, tmp_path / "a.gpkg"), layer=0)[2]) == 4
    assert openpyxl.load_workbook(gp.write(result, tmp_path / "a.xlsx")).active.max_row == 5


@pytest.mark.parametrize("lon", [[0, 2, 4, 6, 356, 358], [176, 178, -180, -178], [358, 356, 2, 0]])
def test_longitudes_that_wrap_are_placed_by_gdal_and_given_back(lon, tmp_path):
    result = gp.rain_rate_001(
        xr.Dataset(coords={"lat": [44.0, 46, 48], "lon": np.array(lon, "f4")})
    )
    path = gp.write(result, tmp_path / "a.nc")
    with rasterio.open(f"netcdf:{path}:rain_rate_001") as file:
        places = [((x - file.bounds.left) % 360 + file.bounds.left, 46) for x in lon]
        assert np.ravel(list(file.sample(places))) == pytest.approx(result.rain_rate_001[1].values)
    for stored in (path, *gp.run_recipe(path, tmp_path / "again")):
        assert gp.open_result(stored).lon.values.tolist() == lon
        np.testing.assert_allclose(
            gp.open_result(stored).rain_rate_001, result.rain_rate_001, rtol=1e-6
        )


def test_time_first(command):
    line = "compute tropospheric_delay --bbox 0,40,4,44 --spacing 1 --elevation 10 90"
    line += " --time 2025-01-01..2025-01-03"
    command(f"{line} -o usual.nc")
    command(f"{line} -o a.nc -o a.zarr -o a.csv --time-first")
    usual = gp.open_result("usual.nc").wet_delay
    assert usual.dims == ("elevation", "time", "lat", "lon")
    delay = gp.tropospheric_delay(
        gp.grid((0, 40, 4, 44), 1), elevation=[10, 90], time=usual.time.values
    )
    gp.write(delay, "b.nc", time_first=True)
    for path in ("a.nc", "a.zarr", "b.nc", *gp.run_recipe("b.nc")):
        xr.testing.assert_equal(gp.open_result(path).wet_delay, usual.transpose("time", ...))


@pytest.mark.floors
def test_a_workbook(tmp_path):
    sites = gp.sites(
        [51.5, 41.9], [-0.14, 12.49], ["=1+1", "007"], time=pd.date_range("2025", periods=2)
    )
    result = total(sites, elevation=[3, 30])
    book = openpyxl.load_workbook(path := gp.write(result, tmp_path / "a.xlsx"))
    headings, first, second, third, _ = book["Results"].iter_rows()
    row = {heading.value: cell for heading, cell in zip(headings, second, strict=True)}
    assert row["total_attenuation (dB)"].value == pytest.approx(
        float(result.total_attenuation[1, 0])
    )
    assert (row["lat (degree)"].value, row["time (UTC)"].value) == (51.5, pd.Timestamp("2025"))
    assert [(one[0].value, one[0].data_type) for one in (first, third)] == [
        ("=1+1", "s"),
        ("007", "s"),
    ]
    assert first[-1].value is None
    assert "P.618" in dict(book["About"].values)["references"]
    assert gp.read_sites(path).elevation.values.tolist() == [3, 30, 3, 30]
    with pytest.raises(gp.InputError, match="a sheet holds"):
        gp.write(total(gp.grid(spacing=0.1)), path)


COMPUTE = "compute rain_attenuation --frequency 20 --elevation 30"


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (f"{COMPUTE} --at 1,2 --availability 99.9", "--exceedance 0.1"),
        (
            f"{COMPUTE} --at 1,2 --exceedance 1 --frequency 30:10:1".replace("--frequency 20 ", ""),
            "10:30:1 or 30:10:-1",
        ),
        ("compute rain_rate --region Kenya United Kingdom", '--region "United Kingdom"'),
        ("compute rain_rate --at 1,2 -o a.nc b.csv", "-o a.nc -o b.csv"),
        ("compute rain_rate --sites my sites.csv", '--sites "my sites.csv"'),
        ("plot a.nc -o a.png --titel x", "--title"),
        ("compute tropospheric_delay --at 1,2 --time 2025-01-01..2025-12-01..1M", "1MS"),
        ("compute rain_rate --at 1,2 --column Height", "Height=station_height:m"),
    ],
)
def test_the_command_says_what_to_type(command, line, advice):
    assert advice in command(line, status=2)


@pytest.mark.parametrize("path", [r"C:\Users\sites.csv", r"C:\data\sites.csv", r"C:\temp\new.csv"])
def test_a_windows_path_in_a_recipe(command, here, path):
    (here / "a.toml").write_text(RECIPE.replace("sites.csv", path))
    assert "forward slashes" in command("run a.toml", status=2)


def test_the_command_alone_lists_its_commands(command):
    assert {"run", "compute", "methods", "recipes", "plot"} <= set(command([]).split())


def test_longitudes_that_another_tool_has_reordered_stay_as_they_are(tmp_path):
    rain = gp.rain_rate(xr.Dataset(coords={"lat": [8.0, 6], "lon": [0, 2, 356, 358]})).rain_rate
    with xr.open_dataset(gp.write(rain, tmp_path / "a.nc")) as stored:
        stored.isel(lon=slice(None, None, -1)).to_netcdf(tmp_path / "b.nc")
    again = gp.open_result(tmp_path / "b.nc").rain_rate
    np.testing.assert_allclose(again, rain.sel(lon=again.lon % 360), 1e-6)


@pytest.mark.parametrize("suffix", [".csv", ".kmz", ".xlsx", ".geojson", ".gpkg"])
def test_serial_numbers_keep_every_digit(suffix, tmp_path):
    (tmp_path / "s.csv").write_text("lat,lon,IMEI\n51,0,300234063904191\n0,36,300234063904192\n")
    path = gp.write(gp.rain_height(gp.read_sites(tmp_path / "s.csv")), tmp_path / f"a{suffix}")
    assert gp.read_sites(path).IMEI.values.tolist() == [300234063904191, 300234063904192]


def test_a_rerun_says_when_it_keeps_the_stored_sites(here):
    (here / "s.csv").write_text("lat,lon\n51,0\n")
    gp.write(gp.rain_height(gp.read_sites("s.csv")), "a.nc")
    (here / "s.csv").write_text("lat,lon\n5,100\n")
    with pytest.warns(gp.ValidityWarning, match="has changed.*takes the places in the result"):
        gp.run_recipe("a.nc", "again")


def test_a_rerun_covers_the_whole_of_an_edited_region(here):
    def region(east):
        ring = [[0, 0], [east, 0], [east, 4], [0, 4], [0, 0]]
        (here / "b.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))

    region(4)
    gp.write(gp.rain_height(gp.grid(region="b.geojson", spacing=1)), "a.nc")
    region(8)
    with pytest.warns(gp.ValidityWarning, match=r"was made from it\.$"):
        [path] = gp.run_recipe("a.nc", "again")
    assert gp.open_result(path).rain_height.shape == (4, 8)


@pytest.mark.parametrize("suffix", [".csv", ".zarr"])
def test_a_link_is_written_through(suffix, tmp_path, london):
    real, link = tmp_path / f"real{suffix}", tmp_path / f"link{suffix}"
    link.symlink_to(gp.write(gp.rain_height(london), real))
    gp.write(gp.station_height(london), link)
    assert link.is_symlink()
    assert "station_height" in (gp.read_sites if suffix == ".csv" else gp.open_result)(real)


def test_the_parts_of_a_store_keep_their_permissions(tmp_path, london):
    path = gp.write(gp.rain_height(london), tmp_path / "a.zarr")
    (path / ".zgroup").chmod(0o660)
    gp.write(gp.rain_height(london), path)
    assert (path / "rain_height" / "0").stat().st_mode & 0o777 == 0o660
    (path / ".zgroup").chmod(0o440)
    with pytest.raises(gp.InputError, match="read-only"):
        gp.write(gp.rain_height(london), path)


def test_an_open_store_never_shows_another_runs_values(tmp_path, london):
    earlier = gp.open_result(gp.write(total(london), tmp_path / "a.zarr"))
    gp.write(total(london, frequency=30), tmp_path / "a.zarr")
    with pytest.raises(gp.InputError, match="replaced since it was opened"):
        earlier.load()
