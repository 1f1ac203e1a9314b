"""The shapes and the fields that a summary keeps of its regions."""

import base64
import json
import re
import zlib
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import shapely
import xarray as xr

from geoprop import limits
from geoprop.errors import InputError
from geoprop.geometry.regions import Region
from geoprop.readers.gridded import LATITUDE_NAMES, LONGITUDE_NAMES

REGION, SHAPES = "region", "geometry"
SHAPES_ATTRS = {"long_name": "outline of the region in longitude and latitude, as WKT"}
FIELD = "region_field"  # the attribute of a coordinate that is one of the regions' own fields
WHOLE = "whole_numbers"  # the attribute of a field that is floats only since it has gaps
PACKED = "packed_shapes"  # the attribute that holds the shapes in a file
# A field under one of these names would make a summary look like a list of sites.
RESERVED = (REGION, SHAPES, "site", "crs", "spatial_ref", *LATITUDE_NAMES, *LONGITUDE_NAMES)


def field_variable(name: str, values: list[Any]) -> xr.Variable:
    """Return one field of all the regions, as numbers or as text that any format can hold."""
    known = [value for value in values if not is_blank(value)]
    attrs = {FIELD: name}
    is_number = [isinstance(v, int | float | np.number) and not isinstance(v, bool) for v in known]
    if known and all(is_number) and all(abs(value) < 2**53 for value in known):
        numbers = np.array([np.nan if is_blank(value) else value for value in values], float)
        is_whole = all(isinstance(value, int | np.integer) for value in known)
        if len(known) < len(values):  # GDAL gives whole numbers with gaps as floats
            return xr.Variable(
                REGION, numbers, attrs | {WHOLE: 1} if np.all(np.mod(known, 1) == 0) else attrs
            )
        return xr.Variable(REGION, numbers.astype(np.int64) if is_whole else numbers, attrs)
    texts = [
        ""
        if is_blank(v)
        else json.dumps(v, ensure_ascii=False)
        if isinstance(v, list | dict)
        else str(v)
        for v in values
    ]
    return xr.Variable(REGION, np.array(texts, dtype=object), attrs)


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, float | np.floating) and bool(np.isnan(value)))


def with_shapes(summary: xr.Dataset, regions: Sequence[Region]) -> xr.Dataset:
    """Return a summary with its regions' shapes and fields as coordinates.

    A field whose name the summary needs for itself is kept as `input_NAME`.
    """
    taken = {str(name).casefold() for name in (*summary.variables, *summary.dims, *RESERVED)}
    coords = {}
    for field in dict.fromkeys(field for region in regions for field in region.fields):
        name = field.replace("/", "_") or "input_"  # NetCDF has no slash in a name
        while name.casefold() in taken or name in coords:
            name = f"input_{name}"
        coords[name] = field_variable(name, [region.fields.get(field) for region in regions])
    outlines = shapely.to_wkt(np.array([region.area for region in regions], dtype=object), -1)
    return summary.assign_coords(coords | {SHAPES: xr.Variable(REGION, outlines, SHAPES_ATTRS)})


def has_shapes(data: xr.Dataset | xr.DataArray) -> bool:
    """Return whether `data` is a summary with shapes, or one region of it."""
    shapes = data.coords.get(SHAPES)
    return shapes is not None and shapes.attrs.get("long_name") == SHAPES_ATTRS["long_name"]


def fields_of(data: xr.Dataset | xr.DataArray) -> list[str]:
    return [str(name) for name, one in data.coords.variables.items() if FIELD in one.attrs]


def without_shapes(data: Any, keep_fields: bool = False) -> Any:
    if not has_shapes(data):
        return data
    return data.drop_vars([SHAPES, *([] if keep_fields else fields_of(data))])


def along_regions(data: Any) -> Any:
    """Return a summary with its dimension of regions, even if that was renamed or picked from."""
    if data[SHAPES].ndim == 1 and (dim := data[SHAPES].dims[0]) != REGION:
        return (
            data.swap_dims({dim: REGION}) if REGION in data.coords else data.rename({dim: REGION})
        )
    if REGION in data.dims:
        return data
    own = {name: data[name].variable.set_dims(REGION) for name in (SHAPES, *fields_of(data))}
    return data.drop_vars(own).expand_dims(REGION).assign_coords(own)


def shapes_of(data: xr.Dataset | xr.DataArray) -> np.ndarray:
    """Return each region's MultiPolygon."""
    if data[SHAPES].ndim > 1:
        raise InputError("These summaries are of different shapes. Pick one of them.")
    try:
        return shapely.from_wkt(np.atleast_1d(data[SHAPES].to_numpy()).astype(object))
    except (shapely.errors.ShapelyError, TypeError) as error:
        raise InputError(f"The summary's {SHAPES} cannot be read: {error}") from None


def packed(data: xr.Dataset) -> xr.Dataset:
    """Return a summary with a number for each shape, and the shapes in an attribute of those.

    xarray would open a variable of text with every entry as long as the longest.
    """
    if not has_shapes(data):
        return data
    texts = data[SHAPES].to_numpy()
    content = base64.b64encode(zlib.compress("\n".join(texts.flat).encode(), 1)).decode()
    numbers = np.arange(texts.size, dtype=np.int32).reshape(texts.shape)
    attrs = {
        "long_name": "line of its WKT in packed_shapes, which is zlib and base64",
        PACKED: content,
    }
    return data.assign_coords({SHAPES: (data[SHAPES].dims, numbers, attrs)})


def unpacked(stored: xr.Variable) -> xr.Variable:
    """Return the shapes that `packed` has stored."""
    try:
        content, most = base64.b64decode(stored.attrs[PACKED]), 40 * int(limits.VERTICES.value)
        texts = np.array(
            zlib.decompressobj().decompress(content, most).decode().split("\n"), object
        )
        return xr.Variable(
            stored.dims, np.array(texts[stored.values.astype(int)], object), SHAPES_ATTRS
        )
    except (ValueError, IndexError, zlib.error) as error:
        raise InputError(f"The summary's {SHAPES} cannot be read: {error}") from None


def column_name(name: str, labels: Collection[tuple[str, str]]) -> str:
    """Return the column for one slice of a variable, such as "mean_frequency_20"."""
    words = [
        re.sub(r"[^\w-]+", "_", word).replace("-", "m" if word[:1] == "-" else "_")
        for pair in labels
        for word in pair
    ]
    return "_".join([name, *words])
