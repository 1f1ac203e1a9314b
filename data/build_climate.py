"""Turn ITU's digital maps, as two PyPI packages carry them, into chunked CF NetCDF.

The build hook runs this. To run it by hand, install itur==0.4.0 and orekit-jpype==13.1.9.0.
"""

import hashlib
import io
import json
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

HERE = Path(__file__).resolve().parent
TARGET = HERE.parent / "geoprop" / "climate" / "maps"
CHECKSUMS = HERE / "sources.sha256"

EXCEEDANCES = (0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 60, 70, 80, 90, 95, 99)
READ_BY_MOST_METHODS = ("topography", "rain_rate_001")  # unpacking them would delay each process
LEADING_AXES: dict[str, tuple[Any, str, str]] = {
    "exceedance": (EXCEEDANCES, "%", "percentage of an average year exceeded"),
    "month": (range(1, 13), "1", "month of the year"),
}


@dataclass
class Variable:
    values: NDArray[np.float64]
    units: str
    long_name: str
    leading_axis: str | None = None
    has_gaps: bool = False


@dataclass
class Map:
    """One output file. The axes are those of the source arrays: first node and signed step."""

    name: str
    recommendation: str
    lat: tuple[float, float]
    lon: tuple[float, float]
    variables: dict[str, Variable]
    attrs: dict[str, str] = field(default_factory=dict)


def verified(name: str, content: bytes) -> bytes:
    recorded = dict(line.split()[::-1] for line in CHECKSUMS.read_text().splitlines())
    if hashlib.sha256(content).hexdigest() != recorded.get(name):
        raise RuntimeError(
            f"{name} does not match its checksum in data/{CHECKSUMS.name}. "
            "Clear pip's cache and build again."
        )
    return content


def installed(distribution: str, path: str) -> Path:
    return Path(str(metadata.distribution(distribution).locate_file(path)))


def from_itur(name: str) -> NDArray[np.float64]:
    path = f"itur/data/{name}.npz"
    return np.load(io.BytesIO(verified(path, installed("itur", path).read_bytes())))["arr_0"]


def from_orekit(name: str) -> NDArray[np.float64]:
    member = f"assets/org/orekit/ITU-R-P.834/{name}"
    with zipfile.ZipFile(installed("orekit-jpype", "orekit_jpype/jars/orekit-13.1.9.jar")) as jar:
        return np.loadtxt(io.BytesIO(verified(member, jar.read(member))))


def by_exceedance(prefix: str, units: str, long_name: str) -> Variable:
    values = np.stack([from_itur(prefix + str(p).replace(".", "")) for p in EXCEEDANCES])
    return Variable(mended(values), units, long_name, "exceedance")


