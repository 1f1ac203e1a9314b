"""Link budgets, and the availability, throughput and dish that follow from them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import geoprop as gp
from geoprop.itu import modcods

RADIO = {
    "frequency": 19.7,
    "satellite_longitude": 9,
    "eirp": 58,
    "symbol_rate": 100,
    "antenna_efficiency": 0.65,
}
LINK = RADIO | {"antenna_diameter": 0.75, "receiver_temperature": 120, "feed_loss": 0.3}
BUSY = LINK | {"c_i": 20, "dual_polarization": True}
UPLINK = RADIO | {
    "frequency": 29.5,
    "antenna_diameter": 2.4,
    "direction": "uplink",
    "figure_of_merit": 25,
}
GATEWAY = {
    "gateway": (41.9, 12.49),
    "uplink_frequency": 29.5,
    "gateway_diameter": 2.4,
    "uplink_c_n": 25,
}
PERCENTAGES = [0.003, 0.1, 0.7, 3, 8, 40]


@pytest.fixture
def places():
    return gp.sites([51.5, 41.9, -1.29], [-0.14, 12.49, 36.82])


def c_ni(where, link, exceedance):
    return gp.link_budget(where, exceedance=exceedance, **link).c_ni.compute()


def test_a_downlink_meets_a_peer():
    """lox-space's figures."""
    result = gp.link_budget(
        eirp=53,
        frequency=19.7,
        range=38200,
        antenna_diameter=0.45,
        antenna_efficiency=0.7,
        receiver_temperature=230,
        feed_loss=1.5,
        ground_temperature=0,
        absorption=0.56,
        total_attenuation=0.61,
        symbol_rate=250,
    )
    expected = {
        "free_space_loss": 209.978375,
        "antenna_gain": 37.81113859,
        "system_temperature": 480.1616919,
        "c_n0": 82.00805568,
        "c_n": -1.971344406,
    }
    assert {name: result[name].item() for name in expected} == pytest.approx(expected, abs=1e-6)
    assert result.flux_density == pytest.approx(53 - 0.61 - 10 * np.log10(4 * np.pi * 3.82e7**2))


def test_london_meets_an_independent_calculation(london):
    assert c_ni(london, BUSY, [50, 0.1]).values.ravel() == pytest.approx(
        [13.78532604, 6.545057641], abs=1e-5
    )
    assert gp.link_availability(london, required_c_ni=2, **BUSY).outage == pytest.approx(
        0.02420128643, 1e-5
    )
    for name, margin, mean in (
        ("DVB-S2", 1, 3.495994),
        ("dvb_s2x", 1, 3.612550),
        ("S.2131", 0, 3.009768),
    ):
        rate = gp.throughput(
            london, modcods=name, implementation_margin=margin, roll_off=0.25, **BUSY
        )
        assert rate.throughput.values == pytest.approx(100 * mean, 1e-4)
        assert rate.spectral_efficiency.values == pytest.approx(mean / 1.25, 1e-4)
    assert rate.degraded_throughput.values == pytest.approx(2.1789, abs=0.01)
    both = gp.end_to_end_availability(
        gp.sites(59.9, 10.75), required_c_ni=3, power_control_range=[0, 8], **GATEWAY, **LINK
    )
    assert both.outage.values.ravel() == pytest.approx([0.1772254096, 0.08163283497], 2e-3)


@pytest.mark.parametrize("edition", ["2015", "2019", "2023"])
@pytest.mark.parametrize(
    "link",
    [
        BUSY,
        BUSY | {"frequency": 4, "beam_polarization": "vertical"},
        UPLINK | {"c_i": 18},
        LINK | {"period": "worst_month"},
    ],
    ids=["dual", "C band", "uplink", "worst month"],
)
@pytest.mark.filterwarnings("ignore:frequency is 4 GHz, but the ionosphere")
def test_availability_and_the_dish_turn_the_budget_round(places, link, edition, generated_maps):
    link, percentages = (
        link | {"edition": edition},
        PERCENTAGES[1:] if "period" in link else PERCENTAGES,
    )
    level = c_ni(places, link, percentages)
    outage = gp.link_availability(places, required_c_ni=level, **link).outage
    np.testing.assert_allclose(outage, outage.exceedance.broadcast_like(outage), 1e-5)
    if "direction" not in link:
        dish = gp.smallest_antenna(
            places,
            required_c_ni=level,
            exceedance=percentages,
            **{k: v for k, v in link.items() if k != "antenna_diameter"},
        )
        np.testing.assert_allclose(dish.smallest_antenna, 0.75, 1e-7)


