"""Every validation table, run through the public interface.

The tables are not part of the project. GEOPROP_VALIDATION names the folder that holds them.
"""

import os
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

import geoprop as gp

FOLDER = os.environ.get("GEOPROP_VALIDATION")
ITU, COMPUTED = 1e-4, 1e-3
FROM_RAIN_MAP = 3e-4  # ITU took R0.01 from the monthly method there, not from its map

CHECKS = {}


class Comparison(NamedTuple):
    method: str
    edition: str
    actual: np.ndarray
    expected: np.ndarray
    tolerance: float
    absolute: bool = False

    @property
    def error(self):
        """The largest; relative unless the expected value is 0."""
        scale = 1 if self.absolute else np.where(self.expected == 0, 1, np.abs(self.expected))
        return float(np.max(np.abs(self.actual - self.expected) / scale))


class Table:
    def __init__(self, name):
        self.rows = pd.read_csv(Path(FOLDER) / f"{name}.csv")

    def __getitem__(self, column):
        return xr.DataArray(self.rows[column].to_numpy(dtype=float), dims="site")

    def run(self, method, inputs="", edition="2019", **others):
        where = gp.sites(self.rows.lat, self.rows.lon) if "lat" in self.rows else None
        arguments = {name: self[name] for name in inputs.split()} | others
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", gp.ValidityWarning)  # ITU's examples go out of range
            result = getattr(gp, method)(where, edition=edition, **arguments).compute()
        return Run(self, method, edition, result)


class Run(NamedTuple):
    table: Table
    method: str
    edition: str
    result: xr.Dataset

    def against(self, variable=None, column=None, tolerance=ITU, absolute=False):
        variable = variable or self.method
        expected = self.table[column or variable] if not hasattr(column, "dims") else column
        actual = self.result[variable].to_numpy()
        return Comparison(
            self.method, self.edition, actual, expected.to_numpy(), tolerance, absolute
        )


def check(name):
    return lambda function: CHECKS.setdefault(name, function)


def comparisons(name):
    return list(CHECKS[name](Table(name)))


def plain(name, method, inputs="", column=None, edition="2019"):
    check(name)(lambda table: [table.run(method, inputs, edition).against(column=column)])


PATH = "frequency elevation exceedance"
DISH = "antenna_diameter antenna_efficiency"
TOTAL_PARTS = ("gas_attenuation", "cloud_attenuation", "scintillation")

plain("p1510_temperature", "surface_temperature", column="temperature")
plain("p1511-1_height", "station_height", edition="2015")
plain("p1511-2_height", "station_height")
plain("p453_wet_refractivity", "wet_refractivity", "exceedance")
plain("p836_content", "vapour_content", "station_height exceedance")
plain("p836_density", "vapour_density", "station_height exceedance")
plain("p837_rain_probability", "rain_probability")
plain("p837_rain_rate", "rain_rate", "exceedance")
plain("p837_rain_rate_001_map", "rain_rate_001")
plain("p839_rain_height", "rain_height")
plain("p840_cloud", "cloud_attenuation", PATH)
plain("p618_scintillation", "scintillation", f"{PATH} {DISH}")
plain("p618_xpd", "cross_polarization", f"{PATH} polarization_tilt rain_attenuation")
plain(
    "p618_diversity_gain",
    "diversity_gain",
    "separation rain_attenuation frequency elevation baseline_angle",
)
plain(
    "p676-12_slant",
    "gas_attenuation",
    "frequency elevation dry_pressure temperature vapour_density vapour_content station_height",
)


@check("p838_specific")
def _(table):
    run = table.run("rain_specific_attenuation", "frequency elevation polarization_tilt rain_rate")
    return [run.against(), run.against("k"), run.against("alpha")]


@check("p676-12_specific")
def _(table):
    run = table.run("gas_specific_attenuation", "frequency dry_pressure temperature vapour_density")
    return [run.against("dry_specific_attenuation"), run.against("vapour_specific_attenuation")]


@check("p618_rain")
def _(table):
    inputs = f"{PATH} polarization_tilt station_height"
    listed = table.run("rain_attenuation", f"{inputs} rain_rate_001")
    yield from (listed.against(), listed.against("slant_length"))
    yield table.run("rain_attenuation", inputs).against(tolerance=FROM_RAIN_MAP)
    yield table.run("rain_attenuation_probability", "elevation station_height").against()


