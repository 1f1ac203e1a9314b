"""Every validation table, run through the public interface.

The tables are not part of the project. GEOPROP_VALIDATION names the folder that holds them.
"""

import copy
import os
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

import geoprop as gp

FOLDER = os.environ.get("GEOPROP_VALIDATION")
ITU, COMPUTED, PEER = 1e-4, 1e-3, 1e-6
FROM_RAIN_MAP = 3e-4  # ITU took R0.01 from the monthly method there, not from its map

CHECKS = {}
ALPHASAT, RADIOSONDES = "peers/alphasat_louvain", "peers/radiosonde_zwd"  # measurements


class Comparison(NamedTuple):
    method: str
    edition: str
    actual: np.ndarray
    expected: np.ndarray
    tolerance: float
    absolute: bool = False
    known_miss: bool = False  # the table's value is at fault, for a reason that the manual gives

    @property
    def error(self):
        """The largest; relative unless the expected value is 0."""
        scale = 1 if self.absolute else np.where(self.expected == 0, 1, np.abs(self.expected))
        return float(np.max(np.abs(self.actual - self.expected) / scale))


class Table:
    def __init__(self, name):
        self.rows = pd.read_csv(Path(FOLDER) / f"{name}.csv", comment="#")

    def part(self, rows):
        part = copy.copy(self)
        part.rows = rows
        return part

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


def plain(name, method, inputs="", column=None, edition="2019", tolerance=ITU):
    check(name)(lambda table: [table.run(method, inputs, edition).against(None, column, tolerance)])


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


plain(
    "peers/covlib_xpd",
    "cross_polarization",
    f"{PATH} polarization_tilt rain_attenuation",
    tolerance=PEER,
)
plain("peers/covlib_sky_noise", "sky_noise_temperature", "attenuation temperature", tolerance=PEER)
plain(
    "peers/covlib_spreading",
    "refraction_spreading_loss",
    "elevation station_height",
    tolerance=PEER,
)


def joined(parts):
    """One comparison from those of the parts of a table."""
    return parts[0]._replace(
        actual=np.concatenate([part.actual for part in parts]),
        expected=np.concatenate([part.expected for part in parts]),
    )


@check("peers/covlib_p835-6")
def _(table):
    runs = [
        table.part(rows).run("reference_atmosphere", "height", profile=profile)
        for profile, rows in table.rows.groupby("profile")
    ]
    for name in ("pressure", "temperature", "vapour_density"):
        yield joined([run.against(name, tolerance=PEER) for run in runs])


@check("peers/covlib_slant")
def _(table):
    rising, descending = [], []
    for label, rows in table.rows.groupby("profile"):
        profile, *height = label.removesuffix(" km").split()  # such as "global 3 km"
        run = table.part(rows).run(
            "gas_profile_attenuation",
            "frequency apparent_elevation",
            profile=profile,
            station_height=float(height[0]) if height else 0,
        )
        parts = descending if (rows.apparent_elevation < 0).all() else rising
        parts.append(run.against(column="attenuation", tolerance=PEER))
    # The peer's layers are too thick where a descending ray is level: test_peers.py shows it.
    yield joined(rising)
    yield joined(descending)._replace(known_miss=True)


@check("peers/itur_p676-12_vapour")
def _(table):
    air = {"temperature": 288.15, "pressure": 1013.25, "vapour_density": 7.5}  # for the dry term
    inputs = "frequency vapour_content station_height"
    run = table.run("gas_attenuation", inputs, elevation=90, **air)
    yield run.against("vapour_attenuation", tolerance=PEER)


@check("peers/itur_rain_low")
def _(table):
    site = {"station_height": 0.1, "rain_rate_001": 50}
    run = table.run("rain_attenuation", f"{PATH} latitude rain_height", **site)
    yield run.against(tolerance=PEER)


# Edition 2023 needs ITU's maps to be installed.

IN_FORCE, OF_MAPS = "2023", 1e-6  # the tolerance allows for maps in float32
WEATHER, MEANS = (
    "pressure temperature vapour_density",
    "mean_pressure mean_temperature mean_vapour_density",
)
GASES = ("gas_attenuation", "dry_attenuation", "vapour_attenuation")

plain("2023/p840-9_liquid", "cloud_liquid", "exceedance", None, IN_FORCE, OF_MAPS)


@check("2023/p1511-3_height")
def _(table):
    for method in ("station_height", "geoid_undulation"):
        yield table.run(method, "", IN_FORCE).against(tolerance=OF_MAPS)


@check("2023/p2145_surface")
def _(table):
    for method in ("surface_pressure", "surface_temperature", "vapour_density", "vapour_content"):
        column = method.removeprefix("surface_")
        yield table.run(method, "station_height exceedance", IN_FORCE).against(
            None, column, OF_MAPS
        )
        mean = table.run(method, "station_height", IN_FORCE, statistic="mean")
        yield mean.against(None, f"mean_{column}", OF_MAPS)


@check("2023/p2145_weibull")
def _(table):
    run = table.run(
        "gas_attenuation", "station_height", IN_FORCE, frequency=20, elevation=90, model="weibull"
    )
    return [run.against(name, tolerance=OF_MAPS) for name in ("weibull_shape", "weibull_scale")]


