import csv
import io
from datetime import datetime, timedelta

import xlsxwriter

from model.files.cases.storage import read_case


def test_a_whole_cases_plain_date_numbers_count_from_1904_if_its_workbook_does(small_files, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "case.xlsx", {"date_1904": True}) as book:
        for name in ("zones", "lines", "generators", "load"):
            sheet = book.add_worksheet(name)
            for i, row in enumerate(csv.reader(io.StringIO(small_files[f"{name}.csv"]))):
                if name == "load" and i:
                    row[0] = (datetime(2021, 3, 1, i) - datetime(1904, 1, 1)) / timedelta(days=1)
                sheet.write_row(i, 0, row)
    assert f"{read_case(tmp_path / 'case.xlsx').local_times[0]:%F %R}" == "2021-03-01 01:00"
