"""The bending of radio rays, and ducts."""

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, flag, stated
from geoprop.itu.p834 import EARTH_RADIUS, refraction
from geoprop.itu.p834 import ducting as ducts
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.registry import BEFORE_2023, method
from geoprop.parameters.kinds import Choice, Values

MODEL = Choice(
    "model", "Whether to use P.834's fits (13) and (14), or its integral (5).", ("fit", "integral")
)
FITTED_HEIGHTS = stated("station_height", -0.6, 3, model="fit")
HIDDEN = "NaN where the Earth is in the way."
REFRACTION = Output("refraction", "degree", "apparent less free-space elevation", HIDDEN)
VISIBLE = flag("visible", "whether the satellite is above the radio horizon", "hidden", "visible")


def _ray_curvature(x: Link) -> Results:
    curvature = refraction.curvature(x.refractivity_gradient, x.refractivity, x.elevation)
    return {"ray_curvature": curvature}


@method(
    _ray_curvature,
    outputs=[Output("ray_curvature", "km-1", "curvature of the ray, positive towards the Earth")],
    references=["P.834 section 1"],
)
def ray_curvature(
    *,
    refractivity_gradient: Values,
    elevation: Values = 0,
    satellite_longitude: Values | None = None,
    refractivity: Values = 315,
) -> xr.Dataset:
    """Curvature of a ray at a point where it has a given elevation.

    Examples
    --------
    >>> ray = gp.ray_curvature(refractivity_gradient=-40)
    >>> round(1 / ray["ray_curvature"].item())  # the radius, in km
    25008

    See Also
    --------
    effective_earth_radius : The Earth over which this ray would be straight.
    """


def _effective_earth_radius(x: Link) -> Results:
    k = refraction.k_factor(x.refractivity_gradient)
    return {"effective_earth_radius": k * EARTH_RADIUS, "k_factor": k}


FLAT = "Negative in a duct, and NaN at its threshold, where the effective Earth is flat."


@method(
    _effective_earth_radius,
    outputs=[
        Output("effective_earth_radius", "km", "effective Earth radius", FLAT),
        Output("k_factor", "1", "effective Earth radius factor", FLAT),
    ],
    references=["P.834 section 2"],
)
def effective_earth_radius(*, refractivity_gradient: Values) -> xr.Dataset:
    """Radius of the Earth over which rays would be straight, and its k-factor.

    Examples
    --------
    >>> earth = gp.effective_earth_radius(refractivity_gradient=-40)
    >>> earth["k_factor"].round(2).item()
    1.34

    See Also
    --------
    ray_curvature : The curvature of the ray itself.
    ducting : What a steep gradient traps.
    """


def _modified_refractivity(x: Link) -> Results:
    modified = refraction.modified_refractivity(x.refractivity, x.height_above_ground)
    return {"modified_refractivity": modified}


@method(
    _modified_refractivity,
    outputs=[Output("modified_refractivity", "1e-6", "modified refractivity M")],
    references=["P.834 section 3"],
)
def modified_refractivity(*, refractivity: Values, height_above_ground: Values) -> xr.Dataset:
    """Refractivity of the atmosphere over an equivalent flat Earth.

    Examples
    --------
    >>> air = gp.modified_refractivity(refractivity=311, height_above_ground=100)
    >>> air["modified_refractivity"].round(1).item()
    326.7

    See Also
    --------
    ducting : Whether a layer forms a duct.
    """


def _apparent_elevation(x: Link) -> Results:
    if x.setting("model") == "fit":
        apparent = x.apparent_elevation
    else:
        apparent = refraction.integrated_apparent(x.station_height, x.elevation)
    return {
        "apparent_elevation": apparent,
        "refraction": apparent - x.elevation,
        "visible": ~np.isnan(apparent),
    }


@method(
    _apparent_elevation,
    outputs=[
        Output("apparent_elevation", "degree", "apparent elevation", HIDDEN, better="higher"),
        REFRACTION,
        VISIBLE,
    ],
    references=["P.834 section 4"],
    ranges=[FITTED_HEIGHTS],
    parameters=[MODEL],
    weight=len(refraction.NODES),
)
def apparent_elevation(
    *, pointing: groups.Pointing, model: str = "fit", station: groups.Station
) -> xr.Dataset:
    """Elevation at which a satellite appears, raised by refraction, and whether it is visible.

    Examples
    --------
    >>> seen = gp.apparent_elevation(elevation=[1, 5], station_height=0)
    >>> seen["apparent_elevation"].values.round(2)
    array([1.43, 5.19])

    See Also
    --------
    free_space_elevation : The reverse.
    look_angles : The free-space elevation of a geostationary satellite.
    """


