"""The benchmarks' verdicts on agreement, which need no peer installed."""

import runpy

import numpy as np
import pytest

from tests.conftest import ROOT

NAN = np.nan


@pytest.fixture
def peers(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return runpy.run_path(str(ROOT / "benchmarks" / "peers.py"))


@pytest.mark.parametrize(
    ("ours", "theirs", "result", "met"),
    [
        ([1, 2.05], [1, 2], "within 0.05 dB", True),
        ([1, 2.2], [1, 2], "within 0.2 dB", False),
        ([1, 2], [1, NAN], "within 0 dB", True),
        ([1, NAN], [1, NAN], "within 0 dB", True),
        ([1, NAN], [1, 2], "1 of ours are NaN", False),
        ([1, np.inf], [1, 2], "within inf dB", False),
        ([1, 2], [NAN, NAN], "nothing to compare", False),
    ],
)
def test_agreement_skips_only_the_holes_of_the_peer(peers, ours, theirs, result, met):
    row = peers["agreement"]("test", np.array(ours), np.array(theirs), 0.1, "dB")
    assert (row.result, row.met) == (result, met)


@pytest.mark.parametrize(
    ("ours", "met"),
    [([0.201, 0], True), ([0.21, 0], False), ([NAN, 0], False), ([0.2, NAN], False)],
)
def test_wet_delay_may_differ_in_dry_air_but_not_be_missing(peers, ours, met):
    assert peers["wet_delay_agreement"](np.array(ours), np.array([0.2, -0.01])).met is met
