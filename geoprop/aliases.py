"""The modules that public functions were released in, from which they can still be imported."""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# `grid`, `sites` and `open_climate` are still where they were released.
MOVED = {
    "geoprop.engine.site_lists": "read_sites",
    "geoprop.engine.track_lists": "read_track track",
    "geoprop.files.fields": "open_field",
    "geoprop.io": "write",
    "geoprop.io.storage": "open_result",
    "geoprop.plotting": "plot",
    "geoprop.recipe": "run_recipe",
    "geoprop.site_lists": "read_sites",
    "geoprop.studies": "summarize",
}


def moved_from(module: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which gives the function that it once held."""

    def find(name: str) -> Any:
        if name not in MOVED.get(module, "").split():
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(importlib.import_module("geoprop"), name)

    return find


class FormerModules:
    """Imports those of them that no longer exist."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        known = name != "geoprop" and any(f"{old}.".startswith(f"{name}.") for old in MOVED)
        return ModuleSpec(name, self, is_package=True) if known else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = moved_from(module.__name__)


# Last, so that a module which exists comes first
sys.meta_path.append(FormerModules())
