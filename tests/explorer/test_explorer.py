"""The live map's server and its answers, and pages as files. No browser is needed."""

import asyncio
import http.client
import json
import sys
import threading
import tomllib
from urllib.parse import urlsplit

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from tornado.httpclient import AsyncHTTPClient
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application

import geoprop as gp
from geoprop.engine.declaration import Output
from geoprop.explorer import server
from geoprop.explorer.study import Study
from geoprop.explorer.views import LEAST_CELLS, MOST_CELLS, Stale, Views
from geoprop.explorer.window import GLOBE, Window
from geoprop.methods import METHODS
from geoprop.methods.registry import method
from geoprop.recipe.bundled import bundled_recipes
from geoprop.recipe.document import read_recipe
from tests.browser import exploring
from tests.conftest import LINK, LINK_OPTIONS, SAMPLES, total
from tests.depth import some

WINDOW = {"window": [-20, 30, 40, 60], "pixels": [80, 40]}
ASKED = {"method": "total_attenuation", "values": LINK, **WINDOW}
JSON = {"Content-Type": "application/json"}


def mapped(views=None, stale=None, **changes):
    return (views or Views(Study(None))).map(ASKED | changes, stale or threading.Event())


def cells_of(answer):
    return np.prod([axis["size"] for axis in answer["content"]["axes"].values()])


@pytest.mark.floors
def test_the_server_answers_its_own_page_alone():
    with exploring() as address:
        host, port = urlsplit(address).hostname, urlsplit(address).port
        assert host == "127.0.0.1"

        def status(headers, body=ASKED, verb="POST", path="/map"):
            connection = http.client.HTTPConnection(host, port, timeout=30)
            connection.request(verb, path, json.dumps(body) if verb == "POST" else None, headers)
            with connection.getresponse() as reply:
                reply.read()
            connection.close()
            return reply.status

        assert status(JSON | {"Origin": address.rstrip("/")}) == 200
        for origin in "http://elsewhere.invalid", f"http://127.0.0.1:{port + 1}", "null":
            assert status(JSON | {"Origin": origin}) == 403
        assert status({"Host": f"elsewhere.invalid:{port}"}, verb="GET", path="/") == 403
        assert status({"Content-Type": "text/plain"}) == 415
        assert status(JSON, []) == 400
        assert status({}, verb="GET", path="/view.js") == 404


@pytest.mark.parametrize("name", sorted(name for name, one in METHODS.items() if not one.sequel))
def test_no_value_from_a_page_names_a_file_or_adds_cells(name):
    study, path = Study(None), str(SAMPLES / "era5-surface.nc")
    wrong = (path, "era5.nc", "maps", [1, 2], {"start": 1, "stop": 9, "step": 1}, {"file": path})
    for key in METHODS[name].parameters:
        for value in wrong:
            asked = {"method": name, "values": {key: value}}
            if key in LINK and isinstance(value, dict):  # which stands for the recipe's own
                assert study.steps_for(asked)[-1][key] == LINK[key]
                continue
            with pytest.raises(gp.InputError, match=key):
                study.steps_for(asked)


@pytest.mark.parametrize(
    "changes",
    [
        {"method": "attenuation_series"},
        {"method": ["total_attenuation"]},
        {"values": {"subtract": "a"}},
        {"values": LINK | {"frequency": float("nan")}},
        {"step": 3},
        {"edition": "../2019"},
        {"window": [0, 0, 0, 1]},
        {"window": [0, 95, 10, 99]},
        {"pixels": "many"},
    ],
)
def test_a_senseless_request_is_refused(changes):
    with pytest.raises(gp.InputError):
        mapped(**changes)


@given(
    west=st.floats(-900, 900),
    south=st.floats(-200, 89),
    width=st.floats(0.01, 900),
    height=st.floats(0.01, 400),
    cells=st.integers(3000, MOST_CELLS),
)
def test_a_window_becomes_a_grid_of_no_more_cells(west, south, width, height, cells):
    window = Window(west, south, west + width, max(south, -90) + height).within(GLOBE)
    where = window.grid(cells, inwards=False)
    grid = gp.grid(**where)
    assert grid.lat.size * grid.lon.size <= cells
    assert grid.lon.size * where["spacing"] >= min(width, 360) - where["spacing"]
    assert width >= 360 or abs((grid.lon[0] - west + 180) % 360 - 180) <= where["spacing"]


