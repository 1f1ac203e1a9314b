"""ITU-R Earth-space propagation Recommendations as maps.

>>> import geoprop as gp
>>> europe = gp.grid(bbox=(-12, 34, 35, 62), spacing=0.5)
>>> loss = gp.rain_attenuation(europe, frequency=20, satellite_longitude=9, exceedance=0.1)
"""

import importlib
import importlib.util
from typing import TYPE_CHECKING, Any

from geoprop import aliases as aliases
from geoprop.errors import ClimateError as ClimateError
from geoprop.errors import GeopropError as GeopropError
from geoprop.errors import InputError as InputError
from geoprop.errors import MissingExtraError as MissingExtraError
from geoprop.errors import OutputError as OutputError
from geoprop.errors import ValidityWarning as ValidityWarning
from geoprop.version import __version__ as __version__

# Everything else loads on first use, so that `geoprop --help` need not wait for NumPy.
_HOMES = {
    "exceeded": "results.exceedances",
    "grid": "geometry.grid",
    "install_climate": "climate.install",
    "open_climate": "climate.datasets",
    "open_field": "readers.gridded",
    "open_footprint": "geometry.footprints",
    "open_result": "results.stored",
    "plot": "writers.images",
    "read_sites": "tables.sites",
    "read_track": "tables.tracks",
    "run_recipe": "recipe.running",
    "sites": "geometry.sites",
    "summarize": "results.summaries",
    "track": "tables.tracks",
    "write": "writers.formats",
}

if TYPE_CHECKING:
    from geoprop.climate.datasets import open_climate as open_climate
    from geoprop.climate.install import install_climate as install_climate
    from geoprop.geometry.footprints import open_footprint as open_footprint
    from geoprop.geometry.grid import grid as grid
    from geoprop.geometry.sites import sites as sites
    from geoprop.methods import *  # noqa: F403
    from geoprop.readers.gridded import open_field as open_field
    from geoprop.recipe.running import run_recipe as run_recipe
    from geoprop.results.exceedances import exceeded as exceeded
    from geoprop.results.stored import open_result as open_result
    from geoprop.results.summaries import summarize as summarize
    from geoprop.tables.sites import read_sites as read_sites
    from geoprop.tables.tracks import read_track as read_track
    from geoprop.tables.tracks import track as track
    from geoprop.writers.formats import write as write
    from geoprop.writers.images import plot as plot
else:

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            return getattr(importlib.import_module(f"geoprop.{_HOMES[name]}"), name)
        if name == "__all__":
            return [entry for entry in __dir__() if not entry.startswith("_")]
        if not name.startswith("_") and not importlib.util.find_spec(f"geoprop.{name}"):
            methods = importlib.import_module("geoprop.methods")
            if name in methods.METHODS:
                return getattr(methods, name)
        raise AttributeError(f"module 'geoprop' has no attribute {name!r}")

    def __dir__() -> list[str]:
        classes = [name for name, value in globals().items() if name.endswith(("Error", "Warning"))]
        methods = importlib.import_module("geoprop.methods").METHODS
        return sorted(["__version__", *classes, *_HOMES, *methods])
