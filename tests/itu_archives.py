"""Archives in ITU's layout, from real maps or from generated ones.

The real maps are not part of the project. GEOPROP_MAPS names the folder that holds them, as
integers that are differenced along both axes and kept in planes of bytes.
"""

import csv
import functools
import io
import os
import zipfile
from pathlib import Path

import numpy as np

FOLDER = os.environ.get("GEOPROP_MAPS")
SURFACE, CLOUD, WEIBULL, LOGNORMAL = (
    f"R-REC-P.{part}-0-{date}-I!!ZIP-E.zip"
    for part, date in (
        ("2145Part01", 202208),
        ("840Part01", 202308),
        ("2145Part14", 202208),
        ("840Part14", 202308),
    )
)
PART_1, PART_2 = "R11010000020001TXTM.txt", "R11010000020002TXTM.txt"
RATIO = "R-REC-P.678-3-201507-I!!ZIP-E.zip"
SCALES = {"P": "PSCH", "T": "TSCH", "RHO": "VSCH", "V": "VSCH"}
NOTICE = b"These maps are ITU's."


def as_text(values, decimals=3):
    """As `numpy.savetxt` writes it, but many times faster."""
    digits = np.rint(np.abs(np.nan_to_num(values)) * 10**decimals).astype(np.int32)
    width = max(len(str(digits.max())), decimals + 1)
    cells = np.zeros((width + 3, *values.shape), np.uint8)
    cells[0], cells[-decimals - 2], cells[-1] = (values < 0) * ord("-"), ord("."), ord(" ")
    for place in range(width):
        shown = (digits > 0) | (place <= decimals)
        digits, last = np.divmod(digits, 10)
        cells[-2 - place - (place >= decimals)] = (last + ord("0")) * shown
    cells[:-1, np.isnan(values)] = np.frombuffer(b"NaN".ljust(width + 2, b"\0"), np.uint8)[:, None]
    cells[-1, :, -1] = ord("\n")
    return np.moveaxis(cells, 0, -1).tobytes().replace(b"\0", b"")


