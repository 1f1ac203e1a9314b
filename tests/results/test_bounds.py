"""A bound is not a value, in any output."""

import numpy as np
import pandas as pd
import pyogrio
import pytest
import xarray as xr
from matplotlib import colors

import geoprop as gp
from geoprop.marks import MARKS, marks_of
from geoprop.plotting.colours import FAILS, MEETS, UNDECIDED
from tests.conftest import remarks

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


def words(values):
    return [MARKS[mark] for mark in marks_of(values).values.ravel()]


@pytest.fixture
def rain_stripes():
    """Two columns at least 99.999 %, one at about 99.8 %, and one at most 95 %."""
    grid = gp.grid((0, 45, 4, 48), 1)
    margin = xr.DataArray([500, 500, 4, 0.001], {"lon": grid.lon})
    return gp.availability(grid, margin=margin, frequency=20, elevation=30, model="rain")


@pytest.mark.parametrize("suffix", ["", ".nc", ".tif"])
@pytest.mark.parametrize(
    ("threshold", "meeting", "undecided"),
    [(90, 75, 25), (95, 75, 0), (96, 75, 0), (99.999, 50, 0), (99.9999, 0, 50)],
)
def test_a_bound_meets_fails_or_cannot_tell(
    rain_stripes, suffix, threshold, meeting, undecided, here
):
    for name, level in (("availability", threshold), ("outage", round(100 - threshold, 6))):
        values = rain_stripes[name]
        values = gp.open_field(gp.write(values, f"a{suffix}")) if suffix else values
        summary = gp.summarize(values, threshold=level)
        assert summary.share_meeting.item() == pytest.approx(meeting)
        assert summary.share_undecided.item() == pytest.approx(undecided)


def test_statistics_of_bounds_are_bounds(rain_stripes, here):
    summary = gp.summarize(rain_stripes, percentiles=[10, 40, 90])
    stored = gp.open_result(gp.write(summary, "a.nc"))
    row = pd.read_csv(gp.write(stored, "a.csv")).fillna("value").iloc[0]
    expected = {"mean": "uncertain", "minimum": "at_most", "maximum": "at_least"}
    expected |= {"p10": "at_most", "p40": "value", "p90": "at_least"}
    assert {name: row[f"{name}_bound"] for name in expected} == expected


