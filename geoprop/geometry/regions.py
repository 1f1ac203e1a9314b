"""Named areas: countries, features of a file, or shapes."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import shapely

from geoprop import limits
from geoprop.errors import InputError, listed, suggestion, warn
from geoprop.geometry.countries import country, is_country
from geoprop.geometry.frames import wrap
from geoprop.geometry.polygons import area_in_lon_lat, goes_the_long_way, tight_bbox, valid_area
from geoprop.meaning import Meaning
from geoprop.numerics import Array, Index, Mask
from geoprop.readers.projections import WGS84, is_lon_lat
from geoprop.readers.text import existing, expanded
from geoprop.readers.vectors import read_features, split_layer

RegionSpec: TypeAlias = (
    str | os.PathLike[str] | shapely.Geometry | Sequence[Any] | Mapping[str, Any]
)
NAMING = r"(?!var|nl_|alt).*(name|nom|nombre).*|adm\d_[a-z]{2}|admin|region|label"  # of a field


@dataclass(frozen=True)
class Region:
    name: str
    area: shapely.MultiPolygon
    sources: tuple[str, ...] = ()
    fields: Mapping[str, Any] = field(default_factory=dict, compare=False)  # of its feature

    @property
    def bbox(self) -> tuple[float, float, float, float]:
        return tight_bbox(self.area)

    def contains(self, lat: Array, lon: Array) -> Mask:
        """Which of some points are in the region or on its edge."""
        lat, lon = np.broadcast_arrays(lat, wrap(lon))
        known = np.isfinite(lat + lon)
        if not known.any():
            return known
        window = shapely.box(
            lon[known].min() - 0.01,
            lat[known].min() - 0.01,
            lon[known].max() + 0.01,
            lat[known].max() + 0.01,
        )
        # Clipping also makes a private copy, which is safe to prepare in this thread.
        nearby = self.area & window
        if nearby.is_empty or nearby.equals(window):
            return known & (not nearby.is_empty)
        shapely.prepare(nearby)
        return shapely.intersects_xy(nearby, lon, lat)

    def mask(self, lat: Array, lon: Array) -> Mask:
        """`contains` for the cells of a grid."""
        return self.contains(lat[:, None], lon[None, :])

    def holds_any(self, lat: Array, lon: Array) -> bool:
        """Whether any cell of a grid is in the region. Starts from the middle, a row at a time."""
        rows = lat[np.argsort(np.abs(lat - self.area.representative_point().y))]
        lon = np.sort(wrap(lon))
        for y in rows:
            crossings = shapely.get_parts(self.area & shapely.LineString([(-180, y), (180, y)]))
            west, _, east, _ = shapely.bounds(crossings).T
            if (np.searchsorted(lon, east, side="right") > np.searchsorted(lon, west)).any():
                return True
        return False

    def sufficient_spacing(self) -> float:
        """A round spacing at which any grid has a few cells in the region."""
        largest = max(self.area.geoms, key=lambda part: part.area)
        radius = shapely.maximum_inscribed_circle(largest).length
        decade = 10.0 ** np.floor(np.log10(radius))
        return float(max(step * decade for step in (1, 2, 5) if step * decade <= radius * 1.0001))


class Partition:
    """Regions that may border on each other. A point on a shared border goes to one side only."""

    # In degrees, and along no usual border. A point belongs where the first of these takes it.
    NUDGES = 1e-6 * np.array([(1, 0.618), (-1, -0.618), (-0.618, 1), (0.618, -1)])

    def __init__(self, regions: Sequence[Region]) -> None:
        self.regions, self.tree = regions, shapely.STRtree([region.area for region in regions])

    def holds(self, number: int, lat: Array, lon: Array) -> Mask:
        """Return which of some points belong to one of the regions."""
        region, (east, north) = self.regions[number], self.NUDGES[0]
        inside = np.array(region.contains(lat, lon))
        ahead, behind = (region.contains(lat + n * north, lon + n * east) for n in (1, -1))
        unsure = np.flatnonzero((ahead != inside) | (behind != inside))
        # Of those, a point that is in no region stays so. Rounding may part two by a hair.
        points = shapely.points(wrap(lon.flat[unsure]), lat.flat[unsure])
        left = unsure[np.unique(self.tree.query(points, "dwithin", 1e-10)[0])]
        for east, north in self.NUDGES if left.size else ():
            moved = shapely.points(wrap(lon.flat[left] + east), lat.flat[left] + north)
            which, owners = self.tree.query(moved, "intersects")
            inside.flat[left[which]] = False
            inside.flat[left[which[owners == number]]] = True
            left = np.delete(left, which)
        return inside

    def share_out(self, lat: Array, lon: Array) -> list[Index]:
        """Return the positions of each region's points in a list, whose longitudes are wrapped."""
        order, found = np.argsort(lat), []
        rising = lat[order]
        for number, region in enumerate(self.regions):
            west, south, east, north = np.add(region.area.bounds, (-1e-5, -1e-5, 1e-5, 1e-5))
            near = order[slice(*np.searchsorted(rising, [south, north]))]
            near = np.sort(near[(lon[near] - west) % 360 <= east - west])
            found.append(near[self.holds(number, lat[near], lon[near])])
        return found


