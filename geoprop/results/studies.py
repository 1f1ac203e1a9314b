"""Which places of a result belong to each region, and what each counts for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from geoprop.companions import companions_in
from geoprop.errors import InputError
from geoprop.geometry.frames import Frame, ascending, find_frame, require_frame, wrap
from geoprop.geometry.regions import Partition, Region, region_of
from geoprop.geometry.tracks import track_dim
from geoprop.marks import marks_in
from geoprop.meaning import Meaning
from geoprop.numerics import Array, Index, Mask
from geoprop.results import labels
from geoprop.results.cells import OFF_GRID, Cells
from geoprop.results.raster_weights import RasterWeights, Shares
from geoprop.results.scenes import is_scene, outline_of, pixel_areas, pixel_positions
from geoprop.results.streaming import lazily, load, load_if_small
from geoprop.results.weights import Points, column_of, one_each, read_weights
from geoprop.times import is_time

NO_OUTLINE = (
    "The result does not hold the outline of its region, so only the cells of {} that have a value "
    "are summarized. Give regions to count the others."
)
BEYOND_OWN_REGION = (
    "{} has cells outside the region that the result was computed for. They have no value, which "
    "meets no threshold."
)
BEYOND_GRID = "{} reaches beyond the grid; only the part on it is summarized."
NO_WEIGHT = "weights is zero or missing all over {}."
CELLS_AT_ONCE = 2**24  # in a window that several regions share
NEIGHBOURS = ((0, -1), (0, 1), (-1, 0), (1, 0), (-1, -1), (-1, 1), (1, -1), (1, 1))


@dataclass(frozen=True)
class Members:
    """The places of one region, as positions among those of a `Group`."""

    number: int  # of the region
    places: Index
    weights: Array
    extents: dict[str, float]


@dataclass(frozen=True)
class Group:
    """Some regions, and a part of the result that holds them all, with its places last."""

    values: xr.DataArray
    lat: Array
    lon: Array
    members: list[Members]


class Study:
    """A result's places and their weights, checked against the regions. None stands for all."""

    values: xr.DataArray  # with the places last
    weighting: str
    extents: dict[str, tuple[str, str]]  # the long name and units of each measure of a region
    counted = ""  # what the weights are amounts of, if they are to be added up

    def __init__(
        self, values: xr.DataArray, regions: Sequence[Region] | None, weights: Any
    ) -> None:
        self.frame: Frame = require_frame(values, "The result")
        self.regions: Sequence[Region | None] = regions or [None]
        self.partition = Partition(regions or [])
        self.sources: list[str] = []
        self.remarks: dict[str, list[str]] = {}  # each sentence, and the regions that it is about
        self.lay_out(values, weights)

    def lay_out(self, values: xr.DataArray, weights: Any) -> None:
        raise NotImplementedError

    def groups(self) -> Iterator[Group]:
        raise NotImplementedError

    @property
    def whole(self) -> Region | None:
        """Return the shape of all the places, if they have one."""
        return None

    def remark(self, sentence: str, region: Region | None) -> None:
        """Note a sentence, which is said once for all the regions that it holds for."""
        name, names = region.name if region else "the grid", self.remarks.setdefault(sentence, [])
        names += [name] * (name not in names[-1:])

    def take_weights(self, weights: xr.DataArray) -> None:
        self.sources += labels.sources_of(labels.as_dataset(weights))
        name = str(weights.name or weights.attrs.get("long_name") or "")
        self.counted = name.replace("_", " ") if name[:1].isalpha() else "weight"

    def points_of_regions(self, points: Points, own: Region | None = None) -> list[Index]:
        """Return each region's points, and remark on those that count but are in no region."""
        partition = Partition([own]) if own and not self.partition.regions else self.partition
        if not partition.regions:
            return [np.flatnonzero(np.isfinite(points.lat + points.lon))]
        found, lost = partition.share_out(points.lat, points.lon), points.weights > 0
        lost[np.concatenate(found)] = False
        if lost.any() and self.counted:
            first = int(lost.argmax())
            self.remark(
                f"{lost.sum():,} of the {lost.size:,} places, with a weight of "
                f"{points.weights[lost].sum():,.10g}, are in no region and are not counted. The "
                f"first is place {first + 1}, at {points.lat[first]:g}, {points.lon[first]:g}.",
                None,
            )
        return found


