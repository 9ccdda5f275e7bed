"""A class on one server: each student steps through hours, moves the slider and asks for years."""

from __future__ import annotations

import json
import random
import re
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import model
from dashboard.components.fields import SEGMENT_STOPS_MW
from dashboard.figures.theme import number
from model.case.scenario import PRESETS, Scenario, Settings
from model.runs.engine import Engine
from scripts.benchmark.callbacks import Visitor
from scripts.benchmark.processes import empty_cache, server, watching
from scripts.benchmark.solving import Rows

_POLL_S = 0.3
_IDLE_S = 240
_STAGES = {
    "ready": "exact",
    "varying": "exact",
    "estimated": "estimated",
    "": "still waiting",
}  # by class name


@dataclass
class Student:
    address: str
    hours: int
    chance: random.Random
    waits: list[float] = field(default_factory=list)  # for each hour view
    openings: list[float] = field(default_factory=list)  # the wait for each new page
    seen: list[tuple[dict[str, str], str]] = field(default_factory=list)  # a query, and the words for it
    errors: list[str] = field(default_factory=list)
    years: list[tuple[str, str]] = field(default_factory=list)  # a segment length, and how far its year got

    def __post_init__(self) -> None:
        self._visitor, self._shown = Visitor(self.address), dict[str, Any]()
        hour = self.chance.randrange(self.hours)
        self._query = {"scenario": self.chance.choice(PRESETS), "segment": "60", "hour": str(hour)}

    def attend(self, seconds: float, pause_s: float) -> Student:
        end = time.monotonic() + seconds
        time.sleep(self.chance.uniform(0, 2 * pause_s))
        self._visitor.hold_connections()
        self._open_the_map()
        while time.monotonic() < end:
            time.sleep(self.chance.uniform(0.5, 1.5) * pause_s)
            self.chance.choices([self.step, self.slide, self.ask_for_a_year], [6, 2, 1])[0](pause_s)
        return self

    def step(self, _: float = 0) -> None:
        self._view(hour=str((int(self._query["hour"]) + 1) % self.hours))

    def slide(self, _: float = 0) -> None:
        self._view(segment=str(self.chance.choice(SEGMENT_STOPS_MW)))
        self._call("notices", {"unchecked": self._url("/")})

    def ask_for_a_year(self, pause_s: float) -> None:
        url, drawn, look = self._open("/year"), None, "years working"
        values: dict[str, Any] = {"year-study-url": url, "year-study-stop": 0}
        end = time.monotonic() + 3 * pause_s
        while "working" in look and time.monotonic() < end:
            answer = self._call("year-study-ready", values)
            look = answer.get("year-study", {}).get("className", "")
            if "year-study-ready" in answer:
                drawn = answer["year-study-ready"]["data"]
                words = json.dumps(self._call("year-study-drawing", {"year-study-ready": drawn}))
                if set(re.findall(r"(\d+) MW segments", words)) - {self._query["segment"], "60"}:
                    self.errors.append(f"Another's segment length in the year of {self._query}")
            values = {"year-study-poll": 1, **values, "year-study-ready": drawn}
            time.sleep(_POLL_S)
        self.years.append((self._query["segment"], next(_STAGES[name] for name in _STAGES if name in look)))
        self._open_the_map()

    def _open_the_map(self) -> None:
        self._open("/")
        self._shown = {}
        self._view()

    def _open(self, path: str) -> dict[str, Any]:
        url, start = self._url(path), time.perf_counter()
        self._call("page", {"route": url})
        self.openings.append(time.perf_counter() - start)
        self._call("notices", {"unchecked": url})
        return url

    def _view(self, **changes: str) -> None:
        self._query = self._query | changes
        request = {
            "url": self._url("/"),
            "size": _MAP_SIZE,
            "ticket": 1,
            "playing": False,
            "shown": self._shown,
        }
        start = time.perf_counter()
        answer = self._call("hour-map", {"hour-request": request})
        self.waits.append(time.perf_counter() - start)
        if drawn := answer.get("hour-answered", {}).get("data", {}).get("drawn"):
            self._shown = drawn["shown"]
            self.seen.append((self._query, drawn["html"]["hour-figures"]))

    def _url(self, path: str) -> dict[str, Any]:
        return {"path": path, "query": self._query}

    def _call(self, output: str, values: dict[str, Any]) -> dict[str, Any]:
        try:
            answer = self._visitor.call(output, values)
        except OSError as error:
            self.errors.append(repr(error))
            return {}
        if "failure" in answer or "notice error" in str(answer.get("year-study-status")):
            self.errors.append(f"{output} failed for {self._query}: {str(answer)[:300]}")
        return answer


