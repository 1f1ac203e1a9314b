"""P.834 sections 1 to 5: ray bending. Gradients are in N units per km."""

import numpy as np

from geoprop.itu.p834 import EARTH_RADIUS
from geoprop.numerics import Array, Mask, Real, cos_degrees
from geoprop.numerics.solve import find_root

SURFACE_EXCESS, DECAY = 0.000315, 0.1361  # of n - 1 in (8); km-1
CEILING = 150.0  # km above the ray's start, where (8) has nothing left to bend it with
NODES, WEIGHTS = np.polynomial.legendre.leggauss(32)


def curvature(gradient: Array, refractivity: Array, elevation: Array) -> Array:
    """Curvature of a ray, 1 / rho [km-1], positive towards the Earth.

    From the refractivity's vertical gradient [N units per km], the refractivity [N units] and the
    ray's elevation at that point [degree].
    Source: ITU-R P.834-5, section 1, equation (1).
    """
    return -1e-6 * gradient * cos_degrees(elevation) / (1 + 1e-6 * refractivity)


def k_factor(gradient: Array) -> Array:
    """Ratio of the effective to the true radius of the Earth, k [no unit].

    From the refractivity gradient [N units per km]. NaN for the one gradient, near -157, at which
    the effective Earth is flat, and negative for any below it.
    Source: ITU-R P.834-5, section 2, equation (3).
    """
    flatness = 1 + 1e-6 * gradient * EARTH_RADIUS
    return 1 / np.where(flatness == 0, np.nan, flatness)


def modified_refractivity(refractivity: Array, height: Array) -> Array:
    """Modified refractivity, M [M units], from refractivity [N units] at a height [m].

    Source: ITU-R P.834-5, section 3, equation (4).
    """
    return refractivity + height / (EARTH_RADIUS / 1000)


def reach(height: Real) -> Array:
    """Distance from the Earth's centre times the refractive index, (r + x) n(x) [km].

    From the height x above sea level [km], in the exponential reference atmosphere.
    Source: ITU-R P.834-5, section 4.2, equations (6) to (8).
    """
    return (EARTH_RADIUS + height) * (1 + SURFACE_EXCESS * np.exp(-DECAY * height))


def horizon(height: Array) -> Array:
    """Lowest apparent elevation that clears the sea, theta_m [degree].

    From the station's height [km]. It is negative above sea level, and otherwise 0.
    Source: ITU-R P.834-5, section 4.2, equation (10).
    """
    return -np.degrees(np.arccos(np.minimum(reach(0.0) / reach(height), 1)))


def fitted_refraction(h: Array, apparent: Array) -> Array:
    """Total bending of a ray, tau [degree], by the fit against its apparent elevation.

    From the station's height h [km], fitted from 0 to 3, and the apparent elevation [degree], from
    the horizon up.
    Source: ITU-R P.834-5, section 4.2, equation (9).
    """
    t = apparent
    aloft = h * (0.2305 + 0.09428 * t + 0.01096 * t**2) + 0.008583 * h**2
    return 1 / (1.314 + 0.6437 * t + 0.02869 * t**2 + aloft)


def is_visible(height: Array, elevation: Array) -> Mask:
    """Whether a space station is above the refracted horizon.

    From the station's height [km] and the free-space elevation [degree]. False if either is NaN.
    Source: ITU-R P.834-5, section 4.2, equation (11).
    """
    lowest = horizon(height)
    return lowest - fitted_refraction(height, lowest) <= elevation  # (11)


def quadratic(h: Array) -> tuple[Array, Array, Array]:
    """Coefficients of 1 / tau_s [degree-1] by ascending powers of the free-space elevation.

    From the station's height h [km], for an elevation in degrees.
    Source: ITU-R P.834-5, section 4.3, equation (14).
    """
    return (
        1.728 + 0.1815 * h + 0.01727 * h**2,
        0.5411 + 0.06272 * h + 0.008288 * h**2,
        0.03723 + 0.01380 * h,
    )


def fitted_apparent(height: Array, elevation: Real) -> Array:
    """Apparent elevation [degree], by the fit against the free-space elevation.

    From the station's height [km] and the free-space elevation [degree]. It has a meaning only
    where `is_visible`. It is held to 90, which the fit would overshoot by 0.003 degrees.
    Source: ITU-R P.834-5, section 4.3, equations (13) and (14).
    """
    c0, c1, c2 = quadratic(height)
    return np.minimum(elevation + 1 / (c0 + (c1 + c2 * elevation) * elevation), 90)


