"""The tables of link budgets, run through the public interface wherever it can express them."""

from pathlib import Path

import numpy as np

import geoprop as gp
from geoprop.itu import budget, modcods
from tests.validation import COMPUTED, FOLDER, PEER, Comparison, check, joined

DISH = {"antenna_efficiency": 0.65, "feed_loss": 0.3}


def absolute(method, actual, expected, tolerance):
    return Comparison(
        method, "2019", np.ravel(actual), np.ravel(expected), tolerance, absolute=True
    )


@check("link/link_downlink")
def _(table):
    inputs = (
        "eirp frequency range antenna_diameter antenna_efficiency receiver_temperature feed_loss "
        "ground_temperature absorption total_attenuation"
    )
    run = table.run("link_budget", inputs, symbol_rate=table["bandwidth"])
    names = (
        "free_space_loss",
        "antenna_gain",
        "system_temperature",
        "figure_of_merit",
        "c_n0",
        "c_n",
    )
    return [run.against(name, tolerance=PEER, absolute=True) for name in names]


def published(quantity, given):
    """None for a chain of amplifiers, which has no parameter."""
    link = {
        "frequency": 11,
        "range": 40_000,
        "eirp": 50,
        "symbol_rate": given.pop("bandwidth", 1),
        "absorption": 0,
    }
    link |= {"background_temperature": 0, "antenna_gain": 40}
    if "stage_gains" in given:
        return None
    if quantity == "range":
        return gp.look_angles(gp.sites(given.pop("lat"), given.pop("lon")), **given).range
    if "lat" in given:
        return gp.sky_noise_temperature(gp.sites(given.pop("lat"), given.pop("lon")), **given)[
            quantity
        ]
    if "figure_of_merit" in given:
        del link["antenna_gain"], link["background_temperature"]
        return gp.link_budget(direction="uplink", **link | given)[quantity]
    if not {"system_temperature", "clear_system_temperature"} & set(given):
        link |= {"ground_temperature": 0} | (
            {} if "noise_figure" in given else {"receiver_temperature": 100}
        )
    if loss := given.pop("free_space_loss", None):
        given["range"] = 10 ** ((loss - 92.44778) / 20) / link["frequency"]
    if "clear_system_temperature" in given:
        given["system_temperature"] = given.pop("clear_system_temperature")
    if "terms" in given:
        given["clear_c_n"], given["c_i"] = given.pop("terms")
        given["symbol_rate"] = 1e-6
    required, clear = given.pop("required_c_n", None), given.pop("clear_c_n", None)
    link |= given
    if clear:
        link["eirp"] += clear - gp.link_budget(**link | {"absorption": 0}).c_n.item()
    if required:
        sweep = gp.link_budget(**link | {"absorption": np.linspace(10, 0, 1001)})
        return np.interp(required, sweep.c_n, np.linspace(10, 0, 1001))
    return gp.link_budget(**link)[
        {"combined": "c_ni", "receiver_temperature": "system_temperature"}.get(quantity, quantity)
    ]


@check("link/link_published")
def _(table):
    """Each row has a tolerance of its own, so the errors are given as shares of those."""
    shares = []
    for row in table.rows.itertuples():
        pairs = (word.split("=") for word in row.inputs.split())
        given = {
            key: tuple(map(float, text.split("/"))) if "/" in text else float(text)
            for key, text in pairs
        }
        if (value := published(row.quantity, given)) is not None:
            shares.append((np.ravel(value)[0] - row.expected) / row.tolerance)
    assert len(shares) == len(table.rows) - 2
    yield absolute("link_budget", shares, np.zeros(len(shares)), 1)


@check("link/computed_link_availability")
def _(table):
    table.rows = table.rows.fillna({"c_i": 300})
    link = "satellite_longitude frequency eirp receiver_temperature symbol_rate c_i"
    found = []
    for dual, rows in table.rows.groupby("dual_polarization"):
        part, options = table.part(rows), DISH | {"dual_polarization": bool(dual)}

        def run(method, more="antenna_diameter", part=part, options=options, **others):
            return part.run(method, f"{link} {more}", **options, **others)

        s2, s2x = (
            run("throughput", modcods=name, implementation_margin=1)
            for name in ("DVB-S2", "DVB-S2X")
        )
        curve = run("throughput", modcods="S.2131")
        dish = run("smallest_antenna", "", exceedance=0.1, required_c_ni=part["c_ni_at_0_1"])
        found.append(
            [
                run("link_budget", exceedance=50).against("c_ni", "median_c_ni", COMPUTED, True),
                run("link_budget", exceedance=0.1).against("c_ni", "c_ni_at_0_1", COMPUTED, True),
                run("link_availability", "antenna_diameter required_c_ni").against(
                    "outage", None, COMPUTED
                ),
                s2.against("mean_efficiency", "mean_s2_bits_per_symbol", COMPUTED),
                s2x.against("mean_efficiency", "mean_s2x_bits_per_symbol", COMPUTED),
                curve.against("mean_efficiency", "mean_s2131_efficiency", COMPUTED),
                curve.against("degraded_throughput", None, 0.01, True),
                dish.against(None, "antenna_diameter", COMPUTED),
            ]
        )
    return map(joined, zip(*found, strict=True))


