"""KMZ for Google Earth: grids as overlays with a legend, sites as placemarks."""

import io
import zipfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree as xml
from xml.sax.saxutils import escape, quoteattr

import matplotlib as mpl
import numpy as np
import shapely
import xarray as xr
from matplotlib import image
from matplotlib.figure import Figure

from geoprop.errors import InputError
from geoprop.geometry.frames import Frame, eastward_order, require_frame, wrap
from geoprop.geometry.tracks import route_line, track_dim
from geoprop.meaning import Meaning
from geoprop.plotting.colours import Scale, choose_scale
from geoprop.plotting.figures import SETTINGS
from geoprop.plotting.style import Style
from geoprop.plotting.titles import link_text, slice_title
from geoprop.results.labels import main_variable, name_text, slices, value_text
from geoprop.results.rows import row_batches, with_exact_columns
from geoprop.results.scenes import is_scene, preview_of
from geoprop.writers.atomic import replacing

OVERLAY_PIXELS = 2048
MOST_OVERLAYS = 100


def prepare(
    data: xr.Dataset,
    cmap: Any = None,
    scale: Any = None,
    vmin: Any = None,
    vmax: Any = None,
    levels: Any = None,
    threshold: Any = None,
) -> Callable[[Path], None]:
    frame, values = require_frame(data, "The result"), main_variable(data)
    style = Style(None, cmap, scale, vmin, vmax, levels, threshold)
    is_picture = frame.is_grid or is_scene(values)
    if is_picture and values.size > MOST_OVERLAYS * np.prod([data.sizes[d] for d in frame.dims]):
        raise InputError(f"A KMZ file takes at most {MOST_OVERLAYS} maps. Use select to pick them.")
    return partial(write_kmz, data, frame, style)


def element(tag: str, content: Any = None, **attributes: str) -> xml.Element:
    """`content` is text, or a mapping of child tags to their contents."""
    node = xml.Element(tag, attributes)
    if isinstance(content, dict):
        node.extend(element(*child) for child in content.items())
    elif content is not None:
        node.text = str(content)
    return node


def write_document(file: IO[bytes], values: xr.DataArray, features: Iterable[bytes]) -> None:
    file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    file.write(b'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>')
    for heading in (
        element("name", name_text(values)),
        element(
            "description",
            link_text(values)
            + (". Hatching marks a bound." if Meaning.of(values).has_bounds else ""),
        ),
    ):
        file.write(xml.tostring(heading))
    file.writelines(feature + b"\n" for feature in features)
    file.write(b"</Document></kml>\n")


def write_kmz(data: xr.Dataset, frame: Frame, style: Style, path: Path) -> None:
    values = main_variable(data)
    pictures: dict[str, bytes] = {}
    features = (
        map(xml.tostring, overlays(values, frame, style, pictures))
        if frame.is_grid or is_scene(values)
        else placemarks(data, frame)
    )
    with (
        replacing(path) as unfinished,
        zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        with archive.open("doc.kml", "w") as file:  # must be the first member
            write_document(file, values, features)
        for name, content in pictures.items():
            archive.writestr(name, content)


def placemarks(data: xr.Dataset, frame: Frame) -> Iterable[bytes]:
    """Written as text, which is much faster than a tree of elements for each."""
    for batch in row_batches(data):
        rows = with_exact_columns(batch.dropna(subset=[frame.y, frame.x]), data)
        columns = {name: [escape(value_text(v)) for v in rows[name].to_numpy()] for name in rows}
        openings = [f"<Data name={quoteattr(str(name))}><value>" for name in rows]
        places = zip(wrap(rows[frame.x].to_numpy()), rows[frame.y], strict=True)
        names = columns.get("name", [""] * len(rows))
        for (lon, lat), name, *values in zip(places, names, *columns.values(), strict=True):
            table = "".join(f"{a}{b}</value></Data>" for a, b in zip(openings, values, strict=True))
            yield (
                f"<Placemark><name>{name}</name><ExtendedData>{table}</ExtendedData>"
                f"<Point><coordinates>{lon},{lat}</coordinates></Point></Placemark>"
            ).encode()
    if track_dim(data):
        route, parts = element("Placemark", {"name": "Route"}), element("MultiGeometry")
        for line in shapely.get_parts(route_line(data)):
            text = " ".join(f"{lon:.5f},{lat:.5f}" for lon, lat in line.coords)
            parts.append(element("LineString", {"tessellate": 1, "coordinates": text}))
        route.append(parts)
        yield xml.tostring(route)


def overlays(
    values: xr.DataArray, frame: Frame, style: Style, pictures: dict[str, bytes]
) -> Iterable[xml.Element]:
    indexers = list(slices(values, frame.dims))
    preview = preview_of(values, frame, int(OVERLAY_PIXELS / max(len(indexers) / 8, 1) ** 0.5))
    scale = choose_scale(preview.data, style)
    lon, lat = preview.outline()
    west, east = preview.x_edges[[0, -1]] if frame.crs is None else eastward_order(lon)[1][[0, -1]]
    # Several pixels to a cell, since Google Earth blurs from one pixel to the next
    rows, columns = (size * max(OVERLAY_PIXELS // 2 // size, 1) for size in preview.data.shape[-2:])
    across, down = ((np.arange(count) + 0.5) / count for count in (columns, rows))
    pixels = preview.locate(
        *np.meshgrid(west + (east - west) * across, lat.max() - np.ptp(lat) * down)
    )
    box = {"north": lat.max(), "south": lat.min(), "east": east, "west": west}
    for number, indexer in enumerate(indexers):
        name, content = f"overlay-{number}.png", io.BytesIO()
        marks = pixels.marks(indexer)
        painted = scale.rgba(pixels.values(indexer), marks)
        painted[(marks > 0) & (np.indices(marks.shape).sum(axis=0) % 8 == 0), :3] = 85
        image.imsave(content, painted, format="png")
        pictures[name] = content.getvalue()
        overlay = {
            "name": slice_title(values, indexer) or name_text(values),
            "visibility": int(not number),
        }
        yield element(
            "GroundOverlay",
            overlay | {"color": "c0ffffff", "Icon": {"href": name}, "LatLonBox": box},
        )
    pictures["legend.png"] = legend(scale)
    key = element("ScreenOverlay", {"name": "Legend", "Icon": {"href": "legend.png"}})
    corner = {"x": "0.01", "y": "0.05", "xunits": "fraction", "yunits": "fraction"}
    key.extend(element(tag, None, **corner) for tag in ("overlayXY", "screenXY"))
    yield key


def legend(scale: Scale) -> bytes:
    content = io.BytesIO()
    with mpl.rc_context(SETTINGS):
        figure = Figure((4.5, 0.8), layout="constrained")
        scale.draw_bar(figure, cax=figure.add_subplot(), orientation="horizontal")
        figure.savefig(content, format="png", dpi=100)
    return content.getvalue()
