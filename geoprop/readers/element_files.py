"""The records in a file of two-line element sets, or of OMM in JSON, CSV, XML or KVN.

Each record has OMM's keys, whatever the format. A unit follows its value, as in "53 [deg]".
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from geoprop import limits
from geoprop.errors import InputError
from geoprop.readers import kinds
from geoprop.readers.geojson import parse_json
from geoprop.readers.markup import parse_xml
from geoprop.readers.table_files import text_table
from geoprop.readers.tables import BLANKS, clean
from geoprop.readers.text import FilePath, existing, read_text

Fields = dict[str, str]

# Each number of an orbit, and its columns in a TLE's second line
ORBIT = {
    "INCLINATION": slice(7, 16),
    "RA_OF_ASC_NODE": slice(16, 25),
    "ECCENTRICITY": slice(26, 33),
    "ARG_OF_PERICENTER": slice(33, 42),
    "MEAN_ANOMALY": slice(42, 51),
    "MEAN_MOTION": slice(51, 63),
}
# A checksum is blind to a shifted column, and to a letter in place of a zero.
FIRST_LINE = re.compile(
    r"1 .{15} [ \d]\d[ \d]{2}\d\.\d[\d ]{7} .{19} "  # up to the drag term
    r"([ +-][ \d]{5}[ +-]|\d{6}[+-]|\d{5}-\d)[ \d] .{6}\d"
)
SECOND_LINE = re.compile(r"2 .{5} [-+ \d.]{17} [ \d]{7} [-+ \d.]{29}.{5}\d")


class Record(NamedTuple):
    place: str  # the words that locate it in its file
    fields: Fields
    damage: str = ""  # why its text cannot be trusted


def read_records(path: FilePath) -> list[Record]:
    """Return every record of a file, including those whose text is damaged."""
    kind = kinds.kind_of(existing(path, limits.INPUT_BYTES))
    if kind == kinds.XML:
        content = existing(path).read_bytes()
        segments = re.split(rb"(?=<(?:\w+:)?segment\b)", content)[1:]
        pieces = (re.sub(rb"(?s)(</(?:\w+:)?segment>).*", rb"\1", piece) for piece in segments)
        return salvaged(from_xml, path, content, pieces)
    if kind not in (kinds.JSON, kinds.TEXT):
        raise kinds.wrong_kind(path, kind, "file of TLE or OMM")
    text = read_text(path)
    if kind == kinds.JSON:
        return salvaged(from_json, path, text, re.findall(r"\{[^{}]*\}?", text))
    if re.search(r"(?im)^[ \t]*MEAN_MOTION[ \t]*=", text):
        return with_cut_marked(numbered(from_kvn(text)), text)
    rows = [clean(row) for row in text.split("\n")]
    header = next((n for n, row in enumerate(rows) if re.search("(?i)mean[_ ]motion", row)), None)
    if header is None or any(map(is_intact, rows)):
        return list(two_line_sets(rows))
    tables = (f"{rows[header]}\n{row}" for row in rows[header + 1 :] if re.search(r"\d", row))
    return with_cut_marked(salvaged(from_csv, path, text, tables), text)


def numbered(found: Iterable[Fields]) -> list[Record]:
    return [Record(f"satellite {number}", fields) for number, fields in enumerate(found, 1)]


def salvaged(
    parse: Callable[[Any, FilePath], list[Fields]], path: FilePath, whole: Any, pieces: Iterable
) -> list[Record]:
    """Return the records of a whole file or, if that cannot be parsed, of each of its pieces."""
    try:
        return numbered(parse(whole, path))
    except InputError:
        records = []
        for number, piece in enumerate(pieces, 1):
            limits.SATELLITES.check(number, str(path))
            try:
                [fields] = parse(piece, path)
                records.append(Record(f"satellite {number}", fields))
            except ValueError:
                records.append(Record(f"satellite {number}", {}, "its text is cut off or damaged"))
        if all(record.damage for record in records):
            raise
        return records


def with_cut_marked(records: list[Record], text: str) -> list[Record]:
    """Return the records, the last as damaged if the file stops early in a number that is flown."""
    if records and (filled := [key for key, value in records[-1].fields.items() if value]):
        key, usual = filled[-1], list(records[0].fields)[-1:]
        is_cut = [key] != usual and text.endswith(records[-1].fields[key])
        if is_cut and key in (*ORBIT, "BSTAR", "EPOCH"):
            records[-1] = records[-1]._replace(damage=f"the file is cut off at its {key}")
    return records


def field(key: object, value: object, unit: str | None = None) -> tuple[str, str]:
    """Return a key and a value as a record has them. A blank in any spelling is empty."""
    text = clean(str(value))
    text = "" if text.casefold() in BLANKS else f"{text} [{unit}]" if unit else text
    return str(key).strip().upper(), text


def from_xml(content: bytes, path: FilePath) -> list[Fields]:
    return [
        dict(
            field(f"{one.tag}_{one.get('parameter', '')}".strip("_"), one.text, one.get("units"))
            for one in segment.iter()
        )
        for segment in parse_xml(content, path).iter("segment")
    ]


def from_json(text: str, path: FilePath) -> list[Fields]:
    content = parse_json(text, path)
    return [
        dict(field(*pair) for pair in entry.items()) if isinstance(entry, dict) else {}
        for entry in (content if isinstance(content, list) else [content])
    ]


def from_csv(text: str, path: FilePath) -> list[Fields]:
    table = text_table(
        path, text, lambda row: any(h.key == "mean_motion" for h in row), "MEAN_MOTION"
    )
    return [
        dict(field(h.key, cell, h.unit) for h, cell in zip(table.headings, row, strict=True))
        for _, row in table.rows
    ]


def from_kvn(text: str) -> list[Fields]:
    messages: list[Fields] = [{}]
    for pair in re.findall(r"(?m)^[ \t]*(\w+)[ \t]*=(.*)", text):
        key, value = field(*pair)
        # A message that has lost its first line must not overwrite the one before it.
        if (key in messages[-1] and key in ("OBJECT_NAME", "EPOCH")) or key == "CCSDS_OMM_VERS":
            messages.append({})
        messages[-1][key] = value
    return [message for message in messages if set(message) - {"CCSDS_OMM_VERS"}]


def is_line(row: str) -> bool:
    """Whether a row is a line of a TLE, or what is left of one, and not a name or a comment."""
    return bool(re.match(r"[12] +[A-Z]?\d|(?!#)(\D*\d){30}", row))


def two_line_sets(rows: list[str]) -> Iterator[Record]:
    """Yield a record for each pair of lines, and for each line that has lost its partner."""
    waiting = [number for number, row in enumerate(rows) if is_line(row)][::-1]
    while waiting:
        own = [waiting.pop()]
        if waiting and rows[own[0]][0] != "2" and rows[waiting[-1]][0] != "1":
            own.append(waiting.pop())
        first, lines = own[0], [rows[number] for number in own]
        # In a file that is double-spaced, the name is two rows up.
        gap = 2 if own[-1] == first + 2 and not rows[first + 1] else 1
        above = rows[first - gap] if first >= gap else ""
        name = "" if is_line(above) or above.startswith("#") else above.removeprefix("0 ").strip()
        fields = {"OBJECT_NAME": name, "NORAD_CAT_ID": lines[0][2:7].strip()}
        if wrong := [number for number in own if not is_intact(rows[number])]:
            damage = "a TLE's line has 69 characters in fixed columns, and ends in its checksum"
            yield Record(f"row {wrong[0] + 1}", fields, damage)
        elif len(lines) == 1:
            yield Record(f"row {first + 1}", fields, "the other of its two lines is missing")
        elif len({line[2:7].lstrip(" 0") for line in lines}) > 1:
            yield Record(f"row {first + 1}", fields, "the two lines are of different satellites")
        else:
            yield Record(f"row {first + 1}", fields | from_lines(*lines))


def is_intact(row: str) -> bool:
    """Whether a line has the layout and the checksum of a TLE. A note may follow after a space."""
    line = row[:70].rstrip()
    if not line.isascii() or not (FIRST_LINE.fullmatch(line) or SECOND_LINE.fullmatch(line)):
        return False
    total = line.count("-") + sum(digit * line.count(str(digit), 0, 68) for digit in range(1, 10))
    return total % 10 == int(line[68])


def from_lines(first: str, second: str) -> Fields:
    """Return the fields of two intact lines."""
    year, day, drag = int(first[18:20]), first[20:32].replace(" ", "0"), first[53:61]
    start = np.datetime64(f"{1957 + (year - 57) % 100}-01-01", "us")
    epoch = start + np.timedelta64(round((float(day) - 1) * 86400e6), "us")
    # An exponent of two digits takes the column of the sign.
    sign, digits, power = (
        ("", drag[:5], drag[5:]) if drag[5] == "-" else (drag[0], drag[1:6], drag[6:])
    )
    fields = {key: second[columns].strip() for key, columns in ORBIT.items()}
    return fields | {
        "EPOCH": str(epoch) if float(day) < 368 else first[18:32],
        "ECCENTRICITY": "0." + second[ORBIT["ECCENTRICITY"]].replace(" ", "0"),
        "BSTAR": f"{sign.strip()}.{digits}e{power}".replace(" ", "0"),
        "EPHEMERIS_TYPE": first[62].strip(),
    }
