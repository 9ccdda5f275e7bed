"""A grid of what-ifs, segment lengths and scenarios, as one tidy table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import pandas as pd

from model.arrays import Ints
from model.case.case import Case
from model.case.changes import change
from model.case.scenario import Scenario, Settings
from model.files.exports.results import describe, warnings_of
from model.results.savings import full_table
from model.results.study import Study
from model.runs.engine import Engine
from model.runs.job import wait_for

_ABOUT = ("case", "synthetic", "scope", "routing", "coupling", "steps")


def sweep(
    engine: Engine,
    case: Case,
    what_ifs: Sequence[str],
    segments_mw: Sequence[float],
    scenarios: Sequence[str],
    rules: Settings,
    rows: Ints | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> pd.DataFrame:
    """A row for each combination. Changes are from `none` under the same what-if; "" is the case as it is."""
    cases = {text: change(case, text) for text in what_ifs}
    chosen = list(dict.fromkeys(map(Scenario.of, ["none", *scenarios])))
    grid = {mw: [replace(rules, scenario=each, segment_mw=mw) for each in chosen] for mw in segments_mw}
    for each in chosen:
        each.treatments(case)  # every mistake shows before any time is spent

    def advance(done: int, share: float) -> None:
        progress((done + share) / (len(cases) * len(grid)))

    tables = []
    for done, (what_if, segment_mw) in enumerate(product(cases, grid)):
        jobs = {each.scenario.name: engine.start(cases[what_if], each, rows) for each in grid[segment_mw]}
        wait_for(jobs.values(), partial(advance, done))
        study = Study({name: job.results() for name, job in jobs.items()})
        about = describe(study.reference)
        table = (
            full_table(study)
            .assign(
                milp_steps=[int((results.method == "milp").sum()) for results in study.results.values()],
                largest_gap=[results.gap.max() for results in study.results.values()],
                **{key: about[key] for key in _ABOUT},
                warnings=" ".join(warnings_of(study)),
            )
            .reset_index()
        )
        table.insert(0, "segment_mw", segment_mw)
        table.insert(0, "what_if", what_if)
        tables.append(table)
    return pd.concat(tables, ignore_index=True)
