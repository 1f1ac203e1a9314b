"""Element sets, damaged as real ones are. The sgp4 package's own reader gives the right values."""

import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import Satrec
from sgp4.exporter import export_omm

import geoprop as gp
from geoprop.geometry import orbits, passes
from geoprop.readers.element_sets import read_element_sets, read_satellites, satellite
from tests.depth import rounds

EPOCH, EPOCH_DAY = pd.Timestamp("2026-01-10"), 2461050.5
FORMATS = ("tle", "json", "csv", "xml", "kvn")
short = settings(max_examples=rounds(40))


def summed(line):
    return line[:68] + str(sum(int(c) if c.isdigit() else c == "-" for c in line[:68]) % 10)


def lines(number, motion=15.0, eccentricity=0.001, anomaly=0.0, drag=" 12345-4", day=10.0):
    return [
        summed(f"1 {number:05}U 26001A   26{day:012.8f}  .00000000  00000-0 {drag} 0  999"),
        summed(
            f"2 {number:05}  53.0000 120.0000 {round(eccentricity * 1e7):07}  90.0000 "
            f"{anomaly:8.4f} {motion:11.8f}  100"
        ),
    ]


def omm(name, pair):
    return export_omm(Satrec.twoline2rv(*pair), name)


def as_text(kind, records):
    if kind == "json":
        return json.dumps(records)
    if kind == "csv":
        return pd.DataFrame(records, dtype=object).to_csv(index=False, lineterminator="\n")
    if kind == "kvn":
        return "".join(f"{key} = {value}\n" for one in records for key, value in one.items())
    tags = ("".join(f"<{k}>{v}</{k}>" for k, v in one.items()) for one in records)
    return "<ndm>" + "".join(f"<omm><segment>{own}</segment></omm>" for own in tags) + "</ndm>"


def written(kind, fleet):
    """The text of a list of names, each with its two lines."""
    if kind == "tle":
        return "".join(f"{name}\n{first}\n{second}\n" for name, (first, second) in fleet)
    return as_text(kind, [omm(*entry) for entry in fleet])


