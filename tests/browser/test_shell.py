"""The header, the controls and the address, driven on /losses."""

import re
from unittest.mock import Mock

from playwright.sync_api import expect

from model.errors import InfeasibleError
from scripts import screenshots
from tests.markets import first_days


def test_controls_write_the_address_and_back_restores_the_view(visit, query):
    page = visit("/losses?hour=30")
    scenario, segment = page.get_by_label("Scenario", exact=True), page.get_by_label("Segment length in MW")
    scenario.select_option("all-linear")
    page.get_by_label("Segment length", exact=True).press("ArrowRight")
    expect(segment).to_have_value("90")
    segment.fill("125")
    segment.press("Enter")
    page.get_by_text("More", exact=True).click()
    page.get_by_label("Routing").select_option("least-loss")
    expect(page.locator("#losses-subtitle")).to_contain_text("125 MW segments")
    assert query() == {
        "case": "week",
        "hour": "30",
        "scenario": "all-linear",
        "segment": "125",
        "routing": "least-loss",
    }

    page.evaluate("history.go(-4)")
    expect(page.locator("#losses-subtitle")).to_contain_text("60 MW segments")
    expect(scenario).to_have_value("none")
    expect(segment).to_have_value("60")
    page.go_forward()
    expect(page.locator("#losses-points-subtitle")).to_contain_text("Linear on all lines")


def test_shared_parameters_carry_to_the_next_page_and_a_pages_own_do_not(visit, query, settle):
    page = visit("/losses?case=autumn&segment=300&hour=5&lines=NorNed")
    year = page.get_by_role("link", name="The year")
    expect(year).to_have_attribute("href", "/year?case=autumn&segment=300&hour=5")
    year.click()
    expect(page.locator("#year-key")).to_contain_text("autumn (synthetic), with 300 MW")
    assert query() == {"case": "autumn", "segment": "300", "hour": "5"}
    expect(year).to_have_attribute("aria-current", "page")
    expect(page).to_have_title("The year · nordloss")
    settle()

    page.go_back()
    expect(page.locator("#losses-points-headline")).to_contain_text("NorNed loses")
    page.get_by_label("Case").select_option("week")
    expect(page.locator("#losses-points-headline")).to_contain_text("05:00 CET on 1 January")
    expect(page.get_by_label("Case")).to_have_value("week")
    expect(page.get_by_label("Segment length in MW")).to_have_value("300")
    expect(page.get_by_label("Date")).to_have_value("2017-01-01")


def test_wrong_values_are_named_as_text_and_the_controls_show_what_is_used(visit, query):
    page = visit("/losses?scenario=Skagerrak%3Dlinear&segment=<b>x</b>&hour=999")
    notices = page.locator("#notices")
    expect(notices).to_contain_text("segment=<b>x</b>")
    expect(notices).to_contain_text("hour=999")
    expect(page.get_by_label("Segment length in MW")).to_have_value("60")
    expect(page.locator(".field-scenario option:checked")).to_have_text("Skagerrak linear")
    page.get_by_role("button", name="Dismiss").click()
    expect(notices).to_be_empty()
    assert query() == {"case": "week", "scenario": "Skagerrak=linear"}


def test_an_answer_that_went_with_its_page_is_not_passed_to_a_script(visit, settle):
    page = visit("/?hour=12")
    page.evaluate("dash_clientside.set_props('hour-answered', {data: null})")
    page.get_by_role("button", name="One step on").click()
    settle()
    expect(page.locator("#hour-map-block")).to_contain_text("13:00")


def test_an_unknown_page_says_so_and_leads_home(visit):
    page = visit("/nowhere")
    expect(page.locator("#page")).to_contain_text("There is no page at /nowhere")
    expect(page.get_by_role("link", name="Go to the map")).to_have_attribute("href", "/?case=week")


def test_a_failing_callback_becomes_a_notice_until_the_next_change(visit, settle, engine, monkeypatch):
    page = visit("/losses?hour=5")
    for error, shown in (
        (InfeasibleError("Mend line <i>A</i>."), "Mend line <i>A</i>."),
        (KeyError("x"), "Something went wrong"),
    ):
        monkeypatch.setattr(engine, "alphas", Mock(side_effect=error))
        page.get_by_label("One step on").click()
        expect(page.get_by_role("alert")).to_contain_text(shown)
        assert "Traceback" not in page.content()
        settle()

    monkeypatch.undo()
    page.get_by_label("One step on").click()
    expect(page.locator("#losses-points-headline")).to_contain_text("08:00")
    expect(page.locator("#failure")).to_be_empty()


def test_every_page_fits_a_phone_and_says_that_its_data_is_synthetic(page, visit, settle, serve, cases):
    page.set_viewport_size({"width": 390, "height": 844})
    with serve([first_days(cases["week"], 1)]) as address:
        entries = visit(f"{address}/losses").get_by_role("navigation", name="Pages").get_by_role("link").all()
        assert len(entries) >= 3
        for entry in entries:
            entry.click()
            expect(entry).to_have_attribute("aria-current", "page")
            settle()
            expect(page.locator("#header").get_by_text("Synthetic data")).to_be_visible()
            assert page.evaluate("document.documentElement.scrollWidth") <= 390, entry.inner_text()
            expect(page.get_by_role("alert")).to_have_count(0)
        page.goto("about:blank")


def test_a_term_explains_itself_on_hover_and_on_focus(visit):
    page = visit("/losses")
    tip = page.get_by_role("tooltip")
    page.locator("#losses-subtitle .term").first.hover()
    expect(tip).to_have_text(re.compile("^Root mean square error"))
    page.keyboard.press("Escape")
    expect(tip).to_be_hidden()
    page.locator(".field-segment .term").focus()
    expect(tip).to_contain_text("each straight piece")


def test_a_server_that_has_gone_is_reported(context, serve, cases):
    with context.new_page() as page:  # not the `page` fixture: the browser logs each refused request
        with serve([cases["week"]]) as address:
            page.goto(f"{address}/losses")
            screenshots.settle(page)
        page.get_by_label("One step on").click()
        expect(page.get_by_role("alert")).to_contain_text("nordloss is not answering")
