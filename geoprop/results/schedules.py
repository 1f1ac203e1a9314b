"""A result that lists contacts, and the period and stations that it keeps beside them."""

import json
from collections.abc import Mapping

import numpy as np
import xarray as xr

CONTACT = "contact"
TIMES = ("rise", "culmination", "set")
# Attributes of `rise`. The rows alone cannot tell them, since a station may have no contact.
PERIOD, STATIONS, WITHOUT_CONTACT = "period", "stations", "stations_without_contact"
NO_CONTACT = "There is no contact in the period"


def is_schedule(data: xr.Dataset | xr.DataArray) -> bool:
    """Return whether a result runs along contacts."""
    return CONTACT in data.dims and {*TIMES, "satellite"} <= set(data.coords)


def schedule_attrs(
    period: np.ndarray, stations: Mapping[str, xr.Variable], without_contact: list[int]
) -> dict[str, str]:
    """Return the attributes that record the period, and the stations with all their columns."""
    columns = {name: values.to_dict() for name, values in stations.items()}
    return {
        PERIOD: "/".join(map(str, period)),
        STATIONS: json.dumps(columns, default=str),
        WITHOUT_CONTACT: json.dumps(without_contact),
    }


def stations_of(data: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """Return the stations that a schedule was made for."""
    columns = json.loads(data["rise"].attrs.get(STATIONS, "{}"))
    return xr.Dataset(coords={name: xr.Variable(**own) for name, own in columns.items()})


def stations_without_contact(data: xr.DataArray) -> list[xr.Dataset]:
    """Return each of the stations that had no contact in the whole period."""
    stations, numbers = stations_of(data), json.loads(data["rise"].attrs.get(WITHOUT_CONTACT, "[]"))
    return [stations.isel(dict.fromkeys(stations.dims, number)) for number in numbers]


def period_of(data: xr.DataArray) -> np.ndarray:
    """Return the start and the end of a schedule's period, or else of its contacts."""
    if PERIOD in data["rise"].attrs:
        return np.array(data["rise"].attrs[PERIOD].split("/"), "M8[ms]")
    return np.array([data["rise"].values.min(), data["set"].values.max()])
