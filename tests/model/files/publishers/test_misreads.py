"""Files that invite a wrong reading. Each gives the right values, or else a question."""

import io
from datetime import datetime

import pytest
import xlsxwriter

from model.errors import CaseError
from model.files.publishers.reading.ledger import Ledger
from model.files.publishers.zone_names import Spellings
from tests.markets import market, order_market, replayed_pair

NET = [300, -700, -500, 100]
OUT, IN = [300, 0, 0, 100], [0, 700, 500, 0]


def minus(values):
    return [-value for value in values]


def table(columns):
    rows = zip(*columns.values(), strict=True)
    lines = [f"2021-01-{13 + i // 24} {i % 24:02}:00;{';'.join(map(str, row))}" for i, row in enumerate(rows)]
    return "\n".join([";".join(["time", *columns]), *lines])


def asked(found):
    assert found.problems == []
    assert (found.result is None) == bool(found.questions)
    return [question.option for question in found.questions]


@pytest.fixture(scope="module")
def case(small):
    grid = small(steps=4)
    border = market([("NO1", 1, 1)], {"NO1": [1], "NO2": [1]}, [("NO1-NO2", "NO1", "NO2", 2000)]).lines
    lines = grid.lines.copy()
    lines.loc["NO1-NO2"] = border.iloc[0]
    return grid.sharing(lines=lines)


@pytest.fixture(scope="module")
def flows(take, case):
    return lambda *files, **options: take(*map(table, files), case=case, name="flows.csv", **options)


@pytest.mark.parametrize(
    "columns",
    [
        {
            "NO1 NO1->NO2 Export (MW)": OUT,
            "NO1 NO2->NO1 Import (MW)": IN,
            "NO1 Total Net Position": minus(NET),
        },
        {"NO2 NO2->NO1 Export (MW)": IN, "NO2 NO1->NO2 Import (MW)": OUT, "NO2 NO2-NO1 Net Position": NET},
        {"NO1 NO1->NO2 Export": OUT, "NO1 NO2->NO1 Import": IN, "NO1 NO1-NO2 Net Position": minus(NET)},
        {"NO1 NO1->NO2 Export": OUT, "NO1 NO1-NO2 Net Position": minus(NET)},
        {"NO1 NO1-NO2 Export": OUT, "NO1 NO1-NO2 Import": IN},
        {"NO1 NO1-NO2 Export": OUT, "NO1 NO2-NO1 Import": IN},
        {"NO1-NO2 Export": OUT, "NO1-NO2 Import": IN},
        {"NO1-NO2 Export": OUT, "NO2-NO1 Import": IN},
        {"NO1 NO2 Export": OUT, "NO1 NO2 Import": IN},
        {"NO1_NO1_to_NO2": OUT, "NO1_NO2_to_NO1": IN},
        {"NO1 NO1→NO2": OUT, "NO1 NO1←NO2": IN},
        {"Import from NO1 (NO2)": OUT, "Export to NO1 (NO2)": IN},
        {"to NO2 from NO1": OUT, "to NO1 from NO2": IN},
        {"NO1 > NO2": NET, "NO2 > NO1": minus(NET)},
        {"NO1 NO2-NO1 flow": minus(NET)},
        {"NO1 NO2 net import": minus(NET)},
        {"NO1-NO2": NET},
        {"NO1 NO2": OUT, "NO2 NO1": IN},
        {"NO1 NO1 mot NO2": OUT, "NO1 NO2 mot NO1": IN},
        {"NO1 > NO2": OUT, "NO2 > NO1": IN, "Net": minus(NET)},
    ],
    ids=lambda columns: "|".join(columns),
)
def test_a_border_reads_the_same_however_it_is_titled(flows, columns):
    found = flows(columns)
    assert asked(found) == []
    assert list(found.result.observed_flows["NO1-NO2"]) == NET


@pytest.mark.parametrize("title", ["Konti-Skan SE3 > DK1", "Konti-Skan to DK1", "DK1 Konti-Skan import"])
def test_a_named_line_follows_the_direction_beside_its_name(flows, title):
    assert list(flows({title: NET}).result.observed_flows["Konti-Skan"]) == minus(NET)


