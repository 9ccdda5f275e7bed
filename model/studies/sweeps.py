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
from model.case.scenario import Scenario, Settings, reference_of
from model.files.exports.results import describe, warnings_of
from model.results.assumptions import SLOPES
from model.results.savings import Saving, full_table, savings_of
from model.results.study import Study
from model.runs.engine import Engine
from model.runs.sampling import Depth
from model.studies.sensitivity import vary

_ABOUT = ("case", "synthetic", "replay", "scope", "routing", "coupling", "steps")


def sweep(
    engine: Engine,
    case: Case,
    what_ifs: Sequence[str],
    segments_mw: Sequence[float],
    scenarios: Sequence[str],
    rules: Settings,
    rows: Ints | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> tuple[pd.DataFrame, dict[float, dict[str, Saving]]]:
    """A row for each combination, and by segment length the savings under "", which is no what-if.

    Changes are from the reference under the same what-if.
    """
    cases = {text: change(case, text) for text in what_ifs}
    asked = [reference_of(case), *map(Scenario.of, scenarios)]
    # A what-if may build a line that a scenario names, or let it take a factor.
    chosen = {text: dict.fromkeys(each.on(changed) for each in asked) for text, changed in cases.items()}
    segments = {mw: replace(rules, segment_mw=mw) for mw in segments_mw}

    def advance(done: int, share: float) -> None:
        progress((done + share) / (len(cases) * len(segments)))

    tables, savings = [], {}
    for done, (what_if, segment_mw) in enumerate(product(cases, segments)):
        grid = [replace(segments[segment_mw], scenario=each) for each in chosen[what_if]]
        cleared = engine.clear_each(cases[what_if], grid, rows, partial(advance, done))
        study = Study({each.settings.scenario.name: each for each in cleared})
        about, varied = describe(study.reference), vary(engine, study.results, SLOPES, Depth.SAMPLE)
        if not what_if and len(grid) > 1:
            savings[segment_mw] = savings_of(study, varied)
        table = (
            full_table(study, varied)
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
    return pd.concat(tables, ignore_index=True), savings
