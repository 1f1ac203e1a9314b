"""P.676. ITU's figures are from CG-3M3J-13-ValEx."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import integrate, optimize

import geoprop as gp
from geoprop.itu import p835
from geoprop.itu.p676 import lines, ray_trace, slant

AIR = {"pressure": 1013, "temperature": 288.15, "vapour_density": 7.5}


def test_specific_attenuation():
    result = gp.gas_specific_attenuation(
        frequency=1, dry_pressure=1013.25, temperature=288.15, vapour_density=7.5
    )
    parts = [float(result.dry_specific_attenuation), float(result.vapour_specific_attenuation)]
    assert parts == pytest.approx([0.00538865816790655, 5.09046173249644e-05], rel=1e-12)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("line_by_line", [0.2716424, 14.49905, 1.33352, 0.01655039]),
        ("approximate", [0.2733701, 15, 1.378992, 0.008910955]),
    ],
)
def test_dry_air_in_edition_2015(model, expected):
    """From an independent implementation of P.676-10."""
    result = gp.gas_specific_attenuation(
        frequency=[50, 60, 118.75, 183.31], model=model, edition="2015", **AIR
    )
    assert result.dry_specific_attenuation.values == pytest.approx(expected, rel=1e-6)


def test_the_fit_meets_its_anchors_at_the_band_edges():
    result = gp.gas_specific_attenuation(frequency=[58, 60, 62, 64, 66], model="approximate", **AIR)
    assert result.dry_specific_attenuation.values == pytest.approx([12.59, 15, 14.28, 6.819, 1.908])


def test_terrestrial_path():
    result = gp.gas_terrestrial_attenuation(frequency=10, distance=20, edition="2015", **AIR)
    assert float(result.gas_terrestrial_attenuation) == pytest.approx(
        20 * (0.008060596 + 0.006675875), rel=1e-6
    )


def test_slant_path_from_surface_values():
    result = gp.gas_attenuation(frequency=22.235, elevation=30, edition="2015", **AIR)
    assert float(result.gas_attenuation) == pytest.approx(
        2 * (0.01266179 * 5.175543 + 0.1788807 * 2.561569), rel=1e-6
    )


def test_slant_path_from_vapour_content():
    result = gp.gas_attenuation(
        frequency=14.25,
        elevation=31.07699124,
        dry_pressure=1009.485612,
        temperature=283.6108756,
        vapour_density=13.79653679,
        vapour_content=33.72946527,
        station_height=0.031382984,
    )
    assert float(result.gas_attenuation) == pytest.approx(0.226874038, rel=1e-8)


@pytest.mark.parametrize("edition", ["2015", "2019"])
def test_perfectly_dry_air(edition):
    dry = AIR | {"vapour_density": 0, "vapour_content": 0, "station_height": 0}
    assert (
        gp.gas_attenuation(frequency=22, elevation=30, edition=edition, **dry).vapour_attenuation
        == 0
    )


FREQUENCIES = [*np.geomspace(1, 350, 25), 22.235, 53.07, 57, 60.306, 63, 118.75, 183.31, 325.15]


@pytest.mark.parametrize("frequency", FREQUENCIES)
def test_polynomials_stand_in_exactly_enough(frequency):
    """Over their whole domains, and past their edges, where the formulas themselves take over."""
    f = np.array([frequency])
    theta, broadening = np.meshgrid(np.linspace(0.85, 1.5, 131), np.linspace(300, 1500, 121))
    exact = lines.oxygen_sums(12, f, theta, broadening)
    assert (
        np.abs(lines.surface_oxygen_sums(12, f, theta, broadening) - exact) <= 1e-7 * exact[0]
    ).all()
    content = np.geomspace(0.01, 200, 3000)
    for version in (10, 12):
        expected = content * slant.content_coefficient(version, f, np.log(content))
        np.testing.assert_allclose(
            slant.vapour_from_content(f, content, version), expected, rtol=1e-7
        )


def test_inclined_path_by_hand():
    sea_level = AIR | {"vapour_density": 7.5 * np.exp(-0.5)}
    result = gp.gas_inclined_attenuation(
        frequency=22.235, elevation=5, station_height=1, top_height=4, edition="2015", **sea_level
    )
    terms = [(0.01266179, 5.175543), (0.1788807, 2.561569)]
    zenith = sum(gamma * h * (np.exp(-1 / h) - np.exp(-4 / h)) for gamma, h in terms)
    assert float(result.gas_inclined_attenuation) == pytest.approx(
        zenith / np.sin(np.radians(5)), rel=1e-6
    )


@pytest.mark.parametrize("elevation", [0, 1, 4.99])
def test_grazing_path_against_quadrature(elevation):
    """(33) approximates a straight line through exponential layers over the effective Earth."""
    sine, radius = np.sin(np.radians(elevation)), 8500

    def height(s):
        return np.sqrt(radius**2 + s**2 + 2 * radius * s * sine) - radius

    end = optimize.brentq(lambda s: height(s) - 6, 0, 1000)
    expected = integrate.quad(lambda s: 0.1788807 * np.exp(-height(s) / 2.561569), 0, end)[0]
    result = gp.gas_inclined_attenuation(
        frequency=22.235, elevation=elevation, station_height=0, top_height=6, edition="2015", **AIR
    )
    assert float(result.vapour_attenuation) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("bottom", "top", "expected"), [(0, 100, 0.4708117), (1.3, 8, 0.2437621), (1.3, 100, 0.2774411)]
)
def test_layered_path(bottom, top, expected):
    result = gp.gas_profile_attenuation(
        frequency=28, apparent_elevation=30, station_height=bottom, top_height=top
    )
    assert float(result.gas_profile_attenuation) == pytest.approx(expected, rel=1e-5)


def test_bending():
    assert float(
        gp.gas_profile_attenuation(frequency=28, apparent_elevation=30).bending
    ) == pytest.approx(5.479808e-4, rel=1e-6)


def shoot(height, elevation):
    """Attenuation, bending and excess path, by integrating the ray's differential equations."""

    def index(h):
        return ray_trace.refractive_index(p835.GLOBAL_6(np.array([h])))[0]

    def slopes(_, state):
        h, angle = state[:2]
        pressure, temperature, vapour = p835.GLOBAL_6(np.array([h]))
        air = (np.array([28.0]), pressure - vapour, vapour, temperature, 12)
        gamma = (lines.dry_attenuation(*air) + lines.vapour_attenuation(*air))[0]
        turning = -np.cos(angle) * (index(h + 1e-3) - index(h - 1e-3)) / 2e-3 / index(h)
        return [
            np.sin(angle),
            np.cos(angle) / (6371 + h) - turning,
            gamma,
            turning,
            1000 * (index(h) - 1),
        ]

    def at_top(_, state):
        return state[0] - 70

    at_top.terminal = True
    start = [height, np.radians(elevation), 0, 0, 0]
    return integrate.solve_ivp(slopes, (0, 2000), start, events=at_top, rtol=1e-6, atol=1e-10).y[
        2:, -1
    ]


