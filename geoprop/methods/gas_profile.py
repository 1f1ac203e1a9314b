"""Attenuation by gases, from a ray traced through a profile of the atmosphere."""

import dataclasses
from typing import Any

import numpy as np
import xarray as xr

from geoprop.editions import Edition
from geoprop.engine.declaration import Output, Results, flag, stated
from geoprop.engine.parameters import Interval, Reading, Special, Values
from geoprop.engine.places import Where
from geoprop.engine.vocabulary import STATION_HEIGHT
from geoprop.errors import InputError, suggestion
from geoprop.itu import p453, p835
from geoprop.itu.p676 import ray_trace
from geoprop.methods.gas import PARTS, TOP_HEIGHT, with_parts
from geoprop.methods.link import Link
from geoprop.methods.profiles import ascending, read_air_profile
from geoprop.methods.registry import method
from geoprop.numerics import Array, collapse

__all__ = ["gas_profile_attenuation"]

SEASONS = ("summer", "winter")
PROFILES = ("global", *p835.SEASONAL, *SEASONS)
NO_PATH = "NaN where ray_status is not 0, or the station is not below the top."


def read_profile(value: Any) -> Reading:
    if not isinstance(value, str) or "." in value:
        return read_air_profile(value)
    name = value.replace("-", "_").replace(" ", "_").lower()
    if name not in PROFILES:
        raise InputError(f"There is no reference profile {value!r}. {suggestion(name, PROFILES)}")
    return {"profile": name}


def measured_air(x: Link) -> tuple[Array, p835.Air]:
    pressure, temperature = x.profile_pressure, x.profile_temperature
    if x.has("profile_vapour_density"):
        vapour = p453.vapour_pressure(x.profile_vapour_density, temperature)
    elif x.has("profile_specific_humidity"):
        vapour = p453.specific_to_vapour_pressure(x.profile_specific_humidity, pressure)
    elif x.has("profile_dew_point"):
        vapour = p453.saturation_pressure(x.profile_dew_point, pressure)
    elif x.has("profile_relative_humidity"):
        vapour = x.profile_relative_humidity / 100 * p453.saturation_pressure(temperature, pressure)
    else:
        vapour = x.profile_vapour_pressure
    heights, *air = ascending(x.profile_height, pressure, temperature, vapour)
    return heights, p835.Air(*air)


def atmosphere_and_floor(x: Link) -> tuple[p835.Atmosphere, Array]:
    reference = x.global_atmosphere
    if x.has("profile_height"):
        heights, air = measured_air(x)
        return ray_trace.measured_atmosphere(heights, air, reference), heights[..., 0]
    name = x.setting("profile")
    if name in SEASONS:
        return p835.by_latitude(x.latitude[..., None], name), np.zeros(1)
    return p835.SEASONAL.get(name, reference), np.zeros(1)


def _gas_profile_attenuation(x: Link) -> Results:
    atmosphere, floor = atmosphere_and_floor(x)
    if not x.has("lat", "station_height"):
        x = x.replace(station_height=floor)
    start = collapse(x.station_height)  # as it is over the sea
    top = np.where(x.top_height > start, x.top_height, np.nan)
    elevation = x.apparent_elevation
    ray = ray_trace.trace(atmosphere, x.frequency, start, top, elevation, x.version("P.676"))
    # A satellite below the horizon has no apparent elevation.
    status = np.select(
        [np.isnan(top), ray.grounded | np.isnan(elevation), ray.trapped], [np.nan, 2, 1], 0
    )
    return {
        **with_parts("gas_profile_attenuation", ray.dry_attenuation, ray.vapour_attenuation),
        "bending": ray.bending,
        "excess_path": ray.excess_path,
        "ray_status": status,
    }


@method(
    _gas_profile_attenuation,
    outputs=[
        Output("gas_profile_attenuation", "dB", "gas attenuation", NO_PATH),
        *(dataclasses.replace(part, comment=NO_PATH) for part in PARTS),
        Output("bending", "rad", "bending of the ray", NO_PATH),
        Output("excess_path", "m", "excess path length", NO_PATH),
        flag("ray_status", "fate of the ray", "reaches_top", "trapped_in_duct", "strikes_ground"),
    ],
    references=["P.676 Annex 1 section 2.2", "P.834 equation (15)", "P.453"],
    ranges=[stated("frequency", 1, 1000)],
    parameters=[
        Special(
            "profile",
            f"One of P.835's ({', '.join(PROFILES[:6])}); summer or winter for that of each "
            "latitude in its local season; or your own as a Dataset, table or file with height, "
            "pressure, temperature and a humidity.",
            read_profile,
        ),
        STATION_HEIGHT.but(
            possible=Interval(-0.6, 30),
            description="Above mean sea level; default P.1511, or with no `where` the "
            "profile's base.",
        ),
        TOP_HEIGHT.but(
            possible=Interval(-0.6, 400), description="Of the path's upper end; 100 is space."
        ),
    ],
    ordered=[("station_height", "top_height")],
    weight=ray_trace.LAYERS,
)
def gas_profile_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    apparent_elevation: Values = 90,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    profile: Any = "global",
    latitude: Values | None = None,
    station_height: Values | None = None,
    top_height: Values = 100,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation, bending and excess path of a ray traced through 922 layers, at any elevation.

    A free-space `elevation` is turned into an apparent one by P.834's fit.
    """
