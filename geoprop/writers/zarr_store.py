"""Zarr stores, which the workers write in parallel and an interrupted run can continue."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.base import tokenize

from geoprop.errors import InputError, import_extra
from geoprop.results.labels import validity
from geoprop.results.streaming import blocks_of, stream
from geoprop.version import __version__
from geoprop.writers.atomic import replace_folder
from geoprop.writers.cf import as_cf


def prepare(data: xr.Dataset, resume: bool = False) -> Callable[[Path], None]:
    import_extra("zarr", "zarr", "Writing a Zarr store")
    return partial(write_zarr, data, resume=resume)


def marker(workshop: Path, name: str, position: tuple[int, ...]) -> Path:
    return workshop / "done" / ".".join([name, *map(str, position)])


def store_block(workshop: Path, name: str, values: np.ndarray, block_info: Any) -> np.ndarray:
    import zarr

    if not workshop.is_dir():
        raise InputError(
            f"A worker cannot see {workshop.parent}. Zarr needs a disk that the workers share; "
            "NetCDF and GeoTIFF do not."
        )
    slices = tuple(slice(*ends) for ends in block_info[0]["array-location"])
    zarr.open_array(workshop / "unfinished" / name, mode="r+", zarr_format=2)[slices] = values
    marker(workshop, name, block_info[0]["chunk-location"]).touch()
    return np.zeros((1,) * values.ndim, dtype=bool)


def write_zarr(data: xr.Dataset, path: Path, resume: bool) -> None:
    recipe = data.attrs.get("recipe")
    result, (data, streamed) = data, as_cf(data)
    arrays = {name: array for name, (array, _) in streamed.items()}
    # An array's name is a hash of all that goes into it, the input files' dates included.
    small = data.drop_vars(streamed).drop_attrs().compute()
    fingerprint = tokenize(__version__, recipe, {name: a.name for name, a in arrays.items()}, small)

    workshop = path.absolute().with_name(f".{path.name}.partial")
    record, unfinished = workshop / "fingerprint", workshop / "unfinished"
    if resume and record.exists():
        if record.read_text() != fingerprint:
            raise InputError(
                f"{path} cannot be resumed: the recipe or its inputs have changed since it was "
                "started. Run without --resume to start again."
            )
    else:
        shutil.rmtree(workshop, ignore_errors=True)
        (workshop / "done").mkdir(parents=True)
        create(data, streamed, unfinished)
        record.write_text(fingerprint)

    stores = {
        name: array.map_blocks(
            partial(store_block, workshop, name),
            chunks=(1,) * array.ndim,
            meta=np.empty(0, bool),
            name=f"store-{tokenize(workshop, name, array.name)}",
        )
        for name, array in arrays.items()
    }
    remaining = [b for b in blocks_of(stores) if not marker(workshop, b.name, b.position).exists()]
    stream(stores, lambda *_: keep_warnings(result, unfinished), remaining)
    for stray in unfinished.rglob("*.partial"):  # chunks that a killed worker was writing
        stray.unlink()
    record.unlink()
    replace_folder(unfinished, path)
    shutil.rmtree(workshop)


def keep_warnings(result: xr.Dataset, store: Path) -> None:
    """As they come up, so that a resumed run has those of the chunks that it skips."""
    import zarr

    if not any(v.encoding.get("remarks") for v in result.variables.values()):
        return
    group = zarr.open_group(store, mode="r+", zarr_format=2, use_consolidated=False)
    stored = dict(group.attrs)
    if (attrs := stored | validity(result.assign_attrs(stored))) != stored:
        group.attrs.put(attrs)
        zarr.consolidate_metadata(store, zarr_format=2)


def create(data: xr.Dataset, streamed: dict[str, tuple[da.Array, Any]], store: Path) -> None:
    """The metadata and the small variables; the rest is left blank."""
    # A store keeps no order, and the first variable is the main one.
    template = data.copy(deep=False).assign_attrs(variable_order=" ".join(map(str, data.data_vars)))
    for name, variable in template.variables.items():
        if name in streamed:
            array, fill = streamed[str(name)]
            variable.data = da.zeros(array.shape, chunks=-1)
            variable.encoding = {
                "dtype": array.dtype,
                "_FillValue": fill,
                "chunks": array.chunksize,
            }
        else:
            variable.load()
    template.to_zarr(store, compute=False, zarr_format=2, consolidated=True, safe_chunks=False)
