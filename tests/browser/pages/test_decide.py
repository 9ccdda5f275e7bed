"""The introduction, the page Decide, and the memos."""

import re
import threading
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from dashboard.hosting import Site
from model.case.scenario import Settings
from model.runs.engine import Engine
from model.studies.decision.analysis import analyses_of
from tests.commands import until
from tests.odd_names import LINES, odd_case


@pytest.fixture(scope="module")
def address(serve):
    """Under a base path, which every link must keep."""
    with serve([odd_case()], site=Site(base_path="/loss")) as running:
        yield f"{running}/loss"


def open_memo(page, button, folder):
    with page.expect_download() as started:
        page.click(button)
    file = folder / started.value.suggested_filename
    started.value.save_as(file)
    memo, asked = page.context.new_page(), []
    memo.on("request", lambda request: asked.append(request.url))
    memo.goto(file.as_uri())
    assert [url for url in asked if not url.startswith("data:")] == [file.as_uri()]
    assert memo.locator("script, button, select, .injected").count() == 0
    return memo


def test_from_the_introduction_to_a_saved_memo(address, visit, settle, query, axe, tmp_path):
    page = visit(f"{address}/")
    expect(page.locator("#introduction-finding")).to_contain_text("piecewise factors on all lines")
    expect(page.locator("#introduction-finding")).to_contain_text("synthetic")
    assert axe() == []
    found = page.inner_text("#introduction-finding b")

    page.get_by_text("Read the answer").click()
    expect(page.locator("#decide-headline")).to_be_visible()
    settle()
    assert page.locator("#introduction").count() == 0
    assert re.search(r"save about .* in 48 hours", found)[0] in page.inner_text("#decide-headline")
    expect(page.locator("#decide-find-all")).to_be_hidden()
    for name in ("lines", "sizes", "sure", "gains"):
        page.click(f"#decide-open-{name} a")
        expect(page.locator(f"#decide-open-{name}.open")).to_be_visible()
    page.click("#decide-find-all")
    expect(page.locator("#decide-factors-headline")).to_contain_text("The best found")
    settle()
    expect(page.locator("#decide-sure thead")).to_contain_text("Best found on all lines")
    assert query()["design"] == "all" and axe() == []

    headlines, link = page.locator(".decide-answer .headline").all_inner_texts(), page.url
    memo = open_memo(page, "#decide-memo", tmp_path)
    assert len(headlines) == 3 and memo.locator(".decide-answer .headline").all_inner_texts() == headlines
    assert memo.locator(".memo-picture svg").count() == 1
    assert memo.locator("#decide-factors tbody th").all_inner_texts() == sorted(LINES)
    for words in ("Assumptions", "60 MW segments", "Limits", "no ramping limits", "(synthetic"):
        expect(memo.locator("body")).to_contain_text(words)
    assert memo.get_attribute(".memo-foot a", "href") == link
    assert memo.get_attribute("#decide-sure a", "href").startswith(f"{address}/compare?")
    assert "before all the work" not in memo.inner_text("body") and axe(memo) == []
    memo.close()


def test_one_cables_memo_is_two_printed_pages(address, visit, settle, query, axe, tmp_path):
    page = visit(f"{address}/decide")
    page.locator("#decide-ways-part a").first.click()
    expect(page.locator("#decide-moves")).to_be_visible()
    settle()
    assert query()["line"] in page.inner_text("#decide-headline") and axe() == []
    memo = open_memo(page, "#decide-memo", tmp_path)
    expect(memo.get_by_text("By both measures")).to_be_visible()
    assert len(re.findall(rb"/Type\s*/Page\b", memo.pdf(format="A4"))) == 2
    memo.close()


def test_a_saving_opens_in_compare_as_the_same_figure_and_compare_saves_a_memo(
    address, visit, settle, query, tmp_path
):
    page = visit(f"{address}/decide?change=load=x0.9&scope=none&show=sure")
    cell = page.locator("#decide-sure tr", has_text="more wind").locator("a").last
    high = cell.inner_text().split()[-1]
    cell.click()
    expect(page.locator("#compare-headline")).to_contain_text("€ less than A")
    expect(page.get_by_role("row", name="Piecewise on all lines B").get_by_role("cell").last).to_have_text(
        high
    )
    assert query()["change"] == "load=x0.9,wind=x1.5" and "scope" not in query()

    settle()
    memo = open_memo(page, "#compare-memo", tmp_path)
    assert memo.inner_text("#compare-headline") == page.inner_text("#compare-headline")
    assert memo.locator(".memo-picture svg").count() == page.locator("#page .js-plotly-plot").count() > 0
    for words in ("What if: Load × 0.9", "Piecewise on all lines, 60 MW segments", "Limits"):
        expect(memo.locator("body")).to_contain_text(words)
    memo.close()


def test_the_introduction_leaves_the_map_in_view(visit):
    page = visit("/")
    expect(page.locator("#introduction-finding")).to_contain_text("In week")
    expect(page.locator("#hour-map")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("On the map, click a zone or a line")).to_be_in_viewport(ratio=1)
    expect(page.locator("#hour-prices tbody tr").last).to_be_in_viewport(ratio=0.9)
    small = page.locator("#hour-map").bounding_box()["height"]
    page.click("#introduction-close")
    expect(page.locator("#introduction")).to_be_hidden()
    assert page.locator("#hour-map").bounding_box()["height"] > small


def test_the_work_shows_progress_and_can_be_stopped_and_go_on(serve, engine, page, settle, monkeypatch):
    case, start = replace(odd_case(), name="held up"), Engine.start
    held, gate = threading.Event(), threading.Event()

    def held_up(self, of, settings, rows=None):
        if of is case and settings.scenario.lines:  # all that comes after the first headline
            held.set()
            gate.wait(120)
        return start(self, of, settings, rows)

    monkeypatch.setattr(Engine, "start", held_up)
    with serve([case]) as running:
        page.goto(f"{running}/decide?show=lines,gains")
        expect(page.locator("#decide-headline")).to_contain_text("in 48 hours")
        expect(page.locator("#decide-status progress")).to_be_visible()
        until(held.is_set)
        page.click("#decide-stop")
        expect(page.locator("#decide-lines-head-part")).to_contain_text("Stopped")
        analyses = analyses_of(engine, case, Settings())
        made = len(analyses.evaluator)
        until(lambda: all(run.lease_left_s < 0 for run in analyses.runner.unfinished()))
        gate.set()
        until(lambda: not analyses.runner.unfinished())
        assert len(analyses.evaluator) == made
        page.get_by_text("Go on").click()
        expect(page.locator("#decide-gains")).to_be_visible()
        expect(page.locator("#decide-stop")).to_be_hidden()
        settle()
        page.goto("about:blank")
