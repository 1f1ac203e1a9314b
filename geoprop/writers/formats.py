"""Writing results. The suffix picks the format."""

import errno
import importlib
import inspect
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import xarray as xr

from geoprop.compat import is_in_memory
from geoprop.errors import GeopropError, InputError, OutputError, check_keys, warn
from geoprop.geometry.boundaries import read_boundaries
from geoprop.readers.text import FilePath
from geoprop.results.labels import (
    as_dataset,
    chosen,
    flags_of,
    selected,
    sources_of,
    with_printable_text,
)
from geoprop.results.streaming import noting_values
from geoprop.writers.atomic import check_target, output_path

# The module of each format, imported only when it is needed. Its `prepare` checks the data and
# options without computing, and returns the function that writes them.
FORMATS = {
    ".nc": "netcdf",
    ".zarr": "zarr_store",
    ".tif": "geotiff",
    ".tiff": "geotiff",
    ".geojson": "geojson",
    ".gpkg": "geopackage",
    ".csv": "delimited",
    ".xlsx": "spreadsheet",
    ".kmz": "kmz",
    ".html": "web_page",
    ".png": "images",
    ".pdf": "images",
    ".svg": "images",
}
# Where a full disk shows up as something other than an OSError
STORAGE_LIBRARIES = ("rasterio", "pyogrio", "lxml", "sqlite3")
NEARLY_FULL = 10**9  # bytes that are free again once the unfinished file has been removed


def write(
    data: xr.Dataset | xr.DataArray,
    path: FilePath,
    *,
    variable: str | Sequence[str] | None = None,
    select: Mapping[str, Any] | None = None,
    **options: Any,
) -> Path:
    """Compute a result chunk by chunk into a file, which takes its name only when it is complete.

    Parameters
    ----------
    path
        Ending in .nc, .zarr, .tif, .csv, .xlsx, .geojson, .gpkg or .kmz; in .png, .pdf or .svg
        for a plot; or in .html for a page to explore.
    variable, select
        The variables to write, and the slices, as in {"frequency": 20}. The default is all of
        them; contours, overlays, styles and maps show the first variable.
    **options
        `levels` for the contours of a grid in .geojson and .gpkg. `resume=True` to continue an
        interrupted .zarr. `time_first=True` for the order that CDO needs in .nc and .zarr.
        `drop_empty=True` to leave the rows whose first variable is NaN out of .csv and .xlsx.
        `cmap`, `scale`, `vmin`, `vmax`, `levels` and `threshold` colour a .tif, .gpkg, .kmz or
        .html. `style=False` leaves out the .qml beside a .tif, or the style inside a .gpkg.
        `boundaries` for .kmz and .html; `title`, `sites` and `x` for .html; and any option of
        `plot` for an image.

    Examples
    --------
    >>> gp.write(gp.rain_height(gp.grid(region="Kenya")), "kenya.tif").name
    'kenya.tif'
    """
    dataset, target = as_dataset(data), output_path(path)
    prepare(dataset, target, {"variable": variable, "select": select, **options})()
    return target


def format_of(path: Path) -> str:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name} must end in one of {', '.join(FORMATS)}.")
    return FORMATS[path.suffix.lower()]


def module_of(path: Path) -> Any:
    return importlib.import_module(f"geoprop.writers.{format_of(path)}")


def options_of(path: Path) -> Sequence[str]:
    """Return the options that a file's format takes, besides `variable` and `select`."""
    module = module_of(path)
    return (
        getattr(module, "OPTIONS", None) or list(inspect.signature(module.prepare).parameters)[1:]
    )


def prepare(
    data: xr.Dataset | xr.DataArray,
    path: Path,
    options: Mapping[str, Any],
    inputs: Iterable[FilePath] = (),
) -> Callable[[], None]:
    """Make every check that needs no computing, and return the function that does the writing."""
    module, own = module_of(path), options_of(path)
    check_keys(f"The output {path.name}", options, ["variable", "select", *own])
    dataset = as_dataset(data)
    if not dataset.variables:
        raise InputError(f"There is nothing to write to {path.name}.")
    if options.get("boundaries") is not None:
        options = {**options, "boundaries": read_boundaries(options["boundaries"])}
        inputs = [*inputs, *options["boundaries"].sources]
    check_target(path, [*inputs, *sources_of(dataset)])
    names = list(map(str, chosen(dataset, options.get("variable")).data_vars))
    if options.get("variable") is not None:
        flags = flags_of(dataset, *names) * (format_of(path) != "geotiff")
        dataset = chosen(dataset, names + flags)
    dataset = selected(dataset, options.get("select"))
    if format_of(path) not in ("netcdf", "zarr_store"):
        dataset = with_printable_text(dataset)
    writer = module.prepare(dataset, **{k: v for k, v in options.items() if k in own})
    if "dpi" in options:
        module.check_size(options["dpi"], path)

    def run() -> None:
        try:
            with noting_values() as filled:
                writer(path)
        except GeopropError:
            raise
        except Exception as error:
            library = type(error).__module__.partition(".")[0]
            if isinstance(error, OSError) or library in STORAGE_LIBRARIES or "NetCDF" in str(error):
                hint = "Is the disk full? " if is_out_of_room(error, path) else ""
                raise OutputError(
                    f"{path} could not be written ({error}). {hint}"
                    "Any earlier file of that name is unchanged."
                ) from error
            raise
        remark_if_empty(dataset, filled, path)

    return run


def is_out_of_room(error: Exception, path: Path) -> bool:
    """The libraries' own errors do not say why a write failed."""
    if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return True
    with suppress(OSError):
        return shutil.disk_usage(path.absolute().parent).free < NEARLY_FULL
    return False


def remark_if_empty(data: xr.Dataset, filled: Mapping[str, bool], path: Path) -> None:
    main = next(iter(data.data_vars.values()), None)
    if main is None or main.dtype.kind != "f":
        return
    in_memory = is_in_memory(main.variable)
    if not (main.notnull().any() if in_memory else filled.get(str(main.name), True)):
        reason = main.attrs.get("comment", "")
        warn(f"{path} has no value: every {main.name} is NaN. {reason}".strip())
