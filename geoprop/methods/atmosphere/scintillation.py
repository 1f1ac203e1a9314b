"""Scintillation, fading near the horizon, and the ionosphere."""

from functools import partial

import numpy as np
import xarray as xr

from geoprop.editions import ByVersion
from geoprop.engine.checks import out_of_range
from geoprop.engine.declaration import (
    Check,
    Output,
    Range,
    Results,
    Scope,
    at_exceedance,
    flag,
    stated,
    steady,
)
from geoprop.errors import InputError
from geoprop.itu import p2041
from geoprop.itu.p618 import ionosphere, low_angle
from geoprop.itu.p618 import scintillation as formulas
from geoprop.itu.p618.low_angle import JOIN
from geoprop.itu.p834 import refraction
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.registry import annual_range, method
from geoprop.numerics import Array
from geoprop.parameters.kinds import Choice, Quantity, Values
from geoprop.parameters.vocabulary import VOCABULARY

SCINTILLATION = Output("scintillation", "dB", "scintillation fade depth")
SCINTILLATION_FREQUENCIES = stated("frequency", 4, 55)
HAS_SPREADING_FITS = ByVersion("P.618", {12: True, 13: True, 14: False})


def aperture(x: Link, elevation: Array | float) -> Array:
    if not x.has("antenna_diameter") and x.has("eirp"):
        raise InputError(
            "Give antenna_diameter. The scintillation depends on the size of the station's dish, "
            "even on an uplink, whose eirp holds the dish's gain already. With a known "
            "total_attenuation, link_budget needs none."
        )
    return formulas.aperture(x.frequency, elevation, x.antenna_diameter, x.antenna_efficiency)


def deviation_at(x: Link, elevation: Array | float) -> Array:
    return formulas.deviation(x.wet_refractivity, x.frequency, elevation, aperture(x, elevation))


@Scope(["P.618 section 2.4.1"], [SCINTILLATION_FREQUENCIES], lowest_elevation=JOIN)
def scintillation_deviation(x: Link) -> Array:
    deviation = deviation_at(x, x.elevation)
    return (
        deviation * p2041.scintillation_share(x.terminal_height, x.rain_height)
        if x.flies
        else deviation
    )


def milliradians(angle: Array) -> Array:
    return 1000 * np.radians(angle)


def _scintillation(x: Link) -> Results:
    x.note_idle_weather()
    deviation = scintillation_deviation(x)
    return {"scintillation": deviation * formulas.time_factor(x.annual_exceedance)}


@method(
    _scintillation,
    outputs=[SCINTILLATION],
    references=["P.618 section 2.4.1"],
    ranges=[SCINTILLATION_FREQUENCIES, annual_range(0.01, 50)],
    lowest_elevation=JOIN,
)
def scintillation(
    *,
    frequency: Values,
    exceedance: Values,
    pointing: groups.Pointing,
    antenna_diameter: Values,
    antenna_efficiency: Values = 0.5,
    period: str = "year",
    wet_refractivity: Values | None = None,
    terminal: groups.Terminal,
    rain_height: Values | None = None,
    weather: groups.Weather,
) -> xr.Dataset:
    """Tropospheric scintillation fade exceeded for a percentage of time, from 5 degrees up.

    N_wet comes from the map or, if a humidity is given, from local weather. The fade is exactly 0
    for a dish so large that it averages scintillation away.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> fade = gp.scintillation(
    ...     london, frequency=14.25, elevation=31.077, exceedance=0.1, antenna_diameter=1,
    ...     antenna_efficiency=0.65,
    ... )
    >>> fade["scintillation"].values.round(2)
    array([0.42])

    See Also
    --------
    low_angle_fading : The fade below 5 degrees too.
    total_attenuation : With gases, clouds and rain.
    """


def _beam_spreading_loss(x: Link) -> Results:
    if not HAS_SPREADING_FITS.of(x.edition):
        if x.worst_month:
            raise x.dropped("the spreading loss of the worst month", 'period="year"')
        height, apparent = x.station_height, x.apparent_elevation
        free = (
            refraction.fitted_free_space(height, apparent)
            if x.has("apparent_elevation")
            else x.elevation
        )
        return {"beam_spreading_loss": refraction.spreading_loss(height, free)}
    theta = milliradians(x.apparent_elevation)
    if x.worst_month:
        return {"beam_spreading_loss": low_angle.worst_month_spreading_loss(theta, x.latitude)}
    return {"beam_spreading_loss": low_angle.beam_spreading_loss(theta)}