class GridStudy(Study):
    def lay_out(self, values: xr.DataArray, weights: Any) -> None:
        self.meaning = Meaning.of(values)
        self.extents = {"area": ("area of the region's cells", "km2")}
        self.weights: RasterWeights | Points | None = None
        self.weighting = "area"
        if weights is not None:
            self.take_weights(weights := read_weights(weights))
            own = require_frame(weights, "weights")
            self.weights = RasterWeights(weights, own) if own.is_grid else Points.of(weights)
            self.weighting = "raster" if own.is_grid else "points"
        kept = [*marks_in(values), *companions_in(values)]
        values = values.drop_vars(
            [n for n, c in values.coords.items() if c.ndim > 1 and n not in kept]
        )
        values = values.copy(deep=False, data=lazily(values.variable))
        self.values = ascending(values, self.frame).transpose(..., *self.frame.dims)
        self.cells = Cells.of(self.values, self.frame)
        for region in self.partition.regions:
            if not region.area.intersects(self.cells.extent):
                raise InputError(f"{region.name} lies outside the grid.")

    @cached_property
    def own_region(self) -> Region | None:
        return region_of(self.meaning)

    @property
    def whole(self) -> Region:
        return self.own_region or Region("all", self.cells.extent)

    def centred_in(self, number: int) -> Shares:
        """Return the cells whose centres are in a region, with their areas [km2]."""
        cells, region = self.cells, self.regions[number]
        rows, columns = slice(0, cells.y.size), slice(0, cells.x.size)
        if region:
            rows, columns = cells.around(region.area)
        lat, lon = cells.places(rows, columns)
        inside = self.partition.holds(number, lat, lon) if region else np.isfinite(lat)
        row, column = np.nonzero(inside)
        numbers = (row + rows.start) * cells.x.size + column + columns.start
        return Shares(numbers, cells.areas(rows, columns)[inside] if numbers.size else np.zeros(0))

    def weighted(self) -> list[Shares] | None:
        """Return what each region holds of the weights in each cell, if there are weights."""
        if isinstance(self.weights, RasterWeights):
            areas = [(region or self.whole).area for region in self.regions]
            return self.weights.shares(areas, self.cells)
        if (points := self.weights) is None:
            return None
        holding = self.cells.holding_places(points.lon, points.lat)
        return [
            Shares.summed(holding[own], points.weights[own])
            for own in self.points_of_regions(points, self.own_region)
        ]

    def groups(self) -> Iterator[Group]:
        centred = [self.centred_in(number) for number in range(len(self.regions))]
        weighted = self.weighted()
        self.remark_on_regions(centred, weighted)
        shares = [
            Shares(*(part[one.cells != OFF_GRID] for part in one)) for one in weighted or centred
        ]
        windows = [
            self.window(np.append(a.cells, b.cells)) for a, b in zip(centred, shares, strict=True)
        ]
        held = [number for number, window in enumerate(windows) if window]
        corners = np.array([windows[number] for number in held], int).reshape(-1, 4)
        shared = (
            *corners[:, :2].min(axis=0, initial=2**62),
            *corners[:, 2:].max(axis=0, initial=0),
        )
        is_small = (shared[2] - shared[0]) * float(shared[3] - shared[1]) <= CELLS_AT_ONCE
        for numbers in [held] if held and is_small else ([number] for number in held):
            window = shared if len(numbers) > 1 else windows[numbers[0]]
            yield self.group({n: (centred[n], shares[n]) for n in numbers}, *window)

    def window(self, numbers: Index) -> tuple[int, ...]:
        """Return the top, left, bottom and right of a window on cells and their neighbours."""
        if not numbers.size:
            return ()
        rows, columns = np.divmod(numbers, self.cells.x.size)
        first = (max(at.min() - 1, 0) for at in (rows, columns))
        return (
            *first,
            min(rows.max() + 2, self.cells.y.size),
            min(columns.max() + 2, self.cells.x.size),
        )

    def group(self, shares: dict[int, tuple[Shares, Shares]], *window: int) -> Group:
        """Return the group of some regions, from the areas and the weights of each one's cells."""
        rows, columns = slice(*window[::2]), slice(*window[1::2])
        values = load_if_small(self.values[..., rows, columns])
        lat, lon = self.cells.places(rows, columns)
        computed = self.computed(values, lat, lon)
        # People near a border may live in a cell whose centre is beyond it, and so has no value.
        stand_in = nearest_of(computed) if self.weights is not None else None

        def local(numbers: Index) -> Index:
            row, column = np.divmod(numbers, self.cells.x.size)
            return (row - rows.start) * lat.shape[1] + column - columns.start

        members = []
        for number, (centred, own) in shares.items():
            region, areas, weights = self.regions[number], centred.weights, own.weights
            places = local(own.cells) if stand_in is None else stand_in[local(own.cells)]
            has_value = computed.flat[places]
            if region is None:
                areas = areas[computed.flat[local(centred.cells)]]
                if self.own_region is None and not computed.all():
                    self.remark(NO_OUTLINE, None)
            if region is None and (self.own_region is None or self.weights is None):
                places, weights = places[has_value], weights[has_value]
            elif self.own_region and not has_value.all():
                self.remark(BEYOND_OWN_REGION, region)
            members.append(Members(number, places, weights, {"area": areas.sum()}))
        return Group(values, lat.ravel(), lon.ravel(), members)

    def computed(self, window: xr.DataArray, lat: Array, lon: Array) -> Mask:
        """Return which cells the result was computed for: its region's, and any with a value."""
        if not self.meaning.region:
            return np.ones(lat.shape, dtype=bool)
        found = load(window.reset_coords(drop=True).notnull().any(window.dims[:-2])).to_numpy()
        return found | self.own_region.contains(lat, lon) if self.own_region else found

    def remark_on_regions(self, centred: list[Shares], weighted: list[Shares] | None) -> None:
        extent, small = self.cells.extent, []
        for number, region in enumerate(self.regions):
            if (
                weighted
                and (region or isinstance(self.weights, Points))
                and OFF_GRID in weighted[number].cells
            ):
                self.remark(BEYOND_GRID if region else "Some of the weights lie beyond {}.", region)
            if (
                region
                and not extent.covers(region.area)
                and (region.area - extent).area > 0.01 * region.area.area
            ):
                self.remark(BEYOND_GRID, region)
            if weighted and not weighted[number].cells.size:
                if self.weighting == "raster" or not region:  # a district may well have no town
                    self.remark(NO_WEIGHT, region)
            elif region and not weighted and not centred[number].cells.size:
                small.append(region)
        spacing = min((region.sufficient_spacing() for region in small), default=0)
        for region in small:
            self.remark(
                "{} holds no cell's centre, so its statistics are NaN. "
                f"A spacing of {spacing:g} degrees would do.",
                region,
            )


