"""Which of a file's element sets SGP4 can fly, with one set for each satellite."""

import math
import re
from collections import Counter, defaultdict
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from geoprop import limits
from geoprop.errors import InputError, import_extra, listed, warn
from geoprop.readers.element_files import Fields, Record, read_records
from geoprop.readers.tables import parse_number
from geoprop.readers.text import FilePath
from geoprop.times import to_instant
from geoprop.units import conversion

# What a set may say of itself. Ephemeris types 2 and 3 are the old numbers of SGP4 and SDP4.
OF_SGP4 = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "EPHEMERIS_TYPE": ("0", "2", "3"),
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
}
SGP4_EPOCH, SGP4_EPOCH_DAY = np.datetime64("1949-12-31"), 2433281.5
HILL_RADIUS = 1.5e6  # km, beyond which the Sun takes a satellite from the Earth
SAME_PLACE = 100  # km, within which two sets of one epoch are fits to one satellite


class Elements(NamedTuple):
    """Mean elements in SGP4's units: days since SGP4_EPOCH, radians, and radians a minute."""

    epoch: float
    drag: float
    eccentricity: float
    perigee: float
    inclination: float
    anomaly: float
    motion: float
    node: float
    decay: float = math.inf  # the end of the day on which its file says that it came down


def satellite(elements: Elements) -> Any:
    """Return SGP4's propagator for a set."""
    api = import_extra("sgp4.api", "orbits", "Reading orbital elements")
    orbit = api.Satrec()
    # The zeros are the derivatives of the mean motion, which SGP4 does not use.
    orbit.sgp4init(api.WGS72, "i", 0, *elements[:2], 0.0, 0.0, *elements[2:8])
    return orbit


def read_element_sets(path: FilePath) -> tuple[Elements, ...]:
    """Return the latest set of each satellite in a file that can be flown."""
    return tuple(filter(None, read_satellites(path).values()))


def read_satellites(path: FilePath) -> dict[str, Elements | None]:
    """Return a file's satellites by name and in order, with None for one that cannot be flown.

    A name that is missing or shared is made of the catalogue number. A warning names the sets
    that are left out.
    """
    if not (records := read_records(path)):
        raise InputError(f"{path} holds no two-line element set, and no OMM.")
    limits.SATELLITES.check(len(records), str(path))
    histories: dict[object, dict[int, Elements]] = defaultdict(dict)
    flaws: dict[int, str] = {}
    for index, record in enumerate(records):
        try:
            elements = checked(record)
            histories[identity(record.fields) or elements][index] = elements
        except InputError as error:
            name = listed([record.fields.get("OBJECT_NAME") or catalogue_number(record.fields)])
            flaws[index] = f"{record.place}{f' ({name})' if name else ''}: {error}"
    reasons = "; ".join(list(flaws.values())[:3]) + ("; and so on." if len(flaws) > 3 else ".")
    if not histories:
        raise InputError(f"{path}, {reasons}")

    kept: dict[int, Elements | None] = {}
    namesakes = 0
    for history in histories.values():
        kept |= (own := latest(history))
        namesakes += len(own) - len({records[index].fields.get("OBJECT_NAME") for index in own})
    remarks = [f"{path} has {len(flaws)} of its sets left out: {reasons}"] * bool(flaws)
    if repeats := len(records) - len(flaws) - len(kept):
        remarks.append(f"{path} has {repeats} older or repeated sets of its satellites, left out.")
    if namesakes:
        remarks.append(
            f"{path} has {namesakes} sets that repeat another's name, number and epoch, but are "
            "far from it. They are flown as satellites of their own."
        )
    if remarks:
        warn(" ".join(remarks))
    kept |= {index: None for index in flaws if identity(records[index].fields) not in histories}
    order = sorted(kept)
    return dict(zip(labels([records[n] for n in order]), map(kept.get, order), strict=True))


def catalogue_number(fields: Fields) -> str:
    return fields.get("NORAD_CAT_ID", "").removesuffix(".0")


def identity(fields: Fields) -> str:
    """Return what a satellite's sets share: its number, or else its designator and name."""
    unnumbered = fields.get("OBJECT_ID", "") + fields.get("OBJECT_NAME", "")
    return catalogue_number(fields).lstrip("0") or unnumbered


def latest(history: dict[int, Elements]) -> dict[int, Elements]:
    """Return the newest of the sets that share an identity, and the last in the file in a tie.

    A planned constellation may give one number to all its satellites, so sets of that epoch that
    are far apart all stay.
    """
    if len(history) == 1:
        return history
    epoch = max(elements.epoch for elements in history.values())
    kept: dict[int, Elements] = {}
    states = np.empty((len(history), 6))
    for index, elements in reversed(history.items()):
        if elements.epoch == epoch:
            _, position, velocity = satellite(elements).sgp4_tsince(0)
            # The velocity tells apart two that meet where their planes cross.
            states[len(kept)] = state = np.append(
                position, np.divide(velocity, elements.motion / 60)
            )
            if (np.abs(states[: len(kept)] - state).max(axis=1) > SAME_PLACE).all():
                kept[index] = elements
    return kept


