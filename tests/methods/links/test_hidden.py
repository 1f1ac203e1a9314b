"""`horizon=` in links and look angles, and hidden places in every later step."""

import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import colors, image

import geoprop as gp
from geoprop.marks import marks_of
from geoprop.meaning import AT_LEAST, AT_MOST, UNCERTAIN
from geoprop.plotting.colours import HIDDEN, HIDDEN_NOTE
from tests.conftest import SAMPLES, remarks
from tests.methods.paths.test_horizon import VALLEY, plain

PATH = {"frequency": 20, "satellite_longitude": 8}
MARGIN = PATH | {"margin": 8, "antenna_diameter": 1}
CARRIER = PATH | {"eirp": 56, "symbol_rate": 100, "receiver_temperature": 150}
DISH = CARRIER | {"antenna_diameter": 0.75}
GATEWAY = {"gateway": (42, 12), "uplink_frequency": 30, "gateway_diameter": 2.4, "uplink_c_n": 25}
CALLS = {
    "availability": MARGIN,
    "link_availability": DISH | {"required_c_ni": 3},
    "end_to_end_availability": DISH | GATEWAY | {"required_c_ni": 3},
    "throughput": DISH | {"exceedance": 1},
    "link_budget": DISH | {"exceedance": 1},
    "smallest_antenna": CARRIER | {"required_c_ni": 3, "exceedance": 1},
}
STATION = gp.sites(46, 8)  # the satellite is due south, 37.1 degrees high


def towards(horizons):
    return xr.DataArray(horizons, dims="case")


@pytest.mark.parametrize("name", CALLS)
def test_a_hidden_path_is_an_exact_zero_or_nan_and_any_other_is_unchanged(name):
    method = getattr(gp, name)
    clear = method(STATION, **CALLS[name]).compute()
    result = method(STATION, horizon=towards([37, 37.2]), **CALLS[name]).compute()
    assert list(result)[: len(clear)] == list(clear)
    assert result[next(iter(result))]["hidden"].values.ravel().tolist() == [0, 1]
    for key in set(clear) - {"elevation"}:
        np.testing.assert_array_equal(result[key][0], clear[key])
        np.testing.assert_array_equal(marks_of(result[key][0]), marks_of(clear[key]))
        expected = {"outage": 100, "outage_minutes": 365.25 * 24 * 60}.get(key, 0)
        is_nan = name in ("link_budget", "smallest_antenna") or key.startswith(
            ("degraded", "clear_sky_margin")
        )
        np.testing.assert_allclose(result[key][1], np.nan if is_nan else expected, err_msg=key)
        assert not marks_of(result[key][1]).any()


def test_the_methods_own_bounds_stay_beside_hidden_places():
    arguments = MARGIN | {"margin": towards([500, 0.01, 0.01]), "horizon": towards([0, 0, 50])}
    link = gp.availability(STATION, **arguments)
    assert marks_of(link["availability"]).values.ravel().tolist() == [AT_LEAST, AT_MOST, 0]
    assert marks_of(link["outage"]).values.ravel().tolist() == [AT_MOST, AT_LEAST, 0]


def test_below_five_degrees_only_a_hidden_path_has_a_value():
    low = {"elevation": [-1, 3, 30], "horizon": [2, 10], "satellite_longitude": None}
    link = gp.availability(STATION, **MARGIN | low)["availability"].squeeze()
    np.testing.assert_array_equal(link.transpose("elevation", ...)[:2], [[np.nan] * 2, [np.nan, 0]])


def edged(places, **search):
    """The raster ends at 45.9 N. Ground 9 km high hides the satellite from within 11.9 km."""
    return gp.horizon(places, terrain=plain(), **search)["horizon"]


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("search", [{"satellite_longitude": 8}, {"azimuth": range(5, 360, 10)}])
def test_a_link_is_a_bound_only_where_unseen_ground_could_hide_it(name, search):
    places = gp.sites([46.0, 46.015], [8, 8])  # 11.1 and 12.8 km from the edge
    sky = edged(places, **search)
    assert sky["horizon_flag"].all()
    result = getattr(gp, name)(places, horizon=sky, **CALLS[name])
    side = AT_LEAST if name == "smallest_antenna" else AT_MOST
    assert marks_of(result[next(iter(result))]).values.tolist() == [side, 0]


