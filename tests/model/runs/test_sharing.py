"""Many people on one engine, and the estimates that they see while they wait."""

import time
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from model import study
from model.case.changes import change
from model.case.scenario import LOSSLESS, Settings
from model.errors import BusyError, CancelledError
from model.runs.blocks import year_blocks
from model.runs.engine import Engine
from model.runs.estimates import estimate, seconds_left
from model.runs.pool import Pool, Task
from model.solver.block import Cleared
from tests.commands import until


class Stuck:
    """Workers that never finish."""

    size = 1

    def __init__(self):
        self.tasks = []

    def warm(self, count):
        pass

    def submit(self, task):
        self.tasks.append(task)

    def stop(self, task):
        self.tasks.remove(task)

    def close(self):
        pass


@pytest.fixture
def engine():
    with Engine(1, cache=False) as engine:
        engine.year_workers = Stuck()
        yield engine


def test_equal_requests_share_one_job(engine, month):
    job = engine.request(change(month, "load=x1.1"), Settings("all-piecewise"))
    assert engine.request(change(month, "load=x1.1"), Settings("all-piecewise")) is job
    assert engine.request(change(month, "load=x1.2"), Settings("all-piecewise")) is not job


def test_an_abandoned_job_stops_and_starts_again_when_asked(engine, month):
    job = engine.request(month, LOSSLESS)
    until(lambda: engine.year_workers.tasks)
    job.renew(0)
    until(lambda: job.ended)
    assert isinstance(job.error, CancelledError) and not engine.year_workers.tasks
    assert not engine.request(month, LOSSLESS).ended


def test_an_hour_is_served_while_the_queue_of_years_is_full(engine, month, monkeypatch):
    monkeypatch.setattr("model.runs.engine.MAX_YEARS_RUNNING", 2)
    first, _ = (engine.request(month, Settings(segment_mw=mw)) for mw in (10, 20))
    with pytest.raises(BusyError, match="try again in a moment"):
        engine.request(month, Settings(segment_mw=30))
    assert engine.request(month, Settings(segment_mw=10)) is first
    assert engine.clear(month, LOSSLESS, [5]).cost.item() > 0


def test_a_year_that_needs_binaries_shows_progress_within_a_block_and_can_be_cancelled(month):
    with Engine(1, cache=False) as engine:
        job = engine.request(change(month, "wind=x10"), Settings("all-piecewise"))
        until(lambda: job.wait(0.05) or job.progress > 0)
        (worker,) = engine.year_workers.process_ids
        job.cancel()
        until(lambda: job.ended and worker not in engine.year_workers.process_ids)
        assert isinstance(job.error, CancelledError) and job.solved_rows == 0


def test_workers_take_the_most_urgent_block_first(month):
    with Engine(1, cache=False) as engine:
        block = engine.clear(month, LOSSLESS, [0])._inputs.block([0])
    pool, order = Pool(1), []
    tasks = [Task(block, (priority,)) for priority in (0, 3, 1, 2)]
    with pool._changed:  # so that none starts before all are waiting
        for task in tasks:
            task.future.add_done_callback(lambda _, task=task: order.append(task.priority[0]))
            pool.submit(task)
    until(lambda: len(order) == 4)
    pool.close()
    assert order == [0, 1, 2, 3] and isinstance(tasks[0].future.result(), Cleared)


@pytest.mark.parametrize(("long_s", "started"), [(1e6, 1), (0.01, 2)])
def test_a_spare_worker_starts_only_behind_a_long_task(month, monkeypatch, long_s, started):
    with Engine(1, cache=False) as engine:
        block = engine.clear(month, LOSSLESS, [0])._inputs.block([0])
    monkeypatch.setattr("model.runs.pool._LONG_S", long_s)
    pool, tasks = Pool(2, spare=1), [Task(block) for _ in range(3)]
    for task in tasks:  # the first lasts for as long as its worker takes to start
        pool.submit(task)
    until(lambda: all(task.future.done() for task in tasks))
    assert len(pool.process_ids) == started
    pool.close()


def test_estimates_cover_the_exact_figures_and_narrow_to_them(nordic):
    exact, blocks = study(nordic), year_blocks(nordic)

    def from_rows(rows):
        return estimate({name: results.take(rows) for name, results in exact.results.items()})

    hits = []
    for early in map(from_rows, blocks):
        miss = (early.table - exact.table)[early.margin.columns].abs()
        hits.append((miss <= early.margin).iloc[1:].to_numpy().mean())
    assert 0.88 < sum(hits) / len(hits) < 1
    whole = from_rows(range(8760))
    assert whole.table.equals(exact.table * 8760 / 8760) and not whole.margin.any(axis=None)
    assert from_rows(range(48)) is None


def test_the_year_that_gives_the_linear_factors_goes_ahead_of_other_years(engine, month):
    blank = replace(month, lines=month.lines.assign(alpha=np.nan))
    engine.year_workers.size = 2
    engine.request(change(blank, "wind=x3"), Settings("all-piecewise"))
    until(lambda: len(engine.year_workers.tasks) == 3)
    engine.request(change(blank, "wind=x3"), Settings("all-linear"))
    until(lambda: len(engine.year_workers.tasks) == 6)
    in_turn = sorted(engine.year_workers.tasks, key=lambda task: task.priority)
    assert [task.block.market.free.all() for task in in_turn] == [False, True, True, True, False, False]


def test_after_their_first_blocks_the_years_that_more_have_asked_for_go_first(engine, month):
    engine.year_workers.size = 2
    early, late = (engine.request(month, Settings(name)) for name in ("none", "all-piecewise"))
    until(lambda: len(engine.year_workers.tasks) == 6)

    def in_turn():
        early.renew(), late.renew()
        tasks = sorted(engine.year_workers.tasks, key=lambda task: task.priority)
        return [early if task.block.market.free.all() else late for task in tasks]

    assert in_turn() == [early, late] * 3 and engine.years_ahead_of([late]) == 0
    engine.count_asker([early, late])
    engine.count_asker([late])
    until(lambda: in_turn() == [late, early] * 3)
    assert [engine.years_ahead_of([job]) for job in (early, late)] == [1, 0]


def test_an_engine_at_rest_keeps_one_worker_and_no_job_and_clears_as_before(month):
    with Engine(2, cache=False) as engine:
        engine.warm()
        job = engine.start(month, LOSSLESS, range(200))
        cost, workers = job.results().cost.sum(), engine.year_workers.process_ids
        assert engine.quiet_s > 0
        engine.rest()
        until(lambda: not any(map(psutil.pid_exists, workers)))
        assert len(workers) == 2 and len(engine.hour_workers.process_ids) == 1
        again = engine.start(month, LOSSLESS, range(200))
        assert again is not job and again.results().cost.sum() == cost


def test_the_time_left_goes_by_what_was_solved_and_not_by_what_was_cached():
    def job(progress, solved, ago):
        return SimpleNamespace(progress=progress, ended=progress == 1, pace=(solved, time.monotonic() - ago))

    assert seconds_left([job(0.25, 0.25, 10)]) == pytest.approx(30, rel=0.1)
    assert seconds_left([job(0.75, 0.25, 10), job(1, 1, 500)]) == pytest.approx(10, rel=0.1)
    assert seconds_left([job(0.5, 0.5, 15), job(1, 1, 15)]) == pytest.approx(5, rel=0.1)
    assert seconds_left([job(0.5, 0.5, 10), job(0, 0, 10)]) is None