def nearest_of(chosen: Mask) -> Index:
    """Return each cell's own number, or a neighbour's if that is chosen and the cell is not."""
    numbers = np.arange(chosen.size).reshape(chosen.shape)
    padded, found = (
        np.pad(np.where(chosen, numbers, -1), 1, constant_values=-1),
        np.where(chosen, numbers, -1),
    )
    for down, across in NEIGHBOURS if not chosen.all() else ():
        beside = padded[1 + down :, 1 + across :][: chosen.shape[0], : chosen.shape[1]]
        found = np.where(found < 0, beside, found)
    return np.where(found < 0, numbers, found).ravel()


class SiteStudy(Study):
    """Each site counts as one, or for its own weight."""

    def lay_out(self, values: xr.DataArray, weights: Any) -> None:
        dims = self.frame.dims
        self.values, self.extents = (
            values.transpose(..., *dims),
            {"site_count": ("sites in the region", "1")},
        )
        self.weighting = "sites" if weights is None else "points"
        if weights is None:
            weights = one_each(values)
        elif isinstance(weights, str) and (weights in values.coords or "." not in weights):
            weights = column_of(values, weights)
        self.take_weights(weights := read_weights(weights))
        places = Points.of(one_each(values).transpose(*dims))
        if find_frame(weights) is None and weights.sizes == values[self.frame.y].sizes:
            weights = weights.assign_coords(
                {n: values[n].variable for n in (self.frame.y, self.frame.x)}
            )
        is_alike = set(weights.dims) == set(dims) and weights.size == places.lat.size
        self.points = Points.of(weights.transpose(*dims)) if is_alike else places
        if not is_alike or not np.allclose(self.points[:2], places[:2], 0, 1e-5, equal_nan=True):
            raise InputError(
                "A result at sites needs weights at the same sites, in the same order, such as the "
                "name of one of their columns."
            )

    def groups(self) -> Iterator[Group]:
        points = self.points
        members = [
            Members(number, own, points.weights[own], {"site_count": own.size})
            for number, own in enumerate(self.points_of_regions(points))
        ]
        yield Group(load_if_small(self.values), points.lat, points.lon, members)


