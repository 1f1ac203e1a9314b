"""Pages and the live map, in headless Chromium on loopback."""

import hashlib
import re

import numpy as np
import pandas as pd
import pytest
import rioxarray
import shapely
import xarray as xr
from matplotlib import colormaps

import geoprop as gp
from geoprop.writers import web_page
from tests import browser as driver
from tests.conftest import LINK, total

pytestmark = pytest.mark.skipif(not driver.CHROMIUM, reason=driver.NO_BROWSER)

MARKUP = '</script><img src=x onerror="alert(1)"> $$\\alpha$$ <!--'
# The colour on a plot's canvas at a pixel of the page
COLOUR = """([x, y, plot = "map"]) => {
    const { view, node } = geoprop[plot], { left, top } = node.getBoundingClientRect();
    return [...view.export().canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data];
}"""


@pytest.fixture(scope="module")
def page():
    with driver.chromium() as running:
        yield running.new_page()


@pytest.fixture
def visit(page):
    """Whatever a test does, there must be no error on the console and no outside request."""
    tabs = []

    def open_tab(address, **size):
        for tab in tabs[-1:]:
            tab.leave()
        tabs.append(driver.Tab(page, address, **size))
        return tabs[-1].settle()

    yield open_tab
    for tab in tabs[-1:]:
        tab.leave()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def shown(visit, tmp_path):
    return lambda data, **options: visit(gp.write(data, tmp_path / "a.html", **options).as_uri())


@pytest.fixture(scope="module")
def address():
    with driver.exploring() as running:
        yield running


def place_in(heading):
    found = re.search(r"([\d.]+)°([NS]?), ([\d.]+)°([EW]?)$", heading)
    lat, south, lon, west = found.groups()
    return float(lat) * (-1 if south == "S" else 1), float(lon) * (-1 if west == "W" else 1)


def as_shown(availability):
    """With three digits of its outage."""
    return round(100 - float(f"{100 - availability:.3g}"), 9)


def assert_reads(rows, expected, digits=5):
    assert rows
    for name, (text, units) in rows.items():
        assert float(text) == float(f"{expected[name].values.item():.{digits}g}"), name
        assert units == expected[name].attrs["units"]


def picture(tab):
    return hashlib.sha256(tab.page.locator("#map").screenshot()).hexdigest()


def test_the_value_under_the_pointer_is_the_datasets(shown, europe):
    result = total(europe, frequency=[20, 30], exceedance=np.geomspace(0.01, 1, 15)).compute()
    tab = shown(result)
    for lat, lon in (35.5, -9.5), (47.5, 11.5), (59.5, 28.5):
        heading, rows = tab.point(lon + 0.3, lat - 0.3)
        assert place_in(heading) == (lat, lon) and list(rows) == list(result)
        assert_reads(rows, result.sel(lat=lat, lon=lon).isel(frequency=0, exceedance=0))
    assert "elevation 30°" in tab.text("#link") and "P.618-13" in tab.text("#references")

    pictures = {picture(tab)}
    tab.page.select_option("[name=frequency]", label="30 GHz")
    pictures.add(picture(tab.settle()))
    tab.page.fill("[name=exceedance]", "14")
    pictures.add(picture(tab.settle()))
    tab.page.select_option("[name=variable]", label="Cloud attenuation")
    pictures.add(picture(tab.settle()))
    assert len(pictures) == 4
    assert_reads(
        tab.point(11.5, 47.5)[1], result.sel(lat=47.5, lon=11.5, frequency=30, exceedance=1)
    )


def test_panning_and_zooming_keep_each_value_in_its_place(shown):
    result = gp.rain_height(gp.grid((170, -25, -170, -10), 0.5)).compute()
    tab = shown(result)
    before, (x, y) = tab.pixel(185, -15), tab.pixel(180, -18)
    tab.page.mouse.move(x, y)
    tab.page.mouse.wheel(0, -300)
    tab.settle().page.mouse.down()
    tab.page.mouse.move(x - 150, y + 60, steps=4)
    tab.page.mouse.up()
    assert tab.settle().pixel(185, -15) != pytest.approx(before, abs=20)
    heading, rows = tab.point(184.25, -16.25)
    assert place_in(heading) == (-16.25, -175.75)
    assert_reads(rows, result.sel(lat=-16.25, lon=184.25))


