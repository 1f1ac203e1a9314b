"""What a variable of a result means, apart from its numbers.

`Meaning` is the one description. It lives in the variable's attributes, so that xarray keeps it
through slicing and every writer stores it. Where the values themselves cannot tell which of them
are bounds, a coordinate of *marks* does, since a coordinate stays with a variable that is taken
out of its Dataset.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from geoprop.errors import warn

Data = TypeVar("Data", xr.Dataset, xr.DataArray)

# A mark has a bit for each side on which the truth may lie, so marks combine by "or".
AT_LEAST, AT_MOST, UNCERTAIN = 1, 2, 3
MARKS = ("value", "at_least", "at_most", "uncertain")
MARKS_SUFFIX = "_bound"
REGION_ATTRS = ("region", "region_outline")
# These share the bounds of their availability, with the sides exchanged.
OUTAGES = ("outage", "outage_minutes")


@dataclass(frozen=True)
class Meaning:
    long_name: str = ""
    units: str = ""
    better: str = "lower"
    precise: bool = False  # float32 would lose what matters
    flags: tuple[str, ...] = ()  # the meanings of 0, 1, 2, ...
    limits: tuple[float, float] | None = None  # the best and worst value; there it is a bound
    bound_marks: str = ""  # the coordinate that marks its bounds
    bound_flag: str = ""  # the variable of its Dataset that those marks were made from
    parameters: Mapping[str, str] = field(default_factory=dict)  # the call's single values
    independent_of: tuple[str, ...] = ()  # the call's parameters that have no bearing on it
    # Whether it is "exceeded" for the exceedance, "met" for all but that, or is "none" of these.
    # By default that follows from `better`.
    percentile: str = ""
    coverage_edge: bool = False  # NaN may stand for no signal, as outside a beam, and is no gap
    region: str = ""  # the name of its grid's region
    region_outline: str = ""  # in WKT, as longitude and latitude

    @classmethod
    def of(cls, source: xr.DataArray | xr.Variable | Mapping[Any, Any]) -> "Meaning":
        """Read it from a variable or its attributes, which may all be text, as in a GeoTIFF."""
        attrs = source if isinstance(source, Mapping) else source.attrs

        def text(key: str) -> str:
            return str(attrs.get(key, ""))

        try:
            limits = float(attrs["best_bound"]), float(attrs["worst_bound"])
        except (KeyError, TypeError, ValueError):
            limits = None
        entries = (entry.partition(" = ") for entry in text("parameters").split("; "))
        return cls(
            long_name=text("long_name"),
            units=text("display_units") or text("units"),
            better="higher" if text("better") == "higher" else "lower",
            precise=text("precision") == "double",
            flags=tuple(text("flag_meanings").split()),
            limits=limits,
            parameters={name: value for name, _, value in entries if value},
            independent_of=tuple(text("independent_of").split()),
            coverage_edge=text("coverage_edge") == "yes",
            **{k: text(k) for k in ("bound_marks", "bound_flag", "percentile", *REGION_ATTRS)},
        )

    @property
    def attrs(self) -> dict[str, Any]:
        """The attributes that `of` reads it back from. Defaults are left out."""
        texts = {
            "long_name": self.long_name,
            "units": self.units,
            "flag_meanings": " ".join(self.flags),
            "better": "higher" * self.higher_is_better,
            "precision": "double" * self.precise,
            "bound_marks": self.bound_marks,
            "bound_flag": self.bound_flag,
            "parameters": "; ".join(f"{name} = {text}" for name, text in self.parameters.items()),
            "independent_of": " ".join(self.independent_of),
            "percentile": self.percentile,
            "coverage_edge": "yes" * self.coverage_edge,
            "region": self.region,
            "region_outline": self.region_outline,
        }
        attrs: dict[str, Any] = {key: text for key, text in texts.items() if text}
        if self.flags:
            attrs["flag_values"] = np.arange(len(self.flags), dtype=np.int8)
        if self.limits:
            attrs["best_bound"], attrs["worst_bound"] = self.limits
        return attrs

    @property
    def higher_is_better(self) -> bool:
        return self.better == "higher"

    @property
    def has_bounds(self) -> bool:
        """Whether any of its values may be only a bound."""
        return bool(self.limits or self.bound_marks or self.bound_flag)

    def limit_marks(self, values: Any) -> Any:
        """The mark of each value that is at one of `limits`, or beyond the worst.

        Beyond the best there is only the exact case of no attenuation at all.
        """
        assert self.limits
        rounding = 1e-12 if self.precise and values.dtype == float else 2e-7  # as in float32
        at_best, at_worst = (abs(values - end) <= rounding * abs(end) for end in self.limits)
        best, worst = self.limits
        if best > worst:
            return AT_LEAST * at_best + AT_MOST * (at_worst | (values < worst))
        return AT_MOST * at_best + AT_LEAST * (at_worst | (values > worst))

    def past_bounds(self, values: Any, marks: Any) -> Any:
        """The values, with each bound moved just to the side on which its truth lies.

        So "at most 95" falls below a level of 95, and not on it.
        """
        step = (1e-12 if self.precise else 2e-7) * abs(values)
        return values + step * (marks == AT_LEAST) - step * (marks == AT_MOST)

    def verdicts(self, values: Any, marks: Any, threshold: float) -> tuple[Any, Any]:
        """Which values are at least as good as a threshold, and which are bounds that cannot tell.

        NaN is neither.
        """
        values = self.past_bounds(values, marks)
        meets = values >= threshold if self.higher_is_better else values <= threshold
        fails = values < threshold if self.higher_is_better else values > threshold
        better, worse = (AT_LEAST, AT_MOST) if self.higher_is_better else (AT_MOST, AT_LEAST)
        undecided = (meets & (marks & worse > 0)) | (fails & (marks & better > 0))
        return meets & ~undecided, undecided


def opposite(marks: Any) -> Any:
    """The marks of a quantity that falls as the marked one rises."""
    return np.select([marks == AT_LEAST, marks == AT_MOST], [AT_MOST, AT_LEAST], marks)


def decoded_marks(flag: xr.Variable) -> xr.Variable:
    """The marks that a flag stands for, going by its meanings or by the words in a table."""
    codes = {word: number for number, word in enumerate(Meaning.of(flag).flags)}
    words = {word: word if flag.dtype.kind in "OU" else codes.get(word, -2) for word in MARKS}
    plain = flag.to_base_variable()
    return sum(np.int8(MARKS.index(word)) * (plain == words[word]) for word in MARKS[1:])  # type: ignore[return-value]


def marks_of(data: xr.DataArray) -> xr.Variable:
    """For each value, the position in MARKS of the kind of bound that it is. Lazy if `data` is."""
    meaning, values = Meaning.of(data), data.variable.to_base_variable()
    marks = xr.Variable((), np.int8(0)).set_dims(values.sizes)
    if meaning.limits:
        marks = meaning.limit_marks(values).astype(np.int8)
    if meaning.bound_marks in data.coords:
        marks = (marks | decoded_marks(data[meaning.bound_marks].variable)) * values.notnull()
    return xr.Variable(values.dims, marks.transpose(*values.dims).data)


def marks_of_statistic(statistic: Callable[[Any], Any], values: Any, marks: Any, found: Any) -> Any:
    """The marks of `found`, a statistic of `values` that never falls when one of them rises.

    It is a bound on each side to which it moves when the bounds among them go all the way.
    """
    highest, lowest = (
        statistic(np.where(marks & side > 0, end, values))
        for side, end in ((AT_LEAST, np.inf), (AT_MOST, -np.inf))
    )
    return AT_LEAST * (highest > found) + AT_MOST * (lowest < found)


def marks_variable(marks: xr.Variable, name: object) -> xr.Variable:
    """The coordinate that holds the marks of the variable `name`."""
    meaning = Meaning(f"whether {name} is a value or a bound", "1", flags=MARKS)
    return xr.Variable(marks.dims, marks.data.astype(np.int8), meaning.attrs)


def is_marks(variable: xr.DataArray | xr.Variable | Mapping[Any, Any]) -> bool:
    return Meaning.of(variable).flags == MARKS


def marks_in(data: xr.Dataset | xr.DataArray) -> list[str]:
    """The names of the coordinates that hold marks."""
    return [str(name) for name, one in data.coords.variables.items() if is_marks(one)]


def marked(data: xr.Dataset, name: str, marks: xr.Variable) -> xr.Dataset:
    """`data` with these marks on one of its variables."""
    key = name + MARKS_SUFFIX
    while key in data.variables and not is_marks(data.variables[key]):
        key += "_"
    data = data.assign_coords({key: marks_variable(marks, name)}).copy(deep=False)
    data.variables[name].attrs["bound_marks"] = key
    return data


def with_own_marks(data: Data) -> Data:
    """`data` with the marks of its own variables and no others.

    Files of release 0.1.0 have only a flag, from which the marks are made here.
    """
    if isinstance(data, xr.Dataset):
        for name, values in list(data.data_vars.variables.items()):
            flag = values.attrs.get("bound_flag")
            if flag in data.variables and values.attrs.get("bound_marks") not in data.variables:
                data = marked(data, str(name), decoded_marks(data.variables[flag]))
    own = data.data_vars.variables.values() if isinstance(data, xr.Dataset) else [data.variable]
    wanted = {values.attrs.get("bound_marks") for values in own}
    unwanted = [name for name in marks_in(data) if name not in wanted]
    return data.drop_vars(unwanted) if unwanted else data


def has_lost_marks(data: xr.DataArray) -> bool:
    """Whether a variable may hold bounds, but has been parted from what tells them."""
    meaning = Meaning.of(data)
    return (
        bool(meaning.bound_marks or meaning.bound_flag) and meaning.bound_marks not in data.coords
    )


def warn_of_lost_marks(data: xr.Dataset) -> None:
    """Warn of the variables for which `has_lost_marks` holds. It is said once: they forget it."""
    if lost := [str(name) for name in data.data_vars if has_lost_marks(data[name])]:
        for name in lost:
            attrs = data.variables[name].attrs
            data.variables[name].attrs = {
                key: value
                for key, value in attrs.items()
                if key not in ("bound_marks", "bound_flag")
            }
        warn(
            f"Some values of {', '.join(lost)} may be only bounds, but what marks them is no "
            "longer there, so all are taken as values."
        )
