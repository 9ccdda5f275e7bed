"""Every view of a replay and of an order book."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_takeaway import saved, words_of
from tests.markets import order_market, replayed_pair


@pytest.fixture(scope="module")
def address(serve):
    book = [
        (0, "A", "sell", 10, 100),
        (0, "A", "sell", 30, 100),
        (0, "B", "buy", 70, 80),
        (0, "B", "buy", 20, 80),
    ]
    with serve([replayed_pair(), order_market(book, [("AB", "A", "B", 500, {"a": 1e-4})])]) as running:
        yield running


@pytest.fixture
def show(page, settle):
    def show(path, **changes):
        page.evaluate("([path, changes]) => nordloss.url.go(path, changes)", [path, changes])
        settle()
        assert page.inner_text("#failure") + page.inner_text("#notices") == ""
        text = page.inner_text("#page")
        assert "nan" not in text.lower().split()
        return text

    return show


def test_a_replay_is_labelled_explained_and_given_with_its_range(address, visit, show, query, axe):
    page = visit(f"{address}/?hour=5")
    expect(page.locator(".header .tag")).to_have_text("Replay")
    expect(page.get_by_label("Scenario")).to_have_value("in-force")
    assert "Left out here, with no observed price: DK1" in page.inner_text("#page")
    assert "for want of a price" in words_of(saved(page, "hour-map", "svg"))
    assert "no observed price" in show("/", zone="DK1")
    assert "is the observed 40.00, less" in show("/", hour=2, scenario="hvdc-linear")
    assert axe() == []

    assert "four times as much" in show("/compare")
    page.get_by_role("button", name="Try Skagerrak’s real 2.9%").click()
    expect(page.locator("#compare-map-b-headline")).to_contain_text("Skagerrak at 2.9%")
    assert query()["b_scenario"] == "Skagerrak=2.9%"
    show("/compare", hour=5)
    assert "Buyers and sellers" in (text := show("/compare", tab="winners")) and "four times as much" in text
    assert "Balanced, with slopes ×4" in show("/compare", tab="year")

    text = show("/year")
    assert "the factors then in force" in text and "Balanced, with slopes ×¼" in text
    assert "Routing rule" not in text and "Against reality" not in text
    assert "Hours with no observed price are blank" in show("/year", tab="hours")
    for tab, words in (
        ("unpaid", "no price difference"),
        ("settlement", "×4"),
        ("observed", "by construction"),
    ):
        assert words in show("/year", tab=tab)
    assert "Skagerrak loses" in show("/losses")


def test_an_order_book_speaks_of_buyers_and_sellers(address, visit, show, traces):
    page = visit(f"{address}/?case=orders&zone=B")
    expect(page.locator("#hour-why")).to_contain_text("set by buyers in B, who bid 20.00")
    assert list(traces("hour-chart")) == ["Sellers and imports", "Buyers", "Price", "Cleared"]
    assert "Welfare" in show("/", zone=None, list="totals")
    assert "Sellers: surplus" in show("/compare", tab="winners")


def test_a_line_that_a_what_if_adds_can_be_compared_and_explained(visit, show):
    page = visit("/compare?hour=113&b_scenario=none&b_change=line:NO2:DK2=700")
    expect(page.locator("#compare-flows")).to_contain_text("New NO2-DK2")
    expect(page.locator("#compare-map-a-headline")).to_contain_text("No loss factors, unchanged case")
    assert "New NO2-DK2" in show("/compare", tab="winners")
    assert "New NO2-DK2 is" in show("/", change="line:NO2:DK2=700", line="New NO2-DK2")