def test_colours_gaps_and_bounds_are_those_of_a_picture(shown):
    link = {key: LINK[key] for key in LINK if key != "exceedance"}
    egypt = gp.availability(gp.grid(region="Egypt", spacing=1), margin=9, **link).compute()
    tab = shown(egypt)
    assert tab.text("#notes").startswith("Hatched: a bound, at least")
    assert tab.page.evaluate(COLOUR, tab.pixel(36.3, 30.6))[:3] == [239, 236, 230]  # land beyond it
    assert tab.point(36.5, 29.5)[1]["availability"] == ["no value", ""]
    rows = tab.point(28.5, 24.5)[1]
    assert (rows["availability"][0], rows["availability_flag"][0]) == ("≥ 99.999", "at least")
    exact = float(egypt.availability.sel(lat=30.5, lon=30.5))
    assert float(tab.point(30.5, 30.5)[1]["availability"][0]) == as_shown(exact) < 99.999

    ramp = xr.DataArray([[0.0, 2.5, 10]] * 2, {"lat": [-33, -32], "lon": [-21, -20, -19]})
    tab = shown(ramp, cmap="magma")
    assert tab.page.evaluate(COLOUR, tab.pixel(-20.25, -32.25)) == list(
        colormaps["magma"](0.25, bytes=True)
    )
    assert tab.text(".ticks span") == "0 2 4 6 8 10"


def test_sites_and_their_curves_stay_text(shown):
    sites = gp.sites([51.5, 41.9], [-0.14, 12.49], [MARKUP, "Rome"])
    result = total(sites, exceedance=[0.01, 0.1, 1]).compute()
    result["gas_attenuation"].attrs |= {"long_name": MARKUP}
    tab = shown(result.assign_attrs(validity_warning=MARKUP), title=MARKUP)
    heading, rows = tab.point(-0.14, 51.5)
    assert heading == f"{MARKUP}, 51.5°N, 0.14°W"
    assert_reads(rows, result.isel(site=0, exceedance=0))
    assert tab.page.title() == tab.text("h1") == tab.text("#remarks") == MARKUP
    assert tab.page.locator("img").count() == 0
    rome = result.sel(site="Rome", exceedance=0.1)
    heading, rows = tab.point(0.1, rome.total_attenuation, "chart")
    assert heading.startswith("Rome")
    assert_reads(rows, rome)


def test_sites_are_drawn_in_their_colours_and_bounds_as_triangles(shown):
    sites = gp.sites([-30, -32], [-20, -22])
    tab = shown(sites.assign(loss=("site", [0.0, 10]))["loss"], cmap="magma")
    assert tab.page.evaluate(COLOUR, tab.pixel(-22, -32))[:3] == list(
        colormaps["magma"](1.0, bytes=True)[:3]
    )
    link = {key: LINK[key] for key in LINK if key != "exceedance"}
    result = gp.availability(gp.sites(51.5, -0.14), margin=[3, 10, 90], **link).compute()
    tab = shown(result)
    x, y = tab.pixel(90, 99.999, "chart")
    corner, above = (
        tab.page.evaluate(COLOUR, [x + dx, y + dy, "chart"]) for dx, dy in ((2, 1.5), (4, -4))
    )
    assert corner[0] < 100 and above[0] > 200  # the curve's blue, and the paper
    heights = tab.page.evaluate("geoprop.chart.heights[0]")
    assert heights == pytest.approx(-np.log10(result.outage.values.ravel()), abs=1e-3)


def test_curves_have_the_axis_and_the_words_of_a_picture(shown, london):
    air = {"pressure": 1013, "temperature": 288, "vapour_density": 7.5}
    spectrum = gp.gas_specific_attenuation(frequency=[1, 60, 557], **air)
    heights = shown(spectrum).page.evaluate("geoprop.chart.heights[0]")
    assert heights == pytest.approx(np.log10(spectrum.gas_specific_attenuation.values), abs=1e-4)
    link = LINK | {"exceedance": [1, 0.1], "eirp": [50, 55, 58], "range": 38_000}
    tab = shown(gp.link_budget(london, symbol_rate=100, receiver_temperature=120, **link))
    assert "for all but 0.1 % of the time" in tab.text("#legend")
    assert "EIRP 50 dBW, for all but 1 % of the time" in tab.text("#readout p")