@pytest.mark.parametrize(
    "title", ["NO1 NO1-NO2 Net Position", "NO1 NO1->NO2 Import", "NO1-NO2 import", "NO1-NO2 import/export"]
)
def test_a_direction_that_nothing_confirms_is_asked(flows, title):
    assert asked(flows({title: minus(NET)})) == ["zone"]
    answered = flows({title: minus(NET)}, zones=(f"{title}=NO1-NO2:backward",))
    assert list(answered.result.observed_flows["NO1-NO2"]) == NET


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([{"NO1 > NO2": OUT, "NO2 > NO1": IN, "NO1-NO2 net": [300, -700, 500, 100]}], "row 4: “NO1-NO2 net”"),
        ([{"NO1 > NO2": OUT, "NO2 > NO1": IN, "NO1 > NO2 net": minus(NET)}], "disagrees"),
        ([{"NO1 > NO2": OUT, "NO2 > NO1": IN, "Net": OUT}], "“Net” disagrees"),
        ([{"NO1 > NO2": OUT, "NO2 > NO1": IN, "NO1 Total Export": IN}], "less than its borders' sum"),
        ([{"NO1-NO2": NET, "NO1 Export": OUT, "NO1 Import": IN, "NO1 Net Position": IN}], "the zone's total"),
        ([{"NO1 NO1->NO2 Export": OUT}], "the other is missing"),
        ([{"NO1 > NO2": NET, "NO2 > NO1": NET}], "two directions of NO1-NO2 disagree"),
        ([{"NO1 > NO2": [2000] * 4, "NO2 > NO1": [3000] * 4}], "as capacities do"),
        ([{"NO1 > NO2": NET}, {"NO2 > NO1": NET}], "in opposite directions"),
    ],
)
def test_what_is_said_twice_must_agree(flows, files, words):
    found = flows(*files)
    assert asked(found) == ["doubts"]
    assert words in found.questions[0].question
    accepted = flows(*files, doubts="accept")
    assert words in dict(accepted.facts)["Accepted"]
    assert "Doubtful values were accepted" in accepted.result.description


def test_the_portals_totals_show_a_border_whose_directions_are_swapped(take, case):
    columns = {"NO1 NO1->NO2 Export (MW)": IN, "NO1 NO2->NO1 Import (MW)": OUT, "NO1 Total Export (MW)": OUT}
    found = take(table(columns).replace("time", "Delivery Start (CET)"), case=case, name="flows.csv")
    assert (asked(found), dict(found.facts)["Form"][:18]) == (["doubts"], "Nord Pool's portal")
    assert "less than its borders' sum" in found.questions[0].question


def test_a_border_may_be_named_by_the_file_or_hold_a_longer_zone_name(take, case):
    found = take(table({"Export": OUT, "Import": IN}), case=case, name="flows_NO1-NO2.csv")
    assert list(found.result.observed_flows["NO1-NO2"]) == NET
    german = market([("DK1", 1, 1)], {"DK1": [1]}, [("DK1-DE", "DK1", "DE", 900)], neighbours=["DE"])
    assert Spellings(german).read("DK1 DE-LU->DK1 Import").zones == ("DE", "DK1")


def test_both_zones_files_of_one_border_are_not_added_up(flows):
    found = flows({"NO1 > NO2": NET}, {"NO2 > NO1": minus(NET)})
    assert list(found.result.observed_flows["NO1-NO2"]) == NET


def test_an_import_written_with_a_minus_is_asked_about(flows):
    columns = {"NO1 NO2 Export": OUT, "NO1 NO2 Import": minus(IN)}
    assert asked(flows(columns)) == ["sign"]
    assert list(flows(columns, sign="flip").result.observed_flows["NO1-NO2"]) == NET


@pytest.mark.parametrize(
    "top", [",price\n", ",FI\n", ",0\n", "", "Day-ahead\n", ",FI\n,price\n", ",FI\n,price\ntime,\n"]
)
@pytest.mark.parametrize("foot", ["", "Time zone,CET\n"])
def test_the_first_row_is_kept_under_any_header_or_none(take, case, top, foot):
    rows = "".join(f"2021-01-13 {hour:02}:00:00+01:00,{40.5 + hour}\n" for hour in range(4))
    found = take(top + rows + foot, case=case, name="prices_FI.csv", align="case-to-file")
    assert list(found.result.observed_prices["FI"]) == [40.5, 41.5, 42.5, 43.5]
    assert dict(found.facts)["Rows"].startswith(f"4 of {len((top + rows + foot).splitlines())} are read.")


def test_first_rows_without_a_leading_digit_are_no_header(take):
    text = "time;FI price\nJan 13 2021 00:00;-4\nJan 13 2021 01:00;5\n"
    assert list(take(text).result.observed_prices["FI"]) == [-4, 5]


