"""Any set of downloads becomes one replay. The invented ones are from 13 January 2020."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import model
from model.files.cases import library
from model.files.cases.storage import write_case
from model.files.publishers.downloads import Source
from model.files.publishers.options import Options
from model.files.replays.plans import plan_replay
from tests.needs import outside_data


def table(columns, start="2020-01-13", step="h", time="time"):
    index = pd.date_range(start, periods=len(next(iter(columns.values()))), freq=step, name=time)
    return pd.DataFrame(columns, index).to_csv(date_format="%Y-%m-%d %H:%M")


PRICES = table({"DK1": [30.5, 20.5, 25.5, 31.5], "Kr.sand": [25.5, 25.5, 25.5, 26.5]})
FLOWS = table({"NO2 > DK1": [900, 0, 0, 800], "DK1 > NO2": [0, 700, 50, 0]})
CAPACITIES = {"NO2 > DK1": [1600] * 4, "DK1 > NO2": [1400] * 4}
NET = [-900, 700, 50, -800]


@pytest.fixture(scope="module")
def read(grid):
    def read(files, **options):
        sources = [Source(name, text.encode()) for name, text in files.items()]
        return plan_replay(grid, sources, Options(**options))

    return read


def test_files_are_told_apart_by_their_numbers_in_any_order(read):
    files = {"a.csv": PRICES, "b.csv": FLOWS, "c.csv": table(CAPACITIES), "d.csv": table({"DK1": [2100] * 4})}
    found = [read(dict(order)) for order in list(permutations(files.items()))[::8]]
    assert len({each.result.fingerprint for each in found}) == 1
    case = found[0].result
    assert list(case.observed_flows["Skagerrak"]) == NET
    assert list(case.observed_prices["DK1"]) == [30.5, 20.5, 25.5, 31.5]
    assert (set(case.forward["Skagerrak"]), set(case.backward["Skagerrak"])) == ({1400}, {1600})
    assert [part.download.file for part in found[0].unused] == ["d.csv"]


def test_one_file_may_hold_prices_and_flows(read):
    case = read(
        {"prices_and_flows.csv": table({"DK1": [30, 20], "NO2": [25, 25], "Skagerrak": [-9, 7]})}
    ).result
    assert (list(case.observed_prices["DK1"]), list(case.observed_flows["Skagerrak"])) == ([30, 20], [-9, 7])


def test_files_of_december_2024_replay_hvdc_lines_and_are_refused_for_ac_lines(grid):
    texts = {"p.csv": PRICES, "f.csv": FLOWS}
    files = [Source(name, text.replace("2020-01", "2024-12").encode()) for name, text in texts.items()]
    found = plan_replay(grid, files, Options())
    assert (list(found.result.observed_flows["Skagerrak"]), found.result.price_cap) == (NET, 4000)
    assert "Viking Link" in dict(found.facts)["Left out"]
    refused = plan_replay(replace(grid, lines=grid.lines.assign(kind="ac")), files, Options())
    assert (refused.result, "flow-based" in str(refused.problems[0])) == (None, True)


def test_capacities_of_another_period_never_count(read):
    found = read({"p.csv": PRICES, "f.csv": FLOWS, "capacities.csv": table(CAPACITIES, "2019-01-13")})
    assert set(found.result.forward["Skagerrak"]) == {700}
    assert found.unused[0].left_out == [
        "It is from 13 Jan 2019, and another period's capacities never count."
    ]


def test_publishers_fill_each_others_gaps_and_the_auctions_euros_come_first(read):
    files = {
        "a.csv": table({"DK1 SpotPriceDKK": [225] * 4}),
        "b.csv": table(
            {"Day-ahead Price [EUR/MWh] BZN|DK1": [30.5, 20.5]}, "2020-01-12 23:00", time="MTU (UTC)"
        ),
        "c.csv": table({"DK1": [20.5, 25.5, 31.5], "NO2": [25.5, None, 26.5]}, "2020-01-13 01:00"),
        "d.csv": table({"NO2 price": [25.5]}),
        "e.csv": table({"NO2 > DK1 Physical Flow": [1] * 4, "DK1 > NO2 Physical Flow": [0] * 4}),
        "f.csv": FLOWS,
    }
    found = read(files)
    assert (found.questions, found.warnings) == ([], [])
    assert list(found.result.observed_prices["DK1"]) == [30.5, 20.5, 25.5, 31.5]
    assert list(found.result.observed_flows["Skagerrak"].dropna().iloc[[0, 1, -1]]) == [-900, 700, -800]
    assert "Left out of 1 hour, for want of a price" in dict(found.facts)["Left out"]
    assert [part.download.file for part in found.unused] == ["a.csv", "e.csv"]


def test_a_rate_and_a_time_zone_touch_only_the_files_that_need_them(read):
    files = {
        "a.csv": table({"DK1 (DKK)": [225, 150]}, "2020-01-12 23:00"),
        "b.csv": table({"NO2": [25.5, 26.5]}, time="Time (CET)"),
        "f.csv": FLOWS.replace("time", "Time (CET)"),
    }
    assert [question.option for question in read(files, timezone="UTC").questions] == ["rate"]
    prices = read(files, timezone="UTC", rate=7.5).result.observed_prices
    assert prices[["DK1", "NO2"]].to_numpy().tolist() == [[30, 25.5], [20, 26.5]]


@pytest.mark.parametrize(("flow_step", "expected"), [("15min", [10, 20, 30, 40] * 2), ("h", [25, 25])])
def test_the_step_is_the_longer_of_the_prices_and_the_flows(read, flow_step, expected):
    prices = table({"DK1": [10, 20, 30, 40] * 2, "NO2": [25] * 8}, step="15min")
    case = read({"prices.csv": prices, "flows.csv": table({"DK1 > NO2": [5, -5] * 4}, step=flow_step)}).result
    assert list(case.observed_prices["DK1"]) == expected


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"p.csv": PRICES}, "No column holds flows"),
        ({"f.csv": FLOWS, "load.csv": PRICES}, "No column holds prices"),
        (
            {"p.csv": PRICES.replace("2020", "2019"), "f.csv": FLOWS},
            "13 Jan 2019, and the flows from 13 Jan 2020",
        ),
    ],
)
def test_what_cannot_be_replayed_says_why(read, files, words):
    found = read(files)
    assert (found.result, words in str(found.problems[0])) == (None, True)


@pytest.mark.parametrize(
    ("sign", "late", "words"), [(1, 0, ""), (-1, 0, "direction"), (1, 1, "1 hour earlier")]
)
def test_flows_that_do_not_suit_the_prices_are_warned_of(read, sign, late, words):
    gap = np.tile([5.5, 5.5, 5.5, -5.5, -5.5, -5.5], 20)
    prices = table({"DK1": np.full(120, 30.5), "NO2": 30.5 + gap})
    found = read({"p.csv": prices, "f.csv": table({"DK1 > NO2": np.roll(sign * 100 * gap, late)})})
    assert bool(found.warnings) == bool(words)
    assert words in "".join(found.warnings[:1]) and words in found.result.description


def test_the_command_and_python_give_the_same_replay(run, grid, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_case(grid, "grid")
    files = {"p.csv": PRICES, "f.csv": FLOWS, "old.csv": table(CAPACITIES, "2019-01-13")}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    code, out, _ = run("replay", *files, "--case", "grid")
    assert (code, library.case_names()) == (0, [library.DEMO])
    for words in ("Flows of Skagerrak", "never count", "13 Jan 2020, in 4 hours"):
        assert words in " ".join(out.split())  # wherever the terminal's width breaks the lines
    assert run("replay", *files, "--case", "grid", "--name", "real")[0] == 0
    with pytest.warns(UserWarning, match="old.csv is not used"):
        made = model.replay(files, case="grid", name="real")
    assert made.observed_flows.equals(library.open_case("real").observed_flows)
    assert list(model.clear(made).flow["Skagerrak"]) == pytest.approx(NET, abs=0.5)

    (tmp_path / "p.csv").write_text(PRICES.replace("DK1", "DK1 (DKK)"))
    with pytest.raises(model.NordlossError, match="Answer with rate=NUMBER"):
        model.replay(["p.csv", "f.csv"], grid)
    with pytest.raises(model.NordlossError, match=r"no answer named zones\. Did you mean zone\?"):
        model.replay(["p.csv", "f.csv"], grid, zones="DK1")
    code, _, err = run("replay", *files, "--case", "grid", "--name", "real", "--rate", "2")
    assert (code, "Add --replace" in err) == (2, True)


def test_the_demos_results_can_be_replayed_and_are_labelled_synthetic(run):
    code, out, _ = run("replay", "--demo")
    case = library.open_case("demo-replay")
    assert (code, "synthetic" in out, case.replay, case.synthetic) == (0, True, True, True)
    own = model.clear(library.DEMO, hours="0:24")
    assert np.allclose(model.clear(case, hours="0:24").price, own.price, atol=0.011)


def test_real_downloads_need_no_answer_and_another_years_capacities_are_left_out(nordic, user_files):
    paths = [
        outside_data("observed") / f"nordpool-{what}-2018.csv" for what in ("flows-se", "prices", "flows-no")
    ]
    paths.append(user_files / "nordpool-capacities-se-2016.csv")
    found = plan_replay(nordic, [Source(path.name, path.read_bytes()) for path in paths], Options())
    assert (found.questions, found.problems, found.warnings) == ([], [], [])
    assert (len(found.result.times), len(found.result.market_lines)) == (8760, 18)
    assert [part.download.file for part in found.unused] == [paths[-1].name]


def test_a_folder_is_called_one(tmp_path):
    with pytest.raises(model.NordlossError, match="is a folder"):
        model.replay([tmp_path])
