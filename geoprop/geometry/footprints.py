"""A satellite's footprint as a field."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import dask.array as da
import numpy as np
import shapely
import xarray as xr
from dask.base import tokenize

from geoprop.errors import InputError, check_keys, listed, suggestion, warn
from geoprop.geometry.frames import FINEST, LAT_ATTRS, LON_ATTRS
from geoprop.geometry.levels import (
    ROUNDING,
    absolute_shapes,
    could_be_in,
    marks_no_data,
    shift_to_absolute,
)
from geoprop.meaning import Meaning
from geoprop.numerics import Array, Index, Mask
from geoprop.readers import kinds
from geoprop.readers.beams import (
    GAINS_IN_DBI,
    Beam,
    beams_of_features,
    beams_of_table,
    refuse_density,
)
from geoprop.readers.gridded import from_source, holds_dataset, open_field
from geoprop.readers.gxt import is_gxt, read_gxt
from geoprop.readers.identity import checksum
from geoprop.readers.rasters import UNKNOWN_UNITS
from geoprop.readers.text import FilePath, split_part
from geoprop.readers.vectors import holds_features
from geoprop.units import conversion, stated_units

LEVEL_UNITS = {"dBW": "eirp", "dB K-1": "figure_of_merit"}
SEEN_FROM = "footprint_longitude"  # the attribute with its satellite's, if the file names that
OWN_KEYS = ("peak", "floor", "beam", "satellite_longitude")
CELL = 0.1  # degrees between the nodes of a wide beam
SPLITS = (1, 2, 4, 10)  # of a cell; the fewest that put 30 nodes across a beam are used
MOST_FAULTS = 20  # that a warning names
CHUNK = 400  # nodes along each axis
CHUNK_IN_BEAM = 100  # where nodes take work, so that a few sites need few of them


def open_footprint(
    path: FilePath,
    *,
    peak: float | Mapping[str, float] | None = None,
    floor: float | None = None,
    beam: str | Sequence[str] | None = None,
    satellite_longitude: float | None = None,
    variable: str | None = None,
    units: str | None = None,
) -> xr.DataArray:
    """Open a satellite's EIRP or G/T as a lazy field, to use as `eirp` or `figure_of_merit`.

    Between contours, it is interpolated as the satellite sees them. Of several beams, each place
    takes the best. Whatever in the file is not physically possible draws a warning that says where.

    Parameters
    ----------
    path
        ITU's .gxt, contours in GeoJSON, KML, a GeoPackage or a Shapefile, a table of points, or a
        raster.
    peak
        The level at the beam's peak, or a dict of those by beam. It is added to levels that are
        relative, which are those of a .gxt and any others that are never above 0 and state no unit.
    floor
        The level beyond the last contour. Without it, the field is NaN there.
    beam
        The name of the beam to use, or a list of names.
    satellite_longitude
        Where the file does not say it. The default is the longitude of the footprint's middle.
    variable
        The field, column or band that holds the levels.
    units
        "dBW" or "dB/K". The default is the file's, or else dBW.

    Examples
    --------
    >>> import pandas as pd
    >>> corners = {"lat": [40, 40, 50, 50], "lon": [0, 10, 0, 10], "EIRP (dBW)": [50, 50, 54, 54]}
    >>> pd.DataFrame(corners).to_csv("beam.csv", index=False)
    >>> float(gp.open_footprint("beam.csv").sel(lat=45, lon=5).round())
    52.0

    See Also
    --------
    link_budget : The C/(N+I) that it gives.
    open_field : Any other gridded input.
    """
    numbers = [
        floor,
        satellite_longitude,
        *(peak.values() if isinstance(peak, Mapping) else [peak]),
    ]
    for value in (value for value in numbers if value is not None):
        if not isinstance(value, Real) or isinstance(value, bool) or not abs(float(value)) <= 360:
            raise InputError(
                f"A footprint's peak, floor and satellite_longitude must be numbers of a usual "
                f"size, but one is {repr(value)[:80]}."
            )
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f'A footprint needs a file, as in {{file = "beam.gxt", peak = 58}}, but got '
            f"{repr(path)[:80]}."
        )
    wanted = next(
        (own for own in LEVEL_UNITS if units and conversion(str(units), own) == (1, 0)), None
    )
    if units and not wanted:
        raise InputError(f'A footprint\'s units are "dBW" or "dB/K", but not {repr(units)[:80]}.')
    file = split_part(path)[0]
    if is_gxt(file):
        beams = read_gxt(file)
    elif kinds.kind_of(file) == kinds.TIFF or holds_dataset(file):
        if beam is not None or satellite_longitude is not None or isinstance(peak, Mapping):
            raise InputError(
                f"{path} is a raster, so it takes one peak, and no beam or satellite_longitude."
            )
        return from_raster(path, variable, peak, floor, wanted)
    else:
        beams = (beams_of_features if holds_features(file) else beams_of_table)(path, variable)
    beams = chosen(path, beams, beam, wanted)
    patterns = patterns_of(path, beams, peak, satellite_longitude)
    token = tokenize(
        checksum(file), str(path), peak, floor, beam, satellite_longitude, variable, units
    )
    field = on_globe(patterns, floor, token)
    seen_from = (
        satellite_longitude if satellite_longitude is not None else beams[0].satellite_longitude
    )
    field.attrs = {} if seen_from is None else {SEEN_FROM: seen_from}
    return from_source(labelled(field, wanted or beams[0].units or "dBW"), file)


def labelled(field: xr.DataArray, units: str) -> xr.DataArray:
    long_name = "EIRP" if units == "dBW" else "G/T"
    return field.rename(LEVEL_UNITS[units]).assign_attrs(
        Meaning(long_name, units, "higher", coverage_edge=True).attrs
    )


def warn_of(path: FilePath, faults: list[str], advice: str = "") -> None:
    """Name a file's faults in one warning."""
    if faults := list(dict.fromkeys(faults)):
        more = f"; and {len(faults) - MOST_FAULTS} more faults" * (len(faults) > MOST_FAULTS)
        warn(f"In {path}, {'; '.join(faults[:MOST_FAULTS])}{more}.{advice}")


