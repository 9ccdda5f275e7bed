import itertools
import json

from playwright.sync_api import expect

from dashboard.figures.theme import number
from model.case.scenario import Settings

# A text's own box includes the font's leading, so this keeps the band that letters cover.
LABELS = """() => [...document.querySelectorAll("#hour-map .textpoint text")].map((label) => {
  const {left, right, top, height} = label.getBoundingClientRect();
  const half = parseFloat(label.style.fontSize) * 0.45;
  const middle = top + height / 2;
  return {text: label.textContent, left, right, top: middle - half, bottom: middle + half};
})"""
LAID_OUT = """() => {
  const box = document.getElementById("hour-map");
  return box.querySelector(".js-plotly-plot").layout.meta.join() === `${box.clientWidth},${box.clientHeight}`;
}"""

# Sets `isAhead` once the script has read the next step, which is later than its arrival.
WATCH_AHEAD = """() => {
  const read = Response.prototype.json;
  Response.prototype.json = async function () {
    const answer = await read.call(this);
    if (this.url.endsWith("/hour/ahead")) setTimeout(() => (window.isAhead = true));
    return answer;
  };
}"""


def labels(page):
    return page.evaluate(LABELS)


def click_on(page, text, name, down=0):
    label = next(label for label in labels(page) if label["text"] == text)
    x, y = (label["left"] + label["right"]) / 2, (label["top"] + label["bottom"]) / 2 + down
    page.mouse.move(x, y, steps=3)
    expect(page.locator("#hour-map .hovertext")).to_contain_text(name)
    page.mouse.click(x, y)


def assert_shows(page, results):
    """The map and the panel hold the numbers of these one-hour results."""
    expect(page.locator("#hour-figures")).to_contain_text(f"{number(results.cost.item())} €")
    for price in results.price.iloc[0]:
        expect(page.locator("#hour-map")).to_contain_text(number(price, 2))
    flows = {number(abs(mw)) for mw in [*results.flow.iloc[0], *results.exchange.iloc[0]] if abs(mw) > 1}
    assert flows <= {label["text"] for label in labels(page)}


def test_the_map_shows_the_model_s_numbers_and_follows_the_keyboard(visit, settle, query, engine, cases):
    page, settings = visit("/?scenario=all-piecewise&hour=113"), Settings("all-piecewise")
    results = engine.clear(cases["week"], settings, [113])
    assert_shows(page, results)
    page.get_by_role("button", name="Totals").click()
    expect(page.locator("#hour-figures")).to_be_visible()
    expect(page.locator("#hour-figures")).to_contain_text(f"{results.totals['hvdc_loss_gwh'] * 1000:.1f} MW")
    for key in ("Shift+ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    settle()
    assert query()["hour"] == "138"
    assert_shows(page, engine.clear(cases["week"], settings, [138]))


def test_the_first_visit_hides_no_control_and_one_click_shows_what_factors_do(visit, query):
    page = visit("/")
    for width, height in ((800, 800), (1280, 720)):
        page.set_viewport_size({"width": width, "height": height})
        for control in page.locator("#introduction .button, #controls :is(select, button):visible").all():
            expect(control).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("button", name="Peak load")).to_be_in_viewport(ratio=1)
    expect(page.locator("#hour-map-headline")).to_contain_text("Prices run from")
    page.get_by_role("button", name="Switch on loss factors").click()
    expect(page.locator("#hour-map-headline")).to_contain_text("Loss factors ")
    expect(page.get_by_label("Segment length in MW")).to_be_in_viewport(ratio=1)
    expect(page.locator(".hour-factors")).to_be_hidden()
    assert query()["scenario"] == "all-piecewise"


def test_no_labels_overlap_and_the_map_fits_at_three_sizes(visit, settle):
    page = visit("/?hour=113")
    for width, height in [(1440, 900), (1280, 720), (390, 844)]:
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(LAID_OUT)
        settle()
        drawn, box = labels(page), page.locator("#hour-map").bounding_box()
        assert len(drawn) > 2 * 12 + 27
        for a, b in itertools.combinations(drawn, 2):
            apart = [
                a["right"] - b["left"],
                b["right"] - a["left"],
                a["bottom"] - b["top"],
                b["bottom"] - a["top"],
            ]
            assert min(apart) <= 0, (width, a, b)
        assert all(box["x"] <= a["left"] and a["right"] <= box["x"] + box["width"] for a in drawn)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert box["height"] + (box["y"] if width > 900 else 0) <= height


def test_both_two_o_clock_hours_of_29_october_can_be_picked(visit, query, engine, cases):
    page = visit("/?case=autumn&hour=2017-10-28T05:00")
    time = page.get_by_label("Time", exact=True)
    expect(time).to_have_value("5")
    page.get_by_label("Date").fill("2017-10-29")
    expect(page.locator("#hour-map-subtitle")).to_contain_text("29 October 2017, 05:00 CET.")
    expect(time.locator("option")).to_have_count(25)
    for label, row in (("02:00 CEST", 26), ("02:00 CET", 27)):
        time.select_option(label=label)
        expect(page.locator("#hour-map-subtitle")).to_contain_text(f"29 October 2017, {label}.")
        cost = engine.clear(cases["autumn"], Settings(), [row]).cost.item()
        expect(page.locator("#hour-figures")).to_contain_text(number(cost))
        assert query()["hour"] == str(row)


