"""Damaged input raises InputError and nothing else, in every parser that we wrote.

The usual run is seeded and quick. GEOPROP_FUZZ_SECONDS gives each parser longer, and new seeds.
"""

import io
import itertools
import json
import os
import random
import re
import time
import traceback
import zipfile
from contextlib import ExitStack

import openpyxl
import pandas as pd
import pytest
from sgp4.api import Satrec
from sgp4.exporter import export_omm

import geoprop as gp
from geoprop.cli.compute import where_table
from geoprop.cli.methods import method_parser
from geoprop.cli.values import parameter_value
from geoprop.climate.conversion import convert
from geoprop.climate.finding import Search
from geoprop.geometry.regions import read_regions
from geoprop.methods import METHODS
from geoprop.methods.links.throughput import read_modcods
from geoprop.readers.element_sets import read_element_sets
from geoprop.recipe.document import read_recipe
from geoprop.recipe.plan import Plan
from tests import itu_archives
from tests.depth import rounds
from tests.methods.links.test_availability import SPACE_STATION
from tests.readers import test_published_files as published
from tests.tables.test_tracks import FILES as TRACKS

SECONDS = float(os.environ.get("GEOPROP_FUZZ_SECONDS", 0))
QUICK_ROUNDS = rounds(80)
PIECES = [
    *(piece.encode() for piece in "\"',;:.-+e%#<>/[]{}()=\\\n\t\0 °−"),
    *(b"1e999", b"nan", b"null", b"true", b"[]", b"{}", b"-9999", b"9" * 400, b"0", b"\xff", b""),
    *(b"2025-07-01", b"time", b"lat", b"name", b"site", b"(m)", "٣²".encode()),
]

SITES = (
    "Gateways\nname,lat,N/S,lon,Site elevation,Dish size,Air temp_C,date,time,code\n"
    ",deg,,deg,m,,,,,\n"
    '"A, B",51°30\'00,N,-0.14,31,1.2 m,15,2025-07-01,06:00,007\n'
    "C,41.9,N,12.49,,60 cm,20,2025-07-01,07:00,8\n"
)
POINT = {
    "type": "Feature",
    "id": "a",
    "geometry": {"type": "Point", "coordinates": [1, 2, 3]},
    "properties": {"Hgt_m": 5, "x": [1]},
}
AREA = {
    "type": "Feature",
    "properties": {"NAME_1": "a"},
    "geometry": {"type": "MultiPolygon", "coordinates": [[[[0, 40], [4, 40], [4, 43], [0, 40]]]]},
}
CRS = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
KML_POINT = published.kml(
    (
        "A",
        '<ExtendedData><Data name="freq"><value>20</value></Data></ExtendedData>'
        "<Point><altitudeMode>absolute</altitudeMode><coordinates>1,2,3</coordinates></Point>",
    )
)
KML_AREA = published.kml(("A", f"<Polygon>{published.ring('outer', (0, 40, 4, 43))}</Polygon>"))
LINE = {
    "type": "Feature",
    "properties": {"name": "-6 dB"},
    "geometry": {"type": "LineString", "coordinates": [[-2, 38], [7, 38], [7, 47], [-2, 38]]},
}
GXT = (
    "[GeoMain]\nlong_nom=9\n[COHeader]\nbeam_id=A\nemi_rcp=E\nn_bore=1\nn_cont=1\n[B1]\np=3;41\n"
    "[C1]\ngain=-3\nn_point=4\np1=0;40\np2=4;40\np3=4;43\np4=0;40\n"
)
OMM = export_omm(Satrec.twoline2rv(*SPACE_STATION), "ISS")
RECIPE = """
[where]
lat = [1]
lon = [2]
[[compute]]
method = "tropospheric_delay"
time = { start = "2025-01-01", periods = 3, step = "6h" }
elevation = { start = 10, stop = 20, step = 5 }
[[output]]
path = "a.nc"
time_first = true
"""
WORDS = (
    "--at 51.5N,0.1W --time 2025-01-01..2025-01-03..6h --elevation 10:30:5 "
    "--pressure 1000,990 --column H=lat"
)


def head(text, lines):
    return "\n".join(text.split("\n")[:lines])


def as_sites(path):
    sites = gp.read_sites(path)
    assert (abs(sites.lat) <= 90).all()
    weather = pd.Series([10.0, 20], pd.date_range("2025-07-01", periods=2))
    gp.gas_attenuation(sites, frequency=20, elevation=30, vapour_content=weather)


def as_profile(path):
    gp.gas_profile_attenuation(gp.sites(1, 2), frequency=20, profile=path)


def as_command(path):
    method = METHODS["tropospheric_delay"]
    arguments = method_parser(method.name).parse_strictly(path.read_text("latin-1").split())
    where_table(arguments)
    for name, parameter in method.parameters.items():
        if words := getattr(arguments, f"parameter {name}"):
            parameter.read(parameter_value(parameter, words))


def as_climate(path):
    with ExitStack() as stack:
        assert [convert(entry) for entry in Search(stack, path.parent).entries([path])]


def as_footprint(path):
    gp.open_footprint(path, peak=50)


def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["name", "lat", "lon", "exceedance"], ["A", 51.5, -0.14, 0.001]):
        book.active.append(row)
    book.active["D2"].number_format = "0.0%"
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members):
    file = io.BytesIO()
    published.zipped(file, members)
    return file.getvalue()


def in_workbook(path):
    path.write_bytes(packed(BOOK | {SHEET: path.read_bytes()}))
    as_sites(path)


