"""What a vector file holds."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyproj

from geoprop import limits


class Features(NamedTuple):
    geometries: np.ndarray
    properties: dict[str, np.ndarray]
    crs: pyproj.CRS

    @classmethod
    def of(cls, records: Sequence[tuple[Any, Mapping[str, Any]]], crs: pyproj.CRS) -> "Features":
        """From each feature's geometry and properties."""
        names = dict.fromkeys(name for _, properties in records for name in properties)
        limits.TABLE_CELLS.check(len(names) * len(records), "The table of the features' properties")
        columns = {
            name: np.fromiter((own.get(name) for _, own in records), object) for name in names
        }
        return cls(np.fromiter((geometry for geometry, _ in records), object), columns, crs)
