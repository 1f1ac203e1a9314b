import numpy as np
import pytest
import xarray as xr
from sgp4.api import Satrec, SatrecArray
from sgp4.propagation import gstime

import geoprop as gp
from geoprop.geometry import orbits
from geoprop.readers.element_sets import read_element_sets

LINK = {"frequency": 20, "elevation": 30, "antenna_diameter": 1.2}
RAIN = {"frequency": 20, "model": "rain"}
# An orbit of the International Space Station in 2008, and a Molniya-like one made up here
SPACE_STATION = (
    "1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927",
    "2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537",
)
HIGH_ORBIT = (
    "1 99999U 25001A   25001.00000000  .00000000  00000-0  00000-0 0  999",
    "2 99999  63.4000  40.0000 7000000 270.0000   0.0000  2.00560000    1",
)


def with_checksum(line):
    return line[:68] + str(sum(int(c) if c.isdigit() else c == "-" for c in line[:68]) % 10)


@pytest.mark.parametrize("edition", ["2015", "2019"])
def test_availability_inverts_the_total(edition):
    globe = gp.grid(spacing=6)
    p = xr.DataArray(
        [0.001, 0.003, 0.01, 0.2, 0.999, 1, 1.5, 3, 5, 5.5, 12, 30, 49, 50], dims="case"
    )
    loss = gp.total_attenuation(
        globe, exceedance=p, edition=edition, **LINK
    ).total_attenuation.compute()
    dense = gp.total_attenuation(
        globe, exceedance=np.geomspace(0.001, 50, 300), edition=edition, **LINK
    )
    monotonic = (dense.total_attenuation.diff("exceedance") < 0).all("exceedance").compute()
    result = gp.availability(globe, margin=loss, edition=edition, **LINK).compute()
    assert monotonic.mean() > 0.95
    assert (abs(100 - result.availability - p) / p).where(monotonic, 0).max(skipna=False) < 1e-4
    assert (result.availability_flag.where(monotonic, 0) == 0).all()


def test_rain_alone_and_the_worst_month(cities):
    link = {"frequency": 20, "elevation": 30, "period": "worst_month"}
    margin = gp.rain_attenuation(cities, exceedance=1, **link).rain_attenuation
    result = gp.availability(cities, margin=margin, model="rain", **link)
    assert result.availability.values == pytest.approx(99, abs=1e-7)
    assert result.outage_minutes.values == pytest.approx((1 / 2.85) ** (1 / 0.87) * 5259.6)


def test_bounds_are_flagged(london):
    total = gp.availability(london, margin=[-3, 0.01, 500], **LINK).squeeze()
    assert total.availability.values == pytest.approx([0, 0, 99.999])
    assert total.availability_flag.values.tolist() == [2, 2, 1]
    rain = gp.availability(london, margin=[-1, 0, 500], elevation=30, **RAIN).squeeze()
    assert rain.availability.values == pytest.approx([0, 95, 99.999])
    dry = gp.availability(london, margin=1, elevation=30, rain_rate_001=0, **RAIN).squeeze()
    assert [float(dry.availability), float(dry.outage_minutes)] == [100, 0]


def test_a_margin_within_the_drop_at_5_percent(london):
    ends = gp.total_attenuation(london, exceedance=[5, 5.0001], **LINK).total_attenuation
    assert gp.availability(
        london, margin=ends.mean("exceedance"), **LINK
    ).outage.values == pytest.approx(5)


def test_the_largest_percentage_is_taken_where_the_curve_peaks():
    path = {
        "frequency": 40,
        "elevation": 20,
        "latitude": 3,
        "rain_rate_001": 99,
        "rain_height": 4.96,
        "station_height": 0.05,
    }
    p = np.geomspace(0.001, 0.01, 4000)
    curve = gp.rain_attenuation(exceedance=p, **path).rain_attenuation.values
    assert curve.argmax() > 0
    for margin in (curve[0], (curve[0] + curve.max()) / 2, curve.max() - 0.001):
        outage = gp.availability(margin=margin, model="rain", **path).outage
        assert float(outage) == pytest.approx(p[curve >= margin].max(), rel=1e-3)


