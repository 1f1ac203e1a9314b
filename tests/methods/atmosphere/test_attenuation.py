"""Rain, scintillation, cloud and the total. ITU's figures are from CG-3M3J-13-ValEx."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import geoprop as gp
from geoprop.numerics.normal import q_bivariate
from tests.conftest import total

ITU_LINK = {"frequency": 14.25, "elevation": 31.07699124, "exceedance": 1, "polarization_tilt": 0}


def test_total_for_london_from_coordinates_alone(london):
    result = gp.total_attenuation(london, **ITU_LINK, antenna_diameter=1, antenna_efficiency=0.65)
    expected = [1.212790721, 0.226874038, 0.455169824, 0.495316047, 0.261931889]
    assert result.to_array().values.ravel() == pytest.approx(expected, rel=1e-5)


def test_total_of_edition_2015():
    """From an independent implementation of P.618-12 and its supporting Recommendations."""
    result = gp.total_attenuation(
        gp.sites(25.78, -80.22),
        frequency=20,
        elevation=52.68,
        exceedance=1,
        antenna_diameter=0.75,
        edition="2015",
    )
    expected = [5.425023, 1.041688, 1.029929, 3.342941, 0.302706]
    assert result.to_array().values.ravel() == pytest.approx(expected, rel=1e-5)
    assert "P.618-12" in result.attrs["references"]
    assert "P.837-6" in result.attrs["references"]


def printed_rain(f, theta, lat, p, depth=3.9, rate=60.0):
    """Section 2.2.1.1 step by step, as the text has it."""
    specific = gp.rain_specific_attenuation(frequency=f, elevation=theta, rain_rate=rate)
    gamma = float(specific.rain_specific_attenuation)
    sine, cosine = math.sin(math.radians(theta)), math.cos(math.radians(theta))
    slant = (
        depth / sine if theta >= 5 else 2 * depth / (math.sqrt(sine**2 + 2 * depth / 8500) + sine)
    )
    ground = slant * cosine
    r = 1 / (1 + 0.78 * math.sqrt(ground * gamma / f) - 0.38 * (1 - math.exp(-2 * ground)))
    length = (
        ground * r / cosine if math.degrees(math.atan2(depth, ground * r)) > theta else depth / sine
    )
    chi = 36 - abs(lat) if abs(lat) < 36 else 0
    steep = 31 * (1 - math.exp(-theta / (1 + chi))) * math.sqrt(length * gamma) / f**2
    a001 = gamma * length / (1 + math.sqrt(sine) * (steep - 0.45))
    beta = 0.0
    if p < 1 and abs(lat) < 36:
        beta = -0.005 * (abs(lat) - 36) + (0 if theta >= 25 else 1.8 - 4.25 * sine)
    return a001 * (p / 0.01) ** -(
        0.655 + 0.033 * math.log(p) - 0.045 * math.log(a001) - beta * (1 - p) * sine
    )


@pytest.mark.parametrize("lat", [0, 35.999, 36, -36, 60])
@pytest.mark.parametrize("elevation", [0, 2, 4.999, 5, 24.999, 25, 90])
def test_rain_at_its_branch_boundaries(lat, elevation):
    percentages = [0.001, 0.3, 1, 5]
    result = gp.rain_attenuation(
        frequency=20,
        elevation=elevation,
        exceedance=percentages,
        latitude=lat,
        rain_height=4,
        station_height=0.1,
        rain_rate_001=60,
    )
    expected = [printed_rain(20, elevation, lat, p) for p in percentages]
    assert result.rain_attenuation.values == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("dry", [{"rain_rate_001": 0}, {"station_height": 5}])
@pytest.mark.parametrize("elevation", [0, 30, 90])
def test_no_rain_is_exactly_zero(london, dry, elevation):
    result = gp.rain_attenuation(london, frequency=20, elevation=elevation, exceedance=0.01, **dry)
    assert result.rain_attenuation.values == 0


@pytest.mark.parametrize("edition", ["2015", "2019"])
def test_the_desert_is_silent_and_finite(edition):
    assert np.isfinite(total(gp.sites(-29.5, -70.75), edition=edition).to_array()).all()


@pytest.mark.parametrize("edition", ["2015", "2019"])
def test_the_globe_has_no_holes(edition):
    nodes = gp.grid((-180.25, -90, 179.75, 90), 0.5)
    poles = gp.sites(
        *np.reshape(np.meshgrid([-90, 88.875, 89.5, 90], [-180, 0, 100, 180, 360]), (2, -1))
    )
    dead_sea = gp.sites(31.5, 35.5)
    for where in (gp.grid(spacing=0.25), nodes, poles, dead_sea):
        assert (total(where, edition=edition).to_array() >= 0).all()


def test_components_follow_the_rules_of_the_total(london):
    result = total(london, exceedance=[0.01, 1, 5, 5.01]).squeeze().compute()
    assert result.gas_attenuation[0] == result.gas_attenuation[1]
    assert result.cloud_attenuation[0] == result.cloud_attenuation[1]
    assert result.rain_attenuation[2] > 0
    assert result.rain_attenuation[3] == 0
    alone = gp.gas_attenuation(london, frequency=20, elevation=30, exceedance=5).gas_attenuation
    assert alone.values == pytest.approx(result.gas_attenuation.values[2])


def test_worst_month_goes_through_p841(london):
    annual = (1 / 2.85) ** (1 / 0.87)
    worst = total(london, exceedance=1, period="worst_month")
    assert worst.total_attenuation.values == pytest.approx(
        total(london, exceedance=annual).total_attenuation.values
    )
    assert "P.841" in worst.attrs["references"]


def test_scintillation_from_weather_equals_that_from_its_refractivity():
    link = {"frequency": 14.25, "elevation": 30, "exceedance": 1, "antenna_diameter": 1}
    weather = gp.scintillation(**link, temperature=293.15, pressure=1013, relative_humidity=90)
    given = gp.scintillation(**link, wet_refractivity=97.41)
    assert float(weather.scintillation) == pytest.approx(float(given.scintillation), rel=1e-4)


def test_a_large_dish_has_no_scintillation(london):
    assert total(london, antenna_diameter=70).scintillation.values == 0


@pytest.mark.parametrize(
    ("h", "k", "rho"), [(1.6, 1.6, 0.9), (0, 0, 0.5), (-1, 2, 0.3), (0, -1, 0.7), (4, 3.5, 0.05)]
)
def test_bivariate_normal_against_quadrature(h, k, rho):
    def density(x):
        return stats.norm.pdf(x) * stats.norm.sf((k - rho * x) / math.sqrt(1 - rho**2))

    expected = integrate.quad(density, h, 12, epsabs=1e-16)[0]
    assert q_bivariate(np.array(h), np.array(k), np.array(rho)) == pytest.approx(expected, rel=1e-7)


def test_probability_of_rain_on_the_path(london):
    probability = gp.rain_attenuation_probability(
        london, elevation=[31.07699124, 90]
    ).rain_attenuation_probability
    assert probability.values.ravel() == pytest.approx([7.341941569, 5.3615096], rel=1e-6)
    for dry in ({"rain_probability": 0}, {"station_height": 6}):
        assert (
            gp.rain_attenuation_probability(
                london, elevation=30, **dry
            ).rain_attenuation_probability.values
            == 0
        )


def test_sky_noise():
    noise = gp.sky_noise_temperature(attenuation=[0, 10, 1000]).sky_noise_temperature
    assert noise.values == pytest.approx([2.7, 275 * 0.9 + 0.27, 275])
    with pytest.warns(gp.ValidityWarning, match="radiates as a clear or cloudy sky"):
        warm = gp.sky_noise_temperature(attenuation=1000, temperature=300).sky_noise_temperature
    assert float(warm) == pytest.approx(37.34 + 243)


def test_sky_noise_leaves_out_scintillation(london):
    result = gp.sky_noise_temperature(london, **ITU_LINK)
    assert result.attenuation.values == pytest.approx(
        0.226874038 + 0.455169824 + 0.495316047, rel=1e-5
    )


def test_look_angles_in_closed_form():
    angles = gp.look_angles(
        gp.sites([0, 0, 45, -45], [9, 69, 9, 9]), satellite_longitude=9, station_height=0
    ).compute()
    assert angles.elevation[0] == pytest.approx(90)
    assert angles.range[0] == pytest.approx(35786.033, abs=1e-3)
    on_equator = math.degrees(math.atan2(0.5 - 6378.137 / 42164.17, math.sqrt(0.75)))
    assert angles.elevation[1] == pytest.approx(on_equator)
    assert angles.azimuth.values[1:] == pytest.approx([270, 180, 0])


def test_look_angles_against_proj():
    import pyproj

    steps = "+proj=topocentric +ellps=WGS84 +lat_0=-33.9 +lon_0=151.2 +h_0=500"
    east, north, up = pyproj.Transformer.from_pipeline(steps).transform(-42164170, 0, 0)
    angles = gp.look_angles(gp.sites(-33.9, 151.2), satellite_longitude=-180, station_height=0.5)
    expected = [
        math.degrees(math.atan2(up, math.hypot(east, north))),
        math.degrees(math.atan2(east, north)),
        math.hypot(east, north, up) / 1000,
    ]
    assert angles.to_array().values.ravel()[:3] == pytest.approx(expected, rel=1e-9)


def test_satellite_longitude_stands_for_its_elevation():
    globe = gp.grid(spacing=5)
    elevation = gp.look_angles(globe, satellite_longitude=9).elevation.compute()
    result = total(globe, elevation=None, satellite_longitude=9).compute()
    assert (result.total_attenuation.isnull() == (elevation < 5)).all()
    assert "below 5 degrees" in result.total_attenuation.attrs["comment"]
    np.testing.assert_array_equal(
        result.total_attenuation, total(globe, elevation=elevation).total_attenuation
    )