def labels(records: list[Record]) -> list[str]:
    """Return a name of its own for each record."""
    counts = Counter(record.fields.get("OBJECT_NAME") for record in records)
    found: dict[str, None] = {}
    for place, fields, _ in records:
        name, number = fields.get("OBJECT_NAME"), catalogue_number(fields) or place
        label = number if not name else name if counts[name] == 1 else f"{name} ({number})"
        while label in found:
            label += f" #{len(found) + 1}"
        found[label] = None
    return list(found)


def checked(record: Record) -> Elements:
    """Return a record's elements, or raise an InputError that says why SGP4 cannot fly them."""
    _, fields, damage = record
    if damage:
        raise InputError(damage)
    for key, allowed in OF_SGP4.items():
        if (value := fields.get(key) or allowed[0]).upper().removesuffix(".0") not in allowed:
            known = " (SGP4-XP)" if value == "4" else ""
            raise InputError(f"its {key} is {value[:40]!r}{known}, but SGP4 needs {allowed[0]}")
    decay = next((key for key in fields if key.endswith("DECAY_DATE") and fields[key]), None)
    elements = Elements(
        days(fields, "EPOCH"),
        number(fields, "BSTAR"),
        number(fields, "ECCENTRICITY"),
        angle(fields, "ARG_OF_PERICENTER"),
        angle(fields, "INCLINATION"),
        angle(fields, "MEAN_ANOMALY"),
        number(fields, "MEAN_MOTION", r"(rev\w*|1)\W*(per )?d(ay)?(\W*1)?") * 2 * math.pi / 1440,
        angle(fields, "RA_OF_ASC_NODE"),
        math.floor(days(fields, decay)) + 1 if decay else math.inf,
    )
    for key, is_possible in {
        "EPOCH": elements.epoch < elements.decay,
        "ECCENTRICITY": 0 <= elements.eccentricity < 1,
        "INCLINATION": 0 <= elements.inclination <= math.pi,
        "MEAN_MOTION": elements.motion > 0,
    }.items():
        if not is_possible:
            raise InputError(f"its {key} of {fields[key][:40]!r} is impossible")
    error, position, _ = (orbit := satellite(elements)).sgp4_tsince(0)
    if fields.get("EPHEMERIS_TYPE") == "3" and orbit.method != "d":
        raise InputError("its EPHEMERIS_TYPE is '3', which in a low orbit is PPT3 and not SDP4")
    if error or not math.hypot(*position) < HILL_RADIUS:
        raise InputError("these elements do not describe an orbit that SGP4 can fly")
    return elements


def with_unit(fields: Fields, key: str) -> tuple[str, str]:
    """Return the text of a field that must be there, and its unit if it states one."""
    text, _, unit = fields.get(key, "").partition("[")
    if not text.strip():
        raise InputError(f"it has no {key}")
    return text.strip(), unit.strip("] ")


def number(fields: Fields, key: str, units: str = ".*") -> float:
    """Return a field's number. `units` is the pattern of the units that it may state."""
    text, unit = with_unit(fields, key)
    if unit and not re.fullmatch(units, unit[:40], re.IGNORECASE):
        raise InputError(f"its {key} is in {unit[:40]!r}, which is not OMM's unit")
    try:
        if math.isfinite(value := parse_number(text, "." if "." in text else ",")):
            return value
    except InputError:
        pass
    raise InputError(f"its {key} is {text[:40]!r}, which is not a number")


def angle(fields: Fields, key: str) -> float:
    """Return a field's angle in radians."""
    convert = conversion(with_unit(fields, key)[1] or "degree", "degree")
    return math.radians(convert(number(fields, key)) if convert else number(fields, key, "deg.*"))


def days(fields: Fields, key: str) -> float:
    """Return a field's date in days since SGP4_EPOCH."""
    text = with_unit(fields, key)[0]
    try:
        if ordinal := re.match(r"\d{4}-\d{3}(?!\d)", text):  # the day of the year
            text = f"{datetime.strptime(ordinal[0], '%Y-%j'):%Y-%m-%d}{text[8:]}"
        instant = to_instant(text)
    except ValueError:
        raise InputError(f"its {key} is {text[:40]!r}, but must be like 2025-01-31T12:00") from None
    if instant < np.datetime64("1957"):
        raise InputError(f"its {key} is {text[:40]!r}, which is before the first satellite")
    return float((instant - SGP4_EPOCH) / np.timedelta64(1, "D"))
