"""What adaptive coding carries at each signal-to-noise ratio."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from geoprop.numerics import Array


class Mode(NamedTuple):
    """A modulation and coding: its name, threshold Es/N0 [dB] and information bits a symbol.

    Source: as listed in ETSI EN 302 307, for normal frames without pilots and an ideal receiver.
    """

    name: str
    threshold: float
    efficiency: float


# ETSI EN 302 307-1 V1.4.1, Table 13
DVB_S2 = (
    Mode("QPSK 1/4", -2.35, 0.490243),
    Mode("QPSK 1/3", -1.24, 0.656448),
    Mode("QPSK 2/5", -0.30, 0.789412),
    Mode("QPSK 1/2", 1.00, 0.988858),
    Mode("QPSK 3/5", 2.23, 1.188304),
    Mode("QPSK 2/3", 3.10, 1.322253),
    Mode("QPSK 3/4", 4.03, 1.487473),
    Mode("QPSK 4/5", 4.68, 1.587196),
    Mode("QPSK 5/6", 5.18, 1.654663),
    Mode("QPSK 8/9", 6.20, 1.766451),
    Mode("QPSK 9/10", 6.42, 1.788612),
    Mode("8PSK 3/5", 5.50, 1.779991),
    Mode("8PSK 2/3", 6.62, 1.980636),
    Mode("8PSK 3/4", 7.91, 2.228124),
    Mode("8PSK 5/6", 9.35, 2.478562),
    Mode("8PSK 8/9", 10.69, 2.646012),
    Mode("8PSK 9/10", 10.98, 2.679207),
    Mode("16APSK 2/3", 8.97, 2.637201),
    Mode("16APSK 3/4", 10.21, 2.966728),
    Mode("16APSK 4/5", 11.03, 3.165623),
    Mode("16APSK 5/6", 11.61, 3.300184),
    Mode("16APSK 8/9", 12.89, 3.523143),
    Mode("16APSK 9/10", 13.13, 3.567342),
    Mode("32APSK 3/4", 12.73, 3.703295),
    Mode("32APSK 4/5", 13.64, 3.951571),
    Mode("32APSK 5/6", 14.28, 4.119540),
    Mode("32APSK 8/9", 15.69, 4.397854),
    Mode("32APSK 9/10", 16.05, 4.453027),
)
# ETSI EN 302 307-2 V1.4.1, Table 20a. A system that has these has the modes of S2 too.
DVB_S2X = (
    *DVB_S2,
    Mode("QPSK 2/9", -2.85, 0.434841),
    Mode("QPSK 13/45", -2.03, 0.567805),
    Mode("QPSK 9/20", 0.22, 0.889135),
    Mode("QPSK 11/20", 1.45, 1.088581),
    Mode("8APSK 5/9-L", 4.73, 1.647211),
    Mode("8APSK 26/45-L", 5.13, 1.713601),
    Mode("8PSK 23/36", 6.12, 1.896173),
    Mode("8PSK 25/36", 7.02, 2.062148),
    Mode("8PSK 13/18", 7.49, 2.145136),
    Mode("16APSK 1/2-L", 5.97, 1.972253),
    Mode("16APSK 8/15-L", 6.55, 2.104850),
    Mode("16APSK 5/9-L", 6.84, 2.193247),
    Mode("16APSK 26/45", 7.51, 2.281645),
    Mode("16APSK 3/5", 7.80, 2.370043),
    Mode("16APSK 3/5-L", 7.41, 2.370043),
    Mode("16APSK 28/45", 8.10, 2.458441),
    Mode("16APSK 23/36", 8.38, 2.524739),
    Mode("16APSK 2/3-L", 8.43, 2.635236),
    Mode("16APSK 25/36", 9.27, 2.745734),
    Mode("16APSK 13/18", 9.71, 2.856231),
    Mode("16APSK 7/9", 10.65, 3.077225),
    Mode("16APSK 77/90", 11.99, 3.386618),
    Mode("32APSK 2/3-L", 11.10, 3.291954),
    Mode("32APSK 32/45", 11.75, 3.510192),
    Mode("32APSK 11/15", 12.17, 3.620536),
    Mode("32APSK 7/9", 13.05, 3.841226),
    Mode("64APSK 32/45-L", 13.98, 4.206428),
    Mode("64APSK 11/15", 14.81, 4.338659),
    Mode("64APSK 7/9", 15.47, 4.603122),
    Mode("64APSK 4/5", 15.87, 4.735354),
    Mode("64APSK 5/6", 16.55, 4.936639),
    Mode("128APSK 3/4", 17.73, 5.163248),
    Mode("128APSK 7/9", 18.53, 5.355556),
    Mode("256APSK 29/45-L", 16.98, 5.065690),
    Mode("256APSK 2/3-L", 17.24, 5.241514),
    Mode("256APSK 31/45-L", 18.10, 5.417338),
    Mode("256APSK 32/45", 18.59, 5.593162),
    Mode("256APSK 11/15-L", 18.84, 5.768987),
    Mode("256APSK 3/4", 19.57, 5.900855),
)
S2131_JOINS = (-8.9, -2.5, 0.0, 25.02)  # dB


def useful(modes: Iterable[Mode]) -> list[Mode]:
    """By threshold [dB], the modes that are the most efficient at some Es/N0.

    Source: geoprop's own rule for the tables of ETSI EN 302 307, which are in no such order.
    """
    kept: list[Mode] = []
    for mode in sorted(modes, key=lambda mode: (mode.threshold, -mode.efficiency)):
        if not kept or mode.efficiency > kept[-1].efficiency:
            kept.append(mode)
    return kept


def s2131_efficiency(c_n: Array) -> Array:
    """Spectral efficiency [bit s-1 Hz-1] of adaptive coding, from C/N or C/(N+I) as c_n [dB].

    It allows for a real amplifier and modem already.
    Source: ITU-R S.2131-1, equation (3), from a public copy. Its second branch is taken as linear,
    so that it meets the third.
    """
    branches = [
        0 * c_n,
        0.376643 + 0.030337 * c_n,
        0.5933 + 0.1415 * c_n + 0.0096 * c_n**2,
        0.5933 + 0.1388 * c_n + 0.003 * c_n**2,
    ]
    return np.select([c_n < join for join in S2131_JOINS], branches, 5.944)