def fitted_free_space(height: Array, apparent: Array) -> Array:
    """Free-space elevation [degree] of a space station that is seen at an apparent elevation.

    From the station's height [km] and the apparent elevation [degree]. This is the exact inverse of
    `fitted_apparent`, which (12) with (9) is only to 0.02 degrees. NaN if there is no solution
    within 0.2 degrees of that estimate. That happens below the horizon, and just above it for a
    station at about 5 km or higher.
    Source: ITU-R P.834-5, section 4.3, equations (13) and (14), solved for theta_0.
    """
    guess = apparent - fitted_refraction(height, apparent)
    elevation = find_root(
        lambda trial: fitted_apparent(height, trial) - apparent,
        guess - 0.2,
        guess + 0.2,
        tolerance=1e-12,
    )
    return np.where(apparent == 90, 90.0, elevation)


def spreading_loss(height: Array, elevation: Array) -> Array:
    """Loss by beam spreading, -10 log10(d theta / d theta_0) [dB].

    From the station's height [km] and the free-space elevation [degree]. It has a meaning only
    where `is_visible`, and may be NaN elsewhere.
    Source: ITU-R P.834-5, section 5, which gives only a figure. The derivative is that of
    equations (13) and (14).
    """
    c0, c1, c2 = quadratic(height)
    divisor = c0 + (c1 + c2 * elevation) * elevation
    return -10 * np.log10(1 - (c1 + 2 * c2 * elevation) / divisor**2)


def rising_refraction(height: Array, apparent: Array) -> Array:
    """Total bending of a ray that does not descend, tau [degree], by integration.

    From the height of its start [km] and its apparent elevation there [degree], 0 or more.
    Source: ITU-R P.834-5, section 4.2, equations (5) to (8).
    """
    height, angle = height[..., None], np.radians(apparent)[..., None]
    start, excess = reach(height), SURFACE_EXCESS * np.exp(-DECAY * height)
    invariant = start * np.cos(angle)  # (7)
    clearance = 2 * start * np.sin(angle / 2) ** 2  # start - invariant, without the cancellation
    # Integrating over the root of the distance from the ray's level point removes the singularity.
    low = np.sqrt(clearance / (1 + excess * (1 - DECAY * (EARTH_RADIUS + height))))
    half_span = (np.sqrt(low**2 + CEILING) - low) / 2
    step = half_span * (NODES + 1)
    rise = step * (2 * low + step)
    loss = excess * np.expm1(-DECAY * rise)
    index = 1 + excess + loss
    gap = clearance + rise * index + (EARTH_RADIUS + height) * loss  # (r + x) n(x) - c
    cotangent = invariant / np.sqrt(gap * (gap + 2 * invariant))  # from (6)
    integrand = DECAY * (excess + loss) / index * cotangent * 2 * (low + step) * half_span
    return np.degrees((integrand * WEIGHTS).sum(axis=-1))


def integrated_refraction(height: Array, apparent: Array) -> Array:
    """Total bending of a ray, tau [degree], by integration.

    From the station's height [km] and the apparent elevation [degree]. A descending ray bends on
    its way down to where it is level, and again after. NaN if it strikes the ground.
    Source: ITU-R P.834-5, section 4.2, equations (5) to (8).
    """
    rising = rising_refraction(height, np.abs(apparent))
    if not (apparent < 0).any():
        return rising
    invariant = reach(height) * cos_degrees(np.minimum(apparent, 0))
    floor = np.minimum(height, 0) - 0.001
    level = find_root(lambda x: reach(x) - invariant, floor, height, tolerance=1e-11)
    return np.where(apparent < 0, 2 * rising_refraction(level, np.zeros(1)) - rising, rising)


def integrated_apparent(height: Array, elevation: Array) -> Array:
    """Apparent elevation [degree], with the bending found by integration.

    From the station's height [km] and the free-space elevation [degree]. NaN where the ray would
    have to pass under the horizon.
    Source: ITU-R P.834-5, section 4.3, equation (12), with (5) to (8).
    """
    return find_root(
        lambda trial: trial - integrated_refraction(height, trial) - elevation,
        np.maximum(horizon(height), elevation - 1e-9),
        np.minimum(elevation + 2, 90),
        tolerance=1e-10,
    )
