"""Maps of a summary, with each region in the colour of its value."""

from itertools import compress
from typing import Any

import numpy as np
import shapely
import xarray as xr
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path

from geoprop.geometry.boundaries import LONGEST_STROKE, borders_of
from geoprop.geometry.frames import wrap
from geoprop.marks import marks_of
from geoprop.plotting.backdrop import backdrop
from geoprop.plotting.basemap import Basemap
from geoprop.plotting.bound_marks import HATCH_NAMES, HATCHES, INKS, bound_notes
from geoprop.plotting.colours import choose_scale
from geoprop.plotting.maps import (
    MOST_NAMED_SITES,
    NO_VALUE_NOTE,
    add_panels,
    draw_rings,
    finish_panel,
    plate,
    with_blanks,
)
from geoprop.plotting.style import Style
from geoprop.results.districts import REGION, along_regions, shapes_of
from geoprop.results.labels import slices


def path_of(area: shapely.MultiPolygon, basemap: Basemap) -> Path:
    """Return an area on a map, cut where the map is."""
    seam = basemap.projection.proj4_params.get("lon_0", 0) + 180
    west, _, east, _ = area.bounds
    if west < (seam := wrap(seam)) < east:
        area = area - shapely.box(seam - 1e-6, -91, seam + 1e-6, 91)
    # Holes must run the other way round to be left out.
    polygons = shapely.orient_polygons(shapely.get_parts(shapely.segmentize(area, LONGEST_STROKE)))
    rings = (shapely.get_coordinates(ring) for ring in shapely.get_rings(polygons))
    projected = (
        basemap.project(lon.clip(-180 + 1e-7, 180 - 1e-7), lat)
        for lon, lat in map(np.transpose, rings)
    )
    return Path.make_compound_path(
        *(Path(one, closed=True) for one in projected if np.isfinite(one).all())
    )


def draw_choropleth(figure: Figure, data: xr.DataArray, style: Style) -> None:
    data = along_regions(data).compute()
    areas, indexers = shapes_of(data), list(slices(data, [REGION]))
    corners = shapely.get_coordinates(shapely.segmentize(areas, 5))
    basemap = Basemap.around(corners[:, 0], corners[:, 1], style.projection, margin=0.03)
    scale = choose_scale(data, style)
    notes = [NO_VALUE_NOTE] * bool(data.isnull().any())
    notes += bound_notes([data], HATCH_NAMES) + scale.notes(data)
    page, panels, bar = add_panels(figure, data, basemap, style, indexers, notes)
    x, y, lon, lat = basemap.pixels(round(page.panel[0] * style.raster_dpi))
    ground = backdrop(lon, lat)
    order = np.argsort(-shapely.area(areas), kind="stable")  # so that none hides a smaller one
    paths = [path_of(area, basemap) for area in areas[order]]
    edges = basemap.line(borders_of(areas))
    width = float(np.clip(6 / np.sqrt(len(areas) * len(panels)), 0.1, 0.7))
    for axes, indexer in zip(panels, indexers, strict=True):
        axes.imshow(ground, extent=basemap.extent, origin="lower", interpolation="nearest")
        layer = data.isel(indexer)
        marks = marks_of(layer).to_numpy()[order]
        fills = with_blanks(scale, layer.to_numpy().astype(float)[order], marks) / 255
        filled: dict[str, Any] = {"transform": axes.transData, "zorder": 3.2}
        axes.add_collection(PathCollection(paths, facecolors=fills, linewidths=0, **filled))
        for kind in set(HATCHES) & set(marks):
            hatching: dict[str, Any] = {
                "hatch": HATCHES[kind],
                "edgecolors": INKS[kind],
                "hatch_linewidth": 0.4,
            }
            axes.add_collection(
                PathCollection(
                    list(compress(paths, marks == kind)),
                    facecolors="none",
                    linewidths=0,
                    **hatching,
                    **filled,
                )
            )
        for colour, weight in (("#ffffffb0", 2.2), ("#333333", 0.7)):
            axes.add_collection(
                LineCollection([edges], colors=colour, linewidths=weight * width, **filled)
            )
        if len(areas) * len(panels) <= MOST_NAMED_SITES and len(areas) > 1:
            for name, area in zip(data[REGION].values, areas, strict=True):
                middle = max(area.geoms, key=shapely.area).representative_point()
                point = basemap.project(*shapely.get_coordinates(middle).T)[0]
                plate(axes, name, point, (0, 0), ha="center", va="center")
        if style.elevation_rings:
            draw_rings(axes, layer, style, x, y, lon, lat)
        finish_panel(axes, data, indexer, basemap, style, page)
    scale.draw_bar(figure, cax=bar, orientation="horizontal")
