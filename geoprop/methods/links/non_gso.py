"""The availability of a link to satellites that move across the sky."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, steady, with_comment
from geoprop.errors import InputError
from geoprop.geometry import orbits
from geoprop.geometry.earth import LineOfSight
from geoprop.itu.p618.non_gso import ElevationSteps
from geoprop.marks import opposite
from geoprop.meaning import AT_LEAST, AT_MOST
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.links.availability import FREQUENCIES, LOSS_MODEL, OUTAGES
from geoprop.methods.links.inversion import annual_outage, availability_bounds, availability_results
from geoprop.methods.masking import at_sites, is_mask, sight
from geoprop.methods.registry import method
from geoprop.numerics import Array, Mask
from geoprop.numerics.arrays import shaped_like
from geoprop.parameters.kinds import LEVEL, Choice, Interval, Quantity, Reading, Special, Values
from geoprop.parameters.vocabulary import MARGIN, PERCENT
from geoprop.readers.element_sets import read_element_sets
from geoprop.readers.text import FilePath
from geoprop.remarks import Remark
from geoprop.tables.horizons import UNSEEN_RISE
from geoprop.tables.profiles import along_levels, as_dataset, present, required

TABLE = (
    Quantity("elevation", "degree", "", Interval(0, 90)),
    Quantity("percent_of_time", "%", "", PERCENT, headings=("percent", "time_share")),
)
EPOCHS_WITHIN = 60  # days, which is more than the oldest sets of a current catalogue
NOT_SERVED = "NaN where no satellite rises above the mask."


def service_bounds(settings: Mapping[str, Any]) -> tuple[float, float]:
    """Return the best bound alone. A low value is a lack of satellites, and is exact."""
    return availability_bounds(settings)[0], -1.0


def read_elevation_table(value: Any) -> dict[str, Any]:
    dataset = as_dataset("elevation_table", value, (*TABLE, MARGIN))
    found = required("elevation_table", dataset, TABLE) | present(dataset, [MARGIN])
    reading = along_levels("table", dataset, found)
    if any(column.ndim == 1 and column.isnull().any() for column in reading.values()):
        raise InputError("elevation_table has blank values.")
    whole = float(reading["table_percent_of_time"].sum(LEVEL).max())
    if not 0 < whole <= 100.5:
        raise InputError(
            f"percent_of_time adds up to {whole:g} %, but must be above 0 and at most 100."
        )
    return reading


def read_tle(value: Any) -> Reading:
    sets, remarks = orbits.ElementSets(read_element_sets(value)), []
    if decayed := sets.count_decayed():
        remarks.append(
            f"{decayed} of the satellites come down before the {orbits.SIMULATED_DAYS} days "
            "that are simulated are over, and then count as absent."
        )
    if (spread := sets.start - min(one.epoch for one in sets.elements)) > EPOCHS_WITHIN:
        remarks.append(
            f"The epochs in tle are {spread:.0f} days apart, and all its satellites are flown "
            "from the latest. Use elements of about one date."
        )
    return Reading({"tle": sets}, [Remark(text) for text in remarks])


def read_walker(value: Any) -> dict[str, Any]:
    return {"walker": orbits.Walker.parse(value)}


WALKER = Special(
    "walker",
    "The constellation's Walker delta pattern as satellites/planes/phasing, such as '24/3/1'.",
    read_walker,
    pattern=r"\d+/\d+/\d+",
    examples=("24/3/1",),
)
IN_VIEW = [
    Output(
        "time_above_mask",
        "%",
        "share of time with a satellite above the mask",
        better="higher",
    ),
    Output(
        "mean_elevation",
        "degree",
        "mean elevation above the mask",
        NOT_SERVED,
        better="higher",
    ),
]
SERVICE_AVAILABILITY = Output(
    "service_availability",
    "%",
    "availability, with time that has no satellite as outage",
    better="higher",
    precise=True,
    bounds=service_bounds,
)


def from_table(x: Link) -> tuple[Array, Array, Array]:
    """Return elevations, their percentages of time and their margins, on a new first axis."""
    if x.has("table_margin") == x.has("margin"):
        raise InputError("Give the margin once: as margin, or as a column of elevation_table.")
    elevation, share = (np.moveaxis(v, -1, 0) for v in (x.table_elevation, x.table_percent_of_time))
    margin = np.moveaxis(x.table_margin, -1, 0) if x.has("table_margin") else x.margin
    if x.setting("range_loss"):
        margin = margin - orbits.range_loss_of_circle(x.altitude, elevation)
    return elevation, share, margin


class Bins(NamedTuple):
    """The bins of the serving satellite's elevation, on a new first axis.

    The first, at 0 degrees, holds the time between the horizontal and the mask.
    """

    elevation: Array
    share: Array  # % of all time
    range_loss: Array  # dB; the mean free-space loss beyond that at a distance of `altitude`
    altitude: Array  # km; the constellation's mean, with no axis of bins


def elevation_bins(x: Link, is_cautious: bool = False) -> Bins:
    """Return how long the highest satellite in sight spends at each elevation, and how far away.

    If it `is_cautious`, unseen ground is taken to be as high as it can be.
    """
    circle = () if x.has("tle") else (x.altitude, x.inclination)
    # A circular orbit passes over every longitude alike, so a whole row of a grid shares its sky.
    lon, site = np.zeros(1) if circle else x.lon, np.zeros(1)
    if has_horizon := x.has("horizon"):  # each site is then a case of its own
        horizon = x.horizon.sum(axis=-1) if is_mask(x) else x.horizon
        rise = x.as_given(UNSEEN_RISE) if x.has(UNSEEN_RISE) else x.horizon
        shape = np.broadcast(x.lat, lon, horizon, x.elevation_mask, *circle).shape
        shape = np.broadcast_shapes(shape, rise.shape[: horizon.ndim])
        site = shaped_like(np.arange(float(math.prod(shape))).reshape(shape), horizon)
        sites = at_sites(x, {}, shape)
    lat, lon, *settings = np.broadcast_arrays(x.lat, lon, site, x.elevation_mask, *circle)
    pattern = x.setting("walker") if x.has("walker") else orbits.Walker()
    share, loss = np.zeros((2, 1 + orbits.BINS, *lat.shape))
    cases, altitude = np.stack(settings, axis=-1), np.full(lat.shape, np.nan)
    left = np.isfinite(cases).all(axis=-1) & np.isfinite(lat)
    while left.any():
        case = cases[left][0]
        number, mask, *elements = case.tolist()
        sky = orbits.sky(
            orbits.CircularOrbits(pattern, *elements) if elements else x.setting("tle")
        )
        cells = left & (cases == case).all(axis=-1)
        left &= ~cells
        in_sight = partial(clears, sites, int(number), is_cautious) if has_horizon else None
        found = sky.distribution(lat[cells], lon[cells], mask, in_sight)
        share[:, cells], loss[:, cells] = found.transpose(1, 2, 0)
        altitude[cells] = sky.altitude
    elevation = np.moveaxis(orbits.bin_centres(x.elevation_mask[..., None]), -1, 0)
    return Bins(elevation, 100 * share, loss / share, altitude)


def clears(sites: Link, number: int, is_cautious: bool, line: LineOfSight) -> Mask:
    """Return which paths from one of a flat list of sites clear its horizon."""
    path = sight(sites, line.elevation, line.azimuth, np.array([number]))
    return path.clearance >= is_cautious * path.uncertainty


def from_orbits(x: Link) -> tuple[Array, Array, Array]:
    """Return what `from_table` does. An entry at 0 degrees holds the time below the mask."""
    bins = elevation_bins(x)
    margin = x.margin - bins.range_loss if x.setting("range_loss") else x.margin
    return bins.elevation, bins.share, margin


def marks_of_mean(steps: ElevationSteps, bound: Array) -> Any:
    """Return the marks of a mean of availabilities, which is a bound if any of them is."""
    at_least, at_most = (steps.weighted_sum(1.0 * (bound == side)) for side in (AT_LEAST, AT_MOST))
    return AT_LEAST * (at_least > 0) + AT_MOST * (at_most > 0)


def over_all_time(in_service: Array, above_mask: Array) -> Array:
    """Return a mean over the time `above_mask` [%] as one over all time, with 0 for the rest."""
    return np.where(above_mask > 0, in_service * np.minimum(above_mask / 100, 1), 0.0)


def _non_gso_availability(x: Link) -> Results:
    ways = [x.has("table_elevation"), x.has("tle"), x.has("inclination", "walker")]
    if sum(ways) != 1 or (x.has("tle") and x.has("altitude")):
        raise InputError(
            "non_gso_availability needs one of: elevation_table; tle; "
            "or altitude and inclination, with walker for a constellation."
        )
    elevation, share, margin = from_table(x) if x.has("table_elevation") else from_orbits(x)
    served = (elevation >= x.elevation_mask) & (share > 0)
    path = x.replace(elevation=elevation)
    path = path.derived(
        {name: v for name, v in path.given.items() if not name.startswith("table_")}
    )
    outage = bound = np.where(served, margin, np.nan)
    if served.any() or x.dry_run:
        outage, bound = annual_outage(path, outage)
    # Where the range has used up the whole margin, the link is down in any weather.
    outage, bound = np.where(margin < 0, 100.0, outage), np.where(margin < 0, 0, bound)

    steps = ElevationSteps(share, served)
    whole = above_mask = steps.weighted_sum(1.0)
    if x.setting("weighting") == "visible":  # a table's percentages are of that time already
        whole = np.where(whole > 0, 100 if x.has("table_elevation") else share.sum(axis=0), 0)
    else:
        x.cite_own_rule("mean over elevations", "weighting")
    in_service = availability_results(x, "up", steps.average(outage, above_mask))["up"]
    at_least, at_most = (steps.weighted_sum(1.0 * (bound == side)) for side in (AT_LEAST, AT_MOST))
    marks = marks_of_mean(steps, bound)
    return {
        **dict.fromkeys(("non_gso_availability_bound", "service_availability_bound"), marks),
        **dict.fromkeys(("outage_bound", "outage_minutes_bound"), opposite(marks)),
        **availability_results(x, "non_gso_availability", steps.average(outage, whole)),
        "time_above_mask": above_mask,
        "mean_elevation": steps.average(elevation, above_mask),
        "time_at_least": 100 * at_least / whole,
        "time_at_most": 100 * at_most / whole,
        "service_availability": over_all_time(in_service, above_mask),
    }


@method(
    _non_gso_availability,
    outputs=[
        Output(
            "non_gso_availability",
            "%",
            "availability",
            NOT_SERVED,
            better="higher",
            precise=True,
            bounds=availability_bounds,
        ),
        *with_comment(NOT_SERVED, *OUTAGES),
        *steady(
            *IN_VIEW,
            Output(
                "time_at_least",
                "%",
                "share of time at elevations whose outage is under 0.001 % and counted as that",
                NOT_SERVED,
            ),
            Output(
                "time_at_most",
                "%",
                "share of time at elevations whose outage is beyond the method's stated range",
                NOT_SERVED,
            ),
        ),
        SERVICE_AVAILABILITY,
    ],
    references=["P.618 section 8"],
    ranges=FREQUENCIES,
    parameters=[
        LOSS_MODEL,
        Special(
            "elevation_table",
            "The time spent at each elevation, as a table, Dataset or file with the columns "
            "elevation, percent_of_time and optionally margin.",
            read_elevation_table,
            names_file=True,
        ),
        WALKER,
        Special("tle", "A file of two-line element sets.", read_tle, names_file=True),
        Choice(
            "range_loss",
            "Whether the margin shrinks as the satellite gets further away. If so, `margin` is for "
            "a distance of `altitude`, or of the mean altitude of the TLEs.",
            (False, True),
        ),
    ],
    weight=orbits.BINS,
    typical=dict.fromkeys(("altitude", "inclination", "margin", "antenna_diameter"), ...),
)
def non_gso_availability(
    *,
    frequency: Values,
    margin: Values | None = None,
    elevation_table: Any = None,
    altitude: Values | None = None,
    inclination: Values | None = None,
    walker: str | None = None,
    tle: FilePath | None = None,
    elevation_mask: Values = 5,
    range_loss: bool = False,
    weighting: str = "above_mask",
    model: str = "total",
    antenna_diameter: Values | None = None,
    antenna_efficiency: Values = 0.5,
    period: str = "year",
    polarization_tilt: Values = 45,
    climate: groups.OwnClimate,
) -> xr.Dataset:
    """Availability averaged over the elevations at which a link is served.

    The elevations come from a table, or from orbits, where the highest satellite serves. Time with
    no satellite above the mask counts as outage in `service_availability` alone, which is what a
    user of the link sees. `outage_minutes` is for a year with a satellite always up. Where the
    outage at any elevation is only a bound, so are the availabilities and outages.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = gp.non_gso_availability(
    ...     london, frequency=20, margin=6, antenna_diameter=0.6, altitude=1200, inclination=55,
    ...     walker="48/6/1", elevation_mask=10,
    ... )
    >>> link["non_gso_availability"].values.round(2)
    array([99.83])
    >>> link["time_above_mask"].values.round(0)
    array([100.])

    See Also
    --------
    availability : For a fixed elevation or a geostationary satellite.
    """
