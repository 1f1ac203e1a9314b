"""A record of cloud cover: what each of its steps counts for, and what is doubtful about it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import xarray as xr

from geoprop.engine.regrid import Axis, CurvedGrid, source_frame
from geoprop.errors import InputError, listed
from geoprop.methods.networks.members import Members
from geoprop.numerics import Array
from geoprop.remarks import Remark
from geoprop.results.exceedances import remarks_on_record
from geoprop.results.timeline import read_timeline
from geoprop.times import time_coordinate

LONGEST_STEP = 6  # hours; longer ones are usually means, or miss the day's cycle
REFERENCE = "geoprop's own model of cloud, with the sites independent within each time step"


def read_record(members: Members) -> tuple[xr.Variable, dict[str, str]]:
    """Return the weight of each step and the attributes of a result, and remark on the record."""
    call, cover = members.call, members.call.arrays["cloud_cover"]
    times, places = time_coordinate(cover), members.layout.place_dims
    if times is None or times.ndim != 1 or times.dims[0] in places:
        raise InputError(
            "cloud_cover must be a series along one dimension of dates, at sites with no times of "
            "their own. A mean cover cannot tell how often sites are cloudy together."
        )
    assert call.places
    if not (source_frame(cover, call.places) or set(places) <= set(cover.dims)):
        raise InputError("cloud_cover must be on a grid, or have a series for each site.")
    timeline, record = read_timeline(times)
    texts = remarks_on_record(timeline, [timeline], 100)
    if (hours := 24 * timeline.days / timeline.samples) > 1.01 * LONGEST_STEP:
        texts.append(
            f"cloud_cover has steps of {hours:.3g} hours. Means over so long understate how often "
            "sites are cloudy together, so give hourly values."
        )
    call.remarks += map(Remark, texts)
    weights = xr.Variable(times.dims, timeline.between(0, timeline.size))
    return weights, {"record": record, "references": REFERENCE}


def weather_cells(members: Members) -> list[tuple[float, ...]]:
    """Return the cell of the cloud's grid that holds each site, or with no grid its place."""
    call, (lat, lon) = members.call, members.places
    assert call.places
    cover = call.arrays["cloud_cover"]
    if (frame := source_frame(cover, call.places)) is None:
        return list(zip(lat, lon, strict=True))
    y, x = (
        cover[axis].transpose(*frame.dims, missing_dims="ignore").to_numpy().astype(float)
        for axis in (frame.y, frame.x)
    )
    if not frame.is_grid:
        return list(zip(*np.rint(CurvedGrid(y, x).position(lat, lon)), strict=True))

    def nearest(nodes: Array, kind: str, points: Array) -> Array:
        before, after, fraction, _ = Axis.of(nodes, kind).bracket(points)
        return np.where(fraction < 0.5, before, after)

    kinds = ("y", "x") if frame.crs else ("latitude", "longitude")
    return list(zip(*map(nearest, (y, x), kinds, frame.from_lon_lat(lon, lat)[::-1]), strict=True))


def shared_cells(cells: Sequence[tuple[float, ...]], labels: Sequence[str]) -> str:
    """Return the sentence on the sites that share a cell, if any do."""
    held = defaultdict(list)
    for cell, label in zip(cells, labels, strict=True):
        held[cell].append(label)
    groups = [" and ".join(names[:2]) for names in held.values() if len(names) > 1]
    return bool(groups) * (
        f"Some sites share a cell of cloud_cover: {listed(groups, 4)}. Their clouds are taken as "
        "independent within each step, which is too hopeful."
    )