class RouteStudy(Study):
    """Each point of a track stands for half of the way to each of its neighbours."""

    def lay_out(self, values: xr.DataArray, weights: Any) -> None:
        [along] = self.frame.dims
        self.spans = {"length": halves(values["distance"].to_numpy())}
        if is_time(values[along]):
            hours = (values[along] - values[along][0]).to_numpy() / np.timedelta64(1, "h")
            self.spans["duration"] = halves(hours)
        allowed = ["time", "distance"][-len(self.spans) :]
        self.weighting = allowed[0] if weights is None else weights
        if not isinstance(self.weighting, str) or self.weighting not in allowed:
            raise InputError(f"On this track, weights must be {' or '.join(map(repr, allowed))}.")
        self.values, units = values.transpose(..., along), {"length": "km", "duration": "h"}
        self.extents = {n: (f"{n} of the route in the region", units[n]) for n in self.spans}

    def groups(self) -> Iterator[Group]:
        lat, lon = (self.values[name].to_numpy() for name in (self.frame.y, self.frame.x))
        points = Points(
            lat, wrap(lon), self.spans["duration" if self.weighting == "time" else "length"]
        )
        members = []
        for number, own in enumerate(self.points_of_regions(points)):
            if not own.size:
                self.remark(
                    "No point of the track is in {}, so its statistics are NaN.",
                    self.regions[number],
                )
            extents = {name: spans[own].sum() for name, spans in self.spans.items()}
            members.append(Members(number, own, points.weights[own], extents))
        yield Group(load_if_small(self.values), points.lat, points.lon, members)


class SceneStudy(Study):
    """Each pixel of a scene stands for the ground between it and its neighbours."""

    def lay_out(self, values: xr.DataArray, weights: Any) -> None:
        self.weighting, self.values = "area", values.transpose(..., *self.frame.dims)
        self.extents = {"area": ("area of the region's pixels", "km2")}

    def groups(self) -> Iterator[Group]:
        lat, lon = pixel_positions(self.values, self.frame)
        points = Points(lat.ravel(), wrap(lon).ravel(), pixel_areas(lat, lon).ravel())
        members, outline = [], outline_of(lat, lon)
        for number, own in enumerate(self.points_of_regions(points)):
            region, areas = self.regions[number], points.weights[own]
            if not own.size:
                self.remark("No pixel of the scene is in {}, so its statistics are NaN.", region)
            elif region and (region.area - outline).area > 0.01 * region.area.area:
                self.remark(BEYOND_GRID.replace("grid", "scene"), region)
            members.append(Members(number, own, areas, {"area": areas.sum()}))
        yield Group(load_if_small(self.values), points.lat, points.lon, members)


def halves(positions: Array) -> Array:
    steps = np.abs(np.diff(positions))
    return (np.append(0, steps) + np.append(steps, 0)) / 2


def study_of(values: xr.DataArray, regions: Sequence[Region] | None, weights: Any) -> Study:
    """Return the study that suits a result's places."""
    is_grid = require_frame(values, "The result").is_grid
    kind = RouteStudy if track_dim(values) else GridStudy if is_grid else SiteStudy
    return (SceneStudy if weights is None and is_scene(values) else kind)(values, regions, weights)
