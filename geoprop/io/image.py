"""Plots, as one more format of output."""

import dataclasses
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from geoprop import plotting
from geoprop.plotting.style import Style

OPTIONS = ("variable", *(field.name for field in dataclasses.fields(Style)))


def prepare(data: xr.Dataset, variable: Any = None, **options: Any) -> Callable[[Path], object]:
    style = Style(**options)
    return partial(plotting.save, plotting.prepare(data, variable, style), style)
