"""Branches and coefficients that the examples in the other files do not reach.

ITU's figures are from CG-3M3J-13-ValEx. "Independent" ones are from a separate implementation of
the texts. The rest are worked here from the equations as printed.
"""

import math

import numpy as np
import pytest

import geoprop as gp
from geoprop.itu import p453, p835, p841
from geoprop.itu.p676 import ray_trace
from geoprop.itu.p834 import delay

COLD = {"temperature": 263.15, "vapour_density": 1.5}


def test_edition_2015_takes_the_reference_pressure_as_the_total():
    """Independent values for a total pressure of 700 hPa, which P.835-5 has at this height."""
    height = 288.15 / 6.5 * (1 - (700 / 1013.25) ** (6.5 / 34.163))
    result = gp.gas_specific_attenuation(
        frequency=[10, 50, 183.31], station_height=height, edition="2015", **COLD
    )
    assert result.dry_specific_attenuation.values == pytest.approx(
        [0.005011017, 0.1666752, 0.01072814], rel=1e-6
    )
    assert result.vapour_specific_attenuation.values == pytest.approx(
        [0.0009736832, 0.01809001, 9.251329], rel=1e-6
    )


def test_edition_2019_takes_the_reference_pressure_as_the_dry():
    """ITU's values for a dry pressure of 1013.25 hPa."""
    result = gp.gas_specific_attenuation(
        frequency=[22, 54, 66], station_height=0, temperature=288.15, vapour_density=7.5
    )
    assert result.dry_specific_attenuation.values == pytest.approx(
        [0.0131302229653917, 2.21154202637198, 1.96661794477072], rel=1e-10
    )


def test_equivalent_heights_of_edition_2015():
    """Independent values."""
    result = gp.gas_equivalent_height(
        frequency=[50, 60, 70, 118.75, 183.31, 300], pressure=700, edition="2015", **COLD
    )
    assert result.dry_equivalent_height.values == pytest.approx(
        [4.753588, 9.577019, 4.642627, 26.06927, 5.143872, 5.080814], rel=1e-6
    )
    assert result.vapour_equivalent_height.values == pytest.approx(
        [1.662497, 1.661513, 1.661113, 1.661235, 2.852957, 1.663436], rel=1e-6
    )


def test_the_height_correction_of_vapour_stops_at_4_km():
    result = gp.gas_attenuation(
        frequency=40,
        elevation=90,
        vapour_content=5,
        station_height=[3.9, 4, 5],
        pressure=575,
        **COLD,
    )
    below, at, above = result.vapour_attenuation.values
    assert below > at == above


def test_the_global_atmosphere_from_86_to_91_km_is_isothermal():
    air = gp.reference_atmosphere(height=[86.5, 91])
    assert air.temperature.values == pytest.approx(186.8673)


def test_a_sounding_s_warmth_fades_over_10_km():
    heights = np.array([0.0, 20])
    air = p835.GLOBAL_6(heights)
    warm = ray_trace.measured_atmosphere(
        heights, air._replace(temperature=air.temperature + 5), p835.GLOBAL_6
    )
    above = np.array([20.0, 30])
    assert warm(above).temperature - p835.GLOBAL_6(above).temperature == pytest.approx(
        [5, 5 / math.e]
    )


def test_specific_humidity_is_the_vapour_s_share_of_the_mass():
    vapour, dry = 30, 970  # hPa, of molar masses 18.015 and 28.964
    share = 18.015 * vapour / (18.015 * vapour + 28.964 * dry)
    assert p453.specific_to_vapour_pressure(np.array(share), 1000) == pytest.approx(
        vapour, rel=1e-4
    )


def test_each_branch_of_the_worst_month():
    plateau = 2.85 * 3**-0.13
    taper = 2 ** (math.log(plateau) / math.log(0.3))
    annual = np.array([1e-5, 2e-5, 2.9, 3.1, 29, 60])
    ratios = [12, 2.85 * 2e-5**-0.13, 2.85 * 2.9**-0.13, plateau, plateau, plateau * taper]
    assert p841.worst_month(annual) / annual == pytest.approx(ratios)
    assert p841.annual(annual * ratios) == pytest.approx(annual)


def test_diversity_gain_across_the_path():
    """ITU's example."""
    result = gp.diversity_gain(
        separation=3,
        rain_attenuation=49.79190169,
        frequency=29,
        elevation=48.24116215,
        baseline_angle=90,
    )
    assert float(result.diversity_gain) == pytest.approx(22.5074685442231)


def test_deep_fade_over_water_at_a_low_latitude():
    """ITU's example, with C0 = 82."""
    result = gp.low_angle_fading(
        gp.sites(23.444073, -109.828291),
        elevation=1.506466221,
        frequency=14.5,
        exceedance=0.1,
        gradient_probability=28.7898063193669,
        water_fraction=1,
        antenna_diameter=1,
    )
    assert result.fade_depth.values == pytest.approx(36.9391385527707, rel=1e-6)


@pytest.mark.parametrize("x", [0.1, 6.9])
def test_scintillation_up_to_the_largest_dish_that_has_any(x):
    """P.618-12 (43) to (49) at the zenith, 10 GHz and 1 %."""
    length = 2000 / (math.sqrt(1 + 2.35e-4) + 1)
    g = math.sqrt(
        3.86 * (x**2 + 1) ** (11 / 12) * math.sin(11 / 6 * math.atan(1 / x)) - 7.08 * x ** (5 / 6)
    )
    diameter = math.sqrt(x * length / (1.22 * 10 * 0.5))
    result = gp.scintillation(
        frequency=10, elevation=90, exceedance=1, antenna_diameter=diameter, wet_refractivity=64
    )
    assert float(result.scintillation) == pytest.approx(3 * 0.01 * 10 ** (7 / 12) * g)


