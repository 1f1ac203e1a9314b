"""The delay of a laser pulse in the atmosphere."""

from typing import Any

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, stated
from geoprop.itu import laser_ranging
from geoprop.methods import link_keywords as groups
from geoprop.methods.link import Link
from geoprop.methods.paths.delay import LOWEST_ELEVATION, MEASURED_PRESSURE, PARTS, with_parts
from geoprop.methods.registry import method
from geoprop.methods.weather_checks import AT_THE_SURFACE
from geoprop.parameters.kinds import Values
from geoprop.parameters.vocabulary import TEMPERATURE, VAPOUR_DENSITY


def with_seasonal_weather(x: Link) -> Link:
    """Return the same places with their weather at the station, and P.834's for what is lacking."""
    weather = {name: getattr(x, name) for name in ("pressure", "temperature") if x.has(name)}
    if x.lacks("pressure") or x.lacks("temperature") or not x.has_humidity:
        pressure, temperature, vapour, _ = x.climate.seasonal_weather(
            x.day_of_year, x.station_height
        )
        weather.setdefault("pressure", pressure)
        weather["temperature"] = np.where(
            x.gave("temperature"), weather.get("temperature", np.nan), temperature
        )
        if not x.has_humidity:
            weather["vapour_pressure"] = vapour
    if x.has("weather_height") and x.has_humidity:
        weather["vapour_pressure"] = x.vapour_pressure
    return x.derived({k: v for k, v in x.given.items() if k != "weather_height"} | weather)


def _optical_delay(x: Link) -> Results:
    air, place = with_seasonal_weather(x), (x.latitude, x.station_height)
    hydrostatic, wet = laser_ranging.zenith_delays(
        x.wavelength, air.pressure, air.vapour_pressure, *place
    )
    mapping = laser_ranging.mapping(x.elevation, air.temperature, *place)
    return with_parts("optical_delay", hydrostatic * mapping, wet * mapping)


@method(
    _optical_delay,
    outputs=[Output("optical_delay", "m", "optical delay"), *PARTS],
    references=["Mendes and Pavlis (2004)", "Mendes et al. (2002)"],
    ranges=[stated("wavelength", 0.355, 1.064)],
    parameters=[
        MEASURED_PRESSURE,
        *(
            own.but(
                description=f"{text} at the station. The default is from P.834's seasonal maps."
            )
            for own, text in (
                (TEMPERATURE, "Air temperature"),
                (VAPOUR_DENSITY, "Water vapour density"),
            )
        ),
    ],
    lowest_elevation=LOWEST_ELEVATION,
    checks=[AT_THE_SURFACE],
    typical={"day_of_year": ...},
)
def optical_delay(
    *,
    wavelength: Values,
    time: Any = None,
    day_of_year: Values | None = None,
    pointing: groups.ZenithByDefault,
    latitude: Values | None = None,
    station: groups.Station,
    weather: groups.Weather,
) -> xr.Dataset:
    """Excess path length of a laser pulse on its way through the atmosphere, for laser ranging.

    This is the one-way group delay of the IERS Conventions (2010), and is not ITU's method.
    Weather that is not given comes from P.834's seasonal maps, which need a `time`. Give the
    station's `pressure` for real ranges: each hPa of error is 2.4 mm at the zenith.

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
