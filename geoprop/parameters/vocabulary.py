"""The parameters that methods share, and every numeric one: one name has one meaning."""

from collections.abc import Collection
from typing import Any

from geoprop.errors import InputError
from geoprop.parameters.dynamics import DYNAMICS
from geoprop.parameters.kinds import Choice, Interval, Parameter, Quantity, Reading, Special, above
from geoprop.parameters.networks import NETWORKS
from geoprop.parameters.radio import RADIO
from geoprop.times import ONE_TIME, read_time

# A caller gives at most one of each group.
RIVALS = (
    ("elevation", "satellite_longitude", "apparent_elevation", "incidence"),
    ("azimuth", "satellite_longitude"),
    ("pressure", "dry_pressure"),
    ("vapour_density", "vapour_pressure", "relative_humidity", "dew_point"),
    ("time", "day_of_year"),
    ("station_height", "ellipsoidal_height"),
    ("polarization_tilt", "beam_polarization"),
    ("receiver_temperature", "noise_figure", "system_temperature"),
    ("margin", "outage", "cloud_cover"),
)


def read_dates(value: Any) -> Reading:
    found = read_time(value)
    return Reading({"day_of_year": found["day_of_year"]}, times=found["time"])


def meant_availability(value: float) -> str:
    if not 90 <= value < 100:
        return ""
    return f"If you meant an availability of {value:g} %, write exceedance = {100 - value:.6g}."


ANGLE = Interval(-90, 90)
LOSS = Interval(0, 1000)
PERCENT = Interval(0, 100)

FREQUENCY = Quantity(
    "frequency",
    "GHz",
    "Frequency of the signal.",
    Interval(0.001, 1000),
    ("MHz", "Hz", "kHz"),
    headings=("carrier (unit)",),
    spare_words="carrier",
    hints="frequency ghz",
    caption="{}",
    is_chosen=True,
    typical=20,
)
ELEVATION = Quantity(
    "elevation",
    "degree",
    "Free-space elevation of the path.",
    ANGLE,
    ends_with_coverage=True,
    headings=("antenna elevation", "satellite elevation"),
    hints="elevation",
    unit_or_word="angle",
    follows_from="incidence",
    is_elevation=True,
    is_geometry=True,
    typical=30,
)
EXCEEDANCE = Quantity(
    "exceedance",
    "%",
    "Percentage of time for which the result is exceeded.",
    above(0, 99),
    advice=meant_availability,
    hints="exceedance availability unavailability",
    mistaken_for=("availability", "For an availability of 99.9 %, write exceedance = 0.1."),
    is_chosen=True,
    typical=0.1,
)
TILT = Quantity(
    "polarization_tilt",
    "degree",
    "Tilt of the polarization: 0 is horizontal, 45 circular and 90 vertical.",
    Interval(-180, 180),
    headings=("tilt", "polarization (unit)"),
    hints="tilt polarization skew",
    is_chosen=True,
)
MARGIN = Quantity(
    "margin",
    "dB",
    "Attenuation that the link can bear.",
    Interval(-1000, 1000),
    headings=("rain margin",),
    hints="margin",
    mistaken_for=("dBW", "A footprint is no margin: give it to link_availability as eirp."),
    typical=6,
)
STATION_HEIGHT = Quantity(
    "station_height",
    "km",
    "Height of the station above mean sea level. The default is from P.1511's map.",
    Interval(-0.6, 9),
    ("m",),
    advice=lambda value: "For an aircraft, give flight_height in km." if value > 9 else "",
    headings=("height", "elevation", "sea level"),
    spare_words="ground terrain height elevation sea_level",
    hints="height elevation sea_level h z höhe hoehe altura altitud altitudine quota",
    follows_from="ellipsoidal_height",
    is_static=True,
)
FLIGHT_HEIGHT = Quantity(
    "flight_height",
    "km",
    "Height of a terminal in flight above mean sea level. `station_height` and the weather stay "
    "those of the ground, and a terminal that is lower counts as on the ground.",
    Interval(-0.6, 25),
    ("m", "ft"),
    if_not_taken="its results are those of the ground",
)
ELLIPSOIDAL_HEIGHT = STATION_HEIGHT.but(
    name="ellipsoidal_height",
    description="Height of the station above the WGS84 ellipsoid, as GNSS gives it. It replaces "
    "`station_height`, through `geoid_undulation`.",
    headings=("ellipsoidal",),
    spare_words="ground terrain height elevation",
)
TEMPERATURE = Quantity(
    "temperature",
    "K",
    "Air temperature at the station. The default is the annual mean from P.1510's map. Gases in "
    "edition 2023 take P.2145's mean, or in the statistical form the value that is exceeded.",
    Interval(150, 350),
    ("degC",),
    hints="temperature",
)
PRESSURE = Quantity(
    "pressure",
    "hPa",
    "Total air pressure at the station. The default is from P.835's reference atmosphere, or for "
    "gases in edition 2023 from P.2145's maps.",
    Interval(200, 1150),
    ("Pa", "kPa"),
    headings=("barometric pressure", "atmospheric pressure", "total pressure"),
    hints="pressure qnh qfe slp",
)
DRY_PRESSURE = PRESSURE.but(name="dry_pressure", description="Pressure of the dry air alone.")
VAPOUR_DENSITY = Quantity(
    "vapour_density",
    "g m-3",
    "Water vapour density at the station. The default is from P.836's maps, or for gases in "
    "edition 2023 from P.2145's.",
    Interval(0, 80),
    slack=0.01,
    spare_words="water",
)
VAPOUR_PRESSURE = Quantity(
    "vapour_pressure",
    "hPa",
    "Partial pressure of water vapour.",
    Interval(0, 130),
    ("Pa",),
    slack=0.01,
    spare_words="water",
)
RELATIVE_HUMIDITY = Quantity(
    "relative_humidity",
    "%",
    "Relative humidity over water.",
    PERCENT,
    slack=5,
    headings=("humidity",),
    hints="humidity",
)
DEW_POINT = Quantity(
    "dew_point",
    "K",
    "Dew point of the air at the station.",
    Interval(150, 325),
    ("degC",),
    headings=("dew point temperature",),
)
HEIGHT_ABOVE_GROUND = Quantity(
    "height_above_ground",
    "m",
    "Height above the ground.",
    Interval(0, 100_000),
    headings=("above ground",),
    spare_words="ground terrain height elevation",
)
TOP_HEIGHT = Quantity(
    "top_height",
    "km",
    "Height of the path's upper end above mean sea level.",
    Interval(-0.6, 400),
    ("m",),
    typical=8,
)
DISCRIMINATION = Quantity(
    "cross_polarization",
    "dB",
    "A known cross-polarization discrimination (XPD).",
    Interval(-100, 200),
    typical=30,
)
VELOCITY = Quantity(
    "satellite_velocity",
    "m s-1",
    "Velocity of the satellite across the line of sight.",
    Interval(-1e5, 1e5),
)
# For the methods that also work far above the ground
STATION_ALOFT = STATION_HEIGHT.but(possible=Interval(-0.6, 30))
PRESSURE_ALOFT = PRESSURE.but(possible=above(0, 1150))
DRY_PRESSURE_ALOFT = DRY_PRESSURE.but(possible=Interval(0, 1150))
ALOFT = {one.name: one for one in (STATION_ALOFT, PRESSURE_ALOFT, DRY_PRESSURE_ALOFT)}

