"""P.1621."""

import numpy as np
import pytest
import xarray as xr

import geoprop as gp


@pytest.mark.parametrize("model", ["integral", "fit"])
def test_the_five_seven_profile_earns_its_name(model):
    result = gp.optical_turbulence(wavelength=0.5, model=model)
    assert float(result.coherence_length) == pytest.approx(0.05, rel=0.01)
    assert float(result.isoplanatic_angle) == pytest.approx(7e-6, rel=0.02)


def test_turbulence_above_the_ground():
    """From an independent numerical integration."""
    result = gp.optical_turbulence(
        wavelength=10, elevation=75, ground_wind=5, height_above_ground=2000
    )
    assert result.to_array().values == pytest.approx(
        [6.31957, 0.000273725, 0.660528, 1 / 0.660528], rel=1e-3
    )


def test_the_fits_depart_from_the_integral_as_documented():
    link = {"wavelength": 1, "height_above_ground": [100, 1000, 5000]}
    ratio = gp.optical_turbulence(model="fit", **link) / gp.optical_turbulence(**link)
    assert ratio.coherence_length.values == pytest.approx(1, abs=0.01)
    assert ratio.isoplanatic_angle.values == pytest.approx([1, 0.9, 0.57], abs=0.02)


def test_a_uniform_layer_of_ones_own():
    cn2 = xr.DataArray([1e-16, 1e-16], {"height": ("height", [0, 3], {"units": "km"})})
    with pytest.warns(gp.ValidityWarning, match="ends at 3000 m"):
        result = gp.optical_turbulence(wavelength=1, cn2=cn2)
    k2 = (2 * np.pi / 1e-6) ** 2
    assert float(result.coherence_length) == pytest.approx((0.423 * k2 * 3e-13) ** -0.6, rel=1e-3)
    assert float(result.isoplanatic_angle) == pytest.approx(
        (2.914 * k2 * 1e-16 * 3 / 8 * 3000 ** (8 / 3)) ** -0.6, rel=1e-3
    )


def test_a_wind_profile_of_ones_own():
    table = {"height": [0, 20_000], "cn2": [1e-17, 1e-17], "wind_speed": [8, 8]}
    result = gp.optical_turbulence(wavelength=1, cn2=table)
    assert float(result.time_constant) == pytest.approx(2.729e-8 / (2e-13 * 32) ** 0.6)


def test_the_profile_method_can_be_fed_back():
    profile = gp.turbulence_profile(height_above_ground=np.arange(0, 20_001, 20))
    assert float(profile.rms_wind[0]) == pytest.approx(21, abs=0.02)
    own = gp.optical_turbulence(wavelength=0.5, cn2=profile.turbulence_profile)
    assert own.to_array().values[:3] == pytest.approx([0.0496324, 7.01041e-06, 0.0189835], rel=1e-3)


def test_wind_may_be_a_field(europe):
    wind = (europe.lat - 30 + 0 * europe.lon).drop_attrs(deep=False)
    cell = gp.optical_turbulence(europe, wavelength=1, ground_wind=wind).sel(lat=40.5, lon=0.5)
    assert cell.to_array().values == pytest.approx(
        gp.optical_turbulence(wavelength=1, ground_wind=10.5).to_array().values
    )


def test_refractive_index_of_standard_air():
    """Edlen's value for sodium light at 15 degC is 1.000277."""
    air = {"wavelength": 0.5893, "temperature": 288.15, "pressure": 1013.25, "elevation": 45}
    for model in ("corrected", "printed"):
        result = gp.optical_refraction(model=model, **air)
        assert float(result.refractive_index) - 1 == pytest.approx(2.771e-4, rel=5e-4)
        assert float(result.refraction) * 3600 == pytest.approx(57.16, abs=0.05)


def test_refractive_index_follows_the_density_of_air():
    temperature = np.arange(-60, 51) + 273.15
    excess = (
        gp.optical_refraction(
            wavelength=1.55, temperature=temperature, pressure=1000
        ).refractive_index
        - 1
    )
    np.testing.assert_allclose(excess * temperature, float(excess[75]) * 288.15, rtol=1.2e-3)
    assert (excess.diff("temperature") < 0).all()
    assert (excess.diff("temperature", 2) > 0).all()


def test_the_printed_formula_is_47_percent_high_at_freezing():
    air = {"wavelength": 1.55, "temperature": 273.15, "pressure": 1000}
    printed, corrected = (
        float(gp.optical_refraction(model=m, **air).refractive_index) - 1
        for m in ("printed", "corrected")
    )
    assert printed / corrected == pytest.approx(1.47, abs=0.005)
    assert gp.optical_refraction(
        model="printed", **air | {"temperature": 240}
    ).refractive_index.isnull()


@pytest.mark.parametrize(
    ("sky", "radiance"),
    [("bright_sun", 54.45), ("normal_sun", 25.32), ("overcast", 17.99), ("night", 1e-9)],
)
def test_sky_background(sky, radiance):
    result = gp.sky_background_power(
        wavelength=1.06, field_of_view=1e-4, receiver_area=2, bandwidth=0.001, sky=sky
    )
    assert float(result.sky_background_power) / radiance / 1e-11 == pytest.approx(np.pi / 2)


def test_point_ahead_angle():
    result = gp.point_ahead_angle(
        gp.sites(0, 9), satellite_longitude=9, wavelength=[0.5, 10]
    ).squeeze()
    assert result.point_ahead_angle.values == pytest.approx(17.4e-6, rel=2e-3)
    assert result.exceeds_isoplanatic_angle.values.tolist() == [1, 0]
    moving = gp.point_ahead_angle(satellite_velocity=7800, station_velocity=300)
    assert float(moving.point_ahead_angle) == pytest.approx(50e-6, rel=1e-3)
