"""From the text of one of ITU's maps or tables to checked values in NetCDF."""

import csv
import hashlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

import netCDF4
import numpy as np

from geoprop.climate.archives import HOMES, OXYGEN_TABLE, RATIO, VAPOUR_TABLE
from geoprop.climate.atlas import read_arrays
from geoprop.climate.catalogue import layer_path
from geoprop.climate.finding import SAVE_AGAIN, TABLE, Entry, UnusableFile
from geoprop.errors import ClimateError
from geoprop.numerics import Array
from geoprop.readers.locks import NETCDF_LOCK

AXES = {"lat": (90, "latitude", "degrees_north"), "lon": (180, "longitude", "degrees_east")}
SOUND = "sound"
SHAPE = (721, 1441)
NORTH_EAST = np.s_[360:, 720:1080]  # from the equator, and from 0 to 90 E
# At 45 N, 90 E, with room for a map that ITU reissues. Source: public copies of ITU's maps.
LANDMARK, AT_LANDMARK = (540, 1080), {"Z_ground": 0.970767, "L_5": 0.050}
# P.678's map holds the centres of half-degree cells, from the north. The sums are as below.
RATIO_SHAPE, RATIO_NORTH_EAST = (360, 720), np.s_[:180, 360:540]
RATIO_SUMS = (577372237, 88463220)
TABLE_CHECKSUMS = {
    OXYGEN_TABLE: "9c38d278274d156c2c4dcacadff9d5a9d591e467acb3b04fd330c8b03694e7be",
    VAPOUR_TABLE: "a57cb11235018c77a6ccea0bc985df6a1b2c6a841c6dfe9e65154e962ff2f95d",
}


class Converted(NamedTuple):
    name: str
    values: Array
    is_as_known: bool  # it agrees with the copy that geoprop was tested with


@cache
def known_sums() -> dict[str, dict[str, str]]:
    """Of each map in its last decimal place, over the globe and over NORTH_EAST.

    They are of the copies in two forks of ITU-Rpy, which meet ITU's validation examples. The copies
    of L_mean and L_std lack the row at 90 S, so their sums leave it out.
    """
    text = Path(__file__).with_name("sums.csv").read_text("utf-8")
    return {row["layer"]: row for row in csv.DictReader(text.splitlines())}


def numbers(entry: Entry, content: bytes) -> Array:
    try:
        if not (text := content.removeprefix(b"\xef\xbb\xbf").strip()):
            raise ValueError("it is empty")
        values = np.loadtxt(text.splitlines(), ndmin=2, comments=None, encoding="latin-1")
    except ValueError as error:
        reason = "it is a web page" if text[:1] == b"<" else str(error).partition(";")[0][:100]
        raise UnusableFile(f"{entry} is cut off or is not ITU's: {reason}. {SAVE_AGAIN}") from None
    ends = [
        len(line.rsplit(None, 1)[-1].lstrip(b"-")) for line in text.splitlines() if line.strip()
    ]
    if not content[-1:].isspace() and ends[-1] < min(ends[:-1], default=0):
        raise UnusableFile(f"{entry} is cut off in its last number. {SAVE_AGAIN}")
    gaps = np.isnan(values) if entry.name in ("mL", "sL") else False
    if not ((np.abs(values) < 1e6) | gaps).all():
        raise UnusableFile(f"{entry} has values that are missing or absurd. {SAVE_AGAIN}")
    return values


