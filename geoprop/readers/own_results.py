"""Giving a variable back the meaning that geoprop stored with it."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import xarray as xr

from geoprop.marks import OUTAGES, marked, with_own_marks
from geoprop.meaning import AT_LEAST, AT_MOST, REGION_ATTRS, Meaning

FORMAT_KEY = "geoprop_format"  # the global attribute that only our own files have
KEPT_TAGS = ("comment", "references", "edition", "validity_warning", "record")


def is_own(attrs: Mapping[Any, Any]) -> bool:
    return FORMAT_KEY in attrs


def stored_region(attrs: Mapping[Any, Any]) -> dict[str, str]:
    """The attributes of a file's region. Release 0.1.0 names it only in the recipe."""
    if "region" in attrs:
        return {key: str(attrs[key]) for key in REGION_ATTRS if key in attrs}
    try:
        where = tomllib.loads(attrs["recipe"][:100_000].partition("[[compute]]")[0])["where"]
        names = where.get("region") or ("a mask" if where.get("masked") else [])
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return {}
    names = names if isinstance(names, list) else [names]
    return {"region": ", ".join(map(str, names))} if names else {}


def restored(data: xr.Dataset) -> xr.Dataset:
    """A NetCDF file or Zarr store of ours, with each variable described as it was in memory."""
    opened, region = data, stored_region(data.attrs)
    data.attrs |= region
    for name, variable in data.variables.items():
        if shown := variable.attrs.pop("display_units", None):
            long_name = variable.attrs.get("long_name", "").removesuffix(f" ({shown})")
            variable.attrs |= {"units": shown, "long_name": long_name}
        if "bound_marks" in variable.attrs:
            variable.attrs.pop("ancillary_variables", None)
        if name in data.data_vars and variable.ndim:
            variable.attrs |= region
            if "validity_warning" in data.attrs and "validity_warning" not in variable.attrs:
                variable.attrs["validity_warning"] = data.attrs["validity_warning"]
    data = with_own_marks(with_marks_of_shares(data))
    if data is not opened:
        data.set_close(opened.close)
    return data


def with_marks_of_shares(data: xr.Dataset) -> xr.Dataset:
    """`data` with the marks of a non-geostationary result, for which 0.1.0 has shares of time."""
    for name in [str(name) for name in data.data_vars if str(name).endswith("time_at_least")]:
        lead = name.removesuffix("time_at_least")  # a recipe's name for the calculation
        if f"{lead}time_at_most" not in data:
            continue
        least, most = (data.variables[lead + key] > 0 for key in ("time_at_least", "time_at_most"))
        keys = ("non_gso_availability", "service_availability", *OUTAGES)
        for key in (lead[:-1], *(lead + key for key in keys)):
            if key in data.data_vars and "bound_marks" not in data[key].attrs:
                up, down = (most, least) if key.endswith(OUTAGES) else (least, most)
                data = marked(data, key, AT_LEAST * up + AT_MOST * down)
    return data


def band_labels(description: str) -> tuple[str, dict[str, str]]:
    """The variable and the slice in a band's description, such as "a (frequency = 20 GHz)"."""
    name, _, labels = description.partition(" (")
    return name, dict(re.findall(r"(\w+) = (.*?)(?=, \w+ = |\)$)", labels))


def band_attrs(tags: Mapping[str, str], file_tags: Mapping[str, str], description: str) -> Any:
    """The attributes of a band of our GeoTIFF. The labels of its slice join its parameters."""
    meaning = Meaning.of({**tags, **stored_region(file_tags)})
    meaning = replace(meaning, parameters={**band_labels(description)[1], **meaning.parameters})
    late = {key: file_tags[key] for key in ("validity_warning",) if key in file_tags}
    return {key: tags[key] for key in KEPT_TAGS if key in tags} | late | meaning.attrs
