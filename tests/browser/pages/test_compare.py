from dataclasses import replace
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from dashboard.figures.theme import number
from model import change, gains
from model.case.scenario import PRESETS, Settings
from model.explain.saving_words import less_or_more
from model.results.savings import Saving
from tests.markets import market

CABLES = ["Skagerrak", "Konti-Skan", "Storebælt"]
PER_UNIT = {"M€": 1e6, "k€": 1e3, "€": 1, "GWh": 1e3, "MWh": 1}


@pytest.fixture
def rows(page):
    """A table's rows as lists, with € and MWh for whatever unit it shows, and text for the rest."""
    script = """table => {
        const units = [...table.tHead.rows[0].cells].map(cell => cell.querySelector("small")?.textContent);
        const read = (cell, i) => [cell.textContent, units[i]];
        return [...table.tBodies[0].rows].map(row => [...row.cells].map(read));
    }"""

    def value(text, unit):
        if unit is None or text == "–":
            return text
        return float(text.replace("−", "-").replace(",", "")) * PER_UNIT.get(unit, 1)

    return lambda id: [[value(*cell) for cell in row] for row in page.locator(f"#{id}").evaluate(script)]


def drawn(page, id, name, part):
    script = f"(graph, name) => graph.data.find(trace => trace.name === name).{part}"
    return page.locator(f"#{id} .js-plotly-plot").evaluate(script, name)


def test_an_hour_shows_both_maps_what_moved_and_where_they_differ_most(
    visit, settle, query, rows, engine, cases
):
    page = visit("/compare?hour=113")
    a, b = (engine.clear(cases["week"], Settings(name)) for name in ("none", "all-piecewise"))

    def check(row):
        words = less_or_more(Saving.between(a.take([row]), b.take([row])))
        expect(page.locator("#compare-headline")).to_have_text(f"B costs {words} than A in this hour")
        settle()
        first, second = a.price.iloc[row], b.price.iloc[row]
        for id, prices in (("a", first), ("b", second), ("change", second - first)):
            labels = [number(price, 2, signed=id == "change") for price in prices]
            assert sorted(drawn(page, f"compare-map-{id}", "zone values", "text")) == sorted(labels)
        moved = {zone: numbers for zone, *numbers in rows("compare-prices")}
        assert set(moved) == set(first.index[(second - first).abs() >= 0.005]) != set()
        for zone, numbers in moved.items():
            assert numbers == approx([first[zone], second[zone], second[zone] - first[zone]], abs=0.006)
        on_screen = page.locator("#compare-map-change .textpoint text").all_text_contents()
        assert set(drawn(page, "compare-map-change", "flows", "text")) - {""} <= set(on_screen)
        flows = rows("compare-flows")
        assert len(flows) == ((b.flow - a.flow).iloc[row].abs() >= 0.05).sum() > 0
        for line, way, *numbers in flows:
            sign = 1 if way.startswith(a.case.lines.at[line, "from"]) else -1
            before, after = (sign * each.flow[line].iloc[row] for each in (a, b))
            assert numbers == approx([before, after, after - before], abs=0.06)

    check(113)
    keys = [drawn(page, f"compare-map-{side}", "key", "text.slice(0, 7)") for side in "ab"]
    assert keys[0] == keys[1]
    page.locator("#compare-prices").get_by_role("button", name="Zone").click()
    zones = [row[0] for row in rows("compare-prices")]
    assert zones == sorted(zones)

    page.get_by_role("button", name="Show me an hour where these differ most").click()
    widest = int(np.argmax((b.flow - a.flow).abs().sum(axis=1)))
    page.wait_for_function(f"nordloss.url.get('hour') === '{widest}'")
    assert "find" not in query()
    check(widest)
    page.go_back()
    check(113)
    assert query() == {"hour": "113"}


def test_each_side_has_its_own_settings_which_swap_and_travel(visit, settle, query, engine, cases):
    page = visit("/compare?hour=113&segment=150&a_change=wind=x2")
    first, second = page.locator("#compare-side-a"), page.locator("#compare-side-b")

    def shows(side, case, settings):
        cost = engine.clear(case, replace(settings, segment_mw=150), [113]).balanced_cost.iloc[0]
        expect(page.locator(f"#compare-map-{side}-subtitle")).to_contain_text(f"Cost {number(cost)} €")

    week, windy = cases["week"], change(cases["week"], "wind=x2")
    page.get_by_role("button", name="Try Skagerrak’s real 2.9%").click()
    shows("b", week, Settings("Skagerrak=2.9%"))
    second.get_by_text("Lines", exact=True).click()
    expect(second.get_by_role("group", name="Skagerrak").get_by_role("button", pressed=True)).to_have_text(
        "2.9%"
    )
    second.get_by_role("group", name="SE2-SE3").get_by_role("button", name="piecewise").click()
    second.get_by_text("More", exact=True).click()
    second.get_by_label("Coupling").select_option("flow-based")
    first.get_by_text("More", exact=True).click()
    first.get_by_label("Routing").select_option("least-loss")
    page.keyboard.press("Escape")
    custom = Settings("Skagerrak=2.9%,SE2-SE3=piecewise", coupling="flow-based")
    shows("a", windy, Settings(routing="least-loss"))
    shows("b", week, custom)

    page.get_by_role("button", name="Swap").click()
    shows("a", week, custom)
    shows("b", windy, Settings(routing="least-loss"))
    expect(page.locator("#compare-map-b-headline")).to_contain_text("least-loss routing")
    page.locator("#compare-map-b-subtitle").get_by_role("link").click()
    expect(page.locator("#hour-map")).to_be_visible()
    settle()
    shared = {"case": "week", "hour": "113", "segment": "150", "scenario": "none"}
    assert query() == shared | {"routing": "least-loss", "change": "wind=x2"}


