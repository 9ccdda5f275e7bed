"""limits.csv: how it is read, checked and written, and what becomes of it in a case made from another."""

import shutil
import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from model import CaseError, clear, load_case
from model.case import limits
from model.case.replay import replay_of
from model.files.cases import finding, library, limit_checks, schema
from model.files.cases.storage import read_case, write_case
from model.files.publishers.alignment import align
from model.files.publishers.options import Options
from model.files.publishers.resampling import TimeSpan
from model.files.sheets import limits as sizes
from model.files.sheets import packed
from model.runs.engine import shared_engine
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.reading import BUILT_IN, read_lesson
from tests.markets import market

HOUR = pd.Timestamp("2021-03-01T01:00Z")
TIMELESS = "limit,max,Link,South\nOut,30,1,\nTotal,0.1,-0.3333333333333333,-1e-07\n"
TIMED = "limit,max,time,Link,North\n=1,30,,1,\n=1,20,2021-03-01T01:00Z,,1\n7,-5,2021-03-01T00:00Z,-1,\n"


@pytest.mark.parametrize("text", [TIMELESS, TIMED], ids=["timeless", "timed"])
def test_limits_come_back_from_every_form_as_format_3(text, small_folder, tmp_path, library_home):
    case = read_case(small_folder({"limits.csv": text}))
    assert len(case.limits) == text.count("\n") - 1
    copies = [load_case(write_case(case, tmp_path / name)) for name in ("folder", "case.zip", "case.xlsx")]
    library.install(case)
    for copy in [*copies, load_case(case.name)]:
        pd.testing.assert_frame_equal(copy.limits, case.limits, check_exact=True)
        assert copy.fingerprint == case.fingerprint
    assert tomllib.loads((tmp_path / "folder/case.toml").read_text())["format"] == 3
    assert ("time" in (tmp_path / "folder/limits.csv").read_text()) == ("time" in text)

    write_case(replace(case, limits=None), tmp_path / "folder", replace=True)
    assert tomllib.loads((tmp_path / "folder/case.toml").read_text())["format"] == 1
    assert load_case(tmp_path / "folder").limits is None


@pytest.fixture(params=["small", "large"])
def of_any_size(request, monkeypatch):
    """The cells of a large file are packed in blocks."""
    if request.param == "large":
        monkeypatch.setattr(finding, "_LARGE", 0)
        monkeypatch.setattr(packed, "_BLOCK", 2)


def test_limits_are_read_as_a_spreadsheet_writes_them(small_folder, of_any_size):
    text = (
        "Time;Limit;Max (MW);link;NORTH;comment\r\n;Out;1 030,5;0,5\r\n01.03.2021 02:00;Out;20;;1;works\r\n"
    )
    table = read_case(small_folder({"limits.csv": text})).limits
    assert table[["max", "Link", "North"]].to_numpy().tolist() == [[1030.5, 0.5, 0], [20, 0, 1]]
    assert table["time"].tolist() == [pd.NaT, HOUR]


def test_a_table_of_limits_may_hold_its_header_alone(small_folder, small):
    case = read_case(small_folder({"limits.csv": "limit,max,time,Link\n"}))
    assert clear(case).price.equals(clear(small).price)


@pytest.mark.parametrize(
    ("text", "row", "column", "words"),
    [
        ("limit,max,Lnik\nA,1,1", 1, "Lnik", "Did you mean Link?"),
        ("limit,max,Abroad\nA,1,1", 1, "Abroad", "is a neighbour"),
        ("limit,max\nA,1", 1, None, "no weights"),
        ("limit,Link\nA,1", 1, "max", "missing"),
        ("max,Link\n1,1", 1, "limit", "missing"),
        ("limit,max,Link,link\nA,1,1,1", 1, "Link", "twice"),
        ("limit,max,Link\nA,1,1\nA,2,-1", 3, "limit", "already in row 2"),
        (
            "limit,max,time,Link\nA,1,2021-03-01T01:00Z,1\nA,2,2021-03-01 02:00,1",
            3,
            "time",
            "already in row 2",
        ),
        ("limit,max,time,Link\nA,1,2021-03-01T01:30Z,1", 2, "time", "no row for"),
        ("limit,max,time,Link\nA,1,,1\nA,1,soon,1", 3, "time", "soon"),
        ("limit,max,Link\nA,,1", 2, "max", "blank"),
        ("limit,max,Link\nA,inf,1", 2, "max", "not a finite number"),
        ("limit,max,Link\n,1,1", 2, "limit", "blank"),
        ("limit,max,Link\nA,1,n/a", 2, "Link", "not a finite number"),
        ("limit,max,Link\nA,1,1e13", 2, "Link", "too large"),
    ],
)
def test_a_bad_limit_is_one_problem_with_its_place(problems, of_any_size, text, row, column, words):
    (problem,) = problems({"limits.csv": text + "\n"})
    assert (problem.file, problem.row, problem.column) == ("limits.csv", row, column)
    assert words in problem.message + problem.remedy and problem.remedy


@pytest.mark.parametrize(
    ("columns", "row", "column"),
    [
        ({"West": 1}, 1, "West"),
        ({"Abroad": 1}, 1, "Abroad"),
        ({"max": [1, np.inf]}, 3, "max"),
        ({"max": [1, None]}, 3, "max"),
        ({"Link": [1, "much"]}, 3, "Link"),
        ({"limit": ["A", "A"]}, 3, "limit"),
        ({"limit": ["A", None]}, 3, "limit"),
        ({"limit": ["A", "B "]}, 3, "limit"),
        ({"time": [HOUR, HOUR + pd.Timedelta(days=9)]}, 3, "time"),
    ],
)
def test_limits_made_in_memory_are_checked_as_a_file_is(small, columns, row, column):
    table = pd.DataFrame({"limit": ["A", "B"], "max": 50, "Link": 1} | columns)
    with pytest.raises(CaseError) as refused:
        clear(replace(small, limits=table))
    assert [(p.file, p.row, p.column) for p in refused.value.problems] == [("limits.csv", row, column)]


