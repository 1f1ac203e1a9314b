"""P.676 Annex 1 section 2.2: a ray through a layered atmosphere.

An atmosphere is called with heights that have one more axis, the last, than the ray's settings.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from geoprop.itu import p453, p835
from geoprop.itu.p676.absorption import Absorption, line_by_line
from geoprop.itu.p835 import Air, Atmosphere
from geoprop.numerics import Array, Mask, cos_degrees
from geoprop.numerics.columns import Segments, pick
from geoprop.numerics.solve import find_root

EARTH_RADIUS = 6371.0  # km
LAYERS = 922
# (21), as shares of the way up. Counting from the ray's lowest point puts the thinnest layers
# where it is flattest.
EDGES = np.expm1(np.arange(LAYERS + 1) / 100) / np.expm1(LAYERS / 100)


class Ray(NamedTuple):
    """What a ray gathers on its way through the atmosphere.

    That is dry_attenuation and vapour_attenuation [dB], bending [rad] and excess_path [m]. All four
    are NaN where it is `trapped` by a duct or `grounded` by striking the Earth.
    Source: ITU-R P.676-10, Annex 1, section 2.2; the excess path is P.834-5, equation (15).
    """

    dry_attenuation: Array
    vapour_attenuation: Array
    bending: Array  # rad
    excess_path: Array  # m
    trapped: Mask
    grounded: Mask


def measured_atmosphere(heights: Array, air: Air, reference: Atmosphere) -> Atmosphere:
    """An atmosphere through measured levels: a function from height [km] to `Air`.

    From ascending heights [km] and the air [hPa, K, hPa] at each, along the last axis. Between
    levels, temperature and the logarithms of the pressures are linear. Beyond them, the reference
    atmosphere is made to join on.
    Source: geoprop's own rules, for the local profiles of ITU-R P.676-10, Annex 1, section 2.2.
    """

    heights, *columns = map(np.ascontiguousarray, np.broadcast_arrays(heights, *air))
    air = Air(*columns)

    def atmosphere(height: Array) -> Air:
        nearest = np.clip(height, heights[..., :1], heights[..., -1:])
        among = Segments(heights, nearest)
        pressure, temperature, vapour = (
            among.logarithmic(air.pressure),
            among.linear(air.temperature),
            among.logarithmic(air.vapour_pressure),
        )
        beyond = np.broadcast_to(height != nearest, pressure.shape)
        if beyond.any():
            height, nearest = (np.broadcast_to(v, beyond.shape)[beyond] for v in (height, nearest))
            there, here = reference(nearest), reference(height)
            # The difference in temperature fades, to keep the distant air realistic.
            fading = np.exp(-np.abs(height - nearest) / 10)
            pressure[beyond] *= here.pressure / there.pressure
            temperature[beyond] = (
                here.temperature + (temperature[beyond] - there.temperature) * fading
            )
            vapour[beyond] *= here.vapour_pressure / there.vapour_pressure
        return Air(pressure, temperature, vapour)

    return atmosphere


def refractive_index(air: Air) -> Array:
    """Radio refractive index n [no unit] of the air [hPa, K, hPa].

    Source: ITU-R P.453-14, as P.676-10, Annex 1, section 2.2 uses it.
    """
    dry = air.pressure - air.vapour_pressure
    return 1 + 1e-6 * p453.refractivity(dry, air.vapour_pressure, air.temperature)


def lowest_height(atmosphere: Atmosphere, start: Array, elevation: Array) -> Array:
    """Height at which a descending ray levels out, h_min [km].

    From the height of its start [km] and its apparent elevation there [degree], each with a last
    axis of length 1. NaN if the ray first strikes the ground, which is at sea level, or at the
    start if that is lower.
    Source: ITU-R P.676-10, Annex 1, section 2.2, equations (13) and (14).
    """

    def reach(height: Array) -> Array:
        return (EARTH_RADIUS + height) * refractive_index(atmosphere(height))

    invariant = reach(start) * cos_degrees(elevation)  # (13)
    heights = start + (np.minimum(start, 0) - start) * np.linspace(0, 1, 257)
    first_past = np.argmax(reach(heights) <= invariant, axis=-1, keepdims=True)
    below, above = pick(heights, first_past), pick(heights, np.maximum(first_past - 1, 0))
    return find_root(lambda height: reach(height) - invariant, below, above, tolerance=1e-10)


class Layers(NamedTuple):
    """The air and the refractive index in each layer, and its base's radius and thickness [km].

    Source: ITU-R P.676-10, Annex 1, section 2.2, equation (21).
    """

    air: Air
    refraction: Array
    radius: Array
    thickness: Array

    @classmethod
    def between(cls, atmosphere: Atmosphere, bottom: Array, top: Array) -> "Layers":
        """From two heights [km]. Source: ITU-R P.676-10, Annex 1, equation (21)."""
        edges = bottom + (top - bottom) * EDGES
        thickness = np.diff(edges)
        air = atmosphere(edges[..., :-1] + thickness / 2)
        return cls(air, refractive_index(air), EARTH_RADIUS + edges[..., :-1], thickness)

    def incidence(self, elevation: Array) -> tuple[Array, Mask]:
        """sin(beta) at each base for a ray's elevation [degree], and whether it is trapped.

        Source: ITU-R P.676-10, Annex 1, equations (18) and (19): n r sin(beta) stays the same.
        """
        reach = self.refraction * self.radius
        sine = reach[..., :1] * cos_degrees(elevation) / reach
        return np.minimum(sine, 1), np.asarray((sine > 1 + 1e-15).any(axis=-1))

    def span(self, elevation: Array) -> Array:
        """The angle [rad] at the Earth's centre between the ends of that ray; NaN if it is trapped.

        Source: the sum of beta - alpha in ITU-R P.676-10, Annex 1, equation (18).
        """
        sine, trapped = self.incidence(elevation)
        angles = np.arcsin(sine) - np.arcsin(sine * self.radius / (self.radius + self.thickness))
        return np.where(trapped, np.nan, angles.sum(axis=-1))[..., None]


def aimed_elevation(atmosphere: Atmosphere, start: Array, top: Array, elevation: Array) -> Array:
    """Apparent elevation [degree] of the ray that ends where a straight line reaches `top`.

    From the heights of both ends [km] and the line's elevation [degree]. NaN if no ray gets there.
    Source: the ray of ITU-R P.676-10, Annex 1, section 2.2, solved for its direction.
    """
    start, top, elevation = start[..., None], top[..., None], elevation[..., None]
    rising = Layers.between(atmosphere, start, top)

    def miss(apparent: Array) -> Array:
        span = rising.span(np.abs(apparent))
        if (apparent < 0).any():  # it first goes down to where it is level, and back up
            dip = Layers.between(atmosphere, lowest_height(atmosphere, start, apparent), start)
            span = span + np.where(apparent < 0, 2 * dip.span(0 * apparent), 0.0)
        end = EARTH_RADIUS + top
        line = np.arctan2(end * np.cos(span) - (EARTH_RADIUS + start), end * np.sin(span))
        lost = np.isnan(line) & ~np.isnan(top + elevation)  # in a duct or the ground: aimed too low
        return np.where(lost, -1.0, np.degrees(line) - elevation)

    low, high = (
        np.where(elevation > 0, np.maximum(elevation - 1, 0), elevation - 1),
        np.minimum(elevation + 2, 90),
    )
    low = np.where(miss(low) > 0, elevation - 1, low)  # as where the air bends rays upwards
    apparent = np.where(elevation == 90, 90.0, find_root(miss, low, high, tolerance=1e-7))
    return np.where(np.abs(miss(apparent)) < 1e-3, apparent, np.nan)[..., 0]


class Leg(NamedTuple):
    """A ray that only rises, layer by layer.

    It holds the `layers`, and in each the ray's length [km], the `sine` of its incidence and its
    `dry` and `vapour` attenuations [dB]. Where a duct has `trapped` it, they have no meaning.
    Source: ITU-R P.676-10, Annex 1, section 2.2, equations (17) to (21).
    """

    layers: Layers
    length: Array
    sine: Array
    dry: Array
    vapour: Array
    trapped: Mask

    @classmethod
    def rising(
        cls,
        layers: Layers,
        frequency: Array,
        elevation: Array,
        version: int,
        absorption: Absorption = line_by_line,
    ) -> "Leg":
        """From frequency [GHz], the elevation at the bottom [degree] and the version of P.676.

        Source: ITU-R P.676-10, Annex 1, equations (17) and (20).
        """
        air, _, radius, thickness = layers
        sine, trapped = layers.incidence(elevation)
        rise = radius * np.sqrt(1 - sine**2)
        growth = thickness * (2 * radius + thickness)
        length = np.sqrt(rise**2 + growth) - rise  # (17)
        dry, vapour = absorption(frequency, version, radius - EARTH_RADIUS + thickness / 2, air)
        return cls(layers, length, sine, length * dry, length * vapour, trapped)

    def totals(self) -> list[Array]:
        """Dry and vapour attenuation [dB], bending [rad] and excess path [m].

        Source: ITU-R P.676-10, Annex 1, equations (18) and (20); P.834-5, equation (15).
        """
        _, index, radius, thickness = self.layers
        # beta less the alpha of (18) below it, through the sine of that difference
        beta, alpha = self.sine[..., 1:], (self.sine * radius / (radius + thickness))[..., :-1]
        bending = np.arcsin(beta * np.sqrt(1 - alpha**2) - alpha * np.sqrt(1 - beta**2))
        terms = (self.dry, self.vapour, bending, 1000 * self.length * (index - 1))
        return [term.sum(axis=-1) for term in terms]


def ascend(
    atmosphere: Atmosphere,
    frequency: Array,
    bottom: Array,
    top: Array,
    elevation: Array,
    version: int,
) -> tuple[list[Array], Mask]:
    """Sum along a ray that only rises, through 922 layers that thicken with height.

    Parameters
    ----------
    atmosphere : callable
        The `Air` at heights in km.
    frequency : array
        Frequency [GHz]. This and the other arrays have a last axis of length 1.
    bottom, top : array
        Heights of the ray's ends above sea level [km].
    elevation : array
        Apparent elevation at the bottom [degree], 0 or more.
    version : int
        Version of P.676 for the specific attenuations, 10, 12 or 13.

    Returns
    -------
    totals : list of array
        Dry attenuation [dB], vapour attenuation [dB], bending [rad] and excess path [m].
    trapped : array of bool
        Where a duct turns the ray back. The totals there have no meaning, but are not NaN.

    References
    ----------
    ITU-R P.676-10, Annex 1, section 2.2, equations (17) to (21); P.834-5, equation (15).
    """
    leg = Leg.rising(Layers.between(atmosphere, bottom, top), frequency, elevation, version)
    return leg.totals(), leg.trapped


class Path(NamedTuple):
    """A ray as legs that rise from its lowest point: one to the top, and one back to the start.

    The second, the `dip`, counts only where the ray `descends`; it is None if none does. The ray is
    `grounded` where it strikes the Earth.
    Source: ITU-R P.676-10, Annex 1, section 2.2, equations (13) to (16).
    """

    rise: Leg
    dip: Leg | None
    descends: Mask
    grounded: Mask

    @classmethod
    def follow(
        cls,
        atmosphere: Atmosphere,
        frequency: Array,
        start: Array,
        top: Array,
        elevation: Array,
        version: int,
        absorption: Absorption = line_by_line,
    ) -> "Path":
        """From the arguments of `trace` [GHz, km, degree]. Source: ITU-R P.676-10, Annex 1."""
        frequency, start, elevation = frequency[..., None], start[..., None], elevation[..., None]
        descends, bottom = elevation < 0, start
        if descends.any():
            bottom = np.where(descends, lowest_height(atmosphere, start, elevation), start)

        def leg(end: Array) -> Leg:
            layers = Layers.between(atmosphere, bottom, end)
            return Leg.rising(layers, frequency, np.maximum(elevation, 0), version, absorption)

        rise, dip = (
            leg(np.minimum(top, p835.TOP)[..., None]),
            leg(start) if descends.any() else None,
        )
        return cls(rise, dip, descends[..., 0], np.isnan(bottom[..., 0]))

    def gather(self, totals: Callable[[Leg], list[Array]]) -> list[Array]:
        """The `totals` of both legs, in their own units; NaN where a duct traps the ray.

        Source: ITU-R P.676-10, Annex 1, equation (16): the way down mirrors the way back up.
        """
        sums = totals(self.rise)
        if self.dip:
            parts = zip(sums, totals(self.dip), strict=True)
            sums = [total + np.where(self.descends, part, 0.0) for total, part in parts]
        return [np.where(self.rise.trapped, np.nan, total) for total in sums]

    def ray(self) -> Ray:
        """What the ray gathers [dB, rad, m]. Source: ITU-R P.676-10, Annex 1, section 2.2."""
        dry, vapour, bending, excess = self.gather(Leg.totals)
        return Ray(dry, vapour, bending, excess, self.rise.trapped, self.grounded)


def trace(
    atmosphere: Atmosphere,
    frequency: Array,
    start: Array,
    top: Array,
    elevation: Array,
    version: int,
) -> Ray:
    """Follow a ray, which may descend at first, until it rises through a given height.

    Parameters
    ----------
    atmosphere : callable
        The `Air` at heights in km.
    frequency : array
        Frequency [GHz].
    start, top : array
        Heights of the ray's ends above sea level [km]. The ray stops at 100 km at most.
    elevation : array
        Apparent elevation at the start [degree].
    version : int
        Version of P.676 for the specific attenuations, 10, 12 or 13.

    Returns
    -------
    Ray
        Attenuations [dB], bending [rad] and excess path [m]. NaN where a duct traps the ray or
        it strikes the ground; its two flags say which.

    References
    ----------
    ITU-R P.676-10, Annex 1, section 2.2, equations (11) to (21).
    """
    return Path.follow(atmosphere, frequency, start, top, elevation, version).ray()
