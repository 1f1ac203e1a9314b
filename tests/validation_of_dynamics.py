"""The tables of fade dynamics, time series, variability and optical losses."""

import numpy as np

from geoprop.itu import p1853
from geoprop.numerics.noise import LowPasses, recursion
from tests.validation import COMPUTED, Comparison, check

FADE = "duration threshold elevation frequency exceedance"
EXACT = 1e-6


def outputs(run, tolerance, inputs):
    names = [name for name in run.table.rows if name not in ("lat", "lon", *inputs.split())]
    return [run.against(name, tolerance=tolerance) for name in names]


def whole(name, method, inputs):
    check(f"dynamics/{name}")(lambda table: outputs(table.run(method, inputs), EXACT, inputs))


whole("p1623_duration", "fade_duration", FADE)
whole("p1623_fade_count", "fade_duration", FADE)
whole("p1623_slope", "fade_slope", "threshold filter_cutoff slope_interval slope")
whole("computed_mie", "optical_attenuation", "wavelength station_height elevation")


@check("dynamics/computed_variability")
def _(table):
    inputs = "exceedance yearly_exceedance"
    yield from outputs(table.run("yearly_variability", inputs), EXACT, inputs)
    for given, answer in (inputs.split(), inputs.split()[::-1]):
        run = table.run("yearly_variability", f"{given} risk climatic_ratio")
        yield run.against(answer, tolerance=EXACT)


def optical(table, inputs):
    ground_wind = np.sqrt(table["rms_wind"] ** 2 - 360.31 + 16.555**2) - 16.555  # P.1621's (5)
    inputs = f"wavelength elevation height_above_ground {inputs}"
    return table.run("optical_scintillation", inputs, ground_wind=ground_wind), f"{inputs} rms_wind"


@check("dynamics/p1622_scintillation")
def _(table):
    yield optical(table, "")[0].against("log_irradiance_variance", tolerance=0.005, absolute=True)


@check("dynamics/computed_optical_fading")
def _(table):
    run, inputs = optical(table, "aperture_diameter")
    return outputs(run, COMPUTED, inputs)


@check("dynamics/computed_synthesis_fit")
def _(table):
    time = {"start": "2026-01-01", "periods": 1, "step": "1s"}
    options = {"time": time, "antenna_diameter": 1, "fit": "printed"}
    run = table.run("attenuation_series", "frequency elevation", **options)
    for name in ("rain_probability", "mean_ln", "sigma_ln", "vapour_shape", "vapour_scale"):
        yield run.against(name, name.replace("vapour", "weibull"), COMPUTED)


@check("dynamics/computed_synthesis_steps")
def _(table):
    """The table's noise is a sine, so this is checked on the formulas."""
    noise = 0.05 + 0.06 * np.sin(0.01 * np.arange(1, table.rows.k.max() + 1))
    for name, process, attenuation in (
        ("rain", p1853.RAIN, lambda g: p1853.lognormal(g, 5, -0.2, 1)),
        ("cloud", p1853.CLOUD, lambda g: p1853.lognormal(g, 50, -1, 0.7)),
        ("vapour", p1853.VAPOUR, lambda g: p1853.weibull(g, 2.4, 0.5)),
    ):
        filters = LowPasses([10 * rate for rate in process.rates])
        gaussian = sum(
            weight * recursion(noise, memory, np.zeros(()), gain)[table.rows.k - 1]
            for weight, memory, gain in zip(
                process.weights, filters.memories, filters.gains, strict=True
            )
        )
        for column, actual in (("gaussian", gaussian), ("attenuation", attenuation(gaussian))):
            expected = table.rows[f"{name}_{column}"].to_numpy()
            yield Comparison("attenuation_series", "2019", actual, expected, 1e-8)
