"""Attenuation by gases, from a ray traced through a profile of the atmosphere."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, flag, stated, with_comment
from geoprop.errors import InputError, suggestion
from geoprop.itu import p453, p835
from geoprop.itu.p676 import absorption, radiometry, ray_trace
from geoprop.itu.p834 import refraction
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.gas import PARTS, with_parts
from geoprop.methods.atmosphere.profile_checks import has_local_gravity, measured_air
from geoprop.methods.link import Link
from geoprop.methods.registry import ONLY_2023, method
from geoprop.numerics import Array, Real, collapse
from geoprop.numerics.arrays import shaped_like
from geoprop.numerics.columns import pick
from geoprop.parameters.kinds import Choice, Reading, Special, Values
from geoprop.parameters.vocabulary import ELLIPSOIDAL_HEIGHT, STATION_ALOFT, TOP_HEIGHT
from geoprop.tables.profiles import read_air_profile

SEASONS = ("summer", "winter")
PROFILES = ("global", *p835.SEASONAL, *SEASONS)
PLACE = ("lat", "lon", "station_height", "ellipsoidal_height", "flight_height")
NO_PATH = (
    "NaN where the station is not below the top. Where `ray_status` is not 0, every other "
    "result is NaN."
)
NO_BEND = (
    "It is the integral of n - 1 along the ray, and omits the bent ray's extra geometric length, "
    "which is about 0.2 m at 5 degrees."
)


def read_profile(value: Any) -> Reading:
    if not isinstance(value, str) or "." in value:
        return read_air_profile(value)
    name = value.replace("-", "_").replace(" ", "_").lower()
    if name not in PROFILES:
        raise InputError(f"There is no reference profile {value!r}. {suggestion(name, PROFILES)}")
    return Reading({"profile": name})


class Column(NamedTuple):
    atmosphere: p835.Atmosphere
    absorption: absorption.Absorption
    floor: Array


def column_of(x: Link) -> Column:
    reference = x.global_atmosphere
    if x.has("profile_height"):
        heights, air = measured_air(x)
        atmosphere = ray_trace.measured_atmosphere(heights, air, reference)
        gases = absorption.of_measured(atmosphere, heights, reference.corners)
        return Column(atmosphere, gases, heights[..., 0])
    name = x.setting("profile")
    named, by_latitude = x.by_version(p835.SEASONS)
    if name in SEASONS:
        atmosphere = by_latitude(x.latitude[..., None], name)
    else:
        atmosphere = named.get(name, reference)
    corners = reference.corners if name == "global" else p835.SEASONAL_CORNERS
    return Column(atmosphere, absorption.of_reference(atmosphere, corners), np.zeros(1))


def noise_and_dispersion(x: Link, path: ray_trace.Path, to_space: ray_trace.Path) -> Results:
    sky = np.where(
        np.isnan(path.rise.length[..., 0]), np.nan, radiometry.downwelling(to_space, x.frequency)
    )
    emissivity = x.emissivity if x.has("emissivity") else radiometry.USUAL_EMISSIVITY
    ground: Real = radiometry.USUAL_GROUND
    if x.has("skin_temperature"):
        ground = x.skin_temperature
    elif x.has("profile_height") or x.setting("profile") != "global":
        ground = path.rise.layers.air.temperature[..., 0]
    return {
        "path_phase_dispersion": radiometry.dispersion(path, x.frequency),
        "downwelling_temperature": sky,
        "upwelling_temperature": radiometry.upwelling(path, x.frequency, sky, emissivity, ground),
    }


def _gas_profile_attenuation(x: Link) -> Results:
    """Trace the rays. Cells that differ only in height share one for each, as the sea does."""
    by_place = x.has("satellite_longitude") or x.context.settings.get("profile") in SEASONS
    if by_place or not x.has("lat") or (heights := x.terminal_height).size == 1:
        return traced(x)
    others = {name: v for name, v in x.given.items() if name not in PLACE}
    axes = [-1, *np.flatnonzero(np.array(heights.shape) > 1)]
    if any(np.take(v.shape[: heights.ndim], axes).max() > 1 for v in others.values() if v.size > 1):
        return traced(x)
    if has_local_gravity(x) and not x.has("latitude"):  # then only a row of cells can share
        pairs, index = np.unique(heights + 1j * x.lat, return_inverse=True)
        distinct, others["latitude"] = pairs.real, pairs.imag
    else:
        distinct, index = np.unique(heights, return_inverse=True)
    results = traced(x.derived(others | {"station_height": distinct}))
    return {name: pick(shaped_like(values, distinct), index) for name, values in results.items()}


def traced(x: Link) -> Results:
    atmosphere, gases, floor = column_of(x)
    if not x.has("lat", "station_height", "ellipsoidal_height"):
        x = x.replace(station_height=floor)
    start = collapse(x.terminal_height)
    top = np.where((x.top_height > start) & ~np.isnan(floor), x.top_height, np.nan)
    if x.has("apparent_elevation"):
        elevation = x.apparent_elevation
    else:  # by the integral, since the fit holds only up to 3 km
        elevation = refraction.integrated_apparent(start, x.elevation)
        if x.has("elevation") and (inside := top < p835.TOP).any():
            aimed = ray_trace.aimed_elevation(
                atmosphere, start, np.where(inside, top, np.nan), x.elevation
            )
            elevation = np.where(inside, aimed, elevation)

    def follow(end: Array) -> ray_trace.Path:
        return ray_trace.Path.follow(
            atmosphere, x.frequency, start, end, elevation, x.version("P.676"), gases
        )

    path, more = follow(top), {}
    if x.by_version(radiometry.IS_GIVEN):  # the sky goes on beyond the top of a path
        to_space = follow(np.full(1, p835.TOP)) if (top < p835.TOP).any() else path
        more = dict(noise_and_dispersion(x, path, to_space))
    ray = path.ray()
    # A satellite below the horizon has no apparent elevation.
    status = np.select(
        [np.isnan(top), ray.grounded | np.isnan(elevation), ray.trapped], [np.nan, 2, 1], 0
    )
    return {
        **with_parts("gas_profile_attenuation", ray.dry_attenuation, ray.vapour_attenuation),
        "bending": ray.bending,
        "excess_path": ray.excess_path,
        "ray_status": status,
        **more,
    }


@method(
    _gas_profile_attenuation,
    outputs=with_comment(
        NO_PATH,
        Output("gas_profile_attenuation", "dB", "gas attenuation"),
        *PARTS,
        Output("bending", "rad", "bending of the ray"),
    )
    + with_comment(f"{NO_PATH} {NO_BEND}", Output("excess_path", "m", "excess path length"))
    + with_comment(
        NO_PATH,
        flag("ray_status", "fate of the ray", "reaches_top", "trapped_in_duct", "strikes_ground"),
    )
    + with_comment(
        f"{ONLY_2023} It is NaN where the attenuation is.",
        Output("path_phase_dispersion", "degree", "phase dispersion along the path"),
    )
    + with_comment(
        f"{ONLY_2023} It is NaN too where the ray, carried on, would not reach space.",
        Output("downwelling_temperature", "K", "brightness temperature looking up"),
    )
    + with_comment(
        f"{ONLY_2023} It is NaN where the downwelling one is, and where the ray starts downwards.",
        Output("upwelling_temperature", "K", "brightness temperature looking down"),
    ),
    references=["P.676 Annex 1 section 2.2", "P.834 equation (15)", "P.453"],
    ranges=[stated("frequency", 1, 1000)],
    parameters=[
        Special(
            "profile",
            f"The atmosphere to trace through. Name one of P.835's ({', '.join(PROFILES[:6])}), "
            "or write summer or winter for the one that suits each latitude in that local season. "
            "Your own profile is a Dataset, table or file with height, pressure, temperature and "
            "a humidity.",
            read_profile,
            names_file=True,
            pattern="|".join(PROFILES),
            examples=PROFILES,
        ),
        STATION_ALOFT.but(
            description="Height of the station above mean sea level. The default is from "
            "P.1511's map, or the base of the profile if there is no `where`."
        ),
        ELLIPSOIDAL_HEIGHT.but(possible=STATION_ALOFT.possible),
        TOP_HEIGHT.but(
            description="Height of the path's upper end. Use 100 km for a path to space."
        ),
    ],
    ordered=[("station_height", "top_height")],
    weight=ray_trace.LAYERS,
)
def gas_profile_attenuation(
    *,
    frequency: Values,
    apparent_elevation: Values = 90,
    pointing: groups.Pointing,
    profile: Any = "global",
    latitude: Values | None = None,
    terminal: groups.Terminal,
    top_height: Values = 100,
    emissivity: Values | None = None,
    skin_temperature: Values | None = None,
) -> xr.Dataset:
    """Attenuation, bending and excess path of a ray traced through 922 layers, at any elevation.

    On a path to space, a free-space `elevation` is turned into an apparent one by P.834's integral.
    If `top_height` is below 100 km, `elevation` is that of the straight line to the ray's end.

    `excess_path` is the integral of n - 1 along the ray, as in P.834 (15). It omits the geometric
    length by which the bent ray exceeds the straight line, so it is short of the whole slant delay
    by about 0.2 m at 5 degrees, 3 cm at 10 degrees and 1 mm at 30 degrees.

    Edition 2023 adds the phase dispersion and two brightness temperatures of clear air. The
    downwelling one is that of the whole sky along the ray. The upwelling one is seen from
    `top_height`, with the ground at the station's height.

    Examples
    --------
    >>> ray = gp.gas_profile_attenuation(frequency=28, apparent_elevation=[2, 30])
    >>> ray["gas_profile_attenuation"].values.round(2)
    array([5.63, 0.47])

    See Also
    --------
    gas_attenuation : A much faster estimate, from 5 degrees up.
    reference_atmosphere : The air in the built-in profiles.
    """


def _reference_atmosphere(x: Link) -> Results:
    air = column_of(x).atmosphere(x.height[..., None])
    pressure, temperature, vapour = (values[..., 0] for values in air)
    return {
        "pressure": pressure,
        "temperature": temperature,
        "vapour_density": p453.vapour_density(vapour, temperature),
        "refractivity": p453.refractivity(pressure - vapour, vapour, temperature),
    }


@method(
    _reference_atmosphere,
    outputs=[
        Output("pressure", "hPa", "total air pressure"),
        Output("temperature", "K", "air temperature"),
        Output("vapour_density", "g m-3", "water vapour density"),
        Output("refractivity", "1e-6", "radio refractivity"),
    ],
    references=["P.835", "P.453"],
    parameters=[
        Choice(
            "profile",
            "The reference atmosphere. Summer and winter pick the one that suits each latitude; "
            "edition 2023 blends the two nearest.",
            PROFILES,
        )
    ],
)
def reference_atmosphere(
    *, height: Values, profile: str = "global", latitude: Values | None = None
) -> xr.Dataset:
    """The air at a height in one of the reference atmospheres.

    Examples
    --------
    >>> air = gp.reference_atmosphere(height=[0, 5, 10])
    >>> air["pressure"].values.round(1)
    array([1013.2,  540.5,  265. ])

    See Also
    --------
    gas_profile_attenuation : A ray traced through one of these atmospheres.
    """
