"""Warnings of what an answer for the whole path leaves out at low frequencies."""

import numpy as np

from geoprop.engine.declaration import Scope, check
from geoprop.methods.atmosphere.scintillation import scintillation_deviation
from geoprop.methods.link import Link
from geoprop.numerics import Array

# GHz, below which the ionosphere matters anywhere, and up to which it does near the equator
IONOSPHERE_ANYWHERE, IONOSPHERE_EQUATORIAL = 3.0, 6.0
# Degrees of latitude. The equatorial anomaly reaches about 20 degrees from the magnetic equator,
# which lies up to about 15 degrees from the geographic one.
EQUATORIAL_BAND = 35.0
GALAXY = 2.0  # GHz, below which its noise matters (P.618 section 3)
COSMIC_ONLY = 3.0  # K; a background up to this holds none of the galaxy's noise


def ionosphere_left_out(x: Link) -> str | None:
    """Return a warning where the ionosphere matters: with no latitude, where it always does."""
    latitude = x.latitude if x.has("latitude", "lat") else np.full(1, np.nan)
    hops = {"frequency": (x.frequency, latitude)}
    if x.has("uplink_frequency"):
        hops["uplink_frequency"] = (x.uplink_frequency, x.gateway_lat)
    for name, (frequency, lat) in hops.items():
        equatorial = (frequency <= IONOSPHERE_EQUATORIAL) & (np.abs(lat) <= EQUATORIAL_BAND)
        if found := x.example((frequency < IONOSPHERE_ANYWHERE) | equatorial, frequency):
            return (
                f"{name} is {found[0]:g} GHz, but the ionosphere is not counted. Its scintillation "
                f"can be the deepest fade below {IONOSPHERE_ANYWHERE:g} GHz, and up to "
                f"{IONOSPHERE_EQUATORIAL:g} GHz within {EQUATORIAL_BAND:g} degrees of the equator "
                "(ITU-R P.531)."
            )
    return None


def galaxy_left_out(x: Link) -> str | None:
    is_missing, advice = x.frequency < GALAXY, ""
    if x.has("background_temperature"):
        is_missing = is_missing & (x.background_temperature <= COSMIC_ONLY)
        advice = " Include it in background_temperature."
    if x.example(is_missing) is not None:
        return (
            f"The sky's noise leaves out galactic noise, which matters below {GALAXY:g} GHz "
            f"(ITU-R P.372).{advice}"
        )
    return None


NO_IONOSPHERE, NO_GALAXY = check(ionosphere_left_out), check(galaxy_left_out)


@Scope([], checks=[NO_IONOSPHERE])
def path_scintillation(x: Link) -> Array:
    """Return the deviation of the scintillation in a total [dB], which is the troposphere's."""
    return scintillation_deviation(x)
