"""GIS outputs open in the colours of their picture."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree as xml

import numpy as np
import pytest
import shapely
import xarray as xr
from matplotlib import colormaps, colors, image

import geoprop as gp
from geoprop.plotting.colours import FAILS, MEETS, UNDECIDED
from tests.conftest import ROOT, total

QGIS = os.environ.get("GEOPROP_QGIS_PYTHON", "/usr/bin/python3")
NASTY = "a\"b'c\\ <&> [% 1+1 %]"


def stripes(values, **attrs):
    """A column of cells for each value, from 0 to 4 degrees east."""
    grid = gp.grid((0, 0, 4, 2), 1)
    cells = np.tile(np.array(values, float), (2, 1))
    return xr.DataArray(
        cells, {"lat": grid.lat, "lon": grid.lon}, name="v", attrs={"units": "dB"} | attrs
    )


def availabilities():
    """At least 99.999 % twice, then about 99.8 %, and at most 95 %."""
    margin = stripes([500, 500, 14, 0.001])
    return gp.availability(margin=margin, frequency=12, elevation=30, model="rain")


def items(path):
    return [item.attrib for item in xml.parse(Path(path).with_suffix(".qml")).iter("item")]


def test_a_geotiffs_style_has_the_colours_of_the_picture(here):
    loss = total(gp.grid(spacing=4), frequency=[12, 30])
    bar = gp.plot(loss, "a.png").axes[-1].get_xlim()
    stops = items(gp.write(loss, "a.tif"))
    assert [float(stops[n]["value"]) for n in (0, -1)] == pytest.approx(bar, rel=1e-5)
    assert [stops[n]["color"] for n in (0, -1)] == ["#440154", "#fde724"]
    assert stops[0]["label"].endswith(" dB")


def test_a_style_that_is_not_ours_is_left_alone(here):
    data, style = stripes([1, 2, 3, 4]), here / "a.qml"
    gp.write(data, "a.tif", threshold=2)
    assert [item["label"] for item in items("a.tif")] == ["≤ 2 dB", "> 2 dB"]
    gp.write(data, "a.tif", style=False)
    assert not style.exists()
    gp.write(data, "a.tif")
    for text in (style.read_text().replace("#440154", "#ff0000"), "<qgis/>"):
        style.write_text(text)
        gp.write(2 * data, "a.tif")
        gp.write(data, "a.tif", style=False)
        with pytest.warns(gp.ValidityWarning, match="levels has no effect.*your own"):
            gp.write(data, "a.tif", levels=[1, 2])
        assert style.read_text() == text


def test_a_geopackage_holds_its_style(here):
    for style, count in ((True, 1), (False, 0)):
        with closing(
            sqlite3.connect(gp.write(stripes([1, 2, 3, 4]), "a.gpkg", style=style))
        ) as file:
            query = "SELECT count(*) FROM sqlite_master WHERE name = 'layer_styles'"
            assert file.execute(query).fetchone() == (count,)


def has_qgis():
    return (
        Path(QGIS).exists()
        and not subprocess.run([QGIS, "-c", "import qgis"], capture_output=True).returncode
    )


@pytest.mark.skipif(
    not has_qgis(), reason="there is no QGIS: name its Python in GEOPROP_QGIS_PYTHON"
)
def test_qgis_draws_what_the_picture_shows(here):
    def viridis(*shares):
        return [colors.to_hex(colormaps["viridis"](share)) for share in map(float, shares)]

    boxes = {f"{NASTY} {n}": shapely.box(n, 0, n + 1, 2) for n in range(4)}
    ramp, gappy, link = stripes([0, 1, 2, 3]), stripes([1, 2, 3, np.nan]), availabilities()
    cases = xr.concat([ramp, 3 - ramp], "case").assign_coords(case=[NASTY, "other"]).rename(NASTY)
    towns = ramp.sel(lat=0.5, drop=True).rename(lon="site").drop_vars("site")
    towns = towns.assign_coords(gp.sites([1] * 4, [0.5, 1.5, 2.5, 3.5]).coords)
    halves, by_rain = [MEETS, MEETS, FAILS, FAILS], [MEETS, MEETS, MEETS, FAILS]
    expected = {
        gp.write(xr.Dataset({"v": ramp, "b": -ramp, "c": ramp}), "ramp.tif"): viridis(
            0, 1 / 3, 2 / 3, 1
        ),
        gp.write(gappy, "lower.tif", threshold=2): [MEETS, MEETS, FAILS, None],
        gp.write(gappy.assign_attrs(better="higher"), "higher.tif", threshold=2): [
            FAILS,
            MEETS,
            MEETS,
            None,
        ],
        gp.write(link, "bound.tif", threshold=95): by_rain,
        gp.write(link, "open.tif", threshold=90): [*by_rain[:3], UNDECIDED],
        gp.write(ramp, "bands.gpkg", levels=[0.5, 1.5, 2.5]): viridis(0, 1 / 3, 2 / 3, 1),
        gp.write(cases, "cases.gpkg", threshold=1.5): halves,
        gp.write(towns, "towns.gpkg", threshold=1): halves,
        gp.write(gp.summarize(cases, boxes), "slices.gpkg", threshold=1): halves,
        gp.write(gp.summarize(gappy, boxes), "gap.gpkg", threshold=2): [MEETS, MEETS, FAILS, None],
        gp.write(gp.summarize(link, boxes), "bounds.gpkg", threshold=95): by_rain,
        gp.write(gp.summarize(link, boxes), "open.gpkg", threshold=90): [*by_rain[:3], UNDECIDED],
    }
    script = ROOT / "tests" / "qgis_render.py"
    environment = {
        key: value
        for key, value in os.environ.items()
        if not key.startswith(("PYTHON", "PROJ", "GDAL"))
    }
    subprocess.run([QGIS, script, "0,0,4,2", *expected], check=True, env=environment, timeout=300)
    for file, shades in expected.items():
        drawn = image.imread(f"{file}.png")
        for column, shade in enumerate(shades):
            # The commonest colour about the middle of the stripe, which may be hatched
            patch = drawn[297:303, 147 + 300 * column : 153 + 300 * column].reshape(-1, 4)
            found, counts = np.unique(patch, axis=0, return_counts=True)
            pixel = found[counts.argmax()]
            wanted = colors.to_rgba(shade) if shade else (*pixel[:3], 0)
            assert tuple(pixel) == pytest.approx(wanted, abs=0.02), (file, column)
