"""One hour's problem with readable names, for people to inspect, extend and solve."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import mip
import numpy as np

from model.case.limits import limits_of
from model.solver.binaries import breakpoints
from model.solver.block import Cleared
from model.solver.cbc import tighten
from model.solver.columns import Columns
from model.solver.curves import as_steps, observed_value
from model.solver.formulation import add_binaries, add_limits, build_market
from model.solver.inputs import Inputs, merit_order
from model.solver.names import Names

_LETTERS = str.maketrans({"æ": "ae", "Æ": "Ae", "ø": "o", "Ø": "O", "ß": "ss"})
_LONGEST_NAME = 80


def open_model(inputs: Inputs, row: int, cleared: Cleared) -> mip.Model:
    """The last clearing of hour `row`. `cleared` tells the TSOs' bids, and whether it needs binaries."""
    block, generators = inputs.block(np.array([row])), merit_order(inputs.case)
    market = replace(  # the workers merge equal generators, and here each keeps its own variable
        block.market,
        offer_zone=np.searchsorted(inputs.case.market_zones, generators["zone"].to_numpy()),
        **{f"offer_{name}": generators[name].to_numpy(float) for name in ("cost", "minimum", "capacity")},
    )
    hour = as_steps(market, block.hours)
    fixed_loss = cleared.market_loss - (market.fit.loss(cleared.flow) - market.fit.idle)
    columns = Columns(market, hour)
    problem = build_market(
        columns, hour, fixed_loss.round(7) @ market.loss_shares, _names(inputs, row, columns)
    )
    add_limits(problem, market, hour)
    if cleared.milp[0]:
        for line, points in breakpoints(market, hour).items():
            add_binaries(problem, line, market.fits[line], points, nudge=0.0)
    if observed := float(observed_value(market, hour).sum()):  # a replay counts its cost from there
        problem.model.objective -= observed
    tighten(problem.model)
    return problem.model


def _names(inputs: Inputs, row: int, columns: Columns) -> Names:
    case, market = inputs.case, columns.market
    spelt = dict(zip(case.lines.index, _plain(case.lines.index), strict=True))
    zones = _plain([*case.market_zones, *(f"far end of {cable}" for cable in inputs.cables.names)])
    lines = [spelt[line] for line in (*case.market_lines, *inputs.cables.names)]
    neighbours = [spelt[line] for line in case.fixed_lines] if case.trade else []
    books = [*(f"order_{zone}" for zone in zones[: market.own_books]), *(f"trade_{at}" for at in neighbours)]
    variables = [f"output_{name}" for name in _plain(merit_order(case).index)]
    variables += [f"{what}_{zone}" for what in ("curtail_wind", "curtail_other", "shed") for zone in zones]
    variables += _counted(books[book] for book in columns.book)
    for line, free, part in zip(lines, market.free, columns.of_line, strict=True):
        ways = (f"{'forward' if sign > 0 else 'backward'}_{line}" for sign in columns.sign[part])
        variables += [f"flow_{line}"] if free else _counted(ways)
    return Names(variables, zones, lines, neighbours, _plain(limits_of(case).at(row).index))


def _counted(names: Iterable[str]) -> list[str]:
    """Each with its number among those of the same name."""
    seen, counted = Counter[str](), []
    for name in names:
        seen[name] += 1
        counted.append(f"{name}_{seen[name]}")
    return counted


def _plain(names: Iterable[str]) -> list[str]:
    """In the letters, digits and `_` that every solver's LP files allow, and still distinct."""
    plain: dict[str, None] = {}
    for name in names:
        letters = unicodedata.normalize("NFKD", name.translate(_LETTERS)).encode("ascii", "ignore").decode()
        spelling = re.sub(r"\W+", "_", letters)[:_LONGEST_NAME]
        while spelling in plain:
            spelling += "_"
        plain[spelling] = None
    return list(plain)