@st.composite
def fleets(draw):
    motions = st.sampled_from([1.0027, 2.0056, 12.8, 15.1])
    drags = st.sampled_from([" 00000+0", " 12345-4", "-54321-5"])
    orbit = st.tuples(motions, st.floats(0, 0.02), st.floats(0, 359), drags)
    found = draw(st.lists(orbit, min_size=3, max_size=4))
    return [(f"SAT-{n}", lines(100 * n, *own)) for n, own in enumerate(found, 1)]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Return the satellites that a text gives, and what was said of it."""
    path = tmp_path_factory.mktemp("sets") / "sets"

    def read(text):
        path.write_text(text, encoding="utf-8")
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            found = {name: own for name, own in read_satellites(path).items() if own}
        return found, " ".join(str(one.message) for one in said)

    return read


def assert_flies_as(found, fleet):
    assert list(found) == [name for name, _ in fleet]
    for name, pair in fleet:
        right = Satrec.twoline2rv(*pair).sgp4(EPOCH_DAY, 0.5)[1]
        assert satellite(found[name]).sgp4(EPOCH_DAY, 0.5)[1] == pytest.approx(right, abs=0.01)


@short
@given(fleets(), st.sampled_from(FORMATS), st.booleans())
def test_a_clean_file_draws_no_remark(read, fleet, kind, is_trimmed):
    text = written(kind, fleet)
    found, said = read(text.strip() if is_trimmed else text)
    assert_flies_as(found, fleet)
    assert not said


LINE_DAMAGE = {
    "a wrong digit": lambda line, at: line[:at] + "78"[line[at] == "7"] + line[at + 1 :],
    "cut short": lambda line, at: line[:at],
    "its start lost": lambda line, at: line[2:],
    "lost": lambda line, at: "",
    "spaces collapsed": lambda line, at: " ".join(line.split()),
    "a letter for a zero": lambda line, at: line[:18] + line[18:].replace("0", "O"),
    "of another satellite": lambda line, at: summed(line[:2] + "77777" + line[7:]),
}


@settings(max_examples=rounds(100))
@given(fleets(), st.sampled_from(list(LINE_DAMAGE)), st.integers(0, 5), st.integers(20, 22))
def test_a_damaged_line_costs_only_its_own_satellite(read, fleet, damage, which, at):
    pair = fleet[which // 2][1]
    pair[which % 2] = LINE_DAMAGE[damage](pair[which % 2], at + 2 * (at == 20) * (which % 2))
    found, said = read(written("tle", fleet))
    assert_flies_as(found, [entry for entry in fleet if entry[1] is not pair])
    assert "left out" in said


@pytest.mark.parametrize("kind", FORMATS[1:])
@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("MEAN_ELEMENT_THEORY", "DSST"),
        ("EPHEMERIS_TYPE", 4),
        ("EPHEMERIS_TYPE", 3),
        ("REF_FRAME", "EME2000"),
        ("CENTER_NAME", "MOON"),
        ("TIME_SYSTEM", "GPS"),
        ("EPOCH", "52:48.5"),
        ("EPOCH", "1900-01-01T00:00:00"),
        ("ECCENTRICITY", 1.2),
        ("ECCENTRICITY", -0.0001),
        ("INCLINATION", 253),
        ("MEAN_MOTION", 0),
        ("MEAN_MOTION", "0.0011 [rad/s]"),
        ("MEAN_ANOMALY", ""),
        ("BSTAR", "#VALUE!"),
    ],
)
def test_every_format_has_the_same_check(read, kind, key, value):
    fleet = [(f"SAT-{n}", lines(n)) for n in (1, 2, 3)]
    records = [omm(*entry) for entry in fleet]
    records[1][key] = value
    found, said = read(as_text(kind, records))
    assert_flies_as(found, fleet[::2])
    assert re.search(f"SAT-2.*{key}", said)
    with pytest.raises(gp.InputError, match=key):
        read(as_text(kind, records[1:2]))


@settings(max_examples=rounds(150))
@given(fleets(), st.sampled_from(FORMATS), st.integers(1, 125))
def test_a_download_that_is_cut_off_gives_no_wrong_satellite(read, fleet, kind, lost):
    found, said = read(written(kind, fleet)[:-lost])
    assert_flies_as(found, fleet[:-1] if said else fleet)


@short
@given(fleets(), st.sampled_from(FORMATS), st.randoms(use_true_random=False))
def test_a_history_is_one_satellite(read, fleet, kind, chance):
    name, (first, second) = fleet[0]
    reissued = [first, summed(second[:63] + "  207")]
    history = [*fleet, fleet[1], (name, reissued), ("OBJECT A", lines(100, day=8.5))]
    chance.shuffle(history)
    found, said = read(written(kind, history))
    assert_flies_as(dict(sorted(found.items())), fleet)
    assert "3 older or repeated" in said


def test_the_last_issue_of_an_epoch_is_used(read):
    history = [("A", lines(7, anomaly=10)), ("A", lines(7, anomaly=10.01))]
    assert_flies_as(read(written("tle", history))[0], history[1:])


def test_a_planned_constellation_may_share_one_number(read):
    fleet = [(f"SAT-{n}", lines(99999, anomaly=10 * n)) for n in range(36)]
    found, said = read(written("tle", fleet))
    assert_flies_as(found, fleet)
    assert not said


def test_an_exponent_of_two_digits_and_a_comma_in_a_name(read):
    found, _ = read(written("tle", [("A", lines(1, drag="87000-10"))]))
    assert found["A"].drag == pytest.approx(0.87e-10)
    fleet = [("SAT-1", lines(1)), ("SAT-2", lines(2))]
    found, said = read(written("csv", fleet).replace("SAT-1", "SAT, 1"))
    assert_flies_as(found, fleet[1:])
    assert "satellite 1" in said


def test_a_set_that_is_left_out_keeps_its_place(london, tmp_path):
    first, second = lines(1)
    fleet = [("XP", [summed(first[:62] + "4" + first[63:]), second]), ("B", lines(2))]
    (path := tmp_path / "a.tle").write_text(written("tle", fleet))
    with pytest.warns(gp.ValidityWarning, match="SGP4-XP"):
        assert gp.look_angles(london, tle=path, time=EPOCH, highest=True).satellite_number == 2
    with pytest.warns(gp.ValidityWarning), pytest.raises(gp.InputError, match="no set of XP"):
        gp.look_angles(london, tle=path, time=EPOCH, satellite="xp")


@settings(max_examples=rounds(25))
@given(st.floats(130, 300), st.sampled_from([2e-4, 0.003, 0.05, 0.6]), st.integers(10000, 99999))
def test_the_first_failure_is_final_whichever_times_are_asked(read, height, eccentricity, drag):
    axis = (6378 + height) / (1 - eccentricity)
    motion = np.sqrt(398600 / axis**3) * 86400 / (2 * np.pi)
    pair = lines(1, motion, eccentricity, drag=f" {drag}-1")
    days = np.arange(0, 12, 1 / 4320)
    failed = Satrec.twoline2rv(*pair).sgp4_array(np.full(days.shape, EPOCH_DAY), days)[0] != 0
    sets, instants = tuple(read("\n".join(pair))[0].values()), EPOCH_DAY - passes.J2000_DAY + days
    gone = np.isnan(passes.states(sets, instants)[0, 0])
    assert gone[np.logical_or.accumulate(failed)].all()
    assert (gone == np.logical_or.accumulate(gone)).all()
    if gone.any():  # it is not lost early: SGP4 does fail within the step before
        close = days[gone.argmax()] - np.linspace(0, 1 / 4320, 2000)
        assert Satrec.twoline2rv(*pair).sgp4_array(0 * close + EPOCH_DAY, close)[0].any()
    for n in (*range(0, days.size, 4000), gone.argmax() - 1, gone.argmax()):
        assert np.isnan(passes.states(sets, instants[[n]])[0, 0, 0]) == gone[n]


def test_a_fallen_satellite_serves_no_one(london, tmp_path):
    first, second = lines(1, 15.92, 0.0014, drag=" 45000-1", day=2)
    falling = [first, summed(second.replace("53.0", "98.6").replace(" 90.0", "270.0"))]
    for day in (EPOCH_DAY, EPOCH_DAY - 40):  # SGP4 alone has it in the sky, after and before
        assert Satrec.twoline2rv(*falling).sgp4(day, 0)[0] == 0
    (both := tmp_path / "a.tle").write_text(written("tle", [("A", falling), ("B", lines(2))]))
    for time in (EPOCH, EPOCH - pd.Timedelta(days=40)):
        with pytest.warns(gp.ValidityWarning, match="elements of A come down"):
            sky = gp.look_angles(london, tle=both, time=time)
        assert sky.range.isnull().values.ravel().tolist() == [True, False]
        assert sky.range_rate.isnull().values.ravel().tolist() == [True, False]
    sets = orbits.ElementSets(read_element_sets(both))
    assert np.isnan(sets.positions()[0]).mean(axis=0).tolist() == [1, 0]
    assert sets.count_decayed() == 1


def test_a_stated_decay_and_a_stray_epoch(london, tmp_path):
    record = omm("A", lines(1)) | {"DECAY_DATE": "2026-01-11"}
    (path := tmp_path / "a.json").write_text(as_text("json", [record]))
    with pytest.warns(gp.ValidityWarning, match="come down"):
        sky = gp.look_angles(london, tle=path, time=["2026-01-11T23:00", "2026-01-12T01:00"])
    assert sky.range.isnull().values.ravel().tolist() == [False, True]
    path.write_text(written("json", [("A", lines(1)), ("B", lines(2, day=310))]))
    with pytest.warns(gp.ValidityWarning, match="300 days apart"):
        gp.non_gso_availability(london, tle=path, frequency=20, margin=8, model="rain")
