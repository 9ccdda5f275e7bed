from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.errors import CaseError
from model.files.cases.checks import problems_in
from model.files.cases.library import open_case
from model.files.cases.storage import read_case, write_case
from tests import needs


def series(header, *cells):
    return f"time,{header}\n" + "".join(f"2021-03-01T0{i}:00Z,{cell}\n" for i, cell in enumerate(cells))


FAULTS = [
    ("case.toml", ("format = 1", "format = 4"), 1, None, "Upgrade nordloss"),
    ("case.toml", ("format = 1", 'format = "1"'), 1, None, "Write format = 1, without quotation marks"),
    ("case.toml", ("format = 1", 'price_cap = "900"'), 1, None, "a finite number, without quotation marks"),
    ("case.toml", ('"fjord"', "fjord"), 2, None, "not valid TOML"),
    ("case.toml", "\nprize_cap = 10", 2, None, "Did you mean price_cap?"),
    ("case.toml", "price_cap = nan", 1, None, "a finite number"),
    ("case.toml", "price_floor = 3000", 1, None, "not below price_cap"),
    ("case.toml", 'timezone = "Europe/Olso"', 1, None, "Did you mean Europe/Oslo?"),
    ("zones.csv", None, None, None, "The file is missing"),
    ("zones.csv", "", None, None, "The file is empty"),
    ("zones.csv", "zone\n", None, None, "no market zone"),
    ("case.toml", 'decimal.laod = ","', 1, None, "Did you mean load?"),
    ("case.toml", 'date_order = "dmy"', 1, None, '"day-first" or "month-first"'),
    ("zones.csv", "zone\n봉껐\n".encode("cp949"), 2, None, "write encoding.zones ="),
    ("zones.csv", ("neighbour\n", "neighbour\nSource: my notes\n"), 5, None, "this row has 1"),
    ("generators.csv", ("Dam", "D\x1bam"), 2, "generator", "control character"),
    ("generators.csv", ("generator,", "Weir,North,5,5,\ngenerator,"), 1, None, "above the column names"),
    ("generators.csv", ("minimum", "minimum (GW)"), 1, "minimum (GW)", "no such column"),
    ("zones.csv", ("South,market", "South,market\n\nSouth,"), 5, "zone", "already in row 3"),
    ("zones.csv", ("market", "local"), 3, "role", "market or neighbour"),
    ("zones.csv", "zone,lon,lat\nNorth,5,95\nSouth,,\nAbroad,,", 2, "lat", "above 90"),
    ("zones.csv", "zone,lon,lat\nNorth,5,\nSouth,,\nAbroad,,", 2, "lat", "both or neither"),
    ("lines.csv", ("North,South", "Nort,South"), 2, "from", "Did you mean North?"),
    ("lines.csv", ("North,South", "South,South"), 2, "to", "Both ends"),
    ("lines.csv", ("hvdc", "dc"), 2, "kind", "ac or hvdc"),
    ("lines.csv", ("alpha", "alfa"), 1, "alfa", "Did you mean alpha?"),
    ("lines.csv", ("a,alpha", "a,a"), 1, "a", "appears twice"),
    ("lines.csv", ("a,alpha", ",alpha"), 1, "7", "no name"),
    ("lines.csv", ("100,20", "-30,20"), 2, "forward", "bounds cross"),
    ("lines.csv", ("0.0001", "-0.0001"), 2, "a", "negative"),
    ("lines.csv", ("0.03", "3.2"), 2, "alpha", "0.032 for 3.2%"),
    ("lines.csv", ("0.03", "nan"), 2, "alpha", "not a finite number"),
    ("lines.csv", ("0.03", "0,03"), 2, None, "this row has 9"),
    ("lines.csv", ("Border", '"Border'), 3, None, "quotation mark"),
    ("generators.csv", "generator,zone,capacity\nDam,North,1", 1, "cost", "missing"),
    ("generators.csv", ("300", "-300"), 2, "capacity", "negative"),
    ("generators.csv", ("300", "300 MW"), 2, "capacity", "without a unit"),
    ("generators.csv", ("300", '"1,234"'), 2, "capacity", 'write decimal.generators = ","'),
    ("lines.csv", ("100,", '"100,5",'), 2, "forward", "does not fit the decimal point"),
    ("generators.csv", ("300", "1e30"), 2, "capacity", "too large"),
    ("generators.csv", ("300,10", "300,"), 2, "cost", "blank"),
    ("generators.csv", ("60,5", "60,201"), 3, "minimum", "above the capacity"),
    ("generators.csv", ("Dam,North", "Dam,Abroad"), 2, "zone", "is a neighbour"),
    ("load.csv", "time,North\n", None, None, "no rows"),
    ("load.csv", ("South", "Suoth"), 1, "Suoth", "Did you mean South?"),
    ("load.csv", (",41,", ",,"), 3, "North", "write 0 if you mean zero"),
    ("load.csv", (",41,", ",inf,"), 3, "North", "not a finite number"),
    ("load.csv", (",42,92", ",4"), 4, None, "this row has 2"),
    ("load.csv", ("2021-03-01T01:00Z", "one o'clock"), 3, "time", "not a time"),
    ("load.csv", "time,North\n1/3/2021 1:00,1\n1/3/2021 2:00,1", 2, "time", "01 March or 03 January"),
    ("load.csv", ("T02:00", "T01:00"), 4, "time", "already in row 3"),
    ("load.csv", ("T02:00", "T04:00"), 4, "time", "gap in time"),
    ("load.csv", series("North", 1, 2, 3) + "2021-03-01T02:15Z,4", 5, "time", "overlap"),
    ("load.csv", "time,North\n2021-03-01,1\n2021-03-02,1", 3, "time", "24 h apart"),
    ("load.csv", "time,North\n2021-03-28 02:00,1", 2, "time", "did not exist"),
    ("load.csv", "time,North\n2021-10-31 02:00,1", 2, "time", "Add the offset"),
    ("winds.csv", series("North", 1, 2, 3), None, None, "Did you mean wind.csv?"),
    ("wind.csv", series("North", 1, 2), 3, "time", "no row for 2021-03-01 02:00 UTC"),
    ("wind.csv", series("North", 1, 2, 3, 4), 5, "time", "The load has no row"),
    ("solar.csv", series("Abroad", 1, 2, 3), 1, "Abroad", "is a neighbour"),
    ("capacities.csv", series("Link:forward", 1, -21, -20), 3, "Link:forward", "bounds cross"),
    ("capacities.csv", series("Lnik:forward", 1, 2, 3), 1, "Lnik:forward", "Did you mean Link:forward?"),
    ("capacities.csv", series("Link", 1, 2, 3), 1, "Link", "LINE:forward"),
    ("capacities.csv", series("North > Abroad", 1, 2, 3), 1, "North > Abroad", "No line joins"),
    ("capacities.csv", series("Link:forward,North > South", *["1,1"] * 3), 1, "North > South", "the same as"),
    ("exchanges.csv", series("Link", 1, 2, 3), 1, "Link", "does not lead to a neighbour"),
    ("ptdf.csv", "line,limit,North\nLink,10,1", 2, "line", "HVDC"),
    ("ptdf.csv", "line,limit,North\nBorder,10,", 2, "North", "blank"),
    ("observed_flows.csv", series("Boarder", 1), 1, "Boarder", "Did you mean Border?"),
]


