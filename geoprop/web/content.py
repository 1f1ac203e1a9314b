"""What a page shows of a result, as plain data for view.js."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
import xarray as xr
from matplotlib import colors
from matplotlib.figure import Figure

from geoprop.companions import hidden_cells
from geoprop.geometry.boundaries import Boundaries
from geoprop.geometry.countries import land_rings, outlines
from geoprop.geometry.frames import Frame, eastward_order, wrap
from geoprop.geometry.polygons import tight_bbox
from geoprop.geometry.scanlines import rings_of
from geoprop.geometry.tracks import route_line, track_dim
from geoprop.marks import MARKS, marks_of
from geoprop.meaning import Meaning
from geoprop.numerics import Array
from geoprop.plotting.backdrop import LAND, SEA, beyond_region
from geoprop.plotting.bound_marks import HATCH_NAMES, INKS, MARKER_NAMES, bound_notes
from geoprop.plotting.colours import Scale, choose_scale, is_availability
from geoprop.plotting.curves import curve_axis, is_logarithmic, value_scale
from geoprop.plotting.maps import MOST_NAMED_SITES, NO_VALUE_NOTE, site_positions, with_blanks
from geoprop.plotting.style import Style
from geoprop.plotting.titles import (
    axis_title,
    link_text,
    phrase,
    reference_text,
    shown_units,
)
from geoprop.results.districts import REGION, has_shapes, shapes_of
from geoprop.results.labels import described, name_text, value_text
from geoprop.results.scenes import REDRAWN
from geoprop.results.thinning import Sample
from geoprop.web.packing import decimals, packed

DIGITS, PRECISE_DIGITS = 5, 8
MOST_CORNERS = 1_500_000
Content = dict[str, Any]


def digits_of(values: xr.DataArray) -> int:
    return PRECISE_DIGITS if Meaning.of(values).precise or values.dtype.kind in "iu" else DIGITS


def significant(values: Array, digits: int) -> Array:
    with np.errstate(all="ignore"):
        unit = 10.0 ** (np.floor(np.log10(np.abs(values))) - digits + 1)
        return np.where(np.isfinite(values / unit), np.rint(values / unit) * unit, values)


def shown_values(data: xr.DataArray) -> Array:
    """Return the values with the digits that matter: for an availability, three of its outage.

    A summary's statistics have no more digits than what they are of, and its counts are whole.
    """
    values = data.to_numpy().astype(float)
    if is_availability(data):
        return 100 - significant(100 - values, 3)
    if has_shapes(data):
        return np.where(np.abs(values) < 10**DIGITS, significant(values, DIGITS), np.rint(values))
    return values


def flag_words(values: xr.DataArray) -> list[str]:
    return [word.replace("_", " ") for word in Meaning.of(values).flags]


def colour_bar(scale: Scale) -> Content:
    """Read off the bar of a still picture."""
    figure = Figure((6, 1))
    axes = figure.add_axes((0, 0, 1, 1))
    scale.draw_bar(figure, cax=axes, orientation="horizontal")
    along = axes.transData - axes.transAxes
    values = along.inverted().transform([(x, 0.5) for x in (np.arange(240) + 0.5) / 240])[:, 0]
    ticks = [(along.transform((t.get_position()[0], 0))[0], t) for t in axes.get_xticklabels()]
    beyond = [
        [-1e200] * (scale.extend in ("min", "both")),
        [1e200] * (scale.extend in ("max", "both")),
    ]
    under, shades, over = (
        [colors.to_hex(colour / 255) for colour in scale.rgba(np.array(part))] if len(part) else []
        for part in (beyond[0], values, beyond[1])
    )
    return {
        "title": scale.label,
        "colours": shades,
        "under": under,
        "over": over,
        "ticks": [(at, text.get_text()) for at, text in ticks if -1e-6 <= at <= 1 + 1e-6],
    }


def variable_content(
    data: xr.DataArray, style: Style, frame: Frame | None, along: str | None
) -> Content:
    is_map = frame is not None or has_shapes(data)
    values, is_grid = data.to_numpy().astype(float), bool(frame and frame.is_grid)
    covered: Any = True
    if frame and is_grid and set(frame.dims) <= set(data.dims):
        covered = xr.Variable(frame.dims, ~beyond_region(data, frame)).set_dims(data.sizes).values
    hidden = hidden_cells(data)
    notes = [NO_VALUE_NOTE] if is_map and (np.isnan(values) & covered & ~hidden).any() else []
    marks, scale = marks_of(data).to_numpy(), choose_scale(data, style) if is_map else None
    notes += scale.notes(data) if scale else []
    content = {
        "name": str(data.name),
        "title": name_text(data),
        "axis": axis_title(data),
        "units": shown_units(data),
        "words": flag_words(data),
        "link": link_text(data),
        "notes": " ".join(
            notes
            + bound_notes([data], HATCH_NAMES if is_grid or has_shapes(data) else MARKER_NAMES)
        ),
        "references": reference_text(data),
        "dims": list(map(str, data.dims)),
        "phrases": {dim: phrase(dim, "{}", data) for dim in map(str, data.dims)},
        "scale": value_scale(values, data, style) if along else None,
        "values": decimals(shown_values(data), 11 if has_shapes(data) else digits_of(data)),
        "marks": packed(marks) if Meaning.of(data).has_bounds else None,
    }
    if scale is None:
        return content
    cells = (values.ravel(), marks.ravel(), np.ravel(covered), hidden.ravel())
    painted = with_blanks(scale, *cells).view("<u4").ravel()
    palette = np.unique(painted)  # one channel orders it, so neighbours have near numbers
    shades = packed(np.searchsorted(palette, painted))
    return content | {"shades": shades, "palette": palette.tolist(), "bar": colour_bar(scale)}


def axis_content(data: xr.Dataset, dim: str) -> Content:
    axis, content = data[dim], {"size": data.sizes[dim], "name": name_text(data[dim])}
    values = axis.to_numpy()
    if values.dtype.kind == "M":
        moments = packed(np.where(np.isnat(values), 0, values.astype("M8[ms]").astype(np.int64)))
        return content | {"kind": "datetime", "title": "Time (UTC)", "values": moments}
    content |= {"title": axis_title(axis), "units": shown_units(axis)}
    if values.dtype.kind in "iuf":
        kind = "log" if is_logarithmic(values, dim) else "linear"
        return content | {"kind": kind, "values": decimals(values, 10)}
    return content | {"kind": "labels", "labels": list(map(value_text, values))}


def in_one_run(lon: Array) -> Array:
    return wrap(lon, eastward_order(lon[np.isfinite(lon)])[1][0] - 1e-6)


def site_marks(sites: xr.Dataset, frame: Frame | None = None) -> Content:
    lon, lat = site_positions(sites)
    named = "name" in sites.coords and lon.size <= MOST_NAMED_SITES
    known = np.isfinite(lon + lat)
    names = np.atleast_1d(sites["name"]).astype(str) if named else np.full(lon.size, "")
    at = frame.from_lon_lat(lon[known], lat[known]) if frame else (lon[known], lat[known])
    x, y = (np.nan_to_num(axis, posinf=0, neginf=0).tolist() for axis in at)
    return {"x": x, "y": y, "name": names[known].tolist()}


def region_content(data: xr.Dataset, sites: xr.Dataset | None) -> Content:
    """Return a summary's regions, with no more corners than a page can hold."""
    areas = exact = shapes_of(data)
    west, south, east, north = tight_bbox(shapely.multipolygons(shapely.get_parts(areas)))
    tolerance = 1e-6 * (north - south)
    while shapely.get_num_coordinates(areas).sum() > MOST_CORNERS and tolerance < north - south:
        areas = shapely.simplify(exact, tolerance := 3 * tolerance)
    rings = [rings_of(area) for area in areas]
    content: Content = {
        "dims": [REGION],
        "wraps": True,
        "names": data[REGION].values.astype(str).tolist(),
        "rings": line_content(np.concatenate(rings), 8),
        "ends": np.cumsum([len(one) for one in rings]).tolist(),
        "order": np.argsort(-shapely.area(areas), kind="stable").tolist(),  # the smallest on top
        "box": [west, south, east + 360 * (east < west), north],
    }
    return content | ({} if sites is None else {"sites": site_marks(sites)})


