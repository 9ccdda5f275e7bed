"""Files as people, Windows and spreadsheets save them give the same case as clean ones."""

import csv
import io
import zipfile
from dataclasses import replace
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from model.case.case import SERIES
from model.case.provenance import market_hash
from model.errors import CaseError
from model.files.cases.packing import files_of, workbook_of, zip_of
from model.files.cases.storage import read_upload
from model.files.sheets.sheet import read_sheets
from tests.markets import market

CLEAN = {
    "zones.csv": "zone,name\nNord,Tromsø by\nSør,Malmö\n",
    "lines.csv": "line,from,to,kind,forward,alpha\nStorebælt,Nord,Sør,hvdc,1200.5,0.032\n",
    "generators.csv": "generator,zone,capacity,cost,technology\nÅna,Nord,3000,-5.5,Hydro\nB,Sør,9,60,Hydro\n",
    "load.csv": "time,Nord,Sør\n2021-03-01 23:00,1400,950.5\n2021-03-02 00:00,1401,1050.25\n",
    "capacities.csv": "time,Storebælt:forward,Sør > Nord\n2021-03-01 23:00,1,2\n2021-03-02 00:00,3,4\n",
}
FILES = {name: text.encode() for name, text in CLEAN.items()}


@pytest.fixture(scope="module")
def clean():
    return read_upload(FILES).fingerprint


def swap(*pairs):
    def change(text):
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            text = text.replace(old, new)
        return text

    return change


def times(first, second):
    return swap("2021-03-01 23:00", first, "2021-03-02 00:00", second)


def as_html(text):
    rows = "".join(
        "<tr><td>" + row.replace(">", "&gt;").replace(",", "&nbsp;<td>") for row in text.splitlines()
    )
    return f"<html><body><table><tr><td colspan=3><b>Title</b></td></tr>{rows}</table>"


SAVED = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp850")
    },
    "one letter from another code page": lambda text: text.encode().replace("ö".encode(), b"\xf6"),
    "accents apart": swap("Å", "A\u030a", "ö", "o\u0308"),
    "tabs and old Mac line ends": swap(",", "\t", "\n", "\r"),
    "Nordic Excel": swap(",", ";", ".", ",", "1400", "1.400", "1200", "1\xa0200", "-5", "−5", "\n", ";;\r\n"),
    "a sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "thousands commas": swap("1400", '"1,400"', "1050.25", '"1,050.25" ', "3000", "3'000"),
    "quoted decimal commas": swap("950.5", '"950,5"', "1050.25", '"1050,25"'),
    "cell formats": swap("0.032", "3.2%", "-5.5", "(5.5)", "3000", "3.0E+03"),
    "capitals": swap(
        "zone", "ZONE", ",Sør", ",SØR", "Sør >", "sør->", "bælt:f", "BÆLT : F", "60,Hydro", "60,HYDRO"
    ),
    "spaces": swap(",", " ,\xa0", "ø by", "ø\xa0by", "\n", "\u200b\n \n"),
    "titles": lambda text: f"My table, of 2021\nExported:,2024-05-06\n,,\n{text}",
    "a code fence": lambda text: f"```csv\n{text}```\n",
    "units": swap("capacity", "Capacity (MW)", "cost", "cost [€/MWh]", "Nord,Sør\n", "Nord,Sør\n,MW,MW\n"),
    "totals": swap("1050.25\n", "1050.25\nSum,2801,2000.75\n", "60,Hydro\n", "60,Hydro\nTotal,,3009,,\n"),
    "remarks": swap("zone,name", "zone,name,Comment", "by\n", "by,far north\n"),
    "row numbers": swap("zone,name", ",zone,name", "\nNord,", "\n0,Nord,", "\nSør,", "\n1,Sør,"),
    "HTML": as_html,
    "day first": times("01/03/2021 23:00", "02/03/2021"),
    "month first": times("3/1/21 11:00 PM", "3/2/21 12:00 AM"),
    "Finnish": times("1.3.2021 23.00", "1.3.2021 24.00"),
    "month names": times("01-Mar-21 23:00", '"March 2, 2021 00:00"'),
    "serial numbers": times("44256.95833", "44257"),
    "named zones": times("2021/03/01 22:00 UTC", "2021-03-02 01:00 (EET)"),
    "drift": times("2021-03-01 22:59:59.997", "2021-03-02 00:00:00.003"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_way_of_saving_changes_nothing(clean, way):
    saved = {name: SAVED[way](text) for name, text in CLEAN.items()}
    files = {name: text if isinstance(text, bytes) else text.encode() for name, text in saved.items()}
    assert files != FILES
    assert read_upload(files).fingerprint == clean


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Łódź", "cp1250"), ("Pļaviņas", "cp1257"), ("Выборг", "cp1251"), ("Tromsø", "mac-roman")],
)
def test_the_neighbours_code_pages_are_recognised(name, encoding):
    assert read_sheets("a.csv", f"name\n{name}\n".encode(encoding))[0].cells == [[name]]


