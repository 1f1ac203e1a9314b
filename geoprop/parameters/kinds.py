"""The kinds of parameter, and how each reads and checks what a caller gives."""

import dataclasses
import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import lru_cache, partial, reduce
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from geoprop import limits
from geoprop.chunks import source_chunks
from geoprop.compat import is_in_memory
from geoprop.errors import InputError, check_keys, suggestion
from geoprop.geometry.footprints import (
    LEVEL_UNITS,
    SEEN_FROM,
    names_footprint,
    open_described_footprint,
)
from geoprop.geometry.frames import find_frame, with_fixed_places
from geoprop.marks import has_lost_bounds, marks_in, marks_of, with_own_marks
from geoprop.meaning import AT_LEAST, AT_MOST, REGION_ATTRS, Meaning
from geoprop.numerics import Array
from geoprop.readers.gridded import is_field_file, open_described_field
from geoprop.readers.headings import Term
from geoprop.readers.identity import in_chunks
from geoprop.readers.rasters import UNKNOWN_UNITS
from geoprop.readers.text import expanded, split_part
from geoprop.remarks import Remark
from geoprop.times import as_times, in_utc, is_dated
from geoprop.units import Conversion, conversion, label, without_units

# A number, a list, a DataArray, a file's name, or a mapping with the keys of a field or a range
Values: TypeAlias = ArrayLike | xr.DataArray | os.PathLike[str] | Mapping[str, Any]

SIDES = {"_at_least": AT_LEAST, "_at_most": AT_MOST}  # end the names of where an input is a bound
LEVEL = "level_"  # the dimension of a profile or table, which a kernel gets whole and last
SMALL_FIELD = 2**22  # values; a field in a file is loaded and checked at once up to this size
RANGE_KEYS = ("start", "stop", "step", "count", "log")


@dataclass(frozen=True)
class Interval:
    low: float
    high: float = math.inf
    open_low: bool = False
    whole: bool = False  # it holds whole numbers only

    def excludes(self, values: Any) -> Any:
        """Return which values lie outside the interval. NaN does not."""
        under = values <= self.low if self.open_low else values < self.low
        outside = under | (values > self.high) | np.isinf(values)
        return outside | (np.abs(values - np.rint(values)) > 1e-9) if self.whole else outside

    def describe(self, units: str) -> str:
        if self.low == self.high:
            return label(self.low, units)
        if self.whole:
            return f"from {self.low:.0f} to {self.high:.0f} in whole numbers"
        if self.high == math.inf:
            return f"{'above' if self.open_low else 'at least'} {label(self.low, units)}"
        start = f"above {self.low:g} and up" if self.open_low else f"from {self.low:g}"
        return f"{start} to {label(self.high, units)}"


def above(low: float, high: float = math.inf) -> Interval:
    return Interval(low, high, open_low=True)


@dataclass(frozen=True)
class Preparation:
    """Work on a profile that is done once for each of its columns. See `engine.nodes`."""

    name: str  # of the input that holds the result
    function: Callable[[Any], Sequence[Array]]  # from the profile's inputs, to terms along LEVEL
    terms: int


@dataclass
class Reading:
    """What a parameter makes of its argument. A reader with only `values` may return just those."""

    values: dict[str, Any]  # DataArrays become the kernel's arrays, and anything else a setting
    remarks: list[Remark] = dataclasses.field(default_factory=list)
    times: xr.DataArray | None = None  # the dates that the call is for
    stored: Any = None  # a shorter way to write the argument, for the recipe of a result
    handles_gaps: bool = False  # the kernel itself deals with NaN in these arrays
    sources: list[Any] = dataclasses.field(default_factory=list)  # files behind its settings
    preparation: Preparation | None = None  # of these arrays, in place of their interpolation

    @staticmethod
    def of(found: "Reading | dict[str, Any]") -> "Reading":
        return found if isinstance(found, Reading) else Reading(found)


