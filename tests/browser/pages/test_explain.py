from dataclasses import replace

import pandas as pd
from playwright.sync_api import expect
from pytest import approx

import model
from dashboard.figures.theme import number
from model.case.scenario import Settings
from model.runs.runner import Run
from tests.markets import market

PIECEWISE = Settings("all-piecewise")


def click_strip(page, place, steps=24):
    box = page.locator("#hour-day .nsewdrag").last.bounding_box()
    x, y = box["x"] + box["width"] * (place + 0.5) / steps, box["y"] + box["height"] / 2
    page.mouse.move(x, y, steps=2)
    expect(page.locator("#hour-day .hovertext")).to_contain_text(f"{place:02}:00")
    page.mouse.click(x, y)
    return x


def colour_key(page):
    script = "graph => graph.data.find(({name}) => name === 'key').text.slice(1, 4)"
    return page.locator("#hour-map .js-plotly-plot").evaluate(script)


def test_a_zone_and_a_line_are_explained_with_the_model_s_numbers(visit, settle, traces, engine, cases):
    page = visit("/?scenario=all-piecewise&hour=113&zone=DK2")
    results = engine.clear(cases["week"], PIECEWISE, [113])
    at = {name: getattr(results, name).iloc[0] for name in ("price", "load", "generation", "wind", "solar")}
    expect(page.locator("#hour-why")).to_have_text(model.why(results, 113, zone="DK2"))
    expect(page.locator("#hour-why")).to_contain_text(f"price of {number(at['price']['DK2'], 2)}")
    expect(page.locator("#hour-numbers")).to_contain_text(f"Load{number(at['load']['DK2'])}")
    point, supply = traces("hour-chart")["Cleared"], at["generation"] + at["wind"] + at["solar"]
    assert point["x"] + point["y"] == approx([supply["DK2"], at["price"]["DK2"]])
    assert traces("hour-map")["trail"]["x"]

    page.evaluate("nordloss.url.set({zone: null, line: 'Konti-Skan'})")
    expect(page.locator("#hour-why")).to_have_text(model.why(results, 113, line="Konti-Skan"))
    settle()
    point, flow = traces("hour-chart")["Loss"], abs(results.flow["Konti-Skan"].item())
    bought, lost = (loss["Konti-Skan"].item() for loss in (results.market_loss, results.physical_loss))
    assert point["x"] + point["y"] == approx([flow, flow, bought, lost], abs=0.01)
    start, losses, congestion, end = (
        float(text.replace("−", "-")) for text in page.locator("#hour-numbers .summed dd").all_inner_texts()
    )
    assert sorted([start, end]) == sorted(at["price"][["DK1", "SE3"]].round(2))
    assert start + losses + congestion == approx(end)

    page.evaluate("nordloss.url.set({line: 'SE2-SE3', coupling: 'flow-based'})")
    flow_based = engine.clear(cases["week"], Settings("all-piecewise", coupling="flow-based"), [113])
    expect(page.locator("#hour-why")).to_have_text(model.why(flow_based, 113, line="SE2-SE3"))


def test_the_strip_and_the_shortcuts_lead_to_their_hours(visit, settle, query, traces, engine, cases):
    case = cases["week"]
    page, week = visit("/?scenario=all-piecewise&hour=113"), engine.clear(case, PIECEWISE)
    assert traces("hour-day")["Highest price"]["y"][::2] == approx(week.price[96:120].max(axis=1), abs=0.006)
    key = colour_key(page)
    with page.expect_response(lambda response: "hour-map" in (response.request.post_data or "")) as step:
        x = click_strip(page, 3)
    expect(page.locator("#hour-map-subtitle")).to_contain_text("03:00")
    assert query()["hour"] == "99"
    assert "hour-day" not in step.value.json()["response"]  # the strip is sent once a day
    cursor = page.locator("#hour-cursor").bounding_box()
    assert cursor["x"] + cursor["width"] / 2 == approx(x, abs=1)
    assert colour_key(page) == key

    spread = week.price.max(axis=1) - week.price.min(axis=1)
    notable = {
        "Most wind": case.wind.sum(axis=1),
        "Peak load": case.load.sum(axis=1),
        "Widest spread": spread,
    }
    for name, series in notable.items():
        page.get_by_role("button", name=name).click()
        page.wait_for_function(f"nordloss.url.get('hour') === '{series.round(6).argmax()}'")
        settle()
    page.go_back()
    page.get_by_role("button", name="Widest spread").click()
    page.wait_for_function(f"nordloss.url.get('hour') === '{spread.round(6).argmax()}'")
    settle()


def test_a_second_press_ends_the_search_for_the_widest_spread(visit, engine, monkeypatch):
    monkeypatch.setattr(engine, "request", lambda *_: Run(str))  # which no runner ever starts
    page = visit("/?hour=3")
    page.get_by_role("button", name="Widest spread").click()
    page.get_by_role("button", name="Searching 0%", pressed=True).click()
    expect(page.get_by_role("button", name="Widest spread", pressed=False)).to_be_visible()
    expect(page.locator("#hour-search.working")).to_have_count(0)


def test_an_hour_is_shown_although_another_of_its_day_cannot_clear(serve, visit):
    case = market([("A", 50, 20)], {"A": 10, "B": 100}, [("L", "A", "B", 200)], backward={"L": [0, -150]})
    with serve([case]) as address:
        page = visit(f"{address}/?hour=0&zone=B")
        expect(page.locator("#hour-why")).to_contain_text("shedding of load")
        expect(page.locator("#hour-day-note")).to_contain_text("Hour 1")
        page.goto("about:blank")


def test_a_limit_is_opened_from_its_list_and_the_remarks_stay_in_view(serve, visit, query):
    name = "<b>Cut</b>"
    case = market([("A", 500, 20), ("B", 500, 50)], {"B": 100}, [("L", "A", "B", 200)])
    with serve([replace(case, limits=pd.DataFrame([{"limit": name, "max": 40, "L": 1}]))]) as address:
        page = visit(f"{address}/?list=limits")
        page.get_by_role("button", name=name).click()
        expect(page.locator("#hour-why")).to_contain_text(f"The limit “{name}” binds")
        expect(page.locator("#hour-remarks")).to_contain_text("binds at 40 MW, with a shadow price of 30.00")
        expect(page.locator("#hour-remarks")).to_be_in_viewport()
        page.locator("#hour-numbers a").click()
        expect(page.locator("#hour-numbers .summed")).to_contain_text(f"{name}+30.00")
        assert query()["line"] == "L" and "limit" not in query()
        page.goto("about:blank")
