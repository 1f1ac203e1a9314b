# Generated from the declarations by `make docs`, for editors and type checkers. Do not edit it.
"""ITU-R Earth-space propagation Recommendations as maps.

>>> import geoprop as gp
>>> europe = gp.grid(bbox=(-12, 34, 35, 62), spacing=0.5)
>>> loss = gp.rain_attenuation(europe, frequency=20, satellite_longitude=9, exceedance=0.1)
"""

import os
from typing import Any, Literal

import xarray as xr

from geoprop.editions import Edition
from geoprop.engine.parameters import Values
from geoprop.engine.places import Where
from geoprop.climate.datasets import open_climate as open_climate
from geoprop.climate.install import install_climate as install_climate
from geoprop.errors import ClimateError as ClimateError
from geoprop.errors import GeopropError as GeopropError
from geoprop.errors import InputError as InputError
from geoprop.errors import MissingExtraError as MissingExtraError
from geoprop.errors import OutputError as OutputError
from geoprop.errors import ValidityWarning as ValidityWarning
from geoprop.geometry.footprints import open_footprint as open_footprint
from geoprop.geometry.grid import grid as grid
from geoprop.geometry.sites import sites as sites
from geoprop.readers.gridded import open_field as open_field
from geoprop.recipe.running import run_recipe as run_recipe
from geoprop.results.exceedances import exceeded as exceeded
from geoprop.results.stored import open_result as open_result
from geoprop.results.summaries import summarize as summarize
from geoprop.tables.sites import read_sites as read_sites
from geoprop.tables.tracks import read_track as read_track
from geoprop.tables.tracks import track as track
from geoprop.writers.formats import write as write
from geoprop.writers.images import plot as plot

__version__: str
__all__ = [
    "ClimateError",
    "GeopropError",
    "InputError",
    "MissingExtraError",
    "OutputError",
    "ValidityWarning",
    "added_site_outage",
    "apparent_elevation",
    "attenuation_series",
    "availability",
    "beam_spreading_loss",
    "best_sites",
    "cloud_attenuation",
    "cloud_liquid",
    "conditional_rain_scaling",
    "cross_polarization",
    "cross_polarization_probability",
    "cross_polarization_scaling",
    "diversity_gain",
    "ducting",
    "effective_earth_radius",
    "end_to_end_availability",
    "exceeded",
    "fade_duration",
    "fade_slope",
    "free_space_elevation",
    "gas_attenuation",
    "gas_equivalent_height",
    "gas_inclined_attenuation",
    "gas_profile_attenuation",
    "gas_specific_attenuation",
    "gas_terrestrial_attenuation",
    "geoid_undulation",
    "grid",
    "horizon",
    "install_climate",
    "ionospheric_effects",
    "link_availability",
    "link_budget",
    "look_angles",
    "low_angle_fading",
    "modified_refractivity",
    "monthly_rain_rate",
    "network_outage",
    "non_gso_availability",
    "non_gso_service",
    "open_climate",
    "open_field",
    "open_footprint",
    "open_result",
    "optical_attenuation",
    "optical_delay",
    "optical_refraction",
    "optical_scintillation",
    "optical_turbulence",
    "passes",
    "plot",
    "point_ahead_angle",
    "precipitable_water",
    "rain_attenuation",
    "rain_attenuation_probability",
    "rain_frequency_scaling",
    "rain_height",
    "rain_probability",
    "rain_rate",
    "rain_rate_001",
    "rain_specific_attenuation",
    "ray_curvature",
    "read_sites",
    "read_track",
    "reference_atmosphere",
    "refraction_spreading_loss",
    "run_recipe",
    "scintillation",
    "site_diversity_outage",
    "sites",
    "sky_background_power",
    "sky_noise_temperature",
    "smallest_antenna",
    "station_height",
    "summarize",
    "surface_pressure",
    "surface_temperature",
    "surface_weather_delay",
    "throughput",
    "total_attenuation",
    "track",
    "tropospheric_delay",
    "turbulence_profile",
    "vapour_content",
    "vapour_density",
    "wet_refractivity",
    "write",
    "yearly_variability",
]

