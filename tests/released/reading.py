"""What nordloss offers, and what it makes of stored files, read in the same way for every release."""

import inspect
import io
import json
import os
import shutil
from dataclasses import fields, is_dataclass
from operator import attrgetter
from pathlib import Path
from unittest.mock import patch
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from typer.main import get_command

import model
from dashboard.app import create_app
from dashboard.cli import app
from dashboard.pages.sandbox.markets import market_of
from dashboard.services import Services
from dashboard.state import SHARED
from model.teaching.lessons.cleared import ClearedLesson
from tests.commands import in_process

FOLDERS = {"df3b007": Path(__file__).parent, "65df289": Path(__file__).with_name("65df289")}
REQUIRED = "(required)"


def recorded(release, name):
    return json.loads((FOLDERS[release] / f"{name}.json").read_text(encoding="utf-8"))


def copy_of_stored(release, folder):
    """A copy of what the release wrote. Add to the originals, and never write them anew."""
    copy = shutil.copytree(FOLDERS[release] / "stored", folder / "stored")
    for file in copy.glob("home/cases/*/*"):
        os.utime(file, (1_700_000_000, 1_700_000_000))  # the times in the snapshot, which git does not keep
    return copy


def serving(cases, lessons):
    """The server and the services of an app with these cases and this folder of lessons."""
    with patch("dashboard.app.Services", wraps=Services) as made:
        server = create_app([model.load_case(each) for each in cases], lessons=[lessons]).server
    return server, Services(*made.call_args.args, **made.call_args.kwargs)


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
    objects["design"] = model.design(case, "hvdc")
    names = {"model": model.__all__, "Results.totals": a.totals, "Study.table": study.table}
    names["kinds of NordlossError"] = [each.__name__ for each in model.NordlossError.__subclasses__()]
    names |= {f"Results.{name}": getattr(a, name) for name in ("zones", "lines", "system")}
    names |= {f"gains by {by}": model.gains(a, b, by=by) for by in ("zone", "country", "line")}
    return names | {name: dir(each) for name, each in objects.items()}


def written_names(case, replay, out, capsys):
    def run(*words, case=case):
        code, text, errors = in_process(capsys, *words, "--case", case)
        assert code == 0, errors
        return text

    run("solve", "--out", out)
    run("sweep", "--scenario", "none", "--out", out / "sweep.csv")
    run("report", "--out", out / "report.xlsx")
    run("export", out / "case.xlsx")
    study = json.loads(run("study", "--json", "--scenario", "all-linear"))
    names = {"study --json": study, "study --json scenarios": study["scenarios"][0]}
    replayed = json.loads(run("study", "--json", "--scenario", "all-linear", case=replay))
    names["study --json scenarios of a replay"] = replayed["scenarios"][0]
    names["design --json"] = json.loads(run("design", "--json", "--lines", "hvdc"))
    names["settings.json"] = json.loads((out / "settings.json").read_text(encoding="utf-8"))
    names |= {file.name: pd.read_csv(file) for file in out.glob("*.csv")}
    return names | {file.name: pd.read_excel(file, None, engine="calamine") for file in out.glob("*.xlsx")}


def route_names(server, services):
    names = {"server": [rule.rule for rule in server.url_map.iter_rules()], "every page": SHARED}
    pages = services.queries.items()
    return names | {path: [*(each.name for each in own), *sides] for path, (own, sides, _) in pages}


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


def meaning(link, services, lessons):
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
    if lesson := next((each for each in lessons if address.path == f"/learn/{each.name}"), None):
        trial = ClearedLesson(
            services.engine, lesson, {name: view.values[f"set.{name}"] for name in lesson.sliders}
        )
        found["markets"] = {name: figures(trial.results(name)) for name in lesson.markets}
        found["caption"] = lesson.captions.index(trial.caption)
    return plain(found)


def sheets_of(host, room):
    """The CSV files that the host of a room saves, as columns."""
    saved = {name: host.get(f"/class/{name}.csv?room={room}").data for name in ("votes", "hand-ins", "bids")}
    return {name: plain(pd.read_csv(io.BytesIO(data)).to_dict("list")) for name, data in saved.items()}
