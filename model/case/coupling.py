"""Flow-based coupling: AC flows follow from net positions through the case's PTDF."""

from __future__ import annotations

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case import nordic
from model.case.case import Case
from model.case.scenario import Coupling
from model.errors import NordlossError

_ROUNDING = 0.02  # MW for each MW sent: the most that a PTDF may miss a zone's balance by


def governed_lines(case: Case) -> list[str]:
    """The AC lines whose flow the PTDF sets. All other lines stay controllable."""
    if case.ptdf is None:
        raise NordlossError(
            f"The case {case.name} has no PTDF, so it cannot be cleared flow-based. "
            "Use ATC coupling, or add ptdf.csv to the case."
        )
    return [name for name in case.market_lines if name in case.ptdf.index and case.lines.kind[name] == "ac"]


def governed_under(case: Case, coupling: Coupling) -> list[str]:
    """As `governed_lines`, but none under ATC, or where the case has no PTDF."""
    return governed_lines(case) if coupling is Coupling.FLOW_BASED and case.ptdf is not None else []


def ptdf_matrix(case: Case) -> Floats:
    """The governed lines by the market's zones. A zone that the table leaves out has zeros."""
    lines = governed_lines(case)
    assert case.ptdf is not None
    return case.ptdf.reindex(index=lines, columns=case.market_zones).fillna(0.0).to_numpy(float)


def ptdf_source(case: Case) -> str:
    """Where the PTDF comes from, in a sentence. A case's credit tells, since its name can be changed."""
    limits = "with thermal limits and no security margin"
    if nordic.DEMO_CREDIT in case.credit:
        return f"The PTDF is derived from the demo’s own line reactances, {limits}."
    if nordic.CREDIT in case.credit:
        return f"The PTDF is the authors’ estimate, {limits}. It is not the TSOs’ own."
    return "The PTDF and the AC lines’ capacities are those of the case’s ptdf table."


def ptdf_without(case: Case, line: str) -> pd.DataFrame:
    """The PTDF once `line` is switched off: its flow moves to the parallel paths, by their outage factors."""
    assert case.ptdf is not None
    if line not in governed_lines(case):
        return case.ptdf
    shares = case.ptdf.reindex(columns=case.market_zones).fillna(0.0)
    transfer = shares[case.lines.at[line, "from"]] - shares[case.lines.at[line, "to"]]
    elsewhere = 1 - transfer[line]
    if elsewhere < _ROUNDING / 4:  # no parallel path: the grid falls in two, and each part balances alone
        return case.ptdf
    shares += np.outer(transfer / elsewhere, shares.loc[line])
    shares.loc[line] = 0.0
    return pd.concat([case.ptdf[["limit"]], shares], axis=1)


def loop_equations(case: Case) -> Floats:
    """Rows over the market's lines that are zero exactly when flows follow the PTDF.

    The zones' balances already fix the flows up to what circles in each loop, so only that part of the
    PTDF is imposed. Balances then close exactly even though a published PTDF is rounded.
    """
    lines = governed_lines(case)
    if not lines:
        return np.zeros((0, len(case.market_lines)))
    incidence, ptdf = case.incidence(lines), ptdf_matrix(case)

    miss = np.abs(incidence @ ptdf @ incidence - incidence)
    if miss.max() > _ROUNDING:
        zone, line = np.unravel_index(miss.argmax(), miss.shape)
        raise NordlossError(
            f"ptdf.csv does not fit the lines: of 1 MW sent between the ends of {lines[line]}, "
            f"{miss.max():.2f} MW goes missing in {case.market_zones[zone]}. Give a row for every AC line of "
            "the synchronous area, positive from its `from` zone to its `to` zone."
        )
    cycles = np.linalg.svd(incidence)[2][np.linalg.matrix_rank(incidence) :]
    equations = np.zeros((len(cycles), len(case.market_lines)))
    equations[:, np.searchsorted(case.market_lines, lines)] = cycles - cycles @ ptdf @ incidence
    return equations.round(12) + 0.0


def ptdf_of(lines: pd.DataFrame, slack: str) -> pd.DataFrame:
    """The DC load flow on the AC grid that holds `slack`, for 1 MW sent from each of its zones to `slack`."""
    ac = lines[lines["kind"] == "ac"]
    reached = {slack}
    for _ in range(len(ac)):
        grid = ac[ac["from"].isin(reached) | ac["to"].isin(reached)]
        if (ends := {*grid["from"], *grid["to"]}) == reached:
            break
        reached = ends
    zones = sorted(reached - {slack})
    starts, stops = (grid[end].to_numpy()[:, None] == np.array(zones, object) for end in ("from", "to"))
    incidence = starts.astype(float) - stops
    flow_by_angle = incidence / grid["reactance"].to_numpy()[:, None]
    factors = flow_by_angle @ np.linalg.inv(incidence.T @ flow_by_angle)
    table = pd.DataFrame(factors.round(8) + 0.0, grid.index, zones).assign(**{slack: 0.0})
    return grid[["limit"]].join(table.sort_index(axis=1))
