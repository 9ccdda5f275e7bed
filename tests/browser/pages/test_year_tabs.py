from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from dashboard.figures.theme import number
from model.case.scenario import PRESETS, Settings


def cells(page, table, row):
    return page.locator(f"#{table} tbody tr", has_text=row).locator("td").all_inner_texts()


def figures(page, table, row):
    return [float(text.replace("−", "-").replace(",", "")) for text in cells(page, table, row)]


def click_cell(page, day, hours):
    """With the mouse, so many hours after the middle of the day's first cell."""
    graph = page.locator("#year-heat .js-plotly-plot")
    place = """(graph, [day, hours]) => {
        const {xaxis, yaxis} = graph._fullLayout;
        const y = Date.UTC(2000, 0, 1) + hours * 3600e3;
        return {x: xaxis._offset + xaxis.d2p(day), y: yaxis._offset + yaxis.l2p(y)};
    }"""
    graph.click(position=graph.evaluate(place, [day, hours]))
    page.wait_for_url(lambda url: "/year" not in url)


def test_both_repeated_hours_are_on_the_heat_map_and_open_on_the_map(visit, settle, query, engine, cases):
    page = visit("/year?case=autumn&tab=hours&zone=SE3&scenario=hvdc-linear")
    price = engine.clear(cases["autumn"], Settings("hvdc-linear")).price["SE3"].to_numpy()
    expect(page.locator("#year-heat-headline")).to_have_text(
        f"The price in SE3 averages about {price.mean():.0f} €/MWh"
    )
    expect(page.get_by_label("Scenario")).to_be_visible()
    days, halves = page.locator("#year-heat .js-plotly-plot").evaluate("graph => graph.data.map(t => t.z)")
    long_day = [slot[1] for slot in days]
    long_day[2:3] = [half[0] for half in halves]
    assert long_day == pytest.approx(price[24:49], abs=0.006)
    for hours, row in ((1.75, 26), (2.25, 27), (3, 28)):
        click_cell(page, "2017-10-29", hours)
        assert query() == {"case": "autumn", "scenario": "hvdc-linear", "hour": str(row)}
        if row < 28:
            page.go_back()
            expect(page.locator("#year-monthly-table")).to_be_visible()
        settle()


def test_a_date_can_be_typed_digit_by_digit(visit, query):
    def typed(label, digits):
        box = page.get_by_label(label, exact=True)
        box.press_sequentially(digits)
        return box.input_value()

    page = visit("/year?case=autumn&tab=hours")
    assert typed("First day", "10292017") == query()["from"] == "2017-10-29"
    typed("Last day", "06012018")
    page.keyboard.press("Enter")
    expect(page.locator("#notices")).to_contain_text("Give a date from 2017-10-28 to 2017-10-30")
    visit("/?case=nordic-demo&hour=5")
    assert typed("Date", "12242017") == "2017-12-24" and query()["hour"] == str(357 * 24 + 5)


def test_flows_and_losses_follow_the_dates_and_the_step(visit, settle, traces, query, engine, cases):
    page = visit("/year?tab=hours&scenario=all-piecewise&show=flow&to=2016-01-01")
    expect(page.locator("#notices")).to_contain_text("Give a date from 2017-01-01 to 2017-01-07")
    page.get_by_label("Line", exact=True).select_option("Konti-Skan")
    page.get_by_label("First day").fill("2017-01-03")
    page.get_by_label("Last day").fill("2017-01-04")
    expect(page.locator("#year-heat-subtitle")).to_contain_text("3 January to 4 January 2017")
    settle()
    results = engine.clear(cases["week"], Settings("all-piecewise")).take(range(48, 96))
    drawn = traces("year-duration")
    assert list(drawn) == ["No loss factors", "Piecewise on all lines"]
    assert drawn["Piecewise on all lines"]["y"] == pytest.approx(
        sorted(results.flow["Konti-Skan"])[::-1], abs=0.51
    )
    hours, _, hvdc, ac = figures(page, "year-monthly-table", "3–4 January")[:4]
    assert [hours, hvdc, ac] == pytest.approx(
        [48, results.totals["hvdc_loss_gwh"], results.totals["ac_loss_gwh"]], abs=0.051
    )
    page.get_by_role("link", name="All", exact=True).click()
    expect(page.locator("#year-heat-subtitle")).to_contain_text("1 January to 7 January 2017")
    settle()
    page.locator("#year-months .bars .point").last.click(force=True)
    page.wait_for_url(lambda url: "from=2017-01-01&to=2017-01-07" in url)

    page.evaluate("nordloss.url.set({case: 'quarters', show: 'loss', line: null, from: null, to: null})")
    lost = engine.clear(cases["quarters"], Settings("all-piecewise")).physical_loss.sum(axis=1)
    expect(page.locator("#year-heat-headline")).to_contain_text(f"about {lost.mean():.0f} MW on average")
    settle()
    assert figures(page, "year-monthly-table", "Total")[0] == 24
    assert traces("year-months")["Piecewise on all lines"]["y"] == pytest.approx([lost.sum() / 4e3], abs=1e-3)
    click_cell(page, "2017-01-01", 13.75)
    assert query()["hour"] == "55"


