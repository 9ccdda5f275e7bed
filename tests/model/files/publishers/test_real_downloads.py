"""Each real download, against the 2017 case. Values are checked against a plain reading of the same file."""

import numpy as np
import pandas as pd
import pytest

from model.case.contents import generation_mix
from model.case.provenance import is_authors_2017
from model.files.publishers.downloads import Source
from model.files.publishers.options import Options
from model.files.publishers.plans import plan
from model.studies.factors import observed_factors


@pytest.fixture(scope="module")
def real(nordic, user_files):
    sources = {path.name: Source(path.name, path.read_bytes()) for path in user_files.iterdir()}
    return lambda *names, **options: plan(nordic, [sources[name] for name in names], Options(**options))


@pytest.fixture(scope="module")
def plain(user_files):
    return lambda name, **how: pd.read_csv(user_files / name, encoding="latin-1", **how)


def asked(found):
    return [question.option for question in found.questions]


def test_nord_pools_prices_give_the_shares_of_equal_prices(real):
    case = real("nordpool-prices-2017.csv").result
    prices = case.observed_prices
    pairs = [("DK1", "SE3"), ("DK1", "DK2"), ("DK1", "NO2"), ("FI", "EE"), ("SE3", "FI")]
    assert [round(100 * (prices[a] == prices[b]).mean(), 1) for a, b in pairs] == [
        61.3,
        73.3,
        46.6,
        98.6,
        76.0,
    ]
    assert sorted(prices) == sorted([*case.market_zones, "EE", "LT"])
    assert prices.notna().all(axis=None)
    assert is_authors_2017(case)


def test_nord_pools_flows_give_the_papers_linear_factors(real):
    found = real("nordpool-flows-no-2017.csv", "nordpool-flows-se-2017.csv")
    derived = observed_factors(found.result)["derived"].round(4)
    assert list(derived[["Konti-Skan", "Skagerrak", "Fenno-Skan"]]) == [0.0156, 0.0159, 0.0124]
    # A flow keeps to the hour's capacities only if its sign and its hour are right.
    flow = found.result.observed_flows["Konti-Skan"]
    assert flow.between(-found.case.backward["Konti-Skan"] - 1, found.case.forward["Konti-Skan"] + 1).all()


def test_entsoes_load_is_the_actual_one_unless_the_forecast_is_chosen(real, plain):
    name = "entsoe-load-fi-2017.csv"
    assert real(name).questions[0].question == "7 of 8,760 values are missing."
    assert real(name, columns=("forecast",)).questions[0].question == "72 of 8,760 values are missing."
    assert real(name, columns=("actual",)).questions[0].question == "7 of 8,760 values are missing."
    written = plain(name, na_values="N/A", keep_default_na=False, dtype=str).iloc[:, 2]
    expected = written[written != ""].astype(float).interpolate()
    assert np.allclose(real(name, columns=("actual",), fill="interpolate").result.load["FI"], expected)


def test_entsoes_generation_gives_wind_on_and_off_shore_or_solar(real, plain):
    name = "entsoe-generation-dk2-2019.csv"
    assert (asked(real(name)), asked(real(name, kind="wind"))) == (["as"], ["align"])
    table = plain(name).dropna()
    for kind in ("wind", "solar"):
        case = real(name, kind=kind, align="case-to-file").result
        assert np.array_equal(getattr(case, kind)["DK2"], table.filter(like=kind.capitalize()).sum(axis=1))


def test_nord_pools_capacities_of_a_leap_year_move_to_2017(real, plain):
    name = "nordpool-capacities-se-2016.csv"
    found = real(name, align="file-to-case", match="date")
    table = plain(name, sep=";", skiprows=2)
    day = table[table.iloc[:, 0] == "15-06-2016"]
    rows = found.result.local_times.strftime("%d-%m") == "15-06"
    assert np.array_equal(found.result.backward["Konti-Skan"][rows], day["SE3 > DK1"])
    assert np.array_equal(found.result.forward["NO1-SE3"][rows], day["NO1 > SE3"])
    assert [role.column.title for role in found.roles if role.why_not] == ["PLA > PL", "PL > PLA"]


def test_nord_pools_wind_leaves_out_its_total(real, plain):
    name = "nordpool-wind-dk-2018.csv"
    found = real(name, align="case-to-file")
    assert np.array_equal(found.result.wind[["DK1", "DK2"]], plain(name)[["DK1", "DK2"]].dropna())
    assert found.roles[2].why_not == "It is the total of DK1 and DK2."


def test_the_portals_load_moves_the_case_to_2024(real, plain, nordic):
    name = "nordpool-portal-load-no1-2024.csv"
    case = real(name, align="case-to-file").result
    assert (len(case.times), set(case.local_times.year)) == (8784, {2024})
    assert np.array_equal(case.load["NO1"], plain(name, sep=";").iloc[:, 2])
    assert case.load["SE3"].mean() == pytest.approx(nordic.load["SE3"].mean(), rel=0.005)
    assert "load, wind, solar, capacities and exchanges" in case.description


def test_energinets_prices_are_taken_in_euros_and_in_order(real, plain):
    name = "energinet-prices-2024-last-week.csv"
    prices = real(name, align="case-to-file").result.observed_prices
    table = plain(name, sep=";", decimal=",").pivot(
        index="HourUTC", columns="PriceArea", values="SpotPriceEUR"
    )
    assert list(prices.index.strftime("%Y-%m-%d %H:%M:%S")) == list(table.index)
    assert np.array_equal(prices, table[prices.columns])
    assert sorted(prices) == ["DE", "DK1", "DK2", "NO2", "SE3", "SE4"]


def test_the_generation_mix_is_the_papers_table_ii_outside_denmark(nordic):
    mix = generation_mix(nordic) / 1000
    assert list(mix.sum()[["Norway", "Sweden", "Finland"]]) == pytest.approx([30.43, 34.3, 14.39], abs=0.015)
    assert list(mix.loc["Hydro", ["Norway", "Sweden", "Finland"]].round(2)) == [27.97, 16.11, 1.46]


def test_the_portals_flows_run_the_right_way_and_add_up_to_its_totals(real):
    found = real("nordpool-portal-flows-no2-2024.csv", align="case-to-file")
    assert round(found.result.observed_flows["NO1-NO2"].sum()) == 887_571
    assert "add up to the total export of NO2 and import of NO2" in dict(found.facts)["Checked"]


def test_a_total_in_the_spring_hour_does_not_stop_nord_pools_load(real):
    load = real("nordpool-load-dk-2018.xlsx", align="case-to-file").result.load
    assert list(load["DK1"]["2018-03-24 23:00Z":"2018-03-25 01:00Z"]) == [1886, 1833, 1810]