def convert(entry: Entry) -> Converted:
    content = entry.read()
    values = numbers(entry, content)
    if entry.name == TABLE:
        frequency = values[:, 0]
        steps = np.union1d(np.arange(1, 350.5, 0.5), frequency[frequency == 118.75])
        if values.shape[1] != 5 or not np.array_equal(frequency, steps):
            raise UnusableFile(
                f"{entry} is cut off or damaged: it must have every row from 1 to 350 GHz. "
                f"{SAVE_AGAIN}"
            )
        # Only Part 1 has a row for the oxygen line.
        name = OXYGEN_TABLE if 118.75 in frequency else VAPOUR_TABLE
        as_sent = b"\n".join([*content.removeprefix(b"\xef\xbb\xbf").rstrip().splitlines(), b""])
        return Converted(name, values, hashlib.sha256(as_sent).hexdigest() == TABLE_CHECKSUMS[name])
    if values.shape != (shape := RATIO_SHAPE if entry.name == RATIO else SHAPE):
        raise UnusableFile(
            f"{entry} is cut off or is not ITU's: it has {len(values)} lines of {values.shape[1]} "
            f"numbers, and not {shape[0]} of {shape[1]}. {SAVE_AGAIN}"
        )
    if entry.name == RATIO:
        return convert_ratio(entry, values)
    known = known_sums()[entry.name]
    digits = np.rint(np.nan_to_num(values) * (1e6 if entry.name == "Z_ground" else 1e3))
    whole = digits[int(entry.name in ("L_mean", "L_std")) :].sum()
    if (
        HOMES[entry.name].layers[entry.name].variable.endswith(("pressure", "temperature"))
        and not 0.5 < whole / int(known["sum"]) < 2
    ):
        raise UnusableFile(f"{entry} has values that no map of the air can have. {SAVE_AGAIN}")
    in_place = digits[NORTH_EAST].sum() == int(known["north_east"])
    expected = AT_LANDMARK.get(entry.name, values[LANDMARK])
    if (not in_place and is_turned(digits, int(known["north_east"]))) or abs(
        values[LANDMARK] - expected
    ) > 0.01:
        raise UnusableFile(
            f"{entry} is flipped or shifted. Its lines must run from 90 S to 90 N, and its columns "
            f"from 180 W to 180 E, as they do in ITU's own file. {SAVE_AGAIN}"
        )
    return Converted(entry.name, values, in_place and whole == int(known["sum"]))


def convert_ratio(entry: Entry, values: Array) -> Converted:
    digits = np.rint(values * 1e4)
    is_known, in_place = np.equal((digits.sum(), digits[RATIO_NORTH_EAST].sum()), RATIO_SUMS)
    if values.min() < 0 or values.max() > 10:
        raise UnusableFile(f"{entry} has values that no climatic ratio can have. {SAVE_AGAIN}")
    if is_known and not in_place:
        raise UnusableFile(
            f"{entry} is flipped or shifted. Its lines must run from north to south, and its "
            f"columns from 180 W to 180 E, as they do in ITU's own file. {SAVE_AGAIN}"
        )
    # A node more all round makes sampling wrap in longitude, and hold the last row to each pole.
    wrapped = np.pad(values[::-1], ((0, 0), (1, 1)), mode="wrap")
    return Converted(RATIO, np.pad(wrapped, ((1, 1), (0, 0)), mode="edge"), bool(is_known))


def is_turned(digits: Array, north_east: int) -> bool:
    """Whether it is the known map, but north first, east first, or from 0 to 360 degrees."""
    from_greenwich = np.hstack([digits[:, 720:], digits[:, 1:721]])
    return north_east != 0 and any(
        start[::down, ::across][NORTH_EAST].sum() == north_east
        for start in (digits, from_greenwich, np.roll(digits, 720, 1), np.roll(digits, -720, 1))
        for down in (1, -1)
        for across in (1, -1)
    )


def store(converted: Converted, path: Path) -> None:
    name, values, is_as_known = converted
    archive, is_map = HOMES[name], name not in TABLE_CHECKSUMS
    rim = 0.25 if name == RATIO else 0
    layer, dims = archive.layers[name], tuple(AXES) if is_map else ("row", "column")
    with NETCDF_LOCK, netCDF4.Dataset(path, "w") as file:
        file.Conventions = "CF-1.8"
        file.source = f"Digital maps of Recommendation ITU-R {archive.folder}"
        file.license = "The maps are ITU's. Redistributing them may need ITU's permission."
        if not is_as_known:
            file.comment = "The values differ from the copy that geoprop was tested with."
        for dim, size in zip(dims, values.shape, strict=True):
            file.createDimension(dim, size)
        for dim, (end, full, units) in AXES.items() if is_map else ():
            axis = file.createVariable(dim, "f8", (dim,), fletcher32=True)
            axis.setncatts({"units": units, "standard_name": full, "long_name": full})
            axis[:] = np.linspace(-end - rim, end + rim, axis.size)
        stored = file.createVariable(
            name,
            "f4" if is_map else "f8",
            dims,
            compression="zlib",
            complevel=1,
            fletcher32=True,  # so that damage is an error and never a wrong number
            chunksizes=(361, 361) if is_map else values.shape,
        )
        stored.setncatts({"units": layer.units, "long_name": layer.long_name})
        stored[:] = values


def state_of(name: str) -> str:
    """Of an installed layer, once all of it has been read."""
    if not (path := layer_path(name)).is_file():
        return "missing"
    try:
        read_arrays(path, **{name: ...})
    except ClimateError:
        return "damaged"
    with NETCDF_LOCK, netCDF4.Dataset(path) as file:
        return "unlike the tested copy" if "comment" in file.ncattrs() else SOUND
