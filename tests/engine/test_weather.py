"""Weather in the layout of an ERA5 download. The samples are synthetic."""

import dask
import numpy as np
import pytest
import xarray as xr

import geoprop as gp
from tests.conftest import SAMPLES

MOMENT = {"valid_time": "2025-07-02T03:00", "latitude": 48, "longitude": 356}


@pytest.fixture
def era5():
    with xr.open_dataset(SAMPLES / "era5-surface.nc") as data:
        yield data.chunk(valid_time=24)


def surface(data):
    return {"temperature": data.t2m, "pressure": data.sp, "dew_point": data.d2m}


@pytest.mark.parametrize(
    ("method", "link"),
    [
        (gp.gas_attenuation, {"frequency": 22, "elevation": 30}),
        (
            gp.scintillation,
            {"frequency": 20, "elevation": 30, "exceedance": 1, "antenna_diameter": 1},
        ),
        (gp.wet_refractivity, {}),
        (gp.surface_weather_delay, {}),
        (gp.tropospheric_delay, {}),
    ],
)
@pytest.mark.filterwarnings("ignore:where has no effect")
@pytest.mark.floors
def test_methods_run_lazily_on_a_download(era5, method, link):
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("computed")):
        result = method(era5, **link, **surface(era5))[method.__name__]
    assert result.dims == ("valid_time", "latitude", "longitude")
    point = era5.sel(MOMENT).compute()
    numbers = {
        "temperature": float(point.t2m),
        "pressure": float(point.sp) / 100,
        "dew_point": float(point.d2m),
    }
    when = {"time": MOMENT["valid_time"]} if method is gp.tropospheric_delay else {}
    expected = method(gp.sites(48, -4), **link, **numbers, **when)[method.__name__]
    assert result.sel(MOMENT).values == pytest.approx(expected.values[0], rel=1e-12)


def test_packed_integers_are_unpacked_even_if_xarray_was_told_not_to(era5, london):
    with xr.open_dataset(SAMPLES / "era5-surface.nc", mask_and_scale=False) as raw:
        assert raw.t2m.dtype == np.int16
        packed = gp.optical_refraction(
            london, wavelength=1.55, temperature=raw.t2m, pressure=raw.sp
        )
    decoded = gp.optical_refraction(london, wavelength=1.55, temperature=era5.t2m, pressure=era5.sp)
    np.testing.assert_allclose(packed.refractive_index, decoded.refractive_index, rtol=1e-13)


def test_times_pick_from_the_weather(era5, london):
    whole = gp.tropospheric_delay(london, pressure=era5.sp).tropospheric_delay
    times = ["2025-07-02T05:00", "2025-07-01"]
    some = gp.tropospheric_delay(london, pressure=era5.sp, time=times).tropospheric_delay
    np.testing.assert_array_equal(some, whole[[29, 0]])
    one = gp.tropospheric_delay(london, pressure=era5.sp, time=times[0]).tropospheric_delay
    np.testing.assert_array_equal(one, whole[29])
    with pytest.raises(gp.InputError, match="2030"):
        gp.tropospheric_delay(london, pressure=era5.sp, time=["2030-01-01"])


def test_a_large_file_is_not_loaded(london, monkeypatch):
    monkeypatch.setattr("geoprop.parameters.kinds.SMALL_FIELD", 10)
    field = gp.open_field(SAMPLES / "era5-surface.nc", "t2m")
    result = gp.wet_refractivity(london, temperature=field, relative_humidity=50)
    assert result.wet_refractivity.notnull().all()
    assert not field.variable._in_memory
    with pytest.raises(gp.InputError, match="101"):
        gp.wet_refractivity(
            london,
            pressure=gp.open_field(SAMPLES / "era5-surface.nc", "sp", units="hPa"),
            relative_humidity=50,
        )


def test_profiles_on_pressure_levels():
    with xr.open_dataset(SAMPLES / "era5-levels.nc") as levels:
        link = {"frequency": [22, 60], "apparent_elevation": 30, "station_height": 0.2}
        mapped = gp.gas_profile_attenuation(profile=levels, **link).gas_profile_attenuation
        column = levels.isel(valid_time=1).sel(latitude=46, longitude=2)
        pressure, q = column.pressure_level.values, column.q.values
        level = column.z.values / 9806.65
        square = np.sin(np.radians(46)) ** 2  # WGS84's gravity and effective radius there
        gravity = 9.7803253 * (1 + 0.00193185 * square) / np.sqrt(1 - 0.00669438 * square)
        radius = 6378.137 / (1.006803 - 0.006706 * square)
        sounding = {
            "height": radius * level / (radius * gravity / 9.80665 - level),
            "pressure": pressure,
            "temperature": column.t.values,
            "vapour_pressure": np.maximum(q, 0) * pressure / (0.622 + 0.378 * q),
        }
    assert mapped.dims == ("frequency", "valid_time", "latitude", "longitude")
    expected = gp.gas_profile_attenuation(profile=sounding, **link).gas_profile_attenuation.values
    assert mapped.isel(valid_time=1).sel(latitude=46, longitude=2).values == pytest.approx(
        expected, rel=1e-9
    )
    at_site = gp.gas_profile_attenuation(
        gp.sites(46, 2), profile=SAMPLES / "era5-levels.nc", **link
    )
    assert at_site.gas_profile_attenuation.values[:, 1, 0] == pytest.approx(expected, rel=1e-9)


def test_a_missing_variable_gets_a_suggestion(london):
    with pytest.raises(gp.InputError, match="Did you mean 't2m'"):
        gp.wet_refractivity(
            london, temperature={"file": SAMPLES / "era5-surface.nc", "variable": "t2"}
        )
