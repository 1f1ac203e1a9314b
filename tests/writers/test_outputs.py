"""NetCDF, Zarr, CSV and KMZ, and the promise that nothing is lost."""

import csv
import sys
import zipfile
from xml.etree import ElementTree

import dask
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from matplotlib import image

import geoprop as gp
from geoprop.writers.formats import FORMATS
from tests.conftest import LINK, ROOT, SAMPLES, total
from tests.processes import forked

SUFFIXES = sorted(set(FORMATS) - {".tiff"})
COARSE = (-10, 35, 30, 60)


def snapshot(path):
    return {
        str(p): p.read_bytes()
        for p in (path.rglob("*") if path.is_dir() else [path])
        if p.is_file()
    }


def visible(folder):
    """The outputs in a folder, without a GeoTIFF's style."""
    return sorted(p.name for p in folder.iterdir() if p.name[0] != "." and p.suffix != ".qml")


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
@pytest.mark.floors
def test_round_trip(suffix, tmp_path):
    result = gp.availability(
        gp.grid(spacing=5, chunks=20),
        margin=[3, 10],
        frequency=20,
        satellite_longitude=9,
        antenna_diameter=1,
    )
    stored = gp.open_result(gp.write(result, tmp_path / f"new/folder/map{suffix}"))
    np.testing.assert_array_equal(stored.availability, result.availability)
    np.testing.assert_array_equal(stored.outage, result.outage.astype(np.float32))
    np.testing.assert_array_equal(stored.availability_flag, result.availability_flag)
    assert list(stored) == list(result)
    assert stored.margin.attrs["units"] == "dB"
    assert stored.attrs["edition"] == "2019"
    assert "frequency = 20 GHz" in stored.attrs["parameters"]
    assert 'method = "availability"' in stored.attrs["recipe"]
    assert "geoprop" in stored.attrs["history"]
    assert [path.name for path in (tmp_path / "new/folder").iterdir()] == [f"map{suffix}"]


def test_netcdf_is_compressed_and_tied_to_the_earth(europe, tmp_path):
    with netCDF4.Dataset(gp.write(total(europe), tmp_path / "map.nc")) as file:
        variable = file["total_attenuation"]
        assert file.data_model == "NETCDF4"
        assert variable.dtype == np.float32
        assert variable.filters()["zlib"]
        assert file[variable.grid_mapping].grid_mapping_name == "latitude_longitude"
        assert variable.long_name == "total attenuation (dB)"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "make",
    [
        lambda: total(gp.grid(COARSE, 5), frequency=[20, 30]),
        lambda: gp.tropospheric_delay(gp.grid(COARSE, 5), time=pd.date_range("2025", periods=3)),
        lambda: gp.availability(
            gp.grid(COARSE, 5), margin=5, frequency=20, satellite_longitude=9, model="rain"
        ),
        lambda: gp.gas_specific_attenuation(gp.grid(COARSE, 5), frequency=20),
        lambda: total(gp.sites([1, 2], [3, 4], ["a", "b"], **{"Owner / payer": ["x", "y"]})),
        lambda: gp.tropospheric_delay(
            gp.sites([1, 2], [3, 4]), time=pd.date_range("2025", periods=3)
        ),
    ],
)
def test_netcdf_passes_the_cf_checker(make, tmp_path):
    path, report = gp.write(make(), tmp_path / "result.nc"), tmp_path / "report.txt"
    CheckSuite.load_all_available_checkers()
    passed, crashed = ComplianceChecker.run_checker(
        str(path), ["cf:1.11"], 0, "lenient", output_filename=str(report)
    )
    assert passed, report.read_text()
    assert not crashed


def test_writing_streams(tmp_path, monkeypatch):
    sizes, compute = [], dask.array.Array.__array__
    monkeypatch.setattr(
        dask.array.Array,
        "__array__",
        lambda a, *x, **k: sizes.append(a.size) or compute(a, *x, **k),
    )
    result = total(gp.grid(spacing=2, chunks=30))
    for suffix in (".nc", ".zarr", ".tif"):
        gp.write(result, tmp_path / f"map{suffix}")
    assert max(sizes, default=0) <= 900


