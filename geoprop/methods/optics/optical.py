"""Refraction, background light and pointing on optical paths."""

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, check, flag, stated, with_comment
from geoprop.errors import InputError
from geoprop.itu import p1621
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.optics.turbulence import (
    ISOPLANATIC_ANGLE,
    LOWEST_ELEVATION,
    OWN_PROFILE,
    STATION,
    WAVELENGTHS,
    moments,
)
from geoprop.methods.registry import method
from geoprop.methods.weather_checks import AT_THE_SURFACE
from geoprop.numerics.arrays import shaped_like
from geoprop.parameters.kinds import Choice, Values


def too_low_for_flat_air(x: Link) -> str | None:
    elevation = x.elevation
    if found := x.example(elevation < 10, elevation):
        return (
            f"elevation is {found[0]:.3g} degree, but P.1621 takes the atmosphere as flat, which "
            "overstates the refraction below about 10 degrees."
        )
    return None


def _optical_refraction(x: Link) -> Results:
    printed = x.setting("model") == "printed"
    index = p1621.refractive_index(x.wavelength, x.temperature, x.pressure, printed)
    observed = p1621.observed_elevation(x.elevation, index)
    return {
        "refractive_index": index,
        "observed_elevation": observed,
        "refraction": observed - x.elevation,
    }


@method(
    _optical_refraction,
    outputs=with_comment(
        'With model="printed", NaN from -27.3 degC down, where that formula has a pole.',
        Output("refractive_index", "1", "effective refractive index", precise=True),
        Output("observed_elevation", "degree", "observed elevation", better="higher", precise=True),
        Output("refraction", "degree", "observed less true elevation"),
    ),
    references=["P.1621 section 4"],
    ranges=[stated("wavelength", 0.5, 2)],
    parameters=[
        Choice(
            "model",
            "Whether to use equation (3) with the true thermal expansion of air, or as it is "
            "printed, which is right only at 15 degC.",
            ("corrected", "printed"),
        )
    ],
    lowest_elevation=0,
    checks=[check(too_low_for_flat_air), AT_THE_SURFACE],
)
def optical_refraction(
    *,
    wavelength: Values,
    pointing: groups.ZenithByDefault,
    model: str = "corrected",
    station: groups.Station,
    temperature: Values | None = None,
    pressure: Values | None = None,
    weather_height: Values | None = None,
) -> xr.Dataset:
    """Refractive index of air for light, and the elevation at which a spacecraft is seen.

    The atmosphere is taken as flat, which overstates the refraction below about 10 degrees.

    Examples
    --------
    >>> light = gp.optical_refraction(
    ...     wavelength=1.55, elevation=30, temperature=288.15, pressure=1013.25
    ... )
    >>> light["refraction"].round(3).item()
    0.027

    See Also
    --------
    apparent_elevation : The refraction of radio waves.
    """


def _sky_background_power(x: Link) -> Results:
    if x.has("receiver_area") == x.has("antenna_diameter"):
        raise InputError("sky_background_power needs either receiver_area or antenna_diameter.")
    area = x.receiver_area if x.has("receiver_area") else np.pi * x.antenna_diameter**2 / 4
    radiance = (
        x.sky_radiance
        if x.has("sky_radiance")
        else p1621.sky_radiance(x.wavelength, x.setting("sky"))
    )
    power = p1621.background_power(x.field_of_view, area, x.bandwidth, radiance)
    return {"sky_background_power": power, "sky_radiance": radiance}


@method(
    _sky_background_power,
    outputs=[
        Output("sky_background_power", "W", "background power from the sky"),
        Output("sky_radiance", "W m-2 um-1 sr-1", "spectral radiance of the sky"),
    ],
    references=["P.1621 section 3.1"],
    ranges=[
        stated("wavelength", 0.53, 1.5, sky=sky) for sky in p1621.SKY_RADIANCE if sky != "night"
    ],
    parameters=[
        Choice(
            "sky",
            "The state of the sky: a column of P.1621's Table 1, or night.",
            tuple(p1621.SKY_RADIANCE),
        )
    ],
)
def sky_background_power(
    *,
    field_of_view: Values,
    bandwidth: Values,
    receiver_area: Values | None = None,
    antenna_diameter: Values | None = None,
    wavelength: Values | None = None,
    sky: str = "normal_sun",
    sky_radiance: Values | None = None,
) -> xr.Dataset:
    """Power of the sky's light that an optical receiver collects.

    Examples
    --------
    >>> sky = gp.sky_background_power(
    ...     wavelength=0.85, field_of_view=1e-4, bandwidth=0.001, antenna_diameter=1
    ... )
    >>> round(sky["sky_background_power"].item() * 1e9, 2)  # nW
    0.26

    See Also
    --------
    optical_turbulence : The turbulence on the same path.
    """


def _point_ahead_angle(x: Link) -> Results:
    if x.has("satellite_velocity"):
        velocity = x.satellite_velocity - x.station_velocity
    elif x.has("satellite_longitude"):
        velocity = shaped_like(x.line_of_sight.relative_speed, x.elevation)  # NaN below the horizon
    else:
        raise InputError("point_ahead_angle needs satellite_velocity or satellite_longitude.")
    angle = p1621.point_ahead_angle(velocity)
    if not x.has("wavelength"):
        return {"point_ahead_angle": angle}
    isoplanatic = p1621.isoplanatic_angle(x.wavelength, x.elevation, moments(x).height_weighted)
    return {
        "point_ahead_angle": angle,
        "isoplanatic_angle": isoplanatic,
        "exceeds_isoplanatic_angle": angle > isoplanatic,
    }


@method(
    _point_ahead_angle,
    outputs=[
        Output("point_ahead_angle", "rad", "point-ahead angle"),
        ISOPLANATIC_ANGLE,
        flag(
            "exceeds_isoplanatic_angle",
            "whether it exceeds the isoplanatic angle",
            "within",
            "exceeds",
        ),
    ],
    references=["P.1621 section 5.1.5"],
    ranges=[WAVELENGTHS],
    parameters=[STATION, OWN_PROFILE],
    lowest_elevation=LOWEST_ELEVATION,
    weight=len(p1621.LAYER_EDGES),
    typical={"satellite_longitude": ...},
)
def point_ahead_angle(
    *,
    satellite_velocity: Values | None = None,
    station_velocity: Values = 0,
    pointing: groups.ZenithByDefault,
    station: groups.Station,
    wavelength: Values | None = None,
    turbulence: groups.Turbulence,
) -> xr.Dataset:
    """Angle by which an uplink must lead a satellite, from velocities or a geostationary position.

    With a `wavelength` it also tells whether that exceeds the isoplanatic angle, in which case the
    downlink's wavefront cannot correct the uplink.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> lead = gp.point_ahead_angle(london, satellite_longitude=9)
    >>> (lead["point_ahead_angle"].values * 1e6).round(1)  # microradians
    array([18.6])

    See Also
    --------
    optical_turbulence : The isoplanatic angle, with the other measures of turbulence.
    look_angles : The direction of a geostationary satellite.
    """
