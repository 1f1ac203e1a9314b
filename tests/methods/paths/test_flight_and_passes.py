"""Terminals in flight, and the direction of real satellites."""

import numpy as np
import pandas as pd
import pytest

import geoprop as gp
from geoprop.methods import METHODS
from tests.conftest import SAMPLES, total
from tests.depth import some
from tests.methods.links.test_availability import SPACE_STATION
from tests.methods.test_properties import BY_PLACE, compute, ordinary_calls

ONEWEB = (  # from CelesTrak
    "1 44057U 19010A   26150.62188196  .00000034  00000+0  55930-4 0  9998",
    "2 44057  87.9109 232.2723 0002248  90.2190 269.9198 13.16593746349256",
)
SKYFIELD = [  # latitude, longitude, time; elevation, azimuth, range and range rate
    (51.5, -0.14, "2026-05-30 22:27:00", 44.402, 131.1985, 1596.6923, -3.2402),
    (-33.9, 151.2, "2026-05-30 12:54:00", 55.1483, 195.9438, 1425.8713, -3.3257),
    (78.2, 15.4, "2026-05-30 22:35:00", 52.6836, 191.2631, 1455.0939, -3.6818),
]
FLYING = [name for name in BY_PLACE if "flight_height" in METHODS[name].parameters]


@pytest.mark.parametrize("edition", ["2015", "2019", "2023"])
@pytest.mark.parametrize("name", some(FLYING))
def test_a_terminal_on_the_ground_is_a_station(name, edition, cities, generated_maps):
    *_, arguments = ordinary_calls(METHODS[name])
    arguments |= {"edition": edition} | (
        {"exceedance": 5} if name in ("gas_attenuation", "cloud_attenuation") else {}
    )
    where = cities.isel(site=[0, 1])
    expected = compute(name, where, arguments)
    np.testing.assert_allclose(
        compute(name, where, arguments | {"flight_height": 0}).to_array(),
        expected.to_array(),
        1e-12,
    )


@pytest.mark.parametrize("edition", ["2015", "2019", "2023"])
def test_gas_and_delay_in_flight_meet_the_ray_trace(london, edition, request):
    if edition == "2023":
        request.getfixturevalue("real_maps")
    heights, path = [6, 8, 11, 15, 25], {"frequency": 30, "elevation": 20, "edition": edition}
    gas = gp.gas_attenuation(london, flight_height=heights, exceedance=50, **path).gas_attenuation
    ray = gp.gas_profile_attenuation(london, station_height=heights, **path).gas_profile_attenuation
    np.testing.assert_allclose(gas, ray, atol=0.1)
    delay = gp.tropospheric_delay(london, day_of_year=100, flight_height=heights, edition=edition)
    ray = gp.gas_profile_attenuation(london, frequency=30, station_height=heights, edition=edition)
    np.testing.assert_allclose(delay.tropospheric_delay, ray.excess_path, 0.1)


def test_each_term_is_left_behind_at_its_own_height(london):
    ground = total(london, rain_height=3, station_height=0)
    result = total(london, rain_height=3, station_height=0, flight_height=[2, 4.5, 11.3])
    assert "P.2041" in result.attrs["references"]
    share = (result / ground).isel(site=0)
    np.testing.assert_allclose(share.cloud_attenuation, [1, 0.5, 0])
    np.testing.assert_allclose(share.scintillation, [1, 0, 0])
    on_a_mountain = total(london, rain_height=3, station_height=2).rain_attenuation.values[0]
    np.testing.assert_allclose(result.rain_attenuation.values.ravel(), [on_a_mountain, 0, 0])
    cruise = gp.availability(
        london, flight_height=11.3, margin=1, frequency=20, elevation=30, antenna_diameter=0.6
    )
    assert cruise.availability_flag == 1


def test_the_weather_stays_the_grounds(london):
    air = {"pressure": 1013, "temperature": 288, "vapour_density": 7.5, "frequency": 22}
    heights = gp.gas_equivalent_height(**air)
    gas = gp.gas_attenuation(
        london, elevation=90, station_height=0, flight_height=[0, 3], **air
    ).isel(site=0)
    for part in ("dry", "vapour"):
        low, high = gas[f"{part}_attenuation"].values
        assert high / low == pytest.approx(np.exp(-3 / heights[f"{part}_equivalent_height"].item()))
    delay = gp.tropospheric_delay(
        london, day_of_year=1, flight_height=11, pressure=[1000, 1020]
    ).hydrostatic_delay.values
    assert delay[1] / delay[0] == pytest.approx(1.02)


def test_a_station_in_the_air_is_pointed_to_flight_height(london):
    with pytest.warns(gp.ValidityWarning, match=r"5\.0 km above the terrain.*flight_height"):
        total(london, station_height=5)
    for name in ("cloud_attenuation", "gas_attenuation", "rain_attenuation"):
        with pytest.warns(gp.ValidityWarning, match="flight_height"):
            getattr(gp, name)(london, station_height=9, frequency=20, elevation=30, exceedance=1)
    with pytest.raises(gp.InputError, match="flight_height"):
        total(london, station_height=11.3)
    total(gp.sites([19.82, 27.99], [-155.47, 86.93], station_height=[4.2, 8.85]), edition="2015")