@pytest.mark.parametrize(("height", "elevation"), [(3, -1), (0, 0), (-0.4, 2)])
def test_low_rays_against_their_differential_equation(height, elevation):
    result = gp.gas_profile_attenuation(
        frequency=28, apparent_elevation=elevation, station_height=height, top_height=70
    )
    values = [float(result[name]) for name in ("gas_profile_attenuation", "bending", "excess_path")]
    assert values == pytest.approx(shoot(height, elevation), rel=4e-3)


def test_a_ray_that_strikes_the_ground():
    result = gp.gas_profile_attenuation(
        frequency=28, apparent_elevation=[-2, -0.5, 3], station_height=1
    )
    assert result.ray_status.values.tolist() == [2, 0, 0]
    assert result.bending.isnull().values.tolist() == [True, False, False]


def test_a_ray_that_is_trapped():
    duct = {
        "height": [0, 0.1, 10],
        "pressure": [1013, 1001, 265],
        "temperature": [300, 302, 230],
        "vapour_density": [22, 5, 0.05],
    }
    result = gp.gas_profile_attenuation(frequency=10, apparent_elevation=[0.2, 2], profile=duct)
    assert result.ray_status.values.tolist() == [1, 0]
    assert result.gas_profile_attenuation.isnull().values.tolist() == [True, False]


