"""Headlines that hold without their footnotes, and saved files that keep the warnings."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from tests.browser.test_takeaway import download, saved, saved_table, words_of
from tests.markets import market

CURVE = {"a": 1e-4, "alpha": 0.02}


@pytest.fixture(scope="module")
def address(serve):
    """With `cut:East`, B sheds load in one hour of four, and with `wind=x9` A is at the floor in another."""
    lines = [("East", "A", "B", 200, CURVE), ("West", "A", "B", 100, CURVE | {"a": 2e-4})]
    offers, load = [("A", 900, 10), ("B", 100, 50)], {"A": 10, "B": [150, 160, 170, 260]}
    short = replace(market(offers, load, lines, wind={"A": [100, 0, 0, 0]}), name="short")
    slip = replace(market(offers, {"B": 50}, [("AB", "A", "B", 100, {"a": 0.2})]), name="slip")
    with serve([short, slip]) as running:
        yield running


def test_every_view_of_a_shortage_says_what_the_price_cap_adds(address, visit, settle):
    page = visit(f"{address}/compare?tab=winners&b_scenario=none&b_change=cut:East")
    for id in ("compare-subtitle", "compare-parties-note", "compare-owners-headline"):
        expect(page.locator(f"#{id}")).to_contain_text("Without 1 hour at the price cap")
    assert "load was shed" in words_of(saved(page, "compare-parties", "svg"))
    assert "load was shed" in saved_table(page, "compare-accounts")["Warnings"][0]
    page.get_by_role("button", name="All hours").click()
    expect(page.locator("#compare-means-headline")).to_contain_text("Without 1 hour at the price cap")

    page.evaluate("nordloss.url.go('/year', {change: 'cut:East,wind=x9'})")
    expect(page.locator("#year-table")).to_be_visible()
    settle()
    warnings = page.inner_text("#year-study .caveats").splitlines()
    assert len(warnings) == 2 and all(text.startswith("Every scenario: ") for text in warnings)
    assert download(page, "#takeaway-xlsx").suggested_filename == "short-what-if-study.xlsx"
    page.evaluate("nordloss.url.set({tab: 'hours', zone: 'B'})")
    expect(page.locator("#year-heat-subtitle")).to_contain_text("cap or floor, it is 50 €/MWh")
    expect(page.locator("#year-heat-subtitle")).to_contain_text("Purple is at or near the cap")
    settle()


def test_a_slip_of_unit_is_told_on_every_page_and_idle_controls_are_gone(address, visit, settle):
    page = visit(f"{address}/?case=slip")
    for entry in ("Map", "Compare", "Loss curves", "The year"):
        page.get_by_role("link", name=entry, exact=True).click()
        expect(page.get_by_role("link", name=entry, exact=True)).to_have_attribute("aria-current", "page")
        settle()
        expect(page.get_by_text("Check the units in lines.csv")).to_have_count(1)
        expect(page.locator("[data-param$=coupling], [data-param$=routing]")).to_have_count(0)
    tabs = page.locator(".tabs button").all_inner_texts()
    assert tabs == ["Annual totals", "Hour by hour", "Unpaid losses", "Market saving"]


def test_a_saved_chart_names_only_the_settings_that_it_shows(address, visit):
    page = visit(f"{address}/compare?tab=cables&b_scenario=all-piecewise&b_routing=least-loss")
    words = words_of(saved(page, "compare-flow", "svg"))
    assert "linear and piecewise on HVDC" in words and "Piecewise on all lines" not in words
    page.click("#compare-flow-block summary")
    assert download(page, "#compare-flow-block [data-save=png]").suggested_filename.startswith(
        "short-least-loss"
    )


def test_compare_starts_on_a_telling_hour_and_remembers_its_sides(visit, settle, query):
    page = visit("/compare?a_scenario=hvdc-linear&b_change=wind=x2")
    page.wait_for_url("**/*hour=*")
    settle()
    assert not page.inner_text("#compare-map-change-subtitle").startswith("0 of")
    before = query()
    page.locator("#compare-map-b-subtitle").get_by_role("link").click()
    expect(page.locator("#hour-map")).to_be_visible()
    expect(page.get_by_label("Segment length in MW")).to_be_visible()
    settle()
    page.get_by_role("link", name="Loss curves").click()
    expect(page.locator("#losses-points")).to_be_visible()
    settle()
    page.get_by_role("link", name="Compare").click()
    expect(page.locator("#compare-map-a-headline")).to_contain_text("Linear on HVDC")
    settle()
    assert query() == before


def test_a_projector_shows_every_price_and_large_labels(visit):
    page = visit("/?case=week&hour=0")
    expect(page.locator("#introduction")).to_have_count(0)  # which only a bare address has
    expect(page.locator("#hour-prices tbody tr").last).to_be_in_viewport(ratio=1)
    expect(page.get_by_label("Segment length in MW")).to_be_hidden()
    script = "graph => graph.data.find(trace => trace.name === 'flows').textfont.size"
    assert min(page.locator("#hour-map .js-plotly-plot").evaluate(script)) >= 13.5