@dataclass(frozen=True)
class Quantity(Term):
    """A number with units, which may vary along any dimension."""

    description: str
    possible: Interval
    slips: tuple[str, ...] = ()  # the units that it is given in by mistake
    advice: Callable[[float], str] | None = None
    slack: float | None = None  # how far noise may carry a value past a natural end, such as 0
    _: KW_ONLY
    mistaken_for: tuple[str, str] = ("", "")  # a wrong name or unit for it, and the advice then
    follows_from: str = ""  # a parameter in its place, for which its stated range holds too
    is_static: bool = False  # it is a height of the ground, so a date on its field means nothing
    is_elevation: bool = False  # the result is NaN where it is below the method's lowest
    is_geometry: bool = False  # of the path; the weather is interpolated to its times
    is_chosen: bool = False  # it is switched, so a track holds it and does not interpolate it
    ends_with_coverage: bool = False  # NaN in it means that there is no signal, and is no gap
    if_not_taken: str = ""  # what follows if the sites have it, and the method does not take it
    if_interpolated: str = ""  # why a field of it should be given at the places themselves
    only_at_sites: bool = False  # it is refused on a grid
    names_file: bool = False  # any text for it is a file's name, whatever its suffix
    caption: str = ""  # its words in a caption, with "{}" for its value
    usual: str = ""  # the value that a caption leaves out
    typical: float | None = None  # the value that the live map opens on, if it needs one

    def but(self, **changes: Any) -> "Quantity":
        """Return a copy with some fields changed.

        Under a new name, it drops the wordings of the old.
        """
        blank: dict[str, Any] = {"headings": (), "mistaken_for": ("", "")}
        blank |= dict.fromkeys(("spare_words", "hints", "caption", "follows_from"), "")
        blank["unit_or_word"] = Quantity.unit_or_word
        return dataclasses.replace(self, **(blank if "name" in changes else {}) | changes)

    def also_headed(self, *headings: str, **changes: Any) -> "Quantity":
        """Return a copy with further wordings, for one kind of table."""
        return self.but(headings=(*self.headings, *headings), **changes)

    @property
    def attrs(self) -> dict[str, str]:
        return {"units": self.units, "long_name": self.name.replace("_", " ")}

    def read(self, value: Any) -> Reading:
        if type(value) in (int, float):
            return Reading({self.name: plain_number(self, value)})
        if names_footprint(value, self.units):
            value = open_described_footprint(self.name, value, self.units)
        value = self.opened(value)
        reading = Reading({self.name: self.as_array(value)})
        if isinstance(value, xr.DataArray):
            if Meaning.of(value).has_bounds:
                self.add_bounds(with_own_marks(value), reading)
            if SEEN_FROM in value.attrs and self.units in LEVEL_UNITS:
                reading.values[SEEN_FROM] = xr.DataArray(float(value.attrs[SEEN_FROM]))
        return reading

    def add_bounds(self, result: xr.DataArray, reading: Reading) -> None:
        """Add to a reading where an earlier result is a bound, as a field of 0 and 1 for each side.

        They are interpolated as the result is, so a value next to a bound is one too.
        """
        # Arithmetic drops the encoding but keeps the attributes, which then describe other numbers.
        if not result.encoding or has_lost_bounds(result):
            text = (
                f"{self.name} was worked out from a result that may hold bounds, which can no "
                "longer be told, and are taken as values. Give the result as it is, such as the "
                "outage in place of 100 less the availability."
            )
            reading.remarks.append(Remark(text, (self.name,), only_if_used=True))
        elif (marks := marks_of(result)).chunks is not None or marks.any():
            for side, bit in SIDES.items():
                field = xr.DataArray((marks & bit > 0).data * 1.0, result.coords, result.dims)
                share = Quantity(self.name + side, "1", "", Interval(0, 1))
                reading.values[share.name] = share.as_array(field)

    def opened(self, value: Any) -> Any:
        """Return `value`, with a Dataset, a range or a file's name replaced by the values in it."""
        if isinstance(value, xr.Dataset):
            names = [self.name] if self.name in value else list(value.data_vars)
            if len(names) != 1:
                raise InputError(f"{self.name} is a Dataset of {len(names)} variables. Pick one.")
            value = value[names[0]]
        if isinstance(value, Mapping) and "start" in value:
            value = number_range(self.name, value)
        if isinstance(value, Mapping) or is_field_file(value):
            value = open_described_field(self.name, value)
        return value

    def as_array(self, value: Any) -> xr.DataArray:
        """Return `value` in this parameter's units, as float64 unless it is a large scene.

        A field is checked where it is used.
        """
        value = self.opened(value)
        if isinstance(value, pd.Series) and is_dated(value.index):
            value = xr.DataArray(
                value.array.to_numpy(na_value=np.nan),
                as_times(value.index).coords,
                attrs=value.attrs,
            )
        value, units = without_units(value)
        if isinstance(value, xr.DataArray):
            return self._from_field(value, units)
        values = self.checked(self.without_noise(self._conversion(units)(self._numbers(value))))
        if values.ndim == 0:
            return xr.DataArray(values)
        labels = values.astype(int) if self.possible.whole else values
        return xr.DataArray(values, {self.name: (self.name, labels, self.attrs)}, self.name)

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
            wrong, advice = self.mistaken_for
            raise InputError(
                f"{self.name} has the units {str(units)!r}, which cannot be converted to "
                f"{self.units}.{f' {advice}' if conversion(str(units), wrong) else ''}"
            )
        return found

    def _from_field(self, field: xr.DataArray, units: str | None) -> xr.DataArray:
        if field.dtype.kind not in "iuf" or not field.size:
            raise InputError(f"{self.name} must hold numbers, but is empty or holds {field.dtype}.")
        if field.sizes.get("band") == 1:
            field = field.squeeze("band", drop=True)
        field = field.drop_vars(marks_in(field))
        decode = partial(self._decode, field.attrs, self._conversion(units))
        loaded = field.chunks is None and (
            is_in_memory(field.variable) or field.size <= SMALL_FIELD
        )
        if loaded:
            # Widening a large scene would double its memory, and a kernel widens its own block.
            is_scene = field.size > SMALL_FIELD and (frame := find_frame(field)) and frame.is_scene
            kind = np.float32 if is_scene and field.dtype == np.float32 else float
            values = decode(field.copy(deep=False).to_numpy(), kind)
            self.refuse_if_all_wrong(values)
        else:
            if field.chunks is None:  # a corner is enough to catch wrong units early
                corner = decode(field.head(dict.fromkeys(field.dims, 2)).to_numpy())
                if self.slip(corner.flat[0]):
                    self.refuse_if_all_wrong(corner)
                lazy = in_chunks(
                    field.variable, source_chunks(field), [field.encoding.get("source")]
                )
                field = field.copy(deep=False, data=lazy.data)
            values = field.data.map_blocks(decode, meta=np.empty((0,) * field.ndim))
        decoded = field.copy(deep=False, data=values).rename(None)  # a scene's places are shared
        decoded = with_fixed_places(without_expver(in_utc(decoded)))
        decoded.encoding = {
            key: field.encoding.get(key) for key in ("source", "sources", "remarks")
        }
        decoded.encoding |= {"quantity": self, "is_result": "recipe" in field.attrs}
        kept = (*REGION_ATTRS, "coverage_edge")
        decoded.attrs = {key: field.attrs[key] for key in kept if key in field.attrs}
        return decoded

    def _decode(
        self, attrs: Mapping[str, Any], convert: Conversion, stored: np.ndarray, kind: type = float
    ) -> Array:
        """Return stored values in this parameter's units, unpacked if xarray has not done that."""
        values: Array = stored.astype(kind)
        for marker in {"_FillValue", "missing_value"} & set(attrs):
            values[np.isin(stored, attrs[marker])] = np.nan
        unpack = Conversion(attrs.get("scale_factor", 1), attrs.get("add_offset", 0))
        for scale, offset in (step for step in (unpack, convert) if step != Conversion()):
            values *= scale  # in place, since a scene's field is large
            values += offset
        return self.without_noise(values)

    def without_noise(self, values: Array) -> Array:
        """Return the values with those just past a natural end, as packing leaves them, on it."""
        possible = self.possible
        if possible.low != 0 or possible.open_low or not np.any(possible.excludes(values)):
            return np.asarray(values)
        slack = min(1e-6 * possible.high, 1e-3) if self.slack is None else self.slack
        nearest = np.clip(values, 0, possible.high)
        with np.errstate(invalid="ignore"):
            return np.where(np.abs(values - nearest) <= slack, nearest, values)

    def checked(self, values: Array) -> Array:
        wrong = values[self.possible.excludes(values)]
        if wrong.size:
            raise InputError(self.complaint(float(wrong[0])))
        return values

    def refuse_if_all_wrong(self, values: Array) -> None:
        if (self.possible.excludes(values) | np.isnan(values)).all():
            self.checked(values)

    def slip(self, value: float) -> str:
        """Return the sentence for an impossible value that would be possible in another unit."""
        for slip in self.slips:
            meant = self._conversion(slip)(value)
            if not self.possible.excludes(meant):
                return f"If you meant {value:g} {slip}, write {self.name} = {meant:.6g}."
        return ""

    def complaint(self, value: float) -> str:
        hint = f"{self.slip(value)} {self.advice(value) if self.advice else ''}".strip()
        return (
            f"{self.name} is {label(value, self.units)}, "
            f"but must be {self.possible.describe(self.units)}. {hint}"
        ).strip()


