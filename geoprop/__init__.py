"""ITU-R Earth-space propagation Recommendations as maps.

>>> import geoprop as gp
>>> europe = gp.grid(bbox=(-12, 34, 35, 62), spacing=0.5)
>>> loss = gp.rain_attenuation(europe, frequency=20, satellite_longitude=9, exceedance=0.1)
"""

import importlib
import importlib.util
import sys
from typing import Any

from geoprop import aliases as aliases
from geoprop.errors import ClimateError as ClimateError
from geoprop.errors import GeopropError as GeopropError
from geoprop.errors import InputError as InputError
from geoprop.errors import MissingExtraError as MissingExtraError
from geoprop.errors import OutputError as OutputError
from geoprop.errors import ValidityWarning as ValidityWarning
from geoprop.version import __version__ as __version__

# Everything else loads on first use, so that `geoprop --help` need not wait for NumPy.
# Editors and type checkers read __init__.pyi instead, which `make docs` writes.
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


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"geoprop.{_HOMES[name]}"), name)
    if name == "__all__":
        return [entry for entry in __dir__() if not entry.startswith("_")]
    if name in getattr(sys.modules.get("geoprop.methods"), "FUNCTIONS", ()):  # spares the search
        return sys.modules["geoprop.methods"].FUNCTIONS[name]
    if not name.startswith("_") and not importlib.util.find_spec(f"geoprop.{name}"):
        methods = importlib.import_module("geoprop.methods")
        if name in methods.METHODS:
            return methods.FUNCTIONS[name]
    raise AttributeError(f"module 'geoprop' has no attribute {name!r}")


def __dir__() -> list[str]:
    classes = [name for name, value in globals().items() if name.endswith(("Error", "Warning"))]
    methods = importlib.import_module("geoprop.methods").METHODS
    return sorted(["__version__", *classes, *_HOMES, *methods])