def test_table_one_and_both_explanations_hold_the_models_numbers(visit, settle, traces, engine, cases):
    page, case = visit("/year?tab=unpaid"), cases["week"]
    years = {name: engine.clear(case, Settings(name)) for name in PRESETS}
    price, loss = years["none"].price, years["none"].physical_loss["Konti-Skan"]
    equal = (price["DK1"] - price["SE3"]).abs() < 0.005
    assert cells(page, "year-unpaid-model", "Konti-Skan")[1:] == [
        number(100 * equal.mean(), 1),
        number(loss[equal].sum() / 1e3, 2),
        number((loss * price["DK1"])[equal].sum() / 1e3, 1),
    ]
    assert list(traces("year-equal")) == ["Model"]  # a synthetic week is not the paper's year

    page.get_by_role("button", name="Market saving", exact=True).press("Enter")
    expect(page.locator("#year-gap-table")).to_be_visible()
    settle()
    expect(page.get_by_role("button", name="Market saving", exact=True)).to_be_focused()
    expect(page.get_by_label("Scenario")).to_be_hidden()
    market, settled = (
        (getattr(years["none"], cost) - getattr(years["all-linear"], cost)).sum() / 1e3
        for cost in ("cost", "settled_cost")
    )
    shown = figures(page, "year-gap-table", "Linear on all lines")[-4:-1]
    assert shown == pytest.approx(np.array([market, settled, market - settled]) / 1e3, abs=0.0051)

    page.get_by_role("button", name="Routing rule").click()
    expect(page.locator("#year-rules-table")).to_be_visible()
    settle()
    none, linear = (
        engine.clear(case, Settings(name, routing="least-loss")).settled_cost.sum() / 1e3
        for name in ("none", "all-linear")
    )
    shown = figures(page, "year-rules-table", "Linear on all lines")[-4:-2]
    assert shown == pytest.approx([settled, none - linear], abs=0.051)

    expect(page.get_by_role("button", name="Against")).to_have_count(0)
    page.evaluate("nordloss.url.set({tab: 'observed'})")
    expect(page.locator("#year-headline")).to_have_text("week holds no observed prices or flows")


def test_observations_are_drawn_beside_the_model_with_its_error(visit, settle, traces, serve, engine, cases):
    results = engine.clear(cases["week"], Settings())
    prices = results.price[["DK1", "FI"]] + [2, -3]
    prices["EE"] = prices["FI"] + (np.arange(168) < 42)
    prices.iloc[:10, 0] = np.nan
    case = replace(cases["week"], observed_prices=prices, observed_flows=results.flow[["SE2-SE3"]] + 50)
    with serve([case]) as address:
        page = visit(f"{address}/year?tab=observed")
        expect(page.locator("#year-course-headline")).to_contain_text("price in DK1 by about 2.0 €/MWh")
        expect(page.locator("#year-course-subtitle")).to_contain_text("guessing the observed mean")
        drawn = traces("year-course")
        assert drawn["Observed"]["y"][:10] == [None] * 10
        assert drawn["Observed"]["y"][10:] == pytest.approx(prices["DK1"].tolist()[10:], abs=0.006)
        assert drawn["Model"]["y"][10:] == pytest.approx(results.price["DK1"].tolist()[10:], abs=0.006)
        assert traces("year-errors")["Mean absolute error"]["x"] == pytest.approx([3, 2])
        assert cells(page, "year-errors-table", "FI")[3:5] == ["+3.00", "3.00"]
        assert cells(page, "year-unpaid-observed", "EstLink")[:2] == ["FI – EE", "75.0"]
        page.get_by_role("button", name="Flow", exact=True).click()
        expect(page.locator("#year-course-headline")).to_contain_text("flow on SE2-SE3 by about 50 MW")
        settle()
        page.goto("about:blank")