@lru_cache(maxsize=512)
def plain_number(quantity: Quantity, value: float) -> xr.DataArray:
    """Return a number as a checked array. Calls in a loop share it, so nothing may change it."""
    return quantity.as_array(value)


@dataclass(frozen=True)
class Choice:
    name: str
    description: str
    options: tuple[Any, ...]
    caption: str = ""  # as in `Quantity`
    usual: str = ""

    def but(self, **changes: Any) -> "Choice":
        return dataclasses.replace(self, **changes)

    def read(self, value: Any) -> Reading:
        if not isinstance(value, str | bool) or value not in self.options:
            allowed = [str(option).lower() for option in self.options]
            hint = suggestion(value, allowed) if isinstance(value, str) else ""
            raise InputError(
                f"{self.name} is {repr(value)[:80]}, but must be just one of {', '.join(allowed)}."
                + (f" {hint}" if hint.startswith("Did") else "")
            )
        return Reading({self.name: value})


@dataclass(frozen=True)
class Special:
    """A parameter with a reader of its own."""

    name: str
    description: str
    read: Callable[[Any], Reading | dict[str, Any]]
    finish: Callable[[Mapping[str, Any]], dict[str, Any]] | None = None  # from all the settings
    pattern: str = ""  # of the text that a browser may give for it, which must never name a file
    examples: tuple[str, ...] = ()  # of such text
    _: KW_ONLY
    names_file: bool = False  # that file is then an input, which no output may replace
    needs_time: bool = False  # the method takes the places' own times only if this is given
    describe: Callable[[Any], str] | None = None  # its value among a result's parameters

    def file_in(self, value: Any, folder: Path = Path()) -> Path | None:
        """Return the existing file that an argument names, as it stands or as {"file": ...}."""
        if isinstance(value, Mapping) and not isinstance(value, xr.Dataset):
            value = value.get("file")
        if not self.names_file or not isinstance(value, str | os.PathLike):
            return None
        file = split_part(folder / expanded(value))[0]
        is_choice = re.fullmatch(self.pattern, str(value))
        return file.absolute() if not is_choice and os.path.exists(file) else None  # noqa: PTH110


Parameter = Quantity | Choice | Special


def number_range(name: str, spec: Mapping[str, Any]) -> Array:
    """Return the values from `start` to `stop` inclusive: by `step`, or `count` of them."""
    check_keys(name, spec, RANGE_KEYS)
    try:
        start, stop = float(spec["start"]), float(spec["stop"])
        if "step" in spec and not {"count", "log"} & set(spec) and math.isfinite(spec["step"]):
            steps = math.floor((stop - start) / spec["step"] + 1e-9)
            if steps < 0:
                raise InputError(
                    f"{name} cannot get from {start:g} to {stop:g} in steps of {spec['step']:g}. A "
                    f"range is START:STOP:STEP, so write {stop:g}:{start:g}:{spec['step']:g} or "
                    f"{start:g}:{stop:g}:{-spec['step']:g}."
                )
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


def without_expver(field: xr.DataArray) -> xr.DataArray:
    """Return ERA5's final and provisional data as one field. They come apart along `expver`."""
    if "expver" not in field.dims:
        return field
    field = field.sortby("expver") if "expver" in field.coords else field
    layers = [field.isel(expver=n, drop=True) for n in range(field.sizes["expver"])]
    return reduce(xr.DataArray.fillna, layers)
