"""Refusing the files that would make a library read something else, or run code."""

import json
import os
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from geoprop import limits
from geoprop.errors import InputError, listed
from geoprop.readers import kinds
from geoprop.readers.text import FilePath

VIEW_STEPS = 200_000_000  # of SQLite's engine, for one view: a few seconds


def linked(path: FilePath, what: str) -> InputError:
    return InputError(
        f"{path} points outside itself ({listed([what], 1)}). Links are never followed."
    )


def check_hdf5(path: FilePath, file: Path) -> None:
    """NetCDF-4 is HDF5, whose variables can have their values in any other file."""
    import h5py

    def outside(name: str, link: Any) -> str | None:
        if isinstance(link, h5py.ExternalLink):
            return name
        entry = root[name] if isinstance(link, h5py.HardLink) else None
        return (
            name
            if isinstance(entry, h5py.Dataset) and (entry.external or entry.is_virtual)
            else None
        )

    if h5py.is_hdf5(file):
        with file.open("rb") as stream, h5py.File(stream) as root:
            if name := root.visititems_links(outside):
                raise linked(path, f"in its variable {name}")


def check_zarr(path: FilePath, store: Path) -> None:
    for folder, folders, files in os.walk(store):
        for entry in (Path(folder, name) for name in (*folders, *files)):
            if entry.is_symlink() and not entry.resolve().is_relative_to(store):
                raise linked(path, f"at {entry.relative_to(store)}")
            if entry.name in (".zarray", "zarr.json"):
                metadata = json.loads(entry.read_bytes())
                codecs = {key: value for key, value in metadata.items() if key != "attributes"}
                if re.search(r'"(id|name)": "[\w.]*pickle"', json.dumps(codecs)):
                    raise InputError(f"{path} holds pickled values, which could run code if read.")


def check_beside_tiff(path: FilePath, file: Path) -> None:
    """GDAL opens a raster's overviews and masks with any of its drivers."""
    own = re.escape(file.name) + r"(\.(ovr|msk))+"
    for other in file.parent.iterdir():
        if re.fullmatch(own, other.name, re.IGNORECASE) and kinds.kind_of(other) != kinds.TIFF:
            raise linked(path, f"through {other.name}, which is no TIFF")


def strip_geopackage(path: FilePath, copy: Path) -> None:
    """Take out of a copy each table or view that needs more than SQLite, as those that link do."""
    with closing(sqlite3.connect(copy, isolation_level=None)) as database:
        query = "SELECT name, type FROM sqlite_master WHERE type IN ('table', 'view')"
        entries = database.execute(query).fetchall()
        if "gpkg_contents" not in [name.lower() for name, _ in entries]:
            raise kinds.wrong_kind(path, "another kind of SQLite database", "GeoPackage")
        unsafe = [(name,) for name, kind in entries if not is_plain(database, name, kind)]
        database.execute("PRAGMA writable_schema = ON")
        database.executemany("DELETE FROM sqlite_master WHERE tbl_name = ?", unsafe)


def is_plain(database: sqlite3.Connection, name: str, kind: str) -> bool:
    quoted = '"' + name.replace('"', '""') + '"'
    most = limits.SITE_ROWS.value if kind == "view" else 0  # a view can go on for ever
    database.set_progress_handler(lambda: 1, VIEW_STEPS)
    try:
        [rows] = database.execute(
            f"SELECT count(*) FROM (SELECT * FROM {quoted} LIMIT {most + 1})"
        ).fetchone()
        database.execute(f"SELECT * FROM {quoted} LIMIT 1").fetchall()
    except sqlite3.Error:
        return False
    finally:
        database.set_progress_handler(None, 0)
    return kind != "view" or rows <= most