def test_the_bounds_survive_an_allowance_for_trees_and_each_file(here):
    grid = gp.grid((7.99, 45.9925, 8.005, 46.0225), 0.015)  # the same two latitudes
    sky = edged(grid, satellite_longitude=8)
    files = [gp.write(sky, f"sky.{suffix}") for suffix in ("nc", "zarr", "tif")]
    for horizon in (sky + 0.5, *files, gp.open_field("sky.tif"), gp.open_result("sky.nc")):
        link = gp.availability(grid, horizon=horizon, **MARGIN | {"margin": [8, 500]})
        expected = [AT_MOST, 0, UNCERTAIN, AT_LEAST]
        assert marks_of(link["availability"]).values.ravel().tolist() == expected
    with pytest.warns(gp.ValidityWarning, match="lost its horizon_uncertainty"):
        link = gp.availability(grid, horizon=sky.drop_vars("horizon_uncertainty"), **MARGIN)
    assert (marks_of(link["availability"]) == AT_MOST).all()


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "nc"])
def test_the_masks_of_several_stations_are_read_back_with_their_bounds(suffix, here):
    places = gp.sites([46.0, 46.015], [8, 8], ["Near", "Far"])
    path = gp.write(edged(places, azimuth=range(0, 360, 30)), f"sky.{suffix}")
    link = gp.availability(places.isel(site=[1, 0]), horizon=path, **MARGIN)
    assert marks_of(link["availability"]).values.tolist() == [0, AT_MOST]


def test_a_horizon_of_another_satellite_or_place_is_named(here):
    grid = gp.grid((7.99, 45.99, 8.01, 46.01), 0.005)
    sky = edged(grid, satellite_longitude=8, search_radius=1)
    with pytest.warns(gp.ValidityWarning, match="toward a satellite at 8 degrees east"):
        gp.availability(grid, horizon=sky, **MARGIN | {"satellite_longitude": 31})
    with pytest.warns(gp.ValidityWarning, match="horizon is interpolated"):
        gp.availability(STATION, horizon=sky, **MARGIN)
    with pytest.raises(gp.InputError, match="need a mask"):
        gp.look_angles(grid, tle=SAMPLES / "low-orbit.csv", time="2026-07-01", horizon=sky)
    mask, aimed = edged(STATION, search_radius=1), gp.sites(46, 8, azimuth=[90])
    for east in (mask.sel(azimuth=90), edged(STATION, azimuth=90), edged(aimed)):
        with pytest.warns(
            gp.ValidityWarning, match=r"azimuth of 90\.0 degrees, but the path's is 180"
        ):
            gp.availability(STATION, horizon=east, **MARGIN)
    path = gp.write(mask, "sky.csv")
    with pytest.warns(gp.ValidityWarning, match=r"is used 111\.2 km from there"):
        gp.look_angles(gp.sites(47, 8), satellite_longitude=8, horizon=path)


def test_a_mask_is_linear_through_north_and_needs_an_azimuth():
    mask = {"azimuth": [20, 100, 180, 260, 340], "elevation": [40, 0, 0, 0, 20]}
    path = MARGIN | {"satellite_longitude": None, "elevation": [29.9, 30.1], "horizon": mask}
    assert gp.availability(STATION, azimuth=0, **path)["hidden"].values.ravel().tolist() == [1, 0]
    with pytest.raises(gp.InputError, match="needs an azimuth"):
        gp.availability(STATION, **path)