@check("2023/p676-13_instantaneous")
def _(table):
    run = table.run("gas_attenuation", f"frequency elevation {WEATHER}", IN_FORCE)
    yield from (run.against(name, tolerance=OF_MAPS) for name in GASES)
    heights = table.run("gas_equivalent_height", f"frequency {WEATHER}", IN_FORCE)
    for part in ("dry", "vapour"):
        yield heights.against(f"{part}_equivalent_height", f"{part}_height", OF_MAPS)


@check("2023/p676-13_statistical_monthly")
def from_listed_values(table):
    nowhere = table.part(table.rows.drop(columns=["lat", "lon"]))
    run = nowhere.run("gas_attenuation", f"{PATH} {WEATHER} {MEANS} vapour_content", IN_FORCE)
    return [run.against(name, tolerance=OF_MAPS) for name in GASES]


@check("2023/p676-13_statistical")
def _(table):
    run = table.run("gas_attenuation", f"{PATH} station_height", IN_FORCE)
    return [*from_listed_values(table), *(run.against(name, tolerance=OF_MAPS) for name in GASES)]


@check("2023/p676-13_weibull")
def _(table):
    for inputs in ("station_height", f"{MEANS} weibull_shape weibull_scale"):
        run = table.run(
            "gas_attenuation",
            f"frequency exceedance {inputs}",
            IN_FORCE,
            elevation=90,
            model="weibull",
        )
        yield run.against("vapour_attenuation", "zenith_vapour_attenuation", OF_MAPS)


@check("2023/p840-9_cloud")
def _(table):
    run = table.run("cloud_attenuation", PATH, IN_FORCE)
    yield from (run.against(name, tolerance=OF_MAPS) for name in (None, "mass_absorption"))
    yield table.run("cloud_liquid", "exceedance", IN_FORCE).against(tolerance=OF_MAPS)


@check("2023/p840-9_lognormal")
def _(table):
    fit = "log_mean log_deviation cloud_probability"
    yield table.run("cloud_attenuation", f"{PATH} {fit}", IN_FORCE, model="lognormal").against(
        tolerance=OF_MAPS
    )
    run = table.run("cloud_attenuation", PATH, IN_FORCE, model="lognormal")
    yield run.against(tolerance=OF_MAPS)
    listed = run._replace(result=run.result.fillna(0))  # ITU lists 0 where its maps have NaN
    yield from (listed.against(name, tolerance=OF_MAPS) for name in fit.split())


@check("2023/p618-14_total")
def _(table):
    is_local = table.rows.lat == 46.2208  # that site has a height of its own
    runs = [
        table.part(rows).run(
            "total_attenuation", f"{PATH} {DISH} polarization_tilt {more}", IN_FORCE
        )
        for rows, more in ((table.rows[~is_local], ""), (table.rows[is_local], "station_height"))
    ]
    for name in ("total_attenuation", "rain_attenuation", *TOTAL_PARTS):
        tolerance = ITU if name in TOTAL_PARTS else FROM_RAIN_MAP
        yield joined([run.against(name, tolerance=tolerance) for run in runs])


@check("2023/computed_atmosphere_2023")
def _(table):
    runs = [
        table.part(rows).run("reference_atmosphere", "height latitude", IN_FORCE, profile=season)
        for season, rows in table.rows.groupby("season")
    ]
    return [
        joined([run.against(name, tolerance=COMPUTED) for run in runs]) for name in WEATHER.split()
    ]


@check("2023/computed_brightness")
def _(table):
    run = table.run("gas_profile_attenuation", "frequency apparent_elevation", IN_FORCE)
    names = (None, "excess_path", "downwelling_temperature", "upwelling_temperature")
    return [run.against(name, tolerance=COMPUTED) for name in names]


@check("2023/computed_dispersion")
def _(table):
    run = table.run(
        "gas_specific_attenuation", "frequency dry_pressure temperature vapour_density", IN_FORCE
    )
    yield run.against("phase_dispersion", tolerance=COMPUTED)


# Comparisons with measurements give figures for the manual, and have no tolerance.


def alphasat_rain():
    """Measured excess attenuation [dB] at Louvain-la-Neuve, and each edition's rain attenuation.

    Below 0.01 % the receiver's range limits the fades, and above 0.3 % clouds add much to them.
    """
    table = Table(ALPHASAT)
    rows = table.rows[table.rows.exceedance.between(0.01, 0.3)]
    tilt = rows.frequency.map({19.7: 90, 39.4: 45})
    table = table.part(rows.assign(lat=50.67, lon=4.61, polarization_tilt=tilt))
    inputs = "frequency exceedance polarization_tilt"
    site = {"satellite_longitude": 25, "station_height": 0.16}
    for edition in ("2019", "2015"):
        result = table.run("rain_attenuation", inputs, edition, **site).result
        rows = rows.assign(**{edition: result.rain_attenuation.to_numpy()})
    return rows


def radiosonde_wet_delay():
    """Monthly mean zenith wet delays [m] from radiosondes, and each edition's for the 15th."""
    table = Table(RADIOSONDES)
    rows = table.rows
    days = [pd.Timestamp(2025, month, 15).day_of_year for month in rows.month]
    table = table.part(rows.assign(day_of_year=days))
    for edition in ("2019", "2015"):
        result = table.run("tropospheric_delay", "station_height day_of_year", edition).result
        rows = rows.assign(**{edition: result.wet_delay.to_numpy()})
    return rows