def read_regions(spec: RegionSpec, name_field: str | None = None) -> list[Region]:
    """One region for each country, feature or shape. A mapping names its own regions."""
    if isinstance(spec, str | os.PathLike):
        if file := split_layer(spec):
            return regions_in_file(*file, name_field)
        names = [str(spec)] if is_country(str(spec)) else str(spec).split(",")
        return [Region(*country(name.strip())) for name in names]
    if isinstance(spec, shapely.Geometry):
        limits.VERTICES.check(int(shapely.get_num_coordinates(spec)), "The region")
        area = area_in_lon_lat(spec, WGS84, "The region")
        if area.is_empty:
            raise InputError(f"The region is a {spec.geom_type}, which has no area.")
        return [Region("region", area)]
    if isinstance(spec, Mapping) and spec:
        return [merged_region(part, str(name)) for name, part in spec.items()]
    if isinstance(spec, Sequence) and spec and not isinstance(spec, bytes):
        return [region for part in spec for region in read_regions(part, name_field)]
    raise InputError(
        f"region is {spec!r}, but must be a country, a vector file, a shape or a list of those."
    )


def regions_in_file(path: Path, layer: str | None, name_field: str | None) -> list[Region]:
    geometries, properties, crs = read_features(path, layer)
    if name_field is not None and name_field not in properties:
        raise InputError(
            f"{path} has no field {name_field!r}. {suggestion(name_field, properties)}"
        )
    naming = name_field or naming_field(properties)
    names = told_apart(properties, naming) if naming else [None] * len(geometries)
    regions, without_area, uncut, sources = [], [], [], (str(existing(path).absolute()),)
    for number, geometry in enumerate(geometries, 1):
        area = area_in_lon_lat(geometry, crs, f"{path}, feature {number},")
        name = names[number - 1]
        fallback = path.stem if len(geometries) == 1 else f"{path.stem} {number}"
        if area.is_empty:
            without_area.append(number)
            continue
        fields = {key: values[number - 1] for key, values in properties.items()}
        regions.append(Region(fallback if name is None else str(name), area, sources, fields))
        if is_lon_lat(crs) and goes_the_long_way(geometry):
            uncut.append(number)
    if not regions:
        raise InputError(f"{path} holds no polygons.")
    if without_area:
        warn(f"{path}: feature {listed(without_area)} has no area, and is left out.")
    if uncut:
        warn(
            f"{path}: feature {listed(uncut)} has an edge over 180 degrees long, which is taken "
            "the long way round. To cross the antimeridian, cut it there or write -170 as 190."
        )
    return regions


def told_apart(properties: Mapping[str, np.ndarray], naming: str) -> list[Any]:
    """Each feature's name. A shared one gains the field that settles it: "Aurangabad (Bihar)"."""
    names = list(properties[naming])
    sharing: dict[str, list[int]] = {}
    for number, name in enumerate(names):
        if name is not None:
            sharing.setdefault(str(name), []).append(number)

    def is_code(key: str) -> tuple[bool, bool]:
        has_digits = any(re.search(r"\d", str(value)) for value in properties[key])
        return has_digits, not re.fullmatch(NAMING, key.casefold())

    fields = sorted(sorted(properties), key=is_code)
    for name, numbers in sharing.items():
        for key in fields if len(numbers) > 1 else ():
            labels = [properties[key][number] for number in numbers]
            if all(isinstance(one, str) and one for one in labels) and len({*labels}) == len(
                labels
            ):
                for number, label in zip(numbers, labels, strict=True):
                    names[number] = f"{name} ({label})"
                break
    return names


def numbered(regions: Sequence[Region]) -> list[Region]:
    """The regions, with a number after each name that several of them share."""
    counts, taken, found = Counter(r.name for r in regions), {r.name for r in regions}, []
    seen: Counter[str] = Counter()
    for region in regions:
        name = region.name
        while counts[region.name] > 1 and name in taken:
            seen[region.name] += 1
            name = f"{region.name} ({seen[region.name]})"
        taken.add(name)
        found.append(replace(region, name=name))
    return found


def region_of(meaning: Meaning) -> Region | None:
    """The region of a result's grid, if its outline is stored or it is made of countries."""
    if meaning.region_outline:
        with suppress(shapely.errors.ShapelyError):
            return Region(meaning.region, valid_area(shapely.from_wkt(meaning.region_outline)))
    names = [meaning.region] if is_country(meaning.region) else meaning.region.split(",")
    return merged_region(names) if all(is_country(name.strip()) for name in names) else None


def naming_field(properties: Mapping[str, np.ndarray]) -> str | None:
    """Of the fields that hold names, the one that tells the features apart best."""
    folded = {key.casefold(): key for key in properties}
    if plain := next((folded[key] for key in ("name", "name_en") if key in folded), None):
        return plain

    def merit(key: str) -> tuple[int, str]:
        """NAME_2 is a district of the province NAME_1."""
        names = {value for value in properties[folded[key]] if isinstance(value, str)}
        return len(names), re.sub(r"\D", "", key)

    best = max((key for key in folded if re.fullmatch(NAMING, key)), key=merit, default="id")
    return folded.get(best)


def merged_region(spec: RegionSpec, name: str | None = None) -> Region:
    parts = read_regions(spec)
    names = ", ".join(part.name for part in parts[:3]) + (", ..." if len(parts) > 3 else "")
    area = valid_area(shapely.union_all([part.area for part in parts]))
    sources = tuple(sorted({path for part in parts for path in part.sources}))
    return Region(name or names, area, sources, parts[0].fields if len(parts) == 1 else {})


def describe(spec: Any) -> str | list[Any] | None:
    """`spec` as a recipe would give it, or None if a recipe cannot."""
    if isinstance(spec, str | os.PathLike):
        return str(expanded(spec).absolute()) if split_layer(spec) else str(spec)
    parts = [describe(part) for part in spec] if isinstance(spec, Sequence) else [None]
    return None if None in parts else parts
