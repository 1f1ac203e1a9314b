"""What a footprint's numbers are: absolute levels, levels relative to the peak, or none at all."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from geoprop.errors import InputError, listed
from geoprop.numerics import Array, Mask
from geoprop.readers.beams import Beam
from geoprop.readers.tables import is_no_data

ROUNDING = 0.1  # dB by which two levels may differ and be the same
HEADROOM = 10  # dB by which a peak may lie above the highest contour
GAP = 20  # dB between a level above 0 and the next, at or below 0, if they are of different kinds
CHASM = 40  # dB between one value and all others, if it is only a mark
HIGHEST = 90  # dB, either way, beyond which a usual mark for no data is one
BEST_FIGURE_OF_MERIT = 32  # dB/K; a geostationary satellite's EIRP is rarely below this number

Say = Callable[[str], None]


def marks_no_data(levels: Array, are_samples: bool) -> Mask:
    """Return which values are no levels. Of samples, that includes one far from all the others."""
    marks = is_no_data(levels, np.abs(levels) > HIGHEST) | (np.abs(levels) >= 200)
    values = np.unique(levels[~marks & ~np.isnan(levels)])
    if not are_samples or not values.size:
        return marks
    widest = np.where(values[:-1] == 0, GAP, CHASM)  # 0 is a usual filler
    groups = np.split(values, 1 + np.flatnonzero(np.diff(values) > widest))
    main = max(groups, key=lambda group: (group[-1] <= HIGHEST, group.size, group[-1]))
    lone = [group[0] for group in groups if group.size == 1 and group is not main]
    return marks | np.isin(levels, lone)


def shift_to_absolute(
    source: str, levels: Array, summit: float | None, peak: float | None, beam: Beam, say: Say
) -> float:
    """Return what makes the levels absolute. `summit` is the peak's own, if the file has that.

    A G/T may be negative and absolute all the same.
    """
    above, below = levels[levels > ROUNDING], levels[levels <= ROUNDING]
    if above.size and below.size and above.min() - below.max() > GAP:
        raise InputError(
            f"{source} mixes absolute levels, from {above.min():g} up, with relative ones, from "
            f"{below.max():g} down. Make them all of one kind."
        )
    highest = levels.max() if summit is None else summit
    is_peak = summit is not None and peak is not None and abs(peak - summit) <= ROUNDING
    if beam.is_absolute or highest > ROUNDING or is_peak:
        if peak is not None and not highest - ROUNDING <= peak <= highest + HEADROOM:
            raise InputError(
                f"{source} has absolute levels of up to {highest:g}, which a peak of {peak:g} does "
                "not fit. Leave it out if they are the EIRP or G/T, or make them relative if they "
                "are gains."
            )
        return 0
    is_short = highest < -ROUNDING  # of 0, which is where relative levels peak
    if peak is not None:
        if is_short and peak and highest - ROUNDING <= peak <= (0 if summit is None else HEADROOM):
            say(f"its levels of up to {highest:g} are taken as relative, but may be absolute")
        return peak
    if beam.units == "dB K-1" and not beam.is_relative:
        return 0
    if beam.units == "dB K-1" and is_short and summit is not None:
        say(f"its boresight is at {summit:g} and not at 0, so its levels are taken as absolute")
        return 0
    hint = "give their own peak" if beam.is_relative else "put their unit in their heading"
    raise InputError(
        f"The levels in {source} are relative to the beam's peak, which it does not hold. Give "
        "that too: peak=58 in Python or beside the file in a recipe, or FILE:58 in a command."
        + f" If they are absolute, {hint}."
        * bool(not beam.is_relative or (is_short and summit is not None))
    )


def summit_of(contours: Array, points: Array, peak: float | None, say: Say) -> float | None:
    """Return the boresight's level if there is one, or NaN if it is not of the contours' kind."""
    points = points[~np.isnan(points) & ~np.isin(points, contours)]  # the others are labels
    if not points.size:
        return None
    summit, (top, *lower) = float(points.max()), np.unique(contours)[::-1]
    if summit == 0 and top > ROUNDING:  # as a filing marks its boresight, whatever the contours
        return np.nan
    if summit > ROUNDING and summit - top > (HEADROOM if top <= ROUNDING else GAP):
        if peak is None or abs(summit - peak) > ROUNDING:
            say(
                f"its boresight of {summit:g}, perhaps a gain in dBi, does not go with contours "
                f"from {top:g} down, so only its place is used"
            )
        return np.nan
    if top <= 0 and summit > ROUNDING and lower and summit - top > max(3, 2 * (top - lower[0])):
        say(f"beside a boresight of {summit:g}, its contours are taken as absolute, but may not be")
    elif peak is not None and summit > max(top, ROUNDING) and peak > summit + 5 * ROUNDING:
        say(f"its boresight has the absolute level {summit:g}, so the peak of {peak:g} is not used")
    return summit if summit > top else None


def absolute_shapes(
    source: str, beam: Beam, peak: float | None, say: Say
) -> tuple[list[tuple[float, Any]], float | None]:
    """Return a beam's shapes with absolute levels, and its peak if that is known.

    Of a table of points, those with no level are kept, with NaN.
    """
    levels, shapes = (np.array(column) for column in zip(*beam.shapes, strict=True))
    levels, is_point = levels.astype(float), shapely.get_dimensions(shapes) == 0
    lon, lat = shapely.get_coordinates(shapes).T
    if (wrong := ~((np.abs(lat) <= 90) & (np.abs(lon) <= 720))).any():
        raise InputError(
            f"{source} has coordinates that are missing or impossible: latitude "
            f"{lat[wrong][0]:g}, longitude {lon[wrong][0]:g}."
        )
    is_table = bool(is_point.all())
    is_boresight = np.isnan(levels) & is_point & beam.is_relative  # a filing may omit its gain
    marks = marks_no_data(levels, is_table)
    idle = (marks | np.isnan(levels)) & ~is_boresight
    if idle.any():
        named = listed(f"{mark:g}" for mark in np.unique(levels[marks]))
        kind = "points" if is_point[idle].all() else "features"
        marked = f" ({named} marks no data)" if named else ""
        say(f"{kind} with no level are left out, {idle.sum()} in all{marked}")
    if (is_empty := shapely.is_empty(shapes) & ~idle).any():
        say(f"the contours of {listed(f'{one:g}' for one in levels[is_empty])} have no points")
    levels[idle | is_empty] = np.nan
    known = levels[~np.isnan(levels) & (is_table | ~is_point)]
    if not known.size:
        return [], None
    summit = known.max() if is_table else summit_of(known, levels[is_point], peak, say)
    if summit is not None and np.isnan(summit):
        is_boresight |= is_point & ~np.isnan(levels) & ~np.isin(levels, known)
        summit = None
    shift = shift_to_absolute(source, known, summit, peak, beam, say)
    peak = None if peak is None else max(peak, known.max() + shift)
    levels += shift
    levels[is_boresight] = np.nan if peak is None else peak
    kept = is_table | ~np.isnan(levels)
    return list(zip(levels[kept], shapes[kept], strict=True)), peak


def could_be_in(beam: Beam, units: str) -> bool:
    """Return whether a diagram that is marked for the other direction has levels in these units.

    Operators mark every diagram as emitting. A filing, whose levels peak at 0, is believed.
    """
    highest = np.nan_to_num([level for level, _ in beam.shapes]).max()
    is_eirp = highest > BEST_FIGURE_OF_MERIT
    return bool(beam.is_relative and abs(highest) > ROUNDING and is_eirp == (units == "dBW"))
