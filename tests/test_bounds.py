"""A bound is not a value, in any output."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geoprop as gp

MARGINS = [500, 4, 0.3]  # at least, within the range, and at most
LINK = {"frequency": 20, "elevation": 30, "antenna_diameter": 1}


@pytest.fixture
def stripes():
    grid = gp.grid((0, 45, 4, 48), 1)
    return gp.availability(grid, margin=xr.DataArray([500, 500, 4, 0.3], {"lon": grid.lon}), **LINK)


@pytest.mark.parametrize(
    "link",
    [LINK, LINK | {"period": "worst_month"}, LINK | {"model": "rain", "antenna_diameter": None}],
)
def test_a_table_names_them(london, link, tmp_path):
    result = gp.availability(london, margin=MARGINS, **link)
    assert result.availability_flag.values.ravel().tolist() == [1, 0, 2]
    stored = gp.open_result(gp.write(result, tmp_path / "a.nc"))
    for data, column, words in (
        (result, "availability_bound", ["at_least", "", "at_most"]),
        (stored.availability, "availability_bound", ["at_least", "", "at_most"]),
        (stored.outage, "outage_bound", ["at_most", "", "at_least"]),
        (stored.outage_minutes, "outage_minutes_bound", ["at_most", "", "at_least"]),
    ):
        assert pd.read_csv(gp.write(data, tmp_path / "a.csv"))[column].fillna("").tolist() == words


def test_no_rain_at_all_is_no_bound(london, tmp_path):
    dry = gp.availability(
        london, margin=1, frequency=20, elevation=30, model="rain", rain_rate_001=0
    )
    assert pd.read_csv(gp.write(dry, tmp_path / "a.csv")).availability_bound.isna().all()


def test_the_command_prints_them(command):
    options = "--at 51.5,0 --frequency 20 --elevation 30 --antenna-diameter 1 --margin 500"
    assert "at_least" in command(f"compute availability {options} --variable availability")


def test_a_summary_gives_their_share(stripes):
    summary = gp.summarize(stripes)
    assert [summary.share_at_least.item(), summary.share_at_most.item()] == pytest.approx([50, 25])


def test_a_map_hatches_them(stripes, tmp_path):
    figure = gp.plot(stripes.availability, tmp_path / "a.png")
    hatched = [one for one in figure.axes[0].collections if any(getattr(one, "hatches", ()))]
    widths = [np.ptp(one.get_paths()[0].vertices[:, 0]) for one in hatched]
    assert widths[0] == pytest.approx(2 * widths[1], rel=0.1)
    assert any("Hatched: a bound, at least" in text.get_text() for text in figure.texts)


def test_a_curve_marks_them(london, tmp_path):
    figure = gp.plot(gp.availability(london, margin=MARGINS, **LINK), tmp_path / "a.png")
    assert [one.get_offsets()[0, 0] for one in figure.axes[0].collections] == [500, 0.3]
