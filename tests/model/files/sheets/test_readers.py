"""Any input gives a result or a named error, and what was written comes back."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model.errors import CaseError
from model.files.authors.matlab import parse_m
from model.files.cases.library import template
from model.files.cases.packing import workbook_of
from model.files.cases.parsing import read_table
from model.files.cases.schema import LAYOUTS
from model.files.sheets.clock_readings import read_clocks
from model.files.sheets.instants import instants
from model.files.sheets.numbers import read_numbers
from model.files.sheets.problems import Hints, Located, Report
from model.files.sheets.sheet import read_sheets
from tests import needs

ZONE = "Europe/Copenhagen"
BOOK = workbook_of(template())


def soup(pieces):
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=25).map("".join)


def named(problems):
    return all(problem.file.startswith("f") and problem.message and problem.remedy for problem in problems)


def times_of(cells, hints=None):
    place = Located(file="f", header_row=1, rows=np.arange(len(cells)) + 2, hints=hints or Hints())
    return instants(place, read_clocks(place, cells), ZONE), place.report.problems


TABLE = [
    "time",
    "zone",
    "line",
    "Total",
    "MW",
    "1",
    "1.250",
    "1,250",
    "1e999",
    "2021-03-01",
    "sep=",
    "ø",
    *',;\t\n\n\r" ',
]
HTML = [
    "<table>",
    "</table>",
    "<tr>",
    "<td>",
    "<td rowspan=2 colspan=3>",
    "</td>",
    "<!--",
    "&#0;",
    "time",
    "1",
]


@settings(max_examples=needs.examples(300))
@given(
    content=st.binary(max_size=40)
    | st.builds(
        lambda text, encoding: text.encode(encoding, "replace"),
        soup(TABLE) | soup(TABLE).map("time,A\n{}".format) | soup(HTML).map("<table>{}</table>".format),
        st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    )
    | st.builds(
        lambda at, put: BOOK[:at] + put + BOOK[at + 1 :], st.integers(0, len(BOOK)), st.binary(max_size=1)
    ),
    table=st.sampled_from(["zones", "lines", "load", "observed_flows"]),
)
def test_any_bytes_give_a_table_or_named_problems(content, table):
    report = Report()
    with report.collecting():
        sheet = replace(read_sheets("f", content)[0], report=report)
        read = read_table(sheet, LAYOUTS[table], ZONE)
        assert set(read.rows) <= set(sheet.rows)
        assert not np.isinf(read.frame.select_dtypes(float).to_numpy(float)).any()
    assert named(report.problems)


@settings(max_examples=needs.examples(150))
@given(
    cents=st.lists(st.none() | st.integers(-(10**10), 10**10), min_size=1, max_size=6),
    marks=st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]),
    decimals=st.sampled_from([0, 2, 3]),
)
def test_numbers_come_back_right_or_are_doubted_and_a_blank_is_never_zero(cents, marks, decimals):
    values = [np.nan if n is None else n / 10**decimals for n in cents]
    spelling = str.maketrans({".": marks[0], ",": marks[1]})
    cells = ["" if np.isnan(value) else f"{value:,.{decimals}f}".translate(spelling) for value in values]
    content = ("a;b\n" + "".join(f"x;{cell}\n" for cell in cells)).encode()
    for hints in (Hints(), Hints(decimal=marks[0])):
        sheet = read_sheets("f", content, hints)[0]
        numbers = read_numbers(sheet, {"b": sheet.column(1)})["b"]
        if problems := sheet.report.problems:
            assert hints.decimal is None
            assert "decimals or thousands" in problems[0].message
        else:
            np.testing.assert_array_equal(numbers, values)


CLOCK = [
    "2021",
    "0001",
    "9999",
    "03",
    "13",
    "28",
    "31",
    "02",
    "24",
    "00",
    "44256",
    "Mar",
    "PM",
    "CET",
    *"-/.:: TZ+",
]
DATED = st.builds(
    "{}{}".format, st.sampled_from(["", "2021-10-31 02", "1/3/2021", "31.12.9999 24"]), soup(CLOCK)
)


@settings(max_examples=needs.examples(150))
@given(cells=st.lists(DATED.map(str.strip), max_size=4))
def test_any_cell_is_a_time_a_blank_or_a_named_problem(cells):
    times, problems = times_of(cells)
    unread = {row for row, cell in enumerate(cells, 2) if cell and pd.isna(times[row - 2])}
    assert named(problems)
    assert unread <= {problem.row for problem in problems} or any("may be" in p.message for p in problems)


@settings(max_examples=needs.examples(120))
@given(
    start=st.sampled_from([datetime(2021, 3, 27, 22), datetime(2021, 10, 30, 22)])
    | st.datetimes(datetime(1996, 1, 1), datetime(2060, 1, 1)),
    steps=st.integers(6, 60),
    step=st.sampled_from(["h", "15min"]),
    form=st.sampled_from(
        ["%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p", "%d.%m.%Y %H.%M", "%d-%b-%Y %H:%M %Z", "%Y/%m/%d %H:%M%z"]
    ),
    newest_first=st.booleans(),
)
def test_times_come_back_right_or_are_doubted(start, steps, step, form, newest_first):
    written = pd.date_range(pd.Timestamp(start, tz="UTC").floor("h"), periods=steps, freq=step)
    written = written[::-1] if newest_first else written
    cells = list(written.tz_convert(ZONE).strftime(form))
    times, problems = times_of(cells)
    if problems:
        assert "may be" in problems[0].message
        times, problems = times_of(cells, Hints(date_order="month-first" if form[1] == "m" else "day-first"))
    assert (list(times), problems) == (list(written), [])


def test_a_file_cannot_have_both_orders_of_day_and_month():
    times, (problem,) = times_of(["13/01/2021", "14/01/2021", "01/02/2021", "01/15/2021"])
    assert times.tz_convert(ZONE)[2].month == 2
    assert (problem.row, "day-first" in problem.message) == (5, True)


@settings(max_examples=needs.examples(300))
@given(
    text=soup(["mpc.a = [", "x.b.c=[", "];", "...", "1", "-2.5e3", "NaN", "1e999", *" ,;%]\n\n\r"]),
    junk=st.binary(max_size=3),
)
def test_any_m_file_gives_finite_tables_or_named_problems(text, junk):
    try:
        parsed = parse_m("f.m", f"mpc.a = [{text}".encode() + junk)
    except CaseError as error:
        assert named(error.problems)
        assert all(problem.row for problem in error.problems)
    else:
        for matrix in parsed.matrices.values():
            assert np.isfinite(matrix.values).all()
            assert len(matrix.values) == len(matrix.rows)


@settings(max_examples=needs.examples(50))
@given(
    rows=st.lists(st.tuples(*[st.floats(allow_nan=False, allow_infinity=False)] * 3), min_size=1, max_size=4),
    gap=st.sampled_from([" ", "\t", ", ", " ...\n"]),
    end=st.sampled_from([";", "\n", "; % ] a note\r\n"]),
)
def test_an_m_table_comes_back_however_it_is_laid_out(rows, gap, end):
    text = "mpc.bus = [" + "".join(gap.join(map(repr, row)) + end for row in rows) + "];"
    assert parse_m("f.m", text.encode()).table("bus") == pytest.approx(np.array(rows), rel=0, abs=0)
