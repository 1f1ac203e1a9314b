"""The tables of delay: through a profile, refined, measured and optical."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from geoprop.itu import geodesy, laser_ranging
from geoprop.itu.p834 import delay
from tests.validation import COMPUTED, FOLDER, Comparison, Table, check

DELAY = "tropospheric_delay"
DAY = "station_height day_of_year"
# The truth's column, and the largest bias and rms [m] that the refined model may have
MEASUREMENTS = {
    "delay/wet_radiosondes": ("zenith_wet", 0.007, 0.0185),
    "delay/wet_vmf3": ("zenith_wet", 0.005, 0.039),
    "delay/total_gnss": ("zenith_total", 0.011, 0.041),
}
RAYS = "delay/ray_traced"
RMS_OF_RAYS = {3: 0.035, 5: 0.016, 10: 0.004, 30: 0.0002}  # m, by elevation


def rms(errors):
    return float(np.sqrt(np.mean(np.square(np.asarray(errors)))))


@check("delay/scene_delay")
def _(table):
    times = xr.DataArray(pd.to_datetime(table.rows.time).to_numpy(), dims="site")
    profile = Path(FOLDER, "delay", "era5_kyushu.nc")
    run = table.run(DELAY, "station_height", time=times, profile=profile)
    yield run.against("hydrostatic_delay", "zenith_hydrostatic", 3e-4, absolute=True)
    yield run.against("wet_delay", "zenith_wet", 3e-4, absolute=True)
    # PyAPS3 has other constants, and starts its wet integral one step of its grid too high.
    hydrostatic = table["pyaps_hydrostatic"] + 0.0115
    yield run.against("hydrostatic_delay", hydrostatic, 1.5e-3, absolute=True)
    yield run.against("wet_delay", "pyaps_wet_one_step_lower", 3.5e-3, absolute=True)


@check("delay/computed_wet")
def _(table):
    yield table.run(DELAY, DAY, model="refined").against("wet_delay", "zenith_wet", COMPUTED)
    run = table.run("precipitable_water", DAY, zenith_delay=2.4)
    yield run.against("vapour_temperature", "mean_temperature", COMPUTED)


@check("delay/orekit_mapping")
def _(table):
    """Orekit has no height term, which is 0 at sea level."""
    run = table.run(DELAY, "day_of_year elevation", model="refined", station_height=0)
    return [run.against(name, tolerance=2e-4) for name in ("hydrostatic_mapping", "wet_mapping")]


@check("delay/orekit_optical")
def _(table):
    inputs = "latitude station_height pressure temperature vapour_pressure wavelength"
    table = table.part(table.rows.rename(columns={"lat": "latitude"}))
    run = table.run("optical_delay", inputs)
    yield run.against("hydrostatic_delay", "zenith_hydrostatic", 1e-6, absolute=True)
    yield run.against("wet_delay", "zenith_wet", 1e-6, absolute=True)
    run = table.run("optical_delay", f"{inputs} elevation")
    yield run.against(None, "slant_delay", 1e-4, absolute=True)


@check("delay/iers")
def _(table):
    """Its cases give the mapping's coefficients, so they are checked on the formulas."""
    for row in table.rows[table.rows.routine != "APG"].itertuples():  # geoprop has no gradients
        x = {key: np.array([float(v)]) for key, v in (w.split("=") for w in row.inputs.split())}
        if row.routine == "FCULZD_HPA":
            names = ("wavelength", "pressure", "vapour_pressure", "lat", "height")
            actual = laser_ranging.zenith_delays(*map(x.get, names))[row.quantity == "zenith_wet"]
            yield Comparison("optical_delay", "2019", actual, np.array([row.value]), 5e-6, True)
            continue
        if row.routine == "FCUL_A":
            actual = laser_ranging.mapping(x["elevation"], x["temperature"], x["lat"], x["height"])
        elif row.quantity == "wet_mapping":
            actual = delay.wet_mapping(x["elevation"], x["a_w"])
        else:
            actual = delay.hydrostatic_mapping(x["elevation"], x["a_h"], x["lat"], x["day_of_year"])
            actual += geodesy.height_term(np.sin(np.radians(x["elevation"])), x.get("height", 0))
        method = "optical_delay" if row.routine == "FCUL_A" else DELAY
        yield Comparison(method, "2019", actual, np.array([row.value]), 1e-8)


def errors_of_models(name):
    """Return each model less the truth [m]. The table holds GPT's values, and geoprop the rest."""
    table, truth = Table(name), MEASUREMENTS[name][0]
    if "time" in table.rows:
        table = table.part(
            table.rows.assign(day_of_year=pd.to_datetime(table.rows.time).dt.day_of_year)
        )
    variable = "wet_delay" if truth == "zenith_wet" else DELAY
    own = {m: table.run(DELAY, DAY, model=m).result[variable].values for m in ("itu", "refined")}
    models = table.rows.assign(**own)[[*own, "gpt3_5deg", "gpt2w_1deg"]]
    return models.sub(table.rows[truth], axis=0)


def errors_of_mapping():
    """Return the rays, and the errors [m] of mapping their true zenith delays in each way."""
    table = Table(RAYS)
    rows = table.rows

    def error(**height):
        found = table.run(DELAY, "day_of_year elevation", model="refined", **height).result
        slant = rows.zenith_hydrostatic * found.hydrostatic_mapping.values
        return slant + rows.zenith_wet * found.wet_mapping.values - rows.slant_delay

    own = error(station_height=table["station_height"])
    return rows.assign(itu=error(station_height=0), refined=own)


def errors_of_precipitable_water():
    """Return the relative errors of the vapour that is found from the soundings' wet delays."""
    table = Table("delay/wet_radiosondes")
    gravity = 1 - 0.00266 * np.cos(np.radians(2 * table["lat"])) - 0.00028 * table["station_height"]
    total = 0.0022768 * table["pressure"] / gravity + table["zenith_wet"]
    found = table.run("precipitable_water", f"{DAY} pressure", zenith_delay=total).result
    return (found.precipitable_water / table["vapour_content"] - 1).values
