"""KMZ for Google Earth: grids as overlays, and sites and regions as placemarks, with a legend."""

import io
import itertools
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import replace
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

from geoprop.companions import HIDDEN, companion, companion_names
from geoprop.errors import InputError
from geoprop.geometry.boundaries import LONGEST_STROKE
from geoprop.geometry.frames import Frame, eastward_order, find_frame, require_frame
from geoprop.geometry.scanlines import joined
from geoprop.meaning import Meaning
from geoprop.numerics import Array
from geoprop.plotting.colours import HIDDEN_NOTE, Scale, choose_scale
from geoprop.plotting.figures import SETTINGS
from geoprop.plotting.style import COLOURING, Style
from geoprop.plotting.titles import link_text, slice_title
from geoprop.results.districts import REGION, has_shapes
from geoprop.results.labels import main_variable, name_text, slices, value_text
from geoprop.results.rows import WORDS, with_exact_columns
from geoprop.results.scenes import is_scene, preview_of
from geoprop.writers.atomic import replacing
from geoprop.writers.layers import Layer, Points, layer_of

Pictures = dict[str, bytes]

OVERLAY_PIXELS = 2048
MOST_OVERLAYS = 100
OPTIONS = (*COLOURING, "boundaries")
OPACITY = "c0"


def prepare(data: xr.Dataset, **options: Any) -> Callable[[Path], None]:
    style, values = Style(**options), main_variable(data)
    frame = None if has_shapes(data) else require_frame(data, "The result")
    if frame is None or not (frame.is_grid or is_scene(values)):
        return partial(write_kmz, data, style, partial(placemarks, layer_of(data, style)))
    if values.size > MOST_OVERLAYS * np.prod([data.sizes[dim] for dim in frame.dims]):
        raise InputError(f"A KMZ file takes at most {MOST_OVERLAYS} maps. Use select to pick them.")
    return partial(write_kmz, data, style, partial(overlays, values, frame, style))


def element(tag: str, content: Any = None, **attributes: str) -> xml.Element:
    """`content` is text, or a mapping of child tags to their contents."""
    node = xml.Element(tag, attributes)
    if isinstance(content, dict):
        node.extend(element(*child) for child in content.items())
    elif content is not None:
        node.text = str(content)
    return node


def write_document(file: IO[bytes], values: xr.DataArray, features: Iterable[bytes]) -> None:
    is_grid = (frame := find_frame(values)) is not None and frame.is_grid
    file.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    file.write(b'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>')
    for heading in (
        element("name", name_text(values)),
        element(
            "description",
            link_text(values)
            + (". Hatching marks a bound." if Meaning.of(values).has_bounds and is_grid else "")
            + ("" if companion(values, HIDDEN) is None else f"\n{HIDDEN_NOTE}"),
        ),
    ):
        file.write(xml.tostring(heading))
    file.writelines(feature + b"\n" for feature in features)
    file.write(b"</Document></kml>\n")


