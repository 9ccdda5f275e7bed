"""Orders, factors in force and replays in a case's files."""

import tomllib
from dataclasses import replace

import pandas as pd
import pytest

from model import CaseError, change, clear, load_case
from model.case.replay import replay_of
from model.files.cases import library, schema
from model.files.cases.storage import read_upload, write_case
from model.files.sheets.problems import Report
from tests.markets import market, order_market

GRID = {"zones.csv": b"zone\nA\nB\n", "lines.csv": b"line,from,to,kind,forward\nL,A,B,ac,50\n"}
HEAD = "time,zone,side,price,quantity\n"


def uploaded(orders, **more):
    files = {"orders.csv": orders} | {name.replace("_toml", ".toml"): text for name, text in more.items()}
    return read_upload(GRID | {name: text.encode() for name, text in files.items()})


def books():
    orders = [
        (hour, zone, side, 10.5 + hour, 1 / 3) for hour in (0, 1) for zone in "AB" for side in ("sell", "buy")
    ]
    return order_market(orders, [("L", "A", "B", 9)])


def replay():
    grid = market([], {"DK1": [0, 0]}, [("Skagerrak", "DK1", "NO2", 9), ("Belt", "DK1", "DK2", 9)])
    prices = pd.DataFrame({"DK1": [1, 2], "NO2": [3, 2.5]}, grid.times)
    return replay_of(grid, prices, pd.DataFrame({"Skagerrak": [5, 7]}, grid.times), name="replay")


@pytest.mark.parametrize("make", [books, replay])
def test_a_case_of_format_2_comes_back_from_every_form(make, tmp_path):
    case = make()
    copies = [load_case(write_case(case, tmp_path / name)) for name in ("folder", "case.zip", "case.xlsx")]
    library.install(case)
    copies.append(load_case(case.name))
    library.remove(case.name)
    assert tomllib.loads((tmp_path / "folder/case.toml").read_text())["format"] == 2
    assert {copy.fingerprint for copy in copies} == {case.fingerprint}


def test_a_case_that_uses_nothing_new_is_written_as_format_1(tmp_path):
    case = market([("A", 9, 1)], {"A": 1})
    folder = write_case(replace(case, zones=case.zones.assign(slope=None)), tmp_path / "plain")
    settings = tomllib.loads((folder / "case.toml").read_text())
    assert (settings["format"], {"replay", "trade", "left_out"} & set(settings)) == (1, set())
    assert "slope" not in (folder / "zones.csv").read_text()
    assert load_case(write_case(change(case, "trade"), tmp_path / "changed")).trade


def test_orders_need_no_generators_and_no_load_and_widen_unstated_price_limits():
    case = uploaded(
        "Time;Zone;Side;Price (EUR/MWh);Quantity (MW)\n"
        "13.01.2025 01:00;b;Buy;4000;7,5\n13.01.2025 00:00;A;SELL;-600;9\n13.01.2025 01:00;A;sell;3500,5;9\n"
    )
    assert (case.price_floor, case.price_cap) == (-600, 4000)
    assert clear(case).price["B"].tolist() == [-600, 3500.5]


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("2025-01-13T01:00,C,sell,1,1", "zone", "no zone C"),
        ("2025-01-13T01:00,A,offer,1,1", "side", "sell or buy"),
        ("2025-01-13T01:00,A,buy,1,-1", "quantity", "negative"),
        ("2025-01-13T01:00,A,buy,,1", "price", "blank"),
        ("2025-01-13T01:00,A,buy,901,1", "price", "price_cap"),
        ("2025-01-13T05:00,A,buy,1,1", "time", "gap"),
        ("soon,A,buy,1,1", "time", "soon"),
    ],
)
def test_a_bad_order_is_named_by_its_row(row, column, words):
    good = "2025-01-13T00:00,A,sell,1,1\n" * 2 + "2025-01-13T01:00,A,sell,1,1\n"
    with pytest.raises(CaseError) as refused:
        uploaded(HEAD + good + row + "\n", case_toml="price_cap = 900")
    (problem,) = refused.value.problems
    assert (problem.file, problem.row, problem.column) == ("orders.csv", 5, column)
    assert words in str(problem)


def test_too_many_orders_are_refused_at_the_stated_limit(monkeypatch):
    monkeypatch.setattr(schema, "MAX_ORDERS", 2)
    with pytest.raises(CaseError, match="limit is 2"):
        uploaded(HEAD + "2025-01-13T00:00,A,sell,1,1\n" * 3)


def test_a_replay_with_plants_or_without_flows_is_refused():
    plants = market([("DK1", 9, 1)], {"DK1": 1}).generators
    with pytest.raises(CaseError) as refused:
        clear(replace(replay(), generators=plants, observed_flows=pd.DataFrame()))
    assert {problem.file for problem in refused.value.problems} == {"generators.csv", "observed_flows.csv"}


