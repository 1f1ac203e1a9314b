"""Fetching one of ITU's files. Nothing else in geoprop uses the network."""

import logging
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pooch
import requests

from geoprop.climate.archives import Archive
from geoprop.errors import ClimateError, InputError
from geoprop.readers import kinds

RETRIES = 3
PATIENCE = 60  # seconds without a byte
PASSING = (408, 425, 429)  # the refusals that may not last


@dataclass
class Meter:
    """The part of tqdm's interface that pooch uses."""

    label: str
    show: Callable[[str], None]
    total: int = 0
    done: int = 0

    def update(self, count: int) -> None:
        self.done += count
        whole = f" of {self.total / 1e6:.0f}" if self.total else ""
        if self.done >= 2**21:
            self.show(f"Downloading {self.label}: {self.done / 1e6:.0f}{whole} MB")

    def reset(self) -> None:
        self.done = 0

    close = reset


def address_of(archive: Archive) -> str:
    mirror = os.environ.get("GEOPROP_CLIMATE_URL")
    if mirror and not mirror.lower().startswith(("http://", "https://")):
        raise InputError(
            f"GEOPROP_CLIMATE_URL is {mirror!r}, but must begin with https:// or http://. To "
            "install from a folder, run `geoprop climate install PATH`."
        )
    return f"{mirror.rstrip('/')}/" if mirror else archive.address


def download(archive: Archive, folder: Path, show: Callable[[str], None]) -> Path:
    def failure(error: Exception) -> ClimateError:
        return ClimateError(
            f"{archive.file} could not be downloaded ({str(error)[:300]}). Try again, or save "
            f"{archive.address}{archive.file} with a browser and run `geoprop climate install "
            f"PATH`."
        )

    def attempt(url: str, file: str, store: Any) -> None:
        meter = Meter(archive.subject, show)
        try:
            pooch.HTTPDownloader(meter, chunk_size=2**20, timeout=PATIENCE)(url, file, store)
            if "cut off" in kinds.kind_of(file):  # a server need not say how long a file is
                raise ValueError("it was cut off")
        except requests.HTTPError as error:
            status = 500 if error.response is None else error.response.status_code
            if status == 404 and "-I!!" in url:  # its address once it has been superseded
                attempt(url.replace("-I!!", "-S!!"), file, store)
            else:
                raise error if status >= 500 or status in PASSING else failure(error) from None

    store = pooch.create(
        folder, address_of(archive), registry={archive.file: None}, retry_if_failed=RETRIES
    )
    log, level = pooch.get_logger(), pooch.get_logger().level
    log.setLevel(logging.WARNING)
    try:
        return Path(store.fetch(archive.file, downloader=attempt))
    except (requests.RequestException, ValueError) as error:
        raise failure(error) from None
    finally:
        log.setLevel(level)