def test_every_row_is_read_or_named(take, small):
    text = (
        "Consumption\nDate;Hours;FI\n28-03-2021;01 - 02;1\n28-03-2021;02 - 03;\n\nDate;Hours;FI\n"
        "28-03-2021;03 - 04;2\n28-03-2021;03 - 04;2\n28-03-2021;04 - 05;3\nSum;;6\n"
    )
    facts = dict(take(text, case=small("2021-03-28 01:00")).facts)
    assert facts["Rows"] == (
        "3 of 9 are read. Skipped: 2 of titles (rows 1-2), 1 in the hour that the clocks skip in spring "
        "(row 4), 1 of headings or notes (row 6), 1 with the time and values of another (row 8) and 1 of "
        "sums or averages (row 10)."
    )
    assert facts["In the case"] == "Not used: 1 row outside the case's period."
    with pytest.raises(CaseError, match="row 7: 1 row could not be placed"):
        Ledger("file.csv", [7]).balance()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,FI price\n2021-01-13 00:00,40,5\n2021-01-13 01:00,41\n", "row 2: The row has more cells"),
        ("2021-01-13 00:00,1\ntime,FI load\n2021-01-13 01:00,2\n", "row 1: The row has a time and values"),
        ('{"records":[{"HourUTC":"2021-01-13T00:00:00","SpotPriceEUR":40.5}]}', "This is JSON"),
        ('[\n  {"time": 1}\n]', "This is JSON"),
        (table({"FI price (SEK)": [1, 2], "DK1 price (DKK)": [1, 2]}), "one rate cannot serve"),
        (
            "time" + ",a" * 3_000_000 + "\n2021-01-13" + ",1" * 3_000_000,
            "3,000,001 columns, and the limit is",
        ),
    ],
    ids=range(6),
)
def test_a_refusal_names_the_true_cause(take, text, words):
    assert words in str(take(text).problems[0])


def test_a_chosen_column_that_cannot_be_used_says_why(take):
    found = take(table({"Forecast Load - EE": [1, 2], "Actual Load - EE": [3, 4]}), columns=("actual",))
    assert "EE is a neighbour" in found.problems[0].message


def test_a_column_can_be_chosen_by_its_zone(take):
    found = take(table({"DK1": [1, 2], "DK2": [3, 4]}), kind="load", columns=("DK2",))
    assert list(found.series) == [("load", "DK2")]


@pytest.mark.parametrize(
    ("fill", "expected"),
    [
        ("interpolate", [8000, 12000, 11500, 8000]),
        ("zero", [8000, 9000, 9000, 6000]),
        ("keep", [8000, 9025, 9025, 6025]),
    ],
)
def test_a_gap_is_filled_at_the_files_step_before_the_mean_is_taken(take, case, fill, expected):
    rows = [
        f"2021-01-13 {hour:02}:{minute:02};{load}"
        for hour, load in enumerate([8000, 12000, 12000, 8000])
        for minute in (0, 15, 30, 45)[: 3 if hour else 4]
    ]
    found = take("\n".join(["time;FI load", *rows]), case=case, fill=fill)
    assert list(found.result.load["FI"]) == expected
    assert "3 lack only a part" in dict(found.facts)["Missing"]


def test_a_gap_in_one_part_does_not_lose_the_other(take, case):
    text = table({"FI Wind Onshore": [10, 900, 10, 10], "FI Wind Offshore": [1, "N/A", 3, 3]})
    assert list(take(text, case=case, fill="interpolate").result.wind["FI"]) == [11, 902, 13, 13]


def test_only_the_columns_in_use_count_in_the_spring_hour(take, small):
    case = small("2021-03-28 01:00")
    text = ",Date,Hours,DK1,DK\n0,28-03-2021,01 - 02,18,30\n1,28-03-2021,02 - 03,{},30\n"
    text += "2,28-03-2021,03 - 04,17,28"
    assert list(take(text.format(""), case=case, kind="load").result.load["DK1"]) == [18, 17]
    assert asked(take(text.format(18), case=case, kind="load")) == ["timezone"]
    assert list(take(text.format(18), case=case, kind="load", timezone="CET").result.load["DK1"]) == [18, 17]