def test_an_empty_order_book_is_one_problem():
    with pytest.raises(CaseError) as caught:
        uploaded(HEAD)
    assert [each.message for each in caught.value.problems] == ["The table has no rows."]


def test_the_table_of_factors_may_hold_its_header_alone(tmp_path):
    folder = write_case(books(), tmp_path / "books")
    (folder / "factors_in_force.csv").write_text("time,line,factor\n")
    case = load_case(folder)
    assert clear(case, "in-force").price.equals(clear(books()).price)
    assert load_case(write_case(case, tmp_path / "again.xlsx")).fingerprint == case.fingerprint


def test_the_order_of_a_books_columns_is_free():
    rows = [(0, "A", "sell", 10, 90), (0, "B", "buy", 30, 40)]
    text = "".join(f"{mw},{price},{side},{zone},2025-01-06T08:00\n" for _, zone, side, price, mw in rows)
    results = clear(uploaded("quantity,price,side,zone,time\n" + text))
    assert results.price.iloc[0].tolist() == [10, 10] and results.flow["L"].tolist() == [40]


def sales(*times):
    return HEAD + "".join(f"{time},A,sell,{10 + i},100\n" for i, time in enumerate(times))


def problems_of(orders, **more):
    with pytest.raises(CaseError) as raised:
        uploaded(orders, **more)
    return raised.value.problems


@pytest.mark.parametrize("load", [True, False])
def test_orders_in_the_doubled_autumn_hour_are_asked_for_their_offset(load):
    times = [f"2025-10-26 0{hour}:00" for hour in (1, 2, 2, 3)]
    more = {"load.csv": "time,A\n" + "".join(f"{time},50\n" for time in times)} if load else {}
    (problem,) = problems_of(sales(*times), **more)
    assert (problem.file, problem.row) == (
        "orders.csv",
        3,
    ) and "2025-10-26 02:00 came twice" in problem.message
    assert "2025-10-26T02:00+02:00 for the first and 2025-10-26T02:00+01:00 for the second" in problem.remedy


@pytest.mark.parametrize("doubled", [("+02:00", "+01:00"), ("", "+01:00"), (" CEST", " CET")])
def test_orders_that_tell_the_autumn_hours_apart_clear_in_their_own_hours(doubled):
    times = [f"2025-10-26 {clock}" for clock in ("01:00", *(f"02:00{each}" for each in doubled), "03:00")]
    load = "time,A\n" + "".join(f"{time},50\n" for time in times)
    case = uploaded(sales(*times), **{"load.csv": load})
    assert clear(case).price["A"].round(6).tolist() == [10, 11, 12, 13]


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (["04/03/2025 08:00", "04/03/2025 09:00"], "may be 04 March or 03 April"),
        (["2025-03-30 02:00"], "did not exist"),
        (["noon"], "is not a time"),
        ([""], "blank"),
    ],
)
def test_only_a_blank_time_is_called_blank_however_often_a_faulty_one_repeats(times, words):
    problems = problems_of(sales(*times * 3))
    assert [words in problem.message for problem in problems] == [True] * (3 if words == "blank" else 1)


@pytest.mark.parametrize(
    ("file", "advice"),
    [
        ("storage.csv", "nordloss has no storage"),
        ("Storage Units.csv", "nordloss has no storage"),
        ("batteries.csv", "nordloss has no storage"),
        ("reserves.csv", "no reserves"),
        ("demand.csv", "Did you mean load.csv?"),
        ("prices.csv", "Did you mean observed_prices.csv?"),
        ("solr.csv", "Did you mean solar.csv?"),
        ("wind_2017.csv", "Did you mean wind.csv?"),
        ("results.csv", "A case may have case.toml, zones.csv"),
    ],
)
def test_an_unknown_table_is_told_its_cause_and_never_a_chance_likeness(file, advice):
    (problem,) = problems_of(sales("2025-01-01 00:00"), **{file: "a,b\n1,2\n"})
    assert problem.file == file and advice in problem.remedy


@pytest.mark.parametrize("price", [-600, 4000])
@pytest.mark.parametrize("stated", ["", "price_floor = -500\nprice_cap = 3000"])
def test_a_replay_gives_back_an_observed_price_beyond_the_limits(price, stated):
    files = {
        "case.toml": f"format = 2\nreplay = true\n{stated}".encode(),
        "observed_prices.csv": f"time,A,B\n2018-01-08T00:00Z,{price},{price}\n".encode(),
        "observed_flows.csv": b"time,L\n2018-01-08T00:00Z,30\n",
    }
    case = read_upload(GRID | files, report := Report())
    assert ["An observed price lies beyond" in note for note in report.notes] == [True] * bool(stated)
    for each in (case, replace(case, price_floor=-500.0, price_cap=3000.0)):
        results = clear(each)
        assert results.price.iloc[0].tolist() == pytest.approx([price, price])
        assert results.flow["L"].item() == pytest.approx(30, abs=0.05)
