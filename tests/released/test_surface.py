"""surface.json is what the first release offered. A later version may add to it, and take nothing away."""

import inspect
import json
from operator import attrgetter
from pathlib import Path

import pandas as pd
import pytest
from typer.main import get_command

import model
from dashboard.cli import app
from dashboard.state import SHARED
from tests.commands import in_process

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text(encoding="utf-8"))
REQUIRED = "(required)"


def command_parameters(words):
    """Like `python_parameters`: the positional names in order, and the default of every name."""
    command = get_command(app)
    for word in words.split():
        command = command.commands[word]
    order, defaults = [], {}
    for each in command.params:
        shape = " (switch)" * getattr(each, "is_flag", False) + "..." * (each.multiple or each.nargs < 0)
        names = [name + shape for name in each.opts]
        order += names * (each.param_type_name == "argument")
        defaults |= dict.fromkeys(names, REQUIRED if each.required else str(each.default))
    return order, defaults


def python_parameters(name):
    order, defaults = [], {}
    for each in inspect.signature(attrgetter(name)(model)).parameters.values():
        shown = {each.VAR_POSITIONAL: "*", each.POSITIONAL_ONLY: "/"}.get(each.kind, "") + each.name
        order += [shown] * (each.kind < each.KEYWORD_ONLY)
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            defaults[shown] = REQUIRED if each.default is each.empty else repr(each.default)
    return order, defaults


def python_names(case):
    study = model.study(case, ["none", "all-linear"])
    a, b = study.results.values()
    objects = {"Case": case, "Results": a, "Study": study, "CaseError": model.CaseError([])}
    objects["change"] = model.change(case, "wind=x2").changes[0]
    names = {"model": model.__all__, "Results.totals": a.totals, "Study.table": study.table}
    names["kinds of NordlossError"] = [each.__name__ for each in model.NordlossError.__subclasses__()]
    names |= {f"Results.{name}": getattr(a, name) for name in ("zones", "lines", "system")}
    names |= {f"gains by {by}": model.gains(a, b, by=by) for by in ("zone", "country", "line")}
    return names | {name: dir(each) for name, each in objects.items()}


def written_names(case, out, capsys):
    def run(*words):
        code, text, errors = in_process(capsys, *words, "--case", case)
        assert code == 0, errors
        return text

    run("solve", "--out", out)
    run("sweep", "--scenario", "none", "--out", out / "sweep.csv")
    run("report", "--out", out / "report.xlsx")
    study = json.loads(run("study", "--json", "--scenario", "all-linear"))
    assert in_process(capsys, "export", out / "case.xlsx", "--case", case)[0] == 0
    names = {"study --json": study, "study --json scenarios": study["scenarios"][0]}
    names["settings.json"] = json.loads((out / "settings.json").read_text(encoding="utf-8"))
    names |= {file.name: pd.read_csv(file) for file in out.glob("*.csv")}
    return names | {file.name: pd.read_excel(file, None, engine="calamine") for file in out.glob("*.xlsx")}


def route_names(server, services):
    names = {"server": [rule.rule for rule in server.url_map.iter_rules()], "every page": SHARED}
    pages = services.queries.items()
    return names | {path: [*(each.name for each in own), *sides] for path, (own, sides, _) in pages}


def assert_offered(part, today):
    lost = {key: set(names) - set(today[key]) for key, names in RELEASED[part].items()}
    assert not {key: names for key, names in lost.items() if names}


@pytest.mark.parametrize(
    ("read", "name"),
    [(command_parameters, name) for name in RELEASED["commands"]]
    + [(python_parameters, name) for name in RELEASED["calls"]],
)
def test_a_call_that_the_release_took_means_the_same(read, name):
    old_order, old = RELEASED["commands" if read is command_parameters else "calls"][name]
    order, defaults = read(name)
    assert order[: len(old_order)] == old_order
    assert old.keys() <= defaults.keys()
    assert all(old.get(key) == REQUIRED for key in defaults if defaults[key] == REQUIRED), defaults
    assert {item for item in old.items() if item[1] != REQUIRED} <= set(defaults.items())


def test_python_keeps_its_names_and_columns(stored):
    assert_offered("python", python_names(model.load_case(stored / "folder")))


def test_written_files_keep_their_columns_keys_and_sheets(stored, tmp_path, capsys):
    assert_offered("files", written_names(stored / "folder", tmp_path, capsys))


def test_every_route_keeps_its_parameters(served):
    assert_offered("routes", route_names(*served))


@pytest.mark.parametrize(("text", "cost"), RELEASED["what-ifs"].items())
def test_every_kind_of_what_if_has_the_same_effect(stored, text, cost):
    case = model.change(model.load_case(stored / "folder"), text)
    assert model.clear(case, "all-linear").settled_cost.sum() == pytest.approx(cost, abs=0.01)
