"""What `horizon=` does to a method: a path's clearance, and the results of a hidden one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from geoprop.companions import HIDDEN
from geoprop.engine.declaration import Kernel, Output, Results, Scope, check, flag
from geoprop.errors import InputError
from geoprop.geometry.earth import geodesic_distance
from geoprop.geometry.frames import wrap
from geoprop.marks import MARKS_SUFFIX, opposite
from geoprop.meaning import AT_LEAST, AT_MOST
from geoprop.methods.link import Link
from geoprop.numerics import Array, Index, Mask
from geoprop.numerics.columns import pick
from geoprop.tables.horizons import AZIMUTHS, STATION, TOWARD, UNSEEN_RISE

OWN_RULE = "geoprop's own rule for terrain"
WIDEST_GAP = 90  # degrees between two azimuths of a mask that are joined without a warning
SAME_SATELLITE, SAME_AZIMUTH = 0.1, 1  # degrees
SAME_STATION = 0.2  # km; PVGIS rounds its place by up to 80 m

CLEARANCE = Output("clearance", "degree", "clearance above the horizon", better="higher")
IS_HIDDEN = replace(
    flag("hidden", "whether the horizon hides the satellite", "in_sight", "hidden"),
    comment="Only with horizon.",
    role=HIDDEN,
)


class Sight(NamedTuple):
    """How a path lies to the horizon."""

    clearance: Array  # degrees; the geometric elevation less the horizon
    uncertainty: Array  # degrees by which that may be too high; above 0 wherever it is a bound

    @property
    def is_hidden(self) -> Mask:
        return self.clearance < 0

    @property
    def may_be_hidden(self) -> Mask:
        """Return where the path clears the known ground, but unseen ground could hide it."""
        return (self.clearance >= 0) & (self.clearance < self.uncertainty)


def is_mask(x: Link) -> bool:
    """Return whether the horizon is given over azimuth, and not just toward the satellite."""
    return x.has(AZIMUTHS)


def neighbours(x: Link, azimuth: Array) -> tuple[Index, Index, Array, Array]:
    """Return a mask's points before and after an azimuth, how far along it is, and their gap."""
    known = np.array(x.setting(AZIMUTHS))
    azimuth = wrap(azimuth, known[0])
    before = np.clip(np.searchsorted(known, azimuth, "right") - 1, 0, None)
    gap = np.diff(known, append=known[0] + 360)[before]
    share = (azimuth - known[before]) / gap
    return before, (before + (share > 0)) % known.size, share, gap


def sight(x: Link, elevation: Array, azimuth: Array | None, site: Index | None = None) -> Sight:
    """Return how paths lie to the call's horizon. A mask is linear in azimuth, through north.

    If `x` is a flat list of sites, `site` can say from which of them each path starts.
    """
    horizon = x.horizon
    rise = x.as_given(UNSEEN_RISE) if x.has(UNSEEN_RISE) else np.zeros_like(horizon)
    if not is_mask(x):
        own = slice(None) if site is None else site
        return Sight(elevation - horizon[own], rise[own])
    assert azimuth is not None
    before, after, share, _ = neighbours(x, azimuth)

    def at(values: Array, index: Index) -> Array:
        return pick(values, index[..., None])[..., 0] if site is None else values[site, index]

    horizon = (1 - share) * at(horizon, before) + share * at(horizon, after)
    return Sight(elevation - horizon, np.maximum(at(rise, before), at(rise, after)))


def fixed_azimuth(x: Link) -> Array:
    """Return the azimuth of a path whose satellite is geostationary, or is given by its angles."""
    if x.has("satellite_longitude"):
        return x.line_of_sight.azimuth
    if not x.has("azimuth"):
        raise InputError(
            "horizon is a mask, so the path needs an azimuth. Give azimuth with elevation, or give "
            "satellite_longitude."
        )
    return x.azimuth


def gap_text(x: Link, azimuth: Array) -> str | None:
    """Return the sentence for an azimuth that lies in a wide gap of a mask."""
    known, (before, after, share, gap) = np.array(x.setting(AZIMUTHS)), neighbours(x, azimuth)
    if found := x.example((gap > WIDEST_GAP + 1e-3) & (share > 0), known[before], known[after]):
        return (
            "horizon has no point between the azimuths {:g} and {:g}, so a straight line stands "
            "for the skyline there."
        ).format(*found)
    return None


def across_a_gap(x: Link) -> str | None:
    is_fixed = x.has("satellite_longitude", "azimuth")
    return gap_text(x, fixed_azimuth(x)) if is_mask(x) and is_fixed else None


def toward_another_satellite(x: Link) -> str | None:
    own, given = x.as_given(TOWARD["satellite_longitude"]), x.as_given("satellite_longitude")
    if found := x.example(np.abs(wrap(own - given)) > SAME_SATELLITE, own, given):
        return (
            "horizon is that toward a satellite at {:g} degrees east, but satellite_longitude is "
            "{:g}."
        ).format(*found)
    return None


