"""Clock changes, steps of other lengths, and other years."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

CET = "Europe/Copenhagen"


def numbered(start, count, step="h", title="FI load", zone=CET):
    """Rows on the local clock, whose values count from 0."""
    times = pd.date_range(start, periods=count, freq=step, tz=zone)
    return [f"time,{title}", *(f"{time:%Y-%m-%d %H:%M},{i}" for i, time in enumerate(times))]


def test_the_empty_spring_hour_is_no_gap(take, small):
    text = "Date;Hours;FI\n28-03-2021;01 - 02;1\n28-03-2021;02 - 03;\n28-03-2021;03 - 04;2\n"
    assert list(take(text, case=small("2021-03-28 01:00"), kind="load").result.load["FI"]) == [1, 2]


def test_values_in_the_spring_hour_put_the_time_zone_in_doubt(take, small):
    text, case = "\n".join(numbered("2021-03-28", 4, zone="UTC")), small("2021-03-28 01:00", 4)
    assert [question.option for question in take(text, case=case).questions] == ["timezone"]
    assert list(take(text, case=case, timezone="UTC").result.load["FI"]) == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "order", [list, lambda rows: rows[::-1], lambda rows: sorted(rows, key=lambda r: r[:16])]
)
def test_both_autumn_hours_keep_their_quarters(take, small, order):
    header, *rows = numbered("2021-10-31 01:00", 16, "15min")
    found = take("\n".join([header, *order(rows)]), case=small("2021-10-31 01:00", 16, "15min"))
    assert list(found.result.load["FI"]) == list(range(16))


def test_each_zone_of_a_long_file_has_its_own_autumn_hours(take, small):
    _, *rows = numbered("2021-10-31 01:00", 4)
    text = "\n".join(["time,load,area", *(f"{row},{zone}" for row in rows for zone in ("DK1", "DK2"))])
    load = take(text, case=small("2021-10-31 01:00", 4)).result.load
    assert list(load["DK1"]) == list(load["DK2"]) == [0, 1, 2, 3]


def test_energy_is_kept_when_the_step_changes_within_a_file(take, small):
    hours = [f"2021-01-13 {hour:02}:00,40" for hour in range(4)]
    quarters = [
        f"2021-01-13 04:{minute:02},{energy}" for minute, energy in ((0, 5), (15, 10), (30, 15), (45, 20))
    ]
    text = "\n".join(["time,FI load (MWh)", *hours, *quarters])
    assert list(take(text, case=small(steps=5)).result.load["FI"]) == [40, 40, 40, 40, 50]
    fine = take(text, case=small(steps=20, step="15min")).result.load["FI"]
    assert list(fine) == [40] * 16 + [20, 40, 60, 80]


def test_an_hour_that_lacks_a_quarter_is_missing(take):
    rows = numbered("2021-01-13", 8, "15min")
    del rows[7]
    assert take("\n".join(rows)).questions[0].question == "1 of 2 values are missing."


def test_a_year_in_another_time_zone_does_not_pass_for_the_year_before(take, small):
    text = "\n".join(numbered("2022-01-01", 48, title="FI price", zone="Europe/Helsinki"))
    found = take(text, case=small("2021-12-30", 48), timezone="EET")
    assert [question.option for question in found.questions] == ["align"]


def test_by_date_a_leap_day_is_dropped_or_repeated(take, small):
    move = {"align": "file-to-case", "match": "date"}
    dropped = take("\n".join(numbered("2020-02-28", 72)), case=small("2021-02-28", 48), **move)
    assert list(dropped.result.load["FI"]) == [*range(24), *range(48, 72)]
    repeated = take("\n".join(numbered("2021-02-28", 48)), case=small("2020-02-28", 72), **move)
    assert list(repeated.result.load["FI"]) == [*range(24), *range(48)]


def test_by_weekday_a_monday_noon_stays_a_monday_noon_all_year(take, small):
    times = pd.date_range("2020-01-01", periods=8784, freq="h", tz=CET)
    text = "time,FI load\n" + "".join(f"{t.isoformat()},{t.weekday() * 100 + t.hour}\n" for t in times)
    case = take(text, case=small("2021-01-01", 8760), align="file-to-case").result
    local = case.local_times
    assert np.array_equal(case.load["FI"], local.day_of_week * 100 + local.hour)


def test_a_moved_case_says_what_it_carried_over_and_borrows_no_observation(take, small):
    case = small("2021-01-13", 48)
    case = replace(case, load=case.load.assign(DK1=np.arange(48.0)), observed_prices=case.load[["FI"]])
    text = "\n".join(numbered("2025-01-14", 8, "15min"))
    moved = take(text, case=case, align="case-to-file", match="date", step="15").result
    assert (moved.local_times[0], moved.step_hours) == (pd.Timestamp("2025-01-14", tz=CET), 0.25)
    assert list(moved.load["FI"]) == list(range(8))
    assert list(moved.load["DK1"]) == [24] * 4 + [25] * 4
    assert moved.observed_prices.empty
    assert "Carried over from 13–14 Jan 2021, except where a file replaces them: load." in moved.description
    assert "observed prices of 13–14 Jan 2021 are dropped" in moved.description


def test_a_case_cannot_move_to_a_season_that_it_lacks(take):
    found = take("\n".join(numbered("2025-07-01", 4)), align="case-to-file")
    assert "holds only 13 Jan 2021" in found.problems[0].message