def from_raster(
    path: FilePath,
    variable: str | None,
    peak: float | None,
    floor: float | None,
    wanted: str | None,
) -> xr.DataArray:
    field = open_field(path, variable)
    stated = stated_units(field.attrs)
    stated = None if stated == UNKNOWN_UNITS else stated
    own = next((own for own in LEVEL_UNITS if stated and conversion(stated, own)), None)
    if (stated and not own and (peak is None or not conversion(stated, "dB"))) or (
        own and wanted and own != wanted
    ):
        raise InputError(
            f"{path} is in {stated}, and not in {wanted or 'dBW or dB/K'}. A gain in dB needs its "
            f"peak."
        )
    if not own:
        refuse_density(path, f"{field.name or ''} {field.attrs.get('long_name', '')}".strip())
    faults: list[str] = []
    rounded = field.chunk().astype(float).round(2)
    blocks = rounded.data.blocks.ravel()
    values = np.unique(np.concatenate([np.unique(block.compute()) for block in blocks]))
    is_own = Meaning.of(field).coverage_edge  # so a value far below the rest is its floor
    marks = marks_no_data(values, are_samples=not is_own)
    if marks.any():
        faults.append(f"{listed(f'{mark:g}' for mark in values[marks])} marks no data")
        field = field.where(~rounded.isin(values[marks]))
    values = values[~marks & ~np.isnan(values)]
    if not values.size:
        raise InputError(f"{path} has no levels.")
    levels = field.max("beam") if "beam" in field.dims else field
    if stated and own and (convert := conversion(stated, own)):
        levels, values = convert(levels), convert(values)
    if stated and not own and values.max() > ROUNDING:
        raise InputError(f"{path} {GAINS_IN_DBI}")
    beam, judged = Beam("", is_absolute=bool(own)), values[-1:] if is_own else values
    shift = shift_to_absolute(str(path), judged, values.max(), peak, beam, faults.append)
    warn_of(path, faults)
    levels = levels + shift if floor is None else (levels + shift).fillna(floor)
    levels.attrs = {
        key: field.attrs[key] for key in ("grid_mapping", SEEN_FROM) if key in field.attrs
    }
    return from_source(labelled(levels, own or wanted or "dBW"), path)


