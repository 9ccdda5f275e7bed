"""Invented files in each publisher's form. The case has two hours from 00:00 CET on 13 January 2021."""

import io
import re
import zipfile
from datetime import datetime

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from model.errors import NordlossError
from tests import needs

NEW = "13/01/2021 {}:00 - 13/01/2021 {}:00".format
OLD = "13.01.2021 {}:00 - 13.01.2021 {}:00".format
QUARTERS = ["00:00", "00:15", "00:30", "00:45", "01:00", "01:15", "01:30", "01:45", "02:00"]


def workbook(rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        book.add_worksheet("About").write(0, 0, "Terms of use")
        sheet = book.add_worksheet("Data")
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
    return content.getvalue()


FORMS = {
    "Nord Pool, a date and its hours": (
        "Elspot Prices in EUR/MWh;;;;\nData was last updated 14-01-2021;;;;\n;Hours;SYS;Oslo;Tromsø\n"
        "13-01-2021;00\xa0-\xa001;1;20,5;7\n13-01-2021;01\xa0-\xa002;1;-3;8\nAverage;;1;8,75;7,5\n".encode(
            "cp1252"
        ),
        {"observed_prices": {"NO1": [20.5, -3], "NO4": [7, 8]}},
    ),
    "Nord Pool, HTML saved as .xls": (
        "<html><body><table><thead><tr><td colspan=4>Consumption in MWh</td></tr>"
        "<tr><td></td><td>Hours</td><td>Kr.sand</td><td>NO</td></tr></thead>"
        "<tr><td>13-01-2021</td><td>00&nbsp;-&nbsp;01</td><td>4 100</td><td>9</td></tr>"
        "<tr><td>13-01-2021</td><td>01&nbsp;-&nbsp;02</td><td>4 200</td><td>9</td></tr>"
        "</table></body></html>",
        {"load": {"NO2": [4100, 4200]}},
    ),
    "Nord Pool's portal, capacities": (
        "Delivery Start (CET);Delivery End (CET);SE3->DK1 Capacity (MW);DK1->SE3 Capacity (MW)\n"
        "13.01.2021 00:00:00;13.01.2021 01:00:00;300;-50\n13.01.2021 01:00:00;13.01.2021 02:00:00;310;0\n",
        {"forward": {"Konti-Skan": [-50, 0]}, "backward": {"Konti-Skan": [300, 310]}},
    ),
    "Nord Pool's portal, imports and exports": (
        "Delivery Start (CET);FI SE3 Import Flow (MW);FI SE3 Export Flow (MW)\n"
        "13.01.2021 00:00:00;500;0\n13.01.2021 01:00:00;0;40\n",
        {"observed_flows": {"Fenno-Skan": [500, -40]}},
    ),
    "ENTSO-E, old prices with the zone over an empty column": (
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|EE"\n'
        f'"{OLD("00", "01")}","31.25","EUR"\n"{OLD("01", "02")}","30.00","EUR"\n',
        {"observed_prices": {"EE": [31.25, 30]}},
    ),
    "ENTSO-E, old flows": (
        '"Time (UTC)","BZN|FI > BZN|SE3 Flow [MW]","BZN|SE3 > BZN|FI Flow [MW]"\n'
        f'"12.01.2021 23:00 - 13.01.2021 00:00","0","900"\n"{OLD("00", "01")}","25","0"\n',
        {"observed_flows": {"Fenno-Skan": [900, -25]}},
    ),
    "ENTSO-E, old workbook with the date above its hours": (
        workbook(
            [
                ["Total Load - Day Ahead / Actual"],
                ["13.01.2021"],
                ["Time (CET)", "BZN|FI"],
                ["", "Actual Total Load"],
                ["", "[MW]"],
                ["00:00 - 01:00", 9000],
                ["01:00 - 02:00", 9100],
            ]
        ),
        {"load": {"FI": [9000, 9100]}},
    ),
    "ENTSO-E, new prices by the quarter-hour": (
        '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Price (EUR/MWh)"\n'
        + "".join(
            f'"{NEW(QUARTERS[i], QUARTERS[i + 1])}","BZN|DK1","Without Sequence","{10 * i}",""\n'
            for i in range(8)
        ),
        {"observed_prices": {"DK1": [15, 55]}},
    ),
    "ENTSO-E, new generation by type": (
        '"MTU (CET/CEST)","Area","Production Type","Generation (MW)"\n'
        + "".join(
            f'"{NEW(*hour)}","BZN|{zone}","{source}","{value}"\n'
            for zone, offshore in (("DK1", 30), ("FI", "n/e"))
            for source, value in (("Nuclear", 999), ("Wind Offshore", offshore), ("Wind Onshore", 12))
            for hour in (("00:00", "01:00"), ("01:00", "02:00"))
        ),
        {"wind": {"DK1": [42, 42], "FI": [12, 12]}},
    ),
    "ENTSO-E, new flows from area to area": (
        '"MTU (CET/CEST)","Out Area","In Area","Physical Flow (MW)"\n'
        + "".join(
            f'"{NEW(*hour)}","BZN|{a}","BZN|{b}","{value}"\n'
            for hour in (("00:00", "01:00"), ("01:00", "02:00"))
            for a, b, value in (("SE3", "DK1", 200), ("DK1", "SE3", 5))
        ),
        {"observed_flows": {"Konti-Skan": [-195, -195]}},
    ),
    "ENTSO-E's file library": (
        "DateTime(UTC)\tResolutionCode\tAreaCode\tAreaDisplayName\tTotalLoad[MW]\tUpdateTime(UTC)\n"
        "2021-01-12 23:00:00\tPT60M\t10YNO-1--------2\tNO1\t5000.5\t2021-02-01 10:11:12\n"
        "2021-01-13 00:00:00\tPT60M\t10YNO-1--------2\tNO1\t4900\t2021-02-01 10:11:13\n",
        {"load": {"NO1": [5000.5, 4900]}},
    ),
    "Energinet, newest first, with wind in size classes": (
        "HourUTC;HourDK;PriceArea;CentralPowerMWh;OffshoreWindGe100MW_MWh;OnshoreWindLt50kW_MWh\n"
        "2021-01-13 00:00;2021-01-13 01:00;DK1;9;20,5;1\n2021-01-13 00:00;2021-01-13 01:00;DK2;9;7;2\n"
        "2021-01-12 23:00;2021-01-13 00:00;DK1;9;10,5;1\n2021-01-12 23:00;2021-01-13 00:00;DK2;9;6;2\n",
        {"wind": {"DK1": [11.5, 21.5], "DK2": [8, 9]}},
    ),
    "Fingrid, every three minutes": (
        '"startTime";"endTime";"Electricity consumption in Finland - real time data"\n'
        + "".join(
            f'"{day}T{hour}:{m:02}:00.000Z";"{day}T{hour}:{m:02}:00.000Z";{8000 + m}\n'
            for day, hour in (("2021-01-12", "23"), ("2021-01-13", "00"))
            for m in range(0, 60, 3)
        ),
        {"load": {"FI": [8028.5, 8028.5]}},
    ),
    "Fingrid, in Finnish": (
        "Alkuaika UTC,Lopetusaika UTC,Alkuaika UTC+02:00,Lopetusaika UTC+02:00,Sähkön kulutus Suomessa\n"
        "2021-01-12 23:00:00,2021-01-13 00:00:00,2021-01-13 01:00:00,2021-01-13 02:00:00,9500\n"
        "2021-01-13 00:00:00,2021-01-13 01:00:00,2021-01-13 02:00:00,2021-01-13 03:00:00,9400\n",
        {"load": {"FI": [9500, 9400]}},
    ),
    "a workbook with true dates and a load that looks like one": (
        workbook(
            [
                ["Time", "NO_1 load (kW)", "Total"],
                [datetime(2021, 1, 13, 0), 44209, 1],
                [datetime(2021, 1, 13, 1), 44210, 1],
            ]
        ),
        {"load": {"NO1": [44.209, 44.21]}},
    ),
    "hours counted from 1 to 24": (
        "Date,Hour,se 3 solar\n" + "".join(f"2021-01-13,{hour},{hour}\n" for hour in range(1, 25)),
        {"solar": {"SE3": [1, 2]}},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_download_needs_no_cleaning_and_no_options(take, form):
    content, expected = FORMS[form]
    found = take(content)
    assert (found.questions, found.problems) == ([], [])
    assert set(found.series) == {(series, name) for series in expected for name in expected[series]}
    for series, columns in expected.items():
        for name, values in columns.items():
            assert list(getattr(found.result, series)[name]) == pytest.approx(values)


def test_a_zip_of_downloads_joins_their_periods_and_directions(take):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("a.csv", "time,DK1 > SE3\n2021-01-13 00:00,10\n")
        archive.writestr("b.csv", "time,DK1 > SE3\n2021-01-13 01:00,0\n")
        archive.writestr("c.csv", "time,SE3 > DK1\n2021-01-13 00:00,0\n2021-01-13 01:00,7\n")
    assert list(take(content.getvalue(), name="flows.zip").result.observed_flows["Konti-Skan"]) == [10, -7]


def test_each_column_that_is_left_out_says_why(take):
    found = take("time,DK1,DK,Total,SE9,EE,Remark\n2021-01-13 00:00,1,2,3,4,5,6\n", kind="wind", fill="zero")
    assert [found.use_of(role).removeprefix("Left out. ") for role in found.roles] == [
        "Wind of DK1",
        "It is the total of DK1 and DK2.",
        "It is a total.",
        "The case has no zone SE9.",
        "EE is a neighbour, which has no wind in the case.",
        "It names no zone of the case.",
    ]


CELLS = [
    *(
        "time",
        "Hours",
        "End",
        "Area",
        "FI",
        "DK1 > SE3",
        "BZN|FI",
        "load (MWh)",
        "",
        "N/A",
        "1",
        "2,5",
        "1.234",
    ),
    *(
        "2021-01-13 00:00",
        "2021-01-13 00:15",
        "13.01.2021",
        "01/02/2021",
        "00 - 01",
        "24",
        "25 - 26",
        "44209",
    ),
    *("2021-03-28 02:00", "2021-10-31 02:00", "2021-10-31T02:00Z", OLD("00", "01"), "1e999", "2200-01-01"),
]


TEXTS = [content for content, _ in FORMS.values() if isinstance(content, str) and len(content) < 900]


@settings(max_examples=needs.examples(100))
@given(
    st.sampled_from(TEXTS),
    st.lists(st.tuples(st.integers(0, 60), st.sampled_from([*CELLS, "\n"])), min_size=1, max_size=3),
    st.sampled_from(["", "load", "capacities", "observed-prices"]),
    st.sampled_from(["", "none", "file-to-case", "case-to-file"]),
)
def test_any_damaged_download_gives_a_result_a_question_or_a_named_problem(take, text, edits, kind, align):
    parts = re.split(r"([;,\t\n])", text.replace('"', ""))
    for place, cell in edits:
        parts[2 * place % (len(parts) + 1)] = cell
    try:
        found = take("".join(parts), kind=kind, align=align, fill="interpolate")
    except NordlossError:
        return
    assert (found.result is not None) != bool(found.questions or found.problems)
