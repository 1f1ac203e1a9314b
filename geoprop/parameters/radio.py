"""The parameters of a link budget."""

from geoprop.parameters.kinds import Interval, Quantity, above

RATIO = Interval(-300, 300)
NOISE = Interval(0, 1e6)

RADIO = (
    Quantity(
        "eirp",
        "dBW",
        "EIRP of the carrier, towards the receiver. A footprint's file gives each place its own.",
        Interval(-60, 120),
        ends_with_coverage=True,
        hints="eirp dbw",
        caption="EIRP {}",
    ),
    Quantity(
        "symbol_rate",
        "Mbaud",
        "Symbol rate, which is also the bandwidth of the noise.",
        above(0, 1e4),
        ("kbaud", "baud"),
    ),
    Quantity(
        "range",
        "km",
        "Distance to the satellite, which goes with `elevation`.",
        Interval(100, 2e6),
        ("m",),
        ends_with_coverage=True,
        headings=("slant range",),
        is_geometry=True,
    ),
    Quantity(
        "antenna_gain",
        "dBi",
        "Gain of the station's antenna. The default follows from its diameter and efficiency.",
        Interval(-20, 100),
        headings=("rx gain", "receive gain"),
    ),
    Quantity(
        "receiver_temperature",
        "K",
        "Noise temperature of the receiver, at its amplifier's input.",
        above(0, 1e6),
        headings=("receiver noise temperature", "lnb temperature", "lna temperature"),
    ),
    Quantity(
        "noise_figure",
        "dB",
        "Noise figure of the receiver, in place of its temperature.",
        above(0, 30),
        hints="nf",
    ),
    Quantity(
        "system_temperature",
        "K",
        "System noise temperature in a clear sky, at the antenna's flange. It includes the "
        "receiver, the feed, the ground and the clear sky itself.",
        above(0, 1e6),
        headings=("system noise temperature", "tsys"),
    ),
    Quantity(
        "figure_of_merit",
        "dB K-1",
        "G/T. On an uplink it is the satellite's. On a downlink it is the station's in a clear "
        "sky, and needs `system_temperature` or `antenna_gain` too.",
        Interval(-60, 80),
        ends_with_coverage=True,
        headings=("g t",),
        caption="G/T {}",
    ),
    Quantity(
        "ground_temperature",
        "K",
        "Noise that the antenna picks up from the ground and from its own losses.",
        Interval(0, 400),
        exact_only=True,
    ),
    Quantity(
        "background_temperature", "K", "Noise from beyond the atmosphere.", NOISE, usual="2.7 K"
    ),
    Quantity(
        "feed_loss",
        "dB",
        "Loss between the antenna's flange and the amplifier.",
        Interval(0, 30),
        headings=("feed losses",),
        hints="feed",
        usual="0 dB",
    ),
    Quantity(
        "other_losses",
        "dB",
        "Fixed losses of the carrier, such as from pointing.",
        Interval(0, 100),
        headings=("other loss",),
        hints="loss losses",
        usual="0 dB",
    ),
    Quantity(
        "c_i",
        "dB",
        "Ratio of the carrier to all fixed interference, in a clear sky. On an uplink it falls "
        "with the fade.",
        RATIO,
        caption="C/I {}",
    ),
    Quantity(
        "required_c_ni",
        "dB",
        "The C/(N+I) that the link needs, in the bandwidth of the symbol rate.",
        RATIO,
        headings=("required c n i", "required c n", "required es n0", "required es no"),
        caption="required C/(N+I) {}",
    ),
    Quantity(
        "total_attenuation",
        "dB",
        "A known attenuation of the carrier, in place of the predicted one. The clear sky then "
        "has none.",
        Interval(0, 1000),
    ),
    Quantity(
        "absorption",
        "dB",
        "The part of a known attenuation that also radiates noise. The default is all of it.",
        Interval(0, 1000),
    ),
    Quantity(
        "power_control_range",
        "dB",
        "The fade that the uplink's power control makes up for.",
        Interval(0, 60),
        headings=("upc", "upc range"),
    ),
    Quantity(
        "implementation_margin",
        "dB",
        "What the modem needs above each mode's threshold.",
        Interval(0, 30),
        headings=("implementation loss",),
    ),
    Quantity(
        "roll_off",
        "1",
        "Roll-off of the carrier's filter, as a fraction.",
        Interval(0, 1),
        ("%",),
        headings=("rolloff",),
    ),
    Quantity(
        "uplink_frequency",
        "GHz",
        "Frequency of the gateway's uplink.",
        Interval(0.001, 1000),
        ("MHz", "Hz"),
    ),
    Quantity("uplink_c_n", "dB", "C/N of the uplink in a clear sky.", RATIO),
    Quantity("uplink_c_i", "dB", "C/I of the uplink in a clear sky.", RATIO),
    Quantity(
        "intermodulation_c_i",
        "dB",
        "Ratio of the carrier to the transponder's intermodulation.",
        RATIO,
        headings=("c im",),
    ),
    Quantity(
        "gateway_diameter",
        "m",
        "Diameter of the gateway's dish.",
        above(0, 500),
        ("mm",),
        exact_only=True,
    ),
    Quantity(
        "gateway_elevation",
        "degree",
        "Elevation of the gateway's path. The default follows from `satellite_longitude`.",
        Interval(5, 90),
        exact_only=True,
    ),
    Quantity(
        "gateway_station_height",
        "km",
        "The gateway's `station_height`. The default is from the map.",
        Interval(-0.6, 9),
        ("m",),
        exact_only=True,
    ),
    Quantity(
        "gateway_rain_rate_001",
        "mm h-1",
        "The gateway's `rain_rate_001`. The default is from the map.",
        Interval(0, 1000),
        exact_only=True,
    ),
)
