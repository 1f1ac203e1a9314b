"""The units that inputs arrive in, and their conversion to each parameter's own."""

import math
import re
from typing import Any, NamedTuple


class Conversion(NamedTuple):
    scale: float = 1.0
    offset: float = 0.0

    def __call__(self, values: Any) -> Any:
        return values if self == (1, 0) else values * self.scale + self.offset


# For each dimension: the size of a unit, and its spellings after `normalise`
FAMILIES: list[dict[float, str]] = [
    {1: "ghz|gigahertz", 1e-3: "mhz|megahertz", 1e-6: "khz", 1e-9: "hz|hertz|s-1", 1e3: "thz"},
    {
        1: "m|metre|metres|meter|meters|gpm|m amsl|m asl|masl|m a s l",
        1e3: "km|kilometre|kilometres|kilometer|kilometers",
        1e-2: "cm",
        1e-3: "mm",
        1e-6: "um|micron|microns|micrometre|micrometer",
        1e-9: "nm",
        0.3048: "ft|feet|foot",
        1 / 9.80665: "m2 s-2",  # geopotential
    },
    {1: "hpa|mbar|mb|millibar|millibars|hectopascal", 0.01: "pa|pascal", 10: "kpa", 1000: "bar"},
    {
        1: "degree|degrees|deg|°",
        180 / math.pi: "rad|radian|radians",
        0.18 / math.pi: "mrad",
        0.00018 / math.pi: "urad",
        1 / 3600: "arcsec",
    },
    {1: "1|fraction|(0 - 1)|kg kg-1|dimensionless", 0.01: "%|percent", 1e-3: "g kg-1"},
    {1: "1e-6|n|n units|n-units|ppm"},
    {1: "1e-6 km-1|n km-1|n units km-1|n-units km-1|km-1", 1e3: "1e-6 m-1|n m-1"},
    {1: "g m-3", 1e3: "kg m-3"},
    {1: "kg m-2|mm", 1e-3: "g m-2", 10: "cm|g cm-2"},
    {1: "mm h-1|mm hr-1|mm hour-1", 3600: "mm s-1|kg m-2 s-1"},
    {1: "m s-1", 1e3: "km s-1", 1 / 3.6: "km h-1", 1852 / 3600: "knot|knots|kt"},
    {1: "m-2|el m-2", 1e16: "tecu"},
    {1: "m2", 1e-4: "cm2"},
    {1: "db|decibel|decibels|0 1 lg(re 1)"},
    {1: "m-2/3|m(-2/3)"},
]
SIZES = [
    {spelling: size for size, spellings in family.items() for spelling in spellings.split("|")}
    for family in FAMILIES
]
TO_KELVIN = {
    "k|kelvin|degk|deg k|degrees_k": Conversion(),
    "degc|deg c|deg_c|°c|c|degree_c|degrees_c": Conversion(1, 273.15),
    "celsius|degree_celsius|degrees_celsius|degrees celsius": Conversion(1, 273.15),
    "degf|°f|f|fahrenheit|degree_fahrenheit": Conversion(5 / 9, 273.15 - 32 * 5 / 9),
}


def normalise(units: str) -> str:
    """One spelling for "kg/m^2", "kg m**-2" and "kg m⁻²"."""
    text = units.translate(str.maketrans("⁻¹²³µμº·.", "-123uu°  ")).lower()
    text = re.sub(r"\*\*|\^", "", text)
    text = re.sub(r"\s*/\s*([a-z]+)(\d?)", lambda m: f" {m[1]}-{m[2] or 1}", text)
    return " ".join(text.split())


def conversion(source: str, target: str) -> Conversion | None:
    """None if `source` is unknown, or measures something else."""
    source, target = normalise(source), normalise(target)
    if source == target:
        return Conversion()
    if target == "k":
        return next((c for names, c in TO_KELVIN.items() if source in names.split("|")), None)
    sizes = next((family for family in SIZES if target in family), {})
    return Conversion(sizes[source] / sizes[target]) if source in sizes else None


def label(value: float, units: str) -> str:
    """A value with its units, for a message."""
    shown = {"1": "", "1e-6": "N units", "1e-6 km-1": "N units km-1"}.get(units, units)
    return f"{value:.10g} {shown}".strip()
