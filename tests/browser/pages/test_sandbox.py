"""The sandbox's bids, and two scenarios side by side."""

from playwright.sync_api import expect


def test_a_bid_is_added_and_two_scenarios_stand_side_by_side(visit, settle, axe, query):
    page = visit("/learn/sandbox?scenario=all-linear")
    expect(page.locator("#sandbox-other")).to_be_hidden()
    page.get_by_label("Beside it").select_option("none")
    expect(page.locator("#sandbox-other-headline")).to_have_text("B: No loss factors")
    expect(page.locator("#sandbox-verdict")).to_contain_text("cost")

    page.get_by_role("button", name="+ Add a bid").click()
    page.get_by_label("Bids, row 1, Zone").select_option("North")
    page.get_by_label("Bids, row 1, Up to").fill("60")
    expect(page.locator(".sandbox-bids td:is(.sandbox-beside, .sandbox-second)")).to_have_text(["100", "100"])
    expect(page.locator("#sandbox-verdict")).to_contain_text("welfare")
    settle()
    a, b = (page.locator(f"#sandbox-{name}").bounding_box() for name in ("map", "other"))
    assert a["y"] == b["y"] and a["x"] + a["width"] < b["x"] and axe() == []
    assert query()["bids"] == "Bid 1:North:100:60" and query()["beside"] == "none"

    page.get_by_label("Beside it").select_option("coupling")
    expect(page.locator("#sandbox-map-subtitle")).to_contain_text("The couplings differ only on AC lines")


def test_the_sandbox_offers_no_what_ifs_and_keeps_them_for_the_other_pages(visit):
    page = visit("/learn/sandbox?change=load=x1.1")
    expect(page.locator("#sandbox-map-headline")).to_contain_text("Prices run from")
    expect(page.locator(".whatif-open, .whatif-chip, .case-menu")).to_have_count(0)
    expect(page.locator("#sandbox-curves")).to_contain_text("Imports 500 MW")
    page.get_by_role("link", name="Data", exact=True).click()
    expect(page.locator(".whatif-open")).to_be_visible()
    expect(page.locator(".whatif-chip")).to_contain_text("Load")
