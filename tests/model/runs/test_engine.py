"""Many hours: workers, the cache and jobs."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from model import NordlossError, clear
from model.case.hours import select
from model.case.scenario import Settings
from model.files.demo import demo_case
from model.runs.blocks import year_blocks
from model.runs.engine import Engine

PIECEWISE = Settings("hvdc-piecewise")


def solved_rows(folder, case, settings=PIECEWISE, rows=None):
    """How many hours a newly started program has to solve."""
    with Engine(2, folder) as engine:
        job = engine.start(case, settings, rows)
        job.results()
        return job.solved_rows


def test_results_are_identical_for_any_number_of_workers_and_from_the_cache(month, tmp_path):
    tables = []
    for workers, cache in ((1, False), (2, tmp_path), (1, tmp_path)):
        with Engine(workers, cache) as engine:
            results = engine.clear(month, PIECEWISE)
            tables.append((results.zones, results.lines, results.system))
    assert all(a.equals(b) for other in tables[1:] for a, b in zip(tables[0], other, strict=True))


def test_an_hour_alone_is_the_hour_in_its_year(month):
    year = clear(month, "all-piecewise")
    for row in (0, 113, 719):
        alone = clear(month, "all-piecewise", hours=row, cache=False)
        assert alone.flow.to_numpy() == approx(year.take([row]).flow.to_numpy(), abs=1e-6)
        assert alone.price.to_numpy() == approx(year.take([row]).price.to_numpy(), abs=1e-7)


def test_the_cache_survives_a_restart_and_is_keyed_by_content(month, tmp_path):
    assert solved_rows(tmp_path, month) == 720
    assert solved_rows(tmp_path, replace(month, name="renamed", lines=month.lines[::-1])) == 0
    assert solved_rows(tmp_path, month, rows=[113]) == 0
    load = month.load.copy()
    load.iloc[113, 0] += 1
    assert solved_rows(tmp_path, replace(month, load=load)) == 240  # that hour's block
    assert solved_rows(tmp_path, month, replace(PIECEWISE, segment_mw=61)) == 720


def test_blocks_that_were_solved_together_are_cached_one_by_one(tmp_path):
    case = demo_case()
    blocks = year_blocks(case)[:6]
    with Engine(1, cache=tmp_path) as engine:
        sizes, submit = [], engine.year_workers.submit
        engine.year_workers.submit = lambda task: sizes.append(len(task.block.hours)) or submit(task)
        together = engine.clear(case, PIECEWISE, np.concatenate(blocks))
    assert len(sizes) == 4 and sizes[2] == sum(map(len, blocks[2:5]))
    with Engine(1, cache=tmp_path) as cached, Engine(1, cache=False) as afresh:
        job, alone = cached.start(case, PIECEWISE, blocks[3]), afresh.clear(case, PIECEWISE, blocks[3])
        for found in (job.results(), together.take(blocks[3])):
            assert found.flow.to_numpy() == approx(alone.flow.to_numpy(), abs=1e-6)
            assert found.price.to_numpy() == approx(alone.price.to_numpy(), abs=1e-7)
    assert job.solved_rows == 0


def test_a_stopped_run_resumes_with_the_blocks_that_are_missing(month, tmp_path):
    assert solved_rows(tmp_path, month, rows=year_blocks(month)[0]) == 240
    assert solved_rows(tmp_path, month) == 480


def test_blocks_cover_each_hour_once_and_spread_over_the_year():
    case = demo_case()
    blocks = year_blocks(case)
    assert sorted(np.concatenate(blocks)) == list(range(8760))
    assert case.local_times[blocks[0]].month.nunique() == 12
    assert case.local_times[blocks[0]].day_of_week.nunique() == 7


def test_progress_rises_to_one(month):
    seen = []
    clear(month, "all-piecewise", segment_mw=20, cache=False, progress=seen.append)
    assert seen == sorted(seen) and seen[0] < 1 == seen[-1]


@pytest.mark.parametrize(
    ("text", "first", "count"),
    [
        ("113", 113, 1),
        ("0:168", 0, 168),
        ("8750:", 8750, 10),
        ("2017-01-05", 96, 24),
        ("2017-03-26", 2016, 23),
        ("2017-10-29", 7223, 25),
        ("2017-01-05 17:00", 113, 1),
        ("2017-01-05T16:00Z", 113, 1),
        ("2017-10-29T02:00+01:00", 7226, 1),
        ("2017-12-01:2018-01-01", 8016, 744),
        ("2017-01-05T17:00:2017-01-06", 113, 7),
        ("5,1:3", 1, 3),
    ],
)
def test_hours_are_named_by_number_or_date(text, first, count):
    rows = select(demo_case(), text)
    assert (rows[0], len(rows)) == (first, count)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("8760", "to hour 8759"),
        ("0:9000", "to hour 8759"),
        ("2018-01-01", "to hour 8759"),
        ("2016-12-31T12:00", "to hour 8759"),
        ("5:5", "leaves out its end"),
        ("2017-02-30", "no such date"),
        ("2017-03-26T02:00", "skipped"),
        ("2017-10-29T02:00", r"02:00\+02:00 or 2017-10-29T02:00\+01:00"),
        ("noon", "Write 113"),
    ],
)
def test_wrong_hours_get_a_remedy(text, remedy):
    with pytest.raises(NordlossError, match=remedy):
        select(demo_case(), text)
