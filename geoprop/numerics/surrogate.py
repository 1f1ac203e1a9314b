"""Polynomial stand-ins for smooth functions that are costly to evaluate in every cell."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.polynomial.polynomial import polyval

from geoprop.numerics.arrays import Array

# Relative; a fit that misses it is not used. An outage can move 50 times as far as its gas does.
TOLERANCE = 2e-8
NODES = chebyshev.chebpts1(40)
CHECKS = chebyshev.chebpts2(41)  # between the nodes, and at the ends
TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, len(NODES) - 1))
BATCH = 256
CELLS_AT_ONCE = 2**14  # so that all the terms stay in the cache
MOST_FITS = 32  # with more settings than this, fitting each costs more than it saves

Interval = tuple[float, float]


def to_unit(values: Array, interval: Interval) -> Array:
    low, high = interval
    return (values - (low + high) / 2) * (2 / (high - low))


def from_unit(values: Array, interval: Interval) -> Array:
    low, high = interval
    return values * ((high - low) / 2) + (low + high) / 2


def power_basis(count: int) -> Array:
    """The matrix that turns Chebyshev coefficients into those of plain powers."""
    columns = [chebyshev.cheb2poly(unit) for unit in np.eye(count)]
    return np.array([np.pad(column, (0, count - len(column))) for column in columns]).T


def powers_of(x: Array, count: int) -> Array:
    """x^0 to x^(count - 1), padded to whole batches."""
    powers = np.empty((count, -(-x.size // BATCH) * BATCH))
    powers[0], powers[1, : x.size], powers[1, x.size :] = 1, x, 0
    for degree in range(2, count):
        np.multiply(powers[degree - 1], powers[1], out=powers[degree])
    return powers


@dataclass(frozen=True)
class Curve:
    """`function(x)`, through a polynomial inside an interval and exactly outside it."""

    function: Callable[[Array], Array]
    interval: Interval
    coefficients: Array | None  # by power of x

    @classmethod
    def fit(cls, function: Callable[[Array], Array], interval: Interval) -> "Curve":
        values = function(from_unit(NODES, interval))
        series = chebyshev.chebtrim(TO_SERIES @ values, TOLERANCE / 3 * np.abs(values).min())
        coefficients = chebyshev.cheb2poly(series).astype(float)
        exact = function(from_unit(CHECKS, interval))
        accurate = np.abs(polyval(CHECKS, coefficients) - exact) <= TOLERANCE * np.abs(exact)
        return cls(function, interval, coefficients if accurate.all() else None)

    def __call__(self, x: Array) -> Array:
        if self.coefficients is None:
            return self.function(x)
        unit = to_unit(x, self.interval)
        values = np.full(x.shape, self.coefficients[-1])
        for coefficient in self.coefficients[-2::-1]:
            values *= unit
            values += coefficient
        outside = np.abs(unit) > 1
        if outside.any():
            values[outside] = self.function(x[outside])
        return values


@dataclass(frozen=True)
class Surface:
    """`function(x, y)`, through a polynomial inside a box and exactly outside it.

    The function returns its components along a new first axis. Errors are measured against the
    first component, so scale the others to match it.
    """

    function: Callable[[Array, Array], Array]
    box: tuple[Interval, Interval]
    coefficients: Array | None  # by power of y, component, power of x

    @classmethod
    def fit(cls, function: Callable[[Array, Array], Array], x: Interval, y: Interval) -> "Surface":
        def sample(points: Array) -> Array:
            return function(*np.meshgrid(from_unit(points, x), from_unit(points, y), indexing="ij"))

        values = sample(NODES)
        series = TO_SERIES @ values @ TO_SERIES.T
        matters = np.abs(series).max(axis=0) > TOLERANCE / 4 * np.abs(values[0]).min()
        nx, ny = (int(np.flatnonzero(matters.any(axis)).max(initial=1)) + 1 for axis in (1, 0))
        powers = power_basis(nx) @ series[:, :nx, :ny] @ power_basis(ny).T
        fitted = cls(function, (x, y), np.ascontiguousarray(powers.transpose(2, 0, 1)))

        exact = sample(CHECKS)
        error = np.abs(fitted.polynomial(*np.meshgrid(CHECKS, CHECKS, indexing="ij")) - exact)
        return (
            fitted if (error <= TOLERANCE * np.abs(exact[0])).all() else cls(function, (x, y), None)
        )

    def polynomial(self, x: Array, y: Array) -> Array:
        assert self.coefficients is not None
        ny, components, nx = self.coefficients.shape
        values = np.empty((components, x.size))
        for start in range(0, x.size, CELLS_AT_ONCE):
            cells = slice(start, start + CELLS_AT_ONCE)
            powers, along = powers_of(x.ravel()[cells], nx), y.ravel()[cells]
            terms = np.empty((ny * components, powers.shape[1]))
            # Whole batches of one size keep BLAS on one thread, and a cell's rounding the same
            # wherever it falls in a block.
            np.matmul(
                self.coefficients.reshape(-1, nx),
                powers.reshape(nx, -1, BATCH).swapaxes(0, 1),
                out=terms.reshape(len(terms), -1, BATCH).swapaxes(0, 1),
            )
            *lower, total = terms.reshape(ny, components, -1)[..., : along.size]
            for term in reversed(lower):
                total *= along
                total += term
            values[:, cells] = total
        return values.reshape(components, *x.shape)

    def __call__(self, x: Array, y: Array) -> Array:
        x, y = np.broadcast_arrays(x, y)
        if self.coefficients is None:
            return self.function(x, y)
        unit_x, unit_y = to_unit(x, self.box[0]), to_unit(y, self.box[1])
        values = self.polynomial(unit_x, unit_y)
        outside = np.maximum(np.abs(unit_x), np.abs(unit_y)) > 1
        if outside.any():
            values[:, outside] = self.function(x[outside], y[outside])
        return values


def per_setting(
    fitted: Callable[[float], Callable[..., Array]],
    exact: Callable[..., Array],
    setting: Array,
    *arguments: Array,
) -> Array:
    """`exact(setting, *arguments)`, through `fitted(value)` for each value if there are few."""
    if setting.size > MOST_FITS or np.isnan(setting).any():
        return exact(setting, *arguments)
    every, *cells = np.broadcast_arrays(setting, *arguments)
    if setting.size == 1:
        return fitted(setting.item())(*cells)
    chosen = {float(value): every == value for value in np.unique(setting)}
    parts = [fitted(value)(*(x[mask] for x in cells)) for value, mask in chosen.items()]
    values = np.empty((*parts[0].shape[:-1], *every.shape))
    for mask, part in zip(chosen.values(), parts, strict=True):
        values[..., mask] = part
    return values
