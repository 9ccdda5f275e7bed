"""Reads a game's file. Every problem is reported at once, and nothing in it is run as code."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import pandas as pd

from model.case.coupling import ptdf_of
from model.case.scenario import Coupling, Scenario, Settings
from model.errors import NordlossError, suggest
from model.home import bundled
from model.teaching.classroom.limits import one_line
from model.teaching.game.game import FORMAT, UNITS, Fleet, Game, Plant, Round
from model.teaching.tables import REQUIRED, TomlTable, raise_faults

BUILT_IN = bundled("data") / "games" / "losses.toml"

_MOST_MW = 20_000
_MOST_PLANTS = 6  # on one phone
_FORMAT_2 = ("same_plants", "must_bid", "price_takers", "pay_as_bid", "weight")
_LINE_COLUMNS = ["line", "from", "to", "kind", "a", "alpha", "reactance"]


@cache
def built_in() -> Game:
    return read_game(BUILT_IN.read_text("utf-8"), BUILT_IN.name)


@lru_cache(maxsize=32)
def read_game(source: str, file: str = "The game’s file") -> Game:
    top = TomlTable.of_file(file, source, FORMAT, "Start from the built-in game.")
    title, text = _text(top, "title", 60), _text(top, "text", 400, "")
    cap = round(_number(top, "price_cap", 1, 3000, 200), 2)
    same_plants, must_bid = bool(top.get("same_plants", bool, False)), _number(top, "must_bid", 0, 1, 0)
    fleets: dict[str, tuple[Fleet, ...]] = {}
    price_takers: dict[str, tuple[Plant, ...]] = {}
    state: dict[str, dict[str, float]] = {"capacity": {}, "limit": {}, "load": {}, "wind": {}}
    for zone in (zones := top.listed("zones", 1, 6)):
        name = _name(zone, fleets)
        state["load"][name] = _number(zone, "load", 1, _MOST_MW)
        state["wind"][name] = _number(zone, "wind", 0, _MOST_MW, 0)
        fleets[name] = tuple(_fleet(each, cap, same_plants) for each in zone.listed("plants", 1, 4))
        others = [_fleet(each, cap) for each in zone.listed("price_takers", 0, 2)]
        price_takers[name] = tuple(fleet.part(unit, UNITS, unit) for fleet in others for unit in range(UNITS))
    if same_plants and (owned := sum(map(len, fleets.values()))) > _MOST_PLANTS:
        top.fault("same_plants", f"Each team would own {owned} plants. Give {_MOST_PLANTS} at most, in all.")
    lines = _lines(top, fleets, state)
    settings = Settings(segment_mw=_number(top, "segment_mw", 20, 2000, 100))
    rounds: list[Round] = []
    for table in (tables := top.listed("rounds", 1, 12)):
        rounds.append(_round(table, rounds[-1] if rounds else None, settings, state, lines))
    if top.values["format"] == 1:
        for table in (top, *zones, *tables):
            for key in table.among(_FORMAT_2):
                table.fault(key, "Format 1 has no such key. Begin the file with format = 2.")
    raise_faults(file, top.faults())
    return Game(source, title, text, cap, fleets, lines, tuple(rounds), price_takers, same_plants, must_bid)


def _number(table: TomlTable, key: str, low: float, high: float, default: float = REQUIRED) -> float:
    """A faulty number reads as `low`, so that reading goes on."""
    value = table.get(key, float, default)
    if value is not None and not low <= value <= high:
        table.fault(key, f"{value:g} cannot be used. Give a number from {low:g} to {high:g}.")
        return low
    return low if value is None else value


def _text(table: TomlTable, key: str, longest: int, default: str = REQUIRED) -> str:
    text = table.get(key, str, default, lambda text: one_line(text, key, longest))
    if text == "" and default is REQUIRED:
        table.fault(key, "It is blank. Fill it in.")
    return text or ""


def _name(table: TomlTable, taken: Mapping[str, Any]) -> str:
    name = _text(table, "name", 20)
    if name and name in taken:
        table.fault("name", f"The name {name} is taken. Give it another.")
    return name


def _fleet(table: TomlTable, cap: float, one_cost: bool = False) -> Fleet:
    cheapest = _number(table, "cheapest", 0, int(cap))
    dearest = _number(table, "dearest", cheapest, int(cap), cheapest)
    if one_cost and dearest != cheapest:
        table.fault("dearest", "With same_plants, all teams have the same cost. Leave dearest out.")
    return Fleet(_text(table, "name", 20), _number(table, "mw", 100, _MOST_MW), cheapest, dearest)


def _lines(top: TomlTable, zones: Mapping[str, Any], state: dict[str, dict[str, float]]) -> pd.DataFrame:
    rows: dict[str, tuple[Any, ...]] = {}
    for line in top.listed("lines", 0, 10):
        name = _name(line, rows)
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
    table: TomlTable,
    before: Round | None,
    first: Settings,
    state: dict[str, dict[str, float]],
    lines: pd.DataFrame,
) -> Round:
    """It keeps all of the round before that it does not change. `state` carries the MW along."""
    for key, known in state.items():
        changes, least = table.table(key, {}), int(key in ("limit", "load"))
        state[key] = known | {name: _number(changes, name, least, _MOST_MW) for name in changes.among(known)}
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
    chosen = table.get("scenario", str, None, scenario) or last.scenario
    return Round(
        _text(table, "title", 30),
        _text(table, "text", 300, ""),
        _text(table, "question", 200, ""),
        _number(table, "minutes", 0.5, 60, before.minutes if before else 2),
        Settings(chosen, first.segment_mw, coupling=coupling),
        bool(table.get("apart", bool, False)),
        **state,
        pay_as_bid=bool(table.get("pay_as_bid", bool, False)),
        weight=_number(table, "weight", 0.01, 10, 1),
    )


def _one_grid(lines: pd.DataFrame) -> bool:
    ac = lines[lines["kind"] == "ac"]
    if ac[["from", "to"]].isna().to_numpy().any():
        return True  # the ends have a fault of their own
    return len(ac) > 0 and len(ptdf_of(ac.assign(limit=1.0), ac["from"].iloc[0])) == len(ac)
