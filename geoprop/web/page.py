"""One HTML page that holds all that it needs: Bokeh's own script, our scripts, and the content."""

import html
import json
from pathlib import Path
from string import Template
from typing import Any

from geoprop.errors import import_extra
from geoprop.version import __version__

HERE = Path(__file__).parent
# The browser itself then refuses any request, or on a live page any but to its own server.
POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
# By name, since the fourth argument of Bokeh's `scatter` is an angle
MARKED = {column: column for column in ("x", "y", "size", "marker")}


def require_bokeh() -> None:
    import_extra("bokeh", "web", "A page for the browser")


def blank_figure(**options: Any) -> Any:
    from bokeh.models import Range1d, WheelZoomTool
    from bokeh.plotting import figure

    wheel = WheelZoomTool(zoom_on_axis=False, maintain_focus=False)
    plot = figure(
        x_range=Range1d(start=1, end=2),
        y_range=Range1d(start=1, end=2),
        tools=["pan", wheel],
        toolbar_location=None,
        sizing_mode="stretch_both",
        lod_threshold=None,
        **options,
    )
    plot.toolbar.active_scroll = wheel
    plot.axis.minor_tick_line_color, plot.axis.major_label_text_color = None, "#4d4d4d"
    plot.axis.axis_line_color = plot.axis.major_tick_line_color = "#b5b5b5"
    return plot


def source(name: str, *columns: str) -> Any:
    from bokeh.models import ColumnDataSource

    return ColumnDataSource({column: [] for column in columns}, name=name)


def map_figure(in_degrees: bool) -> Any:
    plot = blank_figure(min_border_left=60 if in_degrees else 5)
    plot.axis.visible = in_degrees
    if in_degrees:
        plot.yaxis.bounds = plot.ygrid.bounds = (-90, 90)
        for axis in plot.axis:
            axis.ticker.update(mantissas=[1, 2, 3, 6], max_interval=60)
    plot.grid.level, plot.grid.grid_line_color = "annotation", "#80808030"
    box = ("image", "x", "y", "dw", "dh")
    plot.image_rgba(*box, source=source("cells", *box))
    for name, colour, width, alpha in (
        ("borders", "#222222", 0.6, 0.9),
        ("coasts", "#111111", 0.8, 1),
        ("route", "#555555", 1.2, 1),
    ):
        line = source(name, "x", "y")
        # The pale edge is what shows on the darkest colours.
        plot.line("x", "y", source=line, color="white", line_width=width + 1.4, alpha=0.5)
        plot.line("x", "y", source=line, color=colour, line_width=width, alpha=alpha)
    points = source("points", "x", "y", "colour", "size", "marker", "edge")
    plot.scatter(**MARKED, fill_color="colour", line_color="edge", source=points)
    sites = source("sites", "x", "y", "name", "size")
    plot.scatter("x", "y", "size", fill_color="white", line_color="black", source=sites)
    plate = {"background_fill_color": "#ffffffc0", "padding": 2, "text_font_size": "12px"}
    plot.text("x", "y", "name", x_offset=7, y_offset=-5, source=sites, **plate)
    for colour, width in (("white", 4), ("black", 1.5)):
        pin = source(f"pin {colour}", "x", "y")
        plot.scatter("x", "y", 16, fill_color=None, line_color=colour, line_width=width, source=pin)
    return plot


def chart_figure(kind: str) -> Any:
    from bokeh.models import PrintfTickFormatter

    plot = blank_figure(x_axis_type="linear" if kind == "labels" else kind, min_border_right=46)
    plot.xaxis.visible = kind != "labels"
    if kind == "log":
        plot.xaxis.formatter = PrintfTickFormatter(format="%.6g")
    curves = source("curves", "xs", "ys", "colour", "width")
    plot.multi_line("xs", "ys", color="colour", line_width="width", source=curves)
    dots = source("dots", "x", "y", "colour", "size", "marker")
    plot.scatter(**MARKED, fill_color="colour", line_color=None, source=dots)
    cursor = source("cursor", "x", "y")
    plot.scatter("x", "y", 10, fill_color=None, line_color="black", source=cursor)
    return plot


def page(
    title: str, data: dict[str, Any], script: Path, figures: dict[str, Any], live: bool
) -> str:
    from bokeh.embed import json_item
    from bokeh.resources import Resources

    data = data | {"figures": {name: json_item(plot) for name, plot in figures.items()}}
    own = [file.read_text("utf-8") for file in (HERE / "view.js", script)]
    library = Resources("inline", components=["bokeh"], log_level="error").js_raw
    return Template((HERE / "page.html").read_text("utf-8")).substitute(
        title=html.escape(title),
        version=__version__,
        policy=POLICY + "; connect-src 'self'" * live,
        style=(HERE / "page.css").read_text("utf-8"),
        # With no "<" in it, no text in the data can end its element.
        data=json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"),
        scripts="\n".join(f"<script>{text}</script>" for text in (*library, *own)),
    )