def test_a_huge_screen_is_held_to_the_limit():
    views = Views(Study(None))
    assert views.windowed(ASKED | {"pixels": [1e9, 1e9]}, np.inf)[1] == MOST_CELLS


def test_a_slow_method_is_drawn_coarsely_first_and_stale_work_is_dropped():
    views, stale = Views(Study(None)), threading.Event()
    views.cost["total_attenuation"] = 1.0
    first = mapped(views, pixels=[400, 200])
    assert cells_of(first) <= LEAST_CELLS and not first["final"]
    views.cost["total_attenuation"] = 1e-6
    second = mapped(views, pixels=[400, 200], **{"pass": 1})
    assert 40_000 < cells_of(second) <= 80_000 and second["final"]
    stale.set()
    with pytest.raises(Stale):
        mapped(views, stale)


def test_a_new_method_appears_with_its_controls(own_methods):
    @method(
        lambda x: {"depth": x.rain_depth}, outputs=[Output("depth", "km", "depth")], references=[]
    )
    def depth(where=None, *, rain_height=4, edition="2019") -> xr.Dataset:
        """How far below the rain height."""

    [control] = Study(None).start()["methods"]["depth"]["controls"]
    assert (control["default"], control["range"], control["units"]) == (4, [0, 10], "km")
    assert mapped(method="depth", values={})["variables"] == [("depth", "Depth")]


@pytest.mark.parametrize(
    "name",
    some(
        sorted(
            bundled_recipes().keys()
            - {"rainy-day", "radar-delay", "gateway-network", "contact-schedule"}
        )
    ),
)
def test_every_bundled_recipe_can_be_explored(name, generated_maps):
    study = Study(read_recipe(name))
    start, views = json.loads(json.dumps(study.start(), allow_nan=False)), Views(study)
    west, south, east, north = start["extent"]
    for step in start["steps"]:
        asked = step | {
            "window": start["extent"],
            "pixels": [16, 16],
            "variable": start["variable"],
        }
        answer = views.map(asked, threading.Event())
        assert tomllib.loads(answer["recipe"])["compute"][-1]["method"] == step["method"]
        place = views.place(
            asked | {"place": [(south + north) / 2, (west + east) / 2]}, threading.Event()
        )
        assert json.dumps([answer, place], allow_nan=False) and place["rows"]


def test_only_fields_limit_a_map_and_a_click_says_if_it_is_outside_the_region():
    assert Study(read_recipe("low-orbit-pass")).limited(GLOBE) == GLOBE
    with xr.open_dataset(SAMPLES / "era5-surface.nc") as weather:
        lat, half = weather.latitude.values, abs(weather.latitude.diff("latitude").values[0]) / 2
    window = Study(read_recipe("weather-time-series")).limited(GLOBE)
    assert (window.south, window.north) == (lat.min() - half, lat.max() + half)
    kenya = Views(Study(read_recipe("regional-coverage")))
    notes = [
        kenya.place(ASKED | {"place": place}, threading.Event())["note"]
        for place in ([-1.3, 36.8], [-3.5, 35])
    ]
    assert notes == ["", "This is outside the recipe's region."]


def test_a_recipes_range_of_colours_is_for_its_own_values():
    study = Study(read_recipe("global-delay"))
    asked = study.start_of(0)
    assert "vmin" in study.colouring(asked)
    assert "vmin" not in study.colouring(asked | {"values": asked["values"] | {"elevation": 10}})


def test_a_result_that_xarray_opens_shows_its_values_and_not_its_crs(europe, here):
    with xr.open_dataset(gp.write(gp.rain_height(europe), "a.nc")) as stored:
        assert "<title>Rain height" in gp.write(stored, "a.html").read_text("utf-8")[:1000]
        assert "crs" not in gp.write(stored, "a.csv").read_text("utf-8")


