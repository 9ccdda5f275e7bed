"""What the first release wrote opens whole, and clears to the figures that it gave, in stored.json."""

import json
import os
import shutil
from dataclasses import fields, is_dataclass
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest

import model
from dashboard.pages.sandbox.markets import market_of
from model.teaching.lessons.reading import read_lessons
from model.teaching.lessons.trial import Trial

RELEASED = json.loads(Path(__file__).with_name("stored.json").read_text(encoding="utf-8"))


def plain(value):
    """As JSON holds it. A table is its columns, with its index as the first."""
    if isinstance(value, model.Scenario):
        return value.name
    if isinstance(value, pd.DataFrame):
        return plain(value.reset_index().to_dict("list"))
    if is_dataclass(value):
        return getattr(value, "written", 0) or plain({f.name: getattr(value, f.name) for f in fields(value)})
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return None if pd.isna(value) else value if isinstance(value, int | float) else str(value)


def assert_holds(today, released, within=1e-12, where="the top"):
    """Keys may be added. All else is as it was."""
    if isinstance(released, dict):
        assert released.keys() <= today.keys(), where
        for key in released:
            assert_holds(today[key], released[key], within, f"{where} > {key}")
    elif isinstance(released, list):
        assert len(today) == len(released), where
        for new, old in zip(today, released, strict=True):
            assert_holds(new, old, within, where)
    else:
        assert today == pytest.approx(released, abs=within), where


def figures(results):
    names = ("price", "flow", "market_loss", "cost", "settled_cost")
    return {name: getattr(results, name).to_numpy().ravel().round(4).tolist() for name in names}


def clearings(case):
    rules = [("none", "atc"), ("all-linear", "atc"), ("hvdc-linear", "flow-based")]
    return {f"{name} {how}": figures(model.clear(case, name, coupling=how)) for name, how in rules}


def meaning(link, services, lesson):
    address = urlsplit(link)
    assert address.path in services.queries
    view = services.view({"path": address.path, "query": dict(parse_qsl(address.query))})
    assert not view.rejected
    found = {"case": view.case_name, "hour": view.hour, "values": dict(view.values)}
    for prefix, side in view.all_sides.items():
        found[f"{prefix}settings"] = side.settings
        found[f"{prefix}changes"] = [each.text for each in side.case.changes]
        if "piecewise" not in side.settings.scenario.name and side.settings.routing == "even":
            found[f"{prefix}figures"] = figures(services.engine.clear(side.case, side.settings, [view.hour]))
    if address.path == "/learn/sandbox":
        found["sandbox"] = figures(model.clear(market_of(view), view.values["scenario"]))
    if address.path == f"/learn/{lesson.name}":
        trial = Trial(services.engine, lesson, {name: view.values[f"set.{name}"] for name in lesson.sliders})
        found["markets"] = {name: figures(trial.results(name)) for name in lesson.markets}
        found["caption"] = lesson.captions.index(trial.caption)
    return plain(found)


def assert_is_the_stored_case(case):
    assert_holds(plain(case), RELEASED["case"])
    assert_holds(clearings(case), RELEASED["clearings"], within=1e-3)


@pytest.mark.parametrize("name", ["folder", "case.zip", "case.xlsx"])
def test_an_exported_case_opens_whole_and_clears_as_it_did(stored, name):
    assert_is_the_stored_case(model.load_case(stored / name))


@pytest.mark.parametrize("snapshot", ["current", "stale"])
def test_an_installed_case_opens_whole_and_clears_as_it_did(stored, tmp_path, monkeypatch, snapshot):
    home = shutil.copytree(stored / "home", tmp_path / "home")
    assert (home / "cases/fjord/.snapshot.npz").is_file()
    if snapshot == "stale":
        os.utime(home / "cases/fjord/load.csv")
    monkeypatch.setenv("NORDLOSS_HOME", str(home))
    assert_is_the_stored_case(model.load_case("fjord"))


def test_a_lesson_in_format_1_opens_whole(stored):
    (lesson,) = read_lessons(stored / "lessons")
    assert_holds(plain(lesson), RELEASED["lesson"])


@pytest.mark.parametrize("link", RELEASED["links"])
def test_a_link_keeps_its_meaning(stored, served, link):
    (lesson,) = read_lessons(stored / "lessons")
    assert_holds(meaning(link, served[1], lesson), RELEASED["links"][link], within=1e-3)