@method(
    _beam_spreading_loss,
    outputs=[Output("beam_spreading_loss", "dB", "beam spreading loss")],
    references=["P.618-12 section 2.3.2"],
    ranges=[stated("station_height", -0.6, 5, edition="2023")],
    parameters=[
        Choice(
            "period",
            "Whether the result is for the average year or the worst month.",
            ("year", "worst_month"),
        )
    ],
    lowest_elevation=0,
)
def beam_spreading_loss(
    *,
    pointing: groups.Pointing,
    apparent_elevation: Values | None = None,
    period: str = "year",
    latitude: Values | None = None,
    station: groups.Station,
) -> xr.Dataset:
    """Loss from the defocusing of a beam near the horizon.

    Editions 2015 and 2019 use the fits of P.618-12, which fall to 0 by 6 degrees. P.618-14 has
    dropped them, so edition 2023 gives P.834's loss, as `refraction_spreading_loss` does. That
    depends on the station's height, and has no form for the worst month.

    Examples
    --------
    >>> loss = gp.beam_spreading_loss(apparent_elevation=[1, 2, 4])
    >>> loss["beam_spreading_loss"].values.round(2)
    array([0.8 , 0.47, 0.12])

    See Also
    --------
    refraction_spreading_loss : The same loss from P.834's reference atmosphere.
    low_angle_fading : The fading on such a path.
    """


def free_space_elevation(x: Link) -> Array:
    if x.has("apparent_elevation"):
        return refraction.fitted_free_space(x.station_height, x.apparent_elevation)
    return x.elevation


def out_of_regime_range(limit: Range, is_ordinary: bool, x: Link) -> str | None:
    """Return the warning for a range that holds only from 5 degrees up, or only below."""
    if not (x.dry_run or limit.stated.excludes(x.as_given(limit.name)).any()):
        return None  # spares working out the elevation
    elevation, own = free_space_elevation(x), VOCABULARY[limit.name]
    assert isinstance(own, Quantity)
    cells = x.wanted & (elevation >= JOIN if is_ordinary else elevation < JOIN)
    side, place = ("from 5 degrees up", "2.4.1") if is_ordinary else ("below 5 degrees", "2.4.2")
    reference = f"ITU-R {x.edition.cite('P.618')} section {place}"
    within = Link(x.given, x.context, x.dry_run, cells)
    return out_of_range(f"low_angle_fading {side}", reference, own, limit, within)


def regime_range(limit: Range, *, is_ordinary: bool) -> Check:
    return Check(f"range {limit.name}", partial(out_of_regime_range, limit, is_ordinary))


def _low_angle_fading(x: Link) -> Results:
    x.cite("P.834")
    x.note_idle_weather()
    height, theta = x.station_height, milliradians(x.apparent_elevation)
    elevation = free_space_elevation(x)
    # The worst month has formulas of its own here, so the percentage is never converted.
    time_factor = formulas.time_factor(x.exceedance)
    ordinary = deviation_at(x, np.maximum(elevation, JOIN)) * time_factor

    factor = low_angle.geoclimatic_factor(
        x.gradient_probability, x.latitude, height, x.water_fraction
    )
    deep = low_angle.deep_fade(factor, x.frequency, x.exceedance, x.latitude, x.worst_month)
    shallow = low_angle.shallow_fade(
        theta,
        deep,
        theta_2=milliradians(refraction.fitted_apparent(height, JOIN)),
        a2=deviation_at(x, JOIN) * time_factor,
        a2_slope=formulas.relative_slope(JOIN, aperture(x, JOIN)),
    )
    fade, regime = low_angle.fade_and_regime(elevation, theta, ordinary, shallow, deep)
    return {"fade_depth": fade, "regime": regime}


