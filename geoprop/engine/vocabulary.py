"""The parameters that methods share, and every numeric one: one name has one meaning."""

from typing import Literal

from geoprop.engine.parameters import Choice, Interval, Parameter, Quantity, Special, above
from geoprop.engine.times import read_time

Period = Literal["year", "worst_month"]

# A caller gives at most one of each group.
RIVALS = (
    ("elevation", "satellite_longitude", "apparent_elevation"),
    ("pressure", "dry_pressure"),
    ("vapour_density", "vapour_pressure", "relative_humidity", "dew_point"),
    ("time", "day_of_year"),
)


def meant_availability(value: float) -> str:
    if not 90 <= value < 100:
        return ""
    return f"If you meant an availability of {value:g} %, write exceedance = {100 - value:.6g}."


ANGLE = Interval(-90, 90)
LOSS = Interval(0, 1000)
PERCENT = Interval(0, 100)

FREQUENCY = Quantity("frequency", "GHz", "Frequency.", Interval(0.001, 1000), ("MHz", "Hz", "kHz"))
ELEVATION = Quantity("elevation", "degree", "Free-space elevation of the path.", ANGLE)
EXCEEDANCE = Quantity(
    "exceedance", "%", "Percentage of time exceeded.", above(0, 99), advice=meant_availability
)
TILT = Quantity(
    "polarization_tilt", "degree", "0 is horizontal, 45 circular, 90 vertical.", Interval(-180, 180)
)
MARGIN = Quantity("margin", "dB", "Attenuation that the link can bear.", Interval(-1000, 1000))
STATION_HEIGHT = Quantity(
    "station_height", "km", "Above mean sea level; default P.1511.", Interval(-0.6, 9), ("m",)
)
TEMPERATURE = Quantity(
    "temperature", "K", "Air temperature; default P.1510.", Interval(150, 350), ("degC",)
)
PRESSURE = Quantity(
    "pressure", "hPa", "Total air pressure; default P.835.", Interval(200, 1150), ("Pa", "kPa")
)
DRY_PRESSURE = PRESSURE.but(name="dry_pressure", description="Pressure of the dry air alone.")
VAPOUR_DENSITY = Quantity(
    "vapour_density", "g m-3", "Water vapour density; default P.836.", Interval(0, 80)
)
VAPOUR_PRESSURE = Quantity(
    "vapour_pressure", "hPa", "Partial pressure of water vapour.", Interval(0, 130), ("Pa",)
)
RELATIVE_HUMIDITY = Quantity("relative_humidity", "%", "Relative humidity over water.", PERCENT)
DEW_POINT = Quantity("dew_point", "K", "Dew point.", Interval(150, 325), ("degC",))
HEIGHT_ABOVE_GROUND = Quantity("height_above_ground", "m", "Height.", Interval(0, 100_000))
TOP_HEIGHT = Quantity("top_height", "km", "Of the path's upper end.", Interval(-0.6, 400), ("m",))
DISCRIMINATION = Quantity("cross_polarization", "dB", "A known XPD.", Interval(-100, 200))
VELOCITY = Quantity("satellite_velocity", "m s-1", "Across the line of sight.", Interval(-1e5, 1e5))
# For the methods that also work far above the ground
STATION_ALOFT = STATION_HEIGHT.but(possible=Interval(-0.6, 30))
PRESSURE_ALOFT = PRESSURE.but(possible=above(0, 1150))
DRY_PRESSURE_ALOFT = DRY_PRESSURE.but(possible=Interval(0, 1150))

