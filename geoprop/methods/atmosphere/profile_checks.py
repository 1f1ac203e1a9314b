"""The user's own profile of the air: its complete levels, and the checks on them."""

import numpy as np

from geoprop.engine.declaration import Scope, check
from geoprop.errors import InputError
from geoprop.itu import geodesy, p453, p835
from geoprop.itu.p676.radiometry import IS_GIVEN
from geoprop.methods.link import Link
from geoprop.methods.weather_checks import is_fraction
from geoprop.numerics import Array
from geoprop.numerics.columns import pick

LEAST_CEILING = 7.0  # km; a profile that ends lower leaves out some of the water vapour
WIDEST_GAP_BELOW = 1.0  # km between the station and the lowest level
STRATOSPHERE = 100.0  # hPa
# Of vapour to air. The stratosphere holds 3 to 8 ppm, but a sonde's sensor can read hundreds.
STRATOSPHERIC_VAPOUR, MOST_CREDIBLE_VAPOUR = 5e-6, 25e-6


def given_levels(x: Link) -> tuple[Array, p835.Air]:
    """Return the heights and the air at each, in the order given and with any gaps.

    Geopotential is converted with P.835's gravity, which is that of 45 degrees of latitude.
    """
    pressure, temperature = x.profile_pressure, x.profile_temperature
    if x.has("profile_vapour_density"):
        vapour = p453.vapour_pressure(x.profile_vapour_density, temperature)
    elif x.has("profile_specific_humidity"):
        vapour = p453.specific_to_vapour_pressure(x.profile_specific_humidity, pressure)
    elif x.has("profile_mixing_ratio"):
        ratio = x.profile_mixing_ratio
        vapour = p453.specific_to_vapour_pressure(ratio / (1 + ratio), pressure)
    elif x.has("profile_dew_point"):
        vapour = p453.saturation_pressure(x.profile_dew_point, pressure)
    elif x.has("profile_relative_humidity"):
        is_mixed = x.setting("profile_is_ecmwf")
        saturation = p453.mixed_saturation_pressure if is_mixed else p453.saturation_pressure
        vapour = x.profile_relative_humidity / 100 * saturation(temperature, pressure)
    else:
        vapour = x.profile_vapour_pressure
    heights = x.profile_height
    if x.setting("profile_is_geopotential"):
        heights = p835.geometric_height(heights)
    heights, *air = np.broadcast_arrays(heights, pressure, temperature, vapour)
    return heights, p835.Air(*air)


def is_too_wet(air: p835.Air) -> np.ndarray:
    return (air.pressure < STRATOSPHERE) & (
        air.vapour_pressure > MOST_CREDIBLE_VAPOUR * air.pressure
    )


def complete_levels(x: Link) -> tuple[Array, p835.Air]:
    """Return each cell's complete levels, ascending, and padded with its top level."""
    heights, air = given_levels(x)
    vapour = np.where(is_too_wet(air), STRATOSPHERIC_VAPOUR * air.pressure, air.vapour_pressure)
    columns = [np.where(np.isnan(sum(air)), np.nan, heights), air.pressure, air.temperature, vapour]
    order = np.argsort(columns[0], stable=True)
    heights = pick(columns[0], order)
    if (np.diff(heights) == 0).any():  # of two levels at one height, always the same is kept
        order = np.lexsort(columns[::-1])
    useless = ~(np.diff(heights, prepend=-np.inf) > 0)
    count, place = (~useless).sum(axis=-1, keepdims=True), np.arange(heights.shape[-1])
    order = pick(
        order, pick(np.argsort(useless, stable=True), np.clip(place, 0, np.maximum(count - 1, 0)))
    )
    heights, *sorted_air = (pick(values, order) for values in columns)
    return np.where(count > 1, heights, np.nan), p835.Air(*sorted_air)


def start_of(x: Link, heights: Array) -> Array:
    """Return the ray's starting height: the station's, or else the profile's base."""
    return (
        x.station_height
        if x.has("lat", "station_height", "ellipsoidal_height")
        else heights[..., 0]
    )


def pressures_against_heights(x: Link) -> None:
    heights, air = complete_levels(x)
    ratio = air.pressure / x.global_atmosphere(heights).pressure
    far_out = ((np.abs(np.log(ratio)) > 1) & (heights < 30)).any(axis=-1)
    rising = (np.diff(air.pressure) > 0.5).any(axis=-1) & np.isfinite(heights[..., 0])
    if x.example(far_out | rising) is not None:
        raise InputError("The profile's pressures do not fit its heights. Check the units of both.")


def levels_left_out(x: Link) -> str | None:
    """Return a warning if a level above the station is incomplete. Models mask those below."""
    (heights, air), (complete, kept) = given_levels(x), complete_levels(x)
    below = (heights < start_of(x, complete)[..., None]) | (air.pressure > kept.pressure[..., :1])
    exists = ~(np.isnan(heights) & np.isnan(air.pressure))
    lacking = (np.isnan(heights + sum(air)) & exists & ~below).sum(axis=-1)
    if found := x.example((lacking > 0) & np.isfinite(complete[..., 0]), lacking):
        return f"profile lacks values at {found[0]:.0f} of its levels, which are left out."
    return None


def starts_high(x: Link) -> str | None:
    heights = complete_levels(x)[0]
    gap = heights[..., 0] - start_of(x, heights)
    if found := x.example(gap > WIDEST_GAP_BELOW, gap):
        return (
            f"The profile starts {found[0]:.3g} km above the station; below that it is "
            "P.835's, scaled."
        )
    return None


def ends_low(x: Link) -> str | None:
    ceiling = complete_levels(x)[0][..., -1]
    needs_all = IS_GIVEN.of(x.edition) or not x.has("top_height")  # as the sky's brightness does
    top = np.inf if needs_all else x.top_height
    if found := x.example(ceiling < np.minimum(LEAST_CEILING, top), ceiling):
        return f"The profile ends at {found[0]:.3g} km; above that it is P.835's, scaled."
    return None


def wet_stratosphere(x: Link) -> str | None:
    """Return a warning of a wet stratosphere. Above 3 hPa, packing is too coarse to judge."""
    air = given_levels(x)[1]
    if x.example((is_too_wet(air) & (air.pressure > 3)).any(axis=-1)) is not None:
        return (
            "The profile's humidity above 100 hPa is over 25 ppm, as from a wet sensor. "
            "There it is replaced by the stratosphere's usual 5 ppm."
        )
    return None


def profile_humidity_as_fraction(x: Link) -> str | None:
    if is_fraction(*x.among_wanted(np.fmax.reduce(x.profile_relative_humidity, axis=-1))):
        return "The profile's relative_humidity is in %, so it is very dry. For 60 %, write 60."
    return None


OF_THE_LEVELS = (
    *map(check, (pressures_against_heights, levels_left_out, ends_low, wet_stratosphere)),
    check(profile_humidity_as_fraction, of_whole=True),
)


def has_local_gravity(x: Link) -> bool:
    """Return whether a profile's heights depend on the latitude."""
    return bool(x.context.settings.get("profile_is_geopotential")) and x.has("lat", "latitude")


@Scope([], checks=[*OF_THE_LEVELS, check(starts_high)])
def measured_air(x: Link) -> tuple[Array, p835.Air]:
    """Return the complete levels, with geopotential converted by the latitude's own gravity."""
    heights, air = complete_levels(x)
    if has_local_gravity(x):
        gravity = geodesy.Gravity.at(x.latitude[..., None])
        heights = gravity.geometric_height(p835.geopotential_height(heights))
    return heights, air
