"""Fetching one of ITU's files. Nothing else in geoprop uses the network."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pooch
import requests
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader

from geoprop.climate.archives import Archive
from geoprop.errors import ClimateError, InputError
from geoprop.readers import kinds
from geoprop.version import __version__

RETRIES = 3
PATIENCE = 60  # seconds without a byte
LONGEST_WAIT = 300  # seconds, whatever a server asks for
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


def fetch(url: str, file: Path, meter: Meter) -> None:
    """Save an address as `file`. A refusal raises an HTTPError, even if it comes as a web page."""
    headers = {"User-Agent": f"geoprop/{__version__}"}
    pooch.HTTPDownloader(meter, chunk_size=2**20, timeout=PATIENCE, headers=headers)(
        url, str(file), None
    )
    kind = kinds.kind_of(file)
    if kind == kinds.WEB_PAGE:
        raise requests.HTTPError(f"the server sent {kind}")
    if "cut off" in kind:  # a server need not say how long a file is
        raise ValueError("it was cut off")


def asked_wait(response: requests.Response | None) -> float:
    """Return the seconds that `Retry-After` asks for, up to the cap, or 0 if it cannot be read."""
    text = "" if response is None else response.headers.get("Retry-After", "")
    try:
        return min(Retry().parse_retry_after(text), LONGEST_WAIT)
    except (InvalidHeader, ValueError, OverflowError):
        return 0


def may_pass(response: requests.Response | None) -> bool:
    """Return whether a refusal is worth another try under the same name."""
    return response is not None and (
        response.status_code >= 500
        or response.status_code in PASSING
        or "Retry-After" in response.headers
    )


def download(archive: Archive, folder: Path, show: Callable[[str], None]) -> Path:
    """Return the archive, saved in `folder` from whichever of its names the server accepts."""
    address, file, names = address_of(archive), folder / archive.file, archive.names
    failures: dict[str, str] = {}
    wait = 0.0
    for attempt in range(1 + RETRIES):
        wait = max(wait, attempt)
        for name in tuple(names):
            if wait:
                show(f"Waiting {wait:.0f} s to ask again for the {archive.subject}")
                time.sleep(wait)
            try:
                fetch(address + name, file, Meter(archive.subject, show))
                return file
            except requests.HTTPError as error:
                failures[name], wait = str(error), asked_wait(error.response)
                if not may_pass(error.response):
                    names.remove(name)
            except (requests.RequestException, ValueError) as error:
                failures[name], wait = str(error), 0
                break  # the connection failed, and not the name
    causes = "; ".join(dict.fromkeys(cause[:300] for cause in failures.values()))
    raise ClimateError(
        f"{archive.file} could not be downloaded ({causes}). Try again, or save "
        f"{archive.address}{archive.file} with a browser and run `geoprop climate install PATH`."
    )
