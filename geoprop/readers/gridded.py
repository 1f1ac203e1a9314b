"""Gridded inputs: NetCDF, Zarr, GRIB and GeoTIFF, and zip archives of NetCDF or GRIB."""

import os
import re
import tempfile
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from geoprop.errors import GeopropError, InputError, check_keys, import_extra, listed, suggestion
from geoprop.marks import with_marks_apart, with_own_marks
from geoprop.readers import kinds
from geoprop.readers.archives import Members, unpack
from geoprop.readers.grib import parts_of_grib
from geoprop.readers.identity import in_chunks
from geoprop.readers.links import check_hdf5, check_zarr
from geoprop.readers.locks import NETCDF_LOCK
from geoprop.readers.own_results import is_own, restored
from geoprop.readers.rasters import band_names, main_bands, open_band
from geoprop.readers.text import FilePath, existing

FIELD_SUFFIXES = (
    *(".nc", ".nc4", ".netcdf", ".cdf", ".h5", ".hdf5", ".zarr", ".zip"),
    *(".grib", ".grib1", ".grib2", ".grb", ".grb2", ".tif", ".tiff"),
)
FIELD_KEYS = ("file", "variable", "units")
DATASET_KINDS = (kinds.NETCDF, kinds.GRIB, kinds.ZARR, kinds.ZIP)
LATITUDE_NAMES = ("lat", "latitude", "xlat", "xlat_m", "nav_lat")
LONGITUDE_NAMES = ("lon", "longitude", "xlong", "xlong_m", "nav_lon")

Parts = list[tuple[str, xr.Dataset]]  # a file's groups or kinds of level, each with its name


def open_parts(path: FilePath, file: Path | None = None) -> Parts:
    """`file` is where `path` has been unpacked to, if it is in an archive."""
    kind = kinds.kind_of(file or path)
    if kind == kinds.TIFF:
        raise InputError(f"{path} is a GeoTIFF. Open one of its bands with open_field.")
    if kind not in DATASET_KINDS:
        raise kinds.wrong_kind(path, kind, "NetCDF, Zarr, GRIB or GeoTIFF file")
    file = file or existing(path).resolve()
    try:
        if kind == kinds.ZIP:
            return parts_of_archive(path)
        if kind == kinds.GRIB:
            return parts_of_grib(file)
        if kind == kinds.ZARR:
            check_zarr(path, file)
            options: dict[str, Any] = {"chunks": None, "consolidated": False}
            store, attrs = local_store(file), file / ".zattrs"
            if attrs.is_file() and b'"geoprop_format"' in attrs.read_bytes():
                from geoprop.readers.own_store import OwnStore

                store = OwnStore(file)
            parts = [("", xr.open_zarr(store, decode_timedelta=False, **options))]
        else:
            check_hdf5(path, file)
            parts = [(name, with_wrf_times(group)) for name, group in groups_of_netcdf(file)]
        return [(name, restored(part) if is_own(part.attrs) else part) for name, part in parts]
    except GeopropError:
        raise
    except Exception as error:  # each library has errors of its own
        raise InputError(f"{path} is not a readable {kind[2:]}: {str(error)[:300]}") from None


def groups_of_netcdf(file: Path) -> Parts:
    """Each group of a file, opened one by one, since `open_groups` ignores the lock it is given."""

    def names(group: Any) -> list[str]:
        children = (name for child in group.groups.values() for name in names(child))
        return [group.path if is_netcdf4 else group.name, *children]

    options: dict[str, Any] = {"decode_timedelta": False, "lock": NETCDF_LOCK}
    with NETCDF_LOCK:
        if is_netcdf4 := not needs_h5netcdf(file):
            root, options["engine"] = netCDF4.Dataset(file), "netcdf4"
        else:
            import h5netcdf

            root = h5netcdf.File(file, "r", phony_dims="sort")
            options |= {"engine": "h5netcdf", "phony_dims": "sort"}
        with root:
            found = [name.strip("/") for name in names(root)]
        parts = [(name, xr.open_dataset(file, group=name or None, **options)) for name in found]
    described: list[Any] = [one for _, part in parts for one in (part, *part.variables.values())]
    for attrs in (one.attrs for one in described):
        for key, text in attrs.items():
            if isinstance(text, str):  # h5py leaves bytes that are not UTF-8 as lone surrogates
                attrs[key] = re.sub("[\udc80-\udcff]", lambda m: chr(ord(m[0]) - 0xDC00), text)
    return parts


