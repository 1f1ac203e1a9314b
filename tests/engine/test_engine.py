"""Broadcasting, laziness, fields, and what happens to bad input."""

import inspect

import dask
import numpy as np
import pytest
import xarray as xr

import geoprop as gp
from geoprop.methods.link import Link
from tests.conftest import LINK, total


def plane(lat, lon, **attrs):
    """A field that bilinear interpolation reproduces exactly."""
    coords = {"lat": np.asarray(lat, float), "lon": np.asarray(lon, float)}
    values = 40 + coords["lat"][:, None] / 4 + ((coords["lon"] + 180) % 360 - 180) / 10
    return xr.DataArray(values, coords, ("lat", "lon"), attrs=attrs)


def seen(where, field):
    """The values that a method gets from a field."""
    return gp.sky_noise_temperature(where, attenuation=field).attenuation


def test_lists_become_dimensions(london):
    result = total(london, elevation=[10, 30, 50], exceedance=[0.01, 0.1, 1, 3]).total_attenuation
    assert dict(result.sizes) == {"exceedance": 4, "elevation": 3, "site": 1}
    assert len(np.unique(result)) == 12
    assert (
        result.sel(elevation=50, exceedance=3).values
        == total(london, elevation=50, exceedance=3).total_attenuation.values
    )
    assert result.elevation.attrs["units"] == "degree"


def test_ranges(london):
    assert total(london, frequency={"start": 10, "stop": 11, "step": 0.1}).frequency.values[
        [1, -1]
    ].tolist() == [10.1, 11]
    assert total(
        london, exceedance={"start": 0.01, "stop": 1, "count": 3, "log": True}
    ).exceedance.values == pytest.approx([0.01, 0.1, 1])


def test_nothing_is_computed_until_asked_for():
    def refuse(*_, **__):
        raise AssertionError("computed")

    with dask.config.set(scheduler=refuse):
        result = total(gp.grid(spacing=0.01), elevation=None, satellite_longitude=9)
    assert result.total_attenuation.shape == (18000, 36000)
    assert result.total_attenuation.data.npartitions < 1000


def test_the_graph_holds_no_maps():
    import cloudpickle

    assert len(cloudpickle.dumps(total(gp.grid(spacing=0.01)).__dask_graph__())) < 2e6


def test_signatures_are_real():
    parameters = inspect.signature(gp.total_attenuation).parameters
    assert parameters["antenna_efficiency"].default == 0.5
    assert parameters["frequency"].kind is inspect.Parameter.KEYWORD_ONLY
    assert "frequency : GHz, required" in gp.total_attenuation.__doc__
    assert {"grid", "total_attenuation", "InputError"} <= set(dir(gp))


def test_default_grid():
    globe = gp.grid(spacing=0.25)
    assert dict(globe.sizes) == {"lat": 720, "lon": 1440}
    assert globe.lat.values[[0, -1]].tolist() == [-89.875, 89.875]
    assert gp.grid((170, 0, -170, 10), 5).lon.values.tolist() == [172.5, 177.5, 182.5, 187.5]


def test_any_xarray_object_can_be_where(europe):
    expected = total(europe).total_attenuation.values
    renamed = europe.rename(lat="latitude", lon="longitude").isel(latitude=slice(None, None, -1))
    np.testing.assert_array_equal(total(renamed).total_attenuation[::-1], expected)
    lat, lon = np.meshgrid(europe.lat, europe.lon, indexing="ij")
    swath = xr.Dataset(coords={"lat": (("row", "column"), lat), "lon": (("row", "column"), lon)})
    np.testing.assert_array_equal(total(swath).total_attenuation, expected)
    assert total(europe.isel(lat=3, lon=4)).total_attenuation.values == expected[3, 4]


@pytest.mark.parametrize(
    "field",
    [
        plane(np.arange(30, 70, 3), np.arange(-20, 40, 7)),
        plane(np.arange(90, -61, -2), np.arange(0, 360, 2)),
        plane(np.arange(90, -61, -2), np.arange(0, 361, 2)).T,
        plane(np.arange(30, 70), np.sort(np.arange(-20, 40) % 360)).rename(
            lat="latitude", lon="longitude"
        ),
        plane(np.arange(30, 70), np.arange(-20, 40)).chunk(7),
    ],
)
def test_fields_are_interpolated_bilinearly(field, europe):
    np.testing.assert_allclose(seen(europe, field), plane(europe.lat, europe.lon))
    assert seen(gp.sites([51.5, 40], [-0.14, 372]), field).values == pytest.approx([52.861, 51.2])


def test_a_large_field_is_read_in_windows(europe, monkeypatch):
    monkeypatch.setattr("geoprop.engine.regrid.WINDOW", 100)
    field = plane(np.arange(30, 70, 0.3), np.arange(-20, 40, 0.3)).chunk(20)
    np.testing.assert_allclose(seen(europe, field), plane(europe.lat, europe.lon))


