"""A study cleared again under other assumptions. `Saving.of` reads the outcome."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from model.results.assumptions import Assumption, assumptions_for
from model.results.results import Results
from model.results.savings import Varied
from model.runs.engine import Engine
from model.runs.runner import wait_for
from model.runs.sampling import Depth, rows_at


def vary(
    engine: Engine,
    cleared: Mapping[str, Results],
    among: Iterable[Assumption],
    depth: Depth = Depth.WHOLE,
    progress: Callable[[float], None] | None = None,
) -> Varied:
    """Under those of the assumptions that matter, on the same steps or on a sample of them."""
    first = next(iter(cleared.values()))
    rows = rows_at(first.case, depth, first.rows)
    jobs = {
        how: {
            name: engine.start(*how.apply(each.case, each.settings), rows) for name, each in cleared.items()
        }
        for how in assumptions_for(cleared.values(), among)
    }
    wait_for([job for named in jobs.values() for job in named.values()], progress)
    return {how: {name: job.results() for name, job in named.items()} for how, named in jobs.items()}
