"""The contacts of stations with real satellites, and the data that each carries."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import dask
import numpy as np
import xarray as xr

from geoprop import limits
from geoprop.engine.call import Call
from geoprop.engine.declaration import Results, Scope, check, flag
from geoprop.engine.dry_run import one_cell, run_dry
from geoprop.engine.evaluate import narrowed
from geoprop.engine.layout import Layout, aligned
from geoprop.engine.site_columns import KEPT
from geoprop.engine.task import apply
from geoprop.errors import InputError
from geoprop.geometry.contacts import DAY, STEP, Contacts, Pieces, Search
from geoprop.geometry.earth import LineOfSight
from geoprop.geometry.passes import J2000
from geoprop.geometry.tracks import track_dim
from geoprop.marks import MARKS_SUFFIX
from geoprop.meaning import AT_LEAST, AT_MOST
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.links import moving
from geoprop.methods.links.budget import level
from geoprop.methods.masking import at_sites, check_all_round, sight, takes_horizon
from geoprop.methods.paths import pointing
from geoprop.methods.registry import method, spelled_out
from geoprop.numerics import Array, Index, Mask
from geoprop.parameters.kinds import LEVEL, Interval, Reading, Special, Values
from geoprop.parameters.vocabulary import QUANTITIES
from geoprop.readers.text import FilePath
from geoprop.remarks import Remark
from geoprop.results.labels import value_text
from geoprop.results.schedules import CONTACT, NO_CONTACT, TIMES, schedule_attrs
from geoprop.tables.horizons import UNSEEN_RISE
from geoprop.times import as_times, range_parts

MEASURES, VOLUMES = ("duration", "highest_elevation"), ("volume", "network_volume")
OF_THE_LINK = tuple(  # the keywords that have no bearing on when there is contact
    one.name
    for group in (groups.Carrier, groups.MovingHop)
    for one in spelled_out("", group, None)
    if one.name not in groups.Terminal.__optional_keys__ | groups.Station.__optional_keys__
)
PIECES_AT_ONCE = 2**20
MS = np.timedelta64(1, "ms")
WITHIN = "It is for the part of the contact that lies within the period."


def read_period(value: Any) -> Reading:
    """Return the start and the end of a range of time, or of a list of times."""
    if isinstance(value, Mapping) and "end" in value:  # the end need not fall on a step
        times, has_steps = np.array(range_parts(value)[:2]), "step" in value
    else:
        times = as_times(value).to_numpy().ravel()
        has_steps = times.size > 2 and not isinstance(value, Mapping)
    if times.dtype.kind != "M":
        raise InputError("time must be in the ordinary calendar to place a satellite.")
    start, end = times[[0, -1]].astype("M8[ms]")
    if not (start < end and (times[:-1] <= times[1:]).all()):
        raise InputError(
            "time must be a period that ends after it starts, such as "
            '{"start": "2026-07-01", "end": "2026-07-02"}, or START..END on the command line.'
        )
    limits.AXIS_LENGTH.check((end - start) / MS / STEP, "time")
    unused = Remark("Only the start and the end of time are used, and not the steps between them.")
    return Reading({"interval": (start, end)}, [unused] * has_steps)


def period_text(value: Any) -> str:
    try:
        return " to ".join(map(value_text, read_period(value).values["interval"]))
    except InputError:  # an array, which a recipe cannot hold
        return "varies"


def days_of(x: Link) -> Array:
    """Return the start and the end of the period, in days since J2000."""
    return (np.array(x.setting("interval")) - J2000) / MS / DAY


def too_low_for_a_link(x: Link) -> None:
    if found := x.example(x.elevation_mask < moving.LOWEST_ELEVATION, x.elevation_mask):
        raise InputError(
            f"elevation_mask is {found[0]:g} degree, but a link is defined only from "
            f"{moving.LOWEST_ELEVATION} degrees up. Raise it, or leave the link out."
        )


def station(x: Link) -> Results:
    """Return all that bears on when a station has contact. NaN stands for a gap in any of it."""
    found = {"lat": x.lat, "lon": x.lon, "height": x.terminal_height, "mask": x.elevation_mask}
    if takes_horizon(x):
        check_all_round(x)
        for name in filter(x.has, ("horizon", UNSEEN_RISE)):
            x.note(name)
    return found


@Scope([], checks=[check(too_low_for_a_link)])
def rate(x: Link) -> Results:
    return {"rate": moving.mean_rate(moving.along(x, x.elevation, x.range))}


def _passes(x: Link) -> Results:
    """Return blanks that name the results, having read and checked all that `schedule` will."""
    x.cite("geoprop's own search for contacts")
    ends = x.replace(instant=days_of(x))
    for text in (pointing.far_from_the_epoch(ends), pointing.out_of_orbit(ends, "None is listed")):
        if text:
            x.remark(text)
    blank, names = station(x)["mask"], [*MEASURES]
    if x.has("eirp", "symbol_rate") or "modcods" not in x.context.defaulted:
        rate(x.replace(elevation=blank, range=np.full(1, 1000.0)))
        names += VOLUMES
    return dict.fromkeys([*names, *(name + MARKS_SUFFIX for name in names), "cut"], blank)


def stations_in(call: Call, layout: Layout) -> Link:
    """Return the stations as a flat list, with their heights, masks and horizons."""
    assert call.places
    dims, shape = layout.place_dims, tuple(call.places.sizes.values())
    if len(dims) > 1 or track_dim(call.places.source):
        raise InputError(
            "passes needs stations that stand still, as from gp.sites, and no grid or track. For "
            "those, use non_gso_service or look_angles."
        )
    inputs = narrowed(layout, run_dry(call, station, one_cell(call))[0].names).variables
    given = {}
    for name, values in inputs.items():
        if others := [dim for dim in values.dims if dim not in (*dims, LEVEL)]:
            raise InputError(
                f"{name} varies along {others[0]}, but each of its values would have other "
                "contacts. Give one value, or one for each site."
            )
        given[name] = aligned(values, dims)[None]
    x = Link(given, call.context)
    stations = at_sites(x, station(x), (1, *shape))
    for name, own in stations.given.items():
        if (blank := np.isnan(own).reshape(len(own), -1).any(axis=1)).any():
            raise InputError(
                f"{call.places.label(int(blank.argmax()))} has a gap (NaN) in its {name}, so its "
                "contacts cannot be found."
            )
    return stations


def view(stations: Link, line: LineOfSight, site: Index) -> tuple[Mask, Mask]:
    """Return which paths are above both mask and horizon, and which of them are in doubt."""
    elevation = line.elevation
    is_open = elevation >= stations.mask[site]
    if not stations.has("horizon"):
        return is_open, np.zeros_like(is_open)
    path = sight(stations, elevation, np.nan_to_num(line.azimuth), site)
    return is_open & (path.clearance >= 0), path.may_be_hidden


def rates_of(call: Call, layout: Layout, cases: dict[str, int], pieces: Pieces) -> Array:
    """Return the mean throughput [Mbit s-1] in each piece, after an axis for each of `cases`."""
    found = np.empty((*cases.values(), pieces.station.size))
    for number in np.unique(pieces.station):  # so that the maps are sampled once for each
        own, site = pieces.station == number, dict.fromkeys(layout.place_dims, number)
        variables = {n: v.isel(site, missing_dims="ignore") for n, v in layout.variables.items()}
        # Between two samples, a satellite can dip a hair below the mask.
        elevation = np.maximum(pieces.elevation[own], moving.LOWEST_ELEVATION)
        variables["elevation"] = xr.Variable(CONTACT, elevation)
        variables["range"] = xr.Variable(CONTACT, pieces.range[own])
        sizes = cases | {CONTACT: elevation.size}
        paths = Layout(sizes, sizes, (CONTACT,), variables, {}, layout.left_out)
        [values] = apply(rate, Link, call.context, paths, None, ("rate",), 8, at_once=True)
        found[..., own] = values.values
    return found


def volumes(
    call: Call, layout: Layout, search: Search, contacts: Contacts
) -> tuple[xr.Variable, xr.Variable, xr.Variable]:
    """Return each contact's volume and network volume [Gbit], and if it yields to one in doubt."""
    cases = {dim: size for dim, size in layout.sizes.items() if dim not in layout.place_dims}
    layout = narrowed(layout, run_dry(call, _passes, one_cell(call))[0].names)
    layout = replace(layout, variables={n: v.compute() for n, v in layout.variables.items()})
    found = np.zeros((3, *cases.values(), contacts.rise.size))
    # Whole satellites go together, since their stations compete.
    counts = np.bincount(contacts.satellite, (contacts.set - contacts.rise) / STEP)
    batch = (np.cumsum(counts) * math.prod(cases.values()) // PIECES_AT_ONCE)[contacts.satellite]
    for number in np.unique(batch):
        rows = np.flatnonzero(batch == number)
        pieces = Pieces(search, contacts.take(rows))
        rates = rates_of(call, layout, cases, pieces) / 1000  # Gbit s-1
        for case in np.ndindex(*cases.values()):
            sums = (pieces.integral(rates[case]), *pieces.integral_while_best(rates[case]))
            for target, values in zip(found, sums, strict=True):
                target[case][rows] = values
    volume, network, yields = (xr.Variable((*cases, CONTACT), values) for values in found)
    return volume, np.minimum(network, volume), yields > 0  # type: ignore[return-value]


def coordinates(call: Call, layout: Layout, contacts: Contacts) -> dict[str, xr.Variable]:
    """Return the layout's coordinates, with the stations' along the contacts, and the times."""
    assert call.places
    period, dims = np.array(call.settings["interval"]), layout.place_dims
    stations = {name: v for name, v in layout.coords.items() if set(v.dims) <= set(dims)}
    names = np.array(call.settings["satellite_names"], dtype=object)
    own = {"satellite": xr.Variable(CONTACT, names[contacts.satellite], {"long_name": "satellite"})}
    for name in TIMES:
        moments = (period[0] + getattr(contacts, name) * MS).astype("M8[ns]")
        own[name] = xr.Variable(CONTACT, moments, {"long_name": f"time of {name}"})
    idle = np.setdiff1d(np.arange(math.prod(call.places.sizes.values())), contacts.station)
    own["rise"].attrs |= schedule_attrs(period, stations, idle.tolist())
    own[CONTACT] = xr.Variable(CONTACT, np.arange(contacts.rise.size, dtype=np.int32))
    coords = {name: v for name, v in layout.coords.items() if name not in stations}
    for name, values in stations.items():
        column = values.values.ravel()[contacts.station]
        coords[KEPT * (name in own) + name] = xr.Variable(CONTACT, column, values.attrs)
    return coords | own


def schedule(
    call: Call, layout: Layout, blanks: Mapping[str, xr.Variable]
) -> tuple[Layout, dict[str, xr.Variable]]:
    """Return the layout and the results along the contacts."""
    stations, (start, end) = stations_in(call, layout), call.settings["interval"]
    dask.compute(blanks["cut"].data)  # which makes the checks of lazy inputs
    places, length = (stations.lat, stations.lon, stations.height), int((end - start) / MS)
    elements = call.settings["elements"]
    search = Search(elements, places, partial(view, stations), days_of(stations)[0], length)
    contacts = search.contacts()
    if not contacts.rise.size:
        call.remarks.append(Remark(f"{NO_CONTACT}: no satellite comes into sight above the mask."))
    cut = (contacts.rise == 0) + 2.0 * (contacts.set == length)
    marks = xr.Variable(CONTACT, AT_LEAST * (cut > 0) + AT_MOST * contacts.in_doubt)
    results = {
        "duration": xr.Variable(CONTACT, (contacts.set - contacts.rise) / 1000),
        "highest_elevation": xr.Variable(CONTACT, contacts.highest_elevation),
        "cut": xr.Variable(CONTACT, cut),
        **{name + MARKS_SUFFIX: marks for name in (*MEASURES, "volume")},
    }
    if "volume" in blanks:
        results["volume"], results["network_volume"], yields = volumes(
            call, layout, search, contacts
        )
        results["volume_bound"] = results["volume"].notnull() * marks
        results["network_volume_bound"] = (AT_LEAST * yields) | marks
    return replace(layout, coords=coordinates(call, layout, contacts)), results


@method(
    _passes,
    outputs=[
        *(
            replace(one, independent_of=OF_THE_LINK)
            for one in (
                level("duration", "s", "duration of the contact", WITHIN),
                level("highest_elevation", "degree", "highest elevation", WITHIN),
            )
        ),
        level("volume", "Gbit", "data volume", f"Only with a link. {WITHIN}"),
        level(
            "network_volume",
            "Gbit",
            "data volume as the best station",
            f"Only with a link. {WITHIN}",
        ),
        flag("cut", "where the period cuts the contact", "whole", "start", "end", "both"),
    ],
    references=[],
    parameters=[
        Special(
            "tle",
            "A file of two-line element sets or of OMM.",
            pointing.read_fleet,
            pointing.named_satellites,
            names_file=True,
        ),
        Special(
            "time",
            "The period, as its `start` and `end`, in UTC unless they have a time zone.",
            read_period,
            describe=period_text,
        ),
        pointing.SATELLITE,
        QUANTITIES["elevation_mask"].but(possible=Interval(0, 89)),
        *moving.PARAMETERS,
    ],
    sequel=schedule,
)
def passes(
    *,
    tle: FilePath,
    time: Any,
    satellite: Any = None,
    elevation_mask: Values = 5,
    horizon: Values | None = None,
    frequency: Values | None = None,
    eirp: Values | None = None,
    symbol_rate: Values | None = None,
    link: groups.MovingHop,
) -> xr.Dataset:
    """Each contact of some stations with real satellites, and the data that it carries.

    The result is computed at once. It runs along `contact` in order of `rise`, with the
    coordinates `satellite`, `rise`, `culmination` and `set`, and the station's name, place and
    columns. A contact that the period cuts starts or ends with it: `cut` says where, and its
    numbers are marked as lower bounds. The search is geoprop's own. It samples every 10 s, so it
    can miss a shorter contact or gap. Elevations are not refracted.

    With a link, `volume` is the year's mean `throughput` summed over the contact, with no time to
    acquire the signal. A sum of it counts data twice where stations see one satellite together.
    Sum `network_volume` instead, in which a satellite sends only to the station with the highest
    mean rate at each instant. A station is taken to have an antenna for every satellite in sight.

    Examples
    --------
    >>> import pathlib
    >>> _ = pathlib.Path("one.tle").write_text(
    ...     "1 90001U 26001A   26182.00000000  .00000000  00000-0  00000+0 0    00\\n"
    ...     "2 90001  97.6000 300.0000 0010000   0.0000   0.0000 15.05000000    09\\n"
    ... )
    >>> day = {"start": "2026-07-01", "end": "2026-07-02"}
    >>> contacts = gp.passes(gp.sites(78.2, 15.4, "Svalbard"), tle="one.tle", time=day)
    >>> contacts["duration"].values[:3].round()
    array([551., 461., 307.])

    See Also
    --------
    non_gso_service : The mean over all time, as a map.
    look_angles : The direction and the range at each instant.
    """