@pytest.mark.floors
def test_csv_of_sites(tmp_path):
    sites = gp.sites([51.5, 41.9], [-0.14, 12.49], ["=1+1", "Rome, Italy"], note=["@home", "São"])
    result = total(sites, frequency=[20, 30])
    with gp.write(result, tmp_path / "sites.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [(row["name"], row["lon"], row["frequency"], row["note"]) for row in rows[1:3]] == [
        ("'=1+1", "-0.14", "30", "'@home"),
        ("Rome, Italy", "12.49", "20", "São"),
    ]
    assert [float(row["total_attenuation"]) for row in rows] == pytest.approx(
        result.total_attenuation.T.values.ravel(), rel=1e-10
    )
    assert gp.read_sites(tmp_path / "sites.csv").name.values[0] == "=1+1"


def test_csv_of_a_grid(tmp_path):
    result = total(gp.grid(COARSE, 2.5, chunks=3), frequency=[20, 30])
    rows = pd.read_csv(gp.write(result, tmp_path / "grid.csv")).set_index(
        ["frequency", "lat", "lon"]
    )
    np.testing.assert_allclose(
        rows.to_xarray().total_attenuation, result.total_attenuation, rtol=1e-10
    )


def test_kmz_overlay_is_north_up(tmp_path):
    grid = gp.grid((170, -20, -170, 0), 1)
    with zipfile.ZipFile(
        gp.write((grid.lat + 0 * grid.lon).where(grid.lon < 185), tmp_path / "map.kmz")
    ) as archive:
        assert archive.namelist()[0] == "doc.kml"
        document = ElementTree.fromstring(archive.read("doc.kml"))
        picture = image.imread(archive.open(document.find(".//{*}GroundOverlay//{*}href").text))
    assert [float(side.text) for side in document.find(".//{*}LatLonBox")] == [0, -20, 190, 170]
    assert picture[0, 0, :3].sum() > picture[-1, 0, :3].sum()
    assert (picture[0, 0, 3], picture[0, -1, 3]) == (1, 0)


def test_kmz_of_sites(tmp_path):
    with zipfile.ZipFile(
        gp.write(total(gp.sites(1, 350, "A & <B>")), tmp_path / "sites.kmz")
    ) as archive:
        mark = ElementTree.fromstring(archive.read("doc.kml")).find(".//{*}Placemark")
    assert (mark.find("{*}name").text, mark.find(".//{*}coordinates").text) == (
        "A & <B>",
        "-10.0,1.0",
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_interrupted_write_leaves_the_earlier_output(suffix, tmp_path):
    result = total(gp.grid(COARSE, 1, chunks=10)).total_attenuation
    path = gp.write(result, tmp_path / f"map{suffix}")
    before = snapshot(path)

    def interrupt(block):
        if block.size and block.lat[0] > 50:
            raise KeyboardInterrupt
        return block

    with pytest.raises(KeyboardInterrupt):
        gp.write(xr.map_blocks(interrupt, result, template=result), path)
    assert snapshot(path) == before
    assert visible(tmp_path) == [path.name]


def test_a_full_disk_leaves_the_earlier_outputs(tmp_path):
    for suffix in SUFFIXES:
        gp.write(total(gp.grid(COARSE, 5)), tmp_path / f"map{suffix}")
    before = {suffix: snapshot(tmp_path / f"map{suffix}") for suffix in SUFFIXES}
    done = forked(
        f"""
import resource, signal, geoprop as gp
result = gp.total_attenuation(gp.grid(spacing=2), **{LINK}).compute()
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))
for suffix in {SUFFIXES}:
    try:
        gp.write(result, "map" + suffix)
    except gp.OutputError:
        print(suffix)
""",
        cwd=tmp_path,
    )
    assert done.stdout.split() == SUFFIXES, done.stderr
    assert {suffix: snapshot(tmp_path / f"map{suffix}") for suffix in SUFFIXES} == before
    assert len(visible(tmp_path)) == len(SUFFIXES)


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".tif", ".csv"])
def test_a_killed_run_leaves_nothing_that_looks_finished(suffix, tmp_path):
    path = gp.write(total(gp.grid(COARSE, 5)), tmp_path / f"map{suffix}")
    before = snapshot(path)
    killed = forked(
        f"""
import os, geoprop as gp
result = gp.total_attenuation(gp.grid(spacing=2, chunks=30), **{LINK}).total_attenuation
def die(block, block_id):
    return os.kill(os.getpid(), 9) if block_id == (2, 3) else block
gp.write(result.copy(data=result.data.map_blocks(die, meta=result.data._meta)), {str(path)!r})
"""
    )
    assert killed.returncode == -9, killed.stderr
    assert snapshot(path) == before
    assert visible(tmp_path) == [path.name]
    assert list(tmp_path.rglob(f"*{suffix}")) == [path]