def test_nan_in_a_field_spoils_only_its_own_cells(europe):
    rate = plane(europe.lat, europe.lon)
    rate[3, 4] = np.nan
    for where in (europe, europe.isel(lat=slice(1, 9))):
        with pytest.warns(gp.ValidityWarning, match=r"Gaps \(NaN\) in rain_rate_001"):
            result = total(where, rain_rate_001=rate)
        assert (result.isnull().sum().to_array() == 1).all()


def test_a_field_must_cover_the_places(europe):
    with pytest.raises(gp.InputError, match=r"attenuation does not cover latitude 35\.5"):
        seen(europe, plane([40, 42, 60], [-10, 10, 30]))


def test_values_for_other_sites_are_refused(cities):
    elsewhere = gp.rain_height(gp.sites([1, 2, 3], [1, 2, 3])).rain_height
    with pytest.raises(gp.InputError, match="other places"):
        total(cities, rain_height=elsewhere)


def test_labels_are_matched_not_positions(cities):
    shuffled = xr.DataArray([3, 1, 2], {"site": ["Kuala Lumpur", "London", "Rome"]})
    assert seen(cities, shuffled).values.tolist() == [1, 2, 3]
    with pytest.raises(gp.InputError, match="site = Kuala Lumpur"):
        seen(cities, shuffled[1:])


@pytest.mark.parametrize(
    ("name", "value", "units", "plain"),
    [
        ("frequency", 2e10, "Hz", 20),
        ("temperature", 15, "degC", 288.15),
        ("pressure", 95000, "Pa", 950),
        ("station_height", 500, "m", 0.5),
        ("station_height", 9806.65, "m**2 s**-2", 1),
        ("elevation", np.pi / 6, "rad", 30),
        ("vapour_density", 0.01, "kg/m^3", 10),
        ("antenna_efficiency", 60, "%", 0.6),
    ],
)
def test_units_are_converted(london, name, value, units, plain):
    converted = total(london, **{name: xr.DataArray(value, attrs={"units": units})})
    assert converted.total_attenuation.values == pytest.approx(
        total(london, **{name: plain}).total_attenuation.values
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"frequency": 20000}, "meant 20000 MHz, write frequency = 20"),
        ({"frequency": 2e10}, "Hz, write frequency = 20"),
        ({"frequency": xr.DataArray(20, attrs={"units": "kg"})}, "'kg', which cannot be converted"),
        ({"temperature": 15}, "meant 15 degC"),
        ({"temperature": 270, "dew_point": 300}, "swapped"),
        ({"pressure": 101325}, "meant 101325 Pa"),
        ({"station_height": 350}, "meant 350 m"),
        ({"antenna_efficiency": 65}, "meant 65 %"),
        ({"exceedance": 99.9}, r"availability of 99\.9 %, write exceedance = 0\.1"),
        ({"exceedance": 0}, "must be above 0"),
        ({"exceedance": [0.1, np.nan]}, "must be a number"),
        ({"exceedance": "0.1"}, "must be a number"),
        ({"exceedance": []}, "must be a number"),
        ({"exceedance": np.ones((2, 2))}, "must be a number"),
        ({"exceedance": True}, "must be a number"),
        ({"exceedance": np.inf}, "must be above 0"),
        ({"elevation": 4.99}, "only from 5 degrees up"),
        ({"elevation": None}, "needs elevation or satellite_longitude"),
        ({"antenna_diameter": None}, "needs antenna_diameter"),
        ({"satellite_longitude": 9}, "only one of elevation and satellite_longitude"),
        ({"frequncy": 20}, "Did you mean 'frequency'"),
        ({"period": "worst month"}, "Did you mean 'worst_month'"),
        ({"edition": "2021"}, "2015"),
    ],
)
def test_slips_are_named(london, arguments, message):
    with pytest.raises(gp.InputError, match=message):
        total(london, **arguments)


def test_a_field_made_from_coordinates_sheds_their_units(europe):
    assert seen(europe, europe.lat + 0 * europe.lon)[0, 0] == 35.5


def test_a_range_that_cannot_be_checked_is_in_the_comment(london):
    result = gp.cross_polarization(london, frequency=20, exceedance=0.1, satellite_longitude=9)
    assert "elevation from 0 to 60" in result.cross_polarization.attrs["comment"]


def test_a_dimension_never_mislabels_a_parameter(london):
    margins = total(london, frequency=[20, 30]).total_attenuation
    link = {"margin": margins, "elevation": 30, "antenna_diameter": 1.2}
    with pytest.raises(gp.InputError, match="margin varies along frequency"):
        gp.availability(london, frequency=20, **link)
    assert gp.availability(london, frequency=[20, 30], **link).outage.values == pytest.approx(0.1)


def test_a_climate_map_can_be_given_as_it_opens(london):
    given = total(london, rain_height=gp.open_climate("rain_height")).total_attenuation
    assert given.values == pytest.approx(total(london).total_attenuation.values)