def along_another_azimuth(x: Link) -> str | None:
    own = x.as_given(TOWARD["azimuth"])
    given = fixed_azimuth(x)
    if found := x.example(np.abs(wrap(own - given)) > SAME_AZIMUTH, own, given):
        return "horizon is that at an azimuth of {:.1f} degrees, but the path's is {:.1f}.".format(
            *found
        )
    return None


def of_another_station(x: Link) -> str | None:
    lat, lon = map(x.as_given, STATION)
    distance = geodesic_distance(x.lat, x.lon, lat, lon)
    if found := x.example(distance > SAME_STATION, lat, lon, distance):
        return (
            "horizon is the mask of latitude {:g}, longitude {:g}, but is used {:.1f} km from "
            "there."
        ).format(*found)
    return None


MASKING = Scope(
    [],
    checks=[
        check(one)
        for one in (
            across_a_gap,
            toward_another_satellite,
            along_another_azimuth,
            of_another_station,
        )
    ],
)


def takes_horizon(x: Link) -> bool:
    """Return whether the call has a horizon, and bring in the checks and the reference for one."""
    for name in ("horizon", *STATION):  # so that the checks and a column of that name are heeded
        x.note(name)
    if not x.has("horizon"):
        return False
    x.enter(MASKING)
    x.cite(OWN_RULE)
    is_anywhere = is_mask(x) and not x.has("satellite_longitude", "azimuth")  # as it moves
    if is_anywhere and (text := gap_text(x, np.array(x.setting(AZIMUTHS)) + 1e-3)):
        x.remark(text)
    return True


def check_all_round(x: Link) -> None:
    """Refuse a horizon that was computed for one direction, where the satellites move."""
    if x.has(*TOWARD.values()):
        raise InputError(
            "horizon is that of one direction, but satellites that move need a mask. Compute it "
            "with neither satellite_longitude nor a single azimuth."
        )


def at_sites(x: Link, values: Mapping[str, Array], shape: tuple[int, ...]) -> Link:
    """Return these `values` and any horizon of `x` as a flat list of sites, for `sight`."""
    flat = {name: np.broadcast_to(own, shape).ravel() for name, own in values.items()}
    for name in filter(x.has, ("horizon", UNSEEN_RISE)):
        own = x.as_given(name)
        levels = own.shape[-1:] * is_mask(x)
        flat[name] = np.broadcast_to(own, shape + levels).reshape(-1, *levels)
    return x.derived(flat)


@dataclass(frozen=True)
class Masked:
    """A link's kernel that takes `horizon`. Where the path is hidden, most results are NaN."""

    kernel: Kernel
    when_hidden: Mapping[str, float]  # the results that have a value then, and that value
    rising: Collection[str] = ()  # the results that are better higher, and need the path
    falling: Collection[str] = ()  # those that are better lower
    bound_flag: str = ""  # the result that says where those are beyond the method's range

    @property
    def __name__(self) -> str:
        return self.kernel.__name__

    def __call__(self, x: Link) -> Results:
        if not takes_horizon(x):
            return self.kernel(x)
        clear = x.replace()  # so that a hidden path has its values even below the lowest elevation
        results = self.kernel(clear)
        is_fixed = x.has("satellite_longitude")
        elevation = clear.line_of_sight.elevation if is_fixed else x.as_given("elevation")
        path = sight(clear, elevation, fixed_azimuth(clear) if is_mask(x) else None)
        is_hidden, is_undefined = path.is_hidden & (elevation >= 0), clear.undefined()
        masked = {
            name: np.where(
                is_hidden, self.when_hidden.get(name, np.nan), np.where(is_undefined, np.nan, own)
            )
            for name, own in results.items()
        }
        masked["hidden"] = np.where(elevation >= 0, is_hidden, np.nan)
        if self.bound_flag or x.has(UNSEEN_RISE):
            masked |= self.marks(masked, path.may_be_hidden)
        return masked

    def marks(self, results: Results, may_be_hidden: Mask) -> dict[str, Any]:
        """Return the marks of the results' bounds, and the flag with the horizon's bounds too."""
        found: dict[str, Any] = {}
        own = np.zeros(1, int)
        if self.bound_flag:
            flags = results[self.bound_flag]
            own = AT_LEAST * (flags == 1) + AT_MOST * (flags == 2)
            found[self.bound_flag] = np.where(may_be_hidden & ~np.isnan(flags), 2, flags)
        for name in (name for name in (*self.rising, *self.falling) if name in results):
            values = results[name]
            in_doubt = may_be_hidden & (values != self.when_hidden.get(name, np.nan))
            is_flagged = name in self.when_hidden  # and so not a margin, which has no range
            marks = (own * is_flagged | AT_MOST * in_doubt) * ~np.isnan(values)
            found[name + MARKS_SUFFIX] = marks if name in self.rising else opposite(marks)
        return found