@pytest.mark.parametrize(
    ("unit", "rate", "price"),
    [
        *((unit, 10, 50) for unit in ("öre/kWh", "øre per kWh", "ore/kWh", "?re/kWh", "SEK öre/kWh", "öre")),
        *((unit, 10, 50) for unit in ("NOK 0.01/kWh", "0,01 SEK/kWh")),
        *((unit, 10, 50) for unit in ("p/kWh", "gr/kWh", "Rp./kWh", "USD cent/kWh")),
        *((unit, 10, 5000) for unit in ("kr/kWh", "kr./kWh", "NOK_per_kWh")),
        *((unit, 10, 5) for unit in ("kr/MWh", "£/MWh", "zł/MWh", "Kč/MWh", "CZK")),
        *((unit, None, 500) for unit in ("c/kWh", "ct/kWh", "snt/kWh", "EUR cent/kWh", "€c/kWh")),
        *((unit, None, 50) for unit in ("€/MWh", "Euro/MWh", "eur_mwh")),
    ],
)
def test_money_other_than_euros_needs_a_rate_and_hundredths_are_known(take, unit, rate, price):
    text = table({f"SE3 pris ({unit})": [50, 50]})
    assert asked(take(text)) == ["rate"] * bool(rate)
    assert take(text, rate=rate, doubts="accept").result.observed_prices["SE3"].iloc[0] == pytest.approx(
        price
    )


def test_a_currency_in_the_files_name_counts(take):
    assert asked(take(table({"NO1": [500, 510]}), name="Prices_2021_NOK.csv")) == ["rate"]


@pytest.mark.parametrize(
    "other", ["Onshore Actual Consumption", "Offshore installed capacity", "speed (m/s)", "Onshore curtailed"]
)
def test_what_only_looks_like_wind_is_not_added_to_it(take, other):
    found = take(table({"FI Wind Onshore Actual Aggregated": [100, 101], f"FI Wind {other}": [7, 7]}))
    assert list(found.result.wind["FI"]) == [100, 101]


def test_a_negative_load_is_asked_about(take):
    text = table({"SN3 consumption (MWh)": [-5000, -5001], "FI consumption (MWh)": [1, 2]})
    assert asked(take(text)) == ["sign"]
    assert take(text, sign="flip").result.load[["SE3", "FI"]].to_numpy().tolist() == [[5000, 1], [5001, 2]]
    assert list(take(text, sign="keep").result.load["SE3"]) == [-5000, -5001]


@pytest.mark.parametrize(
    ("title", "values", "name", "words"),
    [
        ("FI installed wind capacity (MW)", [7000] * 2, "file.csv", "installed capacity"),
        ("FI", [7000] * 2, "solar_capacity.csv", "installed capacity"),
        ("FI wind", [7000] * 48, "file.csv", "never changes"),
        ("FI residual load", [1, 2], "file.csv", "a part of the load"),
        ("FI imbalance price", [1, 2], "file.csv", "another market"),
        ("FI load", [9000, -999], "file.csv", "row 3: “FI load” is below zero"),
        ("FI load", [9e6, 8e6], "file.csv", "Is the unit right"),
        ("FI price", [30, 99999], "file.csv", "does that mark a gap"),
        ("FI price", [0.0312] * 24, "file.csv", "for a kWh"),
        ("FI load", [0.11] * 24, "file.csv", "in GW"),
    ],
)
def test_values_that_cannot_be_what_they_are_taken_for_are_questioned(
    take, small, title, values, name, words
):
    text, case = table({title: values}), small(steps=len(values))
    found = take(text, case=case, name=name)
    assert asked(found) == ["doubts"]
    assert words in found.questions[0].question
    assert take(text, case=case, name=name, doubts="accept").result is not None


@pytest.mark.parametrize("titles", ["EE;EE", "EE;EE.1", "EE;Estonia"])
def test_columns_that_fill_each_others_gaps_are_joined(take, case, titles):
    found = take(table({titles: [";61.5", ";62.5", "63.5;63.5", "64.5;"]}), case=case, name="prices.csv")
    assert list(found.result.observed_prices["EE"]) == [61.5, 62.5, 63.5, 64.5]
    assert asked(take(table({titles: [";61.5", "1;2"]}), case=case, name="prices.csv"))


