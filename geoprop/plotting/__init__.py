"""Maps and curves that could go into a report."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import xarray as xr
from matplotlib.figure import Figure

from geoprop.errors import InputError
from geoprop.files.atomic import check_target, replacing
from geoprop.files.text import FilePath
from geoprop.geometry.frames import find_frame
from geoprop.plotting.curves import MOST_CURVES, check_curves, curve_axis, curve_count, draw_curves
from geoprop.plotting.maps import check_map, draw_map
from geoprop.plotting.style import Style
from geoprop.results.labels import as_dataset, main_variable, selected, sources_of
from geoprop.version import __version__

IMAGE_SUFFIXES = (".png", ".pdf", ".svg")
# Names with a dollar sign are not formulas, and text in a vector file stays text.
SETTINGS: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "font.size": 9.5,
}


def plot(
    data: xr.DataArray | xr.Dataset,
    path: FilePath | None = None,
    *,
    variable: str | Sequence[str] | None = None,
    select: Mapping[str, Any] | None = None,
    title: str | None = None,
    cmap: str | None = None,
    scale: str | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    levels: Sequence[float] | None = None,
    threshold: float | None = None,
    contours: bool | Sequence[float] = False,
    elevation_rings: bool | Sequence[float] = False,
    sites: xr.Dataset | None = None,
    projection: Any = None,
    x: str | None = None,
    dpi: float = 150,
) -> Figure:
    """Draw a grid as a map with a panel for each slice, and sites as curves or as a map.

    Parameters
    ----------
    data, variable, select
        What to draw: a Dataset's first variable unless one is named (several, for curves), and
        all of its slices unless some are picked, as in {"frequency": [20, 30]}.
    path
        A .png, .pdf or .svg file. Without one, the figure is left open in pyplot.
    cmap, scale, vmin, vmax
        A matplotlib colour map, "linear" or "log", and the ends of the scale. By default these
        leave out the most extreme 0.5 % of the values at each end.
    levels, threshold
        Colour in bands between these values, or only by whether a threshold is met.
    contours, elevation_rings
        Labelled lines of the variable, and of the satellite's elevation: True, or their values.
    sites
        Places to mark, from `sites` or `read_sites`.
    projection
        "equal_earth", "robinson", "plate_carree", "azimuthal" or a cartopy projection. By default
        it is chosen from the extent.
    x
        The dimension that curves run along; by default the longest.
    """
    style = Style(
        title,
        cmap,
        scale,
        vmin,
        vmax,
        levels,
        threshold,
        contours,
        elevation_rings,
        sites,
        projection,
        x,
        dpi,
    )
    dataset = as_dataset(data)
    draw = prepare(selected(dataset, select), variable, style)
    if path is None:
        from matplotlib import pyplot

        with mpl.rc_context(SETTINGS):
            figure = pyplot.figure()
            draw(figure)
        return figure
    if Path(path).suffix.lower() not in IMAGE_SUFFIXES:
        raise InputError(f"{path} must end in one of {', '.join(IMAGE_SUFFIXES)}.")
    check_target(Path(path), sources_of(dataset))
    return save(draw, style, Path(path))


def prepare(data: xr.Dataset, variable: Any, style: Style) -> Callable[[Figure], None]:
    """Check that `data` can be drawn, without computing it."""
    several = isinstance(variable, list | tuple) and len(variable) > 1
    names = variable if several else [variable]
    variables = [main_variable(data, name) for name in names]
    first = variables[0]
    frame = find_frame(first)
    place_dims = frame.dims if frame else ()
    x = curve_axis(first, place_dims, style.x)
    if x and (
        style.x or not frame or (len(place_dims) < 2 and curve_count(variables, x) <= MOST_CURVES)
    ):
        check_curves(variables, x)
        return partial(draw_curves, variables=variables, x=x, place_dims=place_dims, style=style)
    if frame is None:
        raise InputError(
            f"{first.name} has no places to map, and no dimension to draw a curve along."
        )
    if several:
        raise InputError("A map shows a single variable.")
    check_map(first, frame, style)
    return partial(draw_map, data=first, frame=frame, style=style)


def save(draw: Callable[[Figure], None], style: Style, path: Path) -> Figure:
    kind = path.suffix.lower()[1:]
    with mpl.rc_context(SETTINGS):
        figure = Figure()
        draw(figure)
        credit = {"Software" if kind == "png" else "Creator": f"geoprop {__version__}"}
        with replacing(path) as unfinished:
            figure.savefig(unfinished, format=kind, dpi=style.dpi, metadata=credit)
    return figure
