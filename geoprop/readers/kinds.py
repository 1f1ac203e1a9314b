"""Telling a file's format by its content, whatever its name says."""

import re
import zipfile
from pathlib import Path

from geoprop.errors import InputError
from geoprop.readers.text import FilePath, existing, marked_encoding

NETCDF, GRIB, TIFF, ZARR = "a NetCDF file", "a GRIB file", "a TIFF image", "a Zarr store"
ZIP, WORKBOOK, TEXT = "a zip archive", "an xlsx workbook", "a text file"
JSON, KML, XML, WEB_PAGE = "a JSON file", "a KML file", "an XML file", "a web page"
GEOPACKAGE, SHAPEFILE = "a GeoPackage", "a Shapefile"
OLD_WORKBOOK, OPEN_DOCUMENT = "an .xls workbook or an encrypted one", "an OpenDocument (.ods) file"
GPX = "a GPX file"
GZIP, BINARY = "a gzip archive", "a binary file of an unknown format"

FIRST_BYTES = {
    NETCDF: rb"CDF[\x01\x02\x05]|(.{512}|.{1024}|.{2048})?\x89HDF\r\n",
    GRIB: rb"[^\0]{0,200}\0{0,200}GRIB...[\x01\x02]",
    TIFF: rb"II[*+]\0|MM\0[*+]",
    ZIP: rb"PK(\x03\x04|\x05\x06)",
    GEOPACKAGE: rb"SQLite format 3\0",
    SHAPEFILE: rb"\0\0\x27\x0a",
    OLD_WORKBOOK: rb"\xd0\xcf\x11\xe0",
    GZIP: rb"\x1f\x8b",
    "an archive other than zip": rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    "a tar archive": rb".{257}ustar[\0 ]",
    "an HDF4 file": rb"\x0e\x03\x13\x01",
    "a BUFR file": rb".{0,200}BUFR...[\x02-\x04]",
    "a Parquet file": rb"PAR1\x15",
    "a FlatGeobuf file": rb"fgb.fgb",
    "a MATLAB file": rb"MATLAB \d\.\d MAT",
    "a NumPy file": rb"\x93NUMPY",
    "a PDF document": rb"%PDF-",
    "a PNG image": rb"\x89PNG",
    "a JPEG image": rb"\xff\xd8\xff|\0\0\0\x0cjP",
}
PROLOGUE = r"(<\?[^>]*>\s*|<!--(?:[^-]|-(?!->))*-->\s*|<!DOCTYPE[^>]*>\s*)*"
FIRST_WORDS = {
    KML: PROLOGUE + r"<(\w+:)?(kml|Document|Folder|Placemark)\b",
    WEB_PAGE: PROLOGUE + r"<(html|head|body|h\d|pre)\b",
    "a GDAL virtual file, which points to other files": PROLOGUE + "<(OGR)?VRTData",
    GPX: PROLOGUE + r"<gpx\b",
    XML: r"<\?xml|<!|<[\w:]+[^>]*>\s*<",
    JSON: r'\{\s*["}]|\[\s*[{\]]',
    "a Git LFS pointer, and not the file itself": r"version \S+git-lfs",
    "an ESRI ASCII grid": r"ncols\s+\d+\s+nrows",
}
IN_ZIP = {
    "xl/workbook.xml": WORKBOOK,
    "xl/workbook.bin": "an .xlsb workbook",
    "word/document.xml": "a Word document",
    "META-INF/manifest.xml": OPEN_DOCUMENT,
}
ADVICE = {
    OLD_WORKBOOK: "Open it, and save it as .xlsx or CSV.",
    OPEN_DOCUMENT: "Open it, and save it as .xlsx or CSV.",
    WEB_PAGE: "The download may have failed.",
    GZIP: "Unpack it first.",
}


def kind_of(path: FilePath) -> str:
    """The format, in words that can follow "it is"."""
    file = existing(path)
    if file.is_dir():
        return ZARR if is_zarr_store(file) else "a folder"
    if not file.is_file():  # a pipe can be read only once
        return TEXT
    try:
        with file.open("rb") as stream:
            start = stream.read(4096)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    for kind, pattern in FIRST_BYTES.items():
        if re.match(pattern, start, re.DOTALL):
            return kind_of_zip(file) if kind == ZIP else kind
    text = start.decode(marked_encoding(start) or "utf-8", "ignore").lstrip("\ufeff \t\r\n")
    if re.search("[\0-\x06]", text):
        return BINARY
    found = (kind for kind, words in FIRST_WORDS.items() if re.match(words, text, re.IGNORECASE))
    return next(found, TEXT if start else "empty")


def is_zarr_store(path: Path) -> bool:
    return any((path / name).is_file() for name in ("zarr.json", ".zgroup", ".zarray"))


def kind_of_zip(file: Path) -> str:
    try:
        with zipfile.ZipFile(file) as archive:
            names = set(archive.namelist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return "a zip archive or workbook that is cut off or damaged"
    return next((kind for name, kind in IN_ZIP.items() if name in names), ZIP)


def wrong_kind(path: FilePath, kind: str, wanted: str) -> InputError:
    return InputError(
        f"{path} is not a readable {wanted}: it is {kind}. {ADVICE.get(kind, '')}".strip()
    )
