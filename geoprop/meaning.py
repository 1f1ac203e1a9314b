"""What a variable of a result means, apart from its numbers.

`Meaning` is the one description. It lives in the variable's attributes, so that xarray keeps it
through slicing and every writer stores it. Where the values themselves cannot tell which of them
are bounds, an array of *marks* does: see `geoprop.marks`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

# A mark has a bit for each side on which the truth may lie, so marks combine by "or".
AT_LEAST, AT_MOST, UNCERTAIN = 1, 2, 3
REGION_ATTRS = ("region", "region_outline")


@dataclass(frozen=True)
class Meaning:
    long_name: str = ""
    units: str = ""
    better: str = "lower"
    precise: bool = False  # float32 would lose what matters
    flags: tuple[str, ...] = ()  # the meanings of 0, 1, 2, ...
    limits: tuple[float, float] | None = None  # the best and worst value; there it is a bound
    bound_marks: str = ""  # the name of the marks of its bounds
    bound_flag: str = ""  # the variable of its Dataset that those marks were made from
    parameters: Mapping[str, str] = field(default_factory=dict)  # the call's single values
    independent_of: tuple[str, ...] = ()  # the call's parameters that have no bearing on it
    # Whether it is "exceeded" for the exceedance, "met" for all but that, or is "none" of these.
    # By default that follows from `better`.
    percentile: str = ""
    coverage_edge: bool = False  # NaN may stand for no signal, as outside a beam, and is no gap
    region: str = ""  # the name of its grid's region
    region_outline: str = ""  # in WKT, as longitude and latitude
    companions: tuple[str, ...] = ()  # the coordinates that qualify it: see `geoprop.companions`
    role: str = ""  # what it says of its variable, if it is such a coordinate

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
            companions=tuple(text("companions").split()),
            role=text("companion_role"),
            **{k: text(k) for k in ("bound_marks", "bound_flag", "percentile", *REGION_ATTRS)},
        )

    @property
    def attrs(self) -> dict[str, Any]:
        """Return the attributes that `of` reads it back from. Defaults are left out."""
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
            "companions": " ".join(self.companions),
            "companion_role": self.role,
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
        """Return whether any of its values may be only a bound."""
        return bool(self.limits or self.bound_marks or self.bound_flag)

    def limit_marks(self, values: Any) -> Any:
        """Return the mark of each value that is at one of `limits`, or beyond the worst.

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
        """Return the values, with each bound moved just to the side on which its truth lies.

        So "at most 95" falls below a level of 95, and not on it.
        """
        step = (1e-12 if self.precise else 2e-7) * abs(values)
        return values + step * (marks == AT_LEAST) - step * (marks == AT_MOST)

    def verdicts(self, values: Any, marks: Any, threshold: float) -> tuple[Any, Any]:
        """Return which values meet a threshold, and which are bounds that cannot tell.

        NaN is neither.
        """
        values = self.past_bounds(values, marks)
        meets = values >= threshold if self.higher_is_better else values <= threshold
        fails = values < threshold if self.higher_is_better else values > threshold
        better, worse = (AT_LEAST, AT_MOST) if self.higher_is_better else (AT_MOST, AT_LEAST)
        undecided = (meets & (marks & worse > 0)) | (fails & (marks & better > 0))
        return meets & ~undecided, undecided
