"""Regular latitude-longitude grids."""

from __future__ import annotations  # keeps the signature in `help` short

import json
import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import dask.array as da
import numpy as np
import shapely
import xarray as xr
from dask.base import tokenize

from geoprop import limits
from geoprop.errors import InputError
from geoprop.geometry.frames import LAT_ATTRS, LON_ATTRS, cell_edges, variables
from geoprop.geometry.polygons import cut_at_antimeridian
from geoprop.geometry.regions import Region, RegionSpec, describe, merged_region
from geoprop.numerics import Array, Mask
from geoprop.readers.angles import check_coordinates

REGION_MASK = "in_region"
GLOBE = (-180.0, -90.0, 180.0, 90.0)
MASK_CHUNK = 1024
TRACED_CELLS = 2**24  # up to this size, a region of many vertices is stored as its cells


def grid(
    bbox: Sequence[float] | None = None,
    spacing: float = 0.25,
    *,
    region: RegionSpec | None = None,
    chunks: int | Mapping[str, int] | None = None,
) -> xr.Dataset:
    """A grid for a method's `where`, with ascending `lat` and `lon` at the cells' centres.

    Parameters
    ----------
    bbox
        West, south, east and north in degrees. West above east crosses the antimeridian, and
        longitudes then run on past 180. The default is the region's extent, or the globe.
    spacing
        The size of a cell in degrees. It is never adjusted: the last cells may overhang `bbox`.
    region
        A country's name or ISO code, a GeoJSON, Shapefile or GeoPackage file, a shapely
        geometry, or a list of those. Cells whose centre is outside it are NaN in every result.
    chunks
        The cells in a dask chunk along each axis, such as 256 or {"lat": 90, "lon": 360}.

    Examples
    --------
    >>> dict(gp.grid(bbox=(-12, 34, 35, 62), spacing=0.5).sizes)
    {'lat': 56, 'lon': 94}
    """
    if isinstance(spacing, bool) or not isinstance(spacing, Real) or not 0 < spacing <= 180:
        raise InputError(f"spacing is {spacing!r}, but must be above 0 and at most 180 degrees.")
    spacing = float(spacing)
    area = None if region is None else merged_region(region)
    box = check_bbox(bbox) if bbox is not None else area.bbox if area else GLOBE
    west, south, east, north = box
    width = east - west if east > west else east - west + 360
    subject = f"A grid with a spacing of {spacing:g} degrees"
    limits.VALUES.check((width / spacing) * ((north - south) / spacing), subject)
    limits.AXIS_LENGTH.check(max(width, north - south) / spacing, subject)

    if bbox is not None and spacing > 2 * min(width, north - south):
        raise InputError(
            f"A cell of {spacing:g} degrees has its centre outside this bbox. "
            f"A spacing of {min(width, north - south):.3g} would do."
        )
    aligned = bbox is None and area is not None
    lat, lon = axes((west, south, west + width, north), spacing, aligned)
    places = xr.Dataset(
        coords={
            "lat": ("lat", lat, {**LAT_ATTRS, "spacing": spacing}),
            "lon": ("lon", lon, {**LON_ATTRS, "spacing": spacing}),
        }
    )
    definition: dict[str, Any] = {"spacing": spacing} | ({} if bbox is None else {"bbox": box})
    if area:
        if not area.holds_any(lat, lon):
            raise empty_grid(area, spacing, bbox)
        places[REGION_MASK] = region_mask(area, lat, lon)
        places.encoding["sources"] = list(area.sources)
        definition["region"] = describe(region)
    if None not in definition.values():
        places.attrs["definition"] = json.dumps({"where": definition, "identity": identity(places)})
    if chunks is not None:
        places.encoding["chunks"] = check_chunks(chunks)
    return places


def definition_of(places: xr.Dataset | xr.DataArray) -> dict[str, Any] | None:
    """The arguments that `grid` made these places from, unless they have been changed since."""
    if "definition" not in places.attrs or not {"lat", "lon"} <= set(places.dims):
        return None
    recorded = json.loads(places.attrs["definition"])
    return recorded["where"] if recorded.get("identity") == identity(places) else None


