"""Attenuation by gases, from the weather at the station."""

import numpy as np
import xarray as xr

from geoprop.engine.declaration import Output, Results, stated, steady, with_comment
from geoprop.itu.p676 import lines, paths, radiometry
from geoprop.itu.p835 import STANDARD_LAPSE
from geoprop.methods import link_keywords as groups
from geoprop.methods.atmosphere.mapped_weather import HumidAir
from geoprop.methods.atmosphere.zenith import (
    ANNEX_2,
    ANNEX_2_FREQUENCIES,
    FORMS,
    air_of,
    dry_specific,
    form_of,
    vapour_specific,
    zenith_gas,
)
from geoprop.methods.link import Link
from geoprop.methods.registry import MAP_LEVELS, ONLY_2023, method
from geoprop.methods.weather_checks import AT_THE_SURFACE
from geoprop.numerics import Array
from geoprop.parameters.kinds import Choice, Interval, Parameter, Values
from geoprop.parameters.vocabulary import (
    DRY_PRESSURE,
    DRY_PRESSURE_ALOFT,
    PRESSURE,
    PRESSURE_ALOFT,
    TEMPERATURE,
    TOP_HEIGHT,
)

GAS_ATTENUATION = Output("gas_attenuation", "dB", "gas attenuation")
PARTS = [
    Output("dry_attenuation", "dB", "attenuation by dry air", percentile="none"),
    Output("vapour_attenuation", "dB", "attenuation by water vapour"),
]
WEIBULL_FIT = with_comment(
    'Only with model="weibull".',
    Output("weibull_shape", "1", "shape of the vapour content's Weibull fit"),
    Output("weibull_scale", "kg m-2", "scale of the vapour content's Weibull fit"),
)
SPECIFIC_RANGES = [
    stated("frequency", 1, 1000, model="line_by_line"),
    stated("frequency", 1, 350, model="approximate"),
    stated("pressure", 260, 1150, model="approximate"),
    *MAP_LEVELS,
]
SPECIFIC_PARAMETERS: list[Parameter] = [
    Choice(
        "model",
        "Whether to sum the spectral lines of Annex 1, or use the fits of P.676-10 Annex 2, which "
        "edition 2023 has dropped.",
        ("line_by_line", "approximate"),
    ),
    PRESSURE_ALOFT,
    DRY_PRESSURE_ALOFT,
]
ANNEX_2_RANGES = [ANNEX_2_FREQUENCIES, *MAP_LEVELS]


def with_parts(name: str, dry: Array, vapour: Array) -> Results:
    return {name: dry + vapour, "dry_attenuation": dry, "vapour_attenuation": vapour}


def _gas_attenuation(x: Link) -> Results:
    elevation = x.elevation
    parts = (paths.slant_path(part, elevation) for part in zenith_gas(x))
    fit = WEIBULL_FIT if form_of(x) == "weibull" else []
    air = air_of(x)
    return {
        **with_parts("gas_attenuation", *parts),
        **{one.name: getattr(air, one.name) for one in fit},
    }


