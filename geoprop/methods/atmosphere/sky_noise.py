"""The temperatures at which the sky radiates, and what its noise leaves out."""

from typing import NamedTuple

from geoprop.engine.declaration import Scope, check
from geoprop.itu.p618 import total
from geoprop.methods.atmosphere.omissions import NO_GALAXY
from geoprop.methods.link import Link
from geoprop.numerics import Real

KNOWN_ABSORPTIONS = ("attenuation", "absorption", "total_attenuation")  # the first given counts
LIKELY_RAIN = 3.0  # dB; a known absorption above this is taken to be possibly that of rain


class Radiating(NamedTuple):
    """The radiating temperature of the sky [K], and whether rain has 275 K in its place."""

    temperature: Real
    spares_rain: bool = False


def is_from_surface(x: Link) -> bool:
    return x.has("temperature") and not x.has("radiating_temperature")


def known_absorption_may_be_rain(x: Link) -> str | None:
    """Return a warning if a given attenuation is large enough to be that of rain."""
    if not (is_from_surface(x) and x.has(*KNOWN_ABSORPTIONS)):
        return None
    name = next(filter(x.has, KNOWN_ABSORPTIONS))
    absorption = x.as_given(name)
    if found := x.example(absorption > LIKELY_RAIN, absorption):
        return (
            f"{name} is {found[0]:.3g} dB, and all of it radiates as a clear or cloudy sky does at "
            "the surface temperature given. If it is that of rain, give "
            f"radiating_temperature={total.RADIATING_TEMPERATURE:g}."
        )
    return None


@Scope(["P.618 section 3"], checks=[check(known_absorption_may_be_rain), NO_GALAXY])
def radiating(x: Link) -> Radiating:
    """Return how the sky radiates. P.618's (67) is for gases and clouds, and not for rain."""
    spares_rain = is_from_surface(x) and not x.has(*KNOWN_ABSORPTIONS)
    if spares_rain:
        x.cite_own_rule("sky noise", "layer of rain at 275 K")
    return Radiating(x.radiating_temperature, spares_rain)
