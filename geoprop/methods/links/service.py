"""What one link to a constellation delivers over the year."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results
from geoprop.errors import InputError
from geoprop.geometry import orbits
from geoprop.itu import modcods
from geoprop.itu.budget import linear
from geoprop.itu.p618.non_gso import ElevationSteps
from geoprop.marks import MARKS_SUFFIX, opposite
from geoprop.meaning import AT_MOST, UNCERTAIN
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.links import moving, non_gso
from geoprop.methods.links.availability import OUTAGES
from geoprop.methods.links.budget import free_space_margin, level
from geoprop.methods.links.channel import channel_of, with_dish
from geoprop.methods.links.inversion import annual_outage, availability_results
from geoprop.methods.links.non_gso import NOT_SERVED, Bins, elevation_bins, over_all_time
from geoprop.methods.masking import check_all_round, takes_horizon
from geoprop.methods.registry import method
from geoprop.numerics import Array
from geoprop.parameters.kinds import Choice, Special, Values
from geoprop.parameters.vocabulary import QUANTITIES
from geoprop.readers.text import FilePath
from geoprop.tables.horizons import UNSEEN_RISE

WIDEST_SPREAD = 1.0  # dB of free-space loss among the altitudes, beyond which one range is too few


def unconditional(*outputs: Output) -> list[Output]:
    """Return these outputs, declared not to depend on what makes the link available."""
    return [replace(one, independent_of=("period", "required_c_ni")) for one in outputs]


def check_orbits(x: Link) -> None:
    """Refuse orbits that are given twice or not at all, and remark on unlike altitudes."""
    if x.has("tle") == x.has("altitude", "inclination", "walker"):
        raise InputError(
            "non_gso_service needs either tle, or altitude and inclination, with walker for a "
            "constellation."
        )
    if x.dry_run and x.has("tle") and (spread := x.setting("tle").altitude_spread) > WIDEST_SPREAD:
        x.remark(
            f"The altitudes in tle differ by {spread:.1f} dB rms in free-space loss, but each "
            "elevation is given one mean range, so the outage may be far too low. Give one shell "
            "of circular orbits at a time, or use passes."
        )


def lowest_threshold(x: Link) -> Array:
    """Return the C/(N+I) [dB] below which the modem carries nothing."""
    if (modes := x.setting("modes")) is None:
        raise InputError("The curve of S.2131 has no lowest mode, so give required_c_ni.")
    return modcods.useful(modes)[0][1] + x.implementation_margin


def link_outage(path: Link) -> tuple[Array, Array]:
    """Return the annual outage [%] along each path, and the marks of its availability."""
    if not path.has("required_c_ni"):
        path = path.replace(required_c_ni=lowest_threshold(path))
    path = with_dish(path)
    channel = channel_of(path)
    margin = free_space_margin(path, channel)
    outage, bound = annual_outage(path, margin, channel)
    return outage, np.where(margin < 0, 0, bound)  # it is then down in any weather, exactly


def marks_of_terrain(x: Link, bins: Bins) -> dict[str, Any]:
    """Return the marks that follow where unseen ground could hide a serving satellite."""
    if not x.has(UNSEEN_RISE):
        return {}
    known, worst = bins.share[1:], elevation_bins(x, is_cautious=True).share[1:]
    differs = (known != worst).any(axis=0)
    return {
        "time_above_mask": AT_MOST * (worst.sum(axis=0) < known.sum(axis=0) - 1e-9),
        **dict.fromkeys(("throughput", "service_availability"), AT_MOST * differs),
        # Losing the low satellites improves these, and losing the high ones worsens them.
        **dict.fromkeys(
            ("throughput_in_view", "outage_in_view", "mean_elevation"), UNCERTAIN * differs
        ),
    }


def _non_gso_service(x: Link) -> Results:
    check_orbits(x)
    if takes_horizon(x):
        check_all_round(x)
    x.cite_own_rule("mean over elevations", "weighting")
    bins = elevation_bins(x)
    # The bins above the mask that any cell uses, or just one if there is none
    used = 1 + np.flatnonzero(bins.share[1:].reshape(orbits.BINS, -1).any(axis=1))
    used = used if used.size else np.array([1])
    # They take the place of the inputs' first axis, whose length is 1.
    elevation, share, loss = (values[used, 0] for values in bins[:3])
    distance = bins.altitude
    if x.setting("constant") == "eirp":
        distance = distance * linear(np.nan_to_num(loss) / 2)
    path, steps = moving.along(x, elevation, distance), ElevationSteps(share, share > 0)

    above_mask = steps.weighted_sum(1.0)
    rate = steps.average(moving.mean_rate(path), above_mask)
    outage, bound = link_outage(path)
    in_view = availability_results(x, "up", steps.average(outage, above_mask))
    marks, weather = marks_of_terrain(x, bins), non_gso.marks_of_mean(steps, bound)
    for name, own in (("service_availability", weather), ("outage_in_view", opposite(weather))):
        marks[name] = marks.get(name, 0) | own
    return {
        "throughput": over_all_time(rate, above_mask),
        "service_availability": over_all_time(in_view["up"], above_mask),
        "throughput_in_view": rate,
        "outage_in_view": in_view["outage"],
        "time_above_mask": np.minimum(above_mask, 100),
        "mean_elevation": steps.average(elevation, above_mask),
        **{name + MARKS_SUFFIX: own for name, own in marks.items()},
    }


@method(
    _non_gso_service,
    outputs=[
        *unconditional(
            level("throughput", "Mbit s-1", "mean throughput of one link, over all time")
        ),
        non_gso.SERVICE_AVAILABILITY,
        *unconditional(
            level("throughput_in_view", "Mbit s-1", "mean throughput above the mask", NOT_SERVED)
        ),
        replace(
            OUTAGES[0],
            name="outage_in_view",
            long_name="outage, as a share of the time above the mask",
            comment=NOT_SERVED,
        ),
        *unconditional(*non_gso.IN_VIEW),
    ],
    references=["P.618 sections 2.5, 3 and 8"],
    parameters=[
        non_gso.WALKER,
        Special(
            "tle", "A file of two-line element sets or of OMM.", non_gso.read_tle, names_file=True
        ),
        Choice(
            "constant",
            "What the transmitter holds as the range changes: its EIRP, or the flux density at "
            "the receiver. For flux, `eirp` is that at a range of `altitude`, or of the mean "
            "altitude of `tle`.",
            ("eirp", "flux"),
        ),
        QUANTITIES["required_c_ni"].but(
            description="The C/(N+I) at which the link counts as available. The default is that "
            "of the lowest mode, with `implementation_margin`. It has no bearing on the throughput."
        ),
        *moving.PARAMETERS,
    ],
    weight=orbits.BINS,
    typical={"altitude": 550, "inclination": 53, "walker": "1584/72/17", "elevation_mask": 25}
    | {"frequency": 12, "eirp": 23, "symbol_rate": 200}
    | {"antenna_diameter": 0.5, "receiver_temperature": 150},
)
def non_gso_service(
    *,
    carrier: groups.Carrier,
    altitude: Values | None = None,
    inclination: Values | None = None,
    walker: str | None = None,
    tle: FilePath | None = None,
    elevation_mask: Values = 5,
    constant: str = "eirp",
    required_c_ni: Values | None = None,
    period: str = "year",
    link: groups.MovingHop,
    horizon: Values | None = None,
) -> xr.Dataset:
    """Throughput and availability of one link to the highest satellite of a constellation.

    This is one link that has the whole carrier, and not capacity that users share. Handovers take
    no time. Time with no satellite above the mask counts as none in `throughput` and
    `service_availability`, and is left out of the results that end in `_in_view`. The weighting of
    the elevations is geoprop's own. `period` has no bearing on the throughput.

    The antenna is a dish that tracks, or with `scan_exponent` a level flat panel. With `horizon`,
    which is for sites only, the highest satellite in sight serves, and `time_above_mask` is the
    time with one in sight.

    Examples
    --------
    >>> service = gp.non_gso_service(
    ...     (51.5, -0.14), altitude=550, inclination=53, walker="1584/72/17", elevation_mask=25,
    ...     frequency=12, eirp=23, symbol_rate=200, modcods="DVB-S2", required_c_ni=8,
    ...     antenna_diameter=0.5, antenna_efficiency=0.6, receiver_temperature=150,
    ...     scan_exponent=1.2,
    ... )
    >>> f"{service.throughput:.0f} Mbit/s, {service.service_availability:.1f} %"
    '561 Mbit/s, 99.9 %'

    See Also
    --------
    passes : Each contact with real satellites, and the data that it carries.
    non_gso_availability : From a margin in dB, with no link budget.
    throughput : For a fixed elevation or a geostationary satellite.
    """
