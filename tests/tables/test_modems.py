"""Modems' tables, damaged as real ones are. The right values are ETSI's, or a closed form."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geoprop as gp
from geoprop.itu.modcods import DVB_S2X
from geoprop.tables.modems import read_modcods
from tests.depth import rounds

BITS = {"QPSK": 2, "8PSK": 3, "8APSK": 3} | {f"{2**n}APSK": n for n in range(4, 9)}
ES_N0, EFFICIENCY = "Es/N0 (dB)", "Bits per symbol"
NAMINGS = {
    "one name": lambda m, r: {"MODCOD": f"{m} {r}"},
    "underscores": lambda m, r: {"Name": f"DVB_{m}_{r}".replace("/", "_").lower()},
    "rate first": lambda m, r: {"Mode": f"{r} {m.replace('AP', '-AP')}"},
    "two columns": lambda m, r: {"Modulation": m, "FEC": str(r)},
    "decimals": lambda m, r: {"Mod": m, "Code rate": float(r)},
    "in German": lambda m, r: {"Verfahren": m, "Coderate": str(r)},
}
chosen = st.lists(st.sampled_from(DVB_S2X), min_size=4, max_size=8, unique=True)
namings = st.sampled_from(list(NAMINGS))
forms = st.sampled_from(["frame", "dict", "dataset", "csv", "semicolons", "xlsx"])
short = settings(max_examples=rounds(40))


def parts(mode):
    modulation, rate = mode.name.removesuffix("-L").split()
    return modulation, Fraction(rate)


def table_of(modes, naming):
    names = NAMINGS.get(naming, lambda *_: {})
    return pd.DataFrame(
        [names(*parts(one)) | {ES_N0: one.threshold, EFFICIENCY: one.efficiency} for one in modes]
    )


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Return the thresholds and efficiencies of a table in some form, and the remarks."""
    folder = tmp_path_factory.mktemp("modems")

    def read(table, form="frame"):
        if form == "xlsx":
            table.to_excel(table := folder / "a.xlsx", index=False)
        elif form in ("csv", "semicolons"):
            marks = {"sep": ";", "decimal": ","} if form == "semicolons" else {}
            table.to_csv(table := folder / "a.csv", index=False, **marks)
        elif form != "frame":
            table = table.to_dict("list") if form == "dict" else table.to_xarray()
        reading = read_modcods(table)
        modes = np.array([mode[1:] for mode in reading.values["modes"]])
        return modes, " ".join(remark.text for remark in reading.remarks)

    return read


def assert_same(found, modes):
    np.testing.assert_allclose(found, [mode[1:] for mode in modes], rtol=1e-12)


@short
@given(chosen, namings | st.none(), forms, st.sampled_from([1, 2, 6]))
def test_a_clean_table_draws_no_remark(read, modes, naming, form, decimals):
    modes = [one._replace(efficiency=round(one.efficiency, decimals)) for one in modes]
    found, said = read(table_of(modes, naming), form)
    assert_same(found, modes)
    assert not said


@short
@given(chosen, namings, forms, st.booleans())
def test_the_code_rate_is_applied_to_a_modulations_bits(read, modes, naming, form, is_listed):
    table = table_of(modes, naming).assign(**{EFFICIENCY: [BITS[parts(m)[0]] for m in modes]})
    found, said = read(table if is_listed else table.drop(columns=EFFICIENCY), form)
    right = [float(BITS[modulation] * rate) for modulation, rate in map(parts, modes)]
    np.testing.assert_allclose(found[:, 1], right)
    assert "code rate" in said


SLIPS = {
    "a blank": (ES_N0, lambda mode: None),
    "no data": (ES_N0, lambda mode: -999),
    "a word": (EFFICIENCY, lambda mode: "TBD"),
    "a threshold too low": (ES_N0, lambda mode: mode.threshold - 10),
    "a lost point": (EFFICIENCY, lambda mode: 100 * mode.efficiency),
    "the modulation's bits": (EFFICIENCY, lambda mode: BITS[parts(mode)[0]]),
}


@short
@given(chosen, namings, forms, st.sampled_from(list(SLIPS)), st.integers(0, 3))
def test_one_bad_row_is_left_out(read, modes, naming, form, slip, row):
    table, (column, wrong) = table_of(modes, naming).astype(object), SLIPS[slip]
    table.loc[row, column] = wrong(modes[row])
    found, said = read(table, form)
    assert_same(found, modes[:row] + modes[row + 1 :])
    assert "1 of its rows left out" in said