def write_kmz(
    data: xr.Dataset, style: Style, draw: Callable[[Pictures], Iterable[bytes]], path: Path
) -> None:
    values, pictures = main_variable(data), Pictures()
    borders = [] if style.boundaries is None else [lines("Boundaries", style.boundaries.points)]
    features = itertools.chain(draw(pictures), borders)
    with (
        replacing(path) as unfinished,
        zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        with archive.open("doc.kml", "w") as file:  # must be the first member
            write_document(file, values, features)
        for name, content in pictures.items():
            archive.writestr(name, content)


def coordinates(points: Array) -> str:
    return " ".join(f"{lon:.10g},{lat:.10g}" for lon, lat in points.tolist())


def lines(name: str, points: Array) -> bytes:
    """Return a placemark of lines, from points with a row of NaN after each."""
    placemark = element(
        "Placemark", {"name": name, "Style": {"LineStyle": {"width": 1.5}}, "MultiGeometry": None}
    )
    for part in np.split(points, np.flatnonzero(np.isnan(points[:, 0]))):
        if len(part := part[~np.isnan(part[:, 0])]) > 1:
            placemark[-1].append(
                element("LineString", {"tessellate": 1, "coordinates": coordinates(part)})
            )
    return xml.tostring(placemark)


def geometry_text(shape: shapely.Geometry) -> str:
    if isinstance(shape, shapely.Point):
        return f"<Point><coordinates>{shape.x},{shape.y}</coordinates></Point>"
    polygons = []
    for polygon in shapely.orient_polygons(
        shapely.get_parts(shapely.segmentize(shape, LONGEST_STROKE))
    ):
        rings = (coordinates(shapely.get_coordinates(ring)) for ring in shapely.get_rings(polygon))
        tags = itertools.chain(["outerBoundaryIs"], itertools.repeat("innerBoundaryIs"))
        text = (
            f"<{t}><LinearRing><coordinates>{c}</coordinates></LinearRing></{t}>"
            for t, c in zip(tags, rings, strict=False)
        )
        polygons.append(f"<Polygon>{''.join(text)}</Polygon>")
    return f"<MultiGeometry>{''.join(polygons)}</MultiGeometry>"


def style_text(rgba: np.ndarray, is_point: bool) -> str:
    """Return the style of one colour. KML has its channels in reverse, and NaN is transparent."""
    colour = bytes(rgba[2::-1]).hex() if rgba[3] else "d4d4d4"
    if is_point:
        icon = "<scale>0.6</scale><Icon><href>dot.png</href></Icon>"
        return f"<Style><IconStyle><color>ff{colour}</color>{icon}</IconStyle></Style>"
    fill = f"<PolyStyle><color>{OPACITY if rgba[3] else '00'}{colour}</color></PolyStyle>"
    return f"<Style><LineStyle><color>ffffffff</color></LineStyle>{fill}</Style>"


def dot() -> bytes:
    """Return a white disc with a dark rim, which Google Earth tints."""
    radius, content = np.hypot(*np.indices((32, 32)) - 15.5), io.BytesIO()
    image.imsave(content, np.dstack([*[radius < 12.5] * 3, radius < 15]) * 1.0, format="png")
    return content.getvalue()


def placemarks(layer: Layer, pictures: Pictures) -> Iterable[bytes]:
    """Yield the features as text, which is much faster than a tree of elements for each."""
    scale, first, is_point = layer.scale(), next(layer.slices()), isinstance(layer, Points)
    flags = companion_names(main_variable(layer.data), HIDDEN)
    for shapes, batch in layer.batches():
        if isinstance(
            shapes[0] if len(shapes) else None, shapely.LineString | shapely.MultiLineString
        ):
            yield lines("Route", joined(map(shapely.get_coordinates, shapely.get_parts(shapes))))
            continue
        marks = batch[first.bounds].map(list(WORDS).index).to_numpy() if first.bounds else None
        hidden = (batch[flags[0]] == 1).to_numpy() if flags and flags[0] in batch else None
        colours = scale.rgba(batch[first.column].to_numpy(float), marks, hidden)
        rows = with_exact_columns(batch, layer.data)
        columns = {name: [escape(cell_text(v)) for v in rows[name].to_numpy()] for name in rows}
        openings = [f"<Data name={quoteattr(str(name))}><value>" for name in rows]
        names = columns.get("name" if is_point else REGION, [""] * len(rows))
        for shape, colour, name, *values in zip(
            shapes, colours, names, *columns.values(), strict=True
        ):
            table = "".join(f"{a}{b}</value></Data>" for a, b in zip(openings, values, strict=True))
            yield (
                f"<Placemark><name>{name}</name>{style_text(colour, is_point)}"
                f"<ExtendedData>{table}</ExtendedData>{geometry_text(shape)}</Placemark>"
            ).encode()
    pictures |= {"dot.png": dot()} if is_point else {}
    yield legend(
        replace(scale, label=", ".join(filter(None, [scale.label, first.title * (not is_point)]))),
        pictures,
    )


def cell_text(value: Any) -> str:
    """Return a value for a placemark's table. A head count keeps all its digits."""
    return f"{value:.0f}" if isinstance(value, float) and 1e7 <= value < 1e15 else value_text(value)


def overlays(
    values: xr.DataArray, frame: Frame, style: Style, pictures: Pictures
) -> Iterable[bytes]:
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
        painted = scale.rgba(pixels.values(indexer), marks, pixels.hidden(indexer))
        painted[(marks > 0) & (np.indices(marks.shape).sum(axis=0) % 8 == 0), :3] = 85
        image.imsave(content, painted, format="png")
        pictures[name] = content.getvalue()
        overlay = {
            "name": slice_title(values, indexer) or name_text(values),
            "visibility": int(not number),
        }
        overlay |= {"color": f"{OPACITY}ffffff", "Icon": {"href": name}, "LatLonBox": box}
        yield xml.tostring(element("GroundOverlay", overlay))
    yield legend(scale, pictures)


def legend(scale: Scale, pictures: Pictures) -> bytes:
    """Add the colour bar to the pictures, and return the overlay that shows it."""
    content = io.BytesIO()
    with mpl.rc_context(SETTINGS):
        figure = Figure((max(4.5, len(scale.label) / 13), 0.8), layout="constrained")
        scale.draw_bar(figure, cax=figure.add_subplot(), orientation="horizontal")
        figure.savefig(content, format="png", dpi=100)
    pictures["legend.png"] = content.getvalue()
    key = element("ScreenOverlay", {"name": "Legend", "Icon": {"href": "legend.png"}})
    corner = {"x": "0.01", "y": "0.05", "xunits": "fraction", "yunits": "fraction"}
    key.extend(element(tag, None, **corner) for tag in ("overlayXY", "screenXY"))
    return xml.tostring(key)
