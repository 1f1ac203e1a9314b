"""Where each input comes from when the caller leaves it out."""

from typing import Self, TypeVar

import numpy as np

from geoprop.climate.archives import RATIO
from geoprop.climate.atlas import Atlas, BlankAtlas, atlas
from geoprop.climate.lookup import Climate
from geoprop.editions import ByVersion, ClimateMap
from geoprop.engine.declaration import Inputs, fallback
from geoprop.errors import InputError
from geoprop.geometry.earth import LineOfSight, polarization_skew, to_geostationary
from geoprop.itu import STANDARD_PRESSURE, p453, p835, p841
from geoprop.itu.p618 import total
from geoprop.itu.p834 import refraction
from geoprop.numerics import Array, Mask, sparing_zeros
from geoprop.numerics.arrays import shaped_like

T = TypeVar("T")

HUMIDITIES = ("vapour_density", "vapour_pressure", "relative_humidity", "dew_point")
MEDIAN = np.array([50.0])


class Link(Inputs):
    """The inputs of a path between a station and a satellite, for a block of cells."""

    FILLABLE = (
        "station_height",
        "ellipsoidal_height",
        "flight_height",
        "temperature",
        "rain_rate_001",
        "rain_height",
        "rain_probability",
    )

    def version(self, recommendation: str) -> int:
        """Return the edition's version of a Recommendation, which the result will then cite."""
        self.cite(recommendation)
        return self.edition.version(recommendation)

    def cite_own_rule(self, subject: str, rule: str) -> None:
        """Say in the result's references that a `subject` of P.618 follows a rule of geoprop's."""
        self.cite(f"{self.edition.cite('P.618')} {subject}, with geoprop's own {rule}")

    def by_version(self, choices: ByVersion[T]) -> T:
        return choices[self.version(choices.recommendation)]

    def needs_edition_2023(self, subject: str) -> InputError:
        return InputError(f'Edition {self.edition.name} has no {subject}. Use edition="2023".')

    def dropped(self, subject: str, successor: str) -> InputError:
        return InputError(
            f"Edition {self.edition.name} has dropped {subject}. Use {successor}, or "
            f'edition="2019".'
        )

    def replace(self, **values: Array) -> Self:
        """Return the same places with some inputs changed.

        What was sampled from the maps is shared.
        """
        changed = self.derived({**self.given, **values})
        if self.has("lat"):
            vars(changed)["climate"] = self.climate
        return changed

    def undefined(self) -> Mask | bool:
        used = [
            vars(self)[name] for name in ("elevation", "apparent_elevation") if name in vars(self)
        ]
        return np.isnan(sum(used)) if used and self.context.lowest_elevation is not None else False

    # Place and time

    @fallback
    def atlas(self) -> Atlas:
        return BlankAtlas(self.edition, self.note_map) if self.dry_run else atlas(self.edition)

    def note_map(self, climate_map: ClimateMap) -> None:
        assert self.dry_run
        self.cite(climate_map.recommendation)
        self.dry_run.reads_user_maps |= climate_map.from_user

    @fallback
    def climate(self) -> Climate:
        return Climate(self.atlas, self.lat, self.lon)

    @fallback
    def latitude(self) -> Array:
        return self.lat

    @fallback
    def station_height(self) -> Array:
        if self.has("ellipsoidal_height"):
            return self.ellipsoidal_height - self.geoid_undulation / 1000
        return self.climate.sample("topography")

    @fallback
    def flight_height(self) -> Array:
        return self.station_height

    @fallback
    def terminal_height(self) -> Array:
        ground = self.station_height
        return np.maximum(self.flight_height, ground) if self.has("flight_height") else ground

    @property
    def flies(self) -> bool:
        if self.has("flight_height"):
            self.cite("P.2041-1")
        return self.has("flight_height")

    @fallback
    def ellipsoidal_height(self) -> Array:
        return self.climate.sample("topography") + self.geoid_undulation / 1000

    geoid_undulation: fallback[Array] = fallback(lambda x: x.climate.sample("geoid_undulation"))

    @property
    def worst_month(self) -> bool:
        return self.has("period") and self.setting("period") == "worst_month"

    @fallback
    def annual_exceedance(self) -> Array:
        if not self.has("period") and not self.has("exceedance"):
            return MEDIAN
        if not self.worst_month:
            return self.exceedance
        self.cite("P.841")
        return p841.annual(self.exceedance)

    @fallback
    def day_of_year(self) -> Array:
        return self.time  # given times have become day_of_year already, so this reports the lack

    # Geometry

    @fallback
    def line_of_sight(self) -> LineOfSight:
        longitude = self.satellite_longitude
        return to_geostationary(self.lat, self.lon, self.terminal_height, longitude)

    def high_enough(self, elevation: Array) -> Array:
        lowest = self.context.lowest_elevation
        return elevation if lowest is None else np.where(elevation >= lowest, elevation, np.nan)

    @fallback.then(high_enough)
    def elevation(self) -> Array:
        return 90 - self.incidence if self.has("incidence") else self.line_of_sight.elevation

    @fallback.then(high_enough)
    def apparent_elevation(self) -> Array:
        self.cite("P.834")
        height, elevation = self.station_height, self.elevation
        apparent = np.maximum(
            refraction.fitted_apparent(height, elevation), refraction.horizon(height)
        )
        return np.where(refraction.is_visible(height, elevation), apparent, np.nan)

    @fallback
    def polarization_tilt(self) -> Array:
        skew = polarization_skew(self.line_of_sight, self.lat)
        return skew + (90 if self.setting("beam_polarization") == "vertical" else 0)

    # Rain

    rain_rate_001: fallback[Array] = fallback(lambda x: x.climate.rain_rate_001())
    rain_probability: fallback[Array] = fallback(lambda x: x.climate.rain().probability)
    rain_height: fallback[Array] = fallback(lambda x: x.climate.sample("rain_height"))

    @fallback
    def rain_depth(self) -> Array:
        return np.maximum(self.rain_height - self.terminal_height, 0)

    climatic_ratio: fallback[Array] = fallback(lambda x: x.climate.sample("climatic_ratio", RATIO))

    # Air

    def own(self, name: str) -> Array:
        """Return a given input, with weather at `weather_height` carried to the station."""
        value = super().own(name)
        if not self.has("weather_height"):
            return value
        if name == "temperature":
            return shaped_like(self.lift[0], value)  # a blank stays one
        if name in ("pressure", "dry_pressure", "vapour_content"):
            return value * self.lift[2 if name == "vapour_content" else 1]
        if name == "vapour_pressure":
            return self.carried_vapour
        if name == "vapour_density":
            return p453.vapour_density(self.carried_vapour, self.temperature)
        if name == "relative_humidity":
            return 100 * self.carried_vapour / self.saturation_pressure(self.temperature)
        return value

    @fallback
    def at_weather_height(self) -> Self:
        heights = ("weather_height", "ellipsoidal_height")
        given = {name: values for name, values in self.given.items() if name not in heights}
        return self.derived(given | {"station_height": self.weather_height})

    @fallback
    def lift(self) -> tuple[Array, Array, Array]:
        temperature = self.global_atmosphere.pressure_and_temperature(self.weather_height)[1]
        if self.has("temperature"):
            given = self.as_given("temperature")
            temperature = np.where(np.isnan(given), temperature, given)
        return p835.lifted(temperature, self.station_height - self.weather_height)

    @fallback
    def carried_vapour(self) -> Array:
        """Return the vapour pressure carried to the station, and kept from passing saturation."""
        source, (temperature, _, thinning) = self.at_weather_height, self.lift
        cooling = temperature / (
            temperature + p835.STANDARD_LAPSE * (self.station_height - self.weather_height)
        )
        vapour = source.vapour_pressure * thinning * cooling
        if not self.has("temperature"):
            return vapour
        wettest = np.maximum(source.relative_humidity / 100, 1) * self.saturation_pressure(
            temperature
        )
        return np.where(np.isnan(self.as_given("temperature")), vapour, np.minimum(vapour, wettest))

    temperature: fallback[Array] = fallback(lambda x: x.climate.sample("temperature"))

    @property
    def global_atmosphere(self) -> p835.GlobalAtmosphere:
        return self.by_version(p835.GLOBAL)

    @fallback
    def reference_pressure(self) -> Array:
        air = self.global_atmosphere.pressure_and_temperature
        return sparing_zeros(lambda height: air(height)[0], self.station_height)

    @fallback
    def pressure(self) -> Array:
        if self.has("dry_pressure"):
            return self.dry_pressure + self.vapour_pressure
        return self.reference_pressure

    @fallback
    def dry_pressure(self) -> Array:
        if self.has("pressure") or not self.edition.reference_pressure_is_dry:
            return self.pressure - self.vapour_pressure
        return self.reference_pressure

    def saturation_pressure(self, temperature: Array) -> Array:
        """Return the saturation pressure [hPa]. Any air pressure will do: 1000 hPa adds 0.3 %."""
        self.cite("P.453")
        if self.has("dry_pressure"):
            return p453.saturation_pressure(temperature, self.dry_pressure)
        known = self.has("pressure", "station_height", "lat")
        return p453.saturation_pressure(temperature, self.pressure if known else STANDARD_PRESSURE)

    @property
    def has_humidity(self) -> bool:
        return self.has(*HUMIDITIES)

    @fallback
    def vapour_pressure(self) -> Array:
        if self.has("weather_height") and self.has_humidity:
            return self.carried_vapour
        if self.has("dew_point"):
            return self.saturation_pressure(self.dew_point)
        if self.has("relative_humidity"):
            return self.relative_humidity / 100 * self.saturation_pressure(self.temperature)
        return p453.vapour_pressure(self.vapour_density, self.temperature)

    @fallback
    def relative_humidity(self) -> Array:
        return 100 * self.vapour_pressure / self.saturation_pressure(self.temperature)

    @fallback
    def mapped_vapour(self) -> tuple[Array, Array]:
        return self.climate.vapour(self.annual_exceedance, self.station_height)

    @fallback
    def vapour_density(self) -> Array:
        if self.has_humidity:
            return p453.vapour_density(self.vapour_pressure, self.temperature)
        return self.mapped_vapour[0]

    @fallback
    def vapour_content(self) -> Array:
        return self.mapped_vapour[1]

    @fallback
    def cloud_liquid(self) -> Array:
        return self.climate.exceeded("cloud_liquid", self.annual_exceedance)

    @fallback
    def radiating_temperature(self) -> Array:
        usual = np.array([total.RADIATING_TEMPERATURE])
        if not self.has("temperature"):
            return usual
        return np.where(
            self.gave("temperature"), total.radiating_temperature(self.temperature), usual
        )

    log_mean: fallback[Array] = fallback(lambda x: x.climate.cloud_fit("log_mean"))
    log_deviation: fallback[Array] = fallback(lambda x: x.climate.cloud_fit("log_deviation"))

    @fallback
    def cloud_probability(self) -> Array:
        return self.climate.cloud_fit("cloud_probability")

    def note_idle_weather(self) -> None:
        """Remark on weather without a humidity, in a method that uses it only for N_wet."""
        if self.has("temperature", "pressure") and not self.has_humidity:
            self.remark(
                "temperature and pressure have no effect here without a humidity.",
                "temperature",
                "pressure",
            )

    @fallback
    def wet_refractivity(self) -> Array:
        if not self.has_humidity:
            return self.climate.exceeded("wet_refractivity", MEDIAN)
        self.cite("P.453")
        return p453.wet_refractivity(self.vapour_pressure, self.temperature)
