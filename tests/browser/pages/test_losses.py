from dataclasses import replace

import pytest
from playwright.sync_api import expect

from model.case.scenario import Settings
from model.solver.inputs import physical_curve


def cells(page, table, row):
    return page.locator(f"#{table} tr", has_text=row).locator("td").all_inner_texts()


def test_the_papers_picture_opens_with_the_hours_operating_points(visit, traces, engine, cases):
    page = visit("/losses?scenario=hvdc-piecewise&hour=113")
    flows = engine.clear(cases["week"], Settings("hvdc-piecewise"), [113]).flow.iloc[0].abs()
    drawn = traces("losses-linear")
    assert [name for name in drawn if "hour" not in name] == ["Skagerrak", "Konti-Skan", "Storebælt"]
    for line in ("Skagerrak", "Konti-Skan", "Storebælt"):
        a, alpha, c = cases["week"].lines.loc[line, ["a", "alpha", "c"]]
        flow, point = flows[line], drawn[f"{line} this hour"]
        assert point["x"] == pytest.approx([flow, flow])
        assert point["y"] == pytest.approx([alpha * flow, a * flow**2])
        shown = cells(page, "losses-points", line)
        assert shown[1:5] == [
            "Piecewise",
            f"{flow:,.0f}",
            f"{a * flow**2 + c:.2f}",
            f"{alpha * flow + c:.2f}",
        ]
        assert float(shown[-1]) == pytest.approx(a * 60**2 / (6 * 5**0.5), rel=0.06)

    gap = max(abs(point["y"][0] - point["y"][1]) for name, point in drawn.items() if "hour" in name)
    marked = page.locator("#losses-linear .annotation-text").text_content()
    assert float(marked.split()[0]) == pytest.approx(gap, abs=0.5)
    expect(page.locator("#losses-headline")).to_contain_text(f"by {marked}")

    expect(page.locator("#losses-hvdc-table tbody tr")).to_have_count(10)
    norned = ["NO2 – NL", "0.0000430", "0.0062", "1.4971", "0.0373", "1.4971"]
    assert cells(page, "losses-hvdc-table", "NorNed") == norned


def test_a_new_hour_moves_the_points_in_the_same_graph(visit, traces, settle, engine, cases):
    page = visit("/losses?lines=SE2-SE3&hour=6")
    graph = page.locator("#losses-piecewise .js-plotly-plot").element_handle()
    before = traces("losses-piecewise")["SE2-SE3 this hour"]["x"][0]
    page.get_by_label("One step on").click()
    expect(page.locator("#losses-points-headline")).to_contain_text("07:00")
    settle()
    flow = abs(engine.clear(cases["week"], Settings(), [7]).flow["SE2-SE3"].iloc[0])
    assert traces("losses-piecewise")["SE2-SE3 this hour"]["x"][0] == pytest.approx(flow) != before
    assert graph.evaluate("graph => graph.isConnected")


def test_any_lines_can_be_chosen_with_or_without_their_standby_loss(visit, traces, settle, query, cases):
    page = visit("/losses?lines=Skagerrak")
    page.get_by_role("button", name="Skagerrak").click()
    expect(page.locator("#losses-headline")).to_have_text("Pick a line to see its losses")
    for name in ("NorNed", "NO1-NO2", "Included"):
        page.get_by_role("button", name=name).click()
        expect(page.get_by_role("button", name=name)).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#losses-subtitle")).to_contain_text("stand-by loss is included")
    settle()
    assert query()["lines"] == "NorNed,NO1-NO2"
    assert traces("losses-linear")["NorNed"]["y"][0] == pytest.approx(1.4971)
    errors = traces("losses-piecewise-error")
    assert list(errors) == ["NorNed", "NO1-NO2"]
    assert min(errors["NorNed"]["y"]) == pytest.approx(-physical_curve(cases["week"], "NorNed").a * 60**2 / 6)


def test_markup_and_commas_in_a_lines_name_stay_text(visit, serve, cases):
    name, week = "<a href='/x'>A, B</a> 5%{x}", cases["week"]
    tables = {
        part: getattr(week, part).rename(columns={"Skagerrak": name}) for part in ("forward", "backward")
    }
    case = replace(week, lines=week.lines.rename(index={"Skagerrak": name}), **tables)
    with serve([case]) as address:
        page = visit(f"{address}/losses?lines=")
        page.get_by_role("button", name=name).click()
        expect(page.locator("#losses-linear .legendtext")).to_have_text(name)
        expect(page.locator("#losses-points-headline")).to_contain_text(name)
        expect(page.locator("#losses-linear-error-headline")).to_contain_text(name)
        page.goto("about:blank")
