"""The kinds of parameter, and how each reads and checks what a caller gives."""

import dataclasses
import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from geoprop import limits
from geoprop.engine.chunking import source_chunks
from geoprop.engine.units import Conversion, conversion, label
from geoprop.errors import InputError, check_keys, suggestion
from geoprop.numerics import Array
from geoprop.readers.gridded import (
    UNKNOWN_UNITS,
    is_field_file,
    open_described_field,
)

# A number, a list, a DataArray, a file's name, or a mapping with the keys of a field or a range
Values: TypeAlias = ArrayLike | xr.DataArray | os.PathLike[str] | Mapping[str, Any]
# What a parameter hands to the kernel: DataArrays become its arrays, anything else a setting.
Reading: TypeAlias = dict[str, Any]

CAUTION = "caution"  # the key of a reader's remark, which joins the call's one ValidityWarning
LEVEL = "level_"  # the dimension of a profile or table, which a kernel gets whole and last
SMALL_FIELD = 2**22  # values; a field in a file is loaded and checked at once up to this size
RANGE_KEYS = ("start", "stop", "step", "count", "log")


@dataclass(frozen=True)
class Interval:
    low: float
    high: float = math.inf
    open_low: bool = False

    def excludes(self, values: Any) -> Any:
        """NaN is not excluded."""
        under = values <= self.low if self.open_low else values < self.low
        return under | (values > self.high) | np.isinf(values)

    def describe(self, units: str) -> str:
        if self.low == self.high:
            return label(self.low, units)
        if self.high == math.inf:
            return f"{'above' if self.open_low else 'at least'} {label(self.low, units)}"
        start = f"above {self.low:g} and up" if self.open_low else f"from {self.low:g}"
        return f"{start} to {label(self.high, units)}"


def above(low: float, high: float = math.inf) -> Interval:
    return Interval(low, high, open_low=True)