def test_a_track_a_spectrum_and_a_single_value(shown):
    times = ["2026-07-01T09:00", "2026-07-01T17:30"]
    flight = total(gp.track([35.5, 37.6], [139.8, -122.4], times, step="30min")).compute()
    point = flight.isel(time=12)
    tab = shown(flight)
    assert_reads(tab.point(point.lon % 360, point.lat)[1], point)
    assert "2026-07-01 15:00" in tab.text("#readout p")
    spectrum = gp.gas_profile_attenuation(frequency=np.arange(1, 100))
    rows = shown(spectrum[["gas_profile_attenuation"]]).point(22, 50, "chart")[1]
    assert_reads(rows, spectrum.sel(frequency=22))
    one = total(gp.sites(51.5, -0.14)).squeeze()
    assert_reads(shown(one).rows(), one)


def test_a_projected_grid(shown):
    axes = {"y": np.arange(3.3e6, 2.7e6, -5e4), "x": np.arange(4e6, 4.6e6, 5e4)}
    result = gp.rain_height(xr.Dataset(coords=axes).rio.write_crs(3035)).compute()
    cell = result.sel(x=4.2e6, y=3e6)
    heading, rows = shown(result).point(4.2e6, 3e6)
    assert place_in(heading) == pytest.approx((float(cell.lat), float(cell.lon)), abs=1e-5)
    assert_reads(rows, cell)


def test_a_large_result_is_thinned_and_says_so(shown, tmp_path, monkeypatch):
    monkeypatch.setattr(web_page, "MOST_BYTES", 2_600_000)
    result = total(gp.grid(spacing=0.5)).compute()
    tab = shown(result)
    assert (tmp_path / "a.html").stat().st_size <= 2_600_000
    assert "thinned to 1 in" in tab.text("#remarks")
    heading, rows = tab.point(20, 10)
    lat, lon = place_in(heading)
    assert abs(lat - 10) + abs(lon - 20) < 4
    assert_reads(rows, result.sel(lat=lat, lon=lon))


def test_a_control_changes_the_live_map_and_the_files_give_its_values(visit, address, here):
    tab = visit(address)
    before = picture(tab)
    tab.page.fill("[name=frequency]", "30")
    tab.page.fill("[name=satellite_longitude]", "9")
    assert picture(tab.settle()) != before and tab.page.input_value("[name=elevation]") == ""
    coarse = tab.text("#status")
    for _ in range(2):
        tab.page.click("#map-part [title='Zoom in']")
    assert tab.settle().text("#status") != coarse

    heading, rows = tab.point(20, 10)
    lat, lon = place_in(heading)
    link = {"frequency": 30, "elevation": None, "satellite_longitude": 9}
    assert_reads(rows, total(gp.sites(lat, lon), **link))
    saved = rioxarray.open_rasterio(tab.download("#geotiff", here)).load()
    again = rioxarray.open_rasterio(gp.run_recipe(tab.download("#recipe", here))[0]).load()
    assert again.equals(saved) and 200_000 < saved.size <= 1280 * 800
    value = saved.sel(y=lat, x=lon, method="nearest", tolerance=1e-6).item()
    assert value == pytest.approx(float(rows["total_attenuation"][0]), rel=6e-5)


def test_a_click_shows_components_and_a_curve(visit, address):
    tab = visit(address, width=420, height=800).click(20, 10)
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 420
    site = gp.sites(*place_in(tab.text("#readout h2")))
    assert len(tab.rows()) == 5
    assert_reads(tab.rows(), total(site))
    curve = tab.page.evaluate("geoprop.chart.curves[0].y")
    ends = total(site, exceedance=[0.001, 50]).total_attenuation.values.ravel()
    assert [curve[0], curve[-1]] == pytest.approx(ends, rel=6e-5)