def test_profiles_are_chosen_by_latitude():
    by_latitude = gp.gas_profile_attenuation(
        frequency=22, profile="winter", latitude=[21.9, -22, 45, 45.1]
    )
    names = ("low_latitude", "mid_latitude_winter", "mid_latitude_winter", "high_latitude_winter")
    expected = [
        float(gp.gas_profile_attenuation(frequency=22, profile=name).gas_profile_attenuation)
        for name in names
    ]
    assert by_latitude.gas_profile_attenuation.values == pytest.approx(expected)
    assert expected[0] > expected[1] > expected[3]


@pytest.mark.parametrize("atmosphere", [p835.GLOBAL_5, p835.GLOBAL_6, *p835.SEASONAL.values()])
def test_reference_atmospheres_hold_up_their_own_weight(atmosphere):
    height = np.linspace(0, 100, 20_001)
    air = atmosphere(height)
    column = np.trapezoid(air.pressure / (287.05 * air.temperature), height * 1000) * 9.80665
    assert column == pytest.approx(air.pressure[0], rel=0.03)
    assert (np.diff(air.pressure) < 0).all()


def test_a_profile_is_continued_by_the_reference_atmosphere():
    """Its own end layers, which may be a few metres thick, say nothing of the air beyond."""
    sounding = gp.reference_atmosphere(height=[1.6, 1.61, 2, 2.5, 3]).copy(deep=True)
    sounding.vapour_density[1] *= 0.9
    with pytest.warns(gp.ValidityWarning, match="ends at 3 km"):
        result = gp.gas_profile_attenuation(
            frequency=28, apparent_elevation=30, profile=sounding, station_height=0
        )
    assert float(result.gas_profile_attenuation) == pytest.approx(0.4708117, rel=0.01)


def test_a_free_space_elevation_is_refracted_by_the_integral():
    """At this height the fit is out by two degrees."""
    apparent = gp.apparent_elevation(elevation=-3.5, station_height=9, model="integral")
    path = {"frequency": 22, "station_height": 9}
    expected = gp.gas_profile_attenuation(apparent_elevation=apparent.apparent_elevation, **path)
    result = gp.gas_profile_attenuation(elevation=-3.5, **path)
    assert float(result.gas_profile_attenuation) == pytest.approx(
        float(expected.gas_profile_attenuation)
    )


def test_inclined_path_from_a_high_station_agrees_with_the_ray_trace(london):
    path = {"frequency": 90, "station_height": 3, "top_height": 8, "elevation": 90}
    scaled = gp.gas_inclined_attenuation(
        temperature=288.15, vapour_density=7.5 * np.exp(-1.5), **path
    )
    traced = gp.gas_profile_attenuation(**path).gas_profile_attenuation
    assert float(scaled.gas_inclined_attenuation) == pytest.approx(float(traced), rel=0.1)
    mapped = gp.gas_inclined_attenuation(london, **path)
    # ITU's examples: London's mean is 283.611 K, on ground that is 31.4 m high.
    at_sea_level = gp.gas_inclined_attenuation(
        london, temperature=283.6108756 + 6.5 * 0.031383, **path
    )
    assert mapped.dry_attenuation.values == pytest.approx(at_sea_level.dry_attenuation.values)


