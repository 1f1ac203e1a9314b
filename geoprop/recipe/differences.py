"""One calculation of a recipe less another."""

import xarray as xr

from geoprop.companions import companions_in
from geoprop.errors import InputError, listed
from geoprop.marks import BOUND_ATTRS, marks_in, marks_of
from geoprop.meaning import Meaning
from geoprop.recipe.merging import joined


def difference(later: xr.Dataset, earlier: xr.Dataset, name: str) -> xr.Dataset:
    """Of each variable that both have, and of their main variables. Flags are left out."""
    for dim in set(later.indexes) & set(earlier.indexes):
        if not later.indexes[dim].equals(earlier.indexes[dim]):
            raise InputError(f"{name} cannot be subtracted, since it has other values of {dim}.")
    own, other = (set(data.dims) for data in (later, earlier))
    if own - other and other - own:
        raise InputError(
            f"{name} cannot be subtracted: it varies along {listed(other - own)}, but this along "
            f"{listed(own - other)}."
        )
    partners = {next(iter(later)): next(iter(earlier))} | {
        key: key for key in later if key in earlier
    }
    variables = {
        key: less(later[key], earlier[partner], name)
        for key, partner in partners.items()
        if later[key].attrs["units"] == earlier[partner].attrs["units"]
        and not any("flag_meanings" in one.attrs for one in (later[key], earlier[partner]))
    }
    if not variables:
        raise InputError(f"{name} cannot be subtracted, since it has no result in the same units.")
    result = later.drop_vars([*later, *marks_in(later), *companions_in(later)]).assign_coords(
        {dim: earlier[dim] for dim in other - own}
    )
    result = result.assign(variables)
    result.attrs = later.attrs | joined(later, earlier)
    return result


def less(later: xr.DataArray, earlier: xr.DataArray, name: str) -> xr.Variable:
    values, notes = later.variable - earlier.variable, [later.attrs.get("comment", "")]
    for one in (one for one in (later, earlier) if Meaning.of(one).has_bounds):
        values = values.where(marks_of(one) == 0)
        notes[1:] = ["NaN too where either value is only a bound."]
    dropped = (*BOUND_ATTRS, "precision", "recipe", "companions")
    values.attrs = {key: value for key, value in later.attrs.items() if key not in dropped}
    values.attrs |= joined(later, earlier) | {
        "long_name": f"{later.attrs['long_name']} less that of {name}",
        "comment": " ".join(notes).strip(),
    }
    values.attrs["percentile"] = "none"  # a difference of two percentiles is none itself
    if values.attrs["units"] == "K":
        values.attrs["units_metadata"] = "temperature: difference"
    values.encoding = {
        key: [*later.encoding.get(key, ()), *earlier.encoding.get(key, ())]
        for key in ("sources", "remarks")
    }
    return values
