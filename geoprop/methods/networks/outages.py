"""The outage of a network, its best sites, and where the next one should go."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, TypedDict

import xarray as xr

from geoprop.engine.declaration import Output, check
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.diversity import POSITIVE_MARGIN
from geoprop.methods.atmosphere.rain import RAIN_FREQUENCIES
from geoprop.methods.networks.adding import add_site
from geoprop.methods.networks.choosing import choose
from geoprop.methods.networks.joining import join
from geoprop.methods.networks.members import outage_beyond_rain, read_network, site_statistics
from geoprop.methods.registry import method
from geoprop.parameters.kinds import Special, Values


class WhenOut(TypedDict, total=False):
    """When a site is out: by a path and its margin, by its own outage, or by cloud."""

    frequency: Values
    margin: Values
    pointing: groups.Pointing
    outage: Values
    cloud_cover: Values
    polarization: groups.Polarization
    station: groups.Station
    rain_rate_001: Values
    rain_height: Values
    rain_probability: Values
    fit: Annotated[str, "smooth"]


NO_VALUE = "NaN if a site of the network has no value."
OF_SAMPLING = (
    "It is that of the sampling, and not of the model, so it is 0 for up to two sites and for "
    f"cloud. {NO_VALUE}"
)
NETWORK_OUTAGE = [
    Output("network_outage", "%", "percentage of time that the network is out", NO_VALUE),
    Output("network_outage_error", "%", "standard error of the network's outage", OF_SAMPLING),
]
SITE_OUTAGE = Output("site_outage", "%", "percentage of time that the site itself is out")
NETWORK = Special(
    "network",
    "The sites that exist already: sites, a file of them, a table of `lat`, `lon` and `name`, or a "
    "result of `best_sites`. The other arguments hold for them too, unless they have their own "
    "column, or their own variable `outage` or `cloud_cover`.",
    read_network,
    names_file=True,
)

network_method = partial(
    method,
    site_statistics,
    references=[
        "P.618 section 2.2.4.1",
        "geoprop's own extension beyond two sites, which has not been tested against measurements",
    ],
    ranges=[RAIN_FREQUENCIES],
    parameters=[POSITIVE_MARGIN, NETWORK],
    lowest_elevation=0,
    checks=[check(outage_beyond_rain)],
)


@network_method(outputs=[*NETWORK_OUTAGE, SITE_OUTAGE], sequel=join)
def network_outage(*, sites: WhenOut, spares: Values) -> xr.Dataset:
    """Percentage of time that more sites of a network are out at once than it has spares.

    The sites of `where` are the network, or the chosen ones if it is a result of `best_sites`. A
    site is out when rain exceeds its `margin`. Or give each site's own `outage`, which covers gases
    and clouds too, or for optical stations a series of `cloud_cover`. Switching takes no time.

    In rain, two sites give what `site_diversity_outage` does. Beyond two, the model is geoprop's
    own extension of P.618, and has not been tested against measurements. It is then sampled, always
    with the same points, and warns if its standard error is over 5 % of it. The rules for `outage`
    and `cloud_cover` are geoprop's own too.

    Examples
    --------
    >>> gateways = gp.sites([45.48, 45.4, 46.16], [9.23, 9.5, 9.41], ["Milan", "Spino", "Lario"])
    >>> path = dict(frequency=50, satellite_longitude=9, margin=15)
    >>> gp.network_outage(gateways, spares=[0, 1], **path)["network_outage"].values.round(2)
    array([0.82, 0.04])

    See Also
    --------
    best_sites : The sites that make the best network.
    added_site_outage : A map of the outage with one more site.
    site_diversity_outage : Two sites, by P.618 alone.
    """


@network_method(
    outputs=[
        Output(
            "chosen",
            "1",
            "whether the site is chosen",
            "NaN at every site if too few have a value, or a required one has none.",
            flags=("no", "yes"),
        ),
        *NETWORK_OUTAGE,
        SITE_OUTAGE,
    ],
    sequel=choose,
)
def best_sites(
    *, sites: WhenOut, count: Values, spares: Values, required: Sequence[str] | None = None
) -> xr.Dataset:
    """The sites, among some candidates, whose network is out for the least time.

    Sites are added one by one, and then swapped until no swap helps. That usually finds the best
    network, but is not certain to. The outage is that of `network_outage`: beyond two sites it is
    geoprop's own extension of P.618, and has not been tested against measurements.

    Examples
    --------
    >>> names = ["Milan", "Spino", "Madrid", "Nemea"]
    >>> candidates = gp.sites([45.48, 45.4, 40.3, 37.85], [9.23, 9.5, -3.4, 22.62], names)
    >>> path = dict(frequency=50, satellite_longitude=9, margin=15)
    >>> gp.best_sites(candidates, count=3, spares=1, required=["Milan"], **path)["chosen"].values
    array([1., 0., 1., 1.])

    See Also
    --------
    network_outage : The outage of given sites.
    added_site_outage : A map of the outage with one more site.
    """


@network_method(
    outputs=[
        Output("added_site_outage", "%", "outage of the network with a spare site here", NO_VALUE),
        Output("added_site_outage_error", "%", "standard error of that outage", OF_SAMPLING),
        Output(
            "improvement",
            "1",
            "factor by which a spare site here lowers the outage",
            f"{NO_VALUE} Also NaN where no outage is left.",
            better="higher",
        ),
        *NETWORK_OUTAGE,
        SITE_OUTAGE,
    ],
    sequel=add_site,
)
def added_site_outage(*, sites: WhenOut, network: Any, spares: Values) -> xr.Dataset:
    """Percentage of time that a network is out, with each place as one more site and spare.

    Over a grid, it shows where the next site should go. `spares` and the result `network_outage`
    are those of the network as it stands. Beyond two sites in all, the model is geoprop's own
    extension of P.618, and has not been tested against measurements. With `cloud_cover`, it is too
    hopeful within a cell of the weather from an existing station.

    Examples
    --------
    >>> gateways = gp.sites([45.48, 41.98, 40.3], [9.23, 13.6, -3.4])
    >>> places = gp.sites([45.4, 37.85], [9.5, 22.62], ["Spino", "Nemea"])
    >>> path = dict(frequency=50, satellite_longitude=9, margin=15)
    >>> added = gp.added_site_outage(places, network=gateways, spares=1, **path)
    >>> added["improvement"].idxmax().compute().item()
    'Nemea'

    See Also
    --------
    network_outage : The outage of given sites.
    best_sites : The sites that make the best network.
    """
