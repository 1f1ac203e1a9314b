"""The pressure and the wet delay at a station, from the user's own profile of the air."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from geoprop.engine.declaration import Scope, check
from geoprop.engine.nodes import Columns
from geoprop.itu import geodesy, p835
from geoprop.methods.atmosphere import profile_checks
from geoprop.methods.link import Link
from geoprop.numerics import Array, Index
from geoprop.numerics.arrays import once_for_each
from geoprop.numerics.columns import count_from
from geoprop.parameters.kinds import Preparation, Reading, Special
from geoprop.tables.profiles import read_air_profile

STEP = 0.05  # km between the heights at which a column is evaluated; it costs under 0.04 mm


def without_station(function: Callable[[Link], Any], x: Link) -> Any:
    """Return what a function finds in the profile alone, as it is at a model's nodes."""
    return function(x.derived({k: v for k, v in x.given.items() if k.startswith("profile_")}))


def integrated(x: Link) -> geodesy.Level:
    return geodesy.integrated(*profile_checks.complete_levels(x))


LEVELS = Preparation("profile_levels", integrated, len(geodesy.Level._fields))


def read_profile(value: Any) -> Reading:
    reading = read_air_profile(value)
    reading.preparation = LEVELS
    return reading


PROFILE = Special(
    "profile",
    "The air above the station: a weather model's pressure levels or a sounding, as a Dataset, "
    "table or file with height, pressure, temperature and a humidity. It replaces the maps.",
    read_profile,
    names_file=True,
)


def has_profile(x: Link) -> bool:
    """Return whether a profile was given. Its own arrays have by now been replaced by LEVELS."""
    return x.has("profile_is_geopotential")


def in_column(table: np.ndarray, rows: Index, height: Array) -> Array:
    """Return the pressure [hPa] and the wet delay [m] at a height in each row, stacked."""
    length, levels = table.shape[1], table.reshape(-1, table.shape[2])
    count = count_from(rows * length, length, lambda flat: levels[flat, 0] <= height)
    lower, upper = (
        geodesy.Level(*np.moveaxis(table[rows, level].astype(float), -1, 0))
        for level in (np.maximum(count - 1, 0), np.minimum(count, length - 1))
    )
    return np.array(geodesy.between_levels(lower, upper, height))


def starts_above_the_station(x: Link) -> str | None:
    columns, height = Columns(x, LEVELS), x.terminal_height
    bases, widest = columns.table[:, 0, 0], profile_checks.WIDEST_GAP_BELOW
    if not np.fmax.reduce(bases) - np.fmin.reduce(height, axis=None) > widest:
        return None  # which spares finding each place's nodes
    gap = columns.interpolate(bases.take) - height
    if found := x.example(gap > widest, gap):
        return (
            f"The profile starts {found[0]:.3g} km above the station. The air below it is "
            "extrapolated, so the delay may be centimetres out."
        )
    return None


@Scope(
    [],
    checks=[
        *(
            replace(one, function=partial(without_station, one.function))
            for one in profile_checks.OF_THE_LEVELS
        ),
        check(starts_above_the_station),
    ],
)
def pressure_and_wet_delay(x: Link, height: Array) -> tuple[Array, Array]:
    """Return the pressure [hPa] and the wet delay at the zenith [m], at a height [km]."""
    columns, stretch = Columns(x, LEVELS), np.ones(1)
    if x.setting("profile_is_geopotential"):
        # The columns have P.835's gravity, so that one can serve every latitude.
        gravity = geodesy.Gravity.at(x.lat)
        height = p835.geometric_height(gravity.geopotential_height(height))
        stretch = 1 / gravity.ratio
    position = height / STEP
    step = np.floor(np.where(np.isfinite(position), position, 0)).astype(np.intp)
    fraction, lowest = position - step, step.min()
    step, span = step - lowest, step.max() - lowest + 1

    def at_step(keys: Index) -> Array:
        """Return the values at some steps of some rows, and their changes to the next step."""
        rows, own = np.divmod(keys, span)
        heights = STEP * (lowest + np.array([own, own + 1]))
        here, above = np.moveaxis(in_column(columns.table, rows, heights), 1, 0)
        return np.array([here, above - here])

    count = len(columns.table) * span
    whole = at_step(np.arange(count)) if 4 * count < step.size else None  # for all four corners

    def of_rows(rows: Index) -> Array:
        keys = rows * span + step
        here, change = once_for_each(at_step, keys) if whole is None else whole.take(keys, axis=-1)
        change *= fraction  # in place, since this runs four times for every pixel
        return np.add(here, change, out=change)

    pressure, wet = columns.interpolate(of_rows)
    return pressure, wet * stretch
