"""Reads a game's file, in format 1. Every problem is reported at once, and nothing in it is run as code."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import pandas as pd

from model.case.coupling import ptdf_of
from model.case.scenario import Coupling, Scenario, Settings
from model.errors import CaseError, NordlossError, Problem, suggest
from model.files.toml_values import format_fault
from model.home import bundled
from model.teaching.classroom.limits import one_line
from model.teaching.game.game import FORMAT, Fleet, Game, Round
from model.teaching.tables import Table

BUILT_IN = bundled("data") / "games" / "losses.toml"

_MOST_MW = 20_000
_LINE_COLUMNS = ["line", "from", "to", "kind", "a", "alpha", "reactance"]


@cache
def built_in() -> Game:
    return read_game(BUILT_IN.read_text("utf-8"), BUILT_IN.name)


@lru_cache(maxsize=32)
def read_game(source: str, file: str = "The game’s file") -> Game:
    try:
        values = tomllib.loads(source.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as error:
        raise CaseError(
            [Problem(file, f"It is not TOML: {error}.", "Start from the built-in game.")]
        ) from None
    if values.get("format") != FORMAT:
        raise CaseError([Problem(file, *format_fault(values.get("format"), FORMAT))])
    faults: list[tuple[str, str]] = []
    top = Table(values, "", faults).only(
        "format", "title", "text", "price_cap", "segment_mw", "zones", "lines", "rounds"
    )
    title, text = _text(top, "title", 60), _text(top, "text", 400, "")
    cap = round(_number(top, "price_cap", 1, 3000, 200), 2)
    fleets: dict[str, tuple[Fleet, ...]] = {}
    state: dict[str, dict[str, float]] = {"capacity": {}, "limit": {}, "load": {}, "wind": {}}
    for zone in _listed(top, "zones", 1, 6):
        name = _name(zone.only("name", "load", "wind", "plants"), fleets)
        state["load"][name] = _number(zone, "load", 1, _MOST_MW)
        state["wind"][name] = _number(zone, "wind", 0, _MOST_MW, 0)
        fleets[name] = tuple(_fleet(each, cap) for each in _listed(zone, "plants", 1, 4))
    lines = _lines(top, fleets, state)
    settings = Settings(segment_mw=_number(top, "segment_mw", 20, 2000, 100))
    rounds: list[Round] = []
    for table in _listed(top, "rounds", 1, 12):
        rounds.append(_round(table, rounds[-1] if rounds else None, settings, state, lines))
    if faults:
        raise CaseError(Problem(f"{file}, {key}", *_halves(message)) for key, message in faults)
    return Game(source, title, text, cap, fleets, lines, tuple(rounds))


def _halves(message: str) -> tuple[str, str]:
    fault, stop, remedy = message.partition(". ")
    return fault + stop.strip(), remedy


def _listed(table: Table, key: str, least: int, most: int) -> list[Table]:
    tables = table.listed(key, least)
    if len(tables) > most:
        table.fault(key, f"There are {len(tables)}. Give {most} at most.")
    return tables[:most]


def _number(table: Table, key: str, low: float, high: float, *default: float) -> float:
    """A faulty number reads as `low`, so that reading goes on."""
    value = table.get(key, float, *default)
    if value is not None and not low <= value <= high:
        table.fault(key, f"{value:g} cannot be used. Give a number from {low:g} to {high:g}.")
        return low
    return low if value is None else value


def _text(table: Table, key: str, longest: int, *default: str) -> str:
    text = table.read(key, lambda text: one_line(text, key, longest), table.get(key, str, *default))
    if text == "" and not default:
        table.fault(key, "It is blank. Fill it in.")
    return text or ""


def _name(table: Table, taken: Mapping[str, Any]) -> str:
    name = _text(table, "name", 20)
    if name and name in taken:
        table.fault("name", f"The name {name} is taken. Give it another.")
    return name


def _fleet(table: Table, cap: float) -> Fleet:
    table.only("name", "mw", "cheapest", "dearest")
    cheapest = _number(table, "cheapest", 0, int(cap))
    dearest = _number(table, "dearest", cheapest, int(cap), cheapest)
    return Fleet(_text(table, "name", 20), _number(table, "mw", 100, _MOST_MW), cheapest, dearest)


def _lines(top: Table, zones: Mapping[str, Any], state: dict[str, dict[str, float]]) -> pd.DataFrame:
    rows: dict[str, tuple[Any, ...]] = {}
    for line in _listed(top, "lines", 0, 10):
        name = _name(line.only("name", "capacity", "limit", *_LINE_COLUMNS[1:]), rows)
        ends = line.word("from", zones), line.word("to", zones)
        if ends[0] and ends[0] == ends[1]:
            line.fault("to", f"Both ends are in {ends[0]}. Choose another zone.")
        capacity = state["capacity"][name] = _number(line, "capacity", 0, _MOST_MW)
        state["limit"][name] = _number(line, "limit", 1, _MOST_MW, max(capacity, 1))
        a = _number(line, "a", 0, 0.001, 0)
        alpha = _number(line, "alpha", 0, 0.5, min(a * capacity / 2, 0.5))
        reactance = _number(line, "reactance", 0.001, 1000, 1)
        rows[name] = (name, *ends, line.word("kind", ("ac", "hvdc")), a, alpha, reactance)
    return pd.DataFrame(list(rows.values()), columns=_LINE_COLUMNS).set_index("line")


def _round(
    table: Table,
    before: Round | None,
    first: Settings,
    state: dict[str, dict[str, float]],
    lines: pd.DataFrame,
) -> Round:
    """It keeps all of the round before that it does not change. `state` carries the MW along."""
    table.only("title", "text", "question", "minutes", "scenario", "coupling", "apart", *state)
    for key, known in state.items():
        changes = table.table(key, {}).only(*known)
        least = int(key in ("limit", "load"))
        state[key] = known | {
            name: _number(changes, name, least, _MOST_MW) for name in changes.values if name in known
        }
    for name, a in lines["a"].items():
        if a * max(state["capacity"][name], state["limit"][name]) > 0.5:
            table.fault("capacity", f"{name} would lose over half of its flow. Lower its a or its capacity.")

    def scenario(text: str) -> Scenario:
        chosen = Scenario.of(text).spelt_as_in(lines.index)
        for name, _ in (*chosen.lines, *chosen.factors):
            if name not in lines.index:
                raise NordlossError(f"There is no line “{name}”. {suggest(name, lines.index)}")
        return chosen

    last = before.settings if before else first
    coupling = table.word("coupling", tuple(Coupling), last.coupling) or last.coupling
    if "coupling" in table.values and coupling == Coupling.FLOW_BASED and not _one_grid(lines):
        table.fault(
            "coupling", "Flow-based coupling needs AC lines that form one grid. Join them, or use atc."
        )
    chosen = table.read("scenario", scenario, table.get("scenario", str, None)) or last.scenario
    return Round(
        _text(table, "title", 30),
        _text(table, "text", 300, ""),
        _text(table, "question", 200, ""),
        _number(table, "minutes", 0.5, 60, before.minutes if before else 2),
        Settings(chosen, first.segment_mw, coupling=coupling),
        bool(table.get("apart", bool, False)),
        **state,
    )


def _one_grid(lines: pd.DataFrame) -> bool:
    ac = lines[lines["kind"] == "ac"]
    if ac[["from", "to"]].isna().to_numpy().any():
        return True  # the ends have a fault of their own
    return len(ac) > 0 and len(ptdf_of(ac.assign(limit=1.0), ac["from"].iloc[0])) == len(ac)