def test_stacked_places(europe, tmp_path):
    stacked = total(total(europe).stack(place=["lat", "lon"])).total_attenuation
    np.testing.assert_array_equal(stacked, total(europe).total_attenuation.values.ravel())
    assert gp.write(total(europe).stack(place=["lat", "lon"]), tmp_path / "stacked.nc").exists()


@pytest.mark.parametrize(
    ("weather", "message"),
    [({"temperature": 290}, "without a humidity"), ({"relative_humidity": 0.6}, "write 60")],
)
def test_doubtful_weather_is_warned_of(london, weather, message):
    with pytest.warns(gp.ValidityWarning, match=message):
        gp.wet_refractivity(london, **weather)


def test_a_slip_in_a_lazy_field_is_named_when_it_is_read(europe):
    with pytest.raises(gp.InputError, match="degC"):
        total(europe, temperature=plane(europe.lat, europe.lon).chunk()).compute()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gp.sites(100, 0), "latitude is 100"),
        (lambda: gp.sites(151.2, -33.9), "swapped"),
        (lambda: gp.sites([1, 2], [1]), "lon has 1 values"),
        (lambda: gp.sites(np.nan, 0), "latitude is nan"),
        (lambda: gp.grid((0, 50, 10, 40)), "south below north"),
        (lambda: gp.grid((0, 50, 10)), "west, south, east, north"),
        (lambda: gp.grid((0, 0, 1, 1), 5), "spacing of 1 would do"),
        (
            lambda: gp.write(total(gp.grid(spacing=9)).sel(lat=slice(9, 0)), "x.nc"),
            "empty along lat",
        ),
        (lambda: gp.write("x.nc", total(gp.sites(1, 2))), "comes first"),
        (lambda: gp.grid(spacing=0), "spacing"),
        (lambda: gp.total_attenuation((51.5, 0, 3), **LINK), "gp.sites"),
        (lambda: gp.total_attenuation(**LINK), "needs where"),
        (
            lambda: gp.gas_profile_attenuation(frequency=20, station_height=5, top_height=2),
            "must be above",
        ),
    ],
)
def test_bad_places(make, message):
    with pytest.raises(gp.InputError, match=message):
        make()


def test_limits_say_how_to_raise_them(monkeypatch):
    with pytest.raises(gp.InputError, match=r"648,000,000,000,000 values.*GEOPROP_MAX_VALUES"):
        gp.grid(spacing=0.00001)
    with pytest.raises(gp.InputError, match="GEOPROP_MAX_CHUNKS"):
        gp.gas_profile_attenuation(gp.grid(spacing=0.01), frequency=20)
    monkeypatch.setenv("GEOPROP_MAX_VALUES", "100")
    with pytest.raises(gp.InputError, match="144 values"):
        total(gp.grid(spacing=30), frequency=[20, 30])


def test_one_warning_names_every_range_and_is_recorded(london):
    with pytest.warns(gp.ValidityWarning, match="4 to 55 GHz.*0.001 to 50 %") as caught:
        result = total(london, frequency=[70, 80], exceedance=0.0001)
    assert len(caught) == 1
    assert caught[0].filename.endswith("conftest.py")
    assert result.attrs["validity_warning"] == str(caught[0].message)
    assert np.isfinite(result.total_attenuation).all()


def test_elevations_below_the_lowest_are_nan(london):
    assert (
        total(london, elevation=[4.99, 5]).to_array().isnull().values[..., 0].tolist()
        == [[True, False]] * 5
    )


def test_site_columns_are_parameters():
    sites = gp.sites(
        [51.5, 41.9],
        [0, 12],
        antenna_diameter=[0.6, 9],
        station_height=[np.nan, 2],
        owner=["a", "b"],
    )
    result = total(sites, antenna_diameter=None)
    first, second = (
        total(gp.sites(51.5, 0), antenna_diameter=0.6),
        total(gp.sites(41.9, 12), antenna_diameter=9, station_height=2),
    )
    np.testing.assert_array_equal(
        result.total_attenuation, xr.concat([first, second], "site").total_attenuation
    )
    assert result.owner.values.tolist() == ["a", "b"]
    with pytest.warns(gp.ValidityWarning, match="column 'antenna_diameter' is not used"):
        overridden = total(sites, antenna_diameter=1)
    assert "antenna_diameter" not in overridden.coords
    assert overridden.input_antenna_diameter.values.tolist() == [0.6, 9]


def test_chunks_outside_a_region_cost_nothing(monkeypatch):
    blocks, original = [], Link.undefined
    monkeypatch.setattr(Link, "undefined", lambda self: blocks.append(1) or original(self))
    result = total(gp.grid((-180, -90, 180, 90), 1, region="Kenya", chunks=30)).total_attenuation
    assert result.data.npartitions == 72
    assert 40 < result.count().compute() < 56
    assert len(blocks) == 2  # Kenya straddles the equator
