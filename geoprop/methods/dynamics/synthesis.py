"""From each site's statistics to its series in time, a chunk of time to a task."""

import dataclasses
import math
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import dask.array as da
import numpy as np
import xarray as xr

from geoprop import limits
from geoprop.chunks import CHUNK_VALUES, tile
from geoprop.engine.call import Call
from geoprop.engine.layout import Layout
from geoprop.engine.task import keep_freed_memory
from geoprop.errors import InputError
from geoprop.geometry.earth import geodesic_distance
from geoprop.itu import p1853
from geoprop.methods.dynamics.clock import Clock
from geoprop.numerics import Array, noise
from geoprop.times import is_time

MAIN = "attenuation_series"
COMPONENTS = ("rain_attenuation", "cloud_attenuation", "vapour_attenuation", "scintillation")
# In the total, rain and cloud share a Gaussian, and the first one's correlation holds for both.
PROCESSES = {
    "total": (p1853.RAIN, p1853.VAPOUR),
    "rain": (p1853.RAIN,),
    "cloud": (p1853.CLOUD,),
    "vapour": (p1853.VAPOUR,),
    "scintillation": (p1853.VAPOUR,),
}
BLOCKS_AT_ONCE = 32  # of all the sites together


@dataclass(frozen=True)
class Synthesis:
    model: str
    clock: Clock
    mixing: Array  # turns independent sites into correlated ones
    statistics: tuple[str, ...]
    place_axes: int

    __name__ = "synthesis"  # of its dask tasks

    @property
    def names(self) -> tuple[str, ...]:
        return (MAIN, *COMPONENTS) if self.model == "total" else (MAIN,)

    def __call__(self, steps: np.ndarray, *statistics: Array) -> Array | tuple[Array, ...]:
        """Return the series at some steps. Each statistic has a time axis before its places."""
        keep_freed_memory()
        time_axis, count = statistics[0].ndim - self.place_axes - 1, steps.size
        others, places = statistics[0].shape[:time_axis], statistics[0].shape[time_axis + 1 :]
        first = int(steps[0]) // noise.BLOCK
        blocks = range(first, first + math.ceil(count / noise.BLOCK))
        results = np.full((len(self.names), *others, count, len(self.mixing)), np.nan)
        drawn: dict[int, list[Array]] = {}
        for index in np.ndindex(others):
            for site, values in enumerate(
                zip(*(one[index].flat for one in statistics), strict=True)
            ):
                own = dict(zip(self.statistics, values, strict=True))
                if np.isnan(own["seed"]):  # as every result is, where the method is undefined
                    continue
                if (seed := int(own["seed"])) not in drawn:
                    drawn[seed] = list(self.gaussians(seed, blocks))
                series = self.attenuations([one[site, :count] for one in drawn[seed]], own)
                for result, attenuation in zip(results, series, strict=True):
                    result[index][:, site] = attenuation
        results = results.reshape(-1, *others, count, *places)
        return tuple(results) if len(results) > 1 else results[0]

    def gaussians(self, seed: int, blocks: range) -> Iterator[Array]:
        processes, step, sites = PROCESSES[self.model], self.clock.seconds, len(self.mixing)
        filters = noise.LowPasses([rate * step for one in processes for rate in one.rates])
        outputs, first = filters.run(seed, sites, blocks), 0
        for process in processes:
            own, weights = slice(first, first := first + len(process.rates)), process.weights
            # The text's weights give unit variance only for a short step.
            deviation = np.sqrt(filters.covariance[own, own] @ weights @ weights)
            summed = sum(w / deviation * x for w, x in zip(weights, outputs[own], strict=True))
            yield np.einsum("ts,sk->tk", self.mixing, summed)  # BLAS would round by its threads
        if self.model in ("total", "scintillation"):
            yield noise.convolved(seed, sites, blocks, p1853.scintillation_filter(step))

    def attenuations(self, gaussians: list[Array], site: Mapping[str, float]) -> list[Array]:
        def rain(gaussian: Array) -> Array:
            fit = (site[name] for name in ("rain_probability", "mean_ln", "sigma_ln"))
            return p1853.lognormal(gaussian, *fit)

        def cloud(gaussian: Array) -> Array:
            fit = (site[f"cloud_{name}"] for name in ("probability", "mean_ln", "sigma_ln"))
            return p1853.lognormal(gaussian, *fit)

        def vapour(gaussian: Array) -> Array:
            return p1853.weibull(gaussian, site["vapour_shape"], site["vapour_scale"])

        def scintillation(humid: Array, turbulent: Array, rains: Array | None = None) -> Array:
            rains = np.zeros(humid.shape) if rains is None else rains
            return p1853.scintillation(turbulent, humid, rains, site["scintillation_sigma"])

        if self.model == "scintillation":
            return [scintillation(*gaussians)]
        if self.model != "total":
            return [{"rain": rain, "cloud": cloud, "vapour": vapour}[self.model](*gaussians)]
        wet, humid, turbulent = gaussians
        rains, clouds = rain(wet), cloud(wet)
        np.minimum(clouds, site["cloud_in_rain"], out=clouds, where=rains > 0)
        parts = [rains, clouds, vapour(humid), scintillation(humid, turbulent, rains)]
        return [sum(parts, np.array(site["dry_attenuation"])), *parts]