def test_a_column_is_the_horizon_only_if_it_is_mapped():
    table = pd.DataFrame({"lat": [46], "lon": [8], "horizon": [50], "azimuth": [180]})
    for name, arguments in (("availability", MARGIN), ("look_angles", {"satellite_longitude": 8})):
        with pytest.warns(
            gp.ValidityWarning, match="'horizon' is not used, since it was not asked"
        ):
            result = getattr(gp, name)(gp.read_sites(table), **arguments)
        assert not {"hidden", "clearance"} & set(result.variables)
    mapped = gp.read_sites(table, columns={"horizon": "horizon"})
    assert gp.availability(mapped, **MARGIN)["availability"].values.tolist() == [0]


def test_highest_picks_among_the_satellites_in_sight(here):
    pytest.importorskip("sgp4")
    fleet = pd.concat([pd.read_csv(SAMPLES / "low-orbit.csv")] * 12, ignore_index=True)
    fleet = fleet.assign(
        MEAN_MOTION=4.0, MEAN_ANOMALY=97 * fleet.index % 360, OBJECT_NAME=fleet.index
    )
    fleet.assign(RA_OF_ASC_NODE=30 * fleet.index).to_csv("fleet.csv", index=False)
    times = {"tle": "fleet.csv", "time": pd.date_range("2026-07-01", periods=60, freq="10min")}
    mask = {"azimuth": [0, 90, 180, 270], "elevation": [80, 45, 10, 45]}
    every = gp.look_angles(STATION, horizon=mask, **times).compute()
    ground = 10 + 70 * abs(every["azimuth"] - 180) / 180
    np.testing.assert_allclose(every["clearance"], every["elevation"] - ground, atol=1e-9)
    expected = every["elevation"].where(every["elevation"] >= ground).max("satellite")
    assert expected.isnull().any() and (expected < every["elevation"].max("satellite")).any()
    best = gp.look_angles(STATION, horizon=mask, highest=True, **times)
    np.testing.assert_allclose(best["elevation"], expected)
    floors = gp.look_angles(STATION, horizon=[-90, 90], highest=True, **times)["elevation"]
    np.testing.assert_allclose(floors.sel(horizon=-90), every["elevation"].max("satellite"))
    assert floors.sel(horizon=90).isnull().all()


def quarters(name="availability"):
    """Of four equal cells, one is hidden, one fails in any weather, and two are served."""
    grid = gp.grid((8, 46, 8.4, 46.1), 0.1)
    row = xr.DataArray([[0.0, 1, 2, 3]], grid.coords, ("lat", "lon"))
    weak = (
        {"margin": 8 - 9 * (row == 1)} if name == "availability" else {"eirp": 56 - 50 * (row == 1)}
    )
    return getattr(gp, name)(grid, horizon=60 * (row == 0), **CALLS[name] | weak)


def test_a_summary_counts_hidden_places_as_not_served(here):
    link = quarters()
    stored = [gp.open_result(gp.write(link, f"a.{suffix}")) for suffix in ("nc", "zarr")]
    band = gp.open_field(gp.write(link, "a.tif"), "availability")
    for result in (link, link["availability"], *stored, band):
        summary = gp.summarize(result, threshold=99)
        shares = ("meeting", "hidden", "at_most", "undecided", "with_value")
        found = [summary[f"share_{key}"].item() for key in shares]
        assert found == pytest.approx([50, 25, 25, 0, 100])
        assert (summary["minimum"].item(), summary["minimum_bound"].item()) == (0, 0)
    table = pd.read_csv(gp.write(link, "a.csv")).fillna("")
    assert table["hidden"].tolist() == [1, 0, 0, 0]
    assert table["availability_bound"].tolist() == ["", "at_most", "", ""]