@pytest.mark.parametrize(
    ("start", "header", "ends"),
    [
        ("2021-01-13", "Hour ending", [f"2021-01-13 0{hour}:00" for hour in (1, 2, 3, 4)]),
        ("2021-01-13", "valid_to", [f"2021-01-13 0{hour}:00" for hour in (1, 2, 3, 4)]),
        ("2021-01-13", "Date;HE", [f"2021-01-13;{hour}" for hour in (1, 2, 3, 4)]),
        ("2021-01-13 20:00", "Date;Time", [f"2021-01-13;{hour}:00" for hour in (21, 22, 23, 24)]),
        ("2021-01-13 20:00", "Date;End time", [f"2021-01-13;{hour:02}:00" for hour in (21, 22, 23, 0)]),
        ("2021-03-28", "endTime", [f"2021-03-28 0{hour}:00" for hour in (1, 3, 4, 5)]),
        ("2021-03-28", "endTime", [f"2021-03-28 0{hour}:00" for hour in (1, 2, 4, 5)]),
        ("2021-10-31", "Sluttid", [f"2021-10-31 0{hour}:00" for hour in (1, 2, 2, 3)]),
        ("2021-10-31", "Sluttid", [f"2021-10-31 0{hour}:00" for hour in (1, 2, 3, 3)]),
    ],
)
def test_rows_may_be_timed_by_their_ends_through_both_changes_of_the_clocks(take, small, start, header, ends):
    text = "\n".join([f"{header};FI load", *(f"{end};{100 * i}" for i, end in enumerate(ends, 1))])
    assert list(take(text, case=small(start, 4)).result.load["FI"]) == [100, 200, 300, 400]


@pytest.mark.parametrize("day_zero", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
def test_plain_date_numbers_count_from_their_workbooks_own_day(take, day_zero):
    content, days = io.BytesIO(), (datetime(2021, 1, 13) - day_zero).days
    with xlsxwriter.Workbook(content, {"date_1904": day_zero.year == 1904}) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate([("Time", "FI load"), (days, 1), (days + 1 / 24, 2)]):
            sheet.write_row(i, 0, row)
    assert list(take(content.getvalue()).result.load["FI"]) == [1, 2]


def counted(days):
    rows = [f"{day},{hour}" for day, length in days.items() for hour in range(1, length + 1)]
    return "Date,Hour,DK1 load\n" + "".join(f"{row},{1000 + i}\n" for i, row in enumerate(rows))


@pytest.mark.parametrize(
    "days", [{"2021-10-31": 25, "2021-11-01": 24}, {"2021-03-28": 23, "2021-03-29": 24}, {"2021-10-31": 25}]
)
def test_hours_counted_from_one_run_through_a_clock_change(take, small, days):
    steps = sum(days.values())
    found = take(counted(days), case=small(min(days), steps))
    assert asked(found) == []
    assert list(found.result.load["DK1"]) == list(range(1000, 1000 + steps))


def test_an_ordinary_day_has_no_hour_25(take):
    (problem,) = take(counted({"2021-01-13": 25})).problems
    assert "no hour 25" in problem.message and problem.row == 26


def test_a_replay_takes_no_load(take):
    (problem,) = take(table({"DK1 load": [2000, 2100]}), case=replayed_pair()).problems
    assert problem.file == "file.csv" and "is a replay" in problem.message


def test_a_case_of_orders_does_not_move(take):
    book = order_market([(hour, "DK1", side, 10, 50) for hour in range(4) for side in ("sell", "buy")])
    (problem,) = take(table({"DK1 wind": [20, 21]}), case=book, align="case-to-file").problems
    assert "has orders" in problem.message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time;OutArea;InArea;flow\n2021-01-13 00:00;BZN|SE3;BZN|DK1;5", {"Konti-Skan": -5}),
        ("time;price;BZN|SE3\n2021-01-13 00:00;5;", {"SE3": 5}),
        ("time;Sequence;SE3 price\n2021-01-13 00:00;1;5", {"SE3": 5}),
    ],
)
def test_entsoes_ways_to_name_a_place_count_outside_its_forms_too(take, text, expected):
    found = take(text)
    assert (asked(found), {name: values[0] for (_, name), values in found.series.items()}) == ([], expected)


@pytest.mark.parametrize(
    ("onshore", "offshore", "expected"),
    [([90] * 4, ["", "", "", 5], [90, 90, 90, 95]), (["", "", "", 90], [5] * 4, None)],
)
def test_only_a_small_part_of_a_sum_counts_as_zero_where_it_is_mostly_blank(
    take, case, onshore, offshore, expected
):
    found = take(table({"FI Wind Onshore": onshore, "FI Wind Offshore": offshore}), case=case)
    assert (found.result and list(found.result.wind["FI"])) == expected
    assert ("zero where it is blank" in found.use_of(found.roles[1])) == (asked(found) == [])
