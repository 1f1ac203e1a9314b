"""The horizon along rays over a terrain. Lengths are in m, and positions in rows and columns.

With the ground at z a distance s away, the antenna at z0, and the Earth's effective radius kR,

    tan(horizon) = max over s of (z - z0) / s - s / (2 k R).

The ground is sampled bilinearly, at distances that depend only on the size of the cells, and then
more finely around the steepest sample. A stretch of a ray is skipped only if none of its samples
could matter, so no ray depends on its neighbours, or on the windows in which the raster is read.
"""

from typing import NamedTuple

import numpy as np

from geoprop.geometry.earth import GEOD
from geoprop.geometry.terrain import HIGHEST_GROUND, Terrain
from geoprop.numerics import Array, Index, Mask

EARTH_RADIUS = 6_371_000.0
GROWTH = 0.01  # a step is this share of the distance, within the next two
SHORTEST_STEP, LONGEST_STEP = 1 / 16, 1 / 2  # of a cell
MOST_BEND = 0.1  # of a ray's length; beyond it a quadratic strays from the geodesic by 0.2 degrees
WINDOW_CELLS = 2**21
RAYS_AT_ONCE = 2**13
STEPS_AT_ONCE = 12
FEW_SAMPLES = 2**13  # it takes longer to rule out so few than to take them
FIRST_LOOKS = 24  # samples all along a ray, whose horizon then rules out most of the rest
CLOSER_LOOKS = np.arange(-7, 8)[:, None] / 8  # in steps from the steepest sample
ROUNDING = 0.01  # m by which a sample may pass the highest of its cells
ON_CENTRE = 1e-6  # of a cell


class Horizon(NamedTuple):
    elevation: Array  # degrees; NaN where the station has no ground
    distance: Array  # to the ground that forms it
    antenna: Array  # its height above the terrain's datum
    is_bound: Mask  # the ray has passed over a void, or has left the raster
    uncertainty: Array  # degrees by which ground there could raise it


def sample_distances(cell: float, radius: float) -> Array:
    """Return the distances at which a ray is sampled, from 0 to `radius`."""
    shortest, longest = SHORTEST_STEP * cell, LONGEST_STEP * cell
    near = shortest * np.arange(round(1 / GROWTH))
    count = int(np.log(longest / shortest) / np.log1p(GROWTH)) + 1
    growing = shortest / GROWTH * (1 + GROWTH) ** np.arange(count)
    distances = np.concatenate([near, growing, np.arange(growing[-1] + longest, radius, longest)])
    return np.append(distances[distances < radius], radius)


def fitted_paths(terrain: Terrain, lat: Array, lon: Array, azimuth: Array, radius: float) -> Array:
    """Return the coefficients of each ray's row and column, as quadratics in the distance.

    They pass through the WGS84 geodesic at 0, half and the whole of `radius`, which accounts for
    the raster's projection and for true north. They are NaN where no quadratic can follow it.
    """
    lat, lon, azimuth = (np.tile(values, 2) for values in (lat, lon, azimuth))
    count = lat.size // 2
    x, y, _ = GEOD.fwd(lon, lat, azimuth, np.repeat([radius / 2, radius], count))
    points = (np.append(own[:count], on).reshape(3, count) for own, on in ((lat, y), (lon, x)))
    start, middle, end = terrain.position(*points).swapaxes(0, 1)
    slope, bend = 4 * middle - 3 * start - end, 2 * (start + end) - 4 * middle
    # On a cell's centre, a void beside it must not count.
    start = np.where(np.abs(start - np.rint(start)) < ON_CENTRE, np.rint(start), start)
    paths = np.stack([start, slope / radius, bend / radius**2])
    return np.where(np.hypot(*bend) <= MOST_BEND * np.hypot(*slope), paths, np.nan)


