"""Features in GeoJSON, KML, GeoPackage and Shapefiles, zipped or not."""

import os
import shutil
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyproj
import shapely

from geoprop import limits
from geoprop.errors import GeopropError, InputError, listed
from geoprop.readers import kinds
from geoprop.readers.archives import Members, unpacked
from geoprop.readers.features import Features
from geoprop.readers.geojson import read_geojson
from geoprop.readers.kml import read_kml
from geoprop.readers.links import strip_geopackage
from geoprop.readers.markup import parse_xml
from geoprop.readers.text import FilePath, decode, existing, split_part

VECTOR_SUFFIXES = (".geojson", ".json", ".shp", ".gpkg", ".zip", ".kml", ".kmz")
VECTOR_KINDS = (kinds.JSON, kinds.KML, kinds.GEOPACKAGE, kinds.SHAPEFILE)
SIDECARS = {kinds.SHAPEFILE: (".shx", ".dbf", ".prj", ".cpg"), kinds.GEOPACKAGE: (".gpkg-wal",)}


def split_layer(spec: str | os.PathLike[str]) -> tuple[Path, str | None] | None:
    """The file and layer that `spec` names, or None if it is not a file's name."""
    path, layer = split_part(spec)
    is_file = not isinstance(spec, str) or path.suffix.lower() in VECTOR_SUFFIXES
    return (path, layer) if is_file or (path.suffix and os.path.isfile(path)) else None  # noqa: PTH113


def holds_features(path: FilePath) -> bool:
    if (kind := kinds.kind_of(path)) != kinds.ZIP:
        return kind in VECTOR_KINDS
    with unpacked(path) as members:
        return any(name.suffix.lower() in VECTOR_SUFFIXES for name in members)


def read_features(
    path: FilePath, layer: str | None = None, encoding: str | None = None
) -> Features:
    file = existing(path, limits.INPUT_BYTES)
    if kinds.kind_of(path) == kinds.ZIP:
        with unpacked(path) as members:
            features = from_archive(path, members, layer, encoding)
    else:
        suffixes = [suffix for group in SIDECARS.values() for suffix in group]
        beside = (file.with_suffix(case) for s in suffixes for case in (s.upper(), s) if file.name)
        sidecars = {other.suffix.lower(): other for other in beside if other.is_file()}
        features = from_file(path, file, sidecars, layer, encoding)
    limits.VERTICES.check(int(shapely.get_num_coordinates(features.geometries).sum()), str(path))
    return features


def from_archive(
    path: FilePath, members: Members, layer: str | None, encoding: str | None
) -> Features:
    """Each vector file in it is a layer, in whichever folder. The parts of a KMZ are one."""
    found = [
        name
        for name, file in members.items()
        if name.suffix.lower() in VECTOR_SUFFIXES and kinds.kind_of(file) in VECTOR_KINDS
    ]
    if not found:
        raise InputError(f"{path} holds no vector file, but {listed(members) or 'nothing'}.")
    if all(name.suffix.lower() == ".kml" for name in found):
        documents = [parse_xml(members[name].read_bytes(), path, encoding) for name in found]
        return read_kml(documents, path, layer)
    named = [name for name in found if layer in (name.stem, name.name)]
    if len(named or found) != 1:
        raise several_layers(path, [name.stem for name in found])
    [main] = named or found
    sidecars = {
        name.suffix.lower(): file
        for name, file in members.items()
        if (name.parent, name.stem.casefold()) == (main.parent, main.stem.casefold())
    }
    return from_file(path, members[main], sidecars, None if named else layer, encoding)


def from_file(
    path: FilePath,
    file: Path,
    sidecars: Mapping[str, Path],
    layer: str | None,
    encoding: str | None,
) -> Features:
    kind = kinds.kind_of(file)
    if kind not in VECTOR_KINDS:
        raise kinds.wrong_kind(path, kind, "GeoJSON, KML, GeoPackage or Shapefile")
    if kind == kinds.JSON:
        return read_geojson(decode(file.read_bytes(), path, encoding), path)
    if kind == kinds.KML:
        return read_kml([parse_xml(file.read_bytes(), path, encoding)], path, layer)
    # GDAL gets a copy under a plain name, so that it finds these files and no others.
    with tempfile.TemporaryDirectory(prefix="geoprop-") as folder:
        copy = Path(folder, "features.shp" if kind == kinds.SHAPEFILE else "features.gpkg")
        try:
            shutil.copyfile(file, copy)
            for suffix in set(SIDECARS[kind]) & set(sidecars):
                shutil.copyfile(sidecars[suffix], copy.with_suffix(suffix))
            if kind == kinds.GEOPACKAGE:
                strip_geopackage(path, copy)
            return through_gdal(path, copy, layer if kind == kinds.GEOPACKAGE else None, encoding)
        except GeopropError:
            raise
        except Exception as error:  # GDAL, GEOS and PROJ each have errors of their own
            reason = str(error).replace(str(copy.with_suffix("")), Path(path).stem)[:300]
            raise InputError(f"{path} is not a readable vector file: {reason}") from None


def through_gdal(path: FilePath, file: Path, layer: str | None, encoding: str | None) -> Features:
    import pyogrio

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks on what it has mended
        layers = [name for name, geometry in pyogrio.list_layers(file) if geometry]
        if layer not in layers and (layer or len(layers) != 1):
            raise several_layers(path, layers)
        meta, _, shapes, columns = pyogrio.raw.read(
            file,
            layer=layer or layers[0],
            encoding=encoding if file.suffix == ".shp" else None,
            datetime_as_string=True,
        )
        geometries = shapely.from_wkb(shapes, on_invalid="fix")
    if meta["crs"] is None:
        raise InputError(f"{path} has no coordinate reference system (a Shapefile's .prj).")
    properties = dict(zip(meta["fields"], columns, strict=True))
    return Features(np.asarray(geometries), properties, pyproj.CRS.from_user_input(meta["crs"]))


def several_layers(path: FilePath, names: list[str]) -> InputError:
    return InputError(
        f"{path} has the layers {listed(names, 40) or '(none)'}. "
        f"Name one, as in {Path(path).name}:LAYER."
    )