def chosen(path: FilePath, beams: list[Beam], names: Any, units: str | None) -> list[Beam]:
    """Return the beams to use. A filing may hold cross-polar and receiving diagrams too."""
    if names is not None:
        names = [str(name) for name in (names if isinstance(names, list | tuple) else [names])]
        for name in sorted(set(names) - {beam.name for beam in beams}):
            raise InputError(
                f"{path} has no beam {name!r}. {suggestion(name, {b.name for b in beams})}"
            )
        beams = [beam for beam in beams if beam.name in names]
    fitting = [beam for beam in beams if beam.units in (None, units or "dBW")]
    if units and not fitting and all(could_be_in(beam, units) for beam in beams):
        warn(f"{path} is marked for the other direction, but its levels are taken as {units}.")
        fitting = beams = [replace(beam, units=units) for beam in beams]
    if units and not fitting:
        raise InputError(
            f"{path} is a footprint in {beams[0].units}, and not in {units}. variable= can name "
            f"other levels."
        )
    fitting = fitting or beams
    kept = [beam for beam in fitting if not beam.is_cross_polar] or fitting
    if others := [beam.name for beam in beams if not any(beam is own for own in kept)]:
        warn(
            f"Of {path}, the diagrams of {listed(others)} that are cross-polar or for the other "
            f"direction are not used."
        )
    return kept


def patterns_of(
    path: FilePath, beams: list[Beam], peaks: Any, satellite: float | None
) -> list[Any]:
    """Return the pattern of each beam, and warn of whatever in them is not physically possible."""
    from geoprop.geometry.patterns import Pattern, UnseenError

    patterns, faults, advice = [], [], ""
    for beam in beams:
        if isinstance(peaks, Mapping) and beam.name not in peaks:
            raise InputError(f"peak has no value for the beam {beam.name!r} of {path}.")
        peak = peaks[beam.name] if isinstance(peaks, Mapping) else peaks
        own: list[str] = []
        try:
            shapes, peak = absolute_shapes(str(path), beam, peak, own.append)
        except InputError as error:
            raise InputError(" ".join([str(error), *(f"Also, {one}." for one in own)])) from None
        longitude = beam.satellite_longitude if satellite is None else satellite
        try:
            if not shapes:
                raise UnseenError
            pattern = Pattern(shapes, middle_of(beam) if longitude is None else longitude, peak)
        except UnseenError:
            own.append("it spans no area that its satellite can see, and is left out")
        except shapely.errors.ShapelyError as error:
            raise InputError(f"{path} has a contour that cannot be used: {error}") from None
        else:
            patterns.append(pattern)
            own += pattern.faults
            if pattern.faults:
                advice = " The field is uncertain there, or NaN."
                advice += " If the file holds several beams, name each in a field `beam`." * (
                    not beam.name
                )
                advice += " Give satellite_longitude if you know it." * (longitude is None)
        faults += [f"beam {listed([beam.name])}: " * (len(beams) > 1) + fault for fault in own]
    if not patterns:
        raise InputError(
            f"{path} needs a contour, or points that span an area, with levels and in its "
            "satellite's view."
        )
    warn_of(path, faults, advice)
    return patterns


def middle_of(beam: Beam) -> float:
    """Return the mean longitude of a beam's shapes."""
    lon = shapely.get_coordinates([shape for _, shape in beam.shapes])[:, 0]
    return float(np.degrees(np.angle(np.exp(1j * np.radians(lon)).mean())))


def best_of(patterns: Sequence[Any], floor: float | None, lat: Array, lon: Array) -> Array:
    best = np.full((lat.size, lon.size), np.nan)
    for pattern in patterns:
        rows, columns = pattern.reaches(lat, lon)
        if rows.any() and columns.any():
            near = np.ix_(rows, columns)
            best[near] = np.fmax(best[near], pattern(lon[columns], lat[rows, None]))
    return best if floor is None else np.where(np.isnan(best), floor, best)