@dataclass(frozen=True)
class Quantity:
    """A number with units, which may vary along any dimension."""

    name: str
    units: str
    description: str
    possible: Interval
    slips: tuple[str, ...] = ()  # the units that it is given in by mistake
    advice: Callable[[float], str] | None = None

    def but(self, **changes: Any) -> "Quantity":
        return dataclasses.replace(self, **changes)

    @property
    def attrs(self) -> dict[str, str]:
        return {"units": self.units, "long_name": self.name.replace("_", " ")}

    def read(self, value: Any) -> Reading:
        return {self.name: self.as_array(value)}

    def as_array(self, value: Any) -> xr.DataArray:
        """`value` as float64 in this parameter's units, checked now or else as it is loaded."""
        if isinstance(value, xr.Dataset):
            names = [self.name] if self.name in value else list(value.data_vars)
            if len(names) != 1:
                raise InputError(f"{self.name} is a Dataset of {len(names)} variables. Pick one.")
            value = value[names[0]]
        if isinstance(value, Mapping) and "start" in value:
            value = number_range(self.name, value)
        if isinstance(value, Mapping) or is_field_file(value):
            value = open_described_field(self.name, value)
        if isinstance(value, xr.DataArray):
            return self._from_field(value)
        units = getattr(value, "units", None) or getattr(value, "unit", None)  # pint, astropy
        numbers = self._numbers(getattr(value, "magnitude", value))
        values = self.checked(self._conversion(units)(numbers))
        if values.ndim == 0:
            return xr.DataArray(values)
        return xr.DataArray(values, {self.name: (self.name, values, self.attrs)}, self.name)

    def _numbers(self, value: Any) -> Array:
        try:
            array = np.asarray(value.filled(np.nan) if np.ma.is_masked(value) else value)
        except (TypeError, ValueError):
            array = np.array(None)
        if (
            array.dtype.kind not in "iuf"
            or array.ndim > 1
            or not array.size
            or np.isnan(array).any()
        ):
            raise InputError(
                f"{self.name} is {repr(value)[:80]}, but must be a number, a list of numbers, "
                "or a DataArray or file that holds a field."
            )
        limits.AXIS_LENGTH.check(array.size, self.name)
        return array.astype(float)

    def _conversion(self, units: object) -> Conversion:
        if units == UNKNOWN_UNITS and self.units == "km":  # low terrain in metres would pass for km
            raise InputError(f"The raster for {self.name} has no units. Give units='m' or 'km'.")
        # xarray leaves a coordinate's units on whatever is calculated from it.
        if units in (None, "", UNKNOWN_UNITS, "degrees_north", "degrees_east"):
            return Conversion()
        found = conversion(str(units), self.units)
        if found is None:
            raise InputError(
                f"{self.name} has the units {str(units)!r}, which cannot be converted to "
                f"{self.units}."
            )
        return found

    def _from_field(self, field: xr.DataArray) -> xr.DataArray:
        if field.dtype.kind not in "iuf" or not field.size:
            raise InputError(f"{self.name} must hold numbers, but is empty or holds {field.dtype}.")
        if field.sizes.get("band") == 1:
            field = field.squeeze("band", drop=True)
        decode = partial(self._decode, field.attrs, self._conversion(field.attrs.get("units")))
        if field.chunks is None and (field.variable._in_memory or field.size <= SMALL_FIELD):
            values = decode(field.copy(deep=False).to_numpy())
        else:
            if field.chunks is None:  # a corner is enough to catch wrong units early
                decode(field.head(dict.fromkeys(field.dims, 2)).to_numpy())
                field = field.chunk(source_chunks(field))
            values = field.data.map_blocks(decode, meta=np.empty((0,) * field.ndim))
        decoded = xr.DataArray(values, field.coords, field.dims)
        decoded.encoding = {key: field.encoding.get(key) for key in ("source", "sources")}
        return decoded

    def _decode(self, attrs: Mapping[str, Any], convert: Conversion, stored: np.ndarray) -> Array:
        """These attributes remain only on a field that was opened without decoding."""
        values = stored.astype(float)
        for marker in {"_FillValue", "missing_value"} & set(attrs):
            values[np.isin(stored, attrs[marker])] = np.nan
        unpack = Conversion(attrs.get("scale_factor", 1), attrs.get("add_offset", 0))
        values = np.asarray(convert(unpack(values)))
        if self.possible.low == 0 and not self.possible.open_low and values.ndim:
            # Packing leaves zeros a little negative.
            values[(values < 0) & (values > -1e-4 * np.fmax.reduce(values, axis=None))] = 0
        return self.checked(values)

    def checked(self, values: Array) -> Array:
        values = np.asarray(values)
        wrong = values[self.possible.excludes(values)]
        if wrong.size:
            raise InputError(self.complaint(float(wrong[0]), "is" if values.size == 1 else "holds"))
        return values

    def complaint(self, value: float, verb: str = "is") -> str:
        message = (
            f"{self.name} {verb} {label(value, self.units)}, "
            f"but must be {self.possible.describe(self.units)}."
        )
        for slip in self.slips:
            meant = self._conversion(slip)(value)
            if not self.possible.excludes(meant):
                return f"{message} If you meant {value:g} {slip}, write {self.name} = {meant:.6g}."
        return f"{message} {self.advice(value) if self.advice else ''}".strip()


@dataclass(frozen=True)
class Choice:
    name: str
    description: str
    options: tuple[Any, ...]

    def read(self, value: Any) -> Reading:
        if not isinstance(value, str | bool) or value not in self.options:
            allowed = [str(option).lower() for option in self.options]
            hint = suggestion(value, allowed) if isinstance(value, str) else ""
            raise InputError(
                f"{self.name} is {repr(value)[:80]}, but must be just one of {', '.join(allowed)}."
                + (f" {hint}" if hint.startswith("Did") else "")
            )
        return {self.name: value}


@dataclass(frozen=True)
class Special:
    """A parameter with a reader of its own."""

    name: str
    description: str
    read: Callable[[Any], Reading]


Parameter = Quantity | Choice | Special


def number_range(name: str, spec: Mapping[str, Any]) -> Array:
    """From `start` to `stop` inclusive: by `step`, or `count` values, spaced evenly or by `log`."""
    check_keys(name, spec, RANGE_KEYS)
    try:
        start, stop = float(spec["start"]), float(spec["stop"])
        if "step" in spec and not {"count", "log"} & set(spec):
            steps = math.floor((stop - start) / spec["step"] + 1e-9)
            limits.AXIS_LENGTH.check(steps, name)
            return np.round(start + spec["step"] * np.arange(steps + 1), 12)
        if "step" not in spec and math.isfinite(start + stop):
            limits.AXIS_LENGTH.check(spec["count"], name)
            if not spec.get("log"):
                return np.linspace(start, stop, spec["count"])
            if min(start, stop) > 0:
                return np.geomspace(start, stop, spec["count"])
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, ArithmeticError):
        pass
    raise InputError(
        f"{name} is not a valid range. Give start, stop and step; or start, stop and count, "
        "with log = true for positive values spaced by ratio."
    )