def test_a_table_of_elevations(london):
    table = {"elevation": [2, 10, 40], "percent_of_time": [20, 30, 50], "margin": [1, 4, 6]}
    each = [
        gp.availability(london, elevation=e, margin=m, **RAIN).outage.values
        for e, m in ((10, 4), (40, 6))
    ]
    for weighting, whole in (("above_mask", 80), ("visible", 100)):
        result = gp.non_gso_availability(london, elevation_table=table, weighting=weighting, **RAIN)
        assert result.outage.values == pytest.approx((30 * each[0] + 50 * each[1]) / whole)


def elevations(positions, lat, lon):
    """Of the highest of some Earth-fixed positions, by time and satellite; and its range."""
    import pyproj

    local = pyproj.Transformer.from_pipeline(
        f"+proj=topocentric +ellps=WGS84 +lat_0={lat} +lon_0={lon}"
    )
    east, north, up = local.transform(*(1000 * positions))
    angle = np.degrees(np.arctan2(up, np.hypot(east, north)))
    best = angle.argmax(axis=1)[:, None]
    distance = np.sqrt(east**2 + north**2 + up**2) / 1000
    return angle.max(axis=1), np.take_along_axis(distance, best, 1)[:, 0]


def fly_walker(altitude, inclination, total, planes, phasing, steps):
    """Kepler's circles over a turning Earth, at even steps of time."""
    seconds, radius, tilt = (
        97.0 * np.arange(steps)[:, None],
        6378.137 + altitude,
        np.radians(inclination),
    )
    plane, slot = np.divmod(np.arange(total), total // planes)
    u = (
        np.sqrt(398600.44 / radius**3) * seconds
        + 2 * np.pi * (slot * planes + plane * phasing) / total
    )
    node = 2 * np.pi * plane / planes - 7.292115e-5 * seconds
    x, y = np.cos(u), np.sin(u) * np.cos(tilt)
    return radius * np.array(
        [
            x * np.cos(node) - y * np.sin(node),
            x * np.sin(node) + y * np.cos(node),
            np.sin(u) * np.sin(tilt),
        ]
    )


def assert_same_distribution(orbit, simulated, lat, lon, tolerance):
    shares = orbits.sky(orbit).distribution(np.array([lat]), np.array([lon]), 10.0)[0, 0]
    expected = np.histogram(simulated, np.append(0, np.linspace(10, 90, orbits.BINS + 1)))[0] / len(
        simulated
    )
    assert np.abs(np.cumsum(shares - expected)).max() < tolerance * expected.sum()


@pytest.mark.parametrize(("pattern", "steps"), [((1, 1, 0), 1_000_000), ((48, 8, 1), 40_000)])
@pytest.mark.parametrize("lat", [0.0, -41.3, 60.1])
def test_orbits_agree_with_a_simulation_in_time(pattern, steps, lat):
    simulated, _ = elevations(fly_walker(1400, 52, *pattern, steps), lat, 20)
    assert_same_distribution(
        orbits.CircularOrbits(orbits.Walker(*pattern), 1400, 52), simulated, lat, 20.0, 0.01
    )


def test_availability_with_range_loss_agrees_with_a_simulation_in_time(london):
    angle, distance = elevations(fly_walker(1400, 52, 48, 8, 1, 40_000), 51.5, -0.14)
    served = angle >= 15
    margin = xr.DataArray(9 - 20 * np.log10(distance[served] / 1400), dims="moment")
    link = {"frequency": 20, "antenna_diameter": 1}
    each = gp.availability(
        london, elevation=xr.DataArray(angle[served], dims="moment"), margin=margin, **link
    )
    result = gp.non_gso_availability(
        london,
        altitude=1400,
        inclination=52,
        walker="48/8/1",
        elevation_mask=15,
        margin=9,
        range_loss=True,
        **link,
    )
    assert result.outage.values == pytest.approx(float(each.outage.mean()), rel=0.02)
    assert result.time_above_mask.values == pytest.approx(100 * served.mean(), abs=0.5)


@pytest.mark.parametrize(("lines", "days"), [(SPACE_STATION, 60), (HIGH_ORBIT, 10)])
def test_element_sets_agree_with_a_simulation_in_time(lines, days, tmp_path):
    lines = [with_checksum(line) for line in lines]
    (tmp_path / "orbit.tle").write_bytes("\r\n".join(["A NAME", *lines]).encode("utf-8-sig"))
    satellite = Satrec.twoline2rv(*lines)
    start, offsets = satellite.jdsatepoch + satellite.jdsatepochF, np.linspace(0, days, 150_000)
    x, y, z = SatrecArray([satellite]).sgp4(np.full(offsets.shape, start), offsets)[1].T
    angle = np.array([gstime(start + offset) for offset in offsets])[:, None]
    fixed = np.array(
        [x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle), z]
    )
    simulated, _ = elevations(fixed, 45.5, 11.5)
    assert_same_distribution(
        orbits.ElementSets(read_element_sets(tmp_path / "orbit.tle")), simulated, 45.5, 11.5, 0.03
    )
    result = gp.non_gso_availability(
        gp.sites(45.5, 11.5), tle=tmp_path / "orbit.tle", margin=5, **RAIN
    )
    assert result.time_above_mask.values == pytest.approx(100 * (simulated > 5).mean(), rel=0.03)


