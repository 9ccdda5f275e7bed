from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from model.case.scenario import Settings
from model.results import paper
from model.studies import segment_lengths


def test_solve_times_are_measured_on_request_and_shared(visit, settle, traces, engine, cases):
    page = visit("/losses?case=autumn&tab=time&on=hvdc&limit=2")
    (theirs,) = traces("losses-timing").values()
    assert theirs["x"] == pytest.approx([each.seconds for each in paper.TIMINGS.values()])
    button = page.get_by_role("button", name="Measure on this machine")
    button.click()
    expect(button).to_be_disabled()
    page.get_by_role("button", name="Curves and fits").click()
    expect(page.locator("#losses-points")).to_be_visible()
    page.go_back()
    expect(page.locator("#losses-timing-table")).to_be_visible()
    expect(button).to_be_enabled(timeout=120_000)
    settle()
    drawn, errors = traces("losses-timing"), segment_lengths.mean_errors(engine, cases["autumn"], "hvdc")
    assert drawn["LP, here"]["y"] == pytest.approx(list(errors.values()))
    binary = [
        y for name in ("Binary form, here", "Stopped at the limit") for y in drawn.get(name, {"y": []})["y"]
    ]
    assert sorted(binary) == pytest.approx(sorted(errors.values()))
    shown = page.locator("#losses-timing-table tbody td:nth-child(3)").all_inner_texts()
    assert list(map(float, shown)) == pytest.approx(drawn["LP, here"]["x"], rel=0.06)


def test_savings_by_length_fill_in_unasked(visit, settle, traces, engine, cases, monkeypatch):
    request = engine.request
    slow = SimpleNamespace(progress=0.4, done=False, error=None, wait=lambda _: False)

    def all_but_the_shortest(case, settings):
        return slow if settings.segment_mw == 5 else request(case, settings)

    monkeypatch.setattr(engine, "request", all_but_the_shortest)
    page = visit("/losses?case=autumn&segment=100&solve=no")
    page.get_by_role("button", name="Saving against length").click()
    expect(page.locator("#losses-lengths-status")).to_contain_text("7 of 8 years solved")
    expect(page.locator("#losses-saving-table tbody tr").last).to_contain_text("–")
    expect(page.locator("#notices")).to_be_empty()
    monkeypatch.undo()
    expect(page.locator("#losses-lengths-status")).to_be_empty()
    settle()
    drawn = traces("losses-saving")["Saving"]
    assert drawn["x"] == ["Linear", "600 MW", "300 MW", "150 MW", "100 MW", "60 MW", "5 MW"]
    years = [
        Settings(),
        Settings("all-linear"),
        *(Settings("all-piecewise", int(x[:-3])) for x in drawn["x"][1:]),
    ]
    reference, *costs = (engine.clear(cases["autumn"], each).balanced_cost.sum() / 1e3 for each in years)
    assert drawn["y"] == pytest.approx([reference - cost for cost in costs], abs=1e-3)
