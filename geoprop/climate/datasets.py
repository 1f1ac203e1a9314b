"""The maps as xarray Datasets."""

import xarray as xr

from geoprop.climate.catalogue import map_path, unreadable
from geoprop.editions import DEFAULT_EDITION, EDITIONS, Edition, find_edition
from geoprop.errors import InputError, suggestion
from geoprop.itu import p837
from geoprop.readers.locks import NETCDF_LOCK

# A method's name opens the map that it samples.
ALIASES = {
    "rain_probability": "rainfall",
    "rain_rate": "rainfall",
    "station_height": "topography",
    "surface_temperature": "temperature",
    "vapour_content": "water_vapour",
    "vapour_density": "water_vapour",
}


def open_climate(name: str, *, edition: Edition = DEFAULT_EDITION) -> xr.Dataset:
    """Open one of ITU's maps on its own grid, as a CF Dataset that loads on demand.

    The maps are `rain_rate_001`, `rainfall`, `rain_height`, `wet_refractivity`, `topography`,
    `geoid_undulation`, `temperature`, `water_vapour`, `cloud_liquid`, `delay_coefficients` and,
    in edition 2019, `mapping_coefficients`.

    Examples
    --------
    >>> gp.open_climate("rain_height")["rain_height"].shape
    (121, 241)
    """
    maps = find_edition(edition).maps
    known = {*ALIASES, *(key for other in EDITIONS.values() for key in other.maps)}
    if name not in known:
        raise InputError(f"There is no climate map {name!r}. {suggestion(name, known)}")
    name = ALIASES.get(name, name)
    if name not in maps:
        if name == "rain_rate_001":
            return rate_from_rainfall(open_climate("rainfall", edition=edition))
        raise InputError(f"Edition {edition} has no {name}: its formulas do not use that map.")

    path = map_path(maps[name])
    try:
        with NETCDF_LOCK:
            dataset = xr.open_dataset(
                path, engine="netcdf4", decode_timedelta=False, lock=NETCDF_LOCK
            )
    except (OSError, RuntimeError) as error:
        raise unreadable(path, f"damaged ({error})") from error
    # Nodes beyond the poles and the seam are there only to interpolate with.
    seam = 0 if dataset["lon"][0] > -90 else -180
    dataset = dataset.sel(lat=slice(-90, 90), lon=slice(seam, seam + 360))
    return dataset.assign_attrs(edition=str(edition))


def rate_from_rainfall(rainfall: xr.Dataset) -> xr.Dataset:
    """P.837-6 has no map of R0.01, so apply its formula at the nodes."""
    names = ("six_hour_probability", "annual_rainfall", "convective_share")
    rate = p837.AnnualRain(*(rainfall[name].to_numpy().astype(float) for name in names)).rate(0.01)
    attrs = {"units": "mm h-1", "long_name": "rain rate exceeded for 0.01 % of the year"}
    dataset = rainfall.drop_vars(names).assign(rain_rate_001=(("lat", "lon"), rate, attrs))
    return dataset.assign_attrs(title="rain rate 001")
