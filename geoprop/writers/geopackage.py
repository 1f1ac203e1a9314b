"""GeoPackage, with its style inside."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from geoprop.errors import warn
from geoprop.plotting.style import COLOURING, Style
from geoprop.results.rows import checked_switch
from geoprop.writers.features import write_features
from geoprop.writers.layers import Contours, layer_of

OPTIONS = (*COLOURING, "style")


def prepare(data: xr.Dataset, style: bool = True, **colouring: Any) -> Callable[[Path], None]:
    layer = layer_of(data, Style(**colouring))
    used = set(COLOURING) if checked_switch("style", style) else set()
    if isinstance(layer, Contours):
        used = {"levels", "threshold"} | (used & {"cmap"})
    if idle := [
        name for name, value in colouring.items() if value is not None and name not in used
    ]:
        subject = "contours" if style else "a layer with no style"
        warn(f"{', '.join(idle)} has no effect on {subject}.")
    return partial(write_features, layer, style)