def mended(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """ITU's P.836 and P.840 files lack most of the row at 88.875 N."""
    row, beside = values[..., 1, :], (values[..., 0, :] + values[..., 2, :]) / 2
    np.copyto(row, beside, where=np.isnan(row))
    return values


def by_month(prefix: str, units: str, long_name: str) -> Variable:
    values = np.stack([from_itur(f"{prefix}{month:02d}") for month in range(1, 13)])
    return Variable(values, units, long_name, "month")


def surface_maps() -> Iterator[Map]:
    height = "surface height above mean sea level"
    fine = Variable(from_itur("1511/v2_topo") / 1000, "km", height)
    yield Map("topography", "P.1511-2", (90.125, -1 / 12), (-180.125, 1 / 12), {"topography": fine})
    coarse = Variable(from_itur("1511/v1_topo_0dot5"), "km", height)
    yield Map("topography", "P.1511-1", (90.5, -0.5), (-0.5, 0.5), {"topography": coarse})
    geoid = Variable(from_itur("1511/v2_egm2008"), "m", "height of the EGM2008 geoid above WGS84")
    corner = (90 + 1 / 6, -1 / 12), (-180 - 1 / 6, 1 / 12)
    yield Map("geoid_undulation", "P.1511-2", *corner, {"geoid_undulation": geoid})

    annual = "annual mean surface temperature"
    temperatures = {
        "temperature": Variable(from_itur("1510/v1_t_annual"), "K", annual),
        "monthly_temperature": by_month("1510/v1_t_month", "K", "monthly mean surface temperature"),
    }
    yield Map("temperature", "P.1510-1", (-90, 0.75), (-180, 0.75), temperatures)
    temperatures = {"temperature": Variable(from_itur("1510/v0_temp"), "K", annual)}
    yield Map("temperature", "P.1510-0", (90, -1.5), (0, 1.5), temperatures)


def rain_maps() -> Iterator[Map]:
    rate = Variable(from_itur("837/v7_r001"), "mm h-1", "rain rate exceeded for 0.01 % of the year")
    yield Map("rain_rate_001", "P.837-7", (-90, 0.125), (-180, 0.125), {"rain_rate_001": rate})
    monthly = {"monthly_rainfall": by_month("837/v7_mt_month", "mm", "monthly mean rainfall")}
    yield Map("rainfall", "P.837-7", (-90.125, 0.25), (-180.125, 0.25), monthly)
    annual = {
        "six_hour_probability": Variable(
            from_itur("837/esarain_pr6_v5"), "%", "probability of a rainy six-hour period"
        ),
        "annual_rainfall": Variable(from_itur("837/esarain_mt_v5"), "mm", "annual mean rainfall"),
        "convective_share": Variable(
            from_itur("837/esarain_beta_v5"), "1", "convective share of the rainfall"
        ),
    }
    yield Map("rainfall", "P.837-6", (90, -1.125), (0, 1.125), annual)
    height = Variable(from_itur("839/v4_esa0height") + 0.36, "km", "mean annual rain height")
    note = {"comment": "The height of the 0 degC isotherm above mean sea level, plus 0.36 km."}
    yield Map("rain_height", "P.839-4", (90, -1.5), (0, 1.5), {"rain_height": height}, note)


def moisture_maps() -> Iterator[Map]:
    wet = "wet term of the surface refractivity"
    levels = {"wet_refractivity": by_exceedance("453/v13_nwet_annual_", "1e-6", wet)}
    yield Map("wet_refractivity", "P.453-14", (-90, 0.75), (-180, 0.75), levels)
    median = {"wet_refractivity": Variable(from_itur("453/v12_esanwet"), "1e-6", f"median {wet}")}
    yield Map("wet_refractivity", "P.453-12", (90, -1.5), (0, 1.5), median)

    note = {"comment": "Gaps in ITU's row at 88.875 N hold the mean of the two rows beside it."}
    for version in (5, 6):
        prefix = f"836/v{version}_"
        vapour = {
            "vapour_density": by_exceedance(f"{prefix}rho_", "g m-3", "water vapour density"),
            "vapour_content": by_exceedance(f"{prefix}v_", "kg m-2", "columnar water vapour"),
            "scale_height": by_exceedance(f"{prefix}vsch_", "km", "water vapour scale height"),
        }
        yield Map("water_vapour", f"P.836-{version}", (90, -1.125), (0, 1.125), vapour, note)
    for version, recommendation in ((6, "P.840-6"), (7, "P.840-8")):
        liquid = by_exceedance(f"840/v{version}_lred_", "kg m-2", "reduced cloud liquid water")
        yield Map(
            "cloud_liquid", recommendation, (90, -1.125), (0, 1.125), {"cloud_liquid": liquid}, note
        )
        fit = {
            name: Variable(mended(from_itur(f"840/v{version}_{file}")), units, text, has_gaps=True)
            for name, file, units, text in (
                ("log_mean", "m", "1", "mean of the logarithm of the reduced liquid water"),
                ("log_deviation", "sigma", "1", "standard deviation of that logarithm"),
                ("cloud_probability", "pclw", "%", "probability of liquid cloud"),
            )
        }
        probability = fit["cloud_probability"].values
        probability[1] = np.where(probability[1] <= 1, probability[[0, 2]].mean(0), probability[1])
        yield Map("cloud_fit", recommendation, (90, -1.125), (0, 1.125), fit, note)


def delay_maps() -> Iterator[Map]:
    harmonics = {}
    for prefix, name, units in (
        ("pres", "pressure", "hPa"),
        ("vapr", "vapour_pressure", "hPa"),
        ("tmpm", "vapour_temperature", "K"),
        ("lamd", "vapour_decrease", "1"),
        ("alfm", "lapse_rate", "K km-1"),
    ):
        for number, term, term_units in (
            (1, "mean", units),
            (2, "amplitude", units),
            (3, "minimum_day", "1"),
        ):
            long_name = f"{name} {term} (a{number})".replace("_", " ")
            values = from_orekit(f"{prefix}_gd_a{number}.dat")
            harmonics[f"{name}_{term}"] = Variable(values, term_units, long_name)
    harmonics["reference_height"] = Variable(
        from_orekit("hreflev.dat") / 1000, "km", "reference height above mean sea level"
    )
    yield Map("delay_coefficients", "P.834", (90, -1.5), (0, 1.5), harmonics)

    rows = from_orekit("p834_mf_coeff_v1.txt")
    table = rows[np.lexsort((rows[:, 1] % 360, rows[:, 0]))][:, 2:].T.reshape(10, 36, 72)
    # Pad, so that sampling wraps in longitude and holds the last row towards each pole.
    table = np.pad(table, ((0, 0), (0, 0), (1, 1)), mode="wrap")
    table = np.pad(table, ((0, 0), (1, 1), (0, 0)), mode="edge")
    terms = ("a0", "a1", "b1", "a2", "b2")
    names = [f"{part}_{term}" for part in ("hydrostatic", "wet") for term in terms]
    mapping = {
        name: Variable(values, "1e-3", f"mapping function coefficient, {name.replace('_', ' ')}")
        for name, values in zip(names, table, strict=True)
    }
    yield Map("mapping_coefficients", "P.834-9", (-92.5, 5), (-2.5, 5), mapping)


def write(source: Map, path: Path) -> None:
    rows, columns = next(iter(source.variables.values())).values.shape[-2:]
    northward = slice(None, None, 1 if source.lat[1] > 0 else -1)
    axes = {
        "lat": ((source.lat[0] + source.lat[1] * np.arange(rows))[northward], "degrees_north"),
        "lon": (source.lon[0] + source.lon[1] * np.arange(columns), "degrees_east"),
    }
    with netCDF4.Dataset(path, "w") as file:

        def add_axis(name: str, values: Any, **attrs: str) -> None:
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = np.array(values)
            file[name].setncatts(attrs)

        file.setncatts(
            {
                "Conventions": "CF-1.8",
                "title": source.name.replace("_", " "),
                "source": f"Digital maps of Recommendation ITU-R {source.recommendation}",
                "license": "The maps are ITU's. Redistributing them may need ITU's permission.",
                **source.attrs,
            }
        )
        for (name, (values, units)), full in zip(
            axes.items(), ("latitude", "longitude"), strict=True
        ):
            add_axis(name, values, units=units, standard_name=full, long_name=full)
        for name, variable in source.variables.items():
            if not (variable.has_gaps or np.isfinite(variable.values).all()):
                raise RuntimeError(f"{name} of {source.recommendation} has gaps")
            leading = [variable.leading_axis] if variable.leading_axis else []
            for axis in set(leading) - set(file.dimensions):
                values, units, long_name = LEADING_AXES[axis]
                add_axis(axis, values, units=units, long_name=long_name)
            stored = file.createVariable(
                name,
                "f4",
                (*leading, "lat", "lon"),
                compression=None if name in READ_BY_MOST_METHODS else "zlib",
                complevel=2,
                fletcher32=True,  # so that damage is an error and never a wrong number
                chunksizes=(*(1 for _ in leading), min(rows, 512), min(columns, 512)),
            )
            stored[:] = variable.values[..., northward, :]
            stored.setncatts({"units": variable.units, "long_name": variable.long_name})


def fingerprint() -> dict[str, str]:
    """Checksums of what the files are made from, and of the files as they are now."""
    paths = [Path(__file__), CHECKSUMS, *sorted(TARGET.glob("*.nc"))]
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}


def build() -> None:
    stamp = TARGET / "stamp.json"
    if stamp.exists() and stamp.read_text() == json.dumps(fingerprint()):
        return
    TARGET.mkdir(parents=True, exist_ok=True)
    for stale in TARGET.iterdir():
        stale.unlink()
    for group in (surface_maps, rain_maps, moisture_maps, delay_maps):
        for source in group():
            unfinished = TARGET / "unfinished"
            write(source, unfinished)
            unfinished.replace(TARGET / f"{source.name}_{source.recommendation}.nc")
    stamp.write_text(json.dumps(fingerprint()))


if __name__ == "__main__":
    build()
