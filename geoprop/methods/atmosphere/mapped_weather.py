"""The weather for gases, where an edition takes it from P.2145's maps."""

from typing import ClassVar

from geoprop.climate.archives import SYMBOLS
from geoprop.engine.declaration import fallback
from geoprop.itu import p453, p835
from geoprop.methods.link import HUMIDITIES, Link
from geoprop.numerics import Array

WEATHER = ("temperature", "pressure", "dry_pressure", "vapour_content", *HUMIDITIES)
MEANS = ("mean_pressure", "mean_temperature", "mean_vapour_density")


def has_surface_maps(x: Link) -> bool:
    return "surface_climate" in x.edition.maps


class MeanAir(Link):
    """The weather that is not given is the annual mean at the station's height."""

    EXCEEDED: ClassVar[tuple[str, ...]] = ()  # these are taken for `exceedance` instead

    @classmethod
    def of(cls, x: Link) -> Link:
        """Return inputs whose air is from these maps, or `x` in an edition without them."""
        if not has_surface_maps(x):
            return x
        air = cls(x.given, x.context, x.dry_run, x.wanted)
        if x.has("lat"):  # so that nothing is sampled twice
            vars(air).update(climate=x.climate, station_height=x.station_height)
        return air

    def own(self, name: str) -> Array:
        """Return a given input, with a mean at `weather_height` carried to the station."""
        if name not in MEANS or not self.has("weather_height"):
            return super().own(name)
        there = self.global_atmosphere.pressure_and_temperature(self.weather_height)[1]
        there = self.as_given("mean_temperature") if self.has("mean_temperature") else there
        temperature, thinner, drier = p835.lifted(there, self.station_height - self.weather_height)
        if name == "mean_temperature":
            return temperature
        return self.as_given(name) * (thinner if name == "mean_pressure" else drier)

    def statistic(self, quantity: str, kind: str = "mean") -> Array:
        return self.climate.surface(f"{SYMBOLS[quantity]}_{kind}", self.station_height)

    def mapped(self, quantity: str) -> Array:
        if quantity not in self.EXCEEDED:
            return self.statistic(quantity)
        return self.climate.surface_exceeded(quantity, self.annual_exceedance, self.station_height)

    @fallback
    def reference_pressure(self) -> Array:
        return self.mapped("pressure")

    @fallback
    def temperature(self) -> Array:
        return self.mapped("temperature")

    @fallback
    def vapour_density(self) -> Array:
        if self.has_humidity:
            return p453.vapour_density(self.vapour_pressure, self.temperature)
        return self.mapped("vapour_density")

    @fallback
    def vapour_content(self) -> Array:
        return self.mapped("vapour_content")

    @fallback
    def mean_pressure(self) -> Array:
        return self.statistic("pressure")

    @fallback
    def mean_temperature(self) -> Array:
        return self.statistic("temperature")

    @fallback
    def mean_vapour_density(self) -> Array:
        return self.statistic("vapour_density")

    weibull_shape: fallback[Array] = fallback(lambda x: x.climate.surface("kV", x.station_height))

    @fallback
    def weibull_scale(self) -> Array:
        return self.climate.surface("lambdaV", self.station_height)


class HumidAir(MeanAir):
    """As in the earlier editions, only the vapour goes with the percentage of time."""

    EXCEEDED = ("vapour_density", "vapour_content")


class RankedAir(MeanAir):
    """Each quantity is ranked by itself, so together they are no real state of the air."""

    EXCEEDED = ("pressure", "temperature", "vapour_density", "vapour_content")