def test_the_rise_in_noise_has_a_closed_form(places):
    """A dish so large that it does not scintillate bears 10 lg((M + s) / (1 + s)) of absorption."""
    link = LINK | {"antenna_diameter": 60, "eirp": 20, "feed_loss": 0}
    in_vacuum = gp.link_budget(places, absorption=0, **link).c_n
    s = (275 - 2.7) / (120 + 20 + 2.7)
    bearable = 10 * np.log10((10**0.9 + s) / (1 + s))
    plain = gp.availability(
        places, margin=bearable, frequency=19.7, satellite_longitude=9, antenna_diameter=60
    )
    result = gp.link_availability(places, required_c_ni=in_vacuum - 9, **link)
    np.testing.assert_allclose(result.outage, plain.outage, 1e-8)


def test_each_description_of_a_receiver_gives_the_same_link(places):
    link = RADIO | {"antenna_diameter": 0.75}
    clear = gp.link_budget(places, exceedance=50, noise_figure=1.5, **link).compute()
    expected = c_ni(places, link | {"receiver_temperature": 290 * (10**0.15 - 1)}, 0.1)
    for known in (
        {"system_temperature": clear.system_temperature, "antenna_diameter": 0.75},
        {"system_temperature": clear.system_temperature, "figure_of_merit": clear.figure_of_merit},
        {"antenna_gain": clear.antenna_gain, "figure_of_merit": clear.figure_of_merit},
        {"antenna_gain": clear.antenna_gain, "noise_figure": 1.5},
    ):
        np.testing.assert_allclose(c_ni(places, RADIO | known, 0.1), expected)


@pytest.mark.parametrize(
    ("receiver", "message"),
    [
        ({}, "incomplete.*receiver_temperature"),
        ({"figure_of_merit": 15}, "G/T alone cannot give the rise in noise"),
        ({"figure_of_merit": 15, "noise_figure": 1}, "Leave it out"),
        ({"receiver_temperature": 99, "system_temperature": 150}, "only one of"),
        ({"direction": "uplink"}, "its G/T"),
        (
            {"direction": "uplink", "figure_of_merit": 5, "noise_figure": 1},
            "leave out noise_figure",
        ),
        ({"noise_figure": 1, "satellite_longitude": None, "elevation": 30}, "needs range"),
    ],
)
def test_a_wrong_receiver_is_refused_with_what_to_give(london, receiver, message):
    with pytest.raises(gp.InputError, match=message):
        gp.link_availability(london, required_c_ni=2, antenna_diameter=1, **RADIO | receiver)


@pytest.mark.parametrize(
    ("method", "changes", "message"),
    [
        (
            "link_budget",
            {"receiver_temperature": None, "system_temperature": 150},
            "feed_loss has no effect",
        ),
        (
            "link_budget",
            {"receiver_temperature": None, "feed_loss": 0, "system_temperature": 9},
            "sky itself",
        ),
        ("link_budget", {"power_control_range": 3}, "no effect"),
        (
            "throughput",
            {"modcods": "S.2131", "implementation_margin": 1},
            "implementation_margin has no effect",
        ),
        ("throughput", {"frequency": 70}, "stated"),
    ],
)
def test_what_is_doubtful_is_remarked_on(london, method, changes, message):
    with pytest.warns(gp.ValidityWarning, match=message):
        getattr(gp, method)(london, exceedance=1, **LINK | changes)


def test_an_uplink_fades_without_noise_and_loses_its_c_i(london):
    fade = (
        gp.total_attenuation(
            london,
            exceedance=[50, 0.1],
            frequency=29.5,
            satellite_longitude=9,
            antenna_diameter=2.4,
            antenna_efficiency=0.65,
        )
        .total_attenuation.diff("exceedance")
        .values.item()
    )
    for reach, left in ((0, fade), (4, fade - 4), (30, 0)):
        terms = gp.link_budget(
            london, exceedance=[50, 0.1], c_i=18, power_control_range=reach, **UPLINK
        )
        assert terms.c_n.diff("exceedance").values == pytest.approx(-left, abs=1e-9)
        assert terms.c_i.values.ravel() == pytest.approx([18, 18 - left])


