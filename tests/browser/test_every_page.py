"""What every page in the page list promises, on a case whose names look like HTML and formulas."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from dashboard.pages import all_pages, learn
from dashboard.pages.learn.course import Course
from model.errors import NordlossError
from model.teaching.lessons.reading import built_in
from tests.odd_names import CASE, LINES, ZONES, odd_case

LESSON = learn.pages_of(Course(built_in()))[1]
WRONG = "<b class=injected>"

# A table of inputs is a form, which is saved as a case.
# Data shows the case alone, and every other block has the label of its own drawing.
# Plotly drops a tag's class, so in a graph a name counts as text only if its tags can still be read.
FAULTS = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const unsaved = (part, formats) =>
        formats.some((format) => !part.closest(".block")?.querySelector(`[data-save=${format}]`));
    const name = (part) => part.id || part.parentNode.id || part.outerHTML.slice(0, 80);
    const label = (block) => JSON.parse(block.closest("[data-about]").dataset.about);
    const unlabelled = (block) => location.pathname !== "/data" && !label(block).url;
    const marked = all(".main-svg text").filter((text) => text.dataset.unformatted?.match(/<[^>]*injected/));
    return [
        ...all(".injected, [*|href='/injected']").map((part) => `injected: ${name(part)}`),
        ...marked.map((text) => `read as HTML: ${text.dataset.unformatted}`),
        ...all(".dash-graph").filter((graph) => unsaved(graph, ["svg", "png"])).map(name),
        ...all("#page table:not(:has(input))").filter((table) => unsaved(table, ["csv"])).map(name),
        ...all("[data-stale]").map((part) => `stale: ${name(part)}`),
        ...all(".block").filter(unlabelled).map((block) => `unlabelled: ${name(block)}`),
        ...all("#failure .notice, #notices .notice, #page .error:not(:empty)").map((it) => it.textContent),
        ...(document.body.innerText.match(/.*&(lt|gt|amp|quot|#\\d+);.*/g) ?? []),
    ];
}"""

# A table's CSV has the numbers on screen, in the same unit.
MISREAD = """() => [...document.querySelectorAll(".block table")].flatMap((table) => {
    const [, ...rows] = nordloss.tables.read(table);
    return [...table.tBodies[0].rows].flatMap((row, at) => [...row.querySelectorAll("[data-number]")]
        .map((cell) => cell.textContent.replace("−", "-").replaceAll(",", ""))
        .filter((text) => /^[+-]?[\\d.]+$/.test(text))
        .filter((text) => !rows[at].some((saved) => saved !== "" && Math.abs(saved - text) <= 0.5))
        .map((text) => `${table.id}: ${text}`));
})"""

STATE = """() => [
    document.querySelector("#page").innerText,
    ...[...document.querySelectorAll("#page .main-svg text")].map((text) => text.textContent).sort(),
    ...[...document.querySelectorAll("[aria-pressed=true]")].map((button) => button.textContent),
]"""


@pytest.fixture(scope="module")
def address(serve):
    with serve([odd_case()]) as running:
        yield running


def test_names_stay_text_all_can_be_saved_and_axe_finds_nothing(address, visit, settle, axe):
    page, faults = visit(address), {}

    def look():
        settle()
        faults[page.url] = page.evaluate(FAULTS) + page.evaluate(MISREAD) + axe()

    for shown in [*all_pages(), LESSON]:
        page.evaluate("path => nordloss.url.go(path, {scenario: 'all-piecewise'})", shown.path)
        look()
        assert (CASE in page.text_content("#footer")) == getattr(shown, "names_case", True)
        tabs = page.locator("#page .tabs").first.locator("[aria-pressed=false]")
        for value in tabs.evaluate_all("tabs => tabs.map(tab => tab.dataset.value)"):
            page.locator(f"#page .tabs [data-value='{value}']").first.click()
            look()
        if {"zone", "line"} <= {parameter.name for parameter in shown.parameters}:
            for choice in ({"zone": ZONES[0], "line": None}, {"zone": None, "line": LINES[0]}):
                page.evaluate("choice => nordloss.url.set(choice)", choice)
                look()
    listed = [f"{url}: {fault}" for url, found in faults.items() for fault in found]
    assert not listed, "\n".join(listed)

    page.click("#learn-panel-0-block summary")
    with page.expect_download() as started:
        page.click("#learn-panel-0-block [data-save=svg]")
    svg = started.value.path().read_text("utf-8")
    assert LESSON.title in svg and "injected" not in svg  # a lesson's market is not the loaded case


def can_be_wrong(parameter):
    try:
        parameter.parse(WRONG, odd_case())
    except NordlossError:
        return True
    return False


@pytest.mark.parametrize("shown", [*all_pages(), LESSON], ids=lambda page: page.path)
def test_a_link_names_its_wrong_values_and_restores_the_view(shown, address, visit, settle):
    names = ["case", "hour", "segment", "unheard", *(f"{prefix}routing" for prefix in shown.sides)]
    names += [each.name for each in shown.parameters if can_be_wrong(each)]
    page = visit(f"{address}{shown.path}?{urlencode(dict.fromkeys(names, WRONG))}")
    told = page.inner_text("#notices")
    assert [name for name in names if f"“{name}={WRONG}”" not in told] == []
    assert page.locator(".injected, #failure .notice").count() == 0

    def state():
        settle()
        expect(page.locator(".learn-searching")).to_have_count(0)  # which asks again after a pause
        return page.evaluate(STATE)

    page.click("#notices .dismiss")
    settle()
    if page.locator("#introduction").count():  # which no link with a choice in it has
        page.click("#introduction-close")

    before = state()
    actions = (page.locator(f"#page {kind}:visible") for kind in ("[aria-pressed=false]", "[data-set]"))
    next(found for found in actions if found.count()).first.click()
    after, link = state(), page.url
    assert after != before
    page.go_back()
    assert state() == before
    page.goto(link)
    assert state() == after