def test_warnings_and_errors_are_the_engines(visit, address):
    tab = visit(address, width=900, height=500)
    tab.page.fill("[name=frequency]", "80")
    with pytest.warns(gp.ValidityWarning) as said:
        total(gp.sites(0, 0), frequency=80)
    assert tab.settle().text("#remarks") == str(said[0].message)
    tab.page.fill("[name=frequency]", "20")
    tab.page.select_option("[name=method]", "availability")
    tab.settle().page.fill("[name=margin]", "")
    assert tab.settle("failed").text(".error") == "availability needs margin."
    assert tab.page.is_disabled("#recipe") and not tab.page.evaluate("geoprop.result")
    tab.page.fill("[name=margin]", "6")
    assert tab.settle().text("h1") == "Availability" and not tab.text("#remarks")


def test_a_recipes_region_and_footprint_are_kept(visit, here):
    with driver.exploring("regional-coverage") as address:
        tab = visit(address, width=1000, height=600)
        assert tab.page.get_attribute("[name=margin]", "placeholder") == "kenya-footprint.tif"
        assert tab.point(34.2, -3.5)[1]["availability"][0] == "no value"
        heading, rows = tab.point(38, 1)
        recipe = tab.download("#recipe", here)
        tab.leave()
    recipe.write_text(recipe.read_text().replace("view.png", "view.csv"))
    lat, lon = place_in(heading)
    table = pd.read_csv(gp.run_recipe(recipe)[1]).set_index(["lat", "lon"])
    assert float(rows["availability"][0]) == as_shown(table.availability[lat, lon])


def test_a_rival_comes_back_and_the_pin_is_where_it_is_computed(visit, address):
    tab = visit(address, width=900, height=500)
    tab.page.fill("[name=satellite_longitude]", "9")
    tab.page.fill("[name=satellite_longitude]", "")
    assert tab.settle().page.input_value("[name=elevation]") == "30"
    assert "elevation 30°" in tab.text("#link")
    lat, lon = place_in(tab.click(36.8, -1.3).text("#readout h2"))
    pin = tab.page.evaluate("geoprop.map.model.document.get_model_by_name('pin black').data")
    assert pin == {"x": [lon], "y": [lat]} and (lat, lon) == pytest.approx((-1.3, 36.8), abs=0.8)


def test_a_summary_is_a_map_of_its_regions(visit, tmp_path):
    link = {"frequency": [20, 40], "elevation": 40, "antenna_diameter": 1, "margin": 12}
    result = gp.availability(gp.grid(region="Kenya", spacing=0.5), **link)
    halves = {MARKUP: shapely.box(36, -1, 38, 1), "East": shapely.box(38, -1, 40, 1)}
    towns = gp.sites([0.2, 0.2], [37.2, 39.2], people=[123_456_789, 12])
    summary = gp.summarize(result, halves, threshold=90, weights=towns["people"])
    tab = visit(gp.plot(summary, tmp_path / "a.html", variable="weight_meeting").as_uri())
    heading, rows = tab.point(37, 0)
    assert heading == MARKUP and rows["weight_meeting"][0] == "123456789"
    outage = 100 - summary["mean"].values[0, 0]
    assert float(rows["mean"][0]) == pytest.approx(100 - float(f"{outage:.3g}"), abs=1e-9)
    for lon, share in ((36.7, 1.0), (39.3, 0.0)):
        expected = list(map(int, colormaps["viridis"](share, bytes=True)))
        assert tab.page.evaluate(COLOUR, tab.pixel(lon, 0.4)) == pytest.approx(expected, abs=2)
    # The curve of its availability has ticks at 100 less 1, 2 or 5 times a power of ten.
    tab.page.select_option("select[name=variable]", "1")
    ticks = tab.click(37, 0).page.evaluate(
        "() => geoprop.chart.model.left[0].ticker.get_ticks_no_defaults(0.1, 2.2, 0, 6).major"
    )
    assert sorted(10.0 ** -np.array(ticks)) == pytest.approx([0.01, 0.02, 0.05, 0.1, 0.2, 0.5])


def test_other_methods_open_on_a_map_with_their_controls_in_view(visit, address):
    tab = visit(address, width=800, height=600)
    assert "Links" in [one.get_attribute("label") for one in tab.page.locator("optgroup").all()]
    for method, control in (
        ("availability", "antenna_diameter"),
        ("tropospheric_delay", "day_of_year"),
        ("link_budget", "receiver_temperature"),
    ):
        tab.page.select_option("select[name=method]", method)
        tab.settle()
        assert tab.text("#remarks .error") == ""
        assert tab.page.locator(f"input[name={control}]").is_visible()