@check("p618_total")
def _(table):
    run = table.run("total_attenuation", f"{PATH} {DISH} polarization_tilt")
    yield run.against(tolerance=FROM_RAIN_MAP)
    yield run.against("rain_attenuation", tolerance=FROM_RAIN_MAP)
    yield from map(run.against, TOTAL_PARTS)


@check("p618_deep_fade")
@check("p618_shallow_fade")
def _(table):
    dish = {"antenna_diameter": 1, "antenna_efficiency": 0.65}
    for angle in ("elevation", "apparent_elevation"):
        inputs = f"frequency exceedance gradient_probability {angle}"
        water = (table["c0"] - 76) / 6
        yield table.run("low_angle_fading", inputs, water_fraction=water, **dish).against(
            "fade_depth"
        )


@check("p618_site_diversity")
def _(table):
    rows = table.rows
    table.rows = rows.assign(lat=rows.lat_1, lon=rows.lon_1)
    assert rows.lat_2.nunique() == rows.lon_2.nunique() == 1
    names = ("station_height", "elevation", "margin")
    run = table.run(
        "site_diversity_outage",
        "frequency polarization_tilt",
        partner=(rows.lat_2[0], rows.lon_2[0]),
        **{name: table[f"{name}_1"] for name in names},
        **{f"partner_{name}": table[f"{name}_2"] for name in names},
    )
    yield from (run.against(), run.against("separation"))
    for name in ("mean_ln", "sigma_ln"):
        yield from (run.against(name, f"{name}_1"), run.against(f"partner_{name}", f"{name}_2"))


@check("p618_non_gso")
def _(table):
    link = {"frequency": 29.6, "station_height": 0, "model": "rain"}
    rows = table.rows
    table.rows = rows.assign(lat=33.94, lon=18.43)
    run = table.run("availability", "elevation margin", **link)
    yield run.against("outage", "exceedance_at_margin", FROM_RAIN_MAP)
    in_all = (rows.percent_of_time * rows.exceedance_at_margin).sum()
    for weighting, whole in (("visible", 100), ("above_mask", rows.percent_of_time.sum())):
        result = gp.non_gso_availability(
            gp.sites(33.94, 18.43), elevation_table=rows, weighting=weighting, **link
        )
        expected = np.array([in_all / whole])
        yield Comparison(
            "non_gso_availability", "2019", result.outage.values, expected, FROM_RAIN_MAP
        )


@check("computed_total_2015")
def _(table):
    run = table.run("total_attenuation", f"{PATH} {DISH} polarization_tilt", "2015")
    names = ("total_attenuation", "rain_attenuation", *TOTAL_PARTS)
    return [run.against(name, tolerance=COMPUTED) for name in names]


@check("computed_gas_2015")
def _(table):
    air = "frequency pressure temperature vapour_density"
    heights = table.run("gas_equivalent_height", air, "2015")
    for part in ("dry", "vapour"):
        yield heights.against(f"{part}_equivalent_height", tolerance=COMPUTED)
        for model in ("line_by_line", "approximate"):
            run = table.run("gas_specific_attenuation", air, "2015", model=model)
            yield run.against(f"{part}_specific_attenuation", f"{part}_{model}", COMPUTED)


@check("computed_delay")
def _(table):
    for edition in ("2015", "2019"):
        slant = table.run("tropospheric_delay", "station_height day_of_year elevation", edition)
        yield slant.against(column=f"tropospheric_delay_{edition}", tolerance=COMPUTED)
        zenith = table.run("tropospheric_delay", "station_height day_of_year", edition)
        for part in ("hydrostatic", "wet"):
            yield zenith.against(f"{part}_delay", f"zenith_{part}_{edition}", 1e-3, absolute=True)


@check("computed_optical")
def _(table):
    inputs = "wavelength elevation ground_wind ground_turbulence height_above_ground"
    run = table.run("optical_turbulence", inputs)
    names = ("coherence_length", "isoplanatic_angle", "time_constant")
    return [run.against(name, tolerance=COMPUTED) for name in names]
