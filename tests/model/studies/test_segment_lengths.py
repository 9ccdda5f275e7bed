from dataclasses import replace

import pytest

from dashboard.figures.tradeoff import timing_figure
from model.case.scenario import Coupling, Settings
from model.errors import InfeasibleError
from model.runs.engine import Engine, shared_engine
from model.runs.runner import Runner, wait_for
from model.studies import segment_lengths
from model.studies.segment_lengths import LENGTHS, Timing, TimingSetup
from tests.markets import market

CASE = market(
    [("A", 2000, 10), ("B", 900, 30)],
    {"B": [100, 500, 300]},
    [("L", "A", "B", 600, {"a": 1e-5, "alpha": 0.0}), ("M", "A", "B", 600, {"a": 3e-5, "kind": "ac"})],
)


def test_the_mean_error_is_that_of_the_lines_with_a_factor():
    case = replace(CASE, lines=CASE.lines.assign(c=2.0))  # so that no fit is lifted to start at zero
    hvdc, every = (segment_lengths.mean_errors(shared_engine(), case, lines) for lines in ("hvdc", "all"))
    assert hvdc[None] == pytest.approx(1e-5 * 600**2 / 5**0.5)
    for length in LENGTHS[1:]:
        assert [hvdc[length], every[length]] == pytest.approx(
            [a * length**2 / 6 / 5**0.5 for a in (1e-5, 2e-5)]
        )


def test_every_timed_run_is_really_solved_and_a_hit_limit_is_drawn_as_one(monkeypatch):
    monkeypatch.setattr(segment_lengths, "LENGTHS", (60.0,))
    jobs, start = [], Engine.start
    monkeypatch.setattr(Engine, "start", lambda *given: jobs.append(start(*given)) or jobs[-1])
    lp, binary = segment_lengths.measure(TimingSetup(CASE, "hvdc", Coupling.ATC, 1e-4))
    assert len(set(jobs)) == len(jobs)
    assert {job.solved_rows for job in jobs if job.done and len(job.results().rows) == 3} == {3}
    assert (lp.binary, lp.hit_limit, binary) == (False, False, Timing(60.0, True, 1e-4, hit_limit=True))
    figure = timing_figure({60.0: 0.01}, [lp, binary], 1e-4)
    names = [trace["name"] for trace in figure["data"]]
    assert names == ["The paper's binary form", "LP, here", "Stopped at the limit"]
    assert figure["layout"]["shapes"][0]["x0"] == 1e-4


def test_a_measurement_that_fails_keeps_the_timings_that_it_has(monkeypatch):
    def measure(_):
        yield Timing(None, False, 0.5)
        raise InfeasibleError("Hour 1 cannot clear.")

    monkeypatch.setattr(segment_lengths, "measure", measure)
    run = Runner().request(
        "all", lambda: segment_lengths.measurement(TimingSetup(CASE, "all", Coupling.ATC, 1))
    )
    with pytest.raises(InfeasibleError, match="Hour 1"):
        wait_for([run])
    assert (run.value, run.progress) == ((Timing(None, False, 0.5),), 1 / 12)


@pytest.mark.parametrize(
    ("lines", "scope", "counted"), [("all", "hvdc", "all"), ("hvdc", "none", "hvdc"), ("hvdc", "all", "all")]
)
def test_the_reference_counts_every_loss_that_the_factors_cover(lines, scope, counted):
    assert segment_lengths.fair_reference(Settings("all-linear", 5, scope), lines) == Settings(scope=counted)
