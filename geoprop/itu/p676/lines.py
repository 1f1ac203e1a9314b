"""P.676 Annex 1 section 1: specific attenuation [dB km-1], line by line, from 1 to 1000 GHz.

`version` is 10, 12 or 13; the last two agree. `dry` and `vapour` are partial pressures. The lines
are summed in the precision of the air, but their distances from the frequency are found in full.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

import numpy as np

from geoprop.editions import ByVersion
from geoprop.itu.p676.line_tables import OXYGEN, VAPOUR_10, VAPOUR_12
from geoprop.numerics import Array, Real, power
from geoprop.numerics.surrogate import Surface, per_setting

# Air at the Earth's surface: theta = 300 / T, and the broadening pressure of (6a) [hPa]
SURFACE_THETA = (0.93, 1.4)
SURFACE_BROADENING = (430.0, 1400.0)

VAPOUR_LINES = ByVersion("P.676", {10: VAPOUR_10, 12: VAPOUR_12, 13: VAPOUR_12})
# GHz. Above it, P.676-10 starts the sum at line 38 and so leaves out the band at 60 GHz.
BAND_COUNTS_UP_TO = ByVersion("P.676", {10: 118.750343, 12: np.inf, 13: np.inf})

VALUES_AT_ONCE = 2**18  # for several lines, since small operations leave threads waiting

OxygenSums = Callable[[int, Array, Array, Array], Array]


def _in_groups(table: Array, frequency: Real, *air: Real) -> Iterator[list[Array]]:
    """Some lines at a time, along a new first axis.

    Gives their centres, those less and plus the frequency, and then their coefficients.
    """
    cells, precision = np.broadcast(frequency, *air), np.result_type(*air)
    count = max(VALUES_AT_ONCE // max(cells.size, 1), 1)
    for start in range(0, len(table), count):
        centre, *others = table[start : start + count].T[(..., *[None] * cells.ndim)]
        columns = (centre, centre - frequency, centre + frequency, *others)
        yield [column.astype(precision, copy=False) for column in columns]


def oxygen_sums(version: int, frequency: Real, theta: Array, broadening: Array) -> Array:
    """Sum of S F over the oxygen lines [N units per hPa of dry air], without its factor theta^3.

    From the version of P.676, frequency [GHz], theta = 300 K / T, and the broadening
    pressure [hPa], which is p theta^0.8 + 1.1 e theta.
    The result has two parts, stacked: the plain line shapes, and the interference term of (7) at
    1000 hPa. Each then depends on the air through two variables only, since a4 is zero for every
    line.
    Source: ITU-R P.676-10, Annex 1, section 1, equations (2), (3) and (5) to (7), and Table 1.
    """
    cooling, squared = 1 - theta, broadening**2
    plain = interference = 0 * cooling
    in_band, lines = frequency <= BAND_COUNTS_UP_TO[version], (OXYGEN, frequency, theta, broadening)
    for centre, below, above, a1, a2, a3, _, a5, a6 in _in_groups(*lines):
        strength = a1 * 1e-7 / centre * (in_band | (centre > 70)) * np.exp(a2 * cooling)  # (3)
        width_squared = (a3 * 1e-4) ** 2 * squared + 2.25e-6  # (6a), (6b)
        near, far = strength / (below**2 + width_squared), strength / (above**2 + width_squared)
        plain = sum(np.sqrt(width_squared) * (near + far), plain)  # (5)
        interference = sum((a5 + a6 * theta) * (below * near + above * far), interference)
    return frequency * np.stack([plain, 0.1 * interference])


@lru_cache(maxsize=256)
def fitted_sums(version: int, frequency: float) -> Surface:
    """A polynomial stand-in for `oxygen_sums` at one frequency [GHz], in the same units.

    Call it with theta [no unit] and the broadening pressure [hPa]. For air unlike that at the
    Earth's surface it computes the sums themselves.
    Source: fitted to ITU-R P.676-10 or P.676-12, Annex 1, as `version` says.
    """
    return Surface.fit(partial(oxygen_sums, version, frequency), SURFACE_THETA, SURFACE_BROADENING)


def surface_oxygen_sums(version: int, frequency: Array, theta: Array, broadening: Array) -> Array:
    """`oxygen_sums` [N units per hPa], faster for many places at the surface and few frequencies.

    From the version of P.676, frequency [GHz], theta = 300 K / T and the broadening pressure [hPa].
    Source: ITU-R P.676-10 or P.676-12, Annex 1, through `fitted_sums`.
    """
    fitted, exact = partial(fitted_sums, version), partial(oxygen_sums, version)
    return per_setting(fitted, exact, frequency, theta, broadening)


def dry_attenuation(
    frequency: Array,
    dry: Array,
    vapour: Array,
    temperature: Array,
    version: int,
    sums: OxygenSums = oxygen_sums,
) -> Array:
    """Specific attenuation by dry air: the oxygen lines and the dry continuum.

    Parameters
    ----------
    frequency : array
        Frequency [GHz], stated from 1 to 1000.
    dry, vapour : array
        Partial pressures of dry air and of water vapour [hPa].
    temperature : array
        Temperature [K].
    version : int
        10, 12 or 13. Version 10 leaves out the lines near 60 GHz at frequencies above 118.75 GHz.
    sums : callable
        `oxygen_sums`, or `surface_oxygen_sums` in its place.

    Returns
    -------
    array
        gamma_o [dB km-1].

    References
    ----------
    ITU-R P.676-10, Annex 1, section 1, equations (1) to (3) and (5) to (9), and Table 1.
    """
    theta = 300 / temperature
    theta_08 = power(theta, 0.8)
    mixing = (dry + vapour) * theta_08
    plain, interference = sums(version, frequency, theta, dry * theta_08 + 1.1 * vapour * theta)
    lines = theta * (plain - 1e-3 * mixing * interference)
    d = 5.6e-4 * mixing  # (9)
    debye = 6.14e-5 * frequency * d / (d**2 + frequency**2)
    nitrogen = 1.4e-12 * frequency / (1 + 1.9e-5 * frequency**1.5) * dry * theta * np.sqrt(theta)
    return 0.1820 * frequency * dry * theta**2 * (lines + debye + nitrogen)  # (1), (2), (8)


def vapour_width(
    centre: Real, shape: Sequence[Real], dry: Real, vapour: Array, theta: Array, log_theta: Array
) -> Array:
    """Width of a water-vapour line [GHz].

    From its centre [GHz], its coefficients b3 to b6 as `shape`, the partial pressures `dry` and
    `vapour` [hPa], and theta = 300 K / T with its logarithm log_theta.
    Source: ITU-R P.676-10, Annex 1, section 1, equations (6a) and (6b).
    """
    b3, b4, b5, b6 = shape
    width = b3 * 1e-4 * (dry * np.exp(b4 * log_theta) + b5 * vapour * np.exp(b6 * log_theta))
    return 0.535 * width + np.sqrt(0.217 * width**2 + 2.1316e-12 * centre**2 / theta)


def vapour_attenuation(
    frequency: Real, dry: Real, vapour: Array, temperature: Array, version: int
) -> Array:
    """Specific attenuation by the water-vapour lines, gamma_w [dB km-1].

    From frequency [GHz], the partial pressures `dry` and `vapour` [hPa], and temperature [K]. The
    version of P.676 chooses the table of lines.
    Source: ITU-R P.676-10, Annex 1, section 1, equations (1) to (3), (5), (6a), (6b) and Table 2.
    """
    theta = 300 / temperature
    cooling, log_theta = 1 - theta, np.log(theta)
    total = 0 * theta
    lines = _in_groups(VAPOUR_LINES[version], frequency, dry, vapour, theta)
    for centre, below, above, b1, b2, *shape in lines:
        width = vapour_width(centre, shape, dry, vapour, theta, log_theta)
        weight, squared = b1 / centre * np.exp(b2 * cooling) * width, width**2  # (3)
        total = sum(weight / (below**2 + squared) + weight / (above**2 + squared), total)  # (5)
    return 0.1820 * frequency**2 * (0.1 * vapour * theta**3.5) * total  # (1), (2)


def phase_dispersion(frequency: Array, dry: Array, vapour: Array, temperature: Array) -> Array:
    """Specific phase dispersion [degree km-1]: the part of the phase that the lines add.

    From frequency [GHz], the partial pressures `dry` and `vapour` [hPa], and temperature [K].
    Source: ITU-R P.676-13, Annex 1, section 3, with the strengths and widths of section 1.
    """
    theta = 300 / temperature
    cooling, log_theta, theta_08 = 1 - theta, np.log(theta), theta**0.8
    mixing, broadening = (dry + vapour) * theta_08, dry * theta_08 + 1.1 * vapour * theta

    def line(centre: float, width: Array, correction: Real) -> Array:
        below, above, shift, squared = (
            centre - frequency,
            centre + frequency,
            correction * width,
            width**2,
        )
        return (
            (below + shift) / (below**2 + squared) - (above + shift) / (above**2 + squared)
        ) / centre

    oxygen = water = np.zeros(())
    for centre, a1, a2, a3, _, a5, a6 in OXYGEN:
        width = np.sqrt((a3 * 1e-4 * broadening) ** 2 + 2.25e-6)
        correction = (a5 + a6 * theta) * 1e-4 * mixing
        oxygen = oxygen + a1 * np.exp(a2 * cooling) * line(centre, width, correction)
    for centre, b1, b2, *shape in VAPOUR_LINES[13]:
        width = vapour_width(centre, shape, dry, vapour, theta, log_theta)
        water = water + b1 * np.exp(b2 * cooling) * line(centre, width, 0.0)
    lines = frequency * (1e-7 * dry * theta**3 * oxygen + 0.1 * vapour * theta**3.5 * water)
    debye = 6.14e-5 * dry * theta**2 * frequency**2 / (frequency**2 + (5.6e-4 * mixing) ** 2)
    return -1.2008 * frequency * (lines - debye)
