"""The sets of Recommendations that are used together. Nothing else tells editions apart."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Literal, NamedTuple, TypeVar

from geoprop.errors import InputError

T = TypeVar("T")

Edition = Literal["2015", "2019", "2023"]
DEFAULT_EDITION: Edition = "2019"

# The percentages of time that the maps of P.453, P.836 and P.840 are given for
LEVELS = (0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 60, 70, 80, 90, 95, 99)
FINE_LEVELS = (0.01, 0.02, 0.03, 0.05, *LEVELS)  # and those of P.2145 and P.840-9


class ClimateMap(NamedTuple):
    recommendation: str  # that a result cites for it
    file: str
    levels: tuple[float, ...] = ()  # the percentages of time, if it has a layer for each
    cubic: bool = False  # interpolated bicubically, and not bilinearly
    from_user: bool = False  # the user installs it, and `file` is a folder with a file per layer


@dataclass(frozen=True, eq=False)
class EditionData:
    name: str
    versions: Mapping[str, int]
    maps: Mapping[str, ClimateMap]
    reference_pressure_is_dry: bool  # P.835's pressure stands for the dry air's, unreduced
    clear_air_floor: float  # %: in the total, gas and cloud stop growing below it
    # What a method cites in place of a reference of its own that the edition has replaced
    successors: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("versions", "maps", "successors"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def version(self, recommendation: str) -> int:
        if recommendation not in self.versions:
            raise InputError(f"Edition {self.name} has no version of {recommendation}.")
        return self.versions[recommendation]

    def cite(self, recommendation: str) -> str:
        """For example "P.618-13". One that the edition does not list is cited as it is written."""
        listed = recommendation in self.versions
        return f"{recommendation}-{self.versions[recommendation]}" if listed else recommendation


class ByVersion(dict[int, T]):
    """What differs between the versions of a Recommendation. An unlisted version is an error."""

    def __init__(self, recommendation: str, entries: Mapping[int, T]) -> None:
        super().__init__(entries)
        self.recommendation = recommendation

    def __missing__(self, version: int) -> T:
        known = " and ".join(f"{self.recommendation}-{number}" for number in self)
        raise InputError(
            f"geoprop has no formula for {self.recommendation}-{version}, only {known}."
        )

    def of(self, edition: EditionData) -> T:
        return self[edition.version(self.recommendation)]


SHARED_VERSIONS = {"P.838": 3, "P.839": 4, "P.1621": 2}
SHARED_MAPS = {
    "climatic_ratio": ClimateMap("P.678-3", "P.678-3", from_user=True),
    "delay_coefficients": ClimateMap("P.834", "delay_coefficients_P.834"),
    "geoid_undulation": ClimateMap("P.1511-2", "geoid_undulation_P.1511-2", cubic=True),
    "rain_height": ClimateMap("P.839", "rain_height_P.839-4"),
    # Both versions of P.836 take their nodes' heights from the 0.5 degree topography.
    "vapour_topography": ClimateMap("P.836", "topography_P.1511-1", cubic=True),
}
MAPS_SINCE_2019 = {
    **SHARED_MAPS,
    "mapping_coefficients": ClimateMap("P.834", "mapping_coefficients_P.834-9"),
    "rain_rate_001": ClimateMap("P.837", "rain_rate_001_P.837-7"),
    "rainfall": ClimateMap("P.837", "rainfall_P.837-7"),
    "temperature": ClimateMap("P.1510", "temperature_P.1510-1"),
    "topography": ClimateMap("P.1511", "topography_P.1511-2", cubic=True),
    "water_vapour": ClimateMap("P.836", "water_vapour_P.836-6", LEVELS),
    "wet_refractivity": ClimateMap("P.453", "wet_refractivity_P.453-14", LEVELS),
}
EDITIONS = {
    edition.name: edition
    for edition in (
        EditionData(
            name="2019",
            versions={
                **SHARED_VERSIONS,
                "P.453": 14,
                "P.618": 13,
                "P.676": 12,
                "P.834": 9,
                "P.835": 6,
                "P.836": 6,
                "P.837": 7,
                "P.840": 8,
                "P.1510": 1,
                "P.1511": 2,
            },
            maps={
                **MAPS_SINCE_2019,
                "cloud_fit": ClimateMap("P.840", "cloud_fit_P.840-8"),
                "cloud_liquid": ClimateMap("P.840", "cloud_liquid_P.840-8", LEVELS),
            },
            reference_pressure_is_dry=True,  # as ITU's examples take it
            clear_air_floor=1,
        ),
        EditionData(
            name="2015",
            versions={
                **SHARED_VERSIONS,
                "P.453": 12,
                "P.618": 12,
                "P.676": 10,
                "P.834": 5,
                "P.835": 5,
                "P.836": 5,
                "P.837": 6,
                "P.840": 6,
                "P.1510": 0,
                "P.1511": 1,
            },
            maps={
                **SHARED_MAPS,
                "cloud_fit": ClimateMap("P.840", "cloud_fit_P.840-6"),
                "cloud_liquid": ClimateMap("P.840", "cloud_liquid_P.840-6", LEVELS),
                # Only for the delays that are geoprop's own
                "mapping_coefficients": ClimateMap("P.834-9", "mapping_coefficients_P.834-9"),
                "rainfall": ClimateMap("P.837", "rainfall_P.837-6"),
                "temperature": ClimateMap("P.1510", "temperature_P.1510-0"),
                "topography": ClimateMap("P.1511", "topography_P.1511-1", cubic=True),
                "water_vapour": ClimateMap("P.836", "water_vapour_P.836-5", LEVELS),
                "wet_refractivity": ClimateMap("P.453", "wet_refractivity_P.453-12"),  # the median
            },
            reference_pressure_is_dry=False,
            clear_air_floor=1,
        ),
        EditionData(
            name="2023",
            versions={
                **SHARED_VERSIONS,
                "P.453": 14,
                "P.618": 14,
                "P.676": 13,
                "P.834": 9,
                "P.835": 7,
                "P.836": 6,
                "P.837": 8,
                "P.840": 9,
                "P.841": 7,
                "P.1510": 1,
                "P.1511": 3,
                "P.2145": 0,
            },
            maps={
                **MAPS_SINCE_2019,
                "cloud_liquid": ClimateMap("P.840", "P.840-9", FINE_LEVELS, from_user=True),
                "gas_coefficients": ClimateMap("P.676", "P.676-13", from_user=True),
                "geoid_undulation": SHARED_MAPS["geoid_undulation"]._replace(
                    recommendation="P.1511"
                ),
                "surface_climate": ClimateMap("P.2145", "P.2145-0", FINE_LEVELS, from_user=True),
            },
            reference_pressure_is_dry=False,
            clear_air_floor=5,
            successors={
                "P.618-12 section 2.3.2": "P.834 section 5",
                "P.676 Annex 1 section 1": "P.676 Annex 1 sections 1 and 3",
                "P.676 Annex 1 section 2.2": "P.676 Annex 1 sections 2.2, 3 and 4",
                "P.835 section 1": "P.2145",
                "P.836": "P.2145",
                "P.1510": "P.2145",
                "P.1511-2": "P.1511",
            },
        ),
    )
}


def edition_names() -> str:
    *others, last = (f'"{name}"' for name in sorted(EDITIONS))
    return f"{', '.join(others)} or {last}"


def find_edition(name: object) -> EditionData:
    if str(name) not in EDITIONS:
        raise InputError(f"edition is {name!r}, but must be {edition_names()}.")
    return EDITIONS[str(name)]
