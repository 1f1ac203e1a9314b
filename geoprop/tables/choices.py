"""The columns that single out some of a list's sites."""

import numpy as np
import xarray as xr

from geoprop.errors import InputError
from geoprop.geometry.frames import Gridded, require_frame, variables
from geoprop.numerics import Mask
from geoprop.readers.headings import Term, columns_for
from geoprop.readers.tables import Heading
from geoprop.tables.columns import SWITCHES

CHOSEN = "chosen"
BLANKS = dict.fromkeys(("", "nan", "none", "<na>"), False)


def switch_of(places: Gridded, name: str) -> xr.Variable | None:
    """Return the places' column or variable of yes and no that has this name. A blank is no."""
    found, dims = dict(variables(places)), require_frame(places, "The sites").dims
    if isinstance(places, xr.DataArray):
        found[str(places.name)] = places.variable
    keys = [key for key in found if Heading.parse(key).unit is None]
    matches = columns_for(Term(name, "1"), [Heading.parse(key) for key in keys])
    if not matches:
        return None
    column = found[key := keys[matches[0]]]
    if others := set(column.dims) - set(dims):
        raise InputError(f"The sites' {key} varies along {others.pop()}. Pick one slice of it.")
    words = [str(cell).strip().lower() for cell in column.values.flat]
    if wrong := [word for word in words if word not in SWITCHES and word not in BLANKS]:
        raise InputError(
            f"The sites' column {key!r} has {wrong[0][:40]!r}, but must have yes or no, true or "
            "false, or 1 or 0."
        )
    is_set: Mask = np.array([SWITCHES.get(word, False) for word in words])
    return xr.Variable(column.dims, is_set.reshape(column.shape))


def only_chosen(places: Gridded) -> Gridded:
    """Return the chosen sites of a choice among sites, and any other places as they are."""
    if (chosen := switch_of(places, CHOSEN)) is None:
        return places
    if not chosen.any():
        raise InputError("None of the sites is chosen.")
    points = np.nonzero(chosen.values)
    along = chosen.dims[0] if chosen.ndim == 1 else "site"
    return places.isel(
        {d: xr.Variable(along, at) for d, at in zip(chosen.dims, points, strict=True)}
    )