def distances(layout: Layout) -> Array:
    """Return the distances between all places [km]. One with no position is far from all."""
    sizes = {dim: layout.sizes[dim] for dim in layout.place_dims}
    if not sizes:
        return np.zeros((1, 1))
    lat, lon = (layout.variables[name].set_dims(sizes).values.ravel() for name in ("lat", "lon"))
    apart = geodesic_distance(lat[:, None], lon[:, None], lat, lon)
    return np.where(np.isnan(apart), np.inf, apart)


def check_steady(call: Call, layout: Layout) -> None:
    for dim in layout.sizes:
        if dim == "time" or (dim in layout.coords and is_time(layout.coords[dim])):
            names = [name for name, v in layout.variables.items() if dim in v.dims]
            subject = "where" if dim in layout.place_dims else names[0]
            raise InputError(
                f"{subject} varies in time, but P.1853 is for a fixed path in its usual climate."
            )
    if set(call.arrays["seed"].dims) - {"seed"}:
        raise InputError("seed must be a number or a list, and no column: the sites share it.")
    if "site" in layout.sizes and not layout.place_dims:
        raise InputError("A series at several sites needs where, to correlate them by distance.")
    if "time" in layout.coords:
        raise InputError("where has a time of its own. Drop it: the series runs along another.")


def synthesise(
    call: Call, layout: Layout, statistics: dict[str, xr.Variable]
) -> tuple[Layout, dict[str, xr.Variable]]:
    clock, model, places = call.settings["clock"], call.settings["model"], layout.place_dims
    check_steady(call, layout)
    others = {dim: size for dim, size in layout.sizes.items() if dim not in places}
    sites = math.prod(layout.sizes[dim] for dim in places)
    limits.SERIES_SITES.check(sites, "A series")
    limits.VALUES.check(clock.count * math.prod(layout.sizes.values()), "Each series")
    length = noise.BLOCK * max(BLOCKS_AT_ONCE // sites, 1)
    room = max(CHUNK_VALUES // (min(length, clock.count) * sites), 1)
    chunks = dict(zip(others, tile(list(others.values()), 0, 1, room, 1), strict=True))
    count = math.prod(math.ceil(others[dim] / chunks[dim]) for dim in others)
    limits.CHUNKS.check(count * math.ceil(clock.count / length), "Each series")

    apart = distances(layout)
    mixing = noise.cholesky(PROCESSES[model][0].correlation(apart))
    # A site's noise goes with its place in the list, so only the same list can be run again.
    drawn = {"record": f"{sites} places ({zlib.crc32(apart.round(3).tobytes()):08x})"}
    task = Synthesis(model, clock, mixing, tuple(statistics), len(places))
    steps = xr.Variable("time", da.arange(clock.count, chunks=length))
    first, *rest = (
        one.chunk(chunks | dict.fromkeys(places, -1)).set_dims([*others, "time", *places]).data
        for one in statistics.values()
    )
    core = f"({','.join(f'p{n}' for n in range(len(places)))})"
    signature = f"(){f',{core}' * len(statistics)}->{','.join([core] * len(task.names))}"
    meta = tuple(np.empty((0,) * first.ndim) for _ in task.names)
    arrays = da.apply_gufunc(task, signature, steps.data, first, *rest, meta=meta)
    series = {
        name: xr.Variable([*others, "time", *places], array, drawn)
        for name, array in zip(task.names, arrays if len(meta) > 1 else [arrays], strict=True)
    }
    coords = layout.coords | {"time": clock.coordinate(call.given["time"])}
    return dataclasses.replace(layout, coords=coords), statistics | series
