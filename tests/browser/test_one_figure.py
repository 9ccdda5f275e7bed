"""Every page gives the same figures for one saving, and calls the same scenario the best."""

import numpy as np
from playwright.sync_api import expect

import model
from model.explain.saving_words import about
from model.results.savings import best, savings_of
from model.words import euros
from tests.markets import market


def ring():
    """Sixty-four unlike days, so that a sample of them gives other figures than the whole."""
    lines = [
        ("Cable", "A", "C", 900, {"a": 2e-5}),
        *((name, *name, 900, {"a": 1e-4, "kind": "ac"}) for name in ("AB", "BC")),
    ]
    load = np.repeat(np.resize([300, 700], 64), 24)
    return market([("A", 2000, 200), ("C", 900, 600)], {"A": 0 * load, "B": 0.3 * load, "C": load}, lines)


def test_the_front_page_decide_the_year_and_compare_agree(serve, visit, settle):
    case = ring()
    with serve([case]) as address:
        page = visit(f"{address}/")
        expect(page.locator("#introduction-finding b")).to_contain_text("piecewise factors on all lines")
        expect(page.locator("#introduction-finding b")).to_contain_text("lines save about")
        front = page.inner_text("#introduction-finding")

        def shown(path, part="#page", **changes):
            page.evaluate("([path, changes]) => nordloss.url.go(path, changes)", [path, changes])
            settle()
            return page.inner_text(part)

        decide = shown("/decide", show="sure")  # first, since a solved year would replace its estimates
        headline = page.inner_text("#decide-headline")
        row = page.locator("#decide-sure tr", has_text="Least-loss routing").inner_text()
        year = shown("/year")
        compare = shown("/compare", tab="year", a_scenario="none", b_scenario="all-piecewise")

    even, rerouted = (savings_of(model.study(case, routing=rule)) for rule in ("even", "least-loss"))
    unit = euros(even["all-piecewise"].high)
    assert best(even) == "all-piecewise" and "“Piecewise on all lines” costs least" in compare
    assert "Piecewise factors on all lines save" in year and "piecewise factors on all lines" in headline
    for text in (front, headline):
        assert about(even["all-piecewise"]) in text
    for text in (decide, year, compare):
        assert unit.number(even["all-piecewise"].balanced) in text
    assert "≈" not in row and "estimated" not in headline
    for text in (row, year, compare):
        assert unit.number(rerouted["all-linear"].balanced) in text