def test_a_negative_margin_is_an_outage_in_any_weather(london):
    table = {"elevation": [10, 60], "percent_of_time": [25, 75], "margin": [-1, 5]}
    result = gp.non_gso_availability(london, elevation_table=table, rain_rate_001=0, **RAIN)
    assert result.non_gso_availability.values == pytest.approx(75)


def test_a_place_that_no_satellite_reaches():
    result = gp.non_gso_availability(
        gp.sites(80, 0), altitude=500, inclination=10, margin=5, **RAIN
    )
    assert np.isnan(result.non_gso_availability.values)
    assert result.time_above_mask.values == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "needs one of"),
        ({"altitude": 550}, "needs one of"),
        ({"altitude": 550, "inclination": 53, "walker": "25/3/1"}, "equally full planes"),
        (
            {"elevation_table": {"elevation": [10, 20], "percent_of_time": [80, 80]}},
            "adds up to 160",
        ),
        ({"elevation_table": {"elevation": [10, 20]}}, "no percent_of_time"),
    ],
)
def test_orbits_must_be_described_fully(london, arguments, message):
    with pytest.raises(gp.InputError, match=message):
        gp.non_gso_availability(london, margin=5, **RAIN, **arguments)


def test_a_damaged_element_set_is_refused(london, tmp_path):
    (tmp_path / "orbit.tle").write_text("\n".join(SPACE_STATION).replace("51.6416", "61.6416"))
    with pytest.raises(gp.InputError, match=r"row 2.*checksum"):
        gp.non_gso_availability(london, tle=tmp_path / "orbit.tle", margin=5, **RAIN)


def test_the_curve_goes_on_past_50_percent_with_gas_and_cloud(london):
    path = {"frequency": 22.2, "elevation": 20, "exceedance": [60, 80, 98]}
    clear = gp.gas_attenuation(london, **path).gas_attenuation
    margin = (clear + gp.cloud_attenuation(london, **path).cloud_attenuation).rename(exceedance="p")
    result = gp.availability(
        london, margin=margin, frequency=22.2, elevation=20, antenna_diameter=1
    )
    assert result.availability.values.ravel() == pytest.approx([40, 20, 2])
    assert (result.availability_flag == 2).all()


@pytest.mark.parametrize("period", ["year", "worst_month"])
def test_a_link_that_never_closes_is_never_available(london, period):
    link = {"frequency": 50, "antenna_diameter": 1, "period": period}
    assert (gp.availability(london, margin=[-3, 1], elevation=30, **link).availability == 0).all()
    moving = gp.non_gso_availability(london, margin=1, altitude=550, inclination=53, **link)
    assert moving.non_gso_availability.values == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("weighting", ["above_mask", "visible"])
def test_service_counts_the_time_with_no_satellite(weighting):
    orbit = {"altitude": 1200, "inclination": 55, "walker": "288/18/1", "elevation_mask": 20}
    places = gp.sites([30, -72, 89], [0, 0, 0])
    served = gp.non_gso_availability(places, margin=12, **RAIN, **orbit).compute()
    result = gp.non_gso_availability(places, margin=12, weighting=weighting, **RAIN, **orbit)
    expected = (served.non_gso_availability * served.time_above_mask / 100).fillna(0)
    assert result.service_availability.values == pytest.approx(expected.values)
    assert 0 == expected[2] < expected[1] < 90