@method(
    _gas_attenuation,
    outputs=[GAS_ATTENUATION, *PARTS, *steady(*WEIBULL_FIT)],
    parameters=[
        Choice(
            "model",
            "The form of P.676-13 to use, in edition 2023. Weather with no `exceedance` and no "
            "means is instantaneous by default, and anything else is statistical.",
            FORMS,
        )
    ],
    references=["P.676 Annex 2"],
    ranges=ANNEX_2_RANGES,
    lowest_elevation=5,
)
def gas_attenuation(
    *,
    frequency: Values,
    pointing: groups.Pointing,
    percentage: groups.MedianByDefault,
    terminal: groups.Terminal,
    air: groups.Air,
    vapour_content: Values | None = None,
    weather_height: Values | None = None,
    means: groups.MeanWeather,
    model: str | None = None,
    weibull_shape: Values | None = None,
    weibull_scale: Values | None = None,
) -> xr.Dataset:
    """Attenuation by oxygen and water vapour along a slant path, from 5 degrees up.

    The vapour term comes from `vapour_content`, yours or the map's for `exceedance`. If you give
    a surface humidity and no content, it comes from that humidity and the equivalent height,
    which edition 2019 understates in dry air above about 35 degC.

    In edition 2023, an `exceedance` makes the result statistical: any weather that you give is then
    the value exceeded for that percentage, and the `mean_` values set how the air absorbs. Weather
    with no `exceedance` is one moment's, and the annual means stand in for what it lacks. With
    `model="weibull"`, the vapour follows that fit, and the dry air's term is that of the means.
    Past 90 % of the time, the statistical form is NaN in a part of Antarctica that ITU's maps lack.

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
    annex, air = x.by_version(ANNEX_2), air_of(x)
    return {
        "dry_equivalent_height": annex.dry_height(air),
        "vapour_equivalent_height": annex.vapour_height(air),
    }


@method(
    _gas_equivalent_height,
    outputs=[
        Output("dry_equivalent_height", "km", "equivalent height of dry air", percentile="none"),
        Output(
            "vapour_equivalent_height", "km", "equivalent height of water vapour", percentile="none"
        ),
    ],
    references=["P.676 Annex 2"],
    ranges=ANNEX_2_RANGES,
    checks=[AT_THE_SURFACE],
)
def gas_equivalent_height(
    *,
    frequency: Values,
    percentage: groups.MedianByDefault,
    station: groups.Station,
    air: groups.Air,
    weather_height: Values | None = None,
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
    model, air = x.setting("model"), HumidAir.of(x)
    dry, vapour = dry_specific(air, model), vapour_specific(air, model)
    results = {
        "gas_specific_attenuation": dry + vapour,
        "dry_specific_attenuation": dry,
        "vapour_specific_attenuation": vapour,
    }
    if x.by_version(radiometry.IS_GIVEN):
        state = (air.dry_pressure, air.vapour_pressure, air.temperature)
        results["phase_dispersion"] = lines.phase_dispersion(x.frequency, *state)
    return results


@method(
    _gas_specific_attenuation,
    outputs=[
        Output("gas_specific_attenuation", "dB km-1", "specific attenuation by gases"),
        Output(
            "dry_specific_attenuation",
            "dB km-1",
            "specific attenuation by dry air",
            percentile="none",
        ),
        Output("vapour_specific_attenuation", "dB km-1", "specific attenuation by water vapour"),
        Output(
            "phase_dispersion",
            "degree km-1",
            "specific phase dispersion",
            ONLY_2023,
            percentile="none",
        ),
    ],
    references=["P.676 Annex 1 section 1"],
    ranges=SPECIFIC_RANGES,
    parameters=SPECIFIC_PARAMETERS,
)
def gas_specific_attenuation(
    *,
    frequency: Values,
    model: str = "line_by_line",
    percentage: groups.MedianByDefault,
    station: groups.Station,
    air: groups.Air,
    weather_height: Values | None = None,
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
    model, air = x.setting("model"), HumidAir.of(x)
    dry = paths.terrestrial(dry_specific(air, model), x.distance)
    vapour = paths.terrestrial(vapour_specific(air, model), x.distance)
    return with_parts("gas_terrestrial_attenuation", dry, vapour)


@method(
    _gas_terrestrial_attenuation,
    outputs=[Output("gas_terrestrial_attenuation", "dB", "gas attenuation"), *PARTS],
    references=["P.676 Annex 1 section 2.1"],
    ranges=SPECIFIC_RANGES,
    parameters=SPECIFIC_PARAMETERS,
)
def gas_terrestrial_attenuation(
    *,
    frequency: Values,
    distance: Values,
    model: str = "line_by_line",
    percentage: groups.MedianByDefault,
    station: groups.Station,
    air: groups.Air,
    weather_height: Values | None = None,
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
    if x.by_version(ANNEX_2).is_statistical:
        raise x.dropped("this estimate", "gas_profile_attenuation with a top_height")
    bottom = x.station_height
    top = np.where(x.top_height > bottom, x.top_height, np.nan)
    cooling = STANDARD_LAPSE * bottom
    temperature = x.temperature
    if x.lacks("temperature"):  # the map's is at the ground, however far above it the station is
        warming = STANDARD_LAPSE * x.climate.sample("topography")
        temperature = temperature + np.where(x.gave("temperature"), 0, warming)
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
    *,
    frequency: Values,
    top_height: Values,
    pointing: groups.Pointing,
    percentage: groups.MedianByDefault,
    station: groups.Station,
    temperature: Values | None = None,
    pressure: Values = 1013.25,
    dry_pressure: Values | None = None,
    humidity: groups.Humidity,
) -> xr.Dataset:
    """Attenuation by gases between two heights below 10 km, down to the horizontal.

    The method scales from sea level, so `pressure` and `temperature` are those at sea level. The
    humidity is the station's; for a high and humid station, prefer `gas_profile_attenuation`.
    Edition 2023 has dropped this estimate in favour of that method.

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