def test_links_that_always_or_never_work(london):
    result = gp.link_availability(london, required_c_ni=[-90, 14, 25], **BUSY)
    assert result.link_availability_flag.values.ravel().tolist() == [1, 2, 2]
    assert result.link_availability.values.ravel()[[0, 2]].tolist() == [99.999, 0]
    both = gp.end_to_end_availability(london, required_c_ni=[-190, 25], **GATEWAY, **BUSY)
    assert both.end_to_end_availability.values.ravel() == pytest.approx([99.998, 0], abs=1e-9)
    assert both.end_to_end_availability_flag.values.ravel().tolist() == [1, 2]
    link = {name: value for name, value in BUSY.items() if name != "antenna_diameter"}
    dish = gp.smallest_antenna(
        london, required_c_ni=[2, 20.1], exceedance=1, **link | {"eirp": [58, 0]}
    )
    assert dish.smallest_antenna.notnull().sum() == 1
    dead = gp.throughput(london, **LINK | {"eirp": 20})
    assert dead.throughput == 0
    assert dead.degraded_throughput.isnull()


def test_throughput_is_the_sum_over_the_availability_of_each_mode(places):
    _, thresholds, efficiencies = zip(*modcods.useful(modcods.DVB_S2X), strict=True)
    assert len(thresholds) == 46
    outage = gp.link_availability(places, required_c_ni=np.add(thresholds, 1), **BUSY).outage.values
    mean = np.diff(efficiencies, prepend=0) @ np.where(outage > 50, 0, 1 - outage / 100)
    rate = gp.throughput(places, implementation_margin=1, exceedance=0.1, **BUSY)
    np.testing.assert_allclose(rate.mean_efficiency, mean, 2e-4)
    np.testing.assert_allclose(
        rate.held_throughput, 100 * np.diff(efficiencies, prepend=0) @ (outage <= 0.1)
    )


@pytest.mark.parametrize("name", ["modem.csv", "modem.xlsx", None])
def test_a_modems_own_table(london, tmp_path, name):
    table = pd.DataFrame(
        modcods.DVB_S2[::-1], columns=["MODCOD", "Es/No (dB)", "Spectral efficiency (bit/symbol)"]
    )
    if name:
        (table.to_csv if name.endswith("csv") else table.to_excel)(
            table := tmp_path / name, index=False
        )
    own, listed = (
        gp.throughput(london, modcods=modes, **LINK).throughput.values
        for modes in (table, "DVB-S2")
    )
    assert own == pytest.approx(listed, 1e-12)
    with pytest.raises(gp.InputError, match="Did you mean 'DVB-S2X'"):
        gp.throughput(london, modcods="DVBS2X", **LINK)


@pytest.mark.filterwarnings("ignore:frequency is 4 GHz, but the ionosphere")
def test_two_hops_reduce_to_one_where_the_other_is_perfect(places):
    required = {"required_c_ni": 3}
    down = gp.link_availability(places, **required, **BUSY).outage
    both = gp.end_to_end_availability(
        places, transponder="levelled", **required, **GATEWAY | {"uplink_c_n": 250}, **BUSY
    )
    np.testing.assert_allclose(both.outage, down + 0.001, 2e-3)

    rome, frequencies = gp.sites(*GATEWAY["gateway"]), xr.DataArray([14, 29.5], dims="band")
    link = UPLINK | {"frequency": frequencies}
    eirp = (58 + 12 - c_ni(rome, link, 50)).assign_attrs(units="dBW")
    up = gp.link_availability(
        rome, power_control_range=1, **required, **link | {"eirp": eirp}
    ).outage
    gateway = GATEWAY | {
        "uplink_frequency": frequencies,
        "uplink_c_n": 12,
        "power_control_range": 1,
    }
    both = gp.end_to_end_availability(
        places, **required, **gateway, **LINK | {"frequency": 4, "eirp": 120}
    )
    np.testing.assert_allclose(both.outage, np.broadcast_to(up + 0.001, (2, 3)), 2e-3)


def test_a_gateway_must_see_the_satellite(london):
    with pytest.raises(gp.InputError, match="gateway sees the satellite at -"):
        gp.end_to_end_availability(
            london, required_c_ni=3, **GATEWAY | {"gateway": (12, 141)}, **LINK
        )


def test_the_skew_is_that_of_the_sphere_and_sets_the_tilt():
    lat, lon = np.array([51.5, 41.9, -33.9, 10]), np.array([-0.14, 30, 18.4, 9])
    where = gp.sites(lat, lon)
    skew = gp.look_angles(where, satellite_longitude=9).polarization_skew
    on_a_sphere = np.degrees(np.arctan(np.sin(np.radians(lon - 9)) / np.tan(np.radians(lat))))
    np.testing.assert_allclose(skew, on_a_sphere, atol=0.2)
    path = {"frequency": 20, "satellite_longitude": 9, "exceedance": 0.01}
    for name, tilt in (("horizontal", skew), ("vertical", skew + 90)):
        loss = gp.rain_attenuation(where, beam_polarization=name, **path).rain_attenuation
        np.testing.assert_allclose(
            loss, gp.rain_attenuation(where, polarization_tilt=tilt, **path).rain_attenuation
        )


