"""How far one year's rain can be from the average year's."""

import xarray as xr

from geoprop.engine.declaration import Output, Results, at_exceedance, check, stated, steady
from geoprop.errors import InputError
from geoprop.itu import p678
from geoprop.methods.link import Link
from geoprop.methods.registry import method
from geoprop.parameters.kinds import Values
from geoprop.parameters.vocabulary import EXCEEDANCE, QUANTITIES

RAREST, COMMONEST = 0.01, 2
RISK = QUANTITIES["risk"].but(description="Probability that a year is above `yearly_exceedance`.")


def answer_out_of_range(x: Link) -> str | None:
    if x.has("exceedance"):
        return None
    low, high = (
        p678.yearly_exceedance(end, x.risk, p678.exceedance_sigma(end, x.climatic_ratio))
        for end in (RAREST, COMMONEST)
    )
    if x.example((x.yearly_exceedance < low) | (x.yearly_exceedance > high)) is None:
        return None
    return (
        f"Some exceedance to design for is outside {RAREST:g} to {COMMONEST:g} %, for which "
        "yearly_variability (ITU-R P.678-3) is stated."
    )


def _yearly_variability(x: Link) -> Results:
    given = [name for name in ("exceedance", "yearly_exceedance", "risk") if x.has(name)]
    if len(given) != 2 and given != ["exceedance"]:
        raise InputError(
            "yearly_variability needs two of exceedance, yearly_exceedance and risk, and gives the "
            "third."
        )
    ratio, answer = x.climatic_ratio, {}
    if x.has("exceedance"):
        exceedance = x.exceedance
    else:
        exceedance = answer["exceedance"] = p678.design_exceedance(
            x.yearly_exceedance, x.risk, ratio
        )
    sigma = p678.exceedance_sigma(exceedance, ratio)
    if given == ["exceedance", "yearly_exceedance"]:
        answer["risk"] = p678.risk(exceedance, x.yearly_exceedance, sigma)
    elif given == ["exceedance", "risk"]:
        answer["yearly_exceedance"] = p678.yearly_exceedance(exceedance, x.risk, sigma)
    return answer | {
        "exceedance_sigma": sigma,
        "estimation_sigma": p678.estimation_sigma(exceedance),
        "climatic_ratio": ratio,
    }


NO_ANSWER = "NaN where no percentage to design for has a risk as high as that given."


@method(
    _yearly_variability,
    outputs=at_exceedance(
        Output("risk", "%", "probability that a year misses its target"),
        Output("yearly_exceedance", "%", "percentage that a year is above with the given risk"),
        Output("exceedance", "%", "percentage to design for", NO_ANSWER, better="higher"),
        Output("exceedance_sigma", "%", "standard deviation of a year's percentage", NO_ANSWER),
        Output("estimation_sigma", "%", "its part that comes of a year's shortness", NO_ANSWER),
        *steady(Output("climatic_ratio", "1", "climatic ratio")),
    ),
    references=["P.678-3"],
    ranges=[stated("exceedance", RAREST, COMMONEST)],
    parameters=[
        EXCEEDANCE.but(
            description="Percentage of the average year for which a rain rate or a rain "
            "attenuation is exceeded."
        ),
        RISK,
    ],
    checks=[check(answer_out_of_range)],
    typical={"exceedance": ..., "risk": ...},
)
def yearly_variability(
    *,
    exceedance: Values | None = None,
    yearly_exceedance: Values | None = None,
    risk: Values | None = None,
    climatic_ratio: Values | None = None,
) -> xr.Dataset:
    """The risk that one year's rain misses a target, and the percentage to design for.

    Give two of `exceedance`, `yearly_exceedance` and `risk`, and the result starts with the third.
    It covers the weather's variation only, and not the error of a prediction. The map comes with
    `geoprop climate install --all`, or give `climatic_ratio`.

    Examples
    --------
    >>> year = gp.yearly_variability(exceedance=0.1, yearly_exceedance=0.12, climatic_ratio=0.146)
    >>> year["risk"].round(1).item()
    25.3
    >>> design = gp.yearly_variability(yearly_exceedance=0.1, risk=5, climatic_ratio=0.146)
    >>> design["exceedance"].round(3).item()
    0.065

    See Also
    --------
    rain_attenuation : The attenuation at the percentage to design for.
    monthly_rain_rate : How the rain varies within the year.
    """
