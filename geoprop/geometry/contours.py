"""The area that each of a beam's contours bounds in the satellite's view, and whether they nest.

Where contours contradict each other, the lower level holds, and what none of them bounds has none.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import shapely

from geoprop.geometry.polygons import valid_area
from geoprop.geometry.view import EARTH, LIMB
from geoprop.numerics import Array, Mask

AT_THE_HORIZON = 0.96 * LIMB  # below 16 degrees of elevation, where filings cut their contours
SKY = shapely.Point(0, 0).buffer(1.5 * LIMB)
NOWHERE = shapely.Polygon()
SAMPLES = 600  # along a contour, to measure distances to
SLACK = 0.01  # the share of an area's width by which thinned lines may overlap it
REACH = 3  # how many times wider a band may be where the horizon ends it than where it is drawn

Report = Callable[[str, Array], None]  # takes a fault, and the angles at which it is


class Contour(NamedTuple):
    level: float
    area: Any  # at or above the level
    edge: Array  # two angles and a level, which is its own unless a lower contour cuts the area
    drawn: Array  # the angles of the file's own lines, short of the limb
    is_whole: bool = True


def along(lines: Any) -> Array:
    """Return points that lie close together along some lines."""
    dense = shapely.segmentize(lines, np.maximum(shapely.length(lines), 1e-6) / SAMPLES)
    return shapely.get_coordinates(dense)


def rim(area: Any) -> Array:
    return along(shapely.get_rings(shapely.get_parts(area)))


def inland(points: Array) -> Array:
    return points[np.linalg.norm(points[:, :2], axis=-1) < 0.998 * LIMB]


def with_level(angles: Array, level: float) -> Array:
    return np.column_stack([angles, np.full(len(angles), level)])


def holds(area: Any, points: Array, slack: float = 0) -> Mask:
    """Return which points lie in an area that is widened by `slack` times its own width."""
    area = area.buffer(slack * (area & EARTH).area ** 0.5) if slack else area
    shapely.prepare(area)
    return shapely.intersects_xy(area, points[:, 0], points[:, 1])


def joined(areas: Any) -> Any:
    """Return the union of areas, without the seams of bands or of a cut at the antimeridian."""
    return valid_area(shapely.union_all(list(map(valid_area, areas))).buffer(1e-6).buffer(-1e-6))


def enclosed(ring: Array) -> Any:
    return valid_area(shapely.Polygon(ring)) if len(ring) > 2 else NOWHERE


def ring_of(line: Array) -> Array | None:
    """Return a line closed on itself or beyond the horizon, or None if it breaks off."""
    ends, steps = line[[0, -1]], np.linalg.norm(np.diff(line, axis=0), axis=-1)
    gap, radius = np.linalg.norm(ends[0] - ends[1]), np.linalg.norm(ends, axis=-1).min()
    lacks_repeat = gap <= 3 * steps.max()  # of its first point
    if gap > 0 and radius > AT_THE_HORIZON and not (lacks_repeat and gap < LIMB - radius):
        first, last = np.arctan2(ends[:, 1], ends[:, 0])
        turn = last + np.linspace(0, (first - last + np.pi) % (2 * np.pi) - np.pi, 30)
        return np.vstack([line, 2 * LIMB * np.column_stack([np.cos(turn), np.sin(turn)])])
    return np.vstack([line, line[:1]]) if lacks_repeat else None


def higher_side(side: Any, above: list[Contour], peaks: Array, below: list[Array]) -> Any:
    """Return `side`, or what lies around it, whichever the other levels show to be the higher.

    The Earth around a closed line is covered only by a beam that is shown to be that wide.
    """
    is_open = not SKY.contains(side)
    if not above:
        for_side = [1 - holds(side, points).mean() for points in below if len(points)]
        peak = [holds(side, peaks).mean()] if len(peaks) else []
        if is_open:
            is_rest = (peak or for_side or [1])[0] < 0.5
        else:
            is_rest = bool(peak and for_side) and max(peak + for_side) < 0.5
        return SKY - side if is_rest else side
    edges = np.vstack([contour.edge for contour in above])
    if any(holds(side, points).mean() >= 0.5 for points in (edges, peaks) if len(points)):
        return side
    higher = above[-1].area
    if is_open or (higher & EARTH).area > (EARTH - side).area / 2:
        return SKY - side
    filled = shapely.union_all(
        shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(higher)))
    )
    return filled - side if (filled - higher).contains(side) else side  # a dip, or a side lobe


def of_lines(
    level: float, lines: Any, above: list[Contour], peaks: Array, below: list[Array], say: Report
) -> Contour:
    """Return the contour that the lines of one level make."""
    once = list(dict.fromkeys(shapely.normalize(lines)))
    sides, drawn, arcs = [], [], []
    for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(once))):
        points = shapely.get_coordinates(line)
        if (ring := ring_of(points)) is None:
            arcs.append(line)
        else:
            sides.append(enclosed(ring))
            drawn.append(shapely.LineString(ring) if len(ring) == len(points) + 1 else line)
    area, cross = NOWHERE, False
    for side in sorted(sides, key=lambda side: -side.area):
        share = (area & side).area / (side.area or 1)  # one that lies within another is a hole
        area, cross = area - side if share > 0.99 else area | side, cross or 0.01 < share <= 0.99
    edge = along(np.array(drawn + arcs, object))
    if cross:
        within = holds(area.buffer(-1e-6), edge)
        say(f"contours of {level:g} cross, and are joined", edge[within] if within.any() else edge)
        edge = edge[~within]
    if not area.is_empty:
        side = higher_side(area, above, peaks, below)
        area = side if side is area or not arcs else NOWHERE
    higher = shapely.multipoints(np.vstack([peaks, *(one.edge for one in above)])[:, :2])
    for arc in arcs:
        points = shapely.get_coordinates(arc)
        say(f"the contour of {level:g} ends short of the horizon", points[[0, -1]])
        # A straight line closes it, but only on the side that faces the higher levels.
        for lobe in shapely.get_parts(enclosed(points)):
            if higher.is_empty or lobe.distance(higher) < arc.distance(higher) - 1e-9:
                area |= lobe
    return within_reach(
        Contour(level, area, with_level(edge, level), inland(edge), not arcs), above, say
    )


def within_reach(contour: Contour, above: list[Contour], say: Report) -> Contour:
    """Return a contour, cut back to what is drawn if its area runs on far beyond that."""
    level, area, edge = contour[:3]
    if not above or not len(edge) or area.is_empty or EARTH.contains(area):
        return contour
    inner = shapely.union_all([one.area & EARTH for one in above])
    ends = rim(valid_area(area & EARTH))[::5]
    shapely.prepare(inner)
    widest = shapely.distance(inner, shapely.points(edge[::5, :2])).max()
    if not len(far := ends[shapely.distance(inner, shapely.points(ends)) > REACH * widest]):
        return contour
    say(f"the contour of {level:g} is missing on one side", far)
    hull = shapely.multipoints(np.vstack([shapely.get_coordinates(inner), edge[:, :2]])).convex_hull
    return contour._replace(area=valid_area(area & hull), is_whole=False)


def of_areas(level: float, areas: Any, above: list[Contour]) -> Contour:
    """Return the contour that the polygons of one level make. They may be bands."""
    own = joined(areas)
    area = joined([own, *(one.area for one in above[-1:])])
    edge = rim(area)
    edge = inland(edge) if len(inland(edge)) else edge
    return Contour(level, area, with_level(edge, level), inland(rim(own)))


def nested(contours: list[Contour], say: Report) -> list[Contour]:
    """Return the contours with each area cut back to the lower contours that run through it."""
    found, is_sound = list(contours), all(contour.is_whole for contour in contours)
    drawn = np.vstack([with_level(contour.drawn, contour.level) for contour in contours])
    for number in reversed(range(len(found) - 1)):
        level, area, edge, own, _ = found[number]
        lower, after = drawn[drawn[:, 2] < level], contours[number + 1]
        through = lower[holds(area, lower, -SLACK)]
        for other in found[number + 1 :]:
            if len(cut := through[through[:, 2] == other.level]):
                if other.level == through[0, 2]:
                    say(f"the contours of {level:g} and {other.level:g} do not nest", cut)
                parts = shapely.get_parts(valid_area(area))
                area = joined([p & other.area if holds(p, cut).any() else p for p in parts])
        astray = own[~holds(after.area, own, SLACK) & after.is_whole]
        if len(astray) and not len(through):
            say(f"the contour of {level:g} lies outside that of {after.level:g}", astray)
        is_sound &= not len(astray) and not len(through)
        found[number] = found[number]._replace(area=area, edge=np.vstack([edge, through]))
    return found if is_sound else without_open_ends(found)


def without_open_ends(contours: list[Contour]) -> list[Contour]:
    """Return the contours without the parts of their bands that only the horizon ends.

    Where some lines are known to be missing, the lack of one is no sign of coverage.
    """
    found, higher = contours[:1], NOWHERE
    for contour in contours[1:]:
        higher = joined([higher, found[-1].area])
        area = contour.area
        for part in shapely.get_parts(valid_area((area - higher.buffer(1e-5)) & EARTH)):
            is_open = np.linalg.norm(shapely.get_coordinates(part), axis=-1).max() > LIMB
            if is_open and not holds(part.buffer(1e-4), contour.edge).any():
                area -= part
        found.append(contour._replace(area=area))
    return found


def contours_of(shapes: list[tuple[float, Any]], peaks: Array, say: Report) -> list[Contour]:
    """Return the contours from the highest down. `peaks` has the angles and level of each point."""
    parts = {
        level: shapely.get_parts(shapely.get_parts([s for own, s in shapes if own == level]))
        for level in sorted({level for level, _ in shapes}, reverse=True)
    }
    found: list[Contour] = []
    for level, own in parts.items():
        areas, lines = (own[shapely.get_dimensions(own) == rank] for rank in (2, 1))
        if len(areas):
            contour = of_areas(level, areas, found)
        else:
            lower = (other for other in parts if other < level and not found)
            below = [shapely.get_coordinates(parts[other]) for other in lower]
            contour = of_lines(level, lines, found, peaks[peaks[:, 2] > level], below, say)
        if len(contour.edge):
            found.append(contour)
        if not len(contour.edge) or (contour.is_whole and not contour.area.area):
            say(f"the contour of {level:g} encloses nothing", shapely.get_coordinates(own))
    return nested(found, say) if found else []
