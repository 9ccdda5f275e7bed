"""The domain's picture names every side, in place or in its key."""

import numpy as np
import pandas as pd
import pytest

from dashboard.figures.domain import Shape, domain_figure, key_px
from dashboard.pages.domain.wording import headline
from model.results.domain import Plane, domain
from tests.markets import cleared, market


def labels_of(names, size_px):
    """Of a regular polygon with a limit for each name."""
    angles = np.linspace(0, 2 * np.pi, len(names), endpoint=False)
    limits = pd.DataFrame({"limit": names, "max": 100.0, "A": np.cos(angles), "B": np.sin(angles)})
    lines = [("AC", "A", "C", 1000), ("BC", "B", "C", 1000)]
    results = cleared(market([("A", 900, 10), ("C", 900, 50)], {"C": 500}, lines, limits=limits), "none")
    shape = Shape(domain(results, 0, Plane("A", "B", "C")), "Result", "#000000")
    canvas = domain_figure("", [shape], size_px)
    return [note["text"] for note in canvas.layout["annotations"]], key_px(canvas)


def test_names_stand_beside_their_sides_as_text_and_the_one_that_stops_the_market_is_bold():
    labels, key = labels_of(["East", "<i>North", "West", "South"], (600, 450))
    assert {"<b>East</b>", "&lt;i&gt;North", "West", "South"} <= set(labels) and key == 0


def test_names_that_find_no_room_are_in_the_key():
    names = [f"Branch {number} under an outage." for number in range(24)]
    labels, key = labels_of(names, (360, 340))
    assert key > 0 and all(" ".join(labels).count(name) == 1 for name in names)


@pytest.mark.parametrize(
    ("capacity", "words"),
    [(200, "A exports 200 MW, which is all that the grid allows"), (800, "The grid has room for A and B")],
)
def test_the_headline_says_whether_the_grid_holds_trade_back(capacity, words):
    lines = [("AC", "A", "C", capacity), ("BC", "B", "C", 1000)]
    results = cleared(market([("A", 900, 10), ("C", 900, 50)], {"C": 500}, lines), "none")
    assert headline(domain(results, 0, Plane("A", "B", "C"))).startswith(words)