COMMON: tuple[Parameter, ...] = (
    # The link
    FREQUENCY,
    FREQUENCY.but(name="target_frequency", description="The frequency to scale to.", typical=30),
    ELEVATION,
    ELEVATION.but(name="apparent_elevation", description="Elevation of the ray, with refraction."),
    Quantity(
        "satellite_longitude",
        "degree",
        "Longitude of a geostationary satellite, east positive. It sets each place's elevation.",
        Interval(-360, 360),
        hints="satellite",
        is_geometry=True,
        is_chosen=True,
        typical=9,
    ),
    TILT,
    Choice(
        "beam_polarization",
        "The linear polarization of a geostationary beam, at the satellite. It replaces "
        "`polarization_tilt`, which then follows from each place's skew.",
        ("horizontal", "vertical"),
    ),
    MARGIN,
    Quantity(
        "antenna_diameter",
        "m",
        "Diameter of the dish.",
        above(0, 500),
        ("mm",),
        headings=("diameter", "antenna size", "antenna (unit)"),
        spare_words="terminal",
        hints="diameter",
        is_chosen=True,
        typical=1.2,
    ),
    Quantity(
        "antenna_efficiency",
        "1",
        "Aperture efficiency, as a fraction.",
        above(0, 1),
        ("%",),
        headings=("efficiency",),
        hints="efficiency",
        is_chosen=True,
    ),
    Quantity(
        "rain_attenuation",
        "dB",
        "A known rain attenuation, to use in place of the predicted one.",
        LOSS,
    ),
    # Time
    EXCEEDANCE,
    Choice(
        "period",
        "The period that percentages of time refer to. P.841 converts between the two.",
        ("year", "worst_month"),
        caption="{}",
        usual="year",
    ),
    Special(
        "time",
        "Dates and times, which are in UTC unless they have a time zone.",
        read_dates,
        pattern=ONE_TIME,
        examples=("2026-07-15 12:00",),
    ),
    Quantity(
        "day_of_year",
        "1",
        "Day of the year, which is 1 at the start of 1 January.",
        Interval(1, 367),
        typical=196,
    ),
    # The place and its climate
    Quantity(
        "latitude",
        "degree",
        "Latitude of the station. It is needed only when there is no `where`.",
        ANGLE,
        exact_only=True,
    ),
    STATION_HEIGHT,
    ELLIPSOIDAL_HEIGHT,
    FLIGHT_HEIGHT,
    Quantity(
        "rain_rate_001",
        "mm h-1",
        "Rain rate exceeded for 0.01 % of the year. The default is from P.837's maps.",
        Interval(0, 1000),
        slack=0.02,
        hints="001 rate",
    ),
    Quantity(
        "rain_height",
        "km",
        "Rain height above mean sea level. The default is from P.839's map.",
        Interval(0, 10),
        ("m",),
    ),
    Quantity(
        "rain_probability",
        "%",
        "Percentage of the year with rain. The default is from P.837's maps.",
        PERCENT,
        slack=0.005,
    ),
    Quantity(
        "wet_refractivity",
        "1e-6",
        "Wet term of the surface refractivity, N_wet. The default is P.453's median.",
        Interval(0, 500),
        slack=0.02,
    ),
    Quantity(
        "vapour_content",
        "kg m-2",
        "Water vapour in the column above the station. The default is from P.836's maps, or in "
        "edition 2023 from P.2145's.",
        Interval(0, 200),
        slack=0.02,
        headings=(
            "precipitable",
            "precipitable vapour",
            "integrated vapour",
            "total column vapour",
        ),
        spare_words="water",
    ),
    Quantity(
        "cloud_liquid",
        "kg m-2",
        "Cloud liquid water in the column above the station. The default is from P.840's maps. "
        "Edition 2023 takes the true content, and the others the content reduced to 0 degC.",
        Interval(0, 30),
        ("g m-2",),
        slack=0.002,
    ),
    # The weather
    TEMPERATURE,
    PRESSURE,
    DRY_PRESSURE,
    VAPOUR_DENSITY,
    VAPOUR_PRESSURE,
    RELATIVE_HUMIDITY,
    DEW_POINT,
    STATION_HEIGHT.but(
        name="weather_height",
        advice=None,
        description="Height above mean sea level at which the given weather holds, such as a "
        "model's terrain. The weather is carried from there to the station's height.",
    ),
    *(
        own.but(
            name=f"mean_{own.name}",
            description=f"The mean `{own.name}` over the period, for the statistical forms of "
            "edition 2023. The default is the annual mean from P.2145's map.",
            exact_only=True,
        )
        for own in (PRESSURE, TEMPERATURE, VAPOUR_DENSITY)
    ),
    Quantity("refractivity", "1e-6", "Radio refractivity N.", Interval(0, 1000), typical=315),
    Quantity(
        "refractivity_gradient",
        "1e-6 km-1",
        "Vertical gradient of the refractivity, dN/dh. The standard value is -40.",
        Interval(-1e5, 1e5),
        typical=-300,
    ),
    # Terrain
    Quantity(
        "horizon",
        "degree",
        "Elevation of the skyline, which hides a satellite below it. With a dimension `azimuth`, "
        "or as a table or file of azimuth and elevation, it is a mask. Without, it is the horizon "
        "toward the satellite. By geoprop's own rule, a hidden path's availability or throughput "
        "is 0, and its budget or dish is NaN.",
        ANGLE,
        exact_only=True,
        names_file=True,
        if_interpolated="a horizon holds only at its own place. Compute it at these places",
    ),
    Quantity(
        "azimuth",
        "degree",
        "Azimuth of the path, clockwise from true north.",
        Interval(-360, 360),
        exact_only=True,
        is_geometry=True,
        ends_with_coverage=True,
    ),
    Quantity(
        "search_radius",
        "km",
        "Distance up to which the terrain is searched.",
        above(0, 300),
        ("m",),
        exact_only=True,
    ),
    Quantity(
        "k_factor",
        "1",
        "Effective Earth radius factor, for the bending of a ray. With 1 the ray is straight.",
        Interval(0.1, 1000),
        exact_only=True,
        usual="1.333333333",
    ),
    # Optical paths
    Quantity(
        "wavelength",
        "um",
        "Wavelength in vacuum.",
        Interval(0.2, 100),
        ("nm", "m"),
        is_chosen=True,
        typical=1.06,
    ),
    Quantity(
        "aperture_diameter",
        "m",
        "Diameter of the telescope on the ground.",
        above(0, 50),
        ("mm",),
        exact_only=True,
        is_chosen=True,
        typical=0.4,
    ),
    Quantity("ground_wind", "m s-1", "Wind speed near the ground.", Interval(0, 120)),
    Quantity(
        "ground_turbulence",
        "m-2/3",
        "Turbulence structure parameter Cn2 at the ground, C_0.",
        Interval(0, 1e-9),
    ),
    HEIGHT_ABOVE_GROUND,
)
OWN_TO_PARTNER = ("station_height", "rain_rate_001", "rain_height", "rain_probability")
SPECIALISED: tuple[Parameter, ...] = (
    Choice(
        "direction",
        "Whether the station receives, or sends to a satellite whose G/T is `figure_of_merit`.",
        ("downlink", "uplink"),
        usual="downlink",
    ),
    Choice(
        "fit",
        "How the log-normal distribution is fitted to the rain attenuation. P.618's printed fit "
        "jumps wherever the probability of rain passes a fitted percentage. The smooth one weights "
        "the points so that it does not, which is geoprop's own rule and not ITU's.",
        ("smooth", "printed"),
        usual="smooth",
    ),
    Choice(
        "weighting",
        "Whether the outage is a share of the time above the mask, or of all the time that a "
        "satellite is visible. P.618 section 8 takes the second; the default is geoprop's own.",
        ("above_mask", "visible"),
        usual="above_mask",
    ),
    Quantity(
        "gradient_probability",
        "%",
        "Percentage of the worst month, p_L, in which the refractivity gradient in the lowest "
        "100 m is below -100 N units per km.",
        above(0, 100),
        typical=10,
    ),
    Quantity(
        "water_fraction",
        "1",
        "Share of the path that is over water or coast. It has no effect for a station above "
        "0.7 km.",
        Interval(0, 1),
        ("%",),
        slack=1e-4,
    ),
    Quantity(
        "electron_content",
        "m-2",
        "Total electron content of a vertical column, not that along the slant path.",
        Interval(1e12, 1e20),
        ("TECU",),
    ),
    Quantity(
        "rain_rate",
        "mm h-1",
        "Rain rate. The default is the rate exceeded for 0.01 % of the year.",
        Interval(0, 3000),
        slack=0.02,
    ),
    Quantity(
        "weibull_shape",
        "1",
        "Shape k of the Weibull fit to `vapour_content`. The default is from P.2145's map.",
        above(0, 100),
    ),
    Quantity(
        "weibull_scale",
        "kg m-2",
        "Scale of the Weibull fit to `vapour_content`. The default is from P.2145's map.",
        Interval(0, 200),
    ),
    Quantity(
        "log_mean",
        "1",
        "Mean of the natural logarithm of `cloud_liquid` in kg/m², while there is cloud. The "
        "default is from P.840's map.",
        Interval(-20, 4),
    ),
    Quantity(
        "log_deviation",
        "1",
        "Standard deviation of that logarithm. The default is from P.840's map.",
        Interval(0, 10),
    ),
    Quantity(
        "cloud_probability",
        "%",
        "Percentage of the year with liquid cloud. The default is from P.840's map.",
        PERCENT,
    ),
    Quantity(
        "emissivity",
        "1",
        "Emissivity of the ground, for the upwelling temperature. The default is 0.95.",
        Interval(0, 1),
        ("%",),
    ),
    TEMPERATURE.but(
        name="skin_temperature",
        description="Temperature of the ground, for the upwelling temperature. The default is "
        "290 K in the global atmosphere, and in any other that of the air at the station.",
    ),
    Quantity(
        "incidence",
        "degree",
        "Angle of the path from the vertical at the ground, as a radar scene gives it. It "
        "replaces `elevation`, which is 90 degrees less this.",
        Interval(0, 90),
        is_geometry=True,
    ),
    Quantity(
        "zenith_delay",
        "m",
        "A measured total delay at the zenith, as from GNSS.",
        Interval(0.5, 3.2),
        ("mm", "cm"),
        advice=lambda value: "It is the total, not the wet part." if 0 <= value < 0.5 else "",
        headings=("ztd", "zenith total delay", "trotot"),
        hints="ztd",
        typical=2.4,
    ),
    Quantity(
        "risk",
        "%",
        "A probability of exceeding the threshold.",
        above(0, 99.9999),
        is_chosen=True,
        typical=10,
    ),
    Quantity("distance", "km", "Length of the path.", Interval(0, 1000), ("m",), typical=10),
    Quantity("attenuation", "dB", "A known attenuation, without scintillation.", LOSS),
    Quantity(
        "separation", "km", "Distance between the sites.", Interval(0, 1000), ("m",), typical=10
    ),
    Quantity(
        "baseline_angle",
        "degree",
        "Angle between the path's azimuth and the line that joins the sites.",
        Interval(0, 90),
        typical=45,
    ),
    Quantity(
        "altitude",
        "km",
        "Altitude of a circular orbit.",
        Interval(100, 100_000),
        ("m",),
        exact_only=True,
        is_chosen=True,
        typical=1200,
    ),
    Quantity(
        "inclination",
        "degree",
        "Inclination of a circular orbit.",
        Interval(0, 180),
        is_chosen=True,
        typical=88,
    ),
    Quantity(
        "elevation_mask",
        "degree",
        "The lowest elevation at which a satellite is used.",
        Interval(5, 89),
        headings=("min elevation", "mask"),
        is_chosen=True,
    ),
    Quantity(
        "field_of_view",
        "rad",
        "Field of view of the receiver, as a full angle.",
        above(0, 1),
        ("urad",),
        is_chosen=True,
    ),
    Quantity(
        "bandwidth",
        "um",
        "Bandwidth of the receiver's filter.",
        above(0, 20),
        ("nm",),
        is_chosen=True,
    ),
    Quantity(
        "receiver_area",
        "m2",
        "Collecting area of the receiver. Give either this or `antenna_diameter`.",
        above(0, 1e4),
        is_chosen=True,
    ),
    Quantity(
        "sky_radiance",
        "W m-2 um-1 sr-1",
        "A known radiance of the sky, to use in place of P.1621's Table 1.",
        Interval(0, 1e8),
    ),
    Quantity(
        "layer_thickness",
        "m",
        "Thickness of the layer that has the given gradient.",
        above(0, 10_000),
        typical=50,
    ),
    TOP_HEIGHT,
    Quantity(
        "height",
        "km",
        "Height above mean sea level.",
        Interval(-0.6, 100),
        ("m",),
        exact_only=True,
        typical=2,
    ),
    TEMPERATURE.but(
        name="radiating_temperature",
        description="Mean radiating temperature of the atmosphere. It is 275 K by default. If "
        "the surface `temperature` T is given, the default is 37.34 + 0.81 T for gases, clouds and "
        "a known attenuation, and by geoprop's own rule rain is a layer at 275 K below them.",
    ),
    Quantity(
        "threshold",
        "dB",
        "The level to compare with.",
        Interval(-100, 1000),
        is_chosen=True,
        typical=10,
    ),
    DISCRIMINATION,
    TILT.but(
        name="target_polarization_tilt",
        description="The polarization tilt to scale to. The default is `polarization_tilt`.",
    ),
    VELOCITY,
    VELOCITY.but(
        name="station_velocity", description="Velocity of the station across the line of sight."
    ),
    Quantity(
        "partner_margin",
        "dB",
        "Rain attenuation that the partner's link can bear. The default is `margin`.",
        LOSS,
    ),
    ELEVATION.but(
        name="partner_elevation",
        description="Elevation of the partner's path. The default is its elevation to the same "
        "satellite, or else `elevation`.",
    ),
    *(
        own.but(
            name=f"partner_{own.name}",
            description=f"The partner's own `{own.name}`. The default comes from the map, at "
            "its site.",
        )
        for own in COMMON
        if isinstance(own, Quantity) and own.name in OWN_TO_PARTNER
    ),
)
VOCABULARY: dict[str, Parameter] = {
    one.name: one for one in (*COMMON, *SPECIALISED, *RADIO, *DYNAMICS, *NETWORKS)
}
QUANTITIES = {name: one for name, one in VOCABULARY.items() if isinstance(one, Quantity)}


def rivals_of(name: str) -> tuple[str, ...]:
    """Return the parameters that each replace the others, with `name` among them."""
    return next((group for group in RIVALS if name in group), (name,))


def check_rivals(names: Collection[str]) -> None:
    for group in RIVALS:
        clash = [name for name in group if name in names]
        if len(clash) > 1:
            raise InputError(f"Give only one of {' and '.join(clash)}: each replaces the other.")