def needs_h5netcdf(file: Path) -> bool:
    """Whether a file holds strings of variable length, and h5py can unpack all of its variables.

    The netCDF library crashes on opening such a file while it is open elsewhere in the process,
    once a third handle on it has been closed (Unidata/netcdf4-python, issue 1444). The names of
    sites are such strings, and so is ERA5's `expver`.
    """
    import h5py

    def has_strings(dtype: Any) -> bool:
        return dtype.hasobject and h5py.check_string_dtype(dtype) is not None

    if not h5py.is_hdf5(file):
        return False
    entries: list[Any] = []
    with file.open("rb") as stream, h5py.File(stream) as root:
        root.visititems(lambda _, entry: entries.append(entry))
        arrays = [entry for entry in entries if isinstance(entry, h5py.Dataset)]
        return any(has_strings(array.dtype) for array in arrays) and all(
            array.compression in (None, "gzip") for array in arrays
        )


def local_store(path: Path) -> Any:
    """Given a name, zarr would take "::" in it for a chain of addresses."""
    return import_extra("zarr.storage", "zarr", "A Zarr store").LocalStore(path)


@cache
def kept_unpacked(file: Path, *_state: int) -> tuple[object, Members]:
    """Values are read on demand, so the folder lasts as long as the process."""
    folder = tempfile.TemporaryDirectory(prefix="geoprop-")
    return folder, unpack(file, Path(folder.name))


def holds_dataset(path: FilePath) -> bool:
    if (kind := kinds.kind_of(path)) != kinds.ZIP:
        return kind in DATASET_KINDS
    return any(
        kinds.kind_of(file) in (kinds.NETCDF, kinds.GRIB) for file in members_of(path).values()
    )


def members_of(path: FilePath) -> Members:
    file = existing(path).resolve()
    return kept_unpacked(file, file.stat().st_mtime_ns, file.stat().st_size)[1]


def parts_of_archive(path: FilePath) -> Parts:
    """The data store splits a request by kind of variable, and sometimes by time."""
    members = members_of(path)
    parts = [
        part
        for name, member in members.items()
        if kinds.kind_of(member) in (kinds.NETCDF, kinds.GRIB)
        for part in open_parts(f"{name} in {path}", member)
    ]
    if not parts:
        raise InputError(f"{path} is a zip archive with no NetCDF or GRIB file: {listed(members)}.")
    alike: dict[tuple[str, ...], list[xr.Dataset]] = {}
    for group, part in parts:
        alike.setdefault((group, *sorted(map(str, part.data_vars))), []).append(part)
    return [(key[0], joined(pieces, path)) for key, pieces in alike.items()]


def joined(pieces: list[xr.Dataset], path: FilePath) -> xr.Dataset:
    if len(pieces) == 1:
        return pieces[0]
    options: dict[str, Any] = {"data_vars": "minimal", "join": "exact", "combine_attrs": "override"}
    lazy = [
        piece.assign(
            {
                name: in_chunks(v.variable, dict.fromkeys(v.dims, "auto"), [path])
                for name, v in piece.items()
            }
        )
        for piece in pieces
    ]
    whole = xr.combine_by_coords(lazy, coords="different", compat="no_conflicts", **options)
    assert isinstance(whole, xr.Dataset)
    return whole


def with_wrf_times(dataset: xr.Dataset) -> xr.Dataset:
    """WRF writes its times as text."""
    if "Times" not in dataset or dataset["Times"].dims != ("Time",):
        return dataset
    texts = np.char.replace(dataset["Times"].to_numpy().astype(str), "_", "T")
    return dataset.drop_vars("Times").assign_coords(Time=texts.astype("datetime64[us]"))


def located(data: Any, parts: Parts) -> Any:
    """With the coordinates that are kept in another group, or as plain variables."""
    for _, part in parts:
        for name, variable in part.variables.items():
            places = str(name).casefold() in (*LATITUDE_NAMES, *LONGITUDE_NAMES)
            fits = variable.ndim and variable.sizes.items() <= data.sizes.items()
            if fits and name not in data.coords and (places or variable.dims == (name,)):
                data = data.assign_coords({name: variable})
    return data


def from_source(data: Any, path: FilePath) -> Any:
    variables = data.variables.values() if isinstance(data, xr.Dataset) else ()
    for holder in (data, *variables):
        holder.encoding["source"] = str(existing(path).resolve())
    return data


