"""Seeded Gaussian noise and its filters, of which any stretch can be made without the rest.

Noise comes in blocks, each with a stream of its own, and arrays run over (site, time). More sites
or more time leave what there was unchanged.
"""

import math
from collections.abc import Sequence

import numpy as np

from geoprop.numerics.arrays import Array

# With the three streams below, this defines what a seed means. Changing them changes every series.
BLOCK = 2**12
WHITE, COARSE, FINE = range(3)


def normals(seed: int, stream: int, numbers: range, shape: tuple[int, ...]) -> Array:
    """Independent values of some shape for each of the numbers."""
    values = np.empty((len(numbers), *shape))
    for part, number in zip(values, numbers, strict=True):
        key = np.random.SeedSequence(seed, spawn_key=(stream, number))
        np.random.Generator(np.random.PCG64(key)).standard_normal(out=part)
    return values


def end_to_end(blocks: Array) -> Array:
    return blocks.swapaxes(0, 1).reshape(blocks.shape[1], -1)


def convolved(seed: int, sites: int, blocks: range, taps: Array) -> Array:
    """White noise through a symmetric filter, independent from site to site."""
    from scipy.signal import oaconvolve  # it is slow to import

    reach = taps.size // 2
    length = len(blocks) * BLOCK + 2 * reach
    needed = range(blocks.start, blocks.start + math.ceil(length / BLOCK))
    noise = end_to_end(normals(seed, WHITE, needed, (sites, BLOCK)))[:, :length]
    return oaconvolve(noise, taps[None], "valid", axes=-1)


def recursion(inputs: Array, memory: float, start: Array, gain: float = 1.0) -> Array:
    """x(k) = memory x(k - 1) + gain input(k) along the last axis, from x(0) = start."""
    from scipy.signal import lfilter

    return lfilter([gain], [1, -memory], inputs, zi=memory * start[..., None])[0]


class LowPasses:
    """Filters x(k) = r x(k - 1) + sqrt(1 - r^2) n(k), all of one noise n, in their steady state.

    A block's noise reaches later blocks through just one sum for each filter. Those sums are drawn
    first, for all earlier blocks, which gives the state that any block starts from. The rest of its
    noise is independent of them, so drawing it afterwards leaves the noise exactly white.
    """

    def __init__(self, decays: Sequence[float]) -> None:
        """Each of the decays is -ln r."""
        decay = np.array(decays)
        self.memories, self.gains = np.exp(-decay), np.sqrt(-np.expm1(-2 * decay))
        self.covariance = np.outer(self.gains, self.gains) / -np.expm1(-decay[:, None] - decay)
        by_lag = self.gains * np.exp(-decay * np.arange(BLOCK)[:, None])
        basis, carried = np.linalg.qr(by_lag)
        signs = np.where(np.diag(carried) < 0, -1, 1)  # which LAPACK leaves open
        self.basis, self.carried = (basis * signs)[::-1], carried * signs[:, None]

    def run(self, seed: int, sites: int, blocks: range) -> list[Array]:
        """Each filter's output, independent from site to site."""
        drawn = normals(seed, COARSE, range(sites), (1 + blocks.stop, len(self.gains)))
        noise = normals(seed, FINE, blocks, (sites, BLOCK))
        sums = drawn[:, 1 + blocks.start :].swapaxes(0, 1)
        noise += np.einsum(
            "bsf,kf->bsk", sums - np.einsum("bsk,kf->bsf", noise, self.basis), self.basis
        )
        pushes = drawn[:, :-1] @ self.carried
        pushes[:, 0] = drawn[:, 0] @ cholesky(self.covariance).T
        outputs = []
        for number, (memory, gain) in enumerate(zip(self.memories, self.gains, strict=True)):
            starts = recursion(pushes[..., number], memory**BLOCK, np.zeros(sites))
            outputs.append(end_to_end(recursion(noise, memory, starts[:, blocks.start :].T, gain)))
        return outputs


def cholesky(correlation: Array) -> Array:
    """The lower factor, also where the matrix is singular, as it is for two sites in one place."""
    factor = np.zeros(correlation.shape)
    for n in range(len(factor)):
        column = correlation[n:, n] - factor[n:, :n] @ factor[n, :n]
        if column[0] > 1e-12:
            factor[n:, n] = column / np.sqrt(column[0])
    return factor
