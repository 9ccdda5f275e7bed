"""What is saved is named by the result in it, whatever the controls say by then."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from model.errors import NordlossError
from tests.browser.test_takeaway import download, saved, words_of


def saved_csv(page, block):
    """Also from a part that is faded and takes no clicks."""
    with page.expect_download() as started:
        page.dispatch_event(f"#{block}-block [data-save=csv]", "click")
    return started.value.suggested_filename, pd.read_csv(started.value.path()).to_dict("list")


def opacity(page, selector):
    script = """(part) => {
        for (const each of document.getAnimations()) each.finish();
        let product = 1;
        for (; part; part = part.parentElement) product *= getComputedStyle(part).opacity;
        return product;
    }"""
    return page.locator(selector).evaluate(script)


@pytest.fixture
def fail(engine, monkeypatch):
    def refuse(*_):
        raise NordlossError("This cannot clear.")

    return lambda: [monkeypatch.setattr(engine, door, refuse) for door in ("clear", "start", "request")]


@pytest.mark.parametrize(
    ("path", "block", "change", "named"),
    [
        ("/?hour=5", "hour-prices", {"scenario": "all-linear", "hour": 29}, "2017-01-01-0500-CET-none"),
        ("/year", "year-table", {"segment": 300}, "week-synthetic-year-table.csv"),
        ("/compare?hour=5", "compare-flows", {"b_scenario": "all-linear"}, "none-vs-all-piecewise"),
        ("/losses?hour=5&lines=Kontek", "losses-points", {"lines": "Skagerrak"}, "Kontek"),
    ],
)
def test_a_table_that_is_not_yet_redrawn_fades_and_keeps_its_label(visit, settle, path, block, change, named):
    page, held = visit(path), []
    before = saved_csv(page, block)
    assert named in before[0] and opacity(page, f"#{block}") == 1

    def hold(route):
        """The check of the address is answered, so that all but the drawing know of the change."""
        return route.continue_() if "checked.data" in route.request.post_data else held.append(route)

    page.route("**/_dash-update-component*", hold)
    page.evaluate("(change) => nordloss.url.set(change)", change)
    expect(page.locator(f"[data-stale] #{block}")).to_be_attached()
    assert opacity(page, f"#{block}") < 0.5
    assert str(saved_csv(page, block)) == str(before)

    page.unroute("**/_dash-update-component*", hold)
    expect(page.locator("[data-stale]")).to_have_count(0)
    settle()
    name, table = saved_csv(page, block)
    assert name != before[0] and table["Settings"][0] != before[1]["Settings"][0]


def test_after_a_failure_the_map_stays_faded_under_its_own_hour_and_zone(visit, fail):
    page = visit("/?hour=5&zone=NO2&scenario=all-piecewise&segment=77")  # no other test clears its next day
    fail()
    page.keyboard.press("Shift+ArrowRight")
    expect(page.locator("#failure")).to_contain_text("cannot clear")
    expect(page.locator("[data-stale] #hour-map")).to_be_attached()
    assert "Zone: NO2. Hour: Sun 1 Jan 2017, 05:00 CET." in words_of(saved(page, "hour-map", "svg"))
    assert "Zone: NO2. Day: 1 January 2017." in words_of(saved(page, "hour-day", "svg"))
    page.go_back()
    expect(page.locator("[data-stale]")).to_have_count(0)


def test_a_memo_after_a_failure_has_the_settings_and_link_of_its_figures_and_no_hints(visit, fail):
    page = visit("/compare?hour=5&b_scenario=hvdc-linear")
    expect(page.locator("#compare-prices-subtitle")).to_contain_text("Click a heading")
    fail()
    page.evaluate("nordloss.url.set({b_scenario: 'all-linear'})")
    expect(page.locator("#failure")).to_contain_text("cannot clear")
    memo = download(page, "#compare-memo")
    text = memo.path().read_text("utf-8").partition("<body")[2]
    assert memo.suggested_filename.endswith("compare-memo-2017-01-01-0500-CET-none-vs-hvdc-linear.html")
    assert "Linear on HVDC, 60 MW" in text and "b_scenario=hvdc-linear</a>" in text
    assert "Linear on all lines" not in text
    assert "The prices that differ between A and B.<" in text and "Click" not in text


def test_the_chosen_days_and_zone_are_in_captions_and_file_names(visit):
    page = visit("/year?tab=hours&zone=SE3&from=2017-01-02&to=2017-01-04")
    expect(page.locator("#year-months-headline")).to_contain_text("2–4 January averages")
    expect(page.locator("#year-duration-subtitle")).to_contain_text("SE3, 2 January to 4 January 2017.")
    page.click("#year-months-block summary")
    picture = download(page, "#year-months-block [data-save=svg]")
    assert picture.suggested_filename.endswith("year-months-price-SE3-2017-01-02-to-2017-01-04-none.svg")
    assert "Zone: SE3. Days: 2 January to 4 January 2017." in words_of(picture.path().read_bytes())

    name, table = saved_csv(page, "year-monthly-table")  # which is of all zones
    assert name.endswith("year-monthly-table-2017-01-02-to-2017-01-04-none.csv")
    assert table["Month"] == ["2–4 January", "Total"] and "SE3" not in table["Settings"][0]
