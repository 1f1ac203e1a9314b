"""The climate at a block of places."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from geoprop.climate.archives import SYMBOLS, at_level
from geoprop.climate.atlas import Atlas, Layer
from geoprop.climate.sampling import Axes, Scaled, Stencil, between_levels
from geoprop.editions import ByVersion
from geoprop.itu import geodesy, p836, p837, p840, p2145
from geoprop.itu.p834 import delay
from geoprop.numerics import Array
from geoprop.numerics.arrays import shaped_like

T = TypeVar("T")

SURFACE = "surface_climate"
HARMONICS = [
    f"{name}_{term}"
    for name in (
        "pressure",
        "vapour_pressure",
        "vapour_temperature",
        "vapour_decrease",
        "lapse_rate",
    )
    for term in ("mean", "amplitude", "minimum_day")
] + ["reference_height"]


def vapour_at_height(corner: Sequence[Array], height: Array) -> Array:
    return p836.at_height(p836.SeaLevelVapour(*corner), height)


class Climate:
    """Samples the maps at `lat` and `lon`, each layer at most once."""

    def __init__(self, atlas: Atlas, lat: Array, lon: Array) -> None:
        self.atlas, self.lat, self.lon = atlas, lat, lon
        self.maps = atlas.edition.maps
        self._kept: dict[Hashable, Any] = {}

    def _keep(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def _stencil(self, axes: Axes, cubic: bool = False) -> Stencil:
        return self._keep((axes, cubic), lambda: Stencil(axes, self.lat, self.lon, cubic=cubic))

    def sample(self, name: str, variable: str | None = None, index: int | None = None) -> Array:
        axes, values = self.atlas.layer(name, variable, index)
        stencil = self._stencil(axes, self.maps[name].cubic)
        return self._keep((name, variable, index), lambda: stencil.interpolate(values))

    def exceeded(self, name: str, exceedance: Array) -> Array:
        """A map with no levels holds the median alone."""
        if not (levels := self.maps[name].levels):
            return self.sample(name)
        if self.maps[name].from_user:
            return self._between(name, SYMBOLS[name], exceedance, partial(self.sample, name))
        return between_levels(lambda level: self.sample(name, index=level), levels, exceedance)

    def _between(
        self, name: str, symbol: str, exceedance: Array, sample: Callable[[str], Array]
    ) -> Array:
        """Between the layers that the user has installed, of which only those needed are read."""
        if np.isnan(exceedance).all():  # as in a dry run
            return sample(at_level(symbol, self.atlas.any_level(name, symbol))) + exceedance
        levels = self.maps[name].levels
        return between_levels(lambda n: sample(at_level(symbol, levels[n])), levels, exceedance)

    def surface_exceeded(self, quantity: str, exceedance: Array, height: Array) -> Array:
        sample = partial(self.surface, height=height)
        return self._between(SURFACE, SYMBOLS[quantity], exceedance, sample)

    def surface(self, layer: str, height: Array) -> Array:
        """A layer of P.2145, by ITU's name, scaled from each node's height to the station's."""
        if layer in ("T_std", "kV"):
            return self.sample(SURFACE, layer)
        scale = {"P": "PSCH", "T": "TSCH"}.get(layer.partition("_")[0], "VSCH")
        axes, rate = self.atlas.layer(SURFACE, scale)

        def to_sea_level() -> Array:
            values, fall = (
                self.atlas.read(SURFACE, layer).values,
                -self.atlas.layer(SURFACE, "Z_ground").values.astype(float),
            )
            carried = (
                p2145.cooled(values, rate, fall)
                if scale == "TSCH"
                else values * p2145.thinning(rate, fall)
            )
            return carried.astype(np.float32)

        def at_height() -> Array:
            values, stencil = (
                self.atlas.keep(("sea level", layer), to_sea_level),
                self._stencil(axes),
            )
            if scale == "TSCH":  # it is linear, so the order of the steps does not matter
                return p2145.cooled(
                    stencil.interpolate(values), self.sample(SURFACE, scale), height
                )
            scaled = self._keep(
                (scale, id(height)), lambda: Scaled(stencil, rate, height, p2145.thinning)
            )
            return scaled.interpolate(values)

        # The entry holds on to `height`, so that its id cannot pass to another array.
        return self._keep((layer, id(height)), lambda: (at_height(), height))[0]

    def cloud_fit(self, name: str) -> Array:
        """P.840's log-normal fit. Its mean and deviation are NaN beside a node with no cloud."""
        if "cloud_fit" in self.maps:
            return self.sample("cloud_fit", name)
        layer = {"log_mean": "mL", "log_deviation": "sL", "cloud_probability": "PL"}[name]
        if layer == "PL":
            return self.sample("cloud_liquid", layer)

        def masked() -> Layer:
            axes, values = self.atlas.read("cloud_liquid", layer)
            probability = self.atlas.layer("cloud_liquid", "PL").values.round(3)
            return Layer(axes, np.where(probability > p840.LEAST_PROBABILITY, values, np.nan))

        axes, values = self.atlas.keep(("cloud fit", layer), masked)
        return self._stencil(axes).interpolate(values)

    def rain(self) -> p837.MonthlyRain | p837.AnnualRain:
        return RAIN_MODELS.of(self.atlas.edition)(self)

    def annual_rain(self) -> p837.AnnualRain:
        return p837.AnnualRain(
            self.sample("rainfall", "six_hour_probability"),
            self.sample("rainfall", "annual_rainfall"),
            self.sample("rainfall", "convective_share"),
        )

    def monthly_rain(self) -> p837.MonthlyRain:
        return p837.MonthlyRain.from_climate(
            [self.sample("rainfall", "monthly_rainfall", month) for month in range(12)],
            [self.sample("temperature", "monthly_temperature", month) for month in range(12)],
        )

    def rain_rate_001(self) -> Array:
        if "rain_rate_001" not in self.maps:
            return self._keep("rain_rate_001", lambda: self.rain().rate(0.01))
        return self.sample("rain_rate_001")

    def vapour(self, exceedance: Array, height: Array) -> tuple[Array, Array]:
        """P.836: density and columnar content, scaled from each node's height to the station's."""

        def of_level(level: int) -> Array:
            axes, maps = self.atlas.keep(
                ("sea level", level), lambda: self._sea_level_vapour(level)
            )
            # The entry holds on to `height`, so that its id cannot pass to another array.
            key = ("vapour", level, id(height))
            return self._keep(
                key, lambda: (self._stencil(axes).blend(maps, vapour_at_height, height), height)
            )[0]

        levels = self.maps["water_vapour"].levels
        return (
            between_levels(lambda level: of_level(level)[0], levels, exceedance),
            between_levels(lambda level: of_level(level)[1], levels, exceedance),
        )

    def _sea_level_vapour(self, level: int) -> tuple[Axes, p836.SeaLevelVapour]:
        density, content, scale_height = (
            self.atlas.layer("water_vapour", name, level)
            for name in ("vapour_density", "vapour_content", "scale_height")
        )
        axes, ground = density.axes, self.atlas.layer("vapour_topography", "topography")
        heights = Stencil(ground.axes, axes.lat, axes.lon, cubic=True).interpolate(ground.values)
        return axes, p836.at_sea_level(density.values, content.values, scale_height.values, heights)

    def zenith_delays(
        self, day: Array, height: Array, pressure: Array | None, vapour_pressure: Array | None
    ) -> Array:
        """P.834: the hydrostatic and the wet delay, stacked."""
        number = self.atlas.edition.version("P.834")

        def delays(column: delay.Column, height: Array) -> Array:
            return delay.zenith_delays(column, height, number, pressure, vapour_pressure)

        return self._seasonal(delays, day, height, pressure is None and vapour_pressure is None)

    def seasonal_weather(self, day: Array, height: Array) -> Array:
        """Return P.834's weather on a day, stacked as `delay.seasonal_weather` has it."""
        return self._seasonal(delay.seasonal_weather, day, height, True)

    def _seasonal(
        self, of: Callable[[delay.Column, Array], Array], day: Array, height: Array, alone: bool
    ) -> Array:
        """Return a function of P.834's columns, which may depend on the cell by height `alone`.

        Its values are interpolated, never the coefficients: a phase wraps at New Year.
        """
        layers = [self.atlas.layer("delay_coefficients", name) for name in HARMONICS]
        axes = layers[0].axes
        latitudes = self.atlas.keep("delay latitudes", lambda: shaped_like(axes.lat, axes.lon))

        def seasonal(values: Sequence[Array]) -> list[Array]:
            *coefficients, latitude = values
            named = dict(zip(HARMONICS, coefficients, strict=True))
            return list(delay.seasonal_column(named, latitude, day))

        def at_height(column: Sequence[Array], height: Array) -> Array:
            return of(delay.Column(*column), height)

        maps, stencil = [*(layer.values for layer in layers), latitudes], self._stencil(axes)
        if day.shape[-2:] == (1, 1):
            return stencil.blend(maps, at_height, height, seasonal, by_height_alone=alone)
        # With a day for each place, nothing can be shared between them.
        return stencil.blend(
            maps,
            lambda values, height: at_height(seasonal(values), height),
            height,
            by_height_alone=False,
        )

    def mean_vapour_content(self, height: Array) -> Array:
        """Return the annual mean of P.836's columnar content, carried to a height as its median."""

        def at_sea_level() -> tuple[Axes, p836.SeaLevelVapour]:
            levels = self.maps["water_vapour"].levels
            mean = sum(
                share * self.atlas.read("water_vapour", "vapour_content", level).values
                for level, share in enumerate(geodesy.shares_of_time(levels))
            )
            median = self.atlas.layer("water_vapour", "vapour_content", levels.index(50)).values
            axes, vapour = self._sea_level_vapour(levels.index(50))
            return axes, vapour._replace(content=vapour.content * mean / median)

        axes, maps = self.atlas.keep("mean vapour", at_sea_level)
        return self._stencil(axes).blend(maps, vapour_at_height, height)[1]

    def vapour_season(self, day: Array) -> Array:
        """Return the vapour's columnar content on a day over its annual mean, from P.834's maps."""

        def terms(name: str) -> list[Array]:
            names = (f"{name}_{term}" for term in ("mean", "amplitude", "minimum_day"))
            return [self.atlas.layer("delay_coefficients", one).values for one in names]

        def swing() -> list[Array]:
            decrease, *cycle = terms("vapour_decrease")
            found = geodesy.relative_swing(decrease + 1, *cycle)
            found = found - geodesy.relative_swing(*terms("vapour_pressure"))
            return [found.real.copy(), found.imag.copy()]

        stencil = self._stencil(self.atlas.layer("delay_coefficients", HARMONICS[0]).axes)
        real, imaginary = map(stencil.interpolate, self.atlas.keep("vapour swing", swing))
        return geodesy.seasonal_factor(real, imaginary, day)

    def mapping_coefficient(self, part: str, day: Array) -> Array:
        """P.834-9: a_h for the "hydrostatic" part, a_w for the "wet"."""
        terms = ("a0", "a1", "b1", "a2", "b2")
        layers = [self.atlas.layer("mapping_coefficients", f"{part}_{term}") for term in terms]
        stencil, maps = self._stencil(layers[0].axes), [layer.values for layer in layers]
        if day.size == 1 and not stencil.separable:  # each place then reads one map, and not five
            on_the_day = delay.mapping_coefficient(maps, day.ravel())
            return stencil.blend([on_the_day], lambda values, _: values[0], day)
        return stencil.blend(maps, delay.mapping_coefficient, day)


RAIN_MODELS: ByVersion[Callable[[Climate], p837.MonthlyRain | p837.AnnualRain]] = ByVersion(
    "P.837", {6: Climate.annual_rain, 7: Climate.monthly_rain, 8: Climate.monthly_rain}
)
