"""The table of passes: its times, its volumes, and what becomes of it in files and plots."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geoprop as gp
from geoprop.marks import marks_of
from geoprop.meaning import AT_LEAST, AT_MOST, Meaning
from geoprop.methods.links import schedule
from tests.conftest import SAMPLES

FLEET = SAMPLES / "fleet.csv"
LINK = {"frequency": 26, "eirp": 14, "symbol_rate": 200, "receiver_temperature": 150}
HOURS = {"start": "2026-07-01T00:20", "end": "2026-07-01T01:55"}
NAMES = ["Svalbard", "Kiruna", "Nowhere"]
SECOND = np.timedelta64(1, "s")


def stations():
    own = {"antenna_diameter": [2.4, 3.7, 1], "elevation_mask": [5, 8, 89]}
    return gp.sites([78.2, 67.9, 0], [15.4, 21.1, 0], NAMES, **own)


def contacts(where=None, **changes):
    own = {"tle": FLEET, "time": HOURS, **LINK} | changes
    return gp.passes(stations() if where is None else where, **own)


@pytest.fixture(scope="module")
def found():
    return contacts()


def orbit(path, **elements):
    pd.read_csv(SAMPLES / "low-orbit.csv").assign(**elements).to_csv(path, index=False)
    return path


def test_an_equatorial_pass_lasts_as_plane_geometry_says(tmp_path):
    tle = orbit(tmp_path / "a.csv", INCLINATION=0, ECCENTRICITY=0, MEAN_MOTION=5)
    day = {"start": "2026-07-01", "end": "2026-07-02"}
    own = gp.passes((0, 0), tle=tle, time=day, elevation_mask=10, station_height=0)
    own = own.isel(contact=own["cut"].values == 0)
    motion, mask = 5 * 2 * np.pi / 86400, np.radians(10)
    half = np.arccos(6378.137 / np.cbrt(398600.44 / motion**2) * np.cos(mask)) - mask
    assert own.sizes["contact"] >= 3
    np.testing.assert_allclose(own["duration"], 2 * half / (motion - 7.292115e-5), rtol=2e-3)
    np.testing.assert_allclose(own["highest_elevation"], 90, atol=0.05)
    np.testing.assert_allclose((own.culmination - own.rise) / SECOND, own.duration / 2, atol=1)


def test_volumes_are_sums_of_the_throughput_at_every_second(found):
    sites = stations()
    sky = gp.look_angles(sites, tle=FLEET, time=HOURS | {"step": "1s"}).compute()
    rate = gp.throughput(sites, elevation=sky["elevation"], range=sky["range"], **LINK)
    rate = rate["throughput"].where(sky["elevation"] >= sites["elevation_mask"], 0).compute() / 1000
    for name in NAMES[:2]:
        own = found["volume"].values[found["name"].values == name].sum()
        assert own == pytest.approx(rate.sel(site=name).sum().item(), rel=5e-3)
    network = found["network_volume"].sum().item()
    assert network == pytest.approx(rate.max("site").sum().item(), rel=5e-3)
    assert network < 0.9 * found["volume"].sum()


def test_twin_stations_share_one_volume():
    twins = contacts(gp.sites([78.2] * 2, [15.4] * 2), antenna_diameter=2.4)
    assert twins["network_volume"].sum() == pytest.approx(twins["volume"].sum().item() / 2)


def test_cut_contacts_are_marked(found):
    start, end = map(np.datetime64, HOURS.values())
    cut = (found.rise == start) + 2 * (found.set == end)
    assert set(cut.values) == {0, 1, 2}
    np.testing.assert_array_equal(found["cut"], cut)
    np.testing.assert_array_equal(marks_of(found["volume"]), AT_LEAST * (cut > 0))
    assert (np.diff(found.rise) >= np.timedelta64(0)).all()
    inside = contacts(time=[HOURS["start"], "2026-07-01T00:20:03"], satellite="* 1")
    assert inside["cut"].values.tolist() == inside["duration"].values.tolist() == [3, 3]


def test_the_form_of_a_call_changes_nothing(found, monkeypatch):
    own = found.isel(contact=found["name"].values == "Svalbard")
    place = contacts((78.2, 15.4), antenna_diameter=2.4, frequency=[20, 26])
    assert place["volume"].dims == ("frequency", "contact") and not place.chunks
    np.testing.assert_allclose(place["volume"].sel(frequency=26), own["volume"], rtol=1e-12)
    monkeypatch.setattr(schedule, "PIECES_AT_ONCE", 50)
    monkeypatch.setattr("geoprop.geometry.contacts.AT_ONCE", 1)
    lazy = xr.DataArray([14.0] * 3, dims="site").chunk(1)
    xr.testing.assert_allclose(contacts(eirp=lazy), found, rtol=1e-12)


def test_a_peak_splits_a_pass_at_its_own_station():
    azimuths = np.arange(360.0)
    walls = [0 * azimuths, 90.0 * (azimuths % 60 < 20)]
    horizon = xr.DataArray(walls, {"azimuth": azimuths}, ("site", "azimuth"))
    sites = gp.sites([78.2] * 2, [15.4] * 2, ["Free", "Walled"])
    own = {"tle": SAMPLES / "low-orbit.csv", "horizon": horizon}
    table = gp.passes(sites, time=["2026-07-01T00:10", "2026-07-01T00:30"], **own)
    seconds = {"start": "2026-07-01T00:10", "end": "2026-07-01T00:30", "step": "200ms"}
    sky = gp.look_angles(sites, time=seconds, **own).compute()
    seen = ((sky["clearance"] >= 0) & (sky["elevation"] >= 5)).sum(["time", "satellite"]) / 5
    np.testing.assert_allclose(table["duration"].groupby("name").sum(), seen, atol=1)
    assert list(table["name"].values).count("Free") == 1 < table.sizes["contact"] - 1


def test_a_recipe_takes_a_horizon_and_marks_unseen_ground(here):
    text = f"""format = 1
        [where]
        place = [46.8, 9]
        [[compute]]
        method = "horizon"
        terrain = '{SAMPLES / "valley-terrain.tif"}'
        search_radius = 12
        [[compute]]
        method = "passes"
        tle = '{FLEET}'
        time = {{ start = "2026-07-01", end = "2026-07-01T06:00" }}
        horizon = {{ from = "horizon" }}
        [[output]]
        path = "a.nc"
    """
    (here / "a.toml").write_text(text)
    with gp.open_result(*gp.run_recipe("a.toml")) as stored:
        assert (marks_of(stored["duration"]) & AT_MOST).any()
    (here / "a.toml").write_text(text.replace('{ from = "horizon" }', "3"))
    with pytest.raises(gp.InputError, match="serve as its inputs"):
        gp.run_recipe("a.toml")


def test_a_satellite_that_came_down_has_no_more_contacts(tmp_path):
    tle = orbit(tmp_path / "a.csv", MEAN_MOTION=16.3, BSTAR=0.003)
    with pytest.warns(gp.ValidityWarning, match="come down"):
        own = gp.passes((82, 0), tle=tle, time=["2026-07-01", "2026-07-08"])
    assert own.sizes["contact"] and np.isfinite(own.to_array()).all()
    assert own.set.max() < np.datetime64("2026-07-04")


def test_a_schedule_is_written_read_back_and_rerun(found, here):
    for path in ("a.nc", "a.zarr"):
        with gp.open_result(gp.write(found, path)) as stored:
            xr.testing.assert_allclose(stored.drop_vars("crs"), found, rtol=1e-6)
            assert Meaning.of(stored["volume"]) == Meaning.of(found["volume"])
    with gp.open_result(*gp.run_recipe("a.nc")) as again:
        xr.testing.assert_allclose(again.drop_vars("crs"), found, rtol=1e-6)
    table, sheet = pd.read_csv(gp.write(found, "a.csv")), pd.read_excel(gp.write(found, "a.xlsx"))
    assert list(table.satellite) == list(sheet.satellite) == list(found.satellite.values)
    np.testing.assert_array_equal(pd.to_datetime(table.rise).dt.tz_convert(None), found.rise)
    assert np.abs((sheet["set (UTC)"].to_numpy() - found.set.values) / SECOND).max() < 2e-3
    assert list(table.volume_bound == "at_least") == list(found["cut"].values > 0)
    summary = gp.summarize(found, variable="volume")
    assert summary["mean"].item() == pytest.approx(found["volume"].values.mean())
    assert summary["mean_bound"].item() == AT_LEAST


def test_a_timeline_has_a_row_for_each_station(found, here):
    axes = gp.plot(found, "a.png").axes[0]
    assert [label.get_text().split()[0] for label in axes.get_yticklabels()] == NAMES
    assert len(axes.collections[0].get_paths()) == found.sizes["contact"]
    with pytest.warns(gp.ValidityWarning, match="no use for threshold"):
        assert len(gp.plot(found["volume"], "a.png", threshold=3).axes) == 2


def test_no_contact_is_said(command):
    with pytest.warns(gp.ValidityWarning, match="no contact"):
        none = contacts((0, 0), elevation_mask=89, antenna_diameter=1)
    assert none["volume"].size == 0
    with pytest.raises(gp.InputError, match="no contact"):
        gp.write(none, "a.csv")


@pytest.mark.parametrize(
    ("where", "changes", "words"),
    [
        (gp.grid(spacing=30), {}, "no grid or track"),
        (gp.track([0, 1], [0, 1]), {}, "no grid or track"),
        ((0, 0), {"time": "2026-07-01"}, "must be a period"),
        ((0, 0), {"time": ["2026-07-02", "2026-07-01"]}, "must be a period"),
        ((0, 0), {"elevation_mask": [5, 10]}, "other contacts"),
        ((0, 0), {"elevation_mask": 2}, "only from 5 degrees"),
        ((0, 0), {"symbol_rate": None}, "needs symbol_rate"),
        ((0, 0), {"satellite": "ISS"}, "no satellite 'ISS'"),
    ],
)
def test_senseless_passes_are_refused(where, changes, words):
    with pytest.raises(gp.InputError, match=words):
        contacts(where, antenna_diameter=1, **changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"frequency": 20}, "frequency has no effect"),
        ({"time": HOURS | {"step": "1s"}}, "not the steps"),
        ({"time": ["2026-08-01T00:00", "2026-08-01T02:00"]}, "from the epoch"),
    ],
)
def test_doubtful_passes_draw_a_warning(changes, words):
    with pytest.warns(gp.ValidityWarning, match=words):
        gp.passes((78.2, 15.4), **{"tle": FLEET, "time": HOURS} | changes)
