"""Where a map's panels and its colour bar go. A layout engine would take a third of the time."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from geoprop.plotting.basemap import Basemap

# All in inches
WIDEST, NARROWEST, MARGIN, GAP = 10.0, 7.0, 0.25, 0.14
TITLE, LATITUDES, LONGITUDES = 0.26, 0.5, 0.2
BAR, BELOW_BAR = 0.19, 0.52
MOST_LABELLED_PANELS = 4


@dataclass(frozen=True)
class Page:
    count: int
    columns: int
    panel: tuple[float, float]  # width and height
    labelled: bool  # with latitudes and longitudes
    titled: bool

    @classmethod
    def of(cls, basemap: Basemap, count: int, titled: bool) -> "Page":
        """In the number of columns that makes the figure most like a page."""
        aspect = float(np.clip(basemap.aspect, 0.15, 2.5))
        labelled = count <= MOST_LABELLED_PANELS and not basemap.is_global

        def misfit(columns: int) -> float:
            rows = math.ceil(count / columns)
            return abs(math.log(rows * aspect / columns / 0.65)) + 0.3 * (rows * columns - count)

        columns = min(range(1, count + 1), key=misfit)
        room = (WIDEST - 2 * MARGIN + GAP) / columns - GAP - LATITUDES * labelled
        width = min(room, (7.5 / math.ceil(count / columns) if count > 1 else 6.2) / aspect)
        return cls(count, columns, (width, width * aspect), labelled, titled)

    @property
    def pitch(self) -> tuple[float, float]:
        return (
            self.panel[0] + GAP + LATITUDES * self.labelled,
            self.panel[1] + GAP + LONGITUDES * self.labelled + TITLE * self.titled,
        )

    @property
    def size(self) -> tuple[float, float]:
        across, down = self.pitch
        width = max(across * self.columns - GAP + 2 * MARGIN, NARROWEST)
        return width, down * math.ceil(self.count / self.columns) + GAP / 2 + BAR + BELOW_BAR

    def add_axes(self, figure: Figure, basemap: Basemap, below: float) -> tuple[list[Any], Any]:
        """The panels and the bar, above the lowest `below` inches of the figure."""
        (width, height), (across, down) = self.size, self.pitch
        inches = np.tile(figure.get_size_inches(), 2)
        left = (width - across * self.columns + GAP) / 2 + LATITUDES * self.labelled
        lowest = below + height - GAP / 2 - TITLE * self.titled - self.panel[1]
        panels = []
        for row, column in (divmod(number, self.columns) for number in range(self.count)):
            box = (left + column * across, lowest - row * down, *self.panel)
            panels.append(figure.add_axes(box / inches, projection=basemap.projection))
        length = max(0.7 * (across * self.columns - GAP), 0.6 * width)
        bar = ((width - length) / 2, below + BELOW_BAR, length, BAR)
        return panels, figure.add_axes(bar / inches)