@check("link/computed_two_way_outage")
def _(table):
    link = {
        "satellite_longitude": 9,
        "required_c_ni": 3,
        "uplink_frequency": 29.5,
        "gateway_diameter": 2.4,
        "uplink_c_n": 25,
    }
    link |= {
        "frequency": 19.7,
        "eirp": 58,
        "antenna_diameter": 0.75,
        "receiver_temperature": 120,
        "symbol_rate": 100,
    }
    runs = [
        table.part(rows).run(
            "end_to_end_availability",
            "power_control_range",
            gateway=gateway,
            transponder=kind,
            **link,
            **DISH,
        )
        for (*gateway, kind), rows in table.rows.groupby(
            ["uplink_lat", "uplink_lon", "transponder"]
        )
    ]
    yield joined([run.against("outage", "independent_outage", 5e-3) for run in runs])


@check("link/computed_bent_pipe")
def _(table):
    """At the row's own C/(N+I), the fade that can be borne must be the row's."""
    fades, left = [], np.maximum(table.rows.uplink_fade - table.rows.power_control_range, 0)
    for row in table.rows.itertuples():
        up = (row.uplink_clear_c_n, row.uplink_c_i)
        down = (
            row.downlink_clear_c_n - row.downlink_degradation,
            row.downlink_c_i,
            row.intermodulation_c_i,
        )
        ratios = (sum(10 ** (-level / 10) for level in levels) for levels in ([row.c_ni], up, down))
        fades.append(10 * np.log10(budget.bearable_fade(*ratios, row.transponder == "linear")))
    yield absolute("end_to_end_availability", fades, left, PEER)


@check("link/dvb_modcods")
def _(table):
    names, *figures = zip(*modcods.DVB_S2X, strict=True)
    assert list(names) == table.rows.modcod.tolist()
    assert len(modcods.DVB_S2) == (table.rows.standard == "DVB-S2").sum()
    yield absolute(
        "throughput", np.transpose(figures), table.rows[["ideal_es_n0", "bits_per_symbol"]], PEER
    )


@check("link/link_modcod_choice")
def _(table):
    london = gp.sites(51.5, -0.14)
    link = {
        "frequency": 12,
        "satellite_longitude": 9,
        "symbol_rate": 1,
        "antenna_diameter": 1,
        "receiver_temperature": 99,
    }
    eirp = (
        table.rows.es_n0.to_numpy()
        - gp.link_budget(london, eirp=0, exceedance=50, **link).c_ni.values[0]
        + 1e-9
    )
    for name, column in (
        ("DVB-S2", "s2_bits_per_symbol"),
        ("DVB-S2X", "s2x_bits_per_symbol"),
        ("S.2131", "s2131_efficiency"),
    ):
        rate = gp.throughput(london, eirp=eirp, modcods=name, **link).clear_sky_throughput
        yield absolute("throughput", rate, table.rows[column], PEER)
    for modes, column in ((modcods.DVB_S2, "s2_modcod"), (modcods.DVB_S2X, "s2x_modcod")):
        names = [
            ["", *(mode.name for mode in modcods.useful(modes) if mode.threshold <= level)][-1]
            for level in table.rows.es_n0
        ]
        assert names == table.rows[column].fillna("").tolist()


@check("link/computed_footprint")
def _(table):
    beam = gp.open_footprint(Path(FOLDER, "link", "sample.gxt"), peak=0)
    link = {
        "frequency": 12,
        "satellite_longitude": 9,
        "symbol_rate": 1,
        "antenna_diameter": 1,
        "receiver_temperature": 99,
    }
    gain = table.run("link_budget", eirp=beam, exceedance=1, **link).result.eirp.values
    inside = table.rows.interpolated_gain.notna()
    assert (np.isfinite(gain) == inside).all()
    yield absolute("open_footprint", gain[inside], table.rows.true_gain[inside], 0.1)
