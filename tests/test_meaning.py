"""A result means the same wherever it goes: in a file, a summary, a caption or a later step."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

import geoprop as gp
from geoprop.marks import is_marks, marks_of
from geoprop.meaning import Meaning
from geoprop.methods import METHODS
from geoprop.plotting.titles import link_text
from tests.conftest import SAMPLES, remarks
from tests.depth import some
from tests.methods.test_properties import BY_PLACE, ordinary_calls
from tests.processes import forked

TRIANGLE = shapely.Polygon([(8, 45), (11, 45), (8, 48.2)])
KA_BAND = {"frequency": 20, "satellite_longitude": 31, "margin": 10, "antenna_diameter": 0.75}
RAIN = {"frequency": 20, "elevation": 30, "exceedance": 0.1}
HOURS = pd.date_range("2025-07-01", periods=3, freq="h")


def nepal(spacing=0.25, **more):
    return gp.availability(gp.grid(region="Nepal", spacing=spacing), **KA_BAND, **more)


def with_bounds(name):
    """An ordinary call. If the method has bounds, its columns reach past both ends of its range."""
    grid, method = gp.grid(region=TRIANGLE, spacing=1), METHODS[name]
    arguments = list(ordinary_calls(method))[-2]
    sweeps = {"margin": [500, 4, 0.01], "threshold": [500, 4, 0.01], "required_c_ni": [-30, 2, 30]}
    if any(output.bounds for output in method.outputs):
        [key] = set(sweeps) & set(arguments)
        arguments[key] = xr.DataArray(sweeps[key], {"lon": grid.lon})
    with remarks():
        return getattr(gp, name)(grid, **arguments).compute()


def assert_same_meaning(values, *copies, is_band=False):
    own = Meaning.of(values)
    # Between two values, so that no rounding can tip one of them over it
    threshold = float(np.nanmean(values)) * 1.0001 + 1e-30
    right = gp.summarize(values, threshold=threshold)
    assert right.share_with_value.min() == pytest.approx(100) or "NaN" in values.attrs["comment"]
    is_flat = np.nanmax(values) - np.nanmin(values) < 1e-4 * np.nanmax(abs(values))
    keys = set(right.variables) - {"region", *["worst_lat", "worst_lon"] * int(is_flat)}
    for got in copies:
        back, summary = Meaning.of(got), gp.summarize(got, threshold=threshold)
        if is_band:  # it names its slice too
            assert own.parameters.items() <= back.parameters.items()
            back = replace(back, parameters=own.parameters)
        assert back == own
        np.testing.assert_allclose(got.values, values.values, rtol=1e-6)
        np.testing.assert_array_equal(marks_of(got), marks_of(values))
        for key in (key for key in keys if right.variables[key].dtype.kind not in "MO"):
            found, expected = (one.variables[key].values for one in (summary, right))
            np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-30, err_msg=key)


@pytest.mark.usefixtures("generated_maps")
@pytest.mark.parametrize("name", some(BY_PLACE, "formats"))
def test_every_method_through_every_format_that_is_read_back(name, here):
    result = with_bounds(name)
    bounded = [key for key, values in result.items() if Meaning.of(values).has_bounds]
    higher = [key for key, values in result.items() if Meaning.of(values).higher_is_better]
    assert not bounded or marks_of(result[bounded[0]]).any()
    maps = [key for key, values in result.items() if "lat" in values.dims]
    keys = dict.fromkeys([maps[0], *bounded, *higher[-1:], maps[-1]])
    paths = [gp.write(result, name) for name in ("a.nc", "a.zarr")]
    with gp.open_result(paths[0]) as netcdf, gp.open_result(paths[1]) as zarr:
        assert list(netcdf) == list(zarr) == list(result)
        for key in keys:
            assert_same_meaning(result[key], netcdf[key], zarr[key])
    first = result.isel(dict.fromkeys(set(result.dims) - {"lat", "lon"}, 0))
    gp.write(first, "a.tif")
    for key in (key for key in keys if not is_marks(first[key])):  # those come with their band
        band = gp.open_field("a.tif", key).rename(y="lat", x="lon")[::-1]
        assert_same_meaning(first[key], band, is_band=True)
    table = (
        gp.read_sites(gp.write(first[bounded].drop_vars("time", errors="ignore"), "a.csv"))
        if bounded
        else None
    )
    for key in bounded:
        np.testing.assert_array_equal(marks_of(table[key]), marks_of(first[key]).values.ravel())


def test_each_band_keeps_its_own_slice_and_marks(here):
    link = {"duration": 10, "frequency": 20, "elevation": 30, "antenna_diameter": 1}
    fades = gp.fade_duration(gp.grid(region=TRIANGLE, spacing=1), threshold=[4, 500], **link)
    gp.write(fades, "a.tif", variable="fade_count")
    for threshold, share in ((4, 0), (500, 100)):
        band = gp.open_field("a.tif", f"fade_count (threshold = {threshold} dB)")
        assert gp.summarize(band).share_at_most.item() == pytest.approx(share)
        assert f"threshold {threshold} dB" in link_text(band)
    only = gp.open_field(gp.write(fades["fade_count"].sel(threshold=500), "b.tif"))
    assert only.name == "fade_count"
    assert "threshold 500 dB" in link_text(only)


def test_a_table_cannot_say_which_way_is_better(here):
    route = gp.track([51, 45, 40], [0, 5, 10], HOURS)
    back = gp.read_track(gp.write(gp.availability(route, **KA_BAND), "a.csv"))
    with pytest.warns(gp.ValidityWarning, match="which way availability is better"):
        gp.summarize(back["availability"], threshold=99)
    summary = gp.summarize(back["availability"], threshold=99, better="higher")
    assert summary.share_meeting.item() == pytest.approx(100)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpkg", ".kmz"])
@pytest.mark.parametrize("frequency", [20, [20, 30]])
@pytest.mark.parametrize("has_times", [True, False])
def test_a_return_flight_comes_back_whole(suffix, frequency, has_times, here):
    times = pd.date_range("2025-07-01", periods=5, freq="30min") if has_times else None
    trip = gp.track([50, 51, 52, 51, 50], [0, 1, 2, 1, 0], times, [1, 11, 11, 11, 1])
    with remarks():  # a table repeats each point for each frequency
        back = gp.read_track(
            gp.write(gp.rain_attenuation(trip, **RAIN | {"frequency": frequency}), f"a{suffix}")
        )
    for key in ("distance", "flight_height"):
        np.testing.assert_allclose(back[key], trip[key])
    assert not has_times or (back.time.values == trip.time.values).all()


@pytest.mark.floors
@pytest.mark.parametrize("opener", ["gp.open_result", "xr.open_dataset", "gp.open_field"])
def test_a_file_with_names_can_be_open_several_times(opener, here):
    done = forked(
        f"""
