"""The tables that the Recommendations print."""

import numpy as np
import pytest

import geoprop as gp
from geoprop.itu.p676 import line_tables, slant

TURN, MINUTE, SECOND = 360, 1 / 60, 1 / 3600  # degree

# P.618-12 Table 1, at 0.1, 0.25, 0.5, 1, 3 and 10 GHz
IONOSPHERE = {
    "faraday_rotation": [30 * TURN, 4.8 * TURN, 1.2 * TURN, 108, 12, 1.1],
    "ionospheric_delay": [25e-6, 4e-6, 1e-6, 0.25e-6, 0.028e-6, 0.0025e-6],
    "ionospheric_refraction": [1, 0.16, 2.4 * MINUTE, 0.6 * MINUTE, 4.2 * SECOND, 0.36 * SECOND],
    "arrival_variation": np.multiply([20 * 60, 3.2 * 60, 48, 12, 1.32, 0.12], SECOND),
    "polar_absorption": [5, 0.8, 0.2, 0.05, 6e-3, 5e-4],
    "mid_latitude_absorption": [1, 0.16, 0.04, 0.01, 0.001, 1e-4],
    "dispersion": [0.4e-12, 0.026e-12, 0.0032e-12, 0.0004e-12, 1.5e-17, 4e-19],
}


@pytest.mark.parametrize("name", IONOSPHERE)
def test_p618_table_1(name):
    result = gp.ionospheric_effects(frequency=[0.1, 0.25, 0.5, 1, 3, 10])
    rounding = [1e-9, 0.02, 1e-9, 1e-9, 0.12, 0.02]  # some figures at 3 GHz have one digit
    np.testing.assert_array_less(abs(result[name].values / IONOSPHERE[name] - 1), rounding)


@pytest.mark.parametrize(
    ("exceedance", "fades"),
    [
        (1, [5.9, 1.5, 0.2, 0.1]),
        (0.5, [9.3, 2.3, 0.4, 0.1]),
        (0.2, [16.6, 4.2, 0.7, 0.2]),
        (0.1, [25, 6.2, 1, 0.3]),
    ],
)
def test_p618_table_2(exceedance, fades):
    """Beyond the table, at 2 GHz, the fade falls as 1 / f^2, as it does within it."""
    result = gp.ionospheric_effects(frequency=[0.1, 0.2, 0.5, 1, 2], exceedance=exceedance)
    assert result.ionospheric_scintillation.values == pytest.approx([*fades, fades[-1] / 4])


@pytest.mark.parametrize(
    ("path", "c0"),
    [
        ({"station_height": 0.69}, 76),
        ({"station_height": 0.71}, 70),
        ({"station_height": 0, "water_fraction": 0.5}, 79),
    ],
)
def test_p618_table_3(path, c0):
    """In (50) and (56) each logarithm is 0 or 1 here, and C_Lat is 3."""
    result = gp.low_angle_fading(
        apparent_elevation=np.degrees(0.009),
        frequency=10,
        exceedance=1,
        gradient_probability=10,
        period="worst_month",
        latitude=-56,
        wet_refractivity=40,
        antenna_diameter=1,
        **path,
    )
    assert float(result.fade_depth) == pytest.approx(15 + c0 + 3 + 9 - 55)


# The sum of each column as printed, which a slip in any one entry changes. The figures of P.676-12
# are second-hand, from public implementations.
@pytest.mark.parametrize(
    ("table", "sums"),
    [
        pytest.param(
            line_tables.OXYGEN,
            [5930.123408, 36240.21, 131.217, 512.43, 0, -0.353, -1.801],
            id="P.676-10 Table 1",
        ),
        pytest.param(
            line_tables.VAPOUR_10,
            [20675.83252, 23235.8154, 155.054, 1037.92, 22.72, 188.09, 29.69],
            id="P.676-10 Table 2",
        ),
        pytest.param(
            line_tables.VAPOUR_12,
            [20675.721912, 18434.3792, 155.481, 1049.34, 24.38, 183.918, 29.69],
            id="P.676-12 Table 2",
        ),
        pytest.param(slant.OXYGEN_12, [3722.638811, 0.899], id="P.676-12 dry height"),
        pytest.param(slant.VAPOUR_12, [7565.309836, 47.39, 68.47], id="P.676-12 vapour height"),
    ],
)
def test_p676_line_tables(table, sums):
    assert np.sum(table, axis=0) == pytest.approx(sums, rel=0, abs=1e-8)


def test_p834_table_1_from_10_degrees_up():
    """From its driest air to its wettest, give or take rounding. The fit falls short here."""
    result = gp.free_space_elevation(
        apparent_elevation=[10, 20, 30], station_height=0, model="integral"
    )
    assert (result.refraction >= np.array([0.10, 0.05, 0.03]) - 0.005).all()
    assert (result.refraction <= np.array([0.14, 0.06, 0.04]) + 0.005).all()


@pytest.mark.parametrize(
    ("sky", "radiance"),
    [
        ("bright_sun", [303.4, 122.3, 64.62, 54.45, 13.01]),
        ("normal_sun", [101.6, 42.58, 25.12, 25.32, 6.00]),
        ("overcast", [71.75, 30.3, 18.63, 17.99, 4.44]),
    ],
)
def test_p1621_table_1(sky, radiance):
    result = gp.sky_background_power(
        wavelength=[0.530, 0.850, 0.965, 1.06, 1.50],
        sky=sky,
        field_of_view=1e-4,
        receiver_area=1,
        bandwidth=0.001,
    )
    assert result.sky_radiance.values == pytest.approx(radiance)
