"""What is too large is refused before it is read, and what is large but real is solved right."""

import io
import tracemalloc
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import model
from model.errors import CaseError, NordlossError
from model.files.cases.library import template
from model.files.cases.packing import files_of, workbook_of
from model.files.cases.storage import read_upload, write_case
from model.files.sheets import limits
from model.files.sheets.sheet import read_sheets
from tests.markets import market


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            with archive.open(name, "w") as member:
                for part in content if isinstance(content, list) else [content]:
                    member.write(part)
    return packed.getvalue()


def parts_of(book):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(
    ("table", "rows", "words"),
    [
        ("zones", 201, "201 zones, and the limit is 200"),
        ("lines", 2001, "limit is 2,000"),
        ("generators", 20_001, "limit is 20,000"),
        ("load", 402_000, "limit is 400,000"),
    ],
)
def test_too_many_rows_are_refused(table, rows, words):
    files = files_of(template())
    header, row = files[f"{table}.csv"].splitlines(keepends=True)[:2]
    with pytest.raises(CaseError, match=words) as raised:
        read_upload(files | {f"{table}.csv": header + row * rows})
    assert len(raised.value.problems) == 1


def test_many_steps_for_many_zones_are_refused_even_if_the_files_are_small(tmp_path):
    case = market([("A", 1, 1)], {"A": np.zeros(100_001)}, step="15min")
    case = replace(case, zones=pd.DataFrame({"zone": ["A", *map(str, range(199))]}))
    with pytest.raises(CaseError, match="100,001 steps × 200 zones and lines"):
        write_case(case, tmp_path)


def test_too_many_segments_are_refused():
    case = market([("A", 1, 1)], {"B": [1]}, [("L", "A", "B", 1e7, {"a": 1e-9})])
    with pytest.raises(NordlossError, match="limit is 200,000"):
        model.clear(case, "all-piecewise", segment_mw=5, workers=1, cache=False)


def test_an_archive_that_unpacks_to_too_much_is_refused_before_memory_is_spent():
    half = [b"0" * 1_000_000] * 101
    content = zipped({"xl/workbook.xml": b"", "load.csv": half, "wind.csv": half})
    for name in ("big.zip", "big.xlsx"):
        tracemalloc.start()
        with pytest.raises(CaseError, match=r"202\.0 MB unpacked, and the limit is 200 MB"):
            read_upload({name: content})
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 20e6


@pytest.mark.parametrize(
    "stray",
    [
        b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>',
        b'<row r="1000000">' + b"<c><v>1</v></c>" * 30 + b"</row>",
    ],
    ids=["with an address", "without"],
)
def test_a_small_workbook_that_spans_a_huge_sheet_is_refused(stray):
    parts, sheet = parts_of(workbook_of(template())), "xl/worksheets/sheet2.xml"
    parts[sheet] = parts[sheet].replace(b"</sheetData>", stray + b"</sheetData>")
    with pytest.raises(CaseError, match="from corner to corner"):
        read_upload({"book.xlsx": zipped(parts)})


def test_a_sheet_that_only_claims_to_be_huge_is_read():
    parts, sheet = parts_of(workbook_of(template())), "xl/worksheets/sheet2.xml"
    assert b'ref="A1:' in parts[sheet]
    parts[sheet] = parts[sheet].replace(b'ref="A1:', b'ref="A1:XFD1048576" was="')
    assert read_upload({"book.xlsx": zipped(parts)}).fingerprint == template().fingerprint


def test_a_file_of_too_many_cells_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    for content in (b"1,2,3\n" * 40, b"<table><tr><td colspan=999>x</table>"):
        with pytest.raises(CaseError, match="limit is 100"):
            read_sheets("a", content)


@pytest.mark.parametrize(
    "member", ["../zones.csv", "/tmp/zones.csv", "a\\..\\..\\zones.csv", "C:\\zones.csv"]
)
def test_an_archive_with_a_member_outside_it_is_refused(member):
    with pytest.raises(CaseError, match="points outside the archive"):
        read_upload({"case.zip": zipped(files_of(template()) | {member: b"zone\nA"})})


def test_forty_zones_load_and_solve_with_the_money_right(tmp_path):
    zones = [f"Z{i:02}" for i in range(40)]
    lines = [(f"L{i:02}", zones[i], zones[i + 1], 9000, {"alpha": 0.02}) for i in range(39)]
    case = market([("Z00", 9000, 10)], {zone: [10, 20] for zone in zones}, lines, step="30min")
    results = model.clear(write_case(case, tmp_path / "forty.xlsx"), "hvdc-linear", workers=1, cache=False)
    growth = (1.01 / 0.99) ** np.arange(40)  # each end bears half of a line's loss
    assert results.price.iloc[0].to_numpy() == pytest.approx(10 * growth)
    assert results.totals["cost_meur"] * 1e6 == pytest.approx(10 * growth.sum() * (10 + 20) / 2)


def test_a_quarter_hourly_year_loads_and_solves_with_energy_and_money_right(tmp_path):
    steps, hours = 4 * 8784, 8784
    line = ("L", "A", "B", 100, {"a": 1e-4, "alpha": 0.0})
    case = market(
        [("A", 500, 10), ("B", 500, 50)], {"B": np.tile([60, 80, 100, 160], hours)}, [line], step="15min"
    )
    results = model.clear(write_case(case, tmp_path / "year.zip"), "hvdc-linear", workers=1, cache=False)
    flows = np.array([60, 80, 100, 100])
    assert len(results.price) == steps
    assert results.totals["cost_meur"] * 1e6 == pytest.approx(hours * (10 * flows.sum() + 50 * 60) / 4)
    assert results.totals["hvdc_loss_gwh"] * 1e3 == pytest.approx(hours * np.mean(1e-4 * flows**2))
    assert results.rent["L"].iloc[3] == pytest.approx(100 * (50 - 10) / 4)


@pytest.mark.parametrize("form", ["out", "out.zip", "out.xlsx"])
def test_a_case_that_would_not_load_again_is_not_written(tmp_path, monkeypatch, form):
    case = template()
    monkeypatch.setattr(limits, "MAX_BYTES", 300)
    with pytest.raises(NordlossError, match=r"limit is|too large"):
        write_case(case, tmp_path / form)
    assert list(tmp_path.iterdir()) == []
