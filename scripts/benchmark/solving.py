"""The model's speed and memory. Each part yields rows of (work, figure)."""

from __future__ import annotations

import json
import os
import shutil
import statistics
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import model
from model.case.replay import replay_of
from model.case.scenario import Settings
from model.files.cases.library import install
from model.runs.engine import Engine
from scripts.benchmark.processes import Usage, empty_cache, nordloss, python

Rows = Iterator[tuple[str, str]]
WINDY = ("wind=x2", "wind=x3,wind-offer=-20", "wind=x3,wind-offer=-20,trade")


def _median(usages: Sequence[Usage]) -> Usage:
    return sorted(usages, key=lambda usage: usage.seconds)[len(usages) // 2]


def _median_of_three(measure: Callable[[], Usage]) -> Usage:
    return _median([measure() for _ in range(3)])


def _inner(module: str, *words: str) -> Usage:
    """For a program that times itself, leaving out its imports and the reading of the case."""
    usage = python("-m", f"scripts.benchmark.{module}", *words)
    report = json.loads(usage.output.splitlines()[-1])
    usage.seconds, usage.output = report["seconds"], str(report["cost"])
    return usage


def _year(scenario: str = "none", scope: str = "none", years: int = 1, grids: int = 1) -> Usage:
    empty_cache()
    return _inner("one_year", scenario, scope, str(years), str(grids))


def _study(*flags: str, case: str = "nordic-2017") -> Usage:
    empty_cache()
    return nordloss("study", "--case", case, "--json", *flags)


def plain_study() -> Usage:
    return _median_of_three(_study)


def _beside(usage: Usage, plain: Usage) -> str:
    return f"{_figure(usage)}; {usage.seconds / plain.seconds:.1f} times the plain study"


def _figure(usage: Usage) -> str:
    return f"{usage.seconds:.2f} s, {usage.megabytes:,.0f} MB"


def years() -> Rows:
    lossless, study = _median_of_three(_year), plain_study()
    cached = nordloss("study", "--case", "nordic-2017", "--json")
    if cached.output != study.output:
        raise SystemExit("The cached study differs from the solved one.")
    faster = share = ""
    if find_spec("pypsa"):
        theirs = _inner("pypsa_year")
        if abs(float(theirs.output) - float(lossless.output)) > 10:
            raise SystemExit(f"The costs differ: {theirs.output} € in PyPSA, and {lossless.output} € here.")
        yield "PyPSA with HiGHS: the lossless year", f"{_figure(theirs)}, {float(theirs.output):,.0f} €"
        faster = f"; {theirs.seconds / lossless.seconds:.0f} times as fast"
        share = f"; 1/{theirs.seconds / study.seconds:.1f} of PyPSA's time"
    else:
        yield "PyPSA with HiGHS", 'not installed: pip install ".[benchmark]"'
    yield "The lossless year, empty cache", f"{_figure(lossless)}, {float(lossless.output):,.0f} €{faster}"
    yield "The study at 60 MW, empty cache, whole command", f"{_figure(study)}{share}"
    yield "The same from the cache", _figure(cached)
    fine = _study("--segment", "5")
    yield "The study at 5 MW", f"{_figure(fine)}; {fine.seconds / study.seconds:.1f} times the 60 MW study"


def beside(checkout: Path) -> Rows:
    """The cold study here and in another checkout, by turns. Each figure is a median of the turns."""

    def study(segment: str, where: Path | None) -> Usage:
        python("-m", "dashboard", "cache", "clear", checkout=where)
        words = "study", "--case", "nordic-2017", "--json", "--segment", segment
        return python("-m", "dashboard", *words, checkout=where)

    # The other checkout takes its own snapshot of the case, before anything is timed.
    home = Path(os.environ["NORDLOSS_HOME"])
    shutil.copytree(home / "cases", home / "beside/cases", ignore=shutil.ignore_patterns(".*"))
    python("-m", "dashboard", "study", "--case", "nordic-2017", "--hours", "0", checkout=checkout)
    for segment in ("60", "5"):
        turns = [[study(segment, where) for where in (None, checkout)] for _ in range(7)]
        ours, theirs = map(_median, zip(*turns, strict=True))
        costs = [
            [row["cost_meur"] for row in json.loads(each.output)["scenarios"]] for each in (ours, theirs)
        ]
        if not np.allclose(costs[0], costs[1], rtol=0, atol=1e-5):
            raise SystemExit(f"The costs differ: {costs[1]} M€ in {checkout}, and {costs[0]} M€ here.")
        least, *_, most = ratios = sorted(there.seconds / here.seconds for here, there in turns)
        faster = f"{statistics.median(ratios):.2f} times as fast as {checkout.name} ({_figure(theirs)})"
        faster += f", from {least:.2f} to {most:.2f} in single turns"
        yield f"The study at {segment} MW, by turns", f"{_figure(ours)}; {faster}"


def growth() -> Rows:
    base = _year("all-piecewise", "all")
    yield "One `all-piecewise` year", f"{_figure(base)}; a worker {base.worker_megabytes:.0f} MB"
    for work, copies in (("hours", (10, 1)), ("zones", (1, 10))):
        usage = _year("all-piecewise", "all", *copies)
        times = f"{usage.seconds / base.seconds:.1f} times the time"
        yield f"Ten times the {work}", f"{_figure(usage)}; {times}; a worker {usage.worker_megabytes:.0f} MB"


def limits() -> Rows:
    """Random weights on every zone. Each limit cuts off the 3% of the plain year that loads it most."""
    case, chance = model.load_case("nordic-2017"), np.random.default_rng(0)
    net_export = model.clear(case).net_export
    for count, hourly in ((100, False), (30, True)):
        weights = pd.DataFrame(
            chance.uniform(-0.3, 0.3, (count, net_export.shape[1])), None, net_export.columns
        )
        most = (net_export @ weights.T).quantile(0.97).clip(lower=300)
        table = weights.assign(limit=[f"limit {number}" for number in range(count)], max=most)
        if hourly:
            table = table.loc[np.tile(table.index, len(case.times))].assign(time=case.times.repeat(count))
            table[net_export.columns] *= chance.uniform(0.9, 1.1, (len(table), net_export.shape[1]))
        name = f"limits-{count}"
        install(replace(case, name=name, limits=table.round(dict.fromkeys(net_export.columns, 5))))
        plain, limited = plain_study(), _median_of_three(partial(_study, case=name))
        binding = (model.clear(name).limits["shadow_price"] > 0).sum() / len(case.times)
        yield (
            f"The study with {count} {'limits that change every hour' if hourly else 'timeless limits'}",
            f"{_beside(limited, plain)}; {binding:.1f} bind in an average hour",
        )


def install_replay() -> str:
    """The real 2020 where its downloads are at hand, and else the 2017 model's own results."""
    case, folder = model.load_case("nordic-2017"), os.environ.get("NORDLOSS_TEST_DATA")
    if files := folder and sorted(Path(folder, "observed").glob("*2020*")):
        with warnings.catch_warnings(action="ignore"):
            install(model.replay(files, case, name="replayed"))
    else:
        own = model.clear(case)
        install(replay_of(case, own.price, own.flow, name="replayed", synthetic=True))
    return f"a replay of {'2020' if files else 'its own results'}"


def replays() -> Rows:
    yield f"The study of {install_replay()}", _beside(_study(case="replayed"), plain_study())


def surplus() -> Rows:
    plain = plain_study()
    for what_if in WINDY:
        yield f"The study with `{what_if}`", _beside(_study("--change", what_if), plain)

    windy = model.change(model.load_case("nordic-2017"), "wind=x3", "wind-offer=-20")
    deepest = (windy.load.sum(axis=1) - windy.wind.sum(axis=1)).to_numpy().argsort()[:50]
    seconds, with_binaries = [], 0
    with Engine(cache=False) as engine:
        engine.clear(windy, Settings(), [0])
        for row in deepest:
            start = time.perf_counter()
            hour = engine.clear(windy, Settings("all-piecewise"), [row])  # type: ignore[arg-type]
            seconds.append(time.perf_counter() - start)
            with_binaries += hour.method.item() == "milp"
            supply = hour.generation + hour.wind + hour.solar - hour.curtailed - hour.load - hour.net_export
            on_curves = sum(fit.loss(hour.flow[line].item()) for line, fit in hour.fits.items())
            if hour.gap.item() or abs(supply.to_numpy().sum() - on_curves) > 1e-4:
                raise SystemExit(f"Hour {row} has a loss off its curve, or hit the time limit.")
    yield (
        "Wind tripled at -20 €/MWh: the 50 deepest hours, `all-piecewise`",
        f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s; "
        f"{with_binaries} needed binaries",
    )


def design() -> Rows:
    plain = plain_study()
    empty_cache()
    search = nordloss("design", "--case", "nordic-2017", "--json")
    yield (
        f"The search for factors on all lines, {json.loads(search.output)['trials']} trials",
        _beside(search, plain),
    )
