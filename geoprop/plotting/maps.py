"""Maps of grids and of sites, with a panel for each slice."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colors, patheffects
from matplotlib.figure import Figure

from geoprop.companions import hidden_cells
from geoprop.errors import InputError
from geoprop.geometry.earth import to_geostationary
from geoprop.geometry.frames import Frame, require_frame, wrap
from geoprop.marks import marks_of
from geoprop.meaning import Meaning
from geoprop.numerics import Array, Mask
from geoprop.plotting.backdrop import backdrop, beyond_region
from geoprop.plotting.basemap import Basemap
from geoprop.plotting.bound_marks import HATCH_NAMES, MARKER_NAMES, bound_notes, hatch, mark_bounds
from geoprop.plotting.colours import NO_VALUE, Scale, choose_scale, is_availability, round_levels
from geoprop.plotting.page import Page
from geoprop.plotting.style import Style
from geoprop.plotting.titles import add_titles, slice_title
from geoprop.results.labels import printable, slices
from geoprop.results.preview import Preview
from geoprop.results.scenes import is_scene, preview_of
from geoprop.results.streaming import load
from geoprop.tables.choices import CHOSEN, only_chosen

NO_VALUE_NOTE = "Grey: no value."
MOST_PANELS = 24
MOST_NAMED_SITES = 25
PLATE = {
    "boxstyle": "round,pad=0.12",
    "facecolor": "#ffffffc0",
    "linewidth": 0,
}  # keeps text as text
HALO = [patheffects.withStroke(linewidth=2, foreground="white")]


def check_map(data: xr.DataArray, place_dims: Collection[str], style: Style) -> None:
    others = {dim: size for dim, size in data.sizes.items() if dim not in place_dims}
    if math.prod(others.values()) > MOST_PANELS:
        raise InputError(
            f"{data.name} would need {math.prod(others.values())} panels, above the limit of "
            f"{MOST_PANELS}. Use select to pick along {' or '.join(map(str, others))}."
        )
    if style.elevation_rings and not satellite_longitudes(data):
        raise InputError(
            "elevation_rings needs a result that was computed for a satellite_longitude."
        )


def satellite_longitudes(data: xr.DataArray) -> list[float]:
    if "satellite_longitude" in data.coords:
        return data["satellite_longitude"].to_numpy().ravel().tolist()
    value, _, units = Meaning.of(data).parameters.get("satellite_longitude", "").partition(" ")
    return [float(value)] if units == "degree" else []


def draw_map(figure: Figure, data: xr.DataArray, frame: Frame, style: Style) -> None:
    indexers = list(slices(data, frame.dims))
    is_picture = frame.is_grid or is_scene(data)
    if is_picture:
        preview = preview_of(data, frame, style.most_cells(len(indexers)))
        satellite = satellite_longitudes(data)
        # A distant satellite's footprint would otherwise be split between the two edges.
        focus = (
            float(satellite[0])
            if len(set(satellite)) == 1 and abs(wrap(satellite[0])) > 90
            else 0.0
        )
        data, basemap = (
            preview.data,
            Basemap.around(*preview.outline(), style.projection, focus=focus),
        )
    else:
        data = load(data)
        lon, lat = site_positions(data)
        known = np.isfinite(lon + lat)
        basemap = Basemap.around(lon[known], lat[known], style.projection, margin=0.15)
    scale = choose_scale(data, style)
    beyond = beyond_region(data, frame) if frame.is_grid else False
    notes = [NO_VALUE_NOTE] if (data.isnull().values & ~(hidden_cells(data) | beyond)).any() else []
    notes += bound_notes([data], HATCH_NAMES if is_picture else MARKER_NAMES) + scale.notes(data)
    page, panels, bar = add_panels(figure, data, basemap, style, indexers, notes)
    width = round(page.panel[0] * style.raster_dpi)
    if is_picture:
        beyond = np.broadcast_to(beyond, data.shape[-2:])
        draw_grids(panels, indexers, preview, beyond, basemap, scale, style, width)
    else:
        ground = backdrop(*basemap.pixels(width)[2:])
    for axes, indexer in zip(panels, indexers, strict=True):
        if not is_picture:
            axes.imshow(ground, extent=basemap.extent, origin="lower", interpolation="nearest")
            layer = data.isel(indexer).transpose(*frame.dims)
            values, marks = layer.to_numpy().astype(float).ravel(), marks_of(layer).values.ravel()
            painted = with_blanks(scale, values, marks, hidden=hidden_cells(layer).ravel())
            mark_sites(axes, basemap, data, painted / 255)
            # Among many sites, the chosen are drawn again on top, with their names.
            if data.name == CHOSEN and values.size > MOST_NAMED_SITES and (values == 1).any():
                mark_sites(axes, basemap, only_chosen(layer), painted[values == 1] / 255)
            x, y = basemap.project(*site_positions(data)).T
            mark_bounds(axes, x, y, marks)
        finish_panel(axes, data, indexer, basemap, style, page)
    scale.draw_bar(figure, cax=bar, orientation="horizontal")


def add_panels(
    figure: Figure,
    data: xr.DataArray,
    basemap: Basemap,
    style: Style,
    indexers: list[dict[str, int]],
    notes: list[str],
) -> tuple[Page, list[Any], Any]:
    """Size the figure and give it its titles. Return its layout, its panels and its bar's axes."""
    notes = notes + ["Dashed: elevation of the satellite."] * bool(style.elevation_rings)
    page = Page.of(basemap, len(indexers), titled=bool(indexers[0]))
    figure.set_size_inches(page.size)
    below, _ = add_titles(figure, [data], style.title, " ".join(notes))
    return page, *page.add_axes(figure, basemap, below)