@short
@given(
    chosen,
    namings | st.none(),
    forms,
    st.sampled_from(["Total", "Average:", "Summe", "Moyenne", None]),
    st.sampled_from(["sum", "mean"]),
)
def test_a_row_of_totals_is_no_mode(read, modes, naming, form, label, statistic):
    table = table_of(modes, naming)
    summary = table[[ES_N0, EFFICIENCY]].agg(statistic).round(2).to_dict()
    summary |= {table.columns[0]: label} if naming else {}
    found, said = read(pd.DataFrame([*table.to_dict("records"), summary]), form)
    assert_same(found, modes)
    assert "left out" in said


@short
@given(chosen, namings, st.sampled_from([1.05, 1.2, 1.35]), st.sampled_from([" (bit/s/Hz)", ""]))
def test_an_efficiency_per_hertz_yields_or_is_remarked_on(read, modes, naming, width, unit):
    table = table_of(modes, naming)
    table.insert(0, f"Spectral efficiency{unit}", table[EFFICIENCY] / width)
    found, said = read(table)
    assert_same(found, modes)
    assert not said
    if unit or width > 1.1:
        assert "roll-off" in read(table.drop(columns=EFFICIENCY))[1]


def test_a_table_beyond_shannons_limit_is_cut_to_it(read):
    found, said = read(pd.DataFrame({"es_n0": 10 * np.log10([1, 3, 7]), EFFICIENCY: [2, 3, 4]}))
    np.testing.assert_allclose(found[:, 1], [1, 2, 3])
    assert "Shannon" in said
    assert not read(pd.DataFrame({"es_n0": [0, 4.8, 8.4], EFFICIENCY: [1, 2, 3]}))[1]


@pytest.mark.parametrize(
    ("name", "bits"),
    [
        ("π/2-BPSK 1/5", 0.2),
        ("OQPSK ¾", 1.5),
        ("QAM16 r=7/8", 3.5),
        ("4+12APSK 140/180", 28 / 9),
        ("8-QAM 0.642", 1.926),
        ("12: 8PSK2/3 (short)", 2),
        ("QPSK uncoded", 2),
    ],
)
def test_what_a_name_says(read, name, bits):
    assert read(pd.DataFrame({"Mode": [name], ES_N0: [20]}))[0][0, 1] == pytest.approx(bits)


def test_merged_cells_and_rates_that_became_dates(read):
    table = pd.DataFrame({"Modulation": ["QPSK", None, "8PSK"], "FEC": ["1/2", "3/4", "3/4"]})
    table[ES_N0], table[EFFICIENCY] = [1, 4, 7.9], [2, 2, 3]
    np.testing.assert_allclose(read(table)[0][:, 1], [1, 1.5, 2.25])
    with pytest.raises(gp.InputError, match="beside a code rate"):
        read(table.assign(FEC=["2-Jan", "4-Mar", "4-Mar"]))


def test_a_mode_that_carries_little_is_remarked_on_unless_it_is_spread(read):
    table = pd.DataFrame({"Mode": ["BPSK-S 1/5", "QPSK 1/2"], ES_N0: [-9.9, 1]})
    assert not read(table.assign(efficiency=[0.075, 0.99]))[1]
    table.loc[0, "Mode"] = "BPSK 1/5"
    assert "row 1 has far fewer" in read(table.assign(efficiency=[0.075, 0.99]))[1]


def test_a_table_with_no_possible_mode_is_refused(read):
    with pytest.raises(gp.InputError, match=r"no mode.*'dBm' cannot be converted"):
        read(pd.DataFrame({"Threshold (dBm)": [-20, -10], EFFICIENCY: [1, 2]}))


def test_other_rates_and_fractions_are_no_code_rate(read):
    table = table_of(DVB_S2X[2:6], "one name").assign(Guard="1/32", Rate=[0.2, 0.5, 1.2, 3])
    found, said = read(table)
    assert_same(found, DVB_S2X[2:6])
    assert not said


def test_whole_bits_beside_an_efficiency_in_a_table_with_no_names(read):
    table = pd.DataFrame({ES_N0: [1, 6.6, 10.2], "Efficiency (bit/s/Hz)": [0.83, 1.67, 2.5]})
    assert read(table.assign(**{EFFICIENCY: [1, 2, 3]}))[0][:, 1].tolist() == [1, 2, 3]
    assert read(table.assign(**{EFFICIENCY: [2, 3, 4]}))[0][:, 1].tolist() == [0.83, 1.67, 2.5]