def identity(places: xr.Dataset | xr.DataArray) -> str:
    mask = variables(places).get(REGION_MASK)
    return tokenize(places.lat.values, places.lon.values, None if mask is None else mask.data)


def check_bbox(bbox: Any) -> tuple[float, float, float, float]:
    try:
        west, south, east, north = np.array(bbox, dtype=float).tolist()
        check_coordinates(np.array([south, north]), np.array([west, east]), lambda _: "bbox: ")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"bbox is {bbox!r}, but must be west, south, east, north.") from None
    if south >= north or west == east or not -360 < east - west <= 360:
        raise InputError(
            f"bbox is {bbox!r}, but must be west, south, east, north, with south below north "
            "and a width above 0 and at most 360 degrees."
        )
    return west, south, east, north


def check_chunks(chunks: Any) -> dict[str, int]:
    sizes = dict(chunks) if isinstance(chunks, Mapping) else {"lat": chunks, "lon": chunks}
    if not all(dim in ("lat", "lon") and isinstance(n, int) and n > 0 for dim, n in sizes.items()):
        raise InputError(
            f'chunks is {chunks!r}, but must be like 256 or {{"lat": 90, "lon": 360}}.'
        )
    return sizes


def axes(box: Sequence[float], spacing: float, aligned: bool) -> tuple[Array, Array]:
    """Cell centres. `aligned` grids share their cells with the global grid of that spacing."""

    def centres(start: float, end: float, origin: float, limit: float) -> Array:
        if aligned:
            start = origin + spacing * math.floor((start - origin) / spacing + 1e-9)
        count = max(math.ceil((end - start) / spacing - 1e-9), 1)
        values = np.round(start + spacing * (np.arange(count) + 0.5), 12)
        return values[values <= min(limit, start + 360)]

    west, south, east, north = box
    lat, lon = centres(south, north, -90, 90), centres(west, east, -180, math.inf)
    if not lat.size:
        raise InputError(
            f"A cell of {spacing:g} degrees does not fit between {south:g} and the pole."
        )
    return lat, lon


def empty_grid(area: Region, spacing: float, bbox: Sequence[float] | None) -> InputError:
    if bbox is not None:
        return InputError(f"No cell of this bbox, at a spacing of {spacing:g}, is in {area.name}.")
    return InputError(
        f"{area.name} holds no cell's centre at a spacing of {spacing:g} degrees. "
        f"A spacing of {area.sufficient_spacing():g} would do."
    )


def region_mask(area: Region, lat: Array, lon: Array) -> xr.Variable:
    """Which cells are in a region. Its encoding describes the region for the results.

    xarray drops an encoding in arithmetic, so a mask that has been changed claims no outline.
    """
    mask, outline = lazy_mask(area, lat, lon), area.area
    is_intricate = shapely.get_num_coordinates(outline) > 20 * (lat.size + lon.size) + 10_000
    if is_intricate and min(mask.shape) > 1 and mask.size <= TRACED_CELLS:
        outline = outline_of_cells(mask.compute(scheduler="synchronous"), lat, lon)
    region = {"region": area.name, "region_outline": shapely.to_wkt(outline, -1)}
    return xr.Variable(("lat", "lon"), mask, encoding={"region": region})


def outline_of_cells(inside: Mask, lat: Array, lon: Array) -> shapely.Geometry:
    """The area that some cells of a grid cover. It holds just their centres, with few vertices."""
    y, x = (cell_edges(xr.DataArray(axis)).round(9) for axis in (lat, lon))
    rows, columns = np.nonzero(np.diff(inside, axis=1, prepend=False, append=False))
    runs = shapely.box(x[columns[::2]], y[rows[::2]], x[columns[1::2]], y[rows[::2] + 1])
    return cut_at_antimeridian(shapely.union_all(runs))


def lazy_mask(area: Region, lat: Array, lon: Array) -> da.Array:
    rows, columns = (da.from_array(axis, MASK_CHUNK) for axis in (lat, lon))
    return da.blockwise(area.mask, "yx", rows, "y", columns, "x", meta=np.empty((0, 0), bool))