BOOK, SHEET = workbook(), "xl/worksheets/sheet1.xml"
SHORT_IGRA = re.sub(r"(?<=2315) +\d+", "    7", head(published.igra(), 8)) + "\n"
PARSERS = {
    "csv": (SITES, as_sites),
    "ecef": ("#StationName,X,Y,Z\nABMF,2919786.0,-5383745.0,1774604.0\n", as_sites),
    "xlsx": (BOOK[SHEET], in_workbook),
    "geojson points": (
        json.dumps({"type": "FeatureCollection", "features": [POINT, POINT]}),
        as_sites,
    ),
    "geojson areas": (
        json.dumps({"type": "FeatureCollection", "crs": CRS, "features": [AREA]}),
        read_regions,
    ),
    "kml points": (KML_POINT, as_sites),
    "kml areas": (KML_AREA, read_regions),
    "kmz": (packed({"doc.kml": KML_POINT}), as_sites),
    "wyoming list": (
        head(published.wyoming_list(), 11) + "\n" + head(published.wyoming_list(0), 10),
        as_profile,
    ),
    "wyoming csv": (head(published.wyoming_csv(), 4), as_profile),
    "igra": (SHORT_IGRA + SHORT_IGRA.replace("07 21", "07 22"), as_profile),
    "table of levels": (head(published.with_row_of_units(), 5), as_profile),
    "tle": ("\n".join(SPACE_STATION), read_element_sets),
    "omm json": (json.dumps([OMM]), read_element_sets),
    "omm csv": (pd.DataFrame([OMM]).to_csv(index=False), read_element_sets),
    "omm xml": (
        "<ndm><segment>" + "".join(f"<{k}>{v}</{k}>" for k, v in OMM.items()) + "</segment></ndm>",
        read_element_sets,
    ),
    "omm kvn": (
        "CCSDS_OMM_VERS = 2.0\n" + "\n".join(f"{k} = {v}" for k, v in OMM.items()),
        read_element_sets,
    ),
    "itu table": (itu_archives.table(itu_archives.VAPOUR), as_climate),
    "itu archive": (
        packed(
            {"P_Annual.zip": packed({itu_archives.PART_2: itu_archives.table(itu_archives.VAPOUR)})}
        ),
        as_climate,
    ),
    "gxt": (GXT, as_footprint),
    "contours": (
        json.dumps(
            {
                "type": "FeatureCollection",
                "features": [AREA | {"properties": {"name": "-3 dB"}}, LINE],
            }
        ),
        as_footprint,
    ),
    "footprint points": ("lat,lon,gain,beam\n40,0,-1,a\n41,3,0,a\n44,1,-2,a\n", as_footprint),
    "modem": (
        "modcod,Es/N0 (dB),bits per symbol\nQPSK 1/2,1.0,0.99\n8PSK 3/4,7.9,2.23\n",
        read_modcods,
    ),
    **{f"track as {kind}": (text, gp.read_track) for kind, text in TRACKS.items()},
    "recipe": (RECIPE, lambda path: Plan(read_recipe(path), path.parent / "out")),
    "command": (WORDS, as_command),
}


def damaged(content, chance):
    """With a word or a few bytes cut out, repeated or replaced, a few times over."""
    for _ in range(chance.randint(1, 3)):
        words = list(re.finditer(rb"[\w.]+|\[[^][]*\]|[^\n]+\n", content)) or [re.match(b"", b"")]
        start = chance.randrange(len(content) + 1)
        start, end = chance.choice(
            [chance.choice(words).span(), (start, start + chance.randrange(4))]
        )
        piece = chance.choice(
            [chance.choice(PIECES), chance.choice(PIECES), chance.choice(words)[0]]
        )
        content = content[:start] + piece + content[end:]
    return content


@pytest.mark.filterwarnings("ignore::geoprop.ValidityWarning", "ignore::UnicodeWarning")
@pytest.mark.parametrize("name", PARSERS)
def test_only_input_errors_come_out(name, tmp_path):
    sample, read = PARSERS[name]
    sample, path = (
        sample if isinstance(sample, bytes) else sample.encode(),
        tmp_path / "received.dat",
    )
    path.write_bytes(sample)
    read(path)  # it is sound to begin with

    chance, end, faults = random.Random(None if SECONDS else name), time.monotonic() + SECONDS, {}
    for round_number in itertools.count():
        if round_number >= QUICK_ROUNDS and time.monotonic() > end:
            break
        path.write_bytes(content := damaged(sample, chance))
        try:
            read(path)
        except gp.InputError:
            pass
        except Exception as error:
            frames = [
                f for f in traceback.extract_tb(error.__traceback__) if "geoprop/" in f.filename
            ]
            faults.setdefault(
                f"{frames[-1].filename}:{frames[-1].lineno}", (repr(error)[:200], content)
            )
    assert not faults, "\n".join(
        f"{place}: {error} from {data!r}" for place, (error, data) in faults.items()
    )


def test_an_endless_step_and_a_flat_polygon_are_refused(tmp_path):
    with pytest.raises(gp.InputError, match="elevation"):
        gp.beam_spreading_loss(elevation={"start": 1, "stop": 2, "step": float("inf")})
    flat = {"type": "Polygon", "coordinates": [[[0, 40], [4, 40], [0, 40], [0, 40]]]}
    (tmp_path / "a.json").write_text(
        json.dumps(
            {"type": "FeatureCollection", "crs": CRS, "features": [AREA | {"geometry": flat}]}
        )
    )
    with pytest.raises(gp.InputError):
        gp.grid(region=tmp_path / "a.json")
