"""Attenuation by gases, from the weather at the station."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr

from geoprop.editions import ByVersion, Edition
from geoprop.engine.declaration import Output, Results, Scope, check, stated, with_comment
from geoprop.engine.parameters import Choice, Interval, Parameter, Values
from geoprop.engine.places import Where
from geoprop.engine.vocabulary import (
    DRY_PRESSURE,
    DRY_PRESSURE_ALOFT,
    PRESSURE,
    PRESSURE_ALOFT,
    TEMPERATURE,
    TOP_HEIGHT,
    Period,
)
from geoprop.itu.p676 import approximate, lines, paths, slant
from geoprop.itu.p835 import STANDARD_LAPSE
from geoprop.methods.doubts import AT_THE_SURFACE
from geoprop.methods.link import Link
from geoprop.methods.registry import MAP_LEVELS, method
from geoprop.numerics import Array, Real

__all__ = [
    "gas_attenuation",
    "gas_equivalent_height",
    "gas_inclined_attenuation",
    "gas_specific_attenuation",
    "gas_terrestrial_attenuation",
]

SpecificModel = Literal["line_by_line", "approximate"]

GAS_ATTENUATION = Output("gas_attenuation", "dB", "gas attenuation")
PARTS = [
    Output("dry_attenuation", "dB", "attenuation by dry air"),
    Output("vapour_attenuation", "dB", "attenuation by water vapour"),
]
SPECIFIC_RANGES = [
    stated("frequency", 1, 1000, model="line_by_line"),
    stated("frequency", 1, 350, model="approximate"),
    stated("pressure", 260, 1150, model="approximate"),
    MAP_LEVELS,
]
SPECIFIC_PARAMETERS: list[Parameter] = [
    Choice(
        "model",
        "Whether to sum the spectral lines of Annex 1, or use the fits of P.676-10 Annex 2.",
        ("line_by_line", "approximate"),
    ),
    PRESSURE_ALOFT,
    DRY_PRESSURE_ALOFT,
]
LINE_CENTRES = np.array([118.750, 183.310, 321.226, 325.153])  # GHz
ANNEX_2_FREQUENCIES = stated("frequency", 1, 350)
ANNEX_2_RANGES = [ANNEX_2_FREQUENCIES, MAP_LEVELS]


def dry_specific(x: Link, model: str, sums: lines.OxygenSums = lines.oxygen_sums) -> Array:
    if model == "approximate":
        return approximate.dry_attenuation(x.frequency, x.pressure, x.temperature)
    return lines.dry_attenuation(
        x.frequency, x.dry_pressure, x.vapour_pressure, x.temperature, x.version("P.676"), sums
    )


def vapour_specific(x: Link, model: str) -> Array:
    if model == "approximate":
        return approximate.vapour_attenuation(
            x.frequency, x.pressure, x.temperature, x.vapour_density
        )
    return lines.vapour_attenuation(
        x.frequency, x.dry_pressure, x.vapour_pressure, x.temperature, x.version("P.676")
    )


class Annex2(NamedTuple):
    """The parts of P.676 Annex 2 that differ between its versions."""

    model: str  # of the specific attenuations
    dry_height: Callable[[Link], Array]
    vapour_height: Callable[[Link], Array]
    height_correction: Callable[[Link], Real]


ANNEX_2 = ByVersion(
    "P.676",
    {
        10: Annex2(
            model="approximate",
            dry_height=lambda x: slant.dry_height_10(x.frequency, x.pressure),
            vapour_height=lambda x: slant.vapour_height_10(x.frequency, x.pressure),
            height_correction=lambda _: 1.0,
        ),
        12: Annex2(
            model="line_by_line",
            dry_height=lambda x: slant.dry_height_12(
                x.frequency, x.dry_pressure + x.vapour_pressure, x.temperature
            ),
            vapour_height=lambda x: slant.vapour_height_12(
                x.frequency, x.dry_pressure + x.vapour_pressure, x.temperature, x.vapour_density
            ),
            height_correction=lambda x: slant.height_correction(x.frequency, x.station_height),
        ),
    },
)


def near_a_line(x: Link) -> str | None:
    """The line at 22.235 GHz is left out: it is broad, and Annex 2 is within 6 % there."""
    frequency = x.frequency
    near = np.abs(frequency[..., None] - LINE_CENTRES).min(axis=-1) < 0.5
    if found := x.example(near | ((frequency > 54) & (frequency < 66)), frequency):
        return (
            f"frequency is {found[0]:g} GHz, so near an absorption line that the equivalent "
            "heights of P.676 Annex 2 can be far out. gas_profile_attenuation holds there."
        )
    return None


SLANT_CHECKS = [check(near_a_line), AT_THE_SURFACE]


@Scope(["P.676 Annex 2"], [ANNEX_2_FREQUENCIES], lowest_elevation=5, checks=SLANT_CHECKS)
def zenith_gas(x: Link) -> tuple[Array, Array]:
    """By dry air and by vapour, which is the column's unless a surface humidity alone is given."""
    annex = x.by_version(ANNEX_2)
    dry = paths.zenith(dry_specific(x, annex.model, lines.surface_oxygen_sums), annex.dry_height(x))
    if x.has_humidity and not x.has("vapour_content"):
        vapour = paths.zenith(vapour_specific(x, annex.model), annex.vapour_height(x))
    else:
        vapour = slant.vapour_from_content(x.frequency, x.vapour_content, x.version("P.676"))
        vapour = vapour * annex.height_correction(x)
    return dry, vapour