@pytest.mark.floors
def test_pages_from_the_command_and_a_recipe(command, here):
    command(f"compute total_attenuation {LINK_OPTIONS} --spacing 5 --levels 5,9 -o a.html -o a.nc")
    command("plot a.nc rain_attenuation -o b.html --threshold 10")
    (here / "a.toml").write_text(
        'title = "<Rain>"\n[where]\nregion = "Kenya"\n[[compute]]\nmethod = "rain_rate"\n'
        '[[output]]\npath = "c.html"\nsites = { lat = [0], lon = [37], name = ["Nanyuki"] }'
    )
    command("run a.toml --out-dir .")
    pages = [(here / f"{name}.html").read_text("utf-8") for name in "abc"]
    assert "<title>Rain attenuation<" in pages[1]
    assert "<title>&lt;Rain&gt;<" in pages[2] and "Nanyuki" in pages[2]
    assert all("default-src 'none'" in page and "<script src" not in page for page in pages)


def test_a_page_names_the_options_that_it_cannot_use(here):
    spectrum = gp.gas_profile_attenuation(frequency=[10, 20, 30])
    with pytest.warns(gp.ValidityWarning, match="no map, so it does not use vmax, threshold"):
        gp.write(spectrum, "a.html", scale="log", vmax=1, threshold=0.2)
    route = total(gp.track([50, 51], [0, 1]), frequency=[20, 30])
    with pytest.warns(gp.ValidityWarning, match="along distance, so it does not use x"):
        gp.write(route, "a.html", x="frequency")


def test_a_global_variable_fits_whole(tmp_path):
    path = gp.write(total(gp.grid(spacing=0.25)).total_attenuation, tmp_path / "a.html")
    assert path.stat().st_size < 6e6 and b"it is thinned" not in path.read_bytes()


def test_without_bokeh_the_extra_is_named(london, command, monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    with pytest.raises(gp.MissingExtraError, match=r'pip install "\.\[web\]"'):
        gp.write(total(london), "a.html")
    assert '".[web]"' in command("explore --no-browser", 2)


@pytest.mark.filterwarnings("error::geoprop.ValidityWarning")
def test_every_listed_method_opens_on_a_map():
    study = Study(None)
    views, listed = Views(study), study.start()["methods"]
    assert {"availability", "tropospheric_delay", "link_budget", "throughput"} <= set(listed)
    assert not {"optical_turbulence", "ray_curvature", "attenuation_series"} & set(listed)
    subjects = [one["subject"] for one in listed.values()]
    assert subjects == sorted(subjects, key=subjects.index)
    for name, one in listed.items():
        asked = {"method": name, "edition": one["edition"], "values": one["typical"]}
        asked |= {"window": [-180, -90, 180, 90], "pixels": [16, 8]}
        content = views.map(asked, threading.Event())["content"]
        assert not content["remarks"] or "stated from 3 to 8 dB" in content["remarks"][0], name
        assert len(content["variables"][0]["palette"]) > 2, name
        assert {own["name"] for own in one["controls"] if own["required"]} <= set(one["typical"])


@pytest.mark.parametrize(
    ("port", "host", "status"), [(80, "localhost", 200), (81, "localhost", 403)]
)
def test_port_80_is_implied(port, host, status):
    """A browser leaves it out of the host and the origin. This test listens on a free port."""

    async def ask():
        [socket] = bind_sockets(0, "127.0.0.1")
        listening = HTTPServer(Application([("/", server.Page)], port=port, page="map"))
        listening.add_sockets([socket])
        address, headers = (
            f"http://127.0.0.1:{socket.getsockname()[1]}/",
            {"Host": host, "Origin": f"http://{host}"},
        )
        reply = await AsyncHTTPClient().fetch(address, headers=headers, raise_error=False)
        listening.stop()
        return reply.code

    assert asyncio.run(ask()) == status