def test_the_years_tabs_hold_the_models_numbers(visit, settle, rows, traces, engine, cases):
    page = visit("/compare?tab=year&b_scenario=Skagerrak=linear")
    years = {name: engine.clear(cases["week"], Settings(name)) for name in (*PRESETS, "Skagerrak=linear")}
    a, b = years["none"], years["Skagerrak=linear"]
    expect(page.locator("#compare-scenarios tbody tr")).to_have_count(6)
    for (_, hvdc, _, cost, saving, *_), year in zip(rows("compare-scenarios"), years.values(), strict=True):
        assert hvdc == approx(year.totals["hvdc_loss_gwh"] * 1e3, abs=51)
        assert [cost, saving] == approx(
            [year.settled_cost.sum(), (a.settled_cost - year.settled_cost).sum()], abs=5001
        )
    losses = (b.physical_loss - a.physical_loss).sum()
    assert {row[0]: row[-1] for row in rows("compare-losses-table")} == approx(losses.to_dict(), abs=0.06)
    assert sorted(traces("compare-losses")["Change in losses"]["x"]) == approx(sorted(losses), abs=1e-4)
    prices = (b.price - a.price).mean()
    bars = traces("compare-means")["Change in mean price"]["x"]
    assert sorted(bars) == approx(sorted(prices), abs=0.005) and bars[0] == approx(max(bars, key=abs))

    page.get_by_role("button", name="Winners and losers").click()
    for by in ("country", "zone"):
        page.get_by_role("button", name=by.title(), exact=True).click()
        expect(page.locator("#compare-accounts-headline")).to_contain_text(by)
        settle()
        *places, impact, together = rows("compare-accounts")
        expected = gains(a, b, by)
        assert {row[0]: row[1] for row in places} == approx(expected["consumers"].to_dict(), abs=51)
        assert {row[0]: row[-1] for row in places} == approx(expected["total"].to_dict(), abs=51)
        assert together[-1] - impact[-1] == approx((a.settled_cost - b.settled_cost).sum(), abs=101)
        *parts, total = traces("compare-parties")["Gain"]["x"]
        assert total == approx(together[-1] / 1e3, abs=0.06)
        balanced = (a.balanced_cost - b.balanced_cost).sum() / 1e3
        assert [sum(parts), total] == approx([balanced, balanced], abs=1e-3)
    rents = (b.rent - a.rent).sum().to_dict()
    assert {row[0]: row[3] for row in rows("compare-owners")} == approx(rents, abs=51)

    page.get_by_role("button", name="Parallel cables").click()
    expect(page.locator("#compare-division tbody tr")).to_have_count(9)
    settle()
    shown = iter(rows("compare-division"))
    for line in CABLES:
        for name in PRESETS[:3]:
            flow, row = years[name].flow[CABLES].abs(), next(shown)
            assert row[0] == line and row[2] == approx(flow[line].sum(), abs=51)
            assert row[3] == approx(100 * flow[line].sum() / flow.sum().sum(), abs=0.06)
            assert row[6] == approx(years[name].rent[line].sum(), abs=5001)
    assert len(traces("compare-loading-2")) == 3


def test_odd_cases_draw_and_unfair_comparisons_say_so(visit, serve, settle):
    lone = replace(market([("A", 50, 10)], {"A": [100]}), name="lone")
    lines = [(name, "A", "B", 100, {"a": 1e-4, "alpha": 0.01}) for name in ("<b>x, 5%", "y=1")]
    pair = replace(market([("A", 500, -10)], {"B": [50, 120]}, lines, step="15min"), name="pair")
    with serve([lone, pair]) as address:
        page = visit(f"{address}/compare?find=cost&b_routing=best")
        expect(page.locator("#notices")).to_contain_text("b_routing=best")
        expect(page.locator("#compare-no-difference")).to_contain_text("the same flows, prices and cost")
        expect(page.locator("#compare-hour-lead")).to_contain_text("50 MW of load was shed")

        def tour(expected):
            for tab, words in zip(("year", "winners", "cables"), expected, strict=True):
                page.evaluate("tab => nordloss.url.set({tab})", tab)
                expect(page.locator(".compare")).to_contain_text(words)
                settle()
                expect(page.locator("#failure")).to_be_empty()

        tour(["A and B cost the same in one hour", "Nobody gains or loses", "fewer than two lines"])
        visit(f"{address}/compare?" + urlencode({"case": "pair", "a_scope": "none"}))
        expect(page.locator("#compare-headline")).to_contain_text("in these 15 minutes")
        side = page.locator("#compare-side-b")
        side.get_by_text("Lines", exact=True).click()
        side.get_by_role("group", name="<b>x, 5%").get_by_role("button", name="none").click()
        side.get_by_role("group", name="y=1").get_by_role("button", name="linear").click()
        page.keyboard.press("Escape")
        expect(page.locator("#compare-map-b-headline")).to_contain_text(
            "<b>x, 5% without a factor, y=1 linear"
        )
        tour(["do not cover the same losses", "do not cover the same losses", "How full <b>x, 5% runs"])
        page.goto("about:blank")