_MAP_SIZE = [900, 520]


def mistaken(case: model.Case, students: list[Student]) -> list[dict[str, str]]:
    """The views that did not show the cost of their own settings, which is cleared again to check."""
    by_setting: dict[tuple[str, str], list[tuple[dict[str, str], str]]] = {}
    for query, words in (view for student in students for view in student.seen):
        by_setting.setdefault((query["scenario"], query["segment"]), []).append((query, words))
    wrong = []
    for (scenario, segment), views in by_setting.items():
        hours = [int(query["hour"]) for query, _ in views]
        results = model.clear(case, scenario, segment_mw=float(segment), hours=hours, cache=False)
        costs = dict(zip(results.rows.tolist(), results.cost, strict=True))
        wrong += [query for query, words in views if number(costs[int(query["hour"])]) not in words]
    return wrong


def classroom(counts: tuple[int, ...] = (100, 300), seconds: float = 120, pause_s: float = 3) -> Rows:
    case = model.load_case("nordic-2017")
    for count in counts:
        empty_cache()
        with server("--public-url", "http://127.0.0.1") as (address, pid):
            with watching(pid) as usage, ThreadPoolExecutor(count) as seats:
                students = [Student(address, len(case.times), random.Random(seed)) for seed in range(count)]
                list(seats.map(lambda student: student.attend(seconds, pause_s), students))
            ended, solved = time.monotonic(), _solved_lengths(case)
            errors = [error for student in students for error in student.errors]
            if wrong := mistaken(case, students) or errors:
                raise SystemExit(f"The class met {len(wrong)} faults, first {wrong[0]}")
            waits = [wait for student in students for wait in student.waits]
            openings = [wait for student in students for wait in student.openings]
            yield (
                f"{count} students for {seconds:g} s",
                f"{len(waits):,} hour views, all right: {_spread(waits)}. New pages: {_spread(openings)}. "
                f"{usage.megabytes:,.0f} MB",
            )
            years = [year for student in students for year in student.years]
            stages = Counter(stage for _, stage in years)
            yield (
                f"Their years, after {3 * pause_s:g} s of waiting",
                ", ".join(f"{stages[stage]} {stage}" for stage in dict.fromkeys(_STAGES.values())),
            )
            asked = Counter(length for length, _ in years).most_common()
            yield (
                "The studies that were exact when they left",
                ", ".join(f"{length} MW (asked {times} times)" for length, times in asked if length in solved)
                + f"; {len(solved)} of {len(asked)}, of which the most asked for was {asked[0][0]} MW",
            )
            if count == counts[-1]:
                time.sleep(max(0.0, ended + _IDLE_S - time.monotonic()))
                with watching(pid) as idle:
                    time.sleep(1)
                yield f"The server and its workers, {_IDLE_S} s later", f"{idle.megabytes:,.0f} MB"


def _solved_lengths(case: model.Case) -> list[str]:
    """The segment lengths whose whole study is in the cache."""
    with Engine() as engine:
        return [
            str(length)
            for length in SEGMENT_STOPS_MW
            if all(engine.has_solved(case, Settings(Scenario(name), length)) for name in PRESETS)
        ]


def _spread(waits: list[float]) -> str:
    return "median {:.2f} s, 95% within {:.2f} s".format(*np.percentile(waits, [50, 95]))