def added_site_outage(
    where: Where = None,
    *,
    frequency: Values | None = None,
    margin: Values | None = None,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    outage: Values | None = None,
    cloud_cover: Values | None = None,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
    fit: Literal["smooth", "printed"] = "smooth",
    network: Any,
    spares: Values,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of time that a network is out, with each place as one more site and spare.

    Over a grid, it shows where the next site should go. `spares` and the result `network_outage`
    are those of the network as it stands. Beyond two sites in all, the model is geoprop's own
    extension of P.618, and has not been tested against measurements. With `cloud_cover`, it is too
    hopeful within a cell of the weather from an existing station.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz
        Frequency of the signal. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    margin : dB
        Rain attenuation that the link can bear. Values from 0 to 1000 dB are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    outage : %
        Percentage of the year that each site's own link is out, as from
        `link_availability`. It replaces the path and `margin`. Values from 0 to 100 % are
        accepted.
    cloud_cover
        Fraction of the sky that is covered, as a dated series such as ERA5's hourly `tcc`.
        It replaces the path and `margin`, for optical stations. Values from 0 to 1 are
        accepted.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    rain_probability : %
        Percentage of the year with rain. The default is from P.837's maps. Values from 0 to
        100 % are accepted.
    fit : default smooth
        How the log-normal distribution is fitted to the rain attenuation. P.618's printed
        fit jumps wherever the probability of rain passes a fitted percentage. The smooth
        one weights the points so that it does not, which is geoprop's own rule and not
        ITU's. It is one of smooth, printed.
    network : required
        The sites that exist already: sites, a file of them, a table of `lat`, `lon` and
        `name`, or a result of `best_sites`. The other arguments hold for them too, unless
        they have their own column, or their own variable `outage` or `cloud_cover`.
    spares : required
        Number of sites that may be out at once. The network is out when more are. Values
        from 0 to 10000 in whole numbers are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    added_site_outage : %
        Outage of the network with a spare site here. NaN if a site of the network has no
        value.
    added_site_outage_error : %
        Standard error of that outage. It is that of the sampling, and not of the model, so
        it is 0 for up to two sites and for cloud. NaN if a site of the network has no
        value.
    improvement
        Factor by which a spare site here lowers the outage. NaN if a site of the network
        has no value. Also NaN where no outage is left.
    network_outage : %
        Percentage of time that the network is out. NaN if a site of the network has no
        value.
    network_outage_error : %
        Standard error of the network's outage. It is that of the sampling, and not of the
        model, so it is 0 for up to two sites and for cloud. NaN if a site of the network
        has no value.
    site_outage : %
        Percentage of time that the site itself is out.

    References
    ----------
    ITU-R P.618-13 section 2.2.4.1; geoprop's own extension beyond two sites, which has not been tested against measurements (edition 2015: P.618-12) (edition 2023: P.618-14)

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

def apparent_elevation(
    where: Where = None,
    *,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    model: Literal["fit", "integral"] = "fit",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Elevation at which a satellite appears, raised by refraction, and whether it is visible.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    model : default fit
        Whether to use P.834's fits (13) and (14), or its integral (5). It is one of fit,
        integral.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. The
        method is stated from -0.6 to 3 km if `model` is fit. Outside that range it is
        computed, with a warning. Values from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    apparent_elevation : degree
        Apparent elevation. NaN where the Earth is in the way.
    refraction : degree
        Apparent less free-space elevation. NaN where the Earth is in the way.
    visible
        Whether the satellite is above the radio horizon: 0 hidden, 1 visible.

    References
    ----------
    ITU-R P.834-9 section 4 (edition 2015: P.834-5)

    Examples
    --------
    >>> seen = gp.apparent_elevation(elevation=[1, 5], station_height=0)
    >>> seen["apparent_elevation"].values.round(2)
    array([1.43, 5.19])

    See Also
    --------
    free_space_elevation : The reverse.
    look_angles : The free-space elevation of a geostationary satellite.
    """

def attenuation_series(
    where: Where = None,
    *,
    time: Any,
    frequency: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    antenna_diameter: Values | None = None,
    antenna_efficiency: Values = 0.5,
    seed: Values = 0,
    model: Literal["total", "rain", "cloud", "vapour", "scintillation"] = "total",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
    log_mean: Values | None = None,
    log_deviation: Values | None = None,
    cloud_probability: Values | None = None,
    wet_refractivity: Values | None = None,
    fit: Literal["smooth", "printed"] = "smooth",
    edition: Edition = "2019",
) -> xr.Dataset:
    """A random series of attenuation in time, correlated between sites, from 5 degrees up.

    The same `seed` gives the same series, and the same weather at each frequency or elevation of a
    list. Give all the sites in one call: two calls with one seed have the same weather, however far
    apart their sites are. The dates are only labels, since the method has no seasons.

    The series follows the fits that are returned with it, which can be 40 % from P.618's curve.
    Scintillation, and so the total, needs `antenna_diameter`.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    time : required
        Evenly spaced dates, or a range with a start, an end or periods, and a step.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    seed : default 0
        Picks one of the random series, which is never drawn afresh. A list gives
        independent ones. Values from 0 to 9007199254740991 in whole numbers are accepted.
    model : default total
        Whether the series is the total with its components, or one of them alone. It is one
        of total, rain, cloud, vapour, scintillation.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    rain_probability : %
        Percentage of the year with rain. The default is from P.837's maps. Values from 0 to
        100 % are accepted.
    log_mean
        Mean of the natural logarithm of `cloud_liquid` in kg/m², while there is cloud. The
        default is from P.840's map. Values from -20 to 4 are accepted.
    log_deviation
        Standard deviation of that logarithm. The default is from P.840's map. Values from 0
        to 10 are accepted.
    cloud_probability : %
        Percentage of the year with liquid cloud. The default is from P.840's map. Values
        from 0 to 100 % are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    fit : default smooth
        How the log-normal distribution is fitted to the rain attenuation. P.618's printed
        fit jumps wherever the probability of rain passes a fitted percentage. The smooth
        one weights the points so that it does not, which is geoprop's own rule and not
        ITU's. It is one of smooth, printed.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    attenuation_series : dB
        Attenuation.
    rain_attenuation : dB
        Rain attenuation. Only with model="total".
    cloud_attenuation : dB
        Cloud attenuation. Only with model="total".
    vapour_attenuation : dB
        Attenuation by water vapour. Only with model="total".
    scintillation : dB
        Scintillation, negative while it enhances the signal. Only with model="total".
    dry_attenuation : dB
        Attenuation by dry air, which is steady. Only with model="total".
    rain_probability : %
        Percentage of time with rain attenuation.
    mean_ln
        Mean of ln A in rain. NaN where it rains too little to fit a log-normal
        distribution.
    sigma_ln
        Standard deviation of ln A in rain. NaN where it rains too little to fit a log-
        normal distribution.
    cloud_probability : %
        Percentage of time with cloud attenuation.
    cloud_mean_ln
        Mean of ln A in cloud. NaN where the maps have next to no cloud, and the series then
        has none.
    cloud_sigma_ln
        Standard deviation of ln A in cloud. NaN where the maps have next to no cloud, and
        the series then has none.
    vapour_shape
        Shape of the vapour attenuation's Weibull fit.
    vapour_scale : dB
        Scale of the vapour attenuation's Weibull fit.
    scintillation_sigma : dB
        Long-term standard deviation of the scintillation.

    References
    ----------
    ITU-R P.1853-2

    Examples
    --------
    >>> gateways = gp.sites([51.5, 51.75], [-0.14, -1.25], ["London", "Oxford"])
    >>> day = gp.attenuation_series(
    ...     gateways, time={"start": "2026-01-01", "periods": 86_400, "step": "1s"},
    ...     frequency=30, elevation=30, antenna_diameter=2.4, seed=1,
    ... )
    >>> day["attenuation_series"].shape
    (86400, 2)

    See Also
    --------
    exceeded : The statistics of a series.
    fade_duration : How long fades last, with no series.
    site_diversity_outage : The joint outage of two sites by P.618, which is another model.
    """

def availability(
    where: Where = None,
    *,
    margin: Values,
    frequency: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    model: Literal["total", "rain"] = "total",
    antenna_diameter: Values | None = None,
    antenna_efficiency: Values = 0.5,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    horizon: Values | None = None,
    azimuth: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of time that the attenuation stays within a margin, from 5 degrees up.

    The method covers outages from 0.001 % of the year to 50 % (5 % for rain alone). Beyond those,
    `availability_flag` marks the value as a bound. Past 50 % the total is carried on with gas and
    cloud, and the availability is 0 where the margin fails even at 99 % or is negative.

    The margin may be a field. The total needs `antenna_diameter`. It drops at 5 %, where its rain
    term ends, so a range of small margins gives exactly 95 %.

    For a downlink, use `link_availability` instead. Rain also raises the receiver's noise, which a
    margin in dB leaves out, so that at Ku band this method understates the outage 3 to 6 times.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    margin : dB, required
        Attenuation that the link can bear. Values from -1000 to 1000 dB are accepted.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz if `model` is total,
        and from 1 to 55 GHz if `model` is rain. Outside that range it is computed, with a
        warning. Values from 0.001 to 1000 GHz are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    model : default total
        Whether the margin has to cover the total attenuation, or rain alone. It is one of
        total, rain.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    horizon : degree
        Elevation of the skyline, which hides a satellite below it. With a dimension
        `azimuth`, or as a table or file of azimuth and elevation, it is a mask. Without, it
        is the horizon toward the satellite. By geoprop's own rule, a hidden path's
        availability or throughput is 0, and its budget or dish is NaN. Values from -90 to
        90 degrees are accepted.
    azimuth : degree
        Azimuth of the path, clockwise from true north. Values from -360 to 360 degrees are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    availability : %
        Availability.
    outage : %
        Percentage of time that the margin is exceeded.
    outage_minutes : min
        Outage in an average year.
    availability_flag
        Whether the availability is a bound: 0 within range, 1 at least, 2 at most.
    hidden
        Whether the horizon hides the satellite: 0 in sight, 1 hidden. Only with horizon.

    References
    ----------
    ITU-R P.618-13 section 2.5 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = gp.availability(
    ...     london, margin=6, frequency=20, satellite_longitude=9, antenna_diameter=0.75
    ... )
    >>> link["availability"].values.round(2)
    array([99.89])

    See Also
    --------
    total_attenuation : The reverse, from a percentage of time to an attenuation.
    link_availability : From an EIRP and a receiver, with the rise in noise.
    non_gso_availability : For satellites that move across the sky.
    """

def beam_spreading_loss(
    where: Where = None,
    *,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    apparent_elevation: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Loss from the defocusing of a beam near the horizon.

    Editions 2015 and 2019 use the fits of P.618-12, which fall to 0 by 6 degrees. P.618-14 has
    dropped them, so edition 2023 gives P.834's loss, as `refraction_spreading_loss` does. That
    depends on the station's height, and has no form for the worst month.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    apparent_elevation : degree
        Elevation of the ray, with refraction. Values from -90 to 90 degrees are accepted.
    period : default year
        Whether the result is for the average year or the worst month. It is one of year,
        worst_month.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. The
        method is stated from -0.6 to 5 km if `edition` is 2023. Outside that range it is
        computed, with a warning. Values from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    beam_spreading_loss : dB
        Beam spreading loss.

    References
    ----------
    ITU-R P.618-12 section 2.3.2 (edition 2023: P.834-9)

    Examples
    --------
    >>> loss = gp.beam_spreading_loss(apparent_elevation=[1, 2, 4])
    >>> loss["beam_spreading_loss"].values.round(2)
    array([0.8 , 0.47, 0.12])

    See Also
    --------
    refraction_spreading_loss : The same loss from P.834's reference atmosphere.
    low_angle_fading : The fading on such a path.
    """

def best_sites(
    where: Where = None,
    *,
    frequency: Values | None = None,
    margin: Values | None = None,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    outage: Values | None = None,
    cloud_cover: Values | None = None,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
    fit: Literal["smooth", "printed"] = "smooth",
    count: Values,
    spares: Values,
    required: collections.abc.Sequence[str] | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The sites, among some candidates, whose network is out for the least time.

    Sites are added one by one, and then swapped until no swap helps. That usually finds the best
    network, but is not certain to. The outage is that of `network_outage`: beyond two sites it is
    geoprop's own extension of P.618, and has not been tested against measurements.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz
        Frequency of the signal. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    margin : dB
        Rain attenuation that the link can bear. Values from 0 to 1000 dB are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    outage : %
        Percentage of the year that each site's own link is out, as from
        `link_availability`. It replaces the path and `margin`. Values from 0 to 100 % are
        accepted.
    cloud_cover
        Fraction of the sky that is covered, as a dated series such as ERA5's hourly `tcc`.
        It replaces the path and `margin`, for optical stations. Values from 0 to 1 are
        accepted.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    rain_probability : %
        Percentage of the year with rain. The default is from P.837's maps. Values from 0 to
        100 % are accepted.
    fit : default smooth
        How the log-normal distribution is fitted to the rain attenuation. P.618's printed
        fit jumps wherever the probability of rain passes a fitted percentage. The smooth
        one weights the points so that it does not, which is geoprop's own rule and not
        ITU's. It is one of smooth, printed.
    count : required
        Number of sites to choose, with the spares and the required ones among them. Values
        from 1 to 10000 in whole numbers are accepted.
    spares : required
        Number of sites that may be out at once. The network is out when more are. Values
        from 0 to 10000 in whole numbers are accepted.
    required
        Names of the sites that must be chosen. A column `required`, of yes and no or of 1
        and 0, marks such sites too.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    chosen
        Whether the site is chosen: 0 no, 1 yes. NaN at every site if too few have a value,
        or a required one has none.
    network_outage : %
        Percentage of time that the network is out. NaN if a site of the network has no
        value.
    network_outage_error : %
        Standard error of the network's outage. It is that of the sampling, and not of the
        model, so it is 0 for up to two sites and for cloud. NaN if a site of the network
        has no value.
    site_outage : %
        Percentage of time that the site itself is out.

    References
    ----------
    ITU-R P.618-13 section 2.2.4.1; geoprop's own extension beyond two sites, which has not been tested against measurements (edition 2015: P.618-12) (edition 2023: P.618-14)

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

def cloud_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    exceedance: Values | None = None,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    cloud_liquid: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_height: Values | None = None,
    model: Literal["statistical", "lognormal"] | None = None,
    log_mean: Values | None = None,
    log_deviation: Values | None = None,
    cloud_probability: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation by clouds exceeded for a percentage of time, from 5 degrees up.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 0 to 200 GHz if `edition` is 2015
        or 2019, and from 1 to 200 GHz if `edition` is 2023. Outside that range it is
        computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    model
        Whether the liquid water comes from the maps of its statistics, as it does by
        default, or from edition 2023's log-normal fit to them. It is one of statistical,
        lognormal.
    log_mean
        Mean of the natural logarithm of `cloud_liquid` in kg/m², while there is cloud. The
        default is from P.840's map. Values from -20 to 4 are accepted.
    log_deviation
        Standard deviation of that logarithm. The default is from P.840's map. Values from 0
        to 10 are accepted.
    cloud_probability : %
        Percentage of the year with liquid cloud. The default is from P.840's map. Values
        from 0 to 100 % are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    cloud_attenuation : dB
        Cloud attenuation.
    mass_absorption : dB m2 kg-1
        Zenith attenuation per unit of liquid. Only in edition 2023.
    log_mean
        Mean of the logarithm of the liquid water. Only with model="lognormal". The
        logarithm's two are NaN where there is next to no cloud.
    log_deviation
        Standard deviation of that logarithm. Only with model="lognormal". The logarithm's
        two are NaN where there is next to no cloud.
    cloud_probability : %
        Probability of liquid cloud. Only with model="lognormal". The logarithm's two are
        NaN where there is next to no cloud.

    References
    ----------
    ITU-R P.840-8 (edition 2015: P.840-6) (edition 2023: P.840-9)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.cloud_attenuation(london, frequency=14.25, elevation=31.077, exceedance=1)
    >>> loss["cloud_attenuation"].values.round(3)
    array([0.455])

    See Also
    --------
    cloud_liquid : The liquid water that causes it.
    total_attenuation : With gases, rain and scintillation.
    """

def cloud_liquid(
    where: Where = None,
    *,
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    edition: Edition = "2019",
) -> xr.Dataset:
    """Columnar cloud liquid water exceeded for a percentage of time.

    Edition 2023 gives the true content, and the others the content reduced to 0 degC. Use each only
    with its own edition's `cloud_attenuation`.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    cloud_liquid : kg m-2
        Columnar content of cloud liquid water. Before edition 2023 it is reduced to 0 degC.

    References
    ----------
    ITU-R P.840-8 (edition 2015: P.840-6) (edition 2023: P.840-9)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> clouds = gp.cloud_liquid(london, exceedance=1)
    >>> clouds["cloud_liquid"].values.round(2)
    array([1.26])

    See Also
    --------
    cloud_attenuation : The attenuation that it causes.
    """

def conditional_rain_scaling(
    where: Where = None,
    *,
    frequency: Values,
    target_frequency: Values,
    rain_attenuation: Values,
    threshold: Values | None = None,
    risk: Values | None = None,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
    fit: Literal["smooth", "printed"] = "smooth",
    edition: Edition = "2019",
) -> xr.Dataset:
    """Rain attenuation at a higher frequency, given the one now seen at a lower.

    With `threshold` it gives the `risk` of exceeding it; with `risk`, the `threshold`.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    target_frequency : GHz, required
        The frequency to scale to. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    rain_attenuation : dB, required
        The attenuation now seen at `frequency`. Values from 0 to 1000 dB are accepted.
    threshold : dB
        An attenuation at the target frequency. Values above 0 and up to 1000 dB are
        accepted.
    risk : %
        A probability of exceeding the threshold. Values above 0 and up to 99.9999 % are
        accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    rain_probability : %
        Percentage of the year with rain. The default is from P.837's maps. Values from 0 to
        100 % are accepted.
    fit : default smooth
        How the log-normal distribution is fitted to the rain attenuation. P.618's printed
        fit jumps wherever the probability of rain passes a fitted percentage. The smooth
        one weights the points so that it does not, which is geoprop's own rule and not
        ITU's. It is one of smooth, printed.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    risk : %
        Probability that the threshold is exceeded. NaN where it rains too little to fit a
        log-normal distribution. Also NaN unless the ratio of the frequencies is between 1
        and 19.4.
    threshold : dB
        Rain attenuation exceeded with the given risk. NaN where it rains too little to fit
        a log-normal distribution. Also NaN unless the ratio of the frequencies is between 1
        and 19.4.
    mean_ln
        Mean of ln A in rain. NaN where it rains too little to fit a log-normal
        distribution.
    sigma_ln
        Standard deviation of ln A in rain. NaN where it rains too little to fit a log-
        normal distribution.
    target_mean_ln
        Mean of ln A at the target frequency. NaN where it rains too little to fit a log-
        normal distribution.
    target_sigma_ln
        Standard deviation of ln A at the target frequency. NaN where it rains too little to
        fit a log-normal distribution.

    References
    ----------
    ITU-R P.618-13 section 2.2.1.3.1 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> uplink = gp.conditional_rain_scaling(
    ...     london, rain_attenuation=5, frequency=20, target_frequency=30, elevation=30, risk=10
    ... )
    >>> uplink["threshold"].values.round(1)
    array([11.8])

    See Also
    --------
    rain_frequency_scaling : The attenuation that is exceeded equally often.
    """

def cross_polarization(
    where: Where = None,
    *,
    frequency: Values,
    exceedance: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    rain_attenuation: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Cross-polarization discrimination (XPD) not exceeded for a percentage of time.

    Below 6 GHz it is worked out at 6 GHz and scaled by section 4.3. P.618's fit has no lower
    limit, so the XPD can be negative where the rain attenuation is tens of dB.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %, required
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 5 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    elevation : degree
        Free-space elevation of the path. The method is stated from 0 to 60 degrees. Outside
        that range it is computed, with a warning. Values from -90 to 90 degrees are
        accepted. The result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    rain_attenuation : dB
        A known rain attenuation. For a frequency below 6 GHz, give the attenuation at 6
        GHz. Values from 0 to 1000 dB are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    cross_polarization : dB
        Cross-polarization discrimination. NaN without rain and at the zenith, where it has
        no finite value.
    rain_cross_polarization : dB
        Cross-polarization discrimination without ice. NaN without rain and at the zenith,
        where it has no finite value.

    References
    ----------
    ITU-R P.618-13 section 4.1 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> xpd = gp.cross_polarization(
    ...     london, frequency=14.25, elevation=31.077, exceedance=1, polarization_tilt=0
    ... )
    >>> xpd["cross_polarization"].values.round(1)
    array([49.5])

    See Also
    --------
    cross_polarization_probability : The scatter about this value.
    cross_polarization_scaling : A known XPD at another frequency.
    """

def cross_polarization_probability(
    where: Where = None,
    *,
    threshold: Values,
    frequency: Values,
    exceedance: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    rain_attenuation: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Probability that the XPD is below a threshold while the rain attenuation has a given value.

    That is `rain_attenuation`, or the one predicted for `exceedance`, which also sets the spread
    of the raindrops' canting. The method is stated for attenuations of 3 to 8 dB.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    threshold : dB, required
        The lowest XPD that the link can bear. Values from -100 to 200 dB are accepted.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %, required
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 5 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    elevation : degree
        Free-space elevation of the path. The method is stated from 0 to 60 degrees. Outside
        that range it is computed, with a warning. Values from -90 to 90 degrees are
        accepted. The result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    rain_attenuation : dB
        A known rain attenuation. For a frequency below 6 GHz, give the attenuation at 6
        GHz. The method is stated from 3 to 8 dB. Outside that range it is computed, with a
        warning. Values from 0 to 1000 dB are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    cross_polarization_probability : %
        Probability that the XPD is below the threshold. NaN at the zenith. The method is
        stated for attenuations of 3 to 8 dB only.
    rain_cross_polarization : dB
        Cross-polarization discrimination without ice. NaN without rain and at the zenith,
        where it has no finite value.

    References
    ----------
    ITU-R P.618-13 section 4.2 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> chance = gp.cross_polarization_probability(
    ...     threshold=25, frequency=14.25, elevation=30, exceedance=0.01, rain_attenuation=6
    ... )
    >>> chance["cross_polarization_probability"].round(1).item()
    83.4

    See Also
    --------
    cross_polarization : The XPD for a percentage of time.
    """

def cross_polarization_scaling(
    where: Where = None,
    *,
    cross_polarization: Values,
    frequency: Values,
    target_frequency: Values,
    polarization_tilt: Values = 45,
    target_polarization_tilt: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """A known XPD, scaled to another frequency and polarization.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    cross_polarization : dB, required
        A known cross-polarization discrimination (XPD). Values from -100 to 200 dB are
        accepted.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 30 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    target_frequency : GHz, required
        The frequency to scale to. The method is stated from 4 to 30 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    target_polarization_tilt : degree
        The polarization tilt to scale to. The default is `polarization_tilt`. Values from
        -180 to 180 degrees are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    cross_polarization_scaling : dB
        Scaled cross-polarization discrimination.

    References
    ----------
    ITU-R P.618-13 section 4.3 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> xpd = gp.cross_polarization_scaling(
    ...     cross_polarization=30, frequency=12, target_frequency=20
    ... )
    >>> xpd["cross_polarization_scaling"].round(2).item()
    25.56

    See Also
    --------
    cross_polarization : The XPD predicted from rain.
    rain_frequency_scaling : The same scaling for attenuation.
    """

def diversity_gain(
    where: Where = None,
    *,
    separation: Values,
    baseline_angle: Values,
    frequency: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    rain_attenuation: Values | None = None,
    exceedance: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """How much a second site within 20 km lowers the rain attenuation.

    Give the `rain_attenuation` at one site, or the `exceedance` to predict it for.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    separation : km, required
        Distance between the sites. The method is stated from 0 to 20 km. Outside that range
        it is computed, with a warning. Values from 0 to 1000 km are accepted.
    baseline_angle : degree, required
        Angle between the path's azimuth and the line that joins the sites. Values from 0 to
        90 degrees are accepted.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    rain_attenuation : dB
        A known rain attenuation, to use in place of the predicted one. Values from 0 to
        1000 dB are accepted.
    exceedance : %
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 5 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    diversity_gain : dB
        Diversity gain.
    rain_attenuation : dB
        Rain attenuation.

    References
    ----------
    ITU-R P.618-13 section 2.2.4.2 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> gain = gp.diversity_gain(
    ...     separation=[1, 10], baseline_angle=0, frequency=14.25, elevation=31.077,
    ...     rain_attenuation=6.728,
    ... )
    >>> gain["diversity_gain"].values.round(2)
    array([0.88, 3.32])

    See Also
    --------
    site_diversity_outage : The joint outage of two sites, each in its own climate.
    """

def ducting(
    where: Where = None,
    *,
    refractivity_gradient: Values,
    layer_thickness: Values,
    duct: Literal["surface", "elevated"] = "surface",
    edition: Edition = "2019",
) -> xr.Dataset:
    """Whether a layer forms a duct, and the elevations and frequencies that it traps.

    The angle is for an antenna at the base of the layer.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    refractivity_gradient : N units km-1, required
        Vertical gradient of the refractivity, dN/dh. The standard value is -40. Values from
        -100000 to 100000 N units km-1 are accepted.
    layer_thickness : m, required
        Thickness of the layer that has the given gradient. Values above 0 and up to 10000 m
        are accepted.
    duct : default surface
        Whether the layer lies on the surface, or on standard air. It is one of surface,
        elevated.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    ducting
        Whether a duct exists: 0 no duct, 1 duct.
    trapping_angle : degree
        Largest elevation that is trapped.
    lowest_trapped_frequency : GHz
        Lowest frequency that is trapped. NaN where there is no duct.

    References
    ----------
    ITU-R P.834-9 section 7 (edition 2015: P.834-5)

    Examples
    --------
    >>> layer = gp.ducting(refractivity_gradient=-300, layer_thickness=50)
    >>> layer["trapping_angle"].round(2).item()
    0.22
    >>> layer["lowest_trapped_frequency"].round(2).item()
    0.89

    See Also
    --------
    modified_refractivity : The quantity that falls with height in a duct.
    gas_profile_attenuation : Whether a profile of your own traps a ray.
    """

def effective_earth_radius(
    where: Where = None,
    *,
    refractivity_gradient: Values,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Radius of the Earth over which rays would be straight, and its k-factor.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    refractivity_gradient : N units km-1, required
        Vertical gradient of the refractivity, dN/dh. The standard value is -40. Values from
        -100000 to 100000 N units km-1 are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    effective_earth_radius : km
        Effective Earth radius. Negative in a duct, and NaN at its threshold, where the
        effective Earth is flat.
    k_factor
        Effective Earth radius factor. Negative in a duct, and NaN at its threshold, where
        the effective Earth is flat.

    References
    ----------
    ITU-R P.834-9 section 2 (edition 2015: P.834-5)

    Examples
    --------
    >>> earth = gp.effective_earth_radius(refractivity_gradient=-40)
    >>> earth["k_factor"].round(2).item()
    1.34

    See Also
    --------
    ray_curvature : The curvature of the ray itself.
    ducting : What a steep gradient traps.
    """

def end_to_end_availability(
    where: Where = None,
    *,
    frequency: Values,
    eirp: Values,
    symbol_rate: Values,
    required_c_ni: Values,
    gateway: tuple[float, float],
    uplink_frequency: Values,
    gateway_diameter: Values,
    uplink_c_n: Values,
    power_control_range: Values = 0,
    transponder: Literal["linear", "levelled"] = "linear",
    uplink_c_i: Values | None = None,
    intermodulation_c_i: Values | None = None,
    gateway_elevation: Values | None = None,
    gateway_station_height: Values | None = None,
    gateway_rain_rate_001: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    antenna_diameter: Values | None = None,
    antenna_gain: Values | None = None,
    figure_of_merit: Values | None = None,
    satellite_longitude: Values | None = None,
    elevation: Values | None = None,
    range: Values | None = None,
    antenna_efficiency: Values = 0.5,
    receiver_temperature: Values | None = None,
    noise_figure: Values | None = None,
    system_temperature: Values | None = None,
    ground_temperature: Values = 20,
    feed_loss: Values = 0,
    other_losses: Values = 0,
    scan_exponent: Values | None = None,
    c_i: Values | None = None,
    dual_polarization: bool = False,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    radiating_temperature: Values | None = None,
    background_temperature: Values = 2.7,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    horizon: Values | None = None,
    azimuth: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of time that a link through a bent pipe meets its C/(N+I), over both hops.

    The weather at the two ends is taken as independent, which it is not within some hundreds of km
    of the gateway. The other parameters are the downlink's, with a clear uplink. The gateway shares
    its polarization and `antenna_efficiency`, and its power control is ideal.

    The availability is at most 99.998 %, and is 0 where the link fails under median skies.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    eirp : dBW, required
        EIRP of the carrier, towards the receiver. A footprint's file gives each place its
        own. Values from -60 to 120 dBW are accepted.
    symbol_rate : Mbaud, required
        Symbol rate, which is also the bandwidth of the noise. Values above 0 and up to
        10000 Mbaud are accepted.
    required_c_ni : dB, required
        The C/(N+I) that the link needs, in the bandwidth of the symbol rate. Values from
        -300 to 300 dB are accepted.
    gateway : required
        The gateway, as (latitude, longitude).
    uplink_frequency : GHz, required
        Frequency of the gateway's uplink. The method is stated from 4 to 55 GHz. Outside
        that range it is computed, with a warning. Values from 0.001 to 1000 GHz are
        accepted.
    gateway_diameter : m, required
        Diameter of the gateway's dish. Values above 0 and up to 500 m are accepted.
    uplink_c_n : dB, required
        C/N of the uplink in a clear sky. Values from -300 to 300 dB are accepted.
    power_control_range : dB, default 0
        The fade that the uplink's power control makes up for. Values from 0 to 60 dB are
        accepted.
    transponder : default linear
        Whether the transponder has a fixed gain, and so passes the uplink's fade on to the
        downlink, or is levelled or saturated. It is one of linear, levelled.
    uplink_c_i : dB
        C/I of the uplink in a clear sky. Values from -300 to 300 dB are accepted.
    intermodulation_c_i : dB
        Ratio of the carrier to the transponder's intermodulation. Values from -300 to 300
        dB are accepted.
    gateway_elevation : degree
        Elevation of the gateway's path. The default follows from `satellite_longitude`.
        Values from 5 to 90 degrees are accepted.
    gateway_station_height : km
        The gateway's `station_height`. The default is from the map. Values from -0.6 to 9
        km are accepted.
    gateway_rain_rate_001 : mm h-1
        The gateway's `rain_rate_001`. The default is from the map. Values from 0 to 1000 mm
        h-1 are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_gain : dBi
        Gain of the station's antenna. The default follows from its diameter and efficiency.
        Values from -20 to 100 dBi are accepted.
    figure_of_merit : dB K-1
        G/T. On an uplink it is the satellite's. On a downlink it is the station's in a
        clear sky, and needs `system_temperature` or `antenna_gain` too. Values from -60 to
        80 dB K-1 are accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    range : km
        Distance to the satellite, which goes with `elevation`. Values from 100 to 2000000
        km are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    receiver_temperature : K
        Noise temperature of the receiver, at its amplifier's input. Values above 0 and up
        to 1000000 K are accepted.
    noise_figure : dB
        Noise figure of the receiver, in place of its temperature. Values above 0 and up to
        30 dB are accepted.
    system_temperature : K
        System noise temperature in a clear sky, at the antenna's flange. It includes the
        receiver, the feed, the ground and the clear sky itself. Values above 0 and up to
        1000000 K are accepted.
    ground_temperature : K, default 20
        Noise that the antenna picks up from the ground and from its own losses. Values from
        0 to 400 K are accepted.
    feed_loss : dB, default 0
        Loss between the antenna's flange and the amplifier. Values from 0 to 30 dB are
        accepted.
    other_losses : dB, default 0
        Fixed losses of the carrier, such as from pointing. Values from 0 to 100 dB are
        accepted.
    scan_exponent
        For a level flat panel, the n of its scan loss of -10 n lg sin(elevation) dB, from
        its data sheet. 1 is the projected area alone. Give its gain, G/T or EIRP at the
        zenith. The loss lowers the carrier only, by geoprop's own rule. The default is a
        dish, with none. Values from 0 to 5 are accepted.
    c_i : dB
        Ratio of the carrier to all fixed interference, in a clear sky. On an uplink it
        falls with the fade. Values from -300 to 300 dB are accepted.
    dual_polarization : default False
        Whether the other polarization carries an equally strong signal, which rain couples
        in. It is one of False, True.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    radiating_temperature : K
        Mean radiating temperature of the atmosphere. It is 275 K by default. If the surface
        `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and a
        known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.
        Values from 150 to 350 K are accepted.
    background_temperature : K, default 2.7
        Noise from beyond the atmosphere. Values from 0 to 1000000 K are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    horizon : degree
        Elevation of the skyline, which hides a satellite below it. With a dimension
        `azimuth`, or as a table or file of azimuth and elevation, it is a mask. Without, it
        is the horizon toward the satellite. By geoprop's own rule, a hidden path's
        availability or throughput is 0, and its budget or dish is NaN. Values from -90 to
        90 degrees are accepted.
    azimuth : degree
        Azimuth of the path, clockwise from true north. Values from -360 to 360 degrees are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    end_to_end_availability : %
        End to end availability.
    outage : %
        Percentage of time that the margin is exceeded.
    outage_minutes : min
        Outage in an average year.
    end_to_end_availability_flag
        Whether the availability is a bound: 0 within range, 1 at least, 2 at most.
    hidden
        Whether the horizon hides the satellite: 0 in sight, 1 hidden. Only with horizon.

    References
    ----------
    ITU-R P.618-13 sections 2.5 and 3 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100, antenna_diameter=0.75,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> both = gp.end_to_end_availability(
    ...     london, gateway=(41.9, 12.49), uplink_frequency=29.5, gateway_diameter=2.4,
    ...     uplink_c_n=25, power_control_range=8, required_c_ni=2, **link
    ... )
    >>> both["end_to_end_availability"].values.round(2)
    array([99.94])

    See Also
    --------
    link_availability : One hop alone, as for a regenerative payload.
    """

def fade_duration(
    where: Where = None,
    *,
    threshold: Values,
    duration: Values,
    frequency: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    exceedance: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    model: Literal["total", "rain"] = "total",
    antenna_diameter: Values | None = None,
    antenna_efficiency: Values = 0.5,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """How many fades a year pass a threshold for longer than a duration, and the time in them.

    The place counts only through the percentage of time for which the threshold is exceeded. Give
    that as `exceedance`, or leave it to be predicted, for which the total needs `antenna_diameter`.
    Where that percentage is only a bound, so are the counts and times.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    threshold : dB, required
        The attenuation that makes a fade. Values above 0 and up to 1000 dB are accepted.
    duration : s, required
        The time that a fade must outlast. Values from 1 to 100000000 s are accepted.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 10 to 50 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    elevation : degree
        Free-space elevation of the path. The method is stated from 5 to 60 degrees. Outside
        that range it is computed, with a warning. Values from -90 to 90 degrees are
        accepted. The result is NaN below 5 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    exceedance : %
        A known percentage of time for which the threshold is exceeded. The default is the
        outage of `availability` at that margin. Values above 0 and up to 99 % are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    model : default total
        Whether the threshold is of the total attenuation, or of rain. It is one of total,
        rain.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    fade_count
        Fades a year that last longer than the duration. NaN from about 87 GHz, where the
        formulas break down.
    fade_time : s
        Time a year in those fades. NaN from about 87 GHz, where the formulas break down.
    total_fades
        Fades a year that last longer than 1 s. NaN from about 87 GHz, where the formulas
        break down.
    fade_probability
        Share of fades that last longer. NaN from about 87 GHz, where the formulas break
        down.
    fade_time_fraction
        Share of the time in fades that those take. NaN from about 87 GHz, where the
        formulas break down.
    boundary_duration : s
        Duration that parts short fades from long. NaN from about 87 GHz, where the formulas
        break down.
    outage : %
        Percentage of the year that the threshold is exceeded. Only with no `exceedance`.
    fade_duration_flag
        Whether the counts and times are bounds: 0 within range, 1 at most, 2 at least.

    References
    ----------
    ITU-R P.1623-1

    Examples
    --------
    This is one of ITU's validation examples.

    >>> fades = gp.fade_duration(
    ...     threshold=12.51, duration=30, frequency=30, elevation=20.33, exceedance=1
    ... )
    >>> fades["fade_count"].round(1).item()
    810.2

    See Also
    --------
    availability : The percentage of time alone.
    fade_slope : How fast a fade deepens.
    attenuation_series : Fades one by one, in a random series.
    """

def fade_slope(
    where: Where = None,
    *,
    threshold: Values,
    slope: Values | None = None,
    filter_cutoff: Values = 0.02,
    slope_interval: Values = 10,
    slope_climate: Values = 0.01,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The distribution of the rate at which a rain fade changes, for the design of power control.

    It is stated from 10 to 30 GHz and from 10 to 50 degrees, and depends on neither. With no
    `slope`, the result is the standard deviation alone.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    threshold : dB, required
        The attenuation at which the slope is taken. The method is stated from 0 to 20 dB.
        Outside that range it is computed, with a warning. Values above 0 and up to 1000 dB
        are accepted.
    slope : dB s-1
        Rate of change of the attenuation, positive as a fade deepens. Values from -100 to
        100 dB s-1 are accepted.
    filter_cutoff : Hz, default 0.02
        Cut-off of the low-pass filter that removes scintillation from the signal. The
        method is stated from 0.001 to 1 Hz. Outside that range it is computed, with a
        warning. Values above 0 and up to 10000 Hz are accepted.
    slope_interval : s, default 10
        The time over which the slope is taken. The method is stated from 2 to 200 s.
        Outside that range it is computed, with a warning. Values above 0 and up to 100000 s
        are accepted.
    slope_climate : default 0.01
        P.1623's parameter s, to which the slopes are proportional. Its default is a mean
        for Europe and the United States. Values above 0 and up to 1 are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    slope_exceedance
        Probability that the slope is exceeded.
    absolute_slope_exceedance
        Probability that it is exceeded either way.
    slope_density : s dB-1
        Probability density of the slope.
    slope_sigma : dB s-1
        Standard deviation of the slope.

    References
    ----------
    ITU-R P.1623-1

    Examples
    --------
    >>> rates = gp.fade_slope(threshold=10, slope=[0.05, 0.1])
    >>> rates["slope_exceedance"].values.round(3)
    array([0.196, 0.07 ])

    See Also
    --------
    fade_duration : How long a fade lasts.
    """

def free_space_elevation(
    where: Where = None,
    *,
    apparent_elevation: Values,
    model: Literal["fit", "integral"] = "fit",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """True elevation of a satellite from its apparent one: `apparent_elevation` turned round.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    apparent_elevation : degree, required
        Elevation of the ray, with refraction. Values from -90 to 90 degrees are accepted.
    model : default fit
        Whether to use P.834's fits (13) and (14), or its integral (5). It is one of fit,
        integral.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. The
        method is stated from -0.6 to 3 km if `model` is fit. Outside that range it is
        computed, with a warning. Values from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    free_space_elevation : degree
        Free-space elevation. NaN where the Earth is in the way.
    refraction : degree
        Apparent less free-space elevation. NaN where the Earth is in the way.
    visible
        Whether the satellite is above the radio horizon: 0 hidden, 1 visible.

    References
    ----------
    ITU-R P.834-9 section 4 (edition 2015: P.834-5)

    Examples
    --------
    >>> path = gp.free_space_elevation(apparent_elevation=[1, 5], station_height=0)
    >>> path["free_space_elevation"].values.round(2)
    array([0.5 , 4.81])

    See Also
    --------
    apparent_elevation : The reverse.
    """

def gas_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    model: Literal["instantaneous", "statistical", "weibull"] | None = None,
    weibull_shape: Values | None = None,
    weibull_scale: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation by oxygen and water vapour along a slant path, from 5 degrees up.

    The vapour term comes from `vapour_content`, yours or the map's for `exceedance`. If you give
    a surface humidity and no content, it comes from that humidity and the equivalent height,
    which edition 2019 understates in dry air above about 35 degC.

    In edition 2023, an `exceedance` makes the result statistical: any weather that you give is then
    the value exceeded for that percentage, and the `mean_` values set how the air absorbs. Weather
    with no `exceedance` is one moment's, and the annual means stand in for what it lacks. With
    `model="weibull"`, the vapour follows that fit, and the dry air's term is that of the means.
    Past 90 % of the time, the statistical form is NaN in a part of Antarctica that ITU's maps lack.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 350 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    model
        The form of P.676-13 to use, in edition 2023. Weather with no `exceedance` and no
        means is instantaneous by default, and anything else is statistical. It is one of
        instantaneous, statistical, weibull.
    weibull_shape
        Shape k of the Weibull fit to `vapour_content`. The default is from P.2145's map.
        Values above 0 and up to 100 are accepted.
    weibull_scale : kg m-2
        Scale of the Weibull fit to `vapour_content`. The default is from P.2145's map.
        Values from 0 to 200 kg m-2 are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    gas_attenuation : dB
        Gas attenuation.
    dry_attenuation : dB
        Attenuation by dry air.
    vapour_attenuation : dB
        Attenuation by water vapour.
    weibull_shape
        Shape of the vapour content's Weibull fit. Only with model="weibull".
    weibull_scale : kg m-2
        Scale of the vapour content's Weibull fit. Only with model="weibull".

    References
    ----------
    ITU-R P.676-12 Annex 2 (edition 2015: P.676-10) (edition 2023: P.676-13)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.gas_attenuation(london, frequency=14.25, elevation=31.077, exceedance=1)
    >>> loss["gas_attenuation"].values.round(3)
    array([0.227])

    See Also
    --------
    gas_profile_attenuation : A ray trace, at any elevation and up to 1000 GHz.
    total_attenuation : With clouds, rain and scintillation.
    """

def gas_equivalent_height(
    where: Where = None,
    *,
    frequency: Values,
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The heights that turn specific attenuations at the surface into zenith attenuations.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 350 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    dry_equivalent_height : km
        Equivalent height of dry air.
    vapour_equivalent_height : km
        Equivalent height of water vapour.

    References
    ----------
    ITU-R P.676-12 Annex 2 (edition 2015: P.676-10) (edition 2023: P.676-13)

    Examples
    --------
    >>> heights = gp.gas_equivalent_height(
    ...     frequency=30, pressure=1013.25, temperature=288.15, vapour_density=7.5
    ... )
    >>> heights["dry_equivalent_height"].round(2).item()
    4.85
    >>> heights["vapour_equivalent_height"].round(2).item()
    1.72

    See Also
    --------
    gas_specific_attenuation : The attenuations per km that these heights multiply.
    gas_attenuation : The attenuation along a slant path.
    """

def gas_inclined_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    top_height: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values = 1013.25,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation by gases between two heights below 10 km, down to the horizontal.

    The method scales from sea level, so `pressure` and `temperature` are those at sea level. The
    humidity is the station's; for a high and humid station, prefer `gas_profile_attenuation`.
    Edition 2023 has dropped this estimate in favour of that method.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 350 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    top_height : km, required
        Height of the path's upper end above mean sea level. The method is stated from -0.6
        to 10 km. Outside that range it is computed, with a warning. Values from -0.6 to 100
        km are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    temperature : K
        Air temperature at sea level. The default is from P.1510's map, plus 6.5 K for each
        km of the station's height. Values from 150 to 350 K are accepted.
    pressure : hPa, default 1013.25
        Total air pressure at sea level, not at the station. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air at sea level. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    gas_inclined_attenuation : dB
        Gas attenuation. NaN where the station is not below the top.
    dry_attenuation : dB
        Attenuation by dry air. NaN where the station is not below the top.
    vapour_attenuation : dB
        Attenuation by water vapour. NaN where the station is not below the top.

    References
    ----------
    ITU-R P.676-12 Annex 2 (edition 2015: P.676-10) (edition 2023: P.676-13)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.gas_inclined_attenuation(london, frequency=30, top_height=3, elevation=10)
    >>> loss["gas_inclined_attenuation"].values.round(2)
    array([0.95])

    See Also
    --------
    gas_profile_attenuation : A ray trace between any two heights.
    gas_attenuation : A path through the whole atmosphere.
    """

def gas_profile_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    apparent_elevation: Values = 90,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    profile: Any = "global",
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    top_height: Values = 100,
    emissivity: Values | None = None,
    skin_temperature: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation, bending and excess path of a ray traced through 922 layers, at any elevation.

    On a path to space, a free-space `elevation` is turned into an apparent one by P.834's integral.
    If `top_height` is below 100 km, `elevation` is that of the straight line to the ray's end.

    `excess_path` is the integral of n - 1 along the ray, as in P.834 (15). It omits the geometric
    length by which the bent ray exceeds the straight line, so it is short of the whole slant delay
    by about 0.2 m at 5 degrees, 3 cm at 10 degrees and 1 mm at 30 degrees.

    Edition 2023 adds the phase dispersion and two brightness temperatures of clear air. The
    downwelling one is that of the whole sky along the ray. The upwelling one is seen from
    `top_height`, with the ground at the station's height.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 1000 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    apparent_elevation : degree, default 90
        Elevation of the ray, with refraction. Values from -90 to 90 degrees are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    profile : default global
        The atmosphere to trace through. Name one of P.835's (global, low_latitude,
        mid_latitude_summer, mid_latitude_winter, high_latitude_summer,
        high_latitude_winter), or write summer or winter for the one that suits each
        latitude in that local season. Your own profile is a Dataset, table or file with
        height, pressure, temperature and a humidity.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map, or the
        base of the profile if there is no `where`. Values from -0.6 to 30 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 30 km are
        accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    top_height : km, default 100
        Height of the path's upper end. Use 100 km for a path to space. Values from -0.6 to
        400 km are accepted.
    emissivity
        Emissivity of the ground, for the upwelling temperature. The default is 0.95. Values
        from 0 to 1 are accepted.
    skin_temperature : K
        Temperature of the ground, for the upwelling temperature. The default is 290 K in
        the global atmosphere, and in any other that of the air at the station. Values from
        150 to 350 K are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    gas_profile_attenuation : dB
        Gas attenuation. NaN where the station is not below the top. Where `ray_status` is
        not 0, every other result is NaN.
    dry_attenuation : dB
        Attenuation by dry air. NaN where the station is not below the top. Where
        `ray_status` is not 0, every other result is NaN.
    vapour_attenuation : dB
        Attenuation by water vapour. NaN where the station is not below the top. Where
        `ray_status` is not 0, every other result is NaN.
    bending : rad
        Bending of the ray. NaN where the station is not below the top. Where `ray_status`
        is not 0, every other result is NaN.
    excess_path : m
        Excess path length. NaN where the station is not below the top. Where `ray_status`
        is not 0, every other result is NaN. It is the integral of n - 1 along the ray, and
        omits the bent ray's extra geometric length, which is about 0.2 m at 5 degrees.
    ray_status
        Fate of the ray: 0 reaches top, 1 trapped in duct, 2 strikes ground. NaN where the
        station is not below the top. Where `ray_status` is not 0, every other result is
        NaN.
    path_phase_dispersion : degree
        Phase dispersion along the path. Only in edition 2023. It is NaN where the
        attenuation is.
    downwelling_temperature : K
        Brightness temperature looking up. Only in edition 2023. It is NaN too where the
        ray, carried on, would not reach space.
    upwelling_temperature : K
        Brightness temperature looking down. Only in edition 2023. It is NaN where the
        downwelling one is, and where the ray starts downwards.

    References
    ----------
    ITU-R P.676-12 Annex 1 section 2.2; ITU-R P.834-9 equation (15); ITU-R P.453-14 (edition 2015: P.676-10, P.834-5, P.453-12) (edition 2023: P.676-13)

    Examples
    --------
    >>> ray = gp.gas_profile_attenuation(frequency=28, apparent_elevation=[2, 30])
    >>> ray["gas_profile_attenuation"].values.round(2)
    array([5.63, 0.47])

    See Also
    --------
    gas_attenuation : A much faster estimate, from 5 degrees up.
    reference_atmosphere : The air in the built-in profiles.
    """

def gas_specific_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    model: Literal["line_by_line", "approximate"] = "line_by_line",
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation per km in air of a given pressure, temperature and humidity.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 1000 GHz if `model` is
        line_by_line, and from 1 to 350 GHz if `model` is approximate. Outside that range it
        is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    model : default line_by_line
        Whether to sum the spectral lines of Annex 1, or use the fits of P.676-10 Annex 2,
        which edition 2023 has dropped. It is one of line_by_line, approximate.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. The method is stated from 260 to
        1150 hPa if `model` is approximate. Outside that range it is computed, with a
        warning. Values above 0 and up to 1150 hPa are accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 0 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    gas_specific_attenuation : dB km-1
        Specific attenuation by gases.
    dry_specific_attenuation : dB km-1
        Specific attenuation by dry air.
    vapour_specific_attenuation : dB km-1
        Specific attenuation by water vapour.
    phase_dispersion : degree km-1
        Specific phase dispersion. Only in edition 2023.

    References
    ----------
    ITU-R P.676-12 Annex 1 section 1 (edition 2015: P.676-10) (edition 2023: P.676-13)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> loss = gp.gas_specific_attenuation(
    ...     frequency=[22, 60], dry_pressure=1013.25, temperature=288.15, vapour_density=7.5
    ... )
    >>> loss["gas_specific_attenuation"].values.round(2)
    array([ 0.19, 14.78])

    See Also
    --------
    gas_terrestrial_attenuation : The attenuation along a horizontal path.
    gas_attenuation : The attenuation along a slant path.
    """

def gas_terrestrial_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    distance: Values,
    model: Literal["line_by_line", "approximate"] = "line_by_line",
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation by gases along a horizontal path.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 1000 GHz if `model` is
        line_by_line, and from 1 to 350 GHz if `model` is approximate. Outside that range it
        is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    distance : km, required
        Length of the path. Values from 0 to 1000 km are accepted.
    model : default line_by_line
        Whether to sum the spectral lines of Annex 1, or use the fits of P.676-10 Annex 2,
        which edition 2023 has dropped. It is one of line_by_line, approximate.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. The method is stated from 260 to
        1150 hPa if `model` is approximate. Outside that range it is computed, with a
        warning. Values above 0 and up to 1150 hPa are accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 0 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    gas_terrestrial_attenuation : dB
        Gas attenuation.
    dry_attenuation : dB
        Attenuation by dry air.
    vapour_attenuation : dB
        Attenuation by water vapour.

    References
    ----------
    ITU-R P.676-12 Annex 1 section 2.1 (edition 2015: P.676-10) (edition 2023: P.676-13)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.gas_terrestrial_attenuation(london, frequency=38, distance=5)
    >>> loss["gas_terrestrial_attenuation"].values.round(2)
    array([0.63])

    See Also
    --------
    gas_specific_attenuation : The attenuation per km.
    gas_inclined_attenuation : A path between two heights.
    """

def geoid_undulation(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Height of mean sea level (the EGM2008 geoid) above the WGS84 ellipsoid.

    A GNSS receiver's height less this is the height above sea level. Every method that takes
    `station_height` makes that correction itself if you give `ellipsoidal_height`.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    geoid_undulation : m
        Height of mean sea level above the ellipsoid.

    References
    ----------
    ITU-R P.1511-2 (edition 2023: P.1511-3)

    Examples
    --------
    >>> gp.geoid_undulation(gp.sites(51.5, -0.14))["geoid_undulation"].values.round(2)
    array([46.07])

    See Also
    --------
    station_height : The height of the ground above mean sea level.
    """

def horizon(
    where: Where = None,
    *,
    terrain: Any,
    azimuth: Values = {"start": 0, "stop": 359, "step": 1},
    satellite_longitude: Values | None = None,
    height_above_ground: Values = 2,
    search_radius: Values = 50,
    k_factor: Values = 1.3333333333333333,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Elevation of the skyline over your terrain, all round or toward a geostationary satellite.

    This is geoprop's own method, and no Recommendation's. The station stands on the raster's own
    ground. Buildings and trees count only if the raster holds them, and nothing counts beyond
    `search_radius`.

    Where a ray passes over a void or leaves the raster, the horizon is only a lower bound.
    `horizon_flag` and `horizon_uncertainty` say so. They are coordinates, so that they go with
    `horizon` into any method that takes it.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    terrain : required
        A raster of heights, as a file or a DataArray, in any projection. It is in metres
        unless it states other units.
    azimuth : degree, default {'start': 0, 'stop': 359, 'step': 1}
        Azimuth of the path, clockwise from true north. Values from -360 to 360 degrees are
        accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    height_above_ground : m, default 2
        Height of the antenna above the terrain. Values above 0 and up to 1000 m are
        accepted.
    search_radius : km, default 50
        Distance up to which the terrain is searched. Values above 0 and up to 300 km are
        accepted.
    k_factor : default 1.3333333333333333
        Effective Earth radius factor, for the bending of a ray. With 1 the ray is straight.
        Values from 0.1 to 1000 are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    horizon : degree
        Horizon's elevation. NaN too off the raster, on a void, and where a ray comes close
        to a pole or a seam of the raster's projection.
    horizon_distance : km
        Distance to the horizon. NaN too off the raster, on a void, and where a ray comes
        close to a pole or a seam of the raster's projection.
    horizon_flag
        Whether the horizon is a bound: 0 value, 1 at least. NaN too off the raster, on a
        void, and where a ray comes close to a pole or a seam of the raster's projection.
    horizon_uncertainty : degree
        Most by which unseen ground up to 9 km high could raise the horizon. NaN too off the
        raster, on a void, and where a ray comes close to a pole or a seam of the raster's
        projection.
    clearance : degree
        Clearance above the horizon. Only with satellite_longitude. NaN too off the raster,
        on a void, and where a ray comes close to a pole or a seam of the raster's
        projection.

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

def ionospheric_effects(
    where: Where = None,
    *,
    frequency: Values,
    electron_content: Values = 1e+18,
    exceedance: Values = 1,
    period: Literal["year", "worst_month"] = "year",
    edition: Edition = "2019",
) -> xr.Dataset:
    """Rough sizes of the ionosphere's effects, one way at about 30 degrees of elevation.

    P.618's Table 1 is scaled by frequency and electron content. Give the content of a vertical
    column, because the table already allows for the slant of the path. The scintillation of Table 2
    depends on frequency and `exceedance` only; near the geomagnetic equator it can be far stronger.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 0.1 to 10 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    electron_content : m-2, default 1e+18
        Total electron content of a vertical column, not that along the slant path. Values
        from 1e+12 to 1e+20 m-2 are accepted.
    exceedance : %, default 1
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 1 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    faraday_rotation : degree
        Faraday rotation.
    ionospheric_delay : s
        Ionospheric propagation delay.
    ionospheric_refraction : degree
        Upper bound on ionospheric refraction.
    arrival_variation : degree
        Rms variation in the direction of arrival.
    polar_absorption : dB
        Auroral and polar cap absorption.
    mid_latitude_absorption : dB
        Upper bound on absorption at mid-latitudes.
    dispersion : s Hz-1
        Ionospheric dispersion.
    ionospheric_scintillation : dB
        Scintillation fade depth at mid-latitudes.

    References
    ----------
    ITU-R P.618-13 Tables 1 and 2 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> effects = gp.ionospheric_effects(frequency=1.5, electron_content=5e17)
    >>> effects["faraday_rotation"].round(1).item()
    24.0

    See Also
    --------
    tropospheric_delay : The delay in the neutral atmosphere.
    scintillation : Scintillation in the troposphere.
    """

def link_availability(
    where: Where = None,
    *,
    frequency: Values,
    eirp: Values,
    symbol_rate: Values,
    required_c_ni: Values,
    period: Literal["year", "worst_month"] = "year",
    antenna_diameter: Values | None = None,
    antenna_gain: Values | None = None,
    figure_of_merit: Values | None = None,
    satellite_longitude: Values | None = None,
    elevation: Values | None = None,
    range: Values | None = None,
    antenna_efficiency: Values = 0.5,
    receiver_temperature: Values | None = None,
    noise_figure: Values | None = None,
    system_temperature: Values | None = None,
    ground_temperature: Values = 20,
    feed_loss: Values = 0,
    other_losses: Values = 0,
    scan_exponent: Values | None = None,
    c_i: Values | None = None,
    dual_polarization: bool = False,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    radiating_temperature: Values | None = None,
    background_temperature: Values = 2.7,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    horizon: Values | None = None,
    azimuth: Values | None = None,
    direction: Literal["downlink", "uplink"] = "downlink",
    power_control_range: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of time that a link meets its C/(N+I), with the rise in noise during rain.

    It has the range, the bounds and the flag of `availability`.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    eirp : dBW, required
        EIRP of the carrier, towards the receiver. A footprint's file gives each place its
        own. Values from -60 to 120 dBW are accepted.
    symbol_rate : Mbaud, required
        Symbol rate, which is also the bandwidth of the noise. Values above 0 and up to
        10000 Mbaud are accepted.
    required_c_ni : dB, required
        The C/(N+I) that the link needs, in the bandwidth of the symbol rate. Values from
        -300 to 300 dB are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_gain : dBi
        Gain of the station's antenna. The default follows from its diameter and efficiency.
        Values from -20 to 100 dBi are accepted.
    figure_of_merit : dB K-1
        G/T. On an uplink it is the satellite's. On a downlink it is the station's in a
        clear sky, and needs `system_temperature` or `antenna_gain` too. Values from -60 to
        80 dB K-1 are accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    range : km
        Distance to the satellite, which goes with `elevation`. Values from 100 to 2000000
        km are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    receiver_temperature : K
        Noise temperature of the receiver, at its amplifier's input. Values above 0 and up
        to 1000000 K are accepted.
    noise_figure : dB
        Noise figure of the receiver, in place of its temperature. Values above 0 and up to
        30 dB are accepted.
    system_temperature : K
        System noise temperature in a clear sky, at the antenna's flange. It includes the
        receiver, the feed, the ground and the clear sky itself. Values above 0 and up to
        1000000 K are accepted.
    ground_temperature : K, default 20
        Noise that the antenna picks up from the ground and from its own losses. Values from
        0 to 400 K are accepted.
    feed_loss : dB, default 0
        Loss between the antenna's flange and the amplifier. Values from 0 to 30 dB are
        accepted.
    other_losses : dB, default 0
        Fixed losses of the carrier, such as from pointing. Values from 0 to 100 dB are
        accepted.
    scan_exponent
        For a level flat panel, the n of its scan loss of -10 n lg sin(elevation) dB, from
        its data sheet. 1 is the projected area alone. Give its gain, G/T or EIRP at the
        zenith. The loss lowers the carrier only, by geoprop's own rule. The default is a
        dish, with none. Values from 0 to 5 are accepted.
    c_i : dB
        Ratio of the carrier to all fixed interference, in a clear sky. On an uplink it
        falls with the fade. Values from -300 to 300 dB are accepted.
    dual_polarization : default False
        Whether the other polarization carries an equally strong signal, which rain couples
        in. It is one of False, True.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    radiating_temperature : K
        Mean radiating temperature of the atmosphere. It is 275 K by default. If the surface
        `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and a
        known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.
        Values from 150 to 350 K are accepted.
    background_temperature : K, default 2.7
        Noise from beyond the atmosphere. Values from 0 to 1000000 K are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    horizon : degree
        Elevation of the skyline, which hides a satellite below it. With a dimension
        `azimuth`, or as a table or file of azimuth and elevation, it is a mask. Without, it
        is the horizon toward the satellite. By geoprop's own rule, a hidden path's
        availability or throughput is 0, and its budget or dish is NaN. Values from -90 to
        90 degrees are accepted.
    azimuth : degree
        Azimuth of the path, clockwise from true north. Values from -360 to 360 degrees are
        accepted.
    direction : default downlink
        Whether the station receives, or sends to a satellite whose G/T is
        `figure_of_merit`. It is one of downlink, uplink.
    power_control_range : dB
        The fade that the uplink's power control makes up for. Values from 0 to 60 dB are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    link_availability : %
        Link availability.
    outage : %
        Percentage of time that the margin is exceeded.
    outage_minutes : min
        Outage in an average year.
    link_availability_flag
        Whether the availability is a bound: 0 within range, 1 at least, 2 at most.
    clear_sky_margin : dB
        C/(N+I) above the requirement, in the median sky.
    hidden
        Whether the horizon hides the satellite: 0 in sight, 1 hidden. Only with horizon.

    References
    ----------
    ITU-R P.618-13 sections 2.5 and 3 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100, antenna_diameter=0.75,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> gp.link_availability(london, required_c_ni=2, **link)["outage"].values.round(4)
    array([0.0242])

    See Also
    --------
    link_budget : Every term at one percentage of time.
    end_to_end_availability : With the gateway's uplink too.
    availability : From a margin in dB, with no rise in noise.
    """

def link_budget(
    where: Where = None,
    *,
    frequency: Values,
    eirp: Values,
    symbol_rate: Values,
    exceedance: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    total_attenuation: Values | None = None,
    absorption: Values | None = None,
    antenna_diameter: Values | None = None,
    antenna_gain: Values | None = None,
    figure_of_merit: Values | None = None,
    satellite_longitude: Values | None = None,
    elevation: Values | None = None,
    range: Values | None = None,
    antenna_efficiency: Values = 0.5,
    receiver_temperature: Values | None = None,
    noise_figure: Values | None = None,
    system_temperature: Values | None = None,
    ground_temperature: Values = 20,
    feed_loss: Values = 0,
    other_losses: Values = 0,
    scan_exponent: Values | None = None,
    c_i: Values | None = None,
    dual_polarization: bool = False,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    radiating_temperature: Values | None = None,
    background_temperature: Values = 2.7,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    horizon: Values | None = None,
    azimuth: Values | None = None,
    direction: Literal["downlink", "uplink"] = "downlink",
    power_control_range: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Every term of one hop from EIRP to C/(N+I), at a percentage of time.

    The carrier fades by the total attenuation. On a downlink, all of that but scintillation also
    raises the noise, so `system_temperature` and `figure_of_merit` come back as they are in the
    fade; a list of either makes a dimension such as `input_system_temperature`.
    A clear sky is the median one, at 50 %.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. Values from 0.001 to 1000 GHz are accepted.
    eirp : dBW, required
        EIRP of the carrier, towards the receiver. A footprint's file gives each place its
        own. Values from -60 to 120 dBW are accepted.
    symbol_rate : Mbaud, required
        Symbol rate, which is also the bandwidth of the noise. Values above 0 and up to
        10000 Mbaud are accepted.
    exceedance : %
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 50 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    total_attenuation : dB
        A known attenuation of the carrier, in place of the predicted one. The clear sky
        then has none. Values from 0 to 1000 dB are accepted.
    absorption : dB
        The part of a known attenuation that also radiates noise. The default is all of it.
        Values from 0 to 1000 dB are accepted.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_gain : dBi
        Gain of the station's antenna. The default follows from its diameter and efficiency.
        Values from -20 to 100 dBi are accepted.
    figure_of_merit : dB K-1
        G/T. On an uplink it is the satellite's. On a downlink it is the station's in a
        clear sky, and needs `system_temperature` or `antenna_gain` too. Values from -60 to
        80 dB K-1 are accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    range : km
        Distance to the satellite, which goes with `elevation`. Values from 100 to 2000000
        km are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    receiver_temperature : K
        Noise temperature of the receiver, at its amplifier's input. Values above 0 and up
        to 1000000 K are accepted.
    noise_figure : dB
        Noise figure of the receiver, in place of its temperature. Values above 0 and up to
        30 dB are accepted.
    system_temperature : K
        System noise temperature in a clear sky, at the antenna's flange. It includes the
        receiver, the feed, the ground and the clear sky itself. Values above 0 and up to
        1000000 K are accepted.
    ground_temperature : K, default 20
        Noise that the antenna picks up from the ground and from its own losses. Values from
        0 to 400 K are accepted.
    feed_loss : dB, default 0
        Loss between the antenna's flange and the amplifier. Values from 0 to 30 dB are
        accepted.
    other_losses : dB, default 0
        Fixed losses of the carrier, such as from pointing. Values from 0 to 100 dB are
        accepted.
    scan_exponent
        For a level flat panel, the n of its scan loss of -10 n lg sin(elevation) dB, from
        its data sheet. 1 is the projected area alone. Give its gain, G/T or EIRP at the
        zenith. The loss lowers the carrier only, by geoprop's own rule. The default is a
        dish, with none. Values from 0 to 5 are accepted.
    c_i : dB
        Ratio of the carrier to all fixed interference, in a clear sky. On an uplink it
        falls with the fade. Values from -300 to 300 dB are accepted.
    dual_polarization : default False
        Whether the other polarization carries an equally strong signal, which rain couples
        in. It is one of False, True.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    radiating_temperature : K
        Mean radiating temperature of the atmosphere. It is 275 K by default. If the surface
        `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and a
        known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.
        Values from 150 to 350 K are accepted.
    background_temperature : K, default 2.7
        Noise from beyond the atmosphere. Values from 0 to 1000000 K are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    horizon : degree
        Elevation of the skyline, which hides a satellite below it. With a dimension
        `azimuth`, or as a table or file of azimuth and elevation, it is a mask. Without, it
        is the horizon toward the satellite. By geoprop's own rule, a hidden path's
        availability or throughput is 0, and its budget or dish is NaN. Values from -90 to
        90 degrees are accepted.
    azimuth : degree
        Azimuth of the path, clockwise from true north. Values from -360 to 360 degrees are
        accepted.
    direction : default downlink
        Whether the station receives, or sends to a satellite whose G/T is
        `figure_of_merit`. It is one of downlink, uplink.
    power_control_range : dB
        The fade that the uplink's power control makes up for. Values from 0 to 60 dB are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    c_ni : dB
        C/(N+I).
    eirp : dBW
        EIRP.
    power_control : dB
        Power that the uplink adds. Only with power control.
    range : km
        Distance to the satellite.
    free_space_loss : dB
        Free-space loss.
    gas_attenuation : dB
        Gas attenuation.
    cloud_attenuation : dB
        Cloud attenuation.
    rain_attenuation : dB
        Rain attenuation.
    scintillation : dB
        Scintillation fade depth.
    total_attenuation : dB
        Total attenuation.
    flux_density : dBW m-2
        Power flux density at the receiver.
    other_losses : dB
        Other losses.
    antenna_gain : dBi
        Antenna gain. Only on a downlink.
    absorption : dB
        Absorption by gases, clouds and rain. Only on a downlink.
    sky_noise_temperature : K
        Sky noise temperature. Only on a downlink.
    system_temperature : K
        System noise temperature at the flange. Only on a downlink.
    figure_of_merit : dB K-1
        G/T.
    c_n0 : dB Hz
        C/N0.
    c_n : dB
        C/N in the symbol rate.
    c_i : dB
        C/I. Only if it is given.
    cross_polarization : dB
        Cross-polarization discrimination. Only with dual polarization. NaN without rain,
        where it adds nothing.
    scan_loss : dB
        Scan loss. Only with scan_exponent.
    hidden
        Whether the horizon hides the satellite: 0 in sight, 1 hidden. Only with horizon.

    References
    ----------
    ITU-R P.618-13 sections 2.5 and 3 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100, antenna_diameter=0.75,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> gp.link_budget(london, exceedance=[50, 0.1], **link)["c_ni"].values.ravel().round(2)
    array([13.79,  6.55])

    See Also
    --------
    link_availability : The reverse, from a C/(N+I) to a percentage of time.
    open_footprint : The EIRP of a satellite's beam, as a field.
    """

def look_angles(
    where: Where = None,
    *,
    satellite_longitude: Values | None = None,
    tle: str | os.PathLike[str] | None = None,
    time: Any = None,
    satellite: Any = None,
    highest: bool = False,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    horizon: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Direction and distance of a satellite, on the WGS84 ellipsoid.

    The elevation is not refracted, and is negative where the satellite is below the horizon. The
    skew is that of a beam whose vertical polarization lies along the Earth's axis.

    With `tle`, SGP4 places each satellite at each time. The range rate is that seen from a place at
    rest, so it leaves out a track's own speed.

    With `horizon`, `clearance` is negative where a satellite is hidden. `highest` then picks among
    the satellites in sight, and every result is NaN while there is none.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    tle
        A file of two-line element sets or of OMM. The result gains the dimension
        `satellite`.
    time
        Dates and times, in UTC unless they have a time zone. The default is the places'
        own.
    satellite
        The names of the satellites to use. "GPS*" stands for several.
    highest : default False
        Whether to give only the highest satellite at each place and time. It is one of
        False, True.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    horizon : degree
        Elevation of the skyline, which hides a satellite below it. With a dimension
        `azimuth`, or as a table or file of azimuth and elevation, it is a mask. Without, it
        is the horizon toward the satellite. By geoprop's own rule, a hidden path's
        availability or throughput is 0, and its budget or dish is NaN. Values from -90 to
        90 degrees are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    elevation : degree
        Free-space elevation. NaN too for a satellite that has come down.
    azimuth : degree
        Azimuth, clockwise from north. NaN too for a satellite that has come down.
    range : km
        Distance to the satellite. NaN too for a satellite that has come down.
    polarization_skew : degree
        Turn of a linear polarization, clockwise from behind the dish. Only for a
        geostationary satellite.
    range_rate : km s-1
        Rate at which the range grows. Only with tle. NaN too for a satellite that has come
        down.
    satellite_number
        Place of the highest satellite in its file, from 1. Only with highest. NaN too for a
        satellite that has come down.
    clearance : degree
        Clearance above the horizon. Only with horizon. NaN too for a satellite that has
        come down.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> look = gp.look_angles(london, satellite_longitude=9)
    >>> look["elevation"].values.round(1)
    array([30.5])
    >>> look["azimuth"].values.round(1)
    array([168.4])

    See Also
    --------
    apparent_elevation : The elevation with refraction.
    """

def low_angle_fading(
    where: Where = None,
    *,
    frequency: Values,
    exceedance: Values,
    gradient_probability: Values,
    water_fraction: Values = 0,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    apparent_elevation: Values | None = None,
    antenna_diameter: Values,
    antenna_efficiency: Values = 0.5,
    period: Literal["year", "worst_month"] = "year",
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    wet_refractivity: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Fading by scintillation and multipath at any elevation, in the regime that each cell is in.

    It is continuous from the deep regime (above 25 dB) through the shallow to the ordinary one
    (from 5 degrees). Where the deep regime reaches 5 degrees, it jumps there.

    Each cell has the stated ranges of its regime, and draws a warning outside them. From 5 degrees
    up they are those of `scintillation`: 4 to 55 GHz, and 0.01 to 50 % of the time. Below 5
    degrees they are 1 to 45 GHz, and up to 50 %.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %, required
        Percentage of time for which the result is exceeded. The method is stated from 0 to
        50 %. Outside that range it is computed, with a warning. Values above 0 and up to 99
        % are accepted.
    gradient_probability : %, required
        Percentage of the worst month, p_L, in which the refractivity gradient in the lowest
        100 m is below -100 N units per km. Values above 0 and up to 100 % are accepted.
    water_fraction : default 0
        Share of the path that is over water or coast. It has no effect for a station above
        0.7 km. Values from 0 to 1 are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    apparent_elevation : degree
        Elevation of the ray, with refraction. The method is stated from 0.5 to 90 degrees.
        Outside that range it is computed, with a warning. Values from -90 to 90 degrees are
        accepted.
    antenna_diameter : m, required
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    period : default year
        Whether the result is for the average year or the worst month. It is one of year,
        worst_month.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    fade_depth : dB
        Fade depth from scintillation and multipath. NaN in the shallow regime if the dish
        leaves next to no scintillation at 5 degrees to join it to.
    regime
        Regime of fading: 0 ordinary, 1 shallow, 2 deep.

    References
    ----------
    ITU-R P.618-13 sections 2.4.1 to 2.4.3 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> lapland = gp.sites(68.438212, 22.381718)
    >>> fade = gp.low_angle_fading(
    ...     lapland, frequency=14.5, apparent_elevation=0.97988, exceedance=1,
    ...     gradient_probability=2.8782, antenna_diameter=1, antenna_efficiency=0.65,
    ... )
    >>> fade["fade_depth"].values.round(2)
    array([24.36])

    See Also
    --------
    scintillation : The ordinary regime alone, from 5 degrees up.
    beam_spreading_loss : The steady loss on such a path.
    """

def modified_refractivity(
    where: Where = None,
    *,
    refractivity: Values,
    height_above_ground: Values,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Refractivity of the atmosphere over an equivalent flat Earth.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    refractivity : N units, required
        Radio refractivity N. Values from 0 to 1000 N units are accepted.
    height_above_ground : m, required
        Height above the ground. Values from 0 to 100000 m are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    modified_refractivity : N units
        Modified refractivity M.

    References
    ----------
    ITU-R P.834-9 section 3 (edition 2015: P.834-5)

    Examples
    --------
    >>> air = gp.modified_refractivity(refractivity=311, height_above_ground=100)
    >>> air["modified_refractivity"].round(1).item()
    326.7

    See Also
    --------
    ducting : Whether a layer forms a duct.
    """

def monthly_rain_rate(
    where: Where = None,
    *,
    exceedance: Values = 0.01,
    month: Values = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12),
    edition: Edition = "2019",
) -> xr.Dataset:
    """One-minute rain rate exceeded for a percentage of each month, and how often it rains then.

    These are the twelve distributions that make up the annual one, from edition 2019 on. The rate
    is exactly 0 for percentages beyond the month's probability of rain.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %, default 0.01
        Percentage of the month for which the rate is passed. Values above 0 and up to 99 %
        are accepted.
    month : default (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)
        Month of the year, from 1 for January. Values from 1 to 12 in whole numbers are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    monthly_rain_rate : mm h-1
        Rain rate in the month.
    monthly_rain_probability : %
        Probability of rain in the month.

    References
    ----------
    ITU-R P.837-8

    Examples
    --------
    >>> rain = gp.monthly_rain_rate(gp.sites(51.5, -0.14), exceedance=0.1)
    >>> rain["monthly_rain_rate"].sel(month=[1, 7]).values.round(1)
    array([[ 7. ],
           [10.9]])

    See Also
    --------
    rain_rate : The rate for the year, or for the worst month.
    yearly_variability : How the rain varies between years.
    """

def network_outage(
    where: Where = None,
    *,
    frequency: Values | None = None,
    margin: Values | None = None,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    outage: Values | None = None,
    cloud_cover: Values | None = None,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
    fit: Literal["smooth", "printed"] = "smooth",
    spares: Values,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of time that more sites of a network are out at once than it has spares.

    The sites of `where` are the network, or the chosen ones if it is a result of `best_sites`. A
    site is out when rain exceeds its `margin`. Or give each site's own `outage`, which covers gases
    and clouds too, or for optical stations a series of `cloud_cover`. Switching takes no time.

    In rain, two sites give what `site_diversity_outage` does. Beyond two, the model is geoprop's
    own extension of P.618, and has not been tested against measurements. It is then sampled, always
    with the same points, and warns if its standard error is over 5 % of it. The rules for `outage`
    and `cloud_cover` are geoprop's own too.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz
        Frequency of the signal. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    margin : dB
        Rain attenuation that the link can bear. Values from 0 to 1000 dB are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    outage : %
        Percentage of the year that each site's own link is out, as from
        `link_availability`. It replaces the path and `margin`. Values from 0 to 100 % are
        accepted.
    cloud_cover
        Fraction of the sky that is covered, as a dated series such as ERA5's hourly `tcc`.
        It replaces the path and `margin`, for optical stations. Values from 0 to 1 are
        accepted.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    rain_probability : %
        Percentage of the year with rain. The default is from P.837's maps. Values from 0 to
        100 % are accepted.
    fit : default smooth
        How the log-normal distribution is fitted to the rain attenuation. P.618's printed
        fit jumps wherever the probability of rain passes a fitted percentage. The smooth
        one weights the points so that it does not, which is geoprop's own rule and not
        ITU's. It is one of smooth, printed.
    spares : required
        Number of sites that may be out at once. The network is out when more are. Values
        from 0 to 10000 in whole numbers are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    network_outage : %
        Percentage of time that the network is out. NaN if a site of the network has no
        value.
    network_outage_error : %
        Standard error of the network's outage. It is that of the sampling, and not of the
        model, so it is 0 for up to two sites and for cloud. NaN if a site of the network
        has no value.
    site_outage : %
        Percentage of time that the site itself is out.

    References
    ----------
    ITU-R P.618-13 section 2.2.4.1; geoprop's own extension beyond two sites, which has not been tested against measurements (edition 2015: P.618-12) (edition 2023: P.618-14)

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

def non_gso_availability(
    where: Where = None,
    *,
    frequency: Values,
    margin: Values | None = None,
    elevation_table: Any = None,
    altitude: Values | None = None,
    inclination: Values | None = None,
    walker: str | None = None,
    tle: str | os.PathLike[str] | None = None,
    elevation_mask: Values = 5,
    range_loss: bool = False,
    weighting: Literal["above_mask", "visible"] = "above_mask",
    model: Literal["total", "rain"] = "total",
    antenna_diameter: Values | None = None,
    antenna_efficiency: Values = 0.5,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Availability averaged over the elevations at which a link is served.

    The elevations come from a table, or from orbits, where the highest satellite serves. Time with
    no satellite above the mask counts as outage in `service_availability` alone, which is what a
    user of the link sees. `outage_minutes` is for a year with a satellite always up. Where the
    outage at any elevation is only a bound, so are the availabilities and outages.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz if `model` is total,
        and from 1 to 55 GHz if `model` is rain. Outside that range it is computed, with a
        warning. Values from 0.001 to 1000 GHz are accepted.
    margin : dB
        Attenuation that the link can bear. Values from -1000 to 1000 dB are accepted.
    elevation_table
        The time spent at each elevation, as a table, Dataset or file with the columns
        elevation, percent_of_time and optionally margin.
    altitude : km
        Altitude of a circular orbit. Values from 100 to 100000 km are accepted.
    inclination : degree
        Inclination of a circular orbit. Values from 0 to 180 degrees are accepted.
    walker
        The constellation's Walker delta pattern as satellites/planes/phasing, such as
        '24/3/1'.
    tle
        A file of two-line element sets.
    elevation_mask : degree, default 5
        The lowest elevation at which a satellite is used. Values from 5 to 89 degrees are
        accepted.
    range_loss : default False
        Whether the margin shrinks as the satellite gets further away. If so, `margin` is
        for a distance of `altitude`, or of the mean altitude of the TLEs. It is one of
        False, True.
    weighting : default above_mask
        Whether the outage is a share of the time above the mask, or of all the time that a
        satellite is visible. P.618 section 8 takes the second; the default is geoprop's
        own. It is one of above_mask, visible.
    model : default total
        Whether the margin has to cover the total attenuation, or rain alone. It is one of
        total, rain.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    non_gso_availability : %
        Availability. NaN where no satellite rises above the mask.
    outage : %
        Percentage of time that the margin is exceeded. NaN where no satellite rises above
        the mask.
    outage_minutes : min
        Outage in an average year. NaN where no satellite rises above the mask.
    time_above_mask : %
        Share of time with a satellite above the mask.
    mean_elevation : degree
        Mean elevation above the mask. NaN where no satellite rises above the mask.
    time_at_least : %
        Share of time at elevations whose outage is under 0.001 % and counted as that. NaN
        where no satellite rises above the mask.
    time_at_most : %
        Share of time at elevations whose outage is beyond the method's stated range. NaN
        where no satellite rises above the mask.
    service_availability : %
        Availability, with time that has no satellite as outage.

    References
    ----------
    ITU-R P.618-13 section 8 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = gp.non_gso_availability(
    ...     london, frequency=20, margin=6, antenna_diameter=0.6, altitude=1200, inclination=55,
    ...     walker="48/6/1", elevation_mask=10,
    ... )
    >>> link["non_gso_availability"].values.round(2)
    array([99.83])
    >>> link["time_above_mask"].values.round(0)
    array([100.])

    See Also
    --------
    availability : For a fixed elevation or a geostationary satellite.
    """

def non_gso_service(
    where: Where = None,
    *,
    frequency: Values,
    eirp: Values,
    symbol_rate: Values,
    altitude: Values | None = None,
    inclination: Values | None = None,
    walker: str | None = None,
    tle: str | os.PathLike[str] | None = None,
    elevation_mask: Values = 5,
    constant: Literal["eirp", "flux"] = "eirp",
    required_c_ni: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    modcods: Any = "DVB-S2X",
    implementation_margin: Values = 0,
    antenna_diameter: Values | None = None,
    antenna_gain: Values | None = None,
    figure_of_merit: Values | None = None,
    antenna_efficiency: Values = 0.5,
    receiver_temperature: Values | None = None,
    noise_figure: Values | None = None,
    system_temperature: Values | None = None,
    ground_temperature: Values = 20,
    feed_loss: Values = 0,
    other_losses: Values = 0,
    scan_exponent: Values | None = None,
    c_i: Values | None = None,
    dual_polarization: bool = False,
    polarization_tilt: Values = 45,
    radiating_temperature: Values | None = None,
    background_temperature: Values = 2.7,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    direction: Literal["downlink", "uplink"] = "downlink",
    power_control_range: Values | None = None,
    horizon: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Throughput and availability of one link to the highest satellite of a constellation.

    This is one link that has the whole carrier, and not capacity that users share. Handovers take
    no time. Time with no satellite above the mask counts as none in `throughput` and
    `service_availability`, and is left out of the results that end in `_in_view`. The weighting of
    the elevations is geoprop's own. `period` has no bearing on the throughput.

    The antenna is a dish that tracks, or with `scan_exponent` a level flat panel. With `horizon`,
    which is for sites only, the highest satellite in sight serves, and `time_above_mask` is the
    time with one in sight.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. Values from 0.001 to 1000 GHz are accepted.
    eirp : dBW, required
        EIRP of the carrier, towards the receiver. A footprint's file gives each place its
        own. Values from -60 to 120 dBW are accepted.
    symbol_rate : Mbaud, required
        Symbol rate, which is also the bandwidth of the noise. Values above 0 and up to
        10000 Mbaud are accepted.
    altitude : km
        Altitude of a circular orbit. Values from 100 to 100000 km are accepted.
    inclination : degree
        Inclination of a circular orbit. Values from 0 to 180 degrees are accepted.
    walker
        The constellation's Walker delta pattern as satellites/planes/phasing, such as
        '24/3/1'.
    tle
        A file of two-line element sets or of OMM.
    elevation_mask : degree, default 5
        The lowest elevation at which a satellite is used. Values from 5 to 89 degrees are
        accepted.
    constant : default eirp
        What the transmitter holds as the range changes: its EIRP, or the flux density at
        the receiver. For flux, `eirp` is that at a range of `altitude`, or of the mean
        altitude of `tle`. It is one of eirp, flux.
    required_c_ni : dB
        The C/(N+I) at which the link counts as available. The default is that of the lowest
        mode, with `implementation_margin`. It has no bearing on the throughput. Values from
        -300 to 300 dB are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    modcods : default DVB-S2X
        The modes to choose from: DVB-S2, DVB-S2X, the curve of S.2131, or your modem's
        table or file with the columns `es_n0` (dB) and `bits_per_symbol`.
    implementation_margin : dB, default 0
        What the modem needs above each mode's threshold. Values from 0 to 30 dB are
        accepted.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_gain : dBi
        Gain of the station's antenna. The default follows from its diameter and efficiency.
        Values from -20 to 100 dBi are accepted.
    figure_of_merit : dB K-1
        G/T. On an uplink it is the satellite's. On a downlink it is the station's in a
        clear sky, and needs `system_temperature` or `antenna_gain` too. Values from -60 to
        80 dB K-1 are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    receiver_temperature : K
        Noise temperature of the receiver, at its amplifier's input. Values above 0 and up
        to 1000000 K are accepted.
    noise_figure : dB
        Noise figure of the receiver, in place of its temperature. Values above 0 and up to
        30 dB are accepted.
    system_temperature : K
        System noise temperature in a clear sky, at the antenna's flange. It includes the
        receiver, the feed, the ground and the clear sky itself. Values above 0 and up to
        1000000 K are accepted.
    ground_temperature : K, default 20
        Noise that the antenna picks up from the ground and from its own losses. Values from
        0 to 400 K are accepted.
    feed_loss : dB, default 0
        Loss between the antenna's flange and the amplifier. Values from 0 to 30 dB are
        accepted.
    other_losses : dB, default 0
        Fixed losses of the carrier, such as from pointing. Values from 0 to 100 dB are
        accepted.
    scan_exponent
        For a level flat panel, the n of its scan loss of -10 n lg sin(elevation) dB, from
        its data sheet. 1 is the projected area alone. Give its gain, G/T or EIRP at the
        zenith. The loss lowers the carrier only, by geoprop's own rule. The default is a
        dish, with none. Values from 0 to 5 are accepted.
    c_i : dB
        Ratio of the carrier to all fixed interference, in a clear sky. On an uplink it
        falls with the fade. Values from -300 to 300 dB are accepted.
    dual_polarization : default False
        Whether the other polarization carries an equally strong signal, which rain couples
        in. It is one of False, True.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    radiating_temperature : K
        Mean radiating temperature of the atmosphere. It is 275 K by default. If the surface
        `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and a
        known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.
        Values from 150 to 350 K are accepted.
    background_temperature : K, default 2.7
        Noise from beyond the atmosphere. Values from 0 to 1000000 K are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    direction : default downlink
        Whether the station receives, or sends to a satellite whose G/T is
        `figure_of_merit`. It is one of downlink, uplink.
    power_control_range : dB
        The fade that the uplink's power control makes up for. Values from 0 to 60 dB are
        accepted.
    horizon : degree
        Elevation of the skyline around each site: a mask from the method `horizon`, a table
        or file of azimuth and elevation, or one number for all azimuths. A satellite must
        be above both this and `elevation_mask`. Values from -90 to 90 degrees are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    throughput : Mbit s-1
        Mean throughput of one link, over all time.
    service_availability : %
        Availability, with time that has no satellite as outage.
    throughput_in_view : Mbit s-1
        Mean throughput above the mask. NaN where no satellite rises above the mask.
    outage_in_view : %
        Outage, as a share of the time above the mask. NaN where no satellite rises above
        the mask.
    time_above_mask : %
        Share of time with a satellite above the mask.
    mean_elevation : degree
        Mean elevation above the mask. NaN where no satellite rises above the mask.

    References
    ----------
    ITU-R P.618-13 sections 2.5, 3 and 8 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> service = gp.non_gso_service(
    ...     (51.5, -0.14), altitude=550, inclination=53, walker="1584/72/17", elevation_mask=25,
    ...     frequency=12, eirp=23, symbol_rate=200, modcods="DVB-S2", required_c_ni=8,
    ...     antenna_diameter=0.5, antenna_efficiency=0.6, receiver_temperature=150,
    ...     scan_exponent=1.2,
    ... )
    >>> f"{service.throughput:.0f} Mbit/s, {service.service_availability:.1f} %"
    '561 Mbit/s, 99.9 %'

    See Also
    --------
    passes : Each contact with real satellites, and the data that it carries.
    non_gso_availability : From a margin in dB, with no link budget.
    throughput : For a fixed elevation or a geostationary satellite.
    """

def optical_attenuation(
    where: Where = None,
    *,
    wavelength: Values,
    elevation: Values = 90,
    satellite_longitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation of an optical path by Mie scattering, in a sky with no cloud.

    It leaves out absorption, so it holds only between the lines of the atmosphere's gases.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    wavelength : um, required
        Wavelength in vacuum. The method is stated from 0.8 to 2 um. Outside that range it
        is computed, with a warning. Values from 0.2 to 100 um are accepted.
    elevation : degree, default 90
        Free-space elevation of the path. The method is stated from 45 to 90 degrees.
        Outside that range it is computed, with a warning. Values from -90 to 90 degrees are
        accepted. The result is NaN below 1 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. The
        method is stated from 0 to 5 km. Outside that range it is computed, with a warning.
        Values from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    mie_attenuation : dB
        Attenuation by Mie scattering. The fit is for stations up to 5 km, and falls to 0 a
        little higher. NaN where it fails beyond 2 um.

    References
    ----------
    ITU-R P.1622

    Examples
    --------
    >>> loss = gp.optical_attenuation(wavelength=0.85, station_height=[0, 2.4])
    >>> loss["mie_attenuation"].values.round(2)
    array([0.75, 0.14])

    See Also
    --------
    optical_scintillation : The fading by turbulence.
    """

def optical_delay(
    where: Where = None,
    *,
    wavelength: Values,
    time: Any = None,
    day_of_year: Values | None = None,
    elevation: Values = 90,
    satellite_longitude: Values | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Excess path length of a laser pulse on its way through the atmosphere, for laser ranging.

    This is the one-way group delay of the IERS Conventions (2010), and is not ITU's method.
    Weather that is not given comes from P.834's seasonal maps, which need a `time`. Give the
    station's `pressure` for real ranges: each hPa of error is 2.4 mm at the zenith.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    wavelength : um, required
        Wavelength in vacuum. The method is stated from 0.355 to 1.064 um. Outside that
        range it is computed, with a warning. Values from 0.2 to 100 um are accepted.
    time
        Dates and times, which are in UTC unless they have a time zone.
    day_of_year
        Day of the year, which is 1 at the start of 1 January. Values from 1 to 367 are
        accepted.
    elevation : degree, default 90
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 3 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    temperature : K
        Air temperature at the station. The default is from P.834's seasonal maps. Values
        from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure measured at the station. The default is from P.834's seasonal
        maps. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.834's seasonal maps.
        Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    optical_delay : m
        Optical delay.
    hydrostatic_delay : m
        Hydrostatic delay.
    wet_delay : m
        Wet delay.
    delay_time : s
        Tropospheric delay in time.

    References
    ----------
    Mendes and Pavlis (2004); Mendes et al. (2002)

    Examples
    --------
    >>> weather = dict(pressure=1009, temperature=288, vapour_pressure=12)
    >>> delay = gp.optical_delay(gp.sites(51.5, -0.14), wavelength=0.532, elevation=20, **weather)
    >>> delay["optical_delay"].values.round(2)
    array([7.07])

    See Also
    --------
    tropospheric_delay : The delay of a radio signal.
    optical_refraction : The bending of the same path.
    """

def optical_refraction(
    where: Where = None,
    *,
    wavelength: Values,
    elevation: Values = 90,
    satellite_longitude: Values | None = None,
    model: Literal["corrected", "printed"] = "corrected",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Refractive index of air for light, and the elevation at which a spacecraft is seen.

    The atmosphere is taken as flat, which overstates the refraction below about 10 degrees.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    wavelength : um, required
        Wavelength in vacuum. The method is stated from 0.5 to 2 um. Outside that range it
        is computed, with a warning. Values from 0.2 to 100 um are accepted.
    elevation : degree, default 90
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    model : default corrected
        Whether to use equation (3) with the true thermal expansion of air, or as it is
        printed, which is right only at 15 degC. It is one of corrected, printed.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    refractive_index
        Effective refractive index. With model="printed", NaN from -27.3 degC down, where
        that formula has a pole.
    observed_elevation : degree
        Observed elevation. With model="printed", NaN from -27.3 degC down, where that
        formula has a pole.
    refraction : degree
        Observed less true elevation. With model="printed", NaN from -27.3 degC down, where
        that formula has a pole.

    References
    ----------
    ITU-R P.1621-2 section 4

    Examples
    --------
    >>> light = gp.optical_refraction(
    ...     wavelength=1.55, elevation=30, temperature=288.15, pressure=1013.25
    ... )
    >>> light["refraction"].round(3).item()
    0.027

    See Also
    --------
    apparent_elevation : The refraction of radio waves.
    """

def optical_scintillation(
    where: Where = None,
    *,
    wavelength: Values,
    elevation: Values = 90,
    satellite_longitude: Values | None = None,
    aperture_diameter: Values | None = None,
    exceedance: Values | None = None,
    ground_wind: Values = 2.3,
    ground_turbulence: Values = 1.7e-14,
    height_above_ground: Values = 0,
    cn2: Any = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Scintillation, beam wander and angle of arrival on an optical path, in weak turbulence.

    A telescope averages the downlink's scintillation, and with no `aperture_diameter` the receiver
    is a point. The uplink has a point's variance. Its fade leaves out the loss from beam wander.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    wavelength : um, required
        Wavelength in vacuum. Values from 0.2 to 100 um are accepted.
    elevation : degree, default 90
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 1 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    aperture_diameter : m
        Diameter of the telescope on the ground. Values above 0 and up to 50 m are accepted.
    exceedance : %
        Percentage of time for which the result is exceeded. Values above 0 and up to 99 %
        are accepted.
    ground_wind : m s-1, default 2.3
        Wind speed near the ground. Values from 0 to 120 m s-1 are accepted.
    ground_turbulence : m-2/3, default 1.7e-14
        Turbulence structure parameter Cn2 at the ground, C_0. Values from 0 to 1e-09 m-2/3
        are accepted.
    height_above_ground : m, default 0
        Height of the telescope above the ground, not above the sea. Values from 0 to 15000
        m are accepted.
    cn2
        Your own Cn2 in place of the 5/7 profile: a DataArray, table or file with
        height_above_ground (m), cn2 and optionally wind_speed.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    optical_scintillation : dB
        Rms scintillation on the downlink. NaN if a given profile has no turbulence above
        the telescope.
    log_irradiance_variance
        Variance of ln irradiance at a point. NaN if a given profile has no turbulence above
        the telescope.
    aperture_averaging
        Share of that variance that the telescope sees. Only with `aperture_diameter`. NaN
        if a given profile has no turbulence above the telescope.
    beam_wander : rad
        Rms wander of the uplink's beam. Only with `aperture_diameter`. NaN if a given
        profile has no turbulence above the telescope.
    arrival_angle : rad
        Rms angle of arrival on the downlink. Only with `aperture_diameter`. NaN if a given
        profile has no turbulence above the telescope.
    fade_depth : dB
        Fade by scintillation on the downlink. Only with `exceedance`. NaN if a given
        profile has no turbulence above the telescope.
    uplink_fade_depth : dB
        Fade by scintillation on the uplink. Only with `exceedance`. NaN if a given profile
        has no turbulence above the telescope.

    References
    ----------
    ITU-R P.1622

    Examples
    --------
    >>> link = gp.optical_scintillation(wavelength=1.55, elevation=60, aperture_diameter=0.4)
    >>> link["optical_scintillation"].round(2).item()
    0.27

    See Also
    --------
    optical_turbulence : The coherence length and other scales of the same profile.
    optical_attenuation : The steady loss.
    """

def optical_turbulence(
    where: Where = None,
    *,
    wavelength: Values,
    elevation: Values = 90,
    satellite_longitude: Values | None = None,
    model: Literal["integral", "fit"] = "integral",
    ground_wind: Values = 2.3,
    ground_turbulence: Values = 1.7e-14,
    height_above_ground: Values = 0,
    cn2: Any = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Coherence length, isoplanatic angle and time constant of an optical path.

    The time constant has no fit, and is always integrated. It and the fits are stated from 45
    degrees up.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    wavelength : um, required
        Wavelength in vacuum. The method is stated from 0.5 to 15 um. Outside that range it
        is computed, with a warning. Values from 0.2 to 100 um are accepted.
    elevation : degree, default 90
        Free-space elevation of the path. The method is stated from 45 to 90 degrees.
        Outside that range it is computed, with a warning. Values from -90 to 90 degrees are
        accepted. The result is NaN below 1 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    model : default integral
        Whether to sum the layers of P.1621's equation (7), or use its fits (9) to (18). It
        is one of integral, fit.
    ground_wind : m s-1, default 2.3
        Wind speed near the ground. Values from 0 to 120 m s-1 are accepted.
    ground_turbulence : m-2/3, default 1.7e-14
        Turbulence structure parameter Cn2 at the ground, C_0. Values from 0 to 1e-09 m-2/3
        are accepted.
    height_above_ground : m, default 0
        Height of the telescope above the ground, not above the sea. The method is stated
        from 0 to 5000 m if `model` is fit. Outside that range it is computed, with a
        warning. Values from 0 to 15000 m are accepted.
    cn2
        Your own Cn2 in place of the 5/7 profile: a DataArray, table or file with
        height_above_ground (m), cn2 and optionally wind_speed.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    coherence_length : m
        Coherence length r0. NaN if a given profile has no turbulence above the telescope.
    isoplanatic_angle : rad
        Isoplanatic angle. NaN if a given profile has no turbulence above the telescope.
    time_constant : s
        Critical time constant. NaN if a given profile has no turbulence above the
        telescope.
    greenwood_frequency : Hz
        Greenwood frequency. NaN if a given profile has no turbulence above the telescope.

    References
    ----------
    ITU-R P.1621-2 section 5.1

    Examples
    --------
    >>> seeing = gp.optical_turbulence(wavelength=[0.5, 1.55])
    >>> seeing["coherence_length"].values.round(2)
    array([0.05, 0.19])

    See Also
    --------
    turbulence_profile : The profile that is integrated by default.
    point_ahead_angle : The angle to compare with the isoplanatic angle.
    """

def passes(
    where: Where = None,
    *,
    tle: str | os.PathLike[str],
    time: Any,
    satellite: Any = None,
    elevation_mask: Values = 5,
    horizon: Values | None = None,
    frequency: Values | None = None,
    eirp: Values | None = None,
    symbol_rate: Values | None = None,
    modcods: Any = "DVB-S2X",
    implementation_margin: Values = 0,
    antenna_diameter: Values | None = None,
    antenna_gain: Values | None = None,
    figure_of_merit: Values | None = None,
    antenna_efficiency: Values = 0.5,
    receiver_temperature: Values | None = None,
    noise_figure: Values | None = None,
    system_temperature: Values | None = None,
    ground_temperature: Values = 20,
    feed_loss: Values = 0,
    other_losses: Values = 0,
    scan_exponent: Values | None = None,
    c_i: Values | None = None,
    dual_polarization: bool = False,
    polarization_tilt: Values = 45,
    radiating_temperature: Values | None = None,
    background_temperature: Values = 2.7,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    direction: Literal["downlink", "uplink"] = "downlink",
    power_control_range: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Each contact of some stations with real satellites, and the data that it carries.

    The result is computed at once. It runs along `contact` in order of `rise`, with the
    coordinates `satellite`, `rise`, `culmination` and `set`, and the station's name, place and
    columns. A contact that the period cuts starts or ends with it: `cut` says where, and its
    numbers are marked as lower bounds. The search is geoprop's own. It samples every 10 s, so it
    can miss a shorter contact or gap. Elevations are not refracted.

    With a link, `volume` is the year's mean `throughput` summed over the contact, with no time to
    acquire the signal. A sum of it counts data twice where stations see one satellite together.
    Sum `network_volume` instead, in which a satellite sends only to the station with the highest
    mean rate at each instant. A station is taken to have an antenna for every satellite in sight.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    tle : required
        A file of two-line element sets or of OMM.
    time : required
        The period, as its `start` and `end`, in UTC unless they have a time zone.
    satellite
        The names of the satellites to use. "GPS*" stands for several.
    elevation_mask : degree, default 5
        The lowest elevation at which a satellite is used. Values from 0 to 89 degrees are
        accepted.
    horizon : degree
        Elevation of the skyline around each site: a mask from the method `horizon`, a table
        or file of azimuth and elevation, or one number for all azimuths. A satellite must
        be above both this and `elevation_mask`. Values from -90 to 90 degrees are accepted.
    frequency : GHz
        Frequency of the signal. Values from 0.001 to 1000 GHz are accepted.
    eirp : dBW
        EIRP of the carrier, towards the receiver. A footprint's file gives each place its
        own. Values from -60 to 120 dBW are accepted.
    symbol_rate : Mbaud
        Symbol rate, which is also the bandwidth of the noise. Values above 0 and up to
        10000 Mbaud are accepted.
    modcods : default DVB-S2X
        The modes to choose from: DVB-S2, DVB-S2X, the curve of S.2131, or your modem's
        table or file with the columns `es_n0` (dB) and `bits_per_symbol`.
    implementation_margin : dB, default 0
        What the modem needs above each mode's threshold. Values from 0 to 30 dB are
        accepted.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_gain : dBi
        Gain of the station's antenna. The default follows from its diameter and efficiency.
        Values from -20 to 100 dBi are accepted.
    figure_of_merit : dB K-1
        G/T. On an uplink it is the satellite's. On a downlink it is the station's in a
        clear sky, and needs `system_temperature` or `antenna_gain` too. Values from -60 to
        80 dB K-1 are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    receiver_temperature : K
        Noise temperature of the receiver, at its amplifier's input. Values above 0 and up
        to 1000000 K are accepted.
    noise_figure : dB
        Noise figure of the receiver, in place of its temperature. Values above 0 and up to
        30 dB are accepted.
    system_temperature : K
        System noise temperature in a clear sky, at the antenna's flange. It includes the
        receiver, the feed, the ground and the clear sky itself. Values above 0 and up to
        1000000 K are accepted.
    ground_temperature : K, default 20
        Noise that the antenna picks up from the ground and from its own losses. Values from
        0 to 400 K are accepted.
    feed_loss : dB, default 0
        Loss between the antenna's flange and the amplifier. Values from 0 to 30 dB are
        accepted.
    other_losses : dB, default 0
        Fixed losses of the carrier, such as from pointing. Values from 0 to 100 dB are
        accepted.
    scan_exponent
        For a level flat panel, the n of its scan loss of -10 n lg sin(elevation) dB, from
        its data sheet. 1 is the projected area alone. Give its gain, G/T or EIRP at the
        zenith. The loss lowers the carrier only, by geoprop's own rule. The default is a
        dish, with none. Values from 0 to 5 are accepted.
    c_i : dB
        Ratio of the carrier to all fixed interference, in a clear sky. On an uplink it
        falls with the fade. Values from -300 to 300 dB are accepted.
    dual_polarization : default False
        Whether the other polarization carries an equally strong signal, which rain couples
        in. It is one of False, True.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    radiating_temperature : K
        Mean radiating temperature of the atmosphere. It is 275 K by default. If the surface
        `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and a
        known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.
        Values from 150 to 350 K are accepted.
    background_temperature : K, default 2.7
        Noise from beyond the atmosphere. Values from 0 to 1000000 K are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    direction : default downlink
        Whether the station receives, or sends to a satellite whose G/T is
        `figure_of_merit`. It is one of downlink, uplink.
    power_control_range : dB
        The fade that the uplink's power control makes up for. Values from 0 to 60 dB are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    duration : s
        Duration of the contact. It is for the part of the contact that lies within the
        period.
    highest_elevation : degree
        Highest elevation. It is for the part of the contact that lies within the period.
    volume : Gbit
        Data volume. Only with a link. It is for the part of the contact that lies within
        the period.
    network_volume : Gbit
        Data volume as the best station. Only with a link. It is for the part of the contact
        that lies within the period.
    cut
        Where the period cuts the contact: 0 whole, 1 start, 2 end, 3 both.

    Examples
    --------
    >>> import pathlib
    >>> _ = pathlib.Path("one.tle").write_text(
    ...     "1 90001U 26001A   26182.00000000  .00000000  00000-0  00000+0 0    00\\n"
    ...     "2 90001  97.6000 300.0000 0010000   0.0000   0.0000 15.05000000    09\\n"
    ... )
    >>> day = {"start": "2026-07-01", "end": "2026-07-02"}
    >>> contacts = gp.passes(gp.sites(78.2, 15.4, "Svalbard"), tle="one.tle", time=day)
    >>> contacts["duration"].values[:3].round()
    array([551., 461., 307.])

    See Also
    --------
    non_gso_service : The mean over all time, as a map.
    look_angles : The direction and the range at each instant.
    """

def point_ahead_angle(
    where: Where = None,
    *,
    satellite_velocity: Values | None = None,
    station_velocity: Values = 0,
    elevation: Values = 90,
    satellite_longitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    wavelength: Values | None = None,
    ground_wind: Values = 2.3,
    ground_turbulence: Values = 1.7e-14,
    height_above_ground: Values = 0,
    cn2: Any = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Angle by which an uplink must lead a satellite, from velocities or a geostationary position.

    With a `wavelength` it also tells whether that exceeds the isoplanatic angle, in which case the
    downlink's wavefront cannot correct the uplink.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    satellite_velocity : m s-1
        Velocity of the satellite across the line of sight. Values from -100000 to 100000 m
        s-1 are accepted.
    station_velocity : m s-1, default 0
        Velocity of the station across the line of sight. Values from -100000 to 100000 m
        s-1 are accepted.
    elevation : degree, default 90
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 1 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    wavelength : um
        Wavelength in vacuum. The method is stated from 0.5 to 15 um. Outside that range it
        is computed, with a warning. Values from 0.2 to 100 um are accepted.
    ground_wind : m s-1, default 2.3
        Wind speed near the ground. Values from 0 to 120 m s-1 are accepted.
    ground_turbulence : m-2/3, default 1.7e-14
        Turbulence structure parameter Cn2 at the ground, C_0. Values from 0 to 1e-09 m-2/3
        are accepted.
    height_above_ground : m, default 0
        Height of the telescope above the ground, not above the sea. Values from 0 to 15000
        m are accepted.
    cn2
        Your own Cn2 in place of the 5/7 profile: a DataArray, table or file with
        height_above_ground (m), cn2 and optionally wind_speed.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    point_ahead_angle : rad
        Point-ahead angle.
    isoplanatic_angle : rad
        Isoplanatic angle. NaN if a given profile has no turbulence above the telescope.
    exceeds_isoplanatic_angle
        Whether it exceeds the isoplanatic angle: 0 within, 1 exceeds.

    References
    ----------
    ITU-R P.1621-2 section 5.1.5

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> lead = gp.point_ahead_angle(london, satellite_longitude=9)
    >>> (lead["point_ahead_angle"].values * 1e6).round(1)  # microradians
    array([18.6])

    See Also
    --------
    optical_turbulence : The isoplanatic angle, with the other measures of turbulence.
    look_angles : The direction of a geostationary satellite.
    """

def precipitable_water(
    where: Where = None,
    *,
    zenith_delay: Values,
    time: Any = None,
    day_of_year: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    pressure: Values | None = None,
    temperature: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Water vapour in the column above a station, from its measured total delay at the zenith.

    This is not ITU's method. Saastamoinen's hydrostatic delay is subtracted, and the rest is
    converted at the vapour's mean temperature in P.834's seasonal maps. Give the station's
    `pressure`: each hPa of error is 0.35 kg/m². `temperature` serves only to carry that pressure
    from a `weather_height`.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    zenith_delay : m, required
        A measured total delay at the zenith, as from GNSS. Values from 0.5 to 3.2 m are
        accepted.
    time
        Dates and times, which are in UTC unless they have a time zone.
    day_of_year
        Day of the year, which is 1 at the start of 1 January. Values from 1 to 367 are
        accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    pressure : hPa
        Total air pressure measured at the station. The default is from P.834's seasonal
        maps. Values from 200 to 1150 hPa are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    precipitable_water : kg m-2
        Precipitable water. It is negative, with a warning, where `zenith_delay` is below
        the hydrostatic delay.
    hydrostatic_delay : m
        Hydrostatic delay.
    wet_delay : m
        Wet delay.
    vapour_temperature : K
        Mean temperature of the vapour.

    References
    ----------
    Bevis et al. (1994); ITU-R P.834-9 section 6 (edition 2015: P.834-5)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> water = gp.precipitable_water(london, time="2025-07-01", zenith_delay=2.41, pressure=1009)
    >>> water["precipitable_water"].values.round(1)
    array([18.1])

    See Also
    --------
    tropospheric_delay : The same measurement, mapped to any elevation.
    vapour_content : The statistics of the same quantity, from ITU's maps.
    """

def rain_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    exceedance: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Rain attenuation exceeded for a percentage of time, down to the horizon.

    It is exactly 0 where it does not rain, and for a station above the rain. Below 25 degrees of
    elevation the result jumps at 36 degrees of latitude, north and south, as P.618's formula does.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %, required
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 5 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    rain_attenuation : dB
        Rain attenuation.
    slant_length : km
        Path length below the rain height.

    References
    ----------
    ITU-R P.618-13 section 2.2.1.1 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.rain_attenuation(
    ...     london, frequency=14.25, elevation=31.077, exceedance=0.1, polarization_tilt=0
    ... )
    >>> loss["rain_attenuation"].values.round(2)
    array([2.19])

    See Also
    --------
    total_attenuation : With gases, clouds and scintillation.
    availability : The reverse, from a margin to a percentage of time.
    """

def rain_attenuation_probability(
    where: Where = None,
    *,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of the year with any rain attenuation on the path.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    rain_probability : %
        Percentage of the year with rain. The default is from P.837's maps. Values from 0 to
        100 % are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    rain_attenuation_probability : %
        Probability of rain on the path.

    References
    ----------
    ITU-R P.618-13 section 2.2.1.2 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> chance = gp.rain_attenuation_probability(london, elevation=31.077)
    >>> chance["rain_attenuation_probability"].values.round(2)
    array([7.34])

    See Also
    --------
    rain_probability : How often it rains at the station itself.
    rain_attenuation : The attenuation for a percentage of time.
    """

def rain_frequency_scaling(
    where: Where = None,
    *,
    frequency: Values,
    target_frequency: Values,
    rain_attenuation: Values | None = None,
    exceedance: Values | None = None,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Rain attenuation at another frequency that is exceeded equally often.

    Give the `rain_attenuation` at `frequency`, or the `exceedance` and the path to predict it for.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 7 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    target_frequency : GHz, required
        The frequency to scale to. The method is stated from 7 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    rain_attenuation : dB
        A known rain attenuation, to use in place of the predicted one. Values from 0 to
        1000 dB are accepted.
    exceedance : %
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 5 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    rain_frequency_scaling : dB
        Rain attenuation at the target frequency.
    rain_attenuation : dB
        Rain attenuation.

    References
    ----------
    ITU-R P.618-13 section 2.2.1.3.2 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> uplink = gp.rain_frequency_scaling(rain_attenuation=5, frequency=20, target_frequency=30)
    >>> uplink["rain_frequency_scaling"].round(2).item()
    9.91

    See Also
    --------
    conditional_rain_scaling : The attenuation at the same moment, with its scatter.
    rain_attenuation : A prediction from the climate at either frequency.
    """

def rain_height(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Mean annual rain height: 0.36 km above the 0 degC isotherm.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    rain_height : km
        Rain height above mean sea level.

    References
    ----------
    ITU-R P.839-4

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> rain = gp.rain_height(london)
    >>> rain["rain_height"].values.round(2)
    array([2.45])

    See Also
    --------
    rain_attenuation : The attenuation on the path below this height.
    station_height : The height of the ground.
    """

def rain_probability(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of an average year with rain.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    rain_probability : %
        Probability of rain.

    References
    ----------
    ITU-R P.837-7 (edition 2015: P.837-6) (edition 2023: P.837-8)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> rain = gp.rain_probability(london)
    >>> rain["rain_probability"].values.round(2)
    array([5.36])

    See Also
    --------
    rain_attenuation_probability : How often it rains anywhere on a slant path.
    rain_rate : How hard it rains.
    """

def rain_rate(
    where: Where = None,
    *,
    exceedance: Values = 0.01,
    period: Literal["year", "worst_month"] = "year",
    edition: Edition = "2019",
) -> xr.Dataset:
    """One-minute rain rate exceeded for a percentage of time.

    It is exactly 0 for percentages beyond the probability of rain.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %, default 0.01
        Percentage of time for which the result is exceeded. Values above 0 and up to 99 %
        are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    rain_rate : mm h-1
        Rain rate.

    References
    ----------
    ITU-R P.837-7 (edition 2015: P.837-6) (edition 2023: P.837-8)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> rain = gp.rain_rate(london, exceedance=0.1)
    >>> rain["rain_rate"].values.round(2)
    array([8.99])

    See Also
    --------
    rain_rate_001 : The rate that the attenuation methods use.
    rain_probability : How often it rains at all.
    """

def rain_rate_001(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The rain rate that the attenuation methods use by default.

    From edition 2019 on it is read from ITU's precomputed map, which `rain_rate` does not use.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year.

    References
    ----------
    ITU-R P.837-7 (edition 2015: P.837-6) (edition 2023: P.837-8)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> rain = gp.rain_rate_001(london)
    >>> rain["rain_rate_001"].values.round(2)
    array([26.48])

    See Also
    --------
    rain_rate : The rate for any percentage of time.
    rain_attenuation : The attenuation that follows from it.
    """

def rain_specific_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    rain_rate: Values | None = None,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation per km in rain of a given rate.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 1000 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    rain_rate : mm h-1
        Rain rate. The default is the rate exceeded for 0.01 % of the year. Values from 0 to
        3000 mm h-1 are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    rain_specific_attenuation : dB km-1
        Specific attenuation in rain.
    k : dB km-1
        Coefficient k: the specific attenuation at 1 mm/h.
    alpha
        Exponent alpha of the rain rate.

    References
    ----------
    ITU-R P.838-3

    Examples
    --------
    This is one of ITU's validation examples.

    >>> loss = gp.rain_specific_attenuation(
    ...     frequency=14.25, elevation=31.077, rain_rate=26.48, polarization_tilt=0
    ... )
    >>> loss["rain_specific_attenuation"].round(2).item()
    1.58

    See Also
    --------
    rain_attenuation : The attenuation along a slant path.
    rain_rate : The rain rate at a place.
    """

def ray_curvature(
    where: Where = None,
    *,
    refractivity_gradient: Values,
    elevation: Values = 0,
    satellite_longitude: Values | None = None,
    refractivity: Values = 315,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Curvature of a ray at a point where it has a given elevation.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    refractivity_gradient : N units km-1, required
        Vertical gradient of the refractivity, dN/dh. The standard value is -40. Values from
        -100000 to 100000 N units km-1 are accepted.
    elevation : degree, default 0
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    refractivity : N units, default 315
        Radio refractivity N. Values from 0 to 1000 N units are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    ray_curvature : km-1
        Curvature of the ray, positive towards the Earth.

    References
    ----------
    ITU-R P.834-9 section 1 (edition 2015: P.834-5)

    Examples
    --------
    >>> ray = gp.ray_curvature(refractivity_gradient=-40)
    >>> round(1 / ray["ray_curvature"].item())  # the radius, in km
    25008

    See Also
    --------
    effective_earth_radius : The Earth over which this ray would be straight.
    """

def reference_atmosphere(
    where: Where = None,
    *,
    height: Values,
    profile: Literal["global", "low_latitude", "mid_latitude_summer", "mid_latitude_winter", "high_latitude_summer", "high_latitude_winter", "summer", "winter"] = "global",
    latitude: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The air at a height in one of the reference atmospheres.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    height : km, required
        Height above mean sea level. Values from -0.6 to 100 km are accepted.
    profile : default global
        The reference atmosphere. Summer and winter pick the one that suits each latitude;
        edition 2023 blends the two nearest. It is one of global, low_latitude,
        mid_latitude_summer, mid_latitude_winter, high_latitude_summer,
        high_latitude_winter, summer, winter.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    pressure : hPa
        Total air pressure.
    temperature : K
        Air temperature.
    vapour_density : g m-3
        Water vapour density.
    refractivity : N units
        Radio refractivity.

    References
    ----------
    ITU-R P.835-6; ITU-R P.453-14 (edition 2015: P.835-5, P.453-12) (edition 2023: P.835-7)

    Examples
    --------
    >>> air = gp.reference_atmosphere(height=[0, 5, 10])
    >>> air["pressure"].values.round(1)
    array([1013.2,  540.5,  265. ])

    See Also
    --------
    gas_profile_attenuation : A ray traced through one of these atmospheres.
    """

def refraction_spreading_loss(
    where: Where = None,
    *,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Loss because refraction changes with elevation, and so spreads the beam.

    This follows from the reference atmosphere; `beam_spreading_loss` is P.618's empirical fit.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. The
        method is stated from -0.6 to 3 km if `edition` is 2015 or 2019, and from -0.6 to 5
        km if `edition` is 2023. Outside that range it is computed, with a warning. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    refraction_spreading_loss : dB
        Loss from the spreading of the beam. NaN where the Earth is in the way.

    References
    ----------
    ITU-R P.834-9 section 5 (edition 2015: P.834-5)

    Examples
    --------
    >>> loss = gp.refraction_spreading_loss(elevation=[1, 2, 4], station_height=0)
    >>> loss["refraction_spreading_loss"].values.round(2)
    array([0.53, 0.36, 0.18])

    See Also
    --------
    beam_spreading_loss : The empirical fit of P.618-12.
    apparent_elevation : The refraction that causes it.
    """

def scintillation(
    where: Where = None,
    *,
    frequency: Values,
    exceedance: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    antenna_diameter: Values,
    antenna_efficiency: Values = 0.5,
    period: Literal["year", "worst_month"] = "year",
    wet_refractivity: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Tropospheric scintillation fade exceeded for a percentage of time, from 5 degrees up.

    N_wet comes from the map or, if a humidity is given, from local weather. The fade is exactly 0
    for a dish so large that it averages scintillation away.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %, required
        Percentage of time for which the result is exceeded. The method is stated from 0.01
        to 50 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    antenna_diameter : m, required
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    scintillation : dB
        Scintillation fade depth.

    References
    ----------
    ITU-R P.618-13 section 2.4.1 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> fade = gp.scintillation(
    ...     london, frequency=14.25, elevation=31.077, exceedance=0.1, antenna_diameter=1,
    ...     antenna_efficiency=0.65,
    ... )
    >>> fade["scintillation"].values.round(2)
    array([0.42])

    See Also
    --------
    low_angle_fading : The fade below 5 degrees too.
    total_attenuation : With gases, clouds and rain.
    """

def site_diversity_outage(
    where: Where = None,
    *,
    partner: tuple[float, float],
    frequency: Values,
    margin: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    partner_margin: Values | None = None,
    partner_elevation: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    rain_probability: Values | None = None,
    partner_station_height: Values | None = None,
    partner_rain_rate_001: Values | None = None,
    partner_rain_height: Values | None = None,
    partner_rain_probability: Values | None = None,
    fit: Literal["smooth", "printed"] = "smooth",
    edition: Edition = "2019",
) -> xr.Dataset:
    """Percentage of time that rain exceeds the margins at a place and at its partner together.

    Over a grid, it shows where a second gateway is worth building. It is 0 where either site has
    too little rain to fit a distribution to.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    partner : required
        The other site, as (latitude, longitude).
    frequency : GHz, required
        Frequency of the signal. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    margin : dB, required
        Rain attenuation that the link can bear. Values from 0 to 1000 dB are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 0 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    partner_margin : dB
        Rain attenuation that the partner's link can bear. The default is `margin`. Values
        from 0 to 1000 dB are accepted.
    partner_elevation : degree
        Elevation of the partner's path. The default is its elevation to the same satellite,
        or else `elevation`. Values from -90 to 90 degrees are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    rain_probability : %
        Percentage of the year with rain. The default is from P.837's maps. Values from 0 to
        100 % are accepted.
    partner_station_height : km
        The partner's own `station_height`. The default comes from the map, at its site.
        Values from -0.6 to 9 km are accepted.
    partner_rain_rate_001 : mm h-1
        The partner's own `rain_rate_001`. The default comes from the map, at its site.
        Values from 0 to 1000 mm h-1 are accepted.
    partner_rain_height : km
        The partner's own `rain_height`. The default comes from the map, at its site. Values
        from 0 to 10 km are accepted.
    partner_rain_probability : %
        The partner's own `rain_probability`. The default comes from the map, at its site.
        Values from 0 to 100 % are accepted.
    fit : default smooth
        How the log-normal distribution is fitted to the rain attenuation. P.618's printed
        fit jumps wherever the probability of rain passes a fitted percentage. The smooth
        one weights the points so that it does not, which is geoprop's own rule and not
        ITU's. It is one of smooth, printed.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    site_diversity_outage : %
        Percentage of time that both sites are out. NaN if the partner's elevation is below
        0.
    single_site_outage : %
        Percentage of time that this site is out.
    partner_outage : %
        Percentage of time that the partner is out. NaN if the partner's elevation is below
        0.
    separation : km
        Geodesic distance to the partner.
    mean_ln
        Mean of ln A in rain. NaN where it rains too little to fit a log-normal
        distribution.
    sigma_ln
        Standard deviation of ln A in rain. NaN where it rains too little to fit a log-
        normal distribution.
    partner_mean_ln
        Mean of ln A at the partner. NaN where it rains too little to fit a log-normal
        distribution.
    partner_sigma_ln
        Standard deviation of ln A at the partner. NaN where it rains too little to fit a
        log-normal distribution.

    References
    ----------
    ITU-R P.618-13 section 2.2.4.1 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> miami = gp.sites(25.768, -80.205)
    >>> pair = gp.site_diversity_outage(
    ...     miami, partner=(25.463, -80.486), frequency=14.5, margin=9, elevation=52.4,
    ...     polarization_tilt=0,
    ... )
    >>> pair["single_site_outage"].values.round(3)
    array([0.049])
    >>> pair["site_diversity_outage"].values.round(4)
    array([0.001])

    See Also
    --------
    diversity_gain : A simpler estimate in dB, for sites within 20 km.
    availability : One site, with gases, clouds and scintillation too.
    """

def sky_background_power(
    where: Where = None,
    *,
    field_of_view: Values,
    bandwidth: Values,
    receiver_area: Values | None = None,
    antenna_diameter: Values | None = None,
    wavelength: Values | None = None,
    sky: Literal["bright_sun", "normal_sun", "overcast", "night"] = "normal_sun",
    sky_radiance: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Power of the sky's light that an optical receiver collects.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    field_of_view : rad, required
        Field of view of the receiver, as a full angle. Values above 0 and up to 1 rad are
        accepted.
    bandwidth : um, required
        Bandwidth of the receiver's filter. Values above 0 and up to 20 um are accepted.
    receiver_area : m2
        Collecting area of the receiver. Give either this or `antenna_diameter`. Values
        above 0 and up to 10000 m2 are accepted.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    wavelength : um
        Wavelength in vacuum. The method is stated from 0.53 to 1.5 um if `sky` is
        bright_sun, and from 0.53 to 1.5 um if `sky` is normal_sun, and from 0.53 to 1.5 um
        if `sky` is overcast. Outside that range it is computed, with a warning. Values from
        0.2 to 100 um are accepted.
    sky : default normal_sun
        The state of the sky: a column of P.1621's Table 1, or night. It is one of
        bright_sun, normal_sun, overcast, night.
    sky_radiance : W m-2 um-1 sr-1
        A known radiance of the sky, to use in place of P.1621's Table 1. Values from 0 to
        100000000 W m-2 um-1 sr-1 are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    sky_background_power : W
        Background power from the sky.
    sky_radiance : W m-2 um-1 sr-1
        Spectral radiance of the sky.

    References
    ----------
    ITU-R P.1621-2 section 3.1

    Examples
    --------
    >>> sky = gp.sky_background_power(
    ...     wavelength=0.85, field_of_view=1e-4, bandwidth=0.001, antenna_diameter=1
    ... )
    >>> round(sky["sky_background_power"].item() * 1e9, 2)  # nW
    0.26

    See Also
    --------
    optical_turbulence : The turbulence on the same path.
    """

def sky_noise_temperature(
    where: Where = None,
    *,
    attenuation: Values | None = None,
    radiating_temperature: Values | None = None,
    frequency: Values | None = None,
    exceedance: Values | None = None,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Noise temperature of the sky, from a known attenuation or that exceeded on a path.

    A surface `temperature` sets the radiating temperature of gases and clouds only. Rain radiates
    at 275 K, as a layer below them, which is geoprop's own rule. A known `attenuation` does not
    tell how much of it is rain, so all of it then counts as gases and clouds, with a warning above
    3 dB. Galactic noise is not counted, and a warning says so below 2 GHz.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    attenuation : dB
        A known attenuation, without scintillation. Values from 0 to 1000 dB are accepted.
    radiating_temperature : K
        Mean radiating temperature of the atmosphere. It is 275 K by default. If the surface
        `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and a
        known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.
        Values from 150 to 350 K are accepted.
    frequency : GHz
        Frequency of the signal. The method is stated from 1 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 50 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    sky_noise_temperature : K
        Sky noise temperature.
    attenuation : dB
        Attenuation by gases, clouds and rain.

    References
    ----------
    ITU-R P.618-13 section 3 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> sky = gp.sky_noise_temperature(london, frequency=20, elevation=30, exceedance=0.1)
    >>> sky["sky_noise_temperature"].values.round(1)
    array([209.6])

    See Also
    --------
    total_attenuation : The attenuation on the same path, with scintillation.
    """

def smallest_antenna(
    where: Where = None,
    *,
    frequency: Values,
    eirp: Values,
    symbol_rate: Values,
    required_c_ni: Values,
    exceedance: Values,
    period: Literal["year", "worst_month"] = "year",
    satellite_longitude: Values | None = None,
    elevation: Values | None = None,
    range: Values | None = None,
    antenna_efficiency: Values = 0.5,
    receiver_temperature: Values | None = None,
    noise_figure: Values | None = None,
    system_temperature: Values | None = None,
    ground_temperature: Values = 20,
    feed_loss: Values = 0,
    other_losses: Values = 0,
    scan_exponent: Values | None = None,
    c_i: Values | None = None,
    dual_polarization: bool = False,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    radiating_temperature: Values | None = None,
    background_temperature: Values = 2.7,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    horizon: Values | None = None,
    azimuth: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Diameter of the dish with which a downlink just meets its C/(N+I), at a percentage of time.

    `c_i` is taken as the same for every dish, although a small one picks up more from neighbouring
    satellites.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    eirp : dBW, required
        EIRP of the carrier, towards the receiver. A footprint's file gives each place its
        own. Values from -60 to 120 dBW are accepted.
    symbol_rate : Mbaud, required
        Symbol rate, which is also the bandwidth of the noise. Values above 0 and up to
        10000 Mbaud are accepted.
    required_c_ni : dB, required
        The C/(N+I) that the link needs, in the bandwidth of the symbol rate. Values from
        -300 to 300 dB are accepted.
    exceedance : %, required
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 50 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    range : km
        Distance to the satellite, which goes with `elevation`. Values from 100 to 2000000
        km are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    receiver_temperature : K
        Noise temperature of the receiver, at its amplifier's input. Values above 0 and up
        to 1000000 K are accepted.
    noise_figure : dB
        Noise figure of the receiver, in place of its temperature. Values above 0 and up to
        30 dB are accepted.
    system_temperature : K
        System noise temperature in a clear sky, at the antenna's flange. It includes the
        receiver, the feed, the ground and the clear sky itself. Values above 0 and up to
        1000000 K are accepted.
    ground_temperature : K, default 20
        Noise that the antenna picks up from the ground and from its own losses. Values from
        0 to 400 K are accepted.
    feed_loss : dB, default 0
        Loss between the antenna's flange and the amplifier. Values from 0 to 30 dB are
        accepted.
    other_losses : dB, default 0
        Fixed losses of the carrier, such as from pointing. Values from 0 to 100 dB are
        accepted.
    scan_exponent
        For a level flat panel, the n of its scan loss of -10 n lg sin(elevation) dB, from
        its data sheet. 1 is the projected area alone. Give its gain, G/T or EIRP at the
        zenith. The loss lowers the carrier only, by geoprop's own rule. The default is a
        dish, with none. Values from 0 to 5 are accepted.
    c_i : dB
        Ratio of the carrier to all fixed interference, in a clear sky. On an uplink it
        falls with the fade. Values from -300 to 300 dB are accepted.
    dual_polarization : default False
        Whether the other polarization carries an equally strong signal, which rain couples
        in. It is one of False, True.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    radiating_temperature : K
        Mean radiating temperature of the atmosphere. It is 275 K by default. If the surface
        `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and a
        known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.
        Values from 150 to 350 K are accepted.
    background_temperature : K, default 2.7
        Noise from beyond the atmosphere. Values from 0 to 1000000 K are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    horizon : degree
        Elevation of the skyline, which hides a satellite below it. With a dimension
        `azimuth`, or as a table or file of azimuth and elevation, it is a mask. Without, it
        is the horizon toward the satellite. By geoprop's own rule, a hidden path's
        availability or throughput is 0, and its budget or dish is NaN. Values from -90 to
        90 degrees are accepted.
    azimuth : degree
        Azimuth of the path, clockwise from true north. Values from -360 to 360 degrees are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    smallest_antenna : m
        Smallest dish. NaN too where no dish of up to 50 m is enough, as when interference
        alone is too strong.
    hidden
        Whether the horizon hides the satellite: 0 in sight, 1 hidden. Only with horizon.

    References
    ----------
    ITU-R P.618-13 sections 2.5 and 3 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> dish = gp.smallest_antenna(london, required_c_ni=6.545, exceedance=0.1, **link)
    >>> dish["smallest_antenna"].values.round(2)
    array([0.75])

    See Also
    --------
    link_budget : The C/(N+I) of a given dish.
    """

def station_height(
    where: Where = None,
    *,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Height of the ground above mean sea level, interpolated bicubically.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    station_height : km
        Surface height above mean sea level.

    References
    ----------
    ITU-R P.1511-2 (edition 2015: P.1511-1) (edition 2023: P.1511-3)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> ground = gp.station_height(london)
    >>> ground["station_height"].values.round(3)
    array([0.031])

    See Also
    --------
    rain_height : The height up to which rain attenuates.
    """

def surface_pressure(
    where: Where = None,
    *,
    exceedance: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    statistic: Literal["mean", "standard_deviation"] | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Total air pressure at the station's height.

    Edition 2023 gives P.2145's annual mean, or the value exceeded for a percentage of time. The
    others have no map, and give the pressure of the reference atmosphere.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %
        Percentage of time for which the result is exceeded. The method is stated from 0.01
        to 99 % if `edition` is 2023. Outside that range it is computed, with a warning.
        Values above 0 and up to 99 % are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    statistic
        The annual statistic to give in place of the value for `exceedance`, in edition
        2023. It is one of mean, standard_deviation.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    surface_pressure : hPa
        Surface total pressure.

    References
    ----------
    ITU-R P.835-6 section 1 (edition 2015: P.835-5) (edition 2023: P.2145-0)

    Examples
    --------
    >>> air = gp.surface_pressure(station_height=[0, 5])
    >>> air["surface_pressure"].values.round(1)
    array([1013.2,  540.5])

    See Also
    --------
    surface_temperature : The temperature at the same place.
    reference_atmosphere : The pressure aloft.
    """

def surface_temperature(
    where: Where = None,
    *,
    exceedance: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    statistic: Literal["mean", "standard_deviation"] | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Annual mean temperature 2 m above the ground.

    Edition 2023 takes it from P.2145, at the station's height, and can give the value exceeded for
    a percentage of time instead.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %
        Percentage of time for which the result is exceeded. The method is stated from 0.01
        to 99 % if `edition` is 2023. Outside that range it is computed, with a warning.
        Values above 0 and up to 99 % are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    statistic
        The annual statistic to give in place of the value for `exceedance`, in edition
        2023. It is one of mean, standard_deviation.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    surface_temperature : K
        Surface temperature. NaN too in parts of Antarctica past 90 %, where ITU's maps have
        no value.

    References
    ----------
    ITU-R P.1510-1 (edition 2015: P.1510-0) (edition 2023: P.2145-0)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> air = gp.surface_temperature(london)
    >>> air["surface_temperature"].values.round(2)
    array([283.61])

    See Also
    --------
    vapour_density : The humidity at the surface.
    reference_atmosphere : The temperature aloft.
    """

def surface_weather_delay(
    where: Where = None,
    *,
    elevation: Values = 90,
    satellite_longitude: Values | None = None,
    climate: Literal["coastal", "equatorial", "other"] = "other",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Excess path length through the troposphere, from the weather at the surface.

    Weather that is not given comes from the annual maps.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    elevation : degree, default 90
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 3 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    climate : default other
        The station's climate in P.834's Table 2: within 10 km of the sea, inland near the
        equator, or anywhere else. It is one of coastal, equatorial, other.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    surface_weather_delay : m
        Tropospheric delay.
    hydrostatic_delay : m
        Hydrostatic delay.
    wet_delay : m
        Wet delay.
    delay_time : s
        Tropospheric delay in time.

    References
    ----------
    ITU-R P.834-9 section 6; ITU-R P.453-14 (edition 2015: P.834-5, P.453-12)

    Examples
    --------
    >>> delay = gp.surface_weather_delay(
    ...     elevation=30, pressure=1013, temperature=288, relative_humidity=60
    ... )
    >>> delay["surface_weather_delay"].round(2).item()
    4.78

    See Also
    --------
    tropospheric_delay : The delay from seasonal maps.
    """

def throughput(
    where: Where = None,
    *,
    frequency: Values,
    eirp: Values,
    symbol_rate: Values,
    modcods: Any = "DVB-S2X",
    implementation_margin: Values = 0,
    roll_off: Values = 0.2,
    exceedance: Values | None = None,
    period: Literal["year", "worst_month"] = "year",
    antenna_diameter: Values | None = None,
    antenna_gain: Values | None = None,
    figure_of_merit: Values | None = None,
    satellite_longitude: Values | None = None,
    elevation: Values | None = None,
    range: Values | None = None,
    antenna_efficiency: Values = 0.5,
    receiver_temperature: Values | None = None,
    noise_figure: Values | None = None,
    system_temperature: Values | None = None,
    ground_temperature: Values = 20,
    feed_loss: Values = 0,
    other_losses: Values = 0,
    scan_exponent: Values | None = None,
    c_i: Values | None = None,
    dual_polarization: bool = False,
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    radiating_temperature: Values | None = None,
    background_temperature: Values = 2.7,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    horizon: Values | None = None,
    azimuth: Values | None = None,
    direction: Literal["downlink", "uplink"] = "downlink",
    power_control_range: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The year's mean bit rate of a link that always uses the most efficient mode that works.

    The DVB thresholds are those of an ideal receiver, so give an `implementation_margin`. The curve
    of ITU-R S.2131 includes one, and takes no other. The better half of the year counts as the
    median sky. `period` applies to `exceedance` only; the mean is always the year's.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    eirp : dBW, required
        EIRP of the carrier, towards the receiver. A footprint's file gives each place its
        own. Values from -60 to 120 dBW are accepted.
    symbol_rate : Mbaud, required
        Symbol rate, which is also the bandwidth of the noise. Values above 0 and up to
        10000 Mbaud are accepted.
    modcods : default DVB-S2X
        The modes to choose from: DVB-S2, DVB-S2X, the curve of S.2131, or your modem's
        table or file with the columns `es_n0` (dB) and `bits_per_symbol`.
    implementation_margin : dB, default 0
        What the modem needs above each mode's threshold. Values from 0 to 30 dB are
        accepted.
    roll_off : default 0.2
        Roll-off of the carrier's filter, as a fraction. Values from 0 to 1 are accepted.
    exceedance : %
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 50 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    antenna_diameter : m
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_gain : dBi
        Gain of the station's antenna. The default follows from its diameter and efficiency.
        Values from -20 to 100 dBi are accepted.
    figure_of_merit : dB K-1
        G/T. On an uplink it is the satellite's. On a downlink it is the station's in a
        clear sky, and needs `system_temperature` or `antenna_gain` too. Values from -60 to
        80 dB K-1 are accepted.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    range : km
        Distance to the satellite, which goes with `elevation`. Values from 100 to 2000000
        km are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    receiver_temperature : K
        Noise temperature of the receiver, at its amplifier's input. Values above 0 and up
        to 1000000 K are accepted.
    noise_figure : dB
        Noise figure of the receiver, in place of its temperature. Values above 0 and up to
        30 dB are accepted.
    system_temperature : K
        System noise temperature in a clear sky, at the antenna's flange. It includes the
        receiver, the feed, the ground and the clear sky itself. Values above 0 and up to
        1000000 K are accepted.
    ground_temperature : K, default 20
        Noise that the antenna picks up from the ground and from its own losses. Values from
        0 to 400 K are accepted.
    feed_loss : dB, default 0
        Loss between the antenna's flange and the amplifier. Values from 0 to 30 dB are
        accepted.
    other_losses : dB, default 0
        Fixed losses of the carrier, such as from pointing. Values from 0 to 100 dB are
        accepted.
    scan_exponent
        For a level flat panel, the n of its scan loss of -10 n lg sin(elevation) dB, from
        its data sheet. 1 is the projected area alone. Give its gain, G/T or EIRP at the
        zenith. The loss lowers the carrier only, by geoprop's own rule. The default is a
        dish, with none. Values from 0 to 5 are accepted.
    c_i : dB
        Ratio of the carrier to all fixed interference, in a clear sky. On an uplink it
        falls with the fade. Values from -300 to 300 dB are accepted.
    dual_polarization : default False
        Whether the other polarization carries an equally strong signal, which rain couples
        in. It is one of False, True.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    radiating_temperature : K
        Mean radiating temperature of the atmosphere. It is 275 K by default. If the surface
        `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and a
        known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.
        Values from 150 to 350 K are accepted.
    background_temperature : K, default 2.7
        Noise from beyond the atmosphere. Values from 0 to 1000000 K are accepted.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    horizon : degree
        Elevation of the skyline, which hides a satellite below it. With a dimension
        `azimuth`, or as a table or file of azimuth and elevation, it is a mask. Without, it
        is the horizon toward the satellite. By geoprop's own rule, a hidden path's
        availability or throughput is 0, and its budget or dish is NaN. Values from -90 to
        90 degrees are accepted.
    azimuth : degree
        Azimuth of the path, clockwise from true north. Values from -360 to 360 degrees are
        accepted.
    direction : default downlink
        Whether the station receives, or sends to a satellite whose G/T is
        `figure_of_merit`. It is one of downlink, uplink.
    power_control_range : dB
        The fade that the uplink's power control makes up for. Values from 0 to 60 dB are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    throughput : Mbit s-1
        Mean throughput.
    mean_efficiency
        Mean information bits per symbol.
    degraded_throughput : %
        Share of the clear sky's throughput that the weather takes. NaN too where no mode
        works even in a clear sky.
    clear_sky_throughput : Mbit s-1
        Throughput in the median sky.
    spectral_efficiency : bit s-1 Hz-1
        Mean throughput per occupied bandwidth.
    held_throughput : Mbit s-1
        Throughput that is held. Only with an exceedance, which is the percentage of time
        that it is not held.
    hidden
        Whether the horizon hides the satellite: 0 in sight, 1 hidden. Only with horizon.

    References
    ----------
    ITU-R P.618-13 sections 2.5 and 3 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> link = dict(
    ...     frequency=19.7, satellite_longitude=9, eirp=58, symbol_rate=100, antenna_diameter=0.75,
    ...     antenna_efficiency=0.65, receiver_temperature=120, feed_loss=0.3, c_i=20,
    ...     dual_polarization=True,
    ... )
    >>> rate = gp.throughput(london, modcods="DVB-S2X", implementation_margin=1, **link)
    >>> rate["throughput"].values.round()
    array([361.])

    See Also
    --------
    link_availability : How often one mode works.
    link_budget : The C/(N+I) that picks the mode.
    """

def total_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    exceedance: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    antenna_diameter: Values,
    antenna_efficiency: Values = 0.5,
    period: Literal["year", "worst_month"] = "year",
    polarization_tilt: Values = 45,
    beam_polarization: Literal["horizontal", "vertical"] | None = None,
    latitude: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    rain_rate_001: Values | None = None,
    rain_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    cloud_liquid: Values | None = None,
    wet_refractivity: Values | None = None,
    weather_height: Values | None = None,
    mean_pressure: Values | None = None,
    mean_temperature: Values | None = None,
    mean_vapour_density: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation by gases, clouds, rain and scintillation together, from 5 degrees up.

    The components are those that enter the total: below 1 %, gas and cloud keep their values at
    1 %, and above 5 % rain is 0. In edition 2023 they keep their values at 5 %, and the gas is
    that of the statistical form. The ionosphere is not counted, and a warning says so where it
    matters: below 3 GHz, and up to 6 GHz within 35 degrees of the equator.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    frequency : GHz, required
        Frequency of the signal. The method is stated from 4 to 55 GHz. Outside that range
        it is computed, with a warning. Values from 0.001 to 1000 GHz are accepted.
    exceedance : %, required
        Percentage of time for which the result is exceeded. The method is stated from 0.001
        to 50 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted.
    elevation : degree
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 5 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    antenna_diameter : m, required
        Diameter of the dish. Values above 0 and up to 500 m are accepted.
    antenna_efficiency : default 0.5
        Aperture efficiency, as a fraction. Values above 0 and up to 1 are accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    polarization_tilt : degree, default 45
        Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical. Values from
        -180 to 180 degrees are accepted.
    beam_polarization
        The linear polarization of a geostationary beam, at the satellite. It replaces
        `polarization_tilt`, which then follows from each place's skew. It is one of
        horizontal, vertical.
    latitude : degree
        Latitude of the station. It is needed only when there is no `where`. Values from -90
        to 90 degrees are accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    rain_rate_001 : mm h-1
        Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps. Values
        from 0 to 1000 mm h-1 are accepted.
    rain_height : km
        Rain height above mean sea level. The default is from P.839's map. Values from 0 to
        10 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    dry_pressure : hPa
        Pressure of the dry air alone. Values from 200 to 1150 hPa are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    vapour_content : kg m-2
        Water vapour in the column above the station. The default is from P.836's maps, or
        in edition 2023 from P.2145's. Values from 0 to 200 kg m-2 are accepted.
    cloud_liquid : kg m-2
        Cloud liquid water in the column above the station. The default is from P.840's
        maps. Edition 2023 takes the true content, and the others the content reduced to 0
        degC. Values from 0 to 30 kg m-2 are accepted.
    wet_refractivity : N units
        Wet term of the surface refractivity, N_wet. The default is P.453's median. Values
        from 0 to 500 N units are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    mean_pressure : hPa
        The mean `pressure` over the period, for the statistical forms of edition 2023. The
        default is the annual mean from P.2145's map. Values from 200 to 1150 hPa are
        accepted.
    mean_temperature : K
        The mean `temperature` over the period, for the statistical forms of edition 2023.
        The default is the annual mean from P.2145's map. Values from 150 to 350 K are
        accepted.
    mean_vapour_density : g m-3
        The mean `vapour_density` over the period, for the statistical forms of edition
        2023. The default is the annual mean from P.2145's map. Values from 0 to 80 g m-3
        are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    total_attenuation : dB
        Total attenuation.
    gas_attenuation : dB
        Gas attenuation.
    cloud_attenuation : dB
        Cloud attenuation.
    rain_attenuation : dB
        Rain attenuation.
    scintillation : dB
        Scintillation fade depth.

    References
    ----------
    ITU-R P.618-13 section 2.5 (edition 2015: P.618-12) (edition 2023: P.618-14)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.total_attenuation(
    ...     london, frequency=14.25, elevation=31.077, exceedance=0.1, antenna_diameter=1,
    ...     antenna_efficiency=0.65, polarization_tilt=0,
    ... )
    >>> loss["total_attenuation"].values.round(2)
    array([2.9])

    See Also
    --------
    availability : The reverse, from a margin to a percentage of time.
    rain_attenuation : Rain alone, down to the horizon.
    sky_noise_temperature : The noise that comes with the attenuation.
    """

def tropospheric_delay(
    where: Where = None,
    *,
    time: Any = None,
    day_of_year: Values | None = None,
    elevation: Values = 90,
    satellite_longitude: Values | None = None,
    incidence: Values | None = None,
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    flight_height: Values | None = None,
    pressure: Values | None = None,
    temperature: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    model: Literal["itu", "refined"] = "itu",
    profile: Any = None,
    zenith_delay: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Excess path length through the troposphere, from seasonal maps, a profile or a measurement.

    By default it is P.834's seasonal delay. Its wet part is lower on average than radiosondes
    measure, and exactly 0 in very cold winters. Unless you must follow ITU, use model="refined".
    That is geoprop's own rule: it takes the amount of vapour from P.836 and its season from P.834,
    is never 0, and comes close to GPT3.

    With `profile`, both parts come from your weather model or sounding, at each place's own height
    and time. With `zenith_delay`, the wet part is what the hydrostatic one leaves of it. Neither is
    ITU's method. They and the refined model use P.834-9's mapping functions in every edition, with
    Niell's term for the height of the ground. Otherwise edition 2015 maps by 1 / sin(elevation),
    which it states from 10 degrees up.

    A measured pressure replaces that of the maps or the profile. A measured humidity serves only
    ITU's model, and does not cure its bias; `temperature` serves to convert it. Weather that has a
    time coordinate needs no `time`.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    time
        Dates and times, which are in UTC unless they have a time zone.
    day_of_year
        Day of the year, which is 1 at the start of 1 January. Values from 1 to 367 are
        accepted.
    elevation : degree, default 90
        Free-space elevation of the path. Values from -90 to 90 degrees are accepted. The
        result is NaN below 3 degrees.
    satellite_longitude : degree
        Longitude of a geostationary satellite, east positive. It sets each place's
        elevation. Values from -360 to 360 degrees are accepted.
    incidence : degree
        Angle of the path from the vertical at the ground, as a radar scene gives it. It
        replaces `elevation`, which is 90 degrees less this. Values from 0 to 90 degrees are
        accepted.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    flight_height : km
        Height of a terminal in flight above mean sea level. `station_height` and the
        weather stay those of the ground, and a terminal that is lower counts as on the
        ground. Values from -0.6 to 25 km are accepted.
    pressure : hPa
        Total air pressure measured at the station. The default is from P.834's seasonal
        maps. Values from 200 to 1150 hPa are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    model : default itu
        The seasonal model: P.834 as ITU gives it, or geoprop's own refinement of it. It is
        one of itu, refined.
    profile
        The air above the station: a weather model's pressure levels or a sounding, as a
        Dataset, table or file with height, pressure, temperature and a humidity. It
        replaces the maps.
    zenith_delay : m
        A measured total delay at the zenith, as from GNSS. Values from 0.5 to 3.2 m are
        accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    tropospheric_delay : m
        Tropospheric delay.
    hydrostatic_delay : m
        Hydrostatic delay.
    wet_delay : m
        Wet delay.
    delay_time : s
        Tropospheric delay in time.
    hydrostatic_mapping
        Ratio of slant to zenith hydrostatic delay. Only with `profile`, `zenith_delay` or
        model="refined".
    wet_mapping
        Ratio of slant to zenith wet delay. Only with `profile`, `zenith_delay` or
        model="refined".

    References
    ----------
    ITU-R P.834-9 section 6 (edition 2015: P.834-5)

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> delay = gp.tropospheric_delay(london, time="2025-07-01", elevation=30)
    >>> delay["tropospheric_delay"].values.round(2)
    array([4.83])

    See Also
    --------
    surface_weather_delay : The delay from the weather at the surface alone.
    precipitable_water : The vapour that a measured zenith delay implies.
    optical_delay : The delay of a laser pulse.
    """

def turbulence_profile(
    where: Where = None,
    *,
    height_above_ground: Values,
    ground_wind: Values = 2.3,
    ground_turbulence: Values = 1.7e-14,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The Hufnagel-Valley 5/7 profile of Cn2, and Bufton's profile of the wind.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    height_above_ground : m, required
        Height above the ground. Values from 0 to 100000 m are accepted.
    ground_wind : m s-1, default 2.3
        Wind speed near the ground. Values from 0 to 120 m s-1 are accepted.
    ground_turbulence : m-2/3, default 1.7e-14
        Turbulence structure parameter Cn2 at the ground, C_0. Values from 0 to 1e-09 m-2/3
        are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    turbulence_profile : m-2/3
        Turbulence structure parameter Cn2.
    wind_speed : m s-1
        Horizontal wind speed.
    rms_wind : m s-1
        Rms wind speed along the vertical.

    References
    ----------
    ITU-R P.1621-2 section 5.1.1

    Examples
    --------
    >>> aloft = gp.turbulence_profile(height_above_ground=10_000)
    >>> print(f"{aloft['turbulence_profile'].item():.2e}")
    1.67e-17

    See Also
    --------
    optical_turbulence : The effects of this profile on a path.
    """

def vapour_content(
    where: Where = None,
    *,
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    statistic: Literal["mean", "standard_deviation"] | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Columnar water vapour exceeded for a percentage of time, above the station's height.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    statistic
        The annual statistic to give in place of the value for `exceedance`, in edition
        2023. It is one of mean, standard_deviation.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    vapour_content : kg m-2
        Columnar water vapour content.

    References
    ----------
    ITU-R P.836-6 (edition 2015: P.836-5) (edition 2023: P.2145-0)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> column = gp.vapour_content(london, exceedance=0.3)
    >>> column["vapour_content"].values.round(2)
    array([37.3])

    See Also
    --------
    vapour_density : The water vapour at the surface.
    gas_attenuation : The attenuation that it causes.
    """

def vapour_density(
    where: Where = None,
    *,
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    statistic: Literal["mean", "standard_deviation"] | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Surface water vapour density exceeded for a percentage of time, at the station's height.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 % if `edition` is 2015 or 2019, and from 0.01 to 99 % if `edition` is 2023.
        Outside that range it is computed, with a warning. Values above 0 and up to 99 % are
        accepted.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    statistic
        The annual statistic to give in place of the value for `exceedance`, in edition
        2023. It is one of mean, standard_deviation.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    vapour_density : g m-3
        Surface water vapour density.

    References
    ----------
    ITU-R P.836-6 (edition 2015: P.836-5) (edition 2023: P.2145-0)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> air = gp.vapour_density(london, exceedance=0.3)
    >>> air["vapour_density"].values.round(2)
    array([14.78])

    See Also
    --------
    vapour_content : The water vapour in the whole column.
    gas_specific_attenuation : The attenuation per km that it causes.
    """

def wet_refractivity(
    where: Where = None,
    *,
    exceedance: Values = 50,
    period: Literal["year", "worst_month"] = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """N_wet in N units, from the maps or, if a humidity is given, from local weather.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %, default 50
        Percentage of time for which the result is exceeded. The method is stated from 0.1
        to 99 %. Outside that range it is computed, with a warning. Values above 0 and up to
        99 % are accepted. It must be 50 % in P.453-12.
    period : default year
        The period that percentages of time refer to. P.841 converts between the two. It is
        one of year, worst_month.
    station_height : km
        Height of the station above mean sea level. The default is from P.1511's map. Values
        from -0.6 to 9 km are accepted.
    ellipsoidal_height : km
        Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces
        `station_height`, through `geoid_undulation`. Values from -0.6 to 9 km are accepted.
    temperature : K
        Air temperature at the station. The default is the annual mean from P.1510's map.
        Gases in edition 2023 take P.2145's mean, or in the statistical form the value that
        is exceeded. Values from 150 to 350 K are accepted.
    pressure : hPa
        Total air pressure at the station. The default is from P.835's reference atmosphere,
        or for gases in edition 2023 from P.2145's maps. Values from 200 to 1150 hPa are
        accepted.
    vapour_density : g m-3
        Water vapour density at the station. The default is from P.836's maps, or for gases
        in edition 2023 from P.2145's. Values from 0 to 80 g m-3 are accepted.
    vapour_pressure : hPa
        Partial pressure of water vapour. Values from 0 to 130 hPa are accepted.
    relative_humidity : %
        Relative humidity over water. Values from 0 to 100 % are accepted.
    dew_point : K
        Dew point of the air at the station. Values from 150 to 325 K are accepted.
    weather_height : km
        Height above mean sea level at which the given weather holds, such as a model's
        terrain. The weather is carried from there to the station's height. Values from -0.6
        to 9 km are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    wet_refractivity : N units
        Wet term of the surface refractivity.

    References
    ----------
    ITU-R P.453-14 (edition 2015: P.453-12)

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> air = gp.wet_refractivity(london)
    >>> air["wet_refractivity"].values.round(2)
    array([50.39])

    See Also
    --------
    scintillation : The fade that follows from it.
    """

def yearly_variability(
    where: Where = None,
    *,
    exceedance: Values | None = None,
    yearly_exceedance: Values | None = None,
    risk: Values | None = None,
    climatic_ratio: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The risk that one year's rain misses a target, and the percentage to design for.

    Give two of `exceedance`, `yearly_exceedance` and `risk`, and the result starts with the third.
    It covers the weather's variation only, and not the error of a prediction. The map comes with
    `geoprop climate install --all`, or give `climatic_ratio`.

    Parameters
    ----------
    where
        A grid, sites, or any xarray object with latitude and longitude. It may be left out
        if nothing comes from a map.
    exceedance : %
        Percentage of the average year for which a rain rate or a rain attenuation is
        exceeded. The method is stated from 0.01 to 2 %. Outside that range it is computed,
        with a warning. Values above 0 and up to 99 % are accepted.
    yearly_exceedance : %
        Percentage of a single year for which that level may be exceeded: the target. Values
        above 0 and up to 50 % are accepted.
    risk : %
        Probability that a year is above `yearly_exceedance`. Values above 0 and up to
        99.9999 % are accepted.
    climatic_ratio
        The climate's part in the relative variation between years. The default is from
        P.678's map. Values from 0 to 10 are accepted.
    edition : default 2019
        The set of Recommendations to use: "2015", "2019" or "2023".

    Returns
    -------
    risk : %
        Probability that a year misses its target.
    yearly_exceedance : %
        Percentage that a year is above with the given risk.
    exceedance : %
        Percentage to design for. NaN where no percentage to design for has a risk as high
        as that given.
    exceedance_sigma : %
        Standard deviation of a year's percentage. NaN where no percentage to design for has
        a risk as high as that given.
    estimation_sigma : %
        Its part that comes of a year's shortness. NaN where no percentage to design for has
        a risk as high as that given.
    climatic_ratio
        Climatic ratio.

    References
    ----------
    ITU-R P.678-3

    Examples
    --------
    >>> year = gp.yearly_variability(exceedance=0.1, yearly_exceedance=0.12, climatic_ratio=0.146)
    >>> year["risk"].round(1).item()
    25.3
    >>> design = gp.yearly_variability(yearly_exceedance=0.1, risk=5, climatic_ratio=0.146)
    >>> design["exceedance"].round(3).item()
    0.065

    See Also
    --------
    rain_attenuation : The attenuation at the percentage to design for.
    monthly_rain_rate : How the rain varies within the year.
    """