def test_the_fits_of_turbulence_above_the_ground():
    """P.1621-2 (5) and (9) to (18), with 0.001 for the misprinted 0.004 in (9)."""
    h, c0, wind = np.array([10.0, 300, 3000]), 1.7e-14, 5**2 + 33.11 * 5 + 360.31
    plain = (
        8.148e-17 * wind * (0.0026 * (1 - np.exp(0.001 * h**1.055 - 5)) + 3.587369)
        + (-6.5594e-19 + 4.05e-13 * np.exp(-h / 1500))
        + 100 * c0 * np.exp(-h / 100)
    )
    weighted = (
        8.148e-10 * wind * (0.002 * (1 - np.exp(0.0018 * h**1.014 - 9)) + 2.0043)
        + (-7.0236e-23 * h**4 + 1.5015e-18 * h**3 - 8.9834e-15 * h**2 + 2.3855e-12 * h + 9.6181e-8)
        + 3.3e5 * c0 * np.exp(-0.000222 * h**1.45)
    )
    result = gp.optical_turbulence(wavelength=1, model="fit", ground_wind=5, height_above_ground=h)
    np.testing.assert_allclose(result.coherence_length, 1.1654e-8 / plain**0.6, rtol=1e-9)
    np.testing.assert_allclose(result.isoplanatic_angle, 3.663e-9 / weighted**0.6, rtol=1e-9)


def test_the_printed_refractive_index():
    """P.1621-2 (2) and (3) at 0.5 um, 30 degC and 900 hPa."""
    standard = 1e-8 * (6432.8 + 2_949_810 / 142 + 25_540 / 37)
    expected = standard * 1.162 * 900 * (1 + 900 * (0.7868 - 0.339) * 1e-6) / (760.4696 * 2.098)
    result = gp.optical_refraction(
        wavelength=0.5, temperature=303.15, pressure=900, model="printed"
    )
    assert float(result.refractive_index) - 1 == pytest.approx(expected, rel=1e-8)


# Independent values, to 0.01 mm: in the south, and high above the map's reference height
@pytest.mark.parametrize(
    ("place", "height", "day", "elevation", "expected"),
    [
        ((-33.9, 151.2), 0.05, 15, 20, 7.0706),
        ((-77.85, 166.67), 0.02, 196, 15, 8.51704),
        ((29.65, 91.1), 3.65, 196, 45, 2.24147),
        ((0, 30), 1, 200, 30, 4.4578),
    ],
)
def test_delay(place, height, day, elevation, expected):
    result = gp.tropospheric_delay(
        gp.sites(*place), station_height=height, day_of_year=day, elevation=elevation
    )
    assert result.tropospheric_delay.values == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("latitude", "c10", "c11", "psi"), [(60, 0.001, 0.005, 0), (-60, 0.002, 0.007, math.pi)]
)
def test_the_mapping_functions_at_3_degrees(latitude, c10, c11, psi):
    """P.834-9. The coefficients b and c count only near the horizon."""
    sine = math.sin(math.radians(3))

    def mapping(a, b, c):
        return (1 + a / (1 + b / (1 + c))) / (sine + a / (sine + b / (sine + c)))

    c = 0.062 + ((math.cos(2 * math.pi * (200 - 28) / 365.25 + psi) + 1) * c11 / 2 + c10) / 2
    assert delay.hydrostatic_mapping(3, 0.0012, np.array(latitude), 200) == pytest.approx(
        mapping(0.0012, 0.0029, c)
    )
    assert delay.wet_mapping(3, 0.0006) == pytest.approx(mapping(0.0006, 0.00146, 0.04391))


def test_the_mapping_from_surface_weather():
    """P.834-5 (16) and (19) to (21), in dry air at sea level."""
    refractivity, zenith = 77.6 * 1000 / 280, 2.27
    scale_height = 1e6 * zenith / refractivity
    aloft = (1 + 1e-6 * refractivity * math.exp(-1)) * (6370e3 + scale_height)
    k = 1 - ((1 + 1e-6 * refractivity) * 6370e3 / aloft) ** 2
    angle = math.radians(3)
    result = gp.surface_weather_delay(
        elevation=3, station_height=0, pressure=1000, temperature=280, relative_humidity=0
    )
    assert float(result.surface_weather_delay) == pytest.approx(
        zenith / math.sin(angle) / math.sqrt(1 + k / math.tan(angle) ** 2)
    )


def test_curvature_is_divided_by_the_refractive_index():
    result = gp.ray_curvature(refractivity_gradient=-40, refractivity=400)
    assert float(result.ray_curvature) == pytest.approx(4e-5 / 1.0004)


@pytest.mark.parametrize("model", ["fit", "integral"])
def test_where_a_satellite_sets_for_a_high_station(model):
    """P.834-5 (9) to (11) at 3 km. The integral agrees to a hundredth of a degree."""
    t = -math.degrees(math.acos(6370 * 1.000315 / (6373 * (1 + 0.000315 * math.exp(-0.1361 * 3)))))
    tau = 1 / (
        1.314
        + 0.6437 * t
        + 0.02869 * t**2
        + 3 * (0.2305 + 0.09428 * t + 0.01096 * t**2)
        + 0.008583 * 9
    )
    step = {"fit": 1e-6, "integral": 0.012}[model]
    result = gp.apparent_elevation(
        elevation=[t - tau - step, t - tau + step], station_height=3, model=model
    )
    assert result.visible.values.tolist() == [0, 1]
