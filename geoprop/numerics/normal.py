"""The complementary normal distributions."""

import numpy as np
from scipy import special

from geoprop.numerics.arrays import Array


def q(x: Array) -> Array:
    return special.ndtr(-x)


def q_inverse(probability: Array) -> Array:
    return -special.ndtri(probability)


def q_bivariate(h: Array, k: Array, correlation: Array) -> Array:
    """P(X > h and Y > k) for standard normal X and Y, through Owen's T function (Owen, 1956)."""
    # The formula divides by h and k, and is continuous through zero. Q(38) underflows.
    h, k = (np.where(np.abs(x) < 1e-14, 1e-14, np.clip(x, -38, 38)) for x in (h, k))
    spread = np.sqrt(np.maximum(1 - correlation**2, 1e-300))
    joint = (
        (q(h) + q(k)) / 2
        - special.owens_t(h, (k - correlation * h) / (h * spread))
        - special.owens_t(k, (h - correlation * k) / (k * spread))
        - np.where(h * k < 0, 0.5, 0.0)
    )
    return np.clip(joint, 0.0, np.minimum(q(h), q(k)))
