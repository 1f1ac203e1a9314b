"""P.676 Annex 2 in each of its versions: the attenuation by gases at the zenith."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from geoprop.climate.archives import OXYGEN_TABLE, VAPOUR_TABLE
from geoprop.editions import ByVersion
from geoprop.engine.declaration import Scope, check, stated
from geoprop.itu import p2041
from geoprop.itu.p676 import approximate, lines, paths, slant, tabulated
from geoprop.methods.atmosphere.mapped_weather import MEANS, WEATHER, MeanAir, RankedAir
from geoprop.methods.link import Link
from geoprop.methods.weather_checks import AT_THE_SURFACE
from geoprop.numerics import Array, Real, sparing_zeros

LINE_CENTRES = np.array([118.750, 183.310, 321.226, 325.153])  # GHz


ANNEX_2_FREQUENCIES = stated("frequency", 1, 350)


def dry_specific(x: Link, model: str, sums: lines.OxygenSums = lines.oxygen_sums) -> Array:
    if model == "approximate":
        if x.by_version(ANNEX_2).is_statistical:
            raise x.dropped("the approximate fits", 'model="line_by_line"')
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


def near_a_line(x: Link) -> str | None:
    """Return a warning near a line. That at 22.235 GHz is broad: Annex 2 is within 6 % there."""
    frequency = x.frequency
    near = np.abs(frequency[..., None] - LINE_CENTRES).min(axis=-1) < 0.5
    if found := x.example(near | ((frequency > 54) & (frequency < 66)), frequency):
        return (
            f"frequency is {found[0]:g} GHz, so near an absorption line that the equivalent "
            "heights of P.676 Annex 2 can be far out. gas_profile_attenuation holds there."
        )
    return None


SLANT_CHECKS = [check(near_a_line), AT_THE_SURFACE]


class Annex2(NamedTuple):
    """The parts of P.676 Annex 2 that differ between its versions."""

    model: str  # of the specific attenuations
    dry_height: Callable[[Link], Array]
    vapour_height: Callable[[Link], Array]
    vapour_from_content: Callable[[Link, Array], Array]
    is_statistical: bool = False  # it has that form, and has dropped the fits and inclined paths


def height_correction(frequency: Array, height: Array) -> Array:
    if frequency.size > 1:
        return slant.height_correction(frequency, height)
    return sparing_zeros(partial(slant.height_correction, frequency.ravel()), height)


def from_table(formula: Callable[..., Array], table: str, x: Link) -> Array:
    return formula(x.atlas.table(table), x.frequency, x.pressure, x.temperature, x.vapour_density)


ANNEX_2 = ByVersion(
    "P.676",
    {
        10: Annex2(
            model="approximate",
            dry_height=lambda x: slant.dry_height_10(x.frequency, x.pressure),
            vapour_height=lambda x: slant.vapour_height_10(x.frequency, x.pressure),
            vapour_from_content=lambda x, content: slant.vapour_from_content(
                x.frequency, content, 10
            ),
        ),
        12: Annex2(
            model="line_by_line",
            dry_height=lambda x: slant.dry_height_12(
                x.frequency, x.dry_pressure + x.vapour_pressure, x.temperature
            ),
            vapour_height=lambda x: slant.vapour_height_12(
                x.frequency, x.dry_pressure + x.vapour_pressure, x.temperature, x.vapour_density
            ),
            vapour_from_content=lambda x, content: (
                slant.vapour_from_content(x.frequency, content, 12)
                * height_correction(x.frequency, x.terminal_height)
            ),
        ),
        13: Annex2(
            model="line_by_line",
            dry_height=lambda x: from_table(tabulated.dry_height, OXYGEN_TABLE, x),
            vapour_height=lambda x: tabulated.vapour_height(x.frequency),
            vapour_from_content=lambda x, content: (
                content * from_table(tabulated.mass_absorption, VAPOUR_TABLE, x)
            ),
            is_statistical=True,
        ),
    },
)
FORMS = ("instantaneous", "statistical", "weibull")


def form_of(x: Link) -> str:
    """Return which form of Annex 2 applies. Before P.676-13 it is always the instantaneous."""
    chosen = x.context.settings.get("model")
    if not x.by_version(ANNEX_2).is_statistical:
        if chosen in FORMS:
            raise x.needs_edition_2023(f"model {chosen!r}")
        return "instantaneous"
    if chosen in FORMS:
        return str(x.setting("model"))
    is_statistical = x.chose("exceedance", "annual_exceedance", *MEANS) or not x.has(*WEATHER)
    return "statistical" if is_statistical else "instantaneous"


def air_of(x: Link) -> Link:
    return (RankedAir if form_of(x) == "statistical" else MeanAir).of(x)


def mean_air(air: Link) -> Link:
    weather = {name.removeprefix("mean_"): getattr(air, name) for name in MEANS}
    return air.derived({"frequency": air.frequency, **weather})


@Scope(["P.676 Annex 2"], [ANNEX_2_FREQUENCIES], lowest_elevation=5, checks=SLANT_CHECKS)
def zenith_gas(x: Link) -> tuple[Array, Array]:
    """Return the zenith attenuations [dB] by dry air and by vapour."""
    annex, form, air = x.by_version(ANNEX_2), form_of(x), air_of(x)
    # The statistical forms absorb as the mean air does.
    absorbing = air if form == "instantaneous" else mean_air(air)
    specific = dry_specific(absorbing, annex.model, lines.surface_oxygen_sums)
    height = annex.dry_height(absorbing if form == "weibull" else air)
    dry = paths.zenith(specific, height) * share_above(x, height)
    if form == "weibull":
        if x.has("temperature", "pressure"):
            x.remark(
                "temperature and pressure have no effect on this form, but their means do.",
                "temperature",
                "pressure",
            )
        scale = column_above(air, "weibull_scale")
        content = tabulated.weibull_content(x.annual_exceedance, air.weibull_shape, scale)
        return dry, annex.vapour_from_content(absorbing, content)
    if x.has_humidity and not x.has("vapour_content"):
        if form == "instantaneous":
            height = annex.vapour_height(air)
            return dry, paths.zenith(vapour_specific(air, annex.model), height) * share_above(
                x, height
            )
        x.remark(
            "A surface humidity has next to no effect on the gas in P.676-13's statistical form, "
            "whose vapour comes from the map. Give vapour_content, or use gas_attenuation with no "
            "exceedance."
        )
    return dry, annex.vapour_from_content(absorbing, column_above(air, "vapour_content"))


def share_above(x: Link, scale_height: Real) -> Real:
    return p2041.gas_share(x.terminal_height - x.station_height, scale_height) if x.flies else 1.0


def column_above(air: Link, name: str) -> Array:
    """Return the vapour content above the terminal. The maps have their own scale heights."""
    if air.flies and not air.has(name):
        return getattr(air.replace(station_height=air.terminal_height), name)
    return getattr(air, name) * share_above(air, paths.VAPOUR_SCALE_HEIGHT)