import geoprop as gp, xarray as xr
path = {str(SAMPLES.parents[1] / "tests" / "formats" / "sites-1-32d62e4.nc")!r}
held = {opener}(path)
for number in range(2):
    gp.run_recipe(path, f"again{{number}}")
    with gp.open_result(path) as result:
        result.load()
held.load()
""",
    )
    assert done.returncode == 0, done.stderr


# Regions


def assert_is_of_nepal(values):
    summary, right = (
        gp.summarize(one, where, 97) for one, where in ((values, None), (nepal(), "Nepal"))
    )
    assert summary.share_meeting.item() == pytest.approx(100)
    assert summary.area.item() == pytest.approx(right.area.item())


def test_a_region_goes_with_its_results(here):
    result = nepal()
    assert_is_of_nepal(result)
    assert_is_of_nepal(xr.Dataset({"own": result["availability"]}))
    assert_is_of_nepal(gp.availability(result, **KA_BAND))
    assert_is_of_nepal(xr.open_dataset(gp.write(result, "a.nc"))["availability"])
    assert_is_of_nepal(gp.availability(gp.open_field(gp.write(result, "a.tif"), 1), **KA_BAND))
    heights = gp.station_height(gp.grid(region="Nepal", spacing=0.25))
    assert_is_of_nepal(gp.availability(station_height=heights, **KA_BAND))


def test_a_region_survives_statistics_over_time_and_a_rerun(here):
    days = {"start": "2025-01-01", "end": "2025-12-31", "step": "5D"}
    delay = gp.tropospheric_delay(gp.grid(region=TRIANGLE, spacing=1), time=days)
    found = gp.exceeded(delay["tropospheric_delay"], 10)
    [again] = gp.run_recipe(gp.write(found, "a.nc"), "again")
    for values in (found, gp.open_result(again)):
        assert gp.summarize(values).share_with_value.item() == 100


def test_cells_of_the_region_that_see_no_satellite_still_count():
    grid = gp.grid(region="Norway", bbox=(0, 55, 35, 72), spacing=0.5)
    result = gp.availability(grid, **KA_BAND | {"satellite_longitude": -45})
    summary = gp.summarize(result)
    inside = np.cos(np.radians(grid.lat)) * grid.in_region
    seen = 100 * float(inside.where(result.availability.notnull()).sum() / inside.sum())
    assert 5 < seen < 95
    assert summary.share_with_value.item() == pytest.approx(seen, rel=1e-4)


def test_merged_regions_are_all_counted():
    box = (28, -5, 42, 6)
    kenya, uganda = (gp.rain_height(gp.grid(box, 0.5, region=name)) for name in ("Kenya", "Uganda"))
    areas = [gp.summarize(one).area.item() for one in (kenya, uganda, kenya.fillna(uganda))]
    assert areas[2] == pytest.approx(areas[0] + areas[1])


def test_an_intricate_region_is_stored_as_its_cells():
    turn = np.linspace(0, 2 * np.pi, 100_000)
    radius = 3 + 0.4 * np.sin(97 * turn)
    coast = shapely.Polygon(np.column_stack([179 + radius * np.cos(turn), radius * np.sin(turn)]))
    result = gp.rain_height(gp.grid(region=coast, spacing=0.25))
    assert len(result.attrs["region_outline"]) < 10_000
    blank = result.where(False).assign_attrs(result.attrs)
    assert gp.summarize(blank).area.item() == pytest.approx(gp.summarize(result, coast).area.item())


def test_a_mask_of_the_users_own_is_not_taken_for_the_region():
    grid = gp.grid(region="Kenya", spacing=1)
    result = gp.rain_height(grid.assign(in_region=grid.in_region & (grid.lat > 0)))
    with pytest.warns(gp.ValidityWarning, match="only the cells of the grid that have a value"):
        assert gp.summarize(result).share_with_value.item() == 100


def test_a_district_that_leaves_the_results_region_is_named():
    districts = {
        "Inside": shapely.box(83.5, 27.8, 84.5, 28.5),
        "Border": shapely.box(81, 27, 83, 28.5),
    }
    with pytest.warns(gp.ValidityWarning, match="^Border has cells outside the region"):
        gp.summarize(nepal(), districts)


# Summaries


def test_rows_can_be_told_apart(here):
    rows = [
        ("Bihar", "Aurangabad", 84),
        ("Maharashtra", "Aurangabad", 75),
        ("Maharashtra", "Pune", 73),
    ]
    features = [
        {
            "type": "Feature",
            "properties": {
                "GID_2": f"IND.{x}_1",
                "COUNTRY": "India",
                "NAME_1": state,
                "NAME_2": name,
            },
            "geometry": shapely.geometry.mapping(shapely.box(x, 19, x + 1, 20)),
        }
        for state, name, x in rows
    ]
    (here / "a.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    rain = gp.rain_rate_001(gp.grid((72, 17, 86, 26), 0.5))
    names = gp.summarize(rain, "a.json")["region"].values.tolist()
    assert names == ["Aurangabad (Bihar)", "Aurangabad (Maharashtra)", "Pune"]
    shapes = [shapely.box(x, 19, x + 1, 20) for x in (73, 75)]
    assert gp.summarize(rain, shapes)["region"].values.tolist() == ["region (1)", "region (2)"]


def test_like_remarks_come_once():
    small = {f"D{n}": shapely.box(84 + n / 100, 28, 84.01 + n / 100, 28.01) for n in range(30)}
    with remarks() as said:
        summary = gp.summarize(nepal(1), small)
    [text] = said
    assert text.count("no cell's centre") == 1
    assert "D0, D1" in text and "18 more" in text
    assert summary.attrs["validity_warning"] == text


def test_a_summary_names_the_slice_that_it_is_of():
    loss = gp.rain_attenuation(
        gp.grid(region=TRIANGLE, spacing=1), **RAIN | {"frequency": [20, 30]}
    )
    assert "frequency = 30 GHz" in gp.summarize(loss.sel(frequency=30)).attrs["parameters"]


# Gaps


@pytest.mark.parametrize("is_lazy", [False, True])
def test_gaps_in_a_field_are_named_once(is_lazy, here):
    terrain = gp.station_height(gp.grid(region="Nepal", spacing=0.25))["station_height"]
    terrain = terrain if is_lazy else terrain.compute()
    with remarks() as said:
        stored = gp.open_result(gp.write(nepal(0.1, station_height=terrain), "a.nc"))
    assert [text.count("Gaps (NaN) in station_height") for text in said] == [1]
    assert "Gaps" in gp.summarize(stored).attrs["validity_warning"]
    nepal(0.25, station_height=terrain).compute()  # on its own cells it has none


def test_gaps_in_a_profile_are_named(london):
    levels = xr.open_dataset(SAMPLES / "era5-levels.nc").load()
    clipped = levels.assign(t=levels.t.where(levels.latitude < 50))
    with remarks() as said:
        gp.gas_profile_attenuation(london, frequency=22, elevation=30, profile=clipped).compute()
    assert " ".join(said).count("Gaps (NaN) in profile") == 1


def test_the_end_of_a_beam_and_a_satellite_that_has_set_are_no_gaps():
    grid = gp.grid((20, -20, 120, 20), 2)
    radio = {"frequency": 20, "symbol_rate": 100, "antenna_diameter": 1, "noise_figure": 1.5}
    beam = gp.open_footprint(SAMPLES / "kenya-beam.gxt", peak=58)
    loss = gp.total_attenuation(
        grid, frequency=20, satellite_longitude=9, exceedance=1, antenna_diameter=1
    )
    sky = gp.look_angles(grid, satellite_longitude=9)
    results = [
        gp.link_budget(grid, eirp=beam, satellite_longitude=9, exceedance=1, **radio),
        gp.link_budget(grid, eirp=58, satellite_longitude=9, total_attenuation=loss, **radio),
        gp.rain_attenuation(grid, **RAIN | {"elevation": sky.elevation.where(sky.elevation > 0)}),
    ]
    with remarks() as said:
        assert all(next(iter(result.values())).isnull().any() for result in results)
    assert not said


# What is left out


def test_a_method_that_ignores_the_place_says_so(europe):
    with remarks() as said:
        gp.optical_turbulence(europe, wavelength=1.55).compute()
    assert [text.count("where has no effect") for text in said] == [1]
    gp.optical_turbulence(wavelength=1.55)
    gp.optical_turbulence(europe, wavelength=1.55, satellite_longitude=9)
    gp.optical_turbulence(gp.sites([0, 1], [0, 1], wavelength=[0.5, 1.55]))


@pytest.mark.usefixtures("generated_maps")
@pytest.mark.parametrize("name", BY_PLACE)
def test_the_place_matters_unless_a_warning_says_otherwise(name):
    with remarks() as said:
        result = getattr(gp, name)(
            gp.sites([48.1, -3.9], [11.6, 101.2]), **list(ordinary_calls(METHODS[name]))[-2]
        ).compute()
    varies = any((one.diff("site") != 0).any() for one in result.values() if "site" in one.dims)
    assert varies != ("where has no effect" in " ".join(said))


def test_surface_values_under_an_aircraft_say_so():
    with pytest.warns(gp.ValidityWarning, match="takes no flight_height"):
        gp.cloud_liquid(gp.track([51, 45], [0, 5], flight_height=11), exceedance=1)


# Captions

CLAIMS = [
    ("exceedance", 0.3, 3, "exceeded 0.3 % of", 1),
    ("exceedance", 0.3, 3, "for all but 0.3 %", -1),
    ("duration", 10, 100, "longer than 10 s", 0),
    ("period", "worst_month", "year", "worst month", 0),
]


@pytest.mark.usefixtures("generated_maps")
@pytest.mark.parametrize("name", BY_PLACE)
def test_a_caption_claims_only_what_moves_the_variable(name):
    """What is exceeded for a share of the time must fall as that share grows."""
    place = gp.sites(60.1, 11.6)  # further south, beams spread alike in every month
    for arguments in list(ordinary_calls(METHODS[name]))[:-1]:
        for key, first, second, claim, sign in CLAIMS:
            if arguments.get("edition") == "2023" and key != "duration":
                continue  # the generated maps lack those levels
            is_open = key == "period" and key in METHODS[name].parameters
            if arguments.get(key) is None and not is_open:
                continue
            if is_open and arguments.get("exceedance"):
                arguments = arguments | {"exceedance": 4}  # gas and cloud are held below 1 %
                arguments.pop("power_control_range", None)  # it would make up for so small a fade
                if arguments.get("rain_attenuation"):  # the canting of drops is the same above 1 %
                    arguments["exceedance"] = 0.1
            with remarks():
                own, other = (
                    getattr(gp, name)(place, **arguments | {key: value}).compute()
                    for value in (first, second)
                )
            for variable in (v for v in own if claim in link_text(own[v])):
                change = (own[variable] - other[variable]).values
                is_worse = sign * change > 0 if variable != "smallest_antenna" else change > 0
                is_stepped = Meaning.of(own[variable]).flags or variable in (
                    "held_throughput",
                    "c_i",
                    "figure_of_merit" * (arguments.get("direction") == "uplink"),  # it is given
                )
                assert is_stepped or (is_worse if sign else change != 0).all(), (variable, claim)


def caption(figure):
    return " ".join(
        " ".join(text.get_text().split())
        for text in figure.findobj(lambda a: hasattr(a, "get_text"))
    )


def test_captions_of_a_throughput(here):
    radio = {"frequency": 20, "satellite_longitude": 9, "eirp": 50, "symbol_rate": 100}
    radio |= {"noise_figure": 1.5, "antenna_diameter": 0.75}
    rate = gp.throughput(gp.grid(region="Kenya", spacing=2), exceedance=[0.1, 1], **radio)
    assert "for all but" not in caption(gp.plot(rate, "a.png"))
    one = gp.open_result(gp.write(rate, "a.nc", select={"exceedance": 0.1}))
    assert "0.1 %" not in caption(gp.plot(one, "a.png"))
    assert "for all but 0.1 %" in caption(gp.plot(one, "a.png", variable="held_throughput"))


def test_the_caption_of_several_curves_holds_for_each(london, here):
    loss = gp.total_attenuation(london, **RAIN | {"frequency": [20, 30]}, antenna_diameter=1)
    text = caption(gp.plot(loss, "a.png", variable=["total_attenuation", "gas_attenuation"]))
    assert "exceedance 0.1 %" in text and "exceeded" not in text