def with_parts(name: str, dry: Array, vapour: Array) -> Results:
    return {name: dry + vapour, "dry_attenuation": dry, "vapour_attenuation": vapour}


def _gas_attenuation(x: Link) -> Results:
    elevation = x.elevation
    return with_parts(
        "gas_attenuation", *(paths.slant_path(part, elevation) for part in zenith_gas(x))
    )


@method(
    _gas_attenuation,
    outputs=[GAS_ATTENUATION, *PARTS],
    references=["P.676 Annex 2"],
    ranges=ANNEX_2_RANGES,
    lowest_elevation=5,
)
def gas_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    exceedance: Values = 50,
    period: Period = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    vapour_content: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation by oxygen and water vapour along a slant path, from 5 degrees up.

    The vapour term comes from `vapour_content`, yours or the map's for `exceedance`. If you give
    a surface humidity and no content, it comes from that humidity and the equivalent height,
    which edition 2019 understates in dry air above about 35 degC.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.gas_attenuation(london, frequency=14.25, elevation=31.077, exceedance=1)
    >>> loss["gas_attenuation"].values.round(3)
    array([0.227])

    See Also
    --------
    gas_profile_attenuation : A ray trace, at any elevation and up to 1000 GHz.
    total_attenuation : With clouds, rain and scintillation.
    """


def _gas_equivalent_height(x: Link) -> Results:
    annex = x.by_version(ANNEX_2)
    return {
        "dry_equivalent_height": annex.dry_height(x),
        "vapour_equivalent_height": annex.vapour_height(x),
    }


@method(
    _gas_equivalent_height,
    outputs=[
        Output("dry_equivalent_height", "km", "equivalent height of dry air"),
        Output("vapour_equivalent_height", "km", "equivalent height of water vapour"),
    ],
    references=["P.676 Annex 2"],
    ranges=ANNEX_2_RANGES,
    checks=[AT_THE_SURFACE],
)
def gas_equivalent_height(
    where: Where = None,
    *,
    frequency: Values,
    exceedance: Values = 50,
    period: Period = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """The heights that turn specific attenuations at the surface into zenith attenuations.

    Examples
    --------
    >>> heights = gp.gas_equivalent_height(
    ...     frequency=30, pressure=1013.25, temperature=288.15, vapour_density=7.5
    ... )
    >>> heights["dry_equivalent_height"].round(2).item()
    4.85
    >>> heights["vapour_equivalent_height"].round(2).item()
    1.72

    See Also
    --------
    gas_specific_attenuation : The attenuations per km that these heights multiply.
    gas_attenuation : The attenuation along a slant path.
    """


def _gas_specific_attenuation(x: Link) -> Results:
    model = x.setting("model")
    dry, vapour = dry_specific(x, model), vapour_specific(x, model)
    return {
        "gas_specific_attenuation": dry + vapour,
        "dry_specific_attenuation": dry,
        "vapour_specific_attenuation": vapour,
    }


@method(
    _gas_specific_attenuation,
    outputs=[
        Output("gas_specific_attenuation", "dB km-1", "specific attenuation by gases"),
        Output("dry_specific_attenuation", "dB km-1", "specific attenuation by dry air"),
        Output("vapour_specific_attenuation", "dB km-1", "specific attenuation by water vapour"),
    ],
    references=["P.676 Annex 1 section 1"],
    ranges=SPECIFIC_RANGES,
    parameters=SPECIFIC_PARAMETERS,
)
def gas_specific_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    model: SpecificModel = "line_by_line",
    exceedance: Values = 50,
    period: Period = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation per km in air of a given pressure, temperature and humidity.

    Examples
    --------
    This is one of ITU's validation examples.

    >>> loss = gp.gas_specific_attenuation(
    ...     frequency=[22, 60], dry_pressure=1013.25, temperature=288.15, vapour_density=7.5
    ... )
    >>> loss["gas_specific_attenuation"].values.round(2)
    array([ 0.19, 14.78])

    See Also
    --------
    gas_terrestrial_attenuation : The attenuation along a horizontal path.
    gas_attenuation : The attenuation along a slant path.
    """


