"""Whether a result becomes a map or curves."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from geoprop.errors import InputError, warn
from geoprop.geometry.frames import find_frame
from geoprop.geometry.tracks import track_dim
from geoprop.plotting.choropleths import draw_choropleth
from geoprop.plotting.curves import MOST_CURVES, check_curves, curve_axis, curve_count, draw_curves
from geoprop.plotting.maps import MOST_PANELS, check_map, draw_map
from geoprop.plotting.skyline import draw_skylines, is_skyline
from geoprop.plotting.style import Style
from geoprop.plotting.timeline import check_timeline, draw_timeline
from geoprop.results.districts import REGION, along_regions, has_shapes, without_shapes
from geoprop.results.labels import main_variable
from geoprop.results.schedules import is_schedule
from geoprop.tables.choices import CHOSEN

# Names with a dollar sign are not formulas, and text in a vector file stays text.
SETTINGS: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "font.size": 9.5,
    "path.simplify_threshold": 0.25,  # of a pixel
}


def drawing(data: xr.Dataset, variable: Any, style: Style) -> Callable[[Figure], None]:
    """Check that `data` can be drawn, without computing it."""
    several = isinstance(variable, list | tuple) and len(variable) > 1
    names = variable if several else [variable]
    variables = [main_variable(data, name) for name in names]
    first = variables[0]
    if is_schedule(first) and not (style.kind or style.x):
        if several:
            raise InputError("A timeline shows a single variable.")
        by_value = variable is not None or len(data.data_vars) == 1
        check_timeline(first, style, by_value)
        return partial(draw_timeline, data=first, style=style, by_value=by_value)
    if has_shapes(first):
        first = along_regions(first)
        others = math.prod(size for dim, size in first.sizes.items() if dim != REGION)
        is_curve = others > MOST_PANELS or (others > 1 and first.sizes[REGION] == 1)
        if style.kind == "map" or not (style.kind or style.x or several or is_curve):
            if several:
                raise InputError("A map shows a single variable.")
            if style.contours:
                raise InputError("A map of regions has no contours. Use levels for its classes.")
            check_map(first, [REGION], style)
            return partial(draw_choropleth, data=first, style=style)
        variables = [without_shapes(one) for one in variables]
        first = variables[0]
    frame = find_frame(first)
    place_dims = frame.dims if frame else ()
    kind = style.kind
    if along := track_dim(first):
        kind = kind or (
            "map" if (style.projection or style.boundaries) and not style.x else "curve"
        )
        if kind == "curve" and style.x in (None, along, "distance"):
            variables = [one.swap_dims({along: style.x or along}) for one in variables]
            first, place_dims, style = variables[0], (), replace(style, x=style.x or along)
    elif frame and first.name == CHOSEN and not (style.x or several):
        kind = kind or "map"
    x = None if kind == "map" else curve_axis(first, place_dims, style.x)
    if kind == "curve" and not x:
        raise InputError(f"{first.name} has no dimension to draw a curve along.")
    if x and (
        kind
        or style.x
        or not frame
        or (len(place_dims) < 2 and curve_count(variables, x) <= MOST_CURVES)
    ):
        check_curves(variables, x)
        if style.boundaries:
            warn("These are curves, so boundaries has no effect. For a map, give kind='map'.")
        if frame and not several and is_skyline(first, x, frame):
            return partial(draw_skylines, data=first, frame=frame, style=style)
        return partial(draw_curves, variables=variables, x=x, place_dims=place_dims, style=style)
    if frame is None:
        raise InputError(
            f"{first.name} has no places to map, and no dimension to draw a curve along."
        )
    if several:
        raise InputError("A map shows a single variable.")
    check_map(first, frame.dims, style)
    return partial(draw_map, data=first, frame=frame, style=style)
