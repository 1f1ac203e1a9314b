"""The tables of a constellation's service, of passes, and of 3GPP's link budgets."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from tests.validation import FOLDER, Comparison, Table, check

LINK = "frequency eirp symbol_rate antenna_diameter antenna_efficiency receiver_temperature"
ORBITS = "altitude inclination elevation_mask"


def pooled(compare):
    """Join the comparisons of a table's groups of rows, where they share a tolerance."""

    def whole(table):
        groups = {}
        for one in compare(table):
            groups.setdefault((one.tolerance, one.absolute), []).append(one)
        for parts in groups.values():
            actual, expected = (np.concatenate([one[n] for one in parts]) for n in (2, 3))
            yield parts[0]._replace(actual=actual, expected=expected)

    return whole


def skyline(site):
    rows = Table("coverage/horizon").rows
    rows = rows[rows.site == site]
    return xr.DataArray(rows.horizon.to_numpy(), {"azimuth": rows.azimuth.to_numpy()})


@check("coverage/service")
@pooled
def _(table):
    for (walker, constant, modes), rows in table.rows.groupby(["walker", "constant", "modcods"]):
        inputs = f"{ORBITS} {LINK} scan_exponent required_c_ni"
        own = {"walker": walker, "constant": constant, "modcods": modes}
        run = table.part(rows).run("non_gso_service", inputs, **own)
        for name in ("throughput", "throughput_in_view"):
            yield run.against(name, tolerance=0.01)
        yield run.against("outage_in_view", tolerance=0.05)
        for name in ("time_above_mask", "mean_elevation"):
            yield run.against(name, tolerance=0.3, absolute=True)


@check("coverage/service-masked")
@pooled
def _(table):
    link = dict(zip(LINK.split(), (12, 23, 200, 0.5, 0.6, 150), strict=True))
    for (walker, site), rows in table.rows.groupby(["walker", "mask_site"]):
        for column, horizon in (("time_above_mask", None), ("time_in_sight", skyline(site))):
            own = link | {"walker": walker, "horizon": horizon}
            run = table.part(rows).run("non_gso_service", ORBITS, **own)
            yield run.against("time_above_mask", column, 0.7, absolute=True)


@check("coverage/passes")
@pooled
def _(table):
    for _, rows in table.rows.groupby(["satellite", "lat"]):
        first = rows.iloc[0]
        run = table.part(rows[:1]).run(
            "passes",
            f"station_height elevation_mask {LINK}",
            tle=Path(FOLDER, "coverage", "passes.tle"),
            satellite=first.satellite,
            time={"start": first.start, "end": first.end},
            modcods=first.modcods,
            horizon=None if pd.isna(first.mask_site) else skyline(first.mask_site),
        )
        found = run.result.isel(contact=run.result["cut"].values == 0)
        assert found.sizes["contact"] == len(rows)
        slow = 60 if first.satellite == "MOLNIYA" else 2
        for name, tolerance in (("rise", 0.5), ("set", 0.5), ("culmination", slow)):
            late = (found[name].values - rows[name].to_numpy("M8[ms]")) / np.timedelta64(1, "s")
            yield Comparison("passes", "2019", late, 0 * late, tolerance, True)
        heights = found["highest_elevation"].values, rows.highest_elevation.to_numpy()
        yield Comparison("passes", "2019", *heights, 0.05, True)
        days = found["volume"].values.sum(keepdims=True), np.array([rows.volume_gbit.sum()])
        yield Comparison("passes", "2019", *days, 0.01)


@check("coverage/tr38821")
def _(table):
    rise, altitude = 6371 * np.sin(np.radians(table["elevation"])), table["altitude"]
    run = table.run(
        "link_budget",
        "frequency eirp figure_of_merit",
        direction="uplink",  # which takes a G/T as it stands, as the report does
        range=np.sqrt(rise**2 + altitude * (2 * 6371 + altitude)) - rise,  # TR 38.811, (6.6-3)
        symbol_rate=table["bandwidth"],
        total_attenuation=table["gas_loss"] + table["scintillation_loss"],
        other_losses=table["shadow_margin"],
    )
    return [run.against(name, tolerance=0.1, absolute=True) for name in ("free_space_loss", "c_n")]
