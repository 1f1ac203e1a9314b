"""Which parameter a heading means, going by its words and its unit."""

import difflib
import re
from functools import lru_cache

from geoprop.parameters.vocabulary import QUANTITIES
from geoprop.units import conversion

SYNONYMS = {
    word: meaning
    for meaning, words in {
        "height": "hgt hght ht alt altitude",
        "elevation": "elev el elv",
        "sea_level": "msl amsl asl masl orthometric ortho geoid",
        "ellipsoidal": "ellipsoid ellip ell hae wgs84 geodetic",
        "frequency": "freq",
        "antenna": "ant dish reflector aperture",
        "diameter": "diam dia",
        "efficiency": "eff",
        "polarization": "pol polarisation",
        "min": "minimum",
        "satellite": "sat orbital",
        "longitude": "lon long lng",
        "temperature": "temp tmp tair t2m",
        "pressure": "pres press baro barometer",
        "humidity": "hum rh relh",
        "relative": "rel",
        "vapour": "vapor",
        "dew point": "dewpoint dwpt dewp d2m",
        "point": "pt",
        "vapour content": "iwv pwv tcwv",
        "rain rate 001": "r001",
    }.items()
    for word in words.split()
}
PHRASES = {
    r"(above )?(mean )?sea level|\ba( m)? s l\b": "msl",
    r"\b(above|over) (the )?(?=msl|ellip|wgs|geoid)": "",
    r"\b(above|over)\b.*|\bagl\b": "above_ground",
    r"\br0 01\b": "r001",
}
# Words that add nothing to any heading, and to that of a height
FILLERS = {
    *("site", "station", "stn", "sta", "gateway", "earth", "local", "link", "path"),
    *("the", "of", "in", "value", "angle", "look", "air", "surface", "fade"),
    *("operating", "centre", "center", "time", "percent", "percentage"),
}
HEIGHT_FILLERS = {"ground", "terrain", "height", "elevation"}
OWN_FILLERS = {
    "station_height": HEIGHT_FILLERS | {"sea_level"},
    "ellipsoidal_height": HEIGHT_FILLERS,
    "height_above_ground": HEIGHT_FILLERS,
    "frequency": {"carrier"},
    "antenna_diameter": {"terminal"},
    **{f"vapour_{measure}": {"water"} for measure in ("content", "density", "pressure")},
}
# The words of a parameter's headings, besides those of its name
WORDINGS = {
    "station_height": ["height", "elevation", "sea_level"],
    "ellipsoidal_height": ["ellipsoidal"],
    "height_above_ground": ["above_ground"],
    "elevation": ["antenna elevation", "satellite elevation"],
    "antenna_diameter": ["diameter", "antenna size"],
    "antenna_efficiency": ["efficiency"],
    "polarization_tilt": ["tilt"],
    "elevation_mask": ["min elevation", "mask"],
    "margin": ["rain margin"],
    "figure_of_merit": ["g t"],
    "receiver_temperature": ["receiver noise temperature", "lnb temperature", "lna temperature"],
    "system_temperature": ["system noise temperature", "tsys"],
    "antenna_gain": ["rx gain", "receive gain"],
    "feed_loss": ["feed losses"],
    "other_losses": ["other loss"],
    "implementation_margin": ["implementation loss"],
    "intermodulation_c_i": ["c im"],
    "power_control_range": ["upc", "upc range"],
    "roll_off": ["rolloff"],
    "required_c_ni": ["required c n i", "required c n", "required es n0", "required es no"],
    "range": ["slant range"],
    "relative_humidity": ["humidity"],
    "dew_point": ["dew point temperature"],
    "pressure": ["barometric pressure", "atmospheric pressure", "total pressure"],
    "vapour_content": [
        "precipitable",
        "precipitable vapour",
        "integrated vapour",
        "total column vapour",
    ],
}
# With no unit, these are as likely to head a code: antenna 2, carrier 1.
WITH_A_UNIT = {
    "antenna_diameter": "antenna",
    "polarization_tilt": "polarization",
    "frequency": "carrier",
}
# As headings, these mean the site's own height, latitude, weather or dish.
NEVER_A_COLUMN = (
    "aperture_diameter",
    "height",
    "altitude",
    "latitude",
    "mean_temperature",
    "mean_pressure",
    "mean_vapour_density",
    "ground_temperature",
    "gateway_diameter",
    "gateway_elevation",
    "gateway_station_height",
    "gateway_rain_rate_001",
)
# Words that make a heading look like a parameter, although they do not settle it
HINTS = {
    "station_height": "height elevation sea_level h z höhe hoehe altura altitud altitudine quota",
    "elevation": "elevation",
    "frequency": "frequency ghz",
    "antenna_diameter": "diameter",
    "antenna_efficiency": "efficiency",
    "polarization_tilt": "tilt polarization skew",
    "satellite_longitude": "satellite",
    "exceedance": "exceedance availability unavailability",
    "margin": "margin",
    "eirp": "eirp dbw",
    "feed_loss": "feed",
    "other_losses": "loss losses",
    "noise_figure": "nf",
    "temperature": "temperature",
    "pressure": "pressure qnh qfe slp",
    "relative_humidity": "humidity",
    "rain_rate_001": "001 rate",
}


@lru_cache(maxsize=4096)
def words_of(key: str) -> frozenset[str]:
    text = key.replace("_", " ")
    for phrase, word in PHRASES.items():
        text = re.sub(phrase, word, text)
    return frozenset(part for word in text.split() for part in SYNONYMS.get(word, word).split())


@lru_cache(maxsize=4096)
def meaning(key: str, unit: str | None) -> str | None:
    """The one parameter that a heading can safely be taken for."""
    words, found = words_of(key), []
    for name, quantity in QUANTITIES.items():
        spare = FILLERS | OWN_FILLERS.get(name, set())
        wordings = [set(words_of(name)), *(set(text.split()) for text in WORDINGS.get(name, ()))]
        wordings += [{WITH_A_UNIT[name]}] if unit and name in WITH_A_UNIT else []
        if name in NEVER_A_COLUMN or not any(own <= words <= own | spare for own in wordings):
            continue
        # A bare number could be metres or km, and a bare "elevation" a height or an angle.
        clear = key == name or (
            quantity.units != "km" and (name != "elevation" or "angle" in words)
        )
        if conversion(unit, quantity.units) if unit else clear:
            found.append(name)
    return found[0] if len(found) == 1 else None


def resembles(key: str, unit: str | None, name: str) -> bool:
    if unit and conversion(unit, QUANTITIES[name].units) is None:
        return False
    words, hints = words_of(key) | {(unit or "").casefold()}, HINTS.get(name, "").split()
    misspelt = any(
        difflib.get_close_matches(word, hints, 1, 0.82) for word in words if len(word) > 4
    )
    return (
        misspelt
        or bool(words & set(hints))
        or words_of(name) <= words
        or meaning(key, unit) == name
    )