@pytest.mark.parametrize(("threshold", "last"), [(95, FAILS), (90, UNDECIDED)])
def test_a_threshold_map_does_not_colour_a_bound_as_met(rain_stripes, threshold, last, here):
    figure = gp.plot(rain_stripes, "a.png", threshold=threshold, projection="plate_carree")
    image = figure.axes[0].images[0].get_array()
    row = image[len(image) // 2]
    row = row[row[:, 3] > 0]
    assert [colors.to_hex(pixel / 255) for pixel in row[[0, -1]]] == [MEETS, last]
    assert any("Cream" in text.get_text() for text in figure.texts) == (last == UNDECIDED)


def test_contours_put_a_bound_on_the_side_of_its_truth(rain_stripes, here):
    meta, _, _, fields = pyogrio.raw.read(
        gp.write(rain_stripes, "a.gpkg", levels=[90, 95, 99.99]), layer=0
    )
    bands = pd.DataFrame(dict(zip(meta["fields"], fields, strict=True))).set_index("lower")
    assert bands["bound"].to_dict() == {90: "at_most", 95: "", 99.99: ""}


FADES = {"threshold": 10, "duration": 10, "frequency": 20, "elevation": 30}


@pytest.mark.parametrize(
    "way", ["lazy", "loaded", "a.nc", "a.zarr", "a.csv", "a.xlsx", "a.gpkg", "a.kmz"]
)
def test_a_later_method_carries_a_bound_on(way, here):
    """There are more fades when the threshold is exceeded for longer."""
    places = gp.sites([51.5] * 3, [0] * 3, margin=MARGINS)
    link = gp.availability(places, **LINK)
    if way.endswith((".nc", ".zarr")):
        link = gp.open_result(gp.write(link, way))
    elif "." in way:
        link = gp.read_sites(gp.write(link, way))
    outage = (
        link["outage"].compute()
        if way == "loaded"
        else link["outage (%)" if way == "a.xlsx" else "outage"]
    )
    with remarks():
        fades = gp.fade_duration(places, exceedance=outage, **FADES)
    assert words(fades["fade_count"]) == ["at_most", "value", "at_least"]
    assert words(fades["fade_probability"]) == ["value"] * 3


def test_the_side_of_a_derived_bound_follows_the_method(london):
    """A rarer fade is deeper, and so leaves less of the carrier."""
    outage = gp.availability(london, margin=[500, 4], **LINK)["outage"]
    radio = {"eirp": 58, "symbol_rate": 100, "range": 38_000, "receiver_temperature": 120}
    budget = gp.link_budget(london, exceedance=outage, **LINK, **radio)
    assert words(budget["rain_attenuation"]) == ["at_least", "value"]
    assert words(budget["c_ni"]) == ["at_most", "value"]
    assert words(budget["free_space_loss"]) == ["value", "value"]


def test_a_value_interpolated_from_a_bound_is_one(rain_stripes):
    between = gp.sites([46.5] * 3, [2, 2.5, 3])
    fades = gp.fade_duration(between, exceedance=rain_stripes["outage"], **FADES)
    assert words(fades["fade_count"]) == ["at_most", "value", "at_least"]


def test_bounds_that_arithmetic_has_hidden_are_named(london):
    availability = gp.availability(london, margin=MARGINS[:2], **LINK)["availability"]
    with pytest.warns(gp.ValidityWarning, match="exceedance was worked out from a result"):
        fades = gp.fade_duration(london, exceedance=100 - availability, **FADES)
    assert words(fades["fade_count"]) == ["value"] * 2


def test_marks_that_are_lost_are_named(london, here):
    fades = gp.fade_duration(london, **FADES | {"threshold": [500, 4]}, antenna_diameter=1)
    assert words(fades["fade_count"].isel(threshold=0)) == ["at_most"]
    with pytest.warns(gp.ValidityWarning, match="fade_count may be only bounds"):
        gp.write(fades["fade_count"].sum("threshold", keep_attrs=True), "a.csv")


def test_a_mean_over_elevations_of_bounds_is_a_bound(london):
    table = {"elevation": [10, 80], "percent_of_time": [30, 30]}
    link = {"frequency": 20, "model": "rain"}
    for margins, side in (
        ([4, 4], "value"),
        ([4, 500], "at_least"),
        ([0.001, 4], "at_most"),
        ([0.001, 500], "uncertain"),
    ):
        result = gp.non_gso_availability(
            london, elevation_table=table | {"margin": margins}, **link
        )
        assert (
            words(result["non_gso_availability"]) == words(result["service_availability"]) == [side]
        )
        other = {"at_least": "at_most", "at_most": "at_least"}.get(side, side)
        assert words(result["outage"]) == words(result["outage_minutes"]) == [other]


@pytest.mark.parametrize("better", [None, "higher"])
def test_statistics_over_time_keep_their_bounds(london, better):
    days = pd.date_range("2025-01-01", periods=365)
    threshold = xr.DataArray(np.where(np.arange(365) < 300, 500.0, 4), {"time": days})
    fades = gp.fade_duration(london, **FADES | {"threshold": threshold}, antenna_diameter=1)
    found = gp.exceeded(fades[["fade_count", "outage"]], [5, 95], better=better)
    for name in ("fade_count", "outage"):
        assert words(found[name]) == ["value", "at_most"][:: -1 if better else 1]


def test_a_recipe_keeps_the_marks_of_each_step(here):
    step = 'method = "fade_duration"\nduration = 10\n'
    step += "".join(f"{key} = {value}\n" for key, value in LINK.items())
    (here / "a.toml").write_text(
        f'[where]\nlat = [51.5]\nlon = [0]\n[[compute]]\nname = "deep"\nthreshold = 500\n{step}\n'
        f'[[compute]]\nthreshold = 4\n{step}\n[[output]]\npath = "a.nc"'
    )
    stored = gp.open_result(*gp.run_recipe("a.toml", "out"))
    assert words(stored["deep_fade_count"]) + words(stored["fade_count"]) == ["at_most", "value"]


def test_a_table_of_earlier_results_lends_no_bounds_to_new_ones(london, here):
    earlier = gp.read_sites(gp.write(gp.availability(london, margin=500, **LINK), "a.csv"))
    table = pd.read_csv(gp.write(gp.availability(earlier, margin=0.3, **LINK), "b.csv"))
    assert [table.input_availability_bound[0], table.availability_bound[0]] == [
        "at_least",
        "at_most",
    ]


def fades_at(threshold, where=None):
    """In London, 12 GHz passes 60 dB for less than 0.001 % of the time, and 1 dB for more."""
    where = gp.sites([51.5, 51.6], [0, 0]) if where is None else where
    return gp.fade_duration(
        where, threshold=threshold, duration=10, frequency=12, elevation=40, antenna_diameter=1
    )


def marked_rows(data, tmp_path, column="fade_count_bound"):
    return pd.read_csv(gp.write(data, tmp_path / "w.csv"))[column].fillna("").tolist()


def test_results_with_other_marks_go_into_one_dataset(tmp_path):
    both = xr.Dataset({"deep": fades_at(60).fade_count, "shallow": fades_at(1).fade_count})
    assert marked_rows(both, tmp_path, "deep_bound") == ["at_most"] * 2
    assert marked_rows(both, tmp_path, "shallow_bound") == [""] * 2
    shallow = fades_at(1)
    shallow["deep"] = fades_at(60).fade_count
    assert marked_rows(shallow, tmp_path, "deep_bound") == ["at_most"] * 2
    assert marked_rows(xr.concat([fades_at(1), fades_at(60)], "site"), tmp_path) == [
        "",
        "",
        *["at_most"] * 2,
    ]


@pytest.mark.parametrize("names", [None, ["A", "B"]])
def test_marks_follow_the_slices_of_a_variable(tmp_path, names):
    count = fades_at(None, gp.sites([51.5, 51.6], [0, 0], names, threshold=[1, 60])).fade_count
    assert marked_rows(count.isel(site=[1, 0]), tmp_path) == ["at_most", ""]
    assert marked_rows(count.isel(site=[1]).compute(), tmp_path) == ["at_most"]
    assert marked_rows(fades_at([1, 60]).fade_count.sel(threshold=60), tmp_path) == ["at_most"] * 2


@pytest.mark.parametrize(
    "change",
    [
        lambda link, fade: 100 - link.availability,
        lambda link, fade: link.outage * 5259.6,
        lambda link, fade: 365 / fade.fade_count,
        lambda link, fade: fade.coarsen(lat=2, boundary="trim").mean(),
        lambda link, fade: xr.concat([fade.fade_count] * 2, "case"),
    ],
)
def test_bounds_that_can_no_longer_be_told_are_not_believed(change):
    box = gp.grid(bbox=(0, 50, 2, 52), spacing=1)
    margin = xr.DataArray([60, 1], {"lon": box.lon})
    link = gp.availability(box, margin=margin, frequency=12, elevation=40, antenna_diameter=1)
    with pytest.warns(gp.ValidityWarning, match="can no longer be told"):
        assert "share_at_most" not in gp.summarize(change(link, fades_at(60, box)))
    masked = gp.summarize(link.availability.where(link.lat > 51))
    assert masked.share_at_least == pytest.approx(masked.share_with_value / 2)


def test_a_result_that_is_filled_beyond_its_region_is_used_everywhere():
    height = gp.rain_height(gp.grid(region="Nepal", spacing=1)).rain_height
    path = {"frequency": 20, "elevation": 30, "exceedance": 0.1}
    assert (
        gp.rain_attenuation(rain_height=height.fillna(5), **path).rain_attenuation.notnull().all()
    )
    lower = gp.rain_attenuation(rain_height=height - 0.1, **path)
    assert gp.summarize(lower).share_with_value == 100


def test_marks_stay_with_their_values(tmp_path):
    deep, shallow = fades_at(60).compute(), fades_at(1).compute()
    assert marked_rows(deep.where(deep.lat > 51.55), tmp_path) == ["", "at_most"]
    with pytest.warns(gp.ValidityWarning, match="can no longer be told"):
        gp.write(
            xr.concat([shallow.fade_count[:1], deep.fade_count[1:]], "site"), tmp_path / "a.csv"
        )
    joined = xr.concat([fades_at(1).fade_count[:1], fades_at(60).fade_count[1:]], "site")
    assert marked_rows(joined, tmp_path) == ["", "uncertain"]


def test_a_variables_encoding_can_be_handed_back_to_xarray(london, tmp_path):
    height = gp.rain_height(london)
    height.to_netcdf(tmp_path / "a.nc", encoding={"rain_height": height.rain_height.encoding})
    assert xr.load_dataset(tmp_path / "a.nc").rain_height.values == height.rain_height.values


@pytest.mark.filterwarnings("error")
def test_marks_go_to_zarr_in_silence(tmp_path):
    stored = gp.open_result(gp.write(fades_at(60), tmp_path / "a.zarr"))
    assert words(stored.fade_count) == ["at_most"] * 2
