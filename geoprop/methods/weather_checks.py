"""Checks that a station's height and weather fit each other, and their units."""

from functools import partial

import numpy as np

from geoprop.engine.declaration import Check, check
from geoprop.errors import InputError
from geoprop.methods.link import Link

# Of the reference atmosphere's pressure. Deep storms come close to the first, and the Siberian
# winter and the Himalayan summer to the second.
PRESSURE_RATIOS = (0.88, 1.08)
# km above the terrain. Even Everest is less far above edition 2015's coarse map, and only clouds
# make much of a difference below the second.
AMONG_CLOUDS, IN_THE_AIR = 4.5, 6.5
ABOVE_THE_LAND = 0.5  # km; 3 K, which moves the saturation pressure by a fifth


def dew_above_temperature(x: Link) -> None:
    if x.example(x.as_given("dew_point") > x.as_given("temperature") + 2) is not None:
        raise InputError("dew_point is above temperature. Are the two swapped?")


def vapour_above_pressure(x: Link) -> None:
    if (
        x.has_humidity
        and x.has("pressure")
        and x.example(x.vapour_pressure > x.pressure) is not None
    ):
        raise InputError("The humidity given has a vapour pressure above the total pressure.")


def is_fraction(humidity: np.ndarray) -> bool:
    return bool(humidity.size and 0 < humidity.max() <= 1.05)


def humidity_as_fraction(x: Link) -> str | None:
    if is_fraction(*x.among_wanted(x.as_given("relative_humidity"))):
        return "relative_humidity is in %, so this is very dry air. For 60 %, write 60."
    return None


def humidity_without_temperature(x: Link) -> str | None:
    if x.has("temperature") and "temperature" not in x.context.with_gaps:
        return None
    lacking = np.isnan(x.as_given("temperature")) if x.has("temperature") else True
    humidity = x.as_given("relative_humidity")
    rise = x.station_height - x.climate.sample("vapour_topography", "topography")
    if found := x.example((np.abs(rise) > ABOVE_THE_LAND) & (humidity > 0) & lacking, rise):
        return (
            f"relative_humidity is converted at the map's temperature, but a station is "
            f"{abs(found[0]):.1f} km {'above' if found[0] > 0 else 'below'} the land that this "
            "holds for. Give its own temperature."
        )
    return None


def terrain_converted_twice(x: Link) -> str | None:
    """Return a warning of heights that follow the terrain at a thousandth of its height."""
    given = x.as_given("station_height")
    [known] = x.among_wanted(given)
    if known.size and not 0 < np.abs(known).max() < 0.01:  # spares reading the map
        return None
    given, mapped = x.among_wanted(given, x.climate.sample("topography"))
    ratio = 1000 * given[mapped > 0.1] / mapped[mapped > 0.1]
    if ratio.size and np.mean((ratio > 0.6) & (ratio < 1.6)) > 0.7:
        return (
            "station_height is about a thousandth of the terrain's. Is it in km already, but "
            "labelled as metres?"
        )
    return None


def pressure_against_height(x: Link) -> str | None:
    pressure = (
        x.pressure if x.has("pressure") else x.dry_pressure if x.has("dry_pressure") else None
    )
    if pressure is None:
        return None
    return misfit_pressure(x, "pressure", pressure)


def mean_pressure_against_height(x: Link) -> str | None:
    if x.has("weather_height"):
        x = x.at_weather_height
    return misfit_pressure(x, "mean_pressure", x.as_given("mean_pressure"))


def misfit_pressure(x: Link, name: str, pressure: np.ndarray) -> str | None:
    usual, (low, high) = x.reference_pressure, PRESSURE_RATIOS
    misfit = (pressure < low * usual) | (pressure > high * usual)
    if found := x.example(misfit, pressure, x.station_height, usual):
        return (
            "{} is {:.0f} hPa at a height of {:.3g} km, where about {:.0f} hPa is usual. If "
            "it holds at sea level or on a model's terrain, give that height as weather_height."
        ).format(name, *found)
    return None


def far_above_the_terrain(x: Link, limit: float = IN_THE_AIR) -> str | None:
    given = x.as_given("ellipsoidal_height" if x.has("ellipsoidal_height") else "station_height")
    # A traced ray may start anywhere, and a low station spares reading the map.
    if x.has("top_height") or (given < limit - 0.5).all():
        return None
    rise = given - x.climate.sample("topography")
    if found := x.example(rise > limit, rise):
        return (
            f"A station is {found[0]:.1f} km above the terrain, but is taken as on the ground. "
            "For an aircraft, give flight_height."
        )
    return None


OF_ANY_LINK = (
    check(far_above_the_terrain, offers="flight_height"),
    check(dew_above_temperature),
    check(vapour_above_pressure),
    check(humidity_as_fraction, of_whole=True),
    check(humidity_without_temperature, of_map="P.1510"),
    check(mean_pressure_against_height),
    check(terrain_converted_twice, of_whole=True),
)
UNDER_THE_CLOUDS = Check(
    far_above_the_terrain.__name__,
    partial(far_above_the_terrain, limit=AMONG_CLOUDS),
    offers="flight_height",
)
AT_THE_SURFACE = check(pressure_against_height)
