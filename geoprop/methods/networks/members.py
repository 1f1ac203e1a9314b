"""The sites of a network: what each brings to it, and how they are gathered from a call."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from geoprop import limits
from geoprop.engine.arguments import read_call
from geoprop.engine.call import Call
from geoprop.engine.declaration import Results
from geoprop.engine.dry_run import plan_of
from geoprop.engine.evaluate import narrowed
from geoprop.engine.layout import Layout, lay_out
from geoprop.engine.places import is_pair, read_places
from geoprop.engine.regrid import source_frame
from geoprop.engine.run_checks import CheckRunner
from geoprop.engine.site_columns import parameter_for
from geoprop.engine.task import apply
from geoprop.errors import InputError, check_keys
from geoprop.geometry.frames import Gridded
from geoprop.geometry.sites import sites
from geoprop.meaning import Meaning
from geoprop.methods.atmosphere.diversity import site
from geoprop.methods.link import Link
from geoprop.numerics import Array, Index
from geoprop.numerics.normal import q_inverse
from geoprop.parameters.kinds import SIDES, Reading
from geoprop.parameters.vocabulary import QUANTITIES, rivals_of
from geoprop.readers.text import expanded
from geoprop.remarks import Remark, applicable
from geoprop.results.stored import open_result
from geoprop.tables.choices import only_chosen
from geoprop.tables.columns import Column
from geoprop.tables.sites import read_sites

MEMBER = "member_"  # the dimension of a network's sites, whatever shape their places have
FORMS = rivals_of("margin")  # the ways to say when a site is out


def site_statistics(x: Link) -> Results:
    """Return each site's cloud cover, or its outage [%] and the limits of its two Gaussians."""
    for name in ("spares", "count"):
        x.note(name)
    if not x.has(*FORMS):
        raise InputError("A network needs a margin and a path, or outage, or cloud_cover.")
    placed = 0 * (x.lat + x.lon)  # it also refuses a call without places
    if x.has("cloud_cover"):
        return {"cover": x.cloud_cover + placed}
    if x.has("margin"):
        own = site(x)
        wet = q_inverse(own.rain_probability / 100)  # P.618-12 (31)
        return {"site_outage": own.outage, "wet": wet, "faded": own.threshold}
    # Geoprop's own rule. A link that is out more often than it rains has no limit on its fade.
    x.cite_own_rule("section 2.2.4.1", "limits from each site's outage")
    often = np.maximum(x.rain_probability, x.outage)
    faded = q_inverse(np.where(often > 0, x.outage / often, 0))
    found = {"site_outage": x.outage, "wet": q_inverse(often / 100), "faded": faded}
    sides = [
        bit * (getattr(x, f"outage{s}") > 0) for s, bit in SIDES.items() if x.has(f"outage{s}")
    ]
    return found | ({"marks": sum(sides)} if sides else {})


def outage_beyond_rain(x: Link) -> str | None:
    outage, rain = x.as_given("outage"), x.rain_probability
    if x.example((outage >= rain) & (outage > 0)) is None:
        return None
    return (
        "Some sites' outage is not below their probability of rain, so it is not due to rain "
        "alone. It is correlated between sites as rain's presence is, which may be too hopeful."
    )


@dataclass(frozen=True)
class Members:
    """Some of a call's places in a row, with the kernel's results for them."""

    call: Call
    layout: Layout
    positions: Index  # among all the places
    statistics: dict[str, xr.Variable]  # with MEMBER last, and in one chunk along it

    @classmethod
    def of(
        cls,
        call: Call,
        layout: Layout,
        results: Mapping[str, xr.Variable],
        limit: limits.Limit,
        among: xr.Variable | None = None,
    ) -> "Members":
        """Return the places within the call's region, or just those that are `among` these."""
        assert call.places
        if call.places.frame.is_grid and call.places.mask is None and among is None:
            limit.check(math.prod(call.places.sizes.values()), "where is a grid, and")
        wanted = xr.Variable((), True)
        # A listed site with no position stays a member, and is then named as having no value.
        for mask in (call.places.mask if call.places.frame.is_grid else None, among):
            wanted = wanted if mask is None else wanted & mask
        if not (positions := np.flatnonzero(in_a_row(wanted, layout))).size:
            raise InputError("where holds no site that is chosen and within its region.")
        limit.check(positions.size, "The list of sites")
        statistics = {
            name: in_a_row(values, layout)[..., positions].chunk({MEMBER: -1})
            for name, values in results.items()
        }
        return cls(call, layout, positions, statistics)

    def column(self, values: xr.Variable) -> np.ndarray:
        return in_a_row(values, self.layout).values[self.positions]

    @property
    def places(self) -> list[Array]:
        return [self.column(self.layout.variables[name]) for name in ("lat", "lon")]

    @property
    def labels(self) -> list[str]:
        """Return each site's name, or else its place."""
        if "name" in self.layout.coords:
            return list(map(str, self.column(self.layout.coords["name"])))
        return [f"({lat:g}, {lon:g})" for lat, lon in zip(*self.places, strict=True)]


