"""Turbulence on optical paths."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, Scope, check, stated
from geoprop.errors import InputError
from geoprop.itu import p1621
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.registry import method
from geoprop.numerics import Array
from geoprop.numerics.columns import Segments
from geoprop.parameters.kinds import Choice, Interval, Quantity, Reading, Special, Values
from geoprop.parameters.vocabulary import HEIGHT_ABOVE_GROUND
from geoprop.tables.profiles import (
    along_levels,
    as_dataset,
    ascending,
    no_data_remarks,
    present,
    required,
    without_gaps,
)

# The Recommendation is for 0.8 to 15 um, but its own tables and examples go down to 0.5.
WAVELENGTHS = stated("wavelength", 0.5, 15)
LOWEST_ELEVATION = 1.0
STATION = HEIGHT_ABOVE_GROUND.but(
    possible=Interval(0, 15_000),
    description="Height of the telescope above the ground, not above the sea.",
)
CN2 = (
    HEIGHT_ABOVE_GROUND.but(name="height", headings=("height_above_ground",)),
    Quantity("cn2", "m-2/3", "", Interval(0, 1e-9), headings=("turbulence_profile",)),
)
WIND = (Quantity("wind_speed", "m s-1", "", Interval(0, 200)),)
LEAST_CEILING = 15_000.0  # m; a profile that ends lower misses the turbulence of the tropopause
STILL = "NaN if a given profile has no turbulence above the telescope."
ISOPLANATIC_ANGLE = Output("isoplanatic_angle", "rad", "isoplanatic angle", STILL, better="higher")


def read_cn2(value: Any) -> Reading:
    if isinstance(value, xr.DataArray):
        value = value.to_dataset(name="cn2")
    dataset = as_dataset("cn2", value, CN2 + WIND)
    found = required("cn2", dataset, CN2) | present(dataset, WIND)
    reading = without_gaps("cn2", along_levels("cn2", dataset, found))
    reading.remarks += no_data_remarks("cn2", dataset)
    return reading


OWN_PROFILE = Special(
    "cn2",
    "Your own Cn2 in place of the 5/7 profile: a DataArray, table or file with "
    "height_above_ground (m), cn2 and optionally wind_speed.",
    read_cn2,
    names_file=True,
)


def ends_low(x: Link) -> str | None:
    ceiling = x.cn2_height.max(axis=-1)
    if found := x.example(ceiling < LEAST_CEILING, ceiling):
        return f"cn2 ends at {found[0]:g} m, and counts as 0 from there up to 20,000 m."
    return None


def among(levels: Array, height: Array) -> Segments:
    return Segments(levels, np.clip(height, levels[..., :1], levels[..., -1:]))


@Scope(["P.1621 section 5.1"], [WAVELENGTHS], LOWEST_ELEVATION, [check(ends_low)])
def layers(x: Link) -> tuple[Array, Array]:
    start = x.height_above_ground
    if not x.has("cn2_cn2"):
        ground_wind, ground = x.ground_wind[..., None], x.ground_turbulence[..., None]
        return p1621.layers(lambda h: p1621.hufnagel_valley(h, ground_wind, ground), start)
    levels, values = ascending(x.cn2_height, x.cn2_cn2)

    def cn2(height: Array) -> Array:
        return np.where(height > levels[..., -1:], 0.0, among(levels, height).logarithmic(values))

    return p1621.layers(cn2, start, levels)


def wind(x: Link, height: Array) -> Array:
    if not x.has("cn2_wind_speed"):
        return p1621.wind_speed(height, x.ground_wind[..., None])
    levels, speeds = ascending(x.cn2_height, x.cn2_wind_speed)
    return among(levels, height).linear(speeds)


def moments(x: Link) -> p1621.Moments:
    sums = p1621.moments_of(*layers(x), partial(wind, x), x.height_above_ground)
    return p1621.Moments(*(np.where(moment > 0, moment, np.nan) for moment in sums))


def _optical_turbulence(x: Link) -> Results:
    plain, height_weighted, wind_weighted = moments(x)
    if x.setting("model") == "fit":
        if x.has("cn2_cn2"):
            raise InputError('The fits are of the 5/7 profile, so cn2 needs model="integral".')
        profile = (x.height_above_ground, x.ground_wind, x.ground_turbulence)
        plain, height_weighted = (
            p1621.fitted_plain_moment(*profile),
            p1621.fitted_height_moment(*profile),
        )
    time_constant = p1621.time_constant(x.wavelength, x.elevation, wind_weighted)
    return {
        "coherence_length": p1621.coherence_length(x.wavelength, x.elevation, plain),
        "isoplanatic_angle": p1621.isoplanatic_angle(x.wavelength, x.elevation, height_weighted),
        "time_constant": time_constant,
        "greenwood_frequency": 1 / time_constant,
    }


@method(
    _optical_turbulence,
    outputs=[
        Output("coherence_length", "m", "coherence length r0", STILL, better="higher"),
        ISOPLANATIC_ANGLE,
        Output("time_constant", "s", "critical time constant", STILL, better="higher"),
        Output("greenwood_frequency", "Hz", "Greenwood frequency", STILL),
    ],
    references=["P.1621 section 5.1"],
    ranges=[
        WAVELENGTHS,
        stated("elevation", 45, 90),
        stated("height_above_ground", 0, 5000, model="fit"),
    ],
    parameters=[
        Choice(
            "model",
            "Whether to sum the layers of P.1621's equation (7), or use its fits (9) to (18).",
            ("integral", "fit"),
        ),
        STATION,
        OWN_PROFILE,
    ],
    lowest_elevation=LOWEST_ELEVATION,
    weight=len(p1621.LAYER_EDGES),
)
def optical_turbulence(
    *,
    wavelength: Values,
    pointing: groups.ZenithByDefault,
    model: str = "integral",
    turbulence: groups.Turbulence,
) -> xr.Dataset:
    """Coherence length, isoplanatic angle and time constant of an optical path.

    The time constant has no fit, and is always integrated. It and the fits are stated from 45
    degrees up.

    Examples
    --------
    >>> seeing = gp.optical_turbulence(wavelength=[0.5, 1.55])
    >>> seeing["coherence_length"].values.round(2)
    array([0.05, 0.19])

    See Also
    --------
    turbulence_profile : The profile that is integrated by default.
    point_ahead_angle : The angle to compare with the isoplanatic angle.
    """


def _turbulence_profile(x: Link) -> Results:
    height, wind = x.height_above_ground, x.ground_wind
    return {
        "turbulence_profile": p1621.hufnagel_valley(height, wind, x.ground_turbulence),
        "wind_speed": p1621.wind_speed(height, wind),
        "rms_wind": p1621.rms_wind(wind),
    }


@method(
    _turbulence_profile,
    outputs=[
        Output("turbulence_profile", "m-2/3", "turbulence structure parameter Cn2"),
        Output("wind_speed", "m s-1", "horizontal wind speed"),
        Output("rms_wind", "m s-1", "rms wind speed along the vertical"),
    ],
    references=["P.1621 section 5.1.1"],
)
def turbulence_profile(
    *, height_above_ground: Values, ground_wind: Values = 2.3, ground_turbulence: Values = 1.7e-14
) -> xr.Dataset:
    """The Hufnagel-Valley 5/7 profile of Cn2, and Bufton's profile of the wind.

    Examples
    --------
    >>> aloft = gp.turbulence_profile(height_above_ground=10_000)
    >>> print(f"{aloft['turbulence_profile'].item():.2e}")
    1.67e-17

    See Also
    --------
    optical_turbulence : The effects of this profile on a path.
    """
