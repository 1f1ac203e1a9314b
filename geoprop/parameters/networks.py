"""The parameters of networks of sites."""

from typing import Any

import xarray as xr

from geoprop.errors import InputError
from geoprop.meaning import Meaning
from geoprop.parameters.kinds import Interval, Parameter, Quantity, Reading, Special


class AnnualOutage(Quantity):
    """An outage, which refuses an earlier result that has its units but not its meaning."""

    def read(self, value: Any) -> Reading:
        if isinstance(value := self.opened(value), xr.DataArray):
            meaning = Meaning.of(value)
            if meaning.higher_is_better:
                raise InputError(f"{self.name} is an availability. Give its result's outage.")
            if meaning.parameters.get("period") == "worst_month":
                raise InputError(
                    f"{self.name} is of the worst month, but the probability of rain that it is "
                    'compared with is of the year. Compute it with period="year".'
                )
        return super().read(value)


class Record(Quantity):
    """A series in time, whose gaps the method leaves out by itself."""

    def read(self, value: Any) -> Reading:
        reading = super().read(value)
        reading.handles_gaps = True
        return reading


def read_required(value: Any) -> dict[str, Any]:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f"required is {repr(value)[:80]}, but must be the names of sites.")
    return {"required": tuple(names)}


NETWORKS: tuple[Parameter, ...] = (
    Quantity(
        "spares",
        "1",
        "Number of sites that may be out at once. The network is out when more are.",
        Interval(0, 10_000, whole=True),
        exact_only=True,
        is_chosen=True,
    ),
    Quantity(
        "count",
        "1",
        "Number of sites to choose, with the spares and the required ones among them.",
        Interval(1, 10_000, whole=True),
        exact_only=True,
        is_chosen=True,
    ),
    AnnualOutage(
        "outage",
        "%",
        "Percentage of the year that each site's own link is out, as from `link_availability`. It "
        "replaces the path and `margin`.",
        Interval(0, 100),
        exact_only=True,
    ),
    Record(
        "cloud_cover",
        "1",
        "Fraction of the sky that is covered, as a dated series such as ERA5's hourly `tcc`. It "
        "replaces the path and `margin`, for optical stations.",
        Interval(0, 1),
        ("%",),
        slack=1e-3,
        exact_only=True,
    ),
    Special(
        "required",
        "Names of the sites that must be chosen. A column `required`, of yes and no or of 1 and "
        "0, marks such sites too.",
        read_required,
        describe=lambda names: names if isinstance(names, str) else " and ".join(names),
    ),
)