def _free_space_elevation(x: Link) -> Results:
    height = x.station_height
    visible = x.apparent_elevation >= refraction.horizon(height)
    apparent = np.where(visible, x.apparent_elevation, np.nan)
    if x.setting("model") == "fit":
        elevation = refraction.fitted_free_space(height, apparent)
    else:
        elevation = apparent - refraction.integrated_refraction(height, apparent)
    return {
        "free_space_elevation": elevation,
        "refraction": apparent - elevation,
        "visible": visible,
    }


@method(
    _free_space_elevation,
    outputs=[
        Output("free_space_elevation", "degree", "free-space elevation", HIDDEN, better="higher"),
        REFRACTION,
        VISIBLE,
    ],
    references=["P.834 section 4"],
    ranges=[FITTED_HEIGHTS],
    parameters=[MODEL],
    weight=len(refraction.NODES),
)
def free_space_elevation(
    *, apparent_elevation: Values, model: str = "fit", station: groups.Station
) -> xr.Dataset:
    """True elevation of a satellite from its apparent one: `apparent_elevation` turned round.

    Examples
    --------
    >>> path = gp.free_space_elevation(apparent_elevation=[1, 5], station_height=0)
    >>> path["free_space_elevation"].values.round(2)
    array([0.5 , 4.81])

    See Also
    --------
    apparent_elevation : The reverse.
    """


def _refraction_spreading_loss(x: Link) -> Results:
    loss = refraction.spreading_loss(x.station_height, x.elevation)
    visible = refraction.is_visible(x.station_height, x.elevation)
    return {"refraction_spreading_loss": np.where(visible, loss, np.nan)}


@method(
    _refraction_spreading_loss,
    outputs=[
        Output("refraction_spreading_loss", "dB", "loss from the spreading of the beam", HIDDEN)
    ],
    references=["P.834 section 5"],
    ranges=[
        stated("station_height", -0.6, 3, edition=BEFORE_2023),
        stated("station_height", -0.6, 5, edition="2023"),
    ],
    typical={"elevation": 3},
)
def refraction_spreading_loss(*, pointing: groups.Pointing, station: groups.Station) -> xr.Dataset:
    """Loss because refraction changes with elevation, and so spreads the beam.

    This follows from the reference atmosphere; `beam_spreading_loss` is P.618's empirical fit.

    Examples
    --------
    >>> loss = gp.refraction_spreading_loss(elevation=[1, 2, 4], station_height=0)
    >>> loss["refraction_spreading_loss"].values.round(2)
    array([0.53, 0.36, 0.18])

    See Also
    --------
    beam_spreading_loss : The empirical fit of P.618-12.
    apparent_elevation : The refraction that causes it.
    """


def _ducting(x: Link) -> Results:
    deficit = ducts.deficit(x.refractivity_gradient, x.layer_thickness)
    elevated = x.setting("duct") == "elevated"
    return {
        "ducting": deficit > 0,
        "trapping_angle": ducts.trapping_angle(deficit),
        "lowest_trapped_frequency": ducts.lowest_frequency(deficit, x.layer_thickness, elevated),
    }


@method(
    _ducting,
    outputs=[
        flag("ducting", "whether a duct exists", "no_duct", "duct"),
        Output("trapping_angle", "degree", "largest elevation that is trapped"),
        Output(
            "lowest_trapped_frequency",
            "GHz",
            "lowest frequency that is trapped",
            "NaN where there is no duct.",
        ),
    ],
    references=["P.834 section 7"],
    parameters=[
        Choice(
            "duct",
            "Whether the layer lies on the surface, or on standard air.",
            ("surface", "elevated"),
        )
    ],
)
def ducting(
    *, refractivity_gradient: Values, layer_thickness: Values, duct: str = "surface"
) -> xr.Dataset:
    """Whether a layer forms a duct, and the elevations and frequencies that it traps.

    The angle is for an antenna at the base of the layer.

    Examples
    --------
    >>> layer = gp.ducting(refractivity_gradient=-300, layer_thickness=50)
    >>> layer["trapping_angle"].round(2).item()
    0.22
    >>> layer["lowest_trapped_frequency"].round(2).item()
    0.89

    See Also
    --------
    modified_refractivity : The quantity that falls with height in a duct.
    gas_profile_attenuation : Whether a profile of your own traps a ray.
    """