def test_the_fitted_heights_never_turn_negative():
    with pytest.warns(gp.ValidityWarning):
        heights = gp.gas_equivalent_height(
            frequency=[0.71, 30], pressure=1000, temperature=324, relative_humidity=2
        )
    assert (heights.to_array() >= 0).all()


def test_a_radiosonde_of_the_reference_atmosphere(tmp_path):
    height = np.arange(0, 30.1, 0.25)
    air = p835.GLOBAL_6(height)
    rows = pd.DataFrame(
        {
            "HGHT (m)": 1000 * 6356.766 * height / (6356.766 + height),
            "PRES (hPa)": air.pressure,
            "TEMP (C)": air.temperature - 273.15,
            "vapour_pressure": air.vapour_pressure,
        }
    )
    rows.loc[7, "TEMP (C)"] = np.nan
    rows[::-1].to_csv(tmp_path / "sonde.csv", index=False, sep=";", decimal=",")
    with pytest.warns(gp.ValidityWarning, match="lacks values at 1 of its levels"):
        result = gp.gas_profile_attenuation(
            frequency=28, apparent_elevation=30, profile=tmp_path / "sonde.csv"
        )
    assert float(result.gas_profile_attenuation) == pytest.approx(0.4708117, rel=1e-4)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ("tropical", "no reference profile"),
        ({"height": [0, 1], "pressure": [1000, 900], "temperature": [280, 275]}, "no humidity"),
        (
            {
                "height": [0, 1000],
                "pressure": [1000, 900],
                "temperature": [280, 275],
                "rh": [50, 50],
            },
            "meant 1000 m",
        ),
        (
            {"height": [0, 9], "pressure": [101, 31], "temperature": [280, 230], "rh": [50, 50]},
            "do not fit its heights",
        ),
        (xr.Dataset({"height": 0}), "no pressure"),
    ],
)
def test_bad_profiles(profile, message):
    with pytest.raises(gp.InputError, match=message):
        gp.gas_profile_attenuation(frequency=28, profile=profile)


@pytest.mark.parametrize(("start", "top", "apparent"), [(0, 0.5, 0.5), (0, 12, 3), (3, 5, -1)])
def test_the_elevation_of_a_low_top_is_that_of_the_straight_line(start, top, apparent):
    """The ray's end is found from its own differential equation, in polar coordinates."""

    def index(height):
        return ray_trace.refractive_index(p835.GLOBAL_6(np.array([height])))[0]

    def slopes(_, state):
        height, angle, _ = state
        bending = (index(height + 1e-4) - index(height - 1e-4)) / 2e-4 / index(height)
        turn = np.cos(angle) / (6371 + height)
        return [np.sin(angle), turn + np.cos(angle) * bending, turn]

    def at_top(_, state):
        return state[0] - top

    at_top.terminal = True
    ray = integrate.solve_ivp(
        slopes, (0, 900), [start, np.radians(apparent), 0], events=at_top, rtol=1e-9, atol=1e-12
    )
    span, end = ray.y[2, -1], 6371 + top
    line = np.degrees(np.arctan2(end * np.cos(span) - 6371 - start, end * np.sin(span)))
    path = {"frequency": 30, "station_height": start, "top_height": top}
    expected = gp.gas_profile_attenuation(apparent_elevation=apparent, **path)
    result = gp.gas_profile_attenuation(elevation=[line, -20], **path)
    assert result.gas_profile_attenuation.values[0] == pytest.approx(
        expected.gas_profile_attenuation.item(), rel=3e-3
    )
    assert result.ray_status.values.tolist() == [0, 2]


def test_an_inclined_path_from_a_station_aloft_keeps_its_vapour(london):
    path = {"frequency": 30, "elevation": 30, "station_height": 6, "top_height": 10}
    traced = gp.gas_profile_attenuation(**path).vapour_attenuation
    assert 0.5 < gp.gas_inclined_attenuation(london, **path).vapour_attenuation / traced < 2
