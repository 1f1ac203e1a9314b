"""One place, and a notebook."""

import re

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geoprop as gp
from tests.conftest import LINK, ROOT, total
from tests.test_docs import EXAMPLE

LONDON = (51.5, -0.14)


def test_one_place_is_a_number_at_once():
    """ITU's example for London at 14.25 GHz and 1 %, from the sheet "P618-13 A_Rain"."""
    path = {"frequency": 14.25, "elevation": 31.07699124, "exceedance": 1, "polarization_tilt": 0}
    loss = gp.rain_attenuation(LONDON, station_height=0.031382984, **path)
    assert f"{loss.rain_attenuation:.3f} dB" == "0.495 dB"
    assert isinstance(loss.rain_attenuation.data, np.ndarray) and not loss.dims


def test_one_place_with_a_lazy_input_stays_lazy():
    rates = xr.DataArray([20.0, 40], dims="case")
    assert total(LONDON, rain_rate_001=rates.chunk()).chunks
    field = gp.rain_rate_001(gp.grid((-2, 50, 2, 53), 1)).rain_rate_001.compute()
    assert not total(LONDON, rain_rate_001=field).chunks


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_one_place_is_written_drawn_and_rerun(here, suffix):
    loss = total(LONDON, frequency=[12, 20])
    [again] = gp.run_recipe(gp.write(loss, f"a{suffix}"), "again")
    xr.testing.assert_allclose(gp.open_result(again).drop_vars("crs"), loss, rtol=1e-6)
    for data in (loss, total(LONDON)):
        for name in ("a.png", "a.html", "a.xlsx", "a.kmz", "a.geojson", "a.gpkg", f"b{suffix}"):
            gp.write(data, name)
        row = pd.read_csv(gp.write(data, "a.csv")).iloc[-1]
        assert (row.lat, row.lon) == LONDON
        assert row.total_attenuation == pytest.approx(loss.total_attenuation.values[1])


def test_slips_are_answered_with_the_right_form():
    right = re.escape("Write gp.total_attenuation((51.5, -0.14), ...)")
    with pytest.raises(gp.InputError, match=right):
        gp.total_attenuation(lat=51.5, lon=-0.14, **LINK)
    with pytest.raises(gp.InputError, match=right):
        gp.total_attenuation(51.5, -0.14, **LINK)
    with pytest.raises(gp.InputError, match=r"gp.sites\(lat, lon\)"):
        gp.total_attenuation(latitude=[1, 2], longitude=[3, 4], **LINK)
    with pytest.raises(gp.InputError, match="swapped"):
        total((151.2, -33.9))


def test_an_uplink_asks_for_a_dish_only_for_scintillation():
    uplink = {"direction": "uplink", "frequency": 30, "satellite_longitude": 9, "eirp": 60}
    uplink |= {"symbol_rate": 10, "figure_of_merit": 10}
    with pytest.raises(gp.InputError, match="The scintillation depends on the size"):
        gp.link_budget(LONDON, exceedance=0.1, **uplink)
    assert np.isfinite(gp.link_budget(LONDON, total_attenuation=3, **uplink).c_ni)


def test_the_tutorial_in_a_notebook(here, monkeypatch):
    (here / "data").symlink_to(ROOT / "data")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    tutorial = EXAMPLE.findall((ROOT / "docs" / "tutorial.md").read_text("utf-8"))
    cells = [code for _, language, code in tutorial if language == "python"]
    cells += ["gp.plot(rate)", "figure = gp.plot(rate)", "gp.plot(rate, 'a.png')"]
    cells += ["gp.rain_height((51.5, -0.14), editon='2019')"]
    cells += ["gp.results.progress.PATIENCE = 0\ngp.write(rate, 'a.nc');"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.NotebookClient(notebook, allow_errors=True, timeout=300).execute()
    *own, last, assigned, saved, slip, slow = (cell.outputs for cell in notebook.cells)
    assert not [one for outputs in own for one in outputs if one.output_type == "error"]
    for outputs in (last, assigned, saved):
        assert sum("image/png" in one.get("data", ()) for one in outputs) == 1
    [lines] = [one.traceback for one in slip]
    assert len(lines) == 2 and "editon=" in lines[0] and "has no parameter 'editon'" in lines[1]
    assert "100%" in "".join(one.text for one in slow)
