"""The units that inputs arrive in, however they are spelled, and conversions between them."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from geoprop.compat import backing_array


class Conversion(NamedTuple):
    scale: float = 1.0
    offset: float = 0.0

    def __call__(self, values: Any) -> Any:
        return values if self == (1, 0) else values * self.scale + self.offset


# For each dimension: the size of a unit, and its spellings after `normalise`
FAMILIES: list[dict[float, str]] = [
    {1: "ghz", 1e-3: "Mhz", 1e-6: "khz", 1e-9: "hz|s-1", 1e-12: "mhz", 1e3: "thz"},
    {1: "s", 1e-3: "ms", 1e-6: "us", 1e-9: "ns", 60: "min", 3600: "h", 86400: "d"},
    {
        1: "m|gpm",
        1e3: "km",
        1e-2: "cm",
        1e-3: "mm",
        1e-6: "um",
        1e-9: "nm",
        0.3048: "ft",
        0.0254: "in",
        1852: "nmi",
        1 / 9.80665: "m2 s-2|j kg-1",  # geopotential
    },
    {
        1: "hpa|mbar|mb",
        0.01: "pa",
        10: "kpa",
        1000: "bar",
        33.8639: "inhg|in hg",
        1.333224: "mmhg|mm hg",
    },
    {
        1: "degree",
        180 / math.pi: "rad",
        0.18 / math.pi: "mrad",
        0.00018 / math.pi: "urad",
        1 / 3600: "arcsec|arcsecond",
        0.9: "gon",
    },
    {
        1: "1|fraction|(0 - 1)|0-1|kg kg-1|g g-1|dimensionless",
        0.01: "%",
        1e-3: "g kg-1",
        0.125: "okta|oktas",
    },
    {1: "1e-6|n|n units|n-units|ppm"},
    {1: "1e-6 km-1|n km-1|n units km-1|n-units km-1|km-1", 1e3: "1e-6 m-1|n m-1"},
    {1: "g m-3", 1e3: "kg m-3"},
    {1: "kg m-2|mm", 1e-3: "g m-2", 10: "cm|g cm-2"},
    {1: "mm h-1", 3600: "mm s-1|kg m-2 s-1", 25.4: "in h-1"},
    {1: "m s-1", 1e3: "km s-1", 1 / 3.6: "km h-1", 1852 / 3600: "kt"},
    {1: "m-2|el m-2", 1e16: "tecu"},
    {1: "m2", 1e-4: "cm2"},
    {1: "db|dbi|0 1 lg(re 1)"},
    {1: "dbw|0 1 lg(re 1 w)"},
    {1: "db k-1|dbi k-1|dbk|0 1 lg(re 1 k-1)"},
    {
        1: "mbaud|mbd|msps|msym s-1|msymbol s-1",
        1e-3: "kbaud|kbd|ksps|ksym s-1",
        1e-6: "baud|bd|sps|sym s-1",
        1e3: "gbaud",
    },
    {1: "m-2/3|m(-2/3)"},
]
SIZES = [
    {spelling: size for size, spellings in family.items() for spelling in spellings.split("|")}
    for family in FAMILIES
]
TO_KELVIN = {
    "k": Conversion(),
    "c": Conversion(1, 273.15),
    "f": Conversion(5 / 9, 273.15 - 32 * 5 / 9),
}
SYMBOLS = {  # of the words that units are spelled out in
    "metre": "m", "meter": "m", "gram": "g", "gramme": "g", "hertz": "hz", "pascal": "pa",
    "bar": "bar", "radian": "rad", "second": "s", "sec": "s", "hour": "h", "hr": "h",
    "foot": "ft", "feet": "ft", "inch": "in", "inche": "in", "micron": "um", "knot": "kt",
    "kn": "kt", "deg": "degree", "degree": "degree", "kelvin": "k", "celsius": "c",
    "centigrade": "c", "fahrenheit": "f", "percent": "%", "percentage": "%", "pct": "%",
    "decibel": "db", "masl": "m", "minute": "min", "min": "min", "day": "d",
}  # fmt: skip
PREFIXES = {
    "tera": "t", "giga": "g", "mega": "M", "kilo": "k", "hecto": "h", "centi": "c", "milli": "m",
    "micro": "u", "nano": "n", "": "",
}  # fmt: skip
WORDS = {
    prefix + word + plural: letter + symbol
    for prefix, letter in PREFIXES.items()
    for word, symbol in SYMBOLS.items()
    for plural in ("", "s")
} | {"mhz": "Mhz"}


# Case is ignored, as in "FREQ_MHZ", except in these spellings.
BY_CASE = {"mHz": "millihertz", "Mm": "megametre", "Ms": "megasecond"}
SHOWN_UNITS = {"1": "", "1e-6": "N units", "1e-6 km-1": "N units km-1"}


@lru_cache(maxsize=1024)
def normalise(units: str) -> str:
    """Return one spelling for "kg/m^2", "kg m**-2" and "kilograms per square metre"."""
    text = units[:100].translate(str.maketrans("⁻¹²³µμº˚·._", "-123uu°°   "))
    text = re.sub("[A-Za-z]+", lambda word: BY_CASE.get(word[0], word[0]), text).lower()
    text = text.replace("nautical mile", "nmi").replace("nmis", "nmi")
    text = text.replace("°", " degree ").replace("℃", " c").replace("per cent", "%")
    text = re.sub(r"\bdeg(?:ree)?s?(?=[ckf]\b)", "degree ", text)
    text = re.sub("[a-z]+", lambda word: WORDS.get(word[0], word[0]), text)
    text = re.sub(r"\s*(\*\*|\^)\s*|[{}]", "", text).replace("*", " ")
    text = re.sub(r"\b(?:sq|square|(cubic)) ([a-z]+)", lambda m: m[2] + "23"[bool(m[1])], text)
    text = re.sub(r"\s*(?:/|\bper\b)\s*([a-z]+)(\d?)", lambda m: f" {m[1]}-{m[2] or 1}", text)
    text = " ".join(text.split())
    text = re.sub(r"(?<=[mt]) (a ?m? ?s ?l|msl|above (mean )?sea level)$", "", text)
    return re.sub(r"^degree (?=[ckf]$)|^1 (?=[a-z])", "", text).replace("geopotential m", "gpm")


def as_typed(unit: str, target: str) -> str:
    """Return the unit that a table means. No dish is in megametres, nor a carrier in mHz."""
    unit = re.sub(r"\bMm\b", "mm", unit)
    return unit.replace("mHz", "MHz") if target == "GHz" else unit


def is_unit(text: str) -> bool:
    """Return whether a heading's last word is a unit.

    One of time is not: "min" and "H" mean more.
    """
    unit = normalise(as_typed(text, ""))
    return unit in TO_KELVIN or any(unit in family and "min" not in family for family in SIZES)


def stated_units(attrs: Mapping[Any, Any]) -> str | None:
    """Return the units among some attributes or tags, whichever way their key is spelled."""
    keys = (key for key in attrs if str(key).casefold() in ("units", "unit"))
    return next((str(attrs[key]) for key in keys if attrs[key]), None)


def without_units(value: Any) -> tuple[Any, str | None]:
    """Return the bare numbers and the units of a pint or astropy quantity, or of a DataArray."""
    if isinstance(value, xr.DataArray):
        numbers, units = without_units(backing_array(value.variable))
        return (
            (value.copy(deep=False, data=numbers), units)
            if units
            else (value, stated_units(value.attrs))
        )
    if (
        isinstance(value, list | tuple)
        and value
        and all(isinstance(v, dt.timedelta) for v in value)
    ):
        value = np.array(value, "m8[us]")
    if isinstance(value, dt.timedelta) or getattr(getattr(value, "dtype", 0), "kind", "") == "m":
        return value / np.timedelta64(1, "s"), "s"
    for amount, unit in (("magnitude", "units"), ("value", "unit")):
        if hasattr(type(value), amount) and hasattr(type(value), unit):
            return getattr(value, amount), str(getattr(value, unit))
    units = getattr(value, "units", None) if isinstance(value, np.ndarray) else None  # unyt
    return value, None if units is None else str(units)


@lru_cache(maxsize=1024)
def conversion(source: str, target: str) -> Conversion | None:
    """Return the conversion to `target`, or None for an unknown unit or another dimension."""
    if source.strip() == "NM" and target in ("m", "km"):  # a wavelength's is the nanometre
        source = "nmi"
    source, target = normalise(source), normalise(target)
    if source == target:
        return Conversion()
    if (source, target) == ("dbm", "dbw"):
        return Conversion(offset=-30)
    if target == "k":
        return TO_KELVIN.get(source)
    sizes = next((family for family in SIZES if target in family), {})
    return Conversion(sizes[source] / sizes[target]) if source in sizes else None


def label(value: float, units: str) -> str:
    """Return a value with its units, for a message."""
    return f"{value:.10g} {SHOWN_UNITS.get(units, units)}".strip()