def place_content(sample: Sample, frame: Frame, sites: xr.Dataset | None) -> Content:
    data = sample.data
    content: Content = {"dims": list(frame.dims), "wraps": frame.crs is None}
    y, x = (data[name].variable.to_base_variable().astype(float) for name in (frame.y, frame.x))
    if sites is not None:
        content["sites"] = site_marks(sites, frame)
    if frame.is_grid:
        content["edges"] = [sample.edges[dim].tolist() for dim in frame.dims]
        if frame.crs is not None:
            lon, lat = frame.to_lon_lat(*np.meshgrid(x, y))
            y, x = xr.Variable(frame.dims, lat), xr.Variable(frame.dims, lon)
    else:
        x = x.copy(data=in_one_run(x.values.ravel()).reshape(x.shape))
        if "name" in data.coords:
            content["names"] = np.ravel(data["name"]).astype(str).tolist()
        if track_dim(data):
            parts = [shapely.get_coordinates(part) for part in shapely.get_parts(route_line(data))]
            content["route"] = line_content(
                np.concatenate([[*p, [np.nan] * 2] for p in parts] or [[]])
            )
    for key, axis in (("lat", y), ("lon", x)):
        content[key] = {"dims": list(axis.dims), "values": decimals(axis.values, PRECISE_DIGITS)}
    return content