@pytest.mark.parametrize(
    ("load", "readings"),
    [
        ("time;Nord\n2021-03-01 23:00;1,250\n", [("03-01", 1.25), ("03-01", 1250)]),
        ("time,Nord\n2021-03-01 22:00,1.250\n2021-03-01 23:00,900\n", [("03-01", 1.25), ("03-01", 1250)]),
        ("time,Nord\n01/03/2021 12:00,5\n", [("03-01", 5), ("01-03", 5)]),
    ],
)
def test_an_ambiguous_file_is_refused_and_each_remedy_settles_it(load, readings):
    files = {name: FILES[name] for name in ("zones.csv", "lines.csv", "generators.csv")}
    files["load.csv"] = load.encode()
    with pytest.raises(CaseError) as raised:
        read_upload(files)
    (problem,) = raised.value.problems
    lines = [part.partition(" in case.toml")[0] for part in problem.remedy.split("write ")[1:]]
    cases = [read_upload(files | {"case.toml": line.encode()}) for line in lines]
    assert [(f"{case.local_times[0]:%m-%d}", case.load["Nord"].iloc[0]) for case in cases] == readings


def test_one_telling_cell_decides_for_the_whole_file():
    load = b"time;Nord;S\xc3\xb8r\n01/03/2021 23:00;1.250;1,250\n02/03/2021 00:00;2;0,5\n"
    case = read_upload(FILES | {"load.csv": load, "case.toml": b'decimal = "."\ndate_order = "month-first"'})
    assert case.load.to_numpy().tolist() == [[1250, 1.25], [2, 0.5]]
    assert case.local_times[0].month == 3


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def test_a_zip_may_have_a_wrapping_folder_and_litter_or_hold_a_workbook():
    case = replace(read_upload(FILES), name="mine")
    wrapped = {f"Mine\\{name.title()}": content for name, content in FILES.items()}
    wrapped |= {f"__MACOSX/Mine/._{name}": b"\0\5" for name in FILES} | {"Mine/.DS_Store": b"\0"}
    for files in (wrapped, {"x/case.xlsx": workbook_of(case), "x/~$case.xlsx": b"\0"}):
        assert read_upload({"mine.zip": zipped(files)}).fingerprint == case.fingerprint


def test_names_that_look_like_formulas_stay_text_and_come_back():
    case = market([("=A1", 5, 1)], {"-B": [1], "@C": [2]}, [("+1+1", "=A1", "-B", 9)], forward={"+1+1": [3]})
    case = read_upload({"a.zip": zip_of(replace(case, description="=NOW()"))})
    assert (case.market_zones, case.market_lines) == (["-B", "=A1", "@C"], ["+1+1"])
    tables = [text.decode() for name, text in files_of(case).items() if name.endswith(".csv")]
    assert not [
        c for text in tables for row in csv.reader(text.splitlines()) for c in row if c[:1] in set("=+-@")
    ]
    book = workbook_of(case)
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    assert read_upload({"a.xlsx": book}).fingerprint == case.fingerprint


def saved_by_excel(sheets):
    """With shared strings, and numbers and dates to 16 digits."""
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"default_date_format": "dd-mm-yyyy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write_formula(at, column, cell[0], None, cell[1])
                    else:
                        sheet.write(at, column, cell)
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))
    return {"book.xlsx": packed.getvalue()}


def sheets_of(files):
    return {name[:-4].title(): [row.split(",") for row in text.splitlines()] for name, text in files.items()}


def test_a_leap_year_survives_a_workbook_also_as_excel_saves_it_again():
    year = pd.date_range("2024-01-01", "2025-01-01", freq="h", tz="Europe/Copenhagen", inclusive="left")
    load = pd.DataFrame({"Nord": np.arange(len(year)) / 7}, year)
    case = replace(read_upload(FILES), **dict.fromkeys(SERIES, pd.DataFrame()) | {"load": load})
    book = workbook_of(case)
    assert read_upload({"book.xlsx": book}).fingerprint == case.fingerprint
    sheets = {sheet.tab: [sheet.header, *sheet.cells] for sheet in read_sheets("book.xlsx", book)}
    sheets["load"][1:] = [[datetime.fromisoformat(time), float(mw)] for time, mw in sheets["load"][1:]]
    assert market_hash(read_upload(saved_by_excel(sheets))) == market_hash(case)


def test_a_workbooks_own_numbers_ignore_the_decimal_mark_of_its_text():
    sheets = sheets_of(CLEAN) | {"Read me": [["Mine"]], "_draft": [[1]], "Sheet1": []}
    sheets["Load"][1:] = [
        [datetime(2021, 3, 1, 23), 1.125, "2,5"],
        [datetime(2021, 3, 2), ("=1+2", 3), "1.000"],
    ]
    assert read_upload(saved_by_excel(sheets)).load.to_numpy().tolist() == [[1.125, 2.5], [3, 1000]]


def test_a_workbooks_problems_name_their_sheet_and_a_failed_formula_is_no_blank():
    sheets = sheets_of(CLEAN) | {"Vind": [["time"]], "case": [["setting", "value"], ["price_cap", "high"]]}
    sheets["Lines"][1][5] = ("=1/0", "#DIV/0!")
    sheets["Load"][2][1] = ""
    with pytest.raises(CaseError) as raised:
        read_upload(saved_by_excel(sheets))
    assert [(p.file.split()[-1], p.row, p.column, p.message) for p in raised.value.problems] == [
        ("Lines", 2, "alpha", "“#DIV/0!” is not a finite number."),
        ("Load", 3, "Nord", "The cell is blank."),
        ("Vind", None, None, "A case has no such sheet."),
        ("case", 2, None, "price_cap cannot be 'high'."),
    ]
