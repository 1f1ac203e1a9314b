"""Coordinates that qualify a variable cell by cell, and so travel with it.

A companion states its role. Its variable lists it by name, since a recipe's Dataset may hold those
of several calculations. Unlike the marks of bounds, they stay true when a number is added.
"""

from collections.abc import Hashable

import numpy as np
import xarray as xr

from geoprop.meaning import Meaning

HIDDEN = "hidden"  # 1 where the ground is in the way of the path
UNSEEN = "unseen"  # 1 where a lack of data makes the variable a lower bound
UNCERTAINTY = "uncertainty"  # how far above that bound the truth can lie


def is_companion(variable: xr.DataArray | xr.Variable) -> bool:
    return "companion_role" in variable.attrs


def companions_in(data: xr.Dataset | xr.DataArray) -> list[Hashable]:
    """Return the names of the coordinates that are companions."""
    return [name for name, one in data.coords.variables.items() if is_companion(one)]


def companion_names(data: xr.DataArray, role: str) -> list[Hashable]:
    """Return the name of a variable's own companion that has a role, if there is one."""
    # Arithmetic may have dropped the attributes that list them, but it leaves the coordinates.
    names = Meaning.of(data).companions if "long_name" in data.attrs else companions_in(data)
    coords = data.coords.variables
    return [name for name in names if name in coords and Meaning.of(coords[name]).role == role][:1]


def companion(data: xr.DataArray, role: str) -> xr.Variable | None:
    """Return the companion that has a role, in the shape of its variable, if there is one."""
    for name in companion_names(data, role):
        own = data.coords.variables[name].to_base_variable()
        return own.set_dims(dict(data.sizes)).transpose(*data.dims)
    return None


def hidden_cells(data: xr.DataArray) -> np.ndarray:
    """Return which of a variable's values are those of a hidden path."""
    found = companion(data, HIDDEN)
    return np.zeros(data.shape, bool) if found is None else found.to_numpy() == 1