def zipped(members, compression=zipfile.ZIP_STORED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", compression) as archive:
        for name, content in members:
            archive.writestr(name, content)
    return file.getvalue()


def write_archives(folder, values, names, compression=zipfile.ZIP_STORED):
    """The four archives, with those of the maps that are in `names`."""

    def maps(*wanted):
        own = (name for name in names if name in wanted or name.partition("_")[0] in wanted)
        texts = ((f"{n}.TXT", as_text(values(n), 6 if n == "Z_ground" else 3)) for n in own)
        return zipped(texts, compression)

    def with_notice(parts):
        return zipped([("Attribution&disclaimer.txt", NOTICE), *parts])

    inner = ((f"{q}_Annual.zip", maps(q, scale, "Z_ground")) for q, scale in SCALES.items())
    (folder / SURFACE).write_bytes(with_notice(inner))
    (folder / CLOUD).write_bytes(maps("L"))
    (folder / LOGNORMAL).write_bytes(maps("mL", "sL", "PL"))
    (folder / WEIBULL).write_bytes(
        with_notice([("Weibull_Annual.zip", maps("kV", "lambdaV", "VSCH", "Z_ground"))])
    )
    return folder


def write_ratio(folder, values):
    members = {"CLIMATIC_RATIO": values, "LAT": RATIO_LAT, "LON": RATIO_LON}
    texts = [(f"{name}.TXT", as_text(grid, 4)) for name, grid in members.items()]
    (folder / RATIO).write_bytes(zipped([*texts, ("Readme678.txt", NOTICE)]))
    return folder / RATIO


def real_ratio():
    with np.load(Path(FOLDER, "climatic_ratio.npz")) as file:
        return file["CLIMATIC_RATIO"]


@functools.cache
def index():
    return {
        row["name"]: row
        for row in csv.DictReader(Path(FOLDER, "index.csv").read_text().splitlines())
    }


@functools.lru_cache(8)
def integers(name):
    row = index()[name]
    with np.load(Path(FOLDER, row["file"])) as file:
        folded = sum(plane.astype(np.int64) << 8 * n for n, plane in enumerate(file[name]))
    steps = np.where(folded & 1, -(folded >> 1) - 1, folded >> 1)
    return steps.cumsum(0).cumsum(1) + (integers(row["base"]) if row["base"] else 0)


def real(name):
    row = index()[name]
    values = integers(name) / 10 ** int(row["decimals"])
    if int(row["missing"]):
        with np.load(Path(FOLDER, row["file"])) as file:
            values[file[f"{name}_missing"]] = np.nan
    return values


def write_real(folder, compression=zipfile.ZIP_STORED):
    for name in (PART_1, PART_2):
        (folder / name).write_bytes(Path(FOLDER, name).read_bytes())
    write_ratio(folder, real_ratio())
    return write_archives(folder, real, index(), compression)


# Generated maps have ITU's size and order. Each is linear in latitude and longitude, so that its
# value anywhere has a closed form, and has three decimals at every node.

LAT, LON = np.meshgrid(np.linspace(-90, 90, 721), np.linspace(-180, 180, 1441), indexing="ij")
LEVELS = {"5": 5, "10": 10, "20": 20, "30": 30, "50": 50}
AT_THE_LANDMARK = {
    "PSCH": 8, "TSCH": -6, "VSCH": 2, "Z_ground": 0.970767, "kV": 3, "lambdaV": 24,
    "mL": -3, "sL": 0.8, "PL": 40, "P_mean": 900, "T_mean": 280, "RHO_mean": 6, "V_mean": 20,
    "P_std": 8, "T_std": 9, "T_99": 250,
    **{f"P_{key}": 915 - 0.3 * p for key, p in LEVELS.items()},
    **{f"T_{key}": 295 - 0.3 * p for key, p in LEVELS.items()},
    **{f"RHO_{key}": 11 - 0.1 * p for key, p in LEVELS.items()},
    **{f"V_{key}": 35 - 0.3 * p for key, p in LEVELS.items()},
    **{f"L_{key}": 0.055 - 0.001 * p for key, p in LEVELS.items()},
}  # fmt: skip


def generated(name, lat=LAT, lon=LON):
    sloping = name.partition("_")[0] in ("P", "T", "RHO", "V")
    values = AT_THE_LANDMARK[name] + (0.016 * (lat - 45) + 0.004 * (lon - 90)) * sloping
    if name in ("T_99", "PL", "mL", "sL"):  # the south is too cold for cloud, and for ITU's map
        return np.where(lat < -75, np.nan if name in ("mL", "sL") else 0, values)
    return values


def generated_ratio(lat, lon):
    return 0.3 + 0.0008 * lat + 0.0004 * lon


RATIO_LAT, RATIO_LON = np.meshgrid(
    np.arange(89.75, -90, -0.5), np.arange(-179.75, 180, 0.5), indexing="ij"
)
GENERATED_RATIO = generated_ratio(RATIO_LAT, RATIO_LON)

# The coefficients at every frequency: h_o and K_V then have a closed form too.
OXYGEN, VAPOUR = (-2.5, 0.028, -0.0006, -0.0012), (0.01, 4e-5, -3e-5, 6e-6)


def table(coefficients, *more_rows):
    rows = sorted([*np.arange(1, 350.5, 0.5), *more_rows])
    return "".join(f"{f:6.2f}{''.join(f' {c:13.6e}' for c in coefficients)}\n" for f in rows)


def write_generated(folder):
    (folder / PART_1).write_text(table(OXYGEN, 118.75))
    (folder / PART_2).write_text(table(VAPOUR))
    write_ratio(folder, GENERATED_RATIO)
    return write_archives(folder, generated, AT_THE_LANDMARK)
