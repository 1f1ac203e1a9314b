"""The maps as xarray Datasets."""

from pathlib import Path
from typing import Any

import xarray as xr

from geoprop.climate.archives import HOMES
from geoprop.climate.catalogue import layer_path, map_path, not_installed, unreadable
from geoprop.editions import DEFAULT_EDITION, EDITIONS, ClimateMap, Edition, find_edition
from geoprop.errors import InputError, suggestion
from geoprop.itu import p837
from geoprop.readers.locks import NETCDF_LOCK

# A method's name opens the map that it samples.
ALIASES = {
    "pressure": "surface_climate",
    "rain_probability": "rainfall",
    "rain_rate": "rainfall",
    "station_height": "topography",
    "surface_pressure": "surface_climate",
    "surface_temperature": "temperature",
    "vapour_content": "water_vapour",
    "vapour_density": "water_vapour",
}


# What the names of their variables hold, besides the height that they all go with
PARTS_OF_SURFACE = {
    **dict.fromkeys(("pressure", "surface_pressure"), ("pressure", "ground")),
    **dict.fromkeys(("temperature", "surface_temperature"), ("temperature", "ground")),
    **dict.fromkeys(
        ("water_vapour", "vapour_density", "vapour_content"), ("vapour", "weibull", "ground")
    ),
}


def open_climate(name: str, *, edition: Edition = DEFAULT_EDITION) -> xr.Dataset:
    """Open one of ITU's maps on its own grid, as a CF Dataset that loads on demand.

    The maps are `rain_rate_001`, `rainfall`, `rain_height`, `wet_refractivity`, `topography`,
    `geoid_undulation`, `temperature`, `water_vapour`, `cloud_liquid`, `delay_coefficients`,
    `climatic_ratio` once it is installed, `mapping_coefficients` from edition 2019 on, and
    `cloud_fit` before edition 2023. In edition 2023, `pressure`, `temperature` and `water_vapour`
    are parts of P.2145's `surface_climate`, and hold what has been installed.

    Examples
    --------
    >>> gp.open_climate("rain_height")["rain_height"].shape
    (121, 241)
    """
    maps = find_edition(edition).maps
    known = {*ALIASES, *(key for other in EDITIONS.values() for key in other.maps)}
    known.discard("gas_coefficients")  # two tables, and no map
    if name not in known:
        raise InputError(f"There is no climate map {name!r}. {suggestion(name, known)}")
    if "surface_climate" in maps and (words := PARTS_OF_SURFACE.get(name)):
        return installed(maps["surface_climate"], *words).assign_attrs(edition=str(edition))
    name = ALIASES.get(name, name)
    if name not in maps:
        if name == "rain_rate_001":
            return rate_from_rainfall(open_climate("rainfall", edition=edition))
        raise InputError(f"Edition {edition} has no {name}: its formulas do not use that map.")

    dataset = installed(maps[name]) if maps[name].from_user else open_file(map_path(maps[name]))
    # Nodes beyond the poles and the seam are there only to interpolate with.
    seam = 0 if dataset["lon"][0] > -90 else -180
    dataset = dataset.sel(lat=slice(-90, 90), lon=slice(seam, seam + 360))
    return dataset.assign_attrs(edition=str(edition))


def open_file(path: Path, **options: Any) -> xr.Dataset:
    try:
        with NETCDF_LOCK:
            return xr.open_dataset(
                path, engine="netcdf4", decode_timedelta=False, lock=NETCDF_LOCK, **options
            )
    except (OSError, RuntimeError) as error:
        raise unreadable(path, f"damaged ({error})") from error


def installed(climate_map: ClimateMap, *words: str) -> xr.Dataset:
    """The layers that the user has installed, with those of each quantity along `exceedance`."""
    wanted = {
        name: archive.layers[name]
        for name, archive in HOMES.items()
        if archive.folder == climate_map.file
        and any(word in archive.layers[name].variable for word in words or [""])
    }
    stacks: dict[str, list[xr.DataArray]] = {}
    for name, layer in wanted.items():
        if layer_path(name).is_file():
            file = open_file(layer_path(name), chunks=-1)
            values = (
                file[name].where(file[name] > 0) if layer.variable == "temperature" else file[name]
            )
            level = {"exceedance": [float(layer.level)]} if layer.level else {}
            stacks.setdefault(layer.variable, []).append(values.expand_dims(level))
    if not stacks.keys() - {"ground_height"}:
        raise not_installed(next(iter(wanted)))
    variables = [
        (xr.concat(stack, "exceedance") if "exceedance" in stack[0].dims else stack[0]).rename(name)
        for name, stack in stacks.items()
    ]
    dataset = xr.merge(variables, join="outer", compat="no_conflicts")
    if "exceedance" in dataset.dims:
        dataset["exceedance"].attrs = {"units": "%", "long_name": "percentage of the year exceeded"}
    dataset.attrs = file.attrs | {"title": f"maps of ITU-R {climate_map.file}"}
    return dataset


def rate_from_rainfall(rainfall: xr.Dataset) -> xr.Dataset:
    """P.837-6 has no map of R0.01, so apply its formula at the nodes."""
    names = ("six_hour_probability", "annual_rainfall", "convective_share")
    rate = p837.AnnualRain(*(rainfall[name].to_numpy().astype(float) for name in names)).rate(0.01)
    attrs = {"units": "mm h-1", "long_name": "rain rate exceeded for 0.01 % of the year"}
    dataset = rainfall.drop_vars(names).assign(rain_rate_001=(("lat", "lon"), rate, attrs))
    return dataset.assign_attrs(title="rain rate 001")