def test_a_click_on_a_zone_or_a_line_opens_its_figures(visit, settle, query, engine, cases):
    page = visit("/?case=week&hour=113&list=flows")
    flow = engine.clear(cases["week"], Settings(), [113]).flow["SE2-SE3"].item()
    click_on(page, "FI", "Finland", down=45)  # on the fill, away from any label
    expect(page.locator(".hour-detail h2")).to_have_text("FI")
    settle()
    click_on(page, number(flow), "SE2-SE3")
    expect(page.locator("#hour-numbers")).to_contain_text(f"Flow, SE2 to SE3{number(flow)} MW")
    assert query() == {"case": "week", "hour": "113", "list": "flows", "line": "SE2-SE3"}
    page.get_by_role("button", name="Close").click()
    page.locator("#hour-flows").get_by_role("button", name="Konti-Skan").press("Enter")
    expect(page.locator(".hour-detail h2")).to_have_text("Konti-Skan")
    page.keyboard.press("Escape")
    expect(page.locator(".hour-detail")).to_have_count(0)


def test_play_waits_for_each_hour_and_stops_at_the_last(visit, query):
    page, held = visit("/?case=week&hour=164"), []

    def hold_the_first_map(route):
        if held or "hour-map" not in route.request.post_data:
            route.continue_()
        else:
            held.append(route)

    page.route("**/_dash-update-component*", hold_the_first_map)
    requests = []
    page.on("request", lambda request: requests.append(request.post_data or ""))
    with page.expect_request(lambda request: "hour-map" in (request.post_data or "")):
        page.keyboard.press("Space")
    expect(page.locator("#hour-play")).to_have_text("Pause")
    page.wait_for_timeout(1800)  # time for three more steps, had it not waited
    assert (sum("hour-map" in body for body in requests), query()["hour"]) == (1, "165")
    held[0].continue_()
    expect(page.locator("#hour-play")).to_have_text("Play")
    expect(page.locator("#hour-map-subtitle")).to_contain_text("7 January 2017, 23:00")


def test_quarter_hours_have_their_own_cost_and_losses_and_steps_stop_at_the_last(visit, query, engine, cases):
    page, results = visit("/?case=quarters&hour=5"), engine.clear(cases["quarters"], Settings(), [5])
    ac = [line for line in cases["quarters"].market_lines if cases["quarters"].lines.at[line, "kind"] == "ac"]
    expect(page.locator("#hour-figures")).to_contain_text(
        f"Cost of 15 minutes{number(results.cost.item())} €"
    )
    expect(page.locator("#hour-figures")).to_contain_text(f"{results.physical_loss[ac].iloc[0].sum():.1f} MW")

    page.get_by_label("Time", exact=True).select_option(label="23:30 CET")
    page.get_by_label("One step on").click()
    expect(page.locator("#hour-map-subtitle")).to_contain_text("23:45 CET")
    expect(page.get_by_label("One step on")).to_be_disabled()
    page.get_by_label("One step on").click(force=True)
    assert query()["hour"] == "95"


def test_the_map_comes_back_after_a_visit_to_another_page(visit, settle):
    page = visit("/?case=week&hour=113")
    before = labels(page)
    page.locator("nav a[href^='/losses']").click()
    expect(page.locator("#hour-map")).to_have_count(0)
    settle()
    page.go_back()
    expect(page.locator("#hour-map")).to_contain_text("DK1")
    settle()
    assert labels(page) == before


def test_a_step_that_was_fetched_ahead_shows_what_its_own_link_does(visit, settle, monkeypatch):
    monkeypatch.setattr("dashboard.pages.hour.days._PATIENCE_S", 60)  # a late day is not fetched ahead

    def seen(page):
        settle()
        plot = "JSON.stringify(document.querySelector('#hour-map .js-plotly-plot').data)"
        return json.loads(page.evaluate(plot)), labels(page), page.inner_text("#hour-side")

    def step(key, time):
        page.evaluate("window.isAhead = false")
        page.keyboard.press(key)
        expect(page.locator("#hour-map-subtitle")).to_contain_text(time)
        page.wait_for_function("isAhead")

    page, requests = visit("/?case=week&scenario=all-linear&hour=21"), []
    page.evaluate(WATCH_AHEAD)
    step("ArrowRight", "22:00")
    page.on("request", lambda request: requests.append(request.post_data or ""))
    step("ArrowRight", "23:00")
    step("ArrowRight", "00:00")
    assert not any("hour-map" in body for body in requests)
    past_midnight = seen(page)
    step("ArrowLeft", "23:00")
    back_again = seen(page)
    assert past_midnight == seen(visit("/?case=week&scenario=all-linear&hour=24"))
    assert back_again == seen(visit("/?case=week&scenario=all-linear&hour=23"))
