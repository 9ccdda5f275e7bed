"""The tutorial drives the browser: what is bold is clicked, and what is quoted must then be on screen."""

import re

from playwright.sync_api import expect

from model.files.demo import demo_case
from tests.manual.blocks import ROOT

TEXT = " ".join((ROOT / "docs/tutorial.md").read_text("utf-8").split())
FIGURE = re.compile(r"\d+\.\d+|\d+(?= M€)")


def test_the_tutorial_can_be_followed_word_for_word(serve, page, settle):
    steps = re.findall(r"\*\*(.+?)\*\*|“(.+?)”", TEXT)
    assert any(label for label, _ in steps)
    with serve([demo_case()]) as address:
        page.goto(address)  # like the reader, it does not wait for the years behind the introduction
        for label, quote in steps:
            if label:
                named = {"name": label, "exact": True}
                page.get_by_role("button", **named).or_(page.get_by_role("link", **named)).click()
            else:
                words = r"\s+".join(map(re.escape, quote.split()))
                whole = re.compile(rf"(?<![\d−]){words}(?!\d)")
                expect(page.locator("body")).to_contain_text(whole, use_inner_text=True, timeout=120_000)
        settle()

    conclusion = re.search(r"## Your conclusion(.*?)##", TEXT)[1]
    seen = FIGURE.findall(" ".join(quote for _, quote in steps))
    assert set() < {*FIGURE.findall(conclusion)} <= {*seen}
