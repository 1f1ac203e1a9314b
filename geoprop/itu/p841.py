"""ITU-R P.841: percentages of the average year and of the worst month, with global constants."""

import numpy as np

from geoprop.numerics import Array

Q1, BETA = 2.85, 0.13
RARE = (Q1 / 12) ** (1 / BETA)  # below this annual percentage, it all happens in one month
PLATEAU = Q1 * 3**-BETA  # the ratio from 3 to 30 %
TAPER = np.log(PLATEAU) / np.log(0.3)


def worst_month(annual: Array) -> Array:
    return np.select(
        [annual < RARE, annual < 3, annual < 30],
        [12 * annual, Q1 * annual ** (1 - BETA), PLATEAU * annual],
        PLATEAU * 30 * (annual / 30) ** (1 + TAPER),
    )


def annual(worst_month: Array) -> Array:
    return np.select(
        [worst_month < 12 * RARE, worst_month < 3 * PLATEAU, worst_month < 30 * PLATEAU],
        [worst_month / 12, (worst_month / Q1) ** (1 / (1 - BETA)), worst_month / PLATEAU],
        30 * (worst_month / (30 * PLATEAU)) ** (1 / (1 + TAPER)),
    )