@pytest.mark.parametrize("name", ["availability", "throughput", "link_budget"])
def test_maps_tell_hidden_places_from_those_that_fade(name, here):
    def brown(pixels):
        return np.isclose(pixels[..., :3], colors.to_rgb(HIDDEN), atol=0.005).all(axis=-1)

    link = quarters(name).compute()
    figure = gp.plot(link, "a.png", dpi=40, threshold=1 if name == "throughput" else None)
    drawn = figure.axes[0].images[0].get_array()
    assert brown(drawn / 255).sum() / (drawn[..., 3] > 0).sum() == pytest.approx(0.25, abs=0.02)
    notes = " ".join(text.get_text() for text in figure.texts)
    assert HIDDEN_NOTE in notes and "Grey" not in notes
    with zipfile.ZipFile(gp.write(link, "a.kmz")) as archive:
        assert brown(image.imread(archive.open("overlay-0.png"))).mean() == pytest.approx(0.25)


def test_a_hidden_site_is_brown_in_a_kmz(here):
    places = gp.sites([46, 47], [8, 8])
    link = gp.availability(places, horizon=xr.DataArray([60, 0], dims="site"), **MARGIN)
    with zipfile.ZipFile(gp.write(link, "a.kmz")) as archive:
        assert archive.read("doc.kml").decode().count(bytes.fromhex(HIDDEN[1:])[::-1].hex()) == 1


def test_a_page_tells_them_too(here):
    pytest.importorskip("bokeh")
    assert HIDDEN_NOTE in gp.write(quarters(), "a.html").read_text("utf-8")


def test_each_step_of_a_recipe_keeps_its_own_hidden_places(here):
    steps = "".join(
        f'[[compute]]\nmethod = "{method}"\n{name}\nhorizon = {horizon}\n'
        + "".join(f"{key} = {value}\n" for key, value in CALLS[method].items())
        for method, name, horizon in (
            ("availability", "", 60),
            ("availability", 'name = "mast"', 10),
            ("throughput", "", 10),
        )
    )
    head = "format = 1\n[where]\nbbox = [8, 46, 8.2, 46.1]\nspacing = 0.1\n"
    (here / "a.toml").write_text(f'{head}{steps}[[output]]\npath = "a.nc"\n')
    result = gp.open_result(*gp.run_recipe("a.toml", "out"))
    for name, share in (("availability", 100), ("mast", 0), ("throughput", 0)):
        assert gp.summarize(result, variable=name)["share_hidden"].item() == pytest.approx(share)


def test_the_command_and_its_rerun_count_terrain_and_mask_as_inputs(command, here):
    shutil.copy(VALLEY, "dem.tif")
    command(
        "compute horizon --at 46.8,9 --terrain dem.tif:1:m --search-radius 5 -o sky.nc -o m.csv"
    )
    shutil.move("m.csv", "mask.hor")
    link = "--frequency 20 --margin 8 --antenna-diameter 1 --satellite-longitude 9,50"
    for horizon in ("sky.nc", "30", "mask.hor"):
        command(f"compute availability --at 46.8,9 {link} --horizon {horizon} -o link.nc")
        with gp.open_result("link.nc") as result:
            assert result["hidden"].values.ravel().tolist() == [0, 1]
    (here / "mask.hor").write_text("azimuth,elevation\n0,80\n90,80\n180,80\n270,80\n")
    gp.write(gp.open_field(VALLEY) * 0, "dem.tif")
    with remarks() as said:
        sky, link = (gp.run_recipe(name, "again")[0] for name in ("sky.nc", "link.nc"))
    assert "dem.tif has changed" in said[0] and "mask.hor has changed" in said[1]
    assert gp.open_result(sky)["horizon"].max() < 0
    assert gp.open_result(link)["hidden"].all()


def test_a_result_from_python_is_rerun_with_its_mask(here):
    (here / "mask.hor").write_text("azimuth,elevation\n0,1\n90,1\n180,7\n270,1\n")
    look = gp.look_angles(STATION, satellite_longitude=8, horizon="mask.hor")
    again = gp.open_result(*gp.run_recipe(gp.write(look, "a.nc"), "again"))
    assert "mask.hor" in again.attrs["recipe_inputs"]
    assert (again["elevation"] - again["clearance"]).values == pytest.approx([7], abs=1e-5)