def halved(cells: np.ndarray, combine: np.ufunc) -> np.ndarray:
    """Return the next level of a pyramid, in which each cell stands for 2 by 2 of these."""
    for _ in range(2):
        pairs = cells[::2].copy(order="K")
        combine(pairs[: len(cells) // 2], cells[1::2], out=pairs[: len(cells) // 2])
        cells = pairs.T
    return np.ascontiguousarray(cells)


class Window:
    """A part of the terrain in memory, with pyramids of its highest ground and of its voids."""

    def __init__(self, terrain: Terrain, low: Index, high: Index) -> None:
        self.corner, self.last = low, np.array(terrain.shape) - 1
        heights = terrain.read(slice(low[0], high[0] + 1), slice(low[1], high[1] + 1))
        self.heights = np.pad(heights, (0, 1), "edge")  # so that every cell has a next one
        self.tops, voids = [self.heights], np.isnan(self.heights)
        self.voids = [voids] if voids.any() else []

    def ground(self, position: Array, is_station: bool = False) -> Array:
        """Return the bilinear heights. They are NaN off the raster, and next to a void."""
        is_off, cells, shares = False, [], []
        for at, last, corner in zip(position, self.last, self.corner, strict=True):
            if at.min() < 0 or at.max() > last:  # the outer half of an edge's cell is level
                is_off, at = is_off | (at < -0.5) | (at > last + 0.5), np.clip(at, 0, last)
            whole = np.floor(at)
            cells.append(whole - corner)
            shares.append((at - whole).astype(np.float32))
        flat, (down, across) = self.heights.ravel(), shares
        below, beside = self.heights.shape[1], 1
        index = (cells[0] * below + cells[1]).astype(np.intp)
        if is_station:
            offsets = (0, across > 0, below * (down > 0), below * (down > 0) + (across > 0))
            a, b, c, d = (flat.take(index + offset) for offset in offsets)
        else:
            a, b, c, d = (flat[n:].take(index) for n in (0, beside, below, below + beside))
        upper, lower = a + across * (b - a), c + across * (d - c)
        heights = upper + down * (lower - upper)
        return heights if is_off is False else np.where(is_off, np.nan, heights)

    def survey(self, low: Array, high: Array) -> tuple[Array, Mask]:
        """Return a height that no ground in each box passes, and whether any may be unseen."""
        last, corner = self.last[:, None], self.corner[:, None]
        has_gap = ((low < -0.5) | (high > last + 0.5)).any(axis=0)
        is_off = has_gap.any() and ((high < -0.5) | (low > last + 0.5)).any(axis=0)
        first, final = (np.clip(end, 0, last).astype(np.intp) - corner for end in (low, high))
        final += 1
        # At this level, no box reaches over more than two cells along either axis.
        level = int((final - first).max() - 1).bit_length()
        for pyramid, combine in ((self.tops, np.fmax), (self.voids, np.logical_or)):
            while 0 < len(pyramid) <= level:
                pyramid.append(halved(pyramid[-1], combine))
        first, final, width = first >> level, final >> level, self.tops[level].shape[1]
        rows, columns = (first[0] * width, final[0] * width), (first[1], final[1])
        corners = np.array([row + column for row in rows for column in columns])
        if self.voids:
            has_gap |= self.voids[level].take(corners).any(axis=0)
        return np.where(is_off, np.nan, np.fmax.reduce(self.tops[level].take(corners))), has_gap


class Search:
    """Rays, and the steepest ground that each has met so far. A stretch is a range of steps."""

    def __init__(
        self, terrain: Terrain, paths: Array, distances: Array, height: Array, k_factor: Array
    ) -> None:
        self.terrain, self.paths, self.distances, self.height = terrain, paths, distances, height
        self.curvature = 1 / (2 * k_factor * EARTH_RADIUS)
        self.antenna = np.full(height.size, np.nan)
        self.tangent = np.full(height.size, -np.inf)
        self.step = np.zeros(height.size, np.intp)  # at which that tangent is
        self.first_unseen = np.full(height.size, distances.size)  # a step too
        # The tangent and the distance of the steepest ground around that sample
        self.crest = np.array([self.tangent, self.antenna])

    def tangents(self, window: Window, rays: Index, distance: Array) -> Array:
        """Return the tangent of the ground's elevation, by distance and ray, or NaN if unseen."""
        start, slope, bend = self.paths.take(rays, axis=-1)[:, :, None]
        ground = window.ground(start + distance * (slope + distance * bend))
        return (ground - self.antenna[rays]) / distance - distance * self.curvature[rays]

    def boxes(self, rays: Index, stretch: range) -> tuple[Array, Array]:
        """Return the least and the greatest row and column of each ray in a stretch."""
        start, slope, bend = self.paths.take(rays, axis=-1)
        near, far = self.distances[[stretch[0], stretch[-1]]]
        one, other = (start + s * (slope + s * bend) for s in (near, far))
        bulge = np.abs(bend) * ((far - near) ** 2 / 4) + ON_CENTRE
        return np.minimum(one, other) - bulge, np.maximum(one, other) + bulge

    def steepest(self, rays: Index, stretch: range, top: Array | float) -> Array:
        """Return a tangent that no ground of up to `top` in a stretch can pass."""
        near, far = self.distances[[stretch[0], stretch[-1]]]
        rise = top + ROUNDING - self.antenna[rays]
        return np.maximum(rise / near, rise / far) - near * self.curvature[rays]

    def by_windows(self, rays: Index, stretch: range) -> None:
        """Search a stretch, halving the rays or the stretch until they fit into one window."""
        wider = range(self.distances.size)[max(stretch.start - 1, 0) : stretch.stop + 1]
        low, high = self.boxes(rays, wider)  # with room for a closer look at either end
        last = np.array(self.terrain.shape)[:, None] - 1
        if stretch.start:  # spare reading what can change neither a horizon nor its flag
            is_off = ((high < -0.5) | (low > last + 0.5)).any(axis=0)
            unseen = self.first_unseen[rays] = np.minimum(
                self.first_unseen[rays], np.where(is_off, stretch.start, self.distances.size)
            )
            could_rise = self.steepest(rays, stretch, HIGHEST_GROUND) > self.tangent[rays]
            matters = (could_rise | (unseen > stretch.start)) & np.isfinite(self.antenna[rays])
            kept = matters & ~is_off
            rays, low, high = rays[kept], low[:, kept], high[:, kept]
        if not rays.size:
            return
        low, high = (np.floor(np.clip(end, 0, last)) for end in (low, high + 1))
        first, final = low.min(axis=1).astype(np.intp), high.max(axis=1).astype(np.intp)
        spread = np.ptp(low, axis=1)
        if np.prod(final - first + 1) <= WINDOW_CELLS:
            self.in_window(Window(self.terrain, first, final), rays, stretch)
        elif spread.max() > (high - low).max() or len(stretch) == 1:
            along = low[spread.argmax()]
            is_before = along <= along.min() + spread.max() // 2
            for part in (rays[is_before], rays[~is_before]):
                self.by_windows(part, stretch)
        else:
            for half in halves(stretch):
                self.by_windows(rays, half)

    def in_window(self, window: Window, rays: Index, stretch: range) -> None:
        """Search a stretch that lies in one window. Step 0 puts the antenna on its ground."""
        if not stretch.start:
            ground = window.ground(self.paths[0][:, rays], is_station=True)
            self.antenna[rays] = ground + self.height[rays]
            rays, stretch = rays[np.isfinite(ground)], stretch[1:]
        for start in range(0, rays.size if stretch else 0, RAYS_AT_ONCE):
            batch = rays[start : start + RAYS_AT_ONCE]
            near, far = self.distances[[stretch[0], stretch[-1]]]
            looks = np.searchsorted(self.distances, np.geomspace(near, far, FIRST_LOOKS))
            self.sample(window, batch, np.unique(np.clip(looks, stretch[0], stretch[-1])))
            self.narrow(window, batch, stretch)
            if (risen := batch[self.step[batch] >= stretch.start]).size:
                self.look_closer(window, risen)

    def narrow(self, window: Window, rays: Index, stretch: range) -> None:
        """Sample the parts of a stretch that could raise a horizon, or hold its first void."""
        top, has_gap = window.survey(*self.boxes(rays, stretch))
        could_rise = self.steepest(rays, stretch, top.astype(float)) > self.tangent[rays]
        rays = rays[could_rise | (has_gap & (self.first_unseen[rays] > stretch.start))]
        if not rays.size:
            return
        if len(stretch) <= max(STEPS_AT_ONCE, FEW_SAMPLES // rays.size):
            self.sample(window, rays, np.arange(stretch.start, stretch.stop))
        else:
            for half in halves(stretch):
                self.narrow(window, rays, half)

    def sample(self, window: Window, rays: Index, steps: Index) -> None:
        """Take some steps along these rays, and keep the steepest and the first unseen."""
        tangents = self.tangents(window, rays, self.distances[steps, None])
        if (unseen := np.isnan(tangents)).any():
            first = np.where(unseen, steps[:, None], self.distances.size).min(axis=0)
            self.first_unseen[rays] = np.minimum(self.first_unseen[rays], first)
            tangents[unseen] = -np.inf
        best = tangents.max(axis=0)
        higher = np.flatnonzero(best > self.tangent[rays])
        self.tangent[rays[higher]] = best[higher]
        self.step[rays[higher]] = steps[tangents[:, higher].argmax(axis=0)]

    def look_closer(self, window: Window, rays: Index) -> None:
        """Find the crest around each steepest sample, since a sharp one lies between two."""
        steps = np.arange(self.distances.size)
        distance = np.interp(self.step[rays] + CLOSER_LOOKS, steps, self.distances)
        tangents = self.tangents(window, rays, distance)
        best = np.nanargmax(tangents, axis=0), np.arange(rays.size)
        self.crest[:, rays] = tangents[best], distance[best]

    def result(self) -> Horizon:
        tangent, distance = self.crest
        is_bound = self.first_unseen < self.distances.size
        seen_to = self.distances[self.first_unseen - 1]
        rise = np.maximum(HIGHEST_GROUND - self.antenna, 0) - seen_to**2 * self.curvature
        elevation = np.where(np.isnan(self.antenna), np.nan, np.degrees(np.arctan(tangent)))
        room = np.maximum(np.degrees(np.arctan2(rise, seen_to)) - elevation, 0)
        return Horizon(elevation, distance, self.antenna, is_bound, room * is_bound)


def halves(stretch: range) -> tuple[range, range]:
    return stretch[: len(stretch) // 2], stretch[len(stretch) // 2 :]


def find_horizon(terrain: Terrain, *inputs: Array) -> Horizon:
    """Return the horizon of each ray.

    The `inputs` broadcast together. They are the latitude, the longitude, the azimuth from true
    north, the antenna's height above the ground, the radius of the search and the factor k.
    """
    spread = np.broadcast_arrays(*inputs)
    shape, flat = spread[0].shape, np.reshape(spread, (len(spread), -1))
    found = Horizon(*(np.full(shape, blank) for blank in (np.nan, np.nan, np.nan, False, np.nan)))
    is_known, edges = np.isfinite(flat).all(axis=0), np.array(terrain.shape)[:, None] / 2
    for radius in np.unique(flat[4, is_known]):
        rays = np.flatnonzero(is_known & (flat[4] == radius))
        lat, lon, azimuth, height, _, k_factor = flat[:, rays]
        paths = fitted_paths(terrain, lat, lon, azimuth, radius)
        distances = sample_distances(terrain.cell_sides.min(), radius)
        search = Search(terrain, paths, distances, height, k_factor)
        on_raster = (np.abs(paths[0] + 0.5 - edges) <= edges).all(axis=0)
        search.by_windows(np.flatnonzero(on_raster), range(distances.size))
        for whole, part in zip(found, search.result(), strict=True):
            whole.flat[rays] = part
    return found
