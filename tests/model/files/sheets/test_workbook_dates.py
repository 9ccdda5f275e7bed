"""A workbook counts its days from 1899 or from 1904, and each format says which in its own way."""

import csv
import io
import zipfile
from datetime import datetime, timedelta

import pytest
import xlsxwriter
import xlwt

from model.files.cases.storage import read_case

FORMAT = "yyyy-mm-dd hh:mm"


def write_xlsx(path, sheets, from_1904):
    with xlsxwriter.Workbook(path, {"date_1904": from_1904, "default_date_format": FORMAT}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)


def write_xls(path, sheets, from_1904):
    book, date, plain = xlwt.Workbook(), xlwt.easyxf(num_format_str=FORMAT), xlwt.easyxf()
    book.dates_1904 = from_1904
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell, date if isinstance(cell, datetime) else plain)
    book.save(path)


def write_ods(path, sheets, from_1904):
    def cell(value):
        if isinstance(value, datetime):
            return f'<table:table-cell office:value-type="date" office:date-value="{value.isoformat()}"/>'
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'

    null_date = '<table:null-date table:date-value="1904-01-01"/>' * from_1904
    body = f"<table:calculation-settings>{null_date}</table:calculation-settings>"
    for name, rows in sheets.items():
        cells = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        body += f'<table:table table:name="{name}">{cells}</table:table>'
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{body}"
            "</office:spreadsheet></office:body></office:document-content>",
        )


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize("day_zero", [datetime(1899, 12, 30), datetime(1904, 1, 1)], ids=["1899", "1904"])
def test_dates_and_plain_date_numbers_count_from_the_workbooks_own_day(small_files, tmp_path, form, day_zero):
    sheets = {
        name: list(csv.reader(io.StringIO(small_files[f"{name}.csv"])))
        for name in ("zones", "lines", "generators", "load")
    }
    for hour, row in enumerate(sheets["load"][1:]):
        time = datetime(2021, 3, 1, hour)
        row[0] = time if hour == 1 else (time - day_zero) / timedelta(days=1)
    WRITERS[form](tmp_path / f"case.{form}", sheets, day_zero.year == 1904)
    times = read_case(tmp_path / f"case.{form}").local_times
    assert list(times.strftime("%F %R")) == [f"2021-03-01 0{hour}:00" for hour in range(3)]
