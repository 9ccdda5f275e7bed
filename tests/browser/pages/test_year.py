import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from dashboard.figures.annual import energy_unit, euros, money_unit
from model.case.scenario import PRESETS, Settings
from model.errors import BusyError, InfeasibleError
from model.explain.saving_words import about
from model.results import paper
from model.results.savings import savings_in
from model.results.study import Study, scenarios_of


def unfinished(error=None):
    state = {"progress": 0.4, "pace": (0, 0), "done": False, "ended": False, "days": set()}
    return SimpleNamespace(**state, error=error, wait=lambda _: False, release=lambda: None)


def test_the_bars_and_the_table_hold_the_numbers_of_both_studies(visit, traces, settle, engine, cases):
    page = visit("/year")
    for scope, button, count in (("all", "All losses count", 5), ("hvdc", "Only HVDC losses count", 3)):
        page.get_by_role("button", name=button).click()
        expect(page.locator("#year-table tbody tr")).to_have_count(count)
        settle()
        years = {
            name: engine.clear(cases["week"], Settings(name, scope=scope))
            for name in scenarios_of(scope, cases["week"])
        }
        table = Study(years).table
        money, energy, rows = money_unit(table), energy_unit(table), table.iloc[1:]
        money = euros(1) if "M€" in page.inner_text("#year-headline") else money
        savings = traces("year-savings")
        assert "Market saving" not in savings
        for trace, key, unit in (
            (savings["Saving"], "balanced_saving_meur", money),
            (traces("year-hvdc")["Change in losses"], "hvdc_change_gwh", energy),
            (traces("year-ac")["Change in losses"], "ac_change_gwh", energy),
        ):
            assert trace["x"] == pytest.approx(list(rows[key] * unit.factor))
        best = max(savings_in(table).values(), key=lambda saving: saving.balanced)
        expect(page.locator("#year-headline")).to_contain_text(about(best))
        expect(page.locator("#year-table")).to_contain_text("Balanced, with least-loss routing")
        expect(page.locator("#year-table")).to_contain_text(energy.number(table["ac_loss_gwh"].iloc[0]))


def test_the_2017_year_shows_the_papers_figures_beside_ours(visit, settle, traces, axe, serve, nordic):
    with serve([nordic]) as address:
        page = visit(f"{address}/year?scope=hvdc")
        expect(page.locator("#year-headline")).to_have_text(re.compile(r"^Piecewise.* save about 2\.1\s"))
        assert list(traces("year-hvdc")) == ["Change in losses"]
        page.get_by_role("button", name="Against the paper").click()
        expect(page.locator("#year-unpaid-paper")).to_contain_text("Skagerrak473.2464.7")
        settle()
        assert axe() == []
        assert list(traces("year-equal")) == ["Model", "The paper's, observed in 2017"]
        drawn = traces("year-paper-hvdc")
        assert drawn["Change in losses"]["x"] == pytest.approx([-70.34, -89.55], abs=0.5)
        assert drawn["The paper's"]["x"] == [each.hvdc_loss_gwh for each in paper.STUDIES["hvdc"].values()]
        expect(page.locator("#year-key")).to_contain_text("The paper's published figure")
        expect(page.get_by_text("Synthetic data")).to_have_count(0)
        page.goto("about:blank")


def test_progress_shows_while_solving_the_app_stays_usable_and_polling_ends(
    page, settle, engine, monkeypatch
):
    monkeypatch.setattr(engine, "request", lambda *_: unfinished())
    page.goto("/year")
    expect(page.locator("#year-study-status")).to_contain_text("40%")
    page.get_by_role("link", name="Loss curves").click()
    expect(page.locator("#losses-points")).to_be_visible()
    page.go_back()
    expect(page.get_by_role("progressbar")).to_be_visible()
    monkeypatch.undo()
    expect(page.locator("#year-table")).to_be_visible()
    expect(page.get_by_role("progressbar")).to_have_count(0)
    settle()
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.wait_for_timeout(1000)  # long enough for two more polls
    assert [url for url in requests if "_dash-update-component" in url] == []


def test_an_estimate_shows_its_uncertainty_can_be_stopped_and_becomes_exact(page, engine, cases, monkeypatch):
    request, released = engine.request, []

    def six_days(case, settings):
        job, part = unfinished(), request(case, settings).results().take(range(144))
        job.release = lambda: released.append(settings.scenario.name)
        job.days, job.partial = set(range(6)), lambda: part
        return job

    monkeypatch.setattr(engine, "request", six_days)
    page.goto("/year")
    expect(page.locator("#year-headline")).to_contain_text(re.compile("an estimated|too early"))
    expect(page.locator("#year-subtitle")).to_contain_text("Only 6 of 7 days")
    expect(page.locator(".year-bars .errorbar")).to_have_count(12)
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#year-study-status")).to_contain_text("Stopped")
    assert set(released) == set(PRESETS)
    monkeypatch.undo()
    page.get_by_role("button", name="Go on").click()
    expect(page.locator("#year-table")).to_be_visible()
    expect(page.locator("#year-headline")).to_contain_text("save about")
    expect(page.locator("#year-hvdc .errorbar")).to_have_count(0)


def test_a_busy_server_is_asked_again_and_a_failed_year_says_why(page, engine, monkeypatch):
    def busy(*_):
        raise BusyError("Please wait.")

    monkeypatch.setattr(engine, "request", busy)
    page.goto("/year")
    expect(page.locator("#year-study-status")).to_have_text("Please wait.")
    failed = unfinished(InfeasibleError("Hour 7 cannot clear."))
    monkeypatch.setattr(engine, "request", lambda *_: failed)
    expect(page.get_by_role("alert")).to_have_text("Hour 7 cannot clear.")
    expect(page.locator("#year-bars")).not_to_be_visible()
