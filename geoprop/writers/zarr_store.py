"""Zarr stores, which the workers write in parallel and an interrupted run can continue."""

import shutil
import uuid
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.base import tokenize

from geoprop.errors import InputError, OutputError, import_extra
from geoprop.readers.gridded import local_store
from geoprop.results.labels import validity
from geoprop.results.streaming import Block, blocks_of, note_values, stream
from geoprop.version import __version__
from geoprop.writers.atomic import LOCK, hidden_name, replace_folder, sole_use, through_link
from geoprop.writers.cf import as_cf, in_order

EMPTY = "empty"  # zarr keeps no file for a chunk that has no value


def prepare(
    data: xr.Dataset, resume: bool = False, time_first: bool = False
) -> Callable[[Path], None]:
    import_extra("zarr", "zarr", "Writing a Zarr store")
    return partial(write_zarr, in_order(data, time_first), resume=resume)


def receipt(run: Path, name: str, position: tuple[int, ...]) -> Path:
    """It is written after its chunk, and holds that chunk's checksum."""
    return run / "done" / ".".join([name, *map(str, position)])


def chunk_checksum(run: Path, name: str, position: tuple[int, ...]) -> str:
    chunk = run / "unfinished" / name / ".".join(map(str, position))
    return f"{zlib.crc32(chunk.read_bytes()):08x}" if chunk.exists() else EMPTY


def is_stored(run: Path, block: Block) -> bool:
    written = receipt(run, block.name, block.position)
    return written.exists() and written.read_text() == chunk_checksum(run, *block[:2])


def store_block(run: Path, name: str, values: np.ndarray, block_info: Any) -> np.ndarray:
    import zarr

    if not run.is_dir():
        raise InputError(
            f"A worker cannot see {run.parent.parent}. Zarr needs a disk that the workers share; "
            "NetCDF and GeoTIFF do not."
        )
    slices = tuple(slice(*ends) for ends in block_info[0]["array-location"])
    zarr.open_array(local_store(run / "unfinished" / name), mode="r+", zarr_format=2)[slices] = (
        values
    )
    position = block_info[0]["chunk-location"]
    receipt(run, name, position).write_text(chunk_checksum(run, name, position))
    return np.zeros((1,) * values.ndim, dtype=bool)


def write_zarr(result: xr.Dataset, path: Path, resume: bool) -> None:
    path = through_link(path)
    data, streamed = as_cf(result, path)
    arrays = {name: array for name, (array, _) in streamed.items()}
    # An array's name is a hash of all that goes into it, the input files' dates included.
    small = data.drop_vars(streamed).drop_attrs().compute()
    origin = [result.attrs.get(key) for key in ("recipe", "recipe_inputs")]
    fingerprint = tokenize(__version__, origin, {name: a.name for name, a in arrays.items()}, small)

    workshop = path.absolute().with_name(f"{hidden_name(path)}.partial")
    # A folder for each fingerprint keeps out the workers of another run that outlive their client.
    run = workshop / fingerprint
    unfinished, started = run / "unfinished", run / "done"
    with sole_use(workshop, path):
        if resume and not started.exists() and any(workshop.glob("*/done")):
            raise InputError(
                f"{path} cannot be resumed: geoprop, the recipe or its inputs have changed since "
                "it was started, if only in their dates or paths. Run without --resume to start "
                "again."
            )
        if not (resume and started.exists()):
            clear(workshop)
            create(data, streamed, unfinished)
            started.mkdir()
        stores = {
            name: array.map_blocks(
                partial(store_block, run, name),
                chunks=(1,) * array.ndim,
                meta=np.empty(0, bool),
                name=f"store-{uuid.uuid4().hex}",  # a cluster must not take it as done already
            )
            for name, array in arrays.items()
        }
        blocks = blocks_of(stores)
        remaining = [block for block in blocks if not is_stored(run, block)]
        stream(stores, lambda *_: keep_warnings(result, unfinished), remaining)
        if damaged := [block for block in blocks if not is_stored(run, block)]:
            raise OutputError(
                f"{path} was not replaced: {len(damaged)} of the new chunks are not as they were "
                "written. Run it again with --resume to make those again."
            )
        for name in stores:  # the chunks of an earlier run count too
            note_values(name, any(file.name[0] != "." for file in (unfinished / name).iterdir()))
        for stray in unfinished.rglob("*.partial"):  # chunks that a killed worker was writing
            stray.unlink()
        shutil.rmtree(started)
        replace_folder(unfinished, path)
        shutil.rmtree(workshop, ignore_errors=True)


def clear(workshop: Path) -> None:
    for entry in (entry for entry in workshop.iterdir() if entry.name != LOCK):
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry, ignore_errors=True)
        else:
            entry.unlink()


def keep_warnings(result: xr.Dataset, store: Path) -> None:
    """As they come up, so that a resumed run has those of the chunks that it skips."""
    import zarr

    if not any(v.encoding.get("remarks") for v in result.variables.values()):
        return
    group = zarr.open_group(local_store(store), mode="r+", zarr_format=2, use_consolidated=False)
    stored = dict(group.attrs)
    if (attrs := stored | validity(result.assign_attrs(stored))) != stored:
        group.attrs.put(attrs)
        zarr.consolidate_metadata(local_store(store), zarr_format=2)


def create(data: xr.Dataset, streamed: dict[str, tuple[da.Array, Any]], store: Path) -> None:
    """The metadata and the small variables; the rest is left blank."""
    # A store keeps no order, and the first variable is the main one.
    template = data.copy(deep=False).assign_attrs(variable_order=" ".join(map(str, data.data_vars)))
    for name, variable in template.variables.items():
        if name in streamed:
            array, fill = streamed[str(name)]
            variable.data = da.zeros(array.shape, chunks=-1, dtype=array.dtype)
            variable.encoding = {
                "dtype": array.dtype,
                "_FillValue": fill,
                "chunks": array.chunksize,
            }
        else:
            variable.load()
    template.to_zarr(
        local_store(store), compute=False, zarr_format=2, consolidated=True, safe_chunks=False
    )
