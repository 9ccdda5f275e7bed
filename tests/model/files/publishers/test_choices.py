"""What a file leaves open is asked by the option's name, and never guessed."""

import numpy as np
import pytest

from model.errors import NordlossError
from model.studies.factors import observed_factors, with_observed_factors


def rows(header, *values):
    return header + "\n" + "".join(f"2021-01-13 {hour:02}:00;{value}\n" for hour, value in enumerate(values))


OPEN = {
    "as": (rows("time;FI", 1, 2), {"kind": "load"}, [1, 2]),
    "column": (rows("time;FI load forecast;FI load actual", "1;3", "2;4"), {"columns": ("actual",)}, [3, 4]),
    "zone": (rows("time;Consumption", 1, 2), {"zones": ("Finland",)}, [1, 2]),
    "decimal": (rows("time;FI load", "1,234", "2,345"), {"decimal": "point"}, [1234, 2345]),
    "fill": (rows("time;FI load", "n/e", 2), {"fill": "keep"}, [100, 2]),
    "align": (rows("time;FI load", 1, 2).replace("2021", "2010"), {"align": "file-to-case"}, [1, 2]),
}


@pytest.mark.parametrize("option", OPEN)
def test_an_open_point_stops_the_import_until_its_option_is_given(take, option):
    text, answer, expected = OPEN[option]
    asked = take(text)
    assert asked.result is None
    assert [question.option for question in asked.questions] == [option]
    assert list(take(text, **answer).result.load["FI"]) == expected


def test_the_order_of_day_and_month_is_asked_when_no_date_tells(take, small):
    text, case = "time,FI load\n01/02/2021 00:00,1\n01/02/2021 01:00,2\n", small("2021-02-01")
    assert [question.option for question in take(text, case=case).questions] == ["dates"]
    assert list(take(text, case=case, dates="dmy").result.load["FI"]) == [1, 2]
    assert "2 Jan 2021" in take(text, case=case, dates="mdy").questions[0].question


def test_prices_in_another_currency_need_a_rate(take):
    text = rows("time;DK1 SpotPriceDKK", 75, 150)
    assert [question.option for question in take(text).questions] == ["rate"]
    assert list(take(text, rate=7.5).result.observed_prices["DK1"]) == pytest.approx([10, 20])


def test_a_forecast_and_an_outcome_of_wind_are_not_added_up(take):
    text = rows("time;FI Wind Onshore Day Ahead;FI Wind Onshore Intraday", "1;3", "2;4")
    assert [question.option for question in take(text).questions] == ["column"]


def test_two_columns_that_differ_for_one_zone_need_a_choice(take):
    text = rows("time;NO1;Oslo", "1;3", "2;4")
    assert list(take(text, kind="load").questions[0].answers) == ["NO1=NO1", "Oslo=NO1"]
    assert list(take(text, kind="load", zones=("Oslo=NO1",)).result.load["NO1"]) == [3, 4]


def test_a_column_of_another_quantity_is_not_taken(take):
    found = take(rows("time;FI load", 1, 2), kind="wind")
    assert "No column holds wind" in found.problems[0].message
    assert found.use_of(found.roles[0]) == "Left out. It holds load."


@pytest.mark.parametrize(
    ("fill", "expected"), [("interpolate", [10, 20, 30, 40, 50]), ("zero", [10, 0, 0, 0, 50])]
)
def test_marks_blanks_and_absent_rows_are_counted_and_filled_on_request(take, small, fill, expected):
    text = rows("time;FI load", 10, "N/A", "", "gone", 50).replace("2021-01-13 03:00;gone\n", "")
    asked = take(text, case=small(steps=5))
    assert asked.roles[0].column.missing == "1 “N/A”, 1 blank, 1 absent row"
    assert asked.questions[0].question == "3 of 5 values are missing."
    result = take(text, case=small(steps=5), fill=fill).result
    assert list(result.load["FI"]) == expected
    assert "3 of 5 values filled" in result.description


def test_a_gap_in_observations_stays_blank(take):
    prices = take(rows("time;FI price", "-", 2)).result.observed_prices["FI"]
    assert np.array_equal(prices, [np.nan, 2], equal_nan=True)


@pytest.mark.parametrize(
    ("text", "words", "row"),
    [
        (rows("time;FI load", 1, "2O", 3), "“2O” is not a finite number", 3),
        (rows("time;FI load", 1, 2) + "2021-01-13 01:00;3\n", "Row 3 has the same time", 4),
        (rows("time;FI load", 1, 2) + ";3\n", "values but no time", 4),
        ("date;FI load\n2021-01-13;1\n2021-01-14;2\n", "24 hours apart", None),
        (rows("time;FI price", "30 øre"), "“30 øre” is not a finite number", 2),
        ("zone;load\nFI;1\n", "No column holds the times", None),
        (rows("time;DK1 > SE3 capacity", -800, 2), "The bounds cross", 2),
    ],
)
def test_a_fault_is_named_with_its_row(take, text, words, row):
    found = take(text)
    assert found.result is None
    assert [(words in problem.message, problem.row) for problem in found.problems] == [(True, row)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"zones": ("FIN",)}, "Did you mean FI"),
        ({"columns": ("solar",)}, "no column “solar”"),
        ({"timezone": "Europe/Olso"}, "Did you mean Europe/Oslo"),
        ({"fill": "zeros"}, "Did you mean zero"),
    ],
)
def test_a_mistyped_option_is_refused_with_a_remedy(take, options, words):
    with pytest.raises(NordlossError, match=words):
        take(rows("time;FI load", 1, 2), **options)


def test_a_linear_factor_is_the_secant_through_the_median_of_the_flows_that_are_not_zero(take, small):
    text = rows("time;Konti-Skan flow", 0, 0, -100, 200, 600, "N/A")
    case = take(text, case=small(steps=6)).result
    assert observed_factors(case).loc["Konti-Skan", "median_mw"] == 200
    alphas = with_observed_factors(case).lines["alpha"]
    assert alphas["Konti-Skan"] == pytest.approx(1e-4 * 200 + 0.001)
    assert alphas.drop("Konti-Skan").isna().all()
    with pytest.raises(NordlossError, match="no observed flows"):
        with_observed_factors(small())
