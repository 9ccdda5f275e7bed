"""What holds under other assumptions."""

import pytest

from model.results.assumptions import FLAT
from model.results.savings import Saving, Verdict


@pytest.mark.parametrize(
    ("own", "other", "verdict"),
    [
        ((1, 2), (3, 3), Verdict.SAVES),
        ((1, 2), (1, -1), Verdict.CHANGES_SIGN),
        ((1, 2), (0, 0), Verdict.NEVER_COSTS),
        ((-1, -2), (0, 0), Verdict.NEVER_SAVES),
        ((-1, -2), (-1, -1), Verdict.COSTS),
        ((1e-9, -1e-9), (0, 0), Verdict.NOTHING),
    ],
)
def test_a_conclusion_holds_only_by_both_measures_under_every_assumption(own, other, verdict):
    assert Saving(*own).under({FLAT: Saving(*other)}).verdict is verdict
