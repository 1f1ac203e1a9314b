"""Cross-polarization by rain and ice."""

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, Scope, check, stated
from geoprop.itu.p618 import depolarization
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.rain import RAIN_PERCENTAGES, known_or_predicted_rain
from geoprop.methods.link import Link
from geoprop.methods.registry import method
from geoprop.parameters.kinds import Quantity, Values
from geoprop.parameters.vocabulary import DISCRIMINATION, LOSS

INFINITE = "NaN without rain and at the zenith, where it has no finite value."
RANGES = [stated("frequency", 4, 55), stated("elevation", 0, 60), RAIN_PERCENTAGES]
STATED_ATTENUATION = stated("rain_attenuation", 3, 8)
KNOWN_RAIN = Quantity(
    "rain_attenuation",
    "dB",
    "A known rain attenuation. For a frequency below 6 GHz, give the attenuation at 6 GHz.",
    LOSS,
)


@Scope(["P.618 section 4.1"], RANGES, lowest_elevation=0)
def _cross_polarization(x: Link) -> Results:
    frequency = np.maximum(x.frequency, depolarization.LOWEST_FREQUENCY)
    attenuation, tilt = known_or_predicted_rain(x, frequency), x.polarization_tilt
    with_ice, in_rain = depolarization.at_any_frequency(
        attenuation, x.frequency, x.elevation, tilt, x.annual_exceedance
    )
    return {"cross_polarization": with_ice, "rain_cross_polarization": in_rain}


@method(
    _cross_polarization,
    outputs=[
        Output(
            "cross_polarization",
            "dB",
            "cross-polarization discrimination",
            INFINITE,
            percentile="none",
            better="higher",
        ),
        Output(
            "rain_cross_polarization",
            "dB",
            "cross-polarization discrimination without ice",
            INFINITE,
            better="higher",
        ),
    ],
    references=["P.618 section 4.1"],
    ranges=RANGES,
    parameters=[KNOWN_RAIN],
    lowest_elevation=0,
)
def cross_polarization(
    *,
    frequency: Values,
    exceedance: Values,
    pointing: groups.Pointing,
    rain_attenuation: Values | None = None,
    period: str = "year",
    polarization: groups.Polarization,
    terminal: groups.TerminalInRain,
) -> xr.Dataset:
    """Cross-polarization discrimination (XPD) not exceeded for a percentage of time.

    Below 6 GHz it is worked out at 6 GHz and scaled by section 4.3. P.618's fit has no lower
    limit, so the XPD can be negative where the rain attenuation is tens of dB.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> xpd = gp.cross_polarization(
    ...     london, frequency=14.25, elevation=31.077, exceedance=1, polarization_tilt=0
    ... )
    >>> xpd["cross_polarization"].values.round(1)
    array([49.5])

    See Also
    --------
    cross_polarization_probability : The scatter about this value.
    cross_polarization_scaling : A known XPD at another frequency.
    """


def predicted_beyond_range(x: Link) -> str | None:
    if x.has("rain_attenuation"):
        return None
    predicted = known_or_predicted_rain(x, np.maximum(x.frequency, depolarization.LOWEST_FREQUENCY))
    if found := x.example(
        (predicted > 0) & STATED_ATTENUATION.stated.excludes(predicted), predicted
    ):
        return (
            f"The predicted rain attenuation is {found[0]:.3g} dB, but the spread of the XPD "
            f"(P.618 section 4.2) is stated {STATED_ATTENUATION.stated.describe('dB')}."
        )
    return None


def _cross_polarization_probability(x: Link) -> Results:
    in_rain = _cross_polarization(x)["rain_cross_polarization"]
    probability = depolarization.probability_below(x.threshold, in_rain)
    dry = known_or_predicted_rain(x, np.maximum(x.frequency, depolarization.LOWEST_FREQUENCY)) == 0
    return {
        "cross_polarization_probability": np.where(dry, 0.0, probability),
        "rain_cross_polarization": in_rain,
    }


@method(
    _cross_polarization_probability,
    outputs=[
        Output(
            "cross_polarization_probability",
            "%",
            "probability that the XPD is below the threshold",
            "NaN at the zenith. The method is stated for attenuations of 3 to 8 dB only.",
            percentile="none",
        ),
        Output(
            "rain_cross_polarization",
            "dB",
            "cross-polarization discrimination without ice",
            INFINITE,
            better="higher",
            percentile="none",
        ),
    ],
    references=["P.618 section 4.2"],
    ranges=[*RANGES, STATED_ATTENUATION],
    checks=[check(predicted_beyond_range)],
    parameters=[
        KNOWN_RAIN,
        DISCRIMINATION.but(name="threshold", description="The lowest XPD that the link can bear."),
    ],
    lowest_elevation=0,
)
def cross_polarization_probability(
    *,
    threshold: Values,
    frequency: Values,
    exceedance: Values,
    pointing: groups.Pointing,
    rain_attenuation: Values | None = None,
    period: str = "year",
    polarization: groups.Polarization,
    station: groups.StationInRain,
) -> xr.Dataset:
    """Probability that the XPD is below a threshold while the rain attenuation has a given value.

    That is `rain_attenuation`, or the one predicted for `exceedance`, which also sets the spread
    of the raindrops' canting. The method is stated for attenuations of 3 to 8 dB.

    Examples
    --------
    >>> chance = gp.cross_polarization_probability(
    ...     threshold=25, frequency=14.25, elevation=30, exceedance=0.01, rain_attenuation=6
    ... )
    >>> chance["cross_polarization_probability"].round(1).item()
    83.4

    See Also
    --------
    cross_polarization : The XPD for a percentage of time.
    """


def _cross_polarization_scaling(x: Link) -> Results:
    tilt = x.polarization_tilt
    target_tilt = x.target_polarization_tilt if x.has("target_polarization_tilt") else tilt
    ratio = x.target_frequency / x.frequency
    return {
        "cross_polarization_scaling": depolarization.scale(
            x.cross_polarization, ratio, tilt, target_tilt
        )
    }


@method(
    _cross_polarization_scaling,
    outputs=[
        Output(
            "cross_polarization_scaling",
            "dB",
            "scaled cross-polarization discrimination",
            better="higher",
        )
    ],
    references=["P.618 section 4.3"],
    ranges=[stated("frequency", 4, 30), stated("target_frequency", 4, 30)],
)
def cross_polarization_scaling(
    *,
    cross_polarization: Values,
    frequency: Values,
    target_frequency: Values,
    polarization_tilt: Values = 45,
    target_polarization_tilt: Values | None = None,
) -> xr.Dataset:
    """A known XPD, scaled to another frequency and polarization.

    Examples
    --------
    >>> xpd = gp.cross_polarization_scaling(
    ...     cross_polarization=30, frequency=12, target_frequency=20
    ... )
    >>> xpd["cross_polarization_scaling"].round(2).item()
    25.56

    See Also
    --------
    cross_polarization : The XPD predicted from rain.
    rain_frequency_scaling : The same scaling for attenuation.
    """