def _gas_terrestrial_attenuation(x: Link) -> Results:
    model = x.setting("model")
    dry = paths.terrestrial(dry_specific(x, model), x.distance)
    vapour = paths.terrestrial(vapour_specific(x, model), x.distance)
    return with_parts("gas_terrestrial_attenuation", dry, vapour)


@method(
    _gas_terrestrial_attenuation,
    outputs=[Output("gas_terrestrial_attenuation", "dB", "gas attenuation"), *PARTS],
    references=["P.676 Annex 1 section 2.1"],
    ranges=SPECIFIC_RANGES,
    parameters=[
        *SPECIFIC_PARAMETERS,
    ],
)
def gas_terrestrial_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    distance: Values,
    model: SpecificModel = "line_by_line",
    exceedance: Values = 50,
    period: Period = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values | None = None,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    weather_height: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation by gases along a horizontal path.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.gas_terrestrial_attenuation(london, frequency=38, distance=5)
    >>> loss["gas_terrestrial_attenuation"].values.round(2)
    array([0.63])

    See Also
    --------
    gas_specific_attenuation : The attenuation per km.
    gas_inclined_attenuation : A path between two heights.
    """


def _gas_inclined_attenuation(x: Link) -> Results:
    bottom = x.station_height
    top = np.where(x.top_height > bottom, x.top_height, np.nan)
    cooling = STANDARD_LAPSE * bottom
    temperature = x.temperature
    if not x.has("temperature"):  # the map's is at the ground, however far above it the station is
        temperature = temperature + STANDARD_LAPSE * x.climate.sample("topography")
    density = x.replace(temperature=temperature - cooling).vapour_density
    weather = {"frequency": x.frequency, "temperature": temperature}
    weather["vapour_density"] = paths.sea_level_density(density, bottom)
    name = "dry_pressure" if x.has("dry_pressure") else "pressure"
    weather[name] = getattr(x, name)
    sea_level, annex = x.derived(weather), x.by_version(ANNEX_2)
    dry, vapour = (
        paths.inclined(specific, height, bottom, top, x.elevation)
        for specific, height in (
            (dry_specific(sea_level, annex.model), annex.dry_height(sea_level)),
            (vapour_specific(sea_level, annex.model), annex.vapour_height(sea_level)),
        )
    )
    return with_parts("gas_inclined_attenuation", dry, vapour)


@method(
    _gas_inclined_attenuation,
    outputs=with_comment(
        "NaN where the station is not below the top.",
        Output("gas_inclined_attenuation", "dB", "gas attenuation"),
        *PARTS,
    ),
    references=["P.676 Annex 2"],
    ranges=[*ANNEX_2_RANGES, stated("top_height", -0.6, 10)],
    parameters=[
        TOP_HEIGHT.but(possible=Interval(-0.6, 100)),
        TEMPERATURE.but(
            description="Air temperature at sea level. The default is from P.1510's map, plus "
            "6.5 K for each km of the station's height."
        ),
        PRESSURE.but(description="Total air pressure at sea level, not at the station."),
        DRY_PRESSURE.but(description="Pressure of the dry air at sea level."),
    ],
    ordered=[("station_height", "top_height")],
    lowest_elevation=0,
)
def gas_inclined_attenuation(
    where: Where = None,
    *,
    frequency: Values,
    top_height: Values,
    elevation: Values | None = None,
    satellite_longitude: Values | None = None,
    exceedance: Values = 50,
    period: Period = "year",
    station_height: Values | None = None,
    ellipsoidal_height: Values | None = None,
    temperature: Values | None = None,
    pressure: Values = 1013.25,
    dry_pressure: Values | None = None,
    vapour_density: Values | None = None,
    vapour_pressure: Values | None = None,
    relative_humidity: Values | None = None,
    dew_point: Values | None = None,
    edition: Edition = "2019",
) -> xr.Dataset:
    """Attenuation by gases between two heights below 10 km, down to the horizontal.

    The method scales from sea level, so `pressure` and `temperature` are those at sea level. The
    humidity is the station's; for a high and humid station, prefer `gas_profile_attenuation`.

    Examples
    --------
    >>> london = gp.sites(51.5, -0.14)
    >>> loss = gp.gas_inclined_attenuation(london, frequency=30, top_height=3, elevation=10)
    >>> loss["gas_inclined_attenuation"].values.round(2)
    array([0.95])

    See Also
    --------
    gas_profile_attenuation : A ray trace between any two heights.
    gas_attenuation : A path through the whole atmosphere.
    """
