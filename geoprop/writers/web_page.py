"""HTML: one file to explore in a browser, which works offline."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from geoprop.errors import InputError, warn
from geoprop.geometry.frames import find_frame
from geoprop.geometry.tracks import track_dim
from geoprop.plotting.curves import curve_axis
from geoprop.plotting.style import COLOURING, Style
from geoprop.results.districts import REGION, along_regions, has_shapes
from geoprop.results.labels import main_variable, name_text
from geoprop.results.scenes import is_scene, on_a_grid
from geoprop.results.thinning import Sample
from geoprop.web import page
from geoprop.web.content import content_of, outline_content
from geoprop.writers.atomic import replacing

OPTIONS = ("title", *COLOURING, "sites", "x", "boundaries")
OF_A_MAP = ("cmap", "vmin", "vmax", "levels", "threshold", "sites", "boundaries")
MOST_BYTES = 20_000_000
MOST_VALUES = 30_000_000  # that are loaded to see how small they pack
FIXED_BYTES = 2_000_000  # about, of the scripts and the coasts


def prepare(data: xr.Dataset, **options: Any) -> Callable[[Path], None]:
    page.require_bokeh()
    data = along_regions(data) if has_shapes(data) else data
    style, first, frame = Style(**options), main_variable(data), find_frame(data)
    curve_axis(first, frame.dims if frame else (REGION,) * has_shapes(data), style.x)
    numbers = [name for name, values in data.items() if values.dtype.kind in "iufb"]
    return partial(write_page, data.drop_vars(set(data) - set(numbers)), style)


def page_bytes(sample: Sample, style: Style) -> bytes:
    content, figures = content_of(sample, style), {}
    data = {"content": content}
    if content["place"]:
        data["outlines"] = outline_content(sample.frame, style.boundaries)
        figures["map"] = page.map_figure(in_degrees=content["place"]["wraps"])
    if content["along"]:
        figures["chart"] = page.chart_figure(content["axes"][content["along"]]["kind"])
    title = style.title or name_text(main_variable(sample.data))
    return page.page(title, data, page.HERE / "file.js", figures, live=False).encode()


def remark_on_idle_options(sample: Sample, style: Style) -> None:
    idle = [name for name in OF_A_MAP if getattr(style, name) is not None]
    if idle and not sample.frame and not has_shapes(sample.data):
        warn(f"This page has no map, so it does not use {', '.join(idle)}.")
    if (along := track_dim(sample.data)) and style.x:
        warn(f"A page draws a track's curves along {along}, so it does not use x.")


def write_page(data: xr.Dataset, style: Style, path: Path) -> None:
    data = on_a_grid(data, MOST_VALUES) if is_scene(data) else data
    sample = loaded = Sample.of(data).within(MOST_VALUES).loaded()
    remark_on_idle_options(sample, style)
    while len(text := page_bytes(sample, style)) > MOST_BYTES:
        if all(sample.data.sizes[dim] == 1 for dim in sample.thinnable):
            raise InputError(f"{path.name} would pass 20 MB, however much it were thinned.")
        share = (MOST_BYTES - FIXED_BYTES) / (len(text) - FIXED_BYTES)
        sample = loaded.within(0.95 * share * sample.count())
    with replacing(path) as unfinished:
        unfinished.write_bytes(text)