def finish_panel(
    axes: Any,
    data: xr.DataArray,
    indexer: dict[str, int],
    basemap: Basemap,
    style: Style,
    page: Page,
) -> None:
    if style.sites is not None:
        mark_sites(axes, basemap, style.sites, "white")
    basemap.draw(axes, page.labelled, style.boundaries.points if style.boundaries else None)
    # A fixed height spares cartopy from searching for one among the grid's labels.
    axes.set_title(slice_title(data, indexer), fontsize=10, y=1.0)


def with_blanks(
    scale: Scale,
    values: Array,
    marks: np.ndarray,
    covered: Mask | bool = True,
    hidden: Mask | None = None,
) -> np.ndarray:
    painted = scale.rgba(values, marks, hidden)
    covered = covered if hidden is None else covered & ~hidden
    painted[np.isnan(values) & covered] = np.multiply(colors.to_rgba(NO_VALUE), 255)
    return painted


def draw_grids(
    panels: list[Any],
    indexers: list[dict[str, int]],
    preview: Preview,
    beyond: Any,
    basemap: Basemap,
    scale: Scale,
    style: Style,
    width: int,
) -> None:
    """Look up the cell under each pixel, which works for any projection and across any seam."""
    x, y, lon, lat = basemap.pixels(width)
    pixels, data = preview.locate(lon, lat), preview.data
    is_ground = ~pixels.covered | (pixels.of(xr.Variable(preview.frame.dims, beyond)) > 0)
    ground, contours = backdrop(lon, lat, is_ground), style.contours
    in_sight = data.variable.where(~hidden_cells(data)) if contours else data.variable
    if contours is True:
        contours = style.levels or round_levels(in_sight.to_numpy(), is_availability(data))
    for axes, indexer in zip(panels, indexers, strict=True):
        marks = pixels.marks(indexer)
        image = with_blanks(scale, pixels.values(indexer), marks, hidden=pixels.hidden(indexer))
        image[is_ground] = ground[is_ground]
        axes.imshow(image, extent=basemap.extent, origin="lower", interpolation="nearest")
        hatch(axes, x, y, marks)
        if contours:
            smooth = pixels.of(in_sight.isel(indexer), smooth=True)
            draw_contours(axes, x, y, smooth, contours, "{:.8g}", linestyles="solid")
        if style.elevation_rings:
            draw_rings(axes, data.isel(indexer), style, x, y, lon, lat)


def draw_rings(axes: Any, layer: xr.DataArray, style: Style, *pixels: Array) -> None:
    x, y, lon, lat = pixels
    longitude = np.array(satellite_longitudes(layer)[0])
    elevation = to_geostationary(lat, lon, np.zeros(1), longitude).elevation
    draw_contours(axes, x, y, elevation, style.elevation_rings, "{:g}°", linestyles="dashed")


def draw_contours(
    axes: Any, x: Array, y: Array, values: Array, levels: list[float], form: str, **line: Any
) -> None:
    levels = [level for level in levels if (values < level).any() and (values > level).any()]
    if levels:
        lines = axes.contour(
            x, y, values, levels, colors="#1a1a1a", linewidths=0.7, zorder=4, **line
        )
        lines.set_path_effects([patheffects.withStroke(linewidth=1.9, foreground="#ffffffb0")])
        for label in axes.clabel(lines, fmt=form.format, fontsize=7.5):
            label.set_path_effects(HALO)


def site_positions(sites: xr.Dataset | xr.DataArray) -> tuple[Array, Array]:
    frame = require_frame(sites, "sites")
    lon, lat = (
        axis.transpose(*frame.dims).to_numpy().astype(float).ravel()
        for axis in xr.broadcast(sites[frame.x], sites[frame.y])
    )
    return lon, lat


def mark_sites(axes: Any, basemap: Basemap, sites: xr.Dataset | xr.DataArray, colour: Any) -> None:
    points = basemap.project(*site_positions(sites))
    few = len(points) <= MOST_NAMED_SITES
    size, edge = (45, 0.8) if few else (max(2000 / len(points), 4), 0)
    axes.scatter(*points.T, s=size, c=colour, edgecolors="black", linewidths=edge, zorder=6)
    if few and "name" in sites.coords:
        for point, name in zip(points, np.atleast_1d(sites["name"]), strict=True):
            plate(axes, name, point, (5, 4))


def plate(axes: Any, name: object, point: Array, offset: tuple[int, int], **placing: Any) -> None:
    """Write a name on the map, on a pale plate."""
    text = printable(str(name)).replace("\t", " ")
    look = {"fontsize": 8.5, "zorder": 7, "bbox": PLATE, "annotation_clip": True}
    axes.annotate(text, point, offset, textcoords="offset points", **look, **placing)
