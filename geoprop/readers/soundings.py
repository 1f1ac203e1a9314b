"""Radiosonde soundings in the fixed-width listings of the University of Wyoming and of IGRA."""

import itertools
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from geoprop.errors import InputError
from geoprop.numerics import Array
from geoprop.readers.tables import Heading, Table
from geoprop.readers.text import FilePath

WYOMING_HEADER = re.compile(r" *PRES +HGHT +TEMP .*")
IGRA_HEADER = re.compile(r"#\w{11} (\d{4}) (\d\d) (\d\d) (\d\d) (\d{4}) ")
IGRA_COLUMNS = ((9, 15), (16, 21), (22, 27), (28, 33), (34, 39))
IGRA_HEADINGS = ("pres (hPa)", "hght (m)", "temp (C)", "dwpt (C)", "relh (%)")
THICKNESS = 29.27  # m per K and per e-fold of pressure: R_d / g


class Sounding(NamedTuple):
    time: pd.Timestamp | None
    table: Table


def read_listing(text: str, path: FilePath) -> list[Sounding]:
    """Nothing, if `text` is neither kind of listing."""
    lines = text.replace("\xa0", " ").split("\n")
    is_igra = any(IGRA_HEADER.match(line) for line in lines[:100])
    pattern = IGRA_HEADER if is_igra else WYOMING_HEADER
    starts = [number for number, line in enumerate(lines) if pattern.match(line)]
    soundings = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        try:
            read = igra_sounding if is_igra else wyoming_sounding
            soundings.append(read(lines, start, end, str(path)))
        except InputError:
            raise
        except (ValueError, IndexError, OverflowError):
            raise InputError(f"{path}: the sounding from row {start + 1} cannot be read.") from None
    return soundings


def wyoming_sounding(lines: list[str], start: int, end: int, source: str) -> Sounding:
    """Each value ends under the end of its heading, and a missing one is blank."""
    names = list(re.finditer(r"\S+", lines[start]))
    edges = [0, *(name.end() for name in names)]

    def cells(line: str) -> list[str | float]:
        if not {value.end() for value in re.finditer(r"\S+", line)} <= set(edges):
            raise ValueError("a value is not under its heading")
        return [line[left:right].strip() for left, right in itertools.pairwise(edges)]

    units = lines[start + 1].split()
    headings = [Heading.parse(f"{n[0]} ({unit})") for n, unit in zip(names, units, strict=True)]
    rows = []
    for number in range(start + 2, end):
        line = re.sub(
            r"(?i)\*+|nan", lambda gap: " " * len(gap[0]), lines[number].partition("<")[0]
        )
        if re.match(r" *\d+\.\d", line):
            rows.append((number + 1, cells(line)))
        elif re.search("[A-Za-z]", lines[number]):  # the station's indices, or the next title
            break
    title = re.search(
        r"at (\d\d)(?:Z| UTC) (\d+ \w+ \d{4})", " ".join(lines[max(start - 5, 0) : start])
    )
    time = pd.Timestamp(f"{title[2]} {title[1]}:00") if title else None
    return Sounding(time, Table(source, headings, rows))


def igra_sounding(lines: list[str], start: int, end: int, source: str) -> Sounding:
    """The format of IGRA 2's sounding data, where -9999 and -8888 mark what is missing."""
    header = IGRA_HEADER.match(lines[start])
    assert header
    year, month, day, hour, release = map(int, header.groups())
    hour = next((known for known in (hour, release // 100) if known < 24), 0)
    numbers = [number for number in range(start + 1, end) if lines[number].strip()]
    if len(numbers) != int(lines[start][32:36]):
        raise InputError(f"{source}: the sounding from row {start + 1} lacks some of its levels.")
    values = np.array([[int(lines[n][a:b]) for a, b in IGRA_COLUMNS] for n in numbers], float)
    values[np.isin(values, (-9999, -8888))] = np.nan
    pressure, height, celsius, humidity, depression = (
        values.reshape(-1, 5) / (100, 1, 10, 10, 10)
    ).T
    height = with_all_heights(pressure, height, celsius + 273.15)
    columns = np.column_stack([pressure, height, celsius, celsius - depression, humidity])
    rows = [(number + 1, row) for number, row in zip(numbers, columns.tolist(), strict=True)]
    table = Table(source, [Heading.parse(text) for text in IGRA_HEADINGS], rows)
    return Sounding(pd.Timestamp(year, month, day, hour), table)


def with_all_heights(pressure: Array, height: Array, temperature: Array) -> Array:
    """Only standard levels report a height. The hypsometric equation puts the others between."""
    levels = np.flatnonzero((pressure > 0) & (temperature > 0))
    levels = levels[np.argsort(-pressure[levels])]
    known = np.isfinite(height[levels])
    if not known.any():
        return height
    log_p, kelvin = -np.log(pressure[levels]), temperature[levels]
    rise = np.append(0, np.cumsum(THICKNESS * (kelvin[1:] + kelvin[:-1]) / 2 * np.diff(log_p)))
    filled = height.copy()
    filled[levels] = rise + np.interp(log_p, log_p[known], (height[levels] - rise)[known])
    return filled