def line_content(points: Array, digits: int = 6) -> list[Content]:
    return [decimals(axis, digits) for axis in points.reshape(-1, 2).T]


def outline_content(frame: Frame | None = None, boundaries: Boundaries | None = None) -> Content:
    """Return coasts, borders and land, in degrees or in a grid's own projection."""
    found, is_projected = {}, frame is not None and frame.crs is not None
    lines = {kind: outlines(kind) for kind in ("coasts", "borders")} | {"land": land_rings()}
    for kind, points in (lines | ({"borders": boundaries.points} if boundaries else {})).items():
        if frame and is_projected:
            points = np.column_stack(frame.from_lon_lat(*points.T))
            points[~np.isfinite(points)] = np.nan
        steps = np.abs(np.diff(points, axis=0)).max(axis=1)
        usual = np.nanmedian(steps[steps > 0]) if is_projected and (steps > 0).any() else np.inf
        is_own = kind == "borders" and boundaries is not None
        jumps = np.flatnonzero(
            steps
            > (
                200 * usual
                if is_projected and not is_own
                else np.inf
                if is_projected or kind == "land"
                else 180
            )
        )
        if (
            kind == "land" and is_projected
        ):  # a ring that a seam or the horizon breaks has no inside
            ring = np.cumsum(np.isnan(lines[kind][:, 0]))
            broken = np.append(
                ring[jumps], ring[np.isnan(points[:, 0]) & ~np.isnan(lines[kind][:, 0])]
            )
            points, jumps = np.where(np.isin(ring, broken)[:, None], np.nan, points), jumps[:0]
        found[kind] = line_content(np.insert(points, jumps + 1, np.nan, axis=0), 8 if is_own else 6)
    return found


def with_one_list_of_places(sample: Sample) -> Sample:
    """A curved grid is shown as its points, and a single place as a list of one."""
    frame, data = sample.frame, sample.data
    if frame is None or frame.is_grid or len(frame.dims) == 1:
        return sample
    if frame.dims:
        data = data.stack(place=frame.dims, create_index=False)
    else:
        own = [name for name in (frame.y, frame.x, "name") if name in data.variables]
        data = data.assign_coords({name: ("place", [data[name].item()]) for name in own})
    return replace(sample, data=data, frame=replace(frame, dims=("place",)))


def content_of(sample: Sample, style: Style, names: list[str] | None = None) -> Content:
    """The style's range, levels and threshold are for the first of the variables."""
    sample = with_one_list_of_places(sample)
    data, frame = sample.data, sample.frame
    first, *others = (described(data, name) for name in names or data.data_vars)
    place_dims = frame.dims if frame else (REGION,) * has_shapes(data)
    place = region_content(data, style.sites) if has_shapes(data) else None
    along = track_dim(data) or curve_axis(first, place_dims, style.x)
    variables = [variable_content(first, style, frame, along)]
    variables += [variable_content(one, Style(cmap=style.cmap), frame, along) for one in others]
    dims = dict.fromkeys([*(dim for one in variables for dim in one["dims"]), *place_dims])
    return {
        "title": style.title,
        "variables": variables,
        "axes": {dim: axis_content(data, dim) for dim in dims},
        "along": along,
        "place": place_content(sample, frame, style.sites) if frame else place,
        "ground": {"land": LAND, "sea": SEA},
        "inks": [INKS.get(mark) for mark in range(len(MARKS))],
        "remarks": list(
            filter(None, [sample.note, *map(data.attrs.get, (REDRAWN, "validity_warning"))])
        ),
    }