def test_a_list_of_sites_gives_each_its_own_link(tmp_path):
    (tmp_path / "s.csv").write_text(
        "lat,lon,EIRP (dBm),Dish size (cm),Noise figure (dB),Symbol rate (ksps),C/I (dB),Required "
        "C/(N+I) (dB)\n"
        "51.5,-0.14,88,75,1.5,30000,20,2\n"
    )
    path = {"frequency": 19.7, "satellite_longitude": 9}
    link = {
        "eirp": 58,
        "antenna_diameter": 0.75,
        "noise_figure": 1.5,
        "symbol_rate": 30,
        "c_i": 20,
        "required_c_ni": 2,
    }
    listed = gp.link_availability(gp.read_sites(tmp_path / "s.csv"), **path)
    assert listed.outage.values == pytest.approx(
        gp.link_availability(gp.sites(51.5, -0.14), **path, **link).outage.values
    )


def test_the_command_prints_a_budget_line_by_line(command):
    options = " ".join(f"--{name} {value}" for name, value in BUSY.items())
    lines = command(
        f"compute link_budget --at 51.5,-0.14 {options} --exceedance 50 0.1"
    ).splitlines()
    assert lines[-1].split() == ["C/(N+I)", "13.79", "6.55", "dB"]
    terms = [line.split("  ")[0] for line in lines]
    assert (
        terms.index("EIRP")
        < terms.index("Free-space loss")
        < terms.index("G/T")
        < terms.index("C/N0")
    )


def test_a_budget_is_stored_with_its_units(london, tmp_path):
    result = gp.link_budget(london, exceedance=1, **BUSY)
    stored = gp.open_result(gp.write(result, tmp_path / "a.nc"))
    assert [stored[name].units for name in result] == [result[name].units for name in result]


def test_a_modulations_bits_are_not_its_efficiency(london):
    table = pd.DataFrame(
        {"Bits per symbol": [2, 3], "FEC rate": [0.5, 0.75], "Ideal Es/N0": [1, 7.9]}
    )
    with pytest.raises(gp.InputError, match="beside a code rate"):
        gp.throughput(london, modcods=table, **LINK)
    table["Spectral efficiency"], table["Guaranteed Es/No (dB)"] = [0.97, 2.18], [1.8, 30]
    assert gp.throughput(london, modcods=table, **LINK).clear_sky_throughput == pytest.approx(97)


def test_a_list_of_clear_sky_values_keeps_the_faded_ones(london):
    link = RADIO | {"antenna_diameter": 1, "exceedance": 0.1}
    listed = gp.link_budget(london, system_temperature=[200, 300], **link).system_temperature
    single = gp.link_budget(london, system_temperature=200, **link).system_temperature
    assert listed.sel(input_system_temperature=200).values == single.values > 300


def test_columns_are_used_or_named(london):
    listed = gp.sites(51.5, -0.14, dual_polarization=["yes"], c_i=[20], other_losses=[0])
    assert c_ni(listed, LINK, 0.1) == c_ni(london, BUSY, 0.1)
    with pytest.warns(gp.ValidityWarning, match="variable c_i is not used"):
        gp.link_availability(gp.link_budget(listed, exceedance=1, **LINK), required_c_ni=2, **LINK)
    for heading, value in (("Pointing loss (dB)", 2), ("modcods", "DVB-S2")):
        with pytest.warns(gp.ValidityWarning, match="is not used"):
            gp.throughput(gp.sites(51.5, -0.14, **{heading: [value]}), **LINK)


def test_the_dish_is_enough_at_the_peak_of_heavy_rain():
    link = {"frequency": 12, "elevation": 10, "range": 40_000, "eirp": 62, "symbol_rate": 1}
    link, where = link | {"receiver_temperature": 120, "required_c_ni": -2}, gp.sites(5.7, -76.6)
    dish = gp.smallest_antenna(where, exceedance=0.001, **link).smallest_antenna.values[0]
    outage = gp.link_availability(
        where, antenna_diameter=[0.999 * dish, 1.001 * dish], **link
    ).outage
    assert outage.values[0] > outage.values[1] == 0.001


def test_a_known_attenuation_does_not_see_through_the_earth():
    assert gp.link_budget(gp.sites(51, 170), total_attenuation=3, **LINK).c_ni.isnull()
