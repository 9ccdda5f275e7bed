"""The domain's picture names its sides, and its headline names the rule that holds trade back."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dashboard.figures.domain import Shape, domain_figure
from dashboard.pages.domain.wording import opening
from model.results.domain import Plane, domain
from tests.markets import cleared, market


def drawn(results, own):
    canvas = domain_figure("", [Shape(results, own, "Result")], (700, 450))
    return [note["text"] for note in canvas.layout["annotations"]]


def labels_of(names):
    """Of a regular polygon with a limit for each name."""
    angles = np.linspace(0, 2 * np.pi, len(names), endpoint=False)
    limits = pd.DataFrame({"limit": names, "max": 100.0, "A": np.cos(angles), "B": np.sin(angles)})
    lines = [("AC", "A", "C", 1000), ("BC", "B", "C", 1000)]
    results = cleared(market([("A", 900, 10), ("C", 900, 50)], {"C": 500}, lines, limits=limits), "none")
    return drawn(results, domain(results, 0, Plane("A", "B", "C")))


def test_names_stand_beside_their_sides_as_text_and_the_one_that_stops_the_market_is_bold():
    labels = labels_of(["East", "<i>North", "West", "South"])
    assert {"<b>East</b>", "&lt;i&gt;North", "West", "South"} <= set(labels)


def test_an_atc_side_is_named_after_its_zone_and_no_name_repeats_but_on_the_opposite_side():
    lines = [("AC", "A", "C", 200), ("BC", "B", "C", 1000)]
    results = cleared(market([("A", 900, 10), ("C", 900, 50)], {"C": 500}, lines), "none")
    own = domain(results, 0, Plane("A", "B", "C"))
    assert {"<b>A’s<br>export limit</b>", "B’s import limit"} <= set(drawn(results, own))
    alike = replace(own, sides=tuple(replace(side, names=("Same",)) for side in own.sides))
    assert sum("Same" in label for label in drawn(results, alike)) == 2  # once each way


@pytest.mark.parametrize(
    ("capacity", "words"),
    [(200, "at the edge of what fixed line capacities allow"), (800, "with room to trade more")],
)
def test_the_headline_says_whether_the_grid_holds_trade_back(capacity, words):
    lines = [("AC", "A", "C", capacity), ("BC", "B", "C", 1000)]
    results = cleared(market([("A", 900, 10), ("C", 900, 50)], {"C": 500}, lines), "none")
    assert (
        opening(domain(results, 0, Plane("A", "B", "C")), results, [])[0]
        == f"A exports {min(capacity, 500)}\N{NO-BREAK SPACE}MW, {words}"
    )
