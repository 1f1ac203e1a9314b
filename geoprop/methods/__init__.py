"""One declaration for each public method. Every module below this package is imported here."""

import importlib
import pkgutil

from geoprop.methods.registry import FUNCTIONS as FUNCTIONS
from geoprop.methods.registry import METHODS as METHODS

for _module in pkgutil.walk_packages(__path__, f"{__name__}."):
    importlib.import_module(_module.name)
globals().update(FUNCTIONS)