@pytest.fixture
def elements(tmp_path):
    """The same orbit in three planes."""
    rows = []
    for number, plane in enumerate(("232", "292", "352")):
        lines = [
            line.replace("44057", f"4405{7 + number}").replace("232.", f"{plane}.")[:68]
            for line in ONEWEB
        ]
        rows += [f"0 ONEWEB-{number}"] + [
            line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)
            for line in lines
        ]
    (tmp_path / "a.tle").write_text("\n".join(rows))
    return tmp_path / "a.tle"


@pytest.mark.floors
def test_look_angles_meet_skyfield(elements):
    lat, lon, time, *expected = zip(*SKYFIELD, strict=True)
    sky = gp.look_angles(
        gp.sites(lat, lon, time=list(time)), tle=elements, satellite="oneweb-0", station_height=0
    )
    assert sky.elevation.dims == ("satellite", "site")
    for name, values, limit in zip(sky, expected, (0.002, 0.002, 0.02, 1e-3), strict=True):
        np.testing.assert_allclose(sky[name].values[0], values, atol=limit)


def test_grids_tracks_and_the_highest_satellite(elements):
    time, grid = (
        pd.date_range("2026-05-30T12:00", periods=50, freq="7min"),
        gp.grid(spacing=30, chunks=4),
    )
    sky = gp.look_angles(grid, tle=elements, time=time)
    assert sky.elevation.chunks
    assert sky.satellite.values.tolist() == ["ONEWEB-0", "ONEWEB-1", "ONEWEB-2"]
    best = gp.look_angles(grid, tle=elements, time=time, highest=True, satellite="ONEWEB-[12]")
    index = sky.elevation[1:].argmax("satellite").compute() + 1
    np.testing.assert_array_equal(best.satellite_number, index + 1)
    for name in sky:
        np.testing.assert_allclose(best[name], sky[name].compute().isel(satellite=index))
    route = gp.look_angles(gp.track([45, 15], [15, 45], time[:2]), tle=elements)
    np.testing.assert_allclose(route.range[:, 1], sky.range.sel(lat=15, lon=45)[:, 1])


def test_the_angles_go_straight_into_other_methods(elements, cities, tmp_path):
    sky = gp.look_angles(
        cities, tle=elements, time=pd.date_range("2026-05-30T22:00", periods=60, freq="1min")
    )
    delay = gp.tropospheric_delay(cities, elevation=sky.elevation)
    np.testing.assert_array_equal(delay.tropospheric_delay.notnull(), sky.elevation >= 3)
    one = delay.tropospheric_delay.sel(site="London", satellite="ONEWEB-0", time="2026-05-30T22:27")
    assert one.values == pytest.approx(
        gp.tropospheric_delay(
            gp.sites(51.5, -0.14), time="2026-05-30T22:27", elevation=44.402
        ).tropospheric_delay.values[0],
        1e-4,
    )
    assert (
        len(pd.read_csv(gp.write(delay, tmp_path / "a.csv", drop_empty=True)))
        == (sky.elevation >= 3).sum()
    )
    assert (
        total(cities, elevation=sky.elevation.isel(time=[0], satellite=[0]).compute())
        .total_attenuation.isnull()
        .all()
    )


def test_old_elements_and_missing_arguments_are_named(elements, london, tmp_path):
    (tmp_path / "b.tle").write_text("\n".join(SPACE_STATION))
    with pytest.warns(gp.ValidityWarning, match="31 days from the epoch"):
        gp.look_angles(london, tle=elements, time="2026-06-30T15:00")
    for arguments, message in (
        ({}, "satellite_longitude, or else tle"),
        ({"tle": elements}, "needs time"),
        (
            {"tle": tmp_path / "b.tle", "time": "2026-05-30", "satellite": "ISS"},
            "no satellite 'ISS'.*25544",
        ),
    ):
        with pytest.raises(gp.InputError, match=message):
            gp.look_angles(london, **arguments)


def test_a_recipe_takes_a_parameter_from_an_earlier_table(here):
    text = f"""[where]\nlat = [51.5]\nlon = [0]
        [[compute]]\nname = "sky"\nmethod = "look_angles"
        tle = '{SAMPLES / "low-orbit.csv"}'\ntime = "2026-07-01T00:14"
        [[compute]]\nmethod = "tropospheric_delay"\nelevation = {{ from = "sky" }}
        [[output]]\npath = "a.nc"
    """
    (here / "r.toml").write_text(text)
    result = gp.open_result(gp.run_recipe("r.toml")[0])
    expected = gp.tropospheric_delay(
        gp.sites(51.5, 0), time="2026-07-01T00:14", elevation=result.sky_elevation.item()
    )
    assert result.tropospheric_delay.item() == pytest.approx(expected.tropospheric_delay.values[0])
    for change, message in (
        ('from = "sea"', "no earlier table"),
        ('from = "sky", variable = "x"', "no variable 'x'"),
    ):
        (here / "r.toml").write_text(text.replace('from = "sky"', change))
        with pytest.raises(gp.InputError, match=message):
            gp.run_recipe("r.toml")
