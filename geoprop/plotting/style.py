"""The options of a plot, checked before anything is computed."""

from dataclasses import dataclass
from typing import Any

import cartopy.crs as ccrs
import matplotlib as mpl
import xarray as xr

from geoprop.errors import InputError, suggestion
from geoprop.geometry.boundaries import read_boundaries
from geoprop.geometry.frames import require_frame
from geoprop.results.labels import number, rising_numbers
from geoprop.tables.choices import CHOSEN, only_chosen

PROJECTIONS = ("equal_earth", "robinson", "plate_carree", "azimuthal")
COLOURING = ("cmap", "scale", "vmin", "vmax", "levels", "threshold")
USUAL_RINGS = [5, 10, 20, 30, 40, 50, 60, 70, 80]


@dataclass
class Style:
    title: str | None = None
    cmap: str | None = None
    scale: str | None = None
    vmin: float | None = None
    vmax: float | None = None
    levels: Any = None
    threshold: float | None = None
    contours: Any = False
    elevation_rings: Any = False
    sites: Any = None
    projection: Any = None
    x: str | None = None
    dpi: float = 150
    kind: str | None = None
    boundaries: Any = None

    def __post_init__(self) -> None:
        for name in ("vmin", "vmax", "threshold", "dpi"):
            if getattr(self, name) is not None:
                setattr(self, name, number(name, getattr(self, name)))
        if not 20 <= self.dpi <= 1200:
            raise InputError(f"dpi is {self.dpi:g}, but must be from 20 to 1200.")
        if self.vmin is not None and self.vmax is not None and self.vmin >= self.vmax:
            raise InputError("vmin must be below vmax.")
        if self.scale == "log" and any(v is not None and v <= 0 for v in (self.vmin, self.vmax)):
            raise InputError("On a log scale, vmin and vmax must be above 0.")
        if self.title is not None and not isinstance(self.title, str):
            raise InputError(f"title is {self.title!r}, but must be text.")
        check_name("cmap", self.cmap, list(mpl.colormaps))
        check_name("kind", self.kind, ["curve", "map"])
        check_name("scale", self.scale, ["linear", "log"])
        if not isinstance(self.projection, ccrs.Projection):
            check_name("projection", self.projection, list(PROJECTIONS))
        if self.boundaries is not None:
            self.boundaries = read_boundaries(self.boundaries)
        if self.levels is not None:
            self.levels = rising_numbers("levels", self.levels)
        if not isinstance(self.contours, bool):
            self.contours = rising_numbers("contours", self.contours)
        if self.elevation_rings is not False:
            rings = USUAL_RINGS if self.elevation_rings is True else self.elevation_rings
            self.elevation_rings = rising_numbers("elevation_rings", rings)
        if self.sites is not None and (
            not isinstance(self.sites, xr.Dataset | xr.DataArray)
            or require_frame(self.sites, "sites").is_grid
        ):
            raise InputError("sites must come from gp.sites or gp.read_sites.")
        names = getattr(self.sites, "data_vars", [getattr(self.sites, "name", None)])
        if self.sites is not None and CHOSEN in names:
            self.sites = only_chosen(self.sites)

    @property
    def raster_dpi(self) -> float:
        """Lines and text gain from a finer picture, but the cells of a map do not."""
        return min(self.dpi, 300)

    def most_cells(self, panels: int) -> int:
        """Return how many cells along each axis the map in one of so many panels can show."""
        return round(15 * self.raster_dpi / panels**0.5)


def check_name(option: str, value: Any, known: list[str]) -> None:
    if value is not None and value not in known:
        raise InputError(f"There is no {option} {value!r}. {suggestion(value, known)}")