def open_dataset(path: FilePath) -> xr.Dataset:
    """Return a file's variables, without loading their values."""
    return merged(path, open_parts(path))


def merged(path: FilePath, parts: Parts, beside: Sequence[str] = ()) -> xr.Dataset:
    """Return a file's parts as one Dataset.

    Where they do not fit together, only those with a variable named in `beside` are taken.
    """
    if len(parts) == 1:
        return from_source(parts[0][1], path)
    filled = [located(part, parts) for _, part in parts if any(v.ndim for v in part.values())]
    wanted = [part for part in filled if any(name in part for name in beside)]
    for candidates in (filled, wanted):
        names = [name for part in candidates for name in part.data_vars]
        with suppress(ValueError):
            if names and len(set(names)) == len(names):
                options: dict[str, Any] = {"compat": "override", "combine_attrs": "drop_conflicts"}
                return from_source(xr.merge(candidates, join="exact", **options), path)
    raise InputError(
        f"{path} has parts that do not fit together: {listed(variables_of(parts))}. "
        "Name one variable."
    )


def variables_of(parts: Parts) -> dict[str, xr.DataArray]:
    """Each under its own name where that is enough, and otherwise under "group/name"."""
    found = [
        (group, str(name), values.assign_coords({k: v for k, v in part.items() if not v.ndim}))
        for group, part in parts
        for name, values in part.items()
        if values.ndim
    ]
    counts = Counter(name for _, name, _ in found)
    named: dict[str, xr.DataArray] = {}
    for group, name, values in found:
        key = name if counts[name] == 1 else f"{group}/{name}"
        named[f"{key}_{len(named)}" if key in named else key] = values
    return named


def open_field(
    path: FilePath, variable: str | int | None = None, units: str | None = None
) -> xr.DataArray:
    """Open a variable of a NetCDF, Zarr or GRIB file, or a band of a GeoTIFF, without loading it.

    The result can be any input of a method, or its `where`. `variable` may be left out when the
    file has only one. A band goes by its description or number, and a name that several groups
    share by "group/name". `units` replaces the file's. A result that geoprop wrote comes back with
    its meaning: which way is better, its bounds and its region.

    Examples
    --------
    >>> _ = gp.write(gp.rain_height(gp.grid(spacing=10)), "rain.tif")
    >>> gp.open_field("rain.tif").attrs["units"]
    'km'
    """
    if kinds.kind_of(path) == kinds.TIFF:
        names = band_names(path)
        numbers = [str(number + 1) for number in range(len(names))]
        known = numbers if str(variable) in numbers else names
        offered = main_bands(path) if variable is None else known
        wanted = choose(path, None if variable is None else str(variable), offered)
        field = open_band(path, known.index(wanted))
    else:
        parts = open_parts(path)
        found = variables_of(parts)
        group, _, name = str(variable).strip("/").rpartition("/")
        if any(group == own and name in part for own, part in parts):
            variable = name if name in found else f"{group}/{name}"
        field = with_own_marks(located(found[choose(path, variable, list(found))], parts))
    field = with_marks_apart(field)
    from_source(field, path)
    return field if units is None else field.assign_attrs(units=units)


def choose(path: FilePath, wanted: object, names: list[str]) -> str:
    if wanted is None and len(names) == 1:
        return names[0]
    if wanted is None:
        raise InputError(
            f"{path} holds {listed(names, 40) or 'nothing'}. Name the variable to use."
        )
    if wanted not in names:
        raise InputError(f"{path} has no variable {wanted!r}. {suggestion(wanted, names)}")
    return str(wanted)


def is_field_file(value: Any) -> bool:
    """Model output often has no suffix, as in wrfout_d01_2025-07-01."""
    if not isinstance(value, str | os.PathLike):
        return False
    return os.fspath(value).lower().endswith(FIELD_SUFFIXES) or os.path.isfile(value)  # noqa: PTH113


def open_described_field(name: str, value: Any) -> xr.DataArray:
    spec = dict(value) if isinstance(value, Mapping) else {"file": value}
    check_keys(name, spec, FIELD_KEYS)
    if not isinstance(spec.get("file"), str | os.PathLike):
        raise InputError(f'{name} needs a file, as in {{file = "era5.nc", variable = "t2m"}}.')
    return open_field(spec["file"], spec.get("variable"), spec.get("units"))
