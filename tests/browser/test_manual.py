"""The built manual, opened from its folder. `page` fails a test in which a request leaves this machine."""

import re

from playwright.sync_api import expect

import model
from dashboard import plot
from tests.manual.building import build


def test_the_manual_builds_with_no_broken_link_and_is_read_and_searched_offline(page, tmp_path):
    done = build(tmp_path)
    assert done.returncode == 0, done.stderr
    loaded = re.compile(r'<(?:script|link|img|iframe)\b[^>]*(?:src|href)="(?:https?:)?//[^"]*')
    assert [
        found for file in tmp_path.rglob("*.html") for found in loaded.findall(file.read_text("utf-8"))
    ] == []

    page.goto((tmp_path / "index.html").as_uri())
    sections = page.locator(".md-nav--primary .md-nav__item--section > label")
    expect(sections).to_contain_text(["Tutorial", "How-to", "Explanation", "Reference"])
    assert page.evaluate("""async () => (await document.fonts.load('1em "Nordloss Sans"')).length""") == 1
    page.get_by_role("textbox", name="Search").press_sequentially("nginx")
    page.locator(".md-search-result__link[href*=hosting]").first.click()
    expect(page.locator("h1").last).to_contain_text("Hosting")

    page.goto((tmp_path / "reference/python.html").as_uri())
    documented = page.locator(".doc-heading").evaluate_all("all => all.map((each) => each.id)")
    public = [f"{module.__name__}.{name}" for module in (model, plot) for name in module.__all__]
    assert {*documented} == {*public, "model.Results.dispatch", "model.Scenario.of"}
    page.goto((tmp_path / "explanation/model.html").as_uri())
    expect(page.locator(".equation:has(math) > span").first).to_contain_text("(1")
