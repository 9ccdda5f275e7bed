"""The app by keyboard and by finger, and axe-core on what only a click or a link shows."""

from playwright.sync_api import expect


def test_the_keyboard_skips_the_header_and_keeps_its_place(visit, settle):
    page = visit("/?hour=113")
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the page")).to_be_in_viewport()
    page.keyboard.press("Enter")
    expect(page.locator("#page")).to_be_focused()

    row = page.locator("#hour-prices").get_by_role("button", name="SE3")
    row.press("Enter")
    expect(page.get_by_role("heading", name="SE3", exact=True)).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")  # on Close
    expect(row).to_be_focused()

    entry = page.get_by_role("link", name="Compare")
    entry.press("Enter")
    expect(entry).to_have_attribute("aria-current", "page")
    expect(entry).to_be_focused()
    settle()


def test_axe_finds_nothing_in_notices_menus_and_the_what_if_editor(visit, settle, axe):
    page = visit("/compare?hour=5&b_change=wind=x2&b_coupling=flow-based&unheard=1")
    page.locator("#compare-side-b").get_by_text("Lines", exact=True).click()
    expect(page.get_by_role("group", name="Skagerrak").first).to_be_visible()
    assert axe() == []
    page.get_by_role("button", name="What if…").click()
    expect(page.locator(".whatif form")).to_be_visible()
    assert axe() == []


def test_a_tapped_explanation_closes_at_the_next_tap(visit):
    page = visit("/?hour=0")
    finger = page.context.new_cdp_session(page)
    finger.send("Emulation.setTouchEmulationEnabled", {"enabled": True})

    def tap(target, across=0.5):
        box = target.bounding_box()
        point = {"x": box["x"] + box["width"] * across, "y": box["y"] + box["height"] / 2}
        finger.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [point]})
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    word = page.locator("#hour-map-subtitle .term").first
    tap(word)
    expect(page.locator("#tip")).to_be_visible()
    tap(word, 0.2)
    expect(page.locator("#tip")).to_be_hidden()
    tap(page.locator("#hour-map .textpoint", has_text="SE2").first)
    expect(page.locator("#hour-name")).to_have_text("SE2")
    expect(page.locator("#hour-map .hovertext")).to_have_count(0)
