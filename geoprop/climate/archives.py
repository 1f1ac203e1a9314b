"""ITU's files for the maps that users install, and the layers that each holds."""

from typing import NamedTuple

from geoprop.editions import FINE_LEVELS

RECOMMENDATIONS = "https://www.itu.int/dms_pubrec/itu-r/rec/p/"
ATTACHMENTS = "https://www.itu.int/dms_pub/itu-r/oth/11/01/"
OXYGEN_TABLE, VAPOUR_TABLE = "oxygen_height", "vapour_absorption"
RATIO = "CLIMATIC_RATIO"


class Layer(NamedTuple):
    variable: str  # that `open_climate` shows it as
    units: str
    long_name: str
    level: float | None = None  # % of the year


def at_level(symbol: str, level: float) -> str:
    """ITU's name for a layer: its percentage loses the dot, so that 01 is 0.1 %."""
    return f"{symbol}_{level:g}".replace(".", "")


def statistics(symbol: str, levels: tuple[float, ...] = FINE_LEVELS) -> dict[str, Layer]:
    name, units, words, _ = whole = QUANTITIES[symbol]
    return {
        **{at_level(symbol, level): whole._replace(level=level) for level in levels},
        f"{symbol}_mean": Layer(f"mean_{name}", units, f"annual mean {words}"),
        f"{symbol}_std": Layer(f"{name}_deviation", units, f"standard deviation of the {words}"),
    }


QUANTITIES = {
    "P": Layer("pressure", "hPa", "surface total pressure"),
    "T": Layer("temperature", "K", "surface temperature"),
    "RHO": Layer("vapour_density", "g m-3", "surface water vapour density"),
    "V": Layer("vapour_content", "kg m-2", "columnar water vapour content"),
    "L": Layer("cloud_liquid", "kg m-2", "columnar content of cloud liquid water"),
}
SYMBOLS = {layer.variable: symbol for symbol, layer in QUANTITIES.items()}


class Archive(NamedTuple):
    file: str
    address: str  # of its folder on ITU's server
    folder: str  # that it is installed into, named for its Recommendation
    subject: str
    layers: dict[str, Layer]
    optional: bool = False

    @property
    def names(self) -> list[str]:
        """Return its names on the server: while it is in force, and once it is superseded."""
        return list(dict.fromkeys([self.file, self.file.replace("-I!!", "-S!!")]))


ARCHIVES = (
    Archive(
        "R11010000020001TXTM.txt",
        ATTACHMENTS,
        "P.676-13",
        "coefficients for oxygen",
        {OXYGEN_TABLE: Layer(OXYGEN_TABLE, "", "f, a, b, c and d of oxygen's equivalent height")},
    ),
    Archive(
        "R11010000020002TXTM.txt",
        ATTACHMENTS,
        "P.676-13",
        "coefficients for water vapour",
        {VAPOUR_TABLE: Layer(VAPOUR_TABLE, "", "f, a, b, c and d of vapour's mass absorption")},
    ),
    Archive(
        "R-REC-P.840Part01-0-202308-I!!ZIP-E.zip",
        RECOMMENDATIONS,
        "P.840-9",
        "cloud liquid water",
        statistics("L", (*FINE_LEVELS, 100)),
    ),
    Archive(
        "R-REC-P.2145Part01-0-202208-I!!ZIP-E.zip",
        RECOMMENDATIONS,
        "P.2145-0",
        "pressure, temperature and vapour",
        {
            **statistics("P"),
            **statistics("T"),
            **statistics("RHO"),
            **statistics("V"),
            "Z_ground": Layer("ground_height", "km", "height at which the maps hold"),
            "PSCH": Layer("pressure_scale_height", "km", "scale height of the pressure"),
            "TSCH": Layer("temperature_gradient", "K km-1", "vertical gradient of the temperature"),
            "VSCH": Layer("vapour_scale_height", "km", "scale height of the water vapour"),
        },
    ),
    Archive(
        "R-REC-P.840Part14-0-202308-I!!ZIP-E.zip",
        RECOMMENDATIONS,
        "P.840-9",
        "log-normal fit to the cloud",
        {
            "mL": Layer("log_mean", "1", "mean of the logarithm of the liquid water"),
            "sL": Layer("log_deviation", "1", "standard deviation of that logarithm"),
            "PL": Layer("cloud_probability", "%", "probability of liquid cloud"),
        },
        optional=True,
    ),
    Archive(
        "R-REC-P.2145Part14-0-202208-I!!ZIP-E.zip",
        RECOMMENDATIONS,
        "P.2145-0",
        "Weibull fit to the vapour",
        {
            "kV": Layer("weibull_shape", "1", "shape of the vapour content's Weibull fit"),
            "lambdaV": Layer(
                "weibull_scale", "kg m-2", "scale of the vapour content's Weibull fit"
            ),
        },
        optional=True,
    ),
    Archive(
        "R-REC-P.678-3-201507-I!!ZIP-E.zip",
        RECOMMENDATIONS,
        "P.678-3",
        "variation between years",
        {RATIO: Layer("climatic_ratio", "1", "climatic ratio")},
        optional=True,
    ),
)
HOMES = {name: archive for archive in ARCHIVES for name in archive.layers}
