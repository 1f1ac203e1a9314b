"""The tables of gateway networks and optical stations."""

import numpy as np
import pandas as pd
import xarray as xr

import geoprop as gp
from geoprop.geometry.earth import GEOD
from geoprop.methods.networks.models import Rain
from geoprop.numerics.normal import q_inverse
from tests.conftest import remarks
from tests.validation import Comparison, Table, check

PATH = {"frequency": 50, "satellite_longitude": 9, "fit": "printed"}


def gateways(names):
    rows = Table("coverage/gateway-sites").rows.set_index("site")
    rows = rows if names == "all" else rows.loc[names.split(";")]
    return gp.sites(rows.lat, rows.lon, rows.index)


def value(method, where, variable=None, **arguments):
    with remarks():  # the rarest outages have large errors, and the cloud is daily
        return getattr(gp, method)(where, **arguments)[variable or method].values


@check("coverage/gateway-outage")
def _(table):
    """Each outage has its own tolerance, so the errors are given as shares of those."""
    rows = table.rows
    actual = pd.Series(np.nan, rows.index)
    for (names, margin), own in rows.groupby(["sites", "margin"]):
        options = {"spares": own.spares.tolist(), "margin": margin, **PATH}
        actual[own.index] = value("network_outage", gateways(names), **options)
    allowed = np.select(
        [rows["count"] == 2, rows.outage > 1e-3, rows.outage > 1e-5], [1e-3, 0.03, 0.06], 0.12
    )
    shares = (actual / rows.outage - 1) / (allowed + 3 * rows.relative_standard_error)
    yield Comparison("network_outage", "2019", shares.to_numpy(), np.zeros(len(rows)), 1)


@check("coverage/gateway-choice")
def _(table):
    actual = []
    for row in table.rows.itertuples():
        options = {"count": row.count, "spares": row.spares, "margin": row.margin, **PATH}
        best = gp.best_sites(gateways(row.candidates), **options).compute()
        is_best = set(best.name.values[best.chosen == 1]) == set(row.best.split(";"))
        # Any other choice is at least as bad as the second best.
        worse = max(row.second_best_outage, best.network_outage.item())
        actual.append(best.network_outage.item() if is_best else worse)
    yield Comparison("best_sites", "2019", np.array(actual), table.rows.outage.to_numpy(), 0.03)


@check("coverage/gateway-added")
def _(table):
    for (names, margin, spares), rows in table.rows.groupby(["sites", "margin", "spares"]):
        options = {"network": gateways(names), "spares": spares, "margin": margin, **PATH}
        actual = value("added_site_outage", gateways(";".join(rows.added_site)), **options)
        expected = rows.outage_with_added_spare.to_numpy()
        yield Comparison("added_site_outage", "2019", actual, expected, 0.02)


@check("coverage/gateway-itu")
def _(table):
    """The table gives the fits and its own separation, so this is checked on the model."""
    actual = []
    for row in table.rows.to_dict("records"):
        wet = [q_inverse(row[f"rain_probability_{n}"] / 100) for n in "12"]
        faded = [
            (np.log(row[f"margin_{n}"]) - row[f"mean_ln_{n}"]) / row[f"sigma_ln_{n}"] for n in "12"
        ]
        lon = np.array([0, np.degrees(1000 * row["separation"] / GEOD.a)])
        actual.append(100 * Rain(np.zeros(2), lon, np.array([wet, faded])).outage(1))
    yield Comparison("network_outage", "2019", np.array(actual), table.rows.outage.to_numpy(), 1e-6)


@check("coverage/optical-outage")
def _(table):
    days = Table("coverage/cloud-oktas").rows
    actual = []
    for row in table.rows.itertuples():
        names = row.sites.split(";")
        oktas = xr.DataArray(days[names], {"time": pd.to_datetime(days.date).values, "site": names})
        where = gp.sites(np.arange(len(names)), np.arange(len(names)), names)
        cover = xr.concat([oktas, 8 * (oktas >= 4)], "rule").assign_attrs(units="okta")
        actual += [*value("network_outage", where, spares=row.spares, cloud_cover=cover)]
    expected = table.rows[["outage", "outage_blocked_from_4_oktas"]].to_numpy().ravel()
    yield Comparison("network_outage", "2019", np.array(actual), expected, 1e-5, absolute=True)
