"""Groups of keywords that several methods share.

In a declaration, a keyword that is annotated with a group stands for that group's keys, in their
order. A key's default is None, unless the key is `Required`, or `Annotated` with another default.
"""

from typing import Annotated, Any, Required, TypedDict

from geoprop.parameters.kinds import Choice, Values
from geoprop.parameters.vocabulary import VOCABULARY

DUAL = Choice(
    "dual_polarization",
    "Whether the other polarization carries an equally strong signal, which rain couples in.",
    (False, True),
)
DIRECTION = VOCABULARY["direction"]
TYPICAL_DOWNLINK: dict[str, Any] = dict.fromkeys(
    ("satellite_longitude", "antenna_diameter", "receiver_temperature"), ...
)


class Pointing(TypedDict, total=False):
    elevation: Values
    satellite_longitude: Values


class Skyline(TypedDict, total=False):
    horizon: Values
    azimuth: Values


class ZenithByDefault(TypedDict, total=False):
    elevation: Annotated[Values, 90]
    satellite_longitude: Values


class MedianByDefault(TypedDict, total=False):
    exceedance: Annotated[Values, 50]
    period: Annotated[str, "year"]


class Polarization(TypedDict, total=False):
    polarization_tilt: Annotated[Values, 45]
    beam_polarization: str


class Station(TypedDict, total=False):
    station_height: Values
    ellipsoidal_height: Values


class Terminal(Station, total=False):
    """A station that may be in flight."""

    flight_height: Values


class StationInRain(TypedDict, total=False):
    latitude: Values
    station: Station
    rain_rate_001: Values
    rain_height: Values


class TerminalInRain(TypedDict, total=False):
    latitude: Values
    terminal: Terminal
    rain_rate_001: Values
    rain_height: Values


class Humidity(TypedDict, total=False):
    vapour_density: Values
    vapour_pressure: Values
    relative_humidity: Values
    dew_point: Values


class Weather(TypedDict, total=False):
    temperature: Values
    pressure: Values
    humidity: Humidity
    weather_height: Values


class Air(TypedDict, total=False):
    """The state of the air, as the absorption by gases needs it."""

    temperature: Values
    pressure: Values
    dry_pressure: Values
    humidity: Humidity


class MeanWeather(TypedDict, total=False):
    mean_pressure: Values
    mean_temperature: Values
    mean_vapour_density: Values


class OwnClimate(TerminalInRain, Air, total=False):
    """All that the total attenuation otherwise takes from the maps."""

    vapour_content: Values
    cloud_liquid: Values
    wet_refractivity: Values
    weather_height: Values
    means: MeanWeather


class Turbulence(TypedDict, total=False):
    ground_wind: Annotated[Values, 2.3]
    ground_turbulence: Annotated[Values, 1.7e-14]
    height_above_ground: Annotated[Values, 0]
    cn2: Any


class Carrier(TypedDict, total=False):
    frequency: Required[Values]
    eirp: Required[Values]
    symbol_rate: Required[Values]


class Receiver(TypedDict, total=False):
    antenna_efficiency: Annotated[Values, 0.5]
    receiver_temperature: Values
    noise_figure: Values
    system_temperature: Values
    ground_temperature: Annotated[Values, 20]
    feed_loss: Annotated[Values, 0]
    other_losses: Annotated[Values, 0]
    scan_exponent: Values
    c_i: Values
    dual_polarization: Annotated[bool, False]


class AnyDish(TypedDict, total=False):
    """A downlink, without the size of its antenna."""

    satellite_longitude: Values
    elevation: Values
    range: Values
    receiver: Receiver
    polarization: Polarization
    radiating_temperature: Values
    background_temperature: Annotated[Values, 2.7]
    climate: OwnClimate
    skyline: Skyline


class Downlink(TypedDict, total=False):
    antenna_diameter: Values
    antenna_gain: Values
    figure_of_merit: Values
    link: AnyDish


class Hop(Downlink, total=False):
    """A downlink or an uplink."""

    direction: Annotated[str, "downlink"]
    power_control_range: Values


class MovingHop(TypedDict, total=False):
    """A hop with adaptive modes, whose elevation and range follow from orbits."""

    modcods: Annotated[Any, "DVB-S2X"]
    implementation_margin: Annotated[Values, 0]
    antenna_diameter: Values
    antenna_gain: Values
    figure_of_merit: Values
    receiver: Receiver
    polarization_tilt: Annotated[Values, 45]
    radiating_temperature: Values
    background_temperature: Annotated[Values, 2.7]
    climate: OwnClimate
    direction: Annotated[str, "downlink"]
    power_control_range: Values