def in_a_row(values: xr.Variable, layout: Layout) -> xr.Variable:
    """Return the values with the dimensions of the places made into one, MEMBER."""
    sizes = {dim: layout.sizes[dim] for dim in layout.place_dims}
    others = {dim: size for dim, size in values.sizes.items() if dim not in sizes}
    data = values.to_base_variable().set_dims(others | sizes).data
    return xr.Variable([*others, MEMBER], data.reshape(*others.values(), -1))


def read_network(value: Any) -> Reading:
    """Return the sites that exist already: given as such, as a file, or as a table of lists."""
    if isinstance(value, str | os.PathLike):
        value = {"file": value}
    is_table = isinstance(value, Mapping) and not isinstance(value, xr.Dataset)
    if is_table and "file" in value:
        check_keys("network", value, ("file", "encoding", "columns"))
        options = {key: value[key] for key in value if key != "file"}
        is_result = not options and expanded(value["file"]).suffix.lower() in (".nc", ".zarr")
        found = open_result(value["file"]) if is_result else read_sites(value["file"], **options)
        return Reading({"network": only_chosen(found.load())})
    if is_table and {"lat", "lon"} <= set(value):
        value = sites(**value)
    elif is_pair(value):
        value = sites(*value)
    if not isinstance(value, Gridded):
        raise InputError(
            f"network is {repr(value)[:80]}, but must be sites, a file of them, or a table with "
            "lat and lon."
        )
    network = only_chosen(value)
    if isinstance(network, xr.DataArray):  # which would be taken for a field
        name = str(network.name or "value")
        network = network.drop_vars(name, errors="ignore").to_dataset(name=name)
    return Reading({"network": network}, stored=as_lists(network))


def own_series(network: xr.Dataset) -> dict[str, xr.DataArray]:
    """Return the outage or the cloud cover that a network holds as a variable."""
    return {name: network[name] for name in FORMS[1:] if name in network.data_vars}


def as_lists(network: xr.Dataset) -> dict[str, Any] | None:
    """Return a network as a recipe holds it, unless that would lose units, bounds or values."""
    columns = read_places(network).columns
    for name, column in columns.items():
        usual = QUANTITIES[name].units if name in QUANTITIES else None
        is_plain = name in ("lat", "lon") or column.attrs.get("units") in (None, usual)
        if not is_plain or Meaning.of(column).has_bounds or name in ("file", "from"):
            return None
    if own_series(network) or not {"lat", "lon"} <= set(columns):
        return None
    return {name: column.values.tolist() for name, column in columns.items() if name != "site"}


def network_arguments(call: Call, layout: Layout) -> dict[str, Any]:
    """Return the call's arguments as they hold for its network, whose own values come first."""
    network, [form] = call.settings["network"], set(FORMS) & set(call.arrays)
    columns = [Column.of(*item) for item in read_places(network).columns.items()]
    own = {parameter_for(call, column) for column in columns} - set(FORMS) - {"spares", None}
    own |= {form} & {parameter_for(call, column) for column in columns}
    held = {name: values for name, values in own_series(network).items() if name == form}
    arguments = {
        name: value
        for name, value in call.given.items()
        if name not in (*call.defaulted, *held) and not own & set(rivals_of(name))
    }
    assert call.places
    for name in (name for name in {*arguments, form} - own - set(held) if name in call.arrays):
        array = call.origins[name]
        by_name = set(array.indexes) & set(network.indexes) if name in arguments else set()
        by_position = set(array.dims) & set(layout.place_dims) - by_name
        if by_position and not source_frame(array, call.places):
            raise InputError(f"it needs its own {name}, since that is given only at where's sites.")
    return arguments | held


def existing_network(call: Call, layout: Layout) -> Members:
    """Return the sites of the call's `network`, and add the remarks on them to the call's."""
    try:
        arguments = network_arguments(call, layout)
        own = read_call(call.method, call.settings["network"], call.edition.name, arguments)
        plan, placed = plan_of(own), lay_out(own)
        if set(FORMS) & set(own.arrays) != set(FORMS) & set(call.arrays):
            raise InputError("its sites must have a margin, an outage or cloud as where does.")
        remarks = applicable(own.remarks, plan.dry_run.names)
        runner = CheckRunner(own, placed, plan.needs)
        call.remarks += [*(Remark(f"network: {one.text}") for one in remarks), *runner.now()]
    except InputError as error:
        raise InputError(f"network: {error}") from None
    for dim in set(placed.sizes) & set(layout.sizes) - set(placed.place_dims):
        labels = [one.coords.get(dim) for one in (placed, layout)]
        if placed.sizes[dim] != layout.sizes[dim] or not np.array_equal(*labels):  # type: ignore[arg-type]
            raise InputError(f"network and where must have their values for the same {dim}.")
    if others := set(placed.sizes) - set(layout.sizes) - set(placed.place_dims):
        raise InputError(f"network varies along {others.pop()}, but the added site does not.")
    checks, names = runner.for_tasks(), tuple(plan.produced)
    read = narrowed(placed, plan.dry_run.names, checks.needs if checks else ())
    arrays = apply(site_statistics, Link, own.context, read, None, names, checks=checks)
    return Members.of(own, placed, dict(zip(names, arrays, strict=True)), limits.NETWORK_SITES)
