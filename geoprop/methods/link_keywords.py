"""The keywords that the methods of a link share. See `with_groups_spelled_out`."""

from typing import Annotated, Literal, TypedDict

from geoprop.parameters.kinds import Choice, Values
from geoprop.parameters.vocabulary import Polarization

Direction = Literal["downlink", "uplink"]
DUAL = Choice(
    "dual_polarization",
    "Whether the other polarization carries an equally strong signal, which rain couples in.",
    (False, True),
)
DIRECTION = Choice(
    "direction",
    "Whether the station receives, or sends to a satellite whose G/T is `figure_of_merit`.",
    ("downlink", "uplink"),
)


class Receiver(TypedDict, total=False):
    satellite_longitude: Values | None
    elevation: Values | None
    range: Values | None
    antenna_efficiency: Annotated[Values, 0.5]
    receiver_temperature: Values | None
    noise_figure: Values | None
    system_temperature: Values | None
    ground_temperature: Annotated[Values, 20]
    feed_loss: Annotated[Values, 0]
    other_losses: Annotated[Values, 0]
    c_i: Values | None
    dual_polarization: Annotated[bool, False]
    polarization_tilt: Annotated[Values, 45]
    beam_polarization: Polarization | None
    radiating_temperature: Values | None
    background_temperature: Annotated[Values, 2.7]


class OwnClimate(TypedDict, total=False):
    """The station's, in place of the maps."""

    latitude: Values | None
    station_height: Values | None
    ellipsoidal_height: Values | None
    flight_height: Values | None
    rain_rate_001: Values | None
    rain_height: Values | None
    temperature: Values | None
    pressure: Values | None
    dry_pressure: Values | None
    vapour_density: Values | None
    vapour_pressure: Values | None
    relative_humidity: Values | None
    dew_point: Values | None
    vapour_content: Values | None
    cloud_liquid: Values | None
    wet_refractivity: Values | None
    weather_height: Values | None
    mean_pressure: Values | None
    mean_temperature: Values | None
    mean_vapour_density: Values | None


class AnyDish(Receiver, OwnClimate):
    pass


class Antenna(TypedDict, total=False):
    antenna_diameter: Values | None
    antenna_gain: Values | None
    figure_of_merit: Values | None


class Downlink(Antenna, AnyDish):
    pass


class Hop(Downlink, total=False):
    direction: Annotated[Direction, "downlink"]
    power_control_range: Values | None