@method(
    _low_angle_fading,
    outputs=[
        Output(
            "fade_depth",
            "dB",
            "fade depth from scintillation and multipath",
            "NaN in the shallow regime if the dish leaves next to no scintillation at 5 "
            "degrees to join it to.",
        ),
        *at_exceedance(flag("regime", "regime of fading", "ordinary", "shallow", "deep")),
    ],
    references=["P.618 sections 2.4.1 to 2.4.3"],
    ranges=[stated("exceedance", 0, 50), stated("apparent_elevation", 0.5, 90)],
    checks=[
        regime_range(SCINTILLATION_FREQUENCIES, is_ordinary=True),
        regime_range(stated("exceedance", 0.01, 50), is_ordinary=True),
        regime_range(stated("frequency", 1, 45), is_ordinary=False),
    ],
    parameters=[
        Choice(
            "period",
            "Whether the result is for the average year or the worst month.",
            ("year", "worst_month"),
        )
    ],
    lowest_elevation=0,
)
def low_angle_fading(
    *,
    frequency: Values,
    exceedance: Values,
    gradient_probability: Values,
    water_fraction: Values = 0,
    pointing: groups.Pointing,
    apparent_elevation: Values | None = None,
    antenna_diameter: Values,
    antenna_efficiency: Values = 0.5,
    period: str = "year",
    latitude: Values | None = None,
    station: groups.Station,
    wet_refractivity: Values | None = None,
    weather: groups.Weather,
) -> xr.Dataset:
    """Fading by scintillation and multipath at any elevation, in the regime that each cell is in.

    It is continuous from the deep regime (above 25 dB) through the shallow to the ordinary one
    (from 5 degrees). Where the deep regime reaches 5 degrees, it jumps there.

    Each cell has the stated ranges of its regime, and draws a warning outside them. From 5 degrees
    up they are those of `scintillation`: 4 to 55 GHz, and 0.01 to 50 % of the time. Below 5
    degrees they are 1 to 45 GHz, and up to 50 %.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> lapland = gp.sites(68.438212, 22.381718)
    >>> fade = gp.low_angle_fading(
    ...     lapland, frequency=14.5, apparent_elevation=0.97988, exceedance=1,
    ...     gradient_probability=2.8782, antenna_diameter=1, antenna_efficiency=0.65,
    ... )
    >>> fade["fade_depth"].values.round(2)
    array([24.36])

    See Also
    --------
    scintillation : The ordinary regime alone, from 5 degrees up.
    beam_spreading_loss : The steady loss on such a path.
    """


def _ionospheric_effects(x: Link) -> Results:
    fade = ionosphere.scintillation_fade(x.frequency, x.annual_exceedance)
    return {
        **ionosphere.effects(x.frequency, x.electron_content),
        "ionospheric_scintillation": fade,
    }


@method(
    _ionospheric_effects,
    outputs=[
        *steady(
            Output("faraday_rotation", "degree", "Faraday rotation"),
            Output("ionospheric_delay", "s", "ionospheric propagation delay"),
            Output("ionospheric_refraction", "degree", "upper bound on ionospheric refraction"),
            Output("arrival_variation", "degree", "rms variation in the direction of arrival"),
            Output("polar_absorption", "dB", "auroral and polar cap absorption"),
            Output("mid_latitude_absorption", "dB", "upper bound on absorption at mid-latitudes"),
            Output("dispersion", "s Hz-1", "ionospheric dispersion"),
        ),
        Output("ionospheric_scintillation", "dB", "scintillation fade depth at mid-latitudes"),
    ],
    references=["P.618 Tables 1 and 2"],
    ranges=[stated("frequency", 0.1, 10), annual_range(0.1, 1)],
)
def ionospheric_effects(
    *,
    frequency: Values,
    electron_content: Values = 1e18,
    exceedance: Values = 1,
    period: str = "year",
) -> xr.Dataset:
    """Rough sizes of the ionosphere's effects, one way at about 30 degrees of elevation.

    P.618's Table 1 is scaled by frequency and electron content. Give the content of a vertical
    column, because the table already allows for the slant of the path. The scintillation of Table 2
    depends on frequency and `exceedance` only; near the geomagnetic equator it can be far stronger.

    Examples
    --------
    >>> effects = gp.ionospheric_effects(frequency=1.5, electron_content=5e17)
    >>> effects["faraday_rotation"].round(1).item()
    24.0

    See Also
    --------
    tropospheric_delay : The delay in the neutral atmosphere.
    scintillation : Scintillation in the troposphere.
    """
