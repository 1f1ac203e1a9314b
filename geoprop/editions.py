"""The sets of Recommendations that are used together."""

from typing import Literal

from geoprop.errors import InputError

Edition = Literal["2015", "2019"]
DEFAULT_EDITION: Edition = "2019"

# The version of each Recommendation, in edition 2015 and in edition 2019
VERSIONS = {
    "P.453": (12, 14),
    "P.618": (12, 13),
    "P.676": (10, 12),
    "P.834": (5, 9),
    "P.835": (5, 6),
    "P.836": (5, 6),
    "P.837": (6, 7),
    "P.838": (3, 3),
    "P.839": (4, 4),
    "P.840": (6, 8),
    "P.1510": (0, 1),
    "P.1511": (1, 2),
    "P.1621": (2, 2),
}


def check_edition(edition: object) -> Edition:
    if str(edition) not in ("2015", "2019"):
        raise InputError(f'edition is {edition!r}, but must be "2015" or "2019".')
    return "2015" if str(edition) == "2015" else "2019"


def version(recommendation: str, edition: Edition) -> int:
    return VERSIONS[recommendation][edition == "2019"]


def cite(recommendation: str, edition: Edition) -> str:
    """For example "P.618-13". One whose version is not tracked is cited without."""
    known = recommendation in VERSIONS
    return f"{recommendation}-{version(recommendation, edition)}" if known else recommendation