@pytest.mark.parametrize(("file", "change", "row", "column", "words"), FAULTS, ids=[f[4] for f in FAULTS])
def test_one_fault_is_one_problem_with_its_place_and_remedy(problems, file, change, row, column, words):
    (problem,) = problems({file: change})
    assert (problem.file, problem.row, problem.column) == (file, row, column)
    assert words in str(problem)
    assert problem.remedy


def test_faults_in_different_files_and_layers_are_listed_at_once(problems):
    found = problems(
        {
            "case.toml": "colour = 1",
            "generators.csv": "generator,zone,capacity,cost\nDam,West,-1,cheap\n",
            "lines.csv": ("100,20", "-30,20"),
            "load.csv": ("T02:00Z,42", "T05:00Z,x"),
            "wind.csv": b"\xff\xfe",
        }
    )
    assert {(problem.file, problem.row, problem.column) for problem in found} == {
        ("case.toml", 1, None),
        *(("generators.csv", 2, column) for column in ("zone", "capacity", "cost")),
        ("lines.csv", 2, "forward"),
        ("load.csv", 4, "time"),
        ("load.csv", 4, "North"),
        ("wind.csv", None, None),
    }


def test_an_arrow_between_zones_with_two_lines_is_refused(problems):
    lines = ("Border,", "Second,South,North,ac,5,,,\nBorder,")
    (problem,) = problems({"lines.csv": lines, "capacities.csv": series("North > South", 1, 2, 3)})
    assert "Link:forward, Second:backward" in problem.remedy


def test_a_column_that_is_wrong_throughout_does_not_bury_the_rest(problems):
    rows = "".join(f"G{i},North,-1,1\n" for i in range(500))
    found = problems({"generators.csv": f"generator,zone,capacity,cost\n{rows}Last,West,1,1"})
    assert len(found) == 22
    assert "480 more: rows 22-501" in found[-2].message
    assert found[-1].row == 502


def test_a_case_in_memory_is_checked_and_never_written_unsound(small, tmp_path):
    case = replace(
        small,
        price_cap=-600,
        generators=small.generators.assign(zone=["North", "West"], colour="red"),
        load=small.load.assign(South=[1, np.inf, np.nan]).iloc[[0, 2, 1]],
    )
    assert problems_in(small) == []
    assert {(problem.file, problem.row, problem.column) for problem in problems_in(case)} == {
        ("case.toml", None, None),
        ("generators.csv", 1, "colour"),
        ("generators.csv", 3, "zone"),
        ("load.csv", 3, "South"),
        ("load.csv", 4, "South"),
        ("load.csv", 4, "time"),
    }
    with pytest.raises(CaseError):
        write_case(case, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_demo_is_sound():
    assert problems_in(open_case("nordic-demo")) == []


@settings(max_examples=needs.examples(80))
@given(data=st.data())
def test_any_edit_gives_a_sound_case_or_named_problems(small_folder, small_files, data):
    files = small_files | {
        "capacities.csv": series("Link:forward,South > North", *["1,1"] * 3),
        "exchanges.csv": series("Border", 1, 2, 3),
        "ptdf.csv": "line,limit,North\nBorder,10,1",
        "observed_prices.csv": series("North", 1, ""),
    }
    pieces = ["", ",", "\n", '"', "-", "time", "line", "zone", "North", "9999", "nan", "\0", ">", "="]
    for name in data.draw(st.lists(st.sampled_from(sorted(files)), min_size=1, max_size=3)):
        start = data.draw(st.integers(0, len(files[name])))
        end = start + data.draw(st.sampled_from([0, 1, 4, 5, 200]))
        files[name] = files[name][:start] + data.draw(st.sampled_from(pieces)) + files[name][end:]
    try:
        case = read_case(small_folder(files))
    except CaseError as error:
        assert all(problem.file in files and problem.remedy for problem in error.problems)
    else:
        assert problems_in(case) == []