COMMON: tuple[Parameter, ...] = (
    # The link
    FREQUENCY,
    FREQUENCY.but(name="target_frequency", description="The frequency to scale to."),
    ELEVATION,
    ELEVATION.but(name="apparent_elevation", description="Elevation of the ray, with refraction."),
    Quantity(
        "satellite_longitude",
        "degree",
        "Of a geostationary satellite, east positive; in place of elevation.",
        Interval(-360, 360),
    ),
    TILT,
    MARGIN,
    Quantity("antenna_diameter", "m", "Diameter of the dish.", above(0, 500), ("mm",)),
    Quantity("antenna_efficiency", "1", "Aperture efficiency, as a fraction.", above(0, 1), ("%",)),
    Quantity("rain_attenuation", "dB", "A known rain attenuation, in place of the maps'.", LOSS),
    # Time
    EXCEEDANCE,
    Choice("period", "What percentages of time refer to (P.841).", ("year", "worst_month")),
    Special("time", "Dates; UTC unless they have a time zone.", read_time),
    Quantity("day_of_year", "1", "1 at the start of 1 January.", Interval(1, 367)),
    # The place and its climate
    Quantity("latitude", "degree", "Needed only when there is no `where`.", ANGLE),
    STATION_HEIGHT,
    Quantity("rain_rate_001", "mm h-1", "Exceeded for 0.01 %; default P.837.", Interval(0, 1000)),
    Quantity("rain_height", "km", "Above mean sea level; default P.839.", Interval(0, 10), ("m",)),
    Quantity("rain_probability", "%", "Share of the time with rain; default P.837.", PERCENT),
    Quantity("wet_refractivity", "1e-6", "N_wet; default P.453's median.", Interval(0, 500)),
    Quantity("vapour_content", "kg m-2", "Columnar water vapour; default P.836.", Interval(0, 200)),
    Quantity(
        "cloud_liquid",
        "kg m-2",
        "Columnar liquid water; default P.840.",
        Interval(0, 30),
        ("g m-2",),
    ),
    # The weather
    TEMPERATURE,
    PRESSURE,
    DRY_PRESSURE,
    VAPOUR_DENSITY,
    VAPOUR_PRESSURE,
    RELATIVE_HUMIDITY,
    DEW_POINT,
    Quantity("refractivity", "1e-6", "Radio refractivity N.", Interval(0, 1000)),
    Quantity("refractivity_gradient", "1e-6 km-1", "dN/dh; -40 is standard.", Interval(-1e5, 1e5)),
    # Optical paths
    Quantity("wavelength", "um", "Wavelength in vacuum.", Interval(0.2, 100), ("nm", "m")),
    Quantity("ground_wind", "m s-1", "Wind speed near the ground.", Interval(0, 120)),
    Quantity("ground_turbulence", "m-2/3", "Cn2 at the ground, C_0.", Interval(0, 1e-9)),
    HEIGHT_ABOVE_GROUND,
)
OWN_TO_PARTNER = ("station_height", "rain_rate_001", "rain_height", "rain_probability")
SPECIALISED = (
    Quantity(
        "gradient_probability",
        "%",
        "p_L: share of the worst month with a gradient below -100 N units per km in the "
        "lowest 100 m.",
        above(0, 100),
    ),
    Quantity(
        "water_fraction",
        "1",
        "Share of the path over water or coast; it counts up to a height of 0.7 km.",
        Interval(0, 1),
        ("%",),
    ),
    Quantity("electron_content", "m-2", "Total electron content.", Interval(1e12, 1e20), ("TECU",)),
    Quantity("rain_rate", "mm h-1", "Default: that for 0.01 %.", Interval(0, 3000)),
    Quantity("risk", "%", "A probability of exceeding the threshold.", above(0, 99.9999)),
    Quantity("distance", "km", "Length of the path.", Interval(0, 1000), ("m",)),
    Quantity("attenuation", "dB", "A known attenuation, without scintillation.", LOSS),
    Quantity("separation", "km", "Distance between the sites.", Interval(0, 1000), ("m",)),
    Quantity(
        "baseline_angle",
        "degree",
        "Between the path's azimuth and the baseline.",
        Interval(0, 90),
    ),
    Quantity("altitude", "km", "Of a circular orbit.", Interval(100, 100_000), ("m",)),
    Quantity("inclination", "degree", "Of a circular orbit.", Interval(0, 180)),
    Quantity("elevation_mask", "degree", "The lowest elevation used.", Interval(5, 89)),
    Quantity("field_of_view", "rad", "The receiver's full angle.", above(0, 1), ("urad",)),
    Quantity("bandwidth", "um", "Of the receiver's filter.", above(0, 20), ("nm",)),
    Quantity("receiver_area", "m2", "Collecting area; or give antenna_diameter.", above(0, 1e4)),
    Quantity("sky_radiance", "W m-2 um-1 sr-1", "In place of Table 1.", Interval(0, 1e8)),
    Quantity("layer_thickness", "m", "Of the layer that has this gradient.", above(0, 10_000)),
    TOP_HEIGHT,
    Quantity("height", "km", "Above mean sea level.", Interval(-0.6, 100), ("m",)),
    TEMPERATURE.but(
        name="radiating_temperature",
        description="T_mr; default 275 K, or (67) if you give the surface temperature.",
    ),
    Quantity("threshold", "dB", "The level to compare with.", Interval(-100, 1000)),
    DISCRIMINATION,
    TILT.but(name="target_polarization_tilt", description="Default: `polarization_tilt`."),
    VELOCITY,
    VELOCITY.but(name="station_velocity"),
    Quantity("partner_margin", "dB", "Default: `margin`.", LOSS),
    ELEVATION.but(
        name="partner_elevation", description="Default: to the same satellite, or `elevation`."
    ),
    *(
        own.but(name=f"partner_{own.name}")
        for own in COMMON
        if isinstance(own, Quantity) and own.name in OWN_TO_PARTNER
    ),
)
VOCABULARY: dict[str, Parameter] = {one.name: one for one in (*COMMON, *SPECIALISED)}
QUANTITIES = {name: one for name, one in VOCABULARY.items() if isinstance(one, Quantity)}
