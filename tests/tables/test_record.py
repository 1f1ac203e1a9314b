"""No heading changes its meaning by accident. The other tests say whether a meaning is right."""

import json

import pytest

from tests.depth import SHARE, some
from tests.tables import headings


@pytest.mark.parametrize("kind", headings.KINDS)
def test_headings_mean_what_the_record_says(kind, here):
    found = headings.record(kind, some)
    recorded = json.loads(headings.RECORD.read_text("utf-8"))[kind]
    assert found == (recorded if SHARE == 1 else {case: recorded[case] for case in found})
