"""GeoJSON, which holds features and no style."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from geoprop.errors import InputError
from geoprop.plotting.style import Style
from geoprop.writers.features import write_features
from geoprop.writers.layers import Contours, layer_of


def prepare(data: xr.Dataset, levels: Any = None) -> Callable[[Path], None]:
    layer = layer_of(data, Style(levels=levels))
    if levels is not None and not isinstance(layer, Contours):
        raise InputError("levels are for the contours of a grid, but these are sites or regions.")
    return partial(write_features, layer, False)
