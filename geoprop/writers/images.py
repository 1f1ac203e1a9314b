"""Pictures, in a file or on the screen."""

import dataclasses
import io
import sys
import zlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import xarray as xr
from matplotlib.figure import Figure

from geoprop import limits
from geoprop.errors import InputError
from geoprop.plotting.figures import SETTINGS, drawing
from geoprop.plotting.style import Style
from geoprop.readers.text import FilePath
from geoprop.results.labels import as_dataset, chosen, selected, sources_of, with_printable_text
from geoprop.version import __version__
from geoprop.writers import formats
from geoprop.writers.atomic import check_target, output_path, replacing

IMAGE_SUFFIXES = (".png", ".pdf", ".svg")
# A tenth larger than with the usual strategy, in under half the time
FAST_PNG: dict[str, Any] = {"pil_kwargs": {"compress_type": zlib.Z_RLE}}
USUAL_AREA = 70  # square inches of a figure
OPTIONS = ("variable", *(field.name for field in dataclasses.fields(Style)))


class Picture(Figure):
    """A figure that a notebook shows once, whether or not it is the last value of its cell."""

    def _repr_mimebundle_(self, include: Any = None, **_: Any) -> dict[str, bytes]:
        if "ipykernel" not in sys.modules or (include and "image/png" not in include):
            return {}
        if self.canvas.manager and "inline" in mpl.get_backend():
            sys.modules["matplotlib.pyplot"].close(self)  # or the end of the cell shows it again
        with mpl.rc_context(SETTINGS):
            self.savefig(content := io.BytesIO(), format="png", dpi=100)
        return {"image/png": content.getvalue()}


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
    kind: str | None = None,
    boundaries: Any = None,
) -> Figure:
    """Draw a grid or a summary as a map, a panel for each slice, and sites as curves or a map.

    Parameters
    ----------
    data, variable, select
        What to draw: a Dataset's first variable unless one is named (several, for curves), and
        all of its slices unless some are picked, as in {"frequency": [20, 30]}.
    path
        A .png, .pdf or .svg file, or .html for a page, whose path is then returned. Without a
        file, the figure is left open in pyplot.
    cmap, scale, vmin, vmax
        A matplotlib colour map, "linear" or "log", and the ends of the scale. By default these
        leave out the most extreme 0.5 % of the values at each end.
    levels, threshold
        Colour in bands between these values, or only by whether a threshold is met.
    contours, elevation_rings
        Labelled lines of the variable, and of the satellite's elevation: True, or their values.
    sites
        Places to mark, from `sites` or `read_sites`. Of a choice of sites, the chosen are marked.
    projection
        "equal_earth", "robinson", "plate_carree", "azimuthal" or a cartopy projection. By default
        it is chosen from the extent.
    x
        The dimension that curves run along; by default the longest, or that of a track.
    kind
        "curve" or "map", for a track or for sites. A track is a curve unless it has a projection.
    boundaries
        Your own borders, in place of the countries': a vector file of lines or polygons, a
        country, a shape, or a list of those.

    Examples
    --------
    >>> figure = gp.plot(gp.rain_height(gp.grid(region="Kenya")), "kenya.png", contours=True)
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
        kind,
        boundaries,
    )
    dataset = as_dataset(data)
    if path is not None and output_path(path).suffix.lower() == ".html":
        return as_page(dataset, path, variable, select, style)
    draw = drawing(with_printable_text(selected(dataset, select)), variable, style)
    if path is None:
        from matplotlib import pyplot

        # The first figure starts the backend, whose own settings must outlast ours.
        figure = pyplot.figure(FigureClass=Picture)
        with mpl.rc_context(SETTINGS):
            draw(figure)
        return figure
    path = output_path(path)
    if path.suffix.lower() not in IMAGE_SUFFIXES:
        raise InputError(f"{path} must end in one of {', '.join(IMAGE_SUFFIXES)}.")
    check_size(style.dpi, path)
    check_target(
        path, [*sources_of(dataset), *(style.boundaries.sources if style.boundaries else ())]
    )
    return save(draw, style, path)


def as_page(data: xr.Dataset, path: FilePath, variable: Any, select: Any, style: Style) -> Any:
    """Write a page, which opens on `variable` and holds the others too. Return its path."""
    usual = Style()
    options = {k: v for k, v in vars(style).items() if v is not getattr(usual, k) and k != "dpi"}
    first = list(chosen(data, variable).data_vars)
    names = first if isinstance(variable, list | tuple) else list(dict.fromkeys([*first, *data]))
    return formats.write(data, path, variable=list(map(str, names)), select=select, **options)


def prepare(data: xr.Dataset, variable: Any = None, **options: Any) -> Callable[[Path], object]:
    style = Style(**options)
    return partial(save, drawing(data, variable, style), style)


def check_size(dpi: float, path: Path) -> None:
    if path.suffix.lower() == ".png":
        subject = f"At {dpi:g} dpi, where a PDF would be as sharp, {path.name}"
        limits.PIXELS.check(USUAL_AREA * dpi**2, subject)


def save(draw: Callable[[Figure], None], style: Style, path: Path) -> Figure:
    kind = path.suffix.lower()[1:]
    with mpl.rc_context(SETTINGS):
        dpi = style.dpi if kind == "png" else style.raster_dpi
        figure = Picture(dpi=dpi)
        draw(figure)
        credit = {"Software" if kind == "png" else "Creator": f"geoprop {__version__}"}
        if layout := figure.get_layout_engine():  # or saving would draw everything twice
            layout.execute(figure)
            figure.set_layout_engine(None)
        with replacing(path) as unfinished:
            figure.savefig(
                unfinished,
                format=kind,
                dpi=dpi,
                metadata=credit,
                **(FAST_PNG if kind == "png" else {}),
            )
    return figure