def test_the_same_weights_on_another_zone_are_another_case(small):
    north, south = (
        replace(small, limits=pd.DataFrame([{"limit": "Out", "max": 30, zone: 1}]))
        for zone in ("North", "South")
    )
    assert [clear(case).flow["Link"].iloc[0] for case in (north, south)] == pytest.approx([30, 85], abs=0.5)


def test_a_name_of_both_a_line_and_a_zone_can_have_no_weight(problems):
    (problem,) = problems({"lines.csv": ("Link", "North"), "limits.csv": "limit,max,North\nA,1,1\n"})
    assert "both a line and a zone" in problem.message


def test_the_ceilings_admit_a_leap_year_of_100_rows_an_hour_with_12_weights():
    rows = 100 * 8784
    assert rows < min(schema.row_limit("limits")[0], limits.MAX_IN_FORCE, sizes.MAX_CELLS / 15)


def test_too_many_limits_are_refused_at_the_ceilings(problems, small_folder, monkeypatch):
    monkeypatch.setattr(schema, "MAX_ROWS", 3)
    monkeypatch.setattr(limit_checks, "MAX_IN_FORCE", 6)
    read_case(small_folder({"limits.csv": TIMED}))
    (problem,) = problems({"limits.csv": TIMED + "7,1,2021-03-01T01:00Z,1,\n"})
    assert "4 rows, and the limit is 3" in problem.message
    (problem,) = problems({"limits.csv": TIMELESS + "Third,1,1,\n"})
    assert "3 steps with up to 3 limits" in problem.message


def test_solve_writes_each_limit_with_its_shadow_price(small_folder, run, tmp_path):
    folder = small_folder({"limits.csv": "limit,max,Link\nOut,30,1\n"})
    run("solve", "--case", str(folder), "--out", str(tmp_path / "out"))
    table = pd.read_csv(tmp_path / "out/limits.csv")
    assert list(table) == ["time", "limit", "value", "max", "shadow_price"]
    assert table.iloc[1].tolist() == ["2021-03-01T01:00:00Z", "Out", 30, 30, pytest.approx(50)]


def limited(steps, step, rows):
    """Cheap A feeds dear B. `rows` are a limit on the line, its max, and its step or None."""
    case = market([("A", 900, 10), ("B", 900, 50)], {"B": [500] * steps}, [("L", "A", "B", 400)], step=step)
    table = [(name, mw, pd.NaT if at is None else case.times[at], 1) for name, mw, at in rows]
    return replace(case, limits=pd.DataFrame(table, columns=["limit", "max", "time", "L"]))


def flows_after_moving(case, start, hours, minutes):
    first = int(pd.Timestamp(start, tz="UTC").timestamp())
    options = Options(align="case-to-file", match="date", step=str(minutes))
    return (
        clear(align(case, TimeSpan(first, first + hours * 3600, minutes * 60), options).case)
        .flow["L"]
        .tolist()
    )


def test_limits_move_with_their_case_to_another_year_and_to_shorter_steps():
    case = limited(3, "h", [("Cap", 100, None), ("Cap", 300, 1), ("Works", 50, 2)])
    assert flows_after_moving(case, "2025-01-01", 3, 60) == [100, 300, 50]
    assert flows_after_moving(case, "2024-01-01 01:00", 1, 15) == [300] * 4


def test_a_longer_step_takes_the_mean_of_a_limit_over_the_parts_in_which_it_holds():
    case = limited(12, "15min", [("Cap", 100, None), ("Cap", 300, 1), ("Works", 20, 4), ("Works", 40, 5)])
    assert flows_after_moving(case, "2024-01-01", 3, 60) == [150, 30, 100]


def test_a_lessons_limit_holds_at_every_stop_of_its_slider(tmp_path):
    folder = shutil.copytree(BUILT_IN / "3-who-pays", tmp_path / "lesson")
    (folder / "case/limits.csv").write_text("limit,max,time,Cable\nOut,20,2025-01-06T12:00,1\n")
    cleared = ClearedLesson(shared_engine(cache=False), read_lesson(folder), {})
    flows = cleared.sweep(next(iter(cleared.lesson.markets))).flow["Cable"]
    assert len(flows) > 5 and flows.max() == pytest.approx(20)


def test_a_replay_keeps_its_grids_limits_and_admits_what_was_observed():
    grid = market([], {"A": [0] * 4}, [("L", "A", "B", 400), ("M", "B", "C", 400)])
    rows = [("Out", 100, pd.NaT, 1, 0), ("Out", 5, grid.times[3], 1, 0), ("Beyond", 9, pd.NaT, 0, 1)]
    grid = replace(grid, limits=pd.DataFrame(rows, columns=["limit", "max", "time", "A", "M"]))
    prices = pd.DataFrame({"A": 30.0, "B": 30.0}, grid.times[:3])
    replay = replay_of(grid, prices, pd.DataFrame({"L": [80.0, 130, 100]}, prices.index), name="replay")
    results = clear(replay)
    assert results.flow["L"].tolist() == pytest.approx([80, 130, 100], abs=0.1)
    assert results.limits["max"].tolist() == [100, 130, 100]
    assert all(
        words in replay.left_out for words in ("limit Beyond", "1 row", "exceed the limit Out in 1 step")
    )
