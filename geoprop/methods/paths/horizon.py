"""The horizon over the user's own terrain."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from geoprop.companions import UNCERTAINTY, UNSEEN
from geoprop.engine.declaration import Output, Results, flag, with_comment
from geoprop.geometry.earth import to_geostationary
from geoprop.geometry.rays import find_horizon
from geoprop.geometry.terrain import open_terrain
from geoprop.meaning import AT_LEAST, AT_MOST, UNCERTAIN
from geoprop.methods.link import Link
from geoprop.methods.masking import CLEARANCE, OWN_RULE
from geoprop.methods.registry import method
from geoprop.numerics.arrays import shaped_like
from geoprop.parameters.kinds import Reading, Special, Values, above
from geoprop.parameters.vocabulary import HEIGHT_ABOVE_GROUND
from geoprop.remarks import Remark

ALL_ROUND = {"start": 0, "stop": 359, "step": 1}
COARSEST = 105  # m; 100 m, and the little by which a projection stretches that
NO_GROUND = (
    "NaN too off the raster, on a void, and where a ray comes close to a pole or a seam of the "
    "raster's projection."
)


def read_terrain(value: Any) -> Reading:
    terrain = open_terrain(value)
    reading = Reading({"terrain": terrain})
    if isinstance(value, xr.DataArray | xr.Dataset):
        reading.sources = [value.encoding.get("source")]
    if (size := terrain.cell_sides.max()) > COARSEST:
        text = (
            f"The terrain's cells are {size:.0f} m wide. Terrain so coarse smooths ridges away, "
            "and shows too few places as hidden. Use cells of 100 m or less, even for a coarse map."
        )
        reading.remarks.append(Remark(text, ("terrain",)))
    return reading


def _horizon(x: Link) -> Results:
    x.cite(OWN_RULE)
    lat, lon, to_satellite = x.lat, x.lon, x.has("satellite_longitude")
    if to_satellite:  # its azimuth is the same at every height
        azimuth = to_geostationary(lat, lon, np.zeros(1), x.satellite_longitude).azimuth
    else:
        azimuth = x.azimuth
    search = (x.height_above_ground, 1000 * x.search_radius, x.k_factor)
    found = find_horizon(x.setting("terrain"), lat, lon, azimuth, *search)
    results = {
        "horizon": found.elevation,
        "horizon_distance": found.distance / 1000,
        "horizon_flag": shaped_like(found.is_bound.astype(float), found.elevation),
        "horizon_uncertainty": found.uncertainty,
        "horizon_bound": AT_LEAST * found.is_bound,
        "horizon_distance_bound": UNCERTAIN * found.is_bound,
    }
    if to_satellite:
        line = to_geostationary(lat, lon, found.antenna / 1000, x.satellite_longitude)
        results["clearance"] = line.elevation - found.elevation
        results["clearance_bound"] = AT_MOST * found.is_bound
    return results


@method(
    _horizon,
    outputs=[
        *with_comment(
            NO_GROUND,
            Output("horizon", "degree", "horizon's elevation"),
            Output("horizon_distance", "km", "distance to the horizon"),
            replace(
                flag("horizon_flag", "whether the horizon is a bound", "value", "at_least"),
                role=UNSEEN,
            ),
            Output(
                "horizon_uncertainty",
                "degree",
                "most by which unseen ground up to 9 km high could raise the horizon",
                role=UNCERTAINTY,
            ),
        ),
        *with_comment(f"Only with satellite_longitude. {NO_GROUND}", CLEARANCE),
    ],
    references=[],
    parameters=[
        Special(
            "terrain",
            "A raster of heights, as a file or a DataArray, in any projection. It is in metres "
            "unless it states other units.",
            read_terrain,
            names_file=True,
        ),
        HEIGHT_ABOVE_GROUND.but(
            description="Height of the antenna above the terrain.", possible=above(0, 1000)
        ),
    ],
    weight=8,
)
def horizon(
    *,
    terrain: Any,
    azimuth: Values = ALL_ROUND,
    satellite_longitude: Values | None = None,
    height_above_ground: Values = 2,
    search_radius: Values = 50,
    k_factor: Values = 4 / 3,
) -> xr.Dataset:
    """Elevation of the skyline over your terrain, all round or toward a geostationary satellite.

    This is geoprop's own method, and no Recommendation's. The station stands on the raster's own
    ground. Buildings and trees count only if the raster holds them, and nothing counts beyond
    `search_radius`.

    Where a ray passes over a void or leaves the raster, the horizon is only a lower bound.
    `horizon_flag` and `horizon_uncertainty` say so. They are coordinates, so that they go with
    `horizon` into any method that takes it.

    Examples
    --------
    >>> import numpy as np, xarray as xr
    >>> axes = {"lat": np.linspace(45.9, 46.1, 401), "lon": np.linspace(7.9, 8.1, 401)}
    >>> dem = xr.DataArray(np.zeros((401, 401)), axes)
    >>> dem = dem.where(dem.lat > 45.9901, 800)  # a cliff, 1.1 km to the south
    >>> sky = gp.horizon(gp.sites(46, 8), terrain=dem, satellite_longitude=9, search_radius=5)
    >>> sky["horizon"].values.round(), sky["clearance"].values.round()
    (array([36.]), array([1.]))

    See Also
    --------
    link_availability : With `horizon`, it is 0 where the satellite is hidden.
    look_angles : With `horizon`, the clearance of any satellite.
    """
