"""Limits on the size of inputs, so that a slip of the finger is refused at once."""

import os
from dataclasses import dataclass

from geoprop.errors import InputError


@dataclass(frozen=True)
class Limit:
    variable: str
    default: int
    counted: str

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable, str(self.default))
        try:
            return int(float(text))
        except (ValueError, OverflowError):
            raise InputError(f"{self.variable} is {text!r}, but must be a number.") from None

    def check(self, size: float, subject: str) -> None:
        if size > self.value:
            amount = f"{size:,.0f}" if size < 1e18 else f"{size:.3g}"
            raise InputError(
                f"{subject} has {amount} {self.counted}, above the limit of {self.value:,}. "
                f"If that is intended, raise it with the environment variable {self.variable}."
            )


VALUES = Limit("GEOPROP_MAX_VALUES", 20_000_000_000, "values")
AXIS_LENGTH = Limit("GEOPROP_MAX_AXIS_LENGTH", 10_000_000, "steps")
CHUNKS = Limit("GEOPROP_MAX_CHUNKS", 200_000, "chunks")
RECIPE_BYTES = Limit("GEOPROP_MAX_RECIPE_BYTES", 5_000_000, "bytes")
INPUT_BYTES = Limit("GEOPROP_MAX_INPUT_BYTES", 500_000_000, "bytes")
UNPACKED_BYTES = Limit("GEOPROP_MAX_UNPACKED_BYTES", 500_000_000, "more bytes than packed")
ARCHIVE_FILES = Limit("GEOPROP_MAX_ARCHIVE_FILES", 10_000, "files")
SITE_ROWS = Limit("GEOPROP_MAX_SITE_ROWS", 2_000_000, "rows")
TABLE_CELLS = Limit("GEOPROP_MAX_TABLE_CELLS", 50_000_000, "cells")
VERTICES = Limit("GEOPROP_MAX_VERTICES", 10_000_000, "vertices")
PIXELS = Limit("GEOPROP_MAX_PIXELS", 40_000_000, "pixels")
RECIPE_TABLES = Limit("GEOPROP_MAX_RECIPE_TABLES", 500, "tables")
SERIES_SITES = Limit("GEOPROP_MAX_SERIES_SITES", 1_000, "places")
NETWORK_SITES = Limit("GEOPROP_MAX_NETWORK_SITES", 500, "sites")
CANDIDATES = Limit("GEOPROP_MAX_CANDIDATES", 5_000, "candidates")
CHOSEN_SITES = Limit("GEOPROP_MAX_CHOSEN_SITES", 100, "sites to choose")
CLOUD_VALUES = Limit("GEOPROP_MAX_CLOUD_VALUES", 200_000_000, "values")
SATELLITES = Limit("GEOPROP_MAX_SATELLITES", 20_000, "satellites")
