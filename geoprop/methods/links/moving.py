"""A link whose elevation and range follow from orbits, as the link methods' kernels take it."""

from geoprop.engine.declaration import Scope, check
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.scintillation import SCINTILLATION_FREQUENCIES
from geoprop.methods.link import Link
from geoprop.methods.links.budget import REFERENCES
from geoprop.methods.links.channel import colder_than_the_sky
from geoprop.methods.links.throughput import MODCODS, efficiencies
from geoprop.numerics import Array
from geoprop.tables.horizons import HORIZON, UNSEEN_RISE

SKYLINE = HORIZON.but(
    description="Elevation of the skyline around each site: a mask from the method `horizon`, a "
    "table or file of azimuth and elevation, or one number for all azimuths. A satellite must be "
    "above both this and `elevation_mask`.",
    only_at_sites=True,
)
PARAMETERS = [MODCODS, groups.DIRECTION, groups.DUAL, SKYLINE]
LOWEST_ELEVATION = 5  # degrees, below which the total attenuation is not defined


def along(x: Link, elevation: Array, distance: Array) -> Link:
    """Return the link along paths that are known to clear any horizon."""
    given = {name: v for name, v in x.given.items() if name not in ("horizon", UNSEEN_RISE)}
    return x.derived(given | {"elevation": elevation, "range": distance})


def colder_than_the_lowest_sky(x: Link) -> str | None:
    return colder_than_the_sky(x.replace(elevation=x.elevation_mask))


@Scope(
    REFERENCES, [SCINTILLATION_FREQUENCIES], LOWEST_ELEVATION, [check(colder_than_the_lowest_sky)]
)
def mean_rate(path: Link) -> Array:
    """Return the year's mean throughput [Mbit s-1] along each path."""
    if path.setting("dual_polarization"):
        path.remark(
            "Cross-polarization (P.618 section 4.1) is stated for an elevation of up to 60 "
            "degrees, but is used for higher satellites too."
        )
    return efficiencies(path)[0] * path.symbol_rate