def nodes_for(patterns: Sequence[Any]) -> list[Array]:
    """Return latitudes and longitudes that lie closer together across a narrower beam."""
    needs = [next((n for n in SPLITS if 30 * CELL / n <= p.width), SPLITS[-1]) for p in patterns]
    if min(needs) > 1 and max(needs) < 3 * min(needs):  # similar spots share an even grid
        needs = [max(needs)] * len(needs)
    starts = [np.arange(-end / CELL, end / CELL) * CELL for end in (90, 180)]
    splits = [np.full(axis.size, min(needs)) for axis in starts]
    for pattern, need in zip(patterns, needs, strict=True):
        reached = pattern.reaches(*(axis + CELL / 2 for axis in starts))
        splits = [np.maximum(own, need * near) for own, near in zip(splits, reached, strict=True)]
    splits[1][-1] = splits[1][-2:].max()  # a longer last step would be taken for a gap at 180
    lat, lon = map(subdivided, starts, splits)
    return [np.append(lat, 90).round(6), lon.round(6)]


def subdivided(starts: Array, splits: Index) -> Array:
    """Return the nodes that part each cell evenly into its number of `splits`."""
    cell = np.repeat(np.arange(starts.size), splits)
    within = np.arange(cell.size) - (splits.cumsum() - splits)[cell]
    return starts[cell] + within * CELL / splits[cell]


def chunked(nodes: Array, reached: Mask) -> da.Array:
    """Return an axis's nodes in chunks, which are smaller where a beam reaches."""
    ends = range(CHUNK_IN_BEAM, nodes.size, CHUNK_IN_BEAM)
    cuts = [
        n for n in ends if n % CHUNK == 0 or reached[n - CHUNK_IN_BEAM : n + CHUNK_IN_BEAM].any()
    ]
    return da.from_array(nodes, [tuple(np.diff([0, *cuts, nodes.size]).tolist())])


def on_globe(patterns: Sequence[Any], floor: float | None, token: str) -> xr.DataArray:
    """Return the best level as a lazy field. Only the chunks that are used are worked out."""
    lat, lon = nodes_for(patterns)
    reached = zip(*(pattern.reaches(lat, lon) for pattern in patterns), strict=True)
    rows, columns = map(chunked, (lat, lon), (np.any(own, axis=0) for own in reached))
    values = da.blockwise(
        partial(best_of, patterns, floor),
        "yx",
        rows,
        "y",
        columns,
        "x",
        meta=np.empty((0, 0)),
        align_arrays=False,
        name=f"footprint-{token}",
    )
    coords = {
        name: (name, nodes, attrs | {FINEST: float(np.diff(nodes).min())})
        for name, nodes, attrs in (("lat", lat, LAT_ATTRS), ("lon", lon, LON_ATTRS))
    }
    return xr.DataArray(values, coords, ("lat", "lon"))


def names_footprint(value: Any, units: str) -> bool:
    """Whether a parameter in these units is given as a footprint's file."""
    spec = (
        value
        if isinstance(value, Mapping) and not isinstance(value, xr.Dataset)
        else {"file": value}
    )
    if not isinstance(file := spec.get("file"), str | os.PathLike):
        return False
    return (
        units in LEVEL_UNITS
        or bool(set(spec) & set(OWN_KEYS))
        or os.fspath(file).lower().endswith(".gxt")
    )


def open_described_footprint(name: str, value: Any, units: str) -> xr.DataArray:
    spec: dict[str, Any] = dict(value) if isinstance(value, Mapping) else {"file": value}
    check_keys(name, spec, ("file", "variable", "units", *OWN_KEYS))
    if units not in LEVEL_UNITS:
        raise InputError(
            f"{name} is in {units}, so it cannot be a footprint. Give that to link_availability "
            f"as eirp."
        )
    spec.setdefault("units", units)
    return open_footprint(spec.pop("file"), **spec)