def test_an_input_is_never_overwritten(tmp_path):
    source = tmp_path / "weather.nc"
    source.write_bytes((SAMPLES / "era5-surface.nc").read_bytes())
    (tmp_path / "link.nc").symlink_to(source)
    with xr.open_dataset(source) as weather:
        result = gp.wet_refractivity(temperature=weather.t2m, dew_point=weather.d2m)
        for data, name in (
            (result, "weather.nc"),
            (result.wet_refractivity, "link.nc"),
            (weather, "weather.nc"),
        ):
            with pytest.raises(gp.InputError, match="one of this run's inputs"):
                gp.write(data, tmp_path / name)


@pytest.mark.parametrize("name", ["photos.zarr", "photos.nc"])
def test_a_folder_is_never_overwritten(name, london, tmp_path):
    (tmp_path / name).mkdir()
    with pytest.raises(gp.InputError, match="is a folder"):
        gp.write(total(london), tmp_path / name)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("x.xls", {}, "must end in"),
        ("x.tif", {}, "grids only"),
        ("x.nc", {"levels": [1]}, "unknown key"),
        ("x.nc", {"variable": "total"}, "no variable"),
    ],
)
def test_impossible_outputs(london, tmp_path, name, options, message):
    with pytest.raises(gp.InputError, match=message):
        gp.write(total(london), tmp_path / name, **options)


def test_a_missing_extra_names_its_install_command(london, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "zarr", None)
    with pytest.raises(gp.MissingExtraError, match=r'pip install "\.\[zarr\]"'):
        gp.write(total(london), tmp_path / "x.zarr")


@pytest.mark.floors
def test_format_1_still_opens_and_reruns(tmp_path):
    """The samples are never made again. They hold ITU's example of the total for London."""
    folder = ROOT / "tests" / "formats"
    stored = gp.open_result(folder / "output-1.nc")
    assert stored.total_attenuation.sel(site="London").attrs["units"] == "dB"
    assert stored.total_attenuation.values == pytest.approx(1.212790721, rel=1e-5)
    for source in ("output-1.nc", "recipe-1.toml"):
        [path] = gp.run_recipe(folder / source, tmp_path / source)
        np.testing.assert_allclose(gp.open_result(path).to_array(), stored.to_array(), rtol=1e-6)


def test_a_later_format_is_refused(tmp_path):
    xr.Dataset(attrs={"geoprop_format": 2}).to_netcdf(tmp_path / "future.nc")
    with pytest.raises(gp.InputError, match="Upgrade"):
        gp.open_result(tmp_path / "future.nc")


def test_a_csv_is_what_pandas_would_write(tmp_path):
    names = ['a,"b"', "line\nbreak", "100%s", "nan"]
    places = gp.sites([0, 1.5, -2, 3], [0] * 4, names, count=[1, 2, 3, 4], ok=[True, False] * 2)
    values = xr.DataArray(
        [[1 / 3, np.nan, -0.0, 1e-20], [np.inf, 2, 1e15, 5]], dims=("time", "site")
    )
    data = places.assign(a=values, b=values.fillna(7)).assign_coords(
        time=pd.date_range("2025", periods=2)
    )
    table = data.drop_vars("site").to_dataframe(["site", "time"]).reset_index()
    expected = table[["name", "lat", "lon", "time", "count", "ok", "a", "b"]].to_csv(
        index=False, float_format="%.12g", date_format="%Y-%m-%dT%H:%M:%SZ", lineterminator="\n"
    )
    assert gp.write(data, tmp_path / "a.csv").read_text() == expected
