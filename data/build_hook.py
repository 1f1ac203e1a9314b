"""Hatchling hook: put the climate files, the recipes and their sample inputs in the package."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ClimateHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        runpy.run_path(str(root / "data" / "build_climate.py"))["build"]()
        if version != "editable":  # an editable install reads these from the checkout
            for folder in ("recipes", "data/samples"):
                build_data["force_include"][str(root / folder)] = f"geoprop/bundled/{folder}"
