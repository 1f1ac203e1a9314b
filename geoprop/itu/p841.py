"""ITU-R P.841: percentages of the average year and of the worst month, with global constants."""

import numpy as np

from geoprop.numerics import Array

Q1, BETA = 2.85, 0.13
RARE = (Q1 / 12) ** (1 / BETA)  # below this annual percentage, it all happens in one month
PLATEAU = Q1 * 3**-BETA  # the ratio from 3 to 30 %
TAPER = np.log(PLATEAU) / np.log(0.3)


def worst_month(annual: Array) -> Array:
    """Percentage of the worst month [%] that matches an `annual` percentage of time [%].

    Source: ITU-R P.841-7, with the global constants Q1 = 2.85 and beta = 0.13.
    """
    return np.select(
        [annual < RARE, annual < 3, annual < 30],
        [12 * annual, Q1 * annual ** (1 - BETA), PLATEAU * annual],
        PLATEAU * 30 * (annual / 30) ** (1 + TAPER),
    )


def annual(worst_month: Array) -> Array:
    """Percentage of an average year [%] that matches a `worst_month` percentage of time [%].

    Source: ITU-R P.841-7, with the global constants. It is the inverse of `worst_month`.
    """
    return np.select(
        [worst_month < 12 * RARE, worst_month < 3 * PLATEAU, worst_month < 30 * PLATEAU],
        [worst_month / 12, (worst_month / Q1) ** (1 / (1 - BETA)), worst_month / PLATEAU],
        30 * (worst_month / (30 * PLATEAU)) ** (1 / (1 + TAPER)),
    )
